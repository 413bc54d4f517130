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

// Memory that the binners of all threads take pages from. It is used over and over, and asks for
// huge pages, because painting reads it all over the place.
typedef struct Slab {
    uint8_t *memory;
    _Atomic size_t used;
} Slab;

// Without memory for it, binners do without.
void Slab_Init(Slab *slab);
void Slab_Free(Slab *slab);

// All zero is ready for Binner_Prepare.
typedef struct Binner {
    const Pass *pass;
    Slab *slab;
    Arena arena;   // for what the slab cannot hold
    uint8_t *next; // in the current page
    size_t left;
    size_t bytes;
    ARRAY(BinEntry) entries;  // since the last seal
    ARRAY(uint32_t) counts;   // by bin; zero between seals
    ARRAY(uint32_t) occupied; // the bins with entries
    bool is_out_of_memory;    // then primitives are lost, and the next seal fails
} Binner;

// False when memory runs out.
bool Binner_Prepare(Binner *binner, const Pass *pass, Slab *slab);

// Turns the primitives added since the last seal into runs, one for each bin.
bool Binner_Seal(Binner *binner, const Draw *draw, RunList *list, RpError *error);

// Takes back the memory of all primitives and runs, but for that in the slab.
void Binner_Reset(Binner *binner);
void Binner_Free(Binner *binner);

// The rare halves of Binner_Take and Binner_Add.
bool Binner_AddPage(Binner *binner);
void Binner_AddToMany(Binner *binner, const Primitive *primitive);

// `size` is a multiple of 16, and less than a page. NULL when memory runs out.
ALWAYS_INLINE void *Binner_Take(Binner *binner, size_t size) {
    enum { PREFETCH_BYTES = 1024 };
    if (UNLIKELY(size > binner->left) && !Binner_AddPage(binner)) {
        return NULL;
    }
    uint8_t *memory = binner->next;
    binner->next += size;
    binner->left -= size;
    binner->bytes += size;
    __builtin_prefetch(memory + PREFETCH_BYTES, 1);
    __builtin_prefetch(memory + PREFETCH_BYTES + CACHE_LINE, 1);
    __builtin_prefetch(memory + PREFETCH_BYTES + 2 * CACHE_LINE, 1);
    return memory;
}

ALWAYS_INLINE Primitive *Binner_Allocate(Binner *binner, uint32_t group_count) {
    return Binner_Take(binner, sizeof(Primitive) + group_count * sizeof(Float4));
}

// The columns and rows of the first and the last tile that a box touches.
ALWAYS_INLINE Int4 Box_Tiles(Box box) {
    return (box - (Int4){0, 0, 1, 1}) >>
           (Int4){TILE_WIDTH_BITS, TILE_HEIGHT_BITS, TILE_WIDTH_BITS, TILE_HEIGHT_BITS};
}

// `bounds` and `layer` are the primitive's own, which are slow to read back so soon.
ALWAYS_INLINE void Binner_Add(Binner *binner, const Primitive *primitive, Box bounds,
                              uint32_t layer) {
    const Int4 tiles = Box_Tiles(bounds);
    const bool is_in_one = ((tiles[LEFT] ^ tiles[RIGHT]) | (tiles[TOP] ^ tiles[BOTTOM])) == 0;
    if (is_in_one && LIKELY(binner->entries.count < binner->entries.capacity)) {
        const uint32_t bin = Pass_Bin(binner->pass, tiles[LEFT], tiles[TOP], layer);
        binner->entries.items[binner->entries.count++] = (BinEntry){primitive, bin};
    } else {
        Binner_AddToMany(binner, primitive);
    }
}

#endif
