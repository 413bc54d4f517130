#include "inspect/tree.h"

#include <string.h>

static void Branches_Close(Branches *branches, size_t at) {
    free(branches->items[at].text);
    branches->count--;
    memmove(branches->items + at, branches->items + at + 1,
            (branches->count - at) * sizeof *branches->items);
}

static void Branches_CloseInnermost(Branches *branches, RpOpcode opener) {
    for (size_t at = branches->count; at-- > 0;) {
        if (branches->items[at].opcode == opener) {
            Branches_Close(branches, at);
            return;
        }
    }
}

// Closes the bundles and the submission that the step has left.
static void Branches_LeaveLists(Branches *branches, uint32_t list_depth) {
    for (size_t at = branches->count; at-- > 0;) {
        const Branch *branch = &branches->items[at];
        const RpOpcode opcode = branch->opcode;
        if (opcode == RP_OP_SUBMIT || opcode == RP_OP_EXECUTE_BUNDLE) {
            if (branch->list_depth < list_depth) {
                return;
            }
            Branches_Close(branches, at);
            if (opcode == RP_OP_SUBMIT) {
                return;
            }
        }
    }
}

static Branches *Tree_Branches(Tree *tree, RpQueue queue) {
    MapEntry *entry = Map_Insert(&tree->queues, queue.id);
    if (entry && !entry->pointer) {
        entry->pointer = calloc(1, sizeof(Branches));
    }
    return entry ? entry->pointer : NULL;
}

bool Tree_Place(Tree *tree, const Step *step, TreePlace *place) {
    *place = (TreePlace){0};
    Branches *branches = step->queue.id != 0 ? Tree_Branches(tree, step->queue) : NULL;
    if (!branches) {
        return step->queue.id == 0;
    }
    if (step->submission != 0) {
        Branches_LeaveLists(branches, step->depth);
    }
    const RpOpcode opcode = step->command->opcode;
    if (opcode == RP_OP_END_LABEL || opcode == RP_OP_END_RENDER_PASS) {
        Branches_CloseInnermost(branches, opcode == RP_OP_END_LABEL ? RP_OP_BEGIN_LABEL
                                                                    : RP_OP_BEGIN_RENDER_PASS);
    }
    const size_t depth = branches->count;
    const bool opens = step->kind == STEP_COMMAND &&
                       (opcode == RP_OP_SUBMIT || opcode == RP_OP_EXECUTE_BUNDLE ||
                        opcode == RP_OP_BEGIN_LABEL || opcode == RP_OP_BEGIN_RENDER_PASS);
    if (opens && !ARRAY_PUSH(branches, (Branch){step->number, opcode, step->depth})) {
        return false;
    }
    *place = (TreePlace){branches->items, depth, opens ? &branches->items[depth] : NULL};
    return true;
}

void Tree_Free(Tree *tree) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&tree->queues, entry));) {
        Branches *branches = entry->pointer;
        while (branches && branches->count > 0) {
            Branches_Close(branches, branches->count - 1);
        }
        if (branches) {
            ARRAY_FREE(branches);
        }
        free(branches);
    }
    Map_Free(&tree->queues);
}
