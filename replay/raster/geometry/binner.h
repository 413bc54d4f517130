// One thread's store of primitives, and the sorting of them into bins.
#ifndef REPLAY_RASTER_GEOMETRY_BINNER_H
#define REPLAY_RASTER_GEOMETRY_BINNER_H

#include "format/base/array.h"
#include "replay/raster/primitive.h"

typedef struct BinEntry {
    const Primitive *primitive;
    uint32_t bin;
} BinEntry;

typedef struct RunList {
    const Run *runs;
    uint32_t count;
    size_t bytes; // that they and their primitives take
} RunList;

// All zero is ready for Binner_Prepare.
typedef struct Binner {
    const Pass *pass;
    Arena arena;
    uint8_t *next; // in the current page of the arena
    size_t left;
    size_t bytes;
    ARRAY(BinEntry) entries;  // since the last seal
    ARRAY(uint32_t) counts;   // by bin; zero between seals
    ARRAY(uint32_t) occupied; // the bins with entries
    bool is_out_of_memory;    // then primitives are lost, and the next seal fails
} Binner;

bool Binner_Prepare(Binner *binner, const Pass *pass, RpError *error);

// Turns the primitives added since the last seal into runs, one for each bin.
bool Binner_Seal(Binner *binner, const Draw *draw, RunList *list, RpError *error);

// Takes back the memory of all primitives and runs.
void Binner_Reset(Binner *binner);
void Binner_Free(Binner *binner);

// The rare halves of the two functions below.
bool Binner_AddPage(Binner *binner);
void Binner_AddToMany(Binner *binner, const Primitive *primitive);

// NULL when memory runs out.
ALWAYS_INLINE Primitive *Binner_Allocate(Binner *binner, uint32_t group_count) {
    const size_t size = sizeof(Primitive) + group_count * sizeof(Float4);
    if (UNLIKELY(size > binner->left) && !Binner_AddPage(binner)) {
        return NULL;
    }
    Primitive *primitive = (Primitive *)binner->next;
    binner->next += size;
    binner->left -= size;
    binner->bytes += size;
    return primitive;
}

// The columns and rows of the first and the last tile that a box touches.
ALWAYS_INLINE Int4 Box_Tiles(Box box) {
    return (box - (Int4){0, 0, 1, 1}) >>
           (Int4){TILE_WIDTH_BITS, TILE_HEIGHT_BITS, TILE_WIDTH_BITS, TILE_HEIGHT_BITS};
}

// `bounds` are the primitive's own.
ALWAYS_INLINE void Binner_Add(Binner *binner, const Primitive *primitive, Box bounds) {
    const Int4 tiles = Box_Tiles(bounds);
    const bool is_in_one = ((tiles[LEFT] ^ tiles[RIGHT]) | (tiles[TOP] ^ tiles[BOTTOM])) == 0;
    if (is_in_one && LIKELY(binner->entries.count < binner->entries.capacity)) {
        const uint32_t bin =
            Pass_Bin(binner->pass, tiles[LEFT], tiles[TOP], primitive->facts.layer);
        binner->entries.items[binner->entries.count++] = (BinEntry){primitive, bin};
    } else {
        Binner_AddToMany(binner, primitive);
    }
}

#endif
