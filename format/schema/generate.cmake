# Derives the schema's tables from the structs and enums in the public headers.
#
#   cmake -D HEADERS=<a,b,...> -D OUT=<folder> -P generate.cmake
#
# It reads one declaration a line, in these forms:
#   typedef struct RpBuffer { uint32_t id; } RpBuffer;   a handle
#   typedef enum RpX {  RP_X_A = 0,                      an enum; RpXBits with `1U << n` is RpXFlags
#   typedef struct RpX {                                 a struct; RP_COMMAND(...) makes it a command
#       T name;   T name[N];   const char *name;         fields
#       const T *name;  uint32_t name_count;             an array, with its count on the next line

cmake_minimum_required(VERSION 3.20)

set(declarations "")
set(definitions "")
set(opcodes "")
set(opcodes_by_name "")
set(each_command "")
set(command_table "")
set(opcode_end 0)

macro(define_type c_type name kind members)
    string(APPEND declarations "extern const Type type_${c_type};\n")
    string(APPEND definitions
        "const Type type_${c_type} = {\"${name}\", ${kind}, sizeof(${c_type}), ${members}};\n")
endmacro()

macro(finish_enum)
    # Values are named without the words that all of them start with.
    list(GET constants 0 prefix)
    foreach(constant IN LISTS constants)
        while(NOT constant MATCHES "^${prefix}." OR NOT prefix MATCHES "_$")
            string(REGEX REPLACE ".$" "" prefix "${prefix}")
        endwhile()
    endforeach()
    string(APPEND definitions "static const char *const names_${current}[] = {\n")
    foreach(constant index IN ZIP_LISTS constants indices)
        string(REGEX REPLACE "^${prefix}(.*)" "\\1" word "${constant}")
        if(NOT word MATCHES "[a-z]")
            string(TOLOWER "${word}" word)
        endif()
        string(APPEND definitions "    [${index}] = \"${word}\",\n")
    endforeach()
    string(APPEND definitions "};\n")
    set(members "NULL, names_${current}, COUNT_OF(names_${current})")
    if(current MATCHES "^Rp(.*)Bits$")
        set(name "${CMAKE_MATCH_1}Flags")
        define_type(Rp${name} ${name} TYPE_FLAGS "${members}")
    else()
        string(SUBSTRING ${current} 2 -1 name)
        define_type(${current} ${name} TYPE_ENUM "${members}")
    endif()
endmacro()

macro(add_field name type count_offset length shape)
    set(creates false)
    set(incidental false)
    if("${name}" STREQUAL "id")
        set(creates true)
    endif()
    if(line MATCHES "<incidental>")
        set(incidental true)
    endif()
    string(APPEND fields "    {\"${name}\", &type_${type}, offsetof(${current}, ${name}), "
        "${count_offset}, ${length}, ${shape}, ${creates}, ${incidental}},\n")
endmacro()

macro(finish_struct)
    # Never NULL, so that code may form the end of the array.
    set(members "(const Field[1]){{0}}, NULL, 0")
    if(fields)
        string(APPEND definitions "static const Field fields_${current}[] = {\n${fields}};\n")
        set(members "fields_${current}, NULL, COUNT_OF(fields_${current})")
    endif()
    if(opcode)
        string(SUBSTRING ${current} 5 -1 name)
        string(REGEX REPLACE "([a-z])([A-Z])" "\\1_\\2" upper ${name})
        string(TOUPPER ${upper} upper)
        string(APPEND opcodes "    RP_OP_${upper} = ${opcode},\n")
        string(APPEND opcodes_by_name "    RP_OPCODE_OF_${name} = ${opcode},\n")
        string(APPEND each_command " \\\n    X(${name}, RP_OP_${upper})")
        string(APPEND definitions "static const CommandSchema command_${name} = {{\"${name}\", "
            "TYPE_STRUCT, sizeof(${current}), ${members}}, RP_OP_${upper}, ${places}};\n")
        string(APPEND command_table "    [RP_OP_${upper}] = &command_${name},\n")
        if(opcode GREATER_EQUAL opcode_end)
            math(EXPR opcode_end "${opcode} + 1")
        endif()
    else()
        string(SUBSTRING ${current} 2 -1 name)
        define_type(${current} ${name} TYPE_STRUCT "${members}")
    endif()
endmacro()

string(APPEND declarations "typedef const char *SchemaString;\ntypedef bool SchemaBool;\n")
foreach(entry SchemaBool:bool:BOOL uint32_t:uint32_t:U32 int32_t:int32_t:I32 uint64_t:uint64_t:U64
        float:float:F32 SchemaString:string:STRING RpColor:Color:COLOR RpBytes:Bytes:BYTES
        RpPayload:Payload:PAYLOAD RpEncodedCommands:Commands:COMMANDS)
    string(REGEX MATCH "(.*):(.*):(.*)" entry ${entry})
    define_type(${CMAKE_MATCH_1} ${CMAKE_MATCH_2} TYPE_${CMAKE_MATCH_3} "NULL, NULL, 0")
endforeach()

string(REPLACE "," ";" headers "${HEADERS}")
foreach(header IN LISTS headers)
    # Semicolons and square brackets mean something to CMake's lists.
    file(READ ${header} text)
    string(REPLACE ";" "" text "${text}")
    string(REPLACE "[" "<" text "${text}")
    string(REPLACE "]" ">" text "${text}")
    string(REPLACE "\n" ";" lines "${text}")
    set(inside "")
    foreach(line IN LISTS lines)
        if(line MATCHES "^typedef struct Rp([A-Za-z]+) { uint32_t id }")
            define_type(Rp${CMAKE_MATCH_1} ${CMAKE_MATCH_1} TYPE_HANDLE "NULL, NULL, 0")
        elseif(line MATCHES "^typedef (struct|enum) (Rp[A-Za-z]+) {$")
            set(inside ${CMAKE_MATCH_1})
            set(current ${CMAKE_MATCH_2})
            foreach(variable constants indices fields opcode array)
                set(${variable} "")
            endforeach()
        elseif(NOT inside OR line MATCHES "^ *(//|$)")
        elseif(line MATCHES "^}" AND inside STREQUAL "enum")
            finish_enum()
            set(inside "")
        elseif(line MATCHES "^}")
            finish_struct()
            set(inside "")
        elseif(line MATCHES "^ +(RP_[A-Za-z0-9_]+) = (1U << )?([0-9]+),")
            list(APPEND constants ${CMAKE_MATCH_1})
            list(APPEND indices ${CMAKE_MATCH_3})
        elseif(line MATCHES "^ +RP_COMMAND\\(([0-9]+), ([A-Z| ]+)\\)")
            set(opcode ${CMAKE_MATCH_1})
            string(REGEX REPLACE "([A-Z]+)" "PLACE_\\1" places "${CMAKE_MATCH_2}")
        elseif(array AND line MATCHES "^ +uint32_t ([a-z_]+_count)")
            add_field(${array} ${array_type} "offsetof(${current}, ${CMAKE_MATCH_1})" 0 FIELD_ARRAY)
            set(array "")
        elseif(array)
            message(FATAL_ERROR "${header}: the count of ${current}.${array} must follow it")
        elseif(line MATCHES "^ +const char \\*([a-z_]+)")
            add_field(${CMAKE_MATCH_1} SchemaString 0 1 FIELD_SINGLE)
        elseif(line MATCHES "^ +const ([A-Za-z0-9_]+) \\*([a-z_]+)")
            set(array_type ${CMAKE_MATCH_1})
            set(array ${CMAKE_MATCH_2})
        elseif(line MATCHES "^ +bool ([a-z0-9_]+)")
            add_field(${CMAKE_MATCH_1} SchemaBool 0 1 FIELD_SINGLE)
        elseif(line MATCHES "^ +([A-Za-z0-9_]+) ([a-z0-9_]+)<([A-Z0-9_]+)>")
            add_field(${CMAKE_MATCH_2} ${CMAKE_MATCH_1} 0 ${CMAKE_MATCH_3} FIELD_FIXED)
        elseif(line MATCHES "^ +([A-Za-z0-9_]+) ([a-z0-9_]+)( |$)")
            add_field(${CMAKE_MATCH_2} ${CMAKE_MATCH_1} 0 1 FIELD_SINGLE)
        else()
            message(FATAL_ERROR "${header}: the schema cannot read this line of ${current}:\n${line}")
        endif()
    endforeach()
endforeach()

# Leaves a file that has not changed alone, so that nothing rebuilds.
function(write_generated path text)
    file(CONFIGURE OUTPUT ${OUT}/${path} @ONLY
        CONTENT "// Generated from the command structs by format/schema/generate.cmake.\n@text@")
endfunction()

write_generated(reprise/opcodes.h "#ifndef REPRISE_OPCODES_H
#define REPRISE_OPCODES_H

typedef enum RpOpcode {
${opcodes}} RpOpcode;

// The same numbers under the commands' own names, for RP_CMD and RP_HEADER.
enum {
${opcodes_by_name}};

#endif
")
write_generated(format/schema/types.h "#ifndef FORMAT_SCHEMA_TYPES_H
#define FORMAT_SCHEMA_TYPES_H

${declarations}
enum { SCHEMA_OPCODE_END = ${opcode_end} };
extern const CommandSchema *const schema_commands[SCHEMA_OPCODE_END];

#define EACH_COMMAND(X)${each_command}

#endif
")
write_generated(format/schema/tables.c "#include \"format/schema/calls.h\"
#include \"format/schema/schema.h\"

${definitions}
const CommandSchema *const schema_commands[SCHEMA_OPCODE_END] = {
${command_table}};
")
