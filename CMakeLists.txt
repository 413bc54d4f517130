cmake_minimum_required(VERSION 3.20)

file(STRINGS format/include/reprise/base.h version_line REGEX "define RP_VERSION ")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(Reprise VERSION ${version} LANGUAGES C
    DESCRIPTION "Record, replay, diff and inspect GPU command streams")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(REPRISE_TESTS "Build the tests and the samples" ${top_level})
option(REPRISE_WERROR "Treat warnings as errors" OFF)
set(REPRISE_SANITIZE "" CACHE STRING "A value for -fsanitize=, such as address,undefined")

include(GNUInstallDirs)
include(.cmake/compiler.cmake)
include(.cmake/dependencies.cmake)
include(.cmake/targets.cmake)

foreach(folder format replay capture inspect diff cli)
    add_subdirectory(${folder})
endforeach()

if(top_level)
    include(.cmake/install.cmake)
endif()

if(REPRISE_TESTS)
    enable_testing()
    add_subdirectory(samples)
    add_subdirectory(tests)
endif()
