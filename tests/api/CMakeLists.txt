add_library(test_rig STATIC rig/rig.c rig/canvas.c)
target_link_libraries(test_rig PUBLIC test_support reprise_device)

reprise_add_tests(api test_rig reprise_golden)

# Lets a test count the allocations that the library makes.
target_link_options(test_api PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)

# Writes small captures that hold every command of the C API, to be pinned for later releases.
add_executable(every_command every_command/every_command.c)
target_link_libraries(every_command PRIVATE reprise_device)
reprise_embed_shaders(every_command every_command/streamed.vert every_command/sampled.frag)
set_target_properties(every_command PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_dependencies(test_api every_command reprise reprise_shared)
