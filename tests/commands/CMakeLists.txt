reprise_add_tests(commands test_rig)
