// What BC6H and BC7 share: a stream of bit fields, partitions into subsets, and weights.
#ifndef FORMAT_TEXEL_BPTC_H
#define FORMAT_TEXEL_BPTC_H

#include "format/texel/format.h"

// The unread bits of a block, lowest first.
typedef struct BlockBits {
    uint64_t low;
    uint64_t high;
} BlockBits;

// `count` is at most 16.
static inline uint32_t BlockBits_Take(BlockBits *bits, uint32_t count) {
    const uint32_t value = (uint32_t)bits->low & ((1U << count) - 1);
    bits->low = bits->low >> count | bits->high << 1 << (63 - count);
    bits->high >>= count;
    return value;
}

typedef struct Partition {
    uint8_t subsets[BLOCK_TEXELS];
    uint32_t anchors; // a bit for each texel whose index is stored one bit short
} Partition;

// One to three subsets, and a `number` below 64.
Partition Partition_Get(uint32_t subset_count, uint32_t number);

// Reads an index of 2 to 4 bits for each texel, and gives its weight in 64ths.
void BlockBits_TakeWeights(BlockBits *bits, uint32_t index_bits, uint32_t anchors,
                           uint8_t weights[BLOCK_TEXELS]);

static inline int32_t Endpoints_Blend(int32_t first, int32_t second, int32_t weight) {
    return (first * (64 - weight) + second * weight + 32) >> 6;
}

// To RGBA16_FLOAT and to RGBA8. A reserved mode gives black.
void Bc6h_Expand(const void *block, bool is_signed, void *texels);
void Bc7_Expand(const void *block, uint8_t texels[][4]);

#endif
