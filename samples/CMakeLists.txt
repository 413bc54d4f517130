# Each folder is one program, built as samples/<name> from its C files and its shaders.
function(reprise_add_sample name)
    file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
    file(GLOB_RECURSE shaders CONFIGURE_DEPENDS ${name}/*.vert ${name}/*.frag ${name}/*.comp)
    add_executable(sample_${name} ${sources})
    set_target_properties(sample_${name} PROPERTIES OUTPUT_NAME ${name})
    target_link_libraries(sample_${name} PRIVATE reprise_device ${ARGN})
    reprise_embed_shaders(sample_${name} ${shaders})
endfunction()

reprise_add_sample(triangle)
reprise_add_sample(scene m)
reprise_add_sample(compute)

# This one uses the shared library, as a project outside the tree does.
pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)
add_executable(sample_suite suite/suite.c)
set_target_properties(sample_suite PROPERTIES OUTPUT_NAME suite)
target_link_libraries(sample_suite PRIVATE Reprise::reprise PkgConfig::CRITERION)
target_link_options(sample_suite PRIVATE LINKER:--no-gc-sections) # Criterion finds tests by section
target_compile_definitions(sample_suite PRIVATE GOLDENS="${CMAKE_CURRENT_SOURCE_DIR}/suite/goldens")
