// Constant folding and algebra. A rewrite never changes a result, except a NaN's bits.
#include "replay/shader/ir/ir.h"
#include "replay/shader/run/code.h"

enum { FLOAT_ONE = 0x3F800000, FLOAT_MANTISSA = 0x007FFFFF };

static bool IsLiteral(const Ir *ir, Ref ref) {
    const Op op = Ir_Node(ir, ref)->op;
    return op == OP_CONSTANT || op == OP_MASK_CONSTANT;
}

static bool IsNot(const Ir *ir, Ref a, Ref b) {
    const Node *node = Ir_Node(ir, a);
    return node->op == OP_MASK_NOT && node->operands[0] == b;
}

static Ref Fold(Ir *ir, Op op, const Ref *operands) {
    const OpInfo *info = &op_infos[op];
    uint32_t values[OP_MAX_OPERANDS];
    for (uint32_t i = 0; i < info->arity; i++) {
        if (!IsLiteral(ir, operands[i])) {
            return REF_NONE;
        }
        values[i] = Ir_Node(ir, operands[i])->detail.number;
    }
    uint32_t result = Code_Evaluate(op, values);
    if (info->signature[0] == 'm') {
        return result ? REF_TRUE : REF_FALSE;
    }
    if (info->signature[0] == 'f') {
        result = Code_Evaluate(OP_CANONICAL, &result);
    }
    return Ir_Constant(ir, result);
}

static Ref FoldPart(Ir *ir, Ref call, uint32_t index) {
    const Node *node = Ir_Node(ir, call);
    uint32_t words[ARITY_WIDE] = {0};
    if (node->op != OP_WIDE) {
        return REF_NONE;
    }
    for (uint32_t i = 0; i < ARITY_WIDE; i++) {
        if (node->operands[i] != REF_NONE && !Ir_IsConstant(ir, node->operands[i], &words[i])) {
            return REF_NONE;
        }
    }
    const uint64_t result = Wide_Evaluate(node->detail.number, (uint64_t)words[1] << 32 | words[0],
                                          (uint64_t)words[3] << 32 | words[2]);
    return Ir_Constant(ir, (uint32_t)(result >> 32 * index));
}

static Ref SimplifyMask(Ir *ir, Op op, Ref a, Ref b) {
    const bool are_opposite = IsNot(ir, a, b) || IsNot(ir, b, a);
    switch (op) {
    case OP_MASK_NOT:
        return Ir_Node(ir, a)->op == OP_MASK_NOT ? Ir_Node(ir, a)->operands[0] : REF_NONE;
    case OP_MASK_AND:
        return b == REF_FALSE || are_opposite ? REF_FALSE : b == REF_TRUE || a == b ? a : REF_NONE;
    case OP_MASK_OR:
        return b == REF_TRUE || are_opposite ? REF_TRUE : b == REF_FALSE || a == b ? a : REF_NONE;
    default:
        return b == REF_FALSE ? a : b == REF_TRUE ? Ir_Unary(ir, OP_MASK_NOT, a) : REF_NONE;
    }
}

static Ref SimplifySelect(Ir *ir, Ref condition, Ref yes, Ref no) {
    if (condition == REF_TRUE || yes == no) {
        return yes;
    }
    if (condition == REF_FALSE) {
        return no;
    }
    if (Ir_Node(ir, condition)->op == OP_MASK_NOT) {
        return Ir_Select(ir, Ir_Node(ir, condition)->operands[0], no, yes);
    }
    if (no == REF_FALSE || no == condition) {
        return Ir_Binary(ir, OP_MASK_AND, condition, yes);
    }
    if (yes == REF_TRUE || yes == condition) {
        return Ir_Binary(ir, OP_MASK_OR, condition, no);
    }
    if (yes == REF_FALSE) {
        return Ir_Binary(ir, OP_MASK_AND, Ir_Unary(ir, OP_MASK_NOT, condition), no);
    }
    return REF_NONE;
}

// Compilers turn booleans into numbers and back all the time.
static Ref SimplifyEqual(Ir *ir, Ref a, Ref b) {
    const Node node = *Ir_Node(ir, a);
    if (node.op != OP_SELECT || !IsLiteral(ir, node.operands[1]) ||
        !IsLiteral(ir, node.operands[2])) {
        return REF_NONE;
    }
    const Ref if_yes = Ir_Binary(ir, OP_EQUAL, node.operands[1], b);
    const Ref if_no = Ir_Binary(ir, OP_EQUAL, node.operands[2], b);
    return Ir_Select(ir, node.operands[0], if_yes, if_no);
}

static Ref SimplifyAdd(Ir *ir, Ref a, uint32_t constant) {
    const Node node = *Ir_Node(ir, a);
    uint32_t inner;
    if (node.op == OP_ADD && Ir_IsConstant(ir, node.operands[1], &inner)) {
        return Ir_BinaryWith(ir, OP_ADD, node.operands[0], inner + constant);
    }
    return constant == 0 ? a : REF_NONE;
}

static Ref SimplifyInteger(Ir *ir, Op op, Ref a, Ref b, uint32_t constant) {
    const bool is_power = constant != 0 && (constant & (constant - 1)) == 0;
    const uint32_t shift = is_power ? (uint32_t)__builtin_ctz(constant) : 0;
    switch (op) {
    case OP_ADD:
        return SimplifyAdd(ir, a, constant);
    case OP_SUB:
        return Ir_BinaryWith(ir, OP_ADD, a, 0 - constant);
    case OP_ADD_SATURATE:
    case OP_OR:
    case OP_XOR:
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
    case OP_SHIFT_SIGNED:
        return constant == 0 ? a : REF_NONE;
    case OP_AND:
    case OP_UMIN:
        return constant == 0 ? REF_ZERO : constant == UINT32_MAX ? a : REF_NONE;
    case OP_MUL:
        return is_power        ? Ir_BinaryWith(ir, OP_SHIFT_LEFT, a, shift)
               : constant == 0 ? REF_ZERO
                               : REF_NONE;
    case OP_UDIV:
        return is_power ? Ir_BinaryWith(ir, OP_SHIFT_RIGHT, a, shift) : REF_NONE;
    case OP_UREM:
        return is_power ? Ir_BinaryWith(ir, OP_AND, a, constant - 1) : REF_NONE;
    case OP_EQUAL:
        return SimplifyEqual(ir, a, b);
    default:
        return REF_NONE;
    }
}

static Ref SimplifyFloat(Ir *ir, Op op, Ref a, uint32_t constant) {
    const uint32_t exponent = constant >> 23 & 0xFF;
    switch (op) {
    case OP_FMUL:
        return constant == FLOAT_ONE ? a : REF_NONE;
    case OP_FSUB:
        return constant == 0 ? a : REF_NONE;
    case OP_FDIV:
        if ((constant & FLOAT_MANTISSA) == 0 && exponent > 0 && exponent < 254) {
            const uint32_t inverse = (constant & 0x80000000U) | (254 - exponent) << 23;
            return Ir_BinaryWith(ir, OP_FMUL, a, inverse);
        }
        return REF_NONE;
    default:
        return REF_NONE;
    }
}

// Constants go last, then what is the same for a whole draw.
static uint64_t Rank(const Ir *ir, Ref ref) {
    return (uint64_t)(IsLiteral(ir, ref) + Ir_Node(ir, ref)->is_hoisted) << 32 | ref;
}

Ref Ir_Simplify(Ir *ir, Op op, Ref *operands, Detail detail) {
    if (op == OP_PART) {
        return FoldPart(ir, operands[0], detail.number);
    }
    if (!Op_IsSimple(op)) {
        return REF_NONE;
    }
    if (op == OP_SELECT || op == OP_MASK_SELECT) {
        return SimplifySelect(ir, operands[0], operands[1], operands[2]);
    }
    const Ref folded = Fold(ir, op, operands);
    if (folded != REF_NONE) {
        return folded;
    }
    if ((op_infos[op].flags & COMMUTES) && Rank(ir, operands[0]) > Rank(ir, operands[1])) {
        const Ref first = operands[0];
        operands[0] = operands[1];
        operands[1] = first;
    }
    const Ref a = operands[0];
    const Ref b = operands[1];
    uint32_t constant;
    if (op_infos[op].signature[1] == 'm') {
        return SimplifyMask(ir, op, a, b);
    }
    if (op == OP_FADD && Ir_Node(ir, b)->op == OP_FNEG) {
        return Ir_Binary(ir, OP_FSUB, a, Ir_Node(ir, b)->operands[0]);
    }
    if (op == OP_FADD && Ir_Node(ir, a)->op == OP_FNEG) {
        return Ir_Binary(ir, OP_FSUB, b, Ir_Node(ir, a)->operands[0]);
    }
    if (!Ir_IsConstant(ir, b, &constant)) {
        return REF_NONE;
    }
    return op_infos[op].signature[1] == 'f' ? SimplifyFloat(ir, op, a, constant)
                                            : SimplifyInteger(ir, op, a, b, constant);
}
