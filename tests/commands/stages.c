// Geometry and tessellation shaders, stream output, and what the last of them can steer.
#include "tests/api/rig/canvas.h"

static const char *const index_vertex =
    GLSL(
    layout(location = 0) out int index;
    void main() { index = gl_VertexIndex; });

static RpRecorder *Canvas_BeginStages(RpTexture canvas, uint32_t layers, RpRasterState raster,
                                      const char *const *sources) {
    const Patch red = FULL('R', 0);
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass, .colors = RP_ARRAY(RpAttachment, {{canvas}}),
              .layers = layers);
    RP_RECORD(recorder, BindPipeline,
              .pipeline = Pipeline_FromStages((RpPipelineDesc){.raster = raster}, sources));
    RP_RECORD(recorder, PushConstants, .data = RP_BYTES(red));
    return recorder;
}

DEVICE_TEST(geometry, makes_quads_on_layers_and_viewports) {
    const char *const quads = GLSL(
        layout(points) in;
        layout(triangle_strip, max_vertices = 4) out;
        layout(location = 0) in int index[];
        void main() {
            for (int corner = 0; corner < 4; corner++) {
                gl_Position = vec4(vec2(corner % 2, corner / 2) * 2 - 1, 0, 1);
                gl_Layer = index[0] / 2;
                gl_ViewportIndex = index[0] % 2;
                EmitVertex();
            }
        });
    const RpTexture canvas = Canvas_Create((RpTextureDesc){.layers = 2});
    RpRecorder *recorder =
        Canvas_BeginStages(canvas, 2, (RpRasterState){RP_TOPOLOGY_POINT_LIST},
                           (const char *[]){index_vertex, NULL, NULL, quads, patch_fragment});
    RP_RECORD(recorder, SetViewports,
              .viewports = RP_ARRAY(RpViewport, {0, 0, 2, 1, 0, 1}, {2, 2, 2, 2, 0, 1}));
    RP_RECORD(recorder, SetScissors, .scissors = RP_ARRAY(RpRect, {0, 0, 4, 4}, {0, 0, 3, 4}));
    RP_RECORD(recorder, Draw, .vertex_count = 3, .instance_count = 1);
    Canvas_End(recorder);
    ASSERT_LAYER(canvas, 0, "RR.. .... ..R. ..R.");
    ASSERT_LAYER(canvas, 1, "RR.. .... .... ....");
}

DEVICE_TEST(tessellation, divides_a_quad_into_points) {
    const char *const control = GLSL(
        layout(vertices = 1) out;
        layout(location = 0) patch out float height;
        void main() {
            gl_TessLevelOuter = float[](2, 3, 2, 3);
            gl_TessLevelInner = float[](3, 2);
            height = 2;
        });
    const char *const evaluation = GLSL(
        layout(quads, point_mode) in;
        layout(location = 0) patch in float height;
        void main() {
            gl_Position = vec4((gl_TessCoord.xy * vec2(3, height) + 0.5) / 2 - 1, 0, 1);
            gl_PointSize = 1;
        });
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_BeginStages(
        canvas, 1, (RpRasterState){RP_TOPOLOGY_PATCH_LIST, .patch_points = 1},
        (const char *[]){index_vertex, control, evaluation, NULL, patch_fragment});
    RP_RECORD(recorder, Draw, .vertex_count = 1, .instance_count = 1);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RRRR RRRR RRRR ....");
}

DEVICE_TEST(clipping, by_clip_and_cull_distances) {
    const char *const vertex = GLSL(
        void main() {
            vec2 corner = vec2(gl_VertexIndex % 2, gl_VertexIndex / 2) * 4 - 1;
            gl_Position = vec4(corner, 0, 1);
            gl_ClipDistance[0] = gl_InstanceIndex == 0 ? corner.x - 0.5 : 1;
            gl_CullDistance[0] = 0.5 - gl_InstanceIndex;
        });
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_BeginStages(
        canvas, 1, (RpRasterState){0}, (const char *[]){vertex, NULL, NULL, NULL, patch_fragment});
    RP_RECORD(recorder, Draw, .vertex_count = 3, .instance_count = 2);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "...R ...R ...R ...R");
}

DEVICE_TEST(points, take_their_size_from_the_shader) {
    const char *const vertex =
        "void main() { gl_Position = vec4(0.5, 0, 0, 1); gl_PointSize = 2; }";
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder =
        Canvas_BeginStages(canvas, 1, (RpRasterState){RP_TOPOLOGY_POINT_LIST},
                           (const char *[]){vertex, NULL, NULL, NULL, patch_fragment});
    RP_RECORD(recorder, Draw, .vertex_count = 1, .instance_count = 1);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, ".... ..RR ..RR ....");
}

DEVICE_TEST(stream_output, fills_a_buffer_that_is_then_drawn) {
    const char *const diagonal = GLSL(
        layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 8) out vec2 position;
        void main() { position = vec2(gl_VertexIndex + 0.5); gl_PointSize = 1; });
    const RpBuffer stream = Buffer_Zeroed(24);
    const RpBuffer counter = Buffer_Zeroed(4);
    const RpQueryPool pool =
        RpDevice_CreateQueryPool(device, &(RpQueryPoolDesc){NULL, RP_QUERY_STREAM_OUTPUT, 1});
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder =
        Canvas_BeginStages(canvas, 1, (RpRasterState){RP_TOPOLOGY_POINT_LIST, .discard = true},
                           (const char *[]){diagonal, NULL, NULL, NULL, NULL});
    RP_RECORD(recorder, BindStreamBuffers, .ranges = RP_ARRAY(RpBufferRange, {stream}));
    RP_RECORD(recorder, BeginQuery, .pool = pool);
    RP_RECORD(recorder, BeginStreamOutput);
    RP_RECORD(recorder, Draw, .vertex_count = 4, .instance_count = 1);
    RP_RECORD(recorder, EndStreamOutput, .counters = {{counter}});
    RP_RECORD(recorder, EndQuery, .pool = pool);
    Canvas_End(recorder);
    const RpBuffer counts = Buffer_Zeroed(8);
    RUN(ResolveQueries, .pool = pool, .count = 1, .buffer = counts, .narrow = true);
    ASSERT_BUFFER(stream, FLOATS(0.5F, 0.5F, 1.5F, 1.5F, 2.5F, 2.5F));
    ASSERT_BUFFER(counter, WORDS(24));
    ASSERT_BUFFER(counts, WORDS(3, 4));

    const Patch green = FULL('G', 0);
    const RpPipeline points = Pipeline_Pixels((RpPipelineDesc){.raster = {RP_TOPOLOGY_POINT_LIST}});
    recorder = Canvas_Begin(canvas, (RpTexture){0});
    RP_RECORD(recorder, BindVertexBuffers, .buffers = RP_ARRAY(RpVertexBuffer, {{stream}}));
    RP_RECORD(recorder, DrawStreamOutput, .counter = {counter}, .stride = 8, .instance_count = 1,
              .bind = {points, .root_constants = RP_BYTES(green)});
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "G... .G.. ..G. ....");
}
