// SPIR-V's types and decorations. A value of any type is a flat list of words.
#ifndef REPLAY_SHADER_TRANSLATE_TYPES_H
#define REPLAY_SHADER_TRANSLATE_TYPES_H

#include "format/base/macros.h"

#include <spirv/unified1/spirv.h>

// Every decoration that matters here has a number below this.
enum { DECORATION_COUNT = 48 };

typedef struct Decorations {
    uint64_t present;
    uint32_t values[DECORATION_COUNT];
    const char *name; // or NULL
} Decorations;

static inline bool Decorations_Has(const Decorations *decorations, SpvDecoration decoration) {
    return decorations->present >> decoration & 1;
}

static inline uint32_t Decorations_Get(const Decorations *decorations, SpvDecoration decoration,
                                       uint32_t fallback) {
    return Decorations_Has(decorations, decoration) ? decorations->values[decoration] : fallback;
}

typedef enum TypeKind {
    TYPE_VOID, // and functions
    TYPE_BOOL,
    TYPE_INTEGER,
    TYPE_FLOAT,
    TYPE_VECTOR,
    TYPE_MATRIX,
    TYPE_ARRAY,
    TYPE_STRUCT,
    TYPE_POINTER,       // physical: its address. Other: slot, element and offset in a buffer
    TYPE_IMAGE,         // slot and element
    TYPE_SAMPLER,       // slot and element
    TYPE_SAMPLED_IMAGE, // an image, then a sampler
} TypeKind;

typedef struct Member {
    const struct Type *type;
    const Decorations *decorations;
    uint32_t first_word;
} Member;

typedef struct Type {
    TypeKind kind;
    const Decorations *decorations;
    uint32_t words; // saturated
    uint32_t depth; // of nesting
    uint32_t count; // components, columns, elements or members; 0 for a runtime array

    // Of a composite other than a struct, or a pointer; an image's sampled type; a sampled image's
    // image.
    const struct Type *element;
    const Member *members;

    // For what is made of numbers alone: scalars, vectors, matrices and physical pointers.
    uint32_t number_count;
    uint32_t bits;
    bool is_float;
    bool is_signed;

    SpvStorageClass storage;
    SpvDim dimension;
    bool is_arrayed;
    bool is_storage_image;
} Type;

#endif
