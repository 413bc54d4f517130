// What the fragment shader reads: varyings of each kind, derivatives and built-ins.
#include "tests/raster/scene.h"
#include "tests/support/random.h"

// A value from 0 on the left, at w = 1, to 1 on the right, at w = 4.
#define SLOPE(near_z)                                                                              \
    .pipeline.raster.topology = RP_TOPOLOGY_TRIANGLE_STRIP,                                        \
    VERTICES({0, 0, near_z, 1, {0}}, {128, 0, 1, 4, {1}}, {0, 128, near_z, 1, {0}},                \
             {128, 128, 1, 4, {1}})

Test(interpolation, is_perspective_correct_or_linear_also_when_clipped) {
    const char *vertex = VERTEX_SHADER(layout(location = 5) out float linear; void main() {
        gl_Position = Clip(position);
        shade = color;
        linear = color.r;
    });
    const char *fragment = FRAGMENT_SHADER(
        layout(location = 0) in vec4 shade; layout(location = 5) noperspective in float linear;
        void main() { result = vec4(shade.r, linear, gl_FragCoord.zw); });
    for (int clips = 0; clips < 2; clips++) {
        const float near = clips ? -1.0F / 3 : 0;
        const Picture *picture = RENDER(
            128, 128, DRAWS({.shaders = {vertex, [RP_SHADER_FRAGMENT] = fragment}, SLOPE(near)}));
        for (uint32_t i = 0; i < 96 * 128; i++) {
            const double share = (32 + i % 96 + 0.5) / 128;
            const double inverse_w = 1 - share + share / 4;
            const RpColor color = COLOR_AT(picture, 32 + i % 96, i / 96);
            EXPECT_NEAR(color.f32[0], share / 4 / inverse_w, 2e-6);
            EXPECT_NEAR(color.f32[1], share, 2e-6);
            EXPECT_NEAR(color.f32[2], near + (1 - near) * share, 2e-6);
            EXPECT_NEAR(color.f32[3], inverse_w, 2e-6);
        }
    }
}

Test(interpolation, gives_small_triangles_their_own_values_and_derivatives) {
    enum { SIDE = 64, COUNT = 2000 };
    static Vertex vertices[3 * COUNT];
    Random random = {4};
    for (size_t i = 0; i < COUNT; i++) {
        const float x = (float)Random_Below(&random, SIDE);
        const float y = (float)Random_Below(&random, SIDE);
        const float slope = (float)(1 + i % 5);
        for (size_t corner = 0; corner < 3; corner++) {
            const float at_x = x + (corner == 1 ? 2.25F : 0);
            const float at_y = y + (corner == 2 ? 2.25F : 0);
            vertices[3 * i + corner] = (Vertex){at_x, at_y, .color = {slope * at_x, at_y, slope}};
        }
    }
    const char *fragment = FRAGMENT_SHADER(layout(location = 0) in vec4 shade; void main() {
        vec2 error = shade.xy / vec2(shade.z, 1) - gl_FragCoord.xy;
        result = vec4(error, dFdx(shade.x) - shade.z, dFdy(shade.y) - 1);
    });
    const Picture *picture = RENDER(SIDE, SIDE,
                                    DRAWS({.shaders[RP_SHADER_FRAGMENT] = fragment,
                                           .vertices = vertices,
                                           .vertex_count = COUNT_OF(vertices)}));
    for (uint32_t i = 0; i < 4 * SIDE * SIDE; i++) {
        EXPECT_NEAR(COLOR_AT(picture, i / 4 % SIDE, i / 4 / SIDE).f32[i % 4], 0, 1e-4);
    }
    cr_assert_gt(picture->counters.samples_passed, 2 * COUNT);
}

Test(interpolation, takes_flat_values_from_the_provoking_vertex) {
    const char *fragment =
        FRAGMENT_SHADER(layout(location = 0) flat in vec4 shade; void main() { result = shade; });
    for (int is_last = 0; is_last < 2; is_last++) {
        const RpRasterState raster = {RP_TOPOLOGY_TRIANGLE_STRIP, .provoking_last = is_last};
        Picture_Expect(RENDER(4, 1,
                              DRAWS({.pipeline.raster = raster,
                                     .shaders[RP_SHADER_FRAGMENT] = fragment,
                                     VERTICES({0, 0, -0.01F, 1, {1}}, {4, 0, 1, 1, {2}},
                                              {0, 1, 1, 1, {3}}, {4, 1, 1, 1, {4}})})),
                       is_last ? "3344" : "1122");
    }
}

Test(interpolation, gives_facing_and_primitive_id) {
    const char *fragment = FRAGMENT_SHADER(
        void main() { result = vec4(1 + gl_PrimitiveID + (gl_FrontFacing ? 4 : 0)); });
    Picture_Expect(RENDER(8, 1,
                          DRAWS({.shaders[RP_SHADER_FRAGMENT] = fragment,
                                 VERTICES(RECTANGLE(0, 0, 4, 1, 0, 0), RECTANGLE(8, 0, 4, 1, 0, 0)),
                                 .instance_count = 2})),
                   "11228877");
}

// The colour is the position on the screen. The right side cuts pixel 1 between its samples.
static const Picture *Positions_Render(const char *fragment) {
    return RENDER(2, 1, .samples = 4,
                  DRAWS({.pipeline.raster.topology = RP_TOPOLOGY_TRIANGLE_STRIP,
                         .shaders[RP_SHADER_FRAGMENT] = fragment,
                         VERTICES({0, -9, .color = {0, -9}}, {1.25F, -9, .color = {1.25F, -9}},
                                  {0, 1, .color = {0, 1}}, {1.25F, 1, .color = {1.25F, 1}})}));
}

Test(interpolation, moves_a_centroid_into_the_covered_part) {
    const Picture *picture =
        Positions_Render(FRAGMENT_SHADER(layout(location = 0) centroid in vec4 shade; void main() {
            result = vec4(shade.xy, gl_SampleMaskIn[0], 0);
        }));
    EXPECT_NEAR(COLOR_AT(picture, 1, .sample = 2).f32[0], 1.125, 1e-5);
    EXPECT_NEAR(COLOR_AT(picture, 1, .sample = 2).f32[1], 0.625, 1e-5);
    EXPECT_EQUAL(COLOR_AT(picture, 1, .sample = 2).f32[2], 4);
    EXPECT_EQUAL(RED_AT(picture, 1, .sample = 0), 0);
}

Test(interpolation, shades_each_sample_at_its_standard_position) {
    static const double positions[4][2] = {{6, 2}, {14, 6}, {2, 10}, {10, 14}};
    const Picture *picture =
        Positions_Render(FRAGMENT_SHADER(layout(location = 0) sample in vec4 shade; void main() {
            result = vec4(shade.xy, gl_SamplePosition.x + gl_SampleID, gl_FragCoord.y);
        }));
    for (uint32_t sample = 0; sample < 4; sample++) {
        const RpColor color = COLOR_AT(picture, .sample = sample);
        EXPECT_NEAR(color.f32[0], positions[sample][0] / 16, 1e-5);
        EXPECT_NEAR(color.f32[1], positions[sample][1] / 16, 1e-5);
        EXPECT_EQUAL(color.f32[2], positions[sample][0] / 16 + sample);
        EXPECT_EQUAL(color.f32[3], positions[sample][1] / 16);
    }
}

Test(interpolation, evaluates_where_the_shader_asks) {
    const Picture *picture =
        Positions_Render(FRAGMENT_SHADER(layout(location = 0) in vec4 shade; void main() {
            result = vec4(interpolateAtOffset(shade, vec2(0.25, -0.125)).xy,
                          interpolateAtSample(shade, 1).x, interpolateAtCentroid(shade).x);
        }));
    const RpColor color = COLOR_AT(picture, 1, .sample = 2);
    EXPECT_NEAR(color.f32[0], 1.75, 1e-5);
    EXPECT_NEAR(color.f32[1], 0.375, 1e-5);
    EXPECT_NEAR(color.f32[2], 1.875, 1e-5);
    EXPECT_NEAR(color.f32[3], 1.125, 1e-5);
}
