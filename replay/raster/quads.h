// For kernels: moving values between records in memory and the lanes of a batch, with 16-byte
// accesses and shuffles, which beat gathers and scatters.
#ifndef REPLAY_RASTER_QUADS_H
#define REPLAY_RASTER_QUADS_H

#include "replay/raster/box.h"
#include "replay/simd/vector.h"

// A group of four words for each quad of a vector.
#if VEC_WIDTH == 1
typedef Float4 Groups;
#define GROUPS_SPLAT(groups, word) ((VecF){(groups)[word]})
#else
typedef VecF Groups;
#define GROUPS_SPLAT(groups, word)                                                                 \
    __builtin_shufflevector(groups, groups, QUAD_OF_WIDTH(VEC_WIDTH)(0, word, word, word, word))
#endif

enum { VECTOR_QUADS = (VEC_WIDTH + 3) / 4 };

static const Lanes zero_lanes;

// What no register holds is zero.
static inline const Lanes *Registers_At(const Lanes *registers, int32_t reg) {
    return reg >= 0 ? &registers[reg] : &zero_lanes;
}

ALWAYS_INLINE Float4 Float4_Load(const void *from) {
    Float4 value;
    memcpy(&value, from, sizeof value);
    return value;
}

// `address` is an expression in `quad`, which counts the quads of one vector.
#define GROUP_AT(number, address)                                                                  \
    __extension__({                                                                                \
        const uint32_t quad = number;                                                              \
        Float4_Load(address);                                                                      \
    })
#if defined(KERNEL_AVX512)
#define GROUPS_LOAD(address)                                                                       \
    _mm512_insertf32x4(                                                                            \
        _mm512_insertf32x4(_mm512_insertf32x4(_mm512_castps128_ps512(GROUP_AT(0, address)),        \
                                              GROUP_AT(1, address), 1),                            \
                           GROUP_AT(2, address), 2),                                               \
        GROUP_AT(3, address), 3)
#elif defined(KERNEL_AVX2)
#define GROUPS_LOAD(address)                                                                       \
    _mm256_insertf128_ps(_mm256_castps128_ps256(GROUP_AT(0, address)), GROUP_AT(1, address), 1)
#else
#define GROUPS_LOAD(address) GROUP_AT(0, address)
#endif

ALWAYS_INLINE Groups Groups_Repeat(const Float4 *group) {
#if defined(KERNEL_AVX512)
    return _mm512_broadcast_f32x4(*group);
#elif defined(KERNEL_AVX2)
    return _mm256_broadcast_ps(group);
#else
    return *group;
#endif
}

ALWAYS_INLINE void Groups_Split(Groups groups, Float4 parts[VECTOR_QUADS]) {
#if VEC_WIDTH >= 8
    parts[0] = __builtin_shufflevector(groups, groups, 0, 1, 2, 3);
    parts[1] = __builtin_shufflevector(groups, groups, 4, 5, 6, 7);
#else
    parts[0] = groups;
#endif
#if VEC_WIDTH == 16
    parts[2] = __builtin_shufflevector(groups, groups, 8, 9, 10, 11);
    parts[3] = __builtin_shufflevector(groups, groups, 12, 13, 14, 15);
#endif
}

// ---- Records, one for each lane

#if VEC_WIDTH > 1
#define GROUPS_MIX(a, b, ...)                                                                      \
    __builtin_shufflevector(a, b, QUAD_OF_WIDTH(VEC_WIDTH)(0, __VA_ARGS__))

ALWAYS_INLINE void Groups_Transpose(VecF rows[4]) {
    const VecF low01 = GROUPS_MIX(rows[0], rows[1], 0, VEC_WIDTH, 1, VEC_WIDTH + 1);
    const VecF low23 = GROUPS_MIX(rows[2], rows[3], 0, VEC_WIDTH, 1, VEC_WIDTH + 1);
    const VecF high01 = GROUPS_MIX(rows[0], rows[1], 2, VEC_WIDTH + 2, 3, VEC_WIDTH + 3);
    const VecF high23 = GROUPS_MIX(rows[2], rows[3], 2, VEC_WIDTH + 2, 3, VEC_WIDTH + 3);
    rows[0] = GROUPS_MIX(low01, low23, 0, 1, VEC_WIDTH, VEC_WIDTH + 1);
    rows[1] = GROUPS_MIX(low01, low23, 2, 3, VEC_WIDTH + 2, VEC_WIDTH + 3);
    rows[2] = GROUPS_MIX(high01, high23, 0, 1, VEC_WIDTH, VEC_WIDTH + 1);
    rows[3] = GROUPS_MIX(high01, high23, 2, 3, VEC_WIDTH + 2, VEC_WIDTH + 3);
}
#endif

// Lane i of `words[k]` becomes word k at `records[i]`.
ALWAYS_INLINE void Records_Load(const uint8_t *const *records, VecF words[4]) {
#if VEC_WIDTH == 1
    memcpy(words, records[0], 4 * sizeof(float));
#else
    words[0] = GROUPS_LOAD(records[4 * quad]);
    words[1] = GROUPS_LOAD(records[4 * quad + 1]);
    words[2] = GROUPS_LOAD(records[4 * quad + 2]);
    words[3] = GROUPS_LOAD(records[4 * quad + 3]);
    Groups_Transpose(words);
#endif
}

// The inverse, for records that lie `stride` groups apart.
ALWAYS_INLINE void Records_Store(Float4 *records, size_t stride, VecF a, VecF b, VecF c, VecF d) {
#if VEC_WIDTH == 1
    (void)stride;
    *records = (Float4){a[0], b[0], c[0], d[0]};
#else
    VecF rows[4] = {a, b, c, d};
    Groups_Transpose(rows);
#pragma GCC unroll 4
    for (size_t row = 0; row < 4; row++) {
        Float4 parts[VECTOR_QUADS];
        Groups_Split(rows[row], parts);
#pragma GCC unroll 4
        for (size_t quad = 0; quad < VECTOR_QUADS; quad++) {
            records[(4 * quad + row) * stride] = parts[quad];
        }
    }
#endif
}

// ---- Quads in a plane of words. `places` holds the index of the first word of each quad.

// The index of each lane's own word, given the places of a whole batch.
ALWAYS_INLINE VecI Quads_Places(const uint32_t *places, uint32_t lane) {
#if VEC_WIDTH == 1
    return VecI_Splat((int32_t)(places[lane / 4] + lane % 4));
#elif VEC_WIDTH == 4
    return (int32_t)places[lane / 4] + VecI_Iota();
#else
    const VecI all = VecI_Load(&places[lane / 4 / VEC_WIDTH * VEC_WIDTH]);
    const VecI quads = (VecI_Iota() + (int32_t)lane) >> 2;
#if defined(KERNEL_AVX512)
    return (VecI)_mm512_permutexvar_epi32((__m512i)quads, (__m512i)all) + (VecI_Iota() & 3);
#else
    return (VecI)_mm256_permutevar8x32_epi32((__m256i)all, (__m256i)quads) + (VecI_Iota() & 3);
#endif
#endif
}

ALWAYS_INLINE VecU Quads_Load(const uint32_t *plane, const uint32_t *places, uint32_t lane) {
#if VEC_WIDTH == 1
    return (VecU){plane[places[lane / 4] + lane % 4]};
#else
    return (VecU)GROUPS_LOAD(plane + places[lane / 4 + quad]);
#endif
}

// Stores the lanes whose bit is set, quad after quad. It may rewrite the quads' other words.
ALWAYS_INLINE void Quads_Store(uint32_t *plane, const uint32_t *places, uint32_t lane, VecU value,
                               uint32_t bits) {
#if VEC_WIDTH == 1
    if (bits & 1) {
        plane[places[lane / 4] + lane % 4] = value[0];
    }
#else
    Float4 parts[VECTOR_QUADS];
    Groups_Split((VecF)value, parts);
#pragma GCC unroll 4
    for (uint32_t quad = 0; quad < VECTOR_QUADS; quad++) {
        Int4 *to = (Int4 *)(plane + places[lane / 4 + quad]);
#if defined(KERNEL_AVX512)
        _mm_mask_store_ps((float *)to, (__mmask8)(bits >> 4 * quad), parts[quad]);
#else
        const Int4 mask = ((int32_t)(bits >> 4 * quad) & (Int4){1, 2, 4, 8}) != 0;
        *to = Int4_Select(mask, (Int4)parts[quad], *to);
#endif
    }
#endif
}

#endif
