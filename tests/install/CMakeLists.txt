reprise_add_tests(install)
add_dependencies(test_install reprise_product)
set_tests_properties(install PROPERTIES LABELS unsanitized TIMEOUT 900)
