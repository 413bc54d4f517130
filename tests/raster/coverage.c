// Which pixels a triangle covers: the fill rule, shared edges, culling, scissors and clipping.
#include "tests/raster/scene.h"
#include "tests/support/random.h"

#include <math.h>

static const char *const clip_space_shader = VERTEX_SHADER(void main() {
    gl_Position = position;
    shade = color;
});

Test(coverage, owns_top_and_left_edges_alone) {
    Picture_Expect(
        RENDER(8, 4,
               DRAWS({.pipeline.blend.targets = {ADDITIVE},
                      VERTICES({0.5F, 0.5F, .color = {1}}, {3.5F, 0.5F, .color = {1}},
                               {0.5F, 3.5F, .color = {1}}, {7.5F, 0.5F, .color = {2}},
                               {7.5F, 3.5F, .color = {2}}, {4.5F, 3.5F, .color = {2}})})),
        "111....."
        "11....2."
        "1....22."
        "........");
}

// Whether a pixel's centre is in a triangle, by the rules as the specification words them.
static bool Triangle_Holds(const Vertex corners[3], uint32_t x, uint32_t y) {
    const double area = (double)(corners[1].x - corners[0].x) * (corners[2].y - corners[0].y) -
                        (double)(corners[2].x - corners[0].x) * (corners[1].y - corners[0].y);
    bool holds = area != 0;
    for (size_t i = 0; i < 3; i++) {
        const Vertex *from = &corners[area > 0 ? i : (i + 1) % 3];
        const Vertex *to = &corners[area > 0 ? (i + 1) % 3 : i];
        const double side = (double)(to->x - from->x) * (y + 0.5 - from->y) -
                            (double)(to->y - from->y) * (x + 0.5 - from->x);
        const bool is_top_left = to->y < from->y || (to->y == from->y && to->x > from->x);
        holds &= side > 0 || (side == 0 && is_top_left);
    }
    return holds;
}

Test(coverage, agrees_with_the_rules_for_triangles_of_every_size) {
    enum { WIDTH = 256, HEIGHT = 128, COUNT = 600 };
    static Vertex vertices[3 * COUNT];
    Random random = {1};
    for (size_t i = 0; i < COUNT; i++) {
        const uint32_t reach = 2U << i % 11;
        const uint32_t steps = i % 2 == 0 ? 2 : 256;
        const float x = (float)Random_Below(&random, WIDTH) - (float)reach / 2;
        const float y = (float)Random_Below(&random, HEIGHT) - (float)reach / 2;
        for (size_t corner = 0; corner < 3; corner++) {
            vertices[3 * i + corner] = (Vertex){
                x + (float)Random_Below(&random, reach * steps) / (float)steps,
                y + (float)Random_Below(&random, reach * steps) / (float)steps, .color = {1}};
        }
    }
    const Picture *picture = RENDER(WIDTH, HEIGHT,
                                    DRAWS({.pipeline.blend.targets = {ADDITIVE},
                                           .vertices = vertices,
                                           .vertex_count = 3 * COUNT}));
    for (uint32_t y = 0; y < HEIGHT; y++) {
        for (uint32_t x = 0; x < WIDTH; x++) {
            uint32_t count = 0;
            for (size_t i = 0; i < COUNT; i++) {
                count += Triangle_Holds(&vertices[3 * i], x, y);
            }
            EXPECT_EQUAL(RED_AT(picture, x, y), count);
        }
    }
    EXPECT_EQUAL(picture->counters.samples_passed, Picture_Sum(picture, 0));
}

enum { GRID = 150 };

// A jittered grid from -`reach` to `reach` in clip space, whose corners have different w.
static void Mesh_ExpectWatertight(float reach, uint32_t samples) {
    static Vertex vertices[(GRID + 1) * (GRID + 1)];
    static uint16_t indices[6 * GRID * GRID];
    Random random = {2};
    for (uint32_t i = 0; i < COUNT_OF(vertices); i++) {
        const uint32_t row = i / (GRID + 1);
        const float w = 0.5F + 3 * Random_Unit(&random);
        const float x = ((float)(i % (GRID + 1)) + 0.4F * Random_Unit(&random)) / GRID;
        const float y = ((float)row + 0.4F * Random_Unit(&random)) / GRID;
        vertices[i] = (Vertex){(2 * x - 1) * reach * w, (2 * y - 1) * reach * w, 0, w, {1}};
    }
    for (uint32_t i = 0; i < COUNT_OF(indices); i++) {
        static const uint32_t offsets[] = {0, 1, GRID + 1, 1, GRID + 2, GRID + 1};
        indices[i] = (uint16_t)(i / 6 + i / 6 / GRID + offsets[i % 6]);
    }
    const Picture *picture = RENDER(131, 77, {RP_FORMAT_R32_FLOAT}, .samples = samples,
                                    DRAWS({.pipeline.blend.targets = {ADDITIVE},
                                           .shaders = {clip_space_shader},
                                           .vertices = vertices,
                                           .vertex_count = COUNT_OF(vertices),
                                           .indices = indices,
                                           .index_count = COUNT_OF(indices)}));
    for (uint32_t i = 0; i < 131 * 77 * samples; i++) {
        EXPECT_EQUAL(RED_AT(picture, i % 131, i / 131 % 77, 0, i / 131 / 77), 1);
    }
}

Test(coverage, covers_each_sample_of_a_fine_mesh_once) {
    Mesh_ExpectWatertight(1.1F, 1);
    Mesh_ExpectWatertight(1.1F, 4);
}

Test(coverage, stays_watertight_where_the_guard_band_clips) {
    enum { SPOKES = 97 };
    Vertex vertices[SPOKES + 2] = {{0.13F, -0.21F, 0, 1, {1}}};
    for (size_t i = 0; i <= SPOKES; i++) {
        const float angle = (float)(i % SPOKES) * 6.2831853F / SPOKES;
        const float reach = i % SPOKES % 3 == 0 ? 2 : powf(10, (float)(i % SPOKES % 7 + 1));
        vertices[1 + i] =
            (Vertex){0.13F + reach * cosf(angle), reach * sinf(angle) - 0.21F, 0, 1, {1}};
    }
    const Picture *picture = RENDER(200, 150,
                                    DRAWS({.pipeline = {.raster.topology = RP_TOPOLOGY_TRIANGLE_FAN,
                                                        .blend.targets = {ADDITIVE}},
                                           .shaders = {clip_space_shader},
                                           .vertices = vertices,
                                           .vertex_count = COUNT_OF(vertices)}));
    for (uint32_t i = 0; i < 200 * 150; i++) {
        EXPECT_EQUAL(RED_AT(picture, i % 200, i / 200), 1);
    }
}

Test(coverage, culls_by_winding) {
    static const char *const pictures[2][4] = {{"12", "1.", ".2", ".."}, {"12", ".2", "1.", ".."}};
    for (RpFrontFace face = 0; face <= RP_FRONT_CLOCKWISE; face++) {
        for (RpCullMode cull = 0; cull <= RP_CULL_ALL; cull++) {
            Picture_Expect(
                RENDER(2, 1,
                       DRAWS({.pipeline.raster = {.cull = cull, .front_face = face},
                              VERTICES(RECTANGLE(0, 0, 1, 1, 0, 1), RECTANGLE(2, 0, 1, 1, 0, 2))})),
                pictures[face][cull]);
        }
    }
}

Test(coverage, keeps_to_viewport_scissor_and_area) {
    Picture_Expect(RENDER(8, 4, .area = {0, 1, 8, 3},
                          DRAWS({.pipeline = {.viewports = &(RpViewport){1, 0, 5, 4, 0, 1},
                                              .viewport_count = 1,
                                              .scissors = &(RpRect){3, -5, UINT32_MAX, 8},
                                              .scissor_count = 1},
                                 VERTICES(RECTANGLE(-50, -50, 50, 50, 0, 1))})),
                   "........"
                   "...111.."
                   "...111.."
                   "........");
}

Test(coverage, flips_with_a_negative_viewport_height) {
    Picture_Expect(RENDER(2, 2,
                          DRAWS({.pipeline = {.viewports = &(RpViewport){0, 2, 2, -2, 0, 1},
                                              .viewport_count = 1,
                                              .raster.cull = RP_CULL_BACK},
                                 VERTICES(RECTANGLE(0, 0, 2, 1, 0, 1))})),
                   ".."
                   "11");
}

// Depth runs from -1.5 on the left to 2.5 on the right.
static const Picture *Ramp_Render(RpRasterState raster) {
    raster.topology = RP_TOPOLOGY_TRIANGLE_STRIP;
    return RENDER(8, 1, .depth_format = RP_FORMAT_D32_FLOAT,
                  DRAWS({.pipeline = {.raster = raster,
                                      .depth = {true, true, RP_COMPARE_ALWAYS},
                                      .viewports = &(RpViewport){0, 0, 8, 1, 0.25F, 0.75F},
                                      .viewport_count = 1},
                         VERTICES({0, 0, -1.5F, 1, {1}}, {8, 0, 2.5F, 2, {1}},
                                  {0, 1, -1.5F, 1, {1}}, {8, 1, 2.5F, 2, {1}})}));
}

Test(coverage, clips_or_clamps_depth) {
    const Picture *picture = Ramp_Render((RpRasterState){0});
    Picture_Expect(picture, "...11...");
    EXPECT_NEAR(DEPTH_AT(picture, 3), 0.375, 1e-6);

    picture = Ramp_Render((RpRasterState){.depth_from_minus_one = true});
    Picture_Expect(picture, ".1111...");
    EXPECT_NEAR(DEPTH_AT(picture, 1), 0.3125, 1e-6);

    picture = Ramp_Render((RpRasterState){.depth_clip_disable = true, .depth_clamp = true});
    Picture_Expect(picture, "11111111");
    EXPECT_EQUAL(DEPTH_AT(picture, 0), 0.25);
    EXPECT_EQUAL(DEPTH_AT(picture, 7), 0.75);
}

// A floor one unit below the eye, from behind it to far ahead. Red is the distance ahead.
Test(coverage, clips_what_is_behind_the_eye) {
    for (int clips = 0; clips < 2; clips++) {
        const Picture *picture =
            RENDER(64, 64,
                   DRAWS({.pipeline.raster.depth_clip_disable = !clips,
                          .shaders = {clip_space_shader},
                          VERTICES({-4000, 1, -10.1F, -10, {-10}}, {4000, 1, -10.1F, -10, {-10}},
                                   {0, 1, 999.9F, 1000, {1000}})}));
        for (uint32_t y = 0; y < 64; y++) {
            const double distance = y < 32 ? 0 : 32 / (y + 0.5 - 32);
            EXPECT_NEAR(RED_AT(picture, 5, y), distance, distance * 5e-3);
        }
    }
}

Test(coverage, clips_and_culls_by_distances) {
    const char *shader = VERTEX_SHADER(void main() {
        gl_Position = Clip(position);
        shade = color;
        gl_ClipDistance[0] = position.x - 2;
        gl_ClipDistance[1] = 7.25 - position.x - position.y;
        gl_CullDistance[0] = color.g;
    });
    Picture_Expect(
        RENDER(8, 3,
               DRAWS({.shaders = {shader},
                      VERTICES(RECTANGLE(0, 0, 8, 3, 0, 1), RECTANGLE(0, 0, 8, 3, 0, 2, -1))})),
        "..11111."
        "..1111.."
        "..111...");
}

Test(coverage, survives_any_coordinates) {
    static const float values[] = {NAN,   INFINITY, -INFINITY, 3e38F, -3e38F, 1e-40F, 0,
                                   -0.0F, 1,        -1,        0.5F,  1e9F,   -1e9F,  1e-20F};
    static Vertex vertices[3000];
    Random random = {3};
    for (size_t i = 0; i < COUNT_OF(vertices); i++) {
        float words[8];
        for (size_t word = 0; word < 8; word++) {
            words[word] = values[Random_Below(&random, COUNT_OF(values))];
        }
        memcpy(&vertices[i], words, sizeof words);
    }
    static const RpRasterState states[] = {
        {.depth_bias_enable = true},
        {.depth_clip_disable = true},
        {.polygon_mode = RP_POLYGON_LINE, .line_width = 3e38F, .line_mode = RP_LINE_SMOOTH},
        {RP_TOPOLOGY_LINE_STRIP, .line_width = NAN, .line_mode = RP_LINE_BRESENHAM},
        {RP_TOPOLOGY_POINT_LIST},
    };
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        const Picture *picture =
            RENDER(24, 16, .depth_format = RP_FORMAT_D32_FLOAT,
                   DRAWS({.pipeline = {.raster = states[i],
                                       .depth = {true, true, RP_COMPARE_NOT_EQUAL},
                                       .depth_bias = {1, 1e30F},
                                       .blend.targets = {ADDITIVE}},
                          .shaders = {clip_space_shader},
                          .vertices = vertices,
                          .vertex_count = COUNT_OF(vertices)}));
        for (uint32_t pixel = 0; pixel < 24 * 16; pixel++) {
            EXPECT_NEAR(DEPTH_AT(picture, pixel % 24, pixel / 24), 0.5, 0.5);
        }
    }
}
