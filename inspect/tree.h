// How commands nest: in submissions, bundles, labels and passes, each queue by itself.
// Labels may outlast the submission or pass that opens them, so the nesting is not strict.
#ifndef INSPECT_TREE_H
#define INSPECT_TREE_H

#include "format/base/array.h"
#include "format/base/map.h"
#include "replay/timeline/step.h"

// A command that others stand in.
typedef struct Branch {
    uint64_t number;
    RpOpcode opcode;
    uint32_t list_depth; // the step's
    bool marked;         // the caller's
    char *text;          // the caller's, and freed with the branch
} Branch;

typedef ARRAY(Branch) Branches; // outermost first

// All zero is empty.
typedef struct Tree {
    Map queues;
} Tree;

// Where a step stands, valid until the next step.
typedef struct TreePlace {
    Branch *ancestors;
    size_t depth;
    Branch *opened; // the step's own branch, or NULL
} TreePlace;

// Takes every step in order. False when memory runs out.
bool Tree_Place(Tree *tree, const Step *step, TreePlace *place);
void Tree_Free(Tree *tree);

#endif
