// The rarer simple operations and forms, with one handler for any mix of vectors and scalars.
#include "replay/shader/run/simple.h"

ALWAYS_INLINE VecU Fetch(uint8_t *registers, Operand operand, uint32_t lane) {
    return operand < 0 ? VecU_Splat(WORD_AT(operand)) : LANES_U(LANES_AT(operand), lane);
}

#define ANY_HANDLER(op)                                                                            \
    static HANDLER(op##_Any) {                                                                     \
        const Operand first = instruction->operands[0];                                            \
        const Operand second = instruction->operands[ARITY_##op - 1];                              \
        const Operand result = instruction->result;                                                \
        LaneMask bits = 0;                                                                         \
        EACH_VECTOR(lane) {                                                                        \
            const VecU x[] = {Fetch(registers, first, lane), Fetch(registers, second, lane)};      \
            KEEP_VALUE(op, result)                                                                 \
        }                                                                                          \
        if (GIVES_MASK(OP_##op)) {                                                                 \
            MASK_AT(result) = bits;                                                                \
        }                                                                                          \
        return CONTINUE_AFTER(INSTRUCTION_SIZE(ARITY_##op));                                       \
    }
EACH_PLAIN_OP(ANY_HANDLER)

Handler *ISA_NAME(Handlers_Any)(Op op, int32_t form) {
#define ANY_ROW(op) [OP_##op] = op##_Any,
    static Handler *const handlers[OP_COUNT] = {EACH_PLAIN_OP(ANY_ROW)};
    return form == FORM_SCALAR ? NULL : handlers[op];
}
