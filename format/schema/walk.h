// What can be done to any command by walking its fields: copy, compare, hash, find its objects.
// None of these looks inside a list's encoded commands, which count as bytes.
#ifndef FORMAT_SCHEMA_WALK_H
#define FORMAT_SCHEMA_WALK_H

#include "format/base/arena.h"
#include "format/schema/schema.h"

// A deep copy in `arena`, which the caller may change, or NULL when memory runs out.
RpCommand *Command_Clone(const RpCommand *command, Arena *arena);

// Replaces each pointer in `value` with one to a copy in `arena`.
bool Value_Own(const Type *type, void *value, Arena *arena);

bool Value_IsZero(const Type *type, const void *value);

// An array is zero only when it is empty.
bool Field_IsZero(const Field *field, const void *base);

// The bytes of any value but a struct: its own, or those that it points to.
RpBytes Value_Bytes(const Type *type, const void *value);

// Calls `visit` for each handle that is set. `field->creates` marks the object that is created.
// The handle is writable when the command is, as a clone is.
typedef void HandleVisitor(void *context, const Field *field, RpObject *handle);
void Command_VisitHandles(const RpCommand *command, HandleVisitor *visit, void *context);

// The object that the command creates, or none.
RpObject Command_Created(const RpCommand *command);

// The name that the command gives, to an object, a pass or a label. Never NULL.
const char *Command_GivenName(const RpCommand *command);

// Where the command holds that name, or NULL. Writable when the command is.
const char **Command_NameField(const RpCommand *command);

// The bindings that a draw or a dispatch carries, or NULL for any other command.
const RpBindings *Command_CarriedBindings(const RpCommand *command);

// What a handle stands for in a comparison or a hash: equal keys mean the same object.
// NULL, or a NULL `key`, uses the id.
typedef struct HandleKeys {
    void *context;
    uint64_t (*key)(void *context, RpObject handle);
} HandleKeys;

// Covers the opcode and every field that is not incidental.
uint64_t Command_Hash(const RpCommand *command, const HandleKeys *keys);
uint64_t Value_Hash(const Type *type, const void *value, const HandleKeys *keys, uint64_t seed);

// One field that differs. Where an array is longer on one side, the other's value is NULL.
typedef struct FieldDifference {
    const char *path; // such as "desc.blend.targets[0].enable"; valid during the call
    const Field *field;
    const void *a;
    const void *b;
} FieldDifference;

typedef struct Comparison {
    const HandleKeys *keys_a;
    const HandleKeys *keys_b;
    bool incidental; // compare incidental fields too
    void (*report)(void *context, const FieldDifference *difference); // may be NULL
    void *context;
} Comparison;

// Compares two values of one struct type, floats by their bits. Returns how many fields differ.
// For two commands with one opcode, `type` is their schema's.
size_t Value_Compare(const Type *type, const void *a, const void *b, const Comparison *comparison);

#endif
