// The schema as data: every command's fields, for code that treats all commands alike.
// generate.cmake makes the tables from the public headers.
#ifndef FORMAT_SCHEMA_SCHEMA_H
#define FORMAT_SCHEMA_SCHEMA_H

#include "format/base/macros.h"

#include <reprise/host_commands.h>
#include <reprise/list_commands.h>

// The kinds before TYPE_STRING hold no pointer.
typedef enum TypeKind {
    TYPE_BOOL,
    TYPE_U32,
    TYPE_I32,
    TYPE_U64,
    TYPE_F32,
    TYPE_ENUM,
    TYPE_FLAGS,
    TYPE_HANDLE,
    TYPE_COLOR,    // RpColor: four words whose meaning follows a format
    TYPE_STRING,   // NULL and "" are the same
    TYPE_BYTES,    // RpBytes
    TYPE_PAYLOAD,  // RpBytes that a file stores once
    TYPE_COMMANDS, // RpBytes that hold encoded commands
    TYPE_STRUCT,
} TypeKind;

typedef struct Type {
    const char *name; // without the prefix: "TextureDesc", "Buffer", "uint32_t"
    TypeKind kind;
    uint32_t size;
    const struct Field *fields; // TYPE_STRUCT
    const char *const *names;   // TYPE_ENUM by value, TYPE_FLAGS by bit; NULL where there is none
    uint32_t count;             // of fields or of names
} Type;

typedef enum FieldShape {
    FIELD_SINGLE,
    FIELD_FIXED, // `length` elements in place
    FIELD_ARRAY, // a pointer, with a uint32_t count at `count_offset`
} FieldShape;

typedef struct Field {
    const char *name;
    const Type *type;
    uint16_t offset;
    uint16_t count_offset;
    uint16_t length;
    FieldShape shape;
    bool creates;    // the `id` of a Create command
    bool incidental; // may differ between two runs that do the same
} Field;

typedef enum Place {
    PLACE_HOST = 1U << 0,
    PLACE_LIST = 1U << 1,
    PLACE_PASS = 1U << 2,
    PLACE_NOTE = 1U << 3,
} Place;

typedef struct CommandSchema {
    Type type; // its name is the command's, and its fields leave out the header
    RpOpcode opcode;
    uint32_t places; // Place bits
} CommandSchema;

#include "format/schema/types.h"

// Room for any one command.
typedef union AnyCommand {
    RpCommand header;
#define COMMAND_MEMBER(name, opcode) RpCmd##name name;
    EACH_COMMAND(COMMAND_MEMBER)
#undef COMMAND_MEMBER
} AnyCommand;

// NULL for an unknown opcode or name.
const CommandSchema *Schema_Find(uint32_t opcode);
const CommandSchema *Schema_FindByName(const char *name);

// The name of an enum's value or a flag's bit number, such as "render_target", or NULL.
static inline const char *Type_ValueName(const Type *type, uint32_t value) {
    return value < type->count ? type->names[value] : NULL;
}

// The elements of a field of any shape in the struct at `base`.
static inline const void *Field_Elements(const Field *field, const void *base, uint32_t *count) {
    const uint8_t *at = (const uint8_t *)base + field->offset;
    if (field->shape != FIELD_ARRAY) {
        *count = field->length;
        return at;
    }
    *count = *(const uint32_t *)(const void *)((const uint8_t *)base + field->count_offset);
    return *(const void *const *)(const void *)at;
}

// The command as its own struct. The caller has checked the opcode.
#define COMMAND_AS(name, command) ((const RpCmd##name *)(const void *)(command))

#endif
