// The scene's pipelines.
#include "scene.h"

#include "lit.frag.h"
#include "lit.vert.h"
#include "orbs.comp.h"
#include "screen.vert.h"
#include "shadow.vert.h"
#include "sky.frag.h"
#include "tone_clip.frag.h"
#include "tone_map.frag.h"

static const RpVertexBinding bindings[] = {
    {.binding = 0, .stride = sizeof(Vertex)},
    {.binding = 1, .stride = sizeof(float[4]), .per_instance = true},
};

static const RpVertexAttribute attributes[] = {
    {.location = 0, .format = RP_FORMAT_RGB32_FLOAT, .offset = offsetof(Vertex, position)},
    {.location = 1, .format = RP_FORMAT_RGB32_FLOAT, .offset = offsetof(Vertex, normal)},
    {.location = 2, .format = RP_FORMAT_RG32_FLOAT, .offset = offsetof(Vertex, uv)},
    {.location = 3, .format = RP_FORMAT_RGB32_FLOAT, .binding = 1},
};

static const RpVertexLayout mesh_layout = {bindings, 2, attributes, 4};
static const RpDepthState nearest_wins = {.test = true, .write = true, .compare = RP_COMPARE_LESS};

static void Scene_CreateMeshPipelines(Scene *scene) {
    const RpShaderDesc caster = {"shadow.vert", RP_SHADER_VERTEX, RP_BYTES(shadow_vert)};
    const RpPipelineDesc shadow = {"shadow caster",
                                   &caster,
                                   1,
                                   .vertex = mesh_layout,
                                   .depth = nearest_wins,
                                   .depth_bias = {.slope = 1.5F}};
    scene->shadow = RpDevice_CreatePipeline(scene->device, &shadow);

    const RpShaderDesc lit[] = {{"lit.vert", RP_SHADER_VERTEX, RP_BYTES(lit_vert)},
                                {"lit.frag", RP_SHADER_FRAGMENT, RP_BYTES(lit_frag)}};
    RpPipelineDesc opaque = {"opaque", lit, 2, .vertex = mesh_layout, .depth = nearest_wins};
    opaque.raster.cull = scene->bugs[BUG_CULL] ? RP_CULL_FRONT : RP_CULL_BACK;
    scene->opaque = RpDevice_CreatePipeline(scene->device, &opaque);

    RpPipelineDesc glass = {"glass", lit, 2, .vertex = mesh_layout, .raster.cull = RP_CULL_BACK};
    glass.depth = (RpDepthState){.test = !scene->bugs[BUG_DEPTH], .compare = RP_COMPARE_LESS};
    glass.blend.targets[0] = (RpTargetBlend){
        .enable = true,
        .src_color = scene->bugs[BUG_BLEND] ? RP_FACTOR_ONE : RP_FACTOR_SRC_ALPHA,
        .dst_color = RP_FACTOR_ONE_MINUS_SRC_ALPHA,
        .dst_alpha = RP_FACTOR_ONE,
    };
    scene->glass = RpDevice_CreatePipeline(scene->device, &glass);
}

static void Scene_CreateScreenPipelines(Scene *scene) {
    RpShaderDesc shaders[] = {{"screen.vert", RP_SHADER_VERTEX, RP_BYTES(screen_vert)},
                              {"sky.frag", RP_SHADER_FRAGMENT, RP_BYTES(sky_frag)}};
    const RpDepthState behind_all = {.test = true, .compare = RP_COMPARE_LESS_EQUAL};
    scene->sky = RpDevice_CreatePipeline(scene->device,
                                         &(RpPipelineDesc){"sky", shaders, 2, .depth = behind_all});

    shaders[1].name = "tone_map.frag";
    shaders[1].code = scene->bugs[BUG_SHADER] ? RP_BYTES(tone_clip_frag) : RP_BYTES(tone_map_frag);
    scene->tone_map =
        RpDevice_CreatePipeline(scene->device, &(RpPipelineDesc){"tone map", shaders, 2});
}

void Scene_CreatePipelines(Scene *scene) {
    const RpShaderDesc orbs = {"orbs.comp", RP_SHADER_COMPUTE, RP_BYTES(orbs_comp)};
    scene->move_orbs =
        RpDevice_CreatePipeline(scene->device, &(RpPipelineDesc){"move orbs", &orbs, 1});
    Scene_CreateMeshPipelines(scene);
    Scene_CreateScreenPipelines(scene);
}
