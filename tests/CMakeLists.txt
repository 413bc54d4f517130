pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

reprise_sources(sources support)
add_library(test_support STATIC ${sources})
target_link_libraries(test_support PUBLIC reprise_format PkgConfig::CRITERION)
set_property(SOURCE support/paths.c PROPERTY COMPILE_DEFINITIONS
    SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" BUILD_FOLDER="${PROJECT_BINARY_DIR}")

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
    get_filename_component(folder ${suite} DIRECTORY)
    add_subdirectory(${folder})
endforeach()
