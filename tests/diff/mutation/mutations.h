// Seeded changes to a capture: those that may alter its pictures, and those that cannot.
#ifndef TESTS_DIFF_MUTATION_MUTATIONS_H
#define TESTS_DIFF_MUTATION_MUTATIONS_H

#include "tests/diff/mutation/specimen.h"
#include "tests/support/random.h"

typedef enum MutationKind {
    MUTATE_CONSTANT, // a push constant, a clear value, a count, or a word of a buffer
    MUTATE_TEXEL,
    MUTATE_STATE, // of a pipeline, a sampler or a Set command
    MUTATE_SHADER,
    MUTATE_DROP,
    MUTATE_ADD,
    MUTATE_REORDER,
    MUTATION_KIND_COUNT,
} MutationKind;

enum { MOST_EDITS = 4 };

typedef struct Mutation {
    Edit edits[MOST_EDITS];
    size_t count;
    const char *field; // the name of the one field that it changes, or NULL
} Mutation;

const char *MutationKind_Name(MutationKind kind);

// False if the capture offers nothing to change this way. The commands go to `arena`.
bool Mutation_Choose(Mutation *mutation, const Specimen *specimen, MutationKind kind,
                     Random *random, Arena *arena);

// An unused resource and work on it, a label, a new name, or a draw that draws nothing.
bool Mutation_ChooseHarmless(Mutation *mutation, const Specimen *specimen, Random *random,
                             Arena *arena);

#endif
