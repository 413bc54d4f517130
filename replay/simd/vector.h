// Vectors of the native width, for *.isa.c kernels. Outside a kernel a vector has one lane.
//
// C's operators work on these types, also between a vector and a scalar; a cast keeps the bits; a
// comparison gives a VecI of all ones or all zeros, called a mask. Every function here gives the
// same bits on every instruction set. Only the sign and payload of a NaN that arithmetic makes may
// differ: pass floats through VecF_Canonical before their bits are stored or looked at.
#ifndef REPLAY_SIMD_VECTOR_H
#define REPLAY_SIMD_VECTOR_H

#include "format/base/macros.h"
#include "replay/runtime/lanes.h"

#include <string.h>

#if defined(KERNEL_AVX512)
#include <immintrin.h>
#define VEC_WIDTH 16
#elif defined(KERNEL_AVX2)
#include <immintrin.h>
#define VEC_WIDTH 8
#elif defined(KERNEL_SSE2)
#include <emmintrin.h>
#define VEC_WIDTH 4
#elif defined(KERNEL_NEON)
#include <arm_neon.h>
#define VEC_WIDTH 4
#else
#define VEC_WIDTH 1
#endif

typedef float VecF __attribute__((vector_size(4 * VEC_WIDTH)));
typedef int32_t VecI __attribute__((vector_size(4 * VEC_WIDTH)));
typedef uint32_t VecU __attribute__((vector_size(4 * VEC_WIDTH)));

#define VEC_ALL_BITS ((1U << VEC_WIDTH) - 1)
#define FLOAT_NAN_BITS 0x7FC00000U
#define FLOAT_SIGN_BIT 0x80000000U
#define FLOAT_INFINITY_BITS 0x7F800000U

// `lane` takes the first lane of each vector of a batch.
#define EACH_VECTOR(lane) for (uint32_t lane = 0; lane < LANE_COUNT; lane += VEC_WIDTH)

// The vector that starts at `lane` of a `Lanes *`, to read or assign.
#define LANES_F(lanes, lane) (*(VecF *)&(lanes)->f32[lane])
#define LANES_I(lanes, lane) (*(VecI *)&(lanes)->i32[lane])
#define LANES_U(lanes, lane) (*(VecU *)&(lanes)->u32[lane])

// ---- Making, loading and storing. Addresses need no alignment. ----

#define VEC_DEFINE_BASICS(Vec, Scalar)                                                             \
    ALWAYS_INLINE Vec Vec##_Load(const void *from) {                                               \
        Vec value;                                                                                 \
        memcpy(&value, from, sizeof value);                                                        \
        return value;                                                                              \
    }                                                                                              \
    ALWAYS_INLINE void Vec##_Store(void *to, Vec value) {                                          \
        memcpy(to, &value, sizeof value);                                                          \
    }                                                                                              \
    ALWAYS_INLINE Vec Vec##_Splat(Scalar value) {                                                  \
        uint32_t bits;                                                                             \
        memcpy(&bits, &value, sizeof bits);                                                        \
        return (Vec)((VecU){0} | bits);                                                            \
    }                                                                                              \
    ALWAYS_INLINE Vec Vec##_Select(VecI mask, Vec yes, Vec no) {                                   \
        return (Vec)((mask & (VecI)yes) | (~mask & (VecI)no));                                     \
    }
VEC_DEFINE_BASICS(VecF, float)
VEC_DEFINE_BASICS(VecI, int32_t)
VEC_DEFINE_BASICS(VecU, uint32_t)

// 0, 1, 2, ...
ALWAYS_INLINE VecI VecI_Iota(void) {
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return VecI_Load(numbers);
}

// ---- Masks ----

// Bit i is set where lane i of `mask` is.
ALWAYS_INLINE uint32_t Mask_ToBits(VecI mask) {
#if defined(KERNEL_AVX512)
    return _mm512_movepi32_mask((__m512i)mask);
#elif defined(KERNEL_AVX2)
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
#elif defined(KERNEL_SSE2)
    return (uint32_t)_mm_movemask_ps((__m128)mask);
#elif defined(KERNEL_NEON)
    return vaddvq_u32((uint32x4_t)((VecU)mask & (VecU){1, 2, 4, 8}));
#else
    return (uint32_t)mask[0] & 1;
#endif
}

// Takes the low VEC_WIDTH bits, so that `Mask_FromBits(lane_mask >> lane)` works.
ALWAYS_INLINE VecI Mask_FromBits(LaneMask bits) {
#if defined(KERNEL_AVX512)
    return (VecI)_mm512_movm_epi32((__mmask16)bits);
#else
    static const uint32_t weights[] = {1, 2, 4, 8, 16, 32, 64, 128};
    return (VecU_Splat((uint32_t)bits) & VecU_Load(weights)) == VecU_Load(weights);
#endif
}

ALWAYS_INLINE bool Mask_Any(VecI mask) {
    return Mask_ToBits(mask) != 0;
}

ALWAYS_INLINE bool Mask_All(VecI mask) {
    return Mask_ToBits(mask) == VEC_ALL_BITS;
}

// Loads the lanes whose bit is set and zeroes the others, whose memory it does not touch.
ALWAYS_INLINE VecU VecU_LoadMasked(const void *from, LaneMask bits) {
#if defined(KERNEL_AVX512)
    return (VecU)_mm512_maskz_loadu_epi32((__mmask16)bits, from);
#elif defined(KERNEL_AVX2)
    return (VecU)_mm256_maskload_epi32(from, (__m256i)Mask_FromBits(bits));
#else
    if ((bits & VEC_ALL_BITS) == VEC_ALL_BITS) {
        return VecU_Load(from);
    }
    uint32_t words[VEC_WIDTH] = {0};
    for (size_t i = 0; i < VEC_WIDTH; i++) {
        if (bits >> i & 1) {
            memcpy(&words[i], (const uint8_t *)from + 4 * i, 4);
        }
    }
    return VecU_Load(words);
#endif
}

// Stores the lanes whose bit is set, and does not touch the memory of the others.
ALWAYS_INLINE void VecU_StoreMasked(void *to, VecU value, LaneMask bits) {
#if defined(KERNEL_AVX512)
    _mm512_mask_storeu_epi32(to, (__mmask16)bits, (__m512i)value);
#else
    if ((bits & VEC_ALL_BITS) == VEC_ALL_BITS) {
        VecU_Store(to, value);
        return;
    }
    for (uint32_t left = (uint32_t)bits & VEC_ALL_BITS; left != 0; left &= left - 1) {
        size_t i = (size_t)__builtin_ctz(left);
        uint32_t word = value[i];
        memcpy((uint8_t *)to + 4 * i, &word, 4);
    }
#endif
}

// The four bytes at `base + offset` for each lane. Offsets are in bytes and below 2^31.
ALWAYS_INLINE VecU VecU_Gather(const void *base, VecU offsets) {
#if defined(KERNEL_AVX512) && defined(__OPTIMIZE__)
    return (VecU)_mm512_i32gather_epi32((__m512i)offsets, base, 1);
#elif defined(KERNEL_AVX2)
    return (VecU)_mm256_i32gather_epi32((const int *)base, (__m256i)offsets, 1);
#elif VEC_WIDTH == 1
    return VecU_Load((const uint8_t *)base + offsets[0]);
#else
    VecU value = {0};
    for (size_t i = 0; i < VEC_WIDTH; i++) {
        uint32_t word;
        memcpy(&word, (const uint8_t *)base + offsets[i], 4);
        value[i] = word;
    }
    return value;
#endif
}

// The same, with zero and no access for the lanes whose bit is clear.
ALWAYS_INLINE VecU VecU_GatherMasked(const void *base, VecU offsets, LaneMask bits) {
#if defined(KERNEL_AVX512) && defined(__OPTIMIZE__)
    return (VecU)_mm512_mask_i32gather_epi32(_mm512_setzero_si512(), (__mmask16)bits,
                                             (__m512i)offsets, base, 1);
#elif defined(KERNEL_AVX2)
    return (VecU)_mm256_mask_i32gather_epi32(_mm256_setzero_si256(), (const int *)base,
                                             (__m256i)offsets, (__m256i)Mask_FromBits(bits), 1);
#else
    VecU value = {0};
    for (size_t i = 0; i < VEC_WIDTH; i++) {
        uint32_t word = 0;
        if (bits >> i & 1) {
            memcpy(&word, (const uint8_t *)base + offsets[i], 4);
        }
        value[i] = word;
    }
    return value;
#endif
}

// ---- Quads ----

// The vector at `lane` of a `Lanes *`, where each quad holds its own lanes a, b, c and d. These are
// constants from 0 to 3. It reads memory because a vector may be narrower than a quad.
#if VEC_WIDTH == 1
#define LANES_QUAD(lanes, lane, a, b, c, d)                                                        \
    LANES_F(lanes,                                                                                 \
            ((lane) & ~3U) + (((a) | (b) << 2 | (c) << 4 | (d) << 6) >> 2 * ((lane)&3U) & 3U))
#else
#define QUAD_4(at, a, b, c, d) (at) + (a), (at) + (b), (at) + (c), (at) + (d)
#define QUAD_8(at, ...) QUAD_4(at, __VA_ARGS__), QUAD_4((at) + 4, __VA_ARGS__)
#define QUAD_16(at, ...) QUAD_8(at, __VA_ARGS__), QUAD_8((at) + 8, __VA_ARGS__)
#define QUAD_JOIN(width) QUAD_##width
#define QUAD_OF_WIDTH(width) QUAD_JOIN(width)
#define LANES_QUAD(lanes, lane, a, b, c, d)                                                        \
    __builtin_shufflevector(LANES_F(lanes, lane), LANES_F(lanes, lane),                            \
                            QUAD_OF_WIDTH(VEC_WIDTH)(0, a, b, c, d))
#endif

// ---- Integers ----

#if defined(KERNEL_AVX512)
#define VEC_INTEGER_PICK(Vec, name, a, b, less) ((Vec)_mm512_##name((__m512i)(a), (__m512i)(b)))
#elif defined(KERNEL_AVX2)
#define VEC_INTEGER_PICK(Vec, name, a, b, less) ((Vec)_mm256_##name((__m256i)(a), (__m256i)(b)))
#else
#define VEC_INTEGER_PICK(Vec, name, a, b, less) Vec##_Select(less, a, b)
#endif

ALWAYS_INLINE VecI VecI_Min(VecI a, VecI b) {
    return VEC_INTEGER_PICK(VecI, min_epi32, a, b, a < b);
}

ALWAYS_INLINE VecI VecI_Max(VecI a, VecI b) {
    return VEC_INTEGER_PICK(VecI, max_epi32, a, b, a > b);
}

ALWAYS_INLINE VecU VecU_Min(VecU a, VecU b) {
    return VEC_INTEGER_PICK(VecU, min_epu32, a, b, a < b);
}

ALWAYS_INLINE VecU VecU_Max(VecU a, VecU b) {
    return VEC_INTEGER_PICK(VecU, max_epu32, a, b, a > b);
}

ALWAYS_INLINE VecI VecI_Clamp(VecI x, VecI low, VecI high) {
    return VecI_Min(VecI_Max(x, low), high);
}

// ---- Floats ----

ALWAYS_INLINE VecF VecF_Abs(VecF x) {
    return (VecF)((VecU)x & ~FLOAT_SIGN_BIT);
}

ALWAYS_INLINE VecF VecF_CopySign(VecF magnitude, VecF sign) {
    return (VecF)(((VecU)magnitude & ~FLOAT_SIGN_BIT) | ((VecU)sign & FLOAT_SIGN_BIT));
}

ALWAYS_INLINE VecI VecF_IsNan(VecF x) {
    return x != x; // NOLINT(misc-redundant-expression)
}

// Replaces every NaN by the one that Reprise lets be seen.
ALWAYS_INLINE VecF VecF_Canonical(VecF x) {
    return VecF_Select(VecF_IsNan(x), (VecF)VecU_Splat(FLOAT_NAN_BITS), x);
}

// `a < b ? a : b`: b if either is NaN, or if both are zeros.
ALWAYS_INLINE VecF VecF_Min(VecF a, VecF b) {
#if defined(KERNEL_AVX512)
    return _mm512_min_ps(a, b);
#elif defined(KERNEL_AVX2)
    return _mm256_min_ps(a, b);
#elif defined(KERNEL_SSE2)
    return _mm_min_ps(a, b);
#else
    return VecF_Select(a < b, a, b);
#endif
}

// `a > b ? a : b`: b if either is NaN, or if both are zeros.
ALWAYS_INLINE VecF VecF_Max(VecF a, VecF b) {
#if defined(KERNEL_AVX512)
    return _mm512_max_ps(a, b);
#elif defined(KERNEL_AVX2)
    return _mm256_max_ps(a, b);
#elif defined(KERNEL_SSE2)
    return _mm_max_ps(a, b);
#else
    return VecF_Select(a > b, a, b);
#endif
}

// A NaN becomes `low`.
ALWAYS_INLINE VecF VecF_Clamp(VecF x, VecF low, VecF high) {
    return VecF_Min(VecF_Max(x, low), high);
}

ALWAYS_INLINE VecF VecF_Saturate(VecF x) {
    return VecF_Clamp(x, VecF_Splat(0.0F), VecF_Splat(1.0F));
}

ALWAYS_INLINE VecF VecF_Sqrt(VecF x) {
#if defined(KERNEL_AVX512)
    return _mm512_sqrt_ps(x);
#elif defined(KERNEL_AVX2)
    return _mm256_sqrt_ps(x);
#elif defined(KERNEL_SSE2)
    return _mm_sqrt_ps(x);
#elif defined(KERNEL_NEON)
    return (VecF)vsqrtq_f32((float32x4_t)x);
#else
    return (VecF){__builtin_sqrtf(x[0])};
#endif
}

// To the nearest whole number, ties to even. The sign of a zero result is that of `x`.
ALWAYS_INLINE VecF VecF_Round(VecF x) {
#if defined(KERNEL_AVX512) && defined(__OPTIMIZE__)
    return _mm512_roundscale_ps(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
#elif defined(KERNEL_AVX2)
    return _mm256_round_ps(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
#elif defined(KERNEL_NEON)
    return (VecF)vrndnq_f32((float32x4_t)x);
#else
    VecF size = VecF_Abs(x);
    return VecF_Select(size < 0x1p23F, VecF_CopySign(size + 0x1p23F - 0x1p23F, x), x);
#endif
}

ALWAYS_INLINE VecF VecF_Floor(VecF x) {
#if defined(KERNEL_AVX512) && defined(__OPTIMIZE__)
    return _mm512_roundscale_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
#elif defined(KERNEL_AVX2)
    return _mm256_round_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
#elif defined(KERNEL_NEON)
    return (VecF)vrndmq_f32((float32x4_t)x);
#else
    VecF nearest = VecF_Round(x);
    return VecF_Select(nearest > x, nearest - 1.0F, nearest);
#endif
}

ALWAYS_INLINE VecF VecF_Ceil(VecF x) {
    return -VecF_Floor(-x);
}

ALWAYS_INLINE VecF VecF_Truncate(VecF x) {
    return VecF_CopySign(VecF_Floor(VecF_Abs(x)), x);
}

// ---- Conversions ----

ALWAYS_INLINE VecF VecF_FromInt(VecI x) {
    return __builtin_convertvector(x, VecF);
}

ALWAYS_INLINE VecF VecF_FromUnsigned(VecU x) {
#if defined(KERNEL_AVX2) || defined(KERNEL_SSE2)
    return VecF_FromInt((VecI)(x >> 16)) * 65536.0F + VecF_FromInt((VecI)(x & 0xFFFF));
#else
    return __builtin_convertvector(x, VecF);
#endif
}

// Towards zero. The caller makes sure that every lane, in use or not, is in range and not NaN.
ALWAYS_INLINE VecI VecF_ToIntInRange(VecF x) {
    return __builtin_convertvector(x, VecI);
}

// To the nearest, ties to even, with the same duty for the caller.
ALWAYS_INLINE VecI VecF_RoundToIntInRange(VecF x) {
#if defined(KERNEL_AVX512)
    return (VecI)_mm512_cvtps_epi32(x);
#elif defined(KERNEL_AVX2)
    return (VecI)_mm256_cvtps_epi32(x);
#elif defined(KERNEL_SSE2)
    return (VecI)_mm_cvtps_epi32(x);
#else
    return VecF_ToIntInRange(VecF_Round(x));
#endif
}

// Towards zero. It saturates, and a NaN gives zero.
ALWAYS_INLINE VecI VecF_ToInt(VecF x) {
    VecI whole = VecF_ToIntInRange(VecF_Clamp(x, VecF_Splat(-0x1p31F), VecF_Splat(0x1.FFFFFEp30F)));
    return (whole | ((x >= 0x1p31F) & INT32_MAX)) & ~VecF_IsNan(x);
}

// Towards zero. It saturates, and a NaN gives zero.
ALWAYS_INLINE VecU VecF_ToUnsigned(VecF x) {
    VecF size = VecF_Clamp(x, VecF_Splat(0.0F), VecF_Splat(0x1.FFFFFEp31F));
    VecI is_high = size >= 0x1p31F;
    VecU low = (VecU)VecF_ToIntInRange(VecF_Select(is_high, size - 0x1p31F, size));
    return low | ((VecU)is_high & 0x80000000U) | (VecU)(x >= 0x1p32F);
}

// From the half float in the low 16 bits of each lane. A NaN stays a NaN.
ALWAYS_INLINE VecF VecF_FromHalf(VecU half) {
#if defined(KERNEL_AVX512)
    return _mm512_cvtph_ps(_mm512_cvtepi32_epi16((__m512i)half));
#elif defined(KERNEL_AVX2)
    __m256i low = (__m256i)(half & 0xFFFF);
    return _mm256_cvtph_ps(
        _mm_packus_epi32(_mm256_castsi256_si128(low), _mm256_extracti128_si256(low, 1)));
#else
    VecI size = (VecI)(half & 0x7FFF);
    VecI normal = (size << 13) + (112 << 23) + ((size >= 0x7C00) & (112 << 23));
    VecI tiny = (VecI)(VecF_FromInt(size) * 0x1p-24F);
    VecI bits = VecI_Select(size < 0x400, tiny, normal) | ((size > 0x7C00) & 0x400000);
    return (VecF)((VecU)bits | (half & 0x8000) << 16);
#endif
}

// To the nearest half float, ties to even. Every NaN gives 0x7E00.
ALWAYS_INLINE VecU VecF_ToHalf(VecF x) {
#if defined(KERNEL_AVX512) && defined(__OPTIMIZE__)
    return (VecU)_mm512_cvtepu16_epi32(_mm512_maskz_cvtps_ph(0xFFFF, VecF_Canonical(x), 0));
#elif defined(KERNEL_AVX2)
    return (VecU)_mm256_cvtepu16_epi32(_mm256_cvtps_ph(VecF_Canonical(x), 0));
#else
    // Adding a half leaves a tiny value's bits, rounded, at the bottom of the sum.
    VecF size = VecF_Min(VecF_Abs(x), VecF_Splat(65536.0F));
    VecU tiny = (VecU)(size + 0.5F) - 0x3F000000U;
    VecU normal = ((VecU)size - (112U << 23) + 0xFFF + ((VecU)size >> 13 & 1)) >> 13;
    VecU half = VecU_Select(size < 0x1p-14F, tiny, normal) | ((VecU)x >> 16 & 0x8000);
    return VecU_Select(VecF_IsNan(x), VecU_Splat(0x7E00), half);
#endif
}

#endif
