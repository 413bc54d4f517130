// Loading the taps of any footprint, by the quickest way that suits it.
#include "replay/texture/kernels/load.h"

#include "replay/texture/kernels/window.h"

ALWAYS_INLINE void Taps_GatherAs(const TextureView *view, const Footprint *footprint,
                                 uint32_t bytes, uint32_t count, uint32_t tap_count,
                                 Taps *restrict taps) {
    const uint32_t last = tap_count > 1;
    EACH_VECTOR_OF(lane, footprint->mask) {
        const VecU slice = Footprint_SliceOffsets(footprint, view, lane);
        const VecU pitch = Levels_Lookup(view->levels.row_pitch, footprint->level, lane);
        const VectorFootprint vector = {
            .data = view->data,
            .rows = {slice + LANES_U(footprint->y[0], lane) * pitch,
                     slice + LANES_U(footprint->y[last], lane) * pitch},
            .x = {LANES_U(footprint->x[0], lane), LANES_U(footprint->x[last], lane)},
            .active = LaneMask_Vector(footprint->mask, lane),
        };
        VecU words[TAP_COUNT][TEXEL_WORDS] = {0};
        if (vector.active != 0) {
            Taps_Gather(&vector, bytes, count, tap_count, words);
        }
        Taps_Store(taps, lane, count, tap_count, words);
    }
}

READS_SPARE_BYTES
static void Taps_GatherAll(const TextureView *view, const Footprint *footprint, Taps *taps) {
#define GATHER_AS(bytes, count)                                                                    \
    if (footprint->x[1]) {                                                                         \
        Taps_GatherAs(view, footprint, bytes, count, TAP_COUNT, taps);                             \
    } else {                                                                                       \
        Taps_GatherAs(view, footprint, bytes, count, 1, taps);                                     \
    }                                                                                              \
    break
    switch (view->format->bytes) {
    case 1:
        GATHER_AS(1, 1);
    case 2:
        GATHER_AS(2, 1);
    case 4:
        GATHER_AS(4, 1);
    case 8:
        GATHER_AS(8, 2);
    default:
        GATHER_AS(view->format->bytes, TEXEL_WORDS);
    }
#undef GATHER_AS
}

// Narrower vectors keep to the cache of whole blocks: SSE2 cannot shift each lane by its own count.
static bool Format_SuitsPalettes(const FormatInfo *format) {
    return VEC_WIDTH >= 8 && format->packing != PACKING_BC6H && format->packing != PACKING_BC7 &&
           format->numeric != NUMERIC_SNORM;
}

void ISA_NAME(Taps_Load)(const TextureView *view, const Footprint *footprint, Taps *taps) {
    if (Format_IsCompressed(view->format)) {
        (Format_SuitsPalettes(view->format) ? ISA_NAME(Taps_LoadPalettes)
                                            : Taps_LoadCompressed)(view, footprint, taps);
        return;
    }
#if defined(KERNEL_AVX512)
    Slice slice;
    if (footprint->mask != 0 && Format_SuitsWindows(view->format) &&
        Slice_Find(&slice, view, footprint->level, footprint->slice, footprint->mask)) {
        Windows windows;
        for (uint32_t side = 0; side < 2 && footprint->x[side]; side++) {
#pragma GCC unroll 4
            EACH_VECTOR(lane) {
                windows.corners[side][lane / VEC_WIDTH] =
                    (__m512i)(LANES_U(footprint->x[side], lane) | LANES_U(footprint->y[side], lane)
                                                                      << 16);
            }
        }
        Windows_LoadTaps(&windows, &slice, footprint->mask, view->format->bytes, footprint->x[1],
                         taps);
        return;
    }
#endif
    Taps_GatherAll(view, footprint, taps);
}
