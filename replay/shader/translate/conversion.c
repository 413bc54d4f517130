// Conversions between numbers, and bit casts.
#include "replay/shader/translate/translator.h"

// Steps back from the nearest half where that lies further from zero.
static Number TruncateToHalf(Ir *ir, Number a) {
    const Number single = Number_ResizeFloat(ir, a, 32);
    const Number nearest = Number_ResizeFloat(ir, single, 16);
    const Number size = Number_Unary(ir, OP_FABS, single);
    const Number went_up = Number_Binary(ir, OP_FLESS, size, Number_Unary(ir, OP_FABS, nearest));
    const Number bits = Number_FloatBits(ir, nearest);
    return Number_FloatFromBits(
        ir, Number_Select(ir, went_up, Number_WithInteger(ir, OP_SUB, bits, 1), bits));
}

// What is too small for a normal half becomes a zero of the same sign.
static Number Quantize(Ir *ir, Number a) {
    const Number half = Number_ResizeFloat(ir, Number_ResizeFloat(ir, a, 16), 32);
    const Number is_tiny = Number_WithFloat(ir, OP_FLESS, Number_Unary(ir, OP_FABS, half), 0x1p-14);
    return Number_Select(ir, is_tiny, Number_WithFloat(ir, OP_FMUL, half, 0), half);
}

static Number Convert(Translator *translator, Number a, uint32_t bits) {
    Ir *ir = &translator->ir;
    const SpvOp opcode = translator->opcode;
    switch (opcode) {
    case SpvOpConvertFToU:
    case SpvOpConvertFToS:
        return Number_FloatToInteger(ir, a, bits, opcode == SpvOpConvertFToS);
    case SpvOpConvertSToF:
    case SpvOpConvertUToF:
        return Number_IntegerToFloat(ir, a, bits, opcode == SpvOpConvertSToF);
    case SpvOpFConvert: {
        const uint32_t rounding =
            Decorations_Get(Translator_Decorations(translator, translator->at[2]),
                            SpvDecorationFPRoundingMode, SpvFPRoundingModeRTE);
        return rounding == SpvFPRoundingModeRTZ && bits == 16 ? TruncateToHalf(ir, a)
                                                              : Number_ResizeFloat(ir, a, bits);
    }
    case SpvOpQuantizeToF16:
        return Quantize(ir, a);
    default:
        return Number_ResizeInteger(ir, a, bits, opcode == SpvOpSConvert);
    }
}

// Cuts integers into pieces of `bits`, lowest first.
static Numbers Split(Ir *ir, const Numbers *whole, uint32_t bits) {
    Numbers pieces = {0};
    for (uint32_t i = 0; i < whole->count; i++) {
        for (uint32_t at = 0; at < whole->at[i].bits && pieces.count < MAX_NUMBERS; at += bits) {
            const Ref word = at < 32 ? whole->at[i].low : whole->at[i].high;
            const Number shifted = Number_OfWord(Ir_BinaryWith(ir, OP_SHIFT_RIGHT, word, at % 32));
            pieces.at[pieces.count++] = Number_ResizeInteger(ir, shifted, bits, false);
        }
    }
    return pieces;
}

static Numbers Join(Ir *ir, const Numbers *pieces, uint32_t bits) {
    const uint32_t piece_bits = pieces->at[0].bits;
    Numbers whole = {.count = pieces->count * piece_bits / bits};
    for (uint32_t i = 0; i < whole.count; i++) {
        whole.at[i] = Number_Integer(ir, bits, 0);
        for (uint32_t at = 0; at < bits; at += piece_bits) {
            const Ref piece = pieces->at[(i * bits + at) / piece_bits].low;
            Ref *word = at < 32 ? &whole.at[i].low : &whole.at[i].high;
            *word = Ir_Binary(ir, OP_OR, *word, Ir_BinaryWith(ir, OP_SHIFT_LEFT, piece, at % 32));
        }
    }
    return whole;
}

static void CastBits(Translator *translator) {
    Ir *ir = &translator->ir;
    const Type *from = Operand_Value(translator, 3).type;
    const Type *to = Operand_Type(translator, 1);
    Numbers value = Operand_Numbers(translator, 3);
    if (from->bits < 8 || to->bits < 8) {
        Translator_Malformed(translator, "a bit cast is not between numbers");
    }
    for (uint32_t i = 0; i < value.count && from->is_float; i++) {
        value.at[i] = Number_FloatBits(ir, value.at[i]);
    }
    if (to->bits != from->bits) {
        value = (to->bits < from->bits ? Split : Join)(ir, &value, to->bits);
    }
    for (uint32_t i = 0; i < value.count && to->is_float; i++) {
        value.at[i] = Number_FloatFromBits(ir, value.at[i]);
    }
    Result_SetNumbers(translator, &value);
}

bool Translate_Conversion(Translator *translator) {
    const SpvOp opcode = translator->opcode;
    if (opcode == SpvOpBitcast) {
        CastBits(translator);
        return true;
    }
    if ((opcode < SpvOpConvertFToU || opcode > SpvOpConvertPtrToU) &&
        opcode != SpvOpConvertUToPtr) {
        return false;
    }
    const uint32_t bits = Operand_Type(translator, 1)->bits;
    Numbers value = Operand_Numbers(translator, 3);
    for (uint32_t i = 0; i < value.count; i++) {
        value.at[i] = Convert(translator, value.at[i], bits);
    }
    Result_SetNumbers(translator, &value);
    return true;
}
