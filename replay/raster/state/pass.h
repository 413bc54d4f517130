// A render pass once it is checked: its attachments, and the tiles that its area falls into.
#ifndef REPLAY_RASTER_STATE_PASS_H
#define REPLAY_RASTER_STATE_PASS_H

#include "replay/raster/box.h"
#include "replay/raster/raster.h"
#include "replay/texture/texture.h"

enum {
    CACHE_LINE = 64,
    TILE_WIDTH_BITS = 6,
    TILE_HEIGHT_BITS = 6,
    TILE_WIDTH = 1 << TILE_WIDTH_BITS,
    TILE_HEIGHT = 1 << TILE_HEIGHT_BITS,

    // A plane holds one sample of one attachment. A block of pixels may run over its end.
    TILE_PLANE_TEXELS = TILE_WIDTH * TILE_HEIGHT + 16,
};

// Colour attachments come first.
enum { TARGET_DEPTH = RP_MAX_COLOR_TARGETS, TARGET_STENCIL, TARGET_COUNT };

// Bit i stands for target i.
typedef uint32_t TargetMask;

// The bit that stands for all resolve attachments.
enum { RESOLVE_TARGETS = 1 << TARGET_COUNT };

#define EACH_BIT(bit, mask)                                                                        \
    for (uint64_t bit##_left = (mask), bit;                                                        \
         bit##_left != 0 && (bit = (uint64_t)__builtin_ctzll(bit##_left), true);                   \
         bit##_left &= bit##_left - 1)

typedef struct ClearValue {
    RpColor color;
    uint32_t texel[FORMAT_MAX_BYTES / 4];
} ClearValue;

typedef struct Target {
    TexelGrid grid;
    TexelGrid resolve;
    RpResolveMode resolve_mode;
    ClearValue clear;
    bool is_unorm_word;   // a colour format of UNORM channels within 32 bits
    uint32_t texel_bytes; // in a tile, where depth, stencil and UNORM words are widened to 4
    size_t tile_offset;   // of its first plane in a tile's memory
} Target;

// A bin is one tile of one layer.
typedef struct Pass {
    Box area;
    Target targets[TARGET_COUNT];
    TargetMask used;
    TargetMask cleared;
    TargetMask resolved;
    uint32_t samples; // 0 without attachments
    uint32_t layers;
    uint32_t view_mask;
    int32_t first_column;
    int32_t first_row;
    uint32_t columns;
    uint32_t rows;
    uint32_t layer_bins; // from one layer to the next; 0 without attachments
    uint32_t bin_count;
    size_t tile_bytes;
    bool is_aliased; // attachments share memory, so tiles are not independent
} Pass;

bool Pass_Init(Pass *pass, const RasterPass *desc, RpError *error);

// Depth is f32[0] and stencil is u32[0].
ClearValue Target_ClearValue(const Target *target, RpColor color);

// From 0 to 1, and never minus zero.
static inline float Depth_Clamp(float depth) {
    return depth > 0.0F ? MIN(depth, 1.0F) : 0.0F;
}

// The targets that have memory among these bytes.
TargetMask Pass_Overlap(const Pass *pass, const uint8_t *data, uint64_t size);

static inline uint32_t Pass_Bin(const Pass *pass, int32_t column, int32_t row, uint32_t layer) {
    return layer * pass->layer_bins + (uint32_t)(row - pass->first_row) * pass->columns +
           (uint32_t)(column - pass->first_column);
}

// Multiview leaves out the layers between its views.
static inline bool Pass_HasLayer(const Pass *pass, uint32_t layer) {
    return pass->view_mask == 0 || (pass->view_mask >> layer & 1) != 0;
}

#endif
