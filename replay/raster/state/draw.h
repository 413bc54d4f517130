// A draw as it waits in the queue: checked, with every decision that holds for all of it taken.
#ifndef REPLAY_RASTER_STATE_DRAW_H
#define REPLAY_RASTER_STATE_DRAW_H

#include "replay/raster/geometry/assembly.h"
#include "replay/raster/state/linkage.h"
#include "replay/raster/state/pass.h"

enum {
    SUBPIXEL_BITS = 8,
    SUBPIXELS = 1 << SUBPIXEL_BITS,
    MAX_SAMPLES = TEXTURE_MAX_SAMPLES,
    MAX_PATCH_POINTS = 32,
};

// Statistics by the bit numbers of RpStatisticBits.
typedef enum Statistic {
    STATISTIC_INPUT_VERTICES,
    STATISTIC_INPUT_PRIMITIVES,
    STATISTIC_VERTEX_INVOCATIONS,
    STATISTIC_GEOMETRY_INVOCATIONS,
    STATISTIC_GEOMETRY_PRIMITIVES,
    STATISTIC_CLIPPING_INVOCATIONS,
    STATISTIC_CLIPPING_PRIMITIVES,
    STATISTIC_FRAGMENT_INVOCATIONS,
    STATISTIC_CONTROL_PATCHES,
    STATISTIC_EVALUATION_INVOCATIONS,
} Statistic;

// One location that the vertex shader reads.
typedef struct Attribute {
    const uint8_t *data;
    uint64_t span; // an element is in the buffer if its offset is below this
    uint32_t stride;
    uint32_t divisor;         // 0: per vertex
    const FormatInfo *format; // NULL: `word_count` words, as they are
    uint32_t word_count;
    uint32_t one; // the fourth word, where the format has none
    int32_t registers[4];
} Attribute;

typedef struct Viewport {
    Box area;           // its pixels within the pass
    Box scissored;      // those within the scissor too
    Float4 depth_range; // the least and the most that depth is clamped to
    float scale[3];
    float offset[3];
} Viewport;

// In subpixels from the pixel's top left corner.
typedef struct SamplePosition {
    uint8_t x;
    uint8_t y;
} SamplePosition;

// `a` passes against `b` if a - b + bias, wrapping round, is less than `limit`.
typedef struct Comparison {
    uint32_t bias;
    int32_t limit;
} Comparison;

// The depth bounds, stencil and depth tests. Depths are in the attachment's own bits, which order
// as integers do.
typedef struct Tests {
    bool has_bounds;
    bool has_stencil;
    bool has_depth;
    bool writes_depth;
    bool writes_stencil;
    bool are_early;   // they run before the shader
    bool are_late;    // they run after it
    bool has_pretest; // late, but what fails the depth test before the shader cannot pass after it
    Comparison depth_comparison;
    float depth_scale; // the largest UNORM value; 0 for float depth
    int32_t min_bound;
    int32_t max_bound;
    RpStencilFace faces[2]; // back, front
    Comparison stencil_comparisons[2];
} Tests;

typedef enum BlendKind {
    BLEND_NONE,
    BLEND_BY_ALPHA, // a sum of clamped values, whose factors are linear in the source alpha
    BLEND_GENERAL,
} BlendKind;

// One colour attachment that the draw writes.
typedef struct ColorOutput {
    uint32_t target;
    BlendKind kind;
    RpTargetBlend blend;
    RpLogicOp logic_op; // RP_LOGIC_COPY when there is none
    bool combines_bits; // by that operation, or by keeping channels
    bool is_clamped;    // blending's inputs are, from `low` to 1
    float low;
    float constants[4];
    float alpha_factors[4][2]; // BLEND_BY_ALPHA: of source and target colour, then alpha; a + b *
                               // alpha
    uint32_t kept_bits[FORMAT_MAX_BYTES / 4]; // of a texel
} ColorOutput;

typedef struct Draw {
    uint64_t command;
    const ClearValue *clears; // by target. If set, this is a clear of `writes` and nothing else
    const Linkage *linkage;
    const ShaderInstance *instances[RASTER_STAGE_COUNT];
    RasterCounters *counters;
    RasterStream *streams;
    const RasterProbe *probe;
    TargetMask touches; // the attachments that tests and blending read or write
    TargetMask writes;
    TargetMask overwrites; // those of which nothing is left wherever a primitive covers them

    // Up to rasterisation
    Assembly assembly;
    const Attribute *attributes;
    uint32_t attribute_count;
    uint32_t first_instance;
    uint32_t draw_index;
    uint32_t view;
    RpRasterState raster;
    RpDepthBias bias;
    const Viewport *viewports;
    uint32_t viewport_count;
    uint32_t corner_count; // of the primitives that reach rasterisation
    bool is_rasterized;
    bool has_bias;
    bool has_smooth_lines;
    bool has_stipple;

    // Fragments
    uint32_t samples;
    uint32_t sample_mask;
    const SamplePosition *sample_positions;
    const SamplePosition *coverage_positions; // the pixel's centre for lines that ignore samples
    Tests tests;
    const ColorOutput *outputs;
    uint32_t output_count;
    bool is_shaded; // else the fragment shader, if there is one, has no effect
    bool is_shaded_per_sample;
    bool counts_early; // samples count as passed before the shader runs
    bool needs_order;  // a fragment's result depends on the one before it at that pixel
    bool alpha_to_coverage;
    bool alpha_to_one;
} Draw;

// Leaves `instances` for the caller to fill in. `previous` may be NULL, or a linkage to share.
Draw *Draw_Create(Arena *arena, const Pass *pass, const RasterDraw *desc, const Linkage *previous,
                  RpError *error);

// The two halves of that, once `draw->linkage` is set.
bool Draw_InitAttributes(Draw *draw, Arena *arena, const RasterDraw *desc, RpError *error);
bool Draw_InitFragments(Draw *draw, Arena *arena, const Pass *pass, const RasterDraw *desc,
                        RpError *error);

static inline const ShaderInterface *Draw_Stage(const Draw *draw, RpShaderStage stage) {
    return draw->linkage->key.stages[stage];
}

// The execution modes of both tessellation stages together.
ShaderModes Draw_TessellationModes(const Draw *draw);

// Of each primitive that tessellation makes.
static inline uint32_t Tessellation_Corners(const ShaderModes *modes) {
    return modes->point_mode ? 1 : modes->input_primitive == SHADER_PRIMITIVE_ISOLINES ? 2 : 3;
}

static inline void Counter_Add(uint64_t *counter, uint64_t amount) {
    __atomic_fetch_add(counter, amount, __ATOMIC_RELAXED);
}

static inline void Draw_Count(const Draw *draw, Statistic statistic, uint64_t amount) {
    if (draw->counters) {
        Counter_Add(&draw->counters->statistics[statistic], amount);
    }
}

#endif
