// Gathers (bin, primitive) pairs and sorts them by counting, which keeps their order in each bin.
#include "replay/raster/geometry/binner.h"

#include <sys/mman.h>

enum { PAGE_BYTES = 64 << 10, HUGE_PAGE_BYTES = 2 << 20, SLAB_BYTES = 8 << 20 };

void Slab_Init(Slab *slab) {
    slab->memory = aligned_alloc(HUGE_PAGE_BYTES, SLAB_BYTES);
    slab->used = 0;
    if (slab->memory) {
        madvise(slab->memory, SLAB_BYTES, MADV_HUGEPAGE);
    }
}

void Slab_Free(Slab *slab) {
    free(slab->memory);
}

bool Binner_Prepare(Binner *binner, const Pass *pass, Slab *slab) {
    binner->pass = pass;
    binner->slab = slab;
    if (binner->counts.count < pass->bin_count) {
        if (!ARRAY_RESERVE(&binner->counts, pass->bin_count) ||
            !ARRAY_RESERVE(&binner->occupied, pass->bin_count + 1)) {
            return false;
        }
        binner->counts.count = pass->bin_count;
        memset(binner->counts.items, 0, pass->bin_count * sizeof(uint32_t));
    }
    return true;
}

bool Binner_AddPage(Binner *binner) {
    Slab *slab = binner->slab;
    const size_t start = atomic_fetch_add_explicit(&slab->used, PAGE_BYTES, memory_order_relaxed);
    binner->next = slab->memory && start < SLAB_BYTES
                       ? slab->memory + start
                       : Arena_AllocAligned(&binner->arena, PAGE_BYTES, _Alignof(Primitive));
    binner->left = binner->next ? PAGE_BYTES : 0;
    binner->is_out_of_memory |= !binner->next;
    return binner->next != NULL;
}

// Tests the corner of the tile that is furthest inside each edge.
static bool Edges_MayTouchTile(const Edge edges[3], int32_t column, int32_t row) {
    for (size_t i = 0; i < 3; i++) {
        const int32_t x = (column + (edges[i].a > 0)) * TILE_WIDTH * SUBPIXELS;
        const int32_t y = (row + (edges[i].b > 0)) * TILE_HEIGHT * SUBPIXELS;
        if (Edge_At(edges[i], x, y) < 0) {
            return false;
        }
    }
    return true;
}

void Binner_AddToMany(Binner *binner, const Primitive *primitive) {
    const Int4 tiles = Box_Tiles(Primitive_Bounds(primitive));
    const size_t most =
        (size_t)(tiles[RIGHT] - tiles[LEFT] + 1) * (size_t)(tiles[BOTTOM] - tiles[TOP] + 1);
    if (!ARRAY_RESERVE(&binner->entries, binner->entries.count + most)) {
        binner->is_out_of_memory = true;
        return;
    }
    const bool tests_edges = most > 2 && primitive->facts.shape != SHAPE_RECTANGLE;
    Edge edges[3] = {0};
    for (uint32_t i = 0; tests_edges && i < 3; i++) {
        edges[i] = Primitive_Edge(primitive, i);
    }
    for (int32_t row = tiles[TOP]; row <= tiles[BOTTOM]; row++) {
        for (int32_t column = tiles[LEFT]; column <= tiles[RIGHT]; column++) {
            if (!tests_edges || Edges_MayTouchTile(edges, column, row)) {
                const uint32_t bin = Pass_Bin(binner->pass, column, row, primitive->facts.layer);
                binner->entries.items[binner->entries.count++] = (BinEntry){primitive, bin};
            }
        }
    }
}

static void *Binner_AllocateRuns(Binner *binner, size_t size) {
    if (size > PAGE_BYTES / 4) {
        binner->bytes += size;
        return Arena_AllocAligned(&binner->arena, size, _Alignof(Run));
    }
    return Binner_Take(binner, Size_Align(MAX(size, 1), sizeof(Float4)));
}

bool Binner_Seal(Binner *binner, const Draw *draw, RunList *list, RpError *error) {
    const BinEntry *entries = binner->entries.items;
    const size_t entry_count = binner->entries.count;
    uint32_t *counts = binner->counts.items;
    uint32_t *occupied = binner->occupied.items;
    uint32_t run_count = 0;
    for (size_t i = 0; i < entry_count; i++) {
        occupied[run_count] = entries[i].bin;
        run_count += counts[entries[i].bin]++ == 0;
    }
    Run *runs =
        Binner_AllocateRuns(binner, run_count * sizeof(Run) + entry_count * sizeof(Primitive *));
    *list = (RunList){runs, run_count, binner->bytes};
    binner->bytes = 0;
    binner->entries.count = 0;
    if (runs) {
        // From here on a bin's count is where its next primitive goes.
        const Primitive **sorted = (const Primitive **)(runs + run_count);
        uint32_t start = 0;
        for (uint32_t i = 0; i < run_count; i++) {
            runs[i] = (Run){draw, sorted + start, counts[occupied[i]], occupied[i]};
            counts[occupied[i]] = start;
            start += runs[i].count;
        }
        for (size_t i = 0; i < entry_count; i++) {
            sorted[counts[entries[i].bin]++] = entries[i].primitive;
        }
    }
    for (uint32_t i = 0; i < run_count; i++) {
        counts[occupied[i]] = 0;
    }
    return (runs && !binner->is_out_of_memory) || Error_OutOfMemory(error);
}

void Binner_Reset(Binner *binner) {
    Arena_Reset(&binner->arena);
    binner->left = 0;
    binner->bytes = 0;
    binner->entries.count = 0;
    binner->is_out_of_memory = false;
}

void Binner_Free(Binner *binner) {
    Arena_Free(&binner->arena);
    ARRAY_FREE(&binner->entries);
    ARRAY_FREE(&binner->counts);
    ARRAY_FREE(&binner->occupied);
}
