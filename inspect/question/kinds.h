// Kinds of commands, such as "draw" or "barrier", and the filters that pick commands out.
#ifndef INSPECT_QUESTION_KINDS_H
#define INSPECT_QUESTION_KINDS_H

#include "inspect/walk.h"

typedef enum CommandKind {
    KIND_OTHER,
    KIND_DRAW,
    KIND_DISPATCH,
    KIND_COPY,
    KIND_CLEAR,
    KIND_BARRIER,
    KIND_PASS,
    KIND_BIND,
    KIND_STATE,
    KIND_QUERY,
    KIND_LABEL,
    KIND_CREATE,
    KIND_DESTROY,
    KIND_WRITE,
    KIND_SUBMIT,
    KIND_SYNC,
    KIND_OUTPUT,
    KIND_COUNT,
} CommandKind;

CommandKind Command_Kind(const RpCommand *command);
const char *CommandKind_Name(CommandKind kind);

// Whether it is a draw or a dispatch.
bool Command_RunsShaders(const RpCommand *command);

// What --kind, --name and --resource ask for.
typedef struct Filter {
    bool opcodes[SCHEMA_OPCODE_END];
    const char *name;
    RpObject resource;
} Filter;

bool Filter_Init(Filter *filter, Inspection *inspection, RpError *error);

// The least depth of a walk that the filter can judge.
WalkDepth Filter_Depth(const Filter *filter);

// Whether the name is part of the command's own, its scope's, its call's or one of its objects'.
bool Filter_MatchesName(const Filter *filter, const Walk *walk);

// Judges the current step by kind and resource.
bool Filter_MatchesUse(const Filter *filter, Walk *walk);

#endif
