#include "format/json/command_parser.h"

#include "format/base/text.h"
#include "format/files/files.h"
#include "format/files/unicode.h"
#include "format/json/spelling.h"
#include "format/schema/wire.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { MOST_NAMES_LISTED = 24 };

typedef struct Parser {
    const CommandSource *source;
    Arena *arena;
    uint64_t file_bytes; // read for this command
    RpError *error;
} Parser;

// A value, and the way to it from its command.
typedef struct Spot {
    const struct Spot *parent;
    const JsonValue *value;
    const char *name; // NULL for an element
    size_t index;
} Spot;

static void Spot_Describe(const Spot *spot, Bytes *out) {
    if (spot->parent) {
        Spot_Describe(spot->parent, out);
    }
    if (spot->name) {
        Bytes_Format(out, "%s%s", spot->parent ? "." : "", spot->name);
    } else {
        Bytes_Format(out, "[%zu]", spot->index);
    }
}

static bool Spot_Blame(const Spot *spot, RpError *error) {
    Bytes path = {0};
    Spot_Describe(spot, &path);
    Error_WritePrefix(error, "line %" PRIu64 ": %s", spot->value->line, Bytes_String(&path));
    Bytes_Free(&path);
    return false;
}

static bool Spot_Expected(const Spot *spot, const char *what, RpError *error) {
    const JsonValue *value = spot->value;
    const ShortText quoted = Text_Quoted(value->text);
    Error_Write(error, RP_ERROR_INVALID, "expected %s, not %.128s", what,
                value->kind == JSON_STRING  ? quoted.text
                : value->kind >= JSON_ARRAY ? JsonKind_Name(value->kind)
                                            : value->text);
    return Spot_Blame(spot, error);
}

// Gathers the valid names where a wrong one stands.
typedef struct Choices {
    Nearest nearest;
    Bytes listed;
    size_t count;
} Choices;

static void Choices_Offer(Choices *choices, const char *name) {
    if (name) {
        Nearest_Offer(&choices->nearest, name);
        Bytes_Format(&choices->listed, "%s%s", choices->count++ > 0 ? ", " : "", name);
    }
}

static void Choices_Refuse(Choices *choices, const char *kind, RpError *error) {
    Error_Write(error, RP_ERROR_INVALID, "there is no %s %s", kind,
                Text_Quoted(choices->nearest.word).text);
    if (choices->nearest.best) {
        Error_AddLine(error, "did you mean \"%s\"?", choices->nearest.best);
    } else if (choices->count > 0 && choices->count <= MOST_NAMES_LISTED) {
        Error_AddLine(error, "the choices are %s", Bytes_String(&choices->listed));
    } else {
        Error_AddLine(error, "docs/reprise.schema.json lists the choices");
    }
    Bytes_Free(&choices->listed);
}

bool JsonValue_CheckKey(const JsonValue *member, const char *const *keys, RpError *error) {
    Choices choices = {.nearest.word = member->key};
    for (size_t i = 0; keys[i]; i++) {
        if (strcmp(keys[i], member->key) == 0) {
            return true;
        }
    }
    for (size_t i = 0; keys[i]; i++) {
        Choices_Offer(&choices, keys[i]);
    }
    Choices_Refuse(&choices, "key", error);
    return Error_Prefix(error, "line %" PRIu64, member->line);
}

static bool Parser_Integer(Parser *parser, const Spot *spot, TypeKind kind, void *out) {
    bool negative;
    uint64_t magnitude;
    const bool whole = JsonValue_ToInteger(spot->value, &negative, &magnitude);
    const uint64_t most = !whole             ? 0
                          : kind == TYPE_I32 ? (uint64_t)INT32_MAX + negative
                          : negative         ? 0
                          : kind == TYPE_U64 ? UINT64_MAX
                                             : UINT32_MAX;
    if (!whole || magnitude > most) {
        return Spot_Expected(spot,
                             kind == TYPE_I32   ? "a whole number from -2147483648 to 2147483647"
                             : kind == TYPE_U64 ? "a whole number from 0 to 18446744073709551615"
                                                : "a whole number from 0 to 4294967295",
                             parser->error);
    }
    const uint64_t bits = negative ? 0 - magnitude : magnitude;
    memcpy(out, &bits, kind == TYPE_U64 ? sizeof(uint64_t) : sizeof(uint32_t));
    return true;
}

static bool Float_FromWord(const char *word, float *out) {
    const size_t prefix = strlen(JSON_NAN_PREFIX);
    uint64_t bits = JSON_PLAIN_NAN;
    if (strncasecmp(word, JSON_NAN_PREFIX, prefix) == 0) {
        if (!JsonValue_ToUnsigned(&(JsonValue){JSON_STRING, .text = word + prefix}, &bits)) {
            return false;
        }
    } else if (strcasecmp(word, "nan") != 0) {
        return Text_ParseFloat(word, out) && !isnan(*out);
    }
    memcpy(out, &bits, sizeof *out);
    return bits <= UINT32_MAX && isnan(*out);
}

static bool Parser_Float(Parser *parser, const Spot *spot, float *out) {
    const JsonValue *value = spot->value;
    return (value->kind == JSON_NUMBER
                ? Text_ParseFloat(value->text, out) && isfinite(*out)
                : value->kind == JSON_STRING && Float_FromWord(value->text, out)) ||
           Spot_Expected(spot, "a number that fits a float, \"inf\", \"-inf\" or \"nan\"",
                         parser->error);
}

// An enum's value or one flag, by name; or either, or several flags, by number.
static bool Parser_Named(Parser *parser, const Spot *spot, const Type *type, uint32_t *out) {
    const JsonValue *value = spot->value;
    uint64_t number;
    if (value->kind != JSON_STRING) {
        const bool known = JsonValue_ToUnsigned(value, &number) && number <= UINT32_MAX &&
                           Type_Allows(type, (uint32_t)number);
        *out |= known ? (uint32_t)number : 0;
        return known || Spot_Expected(spot, "a name in quotes", parser->error);
    }
    for (uint32_t i = 0; i < type->count; i++) {
        if (type->names[i] && strcasecmp(type->names[i], value->text) == 0) {
            *out |= type->kind == TYPE_FLAGS ? 1U << i : i;
            return true;
        }
    }
    Choices choices = {.nearest.word = value->text};
    for (uint32_t i = 0; i < type->count; i++) {
        Choices_Offer(&choices, type->names[i]);
    }
    Choices_Refuse(&choices, type->kind == TYPE_FLAGS ? "flag" : type->name, parser->error);
    return Spot_Blame(spot, parser->error);
}

static bool Parser_Flags(Parser *parser, const Spot *spot, const Type *type, uint32_t *out) {
    if (spot->value->kind != JSON_ARRAY) {
        return Parser_Named(parser, spot, type, out);
    }
    for (Spot each = {spot, spot->value->first}; each.value; each.value = each.value->next) {
        if (!Parser_Named(parser, &each, type, out)) {
            return false;
        }
        each.index++;
    }
    return true;
}

// The member of an object that has this one and no other, or NULL.
static const JsonValue *JsonValue_Only(const JsonValue *object, const char *key) {
    return object->size == 1 ? JsonValue_Find(object, key) : NULL;
}

// The bytes are followed by a NUL. Spaces may group the digits.
static bool Parser_Hex(Parser *parser, const Spot *spot, RpBytes *out) {
    const JsonValue *value = spot->value;
    uint8_t *bytes = Arena_Alloc(parser->arena, value->size / 2 + 1);
    if (!bytes) {
        return Error_OutOfMemory(parser->error);
    }
    size_t digits = 0;
    bool valid = value->kind == JSON_STRING;
    for (size_t i = 0; valid && i < value->size; i++) {
        const int digit = Json_HexDigit(value->text[i]);
        if (digit >= 0) {
            bytes[digits / 2] |= (uint8_t)(digits % 2 == 0 ? digit << 4 : digit);
            digits++;
        }
        valid = digit >= 0 || value->text[i] == ' ';
    }
    *out = (RpBytes){bytes, digits / 2};
    return (valid && digits % 2 == 0) ||
           Spot_Expected(spot, "two hexadecimal digits for each byte", parser->error);
}

static bool Parser_File(Parser *parser, const Spot *spot, const char *name, RpBytes *out) {
    const CommandSource *source = parser->source;
    if (!source->folder) {
        return Spot_Expected(spot, "hexadecimal digits", parser->error);
    }
    const uint64_t room = Limits_Get(source->limits, LIMIT_CHUNK_BYTES) - parser->file_bytes;
    Bytes contents = {0};
    bool read = File_ReadWithin(source->folder, name, room, &contents, parser->error);
    if (read) {
        parser->file_bytes += contents.size;
        *out = (RpBytes){Arena_Copy(parser->arena, contents.data, contents.size), contents.size};
        read = out->data || Error_OutOfMemory(parser->error);
    } else if (parser->error->code == RP_ERROR_LIMIT) {
        Error_AddLine(parser->error, "fix: raise it with --limit %s=N",
                      Limit_Word(LIMIT_CHUNK_BYTES));
    }
    Bytes_Free(&contents);
    return read || Spot_Blame(spot, parser->error);
}

static bool Parser_Bytes(Parser *parser, const Spot *spot, RpBytes *out) {
    const JsonValue *file = JsonValue_Only(spot->value, "file");
    if (file && file->kind == JSON_STRING && strlen(file->text) == file->size) {
        return Parser_File(parser, spot, file->text, out);
    }
    return spot->value->kind == JSON_STRING
               ? Parser_Hex(parser, spot, out)
               : Spot_Expected(spot, "hexadecimal digits in quotes, or {\"file\": NAME}",
                               parser->error);
}

static bool Parser_String(Parser *parser, const Spot *spot, const char **out) {
    const JsonValue *hex = JsonValue_Only(spot->value, "hex");
    RpBytes text = {spot->value->text, spot->value->size};
    if (hex && !Parser_Hex(parser, &(Spot){spot, hex, hex->key}, &text)) {
        return false;
    }
    if (!hex && spot->value->kind != JSON_STRING) {
        return Spot_Expected(spot, "a string", parser->error);
    }
    *out = text.data;
    return (strlen(*out) == text.size ||
            Spot_Expected(spot, "a string without a NUL", parser->error)) &&
           (hex || Text_IsUtf8(*out, text.size) ||
            Spot_Expected(spot, "text saved as UTF-8 or UTF-16", parser->error));
}

static bool Parser_Value(Parser *parser, const Spot *spot, const Type *type, void *out);

static bool Parser_Elements(Parser *parser, const Spot *spot, const Type *type, size_t most,
                            uint8_t *out) {
    if (spot->value->kind != JSON_ARRAY) {
        return Spot_Expected(spot, "an array", parser->error);
    }
    if (spot->value->size > most) {
        Error_Write(parser->error, RP_ERROR_INVALID, "has %zu elements, and room for %zu",
                    spot->value->size, most);
        return Spot_Blame(spot, parser->error);
    }
    for (Spot each = {spot, spot->value->first}; each.value; each.value = each.value->next) {
        if (!Parser_Value(parser, &each, type, out + each.index * type->size)) {
            return false;
        }
        each.index++;
    }
    return true;
}

static bool Parser_Color(Parser *parser, const Spot *spot, uint8_t *out) {
    const JsonValue *as_unsigned = JsonValue_Only(spot->value, "u32");
    const JsonValue *words = as_unsigned ? as_unsigned : JsonValue_Only(spot->value, "i32");
    if (words) {
        return Parser_Elements(parser, &(Spot){spot, words, words->key},
                               as_unsigned ? &type_uint32_t : &type_int32_t, COLOR_WORDS, out);
    }
    return spot->value->kind == JSON_ARRAY
               ? Parser_Elements(parser, spot, &type_float, COLOR_WORDS, out)
               : Spot_Expected(spot, "four floats, {\"u32\": [...]} or {\"i32\": [...]}",
                               parser->error);
}

static bool Parser_Field(Parser *parser, const Spot *spot, const Field *field, uint8_t *base) {
    uint8_t *at = base + field->offset;
    if (field->shape == FIELD_SINGLE) {
        return Parser_Value(parser, spot, field->type, at);
    }
    if (field->shape == FIELD_FIXED) {
        return Parser_Elements(parser, spot, field->type, field->length, at);
    }
    const uint32_t count = spot->value->kind == JSON_ARRAY ? (uint32_t)spot->value->size : 0;
    uint8_t *elements = Arena_Alloc(parser->arena, (size_t)count * field->type->size);
    memcpy(at, &elements, sizeof elements);
    memcpy(base + field->count_offset, &count, sizeof count);
    return elements ? Parser_Elements(parser, spot, field->type, count, elements)
                    : Error_OutOfMemory(parser->error);
}

static bool Parser_Member(Parser *parser, const Spot *spot, const JsonValue *member,
                          const Type *type, uint8_t *base) {
    const Spot inner = {spot, member, member->key};
    for (uint32_t i = 0; i < type->count; i++) {
        if (strcmp(type->fields[i].name, member->key) == 0) {
            return Parser_Field(parser, &inner, &type->fields[i], base);
        }
    }
    const bool is_command = !spot->parent;
    if (is_command && strcmp(member->key, "command") == 0) {
        return true;
    }
    if (is_command && strcmp(member->key, "call") == 0) {
        // A number may name a call that only a later version knows.
        uint32_t call = 0;
        const bool parsed = Parser_Value(
            parser, &inner, member->kind == JSON_STRING ? &type_RpCall : &type_uint32_t, &call);
        ((RpCommand *)(void *)base)->call = (uint16_t)call;
        return parsed && (call <= UINT16_MAX || Spot_Expected(&inner, "a call", parser->error));
    }
    Choices choices = {.nearest.word = member->key};
    for (uint32_t i = 0; i < type->count; i++) {
        Choices_Offer(&choices, type->fields[i].name);
    }
    Choices_Offer(&choices, is_command ? "call" : NULL);
    Choices_Refuse(&choices, "field", parser->error);
    return Spot_Blame(&(Spot){spot->parent, member, spot->name, spot->index}, parser->error);
}

static bool Parser_Struct(Parser *parser, const Spot *spot, const Type *type, uint8_t *base) {
    if (spot->value->kind != JSON_OBJECT) {
        return Spot_Expected(spot, "an object", parser->error);
    }
    for (const JsonValue *member = spot->value->first; member; member = member->next) {
        if (JsonValue_Find(spot->value, member->key) != member) {
            Error_Write(parser->error, RP_ERROR_INVALID, "is given twice");
            return Spot_Blame(&(Spot){spot, member, member->key}, parser->error);
        }
        if (!Parser_Member(parser, spot, member, type, base)) {
            return false;
        }
    }
    return true;
}

// `out` starts as zero.
static bool Parser_Value(Parser *parser, const Spot *spot, const Type *type, void *out) {
    const JsonValue *value = spot->value;
    switch (type->kind) {
    case TYPE_BOOL:
        *(bool *)out = value->text[0] == 't';
        return value->kind == JSON_BOOL || Spot_Expected(spot, "true or false", parser->error);
    case TYPE_F32:
        return Parser_Float(parser, spot, out);
    case TYPE_ENUM:
        return Parser_Named(parser, spot, type, out);
    case TYPE_FLAGS:
        return Parser_Flags(parser, spot, type, out);
    case TYPE_COLOR:
        return Parser_Color(parser, spot, out);
    case TYPE_STRING:
        return Parser_String(parser, spot, out);
    case TYPE_BYTES:
    case TYPE_PAYLOAD:
        return Parser_Bytes(parser, spot, out);
    case TYPE_COMMANDS:
        *(RpBytes *)out = parser->source->list;
        return value->kind == JSON_ARRAY || Spot_Expected(spot, "an array", parser->error);
    case TYPE_STRUCT:
        return Parser_Struct(parser, spot, type, out);
    default:
        return Parser_Integer(parser, spot, type->kind, out);
    }
}

static const CommandSchema *Schema_FromJson(const JsonValue *object, RpError *error) {
    const JsonValue *name = JsonValue_Find(object, "command");
    const bool named = name && name->kind == JSON_STRING;
    const CommandSchema *schema = named ? Schema_FindByName(name->text) : NULL;
    if (schema) {
        return schema;
    }
    if (named) {
        Choices choices = {.nearest.word = name->text};
        for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
            Choices_Offer(&choices, Schema_Find(opcode) ? Schema_Find(opcode)->type.name : NULL);
        }
        Choices_Refuse(&choices, "command", error);
    } else {
        Error_Write(error, RP_ERROR_INVALID,
                    "expected an object with the key \"command\", as in {\"command\": \"Draw\"}");
    }
    Error_WritePrefix(error, "line %" PRIu64, (name ? name : object)->line);
    return NULL;
}

const RpCommand *Command_FromJson(const JsonValue *object, const CommandSource *source,
                                  Arena *arena, RpError *error) {
    const CommandSchema *schema = Schema_FromJson(object, error);
    if (!schema) {
        return NULL;
    }
    RpCommand *command = Arena_Alloc(arena, schema->type.size);
    if (!command) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    *command = (RpCommand){.opcode = (uint16_t)schema->opcode, .size = schema->type.size};
    Parser parser = {.source = source, .arena = arena, .error = error};
    const Spot spot = {.value = object, .name = schema->type.name};
    return Parser_Struct(&parser, &spot, &schema->type, (uint8_t *)command) ? command : NULL;
}
