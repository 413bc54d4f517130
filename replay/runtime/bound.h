// Descriptors as a running shader sees them: resolved to memory, views and samplers.
#ifndef REPLAY_RUNTIME_BOUND_H
#define REPLAY_RUNTIME_BOUND_H

#include <reprise/pipeline.h>

// One descriptor. All zero is a null descriptor: reads give zero and writes are dropped.
typedef struct BoundResource {
    uint8_t *data; // buffers and inline constants
    uint64_t size;
    const struct TextureView *view; // textures and texel buffers
    const struct Sampler *sampler;
} BoundResource;

// The elements of one binding. An index past `count` finds a null descriptor.
typedef struct BoundArray {
    const BoundResource *elements;
    uint32_t count;
} BoundArray;

// A buffer that shaders reach through pointers.
typedef struct AddressRange {
    uint64_t address;
    uint64_t size;
    uint8_t *data;
    RpBuffer buffer;
} AddressRange;

// All that one shader of one draw or dispatch can reach. It stays valid, and what it points to
// unchanged by the host, until the dispatch returns or the rasteriser has flushed the draw.
typedef struct ShaderBindings {
    const BoundArray *slots;       // in the order of the program's own list of bindings
    const uint8_t *push_constants; // RP_MAX_CONSTANT_BYTES of them
    const AddressRange *addresses; // by rising address; those of aliased buffers overlap
    uint32_t address_count;
    struct ShaderTouches *touches; // if set, gathers what the shader really reads and writes
} ShaderBindings;

#endif
