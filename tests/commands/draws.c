// Every kind of draw, over points, lines and triangles, and the vertex and index bindings.
#include "tests/api/rig/canvas.h"

// The centres of the top row's pixels.
#define TOP_ROW FLOATS(0.5F, 0.5F, 1.5F, 0.5F, 2.5F, 0.5F, 3.5F, 0.5F)

static RpRecorder *Canvas_BeginShapes(RpTexture canvas, RpRasterState raster, RpBytes positions) {
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    Canvas_BindPixels(recorder, Pipeline_Pixels((RpPipelineDesc){.raster = raster}), 'R',
                      positions);
    return recorder;
}

static RpRecorder *Canvas_BeginPoints(RpTexture canvas) {
    return Canvas_BeginShapes(canvas, (RpRasterState){RP_TOPOLOGY_POINT_LIST}, TOP_ROW);
}

static RpTexture Canvas_WithShapes(RpRasterState raster, RpBytes positions) {
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_BeginShapes(canvas, raster, positions);
    RP_RECORD(recorder, Draw, .vertex_count = (uint32_t)(positions.size / sizeof(float[2])),
              .instance_count = 1);
    Canvas_End(recorder);
    return canvas;
}

#define ASSERT_SHAPES(topology, positions, expected)                                               \
    ASSERT_CANVAS(Canvas_WithShapes((RpRasterState){RP_TOPOLOGY_##topology}, positions), expected)

DEVICE_TEST(topologies, triangles_follow_the_top_left_rule) {
    ASSERT_SHAPES(TRIANGLE_LIST, FLOATS(0, 0, 4, 0, 0, 4), "RRR. RR.. R... ....");
    ASSERT_SHAPES(TRIANGLE_LIST, FLOATS(4, 0, 4, 4, 0, 4), "...R ..RR .RRR RRRR");
}

DEVICE_TEST(topologies, strips_and_fans) {
    ASSERT_SHAPES(TRIANGLE_STRIP, FLOATS(1, 1, 4, 1, 1, 3, 4, 3), ".... .RRR .RRR ....");
    ASSERT_SHAPES(TRIANGLE_FAN, FLOATS(0, 1, 2, 1, 2, 4, 0, 4), ".... RR.. RR.. RR..");
}

DEVICE_TEST(topologies, lines) {
    ASSERT_SHAPES(LINE_LIST, FLOATS(0, 0.5F, 3, 0.5F, 1.5F, 2, 1.5F, 4), "RRR. .... .R.. .R..");
    ASSERT_SHAPES(LINE_STRIP, FLOATS(0, 0.5F, 3.6F, 0.5F, 3.6F, 3), "RRRR ...R ...R ....");
}

DEVICE_TEST(topologies, points) {
    ASSERT_SHAPES(POINT_LIST, FLOATS(0.5F, 0.5F, 2.7F, 1.2F, 9, 9), "R... ..R. .... ....");
}

DEVICE_TEST(topologies, adjacency_is_passed_over) {
    ASSERT_SHAPES(TRIANGLE_LIST_ADJACENCY, FLOATS(0, 0, 9, 9, 4, 0, 9, 9, 0, 4, 9, 9),
                  "RRR. RR.. R... ....");
    ASSERT_SHAPES(LINE_LIST_ADJACENCY, FLOATS(0, 0, 0, 1.5F, 2, 1.5F, 4, 4), ".... RR.. .... ....");
}

DEVICE_TEST(topologies, wide_lines_and_polygon_modes) {
    const RpRasterState wide = {RP_TOPOLOGY_LINE_LIST, .line_width = 2};
    ASSERT_CANVAS(Canvas_WithShapes(wide, FLOATS(0, 2, 3, 2)), ".... RRR. RRR. ....");
    const RpRasterState corners = {.polygon_mode = RP_POLYGON_POINT};
    ASSERT_CANVAS(Canvas_WithShapes(corners, FLOATS(0.5F, 0.5F, 3.5F, 0.5F, 0.5F, 3.5F)),
                  "R..R .... .... R...");
    const RpRasterState edges = {.polygon_mode = RP_POLYGON_LINE};
    ASSERT_CANVAS(Canvas_WithShapes(edges, FLOATS(-1, 1.5F, 30, 1.5F, -1, 30)),
                  ".... RRRR .... ....");
}

DEVICE_TEST(draws, first_vertex_and_instances) {
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_BeginPoints(canvas);
    RP_RECORD(recorder, Draw, .vertex_count = 2, .instance_count = 2, .first_vertex = 1,
              .first_instance = 1);
    RP_RECORD(recorder, Draw, .vertex_count = 4, .instance_count = 0);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, ".... .RR. .RR. ....");
}

DEVICE_TEST(draws, indexed_by_each_type) {
    const RpTexture canvas = Canvas_Blank();
    const RpBuffer indices = Buffer_With(BYTES(3, 0, 0, 0, 1, 0, 2, 0, 9, 4));
    RpRecorder *recorder = Canvas_BeginPoints(canvas);
    RP_RECORD(recorder, BindIndexBuffer, .range = {indices}, .type = RP_INDEX_U32);
    RP_RECORD(recorder, DrawIndexed, .index_count = 1, .instance_count = 1);
    RP_RECORD(recorder, BindIndexBuffer, .range = {indices, 4}, .type = RP_INDEX_U16);
    RP_RECORD(recorder, DrawIndexed, .index_count = 2, .instance_count = 2, .first_instance = 1);
    RP_RECORD(recorder, BindIndexBuffer, .range = {indices, 8}, .type = RP_INDEX_U8);
    RP_RECORD(recorder, DrawIndexed, .index_count = 1, .instance_count = 1, .first_index = 1,
              .vertex_offset = -4, .first_instance = 3);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "...R .RR. .RR. R...");
}

DEVICE_TEST(draws, primitive_restart) {
    const RpTexture canvas = Canvas_Blank();
    const RpRasterState raster = {RP_TOPOLOGY_TRIANGLE_STRIP, .primitive_restart = true};
    RpRecorder *recorder =
        Canvas_BeginShapes(canvas, raster, FLOATS(0, 0, 4, 0, 0, 1, 4, 1, 0, 3, 4, 3, 0, 4, 4, 4));
    RP_RECORD(recorder, BindIndexBuffer, .type = RP_INDEX_U32,
              .range = {Buffer_With(WORDS(0, 1, 2, 3, UINT32_MAX, 4, 5, 6, 7))});
    RP_RECORD(recorder, DrawIndexed, .index_count = 9, .instance_count = 1);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RRRR .... .... RRRR");
}

DEVICE_TEST(draws, indirect_with_an_offset_and_a_stride) {
    const RpTexture canvas = Canvas_Blank();
    const RpBuffer arguments = Buffer_With(WORDS(99, 1, 1, 0, 0, 99, 2, 2, 2, 2));
    RpRecorder *recorder = Canvas_BeginPoints(canvas);
    RP_RECORD(recorder, DrawIndirect, .buffer = arguments, .offset = 4, .draw_count = 2,
              .stride = 20);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "R... .... ..RR ..RR");
}

DEVICE_TEST(draws, indexed_indirect_lines) {
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_BeginShapes(canvas, (RpRasterState){RP_TOPOLOGY_LINE_LIST},
                                              FLOATS(9, 9, 1, 0.5F, 4, 0.5F));
    RP_RECORD(recorder, BindIndexBuffer, .range = {Buffer_With(WORDS(7, 0, 1))},
              .type = RP_INDEX_U32);
    RP_RECORD(recorder, DrawIndirect, .indexed = true, .draw_count = 1,
              .buffer = Buffer_With(WORDS(2, 2, 1, 1, 1)));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, ".... .RRR .RRR ....");
}

DEVICE_TEST(draws, indirect_count_is_the_lesser_of_two) {
    const RpBuffer arguments = Buffer_With(WORDS(1, 1, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2));
    const RpBuffer counts = Buffer_With(WORDS(1, 50));
    const char *const expected[] = {"R... .... .... ....", "R... .R.. .... ...."};
    for (uint32_t i = 0; i < 2; i++) {
        const RpTexture canvas = Canvas_Blank();
        RpRecorder *recorder = Canvas_BeginPoints(canvas);
        RP_RECORD(recorder, DrawIndirect, .buffer = arguments, .draw_count = 2,
                  .count_buffer = counts, .count_offset = 4 * i);
        Canvas_End(recorder);
        ASSERT_CANVAS(canvas, expected[i]);
    }
}

DEVICE_TEST(draws, indirect_triangles_that_a_dispatch_asks_for) {
    const RpTexture canvas = Canvas_Blank();
    const RpBuffer arguments = Buffer_Zeroed(16);
    Rig_Dispatch(GLSL(layout(binding = 2000) buffer Draw { uvec4 draw; };
                      void main() { draw = uvec4(3, 1, 0, 0); }),
                             VIEW(UAVS({.range = {arguments}})));
    RpRecorder *recorder = Canvas_BeginShapes(canvas, (RpRasterState){0}, FLOATS(0, 0, 4, 0, 0, 4));
    RP_RECORD(recorder, DrawIndirect, .buffer = arguments, .draw_count = 1);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RRR. RR.. R... ....");
}

static const char *const colored_vertex = GLSL(
    layout(location = 0) in vec2 position;
    layout(location = 1) in vec4 color;
    layout(location = 0) out vec4 shade;
    void main() {
        gl_Position = vec4((position + vec2(0, gl_InstanceIndex)) / 2 - 1, 0, 1);
        gl_PointSize = 1;
        shade = color;
    });

static const char *const colored_fragment =
    GLSL(
    layout(location = 0) in vec4 shade;
    layout(location = 0) out vec4 target;
    void main() { target = shade; });

static const RpVertexAttribute colored_attributes[] = {
    {.location = 0, .binding = 0, .format = RP_FORMAT_RG32_FLOAT},
    {.location = 1, .binding = 3, .format = RP_FORMAT_RGBA8_UNORM, .offset = 4},
};

#define COLORS WORDS(0, 0xFF0000FF, 0xFF00FF00, 0xFFFF0000, 0xFFFFFFFF)

DEVICE_TEST(vertex_input, instances_share_an_element_by_the_divisor) {
    const RpVertexBinding bindings[] = {{0, 8}, {3, 4, .per_instance = true, .divisor = 2}};
    const RpPipeline pipeline =
        Pipeline_Graphics((RpPipelineDesc){.vertex = {bindings, 2, colored_attributes, 2},
                                           .raster = {RP_TOPOLOGY_POINT_LIST}},
                          colored_vertex, colored_fragment);
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    Canvas_BindPixels(recorder, pipeline, '.', TOP_ROW);
    const RpVertexBuffer colors = {{Buffer_With(COLORS), 4}};
    RP_RECORD(recorder, BindVertexBuffers, .first = 3, .buffers = &colors, .buffer_count = 1);
    RP_RECORD(recorder, Draw, .vertex_count = 2, .instance_count = 4);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "GG.. GG.. BB.. BB..");
}

DEVICE_TEST(vertex_input, layout_and_strides_from_commands) {
    const RpVertexBinding bindings[] = {{0, 8}, {3, 4}};
    const RpVertexLayout layout = {bindings, 2, colored_attributes, 2};
    RpPipelineDesc desc = {.dynamic = RP_DYNAMIC_VERTEX_LAYOUT, .raster = {RP_TOPOLOGY_POINT_LIST}};
    const RpPipeline any_layout = Pipeline_Graphics(desc, colored_vertex, colored_fragment);
    desc.dynamic = RP_DYNAMIC_VERTEX_STRIDES;
    desc.vertex = layout;
    const RpPipeline any_strides = Pipeline_Graphics(desc, colored_vertex, colored_fragment);
    const RpVertexBuffer buffers[] = {
        {{Buffer_With(TOP_ROW)}, 16}, [3] = {{Buffer_With(COLORS)}, 8}};

    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    RP_RECORD(recorder, SetVertexLayout, .layout = layout);
    RP_RECORD(recorder, BindVertexBuffers, .buffers = buffers, .buffer_count = 4);
    RP_RECORD(recorder, Draw, .vertex_count = 4, .instance_count = 1, .bind = {any_layout});
    RP_RECORD(recorder, BindVertexBuffers, .buffers = buffers, .buffer_count = 4,
              .set_strides = true);
    RP_RECORD(recorder, Draw, .vertex_count = 2, .instance_count = 1, .first_instance = 2,
              .bind = {any_strides});
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RGBW .... R.B. ....");
}

DEVICE_TEST(draws, conditional_on_a_buffers_word) {
    const RpTexture canvas = Canvas_Blank();
    const RpBuffer words = Buffer_With(WORDS(0, 5));
    RpRecorder *recorder = Canvas_BeginPoints(canvas);
    for (uint32_t i = 0; i < 4; i++) {
        RP_RECORD(recorder, BeginConditional, .buffer = words, .offset = 4 * (i % 2),
                  .inverted = i >= 2);
        RP_RECORD(recorder, Draw, .vertex_count = 1, .instance_count = 1, .first_vertex = i);
        RP_RECORD(recorder, EndConditional);
    }
    RP_RECORD(recorder, Draw, .vertex_count = 1, .instance_count = 1, .first_instance = 1);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, ".RR. R... .... ....");
}

DEVICE_TEST(bundles, inherit_their_callers_state_and_nest) {
    RpRecorder *recorder = RpDevice_RecordPassBundle(device, "point");
    RP_RECORD(recorder, Draw, .vertex_count = 1, .instance_count = 2, .first_vertex = 1);
    const RpCommandList inner = RpRecorder_Finish(recorder);
    recorder = RpDevice_RecordPassBundle(device, "points");
    RP_RECORD(recorder, ExecuteBundle, .bundle = inner);
    RP_RECORD(recorder, Draw, .vertex_count = 1, .instance_count = 1, .first_vertex = 3);
    const RpCommandList outer = RpRecorder_Finish(recorder);

    const RpTexture canvas = Canvas_Blank();
    recorder = Canvas_BeginPoints(canvas);
    RP_RECORD(recorder, ExecuteBundle, .bundle = outer);
    Canvas_BindPixels(recorder,
                      Pipeline_Pixels((RpPipelineDesc){.raster = {RP_TOPOLOGY_POINT_LIST}}), 'G',
                      FLOATS(0, 0, 0.5F, 2.5F));
    RP_RECORD(recorder, ExecuteBundle, .bundle = inner);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, ".R.R .R.. G... G...");
}
