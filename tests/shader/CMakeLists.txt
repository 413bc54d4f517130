reprise_add_tests(shader reprise_replay m)
