// docs/reprise.schema.json, the JSON Schema of an export, follows the command schema.
#include "format/json/json_writer.h"
#include "tests/support/generated.h"
#include "tests/support/paths.h"

#include <criterion/criterion.h>

#define WORDS(item)                                                                                \
    "{\"type\": \"array\", \"maxItems\": 4, \"items\": {\"$ref\": \"#/$defs/" item "\"}}"
#define ONLY(key, value)                                                                           \
    "{\"type\": \"object\", \"properties\": {\"" key "\": " value "}, \"required\": [\"" key       \
    "\"], \"additionalProperties\": false}"
#define EITHER(choices) "{\"anyOf\": [" choices "]}"
#define TEXT "{\"type\": \"string\"}"
#define TEXTS "{\"type\": \"array\", \"items\": " TEXT "}"
#define HEX "{\"type\": \"string\", \"pattern\": \"^[0-9a-fA-F ]*$\"}"
#define U32 "{\"type\": \"integer\", \"minimum\": 0, \"maximum\": 4294967295}"

static const char *const plain_types[TYPE_STRUCT + 1] = {
    [TYPE_BOOL] = "{\"type\": \"boolean\"}",
    [TYPE_U32] = U32,
    [TYPE_HANDLE] = U32,
    [TYPE_I32] = "{\"type\": \"integer\", \"minimum\": -2147483648, \"maximum\": 2147483647}",
    [TYPE_U64] = "{\"type\": [\"integer\", \"string\"], \"minimum\": 0, "
                 "\"pattern\": \"^([0-9]+|0x[0-9a-fA-F]+)$\"}",
    [TYPE_F32] = "{\"type\": [\"number\", \"string\"], "
                 "\"pattern\": \"^(-?inf|nan(:0x[0-9a-fA-F]{8})?)$\"}",
    [TYPE_COLOR] = EITHER(
        WORDS("float") ", " ONLY("u32", WORDS("uint32_t")) ", " ONLY("i32", WORDS("int32_t"))),
    [TYPE_STRING] = EITHER(TEXT ", " ONLY("hex", HEX)),
    [TYPE_BYTES] = EITHER(HEX ", " ONLY("file", TEXT)),
    [TYPE_PAYLOAD] = EITHER(HEX ", " ONLY("file", TEXT)),
    [TYPE_COMMANDS] = "{\"type\": \"array\", \"items\": {\"$ref\": \"#/$defs/ListCommand\"}}",
};

static void Json_Reference(JsonWriter *json, const char *key, const char *name) {
    Json_Raw(json, key, Test_Format("{\"$ref\": \"#/$defs/%s\"}", name));
}

static void Json_FieldSchema(JsonWriter *json, const Field *field) {
    if (field->shape == FIELD_SINGLE) {
        Json_Reference(json, field->name, field->type->name);
        return;
    }
    Json_BeginObject(json, field->name);
    Json_String(json, "type", "array");
    if (field->shape == FIELD_FIXED) {
        Json_Unsigned(json, "maxItems", field->length);
    }
    Json_Reference(json, "items", field->type->name);
    Json_EndObject(json);
}

static void Json_StructSchema(JsonWriter *json, const Type *type, bool is_command) {
    Json_BeginObject(json, Test_Format("%s%s", is_command ? "Cmd" : "", type->name));
    Json_String(json, "type", "object");
    Json_BeginObject(json, "properties");
    if (is_command) {
        Json_Raw(json, "command", Test_Format("{\"const\": \"%s\"}", type->name));
        Json_Raw(json, "call", EITHER("{\"$ref\": \"#/$defs/Call\"}, {\"type\": \"integer\"}"));
    }
    for (uint32_t i = 0; i < type->count; i++) {
        Json_FieldSchema(json, &type->fields[i]);
    }
    Json_EndObject(json);
    if (is_command) {
        Json_Raw(json, "required", "[\"command\"]");
    }
    Json_Bool(json, "additionalProperties", false);
    Json_EndObject(json);
}

static void Json_NamesSchema(JsonWriter *json, const char *key, const Type *type) {
    Json_BeginObject(json, key);
    Json_BeginArray(json, "enum");
    for (uint32_t i = 0; i < type->count; i++) {
        if (type->names[i]) {
            Json_String(json, NULL, type->names[i]);
        }
    }
    Json_EndArray(json);
    Json_EndObject(json);
}

static void Json_TypeSchema(JsonWriter *json, const Type *type) {
    if (type->kind == TYPE_STRUCT) {
        Json_StructSchema(json, type, false);
    } else if (type->kind == TYPE_ENUM) {
        Json_NamesSchema(json, type->name, type);
    } else if (type->kind == TYPE_FLAGS) {
        Json_BeginObject(json, type->name);
        Json_String(json, "type", "array");
        Json_NamesSchema(json, "items", type);
        Json_EndObject(json);
    } else {
        Json_Raw(json, type->name, plain_types[type->kind]);
    }
}

static void Json_CommandChoice(JsonWriter *json, const char *key, uint32_t places) {
    Json_BeginObject(json, key);
    Json_BeginArray(json, "anyOf");
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        const CommandSchema *schema = Schema_Find(opcode);
        if (schema && (schema->places & places)) {
            Json_Reference(json, NULL, Test_Format("Cmd%s", schema->type.name));
        }
    }
    Json_EndArray(json);
    Json_EndObject(json);
}

Test(json_schema, follows_the_command_schema) {
    JsonWriter json = {.bytes = &(Bytes){0}, .line_depth = 2};
    Json_BeginObject(&json, NULL);
    Json_String(&json, "$schema", "https://json-schema.org/draft/2020-12/schema");
    Json_String(&json, "title", "A Reprise capture, as `reprise export` writes it");
    Json_String(&json, "$comment", "Made from the command schema by REPRISE_UPDATE=1 test_json.");
    Json_String(&json, "type", "object");
    Json_BeginObject(&json, "properties");
    Json_Raw(&json, "$schema", TEXT);
    Json_Raw(&json, "version", "{\"const\": 1}");
    Json_Raw(&json, "manifest",
             "{\"type\": \"object\", \"properties\": {\"api\": {\"enum\": [\"reprise\", "
             "\"vulkan\"]}, \"program\": " TEXT ", \"arguments\": " TEXTS ", \"device\": " TEXT
             ", \"driver\": " TEXT ", \"tool_version\": " TEXT ", \"options\": " TEXTS
             ", \"hidden\": " TEXTS "}, \"additionalProperties\": false}");
    Json_Raw(&json, "commands",
             "{\"type\": \"array\", \"items\": {\"$ref\": \"#/$defs/HostCommand\"}}");
    Json_EndObject(&json);
    Json_Raw(&json, "required", "[\"commands\"]");
    Json_Bool(&json, "additionalProperties", false);
    Json_BeginObject(&json, "$defs");
    Json_CommandChoice(&json, "HostCommand", PLACE_HOST | PLACE_NOTE);
    Json_CommandChoice(&json, "ListCommand", PLACE_LIST | PLACE_PASS | PLACE_NOTE);
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        if (Schema_Find(opcode)) {
            Json_StructSchema(&json, &Schema_Find(opcode)->type, true);
        }
    }
    for (const Type *const *each = Schema_ListTypes(); *each; each++) {
        Json_TypeSchema(&json, *each);
    }
    Json_EndObject(&json);
    Json_EndObject(&json);
    Bytes_AppendString(json.bytes, "\n");
    cr_assert(Json_Finish(&json, NULL));
    Generated_Expect("docs/reprise.schema.json", Bytes_String(json.bytes));
    Bytes_Free(json.bytes);
}
