// The description of a pipeline: its shaders and its fixed-function state.
// The rules are Vulkan's: clip space has y down and z from 0 to w, and pixel centres are at halves.
#ifndef REPRISE_PIPELINE_H
#define REPRISE_PIPELINE_H

#include <reprise/resources.h>

enum {
    RP_MAX_COLOR_TARGETS = 8,
    RP_MAX_VERTEX_BUFFERS = 32,
    RP_MAX_VERTEX_ATTRIBUTES = 32,
    RP_MAX_VIEWPORTS = 16,
    RP_MAX_SETS = 32,
    RP_MAX_SHADER_ARGUMENTS = 4,
    RP_MAX_CONSTANT_BYTES = 256,
    RP_MAX_STREAMS = 4,
};

typedef enum RpShaderStage {
    RP_SHADER_VERTEX = 0,
    RP_SHADER_TESS_CONTROL = 1,
    RP_SHADER_TESS_EVALUATION = 2,
    RP_SHADER_GEOMETRY = 3,
    RP_SHADER_FRAGMENT = 4,
    RP_SHADER_COMPUTE = 5,
} RpShaderStage;

typedef struct RpSpecialization {
    uint32_t constant_id;
    uint64_t bits; // the value, zero-extended
} RpSpecialization;

typedef struct RpShaderDesc {
    const char *name;
    RpShaderStage stage;
    RpPayload code;    // SPIR-V
    const char *entry; // NULL: "main"
    const RpSpecialization *constants;
    uint32_t constant_count;
    uint32_t subgroup_size; // 0: 8
} RpShaderDesc;

typedef enum RpStubKind {
    RP_STUB_NONE = 0,
    RP_STUB_CONSTANT_COLOR = 1, // vertex attribute 0 is the clip position; fragments get `color`
    RP_STUB_TRANSFORM = 2,      // each float of register t0 goes to u0, times `scale` plus `bias`
} RpStubKind;

// Stands in for shaders. The device expands it to SPIR-V, so a capture holds both.
typedef struct RpShaderStub {
    RpStubKind kind;
    float color[4];
    float scale;
    float bias;
} RpShaderStub;

typedef struct RpVertexBinding {
    uint32_t binding;
    uint32_t stride;
    bool per_instance;
    uint32_t divisor; // instances that share an element; 0: 1; UINT32_MAX: all
} RpVertexBinding;

typedef struct RpVertexAttribute {
    uint32_t location;
    uint32_t binding;
    RpFormat format;
    uint32_t offset;
} RpVertexAttribute;

typedef struct RpVertexLayout {
    const RpVertexBinding *bindings;
    uint32_t binding_count;
    const RpVertexAttribute *attributes;
    uint32_t attribute_count;
} RpVertexLayout;

typedef enum RpTopology {
    RP_TOPOLOGY_TRIANGLE_LIST = 0,
    RP_TOPOLOGY_TRIANGLE_STRIP = 1,
    RP_TOPOLOGY_TRIANGLE_FAN = 2,
    RP_TOPOLOGY_POINT_LIST = 3,
    RP_TOPOLOGY_LINE_LIST = 4,
    RP_TOPOLOGY_LINE_STRIP = 5,
    RP_TOPOLOGY_LINE_LIST_ADJACENCY = 6,
    RP_TOPOLOGY_LINE_STRIP_ADJACENCY = 7,
    RP_TOPOLOGY_TRIANGLE_LIST_ADJACENCY = 8,
    RP_TOPOLOGY_TRIANGLE_STRIP_ADJACENCY = 9,
    RP_TOPOLOGY_PATCH_LIST = 10,
} RpTopology;

typedef enum RpPolygonMode {
    RP_POLYGON_FILL = 0,
    RP_POLYGON_LINE = 1,
    RP_POLYGON_POINT = 2,
} RpPolygonMode;

typedef enum RpCullMode {
    RP_CULL_NONE = 0,
    RP_CULL_FRONT = 1,
    RP_CULL_BACK = 2,
    RP_CULL_ALL = 3,
} RpCullMode;

typedef enum RpFrontFace {
    RP_FRONT_COUNTER_CLOCKWISE = 0,
    RP_FRONT_CLOCKWISE = 1,
} RpFrontFace;

typedef enum RpLineMode {
    RP_LINE_RECTANGULAR = 0,
    RP_LINE_PARALLELOGRAM = 1,
    RP_LINE_BRESENHAM = 2,
    RP_LINE_SMOOTH = 3,
} RpLineMode;

typedef struct RpRasterState {
    RpTopology topology;
    RpCullMode cull;
    RpFrontFace front_face;
    RpPolygonMode polygon_mode;
    bool primitive_restart;
    bool discard; // stop before rasterisation
    bool depth_bias_enable;
    bool depth_clamp;
    bool depth_clip_disable;
    bool depth_from_minus_one; // clip z runs from -w to w
    bool provoking_last;
    float line_width; // 0: 1
    RpLineMode line_mode;
    bool stipple_enable;
    uint32_t stipple_factor;
    uint32_t stipple_pattern;
    uint32_t patch_points;
    bool domain_lower_left; // the origin of the tessellation domain
    uint32_t stream;        // the geometry stream that is rasterised
} RpRasterState;

typedef struct RpDepthBias {
    float constant;
    float slope;
    float clamp;
} RpDepthBias;

typedef struct RpDepthState {
    bool test;
    bool write;
    RpCompare compare;
    bool bounds_test;
    float min_bound;
    float max_bound;
} RpDepthState;

typedef enum RpStencilOp {
    RP_STENCIL_KEEP = 0,
    RP_STENCIL_ZERO = 1,
    RP_STENCIL_REPLACE = 2,
    RP_STENCIL_INCREMENT_CLAMP = 3,
    RP_STENCIL_DECREMENT_CLAMP = 4,
    RP_STENCIL_INVERT = 5,
    RP_STENCIL_INCREMENT_WRAP = 6,
    RP_STENCIL_DECREMENT_WRAP = 7,
} RpStencilOp;

typedef struct RpStencilFace {
    RpStencilOp fail;
    RpStencilOp pass;
    RpStencilOp depth_fail;
    RpCompare compare;
    uint32_t compare_mask;
    uint32_t write_mask;
    uint32_t reference;
} RpStencilFace;

typedef struct RpStencilState {
    bool test;
    RpStencilFace front;
    RpStencilFace back;
} RpStencilState;

typedef struct RpMultisampleState {
    uint32_t samples;         // 0: those of the pass's attachments, or 1 without any
    uint32_t sample_disable;  // a bit for each sample that is never covered
    float min_sample_shading; // the share of samples that are shaded apart; 0: once a pixel
    bool alpha_to_coverage;
    bool alpha_to_one;
} RpMultisampleState;

typedef enum RpBlendFactor {
    RP_FACTOR_ZERO = 0,
    RP_FACTOR_ONE = 1,
    RP_FACTOR_SRC_COLOR = 2,
    RP_FACTOR_ONE_MINUS_SRC_COLOR = 3,
    RP_FACTOR_DST_COLOR = 4,
    RP_FACTOR_ONE_MINUS_DST_COLOR = 5,
    RP_FACTOR_SRC_ALPHA = 6,
    RP_FACTOR_ONE_MINUS_SRC_ALPHA = 7,
    RP_FACTOR_DST_ALPHA = 8,
    RP_FACTOR_ONE_MINUS_DST_ALPHA = 9,
    RP_FACTOR_CONSTANT_COLOR = 10,
    RP_FACTOR_ONE_MINUS_CONSTANT_COLOR = 11,
    RP_FACTOR_CONSTANT_ALPHA = 12,
    RP_FACTOR_ONE_MINUS_CONSTANT_ALPHA = 13,
    RP_FACTOR_SRC_ALPHA_SATURATE = 14,
    RP_FACTOR_SRC1_COLOR = 15,
    RP_FACTOR_ONE_MINUS_SRC1_COLOR = 16,
    RP_FACTOR_SRC1_ALPHA = 17,
    RP_FACTOR_ONE_MINUS_SRC1_ALPHA = 18,
} RpBlendFactor;

typedef enum RpBlendOp {
    RP_BLEND_ADD = 0,
    RP_BLEND_SUBTRACT = 1,
    RP_BLEND_REVERSE_SUBTRACT = 2,
    RP_BLEND_MIN = 3,
    RP_BLEND_MAX = 4,
} RpBlendOp;

typedef enum RpChannelBits {
    RP_CHANNEL_R = 1U << 0,
    RP_CHANNEL_G = 1U << 1,
    RP_CHANNEL_B = 1U << 2,
    RP_CHANNEL_A = 1U << 3,
} RpChannelBits;
typedef uint32_t RpChannelFlags;

typedef struct RpTargetBlend {
    bool enable;
    RpBlendFactor src_color;
    RpBlendFactor dst_color;
    RpBlendOp color_op;
    RpBlendFactor src_alpha;
    RpBlendFactor dst_alpha;
    RpBlendOp alpha_op;
    RpChannelFlags write_disable;
} RpTargetBlend;

typedef enum RpLogicOp {
    RP_LOGIC_CLEAR = 0,
    RP_LOGIC_AND = 1,
    RP_LOGIC_AND_REVERSE = 2,
    RP_LOGIC_COPY = 3,
    RP_LOGIC_AND_INVERTED = 4,
    RP_LOGIC_NO_OP = 5,
    RP_LOGIC_XOR = 6,
    RP_LOGIC_OR = 7,
    RP_LOGIC_NOR = 8,
    RP_LOGIC_EQUIVALENT = 9,
    RP_LOGIC_INVERT = 10,
    RP_LOGIC_OR_REVERSE = 11,
    RP_LOGIC_COPY_INVERTED = 12,
    RP_LOGIC_OR_INVERTED = 13,
    RP_LOGIC_NAND = 14,
    RP_LOGIC_SET = 15,
} RpLogicOp;

typedef struct RpBlendState {
    RpTargetBlend targets[RP_MAX_COLOR_TARGETS];
    float constants[4];
    bool logic_enable;
    RpLogicOp logic_op;
} RpBlendState;

typedef struct RpViewport {
    float x;
    float y;
    float width;
    float height; // negative flips y
    float min_depth;
    float max_depth;
} RpViewport;

typedef struct RpRect {
    int32_t x;
    int32_t y;
    uint32_t width;
    uint32_t height;
} RpRect;

// The parts of a pipeline's state that come from Set commands instead.
typedef enum RpDynamicBits {
    RP_DYNAMIC_VIEWPORTS = 1U << 0,
    RP_DYNAMIC_SCISSORS = 1U << 1,
    RP_DYNAMIC_BLEND_CONSTANTS = 1U << 2,
    RP_DYNAMIC_DEPTH_BIAS = 1U << 3,
    RP_DYNAMIC_VERTEX_LAYOUT = 1U << 4,
    RP_DYNAMIC_VERTEX_STRIDES = 1U << 5,
    RP_DYNAMIC_TOPOLOGY = 1U << 6,
    RP_DYNAMIC_CULL = 1U << 7,
    RP_DYNAMIC_FRONT_FACE = 1U << 8,
    RP_DYNAMIC_PRIMITIVE_RESTART = 1U << 9,
    RP_DYNAMIC_DISCARD = 1U << 10,
    RP_DYNAMIC_DEPTH_BIAS_ENABLE = 1U << 11,
    RP_DYNAMIC_LINE_WIDTH = 1U << 12,
    RP_DYNAMIC_STIPPLE = 1U << 13, // factor and pattern
    RP_DYNAMIC_PATCH_POINTS = 1U << 14,
    RP_DYNAMIC_DEPTH_TEST = 1U << 15,
    RP_DYNAMIC_DEPTH_WRITE = 1U << 16,
    RP_DYNAMIC_DEPTH_COMPARE = 1U << 17,
    RP_DYNAMIC_DEPTH_BOUNDS_TEST = 1U << 18,
    RP_DYNAMIC_DEPTH_BOUNDS = 1U << 19,
    RP_DYNAMIC_STENCIL_TEST = 1U << 20,
    RP_DYNAMIC_STENCIL_OPS = 1U << 21, // the three operations and the comparison
    RP_DYNAMIC_STENCIL_COMPARE_MASK = 1U << 22,
    RP_DYNAMIC_STENCIL_WRITE_MASK = 1U << 23,
    RP_DYNAMIC_STENCIL_REFERENCE = 1U << 24,
    RP_DYNAMIC_LOGIC_OP = 1U << 25,
    RP_DYNAMIC_COLOR_WRITES = 1U << 26,
} RpDynamicBits;
typedef uint32_t RpDynamicFlags;

// A compute pipeline has one compute shader and leaves the rest zero.
typedef struct RpPipelineDesc {
    const char *name;
    const RpShaderDesc *shaders;
    uint32_t shader_count;
    RpShaderStub stub;
    RpDynamicFlags dynamic;
    RpVertexLayout vertex;
    RpRasterState raster;
    RpDepthBias depth_bias;
    RpDepthState depth;
    RpStencilState stencil;
    RpMultisampleState multisample;
    RpBlendState blend;
    const RpViewport *viewports; // none: the pass's area, with depth from 0 to 1
    uint32_t viewport_count;
    const RpRect *scissors; // none: the pass's area
    uint32_t scissor_count;
} RpPipelineDesc;

#endif
