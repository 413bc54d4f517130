#include "format/json/command_json.h"

#include "format/base/hash.h"
#include "format/files/unicode.h"
#include "format/json/spelling.h"
#include "format/schema/print.h"
#include "format/schema/walk.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { REPORTED_BYTES = 256 };

static const JsonStyle report_style;

static void Json_Wide(JsonWriter *json, const char *key, uint64_t value, const JsonStyle *style) {
    if (style->exact && value > JSON_LARGEST_EXACT) {
        Json_Format(json, key, "%" PRIu64, value);
    } else {
        Json_Unsigned(json, key, value);
    }
}

static void Json_FloatBits(JsonWriter *json, const char *key, const void *value,
                           const JsonStyle *style) {
    if (style->exact && isnan(*(const float *)value) &&
        *(const uint32_t *)value != JSON_PLAIN_NAN) {
        Json_Format(json, key, JSON_NAN_PREFIX "0x%08x", *(const uint32_t *)value);
    } else {
        Json_Float(json, key, *(const float *)value);
    }
}

// A colour does not say what its words mean. Small integers read as denormals, and negative ones as
// NaNs, so either is taken as the sign of an integer format.
static void Json_Color(JsonWriter *json, const char *key, const RpColor *color) {
    bool floats = true;
    bool negative = false;
    for (size_t i = 0; i < COUNT_OF(color->u32); i++) {
        floats &= !isnan(color->f32[i]) && fpclassify(color->f32[i]) != FP_SUBNORMAL;
        negative |= color->i32[i] < 0;
    }
    if (!floats) {
        Json_BeginObject(json, key);
        key = negative ? "i32" : "u32";
    }
    Json_BeginArray(json, key);
    for (size_t i = 0; i < COUNT_OF(color->u32); i++) {
        if (floats) {
            Json_Float(json, NULL, color->f32[i]);
        } else {
            Json_Signed(json, NULL, color->i32[i]);
        }
    }
    Json_EndArray(json);
    if (!floats) {
        Json_EndObject(json);
    }
}

static void Json_Named(JsonWriter *json, const char *key, const char *name, uint32_t number) {
    if (name) {
        Json_String(json, key, name);
    } else {
        Json_Unsigned(json, key, number);
    }
}

static void Json_Flags(JsonWriter *json, const char *key, const Type *type, uint32_t flags) {
    Json_BeginArray(json, key);
    for (; flags != 0; flags &= flags - 1) {
        const uint32_t bit = (uint32_t)__builtin_ctz(flags);
        Json_Named(json, NULL, Type_ValueName(type, bit), 1U << bit);
    }
    Json_EndArray(json);
}

static void Json_Name(JsonWriter *json, const char *key, const char *text, const JsonStyle *style) {
    const size_t size = text ? strlen(text) : 0;
    if (style->exact && !Text_IsUtf8(text, size)) {
        Json_BeginObject(json, key);
        Json_Hex(json, "hex", (RpBytes){text, size});
        Json_EndObject(json);
    } else {
        Json_Text(json, key, text, size);
    }
}

static void Json_Bytes(JsonWriter *json, const char *key, const Type *type, RpBytes bytes,
                       const JsonStyle *style) {
    if (style->write_bytes) {
        style->write_bytes(style->context, json, key, type, bytes);
    } else if (style->exact || (bytes.size <= REPORTED_BYTES && type->kind != TYPE_COMMANDS)) {
        Json_Hex(json, key, bytes);
    } else {
        Json_BeginObject(json, key);
        Json_Unsigned(json, "size", bytes.size);
        Json_Format(json, "hash", "%016" PRIx64, Hash_Bytes(bytes.data, bytes.size, 0));
        Json_EndObject(json);
    }
}

static void Json_Field(JsonWriter *json, const Field *field, const void *base,
                       const JsonStyle *style) {
    const Type *type = field->type;
    uint32_t count;
    const uint8_t *elements = Field_Elements(field, base, &count);
    uint32_t used = count;
    while (!style->zero_fields && field->shape != FIELD_ARRAY && used > 0 &&
           Value_IsZero(type, elements + (size_t)(used - 1) * type->size)) {
        used--;
    }
    if (used == 0 && !style->zero_fields) {
        return;
    }
    if (field->shape == FIELD_SINGLE) {
        Json_Value(json, field->name, type, elements, style);
        return;
    }
    // A vector of numbers reads better whole; a table of structs, without its empty rows.
    Json_BeginArray(json, field->name);
    for (uint32_t i = 0; i < (type->kind == TYPE_STRUCT ? used : count); i++) {
        Json_Value(json, NULL, type, elements + (size_t)i * type->size, style);
    }
    Json_EndArray(json);
}

static void Json_Fields(JsonWriter *json, const Type *type, const void *base,
                        const JsonStyle *style) {
    for (uint32_t i = 0; i < type->count; i++) {
        Json_Field(json, &type->fields[i], base, style);
    }
}

void Json_Value(JsonWriter *json, const char *key, const Type *type, const void *value,
                const JsonStyle *style) {
    const uint32_t *word = value;
    style = style ? style : &report_style;
    switch (type->kind) {
    case TYPE_BOOL:
        Json_Bool(json, key, *(const bool *)value);
        break;
    case TYPE_U32:
    case TYPE_HANDLE:
        Json_Unsigned(json, key, *word);
        break;
    case TYPE_I32:
        Json_Signed(json, key, *(const int32_t *)value);
        break;
    case TYPE_U64:
        Json_Wide(json, key, *(const uint64_t *)value, style);
        break;
    case TYPE_F32:
        Json_FloatBits(json, key, value, style);
        break;
    case TYPE_ENUM:
        Json_Named(json, key, Type_ValueName(type, *word), *word);
        break;
    case TYPE_FLAGS:
        Json_Flags(json, key, type, *word);
        break;
    case TYPE_COLOR:
        Json_Color(json, key, value);
        break;
    case TYPE_STRING:
        Json_Name(json, key, *(const char *const *)value, style);
        break;
    case TYPE_BYTES:
    case TYPE_PAYLOAD:
    case TYPE_COMMANDS:
        Json_Bytes(json, key, type, *(const RpBytes *)value, style);
        break;
    case TYPE_STRUCT:
        Json_BeginObject(json, key);
        Json_Fields(json, type, value, style);
        Json_EndObject(json);
        break;
    }
}

void Json_CommandMembers(JsonWriter *json, const RpCommand *command, const JsonStyle *style) {
    const Type *type = &Schema_Find(command->opcode)->type;
    Json_String(json, "command", type->name);
    if (command->call != 0) {
        Json_Named(json, "call", Command_CallName(command), command->call);
    }
    Json_Fields(json, type, command, style ? style : &report_style);
}

void Json_Command(JsonWriter *json, const char *key, const RpCommand *command,
                  const JsonStyle *style) {
    Json_BeginObject(json, key);
    Json_CommandMembers(json, command, style);
    Json_EndObject(json);
}
