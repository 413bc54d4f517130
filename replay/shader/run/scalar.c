// Simple operations whose result is a scalar: those on masks, and those on words that all lanes
// share. Outside a kernel a vector has one lane, so the definitions are the same.
#include "replay/shader/run/simple.h"

#define MASK(i) MASK_AT(instruction->operands[i])
#define WORD(i) WORD_AT(instruction->operands[i])

#define EACH_MASK_OP(X)                                                                            \
    X(MASK_COPY, MASK(0))                                                                          \
    X(MASK_NOT, ~MASK(0))                                                                          \
    X(MASK_AND, MASK(0) & MASK(1))                                                                 \
    X(MASK_AND_NOT, MASK(0) & ~MASK(1))                                                            \
    X(MASK_OR, MASK(0) | MASK(1))                                                                  \
    X(MASK_XOR, MASK(0) ^ MASK(1))                                                                 \
    X(MASK_SELECT, (MASK(0) & MASK(1)) | (~MASK(0) & MASK(2)))                                     \
    X(SELECT, MASK(0) ? WORD(1) : WORD(2))

#define MASK_HANDLER(op, value)                                                                    \
    static HANDLER(op##_Scalar) {                                                                  \
        MASK_AT(instruction->result) = (value);                                                    \
        return CONTINUE_AFTER(INSTRUCTION_SIZE(ARITY_##op));                                       \
    }
EACH_MASK_OP(MASK_HANDLER)

// Extending the sign turns a comparison's result into a mask of all lanes or none.
#define WORD_HANDLER(op)                                                                           \
    static HANDLER(op##_Scalar) {                                                                  \
        const VecU x[] = {{WORD(0)}, {WORD(ARITY_##op - 1)}};                                      \
        MASK_AT(instruction->result) = (LaneMask)(int64_t)((VecI)(COMPUTE_##op))[0];               \
        return CONTINUE_AFTER(INSTRUCTION_SIZE(ARITY_##op));                                       \
    }
EACH_PLAIN_OP(WORD_HANDLER)

Handler *Handlers_Scalar(Op op, MAYBE_UNUSED int32_t form) {
#define WORD_ROW(op) [OP_##op] = op##_Scalar,
#define MASK_ROW(op, value) WORD_ROW(op)
    static Handler *const handlers[OP_COUNT] = {EACH_MASK_OP(MASK_ROW) EACH_PLAIN_OP(WORD_ROW)};
    return handlers[op];
}
