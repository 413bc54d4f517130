// Turning SPIR-V into nodes by walking it once, as if running it: calls are inlined, composites
// come apart, variables become the values that they hold, and what is constant folds on the way.
//
// The module is untrusted and has not been validated. Whatever reads it checks what it relies on,
// and fails through Ir_Fail.
#ifndef REPLAY_SHADER_TRANSLATE_TRANSLATOR_H
#define REPLAY_SHADER_TRANSLATE_TRANSLATOR_H

#include "format/base/map.h"
#include "replay/shader/ir/number.h"
#include "replay/shader/run/machine.h"
#include "replay/shader/translate/types.h"

typedef struct Pointer Pointer;
typedef struct Function Function;

typedef struct Value {
    const Type *type;
    const Ref *words;       // NULL for a pointer that has only been taken apart so far
    const Pointer *pointer; // or NULL
} Value;

// The numbers of a scalar, vector or matrix, column by column. Those past `count` are zero bytes.
enum { MAX_COMPONENTS = 4, MAX_NUMBERS = MAX_COMPONENTS * MAX_COMPONENTS };
typedef struct Numbers {
    Number at[MAX_NUMBERS];
    uint32_t count;
} Numbers;

typedef enum IdKind {
    ID_UNKNOWN,
    ID_TYPE,
    ID_VALUE,
    ID_FUNCTION,
    ID_LABEL,
    ID_GLSL_SET,
    ID_IGNORED_SET,
    ID_OTHER_SET,
} IdKind;

typedef struct Id {
    IdKind kind;
    uint32_t index; // a label's block; a local variable's or phi's place in its function's frame
    union {
        Type *type;
        Value value;
        Function *function;
    };
} Id;

typedef struct Global {
    uint32_t id;
    const Type *type; // the pointer's
    uint32_t initializer;
    bool is_in_interface;
} Global;

typedef struct Output {
    ShaderVarying varying;
    uint32_t state_index; // of an output in registers
    bool is_written;
} Output;

// A way from one block to another, taken where `condition` holds.
typedef struct Edge {
    uint32_t target;
    Ref condition;
    const Ref *state;
} Edge;

typedef struct Translator {
    Ir ir;
    const RpShaderDesc *desc;

    // The module.
    const uint32_t *code;
    uint32_t code_count;
    Id *ids;
    uint32_t id_count;
    Map decorations;
    ARRAY(Global) globals;
    uint32_t entry_function;
    bool has_atomics;
    bool has_subgroup_operations;
    bool terminates_lanes;

    // The instruction at hand.
    const uint32_t *at;
    uint32_t length;
    SpvOp opcode;

    // The words of all variables that live in registers. It is copied before it is changed, if an
    // edge may still refer to it.
    Ref *state;
    uint32_t state_size;
    bool is_state_shared;
    ARRAY(Edge) edges; // those whose target has yet to be translated
    Function *function;
    uint32_t depth;

    // Variables that turn out to need scratch memory. Finding one means translating again.
    Map *scratch_variables;
    bool must_restart;

    // What is known of the program so far.
    ShaderModes modes;
    GroupLayout layout;
    uint32_t subgroup_size;
    uint64_t push_constant_size;
    uint32_t scratch_used;
    uint32_t scratch_count;
    ARRAY(ShaderBinding) bindings;
    ShaderVarying vertex_inputs[SHADER_WORD_COUNT];
    ShaderVarying patch_inputs[SHADER_RECORD_WORDS];
    ARRAY(Output) outputs;
    bool runs_per_sample;
} Translator;

// ---- module.c

// Reads all but the functions' bodies. `ir`, `desc` and `scratch_variables` are set.
void Translator_ReadModule(Translator *translator);
void Translator_Free(Translator *translator);

// Makes the instruction at that word the one at hand.
void Translator_Seek(Translator *translator, const uint32_t *at);

_Noreturn void Translator_Malformed(Translator *translator, const char *what);
_Noreturn void Translator_Unsupported(Translator *translator, const char *what);

// Never NULL.
const Decorations *Translator_Decorations(const Translator *translator, uint32_t id);
const Decorations *Translator_MemberDecorations(const Translator *translator, uint32_t id,
                                                uint32_t member);

// ---- values.c. An `index` is that of a word of the instruction at hand.

uint32_t Operand_Literal(Translator *translator, uint32_t index);
Id *Translator_Id(Translator *translator, uint32_t id);
const Type *Operand_Type(Translator *translator, uint32_t index);
Value Translator_Value(Translator *translator, uint32_t id);
Value Operand_Value(Translator *translator, uint32_t index);
const Ref *Value_Words(Translator *translator, Value value);

// The words of an operand that must have as many as `type`.
const Ref *Operand_WordsOf(Translator *translator, uint32_t index, const Type *type);
Numbers Value_Numbers(Translator *translator, Value value);
Numbers Operand_Numbers(Translator *translator, uint32_t index);
Number Operand_Number(Translator *translator, uint32_t index);
Ref Operand_Word(Translator *translator, uint32_t index, bool is_signed); // an integer, in 32 bits
uint32_t Operand_Constant(Translator *translator, uint32_t index);

// New words that are all zero or false.
Ref *Type_Zeros(Translator *translator, const Type *type);
const Ref *Numbers_Words(Translator *translator, const Numbers *numbers, const Type *type);

void Result_Set(Translator *translator, const Ref *words);
void Result_SetNumbers(Translator *translator, const Numbers *numbers);
void Result_SetNumber(Translator *translator, Number number);
void Result_SetPair(Translator *translator, const Numbers *first, const Numbers *second);

Ref *Translator_ChangeState(Translator *translator);
void Translator_ResizeState(Translator *translator, uint32_t size); // new words are REF_NONE

// ---- Each of these translates the instruction at hand if it is of its kind, and says so.

bool Translate_Type(Translator *translator);
bool Translate_Constant(Translator *translator);
bool Translate_Composite(Translator *translator);
bool Translate_Arithmetic(Translator *translator);
bool Translate_Conversion(Translator *translator);
bool Translate_Algebra(Translator *translator);
bool Translate_Pointer(Translator *translator);
bool Translate_Memory(Translator *translator);
bool Translate_Atomic(Translator *translator);
bool Translate_Image(Translator *translator);
bool Translate_Subgroup(Translator *translator);
bool Translate_Stage(Translator *translator);
void Translate_Extended(Translator *translator);

// ---- control.c

// Runs the entry point, from setting up its variables to handing over its outputs.
void Translator_RunEntry(Translator *translator);

// ---- algebra.c

Number Numbers_Dot(Ir *ir, const Numbers *a, const Numbers *b);
Number Matrix_Determinant(Ir *ir, const Numbers *matrix, uint32_t size);
Numbers Matrix_Inverse(Ir *ir, const Numbers *matrix, uint32_t size);

#endif
