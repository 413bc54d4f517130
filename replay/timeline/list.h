// A command list, decoded once and shared by the submissions and lists that use it.
#ifndef REPLAY_TIMELINE_LIST_H
#define REPLAY_TIMELINE_LIST_H

#include "format/base/arena.h"
#include "format/base/array.h"
#include "format/base/error.h"
#include "format/schema/schema.h"

typedef struct List {
    RpCommandList handle;
    ARRAY(const RpCommand *) commands;
    ARRAY(struct List *) bundles; // the one that each ExecuteBundle runs, in order
    uint64_t length;              // commands that it runs, with those of its bundles
    uint64_t depth;               // of bundles within it
    uint64_t references;
    Arena arena;
} List;

// A list with one reference and no bundles yet.
List *List_Decode(const RpCmdCreateCommandList *creation, RpError *error);

// Supplies the list for the next ExecuteBundle. False when memory runs out.
bool List_AddBundle(List *list, List *bundle);

void List_Release(List *list);

#endif
