// Input assembly: how a draw's sequence of indices or vertices, its elements, falls into
// primitives.
#ifndef REPLAY_RASTER_GEOMETRY_ASSEMBLY_H
#define REPLAY_RASTER_GEOMETRY_ASSEMBLY_H

#include "replay/raster/box.h"
#include "replay/raster/raster.h"

#include <string.h>

typedef struct Assembly {
    RpTopology topology;
    uint32_t full_corners; // the elements of one primitive, adjacent ones too
    uint32_t corner_count; // those that go on: adjacent ones only to a geometry shader
    uint32_t step;         // elements from one primitive to the next
    bool provoking_last;
    bool restarts;
    uint32_t index_bytes; // 0: not indexed
    const uint8_t *indices;
    uint32_t readable_count; // of indices
    uint32_t count;
    uint32_t base_vertex;
    uint32_t instance_count;
} Assembly;

// Primitives that follow each other in one strip. A list is a strip here too.
typedef struct Span {
    uint32_t instance;
    uint32_t id; // of the first, within its instance
    uint32_t strip_start;
    uint32_t strip_primitives;
    uint32_t first; // within the strip
    uint32_t count;
} Span;

// A place in a draw. All zero is its start.
typedef struct Cursor {
    Span last;
    uint64_t next_strip;
} Cursor;

bool Assembly_Init(Assembly *assembly, const RasterDraw *draw, RpError *error);

// Moves `cursor->last` to the next span, of at most `most` primitives. False at the draw's end.
bool Assembly_Next(const Assembly *assembly, Cursor *cursor, uint32_t most);

// The element of each corner of each primitive, in the order that puts the provoking vertex first,
// or last if the draw says so.
void Assembly_Elements(const Assembly *assembly, const Span *span, uint32_t *elements);

// Writes `first`, `first + step` and so on.
static inline void Words_Count(uint32_t *words, uint32_t count, uint32_t first, uint32_t step) {
    Unsigned4 four = first + (Unsigned4){0, 1, 2, 3} * step;
    size_t done = 0;
    for (; done + 4 <= count; done += 4, four += 4 * step) {
        memcpy(&words[done], &four, sizeof four);
    }
    for (; done < count; done++) {
        words[done] = first + (uint32_t)done * step;
    }
}

// Without the base vertex.
static inline uint32_t Assembly_Index(const Assembly *assembly, uint32_t element) {
    if (assembly->index_bytes == 0) {
        return element;
    }
    if (element >= assembly->readable_count) {
        return 0;
    }
    if (assembly->index_bytes == sizeof(uint16_t)) {
        uint16_t index;
        memcpy(&index, assembly->indices + sizeof index * element, sizeof index);
        return index;
    }
    if (assembly->index_bytes == sizeof(uint32_t)) {
        uint32_t index;
        memcpy(&index, assembly->indices + sizeof index * element, sizeof index);
        return index;
    }
    return assembly->indices[element];
}

#endif
