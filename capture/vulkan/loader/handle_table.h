// A map from Vulkan handles to the layer's objects that any thread reads without a lock.
#ifndef CAPTURE_VULKAN_LOADER_HANDLE_TABLE_H
#define CAPTURE_VULKAN_LOADER_HANDLE_TABLE_H

#include "format/base/macros.h"

#include <stdatomic.h>

// All zero is empty. Callers make changes one at a time.
typedef struct HandleTable {
    _Atomic(struct HandleSlots *) slots;
    atomic_uint version; // odd while entries move
    size_t count;
} HandleTable;

// NULL for a null or unknown handle.
void *HandleTable_Get(const HandleTable *table, uint64_t handle);

// False when memory runs out.
bool HandleTable_Put(HandleTable *table, uint64_t handle, void *object);
void HandleTable_Remove(HandleTable *table, uint64_t handle);

// Hands each object to `release`, and empties the table. No thread may be reading it.
void HandleTable_Free(HandleTable *table, void (*release)(void *object));

#endif
