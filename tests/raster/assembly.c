// Topologies, indices, instances and vertex attributes, seen through stream output.
#include "tests/raster/scene.h"
#include "tests/support/paths.h"

#include <string.h>

static const char *const index_shader =
    GLSL(layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out float index;
         void main() { index = gl_VertexIndex; });

// The captured words, as digits.
static void Stream_Expect(const Picture *picture, const char *digits) {
    char found[64] = {0};
    for (size_t i = 0; i < picture->stream_offsets[0] / 4 && i + 1 < sizeof found; i++) {
        found[i] = (char)('0' + (int)picture->streams[0][i]);
    }
    cr_assert_str_eq(found, digits);
}

static const Picture *Draw_Capture(SceneDraw draw) {
    draw.shaders[RP_SHADER_VERTEX] = OR_DEFAULT(draw.shaders[RP_SHADER_VERTEX], index_shader);
    draw.pipeline.raster.discard = true;
    return RENDER(1, 1, .draws = &draw, .draw_count = 1, .stream_sizes = {4 * SCENE_WORDS});
}

Test(assembly, orders_the_vertices_of_each_topology) {
    static const struct {
        RpTopology topology;
        uint32_t count;
        const char *first;
        const char *last;
    } cases[] = {
        {RP_TOPOLOGY_POINT_LIST, 3, "012", "012"},
        {RP_TOPOLOGY_LINE_LIST, 5, "0123", "0123"},
        {RP_TOPOLOGY_LINE_STRIP, 4, "011223", "011223"},
        {RP_TOPOLOGY_TRIANGLE_LIST, 8, "012345", "012345"},
        {RP_TOPOLOGY_TRIANGLE_STRIP, 5, "012132234", "012213234"},
        {RP_TOPOLOGY_TRIANGLE_FAN, 5, "120230340", "012023034"},
        {RP_TOPOLOGY_LINE_LIST_ADJACENCY, 9, "1256", "1256"},
        {RP_TOPOLOGY_LINE_STRIP_ADJACENCY, 5, "1223", "1223"},
        {RP_TOPOLOGY_TRIANGLE_LIST_ADJACENCY, 7, "024", "024"},
        {RP_TOPOLOGY_TRIANGLE_STRIP_ADJACENCY, 9, "024264", "024426"},
        {RP_TOPOLOGY_TRIANGLE_STRIP, 2, "", ""},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        const RpRasterState raster = {cases[i / 2].topology, .provoking_last = i % 2};
        Stream_Expect(
            Draw_Capture((SceneDraw){.pipeline.raster = raster, .count = cases[i / 2].count}),
            i % 2 ? cases[i / 2].last : cases[i / 2].first);
    }
}

Test(assembly, gives_a_geometry_shader_the_adjacent_vertices) {
    const char *geometry =
        GLSL(layout(triangles_adjacency) in; layout(points, max_vertices = 6) out;
             layout(location = 0) in float indices[];
             layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out float index; void main() {
                 for (int i = 0; i < 6; i++) {
                     index = indices[i];
                     EmitVertex();
                 }
             });
    Stream_Expect(
        Draw_Capture((SceneDraw){.pipeline.raster.topology = RP_TOPOLOGY_TRIANGLE_STRIP_ADJACENCY,
                                 .shaders[RP_SHADER_GEOMETRY] = geometry,
                                 .count = 10}),
        "012643"
        "256840"
        "426987");
}

Test(assembly, restarts_strips_before_adding_the_vertex_offset) {
    Stream_Expect(Draw_Capture((SceneDraw){
                      .pipeline.raster = {RP_TOPOLOGY_TRIANGLE_STRIP, .primitive_restart = true},
                      INDICES(9, 1, 2, 3, 4, 0xFFFF, 0xFFFF, 5, 0xFFFF, 6, 7, 8, 0xFFFF),
                      .first = 1,
                      .count = 12,
                      .vertex_offset = -1,
                      .instance_count = 2}),
                  "012132567"
                  "012132567");
}

Test(assembly, reads_zero_past_the_index_buffer) {
    Stream_Expect(Draw_Capture((SceneDraw){.pipeline.raster.topology = RP_TOPOLOGY_POINT_LIST,
                                           INDICES(4, 5),
                                           .count = 4,
                                           .vertex_offset = 1}),
                  "5611");
}

Test(assembly, keeps_a_long_strip_in_order_and_shades_few_vertices_twice) {
    enum { COUNT = 5000 };
    const Picture *picture = Draw_Capture((SceneDraw){
        .pipeline.raster.topology = RP_TOPOLOGY_LINE_STRIP, .count = COUNT, .first = 7});
    for (uint32_t i = 0; i < 2 * (COUNT - 1); i++) {
        const uint32_t index = 7 + (i + 1) / 2;
        EXPECT_EQUAL(picture->streams[0][i], index);
    }
    EXPECT_EQUAL(picture->counters.statistics[0], COUNT);
    EXPECT_EQUAL(picture->counters.statistics[1], COUNT - 1);
    EXPECT_NEAR((double)picture->counters.statistics[2], COUNT + 50, 50);
}

static const Picture *Attribute_Capture(const char *type, RpVertexBinding binding, RpFormat format,
                                        RpBytes data, SceneDraw draw) {
    draw.pipeline.raster.topology = RP_TOPOLOGY_POINT_LIST;
    draw.pipeline.vertex = (RpVertexLayout){&binding, 1, &(RpVertexAttribute){3, 0, format}, 1};
    draw.shaders[RP_SHADER_VERTEX] =
        Test_Format("layout(location = 3) in %s given;"
                    "layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out vec4 seen;"
                    "void main() { seen = vec4(given); }",
                    type);
    draw.vertices = data.data;
    draw.vertex_bytes = data.size;
    return Draw_Capture(draw);
}

Test(assembly, converts_attributes_and_reads_zero_past_their_buffer) {
    const struct {
        const char *type;
        RpFormat format;
        uint32_t stride;
        const void *data;
        const char *digits;
    } cases[] = {
        {"vec4", RP_FORMAT_RG32_FLOAT, 8, (float[]){2, 3, 4, 5}, "23010001"},
        {"ivec4", RP_FORMAT_RGB32_SINT, 12, (int32_t[]){2, 3, 4, 5, 6, 7}, "23410001"},
        {"vec4", RP_FORMAT_BGRA8_USCALED, 4, (uint8_t[]){2, 3, 4, 5, 6, 7, 8, 9}, "43250000"},
        {"uvec4", RP_FORMAT_RGB16_UINT, 6, (uint16_t[]){2, 3, 4, 5, 6, 7}, "23410001"},
        {"vec4", RP_FORMAT_R8_UNORM, 1, (uint8_t[]){255, 255}, "10010001"},
        {"dvec4", RP_FORMAT_RGBA64_FLOAT, 32, (double[8]){2, 3, 4, 5, 6, 7, 8, 9}, "23450000"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Stream_Expect(Attribute_Capture(cases[i].type, (RpVertexBinding){.stride = cases[i].stride},
                                        cases[i].format,
                                        (RpBytes){cases[i].data, 2 * cases[i].stride - 1},
                                        (SceneDraw){.count = 2}),
                      cases[i].digits);
    }
}

Test(assembly, divides_instances_from_the_first) {
    static const float values[] = {2, 3, 4, 5};
    Stream_Expect(
        Attribute_Capture("vec4", (RpVertexBinding){0, 4, true, 2}, RP_FORMAT_R32_FLOAT,
                          (RpBytes){values, sizeof values},
                          (SceneDraw){.count = 1, .instance_count = 3, .first_instance = 1}),
        "300130014001");
}

Test(assembly, tells_the_vertex_shader_where_it_is) {
    const char *shader = GLSL(layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out vec4 seen; void main() { seen = vec4(gl_VertexIndex, gl_InstanceIndex, gl_BaseVertex, gl_BaseInstance);
        });
    Stream_Expect(Draw_Capture((SceneDraw){.pipeline.raster.topology = RP_TOPOLOGY_POINT_LIST,
                                           .shaders = {shader},
                                           INDICES(1, 4),
                                           .vertex_offset = 2,
                                           .instance_count = 2,
                                           .first_instance = 7}),
                  "3727672738276827");
}

Test(assembly, captures_whole_primitives_while_there_is_room) {
    const Picture *picture = RENDER(
        1, 1, DRAWS({.shaders = {index_shader}, .has_no_fragment_shader = true, .count = 12}),
        .stream_sizes = {8 * sizeof(float)});
    Stream_Expect(picture, "012345");
    EXPECT_EQUAL(picture->counters.primitives_written[0], 2);
    EXPECT_EQUAL(picture->counters.primitives_needed[0], 4);
    EXPECT_EQUAL(picture->counters.primitives_generated[0], 4);
}
