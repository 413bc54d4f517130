# Compiles a page's style sheets and scripts into `target`. "report.js" becomes "report.js.h", which
# defines the NUL-terminated string `report_js`.

if(CMAKE_SCRIPT_MODE_FILE)
    file(READ ${SOURCE} bytes HEX)
    string(REGEX REPLACE "(................................)" "\\1\n" bytes "${bytes}")
    string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${bytes}")
    file(WRITE ${HEADER} "static const unsigned char ${NAME}_bytes[] = {\n${bytes}0};\n"
        "static const char *const ${NAME} = (const char *)${NAME}_bytes;\n")
    return()
endif()

function(reprise_embed_text target)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target}_text)
    foreach(file IN LISTS ARGN)
        get_filename_component(source ${file} ABSOLUTE)
        get_filename_component(name ${file} NAME)
        string(MAKE_C_IDENTIFIER ${name} variable)
        add_custom_command(OUTPUT ${folder}/${name}.h DEPENDS ${source} VERBATIM
            COMMAND ${CMAKE_COMMAND} -D SOURCE=${source} -D HEADER=${folder}/${name}.h
                -D NAME=${variable} -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
        add_custom_target(${target}_${variable} DEPENDS ${folder}/${name}.h)
        add_dependencies(${target} ${target}_${variable})
        add_dependencies(reprise_generated ${target}_${variable})
    endforeach()
    target_include_directories(${target} PRIVATE ${folder})
endfunction()
