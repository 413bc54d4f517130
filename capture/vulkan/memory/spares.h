// Keeps a few freed blocks for the next allocation of the same size. Programs that allocate a
// staging buffer for each frame would otherwise pay a fault for every page of its shadow.
#ifndef CAPTURE_VULKAN_MEMORY_SPARES_H
#define CAPTURE_VULKAN_MEMORY_SPARES_H

#include <stddef.h>
#include <stdint.h>

enum { MOST_SPARES = 4, LARGEST_SPARE = 16 << 20 };

// All zero is empty.
typedef struct Spares {
    struct Spare {
        uint8_t *bytes;
        size_t size;
    } blocks[MOST_SPARES]; // oldest first
    size_t count;
} Spares;

// Zeroed bytes for Spares_Give or free, or NULL.
uint8_t *Spares_Take(Spares *spares, size_t size);

// The bytes must be zero again.
void Spares_Give(Spares *spares, uint8_t *bytes, size_t size);

void Spares_Free(Spares *spares);

#endif
