// Finds the samples that a primitive covers in a tile, tests them early, and queues their quads.
#include "replay/raster/pixels/depth.h"
#include "replay/raster/pixels/painter.h"

enum { BLOCK_VECTORS = BLOCK_LANES / VEC_WIDTH, UPPER_LANES = 0x3333, LOWER_LANES = 0xCCCC };

#define EACH_BLOCK_VECTOR(vector)                                                                  \
    _Pragma("GCC unroll 4") for (uint32_t vector = 0; vector < BLOCK_VECTORS; vector++)

// Where a vector's lanes are in their block.
ALWAYS_INLINE VecI Block_Columns(uint32_t vector) {
    const VecI lanes = VecI_Iota() + (int32_t)(vector * VEC_WIDTH);
    return PLACE_X(lanes);
}

ALWAYS_INLINE VecI Block_Rows(uint32_t vector) {
    return (VecI_Iota() + (int32_t)(vector * VEC_WIDTH)) >> 1 & 1;
}

// The lanes of a block's first `count` columns.
ALWAYS_INLINE uint32_t Block_FirstColumns(int32_t count) {
    static const uint16_t lanes[BLOCK_WIDTH + 1] = {0x0000, 0x0005, 0x000F, 0x005F, 0x00FF,
                                                    0x05FF, 0x0FFF, 0x5FFF, 0xFFFF};
    return lanes[MIN(count, BLOCK_WIDTH)];
}

// ---- Queueing

// All four lanes of each quad that has any.
ALWAYS_INLINE uint32_t Block_WholeQuads(uint32_t lanes) {
    lanes |= lanes >> 2;
    return ((lanes | lanes >> 1) & 0x1111) * 0xF;
}

// Closes the gaps that the quads outside `whole_quads` leave.
ALWAYS_INLINE uint32_t Block_Compact(uint32_t lanes, uint32_t whole_quads) {
#if defined(__BMI2__)
    return _pext_u32(lanes, whole_quads);
#else
    uint32_t compact = 0;
    uint32_t length = 0;
    for (uint32_t shift = 0; shift < BLOCK_LANES; shift += 4) {
        compact |= (lanes >> shift & 0xF) << length;
        length += whole_quads >> shift & 4;
    }
    return compact;
#endif
}

// By a bit for each quad: the places of the chosen quads from that of the block.
static const Int4 chosen_places[1 << BLOCK_QUADS] = {
    {0},  {0},     {4},     {0, 4},     {8},     {0, 8},     {4, 8},     {0, 4, 8},
    {12}, {0, 12}, {4, 12}, {0, 4, 12}, {8, 12}, {0, 8, 12}, {4, 8, 12}, {0, 4, 8, 12},
};

// `coverage` has the block's lanes for each sample, and `covered` all of them together.
ALWAYS_INLINE void Painter_Queue(Painter *painter, const Primitive *primitive, uint32_t place,
                                 const uint32_t *coverage, uint32_t covered, uint32_t samples) {
    Batch *batch = &painter->batch;
    const uint32_t whole_quads = Block_WholeQuads(covered);
    const uint32_t firsts = whole_quads & 0x1111;
    const uint32_t before = batch->count;
    // The products gather the four bits, and add them up.
    const Int4 places = chosen_places[firsts * 0x1248 >> 12 & 0xF] + (int32_t)place;
    batch->count = before + (firsts * 0x1111 >> 12 & 0xF);
    memcpy(&batch->places[before], &places, sizeof places);
    for (uint32_t i = 0; i < BLOCK_QUADS; i++) {
        batch->primitives[before + i] = primitive;
    }
    for (uint32_t sample = 0; sample < samples; sample++) {
        batch->coverage[sample] |= (LaneMask)Block_Compact(coverage[sample], whole_quads)
                                   << 4 * before;
    }
    if (batch->count < BATCH_QUADS) {
        return;
    }
    ISA_NAME(Painter_Shade)(painter);
    batch->count -= BATCH_QUADS;
    memcpy(batch->places, &batch->places[BATCH_QUADS], sizeof places);
    for (uint32_t i = 0; i < BLOCK_QUADS; i++) {
        batch->primitives[i] = primitive;
    }
    for (uint32_t sample = 0; sample < samples; sample++) {
        batch->coverage[sample] =
            Block_Compact(coverage[sample], whole_quads) >> 4 * (BATCH_QUADS - before);
    }
}

// ---- Early tests

// What the walk of each primitive of a draw needs, where no store can be taken to change it.
typedef struct Walk {
    Box tile_box;
    int32_t tile_x;
    int32_t tile_y;
    uint32_t *depth_plane; // set if there is a depth test alone
    Comparison comparison;
    float depth_scale;
    bool writes_depth;
    bool is_shaded;
    bool counts_early;
} Walk;

// (x, y) is the block's first pixel.
ALWAYS_INLINE VecF Block_Depths(const Planes *planes, int32_t x, int32_t y, SamplePosition position,
                                uint32_t vector) {
    const float dx = (float)x + ((float)position.x / SUBPIXELS - planes->origin[0]);
    const float dy = (float)y + ((float)position.y / SUBPIXELS - planes->origin[1]);
    return Plane_At(
        VecF_Splat(planes->at_origin[PLANE_DEPTH]), VecF_Splat(planes->along_x[PLANE_DEPTH]),
        VecF_Splat(planes->along_y[PLANE_DEPTH]), VecF_FromInt(Block_Columns(vector)) + dx,
        VecF_FromInt(Block_Rows(vector)) + dy);
}

ALWAYS_INLINE uint32_t Block_TestDepth(const Walk *walk, const Planes *planes, const float *range,
                                       int32_t x, int32_t y, uint32_t place, uint32_t lanes) {
    const SamplePosition center = {SUBPIXELS / 2, SUBPIXELS / 2};
    uint32_t passed = 0;
    EACH_BLOCK_VECTOR(vector) {
        uint32_t *at = &walk->depth_plane[place + vector * VEC_WIDTH];
        const VecU depths =
            Depth_Encode(Block_Depths(planes, x, y, center, vector), VecF_Splat(range[0]),
                         VecF_Splat(range[1]), walk->depth_scale);
        const VecU stored = VecU_Load(at);
        const VecI passes = Comparison_Passes(walk->comparison, depths, stored) &
                            Mask_FromBits(lanes >> vector * VEC_WIDTH);
        if (walk->writes_depth) {
            VecU_Store(at, VecU_Select(passes, depths, stored));
        }
        passed |= Mask_ToBits(passes) << vector * VEC_WIDTH;
    }
    return passed;
}

static uint32_t Block_TestAll(Painter *painter, const Primitive *primitive, int32_t x, int32_t y,
                              uint32_t place, uint32_t sample, uint32_t lanes) {
    const Draw *draw = painter->draw;
    Lanes depths;
    EACH_BLOCK_VECTOR(vector) {
        LANES_F(&depths, vector * VEC_WIDTH) =
            Block_Depths(&primitive->planes, x, y, draw->sample_positions[sample], vector);
    }
    const TestInput input = {
        .primitives = (const Primitive *[]){primitive, primitive, primitive, primitive},
        .places = (uint32_t[]){place, place + 4, place + 8, place + 12},
        .depths = &depths,
        .sample = sample,
        .is_pretest = draw->tests.has_pretest,
    };
    return (uint32_t)ISA_NAME(Painter_Test)(painter, &input, lanes);
}

// ---- Walking

// Edge functions in steps of whole pixels, whose signs are those of the exact ones.
typedef struct Steps {
    uint32_t along_x[3];
    uint32_t along_y[3];
    uint32_t starts[MAX_SAMPLES][3];
} Steps;

// A value that is clamped keeps its sign all over the tile.
ALWAYS_INLINE void Steps_Init(Steps *steps, const Primitive *primitive, int32_t x, int32_t y,
                              const SamplePosition *positions, uint32_t samples) {
#pragma GCC unroll 3
    for (uint32_t i = 0; i < 3; i++) {
        const Edge edge = primitive->facts.is_rectangle ? (Edge){0} : Primitive_Edge(primitive, i);
        steps->along_x[i] = (uint32_t)edge.a;
        steps->along_y[i] = (uint32_t)edge.b;
        for (uint32_t sample = 0; sample < samples; sample++) {
            const int64_t value = Edge_At(edge, x * SUBPIXELS + positions[sample].x,
                                          y * SUBPIXELS + positions[sample].y) >>
                                  SUBPIXEL_BITS;
            steps->starts[sample][i] = (uint32_t)MAX(MIN(value, 1 << 30), -(1 << 30));
        }
    }
}

// `offsets` are the changes of the edge functions from the block's first lane to each other one.
ALWAYS_INLINE uint32_t Block_Inside(VecU offsets[3][BLOCK_VECTORS], const uint32_t block[3],
                                    const uint32_t start[3]) {
    uint32_t outside = 0;
    EACH_BLOCK_VECTOR(vector) {
        const VecU any = (offsets[0][vector] + (block[0] + start[0])) |
                         (offsets[1][vector] + (block[1] + start[1])) |
                         (offsets[2][vector] + (block[2] + start[2]));
        outside |= Mask_ToBits((VecI)any < 0) << vector * VEC_WIDTH;
    }
    return ~outside;
}

// `is_plain` is a constant: one sample, and no early test but perhaps that of depth.
ALWAYS_INLINE void Painter_WalkPrimitive(Painter *painter, const Walk *walk,
                                         const Primitive *primitive, bool is_plain) {
    static const SamplePosition center = {SUBPIXELS / 2, SUBPIXELS / 2};
    const Draw *draw = painter->draw;
    const uint32_t samples = is_plain ? 1 : draw->samples;
    const Box box = Box_Intersect(Primitive_Bounds(primitive), walk->tile_box);
    const int32_t left = box[LEFT] & ~1;
    const int32_t top = box[TOP] & ~1;
    const float *range = (const float *)&draw->viewports[primitive->facts.viewport].depth_range;
    Steps steps;
    Steps_Init(&steps, primitive, left, top, is_plain ? &center : draw->coverage_positions,
               samples);
    VecU offsets[3][BLOCK_VECTORS];
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        EACH_BLOCK_VECTOR(vector) {
            offsets[i][vector] = (VecU)Block_Columns(vector) * steps.along_x[i] +
                                 ((VecU)-Block_Rows(vector) & steps.along_y[i]);
        }
    }
    for (int32_t y = top; y < box[BOTTOM]; y += 2) {
        const uint32_t rows =
            (y >= box[TOP] ? UPPER_LANES : 0) | (y + 1 < box[BOTTOM] ? LOWER_LANES : 0);
        uint32_t lanes = rows & ~Block_FirstColumns(box[LEFT] & 1);
        uint32_t place = Tile_Place(left - walk->tile_x, y - walk->tile_y);
        const uint32_t down = (uint32_t)(y - top);
        uint32_t block[3] = {down * steps.along_y[0], down * steps.along_y[1],
                             down * steps.along_y[2]};
        for (int32_t x = left; x < box[RIGHT]; x += BLOCK_WIDTH) {
            lanes &= Block_FirstColumns(box[RIGHT] - x);
            uint32_t coverage[MAX_SAMPLES];
            uint32_t covered = 0;
            for (uint32_t sample = 0; sample < samples; sample++) {
                uint32_t inside = lanes & Block_Inside(offsets, block, steps.starts[sample]);
                if (is_plain) {
                    if (inside != 0 && walk->depth_plane) {
                        inside =
                            Block_TestDepth(walk, &primitive->planes, range, x, y, place, inside);
                    }
                } else {
                    inside = draw->sample_mask >> sample & 1 ? inside : 0;
                    if (inside != 0 && (draw->tests.are_early || draw->tests.has_pretest)) {
                        inside = Block_TestAll(painter, primitive, x, y, place, sample, inside);
                    }
                }
                if (UNLIKELY(walk->counts_early)) {
                    painter->samples_passed += (uint32_t)__builtin_popcount(inside);
                    painter->invocations +=
                        walk->is_shaded ? 0 : (uint32_t)__builtin_popcount(inside & ~covered);
                }
                coverage[sample] = inside;
                covered |= inside;
            }
            if (covered != 0 && walk->is_shaded) {
                Painter_Queue(painter, primitive, place, coverage, covered, samples);
            }
            lanes = rows;
            place += BLOCK_LANES;
            block[0] += BLOCK_WIDTH * steps.along_x[0];
            block[1] += BLOCK_WIDTH * steps.along_x[1];
            block[2] += BLOCK_WIDTH * steps.along_x[2];
        }
    }
}

void ISA_NAME(Painter_Walk)(Painter *painter, const Primitive *const *primitives, uint32_t count) {
    const Draw *draw = painter->draw;
    const Tests *tests = &draw->tests;
    const bool tests_early = tests->are_early || tests->has_pretest;
    const bool is_plain = draw->samples == 1 && draw->sample_mask == 1 && !painter->watch.is_on &&
                          !(tests_early && (tests->has_stencil || tests->has_bounds));
    const Walk walk = {
        .tile_box = painter->tile.box,
        .tile_x = painter->tile.x,
        .tile_y = painter->tile.y,
        .depth_plane = tests_early && is_plain ? Tile_Plane(&painter->tile, TARGET_DEPTH, 0) : NULL,
        .comparison = tests->depth_comparison,
        .depth_scale = tests->depth_scale,
        .writes_depth = tests->writes_depth && tests->are_early,
        .is_shaded = draw->is_shaded,
        .counts_early = draw->counts_early && draw->counters,
    };
    for (uint32_t i = 0; i < count && !painter->has_failed; i++) {
        if (is_plain) {
            Painter_WalkPrimitive(painter, &walk, primitives[i], true);
        } else {
            Painter_WalkPrimitive(painter, &walk, primitives[i], false);
        }
    }
}
