// Loading a batch through windows, with a kernel for each size of texel.
#include "replay/texture/kernels/window.h"

#if defined(KERNEL_AVX512)

ALWAYS_INLINE void Windows_LoadAs(Windows *restrict windows, const Slice *restrict slice,
                                  LaneMask mask, uint32_t bytes, uint32_t tap_count,
                                  Taps *restrict taps) {
    Windows_Place(windows, slice, mask, bytes, tap_count);
    EACH_VECTOR(lane) {
        if (LaneMask_Vector(mask, lane) != 0) {
            VecU words[TAP_COUNT][TEXEL_WORDS];
            Windows_Load(windows, slice, lane, mask, bytes, tap_count, words);
            Taps_Store(taps, lane, Texel_WordCount(bytes), tap_count, words);
        }
    }
}

READS_SPARE_BYTES
void Windows_LoadTaps(Windows *windows, const Slice *slice, LaneMask mask, uint32_t bytes,
                      bool is_square, Taps *taps) {
#define LOAD_AS(size)                                                                              \
    case size:                                                                                     \
        if (is_square) {                                                                           \
            Windows_LoadAs(windows, slice, mask, size, TAP_COUNT, taps);                           \
        } else {                                                                                   \
            Windows_LoadAs(windows, slice, mask, size, 1, taps);                                   \
        }                                                                                          \
        break
    switch (bytes) {
        LOAD_AS(1);
        LOAD_AS(2);
        LOAD_AS(4);
        LOAD_AS(8);
    default:
        LOAD_AS(16);
    }
#undef LOAD_AS
}

#endif
