# The schema's tables are made when CMake configures, so that linters find them before any build.
set(schema_headers formats.h resources.h pipeline.h sync.h list_commands.h host_commands.h)
list(TRANSFORM schema_headers PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/include/reprise/)
list(APPEND schema_headers ${CMAKE_CURRENT_SOURCE_DIR}/schema/calls.h)
set(generated ${PROJECT_BINARY_DIR}/generated)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
    ${schema_headers} schema/generate.cmake)
list(JOIN schema_headers , schema_headers)
execute_process(COMMAND_ERROR_IS_FATAL ANY COMMAND ${CMAKE_COMMAND} -D HEADERS=${schema_headers}
    -D OUT=${generated} -P ${CMAKE_CURRENT_SOURCE_DIR}/schema/generate.cmake)

reprise_sources(sources .)
add_library(reprise_format STATIC ${sources} ${generated}/format/schema/tables.c)
target_include_directories(reprise_format PUBLIC ${PROJECT_SOURCE_DIR} include ${generated})
target_link_libraries(reprise_format PUBLIC
    PkgConfig::ZSTD PkgConfig::XXHASH PkgConfig::PNG Threads::Threads m)
if(XXHASH_HAS_DISPATCH)
    set_property(SOURCE base/hash.c PROPERTY COMPILE_DEFINITIONS REPRISE_XXHASH_DISPATCH)
endif()
