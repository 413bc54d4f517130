// What every texture kernel uses to walk a batch and to load words from scattered places.
#ifndef REPLAY_TEXTURE_KERNELS_BATCH_H
#define REPLAY_TEXTURE_KERNELS_BATCH_H

#include "replay/runtime/isa.h"
#include "replay/simd/vector.h"

enum { TEXEL_WORDS = 4 };

// `lane` takes the first lane of each vector up to the last that has a lane in `mask`.
#define EACH_VECTOR_OF(lane, mask)                                                                 \
    for (uint32_t lane = 0, lane##_end = LaneMask_End(mask); lane < lane##_end; lane += VEC_WIDTH)

// Wide loads also cover bytes that no lane uses, which another thread may be writing.
#define READS_SPARE_BYTES __attribute__((no_sanitize("thread")))

#if defined(KERNEL_AVX512)
#define X86(name) _mm512_##name
typedef __m512i X86Integers;
#elif defined(KERNEL_AVX2)
#define X86(name) _mm256_##name
typedef __m256i X86Integers;
#elif defined(KERNEL_SSE2)
#define X86(name) _mm_##name
typedef __m128i X86Integers;
#endif

// One past the highest lane.
ALWAYS_INLINE uint32_t LaneMask_End(LaneMask mask) {
    return mask == 0 ? 0 : LANE_COUNT - (uint32_t)__builtin_clzll(mask);
}

// The bits of the vector at `lane`.
ALWAYS_INLINE uint32_t LaneMask_Vector(LaneMask mask, uint32_t lane) {
    return (uint32_t)(mask >> lane) & VEC_ALL_BITS;
}

ALWAYS_INLINE LaneMask LaneMask_FromVector(VecI mask, uint32_t lane) {
    return (LaneMask)Mask_ToBits(mask) << lane;
}

// An operand that is absent counts as this.
ALWAYS_INLINE const Lanes *Lanes_OrZero(const Lanes *lanes) {
    static const Lanes zero;
    return lanes ? lanes : &zero;
}

ALWAYS_INLINE void Lanes_Splat(Lanes *lanes, uint32_t bits) {
    EACH_VECTOR(lane) {
        LANES_U(lanes, lane) = VecU_Splat(bits);
    }
}

ALWAYS_INLINE void Lanes_Copy(Lanes *to, const Lanes *from, LaneMask mask) {
    EACH_VECTOR_OF(lane, mask) {
        LANES_U(to, lane) = LANES_U(from, lane);
    }
}

#ifdef X86

// Two texels' first eight bytes, or one texel's sixteen.
ALWAYS_INLINE __m128 Quad_Load(const uint8_t *base, const uint32_t *offsets, bool is_pair) {
    if (is_pair) {
        const __m128i low = _mm_loadl_epi64((const void *)(base + offsets[0]));
        const __m128i high = _mm_loadl_epi64((const void *)(base + offsets[1]));
        return (__m128)_mm_unpacklo_epi64(low, high);
    }
    return _mm_loadu_ps((const void *)(base + offsets[0]));
}

// One such load for each four lanes.
ALWAYS_INLINE VecF Quads_Load(const uint8_t *base, const uint32_t *offsets, bool is_pair) {
    const __m128 first = Quad_Load(base, offsets, is_pair);
#if defined(KERNEL_AVX512)
    __m512 quads = _mm512_castps128_ps512(first);
    quads = _mm512_insertf32x4(quads, Quad_Load(base, offsets + 4, is_pair), 1);
    quads = _mm512_insertf32x4(quads, Quad_Load(base, offsets + 8, is_pair), 2);
    return _mm512_insertf32x4(quads, Quad_Load(base, offsets + 12, is_pair), 3);
#elif defined(KERNEL_AVX2)
    return _mm256_set_m128(Quad_Load(base, offsets + 4, is_pair), first);
#else
    return first;
#endif
}

#endif

// The `count` words (1, 2 or 4) at each lane's offset; it may read up to 16 bytes there. Plain
// loads and shuffles cost the same for four words as a gather instruction does for one.
ALWAYS_INLINE void Words_Gather(const uint8_t *base, VecU offsets, uint32_t count, VecU *words) {
    uint32_t places[VEC_WIDTH];
    VecU_Store(places, offsets);
#ifdef X86
    // Reloading the offsets is quicker than the extractions that the compiler would make of this.
    __asm__("" : "+m"(places));
    if (count <= 2) {
        const VecF low = Quads_Load(base, places, true);
        const VecF high = Quads_Load(base, places + 2, true);
        words[0] = (VecU)X86(shuffle_ps)(low, high, 0x88);
        if (count == 2) {
            words[1] = (VecU)X86(shuffle_ps)(low, high, 0xDD);
        }
        return;
    }
    const VecF a = Quads_Load(base, places, false);
    const VecF b = Quads_Load(base, places + 1, false);
    const VecF c = Quads_Load(base, places + 2, false);
    const VecF d = Quads_Load(base, places + 3, false);
    words[0] = (VecU)X86(shuffle_ps)(X86(unpacklo_ps)(a, b), X86(unpacklo_ps)(c, d), 0x44);
    words[1] = (VecU)X86(shuffle_ps)(X86(unpacklo_ps)(a, b), X86(unpacklo_ps)(c, d), 0xEE);
    words[2] = (VecU)X86(shuffle_ps)(X86(unpackhi_ps)(a, b), X86(unpackhi_ps)(c, d), 0x44);
    words[3] = (VecU)X86(shuffle_ps)(X86(unpackhi_ps)(a, b), X86(unpackhi_ps)(c, d), 0xEE);
#else
    for (size_t w = 0; w < count; w++) {
        uint32_t column[VEC_WIDTH];
        for (size_t i = 0; i < VEC_WIDTH; i++) {
            memcpy(&column[i], base + places[i] + 4 * w, 4);
        }
        words[w] = VecU_Load(column);
    }
#endif
}

// The words that Words_Gather takes for a texel of this size.
ALWAYS_INLINE uint32_t Texel_WordCount(uint32_t bytes) {
    return bytes <= 4 ? 1 : bytes <= 8 ? 2 : TEXEL_WORDS;
}

#endif
