// Render passes: loads, stores, areas, attachment clears, several targets, and multisampling.
#include "tests/api/rig/canvas.h"

DEVICE_TEST(passes, a_clear_covers_the_area_and_a_load_keeps_the_rest) {
    const RpTexture canvas = Canvas_Blank();
    RUN(ClearColor, .texture = canvas, .color = Pixel_Color('B'));
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass, .area = {1, 1, 2, 2},
              .colors = RP_ARRAY(RpAttachment, {{canvas}, RP_LOAD_CLEAR, .clear = {{1, 0, 0, 1}}}));
    Canvas_End(recorder);
    recorder = Canvas_Begin(canvas, (RpTexture){0});
    Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){0}), PATCH(2, 2, 2, 1, 'G', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "BBBB BRRB BRGG BBBB");
}

DEVICE_TEST(passes, contents_that_nobody_cares_about_stay) {
    const RpTexture canvas = Canvas_Blank();
    const RpPipeline pipeline = Pipeline_Patch((RpPipelineDesc){0});
    RUN(ClearColor, .texture = canvas, .color = Pixel_Color('B'));
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass,
              .colors = RP_ARRAY(RpAttachment, {{canvas}, RP_LOAD_DONT_CARE, RP_STORE_DONT_CARE}));
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 4, 1, 'R', 0));
    RP_RECORD(recorder, EndRenderPass);
    RP_RECORD(recorder, BeginRenderPass,
              .colors = RP_ARRAY(RpAttachment, {{canvas}, RP_LOAD_NONE, RP_STORE_NONE}));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RRRR BBBB BBBB BBBB");
}

DEVICE_TEST(passes, attachment_clears_fall_between_draws) {
    const RpTexture canvas = Canvas_Blank();
    const RpPipeline pipeline = Pipeline_Patch(
        (RpPipelineDesc){.depth = {.test = true, .write = true, .compare = RP_COMPARE_LESS}});
    RpRecorder *recorder =
        Canvas_Begin(canvas, Canvas_Create((RpTextureDesc){.format = RP_FORMAT_D16_UNORM}));
    Canvas_DrawPatch(recorder, pipeline, FULL('R', 0.25F));
    RP_RECORD(recorder, ClearAttachments,
              .clears = RP_ARRAY(RpAttachmentClear, {.color = {{0, 1, 0, 1}}},
                                 {RP_ASPECT_DEPTH, .depth = 1}),
              .rects = RP_ARRAY(RpClearRect, {{0, 0, 2, 2}}, {{3, 3, 1, 1}}));
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 1, 4, 2, 'B', 0.5F));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "GGRR BBRR RRRR RRRG");
}

DEVICE_TEST(passes, several_targets_with_a_gap_on_a_mip_and_a_layer) {
    const RpTexture canvas = Canvas_Create((RpTextureDesc){.layers = 2});
    const RpTexture numbers = Texture_With(
        (RpTextureDesc){.format = RP_FORMAT_R32_SINT, .width = 8, .height = 8, .mips = 2}, EMPTY);
    const RpPipeline pipeline = Pipeline_Graphics((RpPipelineDesc){0}, patch_vertex, GLSL(
        layout(location = 0) out vec4 color;
        layout(location = 2) out int number;
        void main() { color = vec4(1); number = -int(gl_FragCoord.x); }));
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass,
              .colors = RP_ARRAY(RpAttachment, {{canvas, .range = {.layer = 1}}}, {{{0}}},
                                 {{numbers, .range = {.mip = 1}}}));
    Canvas_DrawPatch(recorder, pipeline, PATCH(1, 0, 2, 1, '.', 0));
    Canvas_End(recorder);
    ASSERT_LAYER(canvas, 0, ".... .... .... ....");
    ASSERT_LAYER(canvas, 1, ".WW. .... .... ....");
    ASSERT_TEXELS(numbers, WORDS(0, -1U, -2U, 0), .mip = 1, .height = 1);
}

DEVICE_TEST(passes, an_input_attachment_gives_the_pixel_below) {
    const RpTexture first = Canvas_Blank();
    const RpTexture second = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(first, (RpTexture){0});
    Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){0}), PATCH(1, 1, 2, 1, 'R', 0));
    Canvas_End(recorder);
    const RpPipeline swap = Pipeline_Graphics(
        (RpPipelineDesc){0}, patch_vertex,
        GLSL(
        layout(input_attachment_index = 0, binding = 0) uniform subpassInput below;
        layout(location = 0) out vec4 color;
        void main() { color = subpassLoad(below).grba; }));
    recorder = Canvas_Begin(second, (RpTexture){0});
    RP_RECORD(recorder, BindDescriptors,
              .descriptors = RP_ARRAY(RpDescriptor,
                                      {.type = RP_DESCRIPTOR_INPUT_ATTACHMENT, .view = {first}}));
    Canvas_DrawPatch(recorder, swap, FULL('.', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(second, ".... .GG. .... ....");
}

// Draws white on four samples of red, and returns the resolved texture.
static RpTexture Samples_Resolve(RpMultisampleState state, const char *fragment, Patch patch,
                                 RpResolveMode mode) {
    const RpTextureDesc desc = {.format = RP_FORMAT_R32_FLOAT, .samples = 4};
    const RpTexture resolved = Canvas_Create((RpTextureDesc){.format = RP_FORMAT_R32_FLOAT});
    const RpAttachment color = {
        {Canvas_Create(desc)}, RP_LOAD_CLEAR, .resolve = {resolved}, .resolve_mode = mode};
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass, .colors = &color, .color_count = 1);
    Canvas_DrawPatch(
        recorder, Pipeline_Graphics((RpPipelineDesc){.multisample = state}, patch_vertex, fragment),
        patch);
    Canvas_End(recorder);
    return resolved;
}

DEVICE_TEST(multisampling, edges_cover_some_samples) {
    const RpMultisampleState plain = {0};
    const Patch patch = PATCH(0.75F, 0, 1.75F, 4, 'W', 0);
    ASSERT_TEXELS(Samples_Resolve(plain, patch_fragment, patch, RP_RESOLVE_AVERAGE),
                  FLOATS(0.25F, 1, 0.5F, 0), .height = 1);
    ASSERT_TEXELS(Samples_Resolve(plain, patch_fragment, patch, RP_RESOLVE_SAMPLE_ZERO),
                  FLOATS(0, 1, 1, 0), .height = 1);
    ASSERT_TEXELS(Samples_Resolve(plain, patch_fragment, patch, RP_RESOLVE_MAX), FLOATS(1, 1, 1, 0),
                  .height = 1);
}

DEVICE_TEST(multisampling, masks_and_alpha_to_coverage) {
    ASSERT_TEXELS(Samples_Resolve((RpMultisampleState){.sample_disable = 2}, patch_fragment,
                                  FULL('W', 0), RP_RESOLVE_AVERAGE),
                  FLOATS(0.75F), .width = 1, .height = 1);
    ASSERT_TEXELS(Samples_Resolve((RpMultisampleState){.alpha_to_coverage = true}, patch_fragment,
                                  (Patch){{0, 0, 4, 4}, {{1, 1, 1, 0.5F}}}, RP_RESOLVE_AVERAGE),
                  FLOATS(0.5F), .width = 1, .height = 1);
}

DEVICE_TEST(multisampling, each_sample_is_shaded_apart) {
    const char *const by_sample =
        GLSL(
        layout(location = 0) out vec4 color;
        void main() { color = vec4(1 << gl_SampleID); });
    ASSERT_TEXELS(Samples_Resolve((RpMultisampleState){.min_sample_shading = 1}, by_sample,
                                  FULL('.', 0), RP_RESOLVE_AVERAGE),
                  FLOATS(3.75F), .width = 1, .height = 1);
}

DEVICE_TEST(multisampling, depth_is_tested_and_resolved_by_sample) {
    const RpTexture depth =
        Canvas_Create((RpTextureDesc){.format = RP_FORMAT_D32_FLOAT, .samples = 4});
    const RpTexture nearest = Canvas_Create((RpTextureDesc){.format = RP_FORMAT_D32_FLOAT});
    const RpTexture samples = Canvas_Create((RpTextureDesc){.samples = 4});
    const RpTexture canvas = Canvas_Blank();
    const RpPipeline pipeline = Pipeline_Patch(
        (RpPipelineDesc){.depth = {.test = true, .write = true, .compare = RP_COMPARE_LESS}});
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass, .colors = RP_ARRAY(RpAttachment, {{samples}}),
              .depth = {{depth},
                        RP_LOAD_CLEAR,
                        .clear = {{1}},
                        .resolve = {nearest},
                        .resolve_mode = RP_RESOLVE_MIN});
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 0.75F, 4, 'R', 0.25F));
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 2, 4, 'G', 0.5F));
    Canvas_End(recorder);
    RUN(ResolveTexture, .src = samples, .dst = canvas, .regions = RP_ARRAY(RpTextureCopy, {{0}}));
    ASSERT_TEXELS(canvas, BYTES(191, 64, 0, 255, 0, 255, 0, 255), .width = 2, .height = 1);
    ASSERT_TEXELS(nearest, FLOATS(0.25F, 0.5F, 1, 1), .height = 1);
}

DEVICE_TEST(passes, multiview_draws_each_layer_of_the_mask) {
    const RpTexture canvas = Canvas_Create((RpTextureDesc){.layers = 3});
    const RpPipeline pipeline = Pipeline_Graphics(
        (RpPipelineDesc){0}, patch_vertex,
        "#extension GL_EXT_multiview : require\n" GLSL(
        layout(location = 0) out vec4 color;
        void main() { color = vec4(equal(ivec3(gl_ViewIndex), ivec3(0, 1, 2)), 1); }));
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass, .colors = RP_ARRAY(RpAttachment, {{canvas}}),
              .view_mask = 5);
    Canvas_DrawPatch(recorder, pipeline, PATCH(0, 0, 2, 1, '.', 0));
    Canvas_End(recorder);
    ASSERT_LAYER(canvas, 0, "RR.. .... .... ....");
    ASSERT_LAYER(canvas, 1, ".... .... .... ....");
    ASSERT_LAYER(canvas, 2, "BB.. .... .... ....");
}

LIVE_TEST(labels, name_the_place_of_an_error) {
    const RpTexture texture = Canvas_Create((RpTextureDesc){.state = RP_STATE_PRESENT});
    RUN(BeginLabel, .name = "outer");
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginLabel, .name = "inner");
    RP_RECORD(recorder, InsertLabel, .name = "a note");
    RP_RECORD(recorder, EndLabel);
    RP_RECORD(recorder, ClearColor, .texture = texture);
    Rig_Run(recorder);
    cr_assert_eq(RpDevice_WaitIdle(device), RP_ERROR_WRONG_STATE);
    ASSERT_ERROR(RP_ERROR_WRONG_STATE, "(ClearColor in \"outer\")");
}

DEVICE_TEST(labels, have_no_effect) {
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    RP_RECORD(recorder, BeginLabel, .name = "patches");
    RP_RECORD(recorder, InsertLabel, .name = "red");
    Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){0}), PATCH(0, 0, 1, 1, 'R', 0));
    RP_RECORD(recorder, EndLabel);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "R... .... .... ....");
}
