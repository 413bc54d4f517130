#include "capture/vulkan/loader/dispatch.h"

#include "capture/vulkan/loader/handle_table.h"

#include <pthread.h>

static HandleTable table;
static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;

static void Dispatch_Lock(void) {
    pthread_mutex_lock(&table_lock);
}

static void Dispatch_Unlock(void) {
    pthread_mutex_unlock(&table_lock);
}

// A forked child may make instances of its own, so it must not inherit a change half made.
__attribute__((constructor)) static void Dispatch_GuardForks(void) {
    pthread_atfork(Dispatch_Lock, Dispatch_Unlock, Dispatch_Unlock);
}

void *Dispatch_Get(const void *key) {
    return HandleTable_Get(&table, (uintptr_t)key);
}

bool Dispatch_Put(const void *key, void *state) {
    Dispatch_Lock();
    const bool stored = HandleTable_Put(&table, (uintptr_t)key, state);
    Dispatch_Unlock();
    return stored;
}

void Dispatch_Remove(const void *key) {
    Dispatch_Lock();
    HandleTable_Remove(&table, (uintptr_t)key);
    Dispatch_Unlock();
}

void *Chain_Find(const void *chain, VkStructureType type) {
    VkBaseOutStructure *link = (VkBaseOutStructure *)chain;
    while (link && link->sType != type) {
        link = link->pNext;
    }
    return link;
}
