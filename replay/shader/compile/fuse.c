// Merging an operation into its only user, so that its result never goes through a register.
#include "replay/shader/compile/compiler.h"

#include <string.h>

int32_t Compiler_Form(const Compiler *compiler, Op op, const Ref *operands) {
    int32_t form = 0;
    for (uint32_t i = 0; i < op_infos[op].arity; i++) {
        const Fact *fact = &compiler->facts[operands[i]];
        form |= (int32_t)(!fact->is_varying && !fact->is_mask) << i;
    }
    return form;
}

// Handlers take a scalar factor or term second.
static void PutVaryingFirst(const Compiler *compiler, Ref *pair) {
    if (!compiler->facts[pair[0]].is_varying) {
        const Ref first = pair[0];
        pair[0] = pair[1];
        pair[1] = first;
    }
}

// The operation of an operand that `user` can absorb, or OP_NONE.
static Op Absorbable(const Compiler *compiler, const Node *user, uint32_t index) {
    const Fact *fact = &compiler->facts[user->operands[index]];
    const Node *node = Ir_Node(compiler->ir, user->operands[index]);
    return fact->is_varying && fact->uses == 1 && node->scope == user->scope ? node->op : OP_NONE;
}

static const Ref *OperandsOf(const Compiler *compiler, const Node *user, uint32_t index) {
    return Ir_Node(compiler->ir, user->operands[index])->operands;
}

static bool Become(Compiler *compiler, Node *node, Op op, const Ref *operands) {
    if (!Code_FindHandler(compiler->isa, op, Compiler_Form(compiler, op, operands))) {
        return false;
    }
    const size_t size = op_infos[op].arity * sizeof(Ref);
    node->op = (uint8_t)op;
    node->operands = memcpy(Ir_Allocate(compiler->ir, size), operands, size);
    return true;
}

// `fused` takes the two operands of the inner operation, then the other operand of the outer.
static bool FusePair(Compiler *compiler, Node *node, uint32_t index, Op inner, Op fused) {
    if (Absorbable(compiler, node, index) != inner) {
        return false;
    }
    const Ref *pair = OperandsOf(compiler, node, index);
    return Become(compiler, node, fused, (Ref[]){pair[0], pair[1], node->operands[1 - index]});
}

static bool FuseEither(Compiler *compiler, Node *node, Op inner, Op fused) {
    return FusePair(compiler, node, 0, inner, fused) || FusePair(compiler, node, 1, inner, fused);
}

// Adds the product at `index` to a sum of products. An addend stays the last operand.
static bool LengthenSum(Compiler *compiler, Node *node, uint32_t index) {
    static const uint8_t longer[OP_COUNT] = {
        [OP_FMUL] = OP_DOT2,         [OP_DOT2] = OP_DOT3,         [OP_DOT3] = OP_DOT4,
        [OP_FMUL_ADD] = OP_DOT2_ADD, [OP_DOT2_ADD] = OP_DOT3_ADD, [OP_DOT3_ADD] = OP_DOT4_ADD,
    };
    const Op sum = Absorbable(compiler, node, 1 - index);
    if (Absorbable(compiler, node, index) != OP_FMUL || longer[sum] == OP_NONE) {
        return false;
    }
    const uint32_t arity = op_infos[sum].arity;
    const Ref *terms = OperandsOf(compiler, node, 1 - index);
    Ref operands[ARITY_DOT4_ADD];
    memcpy(operands, terms, arity * sizeof(Ref));
    operands[arity + 1] = terms[arity - 1];
    memcpy(operands + (arity & ~1U), OperandsOf(compiler, node, index), 2 * sizeof(Ref));
    return Become(compiler, node, longer[sum], operands);
}

static bool Fuse(Compiler *compiler, Node *node) {
    switch (node->op) {
    case OP_FADD:
        return LengthenSum(compiler, node, 1) || LengthenSum(compiler, node, 0) ||
               FuseEither(compiler, node, OP_FMUL, OP_FMUL_ADD) ||
               FuseEither(compiler, node, OP_FADD, OP_FADD_ADD);
    case OP_FSUB:
        return FusePair(compiler, node, 0, OP_FMUL, OP_FMUL_SUB) ||
               FusePair(compiler, node, 1, OP_FMUL, OP_FMUL_SUB_FROM);
    case OP_FMUL:
        return FuseEither(compiler, node, OP_FMUL, OP_FMUL_MUL) ||
               FuseEither(compiler, node, OP_FADD, OP_FADD_MUL) ||
               FuseEither(compiler, node, OP_FSUB, OP_FSUB_MUL);
    case OP_FMIN:
        return FusePair(compiler, node, 0, OP_FMAX, OP_FCLAMP);
    case OP_ADD:
        return FuseEither(compiler, node, OP_MUL, OP_MUL_ADD);
    case OP_MASK_AND:
        for (uint32_t i = 0; i < 2; i++) {
            const Node *negation = Ir_Node(compiler->ir, node->operands[i]);
            if (negation->op == OP_MASK_NOT && !negation->is_hoisted) {
                return Become(compiler, node, OP_MASK_AND_NOT,
                              (Ref[]){node->operands[1 - i], negation->operands[0]});
            }
        }
        return false;
    default:
        return false;
    }
}

void Compiler_Fuse(Compiler *compiler) {
    for (Ref ref = 0; ref < compiler->ir->nodes.count; ref++) {
        Node *node = Ir_Node(compiler->ir, ref);
        if (compiler->facts[ref].is_live && compiler->facts[ref].is_varying) {
            if (op_infos[node->op].flags & COMMUTES) {
                PutVaryingFirst(compiler, node->operands);
            }
            Fuse(compiler, node);
        }
    }
}
