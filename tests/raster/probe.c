// What a probe is told. Every scene here also shows that probing changes no result.
#include "tests/raster/scene.h"

typedef struct Log {
    ProbeFragment fragments[16];
    size_t fragment_count;
    ProbeVertex vertices[32];
    size_t vertex_count;
} Log;

static void Log_Fragment(void *context, const ProbeFragment *fragment) {
    Log *log = context;
    cr_assert_lt(log->fragment_count, COUNT_OF(log->fragments));
    log->fragments[log->fragment_count++] = *fragment;
}

static void Log_Vertex(void *context, const ProbeVertex *vertex) {
    Log *log = context;
    cr_assert_lt(log->vertex_count, COUNT_OF(log->vertices));
    log->vertices[log->vertex_count++] = *vertex;
}

#define COVER(z, ...) .probe = &probe, VERTICES(RECTANGLE(0, 0, 128, 128, z, __VA_ARGS__))

Test(probe, names_the_test_that_rejects_each_fragment) {
    static Log log;
    const RasterProbe probe = {&log, .fragment = Log_Fragment, .x = 70, .y = 9};
    const char *discarding = FRAGMENT_SHADER(void main() { discard; });
    RENDER(
        128, 128, .depth_format = RP_FORMAT_D32_FLOAT_S8_UINT, .clear_depth = 0.5F,
        DRAWS({COVER(0, 1)}, {.pipeline.raster.cull = RP_CULL_BACK, COVER(0, 2)}, {COVER(-1, 2)},
              {.pipeline = {.scissors = &(RpRect){0, 0, 70, 99}, .scissor_count = 1}, COVER(0, 1)},
              {.pipeline.multisample.sample_disable = 1, COVER(0, 2)},
              {.shaders[RP_SHADER_FRAGMENT] = discarding, COVER(0, 2)},
              {.pipeline.depth.bounds_test = true, COVER(0, 2)},
              {.pipeline.stencil.test = true, COVER(0, 2)},
              {.pipeline.depth = {true, true, RP_COMPARE_LESS}, COVER(0.75F, 2)}));
    cr_assert_eq(log.fragment_count, PROBE_DEPTH_TEST + 1);
    for (ProbeOutcome outcome = 0; outcome <= PROBE_DEPTH_TEST; outcome++) {
        const ProbeFragment *fragment = &log.fragments[outcome];
        cr_assert_str_eq(ProbeOutcome_Name(fragment->outcome), ProbeOutcome_Name(outcome));
        EXPECT_EQUAL(fragment->command, outcome + 1);
        EXPECT_EQUAL(fragment->after.colors[0].f32[0], 1);
    }
    EXPECT_EQUAL(log.fragments[PROBE_DEPTH_TEST].output.depth, 0.75);
    EXPECT_EQUAL(log.fragments[PROBE_DEPTH_TEST].before.depth, 0.5);
}

Test(probe, gives_the_value_before_and_after_each_fragment_of_a_draw) {
    static Log log;
    const RasterProbe probe = {&log, .fragment = Log_Fragment, .x = 100, .y = 100};
    RENDER(128, 128, .samples = 2, .clear = {{1}},
           DRAWS({.pipeline.blend.targets = {ADDITIVE},
                  COVER(0, 2),
                  .instance_count = 3,
                  .first_instance = 5}));
    cr_assert_eq(log.fragment_count, 6);
    for (uint32_t i = 0; i < 6; i++) {
        const ProbeFragment *fragment = &log.fragments[i];
        const uint32_t instance = i / 2;
        cr_assert(fragment->shaded && !fragment->front_facing);
        EXPECT_EQUAL(fragment->instance, 5 + instance);
        EXPECT_EQUAL(fragment->primitive, 1);
        EXPECT_EQUAL(fragment->sample, i % 2);
        EXPECT_EQUAL(fragment->output.colors[0].f32[0], 2);
        EXPECT_EQUAL(fragment->before.colors[0].f32[0], 1 + 2 * instance);
        EXPECT_EQUAL(fragment->after.colors[0].f32[0], 3 + 2 * instance);
    }
}

Test(probe, shows_the_vertices_of_each_stage) {
    static Log log;
    const RasterProbe probe = {&log, .vertex = Log_Vertex};
    const char *geometry = GLSL(layout(lines) in; layout(points, max_vertices = 1) out;
                                layout(location = 2) out float extra; void main() {
                                    gl_Position = gl_in[1].gl_Position;
                                    extra = 7;
                                    EmitVertex();
                                });
    RENDER(4, 4,
           DRAWS({.pipeline.raster.topology = RP_TOPOLOGY_LINE_LIST,
                  .shaders[RP_SHADER_GEOMETRY] = geometry,
                  VERTICES({1, 2, .color = {8}}, {3, 4, .color = {9}}),
                  INDICES(1, 0),
                  .probe = &probe}));
    cr_assert_eq(log.vertex_count, 5);
    const ProbeVertex *input = &log.vertices[0];
    cr_assert(input->stage == PROBE_VERTEX_INPUT && input->index == 1 && input->element == 0);
    EXPECT_EQUAL(input->values[0].f32[0], 3);
    const ProbeVertex *output = &log.vertices[3];
    cr_assert(output->stage == PROBE_VERTEX_OUTPUT && output->corner == 1 && output->index == 0);
    EXPECT_EQUAL(output->position[0], -0.5);
    EXPECT_EQUAL(output->values[0].f32[0], 8);
    const ProbeVertex *emitted = &log.vertices[4];
    cr_assert(emitted->stage == PROBE_GEOMETRY_OUTPUT && emitted->components[2] == 1);
    EXPECT_EQUAL(emitted->position[0], -0.5);
    EXPECT_EQUAL(emitted->values[2].f32[0], 7);
}
