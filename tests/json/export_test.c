// reprise export and import, as people and their tools use them.
#include "format/json/export.h"
#include "format/json/import.h"
#include "tests/support/command_log.h"
#include "tests/support/lists.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

static CommandLog Sample_Export(uint32_t rounds) {
    CommandLog log = {0};
    CommandLog_AddRandom(&log, 7, rounds);
    CommandLog_Add(&log, RP_CMD(WriteBuffer, .data = CommandLog_Noise(&log, 1, 5000)));
    CommandLog_Add(&log, RP_CMD(WriteTexture, .data = CommandLog_Noise(&log, 1, 5000)));
    CommandLog_Add(&log, RP_CMD(SetName, .name = "not \xFF UTF-8"));
    CommandLog_Save(&log, "a.reprise", &(Manifest){.api = CAPTURE_API_VULKAN, .program = "wür"});
    Shell_Expect(0, "mkdir 'é b' && reprise export a.reprise -o 'é b/a ü.json'");
    return log;
}

Test(export, every_command_comes_back_to_the_byte) {
    CommandLog log = Sample_Export(150);
    Shell_Expect(0, "reprise import 'é b/a ü.json' -o b.reprise && cmp a.reprise b.reprise");
    Shell_Expect(0, "reprise export a.reprise -o - | reprise import - -o - | cmp - a.reprise");
    cr_assert_str_eq(Shell_Expect(0, "cat 'é b/a ü.data'/* | wc -c").out, "5000\n");
    CommandLog_Free(&log);
}

// jq holds numbers as doubles, and its sorted keys put the commands before the manifest.
Test(export, reformatting_changes_nothing) {
    CommandLog log = Sample_Export(20);
    static const char *const filters[] = {
        "jq -S .",
        "jq -c -a .",
        "sed 's/$/\\r/'",
        "{ printf '\\357\\273\\277'; cat; }",
        "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
        "iconv -f UTF-8 -t UTF-16BE",
    };
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        Shell_Expect(0,
                     "cat 'é b/a ü.json' | %s > 'é b/edited' && "
                     "reprise import 'é b/edited' -o b.reprise && cmp a.reprise b.reprise",
                     filters[i]);
    }
    CommandLog_Free(&log);
}

static CommandLog Scene_Make(bool has_last_draw, RpBytes code) {
    CommandLog log = {0};
    CommandLog_Add(&log,
                   RP_CMD(CreatePipeline, .id = {1},
                          .desc = {.shaders = &(RpShaderDesc){.code = code}, .shader_count = 1}));
    const RpCommand *last = has_last_draw ? RP_CMD(Draw, .vertex_count = 6) : NULL;
    CommandLog_Add(&log, CREATE_LIST(2, RP_CMD(Draw, .vertex_count = 3), last));
    return log;
}

Test(export, a_draw_is_dropped_and_a_shader_swapped_by_hand) {
    CommandLog before = Scene_Make(true, (RpBytes){"\x03\x02\x23\x07old.", 8});
    CommandLog after = Scene_Make(false, (RpBytes){"new", 3});
    CommandLog_Save(&before, "a.reprise", NULL);
    Shell_Expect(0, "reprise export a.reprise -o a.json");
    cr_assert_str_eq(Shell_Expect(0, "grep Draw a.json").out,
                     "        {\"command\": \"Draw\", \"vertex_count\": 3},\n"
                     "        {\"command\": \"Draw\", \"vertex_count\": 6}\n");
    Shell_Expect(0, "printf new > mine.spv; grep -v '\"vertex_count\": 6' a.json |"
                    "sed 's|a.data/[0-9a-f]*.spv|mine.spv|' > b.json; reprise import b.json -o b");
    CommandLog_ExpectFile(&after, "b");
    CommandLog_Free(&before);
    CommandLog_Free(&after);
}

// The text stands on line 2.
static const char *Import_Refusal(const char *commands) {
    const char *text = Test_Format("{\"commands\": [\n%s\n]}", commands);
    Test_WriteFile(Path_InScratch("in/a.json"), text, strlen(text));
    const char *message = Shell_Expect(2, "reprise import in/a.json -o out").err;
    Shell_Expect(1, "test -e out");
    return message;
}

Test(export, an_error_gives_line_field_and_nearest_name) {
    static const char *const cases[][2] = {
        {"{\"command\": \"Presnt\"}",
         "in/a.json: line 2: there is no command \"Presnt\"\n  did you mean \"Present\"?"},
        {"{\"commands\": [\n{\"command\": \"Draw\",\n\"vertx_count\": 3}], \"command\": \"x\"}",
         "line 4: Draw: there is no field \"vertx_count\"\n  did you mean \"vertex_count\"?"},
        {"{\"command\": \"CreatePipeline\", \"desc\": {\"shaders\": [{}, {\"stage\": \"vertx\"}]}}",
         "line 2: CreatePipeline.desc.shaders[1].stage: there is no ShaderStage \"vertx\"\n"
         "  did you mean \"vertex\"?"},
        {"{\"command\": \"Signal\", \"fence\": -1}",
         "Signal.fence: expected a whole number from 0"},
        {"{\"command\": \"Signal\", \"fence\": 4294967296}", "to 4294967295, not 4294967296"},
        {"{\"command\": \"Signal\", \"value\": 1, \"value\": 2}", "Signal.value: is given twice"},
        {"{\"command\": \"CreateSampler\", \"desc\": {\"min_lod\": \"0,5\"}}", "not \"0,5\""},
        {"{\"command\": \"CreateSampler\", \"desc\": {\"min_lod\": 1e39}}", "fits a float"},
        {"{\"command\": \"CreateSampler\", \"desc\": {\"border\": [1,2,3,4,5]}}", "room for 4"},
        {"{\"command\": \"CreateSampler\", \"desc\": {\"limit_lod\": 1}}", "true or false"},
        {"{\"command\": \"WriteBuffer\", \"data\": \"abc\"}", "two hexadecimal digits"},
        {"{\"command\": \"SetName\", \"name\": \"caf\xE9\"}", "saved as UTF-8"},
        {"{\"command\": \"Signal\", \"value\": null}", "not null"},
        {"{\"command\": \"Draw\"}", "line 2: Draw belongs in the \"commands\" of"},
        {"{\"commands\": [{\"command\": \"Submit\"}]}", "Submit belongs outside any command list"},
        {"[]", "line 2: expected an object with the key \"command\""},
        {"], \"manifest\": {\"devise\": \"\"}, \"$schema\": [", "did you mean \"device\"?"},
        {"], \"version\": 2, \"$schema\": [", "reads only version 1"},
    };
    Shell_Expect(0, "mkdir in");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *message = Import_Refusal(cases[i][0]);
        ASSERT_CONTAINS(message, cases[i][1]);
    }
}

Test(export, depth_is_limited) {
    Shell_Expect(0, "{ printf '{\"$schema\":'; yes [ | head -n 900000; } > deep.json");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise import deep.json -o out").err,
                    "line 64: the depth of nesting is 65, past the limit json-depth");
    ASSERT_CONTAINS(
        Shell_Expect(2, "reprise import deep.json -o out --limit json-depth=1000000").err,
        "cannot nest");
}

Test(export, no_name_leads_outside_the_folder) {
    Shell_Expect(0, "mkdir -p in/sub; echo secret > outside; ln -s ../outside in/link;"
                    "ln -s .. in/up; mkfifo in/pipe");
    const char *const cases[][2] = {
        {"../outside", "outside its folder"},
        {"sub/../../outside", "outside its folder"},
        {"link", "symbolic link"},
        {"up/outside", "symbolic link"},
        {"pipe", "not a regular file"},
        {Path_InScratch("outside"), "absolute path"},
        {"absent", "No such file"},
        {"sub", "Is a directory"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *message = Import_Refusal(Test_Format(
            "{\"command\": \"WriteBuffer\", \"data\": {\"file\": \"%s\"}}", cases[i][0]));
        ASSERT_CONTAINS(message, "line 2: WriteBuffer.data: ");
        ASSERT_CONTAINS(message, cases[i][1]);
    }
}

Test(export, no_link_is_written_through_and_no_payload_is_replaced) {
    CommandLog log = Sample_Export(0);
    Shell_Expect(0, "echo mine > outside; reprise export a.reprise -o a.json;"
                    "ln -sf ../outside a.data/*; reprise export a.reprise -o a.json;"
                    "test $(cat outside) = mine");
    ASSERT_CONTAINS(Shell_Expect(2, "ln -s . b.data; reprise export a.reprise -o b.json").err,
                    "symbolic link");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise import a.json -o a.data/*").err, "also an input");
    CommandLog_Free(&log);
}

static bool Progress_StopAtEnd(uint64_t done, uint64_t total) {
    return done < total;
}

Test(export, an_interrupted_export_leaves_nothing) {
    CommandLog log = Sample_Export(1);
    Reader *reader = Reader_OpenScratch("a.reprise");
    RpError error;
    cr_assert_not(Capture_Export(reader, Path_InScratch("b.json"), Progress_StopAtEnd, &error));
    cr_assert_eq(error.code, RP_ERROR_CANCELLED);
    Shell_Expect(1, "test -e b.json || test -e b.data");
    Reader_Close(reader);
    CommandLog_Free(&log);
}

Test(export, mangled_text_is_read_or_refused_with_its_line) {
    CommandLog log = Sample_Export(1);
    const RpBytes text = Test_ReadFile(Path_InScratch("é b/a ü.json"));
    const char *path = Path_InScratch("é b/mangled");
    char *letters = (char *)text.data;
    Random random = {8};
    for (int round = 0; round < 1500; round++) {
        static const char replacements[] = "{}[]\",:\\-e.0x \xFF";
        const uint32_t at = 1 + Random_Below(&random, (uint32_t)text.size - 1);
        const char kept = letters[at];
        letters[at] = replacements[Random_Below(&random, sizeof replacements)];
        Test_WriteFile(path, letters, round % 8 == 0 ? at : text.size);
        letters[at] = kept;
        RpError error;
        cr_assert(Capture_Import(path, "/dev/null", NULL, NULL, &error) ||
                      strstr(error.message, "mangled: line "),
                  "%s", error.message);
    }
    CommandLog_Free(&log);
}
