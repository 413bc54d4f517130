// The scene's textures: painted by the host, with mips blitted by the device.
#include "scene.h"

#include <stdlib.h>

enum { TEXTURE_SIZE = 128, TEXTURE_MIPS = 8 };

typedef struct Texel {
    uint8_t red;
    uint8_t green;
    uint8_t blue;
    uint8_t alpha;
} Texel;

typedef Texel Painter(int x, int y);

// From 0 to 15.
static int Noise_At(int x, int y) {
    uint32_t bits = (uint32_t)x * 0x9E3779B1U ^ (uint32_t)y * 0x85EBCA77U;
    bits = (bits ^ bits >> 15) * 0x2C1B3C6DU;
    return (int)(bits >> 28);
}

static Texel Texel_Shade(int red, int green, int blue, int shade) {
    return (Texel){(uint8_t)(red + shade), (uint8_t)(green + shade), (uint8_t)(blue + shade), 255};
}

static Texel Paint_Plain(int x, int y) {
    return Texel_Shade(248, 248, 248, Noise_At(x / 2, y / 2) / 3);
}

static Texel Paint_Tiles(int x, int y) {
    enum { TILE = TEXTURE_SIZE / 2, JOINT = 2 };
    const int grain = Noise_At(x, y) / 2 + Noise_At(x / 4, y / 4) / 3;
    if (x % TILE < JOINT || y % TILE < JOINT) {
        return Texel_Shade(104, 98, 92, grain);
    }
    return (x / TILE + y / TILE) % 2 ? Texel_Shade(184, 178, 168, grain)
                                     : Texel_Shade(152, 146, 140, grain);
}

static Texel Paint_Crate(int x, int y) {
    enum { BATTEN = 14, PLANK = 25, LAST = TEXTURE_SIZE - 1 };
    const int from_side = x < LAST - x ? x : LAST - x;
    const int from_end = y < LAST - y ? y : LAST - y;
    const int from_edge = from_side < from_end ? from_side : from_end;
    const int from_brace = abs(x - y);
    if (from_edge < BATTEN || from_brace < BATTEN - 3) {
        return Texel_Shade(168, 118, 66, Noise_At(x / 3, y / 3));
    }
    if (from_edge < BATTEN + 2 || from_brace < BATTEN || (y - BATTEN) % PLANK < 2) {
        return Texel_Shade(58, 36, 20, 0);
    }
    return Texel_Shade(126, 82, 42, Noise_At(x / 16, y) + Noise_At(0, (y - BATTEN) / PLANK));
}

static Texel Paint_DamagedCrate(int x, int y) {
    return x / 16 == 5 && y / 16 == 2 ? Texel_Shade(255, 0, 255, 0) : Paint_Crate(x, y);
}

static void Recorder_BlitMips(RpRecorder *recorder, RpTexture texture) {
    for (uint32_t mip = 1; mip < TEXTURE_MIPS; mip++) {
        RP_RECORD(recorder, Transition, .texture = texture, .after = RP_STATE_COPY_SOURCE,
                  .subresources = {.mip = mip - 1, .mip_count = 1});
        RP_RECORD(recorder, BlitTexture, .src = texture, .dst = texture, .filter = RP_FILTER_LINEAR,
                  .regions = RP_ARRAY(RpTextureBlit, {.src.mip = mip - 1, .dst.mip = mip}));
    }
    RpRecorder_Transition(recorder, texture, RP_STATE_SHADER_RESOURCE);
}

static RpTexture Scene_PaintTexture(const Scene *scene, const char *name, Painter *paint) {
    Texel texels[TEXTURE_SIZE][TEXTURE_SIZE];
    for (int y = 0; y < TEXTURE_SIZE; y++) {
        for (int x = 0; x < TEXTURE_SIZE; x++) {
            texels[y][x] = paint(x, y);
        }
    }
    const RpTextureDesc desc = {.name = name,
                                .format = RP_FORMAT_RGBA8_SRGB,
                                .width = TEXTURE_SIZE,
                                .height = TEXTURE_SIZE,
                                .mips = TEXTURE_MIPS,
                                .usage = RP_USAGE_SAMPLED,
                                .state = RP_STATE_COPY_DEST};
    const RpTexture texture = RpDevice_CreateTexture(scene->device, &desc);
    RpDevice_WriteTexture(scene->device, texture, NULL, RP_BYTES(texels));
    return texture;
}

void Scene_CreateMaterials(Scene *scene) {
    const struct {
        const char *name;
        Painter *paint;
    } materials[MATERIAL_COUNT] = {
        [MATERIAL_PLAIN] = {"plaster", Paint_Plain},
        [MATERIAL_TILES] = {"tiles", Paint_Tiles},
        [MATERIAL_CRATE] = {"crate", scene->bugs[BUG_TEXEL] ? Paint_DamagedCrate : Paint_Crate},
    };
    RpDevice *device = scene->device;
    const RpFilter filter = scene->bugs[BUG_SAMPLER] ? RP_FILTER_NEAREST : RP_FILTER_LINEAR;
    const RpSampler sampler = RpDevice_CreateSampler(
        device, &(RpSamplerDesc){"albedo sampler", filter, filter, .mip_filter = filter});

    RpRecorder *recorder = RpDevice_Record(device, "mips");
    RP_RECORD(recorder, BeginLabel, .name = "make mips");
    for (Material i = 0; i < MATERIAL_COUNT; i++) {
        const RpTexture texture = Scene_PaintTexture(scene, materials[i].name, materials[i].paint);
        Recorder_BlitMips(recorder, texture);
        scene->materials[i] = RpDevice_CreateShaderView(
            device, &(RpShaderViewDesc){.name = materials[i].name,
                                        .srvs = RP_ARRAY(RpDescriptor, {.view = {texture}}),
                                        .samplers = RP_ARRAY(RpSampler, sampler)});
    }
    RP_RECORD(recorder, EndLabel);
    RpRecorder_Submit(recorder, RpDevice_Queue(device, RP_QUEUE_GRAPHICS));
}
