// Zeroed memory that one or more resources lie in.
#ifndef REPLAY_OBJECTS_STORAGE_H
#define REPLAY_OBJECTS_STORAGE_H

#include "format/base/macros.h"

enum { STORAGE_ALIGNMENT = 64, STORAGE_SLACK = 64 };

typedef struct Storage {
    uint8_t *data; // aligned, and followed by STORAGE_SLACK readable bytes; NULL in a dry run
    uint64_t size;
    uint64_t references;
    uint64_t alias_key; // what a texture with a private layout shares it by; 0: nothing
    void *allocation;
} Storage;

typedef enum StorageUse {
    STORAGE_DRY,    // no memory
    STORAGE_SPARSE, // much of it may never be touched
    STORAGE_DENSE,
} StorageUse;

// With no reference yet. NULL when memory runs out.
Storage *Storage_Create(uint64_t size, StorageUse use);
void Storage_Destroy(Storage *storage);

#endif
