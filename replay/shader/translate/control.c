// Branches, loops and calls, turned into scopes and selects.
//
// A block ends by leaving edges, each with its condition and the state of all variables. When a
// block's turn comes, the edges into it are joined: their conditions by or, their states by select.
#include "replay/shader/translate/blocks.h"
#include "replay/shader/translate/pointer.h"

#include <string.h>

enum {
    MAX_DEPTH = 500, // of scopes and calls together
    MAX_UNROLLED_ROUNDS = 256,
    MAX_UNROLLED_NODES = 6000,
};

static void TranslateTree(Translator *translator, uint32_t block);
static void TranslateCall(Translator *translator);

// The words of the running function's frame that belong to the result id at hand.
static uint32_t FrameIndex(Translator *translator, uint32_t words) {
    const uint32_t index = Translator_Id(translator, Operand_Literal(translator, 2))->index;
    if (!Range_Fits(index, words, translator->function->frame_size)) {
        Translator_Malformed(translator, "an id is defined twice");
    }
    return translator->function->frame + index;
}

static void UseState(Translator *translator, const Ref *state) {
    translator->state = (Ref *)state;
    translator->is_state_shared = true;
}

// ---- Edges

static void PushEdge(Translator *translator, uint32_t target, Ref condition) {
    Ir_Charge(&translator->ir, sizeof(Edge));
    IR_PUSH(&translator->ir, &translator->edges, (Edge){target, condition, translator->state});
    translator->is_state_shared = true;
}

// A phi is a variable that the edges into its block set.
static void AssignPhis(Translator *translator, const Block *block, uint32_t from_label) {
    for (const uint32_t *at = block->start;; at += translator->length) {
        Translator_Seek(translator, at);
        Ir_Charge(&translator->ir, translator->length);
        const SpvOp opcode = translator->opcode;
        if (opcode == SpvOpLabel || opcode == SpvOpLine || opcode == SpvOpNoLine) {
            continue;
        }
        if (opcode != SpvOpPhi) {
            return;
        }
        uint32_t index = 3;
        while (Operand_Literal(translator, index + 1) != from_label) {
            index += 2;
        }
        const Type *type = Operand_Type(translator, 1);
        const Ref *words = Operand_WordsOf(translator, index, type);
        memcpy(Translator_ChangeState(translator) + FrameIndex(translator, type->words), words,
               type->words * sizeof(Ref));
    }
}

static void AddEdge(Translator *translator, const Block *from, uint32_t index, Ref condition) {
    if (condition == REF_FALSE) {
        return;
    }
    const Function *function = translator->function;
    const uint32_t target =
        Function_FindBlock(translator, function, Operand_Literal(translator, index));
    const Ref *before = translator->state;
    UseState(translator, before);
    AssignPhis(translator, &function->blocks[target], from->start[1]);
    PushEdge(translator, target, condition);
    UseState(translator, before);
    Translator_Seek(translator, from->terminator);
}

static void JoinState(Translator *translator, const Edge *edge) {
    Ir_Charge(&translator->ir, translator->state_size);
    for (uint32_t i = 0; i < translator->state_size && edge->state != translator->state; i++) {
        if (edge->state[i] != translator->state[i]) {
            const Ref joined =
                Ir_Select(&translator->ir, edge->condition, edge->state[i], translator->state[i]);
            Translator_ChangeState(translator)[i] = joined;
        }
    }
}

// Joins the edges to `target` from `first` on, and returns the condition for getting there.
static Ref JoinEdges(Translator *translator, uint32_t target, size_t first) {
    Edge *edges = translator->edges.items;
    Ir_Charge(&translator->ir, translator->edges.count - first);
    Ref condition = REF_FALSE;
    for (size_t i = translator->edges.count; i-- > first;) {
        if (edges[i].target != target || edges[i].condition == REF_FALSE) {
            continue;
        }
        if (condition == REF_FALSE) {
            UseState(translator, edges[i].state);
        } else {
            JoinState(translator, &edges[i]);
        }
        condition = Ir_Binary(&translator->ir, OP_MASK_OR, condition, edges[i].condition);
    }
    size_t kept = first;
    for (size_t i = first; i < translator->edges.count; i++) {
        if (edges[i].target != target && edges[i].condition != REF_FALSE) {
            edges[kept++] = edges[i];
        }
    }
    translator->edges.count = kept;

    // With no other way left, all lanes come here.
    return kept == first && condition != REF_FALSE ? REF_TRUE : condition;
}

// ---- Blocks

static void TranslateSwitch(Translator *translator, const Block *block) {
    Ir *ir = &translator->ir;
    const Number selector = Operand_Number(translator, 1);
    const uint32_t literal_words = selector.bits == 64 ? 2 : 1;
    Ref is_listed = REF_FALSE;
    for (uint32_t i = 3; i + literal_words < translator->length; i += literal_words + 1) {
        const uint64_t high = literal_words == 2 ? translator->at[i + 1] : 0;
        const Ref matches =
            Number_WithInteger(ir, OP_EQUAL, selector, high << 32 | translator->at[i]).low;
        is_listed = Ir_Binary(ir, OP_MASK_OR, is_listed, matches);
        AddEdge(translator, block, i + literal_words, matches);
    }
    AddEdge(translator, block, 2, Ir_Unary(ir, OP_MASK_NOT, is_listed));
}

static void TranslateTerminator(Translator *translator, const Block *block) {
    Ir *ir = &translator->ir;
    const Function *function = translator->function;
    switch (translator->opcode) {
    case SpvOpBranch:
        AddEdge(translator, block, 1, REF_TRUE);
        break;
    case SpvOpBranchConditional: {
        const Ref otherwise = Ir_Unary(ir, OP_MASK_NOT, Operand_Number(translator, 1).low);
        AddEdge(translator, block, 2, Ir_Unary(ir, OP_MASK_NOT, otherwise));
        AddEdge(translator, block, 3, otherwise);
        break;
    }
    case SpvOpSwitch:
        TranslateSwitch(translator, block);
        break;
    case SpvOpReturnValue: {
        const Ref *words = Operand_WordsOf(translator, 1, function->result_type);
        memcpy(Translator_ChangeState(translator) + function->frame, words,
               function->result_type->words * sizeof(Ref));
        PushEdge(translator, NO_BLOCK, REF_TRUE);
        break;
    }
    case SpvOpReturn:
        PushEdge(translator, NO_BLOCK, REF_TRUE);
        break;
    case SpvOpKill:
    case SpvOpTerminateInvocation:
        Ir_Emit(ir, OP_DISCARD, (Ref[]){Ir_Lanes(ir)}, (Detail){.number = true});
        break;
    default:
        break;
    }
}

// Its words are cleared, so that later joins do not select among them.
static void TranslatePhi(Translator *translator) {
    const uint32_t count = Operand_Type(translator, 1)->words;
    Ref *held = Translator_ChangeState(translator) + FrameIndex(translator, count);
    Result_Set(translator, memcpy(IR_NEW(&translator->ir, Ref, count), held, count * sizeof(Ref)));
    memset(held, 0, count * sizeof(Ref));
}

static void TranslateInstruction(Translator *translator) {
    switch (translator->opcode) {
    case SpvOpNop:
    case SpvOpLabel:
    case SpvOpLine:
    case SpvOpNoLine:
    case SpvOpLoopMerge:
    case SpvOpSelectionMerge:
        break;
    case SpvOpPhi:
        TranslatePhi(translator);
        break;
    case SpvOpVariable:
        Variable_DefineLocal(translator, FrameIndex(translator, Variable_StateWords(translator)));
        break;
    case SpvOpFunctionCall:
        TranslateCall(translator);
        break;
    case SpvOpExtInst:
        Translate_Extended(translator);
        break;
    default:
        if (!Translate_Memory(translator) && !Translate_Pointer(translator) &&
            !Translate_Composite(translator) && !Translate_Arithmetic(translator) &&
            !Translate_Conversion(translator) && !Translate_Algebra(translator) &&
            !Translate_Image(translator) && !Translate_Stage(translator) &&
            !Translate_Atomic(translator) && !Translate_Subgroup(translator) &&
            !Translate_Constant(translator)) {
            Translator_Unsupported(translator, "instruction");
        }
    }
}

static void TranslateBlock(Translator *translator, const Block *block) {
    for (const uint32_t *at = block->start; at != block->terminator;) {
        Translator_Seek(translator, at);
        Ir_Charge(&translator->ir, 4 * sizeof *at * translator->length);
        at += translator->length;
        TranslateInstruction(translator);
    }
    Translator_Seek(translator, block->terminator);
    TranslateTerminator(translator, block);
}

static void TranslateWhere(Translator *translator, uint32_t block, Ref condition) {
    Ir *ir = &translator->ir;
    const size_t first = translator->edges.count;
    Ir_BeginBranch(ir, condition);
    TranslateTree(translator, block);
    Ir_EndBranch(ir);
    for (size_t i = first; i < translator->edges.count; i++) {
        Edge *edge = &translator->edges.items[i];
        edge->condition = Ir_Binary(ir, OP_MASK_AND, condition, edge->condition);
    }
}

// Translates `child` and its siblings. If all lanes reach the last, it is returned instead, so that
// a long run of statements does not deepen the stack.
static uint32_t TranslateChildren(Translator *translator, uint32_t child, size_t first_edge) {
    const Block *blocks = translator->function->blocks;
    for (; child != NO_BLOCK; child = blocks[child].next_sibling) {
        const Ref condition = JoinEdges(translator, child, first_edge);
        if (condition == REF_TRUE && blocks[child].next_sibling == NO_BLOCK) {
            return child;
        }
        if (condition == REF_TRUE) {
            TranslateTree(translator, child);
        } else if (condition != REF_FALSE) {
            TranslateWhere(translator, child, condition);
        }
    }
    return NO_BLOCK;
}

// ---- Loops

// Translates one round, marks what it changes, and returns the condition for going round again.
static Ref TranslateRound(Translator *translator, uint32_t header, bool *carries_more) {
    Block *block = &translator->function->blocks[header];
    const size_t first_edge = translator->edges.count;
    const Ref *before = translator->state;
    UseState(translator, before);
    TranslateBlock(translator, block);
    TranslateTree(translator, TranslateChildren(translator, block->first_child, first_edge));
    const Ref repeat = JoinEdges(translator, header, first_edge);
    *carries_more = false;
    Ir_Charge(&translator->ir, translator->state_size);
    for (uint32_t i = 0; i < translator->state_size && repeat != REF_FALSE; i++) {
        if (translator->state[i] != before[i] && !block->is_carried[i]) {
            block->is_carried[i] = *carries_more = true;
        }
    }
    return repeat;
}

static bool TryUnrolling(Translator *translator, uint32_t header) {
    const size_t most_nodes = translator->ir.nodes.count + MAX_UNROLLED_NODES;
    Ref repeat = REF_TRUE;
    for (uint32_t round = 0; round <= MAX_UNROLLED_ROUNDS && repeat == REF_TRUE &&
                             translator->ir.nodes.count < most_nodes;
         round++) {
        bool carries_more;
        repeat = TranslateRound(translator, header, &carries_more);
    }
    return repeat == REF_FALSE;
}

// Fails if the round changes a word that it took to be the same in all rounds.
static bool TryLooping(Translator *translator, uint32_t header) {
    Ir *ir = &translator->ir;
    const bool *is_carried = translator->function->blocks[header].is_carried;
    Ref *phis = Translator_ChangeState(translator);
    for (uint32_t i = 0; i < translator->state_size; i++) {
        phis[i] = is_carried[i] ? Ir_Reach(ir, phis[i]) : phis[i];
    }
    Ir_BeginLoop(ir);
    for (uint32_t i = 0; i < translator->state_size; i++) {
        phis[i] = is_carried[i] && phis[i] != REF_NONE ? Ir_Phi(ir, phis[i]) : phis[i];
    }
    bool carries_more;
    const Ref repeat = TranslateRound(translator, header, &carries_more);
    if (carries_more) {
        return false;
    }
    for (uint32_t i = 0; i < translator->state_size && repeat != REF_FALSE; i++) {
        if (is_carried[i] && phis[i] != REF_NONE) {
            Ir_ClosePhi(ir, phis[i], translator->state[i]);
        }
    }
    Ir_EndLoop(ir, repeat,
               translator->terminates_lanes ? Ir_Emit(ir, OP_RUNNING_LANES, NULL, (Detail){0})
                                            : REF_TRUE);
    return true;
}

static void TranslateLoop(Translator *translator, uint32_t header) {
    Block *block = &translator->function->blocks[header];
    if (!block->is_carried || block->carried_size != translator->state_size) {
        block->carried_size = translator->state_size;
        block->is_carried = IR_NEW(&translator->ir, bool, block->carried_size);
    }
    const IrMark mark = Ir_Mark(&translator->ir);
    const size_t first_edge = translator->edges.count;
    const Ref *state = translator->state;
    UseState(translator, state);
    while (!(block->cannot_unroll ? TryLooping : TryUnrolling)(translator, header)) {
        block->cannot_unroll = true;
        Ir_Rewind(&translator->ir, mark);
        translator->edges.count = first_edge;
        UseState(translator, state);
    }
}

static void TranslateTree(Translator *translator, uint32_t block) {
    if (++translator->depth > MAX_DEPTH) {
        Translator_Unsupported(translator, "depth of nested branches and calls");
    }
    while (block != NO_BLOCK) {
        const Block *at = &translator->function->blocks[block];
        const size_t first_edge = translator->edges.count;
        if (at->is_loop) {
            TranslateLoop(translator, block);
        } else {
            TranslateBlock(translator, at);
        }
        block = TranslateChildren(translator, at->is_loop ? at->after_loop : at->first_child,
                                  first_edge);
    }
    translator->depth--;
}

// ---- Calls

static Function *FindFunction(Translator *translator, uint32_t id) {
    const Id *found = Translator_Id(translator, id);
    if (found->kind != ID_FUNCTION || found->function->is_running) {
        Ir_Fail(&translator->ir, RP_ERROR_SHADER, "id %u is not a function, or it calls itself",
                id);
    }
    return found->function;
}

// Returns the words of the result.
static const Ref *RunFunction(Translator *translator, Function *function) {
    Function_Arrange(translator, function);
    Function *caller = translator->function;
    const uint32_t scratch_used = translator->scratch_used;
    const size_t first_edge = translator->edges.count;
    function->frame = translator->state_size;
    function->is_running = true;
    translator->function = function;
    Translator_ResizeState(translator, function->frame + function->frame_size);

    TranslateTree(translator, 0);
    Ref *result = Type_Zeros(translator, function->result_type);
    if (JoinEdges(translator, NO_BLOCK, first_edge) != REF_FALSE) {
        memcpy(result, translator->state + function->frame,
               function->result_type->words * sizeof(Ref));
    }
    if (translator->edges.count != first_edge) {
        Translator_Seek(translator, function->start);
        Translator_Malformed(translator, "a function's control flow is not structured");
    }
    translator->state_size = function->frame;
    translator->function = caller;
    translator->scratch_used = scratch_used;
    function->is_running = false;
    return result;
}

static void TranslateCall(Translator *translator) {
    const uint32_t *call = translator->at;
    const uint32_t length = translator->length;
    Function *function = FindFunction(translator, Operand_Literal(translator, 3));
    uint32_t argument = 4;
    for (const uint32_t *at = function->start; argument < length; at += translator->length) {
        Translator_Seek(translator, at);
        Ir_Charge(&translator->ir, 1);
        if (translator->opcode == SpvOpLabel) {
            Translator_Malformed(translator, "a call has too many arguments");
        }
        if (translator->opcode == SpvOpFunctionParameter) {
            const Value value = Translator_Value(translator, call[argument++]);
            *Translator_Id(translator, Operand_Literal(translator, 2)) =
                (Id){ID_VALUE, .value = value};
        }
    }
    const Ref *result = RunFunction(translator, function);
    Translator_Seek(translator, call);
    if (Operand_Type(translator, 1)->words != function->result_type->words) {
        Translator_Malformed(translator, "a call's type is not its function's");
    }
    Result_Set(translator, result);
}

void Translator_RunEntry(Translator *translator) {
    Variable_DefineGlobals(translator);
    RunFunction(translator, FindFunction(translator, translator->entry_function));
    translator->at = NULL;
    if (translator->desc->stage != RP_SHADER_GEOMETRY) {
        Varyings_EmitOutputs(translator);
    }
}
