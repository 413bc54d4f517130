#include "replay/objects/storage.h"

#include <stdlib.h>
#include <sys/mman.h>

enum {
    HUGE_PAGE = 2 << 20,
    LARGEST_EAGER = 64 << 20, // above this, a few scattered writes must not each cost a huge page
};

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
    // calloc takes a large block straight from the kernel, so untouched pages cost nothing. Huge
    // pages save most of the faults on the rest.
    const bool huge = size >= HUGE_PAGE / 2 && (use == STORAGE_DENSE || size <= LARGEST_EAGER);
    const size_t alignment = huge ? HUGE_PAGE : STORAGE_ALIGNMENT;
    const uint64_t whole_pages = huge ? (size + HUGE_PAGE / 2) / HUGE_PAGE * HUGE_PAGE : 0;
    storage->allocation = calloc(1, Size_Add(MAX(size, whole_pages), alignment + STORAGE_SLACK));
    if (!storage->allocation) {
        free(storage);
        return NULL;
    }
    storage->data = Pointer_Align(storage->allocation, alignment);
    if (huge) {
        madvise(storage->data, whole_pages, MADV_HUGEPAGE);
    }
    return storage;
}

void Storage_Destroy(Storage *storage) {
    free(storage->allocation);
    free(storage);
}
