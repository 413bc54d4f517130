// Texels in memory to channels in lanes.
#include "replay/texture/kernels/channel.h"
#include "replay/texture/pack.h"

ALWAYS_INLINE void Channel_UnpackAs(Coding coding, Channel channel, const Lanes *word,
                                    LaneMask mask, Lanes *values) {
    EACH_VECTOR_OF(lane, mask) {
        const VecF value = Channel_Decode(coding, channel, LANES_U(word, lane));
        const bool converts_nan = coding == CODING_HALF || coding == CODING_UFLOAT;
        LANES_F(values, lane) = converts_nan ? VecF_Canonical(value) : value;
    }
}

void ISA_NAME(Channel_Unpack)(Channel channel, const Lanes *word, LaneMask mask, Lanes *values) {
#define UNPACK_AS(coding)                                                                          \
    case coding:                                                                                   \
        Channel_UnpackAs(coding, channel, word, mask, values);                                     \
        break
    switch (channel.coding) {
        UNPACK_AS(CODING_UNORM);
        UNPACK_AS(CODING_UNORM24);
        UNPACK_AS(CODING_SNORM);
        UNPACK_AS(CODING_USCALED);
        UNPACK_AS(CODING_SSCALED);
        UNPACK_AS(CODING_UINT);
        UNPACK_AS(CODING_SINT);
        UNPACK_AS(CODING_SRGB);
        UNPACK_AS(CODING_HALF);
        UNPACK_AS(CODING_FLOAT);
        UNPACK_AS(CODING_UFLOAT);
        UNPACK_AS(CODING_SHARED_EXPONENT);
    }
#undef UNPACK_AS
}

ALWAYS_INLINE void Words_LoadAs(uint32_t count, uint32_t bytes, const uint8_t *base,
                                const Lanes *offsets, LaneMask mask, Lanes *const words[]) {
    const VecU steps = (VecU)VecI_Iota() * 4;
    EACH_VECTOR(lane) {
        const uint32_t active = LaneMask_Vector(mask, lane);
        VecU loaded[TEXEL_WORDS] = {0};
        if (active == VEC_ALL_BITS) {
            const uint32_t first = offsets->u32[lane];
            if (count == 1 && bytes == 4 && Mask_All(LANES_U(offsets, lane) == first + steps)) {
                loaded[0] = VecU_Load(base + first);
            } else {
                Words_Gather(base, LANES_U(offsets, lane), count, loaded);
            }
        } else if (active != 0) {
            const VecI is_active = Mask_FromBits(active);
            const VecU safe = VecU_Splat(offsets->u32[lane + (uint32_t)__builtin_ctz(active)]);
            Words_Gather(base, VecU_Select(is_active, LANES_U(offsets, lane), safe), count, loaded);
#pragma GCC unroll 4
            for (uint32_t w = 0; w < count; w++) {
                loaded[w] &= (VecU)is_active;
            }
        }
#pragma GCC unroll 4
        for (uint32_t w = 0; w < count; w++) {
            LANES_U(words[w], lane) = loaded[w];
        }
    }
}

static void Words_Decode(const FormatInfo *format, Lanes *const words[], Lanes *const channels[4]) {
    const uint32_t count = Format_LaneChannels(format);
    for (uint32_t c = 0; c < 4; c++) {
        if (!channels[c]) {
            continue;
        }
        if (c >= count) {
            Lanes_Splat(channels[c], Format_MissingValue(format, c));
        } else if (channels[c] != words[c]) {
            const Channel channel = Format_Channel(format, c);
            ISA_NAME(Channel_Unpack)(channel, words[channel.word], UINT64_MAX, channels[c]);
        }
    }
}

// Words that need no decoding go straight to their channels; the others to `scratch`.
static void Words_Place(const FormatInfo *format, Lanes *const channels[4], Lanes *scratch,
                        Lanes *words[TEXEL_WORDS]) {
    const uint32_t whole = format->channels[0].bits >= 32 ? Format_LaneChannels(format) : 0;
    for (uint32_t w = 0; w < TEXEL_WORDS; w++) {
        words[w] = w < whole && channels[w] ? channels[w] : &scratch[w];
    }
}

READS_SPARE_BYTES
void ISA_NAME(Texels_Unpack)(const FormatInfo *format, const uint8_t *base, const Lanes *offsets,
                             LaneMask mask, Lanes *const channels[4]) {
    Lanes scratch[TEXEL_WORDS];
    Lanes *words[TEXEL_WORDS];
    Words_Place(format, channels, scratch, words);
    switch (Texel_WordCount(format->bytes)) {
    case 1:
        Words_LoadAs(1, format->bytes, base, offsets, mask, words);
        break;
    case 2:
        Words_LoadAs(2, format->bytes, base, offsets, mask, words);
        break;
    default:
        Words_LoadAs(TEXEL_WORDS, format->bytes, base, offsets, mask, words);
        break;
    }
    Words_Decode(format, words, channels);
}

void ISA_NAME(Texels_UnpackRow)(const FormatInfo *format, const uint8_t *row, uint32_t count,
                                Lanes *const channels[4]) {
    Lanes offsets;
    EACH_VECTOR(lane) {
        LANES_U(&offsets, lane) = ((VecU)VecI_Iota() + lane) * format->bytes;
    }
    ISA_NAME(Texels_Unpack)(format, row, &offsets, LaneMask_First(count), channels);
}
