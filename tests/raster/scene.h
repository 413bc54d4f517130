// One render pass, described as data. Rendering it runs every instruction set and several thread
// counts, and fails the test unless all give the same bytes and counts.
#ifndef TESTS_RASTER_SCENE_H
#define TESTS_RASTER_SCENE_H

#include "replay/raster/raster.h"
#include "replay/texture/texture.h"
#include "tests/support/glsl.h"

#include <criterion/criterion.h>

// The standard vertex shader takes x and y in pixels, and keeps them there whatever w is.
typedef struct Vertex {
    float x;
    float y;
    float z;
    float w; // 0: 1
    float color[4];
} Vertex;

#define VERTICES(...)                                                                              \
    .vertices = (const Vertex[]){__VA_ARGS__},                                                     \
    .vertex_count = sizeof((const Vertex[]){__VA_ARGS__}) / sizeof(Vertex)

#define INDICES(...)                                                                               \
    .indices = (const uint16_t[]){__VA_ARGS__},                                                    \
    .index_count = sizeof((const uint16_t[]){__VA_ARGS__}) / sizeof(uint16_t)

// Two triangles, clockwise as seen, followed by their colour.
// clang-format off
#define RECTANGLE(left, top, right, bottom, z, ...)                                                \
    {left, top, z, 1, {__VA_ARGS__}}, {right, top, z, 1, {__VA_ARGS__}},                           \
    {left, bottom, z, 1, {__VA_ARGS__}}, {right, top, z, 1, {__VA_ARGS__}},                        \
    {right, bottom, z, 1, {__VA_ARGS__}}, {left, bottom, z, 1, {__VA_ARGS__}}

#define ADDITIVE {true, RP_FACTOR_ONE, RP_FACTOR_ONE, RP_BLEND_ADD, RP_FACTOR_ONE, RP_FACTOR_ONE}
// clang-format on

// Shaders made of these get `position` and `color`, `Clip(position)`, and a varying `shade`.
#define VERTEX_SHADER(...)                                                                         \
    "layout(location = 0) in vec4 position; layout(location = 1) in vec4 color;"                   \
    "layout(push_constant) uniform Constants { vec2 size; };"                                      \
    "vec4 Clip(vec4 p) { return vec4(p.xy * 2 / size - 1, p.z, 1) * (p.w == 0 ? 1 : p.w); }"       \
    "layout(location = 0) out vec4 shade;" #__VA_ARGS__
#define FRAGMENT_SHADER(...) "layout(location = 0) out vec4 result;" #__VA_ARGS__

// Bindings of a shader find, by their type, the scene's storage or its first colour attachment.
typedef struct SceneDraw {
    const RpCmdClearAttachments *clear;      // if set, in place of a draw
    RpPipelineDesc pipeline;                 // without a vertex layout it reads Vertex
    const char *shaders[RASTER_STAGE_COUNT]; // the default two pass the colour on
    bool has_no_fragment_shader;
    const void *vertices;
    uint32_t vertex_count;
    size_t vertex_bytes; // 0: those of `vertex_count` Vertex
    const uint16_t *indices;
    uint32_t index_count;
    uint32_t count; // 0: all indices, or else all vertices
    uint32_t first;
    int32_t vertex_offset;
    uint32_t instance_count; // 0: 1
    uint32_t first_instance;
    const RasterProbe *probe; // used in the last rendering alone
} SceneDraw;

#define DRAWS(...)                                                                                 \
    .draws = (const SceneDraw[]){__VA_ARGS__},                                                     \
    .draw_count = sizeof((const SceneDraw[]){__VA_ARGS__}) / sizeof(SceneDraw)

enum { SCENE_WORDS = 1 << 16, SCENE_COLORS = 2 };

typedef struct Scene {
    uint32_t width;
    uint32_t height;
    RpFormat formats[SCENE_COLORS]; // the first is RGBA32_FLOAT by default
    RpFormat depth_format;
    uint32_t samples;
    uint32_t layers;
    uint32_t view_mask;
    RpRect area;
    RpColor clear;
    float clear_depth;
    uint32_t clear_stencil;
    bool keeps; // the attachments start with bytes of 0x20, and are not cleared
    bool resolves;
    bool has_no_color;
    const SceneDraw *draws;
    size_t draw_count;
    uint64_t stream_sizes[RP_MAX_STREAMS]; // stream output is on if the first is set
    Limits limits;
    const atomic_bool *cancel;
} Scene;

// What a scene leaves. It lasts as long as the test.
typedef struct Picture {
    Texture colors[SCENE_COLORS];
    Texture depth;
    Texture resolved;
    RasterCounters counters;
    uint64_t stream_offsets[RP_MAX_STREAMS];
    float streams[RP_MAX_STREAMS][SCENE_WORDS];
    uint32_t storage[SCENE_WORDS];
    RpError error;
    uint64_t failed_command; // draws count from 1
} Picture;

const Picture *Scene_Render(const Scene *scene);
#define RENDER(...) Scene_Render(&(Scene){__VA_ARGS__})

// The same, where every rendering must fail alike with `code`.
const Picture *Scene_Fail(const Scene *scene, RpResult code);

typedef struct Place {
    uint32_t x;
    uint32_t y;
    uint32_t layer;
    uint32_t sample;
} Place;

RpColor Texture_At(const Texture *texture, RpAspectFlags aspect, Place place);

#define COLOR_AT(picture, ...)                                                                     \
    Texture_At(&(picture)->colors[0], RP_ASPECT_COLOR, (Place){__VA_ARGS__})
#define RED_AT(...) COLOR_AT(__VA_ARGS__).f32[0]
#define DEPTH_AT(picture, ...)                                                                     \
    Texture_At(&(picture)->depth, RP_ASPECT_DEPTH, (Place){__VA_ARGS__}).f32[0]
#define STENCIL_AT(picture, ...)                                                                   \
    Texture_At(&(picture)->depth, RP_ASPECT_STENCIL, (Place){__VA_ARGS__}).u32[0]

// Asserts the red of every pixel of layer 0, row after row: a digit, or '.' for zero.
void Picture_Expect(const Picture *picture, const char *digits);

// The red of all pixels and samples of a layer together.
double Picture_Sum(const Picture *picture, uint32_t layer);

#define EXPECT_NEAR(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        const double found_ = (actual);                                                            \
        const double wanted_ = (expected);                                                         \
        if (!(found_ >= wanted_ - (tolerance) && found_ <= wanted_ + (tolerance))) {               \
            cr_assert_fail("%s is %.9g, not %.9g", #actual, found_, wanted_);                      \
        }                                                                                          \
    } while (false)
#define EXPECT_EQUAL(actual, expected) EXPECT_NEAR((double)(actual), (double)(expected), 0)

#endif
