// Whole captures: what goes in comes out, once, and is summed up rightly.
#include "format/container/builder.h"
#include "tests/support/command_log.h"
#include "tests/support/lists.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

enum { KIB = 1 << 10, MIB = 1 << 20 };

Test(container, every_host_command_survives) {
    CommandLog log = {0};
    CommandLog_AddRandom(&log, 1, 200);
    CommandLog_Save(&log, "a.reprise", NULL);
    CommandLog_ExpectFile(&log, "a.reprise");
    CommandLog_Free(&log);
}

Test(container, a_capture_may_be_empty) {
    CommandLog_Save(&(CommandLog){0}, "a.reprise", NULL);
    CommandLog_ExpectFile(&(CommandLog){0}, "a.reprise");
}

Test(container, the_manifest_survives) {
    const Manifest given = {.api = CAPTURE_API_VULKAN,
                            .program = "wür \"fel\"\x1B",
                            .arguments = {(const char *[]){"--c", "", "\xFF"}, 3},
                            .device = "llvmpipe",
                            .hidden = {(const char *[]){"sparseBinding"}, 1}};
    CommandLog_Save(&(CommandLog){0}, "a.reprise", &given);
    Reader *reader = Reader_OpenScratch("a.reprise");
    const Manifest *manifest = Reader_Manifest(reader);
    cr_assert_eq(manifest->api, CAPTURE_API_VULKAN);
    cr_assert_str_eq(manifest->program, given.program);
    cr_assert_eq(manifest->arguments.count, 3);
    cr_assert_str_eq(manifest->arguments.items[2], "\xEF\xBF\xBD");
    cr_assert_str_eq(manifest->driver, "");
    cr_assert_str_eq(manifest->tool_version, RP_VERSION);
    cr_assert_str_eq(manifest->hidden.items[0], "sparseBinding");
    Reader_Close(reader);
}

Test(container, copying_gives_the_same_bytes) {
    CommandLog log = {0};
    CommandLog_AddRandom(&log, 2, 20);
    CommandLog_Add(&log, RP_CMD(WriteBuffer, .data = CommandLog_Noise(&log, 1, 3 * MIB)));
    CommandLog_AddRandom(&log, 2, 20);
    CommandLog_Save(&log, "a.reprise", NULL);
    ASSERT_CONTAINS(Shell_Expect(0, "reprise recover a.reprise -o b.reprise").out,
                    "is whole: nothing is lost");
    Shell_Expect(0, "cmp a.reprise b.reprise");
    Shell_Expect(0, "cat a.reprise | reprise recover /dev/stdin -o - | cmp - a.reprise");
    CommandLog_Free(&log);
}

// The payloads outgrow the reader's cache, and come back in an order that suits no cache.
Test(container, a_payload_is_stored_once_and_fetched_back) {
    enum { PAYLOADS = 80, SIZE = 300 * KIB };
    CommandLog log = {0};
    RpCmdWriteBuffer writes[PAYLOADS];
    for (uint32_t i = 0; i < PAYLOADS; i++) {
        writes[i] =
            (RpCmdWriteBuffer){RP_HEADER(WriteBuffer), .data = CommandLog_Noise(&log, i, SIZE + i)};
    }
    Random random = {3};
    for (uint32_t i = 0; i < 6 * PAYLOADS; i++) {
        const uint32_t chosen = i < PAYLOADS ? i : Random_Below(&random, PAYLOADS);
        cr_assert(ARRAY_PUSH(&log.commands, &writes[chosen].header));
    }
    CommandLog_Save(&log, "a.reprise", NULL);
    CommandLog_ExpectFile(&log, "a.reprise");
    Reader *reader = Reader_OpenScratch("a.reprise");
    cr_assert_lt(Reader_Summary(reader)->file_bytes, (PAYLOADS + 1) * SIZE);
    cr_assert_eq(Reader_Summary(reader)->chunks, 27);
    cr_assert_eq(CommandLog_ExpectPrefix(&log, reader), log.commands.count);
    Reader_Rewind(reader);
    cr_assert_eq(CommandLog_ExpectPrefix(&log, reader), log.commands.count);
    Reader_Close(reader);
    CommandLog_Free(&log);
}

// The stored summary and the one that a scan makes without it.
static void Summaries_Make(const CommandLog *log, Reader *readers[2]) {
    CommandLog_Save(log, "a.reprise", NULL);
    Shell_Expect(0, "head -c -100 a.reprise > cut.reprise");
    readers[0] = Reader_OpenScratch("a.reprise");
    readers[1] = Reader_OpenScratch("cut.reprise");
    cr_assert_eq(Reader_Status(readers[1])->state, CAPTURE_CUT_SHORT);
}

Test(container, the_summary_counts_lists_each_time_they_run) {
    CommandLog log = {0};
    const RpCommand *draw = RP_CMD(Draw, .vertex_count = 3);
    const RpCommand *call = RP_CMD(ExecuteBundle, .bundle = {1});
    CommandLog_Add(&log, CREATE_LIST(1, draw, draw));
    CommandLog_Add(&log, CREATE_LIST(2, call, call, RP_CMD(Unsupported, .feature = "mesh")));
    CommandLog_Add(&log, RP_CMD(WriteBuffer, .data = CommandLog_Noise(&log, 1, 5000)));
    CommandLog_Add(&log, RP_CMD(Resume, .frame = 40));
    for (int frame = 0; frame < 3; frame++) {
        CommandLog_Add(&log, SUBMIT_LIST(0, 2, ));
        CommandLog_Add(&log, RP_CMD(Readback, .observation = 1));
        CommandLog_Add(&log, RP_CMD(Observation, .key = 1));
    }
    for (int presents = 0; presents < 2; presents++) {
        Reader *readers[2];
        Summaries_Make(&log, readers);
        for (int i = 0; i < 2; i++) {
            const Summary *summary = Reader_Summary(readers[i]);
            cr_assert_eq(summary->first_frame, 40);
            cr_assert_eq(summary->has_present, presents > 0);
            cr_assert_eq(summary->frames, presents > 0 ? 1 : 3);
            cr_assert_eq(summary->commands, 4U + 3 * (2 + 7) + (presents > 0));
            cr_assert_eq(summary->records, log.commands.count);
            cr_assert_eq(summary->opcodes[RP_OP_DRAW].count, 12);
            cr_assert_eq(summary->opcodes[RP_OP_WRITE_BUFFER].bytes, 8 + 5000 + 8);
            cr_assert_eq(summary->unsupported.count, 1);
            cr_assert_str_eq(summary->unsupported.items[0], "mesh");
            Reader_Close(readers[i]);
        }
        CommandLog_Add(&log, RP_CMD(Present, .queue = {1}));
    }
    CommandLog_Free(&log);
}

Test(container, bundles_that_loop_or_explode_are_counted_quickly) {
    CommandLog log = {0};
    for (uint32_t id = 1; id <= 1000; id++) {
        const RpCommand *next = RP_CMD(ExecuteBundle, .bundle = {id % 1000 + 1});
        CommandLog_Add(&log, CREATE_LIST(id, next, next));
    }
    CommandLog_Add(&log, SUBMIT_LIST(0, 1, ));
    Reader *readers[2];
    Summaries_Make(&log, readers);
    for (int i = 0; i < 2; i++) {
        cr_assert_eq(Reader_Summary(readers[i])->commands, UINT64_MAX);
        Reader_Close(readers[i]);
    }
    CommandLog_Free(&log);
}

static Reader *Capture_WithUpload(const char *name, uint64_t seed, bool observed) {
    CommandLog log = {0};
    CommandLog_Add(&log, RP_CMD(Present, .queue = {1}, .observation = observed));
    if (observed) {
        CommandLog_Add(&log, RP_CMD(Observation, .key = 1, .data = CommandLog_Noise(&log, 9, MIB)));
    }
    CommandLog_Add(&log, RP_CMD(WriteBuffer, .data = CommandLog_Noise(&log, seed, KIB)));
    CommandLog_Save(&log, name, NULL);
    CommandLog_Free(&log);
    return Reader_OpenScratch(name);
}

Test(container, equal_streams_are_known_whatever_was_observed) {
    Reader *plain = Capture_WithUpload("plain", 1, false);
    Reader *observed = Capture_WithUpload("observed", 1, true);
    Reader *other = Capture_WithUpload("other", 2, false);
    cr_assert(Reader_SameCommands(plain, observed));
    cr_assert_not(Reader_SameCommands(plain, other));
    Shell_Expect(0, "head -c -1 plain > cut");
    Reader *cut = Reader_OpenScratch("cut");
    cr_assert_not(Reader_SameCommands(cut, cut));
    Reader_Close(plain);
    Reader_Close(observed);
    Reader_Close(other);
    Reader_Close(cut);
}

Test(container, a_list_command_is_refused_on_the_host) {
    RpError error;
    Builder *builder = Builder_Open(Path_InScratch("a.reprise"), NULL, &error);
    cr_assert_not(Builder_Append(builder, RP_CMD(Draw, .vertex_count = 3), &error));
    cr_assert_str_eq(error.message, "Draw belongs in a command list");
    Builder_Discard(builder);
    cr_assert_str_eq(Shell_Expect(0, "ls").out, "");
}
