// The formats that Vulkan requires, and BC1 to BC7, against bits worked out from their definitions.
#include "tests/api/rig/canvas.h"

typedef enum Kind { FLOAT, UINT, SINT } Kind;

typedef struct Case {
    RpFormat format;
    Kind kind;
    float color[4];
    size_t size;
    uint32_t words[4]; // of the texel or block
} Case;

static const Case renderable[] = {
    {RP_FORMAT_R5G6B5_UNORM, FLOAT, {1, 1 / 3.0F, 0, 1}, 2, {0xFAA0}},
    {RP_FORMAT_A1R5G5B5_UNORM, FLOAT, {0, 1, 0, 1}, 2, {0x83E0}},
    {RP_FORMAT_B4G4R4A4_UNORM, FLOAT, {0.2F, 0.4F, 1, 0}, 2, {0xF630}},
    {RP_FORMAT_R8_UNORM, FLOAT, {0.2F, 0, 0, 1}, 1, {0x33}},
    {RP_FORMAT_R8_SNORM, FLOAT, {-1, 0, 0, 1}, 1, {0x81}},
    {RP_FORMAT_R8_UINT, UINT, {200, 0, 0, 1}, 1, {0xC8}},
    {RP_FORMAT_R8_SINT, SINT, {-2, 0, 0, 1}, 1, {0xFE}},
    {RP_FORMAT_RG8_UNORM, FLOAT, {0.2F, 1, 0, 1}, 2, {0xFF33}},
    {RP_FORMAT_RG8_SNORM, FLOAT, {-1, 1, 0, 1}, 2, {0x7F81}},
    {RP_FORMAT_RG8_UINT, UINT, {1, 2, 0, 1}, 2, {0x0201}},
    {RP_FORMAT_RG8_SINT, SINT, {1, -2, 0, 1}, 2, {0xFE01}},
    {RP_FORMAT_RGBA8_UNORM, FLOAT, {0.2F, 0.4F, 0, 1}, 4, {0xFF006633}},
    {RP_FORMAT_RGBA8_SNORM, FLOAT, {-1, 0, 1, -1}, 4, {0x817F0081}},
    {RP_FORMAT_RGBA8_UINT, UINT, {1, 2, 3, 255}, 4, {0xFF030201}},
    {RP_FORMAT_RGBA8_SINT, SINT, {1, 2, 3, -128}, 4, {0x80030201}},
    {RP_FORMAT_RGBA8_SRGB, FLOAT, {0.21586F, 1, 0, 0.2F}, 4, {0x3300FF80}},
    {RP_FORMAT_BGRA8_UNORM, FLOAT, {0.2F, 0.4F, 0, 1}, 4, {0xFF336600}},
    {RP_FORMAT_BGRA8_SRGB, FLOAT, {0.21586F, 1, 0, 0.2F}, 4, {0x3380FF00}},
    {RP_FORMAT_A8B8G8R8_UNORM, FLOAT, {0.2F, 0.4F, 0, 1}, 4, {0xFF006633}},
    {RP_FORMAT_A8B8G8R8_SNORM, FLOAT, {-1, 0, 1, -1}, 4, {0x817F0081}},
    {RP_FORMAT_A8B8G8R8_UINT, UINT, {1, 2, 3, 255}, 4, {0xFF030201}},
    {RP_FORMAT_A8B8G8R8_SINT, SINT, {1, 2, 3, -128}, 4, {0x80030201}},
    {RP_FORMAT_A8B8G8R8_SRGB, FLOAT, {0.21586F, 1, 0, 0.2F}, 4, {0x3300FF80}},
    {RP_FORMAT_A2B10G10R10_UNORM, FLOAT, {1, 0, 1 / 3.0F, 2 / 3.0F}, 4, {0x955003FF}},
    {RP_FORMAT_A2B10G10R10_UINT, UINT, {1, 2, 1023, 1}, 4, {0x7FF00801}},
    {RP_FORMAT_R16_UINT, UINT, {60000, 0, 0, 1}, 2, {0xEA60}},
    {RP_FORMAT_R16_SINT, SINT, {-3, 0, 0, 1}, 2, {0xFFFD}},
    {RP_FORMAT_R16_FLOAT, FLOAT, {-2.5F, 0, 0, 1}, 2, {0xC100}},
    {RP_FORMAT_RG16_UINT, UINT, {1, 2, 0, 1}, 4, {0x00020001}},
    {RP_FORMAT_RG16_SINT, SINT, {1, -2, 0, 1}, 4, {0xFFFE0001}},
    {RP_FORMAT_RG16_FLOAT, FLOAT, {1, 0.5F, 0, 1}, 4, {0x38003C00}},
    {RP_FORMAT_RGBA16_UNORM, FLOAT, {0.2F, 1, 0, 0.4F}, 8, {0xFFFF3333, 0x66660000}},
    {RP_FORMAT_RGBA16_UINT, UINT, {1, 2, 3, 4}, 8, {0x00020001, 0x00040003}},
    {RP_FORMAT_RGBA16_SINT, SINT, {1, 2, 3, -4}, 8, {0x00020001, 0xFFFC0003}},
    {RP_FORMAT_RGBA16_FLOAT, FLOAT, {1, 0.5F, -2, 65504}, 8, {0x38003C00, 0x7BFFC000}},
    {RP_FORMAT_R32_UINT, UINT, {70000, 0, 0, 1}, 4, {70000}},
    {RP_FORMAT_R32_SINT, SINT, {-70000, 0, 0, 1}, 4, {-70000U}},
    {RP_FORMAT_R32_FLOAT, FLOAT, {1.5F, 0, 0, 1}, 4, {0x3FC00000}},
    {RP_FORMAT_RG32_UINT, UINT, {1, 2, 0, 1}, 8, {1, 2}},
    {RP_FORMAT_RG32_SINT, SINT, {1, -2, 0, 1}, 8, {1, -2U}},
    {RP_FORMAT_RG32_FLOAT, FLOAT, {1, -2, 0, 1}, 8, {0x3F800000, 0xC0000000}},
    {RP_FORMAT_RGBA32_UINT, UINT, {1, 2, 3, 4}, 16, {1, 2, 3, 4}},
    {RP_FORMAT_RGBA32_SINT, SINT, {1, 2, 3, -4}, 16, {1, 2, 3, -4U}},
    {RP_FORMAT_RGBA32_FLOAT, FLOAT, {1, 0, 0, -2}, 16, {0x3F800000, 0, 0, 0xC0000000}},
    {RP_FORMAT_B10G11R11_UFLOAT, FLOAT, {1, 2, 0.5F, 1}, 4, {0x702003C0}},
};

// The colour is that of a block's first texel.
static const Case sampled_only[] = {
    {RP_FORMAT_E5B9G9R9_UFLOAT, FLOAT, {1, 0.5F, 0, 1}, 4, {0x80010100}},
    {RP_FORMAT_D16_UNORM, FLOAT, {0.2F, 0, 0, 1}, 2, {0x3333}},
    {RP_FORMAT_X8_D24_UNORM, FLOAT, {0.2F, 0, 0, 1}, 4, {0x333333}},
    {RP_FORMAT_D32_FLOAT, FLOAT, {0.5F, 0, 0, 1}, 4, {0x3F000000}},
    {RP_FORMAT_S8_UINT, UINT, {9, 0, 0, 1}, 1, {9}},
    {RP_FORMAT_BC1_RGB_UNORM, FLOAT, {2 / 3.0F, 0, 1 / 3.0F, 1}, 8, {0x001FF800, 2}},
    {RP_FORMAT_BC1_RGB_SRGB, FLOAT, {0.402F, 0, 0.0908F, 1}, 8, {0x001FF800, 2}},
    {RP_FORMAT_BC1_RGBA_UNORM, FLOAT, {0, 0, 0, 0}, 8, {0xF800001F, 3}},
    {RP_FORMAT_BC2_UNORM, FLOAT, {0, 0, 1, 0.2F}, 16, {3, 0, 0x001FF800, 1}},
    {RP_FORMAT_BC3_UNORM, FLOAT, {1, 0, 0, 6 / 7.0F}, 16, {0x000200FF, 0, 0x001FF800, 0}},
    {RP_FORMAT_BC4_UNORM, FLOAT, {0.2F, 0, 0, 1}, 8, {0x0002FF00}},
    {RP_FORMAT_BC4_SNORM, FLOAT, {-1, 0, 0, 1}, 8, {0x0001817F}},
    {RP_FORMAT_BC5_UNORM, FLOAT, {0.2F, 0.4F, 0, 1}, 16, {0x33, 0, 0x00016600}},
    {RP_FORMAT_BC5_SNORM, FLOAT, {1, -1, 0, 1}, 16, {0x7F, 0, 0x81}},
    // One region with 10-bit ends, of which the first is (1023, 0, 0), or signed (511, 0, 0).
    {RP_FORMAT_BC6H_UFLOAT, FLOAT, {65504, 0, 0, 1}, 16, {0x7FE3}},
    {RP_FORMAT_BC6H_FLOAT, FLOAT, {65504, 0, 0, 1}, 16, {0x3FE3}},
    // Mode 6, whose first end is (127, 0, 0, 127) with a low bit of 1.
    {RP_FORMAT_BC7_UNORM, FLOAT, {1, 1 / 255.0F, 1 / 255.0F, 1}, 16, {0x3FC0, 0x80FE0000}},
    {RP_FORMAT_BC7_SRGB, FLOAT, {1, 0, 0, 1}, 16, {0x3FC0, 0x80FE0000}},
};

static const char *const prefixes[] = {[FLOAT] = "", [UINT] = "u", [SINT] = "i"};

static RpTexture Case_Texture(const Case *each, RpBytes contents) {
    return Texture_With((RpTextureDesc){.format = each->format, .width = 1}, contents);
}

static void Case_AssertBits(const Case *each, RpTexture texture) {
    const char *how =
        Texture_Mismatch(texture, (RpTextureRegion){0}, (RpBytes){each->words, each->size});
    cr_expect_null(how, "format %d: %s", each->format, how);
}

static void Cases_Sample(const Case *cases, size_t count) {
    RpPipeline pipelines[COUNT_OF(prefixes)];
    for (size_t kind = 0; kind < COUNT_OF(prefixes); kind++) {
        pipelines[kind] = Pipeline_Compute(
            Test_Format("layout(binding = 1000) uniform %ssampler2D source;"
                        "layout(binding = 2000) buffer Result { vec4 result; };"
                        "void main() { result = vec4(texture(source, vec2(0.5))); }",
                        prefixes[kind]));
    }
    const RpSampler sampler = RpDevice_CreateSampler(device, &(RpSamplerDesc){0});
    const RpBuffer result = Buffer_Zeroed(16);
    for (const Case *each = cases; each < cases + count; each++) {
        const RpTexture texture = Case_Texture(each, (RpBytes){each->words, each->size});
        const RpShaderView view =
            VIEW(SRVS({.view = {texture}, .sampler = sampler}), UAVS({.range = {result}}));
        RUN(Dispatch, .groups = {1, 1, 1}, .bind = {pipelines[each->kind], ARGUMENTS({view})});
        // Block formats interpolate to about 8 bits.
        const float tolerance = each->format >= RP_FORMAT_BC1_RGB_UNORM ? 0.003F : 1e-5F;
        const char *how = Buffer_FloatMismatch(result, RP_BYTES(each->color), tolerance);
        cr_expect_null(how, "format %d: %s", each->format, how);
    }
}

DEVICE_TEST(formats, are_sampled) {
    Cases_Sample(renderable, COUNT_OF(renderable));
    Cases_Sample(sampled_only, COUNT_OF(sampled_only));
}

DEVICE_TEST(formats, are_cleared) {
    for (const Case *each = renderable; each < renderable + COUNT_OF(renderable); each++) {
        RpColor color;
        for (int channel = 0; channel < 4; channel++) {
            if (each->kind == FLOAT) {
                color.f32[channel] = each->color[channel];
            } else {
                color.i32[channel] = (int32_t)each->color[channel];
            }
        }
        const RpTexture texture = Case_Texture(each, EMPTY);
        RUN(ClearColor, .texture = texture, .color = color);
        Case_AssertBits(each, texture);
    }
}

DEVICE_TEST(formats, are_rendered_to) {
    RpPipeline pipelines[COUNT_OF(prefixes)];
    for (size_t kind = 0; kind < COUNT_OF(prefixes); kind++) {
        pipelines[kind] = Pipeline_Graphics(
            (RpPipelineDesc){0}, patch_vertex,
            Test_Format("layout(push_constant) uniform Patch { vec4 box; vec4 color; };"
                        "layout(location = 0) out %svec4 target;"
                        "void main() { target = %svec4(color); }",
                        prefixes[kind], prefixes[kind]));
    }
    for (const Case *each = renderable; each < renderable + COUNT_OF(renderable); each++) {
        Patch patch = FULL('.', 0);
        memcpy(patch.color.f32, each->color, sizeof each->color);
        const RpTexture texture = Case_Texture(each, EMPTY);
        RpRecorder *recorder = Canvas_Begin(texture, (RpTexture){0});
        Canvas_DrawPatch(recorder, pipelines[each->kind], patch);
        Canvas_End(recorder);
        Case_AssertBits(each, texture);
    }
}
