// VkDeviceMemory, and telling the host's writes to it from the device's.
//
// The layer maps host-visible memory once, zeroes it, and keeps a shadow: the bytes as replay has
// them. What differs from the shadow is a host write, except in ranges that are lent to the device.
// A range is lent when work that may write it can start, and is taken back, with the device's bytes
// copied to the shadow, before the program learns that the work is done. All here needs the lock.
#ifndef CAPTURE_VULKAN_MEMORY_MEMORY_H
#define CAPTURE_VULKAN_MEMORY_MEMORY_H

#include "capture/vulkan/device.h"
#include "capture/vulkan/memory/page_watch.h"

// Something that the device has written where the host can read it.
typedef struct Result {
    RpReadbackRegion region;
    uint64_t submission; // the serial of the one that wrote it
    uint32_t memory;
    Range range;       // in the memory
    uint64_t row_size; // if its rows have gaps between them; otherwise 0
    uint64_t row_pitch;
} Result;

typedef ARRAY(Result) ResultList;

typedef struct Memory {
    Object object;
    uint64_t size;
    bool coherent;
    uint8_t *bytes;  // the layer's mapping of all of it; NULL if the host cannot reach it
    uint8_t *shadow; // made when the program first maps it
    Spares *spares;  // where the shadow goes afterwards
    PageWatch watch;
    Range mapped;         // by the program, now
    RangeSet exposed;     // mapped at some time since it was last compared
    RangeSet lent;        // the device may have written it, and the shadow is behind
    RangeSet device_made; // the shadow may hold the device's bytes here
    ARRAY(struct Resource *) resources;
    ResultList unseen; // not mapped since they were written
} Memory;

// Unless it has one. False when memory runs out.
bool Memory_MakeShadow(Device *device, Memory *memory);
void Memory_DropShadow(Memory *memory);

// Brings the shadow up to date in `range`, and visits each run of bytes that the host has changed.
void Memory_TakeHostWrites(Device *device, Memory *memory, Range range, RangeVisitor *visit,
                           void *context);

void Memory_Lend(Device *device, Memory *memory, Range range);

// For a lent range that no work in flight may write.
void Memory_TakeBack(Device *device, Memory *memory, Range range);

// Returns a range whose contents are undefined to what replay has there.
void Memory_Restore(Device *device, Memory *memory, Range range);

// Lets the layer read what the device has written, in memory that is not coherent.
void Memory_Invalidate(Device *device, const Memory *memory, Range range);

#endif
