// Sampling every kind of texture.
#include "tests/api/rig/canvas.h"

// Runs `body`, which reads `source` of GLSL type `type` and fills `result`.
static RpBuffer Texture_Probe(RpTextureView view, RpSamplerDesc sampler, const char *type,
                              const char *body) {
    const RpBuffer result = Buffer_Zeroed(64);
    const RpDescriptor source = {.view = view, .sampler = RpDevice_CreateSampler(device, &sampler)};
    Rig_Dispatch(Test_Format("layout(binding = 1000) uniform %s source;"
                             "layout(binding = 2000) buffer Result { float result[]; };"
                             "void main() { %s }",
                             type, body),
                 VIEW(.srvs = &source, .srv_count = 1, UAVS({.range = {result}})));
    return result;
}

static RpTexture Texture_Floats(RpTextureDesc desc, RpBytes contents) {
    desc.format = RP_FORMAT_R32_FLOAT;
    return Texture_With(desc, contents);
}

static const RpSamplerDesc nearest = {0};
static const RpSamplerDesc linear = {NULL, RP_FILTER_LINEAR, RP_FILTER_LINEAR, RP_FILTER_LINEAR};

DEVICE_TEST(sampling, one_dimension_and_its_arrays) {
    const RpTexture texture = Texture_Floats(
        (RpTextureDesc){.type = RP_TEXTURE_1D, .width = 2, .layers = 2}, FLOATS(1, 3, 10, 30));
    ASSERT_BUFFER(Texture_Probe((RpTextureView){texture, .range = {.layer = 1}}, linear,
                                "sampler1D", "result[0] = texture(source, 0.375).r;"),
                  FLOATS(15));
    ASSERT_BUFFER(Texture_Probe((RpTextureView){texture}, linear, "sampler1DArray",
                                "result[0] = texture(source, vec2(0.5, 0)).r;"
                                "result[1] = texture(source, vec2(0.75, 0.8)).r;"),
                  FLOATS(2, 30));
}

DEVICE_TEST(sampling, two_dimensions_and_their_arrays) {
    const RpTexture texture = Texture_Floats((RpTextureDesc){.width = 2, .height = 2, .layers = 2},
                                             FLOATS(0, 4, 8, 12, 1, 2, 3, 4));
    ASSERT_BUFFER(Texture_Probe((RpTextureView){texture}, linear, "sampler2DArray",
                                "result[0] = texture(source, vec3(0.5, 0.375, 0)).r;"
                                "result[1] = texelFetch(source, ivec3(0, 1, 1), 0).r;"
                                "result[2] = textureSize(source, 0).z;"
                                "result[3] = textureGather(source, vec3(0.5, 0.5, 1)).z;"),
                  FLOATS(4, 3, 2, 2));
}

DEVICE_TEST(sampling, three_dimensions) {
    const RpTexture texture =
        Texture_Floats((RpTextureDesc){.type = RP_TEXTURE_3D, .width = 2, .height = 2, .depth = 2},
                       FLOATS(0, 1, 2, 3, 8, 9, 10, 11));
    ASSERT_BUFFER(Texture_Probe((RpTextureView){texture}, linear, "sampler3D",
                                "result[0] = texture(source, vec3(0.5)).r;"
                                "result[1] = texture(source, vec3(0.75, 0.25, 0.625)).r;"),
                  FLOATS(5.5F, 7));
}

DEVICE_TEST(sampling, cubes_and_their_arrays) {
    const RpTexture texture = Texture_Floats((RpTextureDesc){.width = 1, .layers = 12},
                                             FLOATS(0, 1, 2, 3, 4, 5, 10, 11, 12, 13, 14, 15));
    const RpTextureView cube = {texture, RP_VIEW_CUBE, .range = {.layer = 6}};
    ASSERT_BUFFER(Texture_Probe(cube, nearest, "samplerCube",
                                "for (int face = 0; face < 6; face++) {"
                                "    vec3 towards = vec3(0.3);"
                                "    towards[face / 2] = face % 2 == 0 ? 1 : -1;"
                                "    result[face] = texture(source, towards).r;"
                                "}"),
                  FLOATS(10, 11, 12, 13, 14, 15));
    ASSERT_BUFFER(Texture_Probe((RpTextureView){texture, RP_VIEW_CUBE_ARRAY}, nearest,
                                "samplerCubeArray",
                                "result[0] = texture(source, vec4(0, -1, 0, 0)).r;"
                                "result[1] = texture(source, vec4(0, 0, 1, 1)).r;"),
                  FLOATS(3, 14));
}

DEVICE_TEST(sampling, single_samples) {
    const RpTexture texture =
        Texture_Floats((RpTextureDesc){.width = 2, .samples = 4}, FLOATS(1, 2, 3, 4, 5, 6, 7, 8));
    ASSERT_BUFFER(Texture_Probe((RpTextureView){texture}, nearest, "sampler2DMS",
                                "result[0] = texelFetch(source, ivec2(1, 0), 2).r;"
                                "result[1] = textureSamples(source);"),
                  FLOATS(6, 4));
}

DEVICE_TEST(sampling, address_modes) {
    const RpTexture texture = Texture_Floats((RpTextureDesc){.width = 4}, FLOATS(1, 2, 3, 4));
    const float expected[][2] = {[RP_ADDRESS_REPEAT] = {3, 2},
                                 [RP_ADDRESS_MIRROR] = {2, 3},
                                 [RP_ADDRESS_CLAMP] = {1, 4},
                                 [RP_ADDRESS_BORDER] = {9, 9},
                                 [RP_ADDRESS_MIRROR_ONCE] = {2, 4}};
    for (RpAddressMode mode = 0; mode < COUNT_OF(expected); mode++) {
        const RpSamplerDesc sampler = {.address_u = mode, .border = {{9}}};
        ASSERT_BUFFER(Texture_Probe((RpTextureView){texture}, sampler, "sampler2D",
                                    "result[0] = texture(source, vec2(-0.375, 0.5)).r;"
                                    "result[1] = texture(source, vec2(1.375, 0.5)).r;"),
                      RP_BYTES(expected[mode]));
    }
}

DEVICE_TEST(sampling, comparison_and_swizzle) {
    const RpTexture depth = Texture_With((RpTextureDesc){.format = RP_FORMAT_D32_FLOAT, .width = 2},
                                         FLOATS(0.2F, 0.8F));
    RpSamplerDesc compare = linear;
    compare.compare_enable = true;
    compare.compare = RP_COMPARE_LESS;
    ASSERT_BUFFER(Texture_Probe((RpTextureView){depth}, compare, "sampler2DShadow",
                                "result[0] = texture(source, vec3(0.625, 0.5, 0.5));"),
                  FLOATS(0.75F));
    const RpTextureView swizzled = {depth, .swizzle = {RP_SWIZZLE_ONE, RP_SWIZZLE_R}};
    ASSERT_BUFFER(Texture_Probe(swizzled, nearest, "sampler2D",
                                "vec4 texel = texture(source, vec2(0));"
                                "result[0] = texel.r; result[1] = texel.g;"),
                  FLOATS(1, 0.2F));
}

DEVICE_TEST(sampling, derivatives_choose_the_mip) {
    const RpTexture texture = Texture_With(
        (RpTextureDesc){.format = RP_FORMAT_RGBA8_UNORM, .width = 8, .height = 8, .mips = 3},
        EMPTY);
    for (uint32_t mip = 0; mip < 3; mip++) {
        RUN(ClearColor, .texture = texture, .color = Pixel_Color("RGB"[mip]),
            .subresources = {.mip = mip, .mip_count = 1});
    }
    const RpPipeline pipeline = Pipeline_Graphics((RpPipelineDesc){0}, patch_vertex, GLSL(
        layout(push_constant) uniform Patch { vec4 box; };
        layout(binding = 1000) uniform texture2D source;
        layout(binding = 3000) uniform sampler filtering;
        layout(location = 0) out vec4 color;
        void main() {
            color = texture(sampler2D(source, filtering), gl_FragCoord.xy * exp2(box.y) / 8);
        }));
    const RpSampler sampler = RpDevice_CreateSampler(device, &nearest);
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    RP_RECORD(recorder, BindDescriptors,
              .view = VIEW(SRVS({.view = {texture}}), .samplers = &sampler, .sampler_count = 1));
    for (int y = 0; y < CANVAS_SIDE; y++) {
        Canvas_DrawPatch(recorder, pipeline, PATCH(0, (float)y, 4, 1, '.', 0));
    }
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "RRRR GGGG BBBB BBBB");
}
