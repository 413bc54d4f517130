#include "format/schema/schema.h"

#include <string.h>

const CommandSchema *Schema_Find(uint32_t opcode) {
    return opcode < SCHEMA_OPCODE_END ? schema_commands[opcode] : NULL;
}

const CommandSchema *Schema_FindByName(const char *name) {
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        const CommandSchema *schema = schema_commands[opcode];
        if (schema && strcmp(schema->type.name, name) == 0) {
            return schema;
        }
    }
    return NULL;
}

const char *RpOpcode_Name(RpOpcode opcode) {
    const CommandSchema *schema = Schema_Find(opcode);
    return schema ? schema->type.name : NULL;
}
