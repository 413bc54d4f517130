reprise_add_tests(install)
add_dependencies(test_install reprise_product)
set_tests_properties(install PROPERTIES LABELS unsanitized TIMEOUT 900)

# Only so that the linter knows how the outside program compiles.
add_library(outside_program OBJECT EXCLUDE_FROM_ALL outside/main.c)
target_link_libraries(outside_program PRIVATE Reprise::reprise)
