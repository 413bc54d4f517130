// What a capture holds, in numbers that need no replay.
#ifndef FORMAT_CONTAINER_SUMMARY_H
#define FORMAT_CONTAINER_SUMMARY_H

#include "format/base/hash.h"
#include "format/base/text.h"
#include "format/container/manifest.h"

enum { SUMMARY_OPCODES = 128 }; // above every opcode

typedef struct OpcodeTotal {
    uint64_t count; // on the host, and in a list each time that it is submitted
    uint64_t bytes; // of host commands, with the payloads first stored for them, uncompressed
} OpcodeTotal;

typedef struct Summary {
    uint64_t first_frame; // 1, unless a Resume says otherwise
    uint64_t frames;      // how many end: the last is first_frame + frames - 1
    bool has_present;     // if not, each Readback ends a frame
    uint64_t commands;    // host commands but notes, and submitted lists' with their bundles'
    uint64_t records;     // host commands and notes
    OpcodeTotal opcodes[SUMMARY_OPCODES];
    StringList unsupported; // the first few features that Unsupported commands name, each once
    Hash128 stream_hash;    // of all but observations; zero: unknown

    uint64_t chunks;
    uint64_t raw_bytes; // of all chunks, uncompressed
    uint64_t file_bytes;
} Summary;

// "300 frames and 5,412 commands".
ShortText Summary_Describe(const Summary *summary);

// The summary as the file stores it, which leaves out the last three fields.
void Summary_WriteJson(const Summary *summary, JsonWriter *json, const char *key);
bool Summary_FromJson(const struct JsonValue *value, Arena *arena, Summary *summary,
                      RpError *error);

#endif
