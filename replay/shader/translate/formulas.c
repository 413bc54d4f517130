// GLSL's functions of single numbers, by the formulas from which Vulkan derives their precision.
#include "replay/shader/translate/formulas.h"

#define PI 3.14159265358979323846
#define LOG2_E 1.44269504088896340736
#define LN_2 0.69314718055994530942

static const uint8_t direct[GLSLstd450Count] = {
    [GLSLstd450Round] = OP_ROUND,    [GLSLstd450RoundEven] = OP_ROUND,
    [GLSLstd450Trunc] = OP_TRUNCATE, [GLSLstd450FAbs] = OP_FABS,
    [GLSLstd450Floor] = OP_FLOOR,    [GLSLstd450Ceil] = OP_CEIL,
    [GLSLstd450Fract] = OP_FRACT,    [GLSLstd450Sin] = OP_SIN,
    [GLSLstd450Cos] = OP_COS,        [GLSLstd450Atan2] = OP_ATAN2,
    [GLSLstd450Exp2] = OP_EXP2,      [GLSLstd450Log2] = OP_LOG2,
    [GLSLstd450Sqrt] = OP_SQRT,      [GLSLstd450InverseSqrt] = OP_INVERSE_SQRT,
    [GLSLstd450FMin] = OP_FMIN,      [GLSLstd450NMin] = OP_FMIN,
    [GLSLstd450UMin] = OP_UMIN,      [GLSLstd450SMin] = OP_SMIN,
    [GLSLstd450FMax] = OP_FMAX,      [GLSLstd450NMax] = OP_FMAX,
    [GLSLstd450UMax] = OP_UMAX,      [GLSLstd450SMax] = OP_SMAX,
};

static Number Like(Ir *ir, Number x, double value) {
    return Number_Float(ir, x.bits, value);
}

static Number Exp(Ir *ir, Number x) {
    return Number_Unary(ir, OP_EXP2, Number_WithFloat(ir, OP_FMUL, x, LOG2_E));
}

static Number Log(Ir *ir, Number x) {
    return Number_WithFloat(ir, OP_FMUL, Number_Unary(ir, OP_LOG2, x), LN_2);
}

// Programs count on what drivers do for the smallest whole powers: a negative base works.
static Number Power(Ir *ir, Number x, Number y) {
    const Number square = Number_Binary(ir, OP_FMUL, x, x);
    if (y.low == Like(ir, x, 1).low) {
        return x;
    }
    if (y.low == Like(ir, x, 2).low) {
        return square;
    }
    if (y.low == Like(ir, x, 4).low) {
        return Number_Binary(ir, OP_FMUL, square, square);
    }
    return Number_Binary(ir, OP_POW, x, y);
}

// sqrt(1 - x * x), without the cancellation near 1.
static Number OtherSide(Ir *ir, Number x) {
    const Number below = Number_Binary(ir, OP_FSUB, Like(ir, x, 1), x);
    return Number_Unary(ir, OP_SQRT,
                        Number_Binary(ir, OP_FMUL, below, Number_WithFloat(ir, OP_FADD, x, 1)));
}

// exp(x) plus or minus exp(-x).
static Number Hyperbolic(Ir *ir, Op op, Number x) {
    const Number rising = Exp(ir, x);
    return Number_Binary(ir, op, rising, Exp(ir, Number_Unary(ir, OP_FNEG, x)));
}

static Number Clamp(Ir *ir, Op max, Op min, Number x, Number low, Number high) {
    return Number_Binary(ir, min, Number_Binary(ir, max, x, low), high);
}

static Number Tanh(Ir *ir, Number x) {
    const Number bounded = Clamp(ir, OP_FMAX, OP_FMIN, x, Like(ir, x, -10), Like(ir, x, 10));
    const Number sinh = Hyperbolic(ir, OP_FSUB, bounded);
    return Number_Binary(ir, OP_FDIV, sinh, Hyperbolic(ir, OP_FADD, bounded));
}

// log(x + sqrt(x * x + offset))
static Number InverseHyperbolic(Ir *ir, Number x, double offset) {
    const Number square = Number_WithFloat(ir, OP_FADD, Number_Binary(ir, OP_FMUL, x, x), offset);
    return Log(ir, Number_Binary(ir, OP_FADD, x, Number_Unary(ir, OP_SQRT, square)));
}

static Number Asinh(Ir *ir, Number x) {
    const Number size = InverseHyperbolic(ir, Number_Unary(ir, OP_FABS, x), 1);
    const Number is_negative = Number_WithFloat(ir, OP_FLESS, x, 0);
    return Number_Select(ir, is_negative, Number_Unary(ir, OP_FNEG, size), size);
}

static Number Atanh(Ir *ir, Number x) {
    const Number above = Number_WithFloat(ir, OP_FADD, x, 1);
    const Number ratio =
        Number_Binary(ir, OP_FDIV, above, Number_Binary(ir, OP_FSUB, Like(ir, x, 1), x));
    return Number_WithFloat(ir, OP_FMUL, Log(ir, ratio), 0.5);
}

static Number Sign(Ir *ir, Number x) {
    const Number zero = Like(ir, x, 0);
    const Number is_negative = Number_Binary(ir, OP_FLESS, x, zero);
    const Number at_most_zero = Number_Select(ir, is_negative, Like(ir, x, -1), zero);
    const Number is_positive = Number_Binary(ir, OP_FLESS, zero, x);
    return Number_Select(ir, is_positive, Like(ir, x, 1), at_most_zero);
}

static Number Mix(Ir *ir, const Number *x) {
    const Number first =
        Number_Binary(ir, OP_FMUL, x[0], Number_Binary(ir, OP_FSUB, Like(ir, x[0], 1), x[2]));
    return Number_Binary(ir, OP_FADD, first, Number_Binary(ir, OP_FMUL, x[1], x[2]));
}

static Number Step(Ir *ir, Number edge, Number x) {
    const Number one = Like(ir, x, 1);
    const Number is_below = Number_Binary(ir, OP_FLESS, x, edge);
    return Number_Select(ir, is_below, Like(ir, x, 0), one);
}

static Number SmoothStep(Ir *ir, const Number *x) {
    const Number width = Number_Binary(ir, OP_FSUB, x[1], x[0]);
    const Number ratio = Number_Binary(ir, OP_FDIV, Number_Binary(ir, OP_FSUB, x[2], x[0]), width);
    const Number t = Number_WithFloat(ir, OP_FMIN, Number_WithFloat(ir, OP_FMAX, ratio, 0), 1);
    const Number slope = Number_WithFloat(ir, OP_FADD, Number_WithFloat(ir, OP_FMUL, t, -2), 3);
    return Number_Binary(ir, OP_FMUL, Number_Binary(ir, OP_FMUL, t, t), slope);
}

static Number HighestBit(Ir *ir, Number x) {
    const Number wide = x.bits < 32 ? Number_OfWord(x.low) : x;
    return Number_OfWord(Number_Unary(ir, OP_HIGHEST_BIT, wide).low);
}

static Number Negate(Ir *ir, Number x) {
    return Number_Binary(ir, OP_SUB, Number_Integer(ir, x.bits, 0), x);
}

static Number ApplyToIntegers(Ir *ir, enum GLSLstd450 function, const Number *x) {
    switch (function) {
    case GLSLstd450SAbs:
        return Number_Binary(ir, OP_SMAX, x[0], Negate(ir, x[0]));
    case GLSLstd450SSign:
        return Number_WithInteger(ir, OP_SMIN, Number_WithInteger(ir, OP_SMAX, x[0], UINT64_MAX),
                                  1);
    case GLSLstd450UClamp:
        return Clamp(ir, OP_UMAX, OP_UMIN, x[0], x[1], x[2]);
    case GLSLstd450SClamp:
        return Clamp(ir, OP_SMAX, OP_SMIN, x[0], x[1], x[2]);
    case GLSLstd450FindILsb:
        return HighestBit(ir, Number_Binary(ir, OP_AND, x[0], Negate(ir, x[0])));
    case GLSLstd450FindSMsb:
        return HighestBit(
            ir, Number_Binary(ir, OP_XOR, x[0],
                              Number_WithInteger(ir, OP_SHIFT_SIGNED, x[0], x[0].bits - 1)));
    case GLSLstd450FindUMsb:
        return HighestBit(ir, x[0]);
    default:
        return (Number){0};
    }
}

Number Formula_Apply(Ir *ir, enum GLSLstd450 function, const Number *x) {
    if (function < GLSLstd450Count && direct[function] != OP_NONE) {
        return Number_Binary(ir, direct[function], x[0], x[1]);
    }
    switch (function) {
    case GLSLstd450FSign:
        return Sign(ir, x[0]);
    case GLSLstd450Radians:
        return Number_WithFloat(ir, OP_FMUL, x[0], PI / 180);
    case GLSLstd450Degrees:
        return Number_WithFloat(ir, OP_FMUL, x[0], 180 / PI);
    case GLSLstd450Tan: {
        const Number sine = Number_Unary(ir, OP_SIN, x[0]);
        return Number_Binary(ir, OP_FDIV, sine, Number_Unary(ir, OP_COS, x[0]));
    }
    case GLSLstd450Asin:
        return Number_Binary(ir, OP_ATAN2, x[0], OtherSide(ir, x[0]));
    case GLSLstd450Acos:
        return Number_Binary(ir, OP_ATAN2, OtherSide(ir, x[0]), x[0]);
    case GLSLstd450Atan:
        return Number_WithFloat(ir, OP_ATAN2, x[0], 1);
    case GLSLstd450Sinh:
        return Number_WithFloat(ir, OP_FMUL, Hyperbolic(ir, OP_FSUB, x[0]), 0.5);
    case GLSLstd450Cosh:
        return Number_WithFloat(ir, OP_FMUL, Hyperbolic(ir, OP_FADD, x[0]), 0.5);
    case GLSLstd450Tanh:
        return Tanh(ir, x[0]);
    case GLSLstd450Asinh:
        return Asinh(ir, x[0]);
    case GLSLstd450Acosh:
        return InverseHyperbolic(ir, x[0], -1);
    case GLSLstd450Atanh:
        return Atanh(ir, x[0]);
    case GLSLstd450Pow:
        return Power(ir, x[0], x[1]);
    case GLSLstd450Exp:
        return Exp(ir, x[0]);
    case GLSLstd450Log:
        return Log(ir, x[0]);
    case GLSLstd450FClamp:
    case GLSLstd450NClamp:
        return Clamp(ir, OP_FMAX, OP_FMIN, x[0], x[1], x[2]);
    case GLSLstd450FMix:
        return Mix(ir, x);
    case GLSLstd450Step:
        return Step(ir, x[0], x[1]);
    case GLSLstd450SmoothStep:
        return SmoothStep(ir, x);
    case GLSLstd450Fma:
        return Number_Binary(ir, OP_FADD, Number_Binary(ir, OP_FMUL, x[0], x[1]), x[2]);
    case GLSLstd450Ldexp:
        return Number_Binary(ir, OP_LDEXP, x[0], Number_ResizeInteger(ir, x[1], 32, true));
    default:
        return ApplyToIntegers(ir, function, x);
    }
}

// A denormal is first scaled to be normal. Zero, infinity and NaN stay, with an exponent of zero.
Number Formula_Frexp(Ir *ir, Number x, Number *exponent) {
    enum { SCALE = 64 };
    const bool is_double = x.bits == 64;
    const uint32_t shift = is_double ? 20 : 23;
    const uint32_t all_ones = is_double ? 0x7FF : 0xFF;
    const Number wide = Number_ResizeFloat(ir, x, is_double ? 64 : 32);
    const Number is_tiny =
        Number_WithFloat(ir, OP_FLESS, Number_Unary(ir, OP_FABS, wide), 0x1p-100);
    Number result = Number_Select(ir, is_tiny, Number_WithFloat(ir, OP_FMUL, wide, 0x1p64), wide);

    Ref *top = is_double ? &result.high : &result.low;
    const Ref field =
        Ir_BinaryWith(ir, OP_AND, Ir_BinaryWith(ir, OP_SHIFT_RIGHT, *top, shift), all_ones);
    const Ref is_ordinary =
        Ir_BinaryWith(ir, OP_ULESS, Ir_BinaryWith(ir, OP_SUB, field, 1), all_ones - 1);
    const Ref power =
        Ir_Select(ir, is_ordinary, Ir_BinaryWith(ir, OP_SUB, field, all_ones / 2 - 1), REF_ZERO);
    *top = Ir_Binary(ir, OP_SUB, *top, Ir_BinaryWith(ir, OP_SHIFT_LEFT, power, shift));

    const Ref was_scaled = Ir_Binary(ir, OP_MASK_AND, is_tiny.low, is_ordinary);
    *exponent =
        Number_OfWord(Ir_Select(ir, was_scaled, Ir_BinaryWith(ir, OP_SUB, power, SCALE), power));
    return Number_ResizeFloat(ir, result, x.bits);
}
