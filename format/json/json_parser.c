#include "format/json/json_parser.h"

#include "format/base/text.h"
#include "format/files/unicode.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    END_OF_TEXT = -1,
    WORD_LONGEST = 1024,
    DEEPEST = 4096, // what the stack bears, whatever the limit is raised to
};

#define DIGITS "0123456789"

static int JsonParser_Peek(JsonParser *parser) {
    if (UNLIKELY(parser->rest.size == 0) && parser->input && parser->input_error.code == RP_OK) {
        TextInput_Read(parser->input, &parser->rest, &parser->input_error);
    }
    return parser->rest.size > 0 ? *(const uint8_t *)parser->rest.data : END_OF_TEXT;
}

static void JsonParser_Advance(JsonParser *parser, size_t size) {
    parser->rest.data = (const uint8_t *)parser->rest.data + size;
    parser->rest.size -= size;
}

static bool JsonParser_Accept(JsonParser *parser, char character) {
    const bool found = JsonParser_Peek(parser) == character;
    if (found) {
        JsonParser_Advance(parser, 1);
    }
    return found;
}

// Returns what follows the white space.
static int JsonParser_SkipSpace(JsonParser *parser) {
    for (;;) {
        const int next = JsonParser_Peek(parser);
        if (next != ' ' && next != '\n' && next != '\t' && next != '\r') {
            return next;
        }
        parser->lines_ended += next == '\n';
        JsonParser_Advance(parser, 1);
    }
}

static bool JsonParser_Blame(const JsonParser *parser, RpError *error) {
    return Error_Prefix(error, "line %" PRIu64, parser->lines_ended + 1);
}

static bool JsonParser_Expected(JsonParser *parser, const char *what, RpError *error) {
    const int next = JsonParser_Peek(parser);
    if (parser->input_error.code != RP_OK) {
        return Error_Set(error, parser->input_error.code, "%s", parser->input_error.message);
    }
    if (next == END_OF_TEXT || next == '\n') {
        Error_Write(error, RP_ERROR_INVALID, "expected %s, but the %s ends", what,
                    next == '\n' ? "line" : "text");
        return JsonParser_Blame(parser, error);
    }
    char found[24] = {0};
    memcpy(found, parser->rest.data, MIN(parser->rest.size, sizeof found - 1));
    found[strcspn(found, "\n")] = '\0';
    Error_Write(error, RP_ERROR_INVALID, "expected %s before %s", what, Text_Quoted(found).text);
    if (next == '/' || next == '#') {
        Error_AddLine(error, "fix: JSON has no comments, so delete the text instead");
    }
    return JsonParser_Blame(parser, error);
}

int Json_HexDigit(int character) {
    const int lower = character | 0x20;
    if (character >= '0' && character <= '9') {
        return character - '0';
    }
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

// Reads what follows a backslash, as a UTF-16 unit.
static bool JsonParser_Escape(JsonParser *parser, uint32_t *unit, RpError *error) {
    static const char letters[] = "\"\\/bfnrt";
    static const uint8_t meanings[] = "\"\\/\b\f\n\r\t";
    for (size_t i = 0; letters[i] != '\0'; i++) {
        if (JsonParser_Accept(parser, letters[i])) {
            *unit = meanings[i];
            return true;
        }
    }
    if (!JsonParser_Accept(parser, 'u')) {
        return JsonParser_Expected(parser, "an escape such as \\\\ or \\n", error);
    }
    *unit = 0;
    for (int i = 0; i < 4; i++) {
        const int digit = Json_HexDigit(JsonParser_Peek(parser));
        if (digit < 0) {
            return JsonParser_Expected(parser, "four hexadecimal digits after \\u", error);
        }
        *unit = *unit << 4 | (uint32_t)digit;
        JsonParser_Advance(parser, 1);
    }
    return true;
}

static bool JsonParser_AppendEscape(JsonParser *parser, RpError *error) {
    uint32_t code_point;
    if (!JsonParser_Escape(parser, &code_point, error)) {
        return false;
    }
    if (Utf16_IsHigh(code_point)) {
        uint32_t low = 0;
        if (JsonParser_Accept(parser, '\\') && !JsonParser_Escape(parser, &low, error)) {
            return false;
        }
        if (!Utf16_IsLow(low)) {
            return JsonParser_Expected(parser, "the second half of a surrogate pair", error);
        }
        code_point = Utf16_Join(code_point, low);
    }
    uint8_t encoded[UTF8_LONGEST];
    Bytes_Append(&parser->token, encoded, Utf8_Encode(code_point, encoded));
    return true;
}

// Reads into the token the string whose opening quote has been taken.
static bool JsonParser_String(JsonParser *parser, RpError *error) {
    parser->token.size = 0;
    while (!JsonParser_Accept(parser, '"')) {
        if (JsonParser_Peek(parser) < ' ') {
            return JsonParser_Expected(parser, "a closing quote", error);
        }
        const uint8_t *text = parser->rest.data;
        size_t size = 0;
        while (size < parser->rest.size && text[size] >= ' ' && text[size] != '"' &&
               text[size] != '\\') {
            size++;
        }
        Bytes_Append(&parser->token, text, size);
        JsonParser_Advance(parser, size);
        if (JsonParser_Accept(parser, '\\') && !JsonParser_AppendEscape(parser, error)) {
            return false;
        }
        // Two hexadecimal digits stand for one byte of a command.
        if (!Limits_Check(parser->limits, LIMIT_CHUNK_BYTES, parser->token.size / 2,
                          "half the length of a string", error)) {
            return JsonParser_Blame(parser, error);
        }
    }
    return true;
}

static const char *JsonParser_KeepToken(JsonParser *parser, Arena *arena) {
    const char *text = Bytes_String(&parser->token);
    return parser->token.failed ? NULL : Arena_Copy(arena, text, parser->token.size + 1);
}

// Returns what follows one or more digits, or NULL.
static const char *Text_AfterDigits(const char *text) {
    const size_t count = strspn(text, DIGITS);
    return count > 0 ? text + count : NULL;
}

static bool Text_IsNumber(const char *text) {
    text = Text_AfterDigits(text + (*text == '-'));
    if (text && *text == '.') {
        text = Text_AfterDigits(text + 1);
    }
    if (text && (*text == 'e' || *text == 'E')) {
        text = Text_AfterDigits(text + 1 + (text[1] == '+' || text[1] == '-'));
    }
    return text && *text == '\0';
}

static bool Character_IsInWord(int character) {
    const int lower = character | 0x20;
    return (character >= '0' && character <= '9') || (lower >= 'a' && lower <= 'z') ||
           character == '-' || character == '+' || character == '.' || character == '_';
}

// Reads into the token a number, true, false or null.
static bool JsonParser_Word(JsonParser *parser, JsonKind *kind, RpError *error) {
    parser->token.size = 0;
    while (parser->token.size < WORD_LONGEST && Character_IsInWord(JsonParser_Peek(parser))) {
        Bytes_Append(&parser->token, parser->rest.data, 1);
        JsonParser_Advance(parser, 1);
    }
    const char *word = Bytes_String(&parser->token);
    if (Text_IsNumber(word)) {
        *kind = JSON_NUMBER;
    } else if (strcmp(word, "true") == 0 || strcmp(word, "false") == 0) {
        *kind = JSON_BOOL;
    } else if (strcmp(word, "null") == 0) {
        *kind = JSON_NULL;
    } else if (word[0] == '\0') {
        return JsonParser_Expected(parser, "a value", error);
    } else {
        Error_Write(error, RP_ERROR_INVALID, "%s is not a number, true, false or null",
                    Text_Quoted(word).text);
        Error_AddLine(error, "fix: put double quotes around a name, \"nan\", \"inf\" or \"0x1f\"");
        return JsonParser_Blame(parser, error);
    }
    return true;
}

static bool JsonParser_Read(JsonParser *parser, JsonValue *value, Arena *arena, RpError *error) {
    const int next = JsonParser_SkipSpace(parser);
    value->line = parser->lines_ended + 1;
    if (next == '{' || next == '[') {
        JsonParser_Advance(parser, 1);
        value->kind = next == '{' ? JSON_OBJECT : JSON_ARRAY;
        value->text = "";
        if (++parser->depth > DEEPEST) {
            Error_Write(error, RP_ERROR_LIMIT, "JSON cannot nest more than %d deep", DEEPEST);
            return JsonParser_Blame(parser, error);
        }
        return Limits_Check(parser->limits, LIMIT_JSON_DEPTH, parser->depth, "the depth of nesting",
                            error) ||
               JsonParser_Blame(parser, error);
    }
    value->kind = JSON_STRING;
    if (JsonParser_Accept(parser, '"') ? !JsonParser_String(parser, error)
                                       : !JsonParser_Word(parser, &value->kind, error)) {
        return false;
    }
    value->text = JsonParser_KeepToken(parser, arena);
    value->size = parser->token.size;
    return value->text || Error_OutOfMemory(error);
}

JsonValue *JsonParser_Start(JsonParser *parser, Arena *arena, RpError *error) {
    JsonValue *value = ARENA_NEW(arena, JsonValue, 1);
    if (!value) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    return JsonParser_Read(parser, value, arena, error) ? value : NULL;
}

static bool JsonParser_Key(JsonParser *parser, Arena *arena, const char **key, RpError *error) {
    if (!JsonParser_Accept(parser, '"')) {
        return JsonParser_Expected(parser, "a key in double quotes", error);
    }
    if (!JsonParser_String(parser, error)) {
        return false;
    }
    *key = JsonParser_KeepToken(parser, arena);
    if (!*key) {
        return Error_OutOfMemory(error);
    }
    JsonParser_SkipSpace(parser);
    return JsonParser_Accept(parser, ':') || JsonParser_Expected(parser, "a colon", error);
}

bool JsonParser_Next(JsonParser *parser, JsonValue *container, Arena *arena, JsonValue **member,
                     RpError *error) {
    const bool is_object = container->kind == JSON_OBJECT;
    const char closing = is_object ? '}' : ']';
    *member = NULL;
    if (JsonParser_SkipSpace(parser) != closing && container->size > 0 &&
        !JsonParser_Accept(parser, ',')) {
        return JsonParser_Expected(parser, is_object ? "a comma or }" : "a comma or ]", error);
    }
    // A comma may come last, as it does when somebody deletes the last line of a list.
    JsonParser_SkipSpace(parser);
    if (JsonParser_Accept(parser, closing)) {
        parser->depth--;
        return true;
    }
    const char *key = NULL;
    if (is_object && !JsonParser_Key(parser, arena, &key, error)) {
        return false;
    }
    *member = JsonParser_Start(parser, arena, error);
    if (!*member) {
        return false;
    }
    (*member)->key = key;
    container->size++;
    return true;
}

bool JsonParser_Finish(JsonParser *parser, JsonValue *value, Arena *arena, RpError *error) {
    if (value->kind != JSON_OBJECT && value->kind != JSON_ARRAY) {
        return true;
    }
    for (JsonValue **link = &value->first;; link = &(*link)->next) {
        if (!JsonParser_Next(parser, value, arena, link, error)) {
            return false;
        }
        if (!*link) {
            return true;
        }
        if (!JsonParser_Finish(parser, *link, arena, error)) {
            return false;
        }
    }
}

bool JsonParser_End(JsonParser *parser, RpError *error) {
    return (JsonParser_SkipSpace(parser) == END_OF_TEXT && parser->input_error.code == RP_OK) ||
           JsonParser_Expected(parser, "the end of the text", error);
}

void JsonParser_Free(JsonParser *parser) {
    Bytes_Free(&parser->token);
}

const JsonValue *Json_Parse(RpBytes text, const Limits *limits, Arena *arena, RpError *error) {
    JsonParser parser = {.rest = text, .limits = limits};
    JsonValue *value = JsonParser_Start(&parser, arena, error);
    const bool parsed =
        value && JsonParser_Finish(&parser, value, arena, error) && JsonParser_End(&parser, error);
    JsonParser_Free(&parser);
    return parsed ? value : NULL;
}

const JsonValue *JsonValue_Find(const JsonValue *object, const char *key) {
    const JsonValue *member = object && object->kind == JSON_OBJECT ? object->first : NULL;
    while (member && strcmp(member->key, key) != 0) {
        member = member->next;
    }
    return member;
}

const char *JsonKind_Name(JsonKind kind) {
    static const char *const names[] = {"null",     "true or false", "a number",
                                        "a string", "an array",      "an object"};
    return names[kind];
}

static bool Number_AppendDigit(uint64_t *number, uint64_t base, int digit) {
    return digit >= 0 && !__builtin_mul_overflow(*number, base, number) &&
           !__builtin_add_overflow(*number, (uint64_t)digit, number);
}

// `text` is a number without a sign. Works on its digits, since a double has too few of them.
static bool Text_ToWhole(const char *text, uint64_t *number) {
    const char *end = text + strcspn(text, "eE");
    const long exponent = *end != '\0' ? strtol(end + 1, NULL, 10) : 0;
    long whole_digits = (long)strspn(text, DIGITS) + MAX(MIN(exponent, 4096), -4096);
    for (; text < end || whole_digits > 0; text += text < end) {
        const int digit = text < end ? *text - '0' : 0;
        if (*text != '.' &&
            (whole_digits-- > 0 ? !Number_AppendDigit(number, 10, digit) : digit != 0)) {
            return false;
        }
    }
    return true;
}

bool JsonValue_ToInteger(const JsonValue *value, bool *negative, uint64_t *magnitude) {
    if (!value || (value->kind != JSON_NUMBER && value->kind != JSON_STRING)) {
        return false;
    }
    *negative = value->text[0] == '-';
    *magnitude = 0;
    const char *text = value->text + *negative;
    if (text[0] != '0' || (text[1] | 0x20) != 'x') {
        return Text_IsNumber(value->text) && Text_ToWhole(text, magnitude);
    }
    text += 2;
    do {
        if (!Number_AppendDigit(magnitude, 16, Json_HexDigit(*text))) {
            return false;
        }
    } while (*++text != '\0');
    return true;
}

bool JsonValue_ToUnsigned(const JsonValue *value, uint64_t *number) {
    bool negative;
    return JsonValue_ToInteger(value, &negative, number) && (!negative || *number == 0);
}
