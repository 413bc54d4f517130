# RpGolden_Check is the one part of the C API that needs the diff, so libreprise is put together here.
add_library(reprise_golden OBJECT golden.c)
target_link_libraries(reprise_golden PUBLIC reprise_device reprise_diff)

add_library(reprise_shared SHARED)
add_library(Reprise::reprise ALIAS reprise_shared)
target_link_libraries(reprise_shared PRIVATE reprise_golden reprise_device_objects)
foreach(folder ${PROJECT_SOURCE_DIR}/capture/include ${PROJECT_SOURCE_DIR}/format/include
        ${PROJECT_BINARY_DIR}/generated)
    target_include_directories(reprise_shared INTERFACE $<BUILD_INTERFACE:${folder}>)
endforeach()

set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(reprise_shared PRIVATE LINKER:--version-script=${exports}
    LINKER:--undefined=Command_Serialize,--undefined=Command_Deserialize)
set_target_properties(reprise_shared PROPERTIES OUTPUT_NAME reprise EXPORT_NAME reprise
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINK_DEPENDS ${exports}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(reprise_product reprise_shared)
