// Geometry shaders and tessellation, with layers, viewports and views.
#include "replay/raster/geometry/tessellator.h"
#include "tests/raster/scene.h"
#include "tests/support/paths.h"
#include "tests/support/random.h"

#include <math.h>

// Each invocation fills one layer and viewport with its number.
static const char *const spreading_shader =
    GLSL(layout(points, invocations = 3) in; layout(triangle_strip, max_vertices = 4) out;
         layout(location = 0) out vec4 shade; void main() {
             for (int i = 0; i < 6; i++) {
                 gl_Position = vec4(i % 2 * 2 - 1, i / 2 * 2 - 1, 0, 1);
                 gl_Layer = gl_InvocationID % 2;
                 gl_ViewportIndex = gl_InvocationID;
                 shade = vec4(gl_InvocationID + 1);
                 EmitVertex();
             }
         });

Test(geometry_shader, chooses_layers_and_viewports) {
    const RpViewport viewports[] = {{0, 0, 2, 1}, {2, 0, 2, 1}, {4, 0, 4, 1}};
    const RpRect scissors[] = {{0, 0, 8, 1}, {0, 0, 8, 1}, {5, 0, 2, 1}};
    const Picture *picture =
        RENDER(8, 1, .layers = 2,
               DRAWS({.pipeline = {.raster = {RP_TOPOLOGY_POINT_LIST, RP_CULL_FRONT},
                                   .viewports = viewports,
                                   .viewport_count = 3,
                                   .scissors = scissors,
                                   .scissor_count = 3},
                      .shaders[RP_SHADER_GEOMETRY] = spreading_shader,
                      .count = 1}));
    Picture_Expect(picture, "11...33.");
    EXPECT_EQUAL(Picture_Sum(picture, 1), 4);
    EXPECT_EQUAL(RED_AT(picture, 2, 0, 1), 2);
    EXPECT_EQUAL(picture->counters.statistics[3], 3);
    EXPECT_EQUAL(picture->counters.statistics[4], 6);
}

Test(geometry_shader, keeps_a_layer_past_the_last_where_there_is_no_attachment) {
    const char *fragment = GLSL(layout(binding = 0) buffer Storage { uint words[]; };
                                void main() { atomicAdd(words[gl_Layer], 1); });
    const SceneDraw draw = {
        .pipeline.raster = {RP_TOPOLOGY_POINT_LIST},
        .shaders = {[RP_SHADER_GEOMETRY] = spreading_shader, [RP_SHADER_FRAGMENT] = fragment},
        .count = 1};
    const Picture *picture =
        RENDER(4, 1, .area = {0, 0, 4, 1}, .has_no_color = true, .draws = &draw, .draw_count = 1);
    EXPECT_EQUAL(picture->storage[0], 8);
    EXPECT_EQUAL(picture->storage[1], 4);
    EXPECT_EQUAL(RENDER(4, 1, .draws = &draw, .draw_count = 1)->storage[0], 12);
}

Test(geometry_shader, emits_in_order_to_each_stream) {
    const char *geometry =
        GLSL(layout(points, invocations = 3) in; layout(points, max_vertices = 8) out;
             layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 0) out float first;
             layout(location = 1, stream = 2, xfb_buffer = 1, xfb_offset = 4, xfb_stride = 8) out float other;
             void main() {
                 for (int i = 0; i < gl_PrimitiveIDIn % 4; i++) {
                     first = gl_PrimitiveIDIn * 100 + gl_InvocationID * 10 + i;
                     EmitStreamVertex(0);
                 }
                 other = gl_PrimitiveIDIn;
                 EmitStreamVertex(2);
             });
    enum { COUNT = 700 };
    const Picture *picture =
        RENDER(1, 1, .stream_sizes = {4 * SCENE_WORDS, 4 * SCENE_WORDS},
               DRAWS({.pipeline.raster = {RP_TOPOLOGY_POINT_LIST, .discard = true},
                      .shaders[RP_SHADER_GEOMETRY] = geometry,
                      .count = COUNT}));
    size_t at = 0;
    for (uint32_t run = 0; run < 3 * COUNT; run++) {
        const uint32_t primitive = run / 3;
        for (uint32_t i = 0; i < primitive % 4; i++) {
            EXPECT_EQUAL(picture->streams[0][at++], primitive * 100 + run % 3 * 10 + i);
        }
        EXPECT_EQUAL(picture->streams[1][2 * run + 1], primitive);
    }
    EXPECT_EQUAL(picture->stream_offsets[0], 4 * at);
    EXPECT_EQUAL(picture->counters.primitives_generated[0], at);
    EXPECT_EQUAL(picture->counters.primitives_written[2], 3 * COUNT);
}

Test(geometry_shader, must_fit_the_topology) {
    Scene_Fail(&(Scene){1, 1, DRAWS({.shaders[RP_SHADER_GEOMETRY] = spreading_shader, .count = 3})},
               RP_ERROR_SHADER);
}

Test(multiview, draws_and_clears_each_view_alone) {
    const char *vertex = "#extension GL_EXT_multiview : require\n" VERTEX_SHADER(void main() {
        gl_Position = Clip(position);
        shade = color + gl_ViewIndex;
    });
    const Picture *picture =
        RENDER(2, 1, .layers = 3, .view_mask = 0x5, .clear = {{9}},
               DRAWS({.shaders = {vertex}, VERTICES(RECTANGLE(0, 0, 1, 1, 0, 1))}));
    Picture_Expect(picture, "19");
    EXPECT_EQUAL(Picture_Sum(picture, 1), 0);
    EXPECT_EQUAL(Picture_Sum(picture, 2), 3 + 9);
}

// ---- The tessellator

static uint32_t Level_Segments(float level, ShaderSpacing spacing) {
    const uint32_t whole = (uint32_t)ceilf(fminf(fmaxf(level, 1), 64));
    return spacing == SHADER_SPACING_FRACTIONAL_ODD    ? MIN(whole | 1, 63)
           : spacing == SHADER_SPACING_FRACTIONAL_EVEN ? whole + whole % 2
                                                       : whole;
}

static void Tessellator_ExpectTiling(const Tessellator *tessellator, bool is_quad,
                                     ShaderSpacing spacing, const float outer[4]) {
    int64_t total = 0;
    for (uint32_t i = 0; i < tessellator->corner_count; i += 3) {
        const DomainPoint a = tessellator->points[tessellator->corners[i]];
        const DomainPoint b = tessellator->points[tessellator->corners[i + 1]];
        const DomainPoint c = tessellator->points[tessellator->corners[i + 2]];
        const int64_t area =
            (int64_t)(b.u - a.u) * (c.v - a.v) - (int64_t)(c.u - a.u) * (b.v - a.v);
        total += llabs(area);
    }
    // No overlap and no gap, but for slivers that rounding turns over.
    EXPECT_NEAR((double)total / DOMAIN_ONE / DOMAIN_ONE, is_quad ? 2 : 1, 1e-3);

    // Euler's formula for a disc gives the number of edges on its rim.
    uint32_t rim = 0;
    for (size_t side = 0; side < (is_quad ? 4 : 3); side++) {
        rim += Level_Segments(outer[side], spacing);
    }
    EXPECT_EQUAL(3 * (2 * tessellator->point_count - 2 - rim), tessellator->corner_count);
}

Test(tessellator, tiles_its_domain_at_any_levels) {
    static Tessellator tessellator;
    Random random = {7};
    for (uint32_t i = 0; i < 3000; i++) {
        float levels[6];
        for (size_t level = 0; level < 6; level++) {
            const float value = 0.1F + Random_Unit(&random) * (i % 5 == 0 ? 70.0F : 4.0F);
            levels[level] = Random_Below(&random, 3) == 0 ? ceilf(value) : value;
        }
        const ShaderSpacing spacing = SHADER_SPACING_EQUAL + i % 3;
        Tessellator_Run(&tessellator, i % 2 ? SHADER_PRIMITIVE_QUADS : SHADER_PRIMITIVE_TRIANGLES,
                        spacing, levels, &levels[4]);
        Tessellator_ExpectTiling(&tessellator, i % 2, spacing, levels);
    }
}

Test(tessellator, makes_two_short_segments_for_a_fractional_level) {
    static Tessellator tessellator;
    Tessellator_Run(&tessellator, SHADER_PRIMITIVE_ISOLINES, SHADER_SPACING_FRACTIONAL_EVEN,
                    (float[4]){1.5F, 3}, (float[2]){0});
    static const double places[] = {0, 0.375, 0.5, 0.625, 1};
    cr_assert_eq(tessellator.point_count, 10);
    for (size_t i = 0; i < 10; i++) {
        EXPECT_EQUAL(tessellator.points[i].u, places[i % 5] * DOMAIN_ONE);
        EXPECT_EQUAL(tessellator.points[i].v, i < 5 ? 0 : DOMAIN_ONE / 2);
    }
}

// A letter leans as the diagonal of its cell does.
Test(tessellator, points_diagonals_at_the_middle) {
    static Tessellator tessellator;
    Tessellator_Run(&tessellator, SHADER_PRIMITIVE_QUADS, SHADER_SPACING_EQUAL,
                    (float[]){5, 5, 5, 5}, (float[]){5, 5});
    char cells[26] = {0};
    for (uint32_t i = 0; i < tessellator.corner_count; i++) {
        const DomainPoint a = tessellator.points[tessellator.corners[i]];
        const DomainPoint b = tessellator.points[tessellator.corners[i / 3 * 3 + (i + 1) % 3]];
        if (a.u != b.u && a.v != b.v) {
            cells[(a.v + b.v) * 5 / 2 / DOMAIN_ONE * 5 + (a.u + b.u) * 5 / 2 / DOMAIN_ONE] =
                (a.u < b.u) == (a.v < b.v) ? 'N' : 'Z';
        }
    }
    cr_assert_str_eq(cells, "NNNZZ"
                            "NNNZZ"
                            "ZZZZZ"
                            "ZZNNN"
                            "ZZNNN");
}

Test(tessellator, discards_a_patch_with_an_outer_level_that_is_not_positive) {
    static Tessellator tessellator;
    Tessellator_Run(&tessellator, SHADER_PRIMITIVE_QUADS, SHADER_SPACING_EQUAL,
                    (float[]){1, 1, 1, NAN}, (float[]){1, 1});
    cr_assert_eq(tessellator.point_count, 0);
    Tessellator_Run(&tessellator, SHADER_PRIMITIVE_TRIANGLES, SHADER_SPACING_EQUAL,
                    (float[]){1, 1, 1, 0}, (float[]){-1, 0});
    cr_assert_eq(tessellator.corner_count, 3);
}

// ---- Tessellation shaders

// A patch is two opposite corners of a rectangle.
static const Picture *Patches_Render(const char *modes, RpRasterState raster) {
    const char *control =
        GLSL(layout(vertices = 2) out; layout(location = 0) in vec4 shades[];
             layout(location = 0) patch out float red; void main() {
                 gl_out[gl_InvocationID].gl_Position = gl_in[1 - gl_InvocationID].gl_Position;
                 red = shades[0].r + gl_PrimitiveID;
                 gl_TessLevelOuter = float[](2, 3, 4, 5);
                 gl_TessLevelInner = float[](3, 4);
             });
    const char *evaluation = Test_Format(
        "layout(%s) in; %s", modes,
        GLSL(layout(location = 0) patch in float red; layout(location = 0) out vec4 shade; void main() {
            gl_Position = vec4(mix(gl_in[1].gl_Position.xy, gl_in[0].gl_Position.xy, gl_TessCoord.xy), 0, 1);
            shade = vec4(red);
        }));
    raster.topology = RP_TOPOLOGY_PATCH_LIST;
    raster.patch_points = 2;
    return RENDER(8, 2,
                  DRAWS({.pipeline = {.raster = raster, .blend.targets = {ADDITIVE}},
                         .shaders = {NULL, control, evaluation},
                         VERTICES({0, 0, .color = {1}}, {3, 2}, {4, 0, .color = {5}}, {8, 1})}));
}

Test(tessellation, fills_patches_once_with_the_stated_winding) {
    for (int i = 0; i < 4; i++) {
        const Picture *picture =
            Patches_Render(i % 2 ? "quads, cw" : "quads, ccw",
                           (RpRasterState){.cull = RP_CULL_BACK, .domain_lower_left = i / 2});
        Picture_Expect(picture, i % 2 == i / 2 ? "111.6666"
                                                 "111....."
                                               : "........"
                                                 "........");
        EXPECT_EQUAL(picture->counters.statistics[8], 2);
        EXPECT_EQUAL(picture->counters.statistics[9], 2 * (14 + 6));
    }
}

Test(tessellation, makes_the_primitives_of_each_mode) {
    const RpRasterState raster = {0};
    EXPECT_EQUAL(Patches_Render("quads", raster)->counters.primitives_generated[0], 2 * 24);
    EXPECT_EQUAL(Patches_Render("triangles", raster)->counters.primitives_generated[0], 2 * 13);
    EXPECT_EQUAL(Patches_Render("isolines", raster)->counters.primitives_generated[0], 2 * 6);
    EXPECT_EQUAL(Patches_Render("triangles, point_mode", raster)->counters.primitives_generated[0],
                 2 * 12);
}
