// Lowers a render pass object: each subpass is a barrier, which holds its dependencies and layout
// transitions, and then a pass of its own. A last barrier leads out to what follows.
#include "capture/vulkan/commands/passes.h"

// What Vulkan implies where a pass states no dependency on, or for, the commands around it.
static const RpBarrier implicit_entry = {
    .src_stages = RP_STAGE_TOP,
    .dst_stages = RP_STAGE_ALL_COMMANDS,
    .dst_access = RP_ACCESS_INPUT_ATTACHMENT_READ | RP_ACCESS_COLOR_READ | RP_ACCESS_COLOR_WRITE |
                  RP_ACCESS_DEPTH_STENCIL_READ | RP_ACCESS_DEPTH_STENCIL_WRITE,
};
static const RpBarrier implicit_exit = {
    .src_stages = RP_STAGE_ALL_COMMANDS,
    .src_access = RP_ACCESS_COLOR_WRITE | RP_ACCESS_DEPTH_STENCIL_WRITE,
    .dst_stages = RP_STAGE_BOTTOM,
};

static void Barrier_Widen(RpBarrier *barrier, const RpBarrier *other) {
    barrier->src_stages |= other->src_stages;
    barrier->src_access |= other->src_access;
    barrier->dst_stages |= other->dst_stages;
    barrier->dst_access |= other->dst_access;
}

// Whether a dependency that leads to a subpass, or out of the pass, orders an attachment's
// transition there.
static bool PassDependency_Covers(const PassDependency *dependency, const RenderPass *pass,
                                  uint32_t attachment) {
    if (dependency->from == VK_SUBPASS_EXTERNAL) {
        return pass->attachments[attachment].first_use == dependency->to;
    }
    return dependency->to != VK_SUBPASS_EXTERNAL ||
           Subpass_Uses(&pass->subpasses[dependency->from], attachment);
}

// The masks of an attachment's transition on the way into `target`.
static RpBarrier RenderPass_TransitionMasks(const RenderPass *pass, uint32_t attachment,
                                            uint32_t target) {
    RpBarrier masks = {0};
    bool from_outside = false;
    bool stated = false;
    for (uint32_t index = 0; index < pass->dependency_count; index++) {
        const PassDependency *dependency = &pass->dependencies[index];
        if (dependency->to == target && dependency->from != target &&
            PassDependency_Covers(dependency, pass, attachment)) {
            Barrier_Widen(&masks, &dependency->masks);
            from_outside |= dependency->from == VK_SUBPASS_EXTERNAL;
            stated = true;
        }
    }
    if (target == VK_SUBPASS_EXTERNAL) {
        return stated ? masks : implicit_exit;
    }
    if (pass->attachments[attachment].first_use == target && !from_outside) {
        Barrier_Widen(&masks, &implicit_entry);
    }
    return masks;
}

// Moves an attachment to `states`. Returns the number of barriers that it has written.
static uint32_t OpenPass_Transition(OpenPass *open, uint32_t index, uint32_t target,
                                    const RpState states[SIDE_COUNT], RpBarrier *barriers) {
    OpenAttachment *attachment = &open->attachments.items[index];
    uint32_t count = 0;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const RpAspectFlags aspect = open->pass->attachments[index].aspects[side];
        const RpState before = attachment->state[side];
        if (aspect == 0 || before == states[side]) {
            continue;
        }
        attachment->state[side] = states[side];
        if (count > 0 && barriers->before == before && barriers->after == states[side]) {
            barriers->subresources.aspects |= aspect;
            continue;
        }
        RpBarrier *barrier = &barriers[count++];
        *barrier = RenderPass_TransitionMasks(open->pass, index, target);
        barrier->texture = attachment->view.texture;
        barrier->subresources = attachment->view.range;
        barrier->subresources.aspects = aspect;
        if (attachment->of_volume) {
            barrier->subresources.layer = 0;
            barrier->subresources.layer_count = 1;
        }
        barrier->before = before;
        barrier->after = states[side];
    }
    return count;
}

// `target` is a subpass, or VK_SUBPASS_EXTERNAL at the end of the pass.
static void CommandBuffer_LeadInto(CommandBuffer *commands, uint32_t target) {
    OpenPass *open = &commands->open;
    const RenderPass *pass = open->pass;
    const Subpass *subpass = target == VK_SUBPASS_EXTERNAL ? NULL : &pass->subpasses[target];
    const uint32_t moves = subpass ? subpass->use_count : pass->attachment_count;
    RpBarrier *barriers =
        SCRATCH(commands, RpBarrier, pass->dependency_count + (size_t)moves * SIDE_COUNT);
    if (!barriers) {
        return;
    }
    uint32_t count = 0;
    for (uint32_t index = 0; index < pass->dependency_count; index++) {
        const PassDependency *dependency = &pass->dependencies[index];
        if (dependency->to == target && dependency->from != target) {
            barriers[count++] = dependency->masks;
        }
    }
    for (uint32_t index = 0; index < moves; index++) {
        const uint32_t attachment = subpass ? subpass->uses[index].attachment : index;
        if (attachment != VK_ATTACHMENT_UNUSED) {
            const RpState *states =
                subpass ? subpass->uses[index].state : pass->attachments[index].final;
            count += OpenPass_Transition(open, attachment, target, states, barriers + count);
        }
    }
    CommandBuffer_RecordBarriers(commands, barriers, count);
}

// `views` are those that the pass renders, as in OpenAttachment.
static RpAttachment OpenPass_Attachment(const OpenPass *open, const AttachmentUse *use, Side side,
                                        uint32_t views) {
    if (use->attachment == VK_ATTACHMENT_UNUSED) {
        return (RpAttachment){0};
    }
    const PassAttachment *described = &open->pass->attachments[use->attachment];
    const OpenAttachment *given = &open->attachments.items[use->attachment];
    if (described->aspects[side] == 0) {
        return (RpAttachment){0};
    }
    const RpLoadOp load = given->loaded_views & views ? RP_LOAD_NONE : described->load[side];
    return (RpAttachment){
        .view = View_OfAspect(given->view, described->aspects[side]),
        .load = load,
        .store = described->last_use == open->subpass ? described->store[side] : RP_STORE_NONE,
        .clear = load == RP_LOAD_CLEAR ? given->clear[side] : (RpColor){{0}},
        .state = use->state[side],
    };
}

static void Attachment_AddResolve(RpAttachment *attachment, const OpenPass *open,
                                  const AttachmentUse *use, Side side, VkResolveModeFlagBits mode) {
    const RpAttachment target = OpenPass_Attachment(open, use, side, 0);
    if (mode != VK_RESOLVE_MODE_NONE && attachment->view.texture.id != 0) {
        attachment->resolve = target.view;
        attachment->resolve_state = target.state;
        attachment->resolve_mode = ResolveMode_FromVulkan(mode);
    }
}

// Begins a pass over some of the open subpass's views. Only the pass over all of them resolves.
static void CommandBuffer_BeginViews(CommandBuffer *commands, uint32_t views, bool resolves) {
    OpenPass *open = &commands->open;
    const Subpass *subpass = &open->pass->subpasses[open->subpass];
    const AttachmentUse *uses = subpass->uses;
    RpAttachment colors[RP_MAX_COLOR_TARGETS];
    RpAttachment depth[SIDE_COUNT];
    for (uint32_t index = 0; index < subpass->color_count; index++) {
        colors[index] = OpenPass_Attachment(open, &uses[USE_COLORS + index], SIDE_MAIN, views);
        Attachment_AddResolve(&colors[index], open, &uses[USE_COLOR_RESOLVES + index], SIDE_MAIN,
                              resolves ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_NONE);
    }
    for (Side side = 0; side < SIDE_COUNT; side++) {
        depth[side] = OpenPass_Attachment(open, &uses[USE_DEPTH], side, views);
        Attachment_AddResolve(&depth[side], open, &uses[USE_DEPTH_RESOLVE], side,
                              resolves ? subpass->depth_resolve[side] : VK_RESOLVE_MODE_NONE);
    }
    for (uint32_t index = 0; index < subpass->use_count; index++) {
        if (uses[index].attachment != VK_ATTACHMENT_UNUSED) {
            open->attachments.items[uses[index].attachment].loaded_views |= views;
        }
    }
    RECORD(commands, BeginRenderPass, .name = open->pass->object.name, .colors = colors,
           .color_count = subpass->color_count, .depth = depth[SIDE_MAIN],
           .stencil = depth[SIDE_STENCIL], .area = open->area,
           .layers = subpass->view_mask != 0 ? 0 : open->layers,
           .view_mask = subpass->view_mask != 0 ? views : 0);
}

// A load operation runs for each view when that is first used. Where an attachment has met some of
// a subpass's views and not others, each view needs an empty pass of its own to load.
static bool OpenPass_LoadsByView(const OpenPass *open, const Subpass *subpass) {
    uint32_t views = 0;
    for (uint32_t index = 0; index < subpass->use_count; index++) {
        const uint32_t attachment = subpass->uses[index].attachment;
        const uint32_t loaded = attachment != VK_ATTACHMENT_UNUSED
                                    ? open->attachments.items[attachment].loaded_views
                                    : 0;
        views |= loaded & subpass->view_mask ? subpass->view_mask & ~loaded : 0;
    }
    return views != 0;
}

static void CommandBuffer_BeginSubpass(CommandBuffer *commands, uint32_t index) {
    OpenPass *open = &commands->open;
    const Subpass *subpass = &open->pass->subpasses[index];
    open->subpass = index;
    CommandBuffer_LeadInto(commands, index);
    const bool staggered = OpenPass_LoadsByView(open, subpass);
    for (uint32_t views = staggered ? subpass->view_mask : 0; views != 0; views &= views - 1) {
        CommandBuffer_BeginViews(commands, views & -views, false);
        RECORD(commands, EndRenderPass, );
    }
    CommandBuffer_BeginViews(commands, OR_DEFAULT(subpass->view_mask, 1), true);
}

static OpenAttachment OpenAttachment_Start(const ImageView *view, const PassAttachment *described,
                                           const VkClearValue *clear) {
    OpenAttachment attachment = {.view = view->view, .of_volume = view->of_volume};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        attachment.state[side] = described->initial[side];
        if (clear) {
            attachment.clear[side] = Clear_FromVulkan(clear, described->aspects[side]);
        }
    }
    return attachment;
}

static void CommandBuffer_BeginPass(CommandBuffer *commands, const VkRenderPassBeginInfo *info) {
    Device *device = commands->device;
    OpenPass *open = &commands->open;
    const RenderPass *pass = Object_Find(device, OBJECT_RENDER_PASS, HANDLE(info->renderPass));
    const Framebuffer *framebuffer =
        Object_Find(device, OBJECT_FRAMEBUFFER, HANDLE(info->framebuffer));
    const VkRenderPassAttachmentBeginInfo *late =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    Device_CheckChain(device, info->pNext, "vkCmdBeginRenderPass");
    if (!pass || pass->subpass_count == 0 || !framebuffer ||
        !Device_Allocated(device, ARRAY_RESERVE(&open->attachments, pass->attachment_count))) {
        return;
    }
    const VkImageView *views =
        framebuffer->views || !late ? framebuffer->views : late->pAttachments;
    for (uint32_t index = 0; index < pass->attachment_count; index++) {
        open->attachments.items[index] = OpenAttachment_Start(
            CommandBuffer_Attach(commands, views ? views[index] : VK_NULL_HANDLE),
            &pass->attachments[index],
            index < info->clearValueCount && info->pClearValues ? &info->pClearValues[index]
                                                                : NULL);
    }
    open->pass = pass;
    open->area = Area_FromVulkan(info->renderArea);
    open->layers = framebuffer->layers;
    CommandBuffer_BeginSubpass(commands, 0);
}

static void CommandBuffer_NextSubpass(CommandBuffer *commands) {
    const OpenPass *open = &commands->open;
    if (open->pass && open->subpass + 1 < open->pass->subpass_count) {
        RECORD(commands, EndRenderPass, );
        CommandBuffer_BeginSubpass(commands, open->subpass + 1);
    }
}

static void CommandBuffer_EndPass(CommandBuffer *commands) {
    if (commands->open.pass) {
        RECORD(commands, EndRenderPass, );
        CommandBuffer_LeadInto(commands, VK_SUBPASS_EXTERNAL);
        commands->open.pass = NULL;
    }
}

void Hook_CmdBeginRenderPass(VkCommandBuffer handle, const VkRenderPassBeginInfo *info,
                             VkSubpassContents contents) {
    CommandBuffer_BeginPass(FORWARD(CmdBeginRenderPass, handle, info, contents), info);
}

void Hook_CmdBeginRenderPass2(VkCommandBuffer handle, const VkRenderPassBeginInfo *info,
                              const VkSubpassBeginInfo *begin) {
    CommandBuffer_BeginPass(FORWARD(CmdBeginRenderPass2, handle, info, begin), info);
}

void Hook_CmdNextSubpass(VkCommandBuffer handle, VkSubpassContents contents) {
    CommandBuffer_NextSubpass(FORWARD(CmdNextSubpass, handle, contents));
}

void Hook_CmdNextSubpass2(VkCommandBuffer handle, const VkSubpassBeginInfo *begin,
                          const VkSubpassEndInfo *end) {
    CommandBuffer_NextSubpass(FORWARD(CmdNextSubpass2, handle, begin, end));
}

void Hook_CmdEndRenderPass(VkCommandBuffer handle) {
    CommandBuffer_EndPass(FORWARD(CmdEndRenderPass, handle));
}

void Hook_CmdEndRenderPass2(VkCommandBuffer handle, const VkSubpassEndInfo *end) {
    CommandBuffer_EndPass(FORWARD(CmdEndRenderPass2, handle, end));
}
