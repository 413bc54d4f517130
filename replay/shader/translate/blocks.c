// Finding a function's blocks and their dominators.
#include "replay/shader/translate/blocks.h"

#include "replay/shader/translate/pointer.h"

typedef struct Vertex {
    uint32_t *successors;
    uint32_t successor_count;
    uint32_t visited_count;
    uint32_t merge_label; // of a loop
    uint32_t rank;        // in reverse postorder; NO_BLOCK if unreachable
    uint32_t dominator;
    bool is_seen;
} Vertex;

typedef struct Graph {
    Vertex *vertices;
    uint32_t *order; // the reachable blocks by rank
    uint32_t count;
} Graph;

uint32_t Function_FindBlock(Translator *translator, const Function *function, uint32_t label) {
    const Id *id = Translator_Id(translator, label);
    if (id->kind != ID_LABEL || id->index >= function->block_count ||
        function->blocks[id->index].start[1] != label) {
        Ir_Fail(&translator->ir, RP_ERROR_SHADER, "id %u is not a label of this function", label);
    }
    return id->index;
}

static void Advance(Translator *translator) {
    Ir_Charge(&translator->ir, 1);
    Translator_Seek(translator, translator->at + translator->length);
}

static void ReserveInFrame(Translator *translator, Function *function, uint32_t words) {
    Ir_Charge(&translator->ir, (uint64_t)words * sizeof(Ref));
    Translator_Id(translator, Operand_Literal(translator, 2))->index = function->frame_size;
    function->frame_size += words;
}

static bool IsTerminator(SpvOp opcode) {
    return (opcode >= SpvOpBranch && opcode <= SpvOpUnreachable) ||
           opcode == SpvOpTerminateInvocation;
}

static void ReadBlock(Translator *translator, Function *function, uint32_t index, Vertex *vertex) {
    Block *block = &function->blocks[index];
    *block = (Block){translator->at, NULL, NO_BLOCK, NO_BLOCK, NO_BLOCK};
    *Translator_Id(translator, Operand_Literal(translator, 1)) = (Id){ID_LABEL, index};
    for (Advance(translator); !IsTerminator(translator->opcode); Advance(translator)) {
        if (translator->opcode == SpvOpLabel || translator->opcode == SpvOpFunctionEnd) {
            Translator_Malformed(translator, "a block does not end in a branch, return or kill");
        } else if (translator->opcode == SpvOpLoopMerge) {
            block->is_loop = true;
            vertex->merge_label = Operand_Literal(translator, 1);
        } else if (translator->opcode == SpvOpPhi) {
            ReserveInFrame(translator, function, Operand_Type(translator, 1)->words);
        } else if (translator->opcode == SpvOpVariable) {
            ReserveInFrame(translator, function, Variable_StateWords(translator));
        }
    }
    block->terminator = translator->at;
}

// The width of a switch's literals shows in which of its words are labels.
static uint32_t SwitchStride(Translator *translator) {
    bool are_all_labels = translator->length % 2 == 1;
    for (uint32_t i = 4; i < translator->length && are_all_labels; i += 2) {
        are_all_labels = translator->at[i] < translator->id_count &&
                         translator->ids[translator->at[i]].kind == ID_LABEL;
    }
    return are_all_labels ? 2 : 3;
}

static void ReadSuccessors(Translator *translator, const Function *function, Vertex *vertex) {
    uint32_t index = translator->opcode == SpvOpBranch ? 1 : 2;
    uint32_t end = translator->opcode == SpvOpBranch ? 2 : 4;
    uint32_t stride = 1;
    if (translator->opcode == SpvOpSwitch) {
        end = translator->length;
        stride = SwitchStride(translator);
    } else if (translator->opcode != SpvOpBranch && translator->opcode != SpvOpBranchConditional) {
        return;
    }
    vertex->successors = IR_NEW(&translator->ir, uint32_t, end);
    for (; index < end; index += stride) {
        vertex->successors[vertex->successor_count++] =
            Function_FindBlock(translator, function, Operand_Literal(translator, index));
    }
}

// Successors are visited last first, which keeps the order of the source.
static void RankBlocks(Translator *translator, Graph *graph, uint32_t block_count) {
    uint32_t *stack = IR_NEW(&translator->ir, uint32_t, block_count);
    uint32_t *finished = IR_NEW(&translator->ir, uint32_t, block_count) + block_count;
    graph->vertices[0].is_seen = true;
    for (uint32_t depth = 1; depth > 0;) {
        Vertex *vertex = &graph->vertices[stack[depth - 1]];
        if (vertex->visited_count == vertex->successor_count) {
            *--finished = stack[--depth];
            graph->count++;
            continue;
        }
        const uint32_t next = vertex->successors[vertex->successor_count - ++vertex->visited_count];
        if (!graph->vertices[next].is_seen) {
            graph->vertices[next].is_seen = true;
            stack[depth++] = next;
        }
    }
    graph->order = finished;
    for (uint32_t rank = 0; rank < graph->count; rank++) {
        graph->vertices[finished[rank]].rank = rank;
    }
}

// Structured control flow is reducible, so its forward edges alone decide who dominates whom.
static void FindDominators(Translator *translator, const Graph *graph) {
    Vertex *vertices = graph->vertices;
    for (uint32_t rank = 0; rank < graph->count; rank++) {
        const Vertex *from = &vertices[graph->order[rank]];
        for (uint32_t i = 0; i < from->successor_count; i++) {
            Vertex *to = &vertices[from->successors[i]];
            if (to->rank <= rank) {
                continue;
            }
            uint32_t common = graph->order[rank];
            for (uint32_t other = to->dominator; other != NO_BLOCK && other != common;) {
                uint32_t *later = vertices[other].rank > vertices[common].rank ? &other : &common;
                *later = vertices[*later].dominator;
                Ir_Charge(&translator->ir, 1);
            }
            to->dominator = common;
        }
    }
}

static void LinkTree(Translator *translator, Function *function, const Graph *graph) {
    for (uint32_t rank = 0; rank < graph->count; rank++) {
        Block *block = &function->blocks[graph->order[rank]];
        if (block->is_loop) {
            const uint32_t merge = Function_FindBlock(
                translator, function, graph->vertices[graph->order[rank]].merge_label);
            Vertex *vertex = &graph->vertices[merge];
            if (vertex->dominator != NO_BLOCK && vertex->rank > rank) {
                block->after_loop = merge;
                vertex->dominator = NO_BLOCK;
            }
        }
    }
    for (uint32_t rank = graph->count; rank-- > 1;) {
        const uint32_t index = graph->order[rank];
        const uint32_t parent = graph->vertices[index].dominator;
        if (parent != NO_BLOCK) {
            function->blocks[index].next_sibling = function->blocks[parent].first_child;
            function->blocks[parent].first_child = index;
        }
    }
}

void Function_Arrange(Translator *translator, Function *function) {
    if (function->blocks) {
        return;
    }
    uint32_t count = 0;
    for (Translator_Seek(translator, function->start); translator->opcode != SpvOpFunctionEnd;
         Advance(translator)) {
        count += translator->opcode == SpvOpLabel;
    }
    Translator_Seek(translator, function->start);
    if (count == 0) {
        Translator_Malformed(translator, "a function has no body");
    }
    function->result_type = Operand_Type(translator, 1);
    function->blocks = IR_NEW(&translator->ir, Block, count);
    ReserveInFrame(translator, function, function->result_type->words);

    Graph graph = {IR_NEW(&translator->ir, Vertex, count)};
    for (; function->block_count < count; Advance(translator)) {
        if (translator->opcode == SpvOpLabel) {
            const uint32_t index = function->block_count++;
            graph.vertices[index] = (Vertex){.rank = NO_BLOCK, .dominator = NO_BLOCK};
            ReadBlock(translator, function, index, &graph.vertices[index]);
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        Translator_Seek(translator, function->blocks[i].terminator);
        ReadSuccessors(translator, function, &graph.vertices[i]);
    }
    RankBlocks(translator, &graph, count);
    FindDominators(translator, &graph);
    LinkTree(translator, function, &graph);
}
