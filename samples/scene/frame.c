// One frame of the scene: where everything is, and the passes, each recorded on its own thread.
#include "scene.h"

#include <math.h>
#include <pthread.h>

enum { MOST_OBJECTS = 16, COLUMN_COUNT = 6 };

// The shaders' Object block.
typedef struct Look {
    Matrix model;
    float tint[4];
    float texture_scale;
    float gloss;
    float metal;
} Look;

typedef struct Object {
    const char *name;
    Shape shape;
    Material material;
    Look look;
    bool is_orbs;
} Object;

typedef struct Frame {
    const Scene *scene;
    const FrameSlot *slot;
    RpTexture target;
    FrameConstants constants;
    float horizon;
    Object objects[MOST_OBJECTS]; // the opaque ones
    uint32_t object_count;
    Object glass;
} Frame;

// ---- Where everything is

static void Frame_PlaceCamera(Frame *frame) {
    const Scene *scene = frame->scene;
    const float zoom = 2.5F;
    const float distance = 8.4F;
    const float turn = 0.12F + 0.2F * sinf(0.3F * (float)scene->time);
    const Vector eye = {distance * sinf(turn), 3.3F, distance * cosf(turn)};
    const Vector target = {0, 1.15F, 0};
    const Matrix lens =
        Matrix_Perspective(zoom, (float)scene->width / (float)scene->height, 0.5F, 90);
    frame->horizon = -zoom * (eye.y - target.y) / distance;

    const Vector sun = Vector_Normalize((Vector){-0.74F, 0.66F, 0.04F});
    const Matrix sun_view = Matrix_LookAt((Vector){9 * sun.x, 9 * sun.y, 9 * sun.z}, (Vector){0});
    FrameConstants *constants = &frame->constants;
    constants->view_projection = Matrix_Multiply(lens, Matrix_LookAt(eye, target));
    constants->sun_view_projection = Matrix_Multiply(Matrix_Orthographic(7, 20), sun_view);
    constants->eye = eye;
    constants->sun_direction = sun;
    constants->sun_color =
        scene->bugs[BUG_SUN_COLOR] ? (Vector){1.2F, 1.7F, 2.2F} : (Vector){2.2F, 1.7F, 1.2F};
}

static Matrix Matrix_Stand(float x, float y, float z, float size, float turn) {
    return Matrix_Place((Vector){x, y, z}, (Vector){size, size, size}, 0, turn);
}

static void Frame_PlaceObjects(Frame *frame) {
    const float spin = -0.85F + 0.3F * (float)frame->scene->time;
    const Matrix floor = Matrix_Place((Vector){0, -0.1F, 0}, (Vector){45, 0.1F, 45}, 0, PI / 4);
    const Matrix ring = Matrix_Place((Vector){0, 1.36F, 0}, (Vector){1, 1, 1}, PI / 2, spin);
    const Matrix crate = Matrix_Stand(-3.1F, 0.6F, 1.0F, 0.6F, -0.3F);
    const Matrix ball = Matrix_Stand(2.5F, 0.55F, 1.9F, 0.55F, 0);
    const Matrix orb = Matrix_Stand(0, 0, 0, 0.13F, 0);
    const Matrix dais = Matrix_Stand(0, 0, 0, 1, 0);
    const Object objects[] = {
        {"ring", SHAPE_RING, MATERIAL_PLAIN, {ring, {1, 0.62F, 0.18F, 1}, 0, 0.7F, 1}},
        {"orbs", SHAPE_BALL, MATERIAL_PLAIN, {orb, {0.02F, 0.42F, 0.46F, 1}, 0, 0.8F}, true},
        {"crate", SHAPE_BOX, MATERIAL_CRATE, {crate, {1, 1, 1, 1}, 1, 0.1F}},
        {"ball", SHAPE_BALL, MATERIAL_PLAIN, {ball, {0.55F, 0.025F, 0.02F, 1}, 0, 0.9F}},
        {"dais", SHAPE_DAIS, MATERIAL_PLAIN, {dais, {0.5F, 0.47F, 0.44F, 1}, 0, 0.3F}},
        {"floor", SHAPE_BOX, MATERIAL_TILES, {floor, {1, 1, 1, 1}, 36, 0.25F}},
    };
    for (size_t i = 0; i < sizeof objects / sizeof *objects; i++) {
        frame->objects[frame->object_count++] = objects[i];
    }
    for (int i = 0; i < COLUMN_COUNT; i++) {
        const float angle = 0.46F * ((float)i - (COLUMN_COUNT - 1) / 2.0F);
        const Matrix column = Matrix_Stand(5.2F * sinf(angle), 0, -4.4F * cosf(angle), 1, 0);
        frame->objects[frame->object_count++] = (Object){
            "column", SHAPE_COLUMN, MATERIAL_PLAIN, {column, {0.66F, 0.6F, 0.52F, 1}, 1, 0.1F}};
    }
    const Matrix pane =
        Matrix_Place((Vector){3.3F, 0.9F, 0.6F}, (Vector){0.8F, 0.9F, 0.04F}, 0, -0.5F);
    frame->glass =
        (Object){"glass", SHAPE_BOX, MATERIAL_PLAIN, {pane, {0.1F, 0.45F, 0.7F, 0.4F}, 0, 1}};
}

// ---- Passes

static void Scene_Transition(const Scene *scene, RpRecorder *recorder, RpTexture texture,
                             RpState after) {
    if (!scene->omits_barriers) {
        RpRecorder_Transition(recorder, texture, after);
    }
}

static void Frame_BindMeshes(const Frame *frame, RpRecorder *recorder) {
    const Scene *scene = frame->scene;
    RP_RECORD(recorder, BindIndexBuffer, .range = {scene->indices}, .type = RP_INDEX_U16);
    RP_RECORD(recorder, BindVertexBuffers,
              .buffers = RP_ARRAY(RpVertexBuffer, {{scene->vertices}}, {{scene->no_offset}}));
}

static void Frame_BindOffsets(RpRecorder *recorder, RpBuffer offsets) {
    RP_RECORD(recorder, BindVertexBuffers, .first = 1,
              .buffers = RP_ARRAY(RpVertexBuffer, {{offsets}}));
}

static void Frame_Draw(const Frame *frame, RpRecorder *recorder, const Object *object,
                       RpBindings bind) {
    const Mesh *mesh = &frame->scene->meshes[object->shape];
    RP_RECORD(recorder, InsertLabel, .name = object->name);
    if (object->is_orbs) {
        Frame_BindOffsets(recorder, frame->slot->orbs);
    }
    RP_RECORD(recorder, DrawIndexed, .index_count = mesh->index_count,
              .instance_count = object->is_orbs ? ORB_COUNT : 1, .first_index = mesh->first_index,
              .bind = bind);
    if (object->is_orbs) {
        Frame_BindOffsets(recorder, frame->scene->no_offset);
    }
}

static void Frame_RecordOrbs(const Frame *frame, RpRecorder *recorder) {
    const Scene *scene = frame->scene;
    const struct {
        float time;
        float radius;
        uint32_t count;
    } ring = {(float)scene->time, 1.75F, ORB_COUNT};
    RP_RECORD(recorder, BeginLabel, .name = "move orbs");
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1},
              .bind = {scene->move_orbs, RP_ARRAY(RpShaderArgument, {frame->slot->orbs_view}),
                       RP_BYTES(ring)});
    RpBarrier barrier = {RP_STAGE_COMPUTE_SHADER, RP_ACCESS_STORAGE_WRITE, RP_STAGE_VERTEX_INPUT,
                         RP_ACCESS_VERTEX_READ, .range = {frame->slot->orbs}};
    if (scene->bugs[BUG_BARRIER]) {
        barrier.dst_stages = RP_STAGE_VERTEX_SHADER;
        barrier.dst_access = RP_ACCESS_STORAGE_READ;
    }
    if (!scene->omits_barriers) {
        RP_RECORD(recorder, Barrier, .barriers = &barrier, .barrier_count = 1);
    }
    RP_RECORD(recorder, EndLabel);
}

static void Frame_RecordShadows(const Frame *frame, RpRecorder *recorder) {
    const Scene *scene = frame->scene;
    struct {
        Matrix model;
        Matrix view_projection;
        float bias;
    } caster = {.view_projection = frame->constants.sun_view_projection,
                .bias = scene->bugs[BUG_SHADOW_BIAS] ? 0.05F : 0.005F};
    Scene_Transition(scene, recorder, scene->shadow_map, RP_STATE_DEPTH_WRITE);
    RP_RECORD(recorder, BeginRenderPass, .name = "shadow pass",
              .depth = {.view = {scene->shadow_map}, .load = RP_LOAD_CLEAR, .clear = {{1}}});
    Frame_BindMeshes(frame, recorder);
    for (uint32_t i = 0; i < frame->object_count; i++) {
        const Object *object = &frame->objects[i];
        const bool dropped = scene->bugs[BUG_DROPPED_DRAW] && object->shape == SHAPE_RING;
        if (object->material != MATERIAL_TILES && !dropped) {
            caster.model = object->look.model;
            Frame_Draw(frame, recorder, object,
                       (RpBindings){scene->shadow, .root_constants = RP_BYTES(caster)});
        }
    }
    RP_RECORD(recorder, EndRenderPass);
}

static void Frame_DrawLit(const Frame *frame, RpRecorder *recorder, const Object *object,
                          RpPipeline pipeline) {
    const RpShaderArgument arguments[] = {
        {.view = frame->scene->shadow_view, .constants = {frame->slot->constants}},
        {.view = frame->scene->materials[object->material]},
    };
    Frame_Draw(frame, recorder, object,
               (RpBindings){pipeline, arguments, 2, RP_BYTES(object->look)});
}

static void Frame_RecordLighting(const Frame *frame, RpRecorder *recorder) {
    const Scene *scene = frame->scene;
    RpAttachment color = {.view = {scene->color}, .load = RP_LOAD_CLEAR};
    if (scene->samples > 1) {
        color.resolve = color.view;
        color.view.texture = scene->samples_color;
        Scene_Transition(scene, recorder, scene->samples_color, RP_STATE_RENDER_TARGET);
    }
    Scene_Transition(scene, recorder, scene->shadow_map, RP_STATE_SHADER_RESOURCE);
    Scene_Transition(scene, recorder, scene->color, RP_STATE_RENDER_TARGET);
    Scene_Transition(scene, recorder, scene->depth, RP_STATE_DEPTH_WRITE);
    RP_RECORD(recorder, BeginRenderPass, .name = "lighting pass", .colors = &color,
              .color_count = 1,
              .depth = {.view = {scene->depth}, .load = RP_LOAD_CLEAR, .clear = {{1}}});
    Frame_BindMeshes(frame, recorder);
    for (uint32_t i = 0; i < frame->object_count; i++) {
        Frame_DrawLit(frame, recorder, &frame->objects[i], scene->opaque);
    }
    RP_RECORD(recorder, InsertLabel, .name = "sky");
    RP_RECORD(recorder, Draw, .vertex_count = 3, .instance_count = 1,
              .bind = {scene->sky, .root_constants = RP_BYTES(frame->horizon)});
    Frame_DrawLit(frame, recorder, &frame->glass, scene->glass);
    RP_RECORD(recorder, EndRenderPass);
}

static void Frame_RecordToneMap(const Frame *frame, RpRecorder *recorder) {
    const Scene *scene = frame->scene;
    const struct {
        float exposure;
        float vignette;
    } lens = {0.72F, 0.18F};
    Scene_Transition(scene, recorder, scene->color, RP_STATE_SHADER_RESOURCE);
    Scene_Transition(scene, recorder, frame->target, RP_STATE_RENDER_TARGET);
    RP_RECORD(recorder, BeginRenderPass, .name = "tone map",
              .colors = RP_ARRAY(RpAttachment, {{frame->target}, .load = RP_LOAD_DONT_CARE}));
    RP_RECORD(
        recorder, Draw, .vertex_count = 3, .instance_count = 1,
        .bind = {scene->tone_map, RP_ARRAY(RpShaderArgument, {scene->color_view}), RP_BYTES(lens)});
    RP_RECORD(recorder, EndRenderPass);
    Scene_Transition(scene, recorder, frame->target, RP_STATE_PRESENT);
}

// ---- Recording and submitting

typedef struct Pass {
    const char *name;
    void (*record)(const Frame *frame, RpRecorder *recorder);
    const Frame *frame;
    RpCommandList list;
    pthread_t thread;
    bool threaded;
} Pass;

static void *Pass_Record(void *context) {
    Pass *pass = context;
    RpRecorder *recorder = RpDevice_Record(pass->frame->scene->device, pass->name);
    pass->record(pass->frame, recorder);
    pass->list = RpRecorder_Finish(recorder);
    return NULL;
}

void Scene_Update(void *user, double dt) {
    Scene *scene = user;
    scene->time += dt;
}

RpResult Scene_Render(void *user, const RpFrame *given) {
    const Scene *scene = user;
    Frame frame = {.scene = scene, .slot = &scene->slots[given->slot], .target = given->target};
    Frame_PlaceCamera(&frame);
    Frame_PlaceObjects(&frame);
    RpDevice_WriteBuffer(scene->device, frame.slot->constants, 0, RP_BYTES(frame.constants));

    // No pass knows the states that another leaves: the device works them out at submission.
    Pass passes[] = {{"orbs", Frame_RecordOrbs, &frame},
                     {"shadows", Frame_RecordShadows, &frame},
                     {"lighting", Frame_RecordLighting, &frame},
                     {"tone map", Frame_RecordToneMap, &frame}};
    enum { PASS_COUNT = sizeof passes / sizeof *passes };
    for (Pass *pass = passes; pass < passes + PASS_COUNT; pass++) {
        pass->threaded = pthread_create(&pass->thread, NULL, Pass_Record, pass) == 0;
    }
    RpCommandList lists[PASS_COUNT];
    for (size_t i = 0; i < PASS_COUNT; i++) {
        if (passes[i].threaded) {
            pthread_join(passes[i].thread, NULL);
        } else {
            Pass_Record(&passes[i]);
        }
        lists[i] = passes[i].list;
    }
    const RpResult result =
        RpDevice_Submit(scene->device, &(RpSubmitDesc){.lists = lists, .list_count = PASS_COUNT});
    for (size_t i = 0; i < PASS_COUNT; i++) {
        RpDevice_DestroyObject(scene->device, RP_OBJECT(lists[i]));
    }
    return result;
}
