#include "format/container/summary.h"

#include "format/json/json_parser.h"
#include "format/schema/schema.h"

#include <inttypes.h>
#include <string.h>

_Static_assert((int)SCHEMA_OPCODE_END <= (int)SUMMARY_OPCODES, "an opcode has no total");

enum { HASH_HALF_DIGITS = 16 };

ShortText Summary_Describe(const Summary *summary) {
    ShortText result;
    snprintf(result.text, sizeof result.text, "%.32s frame%s and %.32s command%s",
             Text_Count(summary->frames).text, summary->frames == 1 ? "" : "s",
             Text_Count(summary->commands).text, summary->commands == 1 ? "" : "s");
    return result;
}

void Summary_WriteJson(const Summary *summary, JsonWriter *json, const char *key) {
    Json_BeginObject(json, key);
    Json_Unsigned(json, "first_frame", summary->first_frame);
    Json_Unsigned(json, "frames", summary->frames);
    Json_Bool(json, "has_present", summary->has_present);
    Json_Unsigned(json, "commands", summary->commands);
    Json_Unsigned(json, "records", summary->records);
    Json_BeginObject(json, "opcodes");
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        const OpcodeTotal *total = &summary->opcodes[opcode];
        if (total->count > 0) {
            Json_BeginObject(json, Schema_Find(opcode)->type.name);
            Json_Unsigned(json, "count", total->count);
            Json_Unsigned(json, "bytes", total->bytes);
            Json_EndObject(json);
        }
    }
    Json_EndObject(json);
    StringList_WriteJson(summary->unsupported, json, "unsupported");
    Json_Format(json, "stream_hash", "%016" PRIx64 "%016" PRIx64, summary->stream_hash.high,
                summary->stream_hash.low);
    Json_EndObject(json);
}

static bool Number_FromJson(const JsonValue *object, const char *key, uint64_t *number,
                            RpError *error) {
    return JsonValue_ToUnsigned(JsonValue_Find(object, key), number) ||
           Error_Set(error, RP_ERROR_DAMAGED, "%s is not a whole number", key);
}

// What is no hash counts as unknown.
static Hash128 Hash_FromJson(const JsonValue *value) {
    uint64_t halves[2] = {0};
    const bool is_text = value && value->kind == JSON_STRING && value->size == 2 * HASH_HALF_DIGITS;
    for (size_t i = 0; is_text && i < value->size; i++) {
        const int digit = Json_HexDigit(value->text[i]);
        if (digit < 0) {
            return (Hash128){0};
        }
        halves[i / HASH_HALF_DIGITS] = halves[i / HASH_HALF_DIGITS] << 4 | (uint64_t)digit;
    }
    return (Hash128){.high = halves[0], .low = halves[1]};
}

static bool Totals_FromJson(const JsonValue *object, OpcodeTotal *totals, RpError *error) {
    const bool is_object = object && object->kind == JSON_OBJECT;
    for (const JsonValue *row = is_object ? object->first : NULL; row; row = row->next) {
        const CommandSchema *schema = Schema_FindByName(row->key);
        if (schema && (!Number_FromJson(row, "count", &totals[schema->opcode].count, error) ||
                       !Number_FromJson(row, "bytes", &totals[schema->opcode].bytes, error))) {
            return false;
        }
    }
    return true;
}

bool Summary_FromJson(const JsonValue *value, Arena *arena, Summary *summary, RpError *error) {
    const JsonValue *has_present = JsonValue_Find(value, "has_present");
    *summary = (Summary){
        .has_present = has_present && strcmp(has_present->text, "true") == 0,
        .stream_hash = Hash_FromJson(JsonValue_Find(value, "stream_hash")),
    };
    return Number_FromJson(value, "first_frame", &summary->first_frame, error) &&
           Number_FromJson(value, "frames", &summary->frames, error) &&
           Number_FromJson(value, "commands", &summary->commands, error) &&
           Number_FromJson(value, "records", &summary->records, error) &&
           Totals_FromJson(JsonValue_Find(value, "opcodes"), summary->opcodes, error) &&
           StringList_FromJson(value, "unsupported", arena, &summary->unsupported, error);
}
