// Taps straight from blocks of BC1 to BC5. Each lane works out only the palette entry that its
// texel picks, with the bits that Block_Expand gives. In a table of `weights`, hex digit i from the
// right is the second endpoint's share of entry i.
#include "replay/texture/kernels/load.h"

ALWAYS_INLINE VecU Field_Widen(VecU endpoint, uint32_t shift, uint32_t bits) {
    const VecU field = endpoint >> shift & ((1U << bits) - 1);
    return field << (8 - bits) | field >> (2 * bits - 8);
}

// Both kinds of block blend in sixths: thirds for four colours, and halves for three.
ALWAYS_INLINE VecU Field_Blend(VecU endpoints, VecF sixths, uint32_t shift, uint32_t bits) {
    const VecF first = VecF_FromInt((VecI)Field_Widen(endpoints, shift, bits));
    const VecF second = VecF_FromInt((VecI)Field_Widen(endpoints, 16 + shift, bits));
    // The extra half keeps a whole quotient from being rounded below itself.
    return (VecU)VecF_ToIntInRange((first * (6.0F - sixths) + second * sixths + 3.5F) * (1.0F / 6));
}

// RGB. `is_blank` is set where a block of three colours picks none.
ALWAYS_INLINE VecU ColorBlock_Pick(const VecU block[2], VecU texel, bool may_have_three,
                                   VecI *is_blank) {
    const VecU index = block[1] >> 2 * texel & 3;
    const VecI three = may_have_three ? (block[0] & 0xFFFF) <= block[0] >> 16 : VecI_Splat(0);
    const VecU weights = VecU_Select(three, VecU_Splat(0x0360), VecU_Splat(0x4260));
    const VecF sixths = VecF_FromInt((VecI)(weights >> 4 * index & 15));
    *is_blank = three & (index == 3);
    return Field_Blend(block[0], sixths, 11, 5) | Field_Blend(block[0], sixths, 5, 6) << 8 |
           Field_Blend(block[0], sixths, 0, 5) << 16;
}

// One unsigned channel, scaled so that 1.0 is `one`. An odd number of steps leaves no ties to
// round.
ALWAYS_INLINE VecU ChannelBlock_Pick(const VecU block[2], VecU texel, uint32_t one) {
    const VecU indices = VecU_Select(texel < 8, block[0] >> 16 | block[1] << 16, block[1] >> 8);
    const VecU index = indices >> 3 * (texel & 7) & 7;
    const VecI first = (VecI)(block[0] & 0xFF);
    const VecI second = (VecI)(block[0] >> 8 & 0xFF);
    const VecI seven = first > second;
    const VecF steps = VecF_Select(seven, VecF_Splat(7), VecF_Splat(5));
    const VecU weights = VecU_Select(seven, VecU_Splat(0x65432170), VecU_Splat(0x00432150));
    const VecF weight = VecF_FromInt((VecI)(weights >> 4 * index & 15));
    const VecF scale = VecF_Select(seven, VecF_Splat((float)one / (7 * UINT8_MAX)),
                                   VecF_Splat((float)one / (5 * UINT8_MAX)));
    const VecF sum = VecF_FromInt(first) * (steps - weight) + VecF_FromInt(second) * weight;
    return VecU_Select(~seven & (index >= 6), (VecU)(index == 7) & one,
                       (VecU)VecF_RoundToIntInRange(sum * scale));
}

ALWAYS_INLINE VecU Block_Pick(const FormatInfo *format, const VecU block[TEXEL_WORDS], VecU texel) {
    VecI is_blank;
    switch (format->packing) {
    case PACKING_BC1: {
        const VecU opaque = VecU_Splat(0xFF000000);
        const VecU color = ColorBlock_Pick(block, texel, true, &is_blank) | opaque;
        return VecU_Select(is_blank, format->channel_count == 4 ? VecU_Splat(0) : opaque, color);
    }
    case PACKING_BC2: {
        const VecU alpha = VecU_Select(texel < 8, block[0], block[1]) >> 4 * (texel & 7) & 15;
        return ColorBlock_Pick(block + 2, texel, false, &is_blank) | alpha * 17 << 24;
    }
    case PACKING_BC3:
        return ColorBlock_Pick(block + 2, texel, false, &is_blank) |
               ChannelBlock_Pick(block, texel, UINT8_MAX) << 24;
    case PACKING_BC4:
        return ChannelBlock_Pick(block, texel, UINT16_MAX);
    default:
        return ChannelBlock_Pick(block, texel, UINT16_MAX) |
               ChannelBlock_Pick(block + 2, texel, UINT16_MAX) << 16;
    }
}

READS_SPARE_BYTES
void ISA_NAME(Taps_LoadPalettes)(const TextureView *view, const Footprint *footprint, Taps *taps) {
    const FormatInfo *format = view->format;
    const uint32_t tap_count = footprint->x[1] ? TAP_COUNT : 1;
    EACH_VECTOR_OF(lane, footprint->mask) {
        const VecU slice = Footprint_SliceOffsets(footprint, view, lane);
        const VecU pitch = Levels_Lookup(view->levels.row_pitch, footprint->level, lane);
        for (uint32_t tap = 0; tap < tap_count; tap++) {
            const VecU x = LANES_U(footprint->x[tap & 1], lane);
            const VecU y = LANES_U(footprint->y[tap >> 1], lane);
            const VecU offsets = slice + y / BLOCK_SIDE * pitch + x / BLOCK_SIDE * format->bytes;
            VecU block[TEXEL_WORDS] = {0};
            if (format->bytes == 8) {
                Words_Gather(view->data, offsets, 2, block);
            } else {
                Words_Gather(view->data, offsets, TEXEL_WORDS, block);
            }
            LANES_U(&taps->words[0][tap], lane) =
                Block_Pick(format, block, y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE);
        }
    }
}
