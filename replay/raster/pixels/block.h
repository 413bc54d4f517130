// For kernels: a block of four quads side by side, as vectors.
#ifndef REPLAY_RASTER_PIXELS_BLOCK_H
#define REPLAY_RASTER_PIXELS_BLOCK_H

#include "replay/raster/pixels/painter.h"
#include "replay/raster/quads.h"

enum { BLOCK_VECTORS = BLOCK_LANES / VEC_WIDTH };

#define EACH_BLOCK_VECTOR(vector)                                                                  \
    _Pragma("GCC unroll 4") for (uint32_t vector = 0; vector < BLOCK_VECTORS; vector++)

// Where a vector's lanes are in their block.
ALWAYS_INLINE VecI Block_Columns(uint32_t vector) {
    static const int32_t columns[BLOCK_LANES] = {0, 1, 0, 1, 2, 3, 2, 3, 4, 5, 4, 5, 6, 7, 6, 7};
    return VecI_Load(&columns[vector * VEC_WIDTH]);
}

ALWAYS_INLINE VecI Block_Rows(uint32_t vector) {
    static const int32_t rows[BLOCK_LANES] = {0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1};
    return VecI_Load(&rows[vector * VEC_WIDTH]);
}

// Bit i is the top bit of lane i, which is all that the x86 instructions look at.
ALWAYS_INLINE uint32_t Signs_ToBits(VecU value) {
#if defined(KERNEL_SCALAR) || defined(KERNEL_NEON)
    return Mask_ToBits((VecI)value >> 31);
#else
    return Mask_ToBits((VecI)value);
#endif
}

#endif
