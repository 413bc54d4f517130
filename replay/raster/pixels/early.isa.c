// Takes listed blocks through the early tests, and cuts the quads that are left into batches.
#include "replay/raster/pixels/block.h"
#include "replay/raster/pixels/depth.h"

// ---- Early tests

// (x, y) is the site in the first pixel of the tile.
ALWAYS_INLINE VecF Block_Depths(const Planes *planes, uint32_t place, float x, float y,
                                uint32_t vector) {
    const VecF xs = VecF_FromInt(Block_Columns(vector) + (int32_t)(place / 2 % TILE_WIDTH)) + x;
    const VecF ys = VecF_FromInt(Block_Rows(vector) + (int32_t)(place / TILE_WIDTH & ~1U)) + y;
    return Plane_At(
        VecF_Splat(planes->at_origin[PLANE_DEPTH]), VecF_Splat(planes->along_x[PLANE_DEPTH]),
        VecF_Splat(planes->along_y[PLANE_DEPTH]), xs - planes->origin[0], ys - planes->origin[1]);
}

// Returns those of `lanes` that pass.
ALWAYS_INLINE uint32_t Vector_TestDepth(uint32_t *at, VecU depths, Comparison comparison,
                                        bool writes, uint32_t lanes) {
    const VecU stored = VecU_Load(at);
#if defined(KERNEL_AVX512)
    const __mmask16 passed =
        _mm512_mask_cmplt_epi32_mask((__mmask16)lanes, (__m512i)(depths + comparison.bias - stored),
                                     _mm512_set1_epi32(comparison.limit));
    if (writes) {
        VecU_Store(at, (VecU)_mm512_mask_mov_epi32((__m512i)stored, passed, (__m512i)depths));
    }
    return passed;
#else
    const VecI passes = Comparison_Passes(comparison, depths, stored) & Mask_FromBits(lanes);
    if (writes) {
        VecU_Store(at, VecU_Select(passes, depths, stored));
    }
    return Mask_ToBits(passes);
#endif
}

// The usual case: the depth test alone, with one viewport.
ALWAYS_INLINE void Blocks_TestDepth(Painter *painter, uint32_t sample, bool is_unorm) {
    const Draw *draw = painter->draw;
    BlockList *blocks = &painter->blocks;
    uint32_t *plane = Tile_Plane(&painter->tile, TARGET_DEPTH, sample);
    const float x = (float)painter->tile.x + (float)draw->sample_positions[sample].x / SUBPIXELS;
    const float y = (float)painter->tile.y + (float)draw->sample_positions[sample].y / SUBPIXELS;
    const VecF low = VecF_Splat(draw->viewports[0].depth_range[0]);
    const VecF high = VecF_Splat(draw->viewports[0].depth_range[1]);
    const Comparison comparison = draw->tests.depth_comparison;
    const float scale = draw->tests.depth_scale;
    const bool writes = draw->tests.writes_depth && draw->tests.are_early;
    const size_t count = blocks->count;
    for (size_t i = 0; i < count; i++) {
        const uint32_t place = blocks->places[i];
        const uint32_t lanes = blocks->lanes[sample][i];
        const Planes *planes = &blocks->primitives[i]->planes;
        uint32_t passed = 0;
        EACH_BLOCK_VECTOR(vector) {
            const VecU depths =
                Depth_Encode(Block_Depths(planes, place, x, y, vector), low, high, scale, is_unorm);
            passed |= Vector_TestDepth(&plane[place + vector * VEC_WIDTH], depths, comparison,
                                       writes, lanes >> vector * VEC_WIDTH)
                      << vector * VEC_WIDTH;
        }
        blocks->lanes[sample][i] = (uint16_t)passed;
    }
}

static void Blocks_TestAll(Painter *painter, uint32_t sample) {
    const Draw *draw = painter->draw;
    BlockList *blocks = &painter->blocks;
    const float x = (float)painter->tile.x + (float)draw->sample_positions[sample].x / SUBPIXELS;
    const float y = (float)painter->tile.y + (float)draw->sample_positions[sample].y / SUBPIXELS;
    for (size_t i = 0; i < blocks->count; i++) {
        const Primitive *primitive = blocks->primitives[i];
        const uint32_t place = blocks->places[i];
        Lanes depths;
        EACH_BLOCK_VECTOR(vector) {
            LANES_F(&depths, vector * VEC_WIDTH) =
                Block_Depths(&primitive->planes, place, x, y, vector);
        }
        const TestInput input = {
            .primitives = (const Primitive *[]){primitive, primitive, primitive, primitive},
            .places = (uint32_t[]){place, place + 4, place + 8, place + 12},
            .depths = &depths,
            .sample = sample,
            .is_pretest = draw->tests.has_pretest,
        };
        blocks->lanes[sample][i] =
            (uint16_t)ISA_NAME(Painter_Test)(painter, &input, blocks->lanes[sample][i]);
    }
}

static void Blocks_Test(Painter *painter, uint32_t sample) {
    const Draw *draw = painter->draw;
    const Tests *tests = &draw->tests;
    if (!(draw->sample_mask >> sample & 1)) {
        memset(painter->blocks.lanes[sample], 0, sizeof painter->blocks.lanes[sample]);
    } else if (!tests->are_early && !tests->has_pretest) {
        return;
    } else if (tests->has_stencil || tests->has_bounds || draw->viewport_count > 1 ||
               painter->watch.is_on) {
        Blocks_TestAll(painter, sample);
    } else if (tests->depth_scale != 0.0F) {
        Blocks_TestDepth(painter, sample, true);
    } else {
        Blocks_TestDepth(painter, sample, false);
    }
}

// A shader that has no effect counts as run.
static void Blocks_Count(Painter *painter) {
    for (size_t i = 0; i < painter->blocks.count; i++) {
        uint32_t covered = 0;
        for (size_t sample = 0; sample < painter->draw->samples; sample++) {
            covered |= painter->blocks.lanes[sample][i];
            painter->samples_passed +=
                (uint32_t)__builtin_popcount(painter->blocks.lanes[sample][i]);
        }
        painter->invocations +=
            painter->draw->is_shaded ? 0 : (uint32_t)__builtin_popcount(covered);
    }
}

// ---- From blocks to quads

// A byte for each quad of a block that has its first lane in `firsts`, without gaps.
ALWAYS_INLINE uint32_t Block_QuadBytes(uint32_t lanes, uint32_t firsts) {
#if defined(__BMI2__)
    return _pdep_u32(_pext_u32(lanes, firsts * 0xF), 0x0F0F0F0F);
#else
    uint32_t bytes = 0;
    uint32_t length = 0;
    for (uint32_t shift = 0; shift < BLOCK_LANES; shift += 4) {
        bytes |= (lanes >> shift & 0xF) << length;
        length += 8 * (firsts >> shift & 1);
    }
    return bytes;
#endif
}

// By a bit for each quad: the places of the chosen quads from that of the block.
static const Int4 chosen_places[1 << BLOCK_QUADS] = {
    {0},  {0},     {4},     {0, 4},     {8},     {0, 8},     {4, 8},     {0, 4, 8},
    {12}, {0, 12}, {4, 12}, {0, 4, 12}, {8, 12}, {0, 8, 12}, {4, 8, 12}, {0, 4, 8, 12},
};

ALWAYS_INLINE void Blocks_ListQuads(const BlockList *blocks, QuadList *quads, uint32_t samples) {
    typedef uintptr_t Pointers __attribute__((vector_size(BLOCK_QUADS * sizeof(uintptr_t))));
    const size_t block_count = blocks->count;
    size_t count = quads->count;
    for (size_t i = 0; i < block_count; i++) {
        uint32_t covered = 0;
        for (size_t sample = 0; sample < samples; sample++) {
            covered |= blocks->lanes[sample][i];
        }
        covered |= covered >> 2;
        const uint32_t firsts = (covered | covered >> 1) & 0x1111;
        for (size_t sample = 0; sample < samples; sample++) {
            const uint32_t bytes = Block_QuadBytes(blocks->lanes[sample][i], firsts);
            memcpy(&quads->lanes[sample][count], &bytes, sizeof bytes);
        }
        // One product gathers the four bits, and the other adds them up.
        const Int4 places = chosen_places[firsts * 0x1248 >> 12 & 0xF] + (int32_t)blocks->places[i];
        const Pointers primitives = (Pointers){0} + (uintptr_t)blocks->primitives[i];
        memcpy(&quads->places[count], &places, sizeof places);
        memcpy(&quads->primitives[count], &primitives, sizeof primitives);
        count += firsts * 0x1111 >> 12 & 0xF;
    }
    quads->count = (uint32_t)count;
}

// ---- From quads to batches

// Packs the low halves of eight bytes.
ALWAYS_INLINE LaneMask Bytes_Pack(const uint8_t *from) {
    uint64_t bits;
    memcpy(&bits, from, sizeof bits);
    bits = (bits | bits >> 4) & 0x00FF00FF00FF00FFU;
    bits = (bits | bits >> 8) & 0x0000FFFF0000FFFFU;
    return (uint32_t)(bits | bits >> 16);
}

static void Quads_Shade(Painter *painter, size_t first, uint32_t count) {
    const QuadList *quads = &painter->quads;
    Batch *batch = &painter->batch;
    batch->primitives = &quads->primitives[first];
    batch->places = &quads->places[first];
    batch->count = count;
    for (size_t sample = 0; sample < painter->draw->samples; sample++) {
        const uint8_t *bytes = &quads->lanes[sample][first];
        batch->coverage[sample] =
            (Bytes_Pack(bytes) | Bytes_Pack(bytes + 8) << 32) & LaneMask_First(4 * count);
    }
    ISA_NAME(Painter_Shade)(painter);
}

void ISA_NAME(Painter_TakeBlocks)(Painter *painter, bool is_last) {
    const Draw *draw = painter->draw;
    QuadList *quads = &painter->quads;
    for (uint32_t sample = 0; sample < draw->samples; sample++) {
        Blocks_Test(painter, sample);
    }
    if (draw->counters && draw->counts_early) {
        Blocks_Count(painter);
    }
    if (draw->is_shaded && draw->samples == 1) {
        Blocks_ListQuads(&painter->blocks, quads, 1);
    } else if (draw->is_shaded) {
        Blocks_ListQuads(&painter->blocks, quads, draw->samples);
    }
    painter->blocks.count = 0;

    const size_t whole = quads->count / BATCH_QUADS * BATCH_QUADS;
    for (size_t first = 0; first < whole; first += BATCH_QUADS) {
        Quads_Shade(painter, first, BATCH_QUADS);
    }
    quads->count %= BATCH_QUADS;
    if (is_last && quads->count > 0) {
        for (size_t quad = whole + quads->count; quad < whole + BATCH_QUADS; quad++) {
            quads->primitives[quad] = quads->primitives[quad - 1];
            quads->places[quad] = 0;
        }
        Quads_Shade(painter, whole, quads->count);
        quads->count = 0;
    } else if (whole > 0) {
        memcpy(quads->primitives, &quads->primitives[whole], BATCH_QUADS * sizeof(Primitive *));
        memcpy(quads->places, &quads->places[whole], BATCH_QUADS * sizeof(uint32_t));
        for (size_t sample = 0; sample < draw->samples; sample++) {
            memcpy(quads->lanes[sample], &quads->lanes[sample][whole], BATCH_QUADS);
        }
    }
}
