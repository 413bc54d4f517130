// The operations that SPIR-V is reduced to. Each works on 32-bit words or on lane masks.
#ifndef REPLAY_SHADER_IR_OPS_H
#define REPLAY_SHADER_IR_OPS_H

#include "format/base/macros.h"

typedef enum OpFlags {
    COMMUTES = 1 << 0,
    SIGNED = 1 << 1,   // narrow operands are sign-extended first
    WIDENS = 1 << 2,   // OP_WIDE does the same for 64 bits
    VARIES = 1 << 3,   // lanes may differ even where the operands do not
    VOLATILE = 1 << 4, // the result depends on when it runs
    EFFECT = 1 << 5,   // it runs even if nothing uses it
    MASKED = 1 << 6,   // the first operand says which lanes run it
} OpFlags;

// A signature gives the result and then the operands:
//   f  a float. As a result its NaNs may be any; as an operand it treats all NaNs alike
//   u  a word whose every bit matters
//   t  a word that passes through unchanged
//   m  a lane mask, which is how booleans are held
//   -  no result
//   *  several results, each picked by OP_PART
//
// Name, signature, cost, flags. These work lane by lane.
#define EACH_SIMPLE_OP(X)                                                                          \
    X(COPY, "tt", 1, 0)                                                                            \
    X(SELECT, "tmtt", 1, 0)                                                                        \
    X(CANONICAL, "uf", 1, 0)                                                                       \
    X(FADD, "fff", 1, COMMUTES | WIDENS)                                                           \
    X(FSUB, "fff", 1, WIDENS)                                                                      \
    X(FMUL, "fff", 1, COMMUTES | WIDENS)                                                           \
    X(FDIV, "fff", 3, WIDENS)                                                                      \
    X(FMIN, "fff", 1, WIDENS)                                                                      \
    X(FMAX, "fff", 1, WIDENS)                                                                      \
    X(FNEG, "ff", 1, WIDENS)                                                                       \
    X(FABS, "ff", 1, WIDENS)                                                                       \
    X(FLOOR, "ff", 1, WIDENS)                                                                      \
    X(CEIL, "ff", 1, WIDENS)                                                                       \
    X(TRUNCATE, "ff", 1, WIDENS)                                                                   \
    X(ROUND, "ff", 1, WIDENS)                                                                      \
    X(FRACT, "ff", 1, WIDENS)                                                                      \
    X(SQRT, "ff", 4, WIDENS)                                                                       \
    X(INVERSE_SQRT, "ff", 7, WIDENS)                                                               \
    X(EXP2, "ff", 8, 0)                                                                            \
    X(LOG2, "ff", 8, 0)                                                                            \
    X(POW, "fff", 16, 0)                                                                           \
    X(SIN, "ff", 12, 0)                                                                            \
    X(COS, "ff", 12, 0)                                                                            \
    X(ATAN2, "fff", 16, 0)                                                                         \
    X(LDEXP, "ffu", 4, WIDENS)                                                                     \
    X(FLOAT_TO_INT, "uf", 1, 0)                                                                    \
    X(FLOAT_TO_UINT, "uf", 2, 0)                                                                   \
    X(INT_TO_FLOAT, "uu", 1, 0)                                                                    \
    X(UINT_TO_FLOAT, "uu", 1, 0)                                                                   \
    X(FLOAT_TO_HALF, "uf", 1, 0)                                                                   \
    X(HALF_TO_FLOAT, "fu", 1, 0)                                                                   \
    X(FEQUAL, "mff", 1, COMMUTES | WIDENS)                                                         \
    X(FLESS, "mff", 1, WIDENS)                                                                     \
    X(FLESS_EQUAL, "mff", 1, WIDENS)                                                               \
    X(EQUAL, "muu", 1, COMMUTES | WIDENS)                                                          \
    X(SLESS, "muu", 1, SIGNED | WIDENS)                                                            \
    X(ULESS, "muu", 1, WIDENS)                                                                     \
    X(ADD, "uuu", 1, COMMUTES | WIDENS)                                                            \
    X(SUB, "uuu", 1, WIDENS)                                                                       \
    X(MUL, "uuu", 1, COMMUTES | WIDENS)                                                            \
    X(ADD_SATURATE, "uuu", 1, COMMUTES)                                                            \
    X(UMUL_HIGH, "uuu", 4, COMMUTES | WIDENS)                                                      \
    X(UDIV, "uuu", 10, WIDENS)                                                                     \
    X(SDIV, "uuu", 10, SIGNED | WIDENS)                                                            \
    X(UREM, "uuu", 10, WIDENS)                                                                     \
    X(SREM, "uuu", 10, SIGNED | WIDENS)                                                            \
    X(AND, "uuu", 1, COMMUTES | WIDENS)                                                            \
    X(OR, "uuu", 1, COMMUTES | WIDENS)                                                             \
    X(XOR, "uuu", 1, COMMUTES | WIDENS)                                                            \
    X(SHIFT_LEFT, "uuu", 1, WIDENS)                                                                \
    X(SHIFT_RIGHT, "uuu", 1, WIDENS)                                                               \
    X(SHIFT_SIGNED, "uuu", 1, SIGNED | WIDENS)                                                     \
    X(UMIN, "uuu", 1, COMMUTES | WIDENS)                                                           \
    X(UMAX, "uuu", 1, COMMUTES | WIDENS)                                                           \
    X(SMIN, "uuu", 1, COMMUTES | SIGNED | WIDENS)                                                  \
    X(SMAX, "uuu", 1, COMMUTES | SIGNED | WIDENS)                                                  \
    X(BIT_COUNT, "uu", 4, WIDENS)                                                                  \
    X(HIGHEST_BIT, "uu", 3, WIDENS)                                                                \
    X(BIT_REVERSE, "uu", 6, WIDENS)                                                                \
    X(MASK_COPY, "mm", 1, 0)                                                                       \
    X(MASK_NOT, "mm", 1, 0)                                                                        \
    X(MASK_AND, "mmm", 1, COMMUTES)                                                                \
    X(MASK_OR, "mmm", 1, COMMUTES)                                                                 \
    X(MASK_XOR, "mmm", 1, COMMUTES)                                                                \
    X(MASK_SELECT, "mmmm", 1, 0)                                                                   \
    /* Fused forms. Each rounds exactly as the operations that it stands for. */                   \
    X(MASK_AND_NOT, "mmm", 1, 0)                                                                   \
    X(MUL_ADD, "uuuu", 1, 0)                                                                       \
    X(FMUL_ADD, "ffff", 1, 0)                                                                      \
    X(FMUL_SUB, "ffff", 1, 0)                                                                      \
    X(FMUL_SUB_FROM, "ffff", 1, 0)                                                                 \
    X(FMUL_MUL, "ffff", 1, 0)                                                                      \
    X(FADD_MUL, "ffff", 1, 0)                                                                      \
    X(FSUB_MUL, "ffff", 1, 0)                                                                      \
    X(FADD_ADD, "ffff", 1, 0)                                                                      \
    X(FCLAMP, "ffff", 1, 0)                                                                        \
    X(DOT2, "fffff", 2, 0)                                                                         \
    X(DOT3, "fffffff", 2, 0)                                                                       \
    X(DOT4, "fffffffff", 3, 0)                                                                     \
    X(DOT2_ADD, "ffffff", 2, 0)                                                                    \
    X(DOT3_ADD, "ffffffff", 3, 0)                                                                  \
    X(DOT4_ADD, "ffffffffff", 3, 0)

// These carry a Detail, and may have absent operands.
#define EACH_CALL_OP(X)                                                                            \
    X(WIDE, "*uuuu", 40, 0)                                                                        \
    X(TABLE, "uu", 8, 0)                                                                           \
    X(LANE_INDEX, "u", 1, VARIES)                                                                  \
    X(SYSTEM, "u", 1, VOLATILE)                                                                    \
    X(LIVE_LANES, "m", 1, VARIES | VOLATILE)                                                       \
    X(RUNNING_LANES, "m", 1, VARIES | VOLATILE)                                                    \
    X(DERIVATIVE, "ff", 2, VARIES)                                                                 \
    X(BALLOT, "*m", 8, VARIES)                                                                     \
    X(SHUFFLE, "umuu", 16, VARIES | MASKED)                                                        \
    X(BUFFER_SIZE, "uu", 2, 0)                                                                     \
    X(LOAD_CONSTANT, "*muuu", 8, MASKED)                                                           \
    X(LOAD, "*muuu", 12, MASKED | VOLATILE)                                                        \
    X(STORE, "-muuuuuuu", 16, MASKED | EFFECT)                                                     \
    X(ATOMIC, "*muuuuuuu", 60, MASKED | VARIES | EFFECT)                                           \
    X(SCRATCH_CLEAR, "-", 16, EFFECT)                                                              \
    X(SCRATCH_LOAD, "uu", 8, VARIES | VOLATILE)                                                    \
    X(SCRATCH_STORE, "-muu", 8, MASKED | EFFECT)                                                   \
    X(IMAGE_QUERY, "*muu", 8, MASKED)                                                              \
    X(IMAGE_SAMPLE, "*muufffffffffffffuuu", 60, MASKED | VARIES)                                   \
    X(IMAGE_READ, "*muuuuuuu", 30, MASKED | VARIES | VOLATILE)                                     \
    X(IMAGE_WRITE, "-muuuuuuuuuuu", 30, MASKED | EFFECT)                                           \
    X(IMAGE_ATOMIC, "*muuuuuuuuuuu", 80, MASKED | VARIES | EFFECT)                                 \
    X(INTERPOLATE, "fuu", 12, VARIES)                                                              \
    X(DISCARD, "-m", 1, MASKED | EFFECT)                                                           \
    X(EMIT_VERTEX, "-m", 60, MASKED | EFFECT)                                                      \
    X(END_PRIMITIVE, "-m", 20, MASKED | EFFECT)                                                    \
    X(BARRIER, "-", 4, EFFECT)

// These move the instruction pointer. Only compiled code has them.
#define EACH_JUMP_OP(X)                                                                            \
    X(SKIP_IF_NONE, "-m", 1, 0)                                                                    \
    X(REPEAT, "-", 1, 0)                                                                           \
    X(YIELD, "-", 1, 0)                                                                            \
    X(STOP, "-", 1, 0)

// These give a program its shape, and never run. The class of a phi or exit is its operand's,
// and an exit's detail is its loop.
#define EACH_SHAPE_OP(X)                                                                           \
    X(NONE, "-", 0, 0)                                                                             \
    X(CONSTANT, "u", 0, 0)                                                                         \
    X(MASK_CONSTANT, "m", 0, 0)                                                                    \
    X(INPUT, "u", 0, VARIES)                                                                       \
    X(OUTPUT, "-t", 0, EFFECT)                                                                     \
    X(PART, "u*", 0, 0)                                                                            \
    X(PHI, "ttt", 1, VOLATILE)                                                                     \
    X(EXIT, "tt", 1, 0)                                                                            \
    X(BRANCH_BEGIN, "-m", 0, VOLATILE)                                                             \
    X(BRANCH_END, "-", 0, VOLATILE)                                                                \
    X(LOOP_BEGIN, "-", 0, EFFECT)                                                                  \
    X(LOOP_END, "-m", 2, EFFECT)

#define OP_ENUM(name, signature, cost, flags) OP_##name,
typedef enum Op {
    EACH_SHAPE_OP(OP_ENUM) EACH_JUMP_OP(OP_ENUM) EACH_CALL_OP(OP_ENUM) EACH_SIMPLE_OP(OP_ENUM)
        OP_COUNT
} Op;

#define OP_ARITY(name, signature, cost, flags) ARITY_##name = sizeof(signature) - 2,
enum { EACH_JUMP_OP(OP_ARITY) EACH_CALL_OP(OP_ARITY) EACH_SIMPLE_OP(OP_ARITY) };

enum { OP_MAX_OPERANDS = ARITY_IMAGE_SAMPLE, OP_MAX_RESULTS = 4 };

typedef struct OpInfo {
    const char *name;
    const char *signature;
    uint8_t arity;
    uint8_t cost;
    uint8_t flags;
} OpInfo;

extern const OpInfo op_infos[OP_COUNT];

static inline bool Op_IsSimple(Op op) {
    return op >= OP_COPY;
}

static inline bool Op_IsCall(Op op) {
    return op >= OP_WIDE && op < OP_COPY;
}

#endif
