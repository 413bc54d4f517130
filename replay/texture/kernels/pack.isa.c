// Channels in lanes to texels in memory.
#include "replay/texture/pack.h"

#include "replay/texture/kernels/channel.h"

enum {
    MAX_TEXEL_BYTES = 4 * TEXEL_WORDS,
    MAX_RUNS = 8, // with more runs of neighbours than this, storing each texel by itself is quicker
};

// NaN becomes 0.
ALWAYS_INLINE VecI Real_Round(VecF value, float low, float high, float scale) {
    const VecF number = (VecF)((VecI)value & ~VecF_IsNan(value));
    return VecF_RoundToIntInRange(VecF_Clamp(number, VecF_Splat(low), VecF_Splat(high)) * scale);
}

ALWAYS_INLINE VecI Srgb_Encode(VecF value) {
    const VecF linear = VecF_Saturate(value);
    const VecF root = VecF_Sqrt(VecF_Sqrt(linear));
    return VecF_RoundToIntInRange(
        VecF_Select(linear < SRGB_LINEAR_LIMIT, linear * SRGB_LINEAR_SLOPE, SRGB_CURVE(root)));
}

ALWAYS_INLINE VecI Ufloat_Encode(VecF value, uint32_t bits) {
    const VecF small = VecF_Clamp(value, VecF_Splat(0.0F), VecF_Splat(0x1p-14F));
    VecI half = ((VecI)value >> (FLOAT_MANTISSA_BITS - HALF_MANTISSA_BITS)) -
                ((FLOAT_BIAS - SMALL_BIAS) << HALF_MANTISSA_BITS);
    half = VecI_Min(half, HALF_INFINITY - 1 - ((VecI)value == FLOAT_INFINITY));
    half = VecI_Select(value < 0x1p-14F, VecF_ToIntInRange(small * 0x1p24F), half);
    return VecI_Select(VecF_IsNan(value), VecI_Splat(HALF_NAN), half) >> (15 - bits);
}

ALWAYS_INLINE VecU Channel_Encode(Coding coding, uint32_t bits, VecF value) {
    const uint32_t max = Bits_Max(bits);
    const int32_t signed_max = (int32_t)(max >> 1);
    switch (coding) {
    case CODING_UNORM:
        return (VecU)VecF_RoundToIntInRange(VecF_Saturate(value) * (float)max);
    case CODING_SNORM:
        return (VecU)Real_Round(value, -1.0F, 1.0F, (float)signed_max) & max;
    case CODING_USCALED:
        return (VecU)Real_Round(value, 0.0F, (float)max, 1.0F);
    case CODING_SSCALED:
        return (VecU)Real_Round(value, (float)(-signed_max - 1), (float)signed_max, 1.0F) & max;
    case CODING_UINT:
        return VecU_Min((VecU)value, VecU_Splat(max));
    case CODING_SINT:
        return (VecU)VecI_Clamp((VecI)value, VecI_Splat(-signed_max - 1), VecI_Splat(signed_max)) &
               max;
    case CODING_SRGB:
        return (VecU)Srgb_Encode(value);
    case CODING_HALF:
        return VecF_ToHalf(value);
    case CODING_UFLOAT:
        return (VecU)Ufloat_Encode(value, bits);
    default:
        return (VecU)VecF_Canonical(value);
    }
}

ALWAYS_INLINE void Channel_PackAs(Coding coding, Channel channel, const Lanes *values,
                                  const Lanes *before, Lanes *word) {
    EACH_VECTOR(lane) {
        const VecU field = Channel_Encode(coding, channel.bits, LANES_F(values, lane));
        LANES_U(word, lane) = LANES_U(before, lane) | field << channel.shift;
    }
}

// Adds the channel to the bits of `before`.
static void Channel_Pack(Channel channel, const Lanes *values, const Lanes *before, Lanes *word) {
#define PACK_AS(coding)                                                                            \
    case coding:                                                                                   \
        Channel_PackAs(coding, channel, values, before, word);                                     \
        break
    switch (channel.coding) {
    case CODING_UNORM24:
        PACK_AS(CODING_UNORM);
        PACK_AS(CODING_SNORM);
        PACK_AS(CODING_USCALED);
        PACK_AS(CODING_SSCALED);
        PACK_AS(CODING_UINT);
        PACK_AS(CODING_SINT);
        PACK_AS(CODING_SRGB);
        PACK_AS(CODING_HALF);
        PACK_AS(CODING_UFLOAT);
    default:
        PACK_AS(CODING_FLOAT);
    }
#undef PACK_AS
}

// A batch of texels on its way to memory.
typedef struct Encoded {
    Lanes words[TEXEL_WORDS];
    uint32_t kept[TEXEL_WORDS]; // the bits of the channels that are not written
    bool keeps_any;
    uint32_t bytes; // that are written of each texel
} Encoded;

static void Encoded_Init(Encoded *encoded, const FormatInfo *format,
                         const Lanes *const channels[4]) {
    const Lanes *none = Lanes_OrZero(NULL);
    const Lanes *so_far[TEXEL_WORDS] = {none, none, none, none};
    memset(encoded->kept, 0, sizeof encoded->kept);
    encoded->keeps_any = false;
    encoded->bytes = MIN(format->bytes, MAX_TEXEL_BYTES);
    for (uint32_t c = 0; c < Format_LaneChannels(format); c++) {
        const Channel channel = Format_Channel(format, c);
        Lanes *word = &encoded->words[channel.word];
        if (!channels[c]) {
            encoded->kept[channel.word] |= Bits_Max(channel.bits) << channel.shift;
            encoded->keeps_any = true;
        }
        Channel_Pack(channel, Lanes_OrZero(channels[c]), so_far[channel.word], word);
        so_far[channel.word] = word;
    }
}

// `bytes` is the size of a texel, given apart so that it can be a constant.
ALWAYS_INLINE void Encoded_StoreEach(const Encoded *encoded, uint32_t bytes, bool keeps,
                                     uint8_t *base, const Lanes *offsets, LaneMask mask) {
    for (; mask != 0; mask &= mask - 1) {
        const int lane = __builtin_ctzll(mask);
        uint8_t *texel = base + offsets->u32[lane];
#pragma GCC unroll 4
        for (uint32_t at = 0; at < bytes; at += 4) {
            const size_t size = MIN(bytes - at, 4);
            uint32_t word = 0;
            if (keeps) {
                memcpy(&word, texel + at, size);
                word &= encoded->kept[at / 4];
            }
            word |= encoded->words[at / 4].u32[lane];
            memcpy(texel + at, &word, size);
        }
    }
}

static void Encoded_Scatter(const Encoded *encoded, uint8_t *base, const Lanes *offsets,
                            LaneMask mask) {
#define STORE_AS(bytes)                                                                            \
    case bytes:                                                                                    \
        if (encoded->keeps_any) {                                                                  \
            Encoded_StoreEach(encoded, bytes, true, base, offsets, mask);                          \
        } else {                                                                                   \
            Encoded_StoreEach(encoded, bytes, false, base, offsets, mask);                         \
        }                                                                                          \
        break
    switch (encoded->bytes) {
        STORE_AS(1);
        STORE_AS(2);
        STORE_AS(3);
        STORE_AS(4);
        STORE_AS(6);
        STORE_AS(8);
        STORE_AS(12);
    default:
        STORE_AS(MAX_TEXEL_BYTES);
    }
#undef STORE_AS
}

// A batch of texels as they lie in a row.
typedef union TexelRow {
    _Alignas(64) uint8_t bytes[LANE_COUNT * MAX_TEXEL_BYTES];
    uint16_t shorts[LANE_COUNT];
    uint32_t pairs[LANE_COUNT][2];
    uint32_t quads[LANE_COUNT][4];
} TexelRow;

// For a size that is a power of two. The compiler turns these loops into shuffles.
static const uint8_t *Encoded_Interleave(const Encoded *restrict encoded, TexelRow *restrict row) {
    const Lanes *words = encoded->words;
    switch (encoded->bytes) {
    case 1:
        for (size_t i = 0; i < LANE_COUNT; i++) {
            row->bytes[i] = (uint8_t)words[0].u32[i];
        }
        break;
    case 2:
        for (size_t i = 0; i < LANE_COUNT; i++) {
            row->shorts[i] = (uint16_t)words[0].u32[i];
        }
        break;
    case 4:
        return (const uint8_t *)words;
    case 8:
        for (size_t i = 0; i < LANE_COUNT; i++) {
            row->pairs[i][0] = words[0].u32[i];
            row->pairs[i][1] = words[1].u32[i];
        }
        break;
    default:
        for (size_t i = 0; i < LANE_COUNT; i++) {
            row->quads[i][0] = words[0].u32[i];
            row->quads[i][1] = words[1].u32[i];
            row->quads[i][2] = words[2].u32[i];
            row->quads[i][3] = words[3].u32[i];
        }
        break;
    }
    return row->bytes;
}

// The lanes of `mask` whose texel directly follows that of the lane before.
static LaneMask Offsets_Followers(const Lanes *offsets, LaneMask mask, uint32_t bytes) {
    uint32_t previous[LANE_COUNT + 1] = {0};
    LaneMask follows = 0;
    memcpy(previous + 1, offsets->u32, sizeof *offsets);
    EACH_VECTOR(lane) {
        follows |=
            LaneMask_FromVector(LANES_U(offsets, lane) == VecU_Load(previous + lane) + bytes, lane);
    }
    return follows & mask & mask << 1;
}

// The channels share their exponent, so a texel is encoded whole.
static void SharedExponent_Pack(const FormatInfo *format, uint8_t *base, const Lanes *offsets,
                                LaneMask mask, const Lanes *const channels[4]) {
    for (; mask != 0; mask &= mask - 1) {
        const int lane = __builtin_ctzll(mask);
        RpColor color = Texel_Decode(format, base + offsets->u32[lane]);
        for (uint32_t c = 0; c < format->channel_count; c++) {
            color.u32[c] = channels[c] ? channels[c]->u32[lane] : color.u32[c];
        }
        Texel_Encode(format, color, base + offsets->u32[lane]);
    }
}

void ISA_NAME(Texels_Pack)(const FormatInfo *format, uint8_t *base, const Lanes *offsets,
                           LaneMask mask, const Lanes *const channels[4]) {
    if (format->packing == PACKING_SHARED_EXPONENT) {
        SharedExponent_Pack(format, base, offsets, mask, channels);
        return;
    }
    Encoded encoded;
    Encoded_Init(&encoded, format, channels);
    const size_t bytes = encoded.bytes;
    const LaneMask followers = Offsets_Followers(offsets, mask, encoded.bytes);
    LaneMask firsts = mask & ~followers;
    if (encoded.keeps_any || (bytes & (bytes - 1)) != 0 ||
        __builtin_popcountll(firsts) > MAX_RUNS) {
        Encoded_Scatter(&encoded, base, offsets, mask);
        return;
    }
    TexelRow row;
    const uint8_t *texels = Encoded_Interleave(&encoded, &row);
    for (; firsts != 0; firsts &= firsts - 1) {
        const size_t first = (size_t)__builtin_ctzll(firsts);
        const size_t count = 1 + (size_t)__builtin_ctzll(~(followers >> first >> 1));
        memcpy(base + offsets->u32[first], texels + first * bytes, count * bytes);
    }
}

void ISA_NAME(Texels_PackRow)(const FormatInfo *format, uint8_t *row, uint32_t count,
                              const Lanes *const channels[4]) {
    Lanes offsets;
    EACH_VECTOR(lane) {
        LANES_U(&offsets, lane) = ((VecU)VecI_Iota() + lane) * format->bytes;
    }
    ISA_NAME(Texels_Pack)(format, row, &offsets, LaneMask_First(count), channels);
}
