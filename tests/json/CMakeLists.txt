reprise_add_tests(json)
add_dependencies(test_json reprise)
