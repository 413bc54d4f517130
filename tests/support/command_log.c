#include "tests/support/command_log.h"

#include "format/container/builder.h"
#include "format/files/output.h"
#include "format/schema/walk.h"
#include "tests/support/paths.h"
#include "tests/support/random_command.h"

#include <criterion/criterion.h>

// Criterion reports each assertion to another process, which is slow in a loop.
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            cr_assert_fail(__VA_ARGS__);                                                           \
        }                                                                                          \
    } while (0)

void CommandLog_Add(CommandLog *log, const RpCommand *command) {
    const RpCommand *copy = Command_Clone(command, &log->arena);
    REQUIRE(copy && ARRAY_PUSH(&log->commands, copy), "out of memory");
}

void CommandLog_AddRandom(CommandLog *log, uint64_t seed, uint32_t rounds) {
    Random random = {seed};
    for (uint32_t i = 0; i < rounds * SCHEMA_OPCODE_END; i++) {
        const CommandSchema *schema = Schema_Find(i % SCHEMA_OPCODE_END);
        if (schema && (schema->places & (PLACE_HOST | PLACE_NOTE))) {
            CommandLog_Add(log, Random_Command(&random, schema->opcode, &log->arena));
        }
    }
}

RpBytes CommandLog_Noise(CommandLog *log, uint64_t seed, size_t size) {
    Random random = {seed << 32};
    uint64_t *words = ARENA_NEW(&log->arena, uint64_t, size / sizeof *words + 1);
    for (size_t i = 0; i <= size / sizeof *words; i++) {
        words[i] = Random_Next(&random);
    }
    return (RpBytes){words, size};
}

void CommandLog_Save(const CommandLog *log, const char *name, const Manifest *manifest) {
    RpError error;
    Output_AllowReplacing(Path_InScratch(name));
    Builder *builder = Builder_Open(Path_InScratch(name), manifest, &error);
    REQUIRE(builder, "%s", error.message);
    for (size_t i = 0; i < log->commands.count; i++) {
        REQUIRE(Builder_Append(builder, log->commands.items[i], &error), "%s", error.message);
    }
    REQUIRE(Builder_Finish(builder, &error), "%s", error.message);
}

Reader *Reader_OpenScratch(const char *name) {
    RpError error;
    Reader *reader = Reader_Open(Path_InScratch(name), NULL, &error);
    REQUIRE(reader, "%s", error.message);
    return reader;
}

static bool Command_Equals(const RpCommand *a, const RpCommand *b) {
    const Comparison everything = {.incidental = true};
    return a->opcode == b->opcode && a->call == b->call &&
           Value_Compare(&Schema_Find(a->opcode)->type, a, b, &everything) == 0;
}

size_t CommandLog_ExpectPrefix(const CommandLog *log, Reader *reader) {
    for (size_t count = 0;; count++) {
        RpError error;
        const RpCommand *command;
        REQUIRE(Reader_Next(reader, &command, &error), "%s", error.message);
        if (!command) {
            return count;
        }
        REQUIRE(count < log->commands.count && Command_Equals(command, log->commands.items[count]),
                "record %zu, a %s, is not the one that was written", count + 1,
                RpOpcode_Name(command->opcode));
    }
}

void CommandLog_ExpectFile(const CommandLog *log, const char *name) {
    Reader *reader = Reader_OpenScratch(name);
    const size_t count = CommandLog_ExpectPrefix(log, reader);
    cr_assert_eq(Reader_Status(reader)->state, CAPTURE_WHOLE, "%s", Reader_Status(reader)->cause);
    cr_assert_eq(count, log->commands.count);
    Reader_Close(reader);
}

void CommandLog_Free(CommandLog *log) {
    ARRAY_FREE(&log->commands);
    Arena_Free(&log->arena);
}
