// BC7: eight modes that trade subsets against precision.
#include "format/texel/bptc.h"

#include <string.h>

enum { MODE_COUNT = 8, MAX_ENDPOINTS = 6, ALPHA = 3 };

// The widths of a block's fields, in the order in which they are stored.
typedef struct Bc7Mode {
    uint8_t subsets;
    uint8_t partition_bits;
    uint8_t rotation_bits;
    uint8_t selector_bits;
    uint8_t color_bits;
    uint8_t alpha_bits;
    uint8_t low_bit_sharers; // the endpoints that share one extra low bit; 0: there is none
    uint8_t index_bits;
    uint8_t second_index_bits;
} Bc7Mode;

static const Bc7Mode modes[MODE_COUNT] = {
    {3, 4, 0, 0, 4, 0, 1, 3, 0}, {2, 6, 0, 0, 6, 0, 2, 3, 0}, {3, 6, 0, 0, 5, 0, 0, 2, 0},
    {2, 6, 0, 0, 7, 0, 1, 2, 0}, {1, 0, 2, 1, 5, 6, 0, 2, 3}, {1, 0, 2, 0, 7, 8, 0, 2, 2},
    {1, 0, 0, 0, 7, 7, 1, 4, 0}, {2, 6, 0, 0, 5, 5, 1, 2, 0},
};

// Widens each channel to 8 bits by repeating its top bits.
static void Bc7_TakeEndpoints(BlockBits *bits, const Bc7Mode *mode, uint8_t endpoints[][4]) {
    const uint32_t count = 2U * mode->subsets;
    const uint32_t widths[4] = {mode->color_bits, mode->color_bits, mode->color_bits,
                                mode->alpha_bits};
    for (uint32_t c = 0; c < 4; c++) {
        for (uint32_t e = 0; e < count; e++) {
            endpoints[e][c] = (uint8_t)BlockBits_Take(bits, widths[c]);
        }
    }
    const uint32_t extra = mode->low_bit_sharers > 0;
    uint32_t low_bit = 0;
    for (uint32_t e = 0; e < count; e++) {
        if (extra && e % mode->low_bit_sharers == 0) {
            low_bit = BlockBits_Take(bits, 1);
        }
        for (uint32_t c = 0; c < 4; c++) {
            const uint32_t width = widths[c] + extra;
            const uint32_t top = ((uint32_t)endpoints[e][c] << extra | low_bit) << (8 - width);
            endpoints[e][c] = (uint8_t)(widths[c] > 0 ? top | top >> width : UINT8_MAX);
        }
    }
}

void Bc7_Expand(const void *block, uint8_t texels[][4]) {
    BlockBits bits;
    memcpy(&bits, block, sizeof bits);
    const uint32_t number = (uint32_t)__builtin_ctzll(bits.low | 1U << MODE_COUNT);
    if (number == MODE_COUNT) {
        memset(texels, 0, BLOCK_TEXELS * sizeof texels[0]);
        return;
    }
    const Bc7Mode *mode = &modes[number];
    BlockBits_Take(&bits, number + 1);
    const Partition partition =
        Partition_Get(mode->subsets, BlockBits_Take(&bits, mode->partition_bits));
    const uint32_t rotation = BlockBits_Take(&bits, mode->rotation_bits);
    const uint32_t selector = BlockBits_Take(&bits, mode->selector_bits);
    uint8_t endpoints[MAX_ENDPOINTS][4];
    Bc7_TakeEndpoints(&bits, mode, endpoints);

    uint8_t weights[2][BLOCK_TEXELS];
    BlockBits_TakeWeights(&bits, mode->index_bits, partition.anchors, weights[0]);
    if (mode->second_index_bits > 0) {
        BlockBits_TakeWeights(&bits, mode->second_index_bits, partition.anchors, weights[1]);
    }
    const uint8_t *color_weights = weights[selector];
    const uint8_t *alpha_weights = weights[mode->second_index_bits > 0 && !selector];

    // A rotation swaps alpha with one colour channel.
    uint32_t places[4] = {0, 1, 2, ALPHA};
    if (rotation > 0) {
        places[rotation - 1] = ALPHA;
        places[ALPHA] = rotation - 1;
    }
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
        const uint8_t *first = endpoints[2 * partition.subsets[i]];
        const uint8_t *second = endpoints[2 * partition.subsets[i] + 1];
        for (uint32_t c = 0; c < 4; c++) {
            const uint8_t weight = c == ALPHA ? alpha_weights[i] : color_weights[i];
            texels[i][places[c]] = (uint8_t)Endpoints_Blend(first[c], second[c], weight);
        }
    }
}
