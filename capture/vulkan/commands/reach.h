// What some work can touch of the memory that the host can touch too.
#ifndef CAPTURE_VULKAN_COMMANDS_REACH_H
#define CAPTURE_VULKAN_COMMANDS_REACH_H

#include "capture/vulkan/objects/resources.h"
#include "capture/vulkan/objects/shader_effects.h"

// Bytes of a buffer, or a whole image.
typedef struct Span {
    uint32_t resource;
    Range range;
} Span;

typedef enum WriteKind {
    WRITE_PRIVATE, // every byte, with what only the device understands
    WRITE_GIVEN,   // every byte, with values that the command holds
    WRITE_COPIED,  // every byte, from another buffer
    WRITE_EXACT,   // every byte, with results
    WRITE_LOOSE,   // any of the bytes, with results. The host may write the others meanwhile.
} WriteKind;

typedef struct DeviceWrite {
    WriteKind kind;
    RpReadbackRegion region; // a range with its size spelled out, or a whole texture
    RpBufferRange source;    // of WRITE_COPIED
} DeviceWrite;

typedef enum ReachTraits {
    REACH_READS_ADDRESSES = 1U << 0,
    REACH_WRITES_ADDRESSES = 1U << 1,
    REACH_WAITS_FOR_HOST = 1U << 2, // on an event that the host may set after submitting
    REACH_TELLS_HOST = 1U << 3,     // by an event or a query, how far it has come
    REACH_HOST_BARRIER = 1U << 4,   // it makes writes visible to the host
    REACH_FAILED = 1U << 5,         // memory ran out
} ReachTraits;

// All zero is empty.
typedef struct Reach {
    ARRAY(Span) reads;
    ARRAY(DeviceWrite) writes; // in order
    Map sets; // by id, each descriptor set that is bound, with the BindingMask of what is written
    uint32_t traits;
} Reach;

void Reach_Read(Reach *reach, RpBufferRange range);
void Reach_Write(Reach *reach, const DeviceWrite *write);
void Reach_WriteRange(Reach *reach, WriteKind kind, RpBufferRange range);

// For an image that the host reaches.
void Reach_UseImage(Reach *reach, RpTexture image, bool written);

void Reach_UseDescriptor(Reach *reach, const RpDescriptor *descriptor, bool written);
void Reach_UseSet(Reach *reach, uint32_t set, BindingMask written);

void Reach_Add(Reach *reach, const Reach *other);

// Sorts the reads and joins those that overlap.
void Reach_Compact(Reach *reach);

// Spells out what descriptor sets and addresses lead to now. Needs the lock.
void Reach_Resolve(Reach *reach, const Device *device);

void Reach_Clear(Reach *reach);
void Reach_Free(Reach *reach);

#endif
