#include "format/schema/print.h"

#include "format/base/hash.h"
#include "format/base/text.h"
#include "format/schema/walk.h"

#include <inttypes.h>

enum { SHOWN_ELEMENTS = 8, SHOWN_BYTES = 16 };

static void Flags_Print(const Type *type, uint32_t flags, Bytes *out) {
    Bytes_AppendString(out, flags == 0 ? "none" : "");
    while (flags != 0) {
        const char *name = Type_ValueName(type, (uint32_t)__builtin_ctz(flags));
        flags &= flags - 1;
        Bytes_Format(out, "%s%s", name ? name : "?", flags != 0 ? "|" : "");
    }
}

static void Handle_Print(RpObject handle, const HandleNames *names, Bytes *out) {
    const char *name = names && handle.id != 0 ? names->name(names->context, handle) : NULL;
    if (name && name[0]) {
        Bytes_AppendString(out, Text_Quoted(name).text);
    } else if (handle.id != 0) {
        Bytes_Format(out, "#%u", handle.id);
    } else {
        Bytes_AppendString(out, "none");
    }
}

// The format is not at hand, but an integer of everyday size is a denormal or a NaN as a float.
static void Color_Print(const RpColor *color, Bytes *out) {
    for (size_t i = 0; i < COUNT_OF(color->u32); i++) {
        Bytes_AppendString(out, i == 0 ? "(" : " ");
        if (color->i32[i] > -(1 << 23) && color->i32[i] < 1 << 23) {
            Bytes_Format(out, "%d", color->i32[i]);
        } else {
            Bytes_AppendString(out, Text_Float(color->f32[i]).text);
        }
    }
    Bytes_AppendString(out, ")");
}

static void Data_Print(RpBytes data, Bytes *out) {
    if (data.size > SHOWN_BYTES) {
        Bytes_Format(out, "<%s, hash %08x>", Text_Size(data.size).text,
                     (uint32_t)Hash_Bytes(data.data, data.size, 0));
        return;
    }
    Bytes_AppendString(out, "<");
    for (size_t i = 0; i < data.size; i++) {
        Bytes_Format(out, "%s%02x", i > 0 && i % 4 == 0 ? " " : "",
                     ((const uint8_t *)data.data)[i]);
    }
    Bytes_AppendString(out, ">");
}

static void Field_Print(const Field *field, const void *base, const HandleNames *names,
                        Bytes *out) {
    const Type *type = field->type;
    uint32_t count;
    const uint8_t *elements = Field_Elements(field, base, &count);
    if (field->shape == FIELD_SINGLE) {
        Value_Print(type, elements, names, out);
        return;
    }
    while (field->shape == FIELD_FIXED && type->kind == TYPE_STRUCT && count > 0 &&
           Value_IsZero(type, elements + (size_t)(count - 1) * type->size)) {
        count--;
    }
    Bytes_AppendString(out, "[");
    for (uint32_t i = 0; i < MIN(count, SHOWN_ELEMENTS); i++) {
        Bytes_AppendString(out, i > 0 ? " " : "");
        Value_Print(type, elements + (size_t)i * type->size, names, out);
    }
    if (count > SHOWN_ELEMENTS) {
        Bytes_Format(out, " and %u more", count - SHOWN_ELEMENTS);
    }
    Bytes_AppendString(out, "]");
}

static void Struct_PrintFields(const Type *type, const void *base, const HandleNames *names,
                               const char *separator, Bytes *out) {
    for (uint32_t i = 0; i < type->count; i++) {
        const Field *field = &type->fields[i];
        if (!Field_IsZero(field, base)) {
            Bytes_Format(out, "%s%s=", separator, field->name);
            Field_Print(field, base, field->creates ? NULL : names, out);
            separator = " ";
        }
    }
}

void Value_Print(const Type *type, const void *value, const HandleNames *names, Bytes *out) {
    const uint32_t *word = value;
    switch (type->kind) {
    case TYPE_BOOL:
        Bytes_AppendString(out, *(const bool *)value ? "true" : "false");
        break;
    case TYPE_U32:
        Bytes_Format(out, "%u", *word);
        break;
    case TYPE_I32:
        Bytes_Format(out, "%d", *(const int32_t *)value);
        break;
    case TYPE_U64:
        Bytes_Format(out, "%" PRIu64, *(const uint64_t *)value);
        break;
    case TYPE_F32:
        Bytes_AppendString(out, Text_Float(*(const float *)value).text);
        break;
    case TYPE_ENUM:
        Bytes_AppendString(out, Type_ValueName(type, *word) ? Type_ValueName(type, *word) : "?");
        break;
    case TYPE_FLAGS:
        Flags_Print(type, *word, out);
        break;
    case TYPE_HANDLE:
        Handle_Print(*(const RpObject *)value, names, out);
        break;
    case TYPE_COLOR:
        Color_Print(value, out);
        break;
    case TYPE_STRING:
        Bytes_AppendString(out, Text_Quoted(*(const char *const *)value).text);
        break;
    case TYPE_STRUCT:
        Bytes_AppendString(out, "{");
        Struct_PrintFields(type, value, names, "", out);
        Bytes_AppendString(out, "}");
        break;
    default:
        Data_Print(*(const RpBytes *)value, out);
        break;
    }
}

void Command_Print(const RpCommand *command, const HandleNames *names, Bytes *out) {
    const Type *type = &Schema_Find(command->opcode)->type;
    Bytes_AppendString(out, type->name);
    Struct_PrintFields(type, command, names, " ", out);
}

const char *Command_CallName(const RpCommand *command) {
    return Type_ValueName(&type_RpCall, command->call);
}
