// The number systems of texel channels, to and from float. The vector kernels give the same bits.
#ifndef FORMAT_TEXEL_NUMBER_H
#define FORMAT_TEXEL_NUMBER_H

#include "format/base/macros.h"

#include <math.h>
#include <string.h>

enum {
    FLOAT_MANTISSA_BITS = 23,
    FLOAT_BIAS = 127,
    FLOAT_INFINITY = 0x7F800000,
    FLOAT_NAN = 0x7FC00000,
    SMALL_EXPONENT_BITS = 5, // of halves, of 10- and 11-bit floats, and the shared one
    SMALL_BIAS = 15,
    HALF_MANTISSA_BITS = 10,
    HALF_ONE = 0x3C00,
    HALF_INFINITY = 0x7C00,
    HALF_NAN = 0x7E00,
    HALF_SIGN = 0x8000,
    SHARED_MANTISSA_BITS = 9,
};

static inline uint32_t Float_Bits(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float Float_FromBits(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

// `exponent` is that of a normal float.
static inline float Float_PowerOfTwo(int32_t exponent) {
    return Float_FromBits((uint32_t)(exponent + FLOAT_BIAS) << FLOAT_MANTISSA_BITS);
}

// NaN becomes 0, which lies within the bounds.
static inline float Float_Clamp(float value, float low, float high) {
    return value != value ? 0.0F : MIN(MAX(value, low), high);
}

// The largest number in 1 to 32 bits.
static inline uint32_t Bits_Max(uint32_t bits) {
    return UINT32_MAX >> (32 - bits);
}

static inline int32_t Bits_SignExtend(uint32_t value, uint32_t bits) {
    return (int32_t)(value << (32 - bits)) >> (32 - bits);
}

// ---- Normalised integers. Up to 16 bits, a product with the reciprocal survives a round trip.

static inline float Unorm_ToFloat(uint32_t value, uint32_t bits) {
    const float max = (float)Bits_Max(bits);
    return bits > 16 ? (float)value / max : (float)value * (1.0F / max);
}

static inline uint32_t Unorm_FromFloat(float value, uint32_t bits) {
    return (uint32_t)lrintf(Float_Clamp(value, 0.0F, 1.0F) * (float)Bits_Max(bits));
}

static inline float Snorm_ToFloat(int32_t value, uint32_t bits) {
    return MAX((float)value * (1.0F / (float)Bits_Max(bits - 1)), -1.0F);
}

static inline int32_t Snorm_FromFloat(float value, uint32_t bits) {
    return (int32_t)lrintf(Float_Clamp(value, -1.0F, 1.0F) * (float)Bits_Max(bits - 1));
}

// ---- sRGB

extern const _Alignas(64) float srgb_to_linear[256];

#define SRGB_LINEAR_LIMIT 0.0031308F
#define SRGB_LINEAR_SLOPE (12.92F * 255.0F)

// 255 * (1.055 * x^(1 / 2.4) - 0.055) to within 0.003, as a polynomial in the fourth root of x.
#define SRGB_CURVE(root)                                                                           \
    (-15.7155749F +                                                                                \
     (root) * (42.0683701F +                                                                       \
               (root) * (317.274569F +                                                             \
                         (root) * (-142.176691F + (root) * (69.5518221F - (root)*16.0035428F)))))

static inline uint32_t Srgb_FromLinear(float value) {
    const float linear = Float_Clamp(value, 0.0F, 1.0F);
    const float root = sqrtf(sqrtf(linear));
    return (uint32_t)lrintf(linear < SRGB_LINEAR_LIMIT ? linear * SRGB_LINEAR_SLOPE
                                                       : SRGB_CURVE(root));
}

// ---- Floats with five bits of exponent. Decoding keeps a NaN's bits; encoding gives the one NaN.

static inline float Half_ToFloat(uint32_t half) {
    const uint32_t magnitude = half & (HALF_SIGN - 1);
    const uint32_t sign = (half & HALF_SIGN) << 16;
    if (magnitude >= HALF_INFINITY) {
        return Float_FromBits(sign | (magnitude == HALF_INFINITY ? FLOAT_INFINITY : FLOAT_NAN) |
                              magnitude << (FLOAT_MANTISSA_BITS - HALF_MANTISSA_BITS));
    }
    if (magnitude < 1U << HALF_MANTISSA_BITS) {
        return Float_FromBits(sign | Float_Bits((float)magnitude * 0x1p-24F));
    }
    const uint32_t rebiased = magnitude + ((FLOAT_BIAS - SMALL_BIAS) << HALF_MANTISSA_BITS);
    return Float_FromBits(sign | rebiased << (FLOAT_MANTISSA_BITS - HALF_MANTISSA_BITS));
}

// Rounds to nearest even.
static inline uint32_t Half_FromFloat(float value) {
    const uint32_t sign = Float_Bits(value) >> 16 & HALF_SIGN;
    const float magnitude = fabsf(value);
    if (value != value) {
        return HALF_NAN;
    }
    if (magnitude < 0x1p-14F) {
        return sign | (uint32_t)lrintf(magnitude * 0x1p24F);
    }
    const uint32_t dropped = FLOAT_MANTISSA_BITS - HALF_MANTISSA_BITS;
    const uint32_t rebiased =
        Float_Bits(magnitude) - ((FLOAT_BIAS - SMALL_BIAS) << FLOAT_MANTISSA_BITS);
    const uint32_t half = (rebiased + Bits_Max(dropped - 1) + (rebiased >> dropped & 1)) >> dropped;
    return sign | MIN(half, HALF_INFINITY);
}

// An unsigned float of 10 or 11 bits is the top of a half without its sign.
static inline float Ufloat_ToFloat(uint32_t value, uint32_t bits) {
    return Half_ToFloat(value << (15 - bits));
}

// Rounds towards zero, so nothing finite becomes infinite. Negative numbers become 0.
static inline uint32_t Ufloat_FromFloat(float value, uint32_t bits) {
    uint32_t half;
    if (value != value) {
        half = HALF_NAN;
    } else if (value < 0x1p-14F) {
        half = (uint32_t)(MAX(value, 0.0F) * 0x1p24F);
    } else if (Float_Bits(value) == FLOAT_INFINITY) {
        half = HALF_INFINITY;
    } else {
        half = (Float_Bits(value) >> (FLOAT_MANTISSA_BITS - HALF_MANTISSA_BITS)) -
               ((FLOAT_BIAS - SMALL_BIAS) << HALF_MANTISSA_BITS);
        half = MIN(half, HALF_INFINITY - 1);
    }
    return half >> (15 - bits);
}

#endif
