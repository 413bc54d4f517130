// Fetches back the payloads that a command shares with earlier chunks. Only those that are referred
// to again take memory, and no more than a fixed amount of it between commands.
#ifndef FORMAT_CONTAINER_PAYLOAD_CACHE_H
#define FORMAT_CONTAINER_PAYLOAD_CACHE_H

#include "format/base/map.h"
#include "format/container/chunk_file.h"

// All zero is empty.
typedef struct PayloadCache {
    Map by_reference;
    ARRAY(struct CachedPayload *) entries;
    uint64_t bytes;
    uint64_t evictions;
    size_t loaded; // the sequence number of the chunk in `buffer`, since neighbours come together
    Bytes buffer;
} PayloadCache;

// Finds a payload in the chunk that holds it, given that chunk's body.
bool Chunk_FindPayload(const Chunk *chunk, const uint8_t *body, uint64_t reference,
                       RpBytes *payload, RpError *error);

// Finds a payload in one of the first `chunk_count` chunks. It lasts until PayloadCache_Trim.
bool PayloadCache_Fetch(PayloadCache *cache, ChunkFile *file, size_t chunk_count,
                        uint64_t reference, RpBytes *payload, RpError *error);

void PayloadCache_Trim(PayloadCache *cache);
void PayloadCache_Free(PayloadCache *cache);

#endif
