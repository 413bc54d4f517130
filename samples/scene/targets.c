// What the scene renders to, and what each frame in flight has to itself.
#include "scene.h"

#include <stdio.h>

static RpTexture Scene_CreateTarget(const Scene *scene, const char *name, RpFormat format,
                                    uint32_t samples, RpUsageFlags usage) {
    return RpDevice_CreateTexture(scene->device, &(RpTextureDesc){.name = name,
                                                                  .format = format,
                                                                  .width = scene->width,
                                                                  .height = scene->height,
                                                                  .samples = samples,
                                                                  .usage = usage});
}

static void Scene_CreateShadowMap(Scene *scene) {
    const RpTextureDesc map = {.name = "shadow map",
                               .format = RP_FORMAT_D16_UNORM,
                               .width = SHADOW_MAP_SIZE,
                               .height = SHADOW_MAP_SIZE,
                               .usage = RP_USAGE_DEPTH_STENCIL | RP_USAGE_SAMPLED};
    // Whatever lies outside the map is lit.
    const RpSamplerDesc compare = {.name = "shadow sampler",
                                   .mag_filter = RP_FILTER_LINEAR,
                                   .min_filter = RP_FILTER_LINEAR,
                                   .address_u = RP_ADDRESS_BORDER,
                                   .address_v = RP_ADDRESS_BORDER,
                                   .border = {{1, 1, 1, 1}},
                                   .compare_enable = true,
                                   .compare = RP_COMPARE_LESS_EQUAL};
    scene->shadow_map = RpDevice_CreateTexture(scene->device, &map);
    const RpSampler sampler = RpDevice_CreateSampler(scene->device, &compare);
    const RpShaderViewDesc view = {.name = "shadows",
                                   .srvs = RP_ARRAY(RpDescriptor, {.view = {scene->shadow_map}}),
                                   .samplers = RP_ARRAY(RpSampler, sampler)};
    scene->shadow_view = RpDevice_CreateShaderView(scene->device, &view);
}

static FrameSlot Scene_CreateSlot(const Scene *scene, uint32_t index) {
    FrameSlot slot;
    char name[32];
    snprintf(name, sizeof name, "frame constants %u", index);
    slot.constants = RpDevice_CreateBuffer(
        scene->device, &(RpBufferDesc){name, sizeof(FrameConstants), RP_USAGE_CONSTANT});
    snprintf(name, sizeof name, "orbs %u", index);
    slot.orbs =
        RpDevice_CreateBuffer(scene->device, &(RpBufferDesc){name, ORB_COUNT * sizeof(float[4]),
                                                             RP_USAGE_STORAGE | RP_USAGE_VERTEX});
    slot.orbs_view = RpDevice_CreateShaderView(
        scene->device,
        &(RpShaderViewDesc){.name = name, .uavs = RP_ARRAY(RpDescriptor, {.range = {slot.orbs}})});
    return slot;
}

void Scene_CreateTargets(Scene *scene) {
    Scene_CreateShadowMap(scene);
    scene->depth = Scene_CreateTarget(scene, "scene depth", RP_FORMAT_D32_FLOAT, scene->samples,
                                      RP_USAGE_DEPTH_STENCIL);
    scene->color = Scene_CreateTarget(scene, "scene colour", RP_FORMAT_RGBA16_FLOAT, 1,
                                      RP_USAGE_RENDER_TARGET | RP_USAGE_SAMPLED);
    if (scene->samples > 1) {
        scene->samples_color = Scene_CreateTarget(scene, "scene samples", RP_FORMAT_RGBA16_FLOAT,
                                                  scene->samples, RP_USAGE_RENDER_TARGET);
    }
    const RpSampler sampler =
        RpDevice_CreateSampler(scene->device, &(RpSamplerDesc){.name = "point sampler"});
    const RpDescriptor color = {.view = {scene->color}, .sampler = sampler};
    scene->color_view =
        RpDevice_CreateShaderView(scene->device, &(RpShaderViewDesc){"lit scene", &color, 1});
    for (uint32_t i = 0; i < RP_SURFACE_IMAGES; i++) {
        scene->slots[i] = Scene_CreateSlot(scene, i);
    }
}
