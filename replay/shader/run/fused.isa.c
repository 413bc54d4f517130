// Handlers that do the work of several operations in one pass over the registers.
#include "replay/shader/run/simple.h"

// clang-format off
// The first two operands commute, so only the second can be a scalar.
#define TERNARY(X, op) X(op, 0) X(op, 2) X(op, 4) X(op, 6)

// The second factors of a dot product are all vectors or all scalars.
#define EACH_FORM(X)                                                                               \
    TERNARY(X, MUL_ADD) TERNARY(X, FMUL_ADD) TERNARY(X, FMUL_SUB) TERNARY(X, FMUL_SUB_FROM)        \
    TERNARY(X, FMUL_MUL) TERNARY(X, FADD_MUL) TERNARY(X, FADD_ADD)                                 \
    TERNARY(X, FSUB_MUL) X(FSUB_MUL, 1) X(FSUB_MUL, 5) X(FCLAMP, 6)                                \
    X(DOT2, 0) X(DOT2, 0xA) X(DOT3, 0) X(DOT3, 0x2A) X(DOT4, 0) X(DOT4, 0xAA)                      \
    X(DOT2_ADD, 0) X(DOT2_ADD, 0xA) X(DOT2_ADD, 0x1A)                                              \
    X(DOT3_ADD, 0) X(DOT3_ADD, 0x2A) X(DOT3_ADD, 0x6A)                                             \
    X(DOT4_ADD, 0) X(DOT4_ADD, 0xAA) X(DOT4_ADD, 0x1AA)
// clang-format on

DEFINE_FORMS(Handlers_Fused, EACH_FORM)
