// Loading a vector's taps from anywhere in a view, lane by lane.
#ifndef REPLAY_TEXTURE_KERNELS_GATHER_H
#define REPLAY_TEXTURE_KERNELS_GATHER_H

#include "replay/texture/kernels/load.h"

// The texels of one vector. Every lane is in range, active or not.
typedef struct VectorFootprint {
    const uint8_t *data;
    VecU rows[2]; // their offsets
    VecU x[2];
    uint32_t active;
} VectorFootprint;

// In these functions `count`, the Texel_WordCount of `bytes`, is a constant, and so is `bytes`
// wherever it is a power of two.

ALWAYS_INLINE void Row_Gather(const VectorFootprint *footprint, uint32_t row, uint32_t bytes,
                              uint32_t count, VecU left[TEXEL_WORDS], VecU right[TEXEL_WORDS]) {
    const VecU *x = footprint->x;
    const VecU start = footprint->rows[row] + x[0] * bytes;
    const bool fits_pair = (bytes & (bytes - 1)) == 0 && count < TEXEL_WORDS;
    if (fits_pair && (Mask_ToBits(x[1] - x[0] > 1) & footprint->active) == 0) {
        VecU both[TEXEL_WORDS];
        Words_Gather(footprint->data, start, bytes < 4 ? 1 : 2 * count, both);
#pragma GCC unroll 2
        for (uint32_t w = 0; w < count; w++) {
            const VecU next = bytes < 4 ? both[0] >> (8 * bytes & 31) : both[count + w];
            left[w] = both[w];
            right[w] = VecU_Select(x[0] == x[1], both[w], next);
        }
        return;
    }
    Words_Gather(footprint->data, start, count, left);
    if ((Mask_ToBits(x[0] != x[1]) & footprint->active) != 0) {
        Words_Gather(footprint->data, footprint->rows[row] + x[1] * bytes, count, right);
        return;
    }
#pragma GCC unroll 4
    for (uint32_t w = 0; w < count; w++) {
        right[w] = left[w];
    }
}

ALWAYS_INLINE void Taps_Gather(const VectorFootprint *footprint, uint32_t bytes, uint32_t count,
                               uint32_t tap_count, VecU taps[TAP_COUNT][TEXEL_WORDS]) {
    if (tap_count == 1) {
        Words_Gather(footprint->data, footprint->rows[0] + footprint->x[0] * bytes, count, taps[0]);
        return;
    }
    Row_Gather(footprint, 0, bytes, count, taps[0], taps[1]);
    if ((Mask_ToBits(footprint->rows[0] != footprint->rows[1]) & footprint->active) != 0) {
        Row_Gather(footprint, 1, bytes, count, taps[2], taps[3]);
        return;
    }
#pragma GCC unroll 4
    for (uint32_t w = 0; w < count; w++) {
        taps[2][w] = taps[0][w];
        taps[3][w] = taps[1][w];
    }
}

ALWAYS_INLINE void Taps_Store(Taps *taps, uint32_t lane, uint32_t count, uint32_t tap_count,
                              VecU words[TAP_COUNT][TEXEL_WORDS]) {
#pragma GCC unroll 4
    for (uint32_t tap = 0; tap < tap_count; tap++) {
#pragma GCC unroll 4
        for (uint32_t w = 0; w < count; w++) {
            LANES_U(&taps->words[w][tap], lane) = words[tap][w];
        }
    }
}

#endif
