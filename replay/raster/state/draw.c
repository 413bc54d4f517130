// Checks a draw, and settles how its vertices become primitives on the screen.
#include "replay/raster/state/draw.h"

#include "format/texel/number.h"

#include <inttypes.h>
#include <math.h>

enum { MAX_GEOMETRY_VERTICES = 1024, MAX_GEOMETRY_INVOCATIONS = 128 };

ShaderModes Draw_TessellationModes(const Draw *draw) {
    const ShaderModes *control = &Draw_Stage(draw, RP_SHADER_TESS_CONTROL)->modes;
    ShaderModes modes = Draw_Stage(draw, RP_SHADER_TESS_EVALUATION)->modes;
    modes.output_vertices = OR_DEFAULT(control->output_vertices, modes.output_vertices);
    modes.input_primitive = OR_DEFAULT(modes.input_primitive, control->input_primitive);
    modes.spacing = OR_DEFAULT(modes.spacing, control->spacing);
    modes.winding = OR_DEFAULT(modes.winding, control->winding);
    modes.point_mode |= control->point_mode;
    return modes;
}

static uint32_t ShaderPrimitive_Corners(ShaderPrimitive primitive) {
    static const uint8_t corners[] = {
        [SHADER_PRIMITIVE_POINTS] = 1,
        [SHADER_PRIMITIVE_LINES] = 2,
        [SHADER_PRIMITIVE_LINES_ADJACENCY] = 4,
        [SHADER_PRIMITIVE_TRIANGLES] = 3,
        [SHADER_PRIMITIVE_TRIANGLES_ADJACENCY] = 6,
    };
    return primitive < COUNT_OF(corners) ? corners[primitive] : 0;
}

static bool Draw_CheckTessellation(Draw *draw, RpError *error) {
    const bool has_control = Draw_Stage(draw, RP_SHADER_TESS_CONTROL) != NULL;
    const bool has_evaluation = Draw_Stage(draw, RP_SHADER_TESS_EVALUATION) != NULL;
    const bool has_patches = draw->raster.topology == RP_TOPOLOGY_PATCH_LIST;
    if (has_control != has_patches || has_evaluation != has_patches) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the patch list topology and the two tessellation shaders go together, "
                         "but the pipeline has only some of them");
    }
    if (!has_patches) {
        return true;
    }
    const ShaderModes modes = Draw_TessellationModes(draw);
    if (draw->raster.patch_points - 1 >= MAX_PATCH_POINTS ||
        modes.output_vertices - 1 >= MAX_PATCH_POINTS) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "patches have %" PRIu32 " points before the control shader and %" PRIu32
                         " after it; both must be from 1 to %d",
                         draw->raster.patch_points, modes.output_vertices, MAX_PATCH_POINTS);
    }
    if (modes.input_primitive != SHADER_PRIMITIVE_ISOLINES &&
        modes.input_primitive != SHADER_PRIMITIVE_QUADS &&
        modes.input_primitive != SHADER_PRIMITIVE_TRIANGLES) {
        return Error_Set(error, RP_ERROR_SHADER, "neither tessellation shader names a domain");
    }
    draw->corner_count = Tessellation_Corners(&modes);
    return true;
}

static bool Draw_CheckGeometryShader(Draw *draw, RpError *error) {
    if (!Draw_Stage(draw, RP_SHADER_GEOMETRY)) {
        return true;
    }
    const ShaderModes *modes = &Draw_Stage(draw, RP_SHADER_GEOMETRY)->modes;
    const uint32_t expected = ShaderPrimitive_Corners(modes->input_primitive);
    if (expected != draw->corner_count) {
        return Error_Set(error, RP_ERROR_SHADER,
                         "the geometry shader takes primitives of %" PRIu32
                         " vertices but gets ones of %" PRIu32,
                         expected, draw->corner_count);
    }
    if (modes->output_vertices > MAX_GEOMETRY_VERTICES ||
        modes->invocations > MAX_GEOMETRY_INVOCATIONS) {
        return Error_Set(error, RP_ERROR_LIMIT,
                         "the geometry shader has %" PRIu32 " invocations of %" PRIu32
                         " vertices, past the limit of %d of %d",
                         modes->invocations, modes->output_vertices, MAX_GEOMETRY_INVOCATIONS,
                         MAX_GEOMETRY_VERTICES);
    }
    draw->corner_count = ShaderPrimitive_Corners(modes->output_primitive);
    if (draw->corner_count - 1 >= 3) {
        return Error_Set(error, RP_ERROR_SHADER, "the geometry shader names no output primitive");
    }
    return true;
}

// The first pixel whose centre is not before `position`.
static int32_t Pixel_After(float position) {
    return (int32_t)ceilf(Float_Clamp(position - 0.5F, -1.0F, RASTER_MAX_SIZE));
}

static Viewport Viewport_Make(const RpViewport *desc, Box scissor, const Pass *pass,
                              const RpRasterState *raster) {
    const float depth = desc->max_depth - desc->min_depth;
    const float far_x = desc->x + desc->width;
    const float far_y = desc->y + desc->height;
    const Box area = {Pixel_After(MIN(desc->x, far_x)), Pixel_After(MIN(desc->y, far_y)),
                      Pixel_After(MAX(desc->x, far_x)), Pixel_After(MAX(desc->y, far_y))};
    Viewport viewport = {
        .area = Box_Intersect(area, pass->area),
        .scale = {desc->width * 0.5F, desc->height * 0.5F, depth},
        .offset = {desc->x + desc->width * 0.5F, desc->y + desc->height * 0.5F, desc->min_depth},
        .depth_range = {0.0F, 1.0F},
    };
    viewport.scissored = Box_Intersect(viewport.area, scissor);
    if (raster->depth_from_minus_one) {
        viewport.scale[2] = depth * 0.5F;
        viewport.offset[2] = desc->min_depth + depth * 0.5F;
    }
    if (raster->depth_clamp) {
        viewport.depth_range[0] = Depth_Clamp(MIN(desc->min_depth, desc->max_depth));
        viewport.depth_range[1] = Depth_Clamp(MAX(desc->min_depth, desc->max_depth));
    }
    return viewport;
}

static bool Draw_InitViewports(Draw *draw, Arena *arena, const Pass *pass,
                               const RpPipelineDesc *pipeline, RpError *error) {
    const bool is_chosen = draw->linkage->last_layout->places[WORD_VIEWPORT_INDEX] != NO_PLACE;
    const uint32_t most = is_chosen ? RP_MAX_VIEWPORTS : 1;
    draw->viewport_count = MIN(OR_DEFAULT(pipeline->viewport_count, 1), most);
    Viewport *viewports =
        Arena_AllocAligned(arena, draw->viewport_count * sizeof *viewports, _Alignof(Viewport));
    if (!viewports) {
        return Error_OutOfMemory(error);
    }
    const RpViewport whole = {(float)pass->area[LEFT],
                              (float)pass->area[TOP],
                              (float)(pass->area[RIGHT] - pass->area[LEFT]),
                              (float)(pass->area[BOTTOM] - pass->area[TOP]),
                              0.0F,
                              1.0F};
    for (uint32_t i = 0; i < draw->viewport_count; i++) {
        const RpViewport *desc = i < pipeline->viewport_count ? &pipeline->viewports[i] : &whole;
        const Box scissor =
            i < pipeline->scissor_count ? Box_FromRect(pipeline->scissors[i]) : pass->area;
        viewports[i] = Viewport_Make(desc, scissor, pass, &draw->raster);
    }
    draw->viewports = viewports;
    return true;
}

static bool Draw_Link(Draw *draw, Arena *arena, const RasterDraw *desc, const Linkage *previous,
                      RpError *error) {
    LinkageKey key = {
        .is_multisampled = draw->samples > 1,
        .keeps_outputs = desc->streams || (desc->probe && desc->probe->vertex),
    };
    for (size_t stage = 0; stage < RASTER_STAGE_COUNT; stage++) {
        const ShaderProgram *program = desc->stages[stage].program;
        key.stages[stage] = program ? ShaderProgram_Interface(program) : NULL;
    }
    if (!key.stages[RP_SHADER_VERTEX]) {
        return Error_Set(error, RP_ERROR_INVALID, "the pipeline has no vertex shader");
    }
    const bool is_same = previous && LinkageKey_Equals(&previous->key, &key);
    draw->linkage = is_same ? previous : Linkage_Create(arena, &key);
    return draw->linkage || Error_OutOfMemory(error);
}

static bool Draw_InitSamples(Draw *draw, const Pass *pass, const RpPipelineDesc *pipeline,
                             RpError *error) {
    const uint32_t asked = pipeline->raster.discard ? 0 : pipeline->multisample.samples;
    draw->samples = OR_DEFAULT(asked, OR_DEFAULT(pass->samples, 1));
    if (pass->samples != 0 && draw->samples != pass->samples) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the pipeline has %" PRIu32 " samples but the attachments have %" PRIu32,
                         draw->samples, pass->samples);
    }
    if (draw->samples > MAX_SAMPLES || (draw->samples & (draw->samples - 1)) != 0) {
        return Error_Set(error, RP_ERROR_UNSUPPORTED,
                         "the pipeline has %" PRIu32 " samples, and must have 1, 2, 4, 8 or 16",
                         draw->samples);
    }
    return true;
}

static void Draw_InitRasterization(Draw *draw) {
    const RpRasterState *raster = &draw->raster;
    const bool has_lines = draw->corner_count == 2 ||
                           (draw->corner_count == 3 && raster->polygon_mode == RP_POLYGON_LINE);
    draw->has_smooth_lines = has_lines && raster->line_mode == RP_LINE_SMOOTH;
    draw->has_stipple = has_lines && raster->stipple_enable;
    draw->has_bias = raster->depth_bias_enable && draw->corner_count == 3 &&
                     (draw->bias.constant != 0.0F || draw->bias.slope != 0.0F);

    static const SamplePosition standard[2 * MAX_SAMPLES - 1] = {
        {128, 128},                                                            // 1
        {192, 192}, {64, 64},                                                  // 2
        {96, 32},   {224, 96},  {32, 160},  {160, 224},                        // 4
        {144, 80},  {112, 176}, {208, 144}, {80, 48},   {48, 208}, {16, 112},  // 8
        {176, 240}, {240, 16},                                                 //
        {144, 144}, {112, 80},  {80, 160},  {192, 112}, {48, 96},  {160, 208}, // 16
        {208, 176}, {176, 48},  {96, 224},  {128, 16},  {64, 32},  {32, 192},  //
        {0, 128},   {240, 64},  {224, 240}, {16, 0},
    };
#define CENTERS                                                                                    \
    {128, 128}, {128, 128}, {128, 128}, {                                                          \
        128, 128                                                                                   \
    }
    static const SamplePosition centers[MAX_SAMPLES] = {CENTERS, CENTERS, CENTERS, CENTERS};
#undef CENTERS
    const bool ignores_samples =
        has_lines && (raster->line_mode == RP_LINE_BRESENHAM || draw->has_smooth_lines);
    draw->sample_positions = &standard[draw->samples - 1];
    draw->coverage_positions = ignores_samples ? centers : draw->sample_positions;
}

Draw *Draw_Create(Arena *arena, const Pass *pass, const RasterDraw *desc, const Linkage *previous,
                  RpError *error) {
    Draw *draw = ARENA_NEW(arena, Draw, 1);
    if (!draw) {
        Error_OutOfMemory(error);
        return NULL;
    }
    draw->command = desc->command;
    draw->counters = desc->counters;
    draw->streams = desc->streams;
    draw->probe = desc->probe;
    draw->first_instance = desc->first_instance;
    draw->draw_index = desc->draw_index;
    draw->raster = desc->pipeline->raster;
    draw->bias = desc->pipeline->depth_bias;
    if (!Draw_InitSamples(draw, pass, desc->pipeline, error) ||
        !Draw_Link(draw, arena, desc, previous, error) ||
        !Assembly_Init(&draw->assembly, desc, error)) {
        return NULL;
    }
    draw->corner_count = draw->assembly.corner_count;
    if (!Draw_CheckTessellation(draw, error) || !Draw_CheckGeometryShader(draw, error)) {
        return NULL;
    }
    Draw_InitRasterization(draw);
    const bool is_ready = Draw_InitAttributes(draw, arena, desc, error) &&
                          Draw_InitViewports(draw, arena, pass, desc->pipeline, error) &&
                          Draw_InitFragments(draw, arena, pass, desc, error);
    return is_ready ? draw : NULL;
}
