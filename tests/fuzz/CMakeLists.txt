# Each target is a libFuzzer program when the tree is built with -fsanitize=fuzzer-no-link. Otherwise
# it runs the files that it is given, which is how the cases that it once found stay tests.
add_library(fuzz_support STATIC support.c)
target_link_libraries(fuzz_support PUBLIC reprise_format)

foreach(name container import events replay spirv tools)
    add_executable(fuzz_${name} targets/${name}.c)
    target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
    if(REPRISE_SANITIZE MATCHES fuzzer)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    else()
        target_sources(fuzz_${name} PRIVATE run_files.c)
        file(GLOB cases CONFIGURE_DEPENDS cases/${name}/*)
        if(cases)
            add_test(NAME fuzz_${name} COMMAND fuzz_${name} ${cases})
        endif()
    endif()
endforeach()

target_sources(fuzz_container PRIVATE blind_checksums.c)
target_sources(fuzz_replay PRIVATE stage.c mutator.c)
target_sources(fuzz_spirv PRIVATE stage.c)
reprise_embed_shaders(fuzz_spirv shaders/partner.vert shaders/partner.tesc shaders/partner.tese
    shaders/partner.frag)
target_sources(fuzz_tools PRIVATE mutator.c)
target_link_libraries(fuzz_tools PRIVATE reprise_cli)
target_link_libraries(fuzz_replay PRIVATE reprise_replay)
target_link_libraries(fuzz_spirv PRIVATE reprise_replay)

add_executable(fuzz_seeds seeds.c blind_checksums.c)
target_link_libraries(fuzz_seeds PRIVATE reprise_format)
foreach(blinded fuzz_container fuzz_seeds)
    target_link_options(${blinded} PRIVATE LINKER:--wrap=Hash_Bytes)
endforeach()
