// From the shader's colours to the attachments: formats, blending, masks and samples.
#include "tests/raster/scene.h"
#include "tests/support/random.h"

#include <math.h>

static const RpColor target = {{0.2F, 0.4F, 0.6F, 0.8F}};
static const float source[4] = {0.9F, 0.5F, 0.3F, 0.6F};
static const float second[4] = {0.1F, 0.7F, 0.25F, 0.35F};
static const float constants[4] = {0.15F, 0.45F, 0.65F, 0.95F};

#define SOURCE_RECTANGLE VERTICES(RECTANGLE(0, 0, 999, 99, 0, 0.9F, 0.5F, 0.3F, 0.6F))

static double Factor_Value(RpBlendFactor factor, size_t channel) {
    if (factor == RP_FACTOR_SRC_ALPHA_SATURATE) {
        return channel == 3 ? 1 : fmin(source[3], 1 - target.f32[3]);
    }
    // Each of these is followed by one minus itself.
    const double values[] = {0,
                             source[channel],
                             target.f32[channel],
                             source[3],
                             target.f32[3],
                             constants[channel],
                             constants[3],
                             second[channel],
                             second[3]};
    const size_t index = factor - (factor > RP_FACTOR_SRC_ALPHA_SATURATE);
    return index % 2 ? 1 - values[index / 2] : values[index / 2];
}

static double Blend_Value(const RpTargetBlend *blend, size_t channel) {
    const double a =
        source[channel] * Factor_Value(channel < 3 ? blend->src_color : blend->src_alpha, channel);
    const double b = target.f32[channel] *
                     Factor_Value(channel < 3 ? blend->dst_color : blend->dst_alpha, channel);
    const double results[] = {a + b, a - b, b - a, fmin(source[channel], target.f32[channel]),
                              fmax(source[channel], target.f32[channel])};
    return results[channel < 3 ? blend->color_op : blend->alpha_op];
}

Test(output, blends_with_every_factor_and_operation) {
    const char *fragment =
        FRAGMENT_SHADER(layout(location = 0) in vec4 shade;
                        layout(location = 0, index = 1) out vec4 other; void main() {
                            result = shade;
                            other = vec4(0.1, 0.7, 0.25, 0.35);
                        });
    enum { FACTORS = RP_FACTOR_ONE_MINUS_SRC1_ALPHA + 1, MIXED = 5 * FACTORS, COUNT = MIXED + 256 };
    // Sums with only these factors take a path of their own.
    static const RpBlendFactor usual[] = {RP_FACTOR_ZERO, RP_FACTOR_ONE, RP_FACTOR_SRC_ALPHA,
                                          RP_FACTOR_ONE_MINUS_SRC_ALPHA};
    SceneDraw draws[COUNT];
    RpRect scissors[COUNT];
    const SceneDraw draw = {.shaders[RP_SHADER_FRAGMENT] = fragment, SOURCE_RECTANGLE};
    for (uint32_t i = 0; i < COUNT; i++) {
        scissors[i] = (RpRect){(int32_t)i, 0, 1, 1};
        draws[i] = draw;
        draws[i].pipeline = (RpPipelineDesc){.scissors = &scissors[i], .scissor_count = 1};
        draws[i].pipeline.blend.targets[0] = (RpTargetBlend){true,
                                                             i % FACTORS,
                                                             (i + 7) % FACTORS,
                                                             i / FACTORS,
                                                             (i + 3) % FACTORS,
                                                             (i + 12) % FACTORS,
                                                             (i / FACTORS + 1) % 5};
        if (i >= MIXED) {
            draws[i].pipeline.blend.targets[0] =
                (RpTargetBlend){true,         usual[i % 4],      usual[i / 4 % 4],
                                RP_BLEND_ADD, usual[i / 16 % 4], usual[i / 64 % 4]};
        }
        memcpy(draws[i].pipeline.blend.constants, constants, sizeof constants);
    }
    for (int is_unorm = 0; is_unorm < 2; is_unorm++) {
        const Picture *picture = RENDER(COUNT, 1, {is_unorm ? RP_FORMAT_BGRA8_UNORM : 0},
                                        .clear = target, .draws = draws, .draw_count = COUNT);
        for (uint32_t i = 0; i < 4 * COUNT; i++) {
            const double value = Blend_Value(&draws[i / 4].pipeline.blend.targets[0], i % 4);
            EXPECT_NEAR(COLOR_AT(picture, i / 4).f32[i % 4],
                        is_unorm ? fmin(fmax(value, 0), 1) : value, is_unorm ? 0.51 / 255 : 1e-6);
        }
    }
}

// What a format keeps of a colour.
static RpColor Format_Keep(const FormatInfo *format, RpColor color) {
    uint8_t texel[FORMAT_MAX_BYTES];
    Texel_Encode(format, color, texel);
    return Texel_Decode(format, texel);
}

Test(output, writes_blends_and_masks_every_format_as_its_texels_encode) {
    const RpTargetBlend over = {true,         RP_FACTOR_SRC_ALPHA, RP_FACTOR_ONE_MINUS_SRC_ALPHA,
                                RP_BLEND_ADD, RP_FACTOR_SRC_ALPHA, RP_FACTOR_ONE_MINUS_SRC_ALPHA};
    for (RpFormat number = 0; number < (RpFormat)FORMAT_COUNT; number++) {
        const FormatInfo *format = Format_Info(number);
        if (!format || format->aspects != RP_ASPECT_COLOR || format->packing != PACKING_PLAIN ||
            format->channels[0].bits > 32 || Format_IsInteger(format) ||
            format->numeric == NUMERIC_USCALED || format->numeric == NUMERIC_SSCALED) {
            continue;
        }
        const Picture *picture =
            RENDER(35, 3, {number}, .clear = target,
                   DRAWS({.pipeline = {.scissors = &(RpRect){1, 0, 99, 1}, .scissor_count = 1},
                          SOURCE_RECTANGLE},
                         {.pipeline = {.scissors = &(RpRect){1, 1, 99, 1},
                                       .scissor_count = 1,
                                       .blend.targets = {over}},
                          SOURCE_RECTANGLE},
                         {.pipeline = {.scissors = &(RpRect){1, 2, 99, 1},
                                       .scissor_count = 1,
                                       .blend.targets[0].write_disable = RP_CHANNEL_G},
                          SOURCE_RECTANGLE}));
        const RpColor kept = Format_Keep(format, target);
        RpColor rows[3];
        for (size_t i = 0; i < 4; i++) {
            rows[0].f32[i] = source[i];
            rows[1].f32[i] = source[i] * source[3] + kept.f32[i] * (1 - source[3]);
            rows[2].f32[i] = i == 1 ? kept.f32[i] : source[i];
        }
        for (uint32_t i = 0; i < 35 * 3; i++) {
            const RpColor expected = i % 35 == 0 ? kept : Format_Keep(format, rows[i / 35]);
            const RpColor found = COLOR_AT(picture, i % 35, i / 35);
            cr_assert_arr_eq(found.u32, expected.u32, sizeof found, "%s, texel %u", format->name,
                             i);
        }
    }
}

Test(output, applies_each_logic_operation) {
    const char *fragment =
        GLSL(layout(location = 0) out vec4 first; layout(location = 1) out uvec4 other; void main() {
            first = vec4(0x03) / 255;
            other = uvec4(0x03);
        });
    for (RpLogicOp op = 0; op <= RP_LOGIC_SET; op++) {
        const uint32_t s = 0x03;
        const uint32_t d = 0x22;
        const uint32_t results[] = {0,     s & d,  s & ~d,   s,        ~s & d, d,
                                    s ^ d, s | d,  ~(s | d), ~(s ^ d), ~d,     s | ~d,
                                    ~s,    ~s | d, ~(s & d), ~0U};
        const RpAttachmentClear clears[] = {{.color.f32 = {0x22 / 255.0F}},
                                            {.target = 1, .color.u32 = {0x22}}};
        const Picture *picture =
            RENDER(1, 1, {RP_FORMAT_RGBA8_UNORM, RP_FORMAT_RGBA16_UINT},
                   DRAWS({.clear = &(RpCmdClearAttachments){.clears = clears, .clear_count = 2}},
                         {.pipeline.blend = {.logic_enable = true, .logic_op = op},
                          .shaders[RP_SHADER_FRAGMENT] = fragment,
                          SOURCE_RECTANGLE}));
        EXPECT_EQUAL(picture->colors[0].data[0], results[op] & 0xFF);
        EXPECT_EQUAL(Texture_At(&picture->colors[1], RP_ASPECT_COLOR, (Place){0}).u32[0],
                     results[op] & 0xFFFF);
    }
}

Test(output, blends_overlapping_points_in_order) {
    enum { COUNT = 3000 };
    static Vertex vertices[COUNT];
    float expected[4][4] = {0};
    Random random = {6};
    for (size_t i = 0; i < COUNT; i++) {
        const uint32_t x = Random_Below(&random, 4);
        const uint32_t y = Random_Below(&random, 4);
        vertices[i] = (Vertex){(float)x + 0.5F, (float)y + 0.5F, .color = {(float)i}};
        expected[y][x] = (float)i - expected[y][x];
    }
    const Picture *picture =
        RENDER(4, 4,
               DRAWS({.pipeline = {.raster.topology = RP_TOPOLOGY_POINT_LIST,
                                   .blend.targets = {{true, RP_FACTOR_ONE, RP_FACTOR_ONE,
                                                      RP_BLEND_SUBTRACT}}},
                      .vertices = vertices,
                      .vertex_count = COUNT}));
    for (uint32_t i = 0; i < 16; i++) {
        EXPECT_EQUAL(RED_AT(picture, i % 4, i / 4), expected[i / 4][i % 4]);
    }
}

Test(samples, cover_an_edge_in_proportion_and_resolve) {
    for (uint32_t samples = 2; samples <= 16; samples *= 2) {
        const Picture *picture = RENDER(3, 2, .samples = samples, .resolves = true,
                                        DRAWS({VERTICES(RECTANGLE(0, 0, 1.5F, 1.5F, 0, 1))}));
        EXPECT_EQUAL(Texture_At(&picture->resolved, RP_ASPECT_COLOR, (Place){0, 0}).f32[0], 1);
        EXPECT_EQUAL(Texture_At(&picture->resolved, RP_ASPECT_COLOR, (Place){1, 0}).f32[0], 0.5);
        EXPECT_EQUAL(Texture_At(&picture->resolved, RP_ASPECT_COLOR, (Place){0, 1}).f32[0], 0.5);
        EXPECT_EQUAL(Texture_At(&picture->resolved, RP_ASPECT_COLOR, (Place){2, 0}).f32[0], 0);
    }
}

// A bit for each sample that is written.
static uint32_t Samples_Written(RpMultisampleState state, const char *fragment, float alpha) {
    const Picture *picture = RENDER(1, 1, .samples = 4,
                                    DRAWS({.pipeline.multisample = state,
                                           .shaders[RP_SHADER_FRAGMENT] = fragment,
                                           VERTICES(RECTANGLE(0, 0, 9, 9, 0, 1, 0, 0, alpha))}));
    uint32_t written = 0;
    for (uint32_t sample = 0; sample < 4; sample++) {
        const RpColor color = COLOR_AT(picture, .sample = sample);
        written |= (uint32_t)color.f32[0] << sample;
        EXPECT_EQUAL(color.f32[3], color.f32[0] * (state.alpha_to_one ? 1 : alpha));
    }
    EXPECT_EQUAL(picture->counters.samples_passed, __builtin_popcount(written));
    return written;
}

Test(samples, are_masked_by_state_shader_and_alpha) {
    const char *masking = FRAGMENT_SHADER(layout(location = 0) in vec4 shade; void main() {
        result = shade;
        gl_SampleMask[0] = 0xC;
    });
    EXPECT_EQUAL(Samples_Written((RpMultisampleState){.sample_disable = 0x5}, NULL, 1), 0xA);
    EXPECT_EQUAL(Samples_Written((RpMultisampleState){.sample_disable = 0x5}, masking, 1), 0x8);
    const RpMultisampleState by_alpha = {.alpha_to_coverage = true, .alpha_to_one = true};
    EXPECT_EQUAL(Samples_Written(by_alpha, NULL, 0), 0);
    EXPECT_EQUAL(Samples_Written(by_alpha, NULL, 0.5F), 0x3);
    EXPECT_EQUAL(Samples_Written(by_alpha, NULL, 1), 0xF);
}

Test(samples, are_shaded_apart_on_request) {
    for (int is_apart = 0; is_apart < 2; is_apart++) {
        const Picture *picture =
            RENDER(4, 4, .samples = 4,
                   DRAWS({.pipeline.multisample.min_sample_shading = (float)is_apart,
                          VERTICES({0, 0}, {99, 0}, {0, 99})}));
        EXPECT_EQUAL(picture->counters.statistics[7], is_apart ? 64 : 16);
    }
}
