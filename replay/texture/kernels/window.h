// The quick way to load taps with AVX-512. When a vector's texels are close together, a window of
// 64 texels around them goes into registers with plain loads, and each tap is a permutation of it.
#ifndef REPLAY_TEXTURE_KERNELS_WINDOW_H
#define REPLAY_TEXTURE_KERNELS_WINDOW_H

#include "replay/texture/kernels/load.h"

#if defined(KERNEL_AVX512)

enum { WINDOW_VECTORS = 4, WINDOW_RUN = 8 };

// The window is eight runs of eight cells. A cell is a texel, or a word of smaller texels.
typedef struct Window {
    const uint8_t *origin;
    size_t steps[3]; // to the run whose number has bit 0, 1 or 2 set
    int32_t width;
} Window;

// The cell of each lane's first or last tap: its column and, in the upper half, its row.
ALWAYS_INLINE __m512i Footprint_Corners(const Footprint *footprint, uint32_t side, uint32_t lane,
                                        uint32_t bytes) {
    const uint32_t shift = bytes == 1 ? 2 : bytes == 2 ? 1 : 0;
    return (__m512i)(LANES_U(footprint->x[side], lane) >> shift | LANES_U(footprint->y[side], lane)
                                                                      << 16);
}

// Halves the number of candidates for two vectors at once.
#define CORNERS_MERGE(a, b, low, high)                                                             \
    _mm512_min_epu16(_mm512_shuffle_i32x4(a, b, low), _mm512_shuffle_i32x4(a, b, high))

// Finds the least column and row of each vector, and puts them in word `lane / 4` of `least`. Doing
// the whole batch at once keeps the wait for this out of the loop that loads.
ALWAYS_INLINE void Windows_FindOrigins(const Footprint *footprint, uint32_t bytes,
                                       uint32_t tap_count, uint32_t least[VEC_WIDTH]) {
    __m512i corners[LANE_COUNT / VEC_WIDTH];
#pragma GCC unroll 4
    EACH_VECTOR(lane) {
        corners[lane / VEC_WIDTH] = _mm512_mask_min_epu16(
            _mm512_set1_epi32(-1), _pdep_u32((uint16_t)(footprint->mask >> lane), 0x55555555) * 3,
            Footprint_Corners(footprint, 0, lane, bytes),
            Footprint_Corners(footprint, tap_count > 1, lane, bytes));
    }
    const __m512i early = CORNERS_MERGE(corners[0], corners[1], 0x44, 0xEE);
    const __m512i late = CORNERS_MERGE(corners[2], corners[3], 0x44, 0xEE);
    __m512i all = CORNERS_MERGE(early, late, 0x88, 0xDD);
    all = _mm512_min_epu16(all, _mm512_shuffle_epi32(all, 0x4E));
    _mm512_storeu_si512(least, _mm512_min_epu16(all, _mm512_shuffle_epi32(all, 0xB1)));
}

ALWAYS_INLINE bool Corners_Fit(__m512i corners, __mmask16 active, uint32_t width, uint32_t height) {
    const VecU beyond = VecU_Splat(~((height - 1) << 16 | (width - 1)));
    return _mm512_mask_test_epi32_mask(active, corners, (__m512i)beyond) == 0;
}

// Gives the first active lane's value, and whether all active lanes share it.
ALWAYS_INLINE bool Lanes_AreUniform(const Lanes *lanes, uint32_t lane, __mmask16 active,
                                    uint32_t *value) {
    *value = lanes ? lanes->u32[lane + (uint32_t)__builtin_ctz(active)] : 0;
    return !lanes || _mm512_mask_cmpneq_epi32_mask(active, (__m512i)LANES_U(lanes, lane),
                                                   (__m512i)VecU_Splat(*value)) == 0;
}

// Splits 32 words into the even and the odd ones.
ALWAYS_INLINE void Words_Unzip(__m512i low, __m512i high, __m512i *even, __m512i *odd) {
    *even = _mm512_permutex2var_epi32(low, (__m512i)(VecI_Iota() * 2), high);
    *odd = _mm512_permutex2var_epi32(low, (__m512i)(VecI_Iota() * 2 + 1), high);
}

ALWAYS_INLINE void Window_Read(const Window *window, uint32_t word_count,
                               __m512i cells[TEXEL_WORDS][WINDOW_VECTORS]) {
#pragma GCC unroll 4
    for (size_t i = 0; i < WINDOW_VECTORS; i++) {
        const uint8_t *a =
            window->origin + (i & 1) * window->steps[1] + (i >> 1) * window->steps[2];
        const uint8_t *b = a + window->steps[0];
        if (word_count == 1) {
            cells[0][i] =
                _mm512_inserti64x4(_mm512_castsi256_si512(_mm256_loadu_si256((const void *)a)),
                                   _mm256_loadu_si256((const void *)b), 1);
        } else if (word_count == 2) {
            Words_Unzip(_mm512_loadu_si512(a), _mm512_loadu_si512(b), &cells[0][i], &cells[1][i]);
        } else {
            __m512i even[2];
            __m512i odd[2];
            Words_Unzip(_mm512_loadu_si512(a), _mm512_loadu_si512(a + 64), &even[0], &odd[0]);
            Words_Unzip(_mm512_loadu_si512(b), _mm512_loadu_si512(b + 64), &even[1], &odd[1]);
            Words_Unzip(even[0], even[1], &cells[0][i], &cells[2][i]);
            Words_Unzip(odd[0], odd[1], &cells[1][i], &cells[3][i]);
        }
    }
}

// Places a window at `least` that holds every one of `offsets`, if there is such a shape.
ALWAYS_INLINE bool Window_Place(Window *window, const TextureView *view, const Footprint *footprint,
                                uint32_t lane, size_t cell_bytes, uint32_t least, __m512i offsets) {
    const __mmask16 active = (__mmask16)(footprint->mask >> lane);
    uint32_t level;
    uint32_t slice;
    if (!Lanes_AreUniform(footprint->level, lane, active, &level) ||
        !Lanes_AreUniform(footprint->slice, lane, active, &slice)) {
        return false;
    }
    const size_t pitch = view->levels.row_pitch[level];
    const size_t run = WINDOW_RUN * cell_bytes;
    if (Corners_Fit(offsets, active, 8, 8)) {
        *window = (Window){.steps = {pitch, 2 * pitch, 4 * pitch}, .width = 8};
    } else if (Corners_Fit(offsets, active, 16, 4)) {
        *window = (Window){.steps = {run, pitch, 2 * pitch}, .width = 16};
    } else if (Corners_Fit(offsets, active, 32, 2)) {
        *window = (Window){.steps = {run, 2 * run, pitch}, .width = 32};
    } else {
        return false;
    }
    const size_t start = view->levels.offset[level] + (size_t)slice * View_SlicePitch(view, level) +
                         (least >> 16) * pitch + (least & UINT16_MAX) * cell_bytes;
    window->origin = view->data + start;
    return start + window->steps[0] + window->steps[1] + window->steps[2] + run <=
           view->size + TEXTURE_SLACK_BYTES;
}

// Loads the vector at `lane`, which has an active lane, or returns false. `bytes` is a power of
// two.
ALWAYS_INLINE bool Window_Load(const TextureView *view, const Footprint *footprint, uint32_t lane,
                               uint32_t least, uint32_t bytes, uint32_t tap_count, Taps *taps) {
    const __m512i origin = (__m512i)VecU_Splat(least);
    const __m512i first = _mm512_sub_epi16(Footprint_Corners(footprint, 0, lane, bytes), origin);
    const __m512i second =
        _mm512_sub_epi16(Footprint_Corners(footprint, tap_count > 1, lane, bytes), origin);
    Window window;
    if (!Window_Place(&window, view, footprint, lane, MAX(bytes, 4), least, first | second)) {
        return false;
    }
    __m512i cells[TEXEL_WORDS][WINDOW_VECTORS];
    Window_Read(&window, Texel_WordCount(bytes), cells);
    const __m512i places[TAP_COUNT] = {first, _mm512_mask_blend_epi16(0x55555555, first, second),
                                       _mm512_mask_blend_epi16(0x55555555, second, first), second};
#pragma GCC unroll 4
    for (uint32_t tap = 0; tap < tap_count; tap++) {
        const __m512i cell =
            _mm512_madd_epi16(places[tap], _mm512_set1_epi32(window.width << 16 | 1));
        const __mmask16 is_late = _mm512_test_epi32_mask(cell, _mm512_set1_epi32(2 * VEC_WIDTH));
#pragma GCC unroll 4
        for (uint32_t w = 0; w < Texel_WordCount(bytes); w++) {
            const VecU word = (VecU)_mm512_mask_blend_epi32(
                is_late, _mm512_permutex2var_epi32(cells[w][0], cell, cells[w][1]),
                _mm512_permutex2var_epi32(cells[w][2], cell, cells[w][3]));
            LANES_U(&taps->words[w][tap], lane) =
                bytes < 4 ? word >> (LANES_U(footprint->x[tap & 1], lane) * (8 * bytes) & 31)
                          : word;
        }
    }
    return true;
}

#endif

#endif
