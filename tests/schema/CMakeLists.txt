reprise_add_tests(schema)
