// The frequent simple operations, with a handler for each mix of vector and scalar operands.
#include "replay/shader/run/simple.h"

// clang-format off
#define UNARY(X, op) X(op, 0)
#define COMMUTING(X, op) X(op, 0) X(op, 2)
#define BINARY(X, op) X(op, 0) X(op, 1) X(op, 2)

#define EACH_FORM(X)                                                                               \
    X(COPY, 0) X(COPY, 1) X(SELECT, 0) X(SELECT, 2) X(SELECT, 4) X(SELECT, 6)                      \
    UNARY(X, CANONICAL) UNARY(X, FNEG) UNARY(X, FABS) UNARY(X, FLOOR) UNARY(X, FRACT)              \
    UNARY(X, SQRT) UNARY(X, INVERSE_SQRT) UNARY(X, EXP2) UNARY(X, LOG2) UNARY(X, SIN)              \
    UNARY(X, COS) UNARY(X, FLOAT_TO_INT) UNARY(X, INT_TO_FLOAT) UNARY(X, UINT_TO_FLOAT)            \
    COMMUTING(X, FADD) BINARY(X, FSUB) COMMUTING(X, FMUL) BINARY(X, FDIV)                          \
    BINARY(X, FMIN) BINARY(X, FMAX) X(POW, 2)                                                      \
    COMMUTING(X, FEQUAL) BINARY(X, FLESS) BINARY(X, FLESS_EQUAL)                                   \
    COMMUTING(X, EQUAL) BINARY(X, SLESS) BINARY(X, ULESS)                                          \
    COMMUTING(X, ADD) BINARY(X, SUB) COMMUTING(X, MUL) COMMUTING(X, ADD_SATURATE)                  \
    COMMUTING(X, AND) COMMUTING(X, OR) COMMUTING(X, XOR)                                           \
    X(SHIFT_LEFT, 2) X(SHIFT_RIGHT, 2) X(SHIFT_SIGNED, 2) X(UMIN, 2) X(SMIN, 2) X(SMAX, 2)
// clang-format on

DEFINE_FORMS(Handlers_Common, EACH_FORM)
