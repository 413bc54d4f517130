// Arithmetic, comparisons, logic and bit operations, component by component.
#include "replay/shader/translate/translator.h"

typedef enum Twist {
    SWAPPED = 1 << 0,
    NEGATED = 1 << 1,
} Twist;

// The instructions that are one operation. An unordered comparison is the negated opposite.
static const struct {
    uint8_t op;
    uint8_t twist;
} direct[SpvOpBitCount] = {
    [SpvOpFNegate] = {OP_FNEG},
    [SpvOpIAdd] = {OP_ADD},
    [SpvOpFAdd] = {OP_FADD},
    [SpvOpISub] = {OP_SUB},
    [SpvOpFSub] = {OP_FSUB},
    [SpvOpIMul] = {OP_MUL},
    [SpvOpFMul] = {OP_FMUL},
    [SpvOpVectorTimesScalar] = {OP_FMUL},
    [SpvOpMatrixTimesScalar] = {OP_FMUL},
    [SpvOpUDiv] = {OP_UDIV},
    [SpvOpSDiv] = {OP_SDIV},
    [SpvOpFDiv] = {OP_FDIV},
    [SpvOpUMod] = {OP_UREM},
    [SpvOpSRem] = {OP_SREM},
    [SpvOpLogicalEqual] = {OP_MASK_XOR, NEGATED},
    [SpvOpLogicalNotEqual] = {OP_MASK_XOR},
    [SpvOpLogicalOr] = {OP_MASK_OR},
    [SpvOpLogicalAnd] = {OP_MASK_AND},
    [SpvOpLogicalNot] = {OP_MASK_NOT},
    [SpvOpIEqual] = {OP_EQUAL},
    [SpvOpINotEqual] = {OP_EQUAL, NEGATED},
    [SpvOpUGreaterThan] = {OP_ULESS, SWAPPED},
    [SpvOpSGreaterThan] = {OP_SLESS, SWAPPED},
    [SpvOpUGreaterThanEqual] = {OP_ULESS, NEGATED},
    [SpvOpSGreaterThanEqual] = {OP_SLESS, NEGATED},
    [SpvOpULessThan] = {OP_ULESS},
    [SpvOpSLessThan] = {OP_SLESS},
    [SpvOpULessThanEqual] = {OP_ULESS, SWAPPED | NEGATED},
    [SpvOpSLessThanEqual] = {OP_SLESS, SWAPPED | NEGATED},
    [SpvOpFOrdEqual] = {OP_FEQUAL},
    [SpvOpFUnordNotEqual] = {OP_FEQUAL, NEGATED},
    [SpvOpFOrdLessThan] = {OP_FLESS},
    [SpvOpFUnordLessThan] = {OP_FLESS_EQUAL, SWAPPED | NEGATED},
    [SpvOpFOrdGreaterThan] = {OP_FLESS, SWAPPED},
    [SpvOpFUnordGreaterThan] = {OP_FLESS_EQUAL, NEGATED},
    [SpvOpFOrdLessThanEqual] = {OP_FLESS_EQUAL},
    [SpvOpFUnordLessThanEqual] = {OP_FLESS, SWAPPED | NEGATED},
    [SpvOpFOrdGreaterThanEqual] = {OP_FLESS_EQUAL, SWAPPED},
    [SpvOpFUnordGreaterThanEqual] = {OP_FLESS, NEGATED},
    [SpvOpShiftRightLogical] = {OP_SHIFT_RIGHT},
    [SpvOpShiftRightArithmetic] = {OP_SHIFT_SIGNED},
    [SpvOpShiftLeftLogical] = {OP_SHIFT_LEFT},
    [SpvOpBitwiseOr] = {OP_OR},
    [SpvOpBitwiseXor] = {OP_XOR},
    [SpvOpBitwiseAnd] = {OP_AND},
};

static Number Direct(Ir *ir, SpvOp opcode, Number a, Number b) {
    const bool is_swapped = direct[opcode].twist & SWAPPED;
    const Number result =
        Number_Binary(ir, direct[opcode].op, is_swapped ? b : a, is_swapped ? a : b);
    return direct[opcode].twist & NEGATED ? Number_Not(ir, result) : result;
}

// The remainder that has the sign of the divisor.
static Number SignedModulo(Ir *ir, Number a, Number b) {
    const Number remainder = Number_Binary(ir, OP_SREM, a, b);
    const Number signs_differ =
        Number_WithInteger(ir, OP_SLESS, Number_Binary(ir, OP_XOR, remainder, b), 0);
    const Number is_left = Number_Not(ir, Number_WithInteger(ir, OP_EQUAL, remainder, 0));
    return Number_Select(ir, Number_Binary(ir, OP_MASK_AND, signs_differ, is_left),
                         Number_Binary(ir, OP_ADD, remainder, b), remainder);
}

static Number FloatRemainder(Ir *ir, Op rounding, Number a, Number b) {
    const Number times = Number_Unary(ir, rounding, Number_Binary(ir, OP_FDIV, a, b));
    return Number_Binary(ir, OP_FSUB, a, Number_Binary(ir, OP_FMUL, b, times));
}

static Number Differ(Ir *ir, Number a, Number b) {
    const Number less = Number_Binary(ir, OP_FLESS, a, b);
    return Number_Binary(ir, OP_MASK_OR, less, Number_Binary(ir, OP_FLESS, b, a));
}

// The lowest `count` bits, where `count` may be all of them.
static Number LowBits(Ir *ir, uint32_t bits, Number count) {
    const Number ones = Number_Integer(ir, bits, UINT64_MAX);
    const Number some =
        Number_Binary(ir, OP_XOR, Number_Binary(ir, OP_SHIFT_LEFT, ones, count), ones);
    return Number_Select(ir, Number_WithInteger(ir, OP_ULESS, count, bits), some, ones);
}

static Number ExtractField(Ir *ir, const Number *x, bool is_signed) {
    const Number mask = LowBits(ir, x[0].bits, x[2]);
    const Number field =
        Number_Binary(ir, OP_AND, Number_Binary(ir, OP_SHIFT_RIGHT, x[0], x[1]), mask);
    if (!is_signed) {
        return field;
    }
    const Number sign =
        Number_Binary(ir, OP_XOR, mask, Number_WithInteger(ir, OP_SHIFT_RIGHT, mask, 1));
    return Number_Binary(ir, OP_SUB, Number_Binary(ir, OP_XOR, field, sign), sign);
}

static Number InsertField(Ir *ir, const Number *x) {
    const Number mask = Number_Binary(ir, OP_SHIFT_LEFT, LowBits(ir, x[0].bits, x[3]), x[2]);
    const Number changes =
        Number_Binary(ir, OP_XOR, Number_Binary(ir, OP_SHIFT_LEFT, x[1], x[2]), x[0]);
    return Number_Binary(ir, OP_XOR, Number_Binary(ir, OP_AND, changes, mask), x[0]);
}

static Number ReverseBits(Ir *ir, Number a) {
    if (a.bits >= 32) {
        return Number_Unary(ir, OP_BIT_REVERSE, a);
    }
    a.low = Ir_BinaryWith(ir, OP_SHIFT_RIGHT, Ir_Unary(ir, OP_BIT_REVERSE, a.low), 32 - a.bits);
    return a;
}

static Number Compose(Ir *ir, SpvOp opcode, const Number *x, uint32_t result_bits) {
    switch (opcode) {
    case SpvOpSNegate:
        return Number_Binary(ir, OP_SUB, Number_Integer(ir, x[0].bits, 0), x[0]);
    case SpvOpNot:
        return Number_WithInteger(ir, OP_XOR, x[0], UINT64_MAX);
    case SpvOpSMod:
        return SignedModulo(ir, x[0], x[1]);
    case SpvOpFRem:
        return FloatRemainder(ir, OP_TRUNCATE, x[0], x[1]);
    case SpvOpFMod:
        return FloatRemainder(ir, OP_FLOOR, x[0], x[1]);
    case SpvOpIsNan:
        return Number_Not(ir, Number_Binary(ir, OP_FEQUAL, x[0], x[0]));
    case SpvOpIsInf:
        return Number_WithFloat(ir, OP_FEQUAL, Number_Unary(ir, OP_FABS, x[0]), __builtin_inf());
    case SpvOpFOrdNotEqual:
        return Differ(ir, x[0], x[1]);
    case SpvOpFUnordEqual:
        return Number_Not(ir, Differ(ir, x[0], x[1]));
    case SpvOpBitFieldInsert:
        return InsertField(ir, x);
    case SpvOpBitFieldSExtract:
    case SpvOpBitFieldUExtract:
        return ExtractField(ir, x, opcode == SpvOpBitFieldSExtract);
    case SpvOpBitReverse:
        return ReverseBits(ir, x[0]);
    case SpvOpBitCount:
        return Number_ResizeInteger(ir, Number_Unary(ir, OP_BIT_COUNT, x[0]), result_bits, false);
    default:
        return Direct(ir, opcode, x[0], x[1]);
    }
}

static bool IsByComponent(SpvOp opcode) {
    return (opcode >= SpvOpSNegate && opcode <= SpvOpMatrixTimesScalar) || opcode == SpvOpIsNan ||
           opcode == SpvOpIsInf ||
           (opcode >= SpvOpLogicalEqual && opcode <= SpvOpFUnordGreaterThanEqual &&
            opcode != SpvOpSelect) ||
           (opcode >= SpvOpShiftRightLogical && opcode <= SpvOpBitCount);
}

// A scalar operand goes with every component.
static void TranslateByComponent(Translator *translator) {
    Numbers operands[4] = {0};
    for (uint32_t i = 0; i < COUNT_OF(operands) && 3 + i < translator->length; i++) {
        operands[i] = Operand_Numbers(translator, 3 + i);
    }
    const uint32_t bits = Operand_Type(translator, 1)->bits;
    Numbers result = {.count = operands[0].count};
    for (uint32_t c = 0; c < result.count; c++) {
        Number x[COUNT_OF(operands)];
        for (uint32_t i = 0; i < COUNT_OF(operands); i++) {
            x[i] = operands[i].at[operands[i].count == 1 ? 0 : c];
        }
        result.at[c] = Compose(&translator->ir, translator->opcode, x, bits);
    }
    Result_SetNumbers(translator, &result);
}

// ---- Results in two halves

static Number HighProduct(Ir *ir, Number a, Number b, bool is_signed) {
    if (a.bits < 32) {
        const Number wide_a = Number_ResizeInteger(ir, a, 32, is_signed);
        const Number product =
            Number_Binary(ir, OP_MUL, wide_a, Number_ResizeInteger(ir, b, 32, is_signed));
        return Number_ResizeInteger(ir, Number_WithInteger(ir, OP_SHIFT_RIGHT, product, a.bits),
                                    a.bits, false);
    }
    Number high = Number_Binary(ir, OP_UMUL_HIGH, a, b);
    for (uint32_t i = 0; i < 2 && is_signed; i++) {
        const Number sign = Number_WithInteger(ir, OP_SHIFT_SIGNED, i == 0 ? a : b, a.bits - 1);
        high = Number_Binary(ir, OP_SUB, high, Number_Binary(ir, OP_AND, sign, i == 0 ? b : a));
    }
    return high;
}

static void TranslateExtended(Translator *translator) {
    Ir *ir = &translator->ir;
    const SpvOp opcode = translator->opcode;
    const Numbers a = Operand_Numbers(translator, 3);
    const Numbers b = Operand_Numbers(translator, 4);
    const Op op = opcode == SpvOpIAddCarry ? OP_ADD : opcode == SpvOpISubBorrow ? OP_SUB : OP_MUL;
    Numbers low = a;
    Numbers high = a;
    for (uint32_t i = 0; i < a.count; i++) {
        low.at[i] = Number_Binary(ir, op, a.at[i], b.at[i]);
        if (op == OP_MUL) {
            high.at[i] = HighProduct(ir, a.at[i], b.at[i], opcode == SpvOpSMulExtended);
        } else {
            const Number wraps =
                Number_Binary(ir, OP_ULESS, op == OP_ADD ? low.at[i] : a.at[i], b.at[i]);
            high.at[i] = Number_ResizeInteger(ir, Number_OfWord(Ir_MaskToWord(ir, wraps.low)),
                                              a.at[i].bits, false);
        }
    }
    Result_SetPair(translator, &low, &high);
}

bool Translate_Arithmetic(Translator *translator) {
    const SpvOp opcode = translator->opcode;
    if (IsByComponent(opcode)) {
        TranslateByComponent(translator);
    } else if (opcode >= SpvOpIAddCarry && opcode <= SpvOpSMulExtended) {
        TranslateExtended(translator);
    } else if (opcode == SpvOpAny || opcode == SpvOpAll) {
        const Numbers vector = Operand_Numbers(translator, 3);
        Number result = vector.at[0];
        for (uint32_t i = 1; i < vector.count; i++) {
            result = Number_Binary(&translator->ir, opcode == SpvOpAny ? OP_MASK_OR : OP_MASK_AND,
                                   result, vector.at[i]);
        }
        Result_SetNumber(translator, result);
    } else {
        return false;
    }
    return true;
}
