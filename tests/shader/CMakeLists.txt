reprise_add_tests(shader reprise_replay m)

file(GLOB shaders CONFIGURE_DEPENDS bench/*.comp)
add_executable(bench_shaders bench/shaders.c)
target_link_libraries(bench_shaders PRIVATE reprise_replay vulkan_harness)
set_target_properties(bench_shaders PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
reprise_embed_shaders(bench_shaders ${shaders})
