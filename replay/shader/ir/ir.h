// A shader as one list of nodes in single-assignment form, with no control-flow graph.
//
// Every node runs for all lanes. Where paths join, selects pick each lane's value, and an operation
// with an effect takes a mask. A branch scope is only a stretch that may be skipped when no lane is
// in it, so its values mean nothing for other lanes. A loop scope repeats while any lane is in it;
// OP_PHI carries a value around it, and OP_EXIT is a value as it was when the lane left.
#ifndef REPLAY_SHADER_IR_IR_H
#define REPLAY_SHADER_IR_IR_H

#include "format/base/arena.h"
#include "format/base/array.h"
#include "format/base/error.h"
#include "format/base/limits.h"
#include "replay/shader/ir/detail.h"

#include <setjmp.h>

// A node's index.
typedef uint32_t Ref;

// The nodes that every program starts with.
enum {
    REF_NONE,
    REF_FALSE,
    REF_TRUE,
    REF_ZERO,
    REF_ENTRY_LANES,
};

typedef struct Node {
    uint8_t op;
    bool is_mask;
    bool is_hoisted; // the same throughout a draw
    uint32_t scope;
    Ref *operands;
    Detail detail;
} Node;

typedef struct Scope {
    uint32_t parent;
    uint32_t loop; // the innermost loop that is or holds this scope, or 0
    Ref begin;
    Ref end;       // REF_NONE while it is open
    Ref lanes;     // the mask of the lanes that are in it
    Ref condition; // for entering a branch, or for repeating a loop
} Scope;

// Building cannot go on after a failure, so a failure sets `error` and jumps to `on_failure`.
typedef struct Ir {
    Arena arena;
    ARRAY(Node) nodes;
    ARRAY(Scope) scopes;
    ARRAY(uint32_t) table; // constant arrays that are indexed at run time
    uint32_t scope;
    Ref *known; // a hash table of nodes that can be used again
    uint32_t known_count;
    uint32_t known_capacity;
    uint64_t work;
    const Limits *limits;
    RpError *error;
    jmp_buf on_failure;
} Ir;

// Call it with `limits`, `error` and `on_failure` set, and all else zero.
void Ir_Start(Ir *ir);
void Ir_Free(Ir *ir);

_Noreturn void Ir_Fail(Ir *ir, RpResult code, const char *format, ...) PRINTF_LIKE(3, 4);

// Counts work, in bytes, against LIMIT_SHADER_BYTES: inlining can make a small module huge.
void Ir_Charge(Ir *ir, uint64_t bytes);

// The same for memory that the program needs to run, every byte of which counts.
void Ir_ChargeKept(Ir *ir, uint64_t bytes);

// Zeroed memory that lasts until Ir_Free.
void *Ir_Allocate(Ir *ir, uint64_t size);
#define IR_NEW(ir, Type, count) ((Type *)Ir_Allocate(ir, Size_Multiply(sizeof(Type), count)))

#define IR_PUSH(ir, array, ...)                                                                    \
    (ARRAY_PUSH(array, __VA_ARGS__) ? (void)0                                                      \
                                    : Ir_Fail(ir, RP_ERROR_OUT_OF_MEMORY, "out of memory"))

static inline Node *Ir_Node(const Ir *ir, Ref ref) {
    return &ir->nodes.items[ref];
}

Ref Ir_Constant(Ir *ir, uint32_t bits);
Ref Ir_Float(Ir *ir, float value);
bool Ir_IsConstant(const Ir *ir, Ref ref, uint32_t *bits);

// The node for an operation: a constant if it folds, an earlier node if that has the same value.
Ref Ir_Emit(Ir *ir, Op op, const Ref *operands, Detail detail);
Ref Ir_Unary(Ir *ir, Op op, Ref a);
Ref Ir_Binary(Ir *ir, Op op, Ref a, Ref b);
Ref Ir_BinaryWith(Ir *ir, Op op, Ref a, uint32_t constant);
Ref Ir_Select(Ir *ir, Ref condition, Ref yes, Ref no); // of words or of masks
Ref Ir_Part(Ir *ir, Ref call, uint32_t index);

// Between a mask and a word that is 0 or 1.
Ref Ir_MaskToWord(Ir *ir, Ref mask);
Ref Ir_WordToMask(Ir *ir, Ref word);

// The mask of the lanes in the current scope.
Ref Ir_Lanes(const Ir *ir);

// `ref` as the current scope sees it: through the exits of the loops that have closed around it.
Ref Ir_Reach(Ir *ir, Ref ref);

// Conditions are relative: they mean something only for the lanes of the enclosing scope.
void Ir_BeginBranch(Ir *ir, Ref condition);
void Ir_EndBranch(Ir *ir);

// Phis come first in a loop. `repeat` says which lanes go round again; `allowed` can stop more.
void Ir_BeginLoop(Ir *ir);
Ref Ir_Phi(Ir *ir, Ref initial);
void Ir_ClosePhi(Ir *ir, Ref phi, Ref next);
void Ir_EndLoop(Ir *ir, Ref repeat, Ref allowed);

// A point to go back to, forgetting all that was emitted since.
typedef struct IrMark {
    size_t node_count;
    size_t scope_count;
    uint32_t scope;
} IrMark;
IrMark Ir_Mark(const Ir *ir);
void Ir_Rewind(Ir *ir, IrMark mark);

// A simpler node with the same value, or REF_NONE. It may reorder `operands`.
Ref Ir_Simplify(Ir *ir, Op op, Ref *operands, Detail detail);

#endif
