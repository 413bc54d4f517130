// Filtering formats of bytes: two channels at a time, in 16-bit integers with weights in 256ths.
#ifndef REPLAY_TEXTURE_KERNELS_BYTES_H
#define REPLAY_TEXTURE_KERNELS_BYTES_H

#include "replay/texture/kernels/load.h"

#define WEIGHT_STEPS 256.0F

typedef uint16_t VecShort __attribute__((vector_size(4 * VEC_WIDTH)));

// What Bytes_Lerp takes for a step of weight.
#if defined(KERNEL_AVX512) || defined(KERNEL_AVX2)
enum { WEIGHT_SHIFT = 7 };
#else
enum { WEIGHT_SHIFT = 0 };
#endif

// first + (second - first) * weight, rounded to a whole byte.
ALWAYS_INLINE VecShort Bytes_Lerp(VecShort first, VecShort second, VecShort weight) {
#if defined(KERNEL_AVX512) || defined(KERNEL_AVX2)
    return first + (VecShort)X86(mulhrs_epi16)((X86Integers)(second - first), (X86Integers)weight);
#else
    return ((first << 8) + (second - first) * weight + 128) >> 8;
#endif
}

// Filters bytes `odd` and `odd + 2` of each texel into the lanes that want them.
ALWAYS_INLINE void Bytes_FilterPair(const VecU words[TAP_COUNT], uint32_t odd, VecShort across,
                                    VecShort down, Lanes *const bytes[4], uint32_t lane) {
    if (!bytes[odd] && !bytes[odd + 2]) {
        return;
    }
    VecShort taps[TAP_COUNT];
#pragma GCC unroll 4
    for (uint32_t tap = 0; tap < TAP_COUNT; tap++) {
        taps[tap] = odd ? (VecShort)words[tap] >> 8 : (VecShort)words[tap] & UINT8_MAX;
    }
    const VecU pair = (VecU)Bytes_Lerp(Bytes_Lerp(taps[0], taps[1], across),
                                       Bytes_Lerp(taps[2], taps[3], across), down);
    if (bytes[odd]) {
        LANES_F(bytes[odd], lane) = Bytes_Value(pair & UINT16_MAX);
    }
    if (bytes[odd + 2]) {
        LANES_F(bytes[odd + 2], lane) = Bytes_Value(pair >> 16);
    }
}

// Both halves of a lane of `across` and `down` hold its weight. `bytes` is from Format_ByteOrder.
ALWAYS_INLINE void Bytes_Filter(const VecU words[TAP_COUNT], VecShort across, VecShort down,
                                Lanes *const bytes[4], uint32_t lane) {
    Bytes_FilterPair(words, 0, across, down, bytes, lane);
    Bytes_FilterPair(words, 1, across, down, bytes, lane);
}

#endif
