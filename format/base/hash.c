#include "format/base/hash.h"

#include <string.h>

#define XXH_STATIC_LINKING_ONLY // for a state on the stack
#include <xxhash.h>

// On x86 this header redirects the calls below to versions that pick a vector width at run time.
#ifdef REPRISE_XXHASH_DISPATCH
#include <xxh_x86dispatch.h>
#endif

uint64_t Hash_Bytes(const void *data, size_t size, uint64_t seed) {
    return XXH3_64bits_withSeed(data, size, seed);
}

uint64_t Hash_Rows(const void *data, size_t row_size, size_t pitch, size_t rows, uint64_t seed) {
    XXH3_state_t state;
    XXH3_INITSTATE(&state);
    XXH3_64bits_reset_withSeed(&state, seed);
    for (size_t row = 0; row < rows; row++) {
        XXH3_64bits_update(&state, (const uint8_t *)data + row * pitch, row_size);
    }
    return XXH3_64bits_digest(&state);
}

Hash128 Hash_Bytes128(const void *data, size_t size) {
    const XXH128_hash_t hash = XXH3_128bits(data, size);
    return (Hash128){hash.low64, hash.high64};
}

uint64_t Hash_Combine(uint64_t hash, uint64_t value) {
    return Hash_Bytes(&value, sizeof value, hash);
}

uint64_t Hash_String(const char *string, uint64_t seed) {
    return Hash_Bytes(string, string ? strlen(string) : 0, seed);
}
