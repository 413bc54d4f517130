// What each simple operation computes, and the loop that runs one over a batch.
#ifndef REPLAY_SHADER_RUN_SIMPLE_H
#define REPLAY_SHADER_RUN_SIMPLE_H

#include "replay/shader/run/code.h"
#include "replay/simd/math.h"

typedef double VecDouble __attribute__((vector_size(8 * VEC_WIDTH)));
typedef uint64_t VecLong __attribute__((vector_size(8 * VEC_WIDTH)));

// As on GPUs, a NaN loses to a number.
ALWAYS_INLINE VecF MinNumber(VecF a, VecF b) {
    return VecF_Select(VecF_IsNan(b), a, VecF_Min(a, b));
}

ALWAYS_INLINE VecF MaxNumber(VecF a, VecF b) {
    return VecF_Select(VecF_IsNan(b), a, VecF_Max(a, b));
}

// In three steps, since the exponent's range is more than twice a float's.
ALWAYS_INLINE VecF ScaleByPowerOfTwo(VecF x, VecI exponent) {
    const VecI low = VecI_Splat(-126);
    const VecI high = VecI_Splat(127);
    const VecI last = VecI_Clamp(exponent, low, high);
    const VecI middle = VecI_Clamp(exponent - last, low, high);
    const VecI first = VecI_Clamp(exponent - last - middle, low, high);
    return x * VecF_PowerOfTwo(first) * VecF_PowerOfTwo(middle) * VecF_PowerOfTwo(last);
}

// Doubles hold the quotient closely enough to truncate it. Dividing by zero gives zero.
ALWAYS_INLINE VecU Quotient(VecU a, VecU b) {
    const VecU is_zero = (VecU)(b == 0);
    const VecDouble ratio = __builtin_convertvector(a & ~is_zero, VecDouble) /
                            __builtin_convertvector(b | is_zero, VecDouble);
    return __builtin_convertvector(ratio, VecU);
}

ALWAYS_INLINE VecU SignedQuotient(VecU a, VecU b) {
    const VecU a_sign = (VecU)((VecI)a >> 31);
    const VecU b_sign = (VecU)((VecI)b >> 31);
    const VecU size = Quotient((a ^ a_sign) - a_sign, (b ^ b_sign) - b_sign);
    return (size ^ a_sign ^ b_sign) - (a_sign ^ b_sign);
}

ALWAYS_INLINE VecU HighProduct(VecU a, VecU b) {
    const VecLong product =
        __builtin_convertvector(a, VecLong) * __builtin_convertvector(b, VecLong);
    return __builtin_convertvector(product >> 32, VecU);
}

ALWAYS_INLINE VecU CountBits(VecU x) {
    x -= x >> 1 & 0x55555555;
    x = (x & 0x33333333) + (x >> 2 & 0x33333333);
    return ((x + (x >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

// -1 for zero. Clearing the bit below the highest keeps the conversion from rounding up.
ALWAYS_INLINE VecU HighestBit(VecU x) {
    return (((VecU)VecF_FromUnsigned(x & ~(x >> 1)) >> 23) - 127) | (VecU)(x == 0);
}

ALWAYS_INLINE VecU ReverseBits(VecU x) {
    x = (x >> 1 & 0x55555555) | (x & 0x55555555) << 1;
    x = (x >> 2 & 0x33333333) | (x & 0x33333333) << 2;
    x = (x >> 4 & 0x0F0F0F0F) | (x & 0x0F0F0F0F) << 4;
    x = (x >> 8 & 0x00FF00FF) | (x & 0x00FF00FF) << 8;
    return x >> 16 | x << 16;
}

// Operand `i` as unsigned, signed or float.
#define U(i) (x[i])
#define I(i) ((VecI)x[i])
#define F(i) ((VecF)x[i])

#define COMPUTE_COPY U(0)
#define COMPUTE_SELECT VecU_Select(I(0), U(1), U(2))
#define COMPUTE_CANONICAL VecF_Canonical(F(0))
#define COMPUTE_FADD F(0) + F(1)
#define COMPUTE_FSUB F(0) - F(1)
#define COMPUTE_FMUL F(0) * F(1)
#define COMPUTE_FDIV F(0) / F(1)
#define COMPUTE_FMIN MinNumber(F(0), F(1))
#define COMPUTE_FMAX MaxNumber(F(0), F(1))
#define COMPUTE_FNEG -F(0)
#define COMPUTE_FABS VecF_Abs(F(0))
#define COMPUTE_FLOOR VecF_Floor(F(0))
#define COMPUTE_CEIL VecF_Ceil(F(0))
#define COMPUTE_TRUNCATE VecF_Truncate(F(0))
#define COMPUTE_ROUND VecF_Round(F(0))
#define COMPUTE_FRACT F(0) - VecF_Floor(F(0))
#define COMPUTE_SQRT VecF_Sqrt(F(0))
#define COMPUTE_INVERSE_SQRT 1.0F / VecF_Sqrt(F(0))
#define COMPUTE_EXP2 VecF_Exp2(F(0))
#define COMPUTE_LOG2 VecF_Log2(F(0))
#define COMPUTE_POW VecF_Pow(F(0), F(1))
#define COMPUTE_SIN VecF_Sin(F(0))
#define COMPUTE_COS VecF_Cos(F(0))
#define COMPUTE_ATAN2 VecF_Atan2(F(0), F(1))
#define COMPUTE_LDEXP ScaleByPowerOfTwo(F(0), I(1))
#define COMPUTE_FLOAT_TO_INT VecF_ToInt(F(0))
#define COMPUTE_FLOAT_TO_UINT VecF_ToUnsigned(F(0))
#define COMPUTE_INT_TO_FLOAT VecF_FromInt(I(0))
#define COMPUTE_UINT_TO_FLOAT VecF_FromUnsigned(U(0))
#define COMPUTE_FLOAT_TO_HALF VecF_ToHalf(F(0))
#define COMPUTE_HALF_TO_FLOAT VecF_FromHalf(U(0))
#define COMPUTE_FEQUAL F(0) == F(1)
#define COMPUTE_FLESS F(0) < F(1)
#define COMPUTE_FLESS_EQUAL F(0) <= F(1)
#define COMPUTE_EQUAL U(0) == U(1)
#define COMPUTE_SLESS I(0) < I(1)
#define COMPUTE_ULESS U(0) < U(1)
#define COMPUTE_ADD U(0) + U(1)
#define COMPUTE_SUB U(0) - U(1)
#define COMPUTE_MUL U(0) * U(1)
#define COMPUTE_ADD_SATURATE VecU_Min(U(0), ~U(1)) + U(1)
#define COMPUTE_UMUL_HIGH HighProduct(U(0), U(1))
#define COMPUTE_UDIV Quotient(U(0), U(1))
#define COMPUTE_SDIV SignedQuotient(U(0), U(1))
#define COMPUTE_UREM (U(0) - Quotient(U(0), U(1)) * U(1)) & (VecU)(U(1) != 0)
#define COMPUTE_SREM (U(0) - SignedQuotient(U(0), U(1)) * U(1)) & (VecU)(U(1) != 0)
#define COMPUTE_AND U(0) & U(1)
#define COMPUTE_OR U(0) | U(1)
#define COMPUTE_XOR U(0) ^ U(1)
#define COMPUTE_SHIFT_LEFT U(0) << (U(1) & 31)
#define COMPUTE_SHIFT_RIGHT U(0) >> (U(1) & 31)
#define COMPUTE_SHIFT_SIGNED I(0) >> (I(1) & 31)
#define COMPUTE_UMIN VecU_Min(U(0), U(1))
#define COMPUTE_UMAX VecU_Max(U(0), U(1))
#define COMPUTE_SMIN VecI_Min(I(0), I(1))
#define COMPUTE_SMAX VecI_Max(I(0), I(1))
#define COMPUTE_BIT_COUNT CountBits(U(0))
#define COMPUTE_HIGHEST_BIT HighestBit(U(0))
#define COMPUTE_BIT_REVERSE ReverseBits(U(0))
#define COMPUTE_MUL_ADD U(0) * U(1) + U(2)
#define COMPUTE_FMUL_ADD F(0) * F(1) + F(2)
#define COMPUTE_FMUL_SUB F(0) * F(1) - F(2)
#define COMPUTE_FMUL_SUB_FROM F(2) - F(0) * F(1)
#define COMPUTE_FMUL_MUL F(0) * F(1) * F(2)
#define COMPUTE_FADD_MUL (F(0) + F(1)) * F(2)
#define COMPUTE_FSUB_MUL (F(0) - F(1)) * F(2)
#define COMPUTE_FADD_ADD F(0) + F(1) + F(2)
#define COMPUTE_FCLAMP MinNumber(MaxNumber(F(0), F(1)), F(2))
#define COMPUTE_DOT2 F(0) * F(1) + F(2) * F(3)
#define COMPUTE_DOT3 COMPUTE_DOT2 + F(4) * F(5)
#define COMPUTE_DOT4 COMPUTE_DOT3 + F(6) * F(7)
#define COMPUTE_DOT2_ADD F(4) + F(0) * F(1) + F(2) * F(3)
#define COMPUTE_DOT3_ADD F(6) + F(0) * F(1) + F(2) * F(3) + F(4) * F(5)
#define COMPUTE_DOT4_ADD F(8) + F(0) * F(1) + F(2) * F(3) + F(4) * F(5) + F(6) * F(7)

// The operations on words that are neither fused nor a select.
// clang-format off
#define EACH_PLAIN_OP(X)                                                                                 \
    X(CANONICAL) X(COPY) X(FADD) X(FSUB) X(FMUL) X(FDIV) X(FMIN) X(FMAX) X(FNEG) X(FABS) X(FLOOR)  \
    X(CEIL) X(TRUNCATE) X(ROUND) X(FRACT) X(SQRT) X(INVERSE_SQRT) X(EXP2) X(LOG2) X(POW) X(SIN)    \
    X(COS) X(ATAN2) X(LDEXP) X(FLOAT_TO_INT) X(FLOAT_TO_UINT) X(INT_TO_FLOAT) X(UINT_TO_FLOAT)     \
    X(FLOAT_TO_HALF) X(HALF_TO_FLOAT) X(FEQUAL) X(FLESS) X(FLESS_EQUAL) X(EQUAL) X(SLESS) X(ULESS) \
    X(ADD) X(SUB) X(MUL) X(ADD_SATURATE) X(UMUL_HIGH) X(UDIV) X(SDIV) X(UREM) X(SREM) X(AND) X(OR) \
    X(XOR) X(SHIFT_LEFT) X(SHIFT_RIGHT) X(SHIFT_SIGNED) X(UMIN) X(UMAX) X(SMIN) X(SMAX)            \
    X(BIT_COUNT) X(HIGHEST_BIT) X(BIT_REVERSE)
// clang-format on

#define GIVES_MASK(op) ((op) >= OP_FEQUAL && (op) <= OP_ULESS)

// `step` sees a constant `i` for each operand, so nothing depends on the compiler's unrolling.
#define EACH_OPERAND(arity, step)                                                                  \
    step(0, arity) step(1, arity) step(2, arity) step(3, arity) step(4, arity) step(5, arity)      \
        step(6, arity) step(7, arity) step(8, arity)

#define PREPARE_OPERAND(i, arity)                                                                  \
    if ((i) < (arity)) {                                                                           \
        from[i] = registers + instruction->operands[(i) < (arity) ? (i) : 0];                      \
        if (form >> (i)&1) {                                                                       \
            x[i] = VecU_Splat(*(const uint32_t *)from[i]);                                         \
        }                                                                                          \
    }

#define FETCH_OPERAND(i, arity)                                                                    \
    if ((i) < (arity) && !(form >> (i)&1)) {                                                       \
        x[i] = (i) == 0 && takes_mask ? (VecU)Mask_FromBits(condition >> lane)                     \
                                      : LANES_U((const Lanes *)from[i], lane);                     \
    }

#if VEC_WIDTH >= 8
#define UNROLLED _Pragma("GCC unroll 4")
#else
#define UNROLLED
#endif

// Computes one vector from `x`, and stores it or adds it to `bits`.
#define KEEP_VALUE(op, result)                                                                     \
    if (GIVES_MASK(OP_##op)) {                                                                     \
        bits |= (LaneMask)Mask_ToBits((VecI)(COMPUTE_##op)) << lane;                               \
    } else {                                                                                       \
        LANES_U(LANES_AT(result), lane) = (VecU)(COMPUTE_##op);                                    \
    }

// The handler of a simple operation in one form, with a result for each lane.
#define FORM_HANDLER(op, constant_form)                                                            \
    static HANDLER(op##_##constant_form) {                                                         \
        enum { form = constant_form, takes_mask = OP_##op == OP_SELECT };                          \
        const uint8_t *from[ARITY_DOT4_ADD];                                                       \
        VecU x[ARITY_DOT4_ADD];                                                                    \
        EACH_OPERAND(ARITY_##op, PREPARE_OPERAND)                                                  \
        const LaneMask condition = takes_mask ? *(const LaneMask *)from[0] : 0;                    \
        const Operand result = instruction->result;                                                \
        LaneMask bits = 0;                                                                         \
        UNROLLED EACH_VECTOR(lane) {                                                               \
            EACH_OPERAND(ARITY_##op, FETCH_OPERAND)                                                \
            KEEP_VALUE(op, result)                                                                 \
        }                                                                                          \
        if (GIVES_MASK(OP_##op)) {                                                                 \
            MASK_AT(result) = bits;                                                                \
        }                                                                                          \
        return CONTINUE_AFTER(INSTRUCTION_SIZE(ARITY_##op));                                       \
    }

#define FORM_CASE(op, form)                                                                        \
    case OP_##op << 16 | (form):                                                                   \
        return op##_##form;

// Defines a HandlerFamily from a list of operations and forms.
#define DEFINE_FORMS(family, EACH_FORM)                                                            \
    EACH_FORM(FORM_HANDLER)                                                                        \
    Handler *ISA_NAME(family)(Op op, int32_t form) {                                               \
        switch ((int32_t)op << 16 | form) {                                                        \
            EACH_FORM(FORM_CASE)                                                                   \
        default:                                                                                   \
            return NULL;                                                                           \
        }                                                                                          \
    }

#endif
