#include "format/container/payload_cache.h"

#include <string.h>

enum { CACHE_BYTES = 16 << 20, ENTRY_OVERHEAD = 128 };

typedef struct CachedPayload {
    uint64_t reference;
    size_t size;
    uint8_t data[];
} CachedPayload;

bool Chunk_FindPayload(const Chunk *chunk, const uint8_t *body, uint64_t reference,
                       RpBytes *payload, RpError *error) {
    const uint64_t at = reference - 1 - chunk->payload_start;
    PayloadSize size = UINT64_MAX;
    if (Range_Fits(at, sizeof size, chunk->payload_size)) {
        memcpy(&size, body + at, sizeof size);
    }
    if (!Range_Fits(at + sizeof size, size, chunk->payload_size)) {
        return Error_Set(error, RP_ERROR_DAMAGED, "a reference leads to no payload");
    }
    *payload = (RpBytes){body + at + sizeof size, size};
    return true;
}

// The last chunk whose payloads start before the reference.
static size_t Chunks_Search(const Chunk *chunks, size_t count, uint64_t reference) {
    size_t low = 0;
    for (size_t high = count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (chunks[middle].payload_start < reference) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool PayloadCache_Keep(PayloadCache *cache, const Limits *limits, uint64_t reference,
                              RpBytes *payload, RpError *error) {
    const uint64_t bytes = cache->bytes + payload->size + ENTRY_OVERHEAD;
    if (!Limits_Check(limits, LIMIT_CHUNK_BYTES, bytes - MIN(bytes, CACHE_BYTES),
                      "the size of a command's payloads", error)) {
        return false;
    }
    CachedPayload *entry = malloc(sizeof *entry + payload->size);
    if (!entry || !ARRAY_RESERVE(&cache->entries, cache->entries.count + 1) ||
        !Map_Put(&cache->by_reference, reference, entry)) {
        free(entry);
        return Error_OutOfMemory(error);
    }
    *entry = (CachedPayload){reference, payload->size};
    payload->data = memcpy(entry->data, payload->data, payload->size);
    cache->entries.items[cache->entries.count++] = entry;
    cache->bytes = bytes;
    return true;
}

bool PayloadCache_Fetch(PayloadCache *cache, ChunkFile *file, size_t chunk_count,
                        uint64_t reference, RpBytes *payload, RpError *error) {
    const CachedPayload *entry = Map_Get(&cache->by_reference, reference);
    if (entry) {
        *payload = (RpBytes){entry->data, entry->size};
        return true;
    }
    const size_t index = Chunks_Search(file->chunks.items, chunk_count, reference);
    const Chunk *chunk = &file->chunks.items[index];
    if (chunk->offset == 0) {
        return Chunk_FindPayload(chunk, chunk->body, reference, payload, error);
    }
    const uint8_t *body = cache->buffer.data;
    if (cache->loaded != index + 1) {
        cache->loaded = 0;
        if (!ChunkFile_Load(file, index, &cache->buffer, &body, error)) {
            return false;
        }
        cache->loaded = index + 1;
    }
    return Chunk_FindPayload(chunk, body, reference, payload, error) &&
           PayloadCache_Keep(cache, file->limits, reference, payload, error);
}

// Evicts at random. Programs go round the same payloads, and a round that is a little too long
// would miss every time if the oldest went first.
void PayloadCache_Trim(PayloadCache *cache) {
    while (cache->bytes > CACHE_BYTES) {
        const size_t index = Hash_Combine(0, cache->evictions++) % cache->entries.count;
        CachedPayload *entry = cache->entries.items[index];
        cache->entries.items[index] = cache->entries.items[--cache->entries.count];
        cache->bytes -= entry->size + ENTRY_OVERHEAD;
        Map_Remove(&cache->by_reference, entry->reference);
        free(entry);
    }
    if (cache->buffer.size > CHUNK_TARGET_BYTES) {
        ChunkBuffer_Clear(&cache->buffer);
        cache->loaded = 0;
    }
}

void PayloadCache_Free(PayloadCache *cache) {
    for (size_t i = 0; i < cache->entries.count; i++) {
        free(cache->entries.items[i]);
    }
    ARRAY_FREE(&cache->entries);
    Map_Free(&cache->by_reference);
    Bytes_Free(&cache->buffer);
}
