// The views of one moment: state, contents, vertices, pixels and shaders.
#include "format/image/picture.h"
#include "tests/inspect/captures.h"

#include <math.h>

TestSuite(moment, .init = Stage_Write);

static uint32_t Png_Pixel(const char *name, uint32_t x, uint32_t y) {
    Picture picture;
    RpError error;
    cr_assert(Picture_Load(&picture, Path_InScratch(name), &error), "%s", error.message);
    const uint8_t *rgb = picture.rgb + ((size_t)y * picture.width + x) * PICTURE_CHANNELS;
    const uint32_t color = (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
    Picture_Free(&picture);
    return color;
}

Test(moment, state_decodes_uniforms_by_the_shaders_types) {
    ASSERT_JSON(
        "state --at 45", ".bindings[0].values | map({(.name): .value}) | add",
        "{\"turn[0]\":[1,2],\"turn[1]\":[3,4],\"light.intensity\":0.25,\"light.cell\":[-5,6]}");
    ASSERT_JSON("state --at 45", ".push_constants[0].values[0] | [.name, .value, .set_by]",
                "[\"tint\",[0,1,0,1],44]");
    ASSERT_JSON("state --at 45",
                "[.pipeline.raster.cull, .pipeline.bound_by, .bindings[1].texture.name, "
                ".attributes[0].name]",
                "[\"back\",39,\"albedo\",\"place\"]");
    ASSERT_JSON("state --at 45",
                ".resources.accesses[] | select(.as == \"constants\") | .written_by", "35");
    ASSERT_CONTAINS(Inspect("--at 45"), "test=true write=true compare=less\n");
}

Test(moment, a_missing_command_is_the_last_that_suits) {
    ASSERT_JSON("state", ".at", "112");
    ASSERT_JSON("vertices --frames 2", ".at", "46");
    ASSERT_JSON("image", "[.at, .texture.name]", "[115,\"color\"]");
    ASSERT_JSON("image 'shadow map' --frames 5", ".at", "52");
    ASSERT_CONTAINS(Inspect_Refusal("vertices --at 29"), "the nearest are --at 28 and --at 30");
    ASSERT_CONTAINS(Inspect_Refusal("shader --at 34"), "this is no draw or dispatch");
    ASSERT_CONTAINS(Inspect_Refusal("state --at 116"), "the last that runs is 115");
}

Test(moment, device_addresses_resolve_to_buffers) {
    Capture_Open("pointers.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateBuffer, {2}, {"particles", 256});
    PUT(SetBufferAddress, {2}, 0x700000000);
    Capture_PutCompute(3, "#version 460\n#extension GL_EXT_buffer_reference : require\n" GLSL(
        layout(buffer_reference) buffer Cell { uint value; };
        layout(push_constant) uniform Links { Cell near; Cell wild; };
        void main() { near.value = 7; }));
    const uint64_t links[] = {0x700000040, 0x900000000};
    Capture_Put(CREATE_LIST(
        4, RP_CMD(Dispatch, {1, 1, 1}, .bind = {{3}, .root_constants = RP_BYTES(links)})));
    Capture_Put(SUBMIT_LIST(1, 4));
    Capture_Close();
    ASSERT_CONTAINS(Inspect("state"), "buffer \"particles\" + 64\n");
    ASSERT_CONTAINS(Inspect("state"), "in no live buffer\n");
    ASSERT_JSON("state", ".push_constants[0].values[0] | [.value, .points_to.id, .points_at]",
                "[\"0x700000040\",2,64]");
    ASSERT_JSON("buffer --format r32_uint --offset 64 --size 4", ".values",
                "[{\"index\":0,\"offset\":64,\"value\":7}]");
}

Test(moment, an_image_is_shown_before_or_after_any_command) {
    Inspect("image --at 78 --before -o before.png");
    Inspect("image color --at 78 -o after.ppm");
    cr_assert_eq(Png_Pixel("before.png", 2, 2), 0x800000);
    cr_assert_eq(Png_Pixel("before.png", 13, 13), 0x0000FF);
    cr_assert_eq(Png_Pixel("after.ppm", 13, 13), 0x008000);
    Inspect("image albedo --mip 1 -o mip.bin");
    cr_assert_str_eq(Test_ReadFile(Path_InScratch("mip.bin")).data, "\x33\x33\x33\xFF");
    ASSERT_CONTAINS(Inspect_Refusal("image albedo --mip 2"), "has no mip 2: its last is 1");
    ASSERT_CONTAINS(Inspect_Refusal("image albedo --aspect stencil"), "has no stencil");
    ASSERT_CONTAINS(Inspect_Refusal("buffer 14 --at 30"), "does not exist at that moment");
}

Test(moment, depth_is_stretched_unless_a_range_is_given) {
    ASSERT_JSON("image depth -o fitted.png", "[.black_and_white, .channels[0].channel]",
                "[[0.25,0.5],\"depth\"]");
    cr_assert_eq(Png_Pixel("fitted.png", 2, 2), 0x000000);
    cr_assert_eq(Png_Pixel("fitted.png", 13, 13), 0xFFFFFF);
    Inspect("image depth --range 0,1 -o plain.png");
    cr_assert_eq(Png_Pixel("plain.png", 2, 2), 0x404040);
    ASSERT_JSON("image depth --region 13,2,1x1", ".values", "[{\"x\":13,\"y\":2,\"value\":0.5}]");
}

Test(moment, layers_slices_and_aspects_are_told_apart) {
    const uint8_t slices[] = {1, 2, 3};
    Capture_Open("planes.reprise");
    PUT(CreateTexture, {1}, {"volume", RP_TEXTURE_3D, RP_FORMAT_R8_UINT, 1, 1, 3});
    PUT(CreateTexture, {2}, {"masks", RP_TEXTURE_2D, RP_FORMAT_D32_FLOAT_S8_UINT, 1, .layers = 3});
    PUT(WriteTexture, {1}, {0}, RP_BYTES(slices));
    PUT(WriteTexture, {2}, {RP_ASPECT_STENCIL}, RP_BYTES(slices));
    Capture_Close();
    ASSERT_JSON("image volume --layer 2 --as values", ".values[0].value", "3");
    ASSERT_JSON("image masks --layer 1 --aspect stencil --as values", ".values[0].value", "2");
    ASSERT_JSON("image masks --layer 1 --aspect depth --as values", ".values[0].value", "0");
}

Test(moment, statistics_count_what_is_not_finite) {
    const float values[] = {-1, NAN, 3, INFINITY, 3, NAN, 1, -1};
    Capture_Open("numbers.reprise");
    PUT(CreateBuffer, {1}, {"numbers", sizeof values});
    PUT(WriteBuffer, {1}, 0, RP_BYTES(values));
    Capture_Close();
    ASSERT_JSON("buffer numbers", ".channels[0] | [.min, .max, .mean, .nan, .inf, .histogram]",
                "[-1,3,1,2,1,[2,0,0,0,0,0,0,0,1,0,0,0,0,0,0,2]]");
    ASSERT_JSON("buffer numbers --format r32_float --stride 8", "[.values[].value]", "[-1,3,3,1]");
    ASSERT_JSON("buffer numbers --format r32_float --rows 3", "[(.values | length), .omitted]",
                "[3,5]");
    ASSERT_CONTAINS(Inspect("buffer numbers"),
                    "bf800000 7fc00000 40400000 7f800000  -1 nan 3 inf\n");
    Inspect("buffer numbers --width 4 --range auto -o numbers.png");
    cr_assert_eq(Png_Pixel("numbers.png", 1, 1), 0xFF00FF);
    cr_assert_eq(Png_Pixel("numbers.png", 2, 1), 0x808080);
    ASSERT_CONTAINS(Inspect_Refusal("buffer numbers -o flat.png"), "needs a layout");
    ASSERT_CONTAINS(Inspect_Refusal("buffer numbers --offset 30 --size 4"), "has only 32 bytes");
}

Test(moment, vertices_go_in_and_come_out) {
    ASSERT_JSON("vertices --at 30",
                "[.stages[0].vertices[1][\"0:place\"], (.stages[1].vertices[1] | .index, "
                ".position, .[\"1:corner\"])]",
                "[[3,-1,0.5],4,[6,-2,1,2],-4]");
    cr_assert_str_eq(Inspect("vertices --at 30 --as obj"),
                     "v -1 1 -0.5\nv 3 1 -0.5\nv -1 -3 -0.5\nf 1 2 3\n");
    ASSERT_CONTAINS(Inspect_Refusal("vertices --stage geometry"), "geometry");
}

Test(moment, vertices_show_each_stage) {
    static const char *const sources[] = {
        GLSL(void main() { gl_Position = vec4(gl_VertexIndex, 0, 0, 1); }),
        GLSL(layout(vertices = 2) out; void main() {
            gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position + vec4(0, 2, 0, 0);
            gl_TessLevelOuter[0] = 1;
            gl_TessLevelOuter[1] = 2;
        }),
        GLSL(layout(isolines) in; void main() {
            gl_Position = mix(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_TessCoord.x);
        }),
        GLSL(layout(lines) in; layout(points, max_vertices = 1) out; void main() {
            gl_Position = gl_in[0].gl_Position + gl_in[1].gl_Position;
            EmitVertex();
        })};
    RpShaderDesc shaders[COUNT_OF(sources)];
    for (RpShaderStage stage = 0; stage < COUNT_OF(sources); stage++) {
        shaders[stage] = (RpShaderDesc){NULL, stage, Glsl_Compile(stage, sources[stage])};
    }
    Capture_Open("stages.reprise");
    PUT(CreateQueue, {1});
    PUT(CreatePipeline, {2},
        {NULL, shaders, COUNT_OF(shaders), .raster = {RP_TOPOLOGY_PATCH_LIST, .patch_points = 2}});
    Capture_Put(CREATE_LIST(3, RP_CMD(BeginRenderPass, .area = {0, 0, 4, 4}),
                            RP_CMD(Draw, 2, 1, .bind = {{2}}), RP_CMD(EndRenderPass)));
    Capture_Put(SUBMIT_LIST(1, 3));
    Capture_Close();
    ASSERT_JSON(
        "vertices", "[.stages[1:][] | {(.stage): [.vertices[].position[:2]] | sort}] | add",
        "{\"vertex\":[[0,0],[1,0]],\"tess_control\":[[0,2],[1,2]],"
        "\"tess_evaluation\":[[0,2],[0.5,2],[0.5,2],[1,2]],\"geometry\":[[0.5,4],[1.5,4]]}");
}

Test(moment, a_pixels_history_names_the_test_that_rejected_each_fragment) {
    ASSERT_JSON("pixel 2,2", "[.history[] | [.number, .outcome]]",
                "[[104,\"cleared\"],[109,\"passed\"],[111,\"depth_test\"],[112,\"culled\"]]");
    ASSERT_JSON("pixel 2,2", ".history[1] | [.output, .before, .depth]",
                "[[0.75,0,0,1],[0,0,1,1],0.25]");
    ASSERT_JSON("pixel 2,2", "[.history[2].against, .rgb8]", "[0.25,[191,0,0]]");
    ASSERT_JSON("pixel 13,13 depth --frames 1", "[[.history[] | .after], .value]",
                "[[1,0.5,0.5],0.5]");
    ASSERT_JSON("pixel 13,13 --at 28", ".rgb8", "[0,0,255]");
    ASSERT_CONTAINS(Inspect_Refusal("pixel 16,0"), "outside the image, which is 16x16");
    ASSERT_CONTAINS(Inspect_Refusal("pixel 1.5,2"), "as in `pixel 320,180`");
}

Test(moment, pixel_history_ends_at_the_screenshot) {
    Shell_Expect(0, "reprise replay stage.reprise --screenshots shots");
    for (uint32_t frame = 1; frame <= STAGE_FRAMES; frame++) {
        const uint32_t x = 2 * frame;
        const uint32_t color = Png_Pixel(Test_Format("shots/frame_%06u.png", frame), x, 3);
        ASSERT_JSON(Test_Format("pixel %u,3 --frames %u", x, frame),
                    "[.rgb8, .history[-1].after == .value]",
                    Test_Format("[[%u,%u,%u],true]", color >> 16, color >> 8 & 0xFF, color & 0xFF));
    }
}

Test(moment, a_pixel_of_a_buffer_that_is_read_back_names_its_source) {
    Capture_Open("readback.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateTexture, {2}, {"source", .format = RP_FORMAT_RGBA8_UNORM, 4, 4});
    PUT(CreateBuffer, {3}, {"staging", 128});
    Capture_Put(
        CREATE_LIST(4, RP_CMD(ClearColor, {2}, {{1, 0, 1, 1}}),
                    RP_CMD(CopyTextureToBuffer, {2}, {3}, RP_ARRAY(RpBufferTextureCopy, {64}))));
    Capture_Put(SUBMIT_LIST(1, 4));
    PUT(Readback, {1}, RP_ARRAY(RpReadbackRegion, {{{3}, 64}, RP_FORMAT_RGBA8_UNORM, 4, 4}));
    Capture_Close();
    ASSERT_JSON("pixel 3,3", "[.rgb8, (.history[] | .outcome, .from.name)]",
                "[[255,0,255],\"copied\",\"source\"]");
}

Test(moment, a_copy_leads_to_its_source_pixel) {
    Capture_Open("copies.reprise");
    PUT(CreateQueue, {1});
    PUT(CreateTexture, {2}, {.format = RP_FORMAT_RGBA8_UNORM, 16, 16, .mips = 2});
    PUT(CreateTexture, {3}, {.format = RP_FORMAT_RGBA8_UNORM, 4, 4});
    PUT(CreateBuffer, {4}, {.size = 96});
    Capture_Put(CREATE_LIST(
        5, RP_CMD(BlitTexture, {2}, {3}, RP_ARRAY(RpTextureBlit, {{.mip = 1}, .flip_y = true})),
        RP_CMD(CopyTextureToBuffer, {3}, {4},
               RP_ARRAY(RpBufferTextureCopy, {0, 32, 0, {.x = 1, .y = 1}}))));
    Capture_Put(SUBMIT_LIST(1, 5));
    PUT(Readback, {1}, RP_ARRAY(RpReadbackRegion, {{{4}}, RP_FORMAT_RGBA8_UNORM, 3, 3, 32}));
    Capture_Close();
    ASSERT_JSON("pixel 0,2", ".see_next", "pixel 1,3 3 --at 8");
    ASSERT_JSON("pixel 1,3 3 --at 8", ".see_next", "pixel 3,0 2 --at 7 --mip 1");
}

Test(moment, a_resolved_pixel_shows_the_fragments_of_each_sample) {
    Capture_Open("samples.reprise");
    Stage_PutObjects();
    const uint32_t samples = STAGE_OBJECTS;
    const float white[] = {1, 1, 1, 1};
    PUT(CreateTexture, {samples}, {.format = RP_FORMAT_BGRA8_UNORM, 16, 16, .samples = 4});
    Capture_Put(CREATE_LIST(
        samples + 1,
        RP_CMD(BeginRenderPass, NULL, RP_ARRAY(RpAttachment, {{{samples}}, .resolve = {{COLOR}}})),
        RP_CMD(BindVertexBuffers, 0, RP_ARRAY(RpVertexBuffer, {{{VERTICES}}})),
        RP_CMD(Draw, 3, 1, .bind = {{LIT}, RP_ARRAY(RpShaderArgument, {{VIEW}}), RP_BYTES(white)}),
        RP_CMD(EndRenderPass)));
    Capture_Put(SUBMIT_LIST(QUEUE, samples + 1));
    Capture_Close();
    // The triangle's long edge runs through this pixel's centre, with samples 0 and 2 inside.
    ASSERT_JSON("pixel 5,6 color", "[[.history[] | .sample // .outcome], (.value[3] * 2 | round)]",
                "[[0,2,\"resolved\"],1]");
}

Test(moment, shaders_come_in_three_forms) {
    ASSERT_CONTAINS(Inspect("shader --at 28"), "scene.light.intensity");
    ASSERT_CONTAINS(Inspect("shader lit --stage vertex --as asm"), "OpEntryPoint Vertex");
    ASSERT_CONTAINS(Inspect_Refusal("shader lit -o both.spv"), "vertex, fragment");
    Inspect("shader lit --stage fragment -o lit.spv");
    cr_assert_eq(memcmp(Test_ReadFile(Path_InScratch("lit.spv")).data, "\x03\x02\x23\x07", 4), 0);
    Inspect("shader lit --stage fragment -o lit.frag");
    Shell_Expect(0, "glslangValidator -V lit.frag");
}

Test(moment, a_shader_that_is_not_valid_is_still_disassembled) {
    const RpShaderDesc shader = {
        NULL, RP_SHADER_COMPUTE,
        Spirv_Assemble("OpCapability Shader\nOpEntryPoint GLCompute %1 \"main\"")};
    Capture_Open("invalid.reprise");
    PUT(CreatePipeline, {1}, {.shaders = &shader, 1});
    Capture_Close();
    ASSERT_CONTAINS(Inspect("shader 1"), "OpEntryPoint GLCompute");
    ASSERT_CONTAINS(Inspect_Refusal("shader 1 --as glsl"), "the SPIR-V is invalid");
}
