// What is known about the memory of both replays: who wrote each byte, and which bytes are equal.
// It is kept by storage, so resources that alias share it, and it goes with the last of them.
#ifndef DIFF_COMPARE_HISTORY_H
#define DIFF_COMPARE_HISTORY_H

#include "diff/compare/ledger.h"
#include "diff/compare/region.h"

typedef struct Record {
    uint64_t users;
    uint64_t version;         // changes with the contents and with the ledgers below
    uint64_t written_in_pass; // the history's `passes` when a pass last wrote it
    Ledger writers;
    Ledger doubts; // commands that may have made bytes differ, where nothing was seen to
    Ledger twins;  // bytes that were found equal to some of the other capture's, and still are
} Record;

// With a pool, all zero is empty.
typedef struct History {
    Pool *pool;
    Map records;
    uint64_t tick; // counts the steps of both captures
    uint64_t versions;
    uint32_t open_passes;
    uint64_t passes;
    bool has_timestamps;
    bool failed; // memory ran out
    Stretches scratch;
} History;

void History_Free(History *history);

// For each resource that is created, and each that is about to be destroyed.
bool History_Add(History *history, const Resource *resource);
void History_Remove(History *history, const Resource *resource);

static inline Record *History_Record(const History *history, const Region *region) {
    return Map_Get(&history->records, (uintptr_t)region->resource->storage);
}

// Draws are rasterised late, so what a pass writes is not settled until it ends.
void History_BeginPass(History *history);
void History_EndPass(History *history);

// For all that a command may write.
void History_NoteWrite(History *history, const Region *region);

// For what it wholly replaces.
void History_Replace(History *history, const Region *region, Mark *mark);

// Notes that the mark's cause may have made any of the region differ.
void History_Doubt(History *history, const Region *region, Mark *mark);

// Moves the marks of `from` to `to`, which has its shape, as the copy at `site` moves the bytes.
void History_Copy(History *history, const Region *to, const Region *from, Site site);

// Paints the stretches in `scratch`, which lie in the region's storage, on one of its ledgers.
void History_PaintWriters(History *history, const Region *region);
void History_PaintDoubts(History *history, const Region *region);

// Compares two regions of one shape, A's first. Bytes that have not been written since they were
// last found equal cost nothing.
bool History_AreEqual(History *history, const Region pair[SIDE_COUNT]);

#endif
