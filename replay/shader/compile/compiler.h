// From nodes to code: analysis, fusion, lowering to steps, register allocation and encoding.
#ifndef REPLAY_SHADER_COMPILE_COMPILER_H
#define REPLAY_SHADER_COMPILE_COMPILER_H

#include "replay/shader/translate/translator.h"

// What is known of a node, or of a temporary that lowering adds after the nodes.
typedef struct Fact {
    bool is_varying; // lanes may differ
    bool is_mask;
    bool is_hoisted;
    bool is_live;
    bool is_observed;         // the bits of a NaN in it matter
    bool may_be_integer;      // it can hold a NaN's bits that are not arithmetic's to change
    bool is_partly_undefined; // in lanes that did not take its path
    bool is_placed;
    uint32_t uses;
    Ref last_user;
    Ref spread;                // the vector that holds a scalar output
    Ref parts[OP_MAX_RESULTS]; // of a call
    Ref next_exit;             // of the same loop
    Ref storage;               // the value whose register it shares, or itself

    uint32_t written_at; // the latest steps, while lowering
    uint32_t read_at;

    // The steps between which it needs a register.
    uint32_t first_step;
    uint32_t last_step;
    Ref next_to_expire;
    Operand place;
} Fact;

typedef struct ScopeFact {
    bool is_divergent; // it may hold some of the running lanes and not others
    bool is_skippable;
    uint64_t cost;
    Ref first_exit;
    uint32_t exit_test; // the step, once a loop has it
    uint32_t first_step;
    uint32_t last_step;
} ScopeFact;

// An instruction whose operands are still values.
typedef struct Step {
    Op op;
    uint32_t loop;   // the innermost scope that repeats it, or 0
    uint32_t target; // the step that a jump goes to
    Ref results[OP_MAX_RESULTS];
    const Ref *operands;
    Detail detail;
    Ref first_to_expire;
    size_t offset; // in the code
} Step;

typedef struct Compiler {
    Translator *translator;
    Ir *ir;
    Isa isa;
    ShaderProgram *program;
    Fact *facts;
    uint32_t value_count;
    ScopeFact *scopes;
    ARRAY(Step) steps;
    uint32_t body_start;                       // the steps before it are the prologue
    Ref inputs[SHADER_WORD_COUNT];             // the value of each input that needs a register
    uint32_t input_numbers[SHADER_WORD_COUNT]; // and its place in the interface's list
    Ref *outputs;                              // the value of each of the translator's outputs
    uint32_t *slots;                           // from the translator's slots to the program's
} Compiler;

typedef struct Worklist {
    Ref *refs;
    size_t count;
} Worklist;

// The passes, in order.
void Compiler_FindUniformity(Compiler *compiler);
void Compiler_FindLive(Compiler *compiler); // again after each of the next two
void Compiler_ChooseSkips(Compiler *compiler);
void Compiler_Fuse(Compiler *compiler);
void Compiler_FindObserved(Compiler *compiler);
void Compiler_Lower(Compiler *compiler);
void Compiler_Allocate(Compiler *compiler);
void Compiler_Describe(Compiler *compiler);
void Compiler_Encode(Compiler *compiler);

// The form of a simple operation with a varying result.
int32_t Compiler_Form(const Compiler *compiler, Op op, const Ref *operands);

// Whether a select, phi or exit is made canonical where it is used, which keeps that out of loops.
bool Compiler_IsCanonicalOnUse(const Compiler *compiler, Ref ref);

// Whether the bits of a NaN in that operand matter.
bool Compiler_Observes(const Compiler *compiler, const Node *node, uint32_t operand);

// Zeroed memory that lasts as long as the program.
void *Compiler_Keep(Compiler *compiler, uint64_t size);

#endif
