# How folders become targets.

# All that is installed, without tests and samples.
add_custom_target(reprise_product)

# The headers that the build generates, which linters need.
add_custom_target(reprise_generated)

# Lists the C files under the given folders, without the *.isa.c kernels.
function(reprise_sources variable)
    list(TRANSFORM ARGN APPEND /*.c)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
    list(FILTER files EXCLUDE REGEX "\\.isa\\.c$")
    set(${variable} ${files} PARENT_SCOPE)
endfunction()

# Compiles GLSL files for `target`. "lit.frag" becomes "lit.frag.h", which defines the array
# `const uint32_t lit_frag[]`. The variable `glslang_options` may add to the command.
function(reprise_embed_shaders target)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/shaders/${target})
    file(MAKE_DIRECTORY ${folder})
    set(headers "")
    foreach(shader IN LISTS ARGN)
        get_filename_component(source ${shader} ABSOLUTE)
        get_filename_component(name ${shader} NAME)
        string(MAKE_C_IDENTIFIER ${name} array)
        add_custom_command(OUTPUT ${folder}/${name}.h DEPENDS ${source} VERBATIM
            COMMAND ${GLSLANG} --quiet -V ${glslang_options} --vn ${array} -o ${folder}/${name}.h ${source})
        list(APPEND headers ${folder}/${name}.h)
    endforeach()
    add_custom_target(${target}_shaders DEPENDS ${headers})
    add_dependencies(${target} ${target}_shaders)
    add_dependencies(reprise_generated ${target}_shaders)
    target_include_directories(${target} PRIVATE ${folder})
endfunction()

# Makes the Criterion program test_<name> from the C files of the current folder, not of those below.
function(reprise_add_tests name)
    file(GLOB files CONFIGURE_DEPENDS *.c)
    add_executable(test_${name} ${files})
    target_link_libraries(test_${name} PRIVATE test_support ${ARGN})
    # Criterion finds its tests in sections that no symbol refers to.
    target_link_options(test_${name} PRIVATE LINKER:--no-gc-sections)
    set_target_properties(test_${name} PROPERTIES
        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    add_test(NAME ${name} COMMAND test_${name} --jobs 2)
    set_tests_properties(${name} PROPERTIES TIMEOUT 400)
endfunction()
