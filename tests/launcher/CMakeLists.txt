add_executable(puppet program/puppet.c)
target_link_libraries(puppet PRIVATE reprise_writer)
set_target_properties(puppet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

reprise_add_tests(launcher)
add_dependencies(test_launcher reprise puppet)
