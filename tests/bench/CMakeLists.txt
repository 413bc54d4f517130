# Each C file here is a program that `./dev bench` runs.
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(program IN LISTS programs)
    get_filename_component(name ${program} NAME_WE)
    add_executable(bench_${name} ${program})
    foreach(library reprise_replay reprise_writer reprise_device reprise_inspect reprise_diff)
        if(TARGET ${library})
            target_link_libraries(bench_${name} PRIVATE ${library})
        endif()
    endforeach()
    set_target_properties(bench_${name} PROPERTIES
        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endforeach()
