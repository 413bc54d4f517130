// Copying commands and finding the objects in them.
#include "format/schema/walk.h"

#include <string.h>

static bool Bytes_Own(RpBytes *bytes, Arena *arena) {
    bytes->data = bytes->size > 0 ? Arena_Copy(arena, bytes->data, bytes->size) : NULL;
    return bytes->data || bytes->size == 0;
}

static bool Field_Own(const Field *field, uint8_t *base, Arena *arena) {
    uint32_t count;
    uint8_t *elements = (uint8_t *)Field_Elements(field, base, &count);
    if (field->shape == FIELD_ARRAY) {
        RpBytes array = {elements, (size_t)count * field->type->size};
        if (!Bytes_Own(&array, arena)) {
            return false;
        }
        elements = (uint8_t *)array.data;
        memcpy(base + field->offset, &elements, sizeof elements);
    }
    for (uint32_t i = 0; i < count && field->type->kind >= TYPE_STRING; i++) {
        if (!Value_Own(field->type, elements + (size_t)i * field->type->size, arena)) {
            return false;
        }
    }
    return true;
}

bool Value_Own(const Type *type, void *value, Arena *arena) {
    switch (type->kind) {
    case TYPE_STRING: {
        const char **string = value;
        return !*string || (*string = Arena_CopyString(arena, *string));
    }
    case TYPE_BYTES:
    case TYPE_PAYLOAD:
    case TYPE_COMMANDS:
        return Bytes_Own(value, arena);
    case TYPE_STRUCT:
        for (uint32_t i = 0; i < type->count; i++) {
            if (!Field_Own(&type->fields[i], value, arena)) {
                return false;
            }
        }
        return true;
    default:
        return true;
    }
}

RpCommand *Command_Clone(const RpCommand *command, Arena *arena) {
    const Type *type = &Schema_Find(command->opcode)->type;
    RpCommand *clone = Arena_Alloc(arena, type->size);
    if (!clone) {
        return NULL;
    }
    memcpy(clone, command, MIN(command->size, type->size));
    clone->size = type->size;
    return Value_Own(type, clone, arena) ? clone : NULL;
}

bool Field_IsZero(const Field *field, const void *base) {
    uint32_t count;
    const uint8_t *elements = Field_Elements(field, base, &count);
    for (uint32_t i = 0; i < count; i++) {
        if (field->shape == FIELD_ARRAY ||
            !Value_IsZero(field->type, elements + (size_t)i * field->type->size)) {
            return false;
        }
    }
    return true;
}

RpBytes Value_Bytes(const Type *type, const void *value) {
    if (type->kind == TYPE_STRING) {
        const char *string = *(const char *const *)value;
        return (RpBytes){string, string ? strlen(string) : 0};
    }
    return type->kind > TYPE_STRING ? *(const RpBytes *)value : (RpBytes){value, type->size};
}

bool Value_IsZero(const Type *type, const void *value) {
    static const RpColor zero;
    if (type->kind < TYPE_STRING) {
        return memcmp(value, &zero, type->size) == 0;
    }
    if (type->kind != TYPE_STRUCT) {
        return Value_Bytes(type, value).size == 0;
    }
    for (uint32_t i = 0; i < type->count; i++) {
        if (!Field_IsZero(&type->fields[i], value)) {
            return false;
        }
    }
    return true;
}

static void Struct_VisitHandles(const Type *type, const void *base, HandleVisitor *visit,
                                void *context) {
    for (uint32_t f = 0; f < type->count; f++) {
        const Field *field = &type->fields[f];
        const Type *element_type = field->type;
        if (element_type->kind != TYPE_HANDLE && element_type->kind != TYPE_STRUCT) {
            continue;
        }
        uint32_t count;
        const uint8_t *elements = Field_Elements(field, base, &count);
        for (uint32_t i = 0; i < count; i++) {
            const void *element = elements + (size_t)i * element_type->size;
            if (element_type->kind == TYPE_STRUCT) {
                Struct_VisitHandles(element_type, element, visit, context);
            } else if (((const RpObject *)element)->id != 0) {
                visit(context, field, (RpObject *)element);
            }
        }
    }
}

void Command_VisitHandles(const RpCommand *command, HandleVisitor *visit, void *context) {
    Struct_VisitHandles(&Schema_Find(command->opcode)->type, command, visit, context);
}

RpObject Command_Created(const RpCommand *command) {
    const Type *type = &Schema_Find(command->opcode)->type;
    if (type->count == 0 || !type->fields[0].creates) {
        return (RpObject){0};
    }
    uint32_t count;
    return *(const RpObject *)Field_Elements(&type->fields[0], command, &count);
}

const char **Command_NameField(const RpCommand *command) {
    const Type *type = &Schema_Find(command->opcode)->type;
    uint8_t *base = (uint8_t *)command;
    for (uint32_t i = 0; i < type->count && i < 2; i++) {
        const Field *field = &type->fields[i];
        if (strcmp(field->name, "name") == 0 || strcmp(field->name, "desc") == 0) {
            // Every description starts with its name.
            return (const char **)(void *)(base + field->offset);
        }
    }
    return NULL;
}

const char *Command_GivenName(const RpCommand *command) {
    const char **name = Command_NameField(command);
    return name && *name ? *name : "";
}

const RpBindings *Command_CarriedBindings(const RpCommand *command) {
    switch (command->opcode) {
    case RP_OP_DRAW:
        return &COMMAND_AS(Draw, command)->bind;
    case RP_OP_DRAW_INDEXED:
        return &COMMAND_AS(DrawIndexed, command)->bind;
    case RP_OP_DRAW_INDIRECT:
        return &COMMAND_AS(DrawIndirect, command)->bind;
    case RP_OP_DRAW_STREAM_OUTPUT:
        return &COMMAND_AS(DrawStreamOutput, command)->bind;
    case RP_OP_DISPATCH:
        return &COMMAND_AS(Dispatch, command)->bind;
    case RP_OP_DISPATCH_INDIRECT:
        return &COMMAND_AS(DispatchIndirect, command)->bind;
    default:
        return NULL;
    }
}
