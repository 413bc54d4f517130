// Compressed blocks to texels, and the formats built on two-endpoint palettes: BC1 to BC5.
#include "format/texel/bptc.h"
#include "format/texel/format.h"
#include "format/texel/number.h"

enum { HALF_BLOCK_BYTES = 8 };

typedef enum ColorBlockKind {
    COLOR_BLOCK_OPAQUE,      // endpoints in rising order make the fourth colour black
    COLOR_BLOCK_TRANSPARENT, // they make it transparent black
    COLOR_BLOCK_FOUR,        // their order means nothing
} ColorBlockKind;

static uint64_t HalfBlock_Read(const uint8_t *bytes) {
    uint64_t bits;
    memcpy(&bits, bytes, sizeof bits);
    return bits;
}

static void Endpoint_Widen(uint32_t endpoint, uint8_t rgba[4]) {
    const uint32_t red = endpoint >> 11;
    const uint32_t green = endpoint >> 5 & 63;
    const uint32_t blue = endpoint & 31;
    rgba[0] = (uint8_t)(red << 3 | red >> 2);
    rgba[1] = (uint8_t)(green << 2 | green >> 4);
    rgba[2] = (uint8_t)(blue << 3 | blue >> 2);
    rgba[3] = UINT8_MAX;
}

static void ColorBlock_Expand(uint64_t bits, ColorBlockKind kind, uint8_t texels[][4]) {
    const uint32_t first = (uint16_t)bits;
    const uint32_t second = (uint16_t)(bits >> 16);
    const bool four = first > second || kind == COLOR_BLOCK_FOUR;
    uint8_t palette[4][4];
    Endpoint_Widen(first, palette[0]);
    Endpoint_Widen(second, palette[1]);
    for (uint32_t c = 0; c < 4; c++) {
        const uint32_t a = palette[0][c];
        const uint32_t b = palette[1][c];
        palette[2][c] = (uint8_t)(four ? (2 * a + b + 1) / 3 : (a + b + 1) / 2);
        palette[3][c] = (uint8_t)(four ? (a + 2 * b + 1) / 3 : 0);
    }
    if (kind == COLOR_BLOCK_OPAQUE) {
        palette[3][3] = UINT8_MAX;
    }
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
        memcpy(texels[i], palette[bits >> (32 + 2 * i) & 3], 4);
    }
}

static int32_t Quotient_Round(int32_t dividend, int32_t divisor) {
    return (2 * dividend + (dividend < 0 ? -divisor : divisor)) / (2 * divisor);
}

// One channel of BC3, BC4 or BC5, scaled so that 1.0 is `one`.
static void ChannelBlock_Expand(uint64_t bits, bool is_signed, int32_t one,
                                int32_t values[BLOCK_TEXELS]) {
    const int32_t unit = is_signed ? INT8_MAX : UINT8_MAX;
    int32_t a = is_signed ? Bits_SignExtend((uint32_t)bits, 8) : (uint8_t)bits;
    int32_t b = is_signed ? Bits_SignExtend((uint32_t)bits >> 8, 8) : (uint8_t)(bits >> 8);
    const int32_t steps = a > b ? 7 : 5;
    a = MAX(a, -unit);
    b = MAX(b, -unit);
    int32_t palette[8] = {Quotient_Round(a * one, unit),
                          Quotient_Round(b * one, unit), [6] = is_signed ? -one : 0, [7] = one};
    for (int32_t i = 1; i < steps; i++) {
        palette[i + 1] = Quotient_Round(((steps - i) * a + i * b) * one, steps * unit);
    }
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
        values[i] = palette[bits >> (16 + 3 * i) & 7];
    }
}

static void Bc2_Expand(const uint8_t *block, uint8_t texels[][4]) {
    const uint64_t alphas = HalfBlock_Read(block);
    ColorBlock_Expand(HalfBlock_Read(block + HALF_BLOCK_BYTES), COLOR_BLOCK_FOUR, texels);
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
        texels[i][3] = (uint8_t)((alphas >> 4 * i & 15) * 17);
    }
}

static void Bc3_Expand(const uint8_t *block, uint8_t texels[][4]) {
    int32_t alphas[BLOCK_TEXELS];
    ChannelBlock_Expand(HalfBlock_Read(block), false, UINT8_MAX, alphas);
    ColorBlock_Expand(HalfBlock_Read(block + HALF_BLOCK_BYTES), COLOR_BLOCK_FOUR, texels);
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
        texels[i][3] = (uint8_t)alphas[i];
    }
}

static void Rgtc_Expand(const FormatInfo *info, const uint8_t *block, void *texels) {
    const bool is_signed = info->numeric == NUMERIC_SNORM;
    uint16_t pairs[BLOCK_TEXELS][2] = {0};
    for (uint32_t c = 0; c < info->channel_count; c++) {
        int32_t values[BLOCK_TEXELS];
        ChannelBlock_Expand(HalfBlock_Read(block + c * HALF_BLOCK_BYTES), is_signed,
                            is_signed ? INT16_MAX : UINT16_MAX, values);
        for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
            pairs[i][c] = (uint16_t)values[i];
        }
    }
    memcpy(texels, pairs, sizeof pairs);
}

const FormatInfo *Block_ExpandedFormat(const FormatInfo *info) {
    switch (info->packing) {
    case PACKING_BC4:
    case PACKING_BC5:
        return Format_Info(info->numeric == NUMERIC_SNORM ? RP_FORMAT_RG16_SNORM
                                                          : RP_FORMAT_RG16_UNORM);
    case PACKING_BC6H:
        return Format_Info(RP_FORMAT_RGBA16_FLOAT);
    default:
        return Format_Info(info->numeric == NUMERIC_SRGB ? RP_FORMAT_RGBA8_SRGB
                                                         : RP_FORMAT_RGBA8_UNORM);
    }
}

void Block_Expand(const FormatInfo *info, const void *block, void *texels) {
    switch (info->packing) {
    case PACKING_BC1:
        ColorBlock_Expand(HalfBlock_Read(block),
                          info->channel_count == 4 ? COLOR_BLOCK_TRANSPARENT : COLOR_BLOCK_OPAQUE,
                          texels);
        break;
    case PACKING_BC2:
        Bc2_Expand(block, texels);
        break;
    case PACKING_BC3:
        Bc3_Expand(block, texels);
        break;
    case PACKING_BC4:
    case PACKING_BC5:
        Rgtc_Expand(info, block, texels);
        break;
    case PACKING_BC6H:
        Bc6h_Expand(block, info->numeric == NUMERIC_FLOAT, texels);
        break;
    default:
        Bc7_Expand(block, texels);
        break;
    }
}

void Block_Decode(const FormatInfo *info, const void *block, RpColor texels[BLOCK_TEXELS]) {
    const FormatInfo *plain = Block_ExpandedFormat(info);
    uint64_t expanded[BLOCK_TEXELS];
    Block_Expand(info, block, expanded);
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
        texels[i] = Texel_Decode(plain, (const uint8_t *)expanded + i * plain->bytes);
    }
}
