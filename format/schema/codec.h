// The binary form of commands, which docs/format.md specifies.
#ifndef FORMAT_SCHEMA_CODEC_H
#define FORMAT_SCHEMA_CODEC_H

#include "format/base/arena.h"
#include "format/base/bytes.h"
#include "format/base/error.h"
#include "format/schema/schema.h"

// Lets a file hold a payload once. It sees each non-empty payload and each run of encoded commands.
// Without one, as in Command_Serialize, all bytes stand in place.
typedef struct PayloadStore {
    void *context;
    // Encoding: returns a non-zero reference to write instead of the bytes, or 0 to write them in
    // place. Called once for each payload, in field order.
    uint64_t (*refer)(void *context, RpBytes payload);
    // Decoding: finds the bytes of a reference. They stay valid as long as the decoded command.
    bool (*resolve)(void *context, uint64_t reference, RpBytes *payload, RpError *error);
} PayloadStore;

// Appends the command's record. On failure `out` is as it was. `store` may be NULL.
bool Command_Encode(const RpCommand *command, Bytes *out, const PayloadStore *store,
                    RpError *error);

// Decodes the record at the front of `*input`, which is untrusted, and advances past it. Structs
// and arrays go to `arena`; strings and bytes point into the input. Enums and flags are in range.
// An optional record of an unknown kind succeeds with a NULL command.
bool Command_Decode(RpBytes *input, Arena *arena, const PayloadStore *store,
                    const RpCommand **command, RpError *error);

// Splits off the record at the front of `*input` without decoding it. Fails with
// RP_ERROR_TRUNCATED when the input holds only a part of it.
bool Record_Split(RpBytes *input, uint32_t *opcode, RpBytes *record, RpError *error);

#endif
