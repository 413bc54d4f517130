// The tests that a fragment must pass, early and late.
#include "tests/raster/scene.h"
#include "tests/support/random.h"

#include <math.h>

static const RpFormat depth_formats[] = {RP_FORMAT_D16_UNORM, RP_FORMAT_D24_UNORM_S8_UINT,
                                         RP_FORMAT_D32_FLOAT};

// With a discard, tests that write must wait for the shader.
static const char *const discarding_shader =
    FRAGMENT_SHADER(layout(location = 0) in vec4 shade; void main() {
        if (shade.g > 0) {
            discard;
        }
        result = shade;
    });

// By RpCompare, for a value that is less, equal and greater.
static const char *const outcomes[] = {"...", "1..", ".1.", "11.", "..1", "1.1", ".11", "111"};

Test(depth, compares_in_every_format_early_and_late) {
    for (size_t i = 0; i < 2 * COUNT_OF(depth_formats) * COUNT_OF(outcomes); i++) {
        const RpCompare compare = i % 8;
        const Picture *picture =
            RENDER(3, 1, .depth_format = depth_formats[i / 16], .clear_depth = 0.3F,
                   DRAWS({.pipeline.depth = {true, true, compare},
                          .shaders[RP_SHADER_FRAGMENT] = i / 8 % 2 ? discarding_shader : NULL,
                          VERTICES(RECTANGLE(0, 0, 1, 1, 0, 1), RECTANGLE(1, 0, 2, 1, 0.3F, 1),
                                   RECTANGLE(2, 0, 3, 1, 1, 1))}));
        Picture_Expect(picture, outcomes[compare]);
        EXPECT_NEAR(DEPTH_AT(picture, 2), outcomes[compare][2] == '1' ? 1 : 0.3, 1e-5);
    }
}

Test(depth, keeps_the_order_of_fragments_that_share_a_batch) {
    enum { SIDE = 8, COUNT = 500 };
    static Vertex vertices[6 * COUNT];
    float depths[SIDE][SIDE] = {0};
    float passes[SIDE][SIDE] = {0};
    Random random = {5};
    for (size_t i = 0; i < COUNT; i++) {
        const uint32_t x = Random_Below(&random, SIDE);
        const uint32_t y = Random_Below(&random, SIDE);
        const float z = Random_Unit(&random);
        const float kills = (float)(i % 3 == 0);
        const Vertex rectangle[] = {
            RECTANGLE((float)x, (float)y, (float)x + 1, (float)y + 1, z, 1, kills)};
        memcpy(&vertices[6 * i], rectangle, sizeof rectangle);
        if (kills == 0 && z > depths[y][x]) {
            depths[y][x] = z;
            passes[y][x]++;
        }
    }
    const Picture *picture = RENDER(
        SIDE, SIDE, .depth_format = RP_FORMAT_D32_FLOAT,
        DRAWS({.pipeline = {.depth = {true, true, RP_COMPARE_GREATER}, .blend.targets = {ADDITIVE}},
               .shaders[RP_SHADER_FRAGMENT] = discarding_shader,
               .vertices = vertices,
               .vertex_count = COUNT_OF(vertices)}));
    for (uint32_t i = 0; i < SIDE * SIDE; i++) {
        EXPECT_EQUAL(DEPTH_AT(picture, i % SIDE, i / SIDE), depths[i / SIDE][i % SIDE]);
        EXPECT_EQUAL(RED_AT(picture, i % SIDE, i / SIDE), passes[i / SIDE][i % SIDE]);
    }
    EXPECT_EQUAL(picture->counters.samples_passed, Picture_Sum(picture, 0));
}

Test(depth, is_the_same_without_a_shader_as_after_one) {
#define SLANTED VERTICES({-3, -2, 0.1F, 1, {1}}, {300, 7, 0.9F, 3, {1}}, {9, 250, 0.37F, 2, {1}})
    for (uint32_t samples = 1; samples <= 4; samples += 3) {
        const Picture *picture =
            RENDER(100, 100, .depth_format = RP_FORMAT_D32_FLOAT, .samples = samples,
                   DRAWS({.pipeline.depth = {true, true, RP_COMPARE_ALWAYS},
                          .has_no_fragment_shader = true,
                          SLANTED},
                         {.pipeline.depth = {true, true, RP_COMPARE_EQUAL},
                          .shaders[RP_SHADER_FRAGMENT] = discarding_shader,
                          SLANTED}));
        cr_assert_gt(Picture_Sum(picture, 0), 9000 * samples);
        EXPECT_EQUAL(picture->counters.samples_passed, 2 * Picture_Sum(picture, 0));
    }
#undef SLANTED
}

Test(depth, takes_the_shaders_depth_and_stencil_reference) {
    const char *fragment =
        "#extension GL_ARB_shader_stencil_export : require\n" FRAGMENT_SHADER(void main() {
            result = vec4(1);
            gl_FragDepth = gl_FragCoord.x / 2 - 0.5;
            gl_FragStencilRefARB = 0x107;
        });
    const RpStencilFace face = {
        .pass = RP_STENCIL_REPLACE, .compare = RP_COMPARE_ALWAYS, .write_mask = 255};
    const Picture *picture = RENDER(
        3, 1, .depth_format = RP_FORMAT_D32_FLOAT_S8_UINT, .clear_depth = 0.5F,
        DRAWS({.pipeline = {.depth = {true, true, RP_COMPARE_LESS}, .stencil = {true, face, face}},
               .shaders[RP_SHADER_FRAGMENT] = fragment,
               VERTICES(RECTANGLE(0, 0, 3, 1, 1, 1))}));
    Picture_Expect(picture, "11.");
    EXPECT_EQUAL(DEPTH_AT(picture, 0), 0);
    EXPECT_EQUAL(DEPTH_AT(picture, 1), 0.25);
    EXPECT_EQUAL(STENCIL_AT(picture, 1), 7);
    EXPECT_EQUAL(STENCIL_AT(picture, 2), 0);
}

Test(depth, runs_a_shader_that_stores_unless_it_asks_for_early_tests) {
#define COUNTING_SHADER(...)                                                                       \
    FRAGMENT_SHADER(                                                                               \
        __VA_ARGS__ layout(binding = 0) buffer Storage { uint count; };                            \
        void main() { atomicAdd(count, 1); })
    const char *const shaders[] = {
        COUNTING_SHADER(),
        COUNTING_SHADER(layout(early_fragment_tests) in;)
    };
    for (size_t is_early = 0; is_early < 2; is_early++) {
        const Picture *picture =
            RENDER(5, 3, .depth_format = RP_FORMAT_D16_UNORM, .clear_depth = 0.5F,
                   DRAWS({.pipeline.depth = {true, false, RP_COMPARE_LESS},
                          .shaders[RP_SHADER_FRAGMENT] = shaders[is_early],
                          VERTICES(RECTANGLE(0, 0, 2, 3, 0, 1), RECTANGLE(2, 0, 5, 3, 1, 1))}));
        EXPECT_EQUAL(picture->storage[0], is_early ? 6 : 15);
        EXPECT_EQUAL(picture->counters.samples_passed, 6);
    }
#undef COUNTING_SHADER
}

static double Bias_Measure(RpFormat format, RpDepthBias bias) {
    const Picture *picture =
        RENDER(4, 4, .depth_format = format,
               DRAWS({.pipeline = {.raster.depth_bias_enable = true,
                                   .depth_bias = bias,
                                   .depth = {true, true, RP_COMPARE_ALWAYS}},
                      VERTICES({0.5F, 0.5F, 0.25F}, {8.5F, 0.5F, 0.375F}, {0.5F, 8.5F, 0.3125F})}));
    return DEPTH_AT(picture, 0, 0) - 0.25;
}

Test(depth, is_biased_by_slope_and_resolution_up_to_the_clamp) {
    EXPECT_EQUAL(Bias_Measure(RP_FORMAT_D32_FLOAT, (RpDepthBias){.slope = 2}), 1.0 / 32);
    EXPECT_EQUAL(Bias_Measure(RP_FORMAT_D32_FLOAT, (RpDepthBias){.constant = 4}), ldexp(4, -25));
    EXPECT_NEAR(Bias_Measure(RP_FORMAT_D16_UNORM, (RpDepthBias){.constant = -100}), -200.0 / 65536,
                1e-5);
    EXPECT_EQUAL(Bias_Measure(RP_FORMAT_D32_FLOAT, (RpDepthBias){0, 8, 0.0625F}), 0.0625);
    EXPECT_EQUAL(Bias_Measure(RP_FORMAT_D32_FLOAT, (RpDepthBias){0, -8, -0.0625F}), -0.0625);
}

Test(depth, bounds_test_the_stored_value) {
    for (size_t i = 0; i < COUNT_OF(depth_formats); i++) {
        Picture_Expect(RENDER(4, 1, .depth_format = depth_formats[i],
                              DRAWS({.pipeline.depth = {true, true, RP_COMPARE_ALWAYS},
                                     VERTICES({0, 0, 0}, {4, 0, 1}, {0, 99, 0})},
                                    {.pipeline.depth = {.bounds_test = true,
                                                        .min_bound = 0.3F,
                                                        .max_bound = 0.7F},
                                     VERTICES(RECTANGLE(0, 0, 4, 1, 1, 1))})),
                       ".11.");
    }
}

Test(stencil, compares_under_its_mask) {
    for (RpCompare compare = 0; compare < COUNT_OF(outcomes); compare++) {
        SceneDraw draws[3];
        for (uint32_t i = 0; i < 3; i++) {
            static const Vertex vertices[] = {RECTANGLE(0, 0, 1, 1, 0, 1),
                                              RECTANGLE(1, 0, 2, 1, 0, 1),
                                              RECTANGLE(2, 0, 3, 1, 0, 1)};
            const RpStencilFace face = {
                .compare = compare, .compare_mask = 0x0F, .reference = 0x84 + i};
            draws[i] = (SceneDraw){.pipeline.stencil = {true, .back = face},
                                   .vertices = &vertices[6 * i],
                                   .vertex_count = 6};
        }
        Picture_Expect(RENDER(3, 1, .depth_format = RP_FORMAT_S8_UINT, .clear_stencil = 0x35,
                              .draws = draws, .draw_count = 3),
                       outcomes[compare]);
    }
}

static const Picture *Stencil_Render(uint32_t stored, RpStencilFace front, RpStencilFace back) {
    return RENDER(3, 1, .depth_format = RP_FORMAT_D24_UNORM_S8_UINT, .clear_depth = 0.5F,
                  .clear_stencil = stored,
                  DRAWS({.pipeline = {.depth = {true, false, RP_COMPARE_LESS},
                                      .stencil = {true, front, back}},
                         VERTICES(RECTANGLE(1, 0, 0, 1, 0, 1), RECTANGLE(2, 0, 1, 1, 1, 1),
                                  RECTANGLE(2, 0, 3, 1, 0, 1))}));
}

Test(stencil, applies_each_operation) {
    static const uint32_t results[2][8] = {{0, 0, 9, 1, 0, 255, 1, 255},
                                           {255, 0, 9, 255, 254, 0, 0, 254}};
    for (uint32_t i = 0; i < 16; i++) {
        const RpStencilFace face = {
            .pass = i % 8, .compare = RP_COMPARE_ALWAYS, .write_mask = 255, .reference = 9};
        const uint32_t expected = results[i / 8][i % 8];
        EXPECT_EQUAL(STENCIL_AT(Stencil_Render(i < 8 ? 0 : 255, face, face), 0), expected);
    }
}

Test(stencil, chooses_the_operation_by_face_and_outcome) {
    RpStencilFace front = {RP_STENCIL_INVERT,
                           RP_STENCIL_INCREMENT_WRAP,
                           RP_STENCIL_DECREMENT_WRAP,
                           RP_COMPARE_ALWAYS,
                           255,
                           255};
    RpStencilFace back = front;
    back.compare = RP_COMPARE_NEVER;
    back.write_mask = 0xF0;
    const Picture *picture = Stencil_Render(0x15, front, back);
    Picture_Expect(picture, "1..");
    EXPECT_EQUAL(STENCIL_AT(picture, 0), 0x16);
    EXPECT_EQUAL(STENCIL_AT(picture, 1), 0x14);
    EXPECT_EQUAL(STENCIL_AT(picture, 2), 0xE5);
}
