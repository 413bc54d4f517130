// Where NaNs must become canonical. CPUs differ in the NaNs that arithmetic makes, but only a few
// operations can tell: those on integers, and those that store.
//
// A select may mix a float with an integer that only looks like a NaN, so then the float is made
// canonical before it gets there.
#include "replay/shader/compile/compiler.h"

static bool PassesThrough(const Node *node) {
    return op_infos[node->op].signature[0] == 't';
}

static bool MayBeInteger(const Compiler *compiler, const Node *node) {
    const OpInfo *info = &op_infos[node->op];
    if (node->op == OP_CONSTANT) {
        return (node->detail.number & INT32_MAX) > 0x7F800000;
    }
    bool may_be = info->signature[0] != 'f' && !PassesThrough(node);
    for (uint32_t i = 0; i < info->arity; i++) {
        may_be |=
            info->signature[i + 1] == 't' && compiler->facts[node->operands[i]].may_be_integer;
    }
    return may_be;
}

static void FindIntegers(Compiler *compiler) {
    Ir *ir = compiler->ir;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        Ir_Charge(ir, ir->nodes.count);
        for (Ref ref = 0; ref < ir->nodes.count; ref++) {
            Fact *fact = &compiler->facts[ref];
            if (!fact->may_be_integer && MayBeInteger(compiler, Ir_Node(ir, ref))) {
                fact->may_be_integer = has_changed = true;
            }
        }
    }
}

// A select among constants alone has no NaN to care about.
bool Compiler_IsCanonicalOnUse(const Compiler *compiler, Ref ref) {
    const Node *node = Ir_Node(compiler->ir, ref);
    const Fact *fact = &compiler->facts[ref];
    return PassesThrough(node) && !fact->may_be_integer && !fact->is_observed && fact->is_varying &&
           !(node->op == OP_SELECT && Ir_Node(compiler->ir, node->operands[1])->op == OP_CONSTANT &&
             Ir_Node(compiler->ir, node->operands[2])->op == OP_CONSTANT);
}

bool Compiler_Observes(const Compiler *compiler, const Node *node, uint32_t operand) {
    const Translator *translator = compiler->translator;
    if (node->op == OP_OUTPUT) {
        return translator->desc->stage != RP_SHADER_FRAGMENT ||
               translator->outputs.items[node->detail.number].varying.is_integer;
    }
    return op_infos[node->op].signature[operand + 1] == 'u';
}

static void MarkObserved(Compiler *compiler, Worklist *list, Ref ref) {
    if (!compiler->facts[ref].is_observed) {
        compiler->facts[ref].is_observed = true;
        list->refs[list->count++] = ref;
    }
}

void Compiler_FindObserved(Compiler *compiler) {
    Ir *ir = compiler->ir;
    Worklist list = {IR_NEW(ir, Ref, ir->nodes.count)};
    FindIntegers(compiler);
    for (Ref ref = 0; ref < ir->nodes.count; ref++) {
        const Node *node = Ir_Node(ir, ref);
        for (uint32_t i = 0; i < op_infos[node->op].arity && compiler->facts[ref].is_live; i++) {
            if (Compiler_Observes(compiler, node, i) &&
                !Compiler_IsCanonicalOnUse(compiler, node->operands[i])) {
                MarkObserved(compiler, &list, node->operands[i]);
            }
        }
    }
    while (list.count > 0) {
        const Node *node = Ir_Node(ir, list.refs[--list.count]);
        const OpInfo *info = &op_infos[node->op];
        for (uint32_t i = 0; i < info->arity; i++) {
            if (info->signature[i + 1] == 't') {
                MarkObserved(compiler, &list, node->operands[i]);
            }
        }
    }
}
