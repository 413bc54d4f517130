// Finding handlers, and running one by itself.
#include "replay/shader/run/code.h"

#include <string.h>

Handler *Code_FindHandler(Isa isa, Op op, int32_t form) {
    HandlerFamily *const families[] = {
        ISA_SELECT(isa, Handlers_Common),
        ISA_SELECT(isa, Handlers_Fused),
        ISA_SELECT(isa, Handlers_Any),
        ISA_SELECT(isa, Handlers_Memory),
        ISA_SELECT(isa, Handlers_Image),
        ISA_SELECT(isa, Handlers_CrossLane),
        Handlers_Scalar,
        Handlers_Control,
    };
    Handler *handler = NULL;
    for (size_t i = 0; i < COUNT_OF(families) && !handler; i++) {
        handler = families[i](op, form);
    }
    return handler;
}

uint32_t Code_Evaluate(Op op, const uint32_t *operands) {
    const uint32_t arity = op_infos[op].arity;
    uint64_t scalars[OP_MAX_OPERANDS + 1] = {0};
    uint8_t *registers = (uint8_t *)(scalars + COUNT_OF(scalars));
    uint64_t code[(INSTRUCTION_SIZE(OP_MAX_OPERANDS) + sizeof(Jump)) / sizeof(uint64_t)];

    Instruction *instruction = (Instruction *)code;
    instruction->run = Handlers_Scalar(op, FORM_SCALAR);
    instruction->result = -SCALAR_BYTES;
    for (uint32_t i = 0; i < arity; i++) {
        instruction->operands[i] = -SCALAR_BYTES * (Operand)(i + 2);
        MASK_AT(instruction->operands[i]) = (uint64_t)operands[i] << 32 | operands[i];
    }
    const Jump stop = {.run = Handlers_Control(OP_STOP, FORM_SCALAR)};
    memcpy((uint8_t *)code + INSTRUCTION_SIZE(arity), &stop, sizeof stop);
    Code_Run(instruction, registers, NULL);
    return WORD_AT(instruction->result);
}
