// The accesses that passes and draws make to attachments.
#include "replay/executor/accesses/gather.h"

// `stage` is where a depth or stencil attachment is accessed.
static Access Attachment_Access(const Pass *pass, uint32_t slot, RpStageFlags stage, bool reads,
                                bool writes) {
    const bool color = slot < RP_MAX_COLOR_TARGETS;
    const RpAccessFlags read = color ? RP_ACCESS_COLOR_READ : RP_ACCESS_DEPTH_STENCIL_READ;
    const RpAccessFlags write = color ? RP_ACCESS_COLOR_WRITE : RP_ACCESS_DEPTH_STENCIL_WRITE;
    return (Access){.role = color                ? ROLE_COLOR_TARGET
                            : slot == SLOT_DEPTH ? ROLE_DEPTH_TARGET
                                                 : ROLE_STENCIL_TARGET,
                    .stages = color ? RP_STAGE_COLOR_OUTPUT : stage,
                    .access = (reads ? read : 0) | (writes ? write : 0),
                    .reads = reads,
                    .writes = writes,
                    .declared = pass->attachments[slot]->state,
                    .slot = color ? slot : 0};
}

// Adds an access to the part of a target that lies in the pass's area and layers.
static bool Gather_Target(const Gather *gather, Access access, const Target *target) {
    if (!target->object) {
        return true;
    }
    const Pass *pass = &gather->executor->pass;
    const TextureView *view = &target->view;
    const RpTextureDesc *desc = &target->object->texture.desc;
    const uint32_t width = Mip_Extent(desc->width, view->range.mip);
    const uint32_t height = Mip_Extent(desc->height, view->range.mip);
    RpTextureRegion region = {
        .aspects = view->range.aspects,
        .mip = view->range.mip,
        .layer = view->range.layer,
        .layer_count = MIN(view->range.layer_count, pass->layers),
        .x = MIN((uint32_t)MAX(pass->area.x, 0), width - 1),
        .y = MIN((uint32_t)MAX(pass->area.y, 0), height - 1),
        .depth = Mip_Extent(desc->depth, view->range.mip),
    };
    region.width = MIN(pass->area.width, width - region.x);
    region.height = MIN(pass->area.height, height - region.y);
    // Slices of a volume, and the layers that a view mask skips, are not told apart.
    access.replaces &= region.depth == 1 && !pass->skips_layers;
    access.discards &= region.depth == 1 && !pass->skips_layers;
    return Gather_Region(gather, access, target->object, region);
}

bool Gather_Loads(const Gather *gather) {
    const Pass *pass = &gather->executor->pass;
    for (uint32_t slot = 0; slot < SLOT_COUNT; slot++) {
        const RpLoadOp load = pass->attachments[slot]->load;
        Access access = Attachment_Access(pass, slot, RP_STAGE_EARLY_TESTS, load == RP_LOAD_KEEP,
                                          load == RP_LOAD_CLEAR || load == RP_LOAD_DONT_CARE);
        access.writes = access.replaces = load == RP_LOAD_CLEAR;
        access.discards = load == RP_LOAD_DONT_CARE;
        if (!Gather_Target(gather, access, &pass->targets[slot])) {
            return false;
        }
    }
    return true;
}

static bool Gather_Resolve(const Gather *gather, uint32_t slot) {
    const Pass *pass = &gather->executor->pass;
    // Vulkan runs every resolve, of depth and stencil too, as a colour attachment's.
    Access source = Attachment_Access(pass, slot, RP_STAGE_COLOR_OUTPUT, true, false);
    source.access = RP_ACCESS_COLOR_READ;
    const Access resolved = {.role = ROLE_RESOLVE_TARGET,
                             .stages = RP_STAGE_COLOR_OUTPUT,
                             .access = RP_ACCESS_COLOR_WRITE,
                             .writes = true,
                             .replaces = true,
                             .declared = pass->attachments[slot]->resolve_state,
                             .slot = source.slot};
    return Gather_Target(gather, source, &pass->targets[slot]) &&
           Gather_Target(gather, resolved, &pass->resolves[slot]);
}

static bool Target_IsReadOnly(const Target *target) {
    const RpSubresources *range = &target->view.range;
    return target->object && TextureObject_State(target->object, range->aspects, range->mip,
                                                 range->layer) == RP_STATE_DEPTH_READ;
}

bool Gather_Stores(const Gather *gather) {
    const Pass *pass = &gather->executor->pass;
    for (uint32_t slot = 0; slot < SLOT_COUNT; slot++) {
        if (pass->resolves[slot].object && !Gather_Resolve(gather, slot)) {
            return false;
        }
        const RpStoreOp store = pass->attachments[slot]->store;
        if (store == RP_STORE_NONE || Target_IsReadOnly(&pass->targets[slot])) {
            continue;
        }
        Access access = Attachment_Access(pass, slot, RP_STAGE_LATE_TESTS, false, true);
        access.writes = false;
        access.discards = store == RP_STORE_DONT_CARE;
        if (!Gather_Target(gather, access, &pass->targets[slot])) {
            return false;
        }
    }
    return true;
}

static bool ClearRect_Covers(const RpClearRect *clear, const Pass *pass) {
    const RpRect rect = clear->rect;
    const RpRect area = pass->area;
    return clear->layer == 0 && OR_DEFAULT(clear->layer_count, UINT32_MAX) >= pass->layers &&
           rect.x <= area.x && (int64_t)rect.x + rect.width >= (int64_t)area.x + area.width &&
           rect.y <= area.y && (int64_t)rect.y + rect.height >= (int64_t)area.y + area.height;
}

bool Gather_Clears(const Gather *gather, const RpCmdClearAttachments *command) {
    const Pass *pass = &gather->executor->pass;
    uint32_t slots = 0;
    for (uint32_t i = 0; i < command->clear_count; i++) {
        const RpAttachmentClear *clear = &command->clears[i];
        const RpAspectFlags aspects = OR_DEFAULT(clear->aspects, RP_ASPECT_COLOR);
        slots |= aspects & RP_ASPECT_COLOR && clear->target < RP_MAX_COLOR_TARGETS
                     ? 1U << clear->target
                     : 0;
        slots |= aspects & RP_ASPECT_DEPTH ? 1U << SLOT_DEPTH : 0;
        slots |= aspects & RP_ASPECT_STENCIL ? 1U << SLOT_STENCIL : 0;
    }
    bool covers = command->rect_count == 0;
    for (uint32_t i = 0; i < command->rect_count; i++) {
        covers |= ClearRect_Covers(&command->rects[i], pass);
    }
    for (; slots != 0; slots &= slots - 1) {
        const uint32_t slot = (uint32_t)__builtin_ctz(slots);
        Access access =
            Attachment_Access(pass, slot, RP_STAGE_EARLY_TESTS | RP_STAGE_LATE_TESTS, false, true);
        access.replaces = covers && !Executor_List(gather->executor)->condition;
        if (!Gather_Target(gather, access, &pass->targets[slot])) {
            return false;
        }
    }
    return true;
}

static bool StencilFace_Writes(const RpStencilFace *face) {
    return (uint8_t)face->write_mask != 0 &&
           (face->fail != RP_STENCIL_KEEP || face->pass != RP_STENCIL_KEEP ||
            face->depth_fail != RP_STENCIL_KEEP);
}

static bool Gather_Tests(const Gather *gather, uint32_t slot, bool reads, bool writes) {
    const Pass *pass = &gather->executor->pass;
    return !reads ||
           Gather_Target(gather,
                         Attachment_Access(pass, slot, RP_STAGE_EARLY_TESTS | RP_STAGE_LATE_TESTS,
                                           true, writes),
                         &pass->targets[slot]);
}

bool Gather_Targets(const Gather *gather) {
    const Pass *pass = &gather->executor->pass;
    const Work *work = &gather->executor->work;
    const RpPipelineDesc *desc = &work->effective;
    if (desc->raster.discard) {
        return true;
    }
    const bool has_colors = work->stages[RP_SHADER_FRAGMENT].program != NULL;
    for (uint32_t slot = 0; slot < RP_MAX_COLOR_TARGETS && has_colors; slot++) {
        const RpTargetBlend *blend = &desc->blend.targets[slot];
        const bool reads = blend->enable || desc->blend.logic_enable;
        if (pass->targets[slot].object && blend->write_disable != ALL_CHANNELS &&
            !Gather_Target(gather, Attachment_Access(pass, slot, 0, reads, true),
                           &pass->targets[slot])) {
            return false;
        }
    }
    return Gather_Tests(gather, SLOT_DEPTH, desc->depth.test || desc->depth.bounds_test,
                        desc->depth.test && desc->depth.write) &&
           Gather_Tests(gather, SLOT_STENCIL, desc->stencil.test,
                        StencilFace_Writes(&desc->stencil.front) ||
                            StencilFace_Writes(&desc->stencil.back));
}
