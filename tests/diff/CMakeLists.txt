file(GLOB sources CONFIGURE_DEPENDS mutation/*.c)
add_executable(diff_mutations ${sources})
target_link_libraries(diff_mutations PRIVATE reprise_diff)
set_target_properties(diff_mutations PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

reprise_add_tests(diff reprise_diff)
add_dependencies(test_diff reprise diff_mutations sample_scene VkLayer_reprise)
