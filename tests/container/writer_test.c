// The live writer: threads, sudden death, a reader that follows, and failure.
#include "capture/writer/writer.h"
#include "format/container/layout.h"
#include "tests/support/command_log.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MIB = 1 << 20, THREADS = 4, WRITES_PER_THREAD = 3000 };

static Writer *Writer_OpenScratch(const char *name) {
    RpError error;
    Writer *writer = Writer_Open(Path_InScratch(name), NULL, OBSERVE_SPARSE, &error);
    cr_assert_not_null(writer, "%s", error.message);
    return writer;
}

// Small and large uploads, some repeated and none compressible, so chunks come close to the
// journal.
static void Log_AddFrames(CommandLog *log, uint32_t frames) {
    Random random = {5};
    for (uint32_t i = 0; i < frames; i++) {
        const uint32_t seed = Random_Below(&random, frames);
        const size_t size = seed % 97 == 0 ? 2 * MIB + seed : seed % 3 == 0 ? 90000 + seed : seed;
        CommandLog_Add(log, RP_CMD(WriteBuffer, .data = CommandLog_Noise(log, seed, size)));
        CommandLog_Add(log, RP_CMD(Present, .queue = {i}));
    }
}

Test(writer, a_closed_capture_is_whole_and_has_no_journal) {
    CommandLog log = {0};
    CommandLog_AddRandom(&log, 4, 30);
    Log_AddFrames(&log, 400);
    Writer *writer = Writer_OpenScratch("a.reprise");
    for (size_t i = 0; i < log.commands.count; i++) {
        Writer_Append(writer, log.commands.items[i]);
        if (i % 3 == 0) {
            Writer_Commit(writer);
        }
    }
    cr_assert(Writer_Close(writer, NULL));
    CommandLog_ExpectFile(&log, "a.reprise");
    cr_assert_str_eq(Shell_Expect(0, "ls").out, "a.reprise\n");

    CommandLog_Save(&log, "built", NULL);
    Reader *live = Reader_OpenScratch("a.reprise");
    Reader *built = Reader_OpenScratch("built");
    cr_assert(Reader_SameCommands(live, built));
    cr_assert_lt(Reader_Summary(live)->file_bytes, Reader_Summary(built)->file_bytes + 4096);
    cr_assert_str_eq(Reader_Manifest(live)->options.items[0], "observe=sparse");
    Reader_Close(live);
    Reader_Close(built);
    CommandLog_Free(&log);
}

// Runs in a child, and tells the parent through `committed` how many commands are safe.
static pid_t Child_Write(const CommandLog *log, const char *path, volatile size_t *committed) {
    const pid_t child = fork();
    if (child != 0) {
        return child;
    }
    Writer *writer = Writer_Open(path, NULL, OBSERVE_NONE, NULL);
    for (size_t i = 0; i < log->commands.count; i++) {
        Writer_Append(writer, log->commands.items[i]);
        if (log->commands.items[i]->opcode == RP_OP_PRESENT) {
            Writer_Commit(writer);
            *committed = i + 1;
        }
    }
    for (;;) {
        pause();
    }
}

static void Child_KillAt(const CommandLog *log, const char *name, size_t goal, size_t *safe) {
    volatile size_t *committed =
        mmap(NULL, sizeof(size_t), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    const pid_t child = Child_Write(log, Path_InScratch(name), committed);
    while (*committed < goal && waitpid(child, NULL, WNOHANG) == 0) {
        usleep(50);
    }
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    *safe = *committed;
    munmap((void *)committed, sizeof(size_t));
}

Test(writer, all_that_is_committed_survives_sigkill_at_any_moment) {
    CommandLog log = {0};
    Log_AddFrames(&log, 600);
    Random random = {6};
    for (int round = 0; round < 25; round++) {
        size_t safe;
        Child_KillAt(&log, "a.reprise", 1 + Random_Below(&random, 1200), &safe);
        Reader *reader = Reader_OpenScratch("a.reprise");
        const CaptureStatus *status = Reader_Status(reader);
        cr_assert(status->state == CAPTURE_CUT_SHORT && status->writer_died, "%s", status->cause);
        cr_assert_geq(CommandLog_ExpectPrefix(&log, reader), safe);
        cr_assert_geq(Reader_Summary(reader)->frames, safe / 2);
        Reader_Close(reader);
    }
    CommandLog_Free(&log);
}

Test(writer, a_flipped_journal_gives_only_true_commands) {
    CommandLog log = {0};
    for (uint32_t i = 0; i < 4; i++) {
        CommandLog_Add(&log, RP_CMD(Present, .queue = {i}));
    }
    size_t safe;
    Child_KillAt(&log, "a.reprise", 4, &safe);
    const RpBytes file = Test_ReadFile(Path_InScratch("a.reprise"));
    uint8_t *bytes = (uint8_t *)file.data;
    const uint8_t *journal = memmem(bytes + MIB, file.size - MIB, CHUNK_MARKER, 4);
    for (size_t at = (size_t)(journal - bytes); at < file.size; at += 3) {
        bytes[at] ^= 0x10;
        Test_WriteFile(Path_InScratch("flipped"), bytes, file.size);
        bytes[at] ^= 0x10;
        Reader *reader = Reader_OpenScratch("flipped");
        const size_t count = CommandLog_ExpectPrefix(&log, reader);
        cr_assert_lt(count, 4);
        cr_assert_eq(Reader_Status(reader)->state, count < 3 ? CAPTURE_DAMAGED : CAPTURE_CUT_SHORT,
                     "byte %zu", at);
        Reader_Close(reader);
    }
    CommandLog_Free(&log);
}

Test(writer, the_room_of_the_journal_is_used_again) {
    static const uint8_t zeros[MIB / 2];
    Writer *writer = Writer_OpenScratch("a.reprise");
    for (int i = 0; i < 200; i++) {
        Writer_Append(writer, RP_CMD(Observation, .data = {zeros, sizeof zeros}));
        Writer_Commit(writer);
    }
    Reader *reader = Reader_OpenScratch("a.reprise");
    cr_assert_lt(Reader_Summary(reader)->file_bytes, 20 * MIB);
    cr_assert_str_eq(Reader_Status(reader)->cause, "its program is still writing it");
    Reader_Close(reader);
    cr_assert(Writer_Close(writer, NULL));
}

typedef struct Worker {
    Writer *writer;
    uint32_t id;
} Worker;

static void *Worker_Write(void *context) {
    const Worker *worker = context;
    for (uint32_t i = 0; i < WRITES_PER_THREAD; i++) {
        const uint32_t data[200] = {worker->id, i};
        Writer_Append(worker->writer, RP_CMD(WriteBuffer, .buffer = {worker->id}, .offset = i,
                                             .data = {data, sizeof data}));
        Writer_Commit(worker->writer);
    }
    return NULL;
}

Test(writer, threads_keep_their_own_order) {
    Writer *writer = Writer_OpenScratch("a.reprise");
    Worker workers[THREADS];
    pthread_t threads[THREADS];
    for (uint32_t i = 0; i < THREADS; i++) {
        workers[i] = (Worker){writer, i};
        pthread_create(&threads[i], NULL, Worker_Write, &workers[i]);
    }
    for (uint32_t i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
    }
    cr_assert(Writer_Close(writer, NULL));

    Reader *reader = Reader_OpenScratch("a.reprise");
    uint32_t next[THREADS] = {0};
    uint32_t in_order = 0;
    for (const RpCommand *command; Reader_Next(reader, &command, NULL) && command;) {
        const RpCmdWriteBuffer *write = COMMAND_AS(WriteBuffer, command);
        const uint32_t expected[] = {write->buffer.id, next[write->buffer.id]++};
        in_order += write->offset == expected[1] &&
                    memcmp(write->data.data, expected, sizeof expected) == 0;
    }
    cr_assert_eq(in_order, THREADS * WRITES_PER_THREAD);
    Reader_Close(reader);
}

typedef struct Feeder {
    const CommandLog *log;
    Writer *writer;
    size_t fed;
} Feeder;

// Writes more each time that the reader runs dry, and at last closes.
static bool Feeder_Feed(void *context) {
    Feeder *feeder = context;
    for (int i = 0; i < 70 && feeder->fed < feeder->log->commands.count; i++) {
        Writer_Append(feeder->writer, feeder->log->commands.items[feeder->fed++]);
        Writer_Commit(feeder->writer);
    }
    if (feeder->fed == feeder->log->commands.count) {
        Writer_Close(feeder->writer, NULL);
        feeder->writer = NULL;
    }
    return true;
}

Test(writer, a_reader_follows_to_the_end) {
    CommandLog log = {0};
    Log_AddFrames(&log, 300);
    Feeder feeder = {&log, Writer_OpenScratch("a.reprise")};
    Reader *reader = Reader_Follow(Path_InScratch("a.reprise"), NULL, Feeder_Feed, &feeder, NULL);
    cr_assert_eq(CommandLog_ExpectPrefix(&log, reader), log.commands.count);
    cr_assert_eq(Reader_Status(reader)->state, CAPTURE_WHOLE);
    Reader_Close(reader);

    size_t safe;
    Child_KillAt(&log, "dead", log.commands.count, &safe);
    reader = Reader_Follow(Path_InScratch("dead"), NULL, NULL, NULL, NULL);
    cr_assert_eq(CommandLog_ExpectPrefix(&log, reader), log.commands.count);
    cr_assert_eq(Reader_Status(reader)->state, CAPTURE_CUT_SHORT);
    Reader_Close(reader);
    CommandLog_Free(&log);
}

Test(writer, a_full_disk_ends_the_capture_and_keeps_its_start) {
    CommandLog log = {0};
    Log_AddFrames(&log, 400);
    cr_assert_not_null(freopen(Path_InScratch("messages"), "w", stderr));
    cr_assert_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){6 * MIB, 6 * MIB}), 0);
    Writer *writer = Writer_OpenScratch("a.reprise");
    size_t safe = 0;
    for (size_t i = 0; i < log.commands.count; i++) {
        Writer_Append(writer, log.commands.items[i]);
        Writer_Commit(writer);
        safe += Writer_IsActive(writer);
    }
    RpError error;
    cr_assert_not(Writer_Close(writer, &error));
    ASSERT_CONTAINS(error.message, "File too large");
    fflush(stderr);
    cr_assert_str_eq(Shell_Expect(0, "grep -c 'capture ends here' messages").out, "1\n");

    Reader *reader = Reader_OpenScratch("a.reprise");
    cr_assert_str_eq(Reader_Status(reader)->cause, "the capture failed, and its program went on");
    cr_assert_eq(CommandLog_ExpectPrefix(&log, reader), safe);
    cr_assert_gt(safe, 0);
    Reader_Close(reader);
    CommandLog_Free(&log);
}

Test(writer, two_writers_cannot_have_one_path) {
    Writer *writer = Writer_OpenScratch("a.reprise");
    RpError error;
    cr_assert_null(Writer_Open(Path_InScratch("a.reprise"), NULL, OBSERVE_NONE, &error));
    ASSERT_CONTAINS(error.message, "another capture is writing it");
    cr_assert(Writer_Close(writer, NULL));
    cr_assert(Writer_Close(Writer_OpenScratch("a.reprise"), NULL));
}

Test(writer, sparse_observes_the_powers_of_two) {
    Writer *writer = Writer_OpenScratch("a.reprise");
    const uint32_t keys[] = {1, 2, 0, 3, 0, 0, 0, 4, 0};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        cr_assert_eq(Writer_NextObservation(writer, RP_OP_PRESENT), keys[i]);
    }
    cr_assert_eq(Writer_NextObservation(writer, RP_OP_READBACK), 5);
    cr_assert(Writer_Close(writer, NULL));
}
