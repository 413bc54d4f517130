// A sequence of host commands in memory, to write as a capture and to hold a capture against.
#ifndef TESTS_SUPPORT_COMMAND_LOG_H
#define TESTS_SUPPORT_COMMAND_LOG_H

#include "format/base/array.h"
#include "format/container/reader.h"
#include "tests/support/random.h"

// All zero is empty.
typedef struct CommandLog {
    ARRAY(const RpCommand *) commands;
    Arena arena;
} CommandLog;

void CommandLog_Add(CommandLog *log, const RpCommand *command);

// Adds `rounds` random commands of each kind that may stand on the host.
void CommandLog_AddRandom(CommandLog *log, uint64_t seed, uint32_t rounds);

// Bytes that do not compress, and that last as long as the log.
RpBytes CommandLog_Noise(CommandLog *log, uint64_t seed, size_t size);

// These fail the test when they cannot do it. The file's name is one in the scratch folder, and
// `manifest` may be NULL.
void CommandLog_Save(const CommandLog *log, const char *name, const Manifest *manifest);
Reader *Reader_OpenScratch(const char *name);

// Reads to the end, asserts that each command is the log's next, and returns how many there were.
size_t CommandLog_ExpectPrefix(const CommandLog *log, Reader *reader);

// Asserts that the file is whole and holds exactly the log.
void CommandLog_ExpectFile(const CommandLog *log, const char *name);

void CommandLog_Free(CommandLog *log);

#endif
