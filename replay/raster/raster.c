// Takes passes, draws and clears, and decides which of them may wait and run side by side.
#include "replay/raster/raster.h"

#include "replay/raster/queue.h"
#include "replay/raster/state/feedback.h"

#include <inttypes.h>

// More draws than this do not wait together, which bounds the memory of their state.
enum { MAX_WAITING_DRAWS = 2048 };

struct Raster {
    Pass pass;
    Queue queue;
    bool is_in_pass;

    // Of the draws that wait
    Arena arena;
    uint32_t draw_count;
    const Linkage *last_linkage;
    FeedbackCache feedback_cache;
    TargetMask stale_targets;   // those that memory is not up to date with
    TargetMask sampled_targets; // those that shaders read from memory
};

Raster *Raster_Create(const Runtime *runtime, RpError *error) {
    Raster *raster = calloc(1, sizeof *raster);
    if (!raster) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    Queue_Init(&raster->queue, runtime);
    return raster;
}

void Raster_Destroy(Raster *raster) {
    if (raster) {
        Queue_Free(&raster->queue);
        Arena_Free(&raster->arena);
        free(raster);
    }
}

static void Raster_ForgetDraws(Raster *raster) {
    Arena_Reset(&raster->arena);
    raster->draw_count = 0;
    raster->last_linkage = NULL;
    raster->feedback_cache = (FeedbackCache){0};
}

static bool Raster_Finish(Raster *raster, PaintScope scope, RpError *error) {
    if (!Queue_Finish(&raster->queue, scope, error)) {
        return false;
    }
    raster->stale_targets &= scope == PAINT_DRAWN ? raster->pass.cleared : 0;
    raster->sampled_targets = 0;
    return true;
}

// Makes way for one more draw or clear.
static bool Raster_Admit(Raster *raster, RpError *error) {
    if (!raster->is_in_pass) {
        return Error_Set(error, RP_ERROR_INVALID, "no render pass has begun");
    }
    if (raster->draw_count == MAX_WAITING_DRAWS) {
        if (!Raster_Finish(raster, PAINT_DRAWN, error)) {
            return false;
        }
        Raster_ForgetDraws(raster);
    }
    raster->draw_count++;
    return true;
}

bool Raster_BeginPass(Raster *raster, const RasterPass *pass, RpError *error) {
    if (raster->is_in_pass) {
        return Error_Set(error, RP_ERROR_INVALID, "the render pass before this one has not ended");
    }
    raster->queue.failure.command = 0;
    raster->is_in_pass =
        Pass_Init(&raster->pass, pass, error) && Queue_Begin(&raster->queue, &raster->pass, error);
    raster->stale_targets = raster->pass.cleared;
    raster->sampled_targets = 0;
    return raster->is_in_pass;
}

// ---- Draws

// How far a draw must keep to the order of the API for its result to be one and the same.
typedef struct Ordering {
    bool is_alone; // all before it is finished first, and it is finished at once
    bool geometry_in_order;
    bool tiles_in_order;
} Ordering;

static Ordering Draw_Ordering(const Draw *draw, const Feedback *feedback) {
    bool geometry_stores = false;
    for (RpShaderStage stage = 0; stage < RP_SHADER_FRAGMENT; stage++) {
        geometry_stores |= Draw_Stage(draw, stage) && Draw_Stage(draw, stage)->has_side_effects;
    }
    const ShaderInterface *fragment = Draw_Stage(draw, RP_SHADER_FRAGMENT);
    const bool tiles_in_order = (fragment && fragment->has_side_effects) ||
                                (feedback->far_targets & draw->writes) != 0 ||
                                (draw->probe && draw->probe->fragment);
    // Shaders that multiply primitives run in order so that painting can bound their memory.
    return (Ordering){
        .is_alone = geometry_stores || tiles_in_order,
        .geometry_in_order = geometry_stores || draw->streams || draw->probe || draw->has_stipple ||
                             draw->linkage->last_stage != RP_SHADER_VERTEX,
        .tiles_in_order = tiles_in_order,
    };
}

static bool Raster_CreateInstances(Raster *raster, Draw *draw, const RasterDraw *desc,
                                   RpError *error) {
    for (size_t stage = 0; stage < RASTER_STAGE_COUNT; stage++) {
        const RasterStage *given = &desc->stages[stage];
        if (!given->program || (stage == RP_SHADER_FRAGMENT && !draw->is_shaded)) {
            continue;
        }
        draw->instances[stage] =
            ShaderInstance_Create(&raster->arena, given->program, &given->bindings);
        if (!draw->instances[stage]) {
            return Error_OutOfMemory(error);
        }
    }
    return true;
}

static bool Raster_AddViews(Raster *raster, Draw *draw, bool in_order, RpError *error) {
    const uint32_t views = OR_DEFAULT(raster->pass.view_mask, 1);
    EACH_BIT(view, views) {
        Draw *copy = views >> view == 1 ? draw : Arena_Copy(&raster->arena, draw, sizeof *draw);
        if (!copy) {
            return Error_OutOfMemory(error);
        }
        copy->view = (uint32_t)view;
        Draw_Count(copy, STATISTIC_INPUT_VERTICES,
                   (uint64_t)draw->assembly.count * draw->assembly.instance_count);
        if (!Queue_AddDraw(&raster->queue, copy, in_order, error)) {
            return false;
        }
    }
    return true;
}

bool Raster_Draw(Raster *raster, const RasterDraw *desc, RpError *error) {
    const uint64_t vertices = (uint64_t)desc->count * desc->instance_count;
    const uint32_t view_count = (uint32_t)__builtin_popcount(OR_DEFAULT(raster->pass.view_mask, 1));
    if (!Raster_Admit(raster, error) ||
        !Limits_Check(&raster->queue.runtime->limits, LIMIT_INVOCATIONS,
                      Size_Multiply(vertices, view_count), "the number of vertices drawn", error)) {
        return false;
    }
    Draw *draw = Draw_Create(&raster->arena, &raster->pass, desc, raster->last_linkage, error);
    if (!draw || vertices == 0) {
        return draw != NULL;
    }
    raster->last_linkage = draw->linkage;

    const Feedback feedback = Feedback_Find(&raster->feedback_cache, &raster->pass, desc);
    const Ordering ordering = Draw_Ordering(draw, &feedback);
    const bool reads_stale = (feedback.targets & raster->stale_targets) != 0;
    if ((ordering.is_alone || reads_stale || (draw->writes & raster->sampled_targets) != 0) &&
        !Raster_Finish(raster, reads_stale ? PAINT_ALL : PAINT_DRAWN, error)) {
        return false;
    }
    raster->stale_targets |= draw->writes;
    raster->sampled_targets |= feedback.targets;
    raster->queue.is_ordered = ordering.tiles_in_order;
    const bool is_done = Raster_CreateInstances(raster, draw, desc, error) &&
                         Raster_AddViews(raster, draw, ordering.geometry_in_order, error) &&
                         (!ordering.is_alone || Raster_Finish(raster, PAINT_DRAWN, error));
    raster->queue.is_ordered = false;
    return is_done;
}

// ---- Clears

// Aspects that the pass lacks are left out.
static Draw *Raster_CreateClear(Raster *raster, const RpCmdClearAttachments *command) {
    Draw *draw = ARENA_NEW(&raster->arena, Draw, 1);
    ClearValue *values = ARENA_NEW(&raster->arena, ClearValue, TARGET_COUNT);
    if (!draw || !values) {
        return NULL;
    }
    draw->clears = values;
    for (uint32_t i = 0; i < command->clear_count; i++) {
        const RpAttachmentClear *clear = &command->clears[i];
        const RpAspectFlags aspects = OR_DEFAULT(clear->aspects, RP_ASPECT_COLOR);
        const bool has_color = (aspects & RP_ASPECT_COLOR) && clear->target < RP_MAX_COLOR_TARGETS;
        const TargetMask targets = (has_color ? 1U << clear->target : 0) |
                                   (aspects & RP_ASPECT_DEPTH ? 1U << TARGET_DEPTH : 0) |
                                   (aspects & RP_ASPECT_STENCIL ? 1U << TARGET_STENCIL : 0);
        EACH_BIT(target, targets & raster->pass.used) {
            const RpColor color = target == TARGET_DEPTH     ? (RpColor){.f32 = {clear->depth}}
                                  : target == TARGET_STENCIL ? (RpColor){.u32 = {clear->stencil}}
                                                             : clear->color;
            values[target] = Target_ClearValue(&raster->pass.targets[target], color);
            draw->writes |= 1U << target;
        }
    }
    return draw;
}

// With multiview, a rectangle is cleared in every view.
static bool Raster_ClearRect(Raster *raster, const Draw *clear, const RpClearRect *rect,
                             RpError *error) {
    const Pass *pass = &raster->pass;
    if (rect->layer >= pass->layers || rect->layer_count > pass->layers - rect->layer) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "the clear covers %" PRIu32 " layers from %" PRIu32
                         " on, but the pass has %" PRIu32,
                         rect->layer_count, rect->layer, pass->layers);
    }
    const Box box = Box_Intersect(Box_FromRect(rect->rect), pass->area);
    const bool has_views = pass->view_mask != 0;
    const uint32_t end =
        has_views || rect->layer_count == 0 ? pass->layers : rect->layer + rect->layer_count;
    for (uint32_t layer = has_views ? 0 : rect->layer; layer < end && !Box_IsEmpty(box); layer++) {
        if (Pass_HasLayer(pass, layer) &&
            !Queue_AddClear(&raster->queue, clear, box, layer, error)) {
            return false;
        }
    }
    return true;
}

bool Raster_Clear(Raster *raster, const RpCmdClearAttachments *command, RpError *error) {
    if (!Raster_Admit(raster, error)) {
        return false;
    }
    const Draw *clear = Raster_CreateClear(raster, command);
    if (!clear) {
        return Error_OutOfMemory(error);
    }
    if ((clear->writes & raster->sampled_targets) && !Raster_Finish(raster, PAINT_DRAWN, error)) {
        return false;
    }
    raster->stale_targets |= clear->writes;
    const RpClearRect whole = {.rect = Box_ToRect(raster->pass.area)};
    const RpClearRect *rects = command->rect_count > 0 ? command->rects : &whole;
    for (uint32_t i = 0; i < MAX(command->rect_count, 1); i++) {
        if (!Raster_ClearRect(raster, clear, &rects[i], error)) {
            return false;
        }
    }
    return true;
}

// ---- Ending

bool Raster_Flush(Raster *raster, RpError *error) {
    if (raster->is_in_pass && !Raster_Finish(raster, PAINT_ALL, error)) {
        return false;
    }
    Raster_ForgetDraws(raster);
    return true;
}

bool Raster_EndPass(Raster *raster, RpError *error) {
    if (!raster->is_in_pass) {
        return Error_Set(error, RP_ERROR_INVALID, "no render pass has begun");
    }
    const bool is_done = (!(raster->sampled_targets & RESOLVE_TARGETS) ||
                          Raster_Finish(raster, PAINT_DRAWN, error)) &&
                         Raster_Finish(raster, PAINT_FINAL, error);
    Raster_Abandon(raster);
    return is_done;
}

void Raster_Abandon(Raster *raster) {
    Queue_Drop(&raster->queue);
    Raster_ForgetDraws(raster);
    raster->is_in_pass = false;
}

uint64_t Raster_FailedCommand(const Raster *raster) {
    return raster->queue.failure.command;
}
