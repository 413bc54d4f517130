// Loading taps from an uncompressed view, with a kernel for each size of texel.
#include "replay/texture/kernels/load.h"

#include "replay/texture/kernels/window.h"

// Loads both taps of one row. `bytes` is a constant, or 0 for a size without a kernel of its own.
ALWAYS_INLINE void Row_Gather(const TextureView *view, uint32_t bytes, VecU row, const VecU x[2],
                              bool is_pair, VecU left[TEXEL_WORDS], VecU right[TEXEL_WORDS]) {
    const uint32_t size = OR_DEFAULT(bytes, view->format->bytes);
    const uint32_t count = bytes != 0 ? Texel_WordCount(bytes) : TEXEL_WORDS;
    if (bytes == 0 || bytes > 8 || !is_pair) {
        Words_Gather(view->data, row + x[0] * size, count, left);
        Words_Gather(view->data, row + x[1] * size, count, right);
        return;
    }
    VecU both[TEXEL_WORDS];
    Words_Gather(view->data, row + x[0] * size, Texel_WordCount(2 * bytes), both);
#pragma GCC unroll 2
    for (uint32_t w = 0; w < count; w++) {
        const VecU next = bytes < 4 ? both[0] >> (8 * bytes & 31) : both[count + w];
        left[w] = both[w];
        right[w] = VecU_Select(x[0] == x[1], both[w], next);
    }
}

ALWAYS_INLINE void Taps_Gather(const TextureView *view, const Footprint *footprint, uint32_t lane,
                               uint32_t bytes, uint32_t tap_count, Taps *taps) {
    const uint32_t count = bytes != 0 ? Texel_WordCount(bytes) : TEXEL_WORDS;
    const VecU slice = Footprint_SliceOffsets(footprint, view, lane);
    const VecU pitch = Levels_Lookup(view->levels.row_pitch, footprint->level, lane);
    VecU left[TEXEL_WORDS] = {0};
    VecU right[TEXEL_WORDS] = {0};
    if (tap_count == 1) {
        const VecU column = LANES_U(footprint->x[0], lane) * OR_DEFAULT(bytes, view->format->bytes);
        Words_Gather(view->data, slice + LANES_U(footprint->y[0], lane) * pitch + column, count,
                     left);
#pragma GCC unroll 4
        for (uint32_t w = 0; w < count; w++) {
            LANES_U(&taps->words[w][0], lane) = left[w];
        }
        return;
    }
    const uint32_t active = LaneMask_Vector(footprint->mask, lane);
    const VecU x[2] = {LANES_U(footprint->x[0], lane), LANES_U(footprint->x[1], lane)};
    const bool is_pair = (Mask_ToBits(x[1] - x[0] > 1) & active) == 0;
    const bool is_one_row =
        Mask_All(LANES_U(footprint->y[0], lane) == LANES_U(footprint->y[1], lane));
    for (size_t row = 0; row < 2; row++) {
        if (row == 0 || !is_one_row) {
            Row_Gather(view, bytes, slice + LANES_U(footprint->y[row], lane) * pitch, x, is_pair,
                       left, right);
        }
#pragma GCC unroll 4
        for (uint32_t w = 0; w < count; w++) {
            LANES_U(&taps->words[w][2 * row], lane) = left[w];
            LANES_U(&taps->words[w][2 * row + 1], lane) = right[w];
        }
    }
}

ALWAYS_INLINE void Taps_LoadAs(const TextureView *view, const Footprint *footprint, uint32_t bytes,
                               uint32_t tap_count, Taps *restrict taps) {
    LaneMask left = footprint->mask;
#if defined(KERNEL_AVX512)
    uint32_t least[VEC_WIDTH];
    Windows_FindOrigins(footprint, bytes, tap_count, least);
    EACH_VECTOR_OF(lane, bytes != 0 ? footprint->mask : 0) {
        if (LaneMask_Vector(footprint->mask, lane) != 0 &&
            Window_Load(view, footprint, lane, least[lane / 4], bytes, tap_count, taps)) {
            left &= ~((LaneMask)VEC_ALL_BITS << lane);
        }
    }
#endif
    EACH_VECTOR_OF(lane, left) {
        if (LaneMask_Vector(left, lane) != 0) {
            Taps_Gather(view, footprint, lane, bytes, tap_count, taps);
        }
    }
}

#define DEFINE_LOADERS(bytes)                                                                      \
    READS_SPARE_BYTES static void Taps_LoadSingle##bytes(                                          \
        const TextureView *view, const Footprint *footprint, Taps *restrict taps) {                \
        Taps_LoadAs(view, footprint, bytes, 1, taps);                                              \
    }                                                                                              \
    READS_SPARE_BYTES static void Taps_LoadSquare##bytes(                                          \
        const TextureView *view, const Footprint *footprint, Taps *restrict taps) {                \
        Taps_LoadAs(view, footprint, bytes, TAP_COUNT, taps);                                      \
    }
DEFINE_LOADERS(0)
DEFINE_LOADERS(1)
DEFINE_LOADERS(2)
DEFINE_LOADERS(4)
DEFINE_LOADERS(8)
DEFINE_LOADERS(16)

void ISA_NAME(Taps_Load)(const TextureView *view, const Footprint *footprint, Taps *taps) {
    static TapsLoad *const loaders[FORMAT_MAX_BYTES + 1][2] = {
        [0] = {Taps_LoadSingle0, Taps_LoadSquare0}, [1] = {Taps_LoadSingle1, Taps_LoadSquare1},
        [2] = {Taps_LoadSingle2, Taps_LoadSquare2}, [4] = {Taps_LoadSingle4, Taps_LoadSquare4},
        [8] = {Taps_LoadSingle8, Taps_LoadSquare8}, [16] = {Taps_LoadSingle16, Taps_LoadSquare16},
    };
    if (Format_IsCompressed(view->format)) {
        Taps_LoadCompressed(view, footprint, taps);
        return;
    }
    const uint32_t bytes = loaders[view->format->bytes][0] ? view->format->bytes : 0;
    loaders[bytes][footprint->x[1] != NULL](view, footprint, taps);
}
