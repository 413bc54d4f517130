#include "format/base/array.h"

#include <string.h>

bool Array_Grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
    const size_t grown = MAX(needed, *capacity * 2 + 4);
    const uint64_t size = Size_Multiply(grown, item_size);
    void *memory;
    memcpy(&memory, items, sizeof memory);
    memory = size > SIZE_MAX / 2 ? NULL : realloc(memory, size);
    if (!memory) {
        return false;
    }
    memcpy(items, &memory, sizeof memory);
    *capacity = grown;
    return true;
}
