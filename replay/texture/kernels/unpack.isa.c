// Texels in memory to channels in lanes.
#include "replay/texture/kernels/channel.h"
#include "replay/texture/pack.h"

ALWAYS_INLINE void Channel_UnpackAs(Coding coding, Channel channel, const Lanes *word,
                                    LaneMask mask, Lanes *values) {
    EACH_VECTOR_OF(lane, mask) {
        LANES_F(values, lane) = Channel_Decode(coding, channel, LANES_U(word, lane));
    }
}

ALWAYS_INLINE void Channel_Unpack(Channel channel, const Lanes *word, LaneMask mask,
                                  Lanes *values) {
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

ALWAYS_INLINE void Bytes_Unpack(const FormatInfo *format, const Lanes *word, LaneMask mask,
                                Lanes *const channels[4]) {
    Lanes *bytes[4];
    Format_ByteOrder(format, channels, bytes);
    EACH_VECTOR_OF(lane, mask) {
        Bytes_Store(LANES_U(word, lane), bytes, lane);
    }
}

// Decodes the two halves of each word into the lanes that want them.
ALWAYS_INLINE void Halves_Unpack(const Lanes *word, LaneMask mask, Lanes *low, Lanes *high) {
    EACH_VECTOR_OF(lane, mask) {
#if defined(KERNEL_AVX512)
        const VecI evens = VecI_Iota() * 0x40004 + 0x20000;
        const __m512i order = (__m512i)(evens + ((VecI_Iota() >= VEC_WIDTH / 2) & 0x10001));
        const __m512i sorted = _mm512_permutexvar_epi16(order, (__m512i)LANES_U(word, lane));
        const VecF values[2] = {_mm512_cvtph_ps(_mm512_castsi512_si256(sorted)),
                                _mm512_cvtph_ps(_mm512_extracti64x4_epi64(sorted, 1))};
#else
        const VecF values[2] = {VecF_FromHalf(LANES_U(word, lane)),
                                VecF_FromHalf(LANES_U(word, lane) >> 16)};
#endif
        if (low) {
            LANES_F(low, lane) = values[0];
        }
        if (high) {
            LANES_F(high, lane) = values[1];
        }
    }
}

void ISA_NAME(Channels_Unpack)(const FormatInfo *format, const Lanes *words, size_t stride,
                               LaneMask mask, Lanes *const channels[4]) {
    if (Format_IsPlainBytes(format)) {
        Bytes_Unpack(format, words, mask, channels);
        return;
    }
    if (format->format == RP_FORMAT_RGBA16_FLOAT) {
        Halves_Unpack(&words[0], mask, channels[0], channels[1]);
        Halves_Unpack(&words[stride], mask, channels[2], channels[3]);
        return;
    }
    for (uint32_t c = 0; c < Format_LaneChannels(format); c++) {
        if (channels[c]) {
            const Channel channel = Format_Channel(format, c);
            Channel_Unpack(channel, &words[channel.word * stride], mask, channels[c]);
        }
    }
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

READS_SPARE_BYTES
void ISA_NAME(Texels_Unpack)(const FormatInfo *format, const uint8_t *base, const Lanes *offsets,
                             LaneMask mask, Lanes *const channels[4]) {
    // Channels that are whole words need no decoding, and are loaded in place.
    const uint32_t count = Format_LaneChannels(format);
    const bool is_whole = format->channels[0].bits >= 32;
    Lanes scratch[TEXEL_WORDS];
    Lanes *words[TEXEL_WORDS];
    for (uint32_t w = 0; w < TEXEL_WORDS; w++) {
        words[w] = is_whole && channels[w] ? channels[w] : &scratch[w];
    }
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
    if (!is_whole) {
        ISA_NAME(Channels_Unpack)(format, scratch, 1, UINT64_MAX, channels);
    }
    for (uint32_t c = count; c < 4; c++) {
        if (channels[c]) {
            Lanes_Splat(channels[c], Format_MissingValue(format, c));
        }
    }
}

void ISA_NAME(Texels_UnpackRow)(const FormatInfo *format, const uint8_t *row, uint32_t count,
                                Lanes *const channels[4]) {
    Lanes offsets;
    EACH_VECTOR(lane) {
        LANES_U(&offsets, lane) = ((VecU)VecI_Iota() + lane) * format->bytes;
    }
    ISA_NAME(Texels_Unpack)(format, row, &offsets, LaneMask_First(count), channels);
}
