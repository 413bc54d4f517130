// Compares mapped memory with its shadow.
#include "capture/vulkan/memory/memory.h"

#include <string.h>

enum {
    WORD_SIZE = 4,
    STRIDE = 8, // bytes that one instruction compares
    BLOCK_SIZE = 4096,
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

// A flag for each block follows the shadow, and says whether it has been written.
static uint8_t *Memory_BlockFlag(const Memory *memory, uint64_t offset) {
    return memory->shadow + memory->size + offset / BLOCK_SIZE;
}

static size_t Memory_ShadowSize(const Memory *memory) {
    return memory->size + Size_DivideUp(memory->size, BLOCK_SIZE);
}

bool Memory_MakeShadow(Device *device, Memory *memory) {
    if (!memory->shadow) {
        memory->spares = &device->spare_shadows;
        memory->shadow = Spares_Take(memory->spares, Memory_ShadowSize(memory));
    }
    return memory->shadow != NULL;
}

void Memory_DropShadow(Memory *memory) {
    if (!memory->shadow || memory->size > LARGEST_SPARE) {
        free(memory->shadow);
        return;
    }
    for (uint64_t offset = 0; offset < memory->size; offset += BLOCK_SIZE) {
        if (*Memory_BlockFlag(memory, offset)) {
            memset(memory->shadow + offset, 0, MIN(BLOCK_SIZE, memory->size - offset));
            *Memory_BlockFlag(memory, offset) = false;
        }
    }
    Spares_Give(memory->spares, memory->shadow, Memory_ShadowSize(memory));
}

// The shadow from `offset` to the end of its block. One that was never written is not touched, so
// that it takes no memory.
static const uint8_t *Memory_Known(const Memory *memory, uint64_t offset) {
    static const uint8_t zeros[BLOCK_SIZE];
    return *Memory_BlockFlag(memory, offset) ? memory->shadow + offset : zeros;
}

static void Memory_Learn(const Memory *memory, Range range) {
    uint8_t *first = Memory_BlockFlag(memory, range.start);
    memset(first, true, (size_t)(Memory_BlockFlag(memory, range.end - 1) - first) + 1);
    memcpy(memory->shadow + range.start, memory->bytes + range.start, Range_Size(range));
}

static Range Range_FirstBlock(Range range) {
    return (Range){range.start, MIN(range.end, Size_Align(range.start + 1, BLOCK_SIZE))};
}

static Range Range_LastBlock(Range range) {
    return (Range){MAX(range.start, (range.end - 1) / BLOCK_SIZE * BLOCK_SIZE), range.end};
}

static bool Memory_IsUnchanged(const Memory *memory, Range block) {
    return memcmp(memory->bytes + block.start, Memory_Known(memory, block.start),
                  Range_Size(block)) == 0;
}

// The offset of the first byte that differs, or the range's end.
static uint64_t Memory_FirstChange(const Memory *memory, Range range) {
    for (Range block; !Range_IsEmpty(range); range.start = block.end) {
        block = Range_FirstBlock(range);
        const uint8_t *now = memory->bytes + block.start;
        const uint8_t *known = Memory_Known(memory, block.start);
        const size_t size = Range_Size(block);
        size_t at = Memory_IsUnchanged(memory, block) ? size : 0;
        while (size - at >= STRIDE && memcmp(now + at, known + at, STRIDE) == 0) {
            at += STRIDE;
        }
        while (at < size && now[at] == known[at]) {
            at++;
        }
        if (at < size) {
            return block.start + at;
        }
    }
    return range.end;
}

// The offset after the last byte that differs, or the range's start.
static uint64_t Memory_LastChange(const Memory *memory, Range range) {
    for (Range block; !Range_IsEmpty(range); range.end = block.start) {
        block = Range_LastBlock(range);
        const uint8_t *now = memory->bytes + block.start;
        const uint8_t *known = Memory_Known(memory, block.start);
        size_t at = Range_Size(block);
        while (at >= STRIDE && memcmp(now + at - STRIDE, known + at - STRIDE, STRIDE) == 0) {
            at -= STRIDE;
        }
        while (at > 0 && now[at - 1] == known[at - 1]) {
            at--;
        }
        if (at > 0) {
            return block.start + at;
        }
    }
    return range.start;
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
            Memory_Learn(memory, run);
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

static void Memory_CopyToShadow(void *context, Range range) {
    for (Range block; !Range_IsEmpty(range); range.start = block.end) {
        block = Range_FirstBlock(range);
        if (!Memory_IsUnchanged(context, block)) {
            Memory_Learn(context, block);
        }
    }
}

static void Memory_CopyFromShadow(void *context, Range range) {
    const Memory *memory = context;
    for (Range block; !Range_IsEmpty(range); range.start = block.end) {
        block = Range_FirstBlock(range);
        if (!Memory_IsUnchanged(memory, block)) {
            memcpy(memory->bytes + block.start, Memory_Known(memory, block.start),
                   Range_Size(block));
        }
    }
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
