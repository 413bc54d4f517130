// One texel of a plain format to and from a colour.
#include "format/texel/format.h"
#include "format/texel/number.h"

enum { ALPHA = 3, SHARED_EXPONENT_SHIFT = 3 * SHARED_MANTISSA_BITS };

#define SHARED_MAX 65408.0F // 511 / 512 * 2^16

// A texel as little-endian words. No channel spans two of them.
typedef struct TexelWords {
    uint64_t words[FORMAT_MAX_BYTES / 8];
} TexelWords;

static uint64_t Channel_Mask(FormatChannel channel) {
    return UINT64_MAX >> (64 - channel.bits);
}

static Numeric Channel_Numeric(const FormatInfo *info, uint32_t index) {
    return info->numeric == NUMERIC_SRGB && index == ALPHA ? NUMERIC_UNORM : info->numeric;
}

static uint32_t Channel_DecodeWide(Numeric numeric, uint64_t field) {
    double wide;
    memcpy(&wide, &field, sizeof wide);
    if (numeric == NUMERIC_FLOAT) {
        return wide != wide ? FLOAT_NAN : Float_Bits((float)wide);
    }
    return (uint32_t)field;
}

static uint64_t Channel_EncodeWide(Numeric numeric, uint32_t value) {
    if (numeric == NUMERIC_FLOAT) {
        const double wide = Float_FromBits(value);
        uint64_t field;
        memcpy(&field, &wide, sizeof field);
        return wide != wide ? 0x7FF8000000000000U : field;
    }
    return numeric == NUMERIC_SINT ? (uint64_t)(int64_t)(int32_t)value : value;
}

static uint32_t Channel_Decode(Numeric numeric, uint32_t bits, uint32_t field) {
    switch (numeric) {
    case NUMERIC_UNORM:
        return Float_Bits(Unorm_ToFloat(field, bits));
    case NUMERIC_SNORM:
        return Float_Bits(Snorm_ToFloat(Bits_SignExtend(field, bits), bits));
    case NUMERIC_USCALED:
        return Float_Bits((float)field);
    case NUMERIC_SSCALED:
        return Float_Bits((float)Bits_SignExtend(field, bits));
    case NUMERIC_SINT:
        return (uint32_t)Bits_SignExtend(field, bits);
    case NUMERIC_SRGB:
        return Float_Bits(srgb_to_linear[field]);
    case NUMERIC_FLOAT:
        return bits == 16 ? Float_Bits(Half_ToFloat(field)) : field;
    case NUMERIC_UFLOAT:
        return Float_Bits(Ufloat_ToFloat(field, bits));
    case NUMERIC_UINT:
        break;
    }
    return field;
}

// Bits above the field's are left over from a sign.
static uint32_t Channel_Encode(Numeric numeric, uint32_t bits, uint32_t value) {
    const float real = Float_FromBits(value);
    const int32_t signed_max = (int32_t)(Bits_Max(bits) >> 1);
    switch (numeric) {
    case NUMERIC_UNORM:
        return Unorm_FromFloat(real, bits);
    case NUMERIC_SNORM:
        return (uint32_t)Snorm_FromFloat(real, bits);
    case NUMERIC_USCALED:
        return (uint32_t)lrintf(Float_Clamp(real, 0.0F, (float)Bits_Max(bits)));
    case NUMERIC_SSCALED:
        return (uint32_t)lrintf(Float_Clamp(real, (float)(-signed_max - 1), (float)signed_max));
    case NUMERIC_SINT:
        return (uint32_t)MAX(MIN((int32_t)value, signed_max), -signed_max - 1);
    case NUMERIC_SRGB:
        return Srgb_FromLinear(real);
    case NUMERIC_FLOAT:
        if (bits == 16) {
            return Half_FromFloat(real);
        }
        return real != real ? FLOAT_NAN : value;
    case NUMERIC_UFLOAT:
        return Ufloat_FromFloat(real, bits);
    case NUMERIC_UINT:
        break;
    }
    return MIN(value, Bits_Max(bits));
}

static RpColor SharedExponent_Decode(uint32_t word) {
    const int32_t exponent = (int32_t)(word >> SHARED_EXPONENT_SHIFT);
    const float unit = Float_PowerOfTwo(exponent - SMALL_BIAS - SHARED_MANTISSA_BITS);
    RpColor color = {.f32[ALPHA] = 1.0F};
    for (uint32_t i = 0; i < 3; i++) {
        const uint32_t mantissa = word >> i * SHARED_MANTISSA_BITS & Bits_Max(SHARED_MANTISSA_BITS);
        color.f32[i] = (float)mantissa * unit;
    }
    return color;
}

static uint32_t SharedExponent_Mantissa(float value, int32_t exponent) {
    const float unit = Float_PowerOfTwo(exponent - SMALL_BIAS - SHARED_MANTISSA_BITS);
    return (uint32_t)((double)value / unit + 0.5);
}

// Vulkan's "RGB to Shared Exponent Conversion".
static uint32_t SharedExponent_Encode(RpColor color) {
    float largest = 0.0F;
    for (uint32_t i = 0; i < 3; i++) {
        color.f32[i] = Float_Clamp(color.f32[i], 0.0F, SHARED_MAX);
        largest = MAX(color.f32[i], largest);
    }
    int32_t exponent = (int32_t)(Float_Bits(largest) >> FLOAT_MANTISSA_BITS) - FLOAT_BIAS;
    exponent = MAX(exponent + SMALL_BIAS + 1, 0);
    if (SharedExponent_Mantissa(largest, exponent) > Bits_Max(SHARED_MANTISSA_BITS)) {
        exponent++;
    }
    uint32_t word = (uint32_t)exponent << SHARED_EXPONENT_SHIFT;
    for (uint32_t i = 0; i < 3; i++) {
        word |= SharedExponent_Mantissa(color.f32[i], exponent) << i * SHARED_MANTISSA_BITS;
    }
    return word;
}

RpColor Texel_Decode(const FormatInfo *info, const void *texel) {
    TexelWords raw = {0};
    memcpy(&raw, texel, info->bytes);
    if (info->packing == PACKING_SHARED_EXPONENT) {
        return SharedExponent_Decode((uint32_t)raw.words[0]);
    }
    if (info->packing != PACKING_PLAIN) {
        return (RpColor){0};
    }
    RpColor color = {.u32[ALPHA] = Format_IsInteger(info) ? 1 : Float_Bits(1.0F)};
    for (uint32_t i = 0; i < info->channel_count; i++) {
        const FormatChannel channel = info->channels[i];
        const Numeric numeric = Channel_Numeric(info, i);
        const uint64_t field =
            raw.words[channel.shift / 64] >> channel.shift % 64 & Channel_Mask(channel);
        color.u32[i] = channel.bits == 64 ? Channel_DecodeWide(numeric, field)
                                          : Channel_Decode(numeric, channel.bits, (uint32_t)field);
    }
    return color;
}

void Texel_Encode(const FormatInfo *info, RpColor color, void *texel) {
    TexelWords raw = {0};
    if (info->packing == PACKING_SHARED_EXPONENT) {
        raw.words[0] = SharedExponent_Encode(color);
    }
    for (uint32_t i = 0; info->packing == PACKING_PLAIN && i < info->channel_count; i++) {
        const FormatChannel channel = info->channels[i];
        const Numeric numeric = Channel_Numeric(info, i);
        const uint64_t field = channel.bits == 64
                                   ? Channel_EncodeWide(numeric, color.u32[i])
                                   : Channel_Encode(numeric, channel.bits, color.u32[i]);
        raw.words[channel.shift / 64] |= (field & Channel_Mask(channel)) << channel.shift % 64;
    }
    memcpy(texel, &raw, info->bytes);
}
