// Writes JSON as a stream. The text is valid UTF-8 whatever goes in, and ignores the locale.
//
//     JsonWriter json = {.stream = stdout, .line_depth = 2};
//     Json_BeginObject(&json, NULL);
//     Json_Unsigned(&json, "frames", 300);
//     Json_EndObject(&json);
//     return Json_Finish(&json, error);
//
// Each value takes its key, which is NULL in an array and at the top.
#ifndef FORMAT_JSON_JSON_WRITER_H
#define FORMAT_JSON_JSON_WRITER_H

#include "format/base/bytes.h"
#include "format/base/error.h"

#include <stdio.h>

// Set `stream` or `bytes`, and leave the private fields zero.
typedef struct JsonWriter {
    FILE *stream;
    Bytes *bytes;        // appended to
    uint32_t line_depth; // members nested at most this deep start a line; 0: all on one line
    bool for_html;       // also escape <, > and &, so that the text can stand in a script element

    Bytes pending; // private from here on
    uint32_t depth;
    bool has_member;
} JsonWriter;

void Json_BeginObject(JsonWriter *json, const char *key);
void Json_EndObject(JsonWriter *json);
void Json_BeginArray(JsonWriter *json, const char *key);
void Json_EndArray(JsonWriter *json);

void Json_Null(JsonWriter *json, const char *key);
void Json_Bool(JsonWriter *json, const char *key, bool value);

// All digits are written, also past 2^53.
void Json_Unsigned(JsonWriter *json, const char *key, uint64_t value);
void Json_Signed(JsonWriter *json, const char *key, int64_t value);

// The fewest digits that read back as the same value. JSON has no number for the rest, which
// become the strings "inf", "-inf" and "nan".
void Json_Float(JsonWriter *json, const char *key, float value);
void Json_Double(JsonWriter *json, const char *key, double value);

// NULL gives null. A byte that is not UTF-8 becomes U+FFFD, and characters that steer a terminal
// are escaped.
void Json_String(JsonWriter *json, const char *key, const char *text);
void Json_Text(JsonWriter *json, const char *key, const char *text, size_t size);
void Json_Format(JsonWriter *json, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);

// Bytes as a string.
void Json_Hex(JsonWriter *json, const char *key, RpBytes bytes);
void Json_Base64(JsonWriter *json, const char *key, RpBytes bytes);

// A value that is JSON already.
void Json_Raw(JsonWriter *json, const char *key, const char *text);

// Frees the writer's memory; a stream gets a final line end and is flushed. Fails if memory ran out
// or the stream refused a write.
bool Json_Finish(JsonWriter *json, RpError *error);

#endif
