// Arithmetic on scalars of any width, in terms of operations on words.
//
// A narrow integer is held zero-extended, a half as the float of the same value, and a 64-bit
// number as two words.
#ifndef REPLAY_SHADER_IR_NUMBER_H
#define REPLAY_SHADER_IR_NUMBER_H

#include "replay/shader/ir/ir.h"

typedef struct Number {
    Ref low;
    Ref high;
    uint32_t bits; // 1 for a boolean
} Number;

static inline Number Number_OfWord(Ref word) {
    return (Number){word, REF_NONE, 32};
}

static inline Number Number_OfMask(Ref mask) {
    return (Number){mask, REF_NONE, 1};
}

Number Number_Integer(Ir *ir, uint32_t bits, uint64_t value);
Number Number_Float(Ir *ir, uint32_t bits, double value);
bool Number_IsConstant(const Ir *ir, Number number, uint64_t *value);

// Any simple operation that takes numbers, at the width of `a`.
Number Number_Unary(Ir *ir, Op op, Number a);
Number Number_Binary(Ir *ir, Op op, Number a, Number b);

// With a constant of the same width as the second operand.
Number Number_WithInteger(Ir *ir, Op op, Number a, uint64_t b);
Number Number_WithFloat(Ir *ir, Op op, Number a, double b);

Number Number_Select(Ir *ir, Number condition, Number yes, Number no);
Number Number_Not(Ir *ir, Number condition);

Number Number_ResizeInteger(Ir *ir, Number a, uint32_t bits, bool is_signed);
Number Number_ResizeFloat(Ir *ir, Number a, uint32_t bits);
Number Number_IntegerToFloat(Ir *ir, Number a, uint32_t bits, bool is_signed);
Number Number_FloatToInteger(Ir *ir, Number a, uint32_t bits, bool is_signed);

// Between a float and the integer with its bits.
Number Number_FloatBits(Ir *ir, Number a);
Number Number_FloatFromBits(Ir *ir, Number a);

#endif
