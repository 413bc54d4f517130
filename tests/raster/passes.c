// Whole passes: clears, order, shaders that read or write memory, limits and failures.
#include "tests/raster/scene.h"

Test(passes, leave_what_is_outside_the_area_or_not_drawn) {
    static const RpFormat formats[] = {RP_FORMAT_R8_UNORM, RP_FORMAT_RG8_UNORM,
                                       RP_FORMAT_RGB8_UNORM, RP_FORMAT_RGBA8_UNORM,
                                       RP_FORMAT_RGBA16_UNORM};
    for (size_t i = 0; i < 2 * COUNT_OF(formats); i++) {
        const bool keeps = i % 2;
        const Picture *picture =
            RENDER(150, 90, {formats[i / 2]}, .area = {3, 5, 140, 80}, .keeps = keeps,
                   .clear = {{0x20 / 255.0F}}, DRAWS({VERTICES(RECTANGLE(40, 0, 150, 50, 0, 1))}));
        for (uint32_t y = 0; y < 90; y++) {
            for (uint32_t x = 0; x < 150; x++) {
                const bool is_inside = x >= 3 && x < 143 && y >= 5 && y < 85;
                // The area is the viewport too.
                const bool is_drawn = is_inside && x >= 40 && y < 49;
                EXPECT_NEAR(RED_AT(picture, x, y),
                            is_drawn             ? 1
                            : is_inside || keeps ? 0x20 / 255.0
                                                 : 0,
                            1e-4);
            }
        }
    }
}

Test(passes, keep_a_covered_tile_where_fragments_do_not_reach_it) {
    const char *discarding = FRAGMENT_SHADER(void main() {
        result = vec4(1);
        discard;
    });
    const SceneDraw draws[] = {
        {.shaders[RP_SHADER_FRAGMENT] = discarding},
        {.pipeline.depth = {true, false, RP_COMPARE_NEVER}},
        {.pipeline.multisample.sample_disable = 1},
        {.pipeline.blend.targets = {ADDITIVE}},
        {.pipeline.blend.targets[0].write_disable = RP_CHANNEL_R},
    };
    for (size_t i = 0; i < COUNT_OF(draws); i++) {
        SceneDraw draw = draws[i];
        draw.vertices = (Vertex[]){{0, 0}, {300, 0}, {0, 300}};
        draw.vertex_count = 3;
        const Picture *picture = RENDER(128, 128, .depth_format = RP_FORMAT_D16_UNORM,
                                        .clear = {{1}}, .draws = &draw, .draw_count = 1);
        EXPECT_EQUAL(Picture_Sum(picture, 0), 128 * 128);
    }
}

Test(passes, clear_rectangles_in_order_with_draws) {
    const RpAttachmentClear clears[] = {
        {.color = {{5}}}, {RP_ASPECT_DEPTH | RP_ASPECT_STENCIL, .depth = 1, .stencil = 0x103}};
    const RpClearRect rects[] = {{{1, 0, 2, 1}, 0, 1}, {{5, -3, 99, 99}}};
    const Picture *picture = RENDER(
        6, 1, .depth_format = RP_FORMAT_D24_UNORM_S8_UINT, .layers = 2,
        DRAWS({VERTICES(RECTANGLE(0, 0, 6, 1, 0, 1))},
              {.clear =
                   &(RpCmdClearAttachments){
                       .clears = clears, .clear_count = 2, .rects = rects, .rect_count = 2}},
              {.pipeline = {.depth = {true, false, RP_COMPARE_LESS}, .blend.targets = {ADDITIVE}},
               VERTICES(RECTANGLE(2, 0, 6, 1, 0.5F, 2))}));
    Picture_Expect(picture, "157117");
    EXPECT_EQUAL(Picture_Sum(picture, 1), 5);
    EXPECT_EQUAL(STENCIL_AT(picture, 1), 3);
}

Test(passes, keep_the_order_of_more_draws_and_triangles_than_wait_at_once) {
    enum { COUNT = 5000, INSTANCES = 20 };
    const char *vertex = VERTEX_SHADER(void main() {
        gl_Position = Clip(position);
        shade = vec4(gl_InstanceIndex % 7);
    });
    static SceneDraw draws[COUNT];
    const SceneDraw draw = {
        .pipeline.blend.targets = {{true, RP_FACTOR_ONE, RP_FACTOR_ONE, RP_BLEND_SUBTRACT}},
        .shaders = {vertex},
        VERTICES(RECTANGLE(127, 0, 129, 1, 0, 0))};
    float expected = 0;
    for (uint32_t i = 0; i < COUNT; i++) {
        draws[i] = draw;
        draws[i].first_instance = i * i % 1000;
        draws[i].instance_count = i == COUNT / 2 ? 40001 : 1 + i % INSTANCES;
        for (uint32_t instance = 0; instance < draws[i].instance_count; instance++) {
            expected = (float)((draws[i].first_instance + instance) % 7) - expected;
        }
    }
    const Picture *picture = RENDER(256, 1, .draws = draws, .draw_count = COUNT);
    EXPECT_EQUAL(RED_AT(picture, 127), expected);
    EXPECT_EQUAL(RED_AT(picture, 128), expected);
}

Test(passes, show_an_input_attachment_what_came_before) {
    const char *fragment =
        FRAGMENT_SHADER(layout(input_attachment_index = 0, binding = 0) uniform subpassInput before;
                        void main() { result = 2 * subpassLoad(before); });
    const SceneDraw doubling = {.shaders[RP_SHADER_FRAGMENT] = fragment,
                                VERTICES(RECTANGLE(1, 0, 4, 1, 0, 0))};
    Picture_Expect(RENDER(4, 1, .clear = {{1}},
                          DRAWS(doubling, {VERTICES(RECTANGLE(3, 0, 4, 1, 0, 3))}, doubling)),
                   "1446");
}

Test(passes, give_one_result_when_a_draw_samples_its_own_attachment) {
    const char *fragment = FRAGMENT_SHADER(layout(binding = 0) uniform sampler2D own; void main() {
        result = 1 + texture(own, gl_FragCoord.xy / 512 + 0.37);
    });
    const Picture *picture = RENDER(512, 512, {RP_FORMAT_R32_FLOAT},
                                    DRAWS({.shaders[RP_SHADER_FRAGMENT] = fragment,
                                           VERTICES(RECTANGLE(0, 0, 512, 512, 0, 0))}));
    EXPECT_EQUAL(RED_AT(picture, 0, 0), 1);
    EXPECT_EQUAL(RED_AT(picture, 511, 511), 2);
}

Test(passes, give_one_result_when_shaders_race) {
    const char *vertex = VERTEX_SHADER(
        layout(binding = 0) buffer Storage { uint words[]; }; void main() {
            gl_Position = Clip(position);
            words[2 + atomicAdd(words[0], 1)] = gl_InstanceIndex;
        });
    const char *fragment = FRAGMENT_SHADER(
        layout(binding = 0) buffer Storage { uint words[]; };
        void main() { result = vec4(atomicAdd(words[1], 1)); });
    const Picture *picture = RENDER(
        256, 256,
        DRAWS(
            {.shaders = {vertex}, VERTICES({0, 0}, {0, 0}, {0, 0}), .instance_count = 5000},
            {.shaders[RP_SHADER_FRAGMENT] = fragment, VERTICES(RECTANGLE(0, 0, 256, 256, 0, 0))}));
    EXPECT_EQUAL(picture->storage[0], 15000);
    EXPECT_EQUAL(picture->storage[2 + 14999], 4999);
    EXPECT_EQUAL(Picture_Sum(picture, 0), 65536.0 * 65535 / 2);
}

Test(passes, name_the_draw_whose_shader_does_not_end) {
    const char *fragment = FRAGMENT_SHADER(layout(location = 0) in vec4 shade; void main() {
        for (result = shade; result.g < 1; result.r += 1) {
        }
    });
    const SceneDraw plain = {VERTICES(RECTANGLE(0, 0, 300, 300, 0, 0))};
    SceneDraw endless = plain;
    endless.shaders[RP_SHADER_FRAGMENT] = fragment;
    const Picture *picture = Scene_Fail(
        &(Scene){300, 300, DRAWS(plain, endless, plain), .limits.values[LIMIT_SHADER_STEPS] = 1000},
        RP_ERROR_LIMIT);
    cr_assert_eq(picture->failed_command, 2);
}

Test(passes, refuse_a_draw_past_the_limit) {
    const Picture *picture = Scene_Fail(
        &(Scene){1, 1, DRAWS({.count = UINT32_MAX, .instance_count = UINT32_MAX})}, RP_ERROR_LIMIT);
    cr_assert(strstr(picture->error.message, "invocations"), "%s", picture->error.message);
}

Test(passes, stop_when_cancelled) {
    const atomic_bool cancel = true;
    Scene_Fail(&(Scene){1, 1, DRAWS({.count = 1U << 29}), .cancel = &cancel}, RP_ERROR_CANCELLED);
}

Test(passes, refuse_what_does_not_fit) {
    Scene_Fail(&(Scene){4, 4, .area = {1, 0, 4, 4}}, RP_ERROR_OUT_OF_BOUNDS);
    Scene_Fail(&(Scene){4, 4, .area = {-1, 0, 2, 2}}, RP_ERROR_OUT_OF_BOUNDS);
    Scene_Fail(&(Scene){4, 4, .view_mask = 2}, RP_ERROR_OUT_OF_BOUNDS);
    Scene_Fail(&(Scene){20000, 1}, RP_ERROR_LIMIT);
    Scene_Fail(&(Scene){4, 4, {RP_FORMAT_BC7_UNORM}}, RP_ERROR_INVALID);
    Scene_Fail(&(Scene){4, 4, DRAWS({.pipeline.multisample.samples = 4})}, RP_ERROR_INVALID);
    Scene_Fail(&(Scene){4, 4, DRAWS({.pipeline.raster.topology = RP_TOPOLOGY_PATCH_LIST})},
               RP_ERROR_INVALID);
}
