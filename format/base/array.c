#include "format/base/array.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_ARRAY_BYTES = 4 << 20 };

// Faulting in small pages costs several times as much as filling them. The advice covers whole
// pages, so that the mapping stays in one piece and realloc can still move it without a copy.
static void Memory_PreferHugePages(uint8_t *memory, size_t size) {
    const size_t before = (uintptr_t)memory % (size_t)getpagesize();
    madvise(memory - before, before + size, MADV_HUGEPAGE);
}

bool Array_Grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
    const size_t grown = MAX(needed, *capacity * 2 + 4);
    const uint64_t size = Size_Multiply(grown, item_size);
    void *memory;
    memcpy(&memory, items, sizeof memory);
    memory = size > SIZE_MAX / 2 ? NULL : realloc(memory, size);
    if (!memory) {
        return false;
    }
    if (size >= HUGE_ARRAY_BYTES) {
        Memory_PreferHugePages(memory, size);
    }
    memcpy(items, &memory, sizeof memory);
    *capacity = grown;
    return true;
}
