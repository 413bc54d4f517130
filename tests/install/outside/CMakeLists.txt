# A user's project. It finds an installed Reprise, or with -DREPOSITORY=URL fetches and builds one.
cmake_minimum_required(VERSION 3.20)
project(Outside C)

if(REPOSITORY)
    include(FetchContent)
    FetchContent_Declare(Reprise GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
    FetchContent_MakeAvailable(Reprise)
else()
    find_package(Reprise 1.0 REQUIRED)
    add_executable(outside_static main.c)
    target_link_libraries(outside_static PRIVATE Reprise::static)
endif()

add_executable(outside main.c)
target_link_libraries(outside PRIVATE Reprise::reprise)
