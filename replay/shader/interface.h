// What a translated shader needs from the pipeline around it, and what it gives back.
#ifndef REPLAY_SHADER_INTERFACE_H
#define REPLAY_SHADER_INTERFACE_H

#include <reprise/pipeline.h>

// A binding that the entry point's live code uses. Its place in the list is its slot.
typedef struct ShaderBinding {
    const char *name; // of the variable or else its block; may be empty
    uint32_t set;
    uint32_t binding;
    RpDescriptorType type; // inline constants count as a constant buffer
    uint32_t count;        // of elements; 0 for a runtime array
    uint32_t block_size;   // a buffer's bytes, without a runtime array at its end
    uint32_t input_attachment;
    bool reads; // both are false where a shader only asks for a size
    bool writes;
    bool is_indexed_dynamically;
} ShaderBinding;

enum { SHADER_MAX_LOCATIONS = 64, SHADER_MAX_DISTANCES = 8 };

// A word is one 32-bit component that passes between stages. The same word means the same thing in
// every stage. Below the built-ins, it is 4 * location + component; a 64-bit value takes two words,
// low half first; a half is held as a float, and a narrow integer is widened.
typedef enum ShaderWord {
    WORD_POSITION = 4 * SHADER_MAX_LOCATIONS,
    WORD_POINT_SIZE = WORD_POSITION + 4,
    WORD_CLIP_DISTANCE,
    WORD_CULL_DISTANCE = WORD_CLIP_DISTANCE + SHADER_MAX_DISTANCES,
    WORD_TESS_LEVEL_OUTER = WORD_CULL_DISTANCE + SHADER_MAX_DISTANCES,
    WORD_TESS_LEVEL_INNER = WORD_TESS_LEVEL_OUTER + 4,
    WORD_LAYER = WORD_TESS_LEVEL_INNER + 2,
    WORD_VIEWPORT_INDEX,
    WORD_PRIMITIVE_ID,
    SHADER_RECORD_WORDS,

    WORD_VERTEX_INDEX = SHADER_RECORD_WORDS,
    WORD_INSTANCE_INDEX,
    WORD_BASE_VERTEX,
    WORD_BASE_INSTANCE,
    WORD_DRAW_INDEX,
    WORD_VIEW_INDEX,
    WORD_INVOCATION_ID,
    WORD_PATCH_VERTICES,
    WORD_INPUT_PATCH,  // where the lane's patch starts in ShaderHooks.input_patches, in words
    WORD_OUTPUT_PATCH, // the same for output_patches
    WORD_TESS_COORD,
    WORD_FRAG_COORD = WORD_TESS_COORD + 3,
    WORD_POINT_COORD = WORD_FRAG_COORD + 4,
    WORD_FRONT_FACING = WORD_POINT_COORD + 2, // zero or not
    WORD_SAMPLE_ID,
    WORD_SAMPLE_POSITION,
    WORD_SAMPLE_MASK = WORD_SAMPLE_POSITION + 2,
    WORD_FRAG_DEPTH,
    WORD_STENCIL_REFERENCE,
    SHADER_WORD_COUNT,
} ShaderWord;

// The inputs of tessellation and geometry shaders that are arrays over vertices or per patch, and
// all outputs of a control shader, are in memory. A patch there is a record for the patch itself
// and then one for each vertex; a record is SHADER_RECORD_WORDS words, indexed by ShaderWord. A
// geometry shader's input primitive is a patch too. The invocations of one control patch must share
// a batch.
static inline uint32_t ShaderPatch_VertexStart(uint32_t vertex) {
    return (1 + vertex) * SHADER_RECORD_WORDS;
}

enum { SHADER_NO_REGISTER = -1 };

typedef struct ShaderVarying {
    uint32_t word;
    int32_t reg;          // SHADER_NO_REGISTER: in a patch in memory
    uint8_t blend_source; // 1 for the second colour of dual-source blending
    uint8_t stream;
    bool is_integer;
    bool is_64_bit; // either half of such a value
    bool is_per_patch;
    bool is_flat;
    bool is_noperspective;
    bool is_centroid;
    bool is_per_sample;
    bool is_captured; // by transform feedback, at the place below
    uint8_t xfb_buffer;
    uint32_t xfb_offset;
    uint32_t xfb_stride;
} ShaderVarying;

typedef enum ShaderPrimitive {
    SHADER_PRIMITIVE_NONE,
    SHADER_PRIMITIVE_POINTS,
    SHADER_PRIMITIVE_LINES, // as output, a strip
    SHADER_PRIMITIVE_LINES_ADJACENCY,
    SHADER_PRIMITIVE_TRIANGLES, // as output, a strip
    SHADER_PRIMITIVE_TRIANGLES_ADJACENCY,
    SHADER_PRIMITIVE_QUADS,
    SHADER_PRIMITIVE_ISOLINES,
} ShaderPrimitive;

typedef enum ShaderSpacing {
    SHADER_SPACING_NONE,
    SHADER_SPACING_EQUAL,
    SHADER_SPACING_FRACTIONAL_EVEN,
    SHADER_SPACING_FRACTIONAL_ODD,
} ShaderSpacing;

typedef enum ShaderWinding {
    SHADER_WINDING_NONE,
    SHADER_WINDING_CLOCKWISE,
    SHADER_WINDING_COUNTER_CLOCKWISE,
} ShaderWinding;

// Execution modes. Zero means not stated; either tessellation stage may state those of both.
typedef struct ShaderModes {
    uint32_t workgroup_size[3];
    uint32_t invocations;            // geometry; at least 1
    uint32_t output_vertices;        // geometry: the most; tessellation: those of a patch
    ShaderPrimitive input_primitive; // for tessellation, the domain
    ShaderPrimitive output_primitive;
    ShaderSpacing spacing;
    ShaderWinding winding;
    bool point_mode;
    bool early_fragment_tests;
    bool post_depth_coverage;
    bool transform_feedback;
} ShaderModes;

typedef struct ShaderInterface {
    RpShaderStage stage;
    const ShaderBinding *bindings; // by rising set and binding
    uint32_t binding_count;
    uint32_t push_constant_offset; // the bytes that it may read
    uint32_t push_constant_size;

    // The words that it really reads and those that it may write, built-ins too. Float outputs of a
    // fragment shader may hold any NaN; all others hold only the canonical one.
    const ShaderVarying *inputs;
    uint32_t input_count;
    const ShaderVarying *outputs;
    uint32_t output_count;

    // The same registers by ShaderWord, or SHADER_NO_REGISTER; without second blend sources.
    int32_t input_registers[SHADER_WORD_COUNT];
    int32_t output_registers[SHADER_WORD_COUNT];
    uint32_t clip_distance_count; // of outputs
    uint32_t cull_distance_count;

    ShaderModes modes;
    uint32_t cost; // roughly, the simple instructions that one run takes
    bool discards;
    bool writes_depth;
    bool has_side_effects; // it writes memory, so batches must run in a fixed order
    bool uses_pointers;
    bool writes_through_pointers;
    bool needs_quads;     // derivatives, implicit levels of detail or subgroup operations
    bool runs_per_sample; // it uses the sample's number or position, or a per-sample input
} ShaderInterface;

#endif
