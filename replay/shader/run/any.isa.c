// Every simple operation that is not fused, for any mix of vector and scalar operands.
#include "replay/shader/run/simple.h"

// clang-format off
#define EACH_OP(X)                                                                                 \
    X(CANONICAL) X(COPY) X(FADD) X(FSUB) X(FMUL) X(FDIV) X(FMIN) X(FMAX) X(FNEG) X(FABS) X(FLOOR)  \
    X(CEIL) X(TRUNCATE) X(ROUND) X(FRACT) X(SQRT) X(INVERSE_SQRT) X(EXP2) X(LOG2) X(POW) X(SIN)    \
    X(COS) X(ATAN2) X(LDEXP) X(FLOAT_TO_INT) X(FLOAT_TO_UINT) X(INT_TO_FLOAT) X(UINT_TO_FLOAT)     \
    X(FLOAT_TO_HALF) X(HALF_TO_FLOAT) X(FEQUAL) X(FLESS) X(FLESS_EQUAL) X(EQUAL) X(SLESS) X(ULESS) \
    X(ADD) X(SUB) X(MUL) X(ADD_SATURATE) X(UMUL_HIGH) X(UDIV) X(SDIV) X(UREM) X(SREM) X(AND) X(OR) \
    X(XOR) X(SHIFT_LEFT) X(SHIFT_RIGHT) X(SHIFT_SIGNED) X(UMIN) X(UMAX) X(SMIN) X(SMAX)            \
    X(BIT_COUNT) X(HIGHEST_BIT) X(BIT_REVERSE)
// clang-format on

ALWAYS_INLINE VecU Fetch(const uint8_t *registers, Operand operand, uint32_t lane) {
    const Lanes *lanes = (const Lanes *)(registers + operand);
    return operand < 0 ? VecU_Splat(*(const uint32_t *)(registers + operand))
                       : LANES_U(lanes, lane);
}

// With only scalar operands, one round gives the scalar result.
#define ANY_HANDLER(op)                                                                            \
    static HANDLER(op##_Any) {                                                                     \
        const Operand first = instruction->operands[0];                                            \
        const Operand second = instruction->operands[ARITY_##op - 1];                              \
        const Operand result = instruction->result;                                                \
        const bool is_once = GIVES_MASK(OP_##op) ? first < 0 && second < 0 : result < 0;           \
        LaneMask bits = 0;                                                                         \
        EACH_VECTOR(lane) {                                                                        \
            const VecU x[] = {Fetch(registers, first, lane), Fetch(registers, second, lane)};      \
            const VecU value = (VecU)(COMPUTE_##op);                                               \
            if (is_once) {                                                                         \
                bits = (LaneMask)(int64_t)(int32_t)value[0];                                       \
                break;                                                                             \
            }                                                                                      \
            if (GIVES_MASK(OP_##op)) {                                                             \
                bits |= (LaneMask)Mask_ToBits((VecI)value) << lane;                                \
            } else {                                                                               \
                LANES_U(LANES_AT(result), lane) = value;                                           \
            }                                                                                      \
        }                                                                                          \
        if (result < 0) {                                                                          \
            MASK_AT(result) = bits;                                                                \
        }                                                                                          \
        return CONTINUE_AFTER(INSTRUCTION_SIZE(ARITY_##op));                                       \
    }
EACH_OP(ANY_HANDLER)

Handler *ISA_NAME(Handlers_Any)(Op op, MAYBE_UNUSED int32_t form) {
#define ANY_ROW(op) [OP_##op] = op##_Any,
    static Handler *const handlers[OP_COUNT] = {EACH_OP(ANY_ROW)};
    return handlers[op];
}
