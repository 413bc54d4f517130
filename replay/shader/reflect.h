// The names and layouts that a SPIR-V module declares, for showing its data to people.
#ifndef REPLAY_SHADER_REFLECT_H
#define REPLAY_SHADER_REFLECT_H

#include "format/base/bytes.h"
#include "format/base/error.h"

#include <reprise/pipeline.h>

typedef enum ReflectKind {
    REFLECT_OPAQUE, // images and samplers
    REFLECT_BOOL,
    REFLECT_INT,
    REFLECT_UINT,
    REFLECT_FLOAT,
    REFLECT_POINTER, // a 64-bit device address
    REFLECT_ARRAY,
    REFLECT_STRUCT,
} ReflectKind;

typedef struct ReflectMember {
    const char *name; // its index, such as "_2", in a stripped module
    uint32_t offset;
    const struct ReflectType *type;
} ReflectMember;

// A number, vector or matrix has its component at `row * row_stride + column * column_stride`.
typedef struct ReflectType {
    ReflectKind kind;
    const char *name; // as in GLSL: "vec3", "mat4", "Light", "float[4]"
    uint64_t size;    // in bytes; a runtime array counts as empty
    uint32_t component_size;
    uint32_t rows;    // 1 for a scalar
    uint32_t columns; // 1 for a scalar or vector
    uint32_t row_stride;
    uint32_t column_stride;
    uint32_t count;  // elements or members; 0 for a runtime array
    uint32_t stride; // between elements
    const struct ReflectType *element;
    const ReflectMember *members;
} ReflectType;

typedef struct ReflectBinding {
    const char *name; // of the variable or else its block; may be empty
    uint32_t set;
    uint32_t binding;
    RpDescriptorType type;
    uint32_t count;           // of elements; 0 for a runtime array
    const ReflectType *block; // of a buffer; else NULL
} ReflectBinding;

// A stage input or output. A block gives one for each member.
typedef struct ReflectVarying {
    const char *name;        // may be empty
    uint32_t word;           // its first ShaderWord: 4 * location + component, or a built-in
    const ReflectType *type; // without the array over vertices
} ReflectVarying;

typedef struct Reflection {
    const ReflectBinding *bindings; // all that the module declares, by rising set and binding
    uint32_t binding_count;
    const ReflectType *push_constants; // or NULL
    const char *push_constant_name;    // of the variable or else its block; may be empty
    const ReflectVarying *inputs;
    uint32_t input_count;
    const ReflectVarying *outputs;
    uint32_t output_count;
    uint32_t workgroup_size[3];
} Reflection;

// Keeps nothing of `desc`. Names come from the module, so escape them before printing.
Reflection *Reflection_Create(const RpShaderDesc *desc, RpError *error);
void Reflection_Destroy(Reflection *reflection);

// The first that matches, or NULL.
const ReflectBinding *Reflection_FindBinding(const Reflection *reflection, uint32_t set,
                                             uint32_t binding);

// A number, vector, matrix or pointer within a block.
typedef struct ReflectLeaf {
    char path[256]; // "lights[2].bias"
    const ReflectType *type;
    uint64_t offset;
} ReflectLeaf;

// Returns false to stop the walk.
typedef bool ReflectVisitor(void *context, const ReflectLeaf *leaf);

// Visits the leaves that lie wholly within the first `size` bytes, in order of declaration.
void ReflectType_Walk(const ReflectType *block, uint64_t size, ReflectVisitor *visit,
                      void *context);

// Finds the leaf that holds the byte at `offset`. False for padding.
bool ReflectType_FindLeaf(const ReflectType *block, uint64_t offset, ReflectLeaf *leaf);

// Appends the value of a leaf's type that starts at `data`: "0.5", "(1, 2)", "((1, 0), (0, 1))".
void ReflectType_FormatValue(const ReflectType *type, const uint8_t *data, Bytes *out);

// Appends the module as SPIR-V assembly, with its names in place of numbers.
bool Spirv_Disassemble(RpBytes code, Bytes *out, RpError *error);

// Checks the module by Vulkan 1.3's rules, with scalar block layout.
bool Spirv_Validate(RpBytes code, RpError *error);

#endif
