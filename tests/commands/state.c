// Fixed-function state, from the pipeline and from Set commands.
#include "tests/api/rig/canvas.h"

static const RpDepthState less = {.test = true, .write = true, .compare = RP_COMPARE_LESS};

static RpTexture Depth_Create(RpFormat format) {
    return Canvas_Create((RpTextureDesc){.format = format});
}

DEVICE_TEST(state, viewport_and_scissor_need_no_opt_in) {
    const RpTexture canvas = Canvas_Blank();
    const RpPipeline pipeline = Pipeline_Patch((RpPipelineDesc){0});
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    Canvas_DrawPatch(recorder, pipeline, FULL('B', 0));
    RP_RECORD(recorder, SetViewports, .viewports = RP_ARRAY(RpViewport, {2, 4, 2, -2, 0, 1}));
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 4, 2, 'R', 0));
    RP_RECORD(recorder, SetViewports, .viewports = RP_ARRAY(RpViewport, {0, 0, 4, 4, 0, 1}));
    RP_RECORD(recorder, SetScissors, .scissors = RP_ARRAY(RpRect, {1, 0, 1, 2}));
    Canvas_DrawPatch(recorder, pipeline, FULL('G', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "BGBB BGBB BBBB BBRR");
}

DEVICE_TEST(state, a_pipelines_own_viewport_stands) {
    const RpTexture canvas = Canvas_Blank();
    const RpPipeline pipeline =
        Pipeline_Patch((RpPipelineDesc){.viewports = RP_ARRAY(RpViewport, {0, 0, 2, 2, 0, 1})});
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    RP_RECORD(recorder, SetViewports, .viewports = RP_ARRAY(RpViewport, {2, 2, 2, 2, 0, 1}));
    Canvas_DrawPatch(recorder, pipeline, FULL('R', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RR.. RR.. .... ....");
}

DEVICE_TEST(state, push_constants_change_a_part) {
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){0}), PATCH(0, 0, 2, 1, 'R', 0));
    RP_RECORD(recorder, PushConstants, .offset = offsetof(Patch, box[1]), .data = FLOATS(2));
    RP_RECORD(recorder, PushConstants, .offset = offsetof(Patch, color.f32[1]), .data = FLOATS(1));
    RP_RECORD(recorder, Draw, .vertex_count = 6, .instance_count = 1);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RR.. .... YY.. ....");
}

DEVICE_TEST(state, blend_constants) {
    RpPipelineDesc desc = {0};
    desc.blend.targets[0] =
        (RpTargetBlend){true, RP_FACTOR_CONSTANT_COLOR, RP_FACTOR_ONE, .src_alpha = RP_FACTOR_ONE};
    const RpPipeline pipeline = Pipeline_Patch(desc);
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    RP_RECORD(recorder, SetBlendConstants, .constants = {1, 0, 0, 1});
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 3, 1, 'W', 0));
    RP_RECORD(recorder, SetBlendConstants, .constants = {0, 0, 1, 1});
    Canvas_DrawPatch(recorder, pipeline, PATCH(2, 0, 2, 1, 'W', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RRMB .... .... ....");
}

DEVICE_TEST(state, alpha_blending_and_write_masks) {
    RpPipelineDesc desc = {0};
    desc.blend.targets[0] =
        (RpTargetBlend){true, RP_FACTOR_SRC_ALPHA, RP_FACTOR_ONE_MINUS_SRC_ALPHA,
                        .write_disable = RP_CHANNEL_B | RP_CHANNEL_A};
    const RpTexture canvas = Canvas_Blank();
    RUN(ClearColor, .texture = canvas, .color = Pixel_Color('C'));
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    Canvas_DrawPatch(recorder, Pipeline_Patch(desc), (Patch){{0, 0, 4, 4}, {{1, 0, 0, 0.2F}}});
    Canvas_End(recorder);
    ASSERT_TEXELS(canvas, BYTES(51, 204, 255, 255), .width = 1, .height = 1);
}

DEVICE_TEST(state, logic_operations_and_disabled_targets) {
    const RpPipeline pipeline = Pipeline_Patch((RpPipelineDesc){
        .dynamic = RP_DYNAMIC_LOGIC_OP | RP_DYNAMIC_COLOR_WRITES, .blend = {.logic_enable = true}});
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    RP_RECORD(recorder, SetBlendState, .parts = RP_DYNAMIC_LOGIC_OP, .logic_op = RP_LOGIC_OR);
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 3, 1, 'R', 0));
    Canvas_DrawPatch(recorder, pipeline, PATCH(1, 0, 3, 1, 'G', 0));
    RP_RECORD(recorder, SetBlendState, .parts = RP_DYNAMIC_LOGIC_OP, .logic_op = RP_LOGIC_XOR);
    Canvas_DrawPatch(recorder, pipeline, PATCH(2, 0, 1, 2, 'Y', 0));
    RP_RECORD(recorder, SetBlendState, .parts = RP_DYNAMIC_COLOR_WRITES, .disabled_targets = 1);
    Canvas_DrawPatch(recorder, pipeline, FULL('W', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RY.G ..Y. .... ....");
}

DEVICE_TEST(state, dual_source_blending) {
    RpPipelineDesc desc = {0};
    desc.blend.targets[0] = (RpTargetBlend){true, RP_FACTOR_SRC1_COLOR, .src_alpha = RP_FACTOR_ONE};
    const RpPipeline pipeline = Pipeline_Graphics(desc, patch_vertex, GLSL(
        layout(location = 0, index = 0) out vec4 color;
        layout(location = 0, index = 1) out vec4 weight;
        void main() { color = vec4(1, 1, 0, 1); weight = vec4(0, 1, 1, 0); }));
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 4, 1, '.', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "GGGG .... .... ....");
}

DEVICE_TEST(state, depth_test_in_every_depth_format) {
    const RpFormat formats[] = {RP_FORMAT_D16_UNORM,         RP_FORMAT_X8_D24_UNORM,
                                RP_FORMAT_D32_FLOAT,         RP_FORMAT_D16_UNORM_S8_UINT,
                                RP_FORMAT_D24_UNORM_S8_UINT, RP_FORMAT_D32_FLOAT_S8_UINT};
    const RpPipeline pipeline = Pipeline_Patch((RpPipelineDesc){.depth = less});
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const RpTexture canvas = Canvas_Blank();
        RpRecorder *recorder = Canvas_Begin(canvas, Depth_Create(formats[i]));
        Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 2, 2, 'R', 0.5F));
        Canvas_DrawPatch(recorder, pipeline, PATCH(1, 0, 2, 2, 'G', 0.501F));
        Canvas_DrawPatch(recorder, pipeline, PATCH(0, 1, 4, 2, 'B', 0.499F));
        Canvas_End(recorder);
        ASSERT_CANVAS(canvas, "RRG. BBBB BBBB ....");
    }
}

DEVICE_TEST(state, depth_bias_from_a_command_or_the_pipeline) {
    const RpTexture depth = Depth_Create(RP_FORMAT_D16_UNORM);
    const RpPipeline follows = Pipeline_Patch((RpPipelineDesc){.depth = less});
    const RpPipeline fixed = Pipeline_Patch((RpPipelineDesc){.depth = less, .depth_bias = {7}});
    RpRecorder *recorder = Canvas_Begin(Canvas_Blank(), depth);
    Canvas_DrawPatch(recorder, follows, PATCH(0, 0, 1, 1, 'R', 0));
    RP_RECORD(recorder, SetDepthBias, .bias = {.constant = 100});
    Canvas_DrawPatch(recorder, follows, PATCH(1, 0, 1, 1, 'R', 0));
    Canvas_DrawPatch(recorder, fixed, PATCH(2, 0, 1, 1, 'R', 0));
    RP_RECORD(recorder, SetDepthBias, .bias = {.constant = 1e6F, .clamp = 0.2F});
    Canvas_DrawPatch(recorder, follows, PATCH(3, 0, 1, 1, 'R', 0));
    Canvas_End(recorder);
    // Vulkan allows a unit of up to two steps, which is what Reprise takes.
    const uint16_t expected[] = {0, 200, 14, 13107};
    ASSERT_TEXELS(depth, RP_BYTES(expected), .height = 1);
}

DEVICE_TEST(state, depth_state_and_bounds_from_commands) {
    const RpDynamicFlags parts = RP_DYNAMIC_DEPTH_TEST | RP_DYNAMIC_DEPTH_WRITE |
                                 RP_DYNAMIC_DEPTH_COMPARE | RP_DYNAMIC_DEPTH_BOUNDS_TEST |
                                 RP_DYNAMIC_DEPTH_BOUNDS;
    const RpPipeline pipeline = Pipeline_Patch((RpPipelineDesc){.dynamic = parts});
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, Depth_Create(RP_FORMAT_D32_FLOAT));
    RP_RECORD(recorder, SetDepthState, .parts = parts, .depth = less);
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 1, 4, 'R', 0.25F));
    Canvas_DrawPatch(recorder, pipeline, PATCH(1, 0, 1, 4, 'R', 0.75F));
    RP_RECORD(recorder, SetDepthState, .parts = RP_DYNAMIC_DEPTH_COMPARE | RP_DYNAMIC_DEPTH_WRITE,
              .depth = {.compare = RP_COMPARE_GREATER});
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 1, 4, 1, 'G', 0.5F));
    RP_RECORD(recorder, SetDepthState, .parts = parts,
              .depth = {.bounds_test = true, .min_bound = 0.6F, .max_bound = 0.8F});
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 3, 4, 1, 'B', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RR.. GR.. RR.. RB..");
}

DEVICE_TEST(state, depth_clamp_keeps_what_clipping_drops) {
    const RpTexture canvas = Canvas_Blank();
    const RpRasterState clamp = {.depth_clamp = true, .depth_clip_disable = true};
    RpRecorder *recorder = Canvas_Begin(canvas, Depth_Create(RP_FORMAT_D32_FLOAT));
    Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){.depth = less}), FULL('R', -1));
    Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){.depth = less, .raster = clamp}),
                     PATCH(0, 0, 2, 1, 'G', -1));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "GG.. .... .... ....");
}

DEVICE_TEST(state, stencil_reference_masks_and_operations) {
    const RpStencilFace mark = {
        .pass = RP_STENCIL_REPLACE, .compare = RP_COMPARE_ALWAYS, .write_mask = 0xFF};
    const RpDynamicFlags parts = RP_DYNAMIC_STENCIL_TEST | RP_DYNAMIC_STENCIL_OPS |
                                 RP_DYNAMIC_STENCIL_COMPARE_MASK | RP_DYNAMIC_STENCIL_WRITE_MASK;
    const RpPipeline marking = Pipeline_Patch((RpPipelineDesc){.stencil = {true, mark, mark}});
    const RpPipeline testing = Pipeline_Patch((RpPipelineDesc){.dynamic = parts});
    const RpTexture canvas = Canvas_Blank();
    const RpTexture stencil = Depth_Create(RP_FORMAT_D24_UNORM_S8_UINT);
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass, .colors = RP_ARRAY(RpAttachment, {{canvas}}),
              .stencil = {{stencil}, .load = RP_LOAD_CLEAR, .clear.u32 = {8}});
    RP_RECORD(recorder, SetStencilState, .parts = RP_DYNAMIC_STENCIL_REFERENCE,
              .face.reference = 0x15);
    Canvas_DrawPatch(recorder, marking, PATCH(1, 0, 2, 2, 'R', 0));
    RP_RECORD(recorder, SetStencilState, .parts = parts | RP_DYNAMIC_STENCIL_REFERENCE,
              .test = true,
              .face = {RP_STENCIL_INVERT, RP_STENCIL_INCREMENT_WRAP, .compare = RP_COMPARE_EQUAL,
                       .compare_mask = 0x0F, .write_mask = 0x0F, .reference = 5});
    Canvas_DrawPatch(recorder, testing, PATCH(2, 0, 2, 1, 'G', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, ".RG. .RR. .... ....");
    ASSERT_TEXELS(stencil, BYTES(8, 0x15, 0x16, 7), RP_ASPECT_STENCIL, .height = 1);
}

DEVICE_TEST(state, culling_and_discard_from_commands) {
    const RpDynamicFlags parts = RP_DYNAMIC_CULL | RP_DYNAMIC_FRONT_FACE | RP_DYNAMIC_DISCARD;
    const RpRasterState rows[] = {{.cull = RP_CULL_BACK},
                                  {.cull = RP_CULL_FRONT},
                                  {.cull = RP_CULL_BACK, .front_face = RP_FRONT_CLOCKWISE},
                                  {.discard = true}};
    const RpPipeline pipeline = Pipeline_Patch((RpPipelineDesc){.dynamic = parts});
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    for (size_t y = 0; y < COUNT_OF(rows); y++) {
        RP_RECORD(recorder, SetRasterState, .parts = parts, .raster = rows[y]);
        Canvas_DrawPatch(recorder, pipeline, PATCH(0, (float)y, 4, 1, 'R', 0));
    }
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, ".... RRRR RRRR ....");
}
