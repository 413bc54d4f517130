// Adds up a summary from host commands, as a writer appends them or a scan finds them.
#ifndef FORMAT_CONTAINER_TALLY_H
#define FORMAT_CONTAINER_TALLY_H

#include "format/base/map.h"
#include "format/container/summary.h"
#include "format/schema/schema.h"

enum { TALLY_FEATURES = 32 };

// All zero is empty. It must not move.
typedef struct Tally {
    Summary summary;
    uint64_t presents; // both since the last Resume
    uint64_t readbacks;
    Map lists; // the live ones, by id
    Arena scratch;
    Arena names;
    const char *features[TALLY_FEATURES];
} Tally;

// `bytes` is what the command adds to the file before compression. False when memory runs out.
// A command that makes no sense counts for what it can: judging it is the replay's job.
bool Tally_Add(Tally *tally, const RpCommand *command, uint64_t bytes);

// The summary so far, which points into the tally.
Summary Tally_Summary(const Tally *tally);

void Tally_Free(Tally *tally);

#endif
