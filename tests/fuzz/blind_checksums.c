// Stands in for Hash_Bytes, through the linker's --wrap.
#include "tests/fuzz/support.h"

uint64_t Hash_Real(const void *data, size_t size, uint64_t seed) __asm__("__real_Hash_Bytes");
uint64_t Hash_Blind(const void *data, size_t size, uint64_t seed) __asm__("__wrap_Hash_Bytes");

bool checksums_are_blind;

uint64_t Hash_Blind(const void *data, size_t size, uint64_t seed) {
    return checksums_are_blind ? 0 : Hash_Real(data, size, seed);
}
