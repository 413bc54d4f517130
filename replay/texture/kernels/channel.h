// One channel of a vector of texels, from its bits to its value. See format/texel/number.h.
#ifndef REPLAY_TEXTURE_KERNELS_CHANNEL_H
#define REPLAY_TEXTURE_KERNELS_CHANNEL_H

#include "format/texel/format.h"
#include "format/texel/number.h"
#include "replay/texture/kernels/batch.h"

enum { CHANNEL_ALPHA = 3 };

// The conversion that a channel takes.
typedef enum Coding {
    CODING_UNORM,
    CODING_UNORM24,
    CODING_SNORM,
    CODING_USCALED,
    CODING_SSCALED,
    CODING_UINT,
    CODING_SINT,
    CODING_SRGB,
    CODING_HALF,
    CODING_FLOAT,
    CODING_UFLOAT,
    CODING_SHARED_EXPONENT,
} Coding;

typedef struct Channel {
    Coding coding;
    uint32_t word;
    uint32_t shift; // within that word
    uint32_t bits;
} Channel;

// 64-bit channels count as two words each.
ALWAYS_INLINE uint32_t Format_LaneChannels(const FormatInfo *format) {
    return format->channels[0].bits == 64 ? MIN(2U * format->channel_count, TEXEL_WORDS)
                                          : format->channel_count;
}

// What a format that lacks the channel gives for it.
ALWAYS_INLINE uint32_t Format_MissingValue(const FormatInfo *format, uint32_t index) {
    return index != CHANNEL_ALPHA ? 0 : Format_IsInteger(format) ? 1 : Float_Bits(1.0F);
}

// `format` is uncompressed, and `index` is below its Format_LaneChannels.
ALWAYS_INLINE Channel Format_Channel(const FormatInfo *format, uint32_t index) {
    static const uint8_t codings[] = {
        [NUMERIC_UNORM] = CODING_UNORM,     [NUMERIC_SNORM] = CODING_SNORM,
        [NUMERIC_USCALED] = CODING_USCALED, [NUMERIC_SSCALED] = CODING_SSCALED,
        [NUMERIC_UINT] = CODING_UINT,       [NUMERIC_SINT] = CODING_SINT,
        [NUMERIC_SRGB] = CODING_SRGB,       [NUMERIC_FLOAT] = CODING_FLOAT,
        [NUMERIC_UFLOAT] = CODING_UFLOAT,
    };
    if (UNLIKELY(format->channels[0].bits == 64)) {
        return (Channel){CODING_UINT, index, 0, 32};
    }
    const FormatChannel field = format->channels[index];
    Coding coding = codings[format->numeric];
    if (format->packing == PACKING_SHARED_EXPONENT) {
        coding = CODING_SHARED_EXPONENT;
    } else if (field.bits == 24) {
        coding = CODING_UNORM24;
    } else if (coding == CODING_FLOAT && field.bits == 16) {
        coding = CODING_HALF;
    } else if (coding == CODING_SRGB && index == CHANNEL_ALPHA) {
        coding = CODING_UNORM;
    }
    return (Channel){coding, field.shift / 32U, field.shift % 32U, field.bits};
}

// Takes the low byte of each lane.
ALWAYS_INLINE VecF Srgb_Lookup(VecU code) {
#if defined(KERNEL_AVX512)
    __m512 parts[8];
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        parts[i] = _mm512_permutex2var_ps(_mm512_load_ps(&srgb_to_linear[32 * i]), (__m512i)code,
                                          _mm512_load_ps(&srgb_to_linear[32 * i + 16]));
    }
#pragma GCC unroll 3
    for (int32_t round = 0; round < 3; round++) {
        const __mmask16 is_odd =
            _mm512_test_epi32_mask((__m512i)code, _mm512_set1_epi32(32 << round));
#pragma GCC unroll 4
        for (int32_t i = 0; i < 4 >> round; i++) {
            parts[i] = _mm512_mask_blend_ps(is_odd, parts[2 * i], parts[2 * i + 1]);
        }
    }
    return parts[0];
#else
    return (VecF)VecU_Gather(srgb_to_linear, (code & UINT8_MAX) * 4);
#endif
}

// `coding` is the channel's own, given apart so that it can be a constant.
ALWAYS_INLINE VecF Channel_Decode(Coding coding, Channel channel, VecU word) {
    const uint32_t max = Bits_Max(channel.bits);
    const VecU field = word >> channel.shift & max;
    const VecI extended =
        (VecI)(word << (32 - channel.bits - channel.shift)) >> (32 - channel.bits);
    switch (coding) {
    case CODING_UNORM:
        return VecF_FromInt((VecI)field) * (1.0F / (float)max);
    case CODING_UNORM24:
        return VecF_FromInt((VecI)field) / (float)max;
    case CODING_SNORM:
        return VecF_Max(VecF_FromInt(extended) * (1.0F / (float)(max >> 1)), VecF_Splat(-1.0F));
    case CODING_USCALED:
        return VecF_FromInt((VecI)field);
    case CODING_SSCALED:
        return VecF_FromInt(extended);
    case CODING_UINT:
        return (VecF)field;
    case CODING_SINT:
        return (VecF)extended;
    case CODING_SRGB:
        return Srgb_Lookup(word >> channel.shift);
    case CODING_HALF:
        return VecF_FromHalf(word >> channel.shift);
    case CODING_UFLOAT:
        return VecF_FromHalf(field << (15 - channel.bits));
    case CODING_SHARED_EXPONENT: {
        const VecU exponent =
            (word >> 3 * SHARED_MANTISSA_BITS) + (FLOAT_BIAS - SMALL_BIAS - SHARED_MANTISSA_BITS);
        return VecF_FromInt((VecI)field) * (VecF)(exponent << FLOAT_MANTISSA_BITS);
    }
    case CODING_FLOAT:
        break;
    }
    return (VecF)word;
}

// Whether Bytes_Value decodes each channel.
ALWAYS_INLINE bool Format_IsPlainBytes(const FormatInfo *format) {
    return format->numeric == NUMERIC_UNORM && format->channels[0].bits == 8;
}

ALWAYS_INLINE VecF Bytes_Value(VecU byte) {
    return VecF_FromInt((VecI)byte) * (1.0F / UINT8_MAX);
}

// Sorts the channels of a format of bytes by their places in the texel.
ALWAYS_INLINE void Format_ByteOrder(const FormatInfo *format, Lanes *const channels[4],
                                    Lanes *bytes[4]) {
    const size_t red = format->channels[0].shift / 8;
    bytes[0] = channels[red];
    bytes[1] = format->channel_count > 1 ? channels[1] : NULL;
    bytes[2] = format->channel_count > 2 ? channels[2 - red] : NULL;
    bytes[3] = format->channel_count > 3 ? channels[3] : NULL;
}

ALWAYS_INLINE void Bytes_Store(VecU word, Lanes *const bytes[4], uint32_t lane) {
#pragma GCC unroll 4
    for (uint32_t i = 0; i < 4; i++) {
        if (bytes[i]) {
            LANES_F(bytes[i], lane) = Bytes_Value(word >> 8 * i & UINT8_MAX);
        }
    }
}

// Decodes the wanted channels that the format has, for the lanes of `mask`. Word w of the texels is
// `words[w * stride]`.
typedef void ChannelsUnpack(const FormatInfo *format, const Lanes *words, size_t stride,
                            LaneMask mask, Lanes *const channels[4]);
ISA_DECLARE(ChannelsUnpack, Channels_Unpack);

#endif
