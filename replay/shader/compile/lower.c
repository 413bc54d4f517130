// From live nodes to steps: scopes become jumps, and phis and exits become copies.
#include "replay/shader/compile/compiler.h"

#include <string.h>

static Step *AddStep(Compiler *compiler, Op op, uint32_t scope, Ref result, const Ref *operands) {
    Ir *ir = compiler->ir;
    const size_t size = op_infos[op].arity * sizeof(Ref);
    const Step step = {op, ir->scopes.items[scope].loop, .results = {result},
                       .operands = size ? memcpy(Ir_Allocate(ir, size), operands, size) : NULL};
    if (compiler->steps.count % CODE_LONGEST_CHAIN == CODE_LONGEST_CHAIN - 1) {
        IR_PUSH(ir, &compiler->steps, (Step){OP_YIELD, step.loop});
    }
    for (uint32_t i = 0; i < op_infos[op].arity; i++) {
        compiler->facts[operands[i]].read_at = (uint32_t)compiler->steps.count;
    }
    Fact *written = &compiler->facts[result];
    written->written_at = OR_DEFAULT(written->written_at, (uint32_t)compiler->steps.count);
    IR_PUSH(ir, &compiler->steps, step);
    return &compiler->steps.items[compiler->steps.count - 1];
}

static void AddCopy(Compiler *compiler, uint32_t scope, Ref to, Ref from) {
    AddStep(compiler, compiler->facts[to].is_mask ? OP_MASK_COPY : OP_COPY, scope, to, &from);
}

static Ref AddTemporary(Compiler *compiler, bool is_varying, bool is_mask) {
    const Ref ref = compiler->value_count++;
    compiler->facts[ref] = (Fact){.is_varying = is_varying, .is_mask = is_mask, .storage = ref};
    return ref;
}

static void MakeCanonical(Compiler *compiler, uint32_t scope, Ref ref) {
    if (ref != REF_NONE && compiler->facts[ref].is_observed) {
        AddStep(compiler, OP_CANONICAL, scope, ref, &ref);
    }
}

static void LowerOperation(Compiler *compiler, Ref ref) {
    const Node *node = Ir_Node(compiler->ir, ref);
    const Ref *parts = compiler->facts[ref].parts;
    const char result = op_infos[node->op].signature[0];
    Step *step =
        AddStep(compiler, node->op, node->scope, result == '-' ? REF_NONE : ref, node->operands);
    step->detail = node->detail;
    if (result == '*') {
        memcpy(step->results, parts, sizeof step->results);
    } else if (result == 'f') {
        MakeCanonical(compiler, node->scope, ref);
    }
    if (node->op == OP_IMAGE_SAMPLE && node->detail.image.is_float) {
        for (uint32_t i = 0; i < OP_MAX_RESULTS; i++) {
            MakeCanonical(compiler, node->scope, parts[i]);
        }
    }
}

// ---- Loops

#define EACH_PHI(compiler, loop, phi)                                                              \
    for (Ref phi = (compiler)->ir->scopes.items[loop].begin + 1;                                   \
         Ir_Node((compiler)->ir, phi)->op == OP_PHI; phi++)

static void BeginLoop(Compiler *compiler, uint32_t loop) {
    const Ir *ir = compiler->ir;
    const uint32_t outside = ir->scopes.items[loop].parent;
    EACH_PHI(compiler, loop, phi) {
        if (compiler->facts[phi].is_live) {
            AddCopy(compiler, outside, phi, Ir_Node(ir, phi)->operands[0]);
        }
    }
    for (Ref exit = compiler->scopes[loop].first_exit; exit != REF_NONE;
         exit = compiler->facts[exit].next_exit) {
        AddCopy(compiler, outside, exit, compiler->facts[exit].is_mask ? REF_FALSE : REF_ZERO);
    }
    compiler->scopes[loop].first_step = (uint32_t)compiler->steps.count;
}

// A phi's next value can take its register if the phi is done with by then.
static void TryUpdatingInPlace(Compiler *compiler, uint32_t loop, Ref phi) {
    const Ir *ir = compiler->ir;
    const Ref next = Ir_Node(ir, phi)->operands[1];
    if (next >= ir->nodes.count || !Op_IsSimple(Ir_Node(ir, next)->op)) {
        return;
    }
    const Fact *old = &compiler->facts[phi];
    Fact *fresh = &compiler->facts[next];
    const bool is_needed_after = old->last_user > ir->scopes.items[loop].end;
    if (ir->scopes.items[Ir_Node(ir, next)->scope].loop == loop && fresh->storage == next &&
        (fresh->is_mask || fresh->is_varying == old->is_varying) &&
        old->read_at <= fresh->written_at &&
        (!is_needed_after || compiler->scopes[loop].exit_test < fresh->written_at)) {
        fresh->storage = phi;
    }
}

// The phis change all at once, so one that takes another's value gets it through a temporary.
static void UpdatePhis(Compiler *compiler, uint32_t loop) {
    const Ir *ir = compiler->ir;
    const Fact *facts = compiler->facts;
    EACH_PHI(compiler, loop, phi) {
        Ref *next = &Ir_Node(ir, phi)->operands[1];
        if (facts[phi].is_live && *next != phi && Ir_Node(ir, *next)->op == OP_PHI &&
            Ir_Node(ir, *next)->scope == loop) {
            const Ref saved = AddTemporary(compiler, facts[*next].is_varying, facts[*next].is_mask);
            AddCopy(compiler, loop, saved, *next);
            *next = saved;
        }
    }
    EACH_PHI(compiler, loop, phi) {
        if (facts[phi].is_live) {
            TryUpdatingInPlace(compiler, loop, phi);
        }
    }
    EACH_PHI(compiler, loop, phi) {
        const Ref next = Ir_Node(ir, phi)->operands[1];
        if (facts[phi].is_live && facts[next].storage != phi) {
            AddCopy(compiler, loop, phi, next);
        }
    }
}

static void TestForExit(Compiler *compiler, uint32_t loop) {
    ScopeFact *fact = &compiler->scopes[loop];
    for (Ref exit = fact->first_exit; exit != REF_NONE; exit = compiler->facts[exit].next_exit) {
        const Ref operands[] = {compiler->ir->scopes.items[loop].lanes,
                                Ir_Node(compiler->ir, exit)->operands[0], exit};
        AddStep(compiler, compiler->facts[exit].is_mask ? OP_MASK_SELECT : OP_SELECT, loop, exit,
                operands);
    }
    AddStep(compiler, OP_SKIP_IF_NONE, loop, REF_NONE,
            Ir_Node(compiler->ir, compiler->ir->scopes.items[loop].end)->operands);
    fact->exit_test = (uint32_t)compiler->steps.count - 1;
}

// The lanes that skip the body of a plain `for` are those that leave, so one test does for both.
static bool IsBodyOfLoop(const Compiler *compiler, uint32_t branch) {
    const Ir *ir = compiler->ir;
    const Scope *body = &ir->scopes.items[branch];
    const Scope *loop = &ir->scopes.items[body->parent];
    bool is_body = body->loop == body->parent && body->loop != 0 &&
                   Ir_Node(ir, loop->end)->operands[0] == body->lanes;
    for (Ref ref = body->end + 1; is_body && ref < loop->end; ref++) {
        is_body = !compiler->facts[ref].is_live || compiler->facts[ref].is_hoisted;
    }
    for (Ref exit = compiler->scopes[body->loop].first_exit; is_body && exit != REF_NONE;
         exit = compiler->facts[exit].next_exit) {
        is_body = Ir_Node(ir, exit)->operands[0] < body->begin;
    }
    return is_body;
}

static void EndLoop(Compiler *compiler, uint32_t loop) {
    ScopeFact *fact = &compiler->scopes[loop];
    if (fact->exit_test == 0) {
        TestForExit(compiler, loop);
    }
    UpdatePhis(compiler, loop);
    AddStep(compiler, OP_REPEAT, loop, REF_NONE, NULL)->target = fact->first_step;
    fact->last_step = (uint32_t)compiler->steps.count - 1;
    compiler->steps.items[fact->exit_test].target = fact->last_step + 1;
}

// ---- Inputs and outputs

// A geometry shader hands over many vertices, all in the same registers.
static void LowerOutput(Compiler *compiler, const Node *node) {
    Ref *output = &compiler->outputs[node->detail.number];
    const Ref value = node->operands[0];
    Fact *fact = &compiler->facts[value];
    const bool is_geometry = compiler->translator->desc->stage == RP_SHADER_GEOMETRY;
    if (!is_geometry && (fact->is_varying || fact->spread != REF_NONE)) {
        *output = fact->is_varying ? value : fact->spread;
        return;
    }
    if (*output == REF_NONE) {
        *output = fact->spread = AddTemporary(compiler, true, false);
    }
    AddCopy(compiler, node->scope, *output, value);
}

static void LowerInput(Compiler *compiler, Ref ref, uint32_t word) {
    const Translator *translator = compiler->translator;
    const ShaderVarying *declared = &translator->vertex_inputs[word];
    compiler->inputs[word] = ref;
    if (translator->desc->stage == RP_SHADER_FRAGMENT && declared->word == word &&
        !declared->is_flat) {
        MakeCanonical(compiler, 0, ref);
    }
}

// ---- The pass

static void LowerNode(Compiler *compiler, Ref ref) {
    const Node *node = Ir_Node(compiler->ir, ref);
    ScopeFact *scope = &compiler->scopes[node->scope];
    for (uint32_t i = 0; i < op_infos[node->op].arity; i++) {
        if (Compiler_Observes(compiler, node, i) &&
            Compiler_IsCanonicalOnUse(compiler, node->operands[i])) {
            AddStep(compiler, OP_CANONICAL, node->scope, node->operands[i], &node->operands[i]);
        }
    }
    switch (node->op) {
    case OP_OUTPUT:
        LowerOutput(compiler, node);
        break;
    case OP_BRANCH_BEGIN:
        if (IsBodyOfLoop(compiler, node->scope)) {
            TestForExit(compiler, compiler->ir->scopes.items[node->scope].loop);
        } else {
            AddStep(compiler, OP_SKIP_IF_NONE, node->scope, REF_NONE, node->operands);
            scope->first_step = (uint32_t)compiler->steps.count - 1;
        }
        break;
    case OP_BRANCH_END:
        if (scope->first_step != 0) {
            compiler->steps.items[scope->first_step].target = (uint32_t)compiler->steps.count;
        }
        break;
    case OP_LOOP_BEGIN:
        BeginLoop(compiler, node->scope);
        break;
    case OP_LOOP_END:
        EndLoop(compiler, node->scope);
        break;
    default:
        if (Op_IsSimple(node->op) || Op_IsCall(node->op)) {
            LowerOperation(compiler, ref);
        }
    }
}

static void LinkPartsAndExits(Compiler *compiler) {
    for (Ref ref = 0; ref < compiler->ir->nodes.count; ref++) {
        const Node *node = Ir_Node(compiler->ir, ref);
        if (compiler->facts[ref].is_live && node->op == OP_PART) {
            compiler->facts[node->operands[0]].parts[node->detail.number] = ref;
        } else if (compiler->facts[ref].is_live && node->op == OP_EXIT) {
            compiler->facts[ref].next_exit = compiler->scopes[node->detail.number].first_exit;
            compiler->scopes[node->detail.number].first_exit = ref;
        }
    }
}

// An input that is only interpolated by hand still needs its place in the list of inputs.
static void LowerInputs(Compiler *compiler) {
    for (Ref ref = 0; ref < compiler->ir->nodes.count; ref++) {
        const Node *node = Ir_Node(compiler->ir, ref);
        if (compiler->facts[ref].is_live && node->op == OP_INPUT) {
            LowerInput(compiler, ref, node->detail.number);
        } else if (compiler->facts[ref].is_live && node->op == OP_INTERPOLATE &&
                   compiler->inputs[node->detail.number] == REF_NONE) {
            compiler->inputs[node->detail.number] = AddTemporary(compiler, true, false);
        }
    }
}

static void LowerNodes(Compiler *compiler, bool are_hoisted) {
    for (Ref ref = 0; ref < compiler->ir->nodes.count; ref++) {
        if (compiler->facts[ref].is_live && compiler->facts[ref].is_hoisted == are_hoisted) {
            LowerNode(compiler, ref);
        }
    }
    AddStep(compiler, OP_STOP, 0, REF_NONE, NULL);
}

void Compiler_Lower(Compiler *compiler) {
    LinkPartsAndExits(compiler);
    LowerNodes(compiler, true);
    compiler->body_start = (uint32_t)compiler->steps.count;
    LowerInputs(compiler);
    LowerNodes(compiler, false);
}
