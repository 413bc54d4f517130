// Files that are cut, corrupt, foreign or forged never crash a reader and never pass as whole.
#include "format/container/framer.h"
#include "tests/support/command_log.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <fcntl.h>
#include <unistd.h>

// Three chunks that are small on file, since zeros compress.
static RpBytes Sample_Save(CommandLog *log) {
    const RpBytes zeros = {Arena_Alloc(&log->arena, 600000), 600000};
    const RpBytes noise = CommandLog_Noise(log, 1, 256);
    const RpBytes shared = {memcpy(Arena_Alloc(&log->arena, 4096), noise.data, noise.size), 4096};
    for (uint32_t frame = 0; frame < 3; frame++) {
        CommandLog_Add(log, RP_CMD(Observation, .key = frame, .data = zeros));
        CommandLog_Add(log, RP_CMD(WriteBuffer, .offset = frame, .data = shared));
        CommandLog_Add(log, RP_CMD(Present, .queue = {1}));
    }
    CommandLog_Save(log, "a.reprise", &(Manifest){.program = "sample"});
    return Test_ReadFile(Path_InScratch("a.reprise"));
}

// Asserts that the file is refused or reported as `state`, and gives only commands of the log.
static void Sample_Expect(const CommandLog *log, const char *path, CaptureState state, size_t at) {
    RpError error;
    Reader *reader = Reader_Open(path, NULL, &error);
    if (!reader) {
        const RpResult code = state == CAPTURE_DAMAGED ? RP_ERROR_DAMAGED : RP_ERROR_TRUNCATED;
        cr_assert(error.code == code && strstr(error.message, CaptureState_Name(state)),
                  "byte %zu: %s", at, error.message);
        return;
    }
    const CaptureStatus status = *Reader_Status(reader);
    const size_t count = CommandLog_ExpectPrefix(log, reader);
    cr_assert(status.state == state && status.cause[0] && status.loss[0] && !status.writer_died &&
                  count == Reader_Summary(reader)->records,
              "byte %zu: %s: %s", at, CaptureState_Name(status.state), status.cause);
    Reader_Close(reader);
}

Test(damage, cut_at_every_byte) {
    CommandLog log = {0};
    const RpBytes file = Sample_Save(&log);
    const char *path = Path_InScratch("a.reprise");
    for (size_t size = file.size - 1; size > 0; size--) {
        cr_assert_eq(truncate(path, (off_t)size), 0);
        Sample_Expect(&log, path, CAPTURE_CUT_SHORT, size);
    }
    CommandLog_Free(&log);
}

Test(damage, every_byte_flipped) {
    CommandLog log = {0};
    const RpBytes file = Sample_Save(&log);
    const char *path = Path_InScratch("a.reprise");
    const int descriptor = open(path, O_WRONLY);
    for (size_t at = 0; at < file.size; at++) {
        const uint8_t original = ((const uint8_t *)file.data)[at];
        const uint8_t versions[] = {original ^ (uint8_t)(1U << at % 8), original ^ 0xFF, original};
        for (size_t i = 0; i < COUNT_OF(versions); i++) {
            cr_assert_eq(pwrite(descriptor, &versions[i], 1, (off_t)at), 1);
            if (versions[i] != original) {
                Sample_Expect(&log, path, CAPTURE_DAMAGED, at);
            }
        }
    }
    close(descriptor);
    CommandLog_ExpectFile(&log, "a.reprise");
    CommandLog_Free(&log);
}

static size_t Chunk_Offset(RpBytes file, uint32_t sequence) {
    size_t offset = sizeof(FileHeader);
    for (uint32_t i = 0; i < sequence; i++) {
        ChunkHeader header;
        memcpy(&header, (const uint8_t *)file.data + offset, sizeof header);
        offset += sizeof header + header.stored_size;
    }
    return offset;
}

Test(damage, recover_says_what_is_lost) {
    CommandLog log = {0};
    const RpBytes file = Sample_Save(&log);
    const size_t third = Chunk_Offset(file, 3);
    Shell_Expect(0, "cp a.reprise b.reprise; head -c %zu a.reprise > c.reprise", third + 60);
    Shell_Expect(0, "printf xyz | dd of=b.reprise bs=1 seek=%zu conv=notrunc", third + 60);
    cr_assert_str_eq(Shell_Expect(0, "reprise recover b.reprise -o clean").out,
                     Test_Format("b.reprise is damaged: chunk 3 at byte %zu fails its checksum\n"
                                 "  2 frames and 4 commands are readable; 1 frame and 2 commands "
                                 "after them are lost\nwrote 2 frames and 4 commands to clean\n",
                                 third));
    ASSERT_CONTAINS(Shell_Expect(0, "reprise recover c.reprise -o clean2 --json").out,
                    "\"state\": \"cut short\"");
    Shell_Expect(0, "cmp clean clean2");
    ASSERT_CONTAINS(Shell_Expect(3, "reprise export b.reprise -o b.json").err, "is damaged");
    log.commands.count = 6;
    CommandLog_ExpectFile(&log, "clean");
    CommandLog_Free(&log);
}

Test(damage, blanked_missing_and_added_bytes_are_damage) {
    CommandLog log = {0};
    const RpBytes file = Sample_Save(&log);
    const size_t second = Chunk_Offset(file, 2);
    Shell_Expect(0,
                 "cat a.reprise a.reprise > doubled; cp a.reprise blanked;"
                 "dd if=/dev/zero of=blanked bs=1 seek=%zu count=64 conv=notrunc;"
                 "{ head -c %zu a.reprise; tail -c +%zu a.reprise; } > shortened",
                 second, second, Chunk_Offset(file, 3) + 1);
    Sample_Expect(&log, Path_InScratch("doubled"), CAPTURE_DAMAGED, 0);
    Sample_Expect(&log, Path_InScratch("blanked"), CAPTURE_DAMAGED, 1);
    Sample_Expect(&log, Path_InScratch("shortened"), CAPTURE_DAMAGED, 2);
    CommandLog_Free(&log);
}

Test(damage, empty_foreign_and_newer_files_are_named) {
    FileHeader newer = FileHeader_Make(0, 0);
    newer.version = 2;
    newer.checksum = Hash_Bytes(&newer, offsetof(FileHeader, checksum), 0);
    Test_WriteFile(Path_InScratch("newer"), &newer, sizeof newer);
    Shell_Expect(0, ": > empty; seq 100 > text; echo '{}' > json; mkdir folder");
    static const char *const cases[][2] = {
        {"empty", "empty is empty"},
        {"text", "text is not a Reprise capture"},
        {"json", "`reprise import`"},
        {"folder", "folder is a folder"},
        {"absent", "cannot open absent: No such file"},
        {"/dev/zero", "is not a Reprise capture"},
        {"newer", "newer has format version 2"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_CONTAINS(Shell_Expect(2, "reprise recover %s -o out", cases[i][0]).err, cases[i][1]);
    }
    Shell_Expect(1, "test -e out");
}

// Writes a file whose checksums hold around any records, with any manifest.
static void Forgery_Save(const char *manifest, RpBytes payloads, RpBytes records) {
    const FileHeader start = FileHeader_Make(0, 0);
    ChunkHeader header = {.kind = CHUNK_MANIFEST,
                          .stored_size = strlen(manifest),
                          .raw_size = strlen(manifest),
                          .body_checksum = Hash_String(manifest, 0)};
    ChunkHeader_Seal(&header, sizeof start);
    Bytes file = {0};
    Bytes_Append(&file, &start, sizeof start);
    Bytes_Append(&file, &header, sizeof header);
    Bytes_AppendString(&file, manifest);

    Batch batch = {0};
    Bytes_Append(&batch.payloads, payloads.data, payloads.size);
    Bytes_Append(&batch.records, records.data, records.size);
    Framer framer = {.offset = file.size, .sequence = 1};
    cr_assert(Framer_Add(&framer, &batch, NULL));
    Bytes_Append(&file, framer.out.data, framer.out.size);
    cr_assert(Framer_End(&framer, &(Summary){.first_frame = 1}, NULL));
    Bytes_Append(&file, framer.out.data, framer.out.size);
    Test_WriteFile(Path_InScratch("forged"), file.data, file.size);
    Bytes_Free(&file);
    Batch_Free(&batch);
    Framer_Free(&framer);
}

#define LITERAL(text) ((RpBytes){text, sizeof(text) - 1})
#define NO_PAYLOADS ((RpBytes){0})
#define WAIT_IDLE "\xAE\x01\x02\x00\x00"
#define REQUIRED_120 "\xF0\x01\x02\x00\x00"
#define OPTIONAL_120 "\xF1\x01\x02\x00\x00"
#define WRITE_BUFFER_FROM "\x9E\x01\x05\x00\x03\x00\x00" // and one byte of reference
#define NEWER_MANIFEST "{\"tool_version\": \"1.7.0\", \"opcodes\": {\"120\": \"DrawMesh\"}}"

Test(damage, an_unknown_record_is_skipped_or_refused_by_name) {
    Forgery_Save(NEWER_MANIFEST, NO_PAYLOADS, LITERAL(OPTIONAL_120 WAIT_IDLE));
    ASSERT_CONTAINS(Shell_Expect(0, "reprise export forged -o -").out, "WaitIdle");

    Forgery_Save(NEWER_MANIFEST, NO_PAYLOADS, LITERAL(WAIT_IDLE REQUIRED_120));
    const char *message = Shell_Expect(2, "reprise export forged -o out").err;
    ASSERT_CONTAINS(message, "record 2: this version does not know the command \"DrawMesh\"");
    ASSERT_CONTAINS(message, "1.7.0");

    Forgery_Save(NEWER_MANIFEST, NO_PAYLOADS,
                 LITERAL("\x8E\x01\x0A\x00\x03\x01\x00\x0A" REQUIRED_120));
    ASSERT_CONTAINS(Shell_Expect(2, "reprise export forged -o out").err, "\"DrawMesh\"");
}

Test(damage, malformed_records_behind_good_checksums_are_damage) {
    const RpBytes payload = LITERAL("\x02\0\0\0\0\0\0\0\xAB\xCD");
    Forgery_Save("{}", payload, LITERAL(WRITE_BUFFER_FROM "\x03"));
    ASSERT_CONTAINS(Shell_Expect(0, "reprise export forged -o -").out, "\"data\": \"abcd\"");

    const RpBytes cases[] = {
        LITERAL(WAIT_IDLE WRITE_BUFFER_FROM "\x01"), LITERAL(WAIT_IDLE WRITE_BUFFER_FROM "\x05"),
        LITERAL(WAIT_IDLE WRITE_BUFFER_FROM "\x7F"), LITERAL(WAIT_IDLE "\xAE\x01\x7F"),
        LITERAL(WAIT_IDLE "\x42\x02\x00\x00"), // a Draw
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Forgery_Save("{}", payload, cases[i]);
        const ShellResult result = Shell_Expect(3, "reprise export forged -o -");
        ASSERT_CONTAINS(result.out, "WaitIdle");
        ASSERT_CONTAINS(result.err, "is damaged: record 2: ");
        ASSERT_CONTAINS(Shell_Expect(0, "reprise recover forged -o out").out,
                        "wrote 0 frames and 1 command ");
    }
    Forgery_Save("[", NO_PAYLOADS, NO_PAYLOADS);
    ASSERT_CONTAINS(Shell_Expect(2, "reprise export forged -o -").err, "malformed manifest");
}

Test(damage, decompression_is_bounded) {
    CommandLog log = {0};
    const RpBytes file = Sample_Save(&log);
    ASSERT_CONTAINS(Shell_Expect(2, "reprise export a.reprise -o - --limit chunk-bytes=9000").err,
                    "past the limit chunk-bytes");

    uint8_t *first = (uint8_t *)file.data + Chunk_Offset(file, 1);
    const uint64_t claims[] = {1ULL << 50, 5000};
    for (size_t i = 0; i < COUNT_OF(claims); i++) {
        ChunkHeader header;
        memcpy(&header, first, sizeof header);
        header.raw_size = claims[i];
        ChunkHeader_Seal(&header, Chunk_Offset(file, 1));
        memcpy(first, &header, sizeof header);
        Test_WriteFile(Path_InScratch("forged"), file.data, file.size);
        ASSERT_CONTAINS(Shell_Expect(i == 0 ? 2 : 3, "reprise export forged -o -").err,
                        i == 0 ? "past the limit chunk-bytes" : "does not decompress");
    }
    CommandLog_Free(&log);
}
