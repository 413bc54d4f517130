// Atomic instructions on buffers, shared memory and texels.
#include "replay/shader/translate/pointer.h"

#include <string.h>

static const struct {
    SpvOp opcode;
    uint32_t operation;
    uint32_t value_index; // 0: it has none
} atomics[] = {
    {SpvOpAtomicLoad, ATOMIC_LOAD, 0},
    {SpvOpAtomicStore, ATOMIC_EXCHANGE, 4},
    {SpvOpAtomicExchange, ATOMIC_EXCHANGE, 6},
    {SpvOpAtomicCompareExchange, ATOMIC_COMPARE_EXCHANGE, 7},
    {SpvOpAtomicCompareExchangeWeak, ATOMIC_COMPARE_EXCHANGE, 7},
    {SpvOpAtomicIIncrement, OP_ADD, 0},
    {SpvOpAtomicIDecrement, OP_SUB, 0},
    {SpvOpAtomicIAdd, OP_ADD, 6},
    {SpvOpAtomicISub, OP_SUB, 6},
    {SpvOpAtomicSMin, OP_SMIN, 6},
    {SpvOpAtomicUMin, OP_UMIN, 6},
    {SpvOpAtomicSMax, OP_SMAX, 6},
    {SpvOpAtomicUMax, OP_UMAX, 6},
    {SpvOpAtomicAnd, OP_AND, 6},
    {SpvOpAtomicOr, OP_OR, 6},
    {SpvOpAtomicXor, OP_XOR, 6},
    {SpvOpAtomicFAddEXT, OP_FADD, 6},
    {SpvOpAtomicFMinEXT, OP_FMIN, 6},
    {SpvOpAtomicFMaxEXT, OP_FMAX, 6},
};

static Ref EmitAtomic(Translator *translator, const Pointer *pointer, uint32_t operation,
                      const Ref values[4]) {
    Ir *ir = &translator->ir;
    const uint32_t size = pointer->type->bits / 8;
    Ref operands[OP_MAX_OPERANDS] = {0};
    if (pointer->place == PLACE_TEXEL) {
        Detail detail = pointer->image;
        detail.image.action = (uint8_t)operation;
        detail.image.component = (uint8_t)size;
        memcpy(operands, pointer->image_operands, sizeof pointer->image_operands);
        memcpy(operands + TEXEL_VALUE, values, 4 * sizeof(Ref));
        operands[IMAGE_MASK] = Ir_Lanes(ir);
        return Ir_Emit(ir, OP_IMAGE_ATOMIC, operands, detail);
    }
    if ((pointer->place != PLACE_BLOCK && pointer->place != PLACE_SHARED) || pointer->is_constant) {
        Translator_Unsupported(translator, "place for an atomic");
    }
    Detail detail = Pointer_Access(translator, pointer, size, operands);
    detail.memory.atomic = operation;
    memcpy(operands + MEMORY_VALUE, values, 4 * sizeof(Ref));
    return Ir_Emit(ir, OP_ATOMIC, operands, detail);
}

bool Translate_Atomic(Translator *translator) {
    Ir *ir = &translator->ir;
    size_t row = 0;
    while (row < COUNT_OF(atomics) && atomics[row].opcode != translator->opcode) {
        row++;
    }
    if (row == COUNT_OF(atomics)) {
        return false;
    }
    const bool has_result = translator->opcode != SpvOpAtomicStore;
    const Pointer pointer = Operand_Pointer(translator, has_result ? 3 : 1);
    const uint32_t bits = pointer.type->bits;
    if (bits != 32 && bits != 64) {
        Translator_Unsupported(translator, "width of atomic");
    }
    const uint32_t operation = atomics[row].operation;
    const Number value = atomics[row].value_index != 0
                             ? Operand_Number(translator, atomics[row].value_index)
                             : Number_Integer(ir, bits, 1);
    const Number comparator =
        operation == ATOMIC_COMPARE_EXCHANGE ? Operand_Number(translator, 8) : (Number){0};
    const Ref call = EmitAtomic(translator, &pointer, operation,
                                (Ref[]){value.low, value.high, comparator.low, comparator.high});
    if (has_result) {
        const Ref low = Ir_Part(ir, call, 0);
        Result_SetNumber(translator, (Number){low, Ir_Part(ir, call, 1), bits});
    }
    return true;
}
