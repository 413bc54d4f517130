// Variables, and pointers as the translator follows them.
#ifndef REPLAY_SHADER_TRANSLATE_POINTER_H
#define REPLAY_SHADER_TRANSLATE_POINTER_H

#include "replay/shader/translate/translator.h"

// The flat places hold a value word by word. The others follow the module's offsets and strides.
typedef enum Place {
    PLACE_STATE,   // flat, in registers
    PLACE_SCRATCH, // flat, with a row for each word
    PLACE_SHARED,  // flat
    PLACE_PATCH,   // flat, scattered over records
    PLACE_BLOCK,   // a buffer, push constants, a shared block, or memory at an address
    PLACE_HANDLE,  // an image or sampler
    PLACE_TEXEL,
} Place;

typedef struct Variable {
    uint32_t id;
    uint32_t first; // word of the state, or row of scratch memory
    uint32_t words;
    bool may_move; // to scratch memory
    bool is_helper_flag;
    bool is_output;
    uint32_t first_output;         // in the translator's list, with one for each word
    const ShaderVarying *varyings; // of an input or output, for each word
} Variable;

typedef struct Index {
    Ref value;
    uint32_t stride;
    uint32_t count;
} Index;

enum { MAX_INDICES = 8 };

struct Pointer {
    Place place;
    MemorySpace space;
    const Type *type; // what it points to
    const Variable *variable;
    uint32_t slot;
    Ref element;        // of a binding; or the vertex in a patch
    bool wants_element; // the next index picks it
    bool is_constant;   // nothing can write there while the shader runs
    bool is_read_only;

    // In words for a flat place, else in bytes. An address has a high half.
    uint32_t constant;
    Ref offset;
    Ref high;

    // The steps that make up `offset`, in the state and in patches.
    Index indices[MAX_INDICES];
    uint32_t index_count;

    uint32_t matrix_stride;
    uint32_t component_stride; // 0: tight
    bool is_row_major;

    Detail image; // a texel's, with the operands that find it
    Ref image_operands[TEXEL_VALUE];
};

// ---- pointer.c

Pointer Operand_Pointer(Translator *translator, uint32_t index);
void Translator_DefinePointer(Translator *translator, uint32_t id, const Type *type,
                              const Pointer *pointer);
const Ref *Pointer_Words(Translator *translator, Value value);

// Moves to a member, element, column or component.
void Pointer_Step(Translator *translator, Pointer *pointer, Number index);

// The slot that a word names.
uint32_t Translator_Slot(Translator *translator, Ref word);

// ---- memory.c

const Ref *Pointer_Load(Translator *translator, const Pointer *pointer);
void Pointer_Store(Translator *translator, const Pointer *pointer, const Ref *words);

// Fills in the first operands of a load, store or atomic at the pointer, and returns its detail.
Detail Pointer_Access(Translator *translator, const Pointer *pointer, uint32_t size, Ref *operands);

// Calls `visit` for each word offset that a pointer into the state or a patch may have.
typedef void PlaceVisitor(Translator *translator, const Pointer *pointer, uint32_t offset,
                          Ref condition, void *context);
void Pointer_VisitPlaces(Translator *translator, const Pointer *pointer, PlaceVisitor *visit,
                         void *context);

// ---- variables.c

// Of the OpVariable at hand.
uint32_t Variable_StateWords(Translator *translator);
void Variable_DefineLocal(Translator *translator, uint32_t first_word);
void Variable_DefineGlobals(Translator *translator);

// Gives the variable words at the end of the state, which it sets to `words`.
void Variable_AddToState(Translator *translator, Variable *variable, const Ref *words);

// False if the global is not one of an image, sampler or buffer. `element` is what one holds.
bool Global_DescribeBinding(const Translator *translator, const Global *global,
                            ShaderBinding *binding, const Type **element);

// The bytes that a type spans, without a runtime array at its end.
uint64_t Type_BlockSize(Ir *ir, const Type *type, const Decorations *member);

// ---- varyings.c

// The type of one vertex's part of an input or output, and for each of its words, what it is.
// NULL for a built-in that the shader works out itself.
const ShaderVarying *Global_DescribeVaryings(Translator *translator, const Global *global,
                                             const Type **type);
void Varyings_Define(Translator *translator, const Global *global, Pointer *pointer,
                     Variable *variable);
void Varyings_EmitOutputs(Translator *translator);
Ref Varyings_Input(Translator *translator, ShaderWord word);

// ---- builtins.c

void Builtins_PlanGroups(Translator *translator);
Ref Builtins_GroupInBatch(Translator *translator);
Ref Builtins_SubgroupLane(Translator *translator);
Ref Builtins_IsHelper(Translator *translator);

// The value of a built-in that no other stage hands over.
Numbers Builtins_Compute(Translator *translator, SpvBuiltIn builtin);

// ---- image.c

// Of the OpImageTexelPointer at hand.
Pointer Image_TexelPointer(Translator *translator);

#endif
