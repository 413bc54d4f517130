// A thread's copy of one tile of the attachments. Its texels lie quad after quad, so that a quad is
// one access and four quads side by side are another. An attachment is copied in only when a draw
// needs it, and a clear that nothing draws over goes straight to memory.
#ifndef REPLAY_RASTER_PIXELS_TILE_H
#define REPLAY_RASTER_PIXELS_TILE_H

#include "replay/raster/state/pass.h"

typedef struct Tile {
    const Pass *pass;
    uint8_t *memory; // Pass.tile_bytes of it
    Box box;         // within the pass's area
    int32_t x;       // of its corner, which may be outside the area
    int32_t y;
    uint32_t layer;
    TargetMask present;
    TargetMask changed;
    const ClearValue *clears[TARGET_COUNT]; // where set, this is what an absent target holds
} Tile;

// The index in a plane of the texel that is (x, y) from the tile's corner.
static inline uint32_t Tile_Place(int32_t x, int32_t y) {
    return (uint32_t)((y & ~1) * TILE_WIDTH + (x & ~1) * 2 + (y & 1) * 2 + (x & 1));
}

// The inverse, for numbers and vectors.
#define PLACE_X(place) (((place) >> 1 & (TILE_WIDTH - 2)) | ((place)&1))
#define PLACE_Y(place) (((place) >> TILE_WIDTH_BITS & ~1) | ((place) >> 1 & 1))

static inline void *Tile_Plane(const Tile *tile, size_t target, size_t sample) {
    const Target *layout = &tile->pass->targets[target];
    return tile->memory + layout->tile_offset + sample * TILE_PLANE_TEXELS * layout->texel_bytes;
}

// Makes the targets present.
typedef void TileRequire(Tile *tile, TargetMask targets);

// Keeps the pointer to `value`.
typedef void TileClear(Tile *tile, uint32_t target, Box box, const ClearValue *value);

// Brings the attachments up to date.
typedef void TileStore(const Tile *tile);

ISA_DECLARE(TileRequire, Tile_Require);
ISA_DECLARE(TileClear, Tile_Clear);
ISA_DECLARE(TileStore, Tile_Store);

#endif
