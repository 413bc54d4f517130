// XXH3, the one hash of checksums, payload keys and digests.
#ifndef FORMAT_BASE_HASH_H
#define FORMAT_BASE_HASH_H

#include "format/base/macros.h"

typedef struct Hash128 {
    uint64_t low;
    uint64_t high;
} Hash128;

uint64_t Hash_Bytes(const void *data, size_t size, uint64_t seed);

// The same for rows that lie `pitch` apart, as though they followed each other.
uint64_t Hash_Rows(const void *data, size_t row_size, size_t pitch, size_t rows, uint64_t seed);

// For keys that stand in for their bytes.
Hash128 Hash_Bytes128(const void *data, size_t size);

// Folds `value` into `hash`. Order matters.
uint64_t Hash_Combine(uint64_t hash, uint64_t value);

// A NULL string hashes as an empty one.
uint64_t Hash_String(const char *string, uint64_t seed);

#endif
