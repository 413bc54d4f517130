// Scalars of 8, 16, 32 and 64 bits.
#include "replay/shader/ir/number.h"

#include <string.h>

static Ref Truncate(Ir *ir, Ref word, uint32_t bits) {
    return bits >= 32 ? word : Ir_BinaryWith(ir, OP_AND, word, (1U << bits) - 1);
}

static Ref SignExtend(Ir *ir, Number a) {
    if (a.bits >= 32) {
        return a.low;
    }
    const Ref raised = Ir_BinaryWith(ir, OP_SHIFT_LEFT, a.low, 32 - a.bits);
    return Ir_BinaryWith(ir, OP_SHIFT_SIGNED, raised, 32 - a.bits);
}

static Number RoundTo(Ir *ir, Ref value, uint32_t bits) {
    if (bits == 16) {
        value = Ir_Unary(ir, OP_HALF_TO_FLOAT, Ir_Unary(ir, OP_FLOAT_TO_HALF, value));
    }
    return (Number){value, REF_NONE, bits};
}

static Number Wide(Ir *ir, uint32_t operation, Number a, Number b) {
    const Ref call =
        Ir_Emit(ir, OP_WIDE, (Ref[]){a.low, a.high, b.low, b.high}, (Detail){.number = operation});
    const Ref low = Ir_Part(ir, call, 0);
    return (Number){low, Ir_Part(ir, call, 1), 64};
}

Number Number_Integer(Ir *ir, uint32_t bits, uint64_t value) {
    if (bits == 1) {
        return Number_OfMask(value ? REF_TRUE : REF_FALSE);
    }
    const Ref low = Truncate(ir, Ir_Constant(ir, (uint32_t)value), bits);
    return (Number){low, bits == 64 ? Ir_Constant(ir, (uint32_t)(value >> 32)) : REF_NONE, bits};
}

Number Number_Float(Ir *ir, uint32_t bits, double value) {
    uint64_t pattern;
    memcpy(&pattern, &value, sizeof pattern);
    return bits == 64 ? Number_Integer(ir, bits, pattern)
                      : RoundTo(ir, Ir_Float(ir, (float)value), bits);
}

bool Number_IsConstant(const Ir *ir, Number number, uint64_t *value) {
    uint32_t low = 0;
    uint32_t high = 0;
    const bool is_constant = Ir_IsConstant(ir, number.low, &low) &&
                             (number.bits != 64 || Ir_IsConstant(ir, number.high, &high));
    *value = (uint64_t)high << 32 | low;
    return is_constant;
}

// Pointers are added to and scaled, so those operations stay in vector instructions.
static Number BinaryWide(Ir *ir, Op op, Number a, Number b) {
    if (op == OP_AND || op == OP_OR || op == OP_XOR) {
        const Ref low = Ir_Binary(ir, op, a.low, b.low);
        return (Number){low, Ir_Binary(ir, op, a.high, b.high), 64};
    }
    if (op == OP_ADD) {
        const Ref low = Ir_Binary(ir, OP_ADD, a.low, b.low);
        const Ref carry = Ir_MaskToWord(ir, Ir_Binary(ir, OP_ULESS, low, a.low));
        return (Number){low, Ir_Binary(ir, OP_ADD, Ir_Binary(ir, OP_ADD, a.high, b.high), carry),
                        64};
    }
    if (op == OP_MUL) {
        Ref high = Ir_Binary(ir, OP_UMUL_HIGH, a.low, b.low);
        high = Ir_Binary(ir, OP_ADD, high, Ir_Binary(ir, OP_MUL, a.low, b.high));
        high = Ir_Binary(ir, OP_ADD, high, Ir_Binary(ir, OP_MUL, a.high, b.low));
        return (Number){Ir_Binary(ir, OP_MUL, a.low, b.low), high, 64};
    }
    if (!(op_infos[op].flags & WIDENS)) {
        Ir_Fail(ir, RP_ERROR_SHADER, "the operation has no 64-bit form");
    }
    const Number result = Wide(ir, op, a, b);
    return op_infos[op].signature[0] == 'm' ? Number_OfMask(Ir_WordToMask(ir, result.low)) : result;
}

Number Number_Binary(Ir *ir, Op op, Number a, Number b) {
    const OpInfo *info = &op_infos[op];
    if (a.bits == 64) {
        return BinaryWide(ir, op, a, b);
    }
    const bool is_signed = info->flags & SIGNED;
    const Ref first = is_signed ? SignExtend(ir, a) : a.low;
    const Ref result = Ir_Binary(ir, op, first, is_signed ? SignExtend(ir, b) : b.low);
    switch (info->signature[0]) {
    case 'm':
        return Number_OfMask(result);
    case 'f':
        return RoundTo(ir, result, a.bits);
    default:
        return (Number){Truncate(ir, result, a.bits), REF_NONE, a.bits};
    }
}

Number Number_Unary(Ir *ir, Op op, Number a) {
    return Number_Binary(ir, op, a, (Number){0});
}

Number Number_WithInteger(Ir *ir, Op op, Number a, uint64_t b) {
    return Number_Binary(ir, op, a, Number_Integer(ir, a.bits, b));
}

Number Number_WithFloat(Ir *ir, Op op, Number a, double b) {
    return Number_Binary(ir, op, a, Number_Float(ir, a.bits, b));
}

Number Number_Select(Ir *ir, Number condition, Number yes, Number no) {
    const Ref low = Ir_Select(ir, condition.low, yes.low, no.low);
    const Ref high = yes.bits == 64 ? Ir_Select(ir, condition.low, yes.high, no.high) : REF_NONE;
    return (Number){low, high, yes.bits};
}

Number Number_Not(Ir *ir, Number condition) {
    return Number_OfMask(Ir_Unary(ir, OP_MASK_NOT, condition.low));
}

Number Number_ResizeInteger(Ir *ir, Number a, uint32_t bits, bool is_signed) {
    if (a.bits == bits) {
        return a;
    }
    const Ref low = is_signed ? SignExtend(ir, a) : a.low;
    if (bits == 64) {
        return (Number){low, is_signed ? Ir_BinaryWith(ir, OP_SHIFT_SIGNED, low, 31) : REF_ZERO,
                        64};
    }
    return (Number){Truncate(ir, low, bits), REF_NONE, bits};
}

Number Number_ResizeFloat(Ir *ir, Number a, uint32_t bits) {
    if (a.bits == bits) {
        return a;
    }
    if (bits == 64) {
        return Wide(ir, WIDE_FLOAT_TO_DOUBLE, a, (Number){0});
    }
    return RoundTo(ir, a.bits == 64 ? Wide(ir, WIDE_DOUBLE_TO_FLOAT, a, (Number){0}).low : a.low,
                   bits);
}

Number Number_IntegerToFloat(Ir *ir, Number a, uint32_t bits, bool is_signed) {
    if (bits == 64) {
        return Wide(ir, is_signed ? WIDE_INT_TO_DOUBLE : WIDE_UINT_TO_DOUBLE,
                    Number_ResizeInteger(ir, a, 64, is_signed), (Number){0});
    }
    if (a.bits == 64) {
        const uint32_t conversion = is_signed ? WIDE_INT_TO_FLOAT : WIDE_UINT_TO_FLOAT;
        return RoundTo(ir, Wide(ir, conversion, a, (Number){0}).low, bits);
    }
    return RoundTo(ir,
                   is_signed ? Ir_Unary(ir, OP_INT_TO_FLOAT, SignExtend(ir, a))
                             : Ir_Unary(ir, OP_UINT_TO_FLOAT, a.low),
                   bits);
}

Number Number_FloatToInteger(Ir *ir, Number a, uint32_t bits, bool is_signed) {
    if (a.bits != 64 && bits != 64) {
        const Ref whole = Ir_Unary(ir, is_signed ? OP_FLOAT_TO_INT : OP_FLOAT_TO_UINT, a.low);
        return (Number){Truncate(ir, whole, bits), REF_NONE, bits};
    }
    Number whole = Wide(ir, is_signed ? WIDE_DOUBLE_TO_INT : WIDE_DOUBLE_TO_UINT,
                        Number_ResizeFloat(ir, a, 64), (Number){0});
    if (bits != 64 && is_signed) {
        whole = Number_WithInteger(ir, OP_SMAX, whole, (uint64_t)INT32_MIN);
        whole = Number_WithInteger(ir, OP_SMIN, whole, INT32_MAX);
    } else if (bits != 64) {
        whole = Number_WithInteger(ir, OP_UMIN, whole, UINT32_MAX);
    }
    return Number_ResizeInteger(ir, whole, bits, false);
}

Number Number_FloatBits(Ir *ir, Number a) {
    return a.bits == 16 ? (Number){Ir_Unary(ir, OP_FLOAT_TO_HALF, a.low), REF_NONE, 16} : a;
}

Number Number_FloatFromBits(Ir *ir, Number a) {
    return a.bits == 16 ? (Number){Ir_Unary(ir, OP_HALF_TO_FLOAT, a.low), REF_NONE, 16} : a;
}
