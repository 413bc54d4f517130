// What varies among lanes, what is needed, and what is worth skipping.
#include "replay/shader/compile/compiler.h"
#include "replay/texture/sample.h"

// A branch that costs less runs without a test. Few batches skip a divergent one.
enum { LEAST_SKIPPED_UNIFORM = 3, LEAST_SKIPPED_DIVERGENT = 8, ASSUMED_ROUNDS = 8 };

// ---- Uniformity

static bool LeavesDivergentLoop(const Compiler *compiler, const Node *exit) {
    return compiler->facts[compiler->ir->scopes.items[exit->detail.number].condition].is_varying;
}

static bool IsVarying(const Compiler *compiler, const Node *node) {
    const OpInfo *info = &op_infos[node->op];
    bool is_varying = info->flags & VARIES;
    for (uint32_t i = info->flags & MASKED ? 1 : 0; i < info->arity; i++) {
        is_varying |= compiler->facts[node->operands[i]].is_varying;
    }
    return is_varying || (node->op == OP_EXIT && LeavesDivergentLoop(compiler, node));
}

// All lanes leave a uniform loop together, so a value is simply as its last round left it.
static Ref SkipUniformExits(const Compiler *compiler, Ref ref) {
    const Ir *ir = compiler->ir;
    while (Ir_Node(ir, ref)->op == OP_EXIT && !LeavesDivergentLoop(compiler, Ir_Node(ir, ref))) {
        ref = Ir_Node(ir, ref)->operands[0];
    }
    return ref;
}

void Compiler_FindUniformity(Compiler *compiler) {
    Ir *ir = compiler->ir;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        Ir_Charge(ir, ir->nodes.count);
        for (Ref ref = 0; ref < ir->nodes.count; ref++) {
            Fact *fact = &compiler->facts[ref];
            if (!fact->is_varying && IsVarying(compiler, Ir_Node(ir, ref))) {
                fact->is_varying = has_changed = true;
            }
        }
    }
    for (Ref ref = 0; ref < ir->nodes.count; ref++) {
        const Node *node = Ir_Node(ir, ref);
        compiler->facts[ref].is_mask = node->is_mask;
        compiler->facts[ref].is_hoisted = node->is_hoisted;
        compiler->facts[ref].storage = ref;
        for (uint32_t i = 0; i < op_infos[node->op].arity; i++) {
            node->operands[i] = SkipUniformExits(compiler, node->operands[i]);
        }
    }
    for (size_t i = 1; i < ir->scopes.count; i++) {
        const Scope *scope = &ir->scopes.items[i];
        compiler->scopes[i].is_divergent =
            compiler->scopes[scope->parent].is_divergent ||
            compiler->facts[scope->condition].is_varying ||
            (scope->loop == i && compiler->translator->terminates_lanes);
    }
}

// ---- Liveness

static void MarkLive(Compiler *compiler, Worklist *list, Ref ref) {
    Fact *fact = &compiler->facts[ref];
    fact->uses++;
    if (!fact->is_live && ref != REF_NONE) {
        fact->is_live = true;
        list->refs[list->count++] = ref;
    }
}

static bool IsRoot(const Compiler *compiler, const Node *node) {
    switch (node->op) {
    case OP_OUTPUT:
        return compiler->translator->outputs.items[node->detail.number].is_written;
    case OP_BRANCH_BEGIN:
    case OP_BRANCH_END:
        return compiler->scopes[node->scope].is_skippable;
    default:
        return op_infos[node->op].flags & EFFECT;
    }
}

// Phis and exits read their operands where their loop ends.
static Ref PlaceOfUse(const Ir *ir, Ref user) {
    const Node *node = Ir_Node(ir, user);
    return node->op == OP_PHI    ? ir->scopes.items[node->scope].end
           : node->op == OP_EXIT ? ir->scopes.items[node->detail.number].end
                                 : user;
}

void Compiler_FindLive(Compiler *compiler) {
    Ir *ir = compiler->ir;
    Worklist list = {IR_NEW(ir, Ref, ir->nodes.count)};
    for (Ref ref = 0; ref < ir->nodes.count; ref++) {
        compiler->facts[ref].is_live = false;
        compiler->facts[ref].uses = 0;
    }
    for (Ref ref = 0; ref < ir->nodes.count; ref++) {
        if (IsRoot(compiler, Ir_Node(ir, ref))) {
            MarkLive(compiler, &list, ref);
        }
    }
    while (list.count > 0) {
        const Ref user = list.refs[--list.count];
        const Node *node = Ir_Node(ir, user);
        for (uint32_t i = 0; i < op_infos[node->op].arity; i++) {
            Fact *fact = &compiler->facts[node->operands[i]];
            fact->last_user = MAX(fact->last_user, PlaceOfUse(ir, user));
            MarkLive(compiler, &list, node->operands[i]);
        }
        if (node->op == OP_EXIT) {
            MarkLive(compiler, &list, ir->scopes.items[node->detail.number].lanes);
        }
    }
}

// ---- Skipping

// A branch within a divergent scope may be skipped although idle lanes meet its condition.
static bool IsUndefinedAt(const Compiler *compiler, Ref value, Ref user) {
    const Ir *ir = compiler->ir;
    const Scope *scope = &ir->scopes.items[Ir_Node(ir, value)->scope];
    const bool is_outside = scope->end != REF_NONE && (user < scope->begin || user > scope->end);
    return compiler->facts[value].is_partly_undefined ||
           (is_outside && compiler->scopes[scope->parent].is_divergent);
}

static bool IsPartlyUndefined(const Compiler *compiler, Ref ref) {
    const Ir *ir = compiler->ir;
    const Node *node = Ir_Node(ir, ref);
    bool is_undefined = (node->op == OP_IMAGE_SAMPLE || node->op == OP_IMAGE_READ) &&
                        compiler->scopes[node->scope].is_divergent;
    for (uint32_t i = 0; i < op_infos[node->op].arity; i++) {
        is_undefined |= IsUndefinedAt(compiler, node->operands[i], ref);
    }
    return is_undefined;
}

static bool SeesIdleLanes(Compiler *compiler) {
    Ir *ir = compiler->ir;
    Fact *facts = compiler->facts;
    bool sees = false;
    for (bool has_changed = true; has_changed && !sees;) {
        has_changed = false;
        Ir_Charge(ir, ir->nodes.count);
        for (Ref ref = 0; ref < ir->nodes.count; ref++) {
            const Node *node = Ir_Node(ir, ref);
            if (!facts[ref].is_live) {
                continue;
            }
            if (!facts[ref].is_partly_undefined && IsPartlyUndefined(compiler, ref)) {
                facts[ref].is_partly_undefined = has_changed = true;
            }
            sees |= node->op == OP_DERIVATIVE && facts[ref].is_partly_undefined;
            for (uint32_t i = 0; i < 3 && node->op == OP_IMAGE_SAMPLE; i++) {
                sees |= node->detail.image.lod_source == LOD_IMPLICIT &&
                        IsUndefinedAt(compiler, node->operands[SAMPLE_COORDINATES + i], ref);
            }
        }
    }
    return sees;
}

void Compiler_ChooseSkips(Compiler *compiler) {
    const Ir *ir = compiler->ir;
    ScopeFact *scopes = compiler->scopes;
    const bool sees_idle_lanes = SeesIdleLanes(compiler);
    for (Ref ref = 0; ref < ir->nodes.count; ref++) {
        const Node *node = Ir_Node(ir, ref);
        if (compiler->facts[ref].is_live && !node->is_hoisted) {
            scopes[node->scope].cost += op_infos[node->op].cost;
        }
    }
    for (size_t i = ir->scopes.count; i-- > 1;) {
        const Scope *scope = &ir->scopes.items[i];
        const uint32_t least = compiler->facts[scope->condition].is_varying
                                   ? LEAST_SKIPPED_DIVERGENT
                                   : LEAST_SKIPPED_UNIFORM;
        scopes[i].is_skippable =
            scopes[i].cost >= least && !(sees_idle_lanes && scopes[i].is_divergent);
        scopes[scope->parent].cost +=
            MIN(scopes[i].cost * (scope->loop == i ? ASSUMED_ROUNDS : 1), UINT32_MAX);
    }
    compiler->program->sees_idle_lanes = sees_idle_lanes;
    compiler->program->interface.cost = (uint32_t)MIN(scopes[0].cost + 1, UINT32_MAX);
}
