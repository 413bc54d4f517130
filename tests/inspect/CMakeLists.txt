reprise_add_tests(inspect reprise_inspect reprise_writer)
target_include_directories(test_inspect PRIVATE ${PROJECT_SOURCE_DIR}/capture/include)
add_dependencies(test_inspect reprise sample_scene)
