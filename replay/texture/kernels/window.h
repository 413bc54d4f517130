// The quick way to load taps with AVX-512. When a vector's texels are close together, a window
// around them goes into registers with plain loads, and each tap is a permutation of it.
//
// A window is made of cells: a texel, or a word of smaller texels. A corner is a column with a row
// in the upper half of its word.
#ifndef REPLAY_TEXTURE_KERNELS_WINDOW_H
#define REPLAY_TEXTURE_KERNELS_WINDOW_H

#include "replay/texture/kernels/gather.h"

#if defined(KERNEL_AVX512)

enum {
    BATCH_VECTORS = LANE_COUNT / VEC_WIDTH,
    WINDOW_VECTORS = 4,
    HALF_RUN = VEC_WIDTH / 2,
    ROWS_AHEAD = 4
};

#define COLUMN_HALVES 0x55555555U

ALWAYS_INLINE bool Format_SuitsWindows(const FormatInfo *format) {
    const uint32_t sizes = 1 << 1 | 1 << 2 | 1 << 4 | 1 << 8 | 1 << 16;
    return !Format_IsCompressed(format) && ((uint64_t)sizes >> format->bytes & 1);
}

// Gives the first active lane's value, and whether all active lanes share it. NULL is all 0.
ALWAYS_INLINE bool Lanes_AreUniform(const Lanes *lanes, LaneMask mask, uint32_t *value) {
    *value = lanes ? lanes->u32[__builtin_ctzll(mask)] : 0;
    __mmask16 differing = 0;
#pragma GCC unroll 4
    for (uint32_t lane = 0; lanes && lane < LANE_COUNT; lane += VEC_WIDTH) {
        differing |= _mm512_mask_cmpneq_epi32_mask(
            (__mmask16)(mask >> lane), (__m512i)LANES_U(lanes, lane), (__m512i)VecU_Splat(*value));
    }
    return differing == 0;
}

// The one slice of one mip that a whole batch reads.
typedef struct Slice {
    const uint8_t *data;
    size_t readable; // bytes from there on
    uint32_t pitch;
    uint32_t level;
} Slice;

// False if the lanes of `mask`, which has some, read several.
ALWAYS_INLINE bool Slice_Find(Slice *slice, const TextureView *view, const Lanes *levels,
                              const Lanes *slices, LaneMask mask) {
    uint32_t index;
    if (!Lanes_AreUniform(levels, mask, &slice->level) || !Lanes_AreUniform(slices, mask, &index)) {
        return false;
    }
    const size_t offset = view->levels.offset[slice->level] +
                          (slices ? (size_t)index * View_SlicePitch(view, slice->level) : 0);
    slice->data = view->data + offset;
    slice->readable = view->size + TEXTURE_SLACK_BYTES - offset;
    slice->pitch = view->levels.row_pitch[slice->level];
    return true;
}

// The first and last tap of each lane, in texels, and where each vector's window starts.
typedef struct Windows {
    __m512i corners[2][BATCH_VECTORS];
    uint32_t origins[VEC_WIDTH]; // a corner in cells, for the vector at `lane` in `lane / 4`
    ptrdiff_t ahead;             // from a window to the rows that later batches will read
} Windows;

ALWAYS_INLINE __m512i Corners_ToCells(__m512i corners, uint32_t bytes) {
    return bytes >= 4 ? corners : _mm512_srlv_epi16(corners, _mm512_set1_epi32(bytes == 1 ? 2 : 1));
}

// Halves the number of candidates for two vectors at once.
#define CORNERS_MERGE(a, b, low, high)                                                             \
    _mm512_min_epu16(_mm512_shuffle_i32x4(a, b, low), _mm512_shuffle_i32x4(a, b, high))

// Finding the least corner is a long chain of steps, so all vectors take it together.
ALWAYS_INLINE void Windows_Place(Windows *windows, const Slice *slice, LaneMask mask,
                                 uint32_t bytes, uint32_t tap_count) {
    __m512i least[BATCH_VECTORS];
#pragma GCC unroll 4
    for (uint32_t i = 0; i < BATCH_VECTORS; i++) {
        least[i] = _mm512_min_epu16(windows->corners[0][i], windows->corners[tap_count > 1][i]);
        if (mask != UINT64_MAX) {
            least[i] = _mm512_mask_mov_epi32(_mm512_set1_epi32(-1),
                                             (__mmask16)(mask >> i * VEC_WIDTH), least[i]);
        }
    }
    const __m512i early = CORNERS_MERGE(least[0], least[1], 0x44, 0xEE);
    const __m512i late = CORNERS_MERGE(least[2], least[3], 0x44, 0xEE);
    __m512i all = CORNERS_MERGE(early, late, 0x88, 0xDD);
    all = _mm512_min_epu16(all, _mm512_shuffle_epi32(all, 0x4E));
    all = _mm512_min_epu16(all, _mm512_shuffle_epi32(all, 0xB1));
    _mm512_storeu_si512(windows->origins, Corners_ToCells(all, bytes));

    // A tile is drawn downwards in rows too short for the CPU to foresee. The first quad shows
    // which way that is in the texture.
    const VecU first = (VecU)windows->corners[0][0];
    windows->ahead =
        (ptrdiff_t)slice->pitch * (first[2] >> 16 < first[0] >> 16 ? -ROWS_AHEAD : ROWS_AHEAD);
}

ALWAYS_INLINE bool Corners_Fit(__m512i corners, __mmask16 active, uint32_t width, uint32_t height) {
    const VecU beyond = VecU_Splat(~((height - 1) << 16 | (width - 1)));
    return _mm512_mask_test_epi32_mask(active, corners, (__m512i)beyond) == 0;
}

// Splits 32 words into the even and the odd ones.
ALWAYS_INLINE void Words_Unzip(__m512i low, __m512i high, __m512i *even, __m512i *odd) {
    *even = _mm512_permutex2var_epi32(low, (__m512i)(VecI_Iota() * 2), high);
    *odd = _mm512_permutex2var_epi32(low, (__m512i)(VecI_Iota() * 2 + 1), high);
}

// Reads HALF_RUN cells at `a` and as many at `b`. In one run, `b` follows them.
ALWAYS_INLINE void Cells_Read(const uint8_t *a, const uint8_t *b, bool is_one_run, uint32_t count,
                              __m512i words[TEXEL_WORDS]) {
    if (count == 1) {
        words[0] =
            is_one_run
                ? _mm512_loadu_si512(a)
                : _mm512_inserti64x4(_mm512_castsi256_si512(_mm256_loadu_si256((const void *)a)),
                                     _mm256_loadu_si256((const void *)b), 1);
    } else if (count == 2) {
        Words_Unzip(_mm512_loadu_si512(a), _mm512_loadu_si512(b), &words[0], &words[1]);
    } else {
        __m512i even[2];
        __m512i odd[2];
        Words_Unzip(_mm512_loadu_si512(a), _mm512_loadu_si512(a + 64), &even[0], &odd[0]);
        Words_Unzip(_mm512_loadu_si512(b), _mm512_loadu_si512(b + 64), &even[1], &odd[1]);
        Words_Unzip(even[0], even[1], &words[0], &words[2]);
        Words_Unzip(odd[0], odd[1], &words[1], &words[3]);
    }
}

// One vector's taps, as corners in cells from the start of its window.
typedef struct Window {
    const Slice *slice;
    size_t start;
    __m512i first;
    __m512i last;
    __mmask16 active;
    uint32_t count; // of words in a cell
    uint32_t tap_count;
} Window;

// Loads the taps if they fit this shape, of 16, 32 or 64 cells.
ALWAYS_INLINE bool Window_Load(const Window *window, uint32_t width, uint32_t height,
                               VecU taps[TAP_COUNT][TEXEL_WORDS]) {
    const size_t cell_bytes = 4 * window->count;
    const size_t pitch = window->slice->pitch;
    if (!Corners_Fit(window->first | window->last, window->active, width, height) ||
        window->start + (height - 1) * pitch + width * cell_bytes > window->slice->readable) {
        return false;
    }
    const uint32_t vectors = width * height / VEC_WIDTH;
    __m512i cells[WINDOW_VECTORS][TEXEL_WORDS];
#pragma GCC unroll 4
    for (uint32_t i = 0; i < vectors; i++) {
        const uint8_t *run = window->slice->data + window->start + i * VEC_WIDTH / width * pitch +
                             i * VEC_WIDTH % width * cell_bytes;
        const bool is_one_run = width > HALF_RUN;
        Cells_Read(run, run + (is_one_run ? HALF_RUN * cell_bytes : pitch), is_one_run,
                   window->count, cells[i]);
    }
    const __m512i corners[TAP_COUNT] = {
        window->first, _mm512_mask_blend_epi16(COLUMN_HALVES, window->first, window->last),
        _mm512_mask_blend_epi16(COLUMN_HALVES, window->last, window->first), window->last};
#pragma GCC unroll 4
    for (uint32_t tap = 0; tap < window->tap_count; tap++) {
        const __m512i cell = _mm512_madd_epi16(corners[tap], (__m512i)VecU_Splat(width << 16 | 1));
        const __mmask16 is_late = _mm512_test_epi32_mask(cell, _mm512_set1_epi32(2 * VEC_WIDTH));
#pragma GCC unroll 4
        for (uint32_t w = 0; w < window->count; w++) {
            __m512i word = vectors == 1 ? _mm512_permutexvar_epi32(cell, cells[0][w])
                                        : _mm512_permutex2var_epi32(cells[0][w], cell, cells[1][w]);
            if (vectors == WINDOW_VECTORS) {
                word = _mm512_mask_blend_epi32(
                    is_late, word, _mm512_permutex2var_epi32(cells[2][w], cell, cells[3][w]));
            }
            taps[tap][w] = (VecU)word;
        }
    }
    return true;
}

// The shapes suit, in turn, a block of 8x2 pixels, a row of 16, and a block that is turned.
ALWAYS_INLINE bool Window_LoadAnyShape(const Window *window, VecU taps[TAP_COUNT][TEXEL_WORDS]) {
    if (window->tap_count == 1 &&
        (Window_Load(window, 8, 2, taps) || Window_Load(window, 16, 2, taps))) {
        return true;
    }
    return Window_Load(window, 16, 4, taps) || Window_Load(window, 32, 2, taps) ||
           Window_Load(window, 8, 8, taps);
}

// Loads the vector at `lane`, which has an active lane. `bytes` is a power of two.
ALWAYS_INLINE void Windows_Load(const Windows *windows, const Slice *slice, uint32_t lane,
                                LaneMask mask, uint32_t bytes, uint32_t tap_count,
                                VecU taps[TAP_COUNT][TEXEL_WORDS]) {
    const uint32_t origin = windows->origins[lane / 4];
    const VecU first = (VecU)windows->corners[0][lane / VEC_WIDTH];
    const VecU last = (VecU)windows->corners[tap_count > 1][lane / VEC_WIDTH];
    const Window window = {
        .slice = slice,
        .start =
            (size_t)(origin >> 16) * slice->pitch + (size_t)(origin & UINT16_MAX) * MAX(bytes, 4),
        .first = (__m512i)((VecU)Corners_ToCells((__m512i)first, bytes) - origin),
        .last = (__m512i)((VecU)Corners_ToCells((__m512i)last, bytes) - origin),
        .active = (__mmask16)(mask >> lane),
        .count = Texel_WordCount(bytes),
        .tap_count = tap_count,
    };
    if (LIKELY(Window_LoadAnyShape(&window, taps))) {
        const uintptr_t later = (uintptr_t)slice->data + window.start + (uintptr_t)windows->ahead;
        __builtin_prefetch((const void *)later);
        __builtin_prefetch((const void *)(later + slice->pitch));
#pragma GCC unroll 4
        for (uint32_t tap = 0; bytes < 4 && tap < tap_count; tap++) {
            taps[tap][0] >>= (tap & 1 ? last : first) * (8 * bytes) & 31;
        }
        return;
    }
    // A lane that is not active may have been addressed for a larger mip.
    const VecU safe[2] = {(VecU)_mm512_maskz_mov_epi32(window.active, (__m512i)first),
                          (VecU)_mm512_maskz_mov_epi32(window.active, (__m512i)last)};
    const VectorFootprint footprint = {
        .data = slice->data,
        .rows = {(safe[0] >> 16) * slice->pitch, (safe[1] >> 16) * slice->pitch},
        .x = {safe[0] & UINT16_MAX, safe[1] & UINT16_MAX},
        .active = window.active,
    };
    Taps_Gather(&footprint, bytes, window.count, tap_count, taps);
}

// Loads a whole batch whose corners are set, in a format that suits windows.
void Windows_LoadTaps(Windows *windows, const Slice *slice, LaneMask mask, uint32_t bytes,
                      bool is_square, Taps *taps);

#endif

#endif
