// Points, lines, and polygons that are drawn as them.
#include "tests/raster/scene.h"

static const char *const point_shader = VERTEX_SHADER(void main() {
    gl_Position = Clip(position);
    gl_PointSize = color.g;
    shade = color;
});

Test(points, are_squares_that_reach_in_from_outside) {
    Picture_Expect(
        RENDER(8, 4,
               DRAWS({.pipeline.raster.topology = RP_TOPOLOGY_POINT_LIST,
                      .shaders = {point_shader},
                      VERTICES({0.5F, 0.5F, .color = {1, 1}}, {3, 2, .color = {2, 2}},
                               {8.5F, 1.5F, .color = {3, 3}}, {5.5F, 3.5F, -1, .color = {4, 1}})})),
        "1......3"
        "..22...3"
        "..22...3"
        "........");
}

Test(points, have_coordinates_from_their_top_left) {
    for (uint32_t samples = 1; samples <= 4; samples += 3) {
        const char *fragment = FRAGMENT_SHADER(void main() { result = vec4(1, gl_PointCoord, 0); });
        const Picture *picture =
            RENDER(8, 8, .samples = samples,
                   DRAWS({.pipeline.raster.topology = RP_TOPOLOGY_POINT_LIST,
                          .shaders = {point_shader, [RP_SHADER_FRAGMENT] = fragment},
                          VERTICES({4, 4, .color = {1, 4}})}));
        EXPECT_EQUAL(Picture_Sum(picture, 0), 16 * samples);
        EXPECT_EQUAL(COLOR_AT(picture, 2, 5).f32[1], 0.125);
        EXPECT_EQUAL(COLOR_AT(picture, 2, 5).f32[2], 0.875);
    }
}

Test(lines, by_bresenham_touch_each_pixel_of_a_loop_once) {
    const RpRasterState raster = {RP_TOPOLOGY_LINE_STRIP, .line_mode = RP_LINE_BRESENHAM};
    Picture_Expect(RENDER(8, 4,
                          DRAWS({.pipeline = {.raster = raster, .blend.targets = {ADDITIVE}},
                                 VERTICES({0.5F, 0.5F, .color = {1}}, {7.5F, 0.5F, .color = {1}},
                                          {7.5F, 3.5F, .color = {1}}, {0.5F, 1.5F, .color = {1}},
                                          {0.5F, 0.5F, .color = {1}})})),
                   "11111111"
                   "11.....1"
                   "..1111.1"
                   "......11");
}

Test(lines, are_as_wide_as_asked_in_each_mode) {
    static const struct {
        RpLineMode mode;
        double area;
    } cases[] = {{RP_LINE_RECTANGULAR, 500},
                 {RP_LINE_PARALLELOGRAM, 400},
                 {RP_LINE_BRESENHAM, 400},
                 {RP_LINE_SMOOTH, 500}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const RpRasterState raster = {RP_TOPOLOGY_LINE_LIST, .line_width = 5,
                                      .line_mode = cases[i].mode};
        const Picture *picture = RENDER(
            128, 128,
            DRAWS({.pipeline = {.raster = raster,
                                .blend.targets = {{true, RP_FACTOR_SRC_ALPHA, RP_FACTOR_ONE}}},
                   VERTICES({10.3F, 100.1F, .color = {1, 0, 0, 1}},
                            {90.3F, 40.1F, .color = {1, 0, 0, 1}})}));
        EXPECT_NEAR(Picture_Sum(picture, 0), cases[i].area, 3);
    }
}

Test(lines, by_bresenham_have_one_value_across_their_width) {
    const RpRasterState raster = {RP_TOPOLOGY_LINE_LIST, .line_width = 3,
                                  .line_mode = RP_LINE_BRESENHAM};
    Picture_Expect(
        RENDER(4, 5,
               DRAWS({.pipeline.raster = raster,
                      VERTICES({0, 1.5F, .color = {0.5F}}, {4, 3.5F, .color = {4.5F}})})),
        "1..."
        "123."
        "1234"
        ".234"
        "...4");
}

Test(lines, that_are_wide_are_clipped_before_they_are_widened) {
    const RpRasterState raster = {RP_TOPOLOGY_LINE_LIST, .line_width = 4};
    Picture_Expect(RENDER(6, 4,
                          DRAWS({.pipeline.raster = raster,
                                 VERTICES({-0.5F, 0, .color = {1}}, {-0.5F, 4, .color = {1}},
                                          {5, 0.1F, .color = {2}}, {9, 0.1F, .color = {2}},
                                          {2, -1, .color = {3}}, {-2, 0.5F, .color = {3}})})),
                   ".....2"
                   ".....2"
                   "......"
                   "......");
}

Test(lines, interpolate_along_their_length_when_clipped) {
    const Picture *picture = RENDER(8, 1,
                                    DRAWS({.pipeline.raster.topology = RP_TOPOLOGY_LINE_LIST,
                                           VERTICES({0, 0.5F, -1, 1, {0}}, {8, 0.5F, 1, 3, {1}})}));
    for (uint32_t x = 0; x < 8; x++) {
        const double share = (x + 0.5) / 8;
        EXPECT_NEAR(RED_AT(picture, x), x < 4 ? 0 : share / 3 / (1 - share + share / 3), 1e-6);
    }
}

Test(lines, carry_their_stipple_along_a_strip_but_not_a_list) {
    for (int i = 0; i < 4; i++) {
        const bool is_strip = i % 2;
        const RpRasterState raster = {is_strip ? RP_TOPOLOGY_LINE_STRIP : RP_TOPOLOGY_LINE_LIST,
                                      .line_mode = i < 2 ? RP_LINE_BRESENHAM : RP_LINE_RECTANGULAR,
                                      .stipple_enable = true, .stipple_factor = 2,
                                      .stipple_pattern = 0x00CD};
        Picture_Expect(
            RENDER(16, 1,
                   DRAWS({.pipeline.raster = raster,
                          VERTICES({0.25F, 0.5F, .color = {1}}, {5.25F, 0.5F, .color = {1}},
                                   {5.25F, 0.5F, .color = {1}}, {16.25F, 0.5F, .color = {1}})})),
            is_strip ? "11..1111....1111" : "11..111..1111...");
    }
}

Test(polygons, are_drawn_as_edges_or_corners_unless_culled) {
    static const char *const pictures[] = {"1111."
                                           "1.1.."
                                           "11..."
                                           "1....",
                                           "1..1."
                                           "....."
                                           "....."
                                           "1...."};
    for (RpPolygonMode mode = RP_POLYGON_LINE; mode <= RP_POLYGON_POINT; mode++) {
        const RpRasterState raster = {
            .cull = RP_CULL_FRONT, .polygon_mode = mode, .line_mode = RP_LINE_BRESENHAM};
        Picture_Expect(
            RENDER(5, 4,
                   DRAWS({.pipeline.raster = raster,
                          VERTICES({0.5F, 0.5F, .color = {1}}, {3.5F, 0.5F, .color = {1}},
                                   {0.5F, 3.5F, .color = {1}}, {4.5F, 0.5F, .color = {2}},
                                   {1.5F, 3.5F, .color = {2}}, {4.5F, 3.5F, .color = {2}})})),
            pictures[mode - RP_POLYGON_LINE]);
    }
}
