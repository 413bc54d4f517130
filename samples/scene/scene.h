// A lit, textured and shadowed scene, and the bugs that can be planted in it.
//
// A frame moves the orbs in a dispatch, draws a shadow map, lights the scene and tone-maps it.
#ifndef SAMPLES_SCENE_SCENE_H
#define SAMPLES_SCENE_SCENE_H

#include "matrix.h"

#include <reprise/reprise.h>

// Name, switch, and what goes wrong.
#define EACH_BUG(X)                                                                                \
    X(SHADOW_BIAS, "shadow-bias", "the shadow bias is ten times too large")                        \
    X(SUN_COLOR, "sun-color", "the sun's colour has red and blue swapped")                         \
    X(SAMPLER, "sampler", "the albedo sampler does not filter")                                    \
    X(TEXEL, "texel", "a block of the crate's texture is uploaded as magenta")                     \
    X(CULL, "cull", "opaque objects lose their front faces, not their back faces")                 \
    X(DEPTH, "depth", "the glass ignores depth")                                                   \
    X(BLEND, "blend", "the glass blends as though its colour were premultiplied")                  \
    X(SHADER, "shader", "the tone map uses the variant that clips")                                \
    X(DROPPED_DRAW, "dropped-draw", "the ring is left out of the shadow pass")                     \
    X(BARRIER, "barrier", "the orbs' barrier ends at the vertex shader, after vertex input")

typedef enum Bug {
#define BUG_ENUM(name, word, what) BUG_##name,
    EACH_BUG(BUG_ENUM)
#undef BUG_ENUM
        BUG_COUNT
} Bug;

typedef enum Shape {
    SHAPE_BOX,
    SHAPE_BALL,
    SHAPE_RING,
    SHAPE_COLUMN,
    SHAPE_DAIS,
    SHAPE_COUNT
} Shape;
typedef enum Material { MATERIAL_PLAIN, MATERIAL_TILES, MATERIAL_CRATE, MATERIAL_COUNT } Material;

enum { ORB_COUNT = 12, SHADOW_MAP_SIZE = 1024 };

typedef struct Vertex {
    Vector position;
    Vector normal;
    float uv[2];
} Vertex;

typedef struct Mesh {
    uint32_t first_index;
    uint32_t index_count;
} Mesh;

// The shaders' Frame block, in which each vec3 takes 16 bytes.
typedef struct FrameConstants {
    Matrix view_projection;
    Matrix sun_view_projection;
    Vector eye;
    float eye_padding;
    Vector sun_direction;
    float direction_padding;
    Vector sun_color;
} FrameConstants;

// What each frame in flight has to itself.
typedef struct FrameSlot {
    RpBuffer constants;
    RpBuffer orbs;
    RpShaderView orbs_view;
} FrameSlot;

typedef struct Scene {
    RpDevice *device;
    bool bugs[BUG_COUNT];
    bool omits_barriers; // from its frames, for the device to insert
    uint32_t width;
    uint32_t height;
    uint32_t samples;
    double time;

    RpBuffer vertices;
    RpBuffer indices;
    RpBuffer no_offset; // the one instance of all that is no orb
    Mesh meshes[SHAPE_COUNT];
    RpShaderView materials[MATERIAL_COUNT];

    RpTexture shadow_map;
    RpTexture depth;
    RpTexture samples_color; // with MSAA, what is resolved into `color`
    RpTexture color;
    RpShaderView shadow_view;
    RpShaderView color_view;
    FrameSlot slots[RP_SURFACE_IMAGES];

    RpPipeline move_orbs;
    RpPipeline shadow;
    RpPipeline opaque;
    RpPipeline sky;
    RpPipeline glass;
    RpPipeline tone_map;
} Scene;

// These leave any error with the device.
void Scene_CreateMeshes(Scene *scene);
void Scene_CreateMaterials(Scene *scene);
void Scene_CreateTargets(Scene *scene);
void Scene_CreatePipelines(Scene *scene);

// The harness's callbacks.
void Scene_Update(void *user, double dt);
RpResult Scene_Render(void *user, const RpFrame *given);

#endif
