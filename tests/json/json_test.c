// The JSON writer and parser.
#include "format/json/command_json.h"
#include "format/json/json_parser.h"
#include "tests/support/shell.h"

#include <math.h>

static void Json_Expect(JsonWriter *json, const char *expected) {
    cr_assert(Json_Finish(json, NULL));
    cr_assert_str_eq(Bytes_String(json->bytes), expected);
    Bytes_Free(json->bytes);
}

Test(json, members_start_lines_down_to_a_depth) {
    JsonWriter json = {.bytes = &(Bytes){0}, .line_depth = 2};
    Json_BeginObject(&json, NULL);
    Json_BeginArray(&json, "none");
    Json_EndArray(&json);
    Json_BeginArray(&json, "rows");
    Json_BeginObject(&json, NULL);
    Json_Bool(&json, "a", true);
    Json_String(&json, "b", NULL);
    Json_EndObject(&json);
    Json_EndArray(&json);
    Json_EndObject(&json);
    Json_Expect(&json, "{\n  \"none\": [],\n  \"rows\": [\n    {\"a\": true, \"b\": null}\n  ]\n}");
}

Test(json, values_are_exact_and_text_is_safe) {
    JsonWriter json = {.bytes = &(Bytes){0}, .for_html = true};
    Json_BeginArray(&json, NULL);
    Json_Unsigned(&json, NULL, UINT64_MAX);
    Json_Signed(&json, NULL, INT64_MIN);
    Json_Float(&json, NULL, 0.1F);
    Json_Float(&json, NULL, -0.0F);
    Json_Double(&json, NULL, -(double)INFINITY);
    Json_Float(&json, NULL, NAN);
    Json_String(&json, NULL, "é\"\\\n\x1B</\xC3\xC2\x9B\xE2\x80\xA8");
    Json_Hex(&json, NULL, (RpBytes){"\x00\xAF", 2});
    Json_Base64(&json, NULL, (RpBytes){"\xFF\xFE\x00M", 4});
    Json_EndArray(&json);
    Json_Expect(&json, "[18446744073709551615, -9223372036854775808, 0.1, -0.0, \"-inf\", \"nan\", "
                       "\"é\\\"\\\\\\n\\u001b\\u003c/\\ufffd\\u009b\\u2028\", \"00af\", "
                       "\"//4ATQ==\"]");
}

Test(json, a_command_leaves_out_its_zero_fields) {
    JsonWriter json = {.bytes = &(Bytes){0}};
    Json_Command(&json, NULL,
                 RP_CMD(ClearColor, .texture = {7}, .color.f32 = {0.5F, 0, 0, 1},
                        .subresources.aspects = RP_ASPECT_COLOR, .state = RP_STATE_RENDER_TARGET),
                 NULL);
    Json_Expect(&json, "{\"command\": \"ClearColor\", \"texture\": 7, \"color\": [0.5, 0, 0, 1], "
                       "\"subresources\": {\"aspects\": [\"color\"]}, "
                       "\"state\": \"render_target\"}");
}

static const JsonValue *Text_Parse(const char *text, RpError *error) {
    static Arena arena;
    return Json_Parse((RpBytes){text, strlen(text)}, NULL, &arena, error);
}

Test(json, whole_numbers_are_read_without_rounding) {
    static const struct {
        const char *text;
        uint64_t value;
    } good[] = {
        {"18446744073709551615", UINT64_MAX},
        {"\"9007199254740993\"", 9007199254740993U},
        {"\"0xFFffFFffFFffFFff\"", UINT64_MAX},
        {"1.8446744073709551615e19", UINT64_MAX},
        {"12.000", 12},
        {"1200e-2", 12},
        {"1E+3", 1000},
        {"-0", 0},
        {"0e999999999999999999999", 0},
    };
    uint64_t value;
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        cr_assert(JsonValue_ToUnsigned(Text_Parse(good[i].text, NULL), &value), "%s", good[i].text);
        cr_assert_eq(value, good[i].value, "%s", good[i].text);
    }
    static const char *const bad[] = {
        "18446744073709551616",    "1.5",    "-1",  "1e20", "5e-1", "\"\"", "\"0x\"",
        "\"0x10000000000000000\"", "\"1 \"", "true"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        cr_assert_not(JsonValue_ToUnsigned(Text_Parse(bad[i], NULL), &value), "%s", bad[i]);
    }
}

Test(json, escapes_are_decoded) {
    cr_assert_str_eq(Text_Parse("\"\\u00e9\\ud83d\\ude00\\/\\t\"", NULL)->text, "é😀/\t");
}

Test(json, a_syntax_error_gives_its_line) {
    static const char *const cases[][2] = {
        {"", "line 1: expected a value, but the text ends"},
        {"[1,\n2\n3]", "line 3: expected a comma or ] before \"3]\""},
        {"{\n\"a\" 1}", "line 2: expected a colon"},
        {"{a: 1}", "line 1: expected a key in double quotes"},
        {"[\"a\n\"]", "line 1: expected a closing quote, but the line ends"},
        {"[\n\nNaN]", "line 3: \"NaN\" is not a number"},
        {"[1.]", "\"1.\" is not a number"},
        {"[,]", "expected a value"},
        {"[ // draw\n]", "JSON has no comments"},
        {"\"\\x\"", "expected an escape"},
        {"\"\\ud83d\"", "surrogate pair"},
        {"{} {}", "expected the end of the text"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        RpError error;
        cr_assert_null(Text_Parse(cases[i][0], &error), "%s", cases[i][0]);
        ASSERT_CONTAINS(error.message, cases[i][1]);
    }
}
