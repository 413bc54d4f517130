# Each C file here is a program that `./dev bench` runs.
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(program IN LISTS programs)
    get_filename_component(name ${program} NAME_WE)
    add_executable(bench_${name} ${program})
    target_link_libraries(bench_${name} PRIVATE reprise_device reprise_diff)
    set_target_properties(bench_${name} PROPERTIES
        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endforeach()
