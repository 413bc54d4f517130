// Reads JSON as a stream: the caller steps through the outer containers, and takes the values in
// them as small trees. Numbers keep their text, so nothing is rounded. Errors start with the line.
#ifndef FORMAT_JSON_JSON_PARSER_H
#define FORMAT_JSON_JSON_PARSER_H

#include "format/base/arena.h"
#include "format/base/bytes.h"
#include "format/base/limits.h"
#include "format/files/text_input.h"

typedef enum JsonKind {
    JSON_NULL,
    JSON_BOOL,
    JSON_NUMBER,
    JSON_STRING,
    JSON_ARRAY,
    JSON_OBJECT,
} JsonKind;

typedef struct JsonValue {
    JsonKind kind;
    uint64_t line;
    const char *key;         // of a member of an object
    const char *text;        // a string's contents, or how a number or a word is spelt; else ""
    size_t size;             // of the text, or the number of members
    struct JsonValue *first; // member
    struct JsonValue *next;  // in the same container
} JsonValue;

// Set `input`, or `rest` to the whole text, and leave the private fields zero.
typedef struct JsonParser {
    TextInput *input;
    RpBytes rest;
    const Limits *limits;

    uint64_t lines_ended; // private from here on
    uint64_t depth;
    Bytes token;
    RpError input_error;
} JsonParser;

// Reads the next value, but of an array or an object only the opening bracket.
JsonValue *JsonParser_Start(JsonParser *parser, Arena *arena, RpError *error);

// Starts the next member of a started container, or gives NULL at its end. The caller steps
// through that member in turn, or finishes it.
bool JsonParser_Next(JsonParser *parser, JsonValue *container, Arena *arena, JsonValue **member,
                     RpError *error);

// Reads the rest of a started value as a tree.
bool JsonParser_Finish(JsonParser *parser, JsonValue *value, Arena *arena, RpError *error);

// Fails unless only white space is left.
bool JsonParser_End(JsonParser *parser, RpError *error);

void JsonParser_Free(JsonParser *parser);

// A whole text as one tree, or NULL.
const JsonValue *Json_Parse(RpBytes text, const Limits *limits, Arena *arena, RpError *error);

// The first member with this key, or NULL. `object` may be NULL or of any kind.
const JsonValue *JsonValue_Find(const JsonValue *object, const char *key);

// "a string", "an object", ...
const char *JsonKind_Name(JsonKind kind);

// Reads a whole number, exactly: 12, 12.0 or 1.2e1, or a string that holds "12" or "0xc".
// `value` may be NULL, which fails.
bool JsonValue_ToInteger(const JsonValue *value, bool *negative, uint64_t *magnitude);
bool JsonValue_ToUnsigned(const JsonValue *value, uint64_t *number);

// The value of a hexadecimal digit, or -1.
int Json_HexDigit(int character);

#endif
