#include "capture/vulkan/loader/handle_table.h"

#include <sched.h>
#include <stdlib.h>

enum { FIRST_CAPACITY = 16 };

typedef struct HandleSlot {
    _Atomic uint64_t handle; // 0: free
    _Atomic(void *) object;
} HandleSlot;

typedef struct HandleSlots {
    struct HandleSlots *outgrown; // kept, since a reader may still be in them
    size_t mask;
    HandleSlot at[];
} HandleSlots;

static size_t HandleSlots_Home(const HandleSlots *slots, uint64_t handle) {
    return (size_t)(handle * 0x9E3779B97F4A7C15U >> 32) & slots->mask;
}

// The handle's slot, or the free one where it would go.
static HandleSlot *HandleSlots_Probe(HandleSlots *slots, uint64_t handle) {
    for (size_t index = HandleSlots_Home(slots, handle);; index = (index + 1) & slots->mask) {
        const uint64_t found = slots->at[index].handle;
        if (found == handle || found == 0) {
            return &slots->at[index];
        }
    }
}

static void HandleSlot_Set(HandleSlot *slot, uint64_t handle, void *object) {
    slot->object = object;
    slot->handle = handle;
}

void *HandleTable_Get(const HandleTable *table, uint64_t handle) {
    for (;;) {
        const unsigned version = table->version;
        HandleSlots *slots = table->slots;
        if (!slots || handle == 0) {
            return NULL;
        }
        const HandleSlot *slot = HandleSlots_Probe(slots, handle);
        void *object = slot->handle == handle ? slot->object : NULL;
        if (LIKELY(version % 2 == 0 && version == table->version)) {
            return object;
        }
        sched_yield();
    }
}

static bool HandleTable_Grow(HandleTable *table) {
    HandleSlots *old = table->slots;
    const size_t capacity = old ? (old->mask + 1) * 2 : FIRST_CAPACITY;
    HandleSlots *slots = calloc(1, sizeof *slots + capacity * sizeof(HandleSlot));
    if (!slots) {
        return false;
    }
    slots->outgrown = old;
    slots->mask = capacity - 1;
    for (size_t index = 0; old && index <= old->mask; index++) {
        const uint64_t handle = old->at[index].handle;
        if (handle != 0) {
            HandleSlot_Set(HandleSlots_Probe(slots, handle), handle, old->at[index].object);
        }
    }
    table->slots = slots;
    return true;
}

bool HandleTable_Put(HandleTable *table, uint64_t handle, void *object) {
    const HandleSlots *slots = table->slots;
    if ((!slots || table->count * 2 > slots->mask) && !HandleTable_Grow(table)) {
        return false;
    }
    HandleSlot *slot = HandleSlots_Probe(table->slots, handle);
    table->count += slot->handle == 0;
    HandleSlot_Set(slot, handle, object);
    return true;
}

void HandleTable_Remove(HandleTable *table, uint64_t handle) {
    if (!HandleTable_Get(table, handle)) {
        return;
    }
    HandleSlots *slots = table->slots;
    const size_t mask = slots->mask;
    table->version++;
    size_t hole = (size_t)(HandleSlots_Probe(slots, handle) - slots->at);
    for (size_t next = (hole + 1) & mask; slots->at[next].handle != 0; next = (next + 1) & mask) {
        const HandleSlot *slot = &slots->at[next];
        if (((next - HandleSlots_Home(slots, slot->handle)) & mask) >= ((next - hole) & mask)) {
            HandleSlot_Set(&slots->at[hole], slot->handle, slot->object);
            hole = next;
        }
    }
    slots->at[hole].handle = 0;
    table->count--;
    table->version++;
}

void HandleTable_Free(HandleTable *table, void (*release)(void *object)) {
    HandleSlots *slots = table->slots;
    for (size_t index = 0; slots && index <= slots->mask; index++) {
        if (slots->at[index].handle != 0) {
            release(slots->at[index].object);
        }
    }
    while (slots) {
        HandleSlots *outgrown = slots->outgrown;
        free(slots);
        slots = outgrown;
    }
    table->slots = NULL;
    table->count = 0;
}
