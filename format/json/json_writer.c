#include "format/json/json_writer.h"

#include "format/base/text.h"
#include "format/files/unicode.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { FLUSH_BYTES = 1 << 14, INDENT = 2 };

static Bytes *Json_Out(JsonWriter *json) {
    return json->bytes ? json->bytes : &json->pending;
}

static void Json_Put(JsonWriter *json, const char *text) {
    Bytes_AppendString(Json_Out(json), text);
}

static void Json_Flush(JsonWriter *json) {
    if (json->stream && json->pending.size > 0) {
        fwrite(json->pending.data, 1, json->pending.size, json->stream);
        json->pending.size = 0;
    }
}

static void Json_StartLine(JsonWriter *json) {
    const size_t width = (size_t)json->depth * INDENT;
    uint8_t *room = Bytes_Extend(Json_Out(json), 1 + width);
    if (room) {
        room[0] = '\n';
        memset(room + 1, ' ', width);
    }
}

static bool Json_NeedsEscape(const JsonWriter *json, uint32_t code) {
    const bool control = code < ' ' || (code >= 0x7F && code <= 0x9F);
    const bool layout = code >> 4 == 0x202 ? code >= 0x2028 : code >> 4 == 0x206; // such as bidi
    return code == '"' || code == '\\' || control || layout ||
           (json->for_html && (code == '<' || code == '>' || code == '&'));
}

static void Json_PutEscape(JsonWriter *json, uint32_t code) {
    if (code == '"' || code == '\\') {
        Json_Put(json, code == '"' ? "\\\"" : "\\\\");
    } else if (code == '\n' || code == '\t') {
        Json_Put(json, code == '\n' ? "\\n" : "\\t");
    } else {
        Bytes_Format(Json_Out(json), "\\u%04x", code);
    }
}

static void Json_PutQuoted(JsonWriter *json, const char *text, size_t size) {
    Json_Put(json, "\"");
    size_t plain = 0; // the start of a run that needs no escape
    for (size_t at = 0; at < size;) {
        uint32_t code = (uint8_t)text[at];
        const size_t length = code < 0x80 ? 1 : Text_DecodeUtf8(text + at, size - at, &code);
        if (length == 0 || Json_NeedsEscape(json, code)) {
            Bytes_Append(Json_Out(json), text + plain, at - plain);
            Json_PutEscape(json, length == 0 ? UNICODE_REPLACEMENT : code);
            plain = at + MAX(length, 1);
        }
        at += MAX(length, 1);
    }
    if (plain < size) {
        Bytes_Append(Json_Out(json), text + plain, size - plain);
    }
    Json_Put(json, "\"");
}

static void Json_StartValue(JsonWriter *json, const char *key) {
    if (json->pending.size >= FLUSH_BYTES) {
        Json_Flush(json);
    }
    const bool own_line = json->depth > 0 && json->depth <= json->line_depth;
    if (json->has_member && json->depth > 0) {
        Json_Put(json, own_line ? "," : ", ");
    }
    if (own_line) {
        Json_StartLine(json);
    }
    if (key) {
        Json_PutQuoted(json, key, strlen(key));
        Json_Put(json, ": ");
    }
    json->has_member = true;
}

void Json_Raw(JsonWriter *json, const char *key, const char *text) {
    Json_StartValue(json, key);
    Json_Put(json, text);
}

static void Json_Begin(JsonWriter *json, const char *key, const char *bracket) {
    Json_Raw(json, key, bracket);
    json->depth++;
    json->has_member = false;
}

static void Json_End(JsonWriter *json, const char *bracket) {
    json->depth--;
    if (json->has_member && json->depth < json->line_depth) {
        Json_StartLine(json);
    }
    Json_Put(json, bracket);
    json->has_member = true;
}

void Json_BeginObject(JsonWriter *json, const char *key) {
    Json_Begin(json, key, "{");
}

void Json_EndObject(JsonWriter *json) {
    Json_End(json, "}");
}

void Json_BeginArray(JsonWriter *json, const char *key) {
    Json_Begin(json, key, "[");
}

void Json_EndArray(JsonWriter *json) {
    Json_End(json, "]");
}

void Json_Null(JsonWriter *json, const char *key) {
    Json_Raw(json, key, "null");
}

void Json_Bool(JsonWriter *json, const char *key, bool value) {
    Json_Raw(json, key, value ? "true" : "false");
}

static void Json_Integer(JsonWriter *json, const char *key, bool negative, uint64_t magnitude) {
    char text[24] = {0};
    char *start = text + sizeof text - 1;
    do {
        *--start = (char)('0' + magnitude % 10);
        magnitude /= 10;
    } while (magnitude > 0);
    if (negative) {
        *--start = '-';
    }
    Json_Raw(json, key, start);
}

void Json_Unsigned(JsonWriter *json, const char *key, uint64_t value) {
    Json_Integer(json, key, false, value);
}

void Json_Signed(JsonWriter *json, const char *key, int64_t value) {
    Json_Integer(json, key, value < 0, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}

static void Json_Real(JsonWriter *json, const char *key, double value, const char *digits) {
    if (!isfinite(value)) {
        Json_String(json, key, isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
    } else {
        // Some parsers take "-0" for an integer, and lose its sign.
        Json_Raw(json, key, value == 0 && signbit(value) ? "-0.0" : digits);
    }
}

void Json_Float(JsonWriter *json, const char *key, float value) {
    Json_Real(json, key, (double)value, Text_Float(value).text);
}

void Json_Double(JsonWriter *json, const char *key, double value) {
    Json_Real(json, key, value, Text_Double(value).text);
}

void Json_Text(JsonWriter *json, const char *key, const char *text, size_t size) {
    Json_StartValue(json, key);
    Json_PutQuoted(json, text, size);
}

void Json_String(JsonWriter *json, const char *key, const char *text) {
    if (text) {
        Json_Text(json, key, text, strlen(text));
    } else {
        Json_Null(json, key);
    }
}

void Json_Format(JsonWriter *json, const char *key, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        Json_Out(json)->failed = true;
        return;
    }
    Json_Text(json, key, text, (size_t)length);
    free(text);
}

void Json_Hex(JsonWriter *json, const char *key, RpBytes bytes) {
    static const uint8_t digits[] = "0123456789abcdef";
    const uint8_t *data = bytes.data;
    Json_Raw(json, key, "\"");
    uint8_t *room = Bytes_Extend(Json_Out(json), Size_Multiply(bytes.size, 2));
    for (size_t i = 0; room && i < bytes.size; i++) {
        room[2 * i] = digits[data[i] >> 4];
        room[2 * i + 1] = digits[data[i] & 15];
    }
    Json_Put(json, "\"");
}

void Json_Base64(JsonWriter *json, const char *key, RpBytes bytes) {
    static const uint8_t digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const uint8_t *data = bytes.data;
    Json_Raw(json, key, "\"");
    uint8_t *room = Bytes_Extend(Json_Out(json), Size_Multiply(Size_DivideUp(bytes.size, 3), 4));
    for (size_t at = 0; room && at < bytes.size; at += 3, room += 4) {
        const size_t count = MIN(bytes.size - at, 3);
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++) {
            bits |= (uint32_t)data[at + i] << (16 - 8 * i);
        }
        for (size_t i = 0; i < 4; i++) {
            room[i] = i <= count ? digits[bits >> (18 - 6 * i) & 63] : '=';
        }
    }
    Json_Put(json, "\"");
}

bool Json_Finish(JsonWriter *json, RpError *error) {
    if (json->stream) {
        Json_Put(json, "\n");
    }
    Json_Flush(json);
    const bool out_of_memory = Json_Out(json)->failed;
    Bytes_Free(&json->pending);
    if (out_of_memory) {
        return Error_OutOfMemory(error);
    }
    return !json->stream || (fflush(json->stream) == 0 && !ferror(json->stream)) ||
           Error_System(error, "write", json->stream == stdout ? "standard output" : "the JSON");
}
