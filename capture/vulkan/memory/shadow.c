// Compares mapped memory with its shadow.
#include "capture/vulkan/memory/memory.h"

#include <string.h>

enum {
    WORD_SIZE = 4,
    COMPARED_AT_ONCE = 1024,
    SHORTEST_GAP = 64,  // unchanged bytes that end a short run
    LONGEST_GAP = 4096, // and a long one
    RUN_PER_GAP = 8,
    LONGEST_RUN = 32 << 20,
};

typedef struct Scan {
    Memory *memory;
    RangeVisitor *visit;
    void *context;
} Scan;

static bool Memory_SameWord(const Memory *memory, uint64_t offset) {
    return memcmp(memory->bytes + offset, memory->shadow + offset, sizeof(uint64_t)) == 0;
}

// The offset of the first byte that differs, or the range's end.
static uint64_t Memory_FirstChange(const Memory *memory, Range range) {
    uint64_t at = range.start;
    while (range.end - at >= COMPARED_AT_ONCE &&
           memcmp(memory->bytes + at, memory->shadow + at, COMPARED_AT_ONCE) == 0) {
        at += COMPARED_AT_ONCE;
    }
    while (range.end - at >= sizeof(uint64_t) && Memory_SameWord(memory, at)) {
        at += sizeof(uint64_t);
    }
    while (at < range.end && memory->bytes[at] == memory->shadow[at]) {
        at++;
    }
    return at;
}

// The offset after the last byte that differs, or the range's start.
static uint64_t Memory_LastChange(const Memory *memory, Range range) {
    uint64_t at = range.end;
    while (at - range.start >= sizeof(uint64_t) && Memory_SameWord(memory, at - sizeof(uint64_t))) {
        at -= sizeof(uint64_t);
    }
    while (at > range.start && memory->bytes[at - 1] == memory->shadow[at - 1]) {
        at--;
    }
    return at;
}

// The first run of changes in `range`. One record of a few unchanged bytes more is cheaper than
// two. But where those may be the device's, a run goes on only across less than a word.
static Range Memory_NextRun(const Memory *memory, Range range, bool device_made) {
    Range run = {.start = Memory_FirstChange(memory, range)};
    if (run.start == range.end) {
        return run;
    }
    uint64_t end = run.start + 1;
    while (end != run.end && Range_Size(run) < LONGEST_RUN) {
        run.end = end;
        const uint64_t gap = MIN(MAX(Range_Size(run) / RUN_PER_GAP, SHORTEST_GAP), LONGEST_GAP);
        const uint64_t limit = MIN(range.end, end + (device_made ? WORD_SIZE : gap));
        end = Memory_LastChange(memory, (Range){end, limit});
    }
    if (!device_made) {
        run = (Range){run.start - run.start % WORD_SIZE, Size_Align(run.end, WORD_SIZE)};
    }
    return Range_Intersect(run, range);
}

// The visitor reads the shadow, so what is recorded is what later scans compare with, even while
// another thread writes.
static void Scan_Compare(void *context, Range range) {
    const Scan *scan = context;
    Memory *memory = scan->memory;
    for (Range part; !Range_IsEmpty(range);) {
        const bool device_made = RangeSet_Split(&memory->device_made, &range, &part);
        for (Range run; !Range_IsEmpty(run = Memory_NextRun(memory, part, device_made));) {
            memcpy(memory->shadow + run.start, memory->bytes + run.start, Range_Size(run));
            scan->visit(scan->context, run);
            part.start = run.end;
        }
    }
}

void Memory_TakeHostWrites(Device *device, Memory *memory, Range range, RangeVisitor *visit,
                           void *context) {
    Scan scan = {memory, visit, context};
    for (Range rest = range, exposed; !Range_IsEmpty(rest);) {
        if (!RangeSet_Split(&memory->exposed, &rest, &exposed)) {
            continue;
        }
        for (Range part; !Range_IsEmpty(exposed);) {
            if (!RangeSet_Split(&memory->lent, &exposed, &part)) {
                PageWatch_Take(&memory->watch, part, Scan_Compare, &scan);
            }
        }
    }
    Device_Allocated(device, RangeSet_Remove(&memory->exposed, range) &&
                                 RangeSet_Add(&memory->exposed, memory->mapped));
}

void Memory_Lend(Device *device, Memory *memory, Range range) {
    Device_Allocated(device, RangeSet_Add(&memory->lent, range) &&
                                 RangeSet_Add(&memory->device_made, range));
}

// Writes only where the two differ, so that pages of zeros stay without memory.
static void Bytes_CopyChanges(uint8_t *to, const uint8_t *from, Range range) {
    for (uint64_t at = range.start; at < range.end; at += LONGEST_GAP) {
        const size_t size = MIN(range.end - at, LONGEST_GAP);
        if (memcmp(to + at, from + at, size) != 0) {
            memcpy(to + at, from + at, size);
        }
    }
}

static void Memory_CopyToShadow(void *context, Range range) {
    const Memory *memory = context;
    Bytes_CopyChanges(memory->shadow, memory->bytes, range);
}

static void Memory_CopyFromShadow(void *context, Range range) {
    const Memory *memory = context;
    Bytes_CopyChanges(memory->bytes, memory->shadow, range);
}

static VkMappedMemoryRange Memory_Atoms(const Device *device, const Memory *memory, Range range) {
    const uint64_t start = range.start - range.start % device->atom_size;
    const uint64_t end = MIN(Size_Align(range.end, device->atom_size), memory->size);
    return (VkMappedMemoryRange){.sType = VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE,
                                 .memory = (VkDeviceMemory)memory->object.handle,
                                 .offset = start,
                                 .size = end - start};
}

void Memory_Invalidate(Device *device, const Memory *memory, Range range) {
    if (!memory->coherent) {
        const VkMappedMemoryRange atoms = Memory_Atoms(device, memory, range);
        device->driver.InvalidateMappedMemoryRanges(device->handle, 1, &atoms);
    }
}

void Memory_TakeBack(Device *device, Memory *memory, Range range) {
    Memory_Invalidate(device, memory, range);
    PageWatch_Take(&memory->watch, range, Memory_CopyToShadow, memory);
    Device_Allocated(device, RangeSet_Remove(&memory->lent, range));
}

void Memory_Restore(Device *device, Memory *memory, Range range) {
    Memory_Invalidate(device, memory, range);
    PageWatch_Take(&memory->watch, range, Memory_CopyFromShadow, memory);
    if (!memory->coherent) {
        const VkMappedMemoryRange atoms = Memory_Atoms(device, memory, range);
        device->driver.FlushMappedMemoryRanges(device->handle, 1, &atoms);
    }
}
