// BC6H: half floats between endpoints whose bits each mode scatters in its own way.
#include "format/texel/bptc.h"
#include "format/texel/number.h"

enum { MODE_COUNT = 32, MAX_RUNS = 24, PARTITION_BITS = 5 };

// A channel of one of the four endpoints.
typedef enum Bc6hField { R0, G0, B0, R1, G1, B1, R2, G2, B2, R3, G3, B3, FIELD_COUNT } Bc6hField;

// Stored bits that go to one place in one field.
typedef struct BitRun {
    uint8_t field;
    uint8_t shift;
    uint8_t count;
} BitRun;

typedef struct Bc6hMode {
    uint8_t subsets; // 0: the mode is reserved
    uint8_t endpoint_bits;
    uint8_t delta_bits[3]; // later endpoints are differences from the first, unless these are 0
    BitRun runs[MAX_RUNS];
} Bc6hMode;

// clang-format off
#define LOW(field, count) {field, 0, count}
#define BIT(field, shift) {field, shift, 1}

static const Bc6hMode modes[MODE_COUNT] = {
    [0] = {2, 10, {5, 5, 5}, {
        BIT(G2, 4), BIT(B2, 4), BIT(B3, 4), LOW(R0, 10), LOW(G0, 10), LOW(B0, 10), LOW(R1, 5),
        BIT(G3, 4), LOW(G2, 4), LOW(G1, 5), BIT(B3, 0), LOW(G3, 4), LOW(B1, 5), BIT(B3, 1),
        LOW(B2, 4), LOW(R2, 5), BIT(B3, 2), LOW(R3, 5), BIT(B3, 3)}},
    [1] = {2, 7, {6, 6, 6}, {
        BIT(G2, 5), BIT(G3, 4), BIT(G3, 5), LOW(R0, 7), BIT(B3, 0), BIT(B3, 1), BIT(B2, 4),
        LOW(G0, 7), BIT(B2, 5), BIT(B3, 2), BIT(G2, 4), LOW(B0, 7), BIT(B3, 3), BIT(B3, 5),
        BIT(B3, 4), LOW(R1, 6), LOW(G2, 4), LOW(G1, 6), LOW(G3, 4), LOW(B1, 6), LOW(B2, 4),
        LOW(R2, 6), LOW(R3, 6)}},
    [2] = {2, 11, {5, 4, 4}, {
        LOW(R0, 10), LOW(G0, 10), LOW(B0, 10), LOW(R1, 5), BIT(R0, 10), LOW(G2, 4), LOW(G1, 4),
        BIT(G0, 10), BIT(B3, 0), LOW(G3, 4), LOW(B1, 4), BIT(B0, 10), BIT(B3, 1), LOW(B2, 4),
        LOW(R2, 5), BIT(B3, 2), LOW(R3, 5), BIT(B3, 3)}},
    [6] = {2, 11, {4, 5, 4}, {
        LOW(R0, 10), LOW(G0, 10), LOW(B0, 10), LOW(R1, 4), BIT(R0, 10), BIT(G3, 4), LOW(G2, 4),
        LOW(G1, 5), BIT(G0, 10), LOW(G3, 4), LOW(B1, 4), BIT(B0, 10), BIT(B3, 1), LOW(B2, 4),
        LOW(R2, 4), BIT(B3, 0), BIT(B3, 2), LOW(R3, 4), BIT(G2, 4), BIT(B3, 3)}},
    [10] = {2, 11, {4, 4, 5}, {
        LOW(R0, 10), LOW(G0, 10), LOW(B0, 10), LOW(R1, 4), BIT(R0, 10), BIT(B2, 4), LOW(G2, 4),
        LOW(G1, 4), BIT(G0, 10), BIT(B3, 0), LOW(G3, 4), LOW(B1, 5), BIT(B0, 10), LOW(B2, 4),
        LOW(R2, 4), BIT(B3, 1), BIT(B3, 2), LOW(R3, 4), BIT(B3, 4), BIT(B3, 3)}},
    [14] = {2, 9, {5, 5, 5}, {
        LOW(R0, 9), BIT(B2, 4), LOW(G0, 9), BIT(G2, 4), LOW(B0, 9), BIT(B3, 4), LOW(R1, 5),
        BIT(G3, 4), LOW(G2, 4), LOW(G1, 5), BIT(B3, 0), LOW(G3, 4), LOW(B1, 5), BIT(B3, 1),
        LOW(B2, 4), LOW(R2, 5), BIT(B3, 2), LOW(R3, 5), BIT(B3, 3)}},
    [18] = {2, 8, {6, 5, 5}, {
        LOW(R0, 8), BIT(G3, 4), BIT(B2, 4), LOW(G0, 8), BIT(B3, 2), BIT(G2, 4), LOW(B0, 8),
        BIT(B3, 3), BIT(B3, 4), LOW(R1, 6), LOW(G2, 4), LOW(G1, 5), BIT(B3, 0), LOW(G3, 4),
        LOW(B1, 5), BIT(B3, 1), LOW(B2, 4), LOW(R2, 6), LOW(R3, 6)}},
    [22] = {2, 8, {5, 6, 5}, {
        LOW(R0, 8), BIT(B3, 0), BIT(B2, 4), LOW(G0, 8), BIT(G2, 5), BIT(G2, 4), LOW(B0, 8),
        BIT(G3, 5), BIT(B3, 4), LOW(R1, 5), BIT(G3, 4), LOW(G2, 4), LOW(G1, 6), LOW(G3, 4),
        LOW(B1, 5), BIT(B3, 1), LOW(B2, 4), LOW(R2, 5), BIT(B3, 2), LOW(R3, 5), BIT(B3, 3)}},
    [26] = {2, 8, {5, 5, 6}, {
        LOW(R0, 8), BIT(B3, 1), BIT(B2, 4), LOW(G0, 8), BIT(B2, 5), BIT(G2, 4), LOW(B0, 8),
        BIT(B3, 5), BIT(B3, 4), LOW(R1, 5), BIT(G3, 4), LOW(G2, 4), LOW(G1, 5), BIT(B3, 0),
        LOW(G3, 4), LOW(B1, 6), LOW(B2, 4), LOW(R2, 5), BIT(B3, 2), LOW(R3, 5), BIT(B3, 3)}},
    [30] = {2, 6, {0, 0, 0}, {
        LOW(R0, 6), BIT(G3, 4), BIT(B3, 0), BIT(B3, 1), BIT(B2, 4), LOW(G0, 6), BIT(G2, 5),
        BIT(B2, 5), BIT(B3, 2), BIT(G2, 4), LOW(B0, 6), BIT(G3, 5), BIT(B3, 3), BIT(B3, 5),
        BIT(B3, 4), LOW(R1, 6), LOW(G2, 4), LOW(G1, 6), LOW(G3, 4), LOW(B1, 6), LOW(B2, 4),
        LOW(R2, 6), LOW(R3, 6)}},
    [3] = {1, 10, {0, 0, 0}, {
        LOW(R0, 10), LOW(G0, 10), LOW(B0, 10), LOW(R1, 10), LOW(G1, 10), LOW(B1, 10)}},
    [7] = {1, 11, {9, 9, 9}, {
        LOW(R0, 10), LOW(G0, 10), LOW(B0, 10), LOW(R1, 9), BIT(R0, 10), LOW(G1, 9), BIT(G0, 10),
        LOW(B1, 9), BIT(B0, 10)}},
    [11] = {1, 12, {8, 8, 8}, {
        LOW(R0, 10), LOW(G0, 10), LOW(B0, 10), LOW(R1, 8), BIT(R0, 11), BIT(R0, 10), LOW(G1, 8),
        BIT(G0, 11), BIT(G0, 10), LOW(B1, 8), BIT(B0, 11), BIT(B0, 10)}},
    [15] = {1, 16, {4, 4, 4}, {
        LOW(R0, 10), LOW(G0, 10), LOW(B0, 10), LOW(R1, 4), BIT(R0, 15), BIT(R0, 14), BIT(R0, 13),
        BIT(R0, 12), BIT(R0, 11), BIT(R0, 10), LOW(G1, 4), BIT(G0, 15), BIT(G0, 14), BIT(G0, 13),
        BIT(G0, 12), BIT(G0, 11), BIT(G0, 10), LOW(B1, 4), BIT(B0, 15), BIT(B0, 14), BIT(B0, 13),
        BIT(B0, 12), BIT(B0, 11), BIT(B0, 10)}},
};
// clang-format on

// Spreads an endpoint of `bits` bits over 16, or over 15 and a sign.
static int32_t Endpoint_Widen(uint32_t field, uint32_t bits, bool is_signed) {
    const int32_t value = is_signed ? Bits_SignExtend(field, bits) : (int32_t)field;
    if (bits == 16 || value == 0) {
        return value;
    }
    const uint32_t magnitude = (uint32_t)(value < 0 ? -value : value);
    const uint32_t narrow = bits - is_signed;
    const uint32_t wide = 16U - is_signed;
    const uint32_t spread = magnitude >= Bits_Max(narrow)
                                ? Bits_Max(wide)
                                : ((magnitude << wide) + (1U << (wide - 1))) >> narrow;
    return value < 0 ? -(int32_t)spread : (int32_t)spread;
}

static void Bc6h_TakeEndpoints(BlockBits *bits, const Bc6hMode *mode, bool is_signed,
                               int32_t endpoints[FIELD_COUNT]) {
    uint32_t fields[FIELD_COUNT] = {0};
    for (uint32_t i = 0; i < MAX_RUNS; i++) {
        const BitRun run = mode->runs[i];
        fields[run.field] |= BlockBits_Take(bits, run.count) << run.shift;
    }
    for (uint32_t i = 0; i < FIELD_COUNT; i++) {
        uint32_t field = fields[i];
        if (i >= R1 && mode->delta_bits[0] > 0) {
            field = fields[i % 3] + (uint32_t)Bits_SignExtend(field, mode->delta_bits[i % 3]);
            field &= Bits_Max(mode->endpoint_bits);
        }
        endpoints[i] = Endpoint_Widen(field, mode->endpoint_bits, is_signed);
    }
}

// Scales the full range to that of the finite halves.
static uint16_t Bc6h_ToHalf(int32_t value, bool is_signed) {
    const int32_t magnitude = (value < 0 ? -value : value) * 31 >> (is_signed ? 5 : 6);
    return (uint16_t)(value < 0 ? magnitude | HALF_SIGN : magnitude);
}

void Bc6h_Expand(const void *block, bool is_signed, void *texels) {
    BlockBits bits;
    memcpy(&bits, block, sizeof bits);
    const Bc6hMode *mode = &modes[BlockBits_Take(&bits, (bits.low & 2) != 0 ? 5 : 2)];
    const bool split = mode->subsets == 2;
    int32_t endpoints[FIELD_COUNT] = {0};
    if (mode->subsets > 0) {
        Bc6h_TakeEndpoints(&bits, mode, is_signed, endpoints);
    }
    const Partition partition =
        Partition_Get(mode->subsets, BlockBits_Take(&bits, split ? PARTITION_BITS : 0));
    uint8_t weights[BLOCK_TEXELS];
    BlockBits_TakeWeights(&bits, split ? 3 : 4, partition.anchors, weights);

    uint16_t halves[BLOCK_TEXELS][4];
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
        const int32_t *pair = &endpoints[partition.subsets[i] == 0 ? R0 : R2];
        for (uint32_t c = 0; c < 3; c++) {
            halves[i][c] =
                Bc6h_ToHalf(Endpoints_Blend(pair[c], pair[R1 + c], weights[i]), is_signed);
        }
        halves[i][3] = HALF_ONE;
    }
    memcpy(texels, halves, sizeof halves);
}
