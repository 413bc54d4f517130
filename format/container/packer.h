// The first half of writing a capture: commands become the uncompressed contents of chunks, with
// each payload stored once. Not thread-safe.
#ifndef FORMAT_CONTAINER_PACKER_H
#define FORMAT_CONTAINER_PACKER_H

#include "format/base/array.h"
#include "format/container/tally.h"

// The contents of one commands chunk.
typedef struct Batch {
    Bytes payloads;
    Bytes records;
} Batch;

static inline size_t Batch_Size(const Batch *batch) {
    return batch->payloads.size + batch->records.size;
}

void Batch_Clear(Batch *batch);
void Batch_Free(Batch *batch);

// Payloads that were stored or referred to over a stretch of the capture.
typedef struct PayloadGeneration {
    Map places; // by the low half of the hash, an index into `known`
    ARRAY(struct KnownPayload) known;
} PayloadGeneration;

// All zero is the start of a capture. It must not move.
typedef struct Packer {
    Tally tally;
    PayloadGeneration recent;
    PayloadGeneration older;
    uint64_t payload_bytes; // stored so far

    const RpCommand *staged;
    size_t staged_size; // what storing it adds to a batch
    Bytes record;
    ARRAY(RpBytes) new_payloads;
    bool out_of_memory;
} Packer;

// Encodes a command, so that the caller can choose its batch by `staged_size`.
bool Packer_Stage(Packer *packer, const RpCommand *command, RpError *error);

// Adds the staged command, which must still be valid, to a batch. After a failure the batch is as
// it was, and the packer takes no more commands.
bool Packer_Store(Packer *packer, Batch *batch, RpError *error);

void Packer_Free(Packer *packer);

#endif
