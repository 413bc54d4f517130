// Transcendental functions within Vulkan's precision bounds. They use only operations that IEEE 754
// defines exactly, so every CPU gives the same bits.
#ifndef REPLAY_SIMD_MATH_H
#define REPLAY_SIMD_MATH_H

#include "replay/simd/vector.h"

#define MATH_PI 3.14159265358979F
#define MATH_LOG2_E 1.44269504088896F
#define MATH_LN_2 0.693147180559945F

// 2^n for n from -126 to 127.
ALWAYS_INLINE VecF VecF_PowerOfTwo(VecI n) {
    return (VecF)((VecU)(n + 127) << 23);
}

// Results below the smallest normal float are zero: Vulkan allows it, and denormals are slow.
ALWAYS_INLINE VecF VecF_Exp2(VecF x) {
    VecF bounded = VecF_Clamp(x, VecF_Splat(-126.0F), VecF_Splat(128.0F));
    VecF whole = VecF_Floor(bounded);
    VecF f = bounded - whole;
    VecF square = f * f;
    VecF high = (f * 2.17022555e-4F + 1.24396878e-3F) * square + f * 9.67884100e-3F;
    VecF series = (high + 5.54833420e-2F) * square + (f * 2.40229836e-1F + 6.93146984e-1F);
    VecF power = (series * f + 1.0F) * VecF_PowerOfTwo(VecF_ToIntInRange(whole));
    return (VecF)(((VecI)power & (x >= -126.0F)) | VecF_IsNan(x));
}

// Denormals count as zero.
ALWAYS_INLINE VecF VecF_Log2(VecF x) {
    const uint32_t root_of_half = 0x3F3504F3;
    VecI exponent = (VecI)((VecU)x - root_of_half) >> 23;
    VecF mantissa = (VecF)((VecU)x - ((VecU)exponent << 23));
    VecF s = (mantissa - 1.0F) / (mantissa + 1.0F);
    VecF z = s * s;
    VecF series = ((z * 0.434255941F + 0.576584541F) * z + 0.961800759F) * z + 2.88539007F;
    VecF result = series * s + VecF_FromInt(exponent);
    VecI is_ordinary = (VecU)x - 0x00800000U < 0x7F000000U;
    if (LIKELY(Mask_All(is_ordinary))) {
        return result;
    }
    VecF special = VecF_Select(VecF_Abs(x) < 0x1p-126F, VecF_Splat(-__builtin_inff()),
                               (VecF)((VecI)x | (x < 0.0F)));
    return VecF_Select(is_ordinary, result, special);
}

// Anything to the power of zero is one.
ALWAYS_INLINE VecF VecF_Pow(VecF x, VecF y) {
    return VecF_Exp2((VecF)((VecI)(VecF_Log2(x) * y) & (y != 0.0F)));
}

ALWAYS_INLINE VecF VecF_Exp(VecF x) {
    return VecF_Exp2(x * MATH_LOG2_E);
}

ALWAYS_INLINE VecF VecF_Log(VecF x) {
    return VecF_Log2(x) * MATH_LN_2;
}

// sin(x + quarters * pi / 2). Pi is taken away in three parts, so that the first products are
// exact.
ALWAYS_INLINE VecF VecF_ShiftedSine(VecF x, uint32_t quarters) {
    VecF turns = VecF_Round(VecF_Clamp(x * (2 / MATH_PI), VecF_Splat(-1e9F), VecF_Splat(1e9F)));
    VecU quadrant = (VecU)VecF_ToIntInRange(turns) + quarters;
    VecF r = x - turns * 1.5703125F - turns * 4.83751297e-4F - turns * 7.54978995e-8F;
    r = VecF_Clamp(r, VecF_Splat(-1.0F), VecF_Splat(1.0F));
    VecF z = r * r;
    VecF sine = ((z * -1.95152959e-4F + 8.33216087e-3F) * z - 1.66666546e-1F) * z * r + r;
    VecF cosine = ((z * 2.44331571e-5F - 1.38873163e-3F) * z + 4.16666457e-2F) * z * z;
    VecU value = (VecU)VecF_Select((quadrant & 1) == 0, sine, cosine - z * 0.5F + 1.0F);
    return (VecF)((value ^ (quadrant & 2) << 30) | (VecU) ~(VecF_Abs(x) < __builtin_inff()));
}

ALWAYS_INLINE VecF VecF_Sin(VecF x) {
    return VecF_ShiftedSine(x, 0);
}

ALWAYS_INLINE VecF VecF_Cos(VecF x) {
    return VecF_ShiftedSine(x, 1);
}

// The angle of (x, y), and zero at the origin.
ALWAYS_INLINE VecF VecF_Atan2(VecF y, VecF x) {
    VecF low = VecF_Min(VecF_Abs(x), VecF_Abs(y));
    VecF high = VecF_Max(VecF_Abs(x), VecF_Abs(y));
    VecF ratio = VecF_Select(low == high, VecF_Splat(1.0F), low / high);
    ratio = (VecF)((VecI)ratio & (high != 0.0F));
    VecI is_steep = ratio > 0.414213562F;
    VecF t = VecF_Select(is_steep, (ratio - 1.0F) / (ratio + 1.0F), ratio);
    VecF z = t * t;
    VecF series = ((z * 8.05374450e-2F - 1.38776856e-1F) * z + 1.99777106e-1F) * z - 3.33329492e-1F;
    VecF angle = series * z * t + t + (VecF)((VecI)VecF_Splat(MATH_PI / 4) & is_steep);
    angle = VecF_Select(VecF_Abs(y) > VecF_Abs(x), MATH_PI / 2 - angle, angle);
    angle = VecF_Select(x < 0.0F, MATH_PI - angle, angle);
    return (VecF)((VecI)VecF_CopySign(angle, y) | VecF_IsNan(x) | VecF_IsNan(y));
}

#endif
