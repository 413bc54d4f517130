// Settles what a draw's fragments go through: which tests, when, and how colours are written.
#include "replay/raster/state/draw.h"

#include "format/texel/number.h"

#include <math.h>

static bool Shader_Writes(const ShaderInterface *shader, uint32_t word) {
    return shader && shader->output_registers[word] != SHADER_NO_REGISTER;
}

// ---- Depth and stencil

// The differences that pass form one range, if that may wrap round.
static Comparison Comparison_Make(RpCompare compare) {
    const uint32_t half = 1U << 31;
    const struct {
        uint32_t first;
        uint32_t count;
    } ranges[] = {
        [RP_COMPARE_NEVER] = {0, 0},
        [RP_COMPARE_LESS] = {half, half},
        [RP_COMPARE_EQUAL] = {0, 1},
        [RP_COMPARE_LESS_EQUAL] = {half, half + 1},
        [RP_COMPARE_GREATER] = {1, half - 1},
        [RP_COMPARE_NOT_EQUAL] = {1, UINT32_MAX},
        [RP_COMPARE_GREATER_EQUAL] = {0, half},
        [RP_COMPARE_ALWAYS] = {half, UINT32_MAX},
    };
    const size_t index = (size_t)compare % COUNT_OF(ranges);
    return (Comparison){half - ranges[index].first, (int32_t)(half + ranges[index].count)};
}

static bool StencilFace_Writes(const RpStencilFace *face) {
    return (face->write_mask & UINT8_MAX) != 0 &&
           (face->fail != RP_STENCIL_KEEP || face->pass != RP_STENCIL_KEEP ||
            face->depth_fail != RP_STENCIL_KEEP);
}

// The nearest stored depth on one side of a bound. Stored depths compare as a shader reads them.
static int32_t Depth_Bound(const FormatInfo *format, float bound, bool is_upper) {
    bound = Depth_Clamp(bound);
    if (Format_IsFloat(format)) {
        return (int32_t)Float_Bits(bound);
    }
    const uint32_t bits = format->channels[0].bits;
    const uint32_t nearest = Unorm_FromFloat(bound, bits);
    const float value = Unorm_ToFloat(nearest, bits);
    return (int32_t)nearest + (is_upper ? -(value > bound) : value < bound);
}

static void Tests_Init(Tests *tests, const Pass *pass, const RpPipelineDesc *pipeline) {
    const FormatInfo *format = pass->targets[TARGET_DEPTH].grid.format;
    const RpDepthState *depth = &pipeline->depth;
    if (format) {
        tests->writes_depth = depth->test && depth->write;
        tests->has_depth = depth->test && (depth->write || depth->compare != RP_COMPARE_ALWAYS);
        tests->depth_comparison = Comparison_Make(depth->compare);
        tests->depth_scale =
            Format_IsFloat(format) ? 0.0F : (float)Bits_Max(format->channels[0].bits);
        tests->has_bounds = depth->bounds_test;
    }
    if (tests->has_bounds) {
        tests->min_bound = Depth_Bound(format, depth->min_bound, false);
        tests->max_bound = Depth_Bound(format, depth->max_bound, true);
    }
    if (pass->targets[TARGET_STENCIL].grid.format && pipeline->stencil.test) {
        tests->has_stencil = true;
        tests->faces[0] = pipeline->stencil.back;
        tests->faces[1] = pipeline->stencil.front;
        tests->stencil_comparisons[0] = Comparison_Make(tests->faces[0].compare);
        tests->stencil_comparisons[1] = Comparison_Make(tests->faces[1].compare);
        tests->writes_stencil =
            StencilFace_Writes(&tests->faces[0]) || StencilFace_Writes(&tests->faces[1]);
    }
}

// Tests run before the shader unless that could be told from running them after it.
static void Tests_Schedule(Tests *tests, RpCompare compare, const ShaderInterface *shader,
                           bool may_kill) {
    if (!tests->has_depth && !tests->has_stencil && !tests->has_bounds) {
        return;
    }
    if (!shader || shader->modes.early_fragment_tests) {
        tests->are_early = true;
        return;
    }
    const bool must_run = shader->has_side_effects ||
                          (tests->has_depth && Shader_Writes(shader, WORD_FRAG_DEPTH)) ||
                          (tests->has_stencil && Shader_Writes(shader, WORD_STENCIL_REFERENCE));
    tests->are_late = must_run || (may_kill && (tests->writes_depth || tests->writes_stencil));
    tests->are_early = !tests->are_late;

    // Under the other comparisons, the writes of fragments still waiting only make the test harder.
    const bool is_monotonic = compare != RP_COMPARE_NOT_EQUAL;
    tests->has_pretest =
        tests->are_late && !must_run && tests->has_depth && !tests->has_stencil && is_monotonic;
}

// ---- Colour

static bool Factor_ToLinear(RpBlendFactor factor, float linear[2]) {
    linear[0] = factor == RP_FACTOR_ONE || factor == RP_FACTOR_ONE_MINUS_SRC_ALPHA ? 1.0F : 0.0F;
    linear[1] = factor == RP_FACTOR_SRC_ALPHA             ? 1.0F
                : factor == RP_FACTOR_ONE_MINUS_SRC_ALPHA ? -1.0F
                                                          : 0.0F;
    return factor == RP_FACTOR_ZERO || linear[0] != 0.0F || linear[1] != 0.0F;
}

static BlendKind ColorOutput_ChooseBlend(ColorOutput *output) {
    const RpTargetBlend *blend = &output->blend;
    const RpBlendFactor factors[4] = {blend->src_color, blend->dst_color, blend->src_alpha,
                                      blend->dst_alpha};
    const bool adds = blend->color_op == RP_BLEND_ADD && blend->alpha_op == RP_BLEND_ADD;
    bool replaces = adds;
    bool is_linear = adds && output->is_clamped;
    for (size_t i = 0; i < 4; i++) {
        replaces &= factors[i] == (i % 2 == 0 ? RP_FACTOR_ONE : RP_FACTOR_ZERO);
        is_linear &= Factor_ToLinear(factors[i], output->alpha_factors[i]);
    }
    return replaces ? BLEND_NONE : is_linear ? BLEND_BY_ALPHA : BLEND_GENERAL;
}

// False if no channel is left to write.
static bool ColorOutput_KeepChannels(ColorOutput *output, const FormatInfo *format) {
    bool writes = false;
    for (uint32_t i = 0; i < 4; i++) {
        const FormatChannel channel = format->channels[i];
        if (channel.bits == 0) {
            continue;
        }
        if (output->blend.write_disable >> i & 1) {
            output->kept_bits[channel.shift / 32] |= Bits_Max(channel.bits) << channel.shift % 32;
            output->combines_bits = true;
        } else {
            writes = true;
        }
    }
    return writes;
}

static bool ColorOutput_Init(ColorOutput *output, uint32_t target, const FormatInfo *format,
                             const RpBlendState *state) {
    const bool is_float = Format_IsFloat(format);
    const bool has_logic = state->logic_enable && !is_float && format->numeric != NUMERIC_SRGB;

    *output = (ColorOutput){
        .target = target,

        .blend = state->targets[target],
        .logic_op = has_logic ? state->logic_op : RP_LOGIC_COPY,
        .combines_bits = has_logic && state->logic_op != RP_LOGIC_COPY,
        .is_clamped = !is_float,
        .low = format->numeric == NUMERIC_SNORM ? -1.0F : 0.0F,
    };
    for (size_t i = 0; i < 4; i++) {
        const float constant = state->constants[i];
        output->constants[i] = is_float ? constant : Float_Clamp(constant, output->low, 1.0F);
    }
    if (output->blend.enable && !state->logic_enable && !Format_IsInteger(format)) {
        output->kind = ColorOutput_ChooseBlend(output);
    }
    return ColorOutput_KeepChannels(output, format);
}

// An attachment for which the shader has no output stays as it is.
static bool Draw_InitOutputs(Draw *draw, Arena *arena, const Pass *pass, const RpBlendState *blend,
                             RpError *error) {
    const ShaderInterface *shader = Draw_Stage(draw, RP_SHADER_FRAGMENT);
    const TargetMask colors = pass->used & ((1U << RP_MAX_COLOR_TARGETS) - 1);
    ColorOutput *outputs = ARENA_NEW(arena, ColorOutput, (size_t)__builtin_popcount(colors));
    if (!outputs) {
        return Error_OutOfMemory(error);
    }
    EACH_BIT(target, colors) {
        const uint32_t word = 4 * (uint32_t)target;
        const bool has_output = Shader_Writes(shader, word) || Shader_Writes(shader, word + 1) ||
                                Shader_Writes(shader, word + 2) || Shader_Writes(shader, word + 3);
        ColorOutput *output = &outputs[draw->output_count];
        if (has_output &&
            ColorOutput_Init(output, (uint32_t)target, pass->targets[target].grid.format, blend)) {
            draw->output_count++;
            draw->writes |= 1U << target;
            const bool reads = output->kind != BLEND_NONE || output->combines_bits;
            draw->needs_order |= reads;
            draw->overwrites |= (uint32_t)!reads << target;
        }
    }
    draw->outputs = outputs;
    return true;
}

bool Draw_InitFragments(Draw *draw, Arena *arena, const Pass *pass, const RasterDraw *desc,
                        RpError *error) {
    const RpPipelineDesc *pipeline = desc->pipeline;
    if (pipeline->raster.discard) {
        return true;
    }
    const ShaderInterface *shader = Draw_Stage(draw, RP_SHADER_FRAGMENT);
    const RpMultisampleState *multisample = &pipeline->multisample;
    draw->sample_mask = Bits_Max(draw->samples) & ~multisample->sample_disable;
    draw->alpha_to_coverage = multisample->alpha_to_coverage && Shader_Writes(shader, 3);
    draw->alpha_to_one = multisample->alpha_to_one;
    draw->is_shaded_per_sample =
        shader && draw->samples > 1 &&
        (shader->runs_per_sample || multisample->min_sample_shading * (float)draw->samples > 1.0F);
    const bool may_kill = draw->alpha_to_coverage || Shader_Writes(shader, WORD_SAMPLE_MASK) ||
                          (shader && shader->discards);

    Tests *tests = &draw->tests;
    Tests_Init(tests, pass, pipeline);
    Tests_Schedule(tests, pipeline->depth.compare, shader, may_kill);
    if (!Draw_InitOutputs(draw, arena, pass, &pipeline->blend, error)) {
        return false;
    }
    draw->needs_order |= tests->are_late;
    draw->writes |= (uint32_t)tests->writes_depth << TARGET_DEPTH | (uint32_t)tests->writes_stencil
                                                                        << TARGET_STENCIL;
    draw->touches = draw->writes |
                    (uint32_t)(tests->has_depth || tests->has_bounds) << TARGET_DEPTH |
                    (uint32_t)tests->has_stencil << TARGET_STENCIL;

    const bool is_observed =
        (desc->probe && desc->probe->fragment) || desc->stages[RP_SHADER_FRAGMENT].bindings.touches;
    if (may_kill || tests->are_early || tests->are_late || multisample->sample_disable != 0 ||
        is_observed) {
        draw->overwrites = 0;
    }
    draw->is_shaded = shader && (draw->output_count > 0 || may_kill || tests->are_late ||
                                 shader->has_side_effects || is_observed);
    draw->counts_early = !draw->is_shaded || shader->modes.early_fragment_tests;
    draw->is_rasterized =
        pass->bin_count > 0 && (draw->writes != 0 || draw->counters || is_observed ||
                                (shader && shader->has_side_effects));
    return true;
}
