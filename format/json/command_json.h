// Commands and their fields as JSON, in the form that docs/json.md describes.
#ifndef FORMAT_JSON_COMMAND_JSON_H
#define FORMAT_JSON_COMMAND_JSON_H

#include "format/json/json_writer.h"
#include "format/schema/schema.h"

// NULL or all zero suits a report: zero fields are left out, a handle is its id, and a long run of
// bytes is {"size": N, "hash": "..."}.
typedef struct JsonStyle {
    bool zero_fields; // write those too
    bool exact;       // for import: every bit survives, even through a tool that has only doubles
    void *context;
    // If set, writes every run of bytes, payload and list of commands.
    void (*write_bytes)(void *context, JsonWriter *json, const char *key, const Type *type,
                        RpBytes bytes);
} JsonStyle;

// Writes {"command": "Draw", "call": "vkCmdDraw", "vertex_count": 3}.
void Json_Command(JsonWriter *json, const char *key, const RpCommand *command,
                  const JsonStyle *style);

// Writes the same members into an object that is open.
void Json_CommandMembers(JsonWriter *json, const RpCommand *command, const JsonStyle *style);

// Writes one value of any type of the schema.
void Json_Value(JsonWriter *json, const char *key, const Type *type, const void *value,
                const JsonStyle *style);

#endif
