// Which ids are live, and of what kind: a byte for each, which recorders read without a lock.
#ifndef CAPTURE_DEVICE_CORE_HANDLES_H
#define CAPTURE_DEVICE_CORE_HANDLES_H

#include "replay/objects/objects.h"

#include <stdatomic.h>

enum {
    HANDLE_PAGE_BITS = 18,
    HANDLE_PAGE_SIZE = 1 << HANDLE_PAGE_BITS,
    HANDLE_PAGE_COUNT = 1 << (32 - HANDLE_PAGE_BITS),
    HANDLE_NAMES_KEPT = 64,

    // The parts of an id's byte, which is 0 until the id is issued.
    HANDLE_KIND_MASK = 0x0F,
    HANDLE_LIVE = 0x10,
    HANDLE_DESTROYED = 0x20,
    HANDLE_BORROWED = 0x40, // the device or a surface owns it
};

// Stands for the kind of an RpObject field.
#define OBJECT_ANY OBJECT_KIND_COUNT

// All zero is empty. Only Handles_IsLive may be called without the device's lock.
typedef struct Handles {
    _Atomic(atomic_uchar *) pages[HANDLE_PAGE_COUNT];
    uint32_t last;
    struct {
        uint32_t id;
        ShortText description;
    } destroyed[HANDLE_NAMES_KEPT]; // the latest, so that a stale handle's error has a name
    uint32_t destroyed_count;
} Handles;

static inline uint32_t Handles_Get(const Handles *handles, uint32_t id) {
    atomic_uchar *page =
        atomic_load_explicit(&handles->pages[id >> HANDLE_PAGE_BITS], memory_order_acquire);
    return page ? atomic_load_explicit(&page[id % HANDLE_PAGE_SIZE], memory_order_relaxed) : 0;
}

static inline ObjectKind Handles_Kind(const Handles *handles, uint32_t id) {
    return (ObjectKind)(Handles_Get(handles, id) & HANDLE_KIND_MASK);
}

static inline bool Handles_IsLive(const Handles *handles, uint32_t id, ObjectKind kind) {
    const uint32_t entry = Handles_Get(handles, id);
    return (entry & HANDLE_LIVE) && (kind == OBJECT_ANY || (entry & HANDLE_KIND_MASK) == kind);
}

// Takes the next id. It is not live until Handles_Publish.
bool Handles_Issue(Handles *handles, uint32_t *id, RpError *error);
void Handles_Publish(Handles *handles, uint32_t id, ObjectKind kind);
void Handles_Borrow(Handles *handles, uint32_t id);
void Handles_Revoke(Handles *handles, uint32_t id, ShortText description);

// Fails with RP_ERROR_STALE_HANDLE, saying why, unless the id is live and of that kind.
bool Handles_Check(const Handles *handles, uint32_t id, ObjectKind kind, RpError *error);

// The same for every handle that is set in a command, but for the one that it creates.
bool Handles_CheckCommand(const Handles *handles, const RpCommand *command, RpError *error);

// The kind of object that a handle field holds.
ObjectKind Field_ObjectKind(const Field *field);

void Handles_Free(Handles *handles);

#endif
