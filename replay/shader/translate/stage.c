// Instructions that belong to one stage: derivatives, demotion, vertex emission and barriers.
#include "replay/shader/translate/pointer.h"

static Number Differentiate(Ir *ir, Number value, Derivative kind) {
    const Ref single = Number_ResizeFloat(ir, value, 32).low;
    const Ref slope = Ir_Emit(ir, OP_DERIVATIVE, &single, (Detail){.number = kind});
    return Number_ResizeFloat(ir, Number_OfWord(slope), value.bits);
}

// The opcodes run x, y, width; first plain, then fine, then coarse.
static void TranslateDerivative(Translator *translator) {
    Ir *ir = &translator->ir;
    const uint32_t which = (translator->opcode - SpvOpDPdx) % 3;
    const Derivative along_x =
        translator->opcode >= SpvOpDPdxCoarse ? DERIVATIVE_X_COARSE : DERIVATIVE_X_FINE;
    Numbers value = Operand_Numbers(translator, 3);
    for (uint32_t i = 0; i < value.count; i++) {
        if (which < 2) {
            value.at[i] = Differentiate(ir, value.at[i], along_x + which);
        } else {
            const Number x = Number_Unary(ir, OP_FABS, Differentiate(ir, value.at[i], along_x));
            const Number y = Number_Unary(ir, OP_FABS, Differentiate(ir, value.at[i], along_x + 1));
            value.at[i] = Number_Binary(ir, OP_FADD, x, y);
        }
    }
    Result_SetNumbers(translator, &value);
}

static void TranslateEmission(Translator *translator, Op op) {
    Ir *ir = &translator->ir;
    const uint32_t stream = translator->length > 1 ? Operand_Constant(translator, 1) : 0;
    if (translator->desc->stage != RP_SHADER_GEOMETRY || stream >= RP_MAX_STREAMS) {
        Translator_Malformed(translator, "there is no such vertex stream");
    }
    if (op == OP_EMIT_VERTEX) {
        Varyings_EmitOutputs(translator);
    }
    Ir_Emit(ir, op, (Ref[]){Ir_Lanes(ir)}, (Detail){.number = stream});
}

bool Translate_Stage(Translator *translator) {
    Ir *ir = &translator->ir;
    if (translator->opcode >= SpvOpDPdx && translator->opcode <= SpvOpFwidthCoarse) {
        TranslateDerivative(translator);
        return true;
    }
    switch (translator->opcode) {
    case SpvOpDemoteToHelperInvocation:
        Ir_Emit(ir, OP_DISCARD, (Ref[]){Ir_Lanes(ir)}, (Detail){.number = false});
        return true;
    case SpvOpIsHelperInvocationEXT:
        Result_SetNumber(translator, Number_OfMask(Builtins_IsHelper(translator)));
        return true;
    case SpvOpEmitVertex:
    case SpvOpEmitStreamVertex:
        TranslateEmission(translator, OP_EMIT_VERTEX);
        return true;
    case SpvOpEndPrimitive:
    case SpvOpEndStreamPrimitive:
        TranslateEmission(translator, OP_END_PRIMITIVE);
        return true;
    case SpvOpControlBarrier:
        // The lanes of one batch are always in step.
        if (translator->layout.batches_per_group > 1 &&
            Operand_Constant(translator, 1) != SpvScopeSubgroup) {
            Ir_Emit(ir, OP_BARRIER, NULL, (Detail){0});
        }
        return true;
    case SpvOpMemoryBarrier:
        return true;
    case SpvOpReadClockKHR:
        // A clock that stands still is the only one that every replay agrees on.
        Result_Set(translator, Type_Zeros(translator, Operand_Type(translator, 1)));
        return true;
    default:
        return false;
    }
}
