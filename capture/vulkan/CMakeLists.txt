reprise_sources(sources .)
add_library(VkLayer_reprise MODULE ${sources})
target_link_libraries(VkLayer_reprise PRIVATE reprise_writer)
add_dependencies(reprise_product VkLayer_reprise)
set_target_properties(VkLayer_reprise PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/layer)

# The loader unloads a layer with its instance, but a capture's threads and exit handler outlive it.
target_link_options(VkLayer_reprise PRIVATE LINKER:-z,nodelete LINKER:--exclude-libs,ALL)

# The loader refuses an extension that no layer lists. So that a program which turns on a hidden one
# keeps running, the manifest lists them all, and the layer does the refusing.
find_file(VULKAN_CORE_HEADER vulkan/vulkan_core.h REQUIRED)
file(STRINGS ${VULKAN_CORE_HEADER} extensions REGEX "_EXTENSION_NAME +\"")
list(TRANSFORM extensions REPLACE "^[^\"]*(\".*\")" "{\"name\": \\1, \"spec_version\": \"1\"}")
list(TRANSFORM extensions PREPEND "            ")
list(JOIN extensions ",\n" extensions)

# A manifest names its library relative to itself, so both trees can be moved.
set(library_path ./libVkLayer_reprise.so)
configure_file(manifest.json.in ${PROJECT_BINARY_DIR}/layer/VkLayer_reprise.json @ONLY)

set(manifest_folder vulkan/explicit_layer.d)
file(RELATIVE_PATH library_path ${CMAKE_INSTALL_FULL_DATADIR}/${manifest_folder}
    ${CMAKE_INSTALL_FULL_LIBDIR}/libVkLayer_reprise.so)
configure_file(manifest.json.in installed/VkLayer_reprise.json @ONLY)

install(TARGETS VkLayer_reprise LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/VkLayer_reprise.json
    DESTINATION ${CMAKE_INSTALL_DATADIR}/${manifest_folder})
