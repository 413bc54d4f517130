// Finds the samples that primitives cover in a tile, a stamp of four blocks one below the other at
// a time, and lists the blocks that have any. No branch depends on what is covered: with small
// triangles it could not be predicted.
#include "replay/raster/pixels/block.h"

enum { STAMP_HEIGHT = 2 * STAMP_BLOCKS, PREFETCH_DISTANCE = 12 };

// The lanes of a stamp's first `count` columns.
ALWAYS_INLINE LaneMask Stamp_FirstColumns(int32_t count) {
#define IN_EACH_BLOCK(lanes) (lanes) * 0x0001000100010001U
    static const LaneMask lanes[BLOCK_WIDTH + 1] = {
        IN_EACH_BLOCK(0x0000), IN_EACH_BLOCK(0x0005), IN_EACH_BLOCK(0x000F),
        IN_EACH_BLOCK(0x005F), IN_EACH_BLOCK(0x00FF), IN_EACH_BLOCK(0x05FF),
        IN_EACH_BLOCK(0x0FFF), IN_EACH_BLOCK(0x5FFF), IN_EACH_BLOCK(0xFFFF),
    };
#undef IN_EACH_BLOCK
    return lanes[MIN(count, BLOCK_WIDTH)];
}

ALWAYS_INLINE LaneMask Stamp_FirstRows(int32_t count) {
    static const LaneMask lanes[STAMP_HEIGHT + 1] = {
        0,
        0x3333,
        0xFFFF,
        0x3333FFFF,
        0xFFFFFFFF,
        0x3333FFFFFFFF,
        0xFFFFFFFFFFFF,
        0x3333FFFFFFFFFFFF,
        0xFFFFFFFFFFFFFFFF,
    };
    return lanes[MIN(count, STAMP_HEIGHT)];
}

// Edge functions in steps of whole pixels, whose signs are those of the exact ones. Each vector
// holds the three edges.
typedef struct Steps {
    Int4 along_x;
    Int4 along_y;
    Int4 starts[MAX_SAMPLES];
} Steps;

// A value that is clamped keeps its sign all over the tile.
static void Steps_InitLarge(Steps *steps, const Primitive *primitive, int32_t x, int32_t y,
                            const SamplePosition *positions, uint32_t samples) {
    Edge edges[3] = {0};
    for (uint32_t i = 0; i < 3 && primitive->facts.shape != SHAPE_RECTANGLE; i++) {
        edges[i] = Primitive_Edge(primitive, i);
    }
    steps->along_x = (Int4){edges[0].a, edges[1].a, edges[2].a};
    steps->along_y = (Int4){edges[0].b, edges[1].b, edges[2].b};
    for (uint32_t sample = 0; sample < samples; sample++) {
        int32_t starts[3];
        for (uint32_t i = 0; i < 3; i++) {
            const int64_t value = Edge_At(edges[i], x * SUBPIXELS + positions[sample].x,
                                          y * SUBPIXELS + positions[sample].y) >>
                                  SUBPIXEL_BITS;
            starts[i] = (int32_t)MAX(MIN(value, 1 << 30), -(1 << 30));
        }
        steps->starts[sample] = (Int4){starts[0], starts[1], starts[2]};
    }
}

// The same as Primitive_Edge and Edge_At, in 32 bits.
ALWAYS_INLINE void Steps_InitSmall(Steps *steps, const Primitive *primitive, int32_t x, int32_t y,
                                   const SamplePosition *positions, uint32_t samples) {
    const Int4 given_x = (Int4)Float4_Load(primitive->x);
    const Int4 given_y = (Int4)Float4_Load(primitive->y);
    const Int4 from_x = __builtin_shufflevector(given_x, given_x, 0, 1, 2, 0);
    const Int4 from_y = __builtin_shufflevector(given_y, given_y, 0, 1, 2, 0);
    const Int4 a = from_y - __builtin_shufflevector(given_y, given_y, 1, 2, 0, 0);
    const Int4 b = __builtin_shufflevector(given_x, given_x, 1, 2, 0, 0) - from_x;
    const Int4 bias = a + a <= (b > 0);
    steps->along_x = a;
    steps->along_y = b;
    for (uint32_t sample = 0; sample < samples; sample++) {
        steps->starts[sample] = (a * (x * SUBPIXELS + positions[sample].x - from_x) +
                                 b * (y * SUBPIXELS + positions[sample].y - from_y) + bias) >>
                                SUBPIXEL_BITS;
    }
}

// The changes of the edge functions from a stamp's first lane. Those outside the tile may wrap.
typedef struct StampOffsets {
    VecU in_block[3][BLOCK_VECTORS];
    VecU to_next_block[3];
} StampOffsets;

ALWAYS_INLINE LaneMask Stamp_Inside(const StampOffsets *offsets, Unsigned4 start) {
    LaneMask outside = 0;
    EACH_BLOCK_VECTOR(vector) {
        VecU first = offsets->in_block[0][vector] + start[0];
        VecU second = offsets->in_block[1][vector] + start[1];
        VecU third = offsets->in_block[2][vector] + start[2];
#pragma GCC unroll 4
        for (uint32_t block = 0; block < STAMP_BLOCKS; block++) {
            outside |= (LaneMask)Signs_ToBits(first | second | third)
                       << (block * BLOCK_LANES + vector * VEC_WIDTH);
            first += offsets->to_next_block[0];
            second += offsets->to_next_block[1];
            third += offsets->to_next_block[2];
        }
    }
    return ~outside;
}

// Returns the new number of blocks.
ALWAYS_INLINE size_t BlockList_AddStamp(BlockList *list, size_t count, const Primitive *primitive,
                                        uint32_t place, const LaneMask *coverage,
                                        uint32_t samples) {
#pragma GCC unroll 4
    for (uint32_t block = 0; block < STAMP_BLOCKS; block++) {
        uint16_t covered = 0;
        for (uint32_t sample = 0; sample < samples; sample++) {
            covered |= list->lanes[sample][count] =
                (uint16_t)(coverage[sample] >> block * BLOCK_LANES);
        }
        list->primitives[count] = primitive;
        list->places[count] = place + block * 2 * TILE_WIDTH;
        count += covered != 0;
    }
    return count;
}

ALWAYS_INLINE size_t Painter_WalkPrimitive(Painter *painter, size_t count,
                                           const Primitive *primitive,
                                           const SamplePosition *positions, uint32_t samples) {
    const Tile *tile = &painter->tile;
    const Box box = Box_Intersect(Primitive_Bounds(primitive), tile->box);
    const int32_t left = box[LEFT] & ~1;
    const int32_t top = box[TOP] & ~1;
    Steps steps;
    if (primitive->facts.shape == SHAPE_SMALL_TRIANGLE) {
        Steps_InitSmall(&steps, primitive, left, top, positions, samples);
    } else {
        Steps large;
        Steps_InitLarge(&large, primitive, left, top, positions, samples);
        memcpy(&steps, &large, offsetof(Steps, starts) + samples * sizeof(Int4));
    }
    const Unsigned4 along_x = (Unsigned4)steps.along_x;
    const Unsigned4 along_y = (Unsigned4)steps.along_y;
    StampOffsets offsets;
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        offsets.to_next_block[i] = VecU_Splat(along_y[i]) * 2;
        EACH_BLOCK_VECTOR(vector) {
            offsets.in_block[i][vector] =
                (VecU)Block_Columns(vector) * along_x[i] + ((VecU)-Block_Rows(vector) & along_y[i]);
        }
    }
    const int32_t width = box[RIGHT] - left;
    const int32_t height = box[BOTTOM] - top;
    const uint32_t first_place = Tile_Place(left - tile->x, top - tile->y);
    const LaneMask first_column = ~Stamp_FirstColumns(box[LEFT] & 1);
    LaneMask rows = ~Stamp_FirstRows(box[TOP] & 1);
    Unsigned4 row_start = {0};
    int32_t y = 0;
    do {
        rows &= Stamp_FirstRows(height - y);
        LaneMask lanes = rows & first_column;
        Unsigned4 start = row_start;
        int32_t x = 0;
        do {
            lanes &= Stamp_FirstColumns(width - x);
            LaneMask coverage[MAX_SAMPLES];
            for (uint32_t sample = 0; sample < samples; sample++) {
                coverage[sample] =
                    lanes & Stamp_Inside(&offsets, start + (Unsigned4)steps.starts[sample]);
            }
            count = BlockList_AddStamp(&painter->blocks, count, primitive,
                                       first_place + Tile_Place(x, y), coverage, samples);
            if (UNLIKELY(count > BLOCK_LIST_SIZE - STAMP_BLOCKS)) {
                painter->blocks.count = (uint32_t)count;
                ISA_NAME(Painter_TakeBlocks)(painter, false);
                count = 0;
            }
            lanes = rows;
            start += along_x * BLOCK_WIDTH;
        } while ((x += BLOCK_WIDTH) < width);
        rows = UINT64_MAX;
        row_start += along_y * STAMP_HEIGHT;
    } while ((y += STAMP_HEIGHT) < height);
    return count;
}

static void Painter_WalkSamples(Painter *painter, const Primitive *const *primitives,
                                uint32_t count) {
    const Draw *draw = painter->draw;
    size_t blocks = painter->blocks.count;
    for (uint32_t i = 0; i < count; i++) {
        blocks = Painter_WalkPrimitive(painter, blocks, primitives[i], draw->coverage_positions,
                                       draw->samples);
    }
    painter->blocks.count = (uint32_t)blocks;
}

ALWAYS_INLINE void Primitive_Prefetch(const Primitive *primitive, size_t bytes) {
    for (size_t offset = 0; offset < bytes; offset += CACHE_LINE) {
        __builtin_prefetch((const char *)primitive + offset);
    }
    __builtin_prefetch((const char *)primitive + bytes - 1);
}

void ISA_NAME(Painter_Walk)(Painter *painter, const Primitive *const *primitives, uint32_t count) {
    if (painter->draw->samples > 1) {
        Painter_WalkSamples(painter, primitives, count);
        return;
    }
    static const SamplePosition center = {SUBPIXELS / 2, SUBPIXELS / 2};
    size_t blocks = painter->blocks.count;
    const size_t bytes =
        sizeof(Primitive) + Primitive_ShapeGroup(painter->draw->linkage) * sizeof(Float4);
    for (uint32_t i = 1; i < MIN(count, PREFETCH_DISTANCE); i++) {
        Primitive_Prefetch(primitives[i], bytes);
    }
    for (uint32_t i = 0; i < count; i++) {
        Primitive_Prefetch(primitives[MIN(i + PREFETCH_DISTANCE, count - 1)], bytes);
        blocks = Painter_WalkPrimitive(painter, blocks, primitives[i], &center, 1);
    }
    painter->blocks.count = (uint32_t)blocks;
}
