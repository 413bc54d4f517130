// From the taps of one slice to a filtered value.
#include "replay/texture/kernels/bytes.h"
#include "replay/texture/kernels/sampling.h"

// ---- Formats of bytes

ALWAYS_INLINE VecShort Weight_ToShorts(VecF weight) {
    const VecU steps = (VecU)VecF_ToIntInRange(weight * (WEIGHT_STEPS * (1 << WEIGHT_SHIFT)));
    return (VecShort)(steps | steps << 16);
}

static void Square_FilterBytes(const FormatInfo *format, const Square *square,
                               Lanes *const channels[4]) {
    Lanes *bytes[4];
    Format_ByteOrder(format, channels, bytes);
    const Lanes *x_weights = &square->x->weight;
    const Lanes *y_weights = &square->y->weight;
    const Lanes *taps = square->taps.words[0];
    EACH_VECTOR_OF(lane, square->mask) {
        const VecU words[TAP_COUNT] = {LANES_U(&taps[0], lane), LANES_U(&taps[1], lane),
                                       LANES_U(&taps[2], lane), LANES_U(&taps[3], lane)};
        Bytes_Filter(words, Weight_ToShorts(LANES_F(x_weights, lane)),
                     Weight_ToShorts(LANES_F(y_weights, lane)), bytes, lane);
    }
}

// ---- Every other format, in floats

// `taps` are the four words that hold the channel, or its values with CODING_FLOAT.
ALWAYS_INLINE void Channel_FilterAs(Coding coding, Channel channel, const Square *square,
                                    const Lanes *taps, Lanes *result) {
    const Lanes *x_weights = &square->x->weight;
    const Lanes *y_weights = &square->y->weight;
    EACH_VECTOR_OF(lane, square->mask) {
        VecF values[TAP_COUNT];
#pragma GCC unroll 4
        for (uint32_t tap = 0; tap < TAP_COUNT; tap++) {
            values[tap] = Channel_Decode(coding, channel, LANES_U(&taps[tap], lane));
        }
        const VecF top = values[0] + (values[1] - values[0]) * LANES_F(x_weights, lane);
        const VecF bottom = values[2] + (values[3] - values[2]) * LANES_F(x_weights, lane);
        const VecF value = top + (bottom - top) * LANES_F(y_weights, lane);
        const bool may_be_nan = coding == CODING_HALF || coding == CODING_FLOAT;
        LANES_F(result, lane) = may_be_nan ? VecF_Canonical(value) : value;
    }
}

// Decodes and filters in one go, for the common codings. False for the others.
ALWAYS_INLINE bool Channel_Filter(Channel channel, const Square *square, const Lanes *taps,
                                  Lanes *result) {
    switch (channel.coding) {
    case CODING_UNORM:
        Channel_FilterAs(CODING_UNORM, channel, square, taps, result);
        return true;
    case CODING_SRGB:
        Channel_FilterAs(CODING_SRGB, channel, square, taps, result);
        return true;
    case CODING_HALF:
        Channel_FilterAs(CODING_HALF, channel, square, taps, result);
        return true;
    case CODING_FLOAT:
        Channel_FilterAs(CODING_FLOAT, channel, square, taps, result);
        return true;
    default:
        return false;
    }
}

static void Values_Reduce(RpReduction reduction, const Square *square, const Lanes *values,
                          Lanes *result) {
    EACH_VECTOR_OF(lane, square->mask) {
        const VecF across = LANES_F(&square->x->weight, lane);
        const VecF top =
            Values_Blend(reduction, LANES_F(&values[0], lane), LANES_F(&values[1], lane), across);
        const VecF bottom =
            Values_Blend(reduction, LANES_F(&values[2], lane), LANES_F(&values[3], lane), across);
        LANES_F(result, lane) =
            Values_Blend(reduction, top, bottom, LANES_F(&square->y->weight, lane));
    }
}

// ---- Taps that are not plain texels

static uint32_t Border_Value(const Sampling *sampling, uint32_t channel) {
    const float value = sampling->sampler->border.f32[channel];
    switch (sampling->format->numeric) {
    case NUMERIC_UNORM:
    case NUMERIC_SRGB:
        return Float_Bits(Float_Clamp(value, 0.0F, 1.0F));
    case NUMERIC_SNORM:
        return Float_Bits(Float_Clamp(value, -1.0F, 1.0F));
    default:
        return sampling->sampler->border.u32[channel];
    }
}

// The numbers of RpCompare have a bit each for less, equal and greater.
static void Values_Compare(const Sampling *sampling, const Square *square, Lanes *values) {
    const uint32_t compare = sampling->sampler->compare;
    const uint32_t one = Float_Bits(1.0F);
    const uint32_t if_less = (compare & RP_COMPARE_LESS) ? one : 0;
    const uint32_t if_equal = (compare & RP_COMPARE_EQUAL) ? one : 0;
    const uint32_t if_greater = (compare & RP_COMPARE_GREATER) ? one : 0;
    const uint32_t if_unordered = if_less & if_greater;
    const bool clamps = sampling->format->numeric == NUMERIC_UNORM;
    EACH_VECTOR_OF(lane, square->mask) {
        VecF reference = LANES_F(sampling->request->reference, lane);
        reference = clamps ? VecF_Saturate(reference) : reference;
        for (uint32_t tap = 0; tap < square->tap_count; tap++) {
            const VecF depth = LANES_F(&values[tap], lane);
            VecU passes =
                VecU_Select(reference < depth, VecU_Splat(if_less), VecU_Splat(if_unordered));
            passes = VecU_Select(reference == depth, VecU_Splat(if_equal), passes);
            LANES_U(&values[tap], lane) =
                VecU_Select(reference > depth, VecU_Splat(if_greater), passes);
        }
    }
}

// Three texels meet at a cube's corner, and the fourth tap is their mean.
static void Values_FillCorner(const Square *square, uint32_t tap, Lanes *values) {
    EACH_VECTOR_OF(lane, square->corners[tap]) {
        const VecF first = LANES_F(&values[tap ^ 1], lane);
        const VecF rest =
            (LANES_F(&values[tap ^ 2], lane) - first) + (LANES_F(&values[tap ^ 3], lane) - first);
        LANES_F(&values[tap], lane) =
            VecF_Select(Mask_FromBits(square->corners[tap] >> lane),
                        VecF_Canonical(first + rest * (1.0F / 3.0F)), LANES_F(&values[tap], lane));
    }
}

void ISA_NAME(Square_Decode)(const Sampling *sampling, const Square *square, uint32_t channel,
                             Lanes *values) {
    Lanes *channels[4] = {NULL};
    for (uint32_t tap = 0; tap < square->tap_count; tap++) {
        const LaneMask border = square->is_plain ? 0 : square->borders[tap];
        channels[channel] = &values[tap];
        ISA_NAME(Channels_Unpack)
        (sampling->format, &square->taps.words[0][tap], TAP_COUNT, square->mask, channels);
        EACH_VECTOR_OF(lane, border) {
            LANES_U(&values[tap], lane) = VecU_Select(Mask_FromBits(border >> lane),
                                                      VecU_Splat(Border_Value(sampling, channel)),
                                                      LANES_U(&values[tap], lane));
        }
    }
    if (sampling->request->reference) {
        Values_Compare(sampling, square, values);
    }
    for (uint32_t tap = 0; !square->is_plain && sampling->can_filter && tap < square->tap_count;
         tap++) {
        Values_FillCorner(square, tap, values);
    }
}

static void Square_FilterChannel(const Sampling *sampling, const Square *square, uint32_t channel,
                                 Lanes *result) {
    Lanes values[TAP_COUNT];
    ISA_NAME(Square_Decode)(sampling, square, channel, values);
    if (square->tap_count == 1) {
        Lanes_Copy(result, values, square->mask);
    } else if (sampling->sampler->reduction == RP_REDUCTION_AVERAGE) {
        Channel_FilterAs(CODING_FLOAT, (Channel){.bits = 32}, square, values, result);
    } else {
        Values_Reduce(sampling->sampler->reduction, square, values, result);
    }
}

void ISA_NAME(Square_Filter)(const Sampling *sampling, const Square *square,
                             Lanes *const channels[4]) {
    const bool is_plain = square->is_plain && !sampling->request->reference &&
                          sampling->sampler->reduction == RP_REDUCTION_AVERAGE;
    if (is_plain && square->tap_count == 1) {
        ISA_NAME(Channels_Unpack)
        (sampling->format, square->taps.words[0], TAP_COUNT, square->mask, channels);
        return;
    }
    if (sampling->filters_bytes) {
        Square_FilterBytes(sampling->format, square, channels);
        return;
    }
    for (uint32_t c = 0; c < 4; c++) {
        if (!channels[c]) {
            continue;
        }
        const Channel channel = Format_Channel(sampling->format, c);
        if (!is_plain ||
            !Channel_Filter(channel, square, square->taps.words[channel.word], channels[c])) {
            Square_FilterChannel(sampling, square, c, channels[c]);
        }
    }
}
