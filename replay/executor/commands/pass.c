// Render passes.
#include "replay/executor/machine.h"

static bool Target_Resolve(Target *target, const Executor *executor, RpTextureView view,
                           RpAspectFlags aspect, RpError *error) {
    target->object = NULL;
    if (view.texture.id == 0) {
        return true;
    }
    TextureObject *object = Executor_Texture(executor, view.texture, error);
    if (!object) {
        return false;
    }
    view.range.aspects = aspect;
    view.range.mip_count = 1;
    if (!TextureView_Init(&target->view, &object->texture, &view, error)) {
        return Error_Prefix(error, "%s as a %s attachment",
                            Object_Describe(&object->resource.object).text,
                            Type_ValueName(&type_RpAspectFlags, (uint32_t)__builtin_ctz(aspect)));
    }
    target->object = object;
    return true;
}

static RpRect Pass_CommonArea(const Pass *pass) {
    RpRect area = {.width = UINT32_MAX, .height = UINT32_MAX};
    for (uint32_t slot = 0; slot < SLOT_COUNT; slot++) {
        if (pass->targets[slot].object) {
            area.width = MIN(area.width, pass->targets[slot].view.levels.width[0]);
            area.height = MIN(area.height, pass->targets[slot].view.levels.height[0]);
        }
    }
    return area;
}

bool Pass_Resolve(Executor *executor, const RpCmdBeginRenderPass *begin, RpError *error) {
    static const RpAttachment unused;
    if (begin->color_count > RP_MAX_COLOR_TARGETS) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a pass has at most %d colour attachments, not %u", RP_MAX_COLOR_TARGETS,
                         begin->color_count);
    }
    Pass *pass = &executor->pass;
    for (uint32_t slot = 0; slot < SLOT_COUNT; slot++) {
        const RpAttachment *attachment = slot == SLOT_DEPTH          ? &begin->depth
                                         : slot == SLOT_STENCIL      ? &begin->stencil
                                         : slot < begin->color_count ? &begin->colors[slot]
                                                                     : &unused;
        const RpAspectFlags aspect = slot == SLOT_DEPTH     ? RP_ASPECT_DEPTH
                                     : slot == SLOT_STENCIL ? RP_ASPECT_STENCIL
                                                            : RP_ASPECT_COLOR;
        pass->attachments[slot] = attachment;
        if (!Target_Resolve(&pass->targets[slot], executor, attachment->view, aspect, error) ||
            !Target_Resolve(&pass->resolves[slot], executor,
                            pass->targets[slot].object ? attachment->resolve : unused.resolve,
                            aspect, error)) {
            return false;
        }
    }
    pass->area = begin->area.width || begin->area.height ? begin->area : Pass_CommonArea(pass);
    pass->skips_layers = (begin->view_mask & (begin->view_mask + 1)) != 0;
    pass->layers = begin->view_mask ? 32 - (uint32_t)__builtin_clz(begin->view_mask)
                                    : OR_DEFAULT(begin->layers, 1);
    return true;
}

static RasterAttachment Pass_Attachment(const Pass *pass, uint32_t slot) {
    const RpAttachment *attachment = pass->attachments[slot];
    return (RasterAttachment){
        .view = pass->targets[slot].object ? &pass->targets[slot].view : NULL,
        .load = attachment->load,
        .clear = attachment->clear,
        .resolve = pass->resolves[slot].object ? &pass->resolves[slot].view : NULL,
        .resolve_mode = attachment->resolve_mode,
    };
}

EXECUTE(BeginRenderPass) {
    RasterPass pass = {.depth = Pass_Attachment(&executor->pass, SLOT_DEPTH),
                       .stencil = Pass_Attachment(&executor->pass, SLOT_STENCIL),
                       .area = command->area,
                       .layers = command->layers,
                       .view_mask = command->view_mask};
    for (uint32_t slot = 0; slot < RP_MAX_COLOR_TARGETS; slot++) {
        pass.colors[slot] = Pass_Attachment(&executor->pass, slot);
    }
    if (executor->raster && !Raster_BeginPass(executor->raster, &pass, error)) {
        return false;
    }
    executor->in_pass = executor->submission;
    executor->submission->context.pass = command;
    executor->submission->context.pass_begun_by = executor->step->number;
    return true;
}

EXECUTE(EndRenderPass) {
    if (executor->raster && !Raster_EndPass(executor->raster, error)) {
        return false;
    }
    executor->in_pass = NULL;
    executor->submission->context.pass = NULL;
    Executor_List(executor)->streaming = false;
    return true;
}

EXECUTE(ClearAttachments) {
    bool holds;
    return Executor_ConditionHolds(executor, &holds, error) &&
           (!holds || Raster_Clear(executor->raster, command, error));
}
