#include "replay/objects/storage.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

static uint8_t *Pointer_Align(uint8_t *pointer, size_t alignment) {
    return pointer + (-(uintptr_t)pointer & (alignment - 1));
}

Storage *Storage_Create(uint64_t size, StorageUse use) {
    Storage *storage = calloc(1, sizeof *storage);
    if (!storage) {
        return NULL;
    }
    storage->size = size;
    if (use == STORAGE_DRY) {
        return storage;
    }
    // calloc takes a large block straight from the kernel, so untouched pages cost nothing.
    const size_t alignment =
        use == STORAGE_DENSE && size >= HUGE_PAGE ? HUGE_PAGE : STORAGE_ALIGNMENT;
    storage->allocation = calloc(1, Size_Add(size, alignment + STORAGE_SLACK));
    if (!storage->allocation) {
        free(storage);
        return NULL;
    }
    storage->data = Pointer_Align(storage->allocation, alignment);
    if (alignment == HUGE_PAGE) {
        madvise(storage->data, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
    return storage;
}

void Storage_Destroy(Storage *storage) {
    free(storage->allocation);
    free(storage);
}
