file(GLOB sources CONFIGURE_DEPENDS mutation/*.c)
add_executable(diff_mutations ${sources})
target_link_libraries(diff_mutations PRIVATE reprise_diff)
set_target_properties(diff_mutations PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
