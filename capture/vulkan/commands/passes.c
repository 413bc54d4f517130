#include "capture/vulkan/commands/passes.h"

const ImageView *CommandBuffer_Attach(CommandBuffer *commands, VkImageView handle) {
    const ImageView *view = ImageView_Of(commands->device, handle);
    if (view->host_reaches) {
        Reach_UseImage(&commands->reach, view->view.texture, true);
    }
    return view;
}

// Vulkan ignores the aspects of a view that is an attachment.
RpTextureView View_OfAspect(RpTextureView view, RpAspectFlags aspect) {
    view.range.aspects = aspect;
    return Format_Aspects(view.format) & aspect ? view : (RpTextureView){0};
}

RpColor Clear_FromVulkan(const VkClearValue *value, RpAspectFlags aspect) {
    switch (aspect) {
    case RP_ASPECT_DEPTH:
        return (RpColor){.f32 = {value->depthStencil.depth}};
    case RP_ASPECT_STENCIL:
        return (RpColor){.u32 = {value->depthStencil.stencil}};
    default:
        return Color_FromVulkan(&value->color);
    }
}

// 0 by 0 would mean all of the attachments.
RpRect Area_FromVulkan(VkRect2D area) {
    RpRect rect = Rect_FromVulkan(area);
    rect.height += rect.width == 0 && rect.height == 0;
    return rect;
}

RpResolveMode ResolveMode_FromVulkan(VkResolveModeFlagBits mode) {
    switch (mode) {
    case VK_RESOLVE_MODE_SAMPLE_ZERO_BIT:
        return RP_RESOLVE_SAMPLE_ZERO;
    case VK_RESOLVE_MODE_MIN_BIT:
        return RP_RESOLVE_MIN;
    case VK_RESOLVE_MODE_MAX_BIT:
        return RP_RESOLVE_MAX;
    default:
        return RP_RESOLVE_AVERAGE;
    }
}

// A pass that is suspended and resumed loads at its first part, and stores and resolves at its
// last.
static RpAttachment Attachment_FromVulkan(CommandBuffer *commands, VkRenderingFlags flags,
                                          const VkRenderingAttachmentInfo *info,
                                          RpAspectFlags aspect) {
    if (!info || !info->imageView) {
        return (RpAttachment){0};
    }
    const bool suspends = flags & VK_RENDERING_SUSPENDING_BIT;
    RpAttachment attachment = {
        .view = View_OfAspect(CommandBuffer_Attach(commands, info->imageView)->view, aspect),
        .load = flags & VK_RENDERING_RESUMING_BIT ? RP_LOAD_NONE : LoadOp_FromVulkan(info->loadOp),
        .store = suspends ? RP_STORE_NONE : StoreOp_FromVulkan(info->storeOp),
        .state = State_FromLayout(info->imageLayout, aspect),
    };
    if (attachment.load == RP_LOAD_CLEAR) {
        attachment.clear = Clear_FromVulkan(&info->clearValue, aspect);
    }
    if (info->resolveMode != VK_RESOLVE_MODE_NONE && !suspends) {
        attachment.resolve =
            View_OfAspect(CommandBuffer_Attach(commands, info->resolveImageView)->view, aspect);
        attachment.resolve_mode = ResolveMode_FromVulkan(info->resolveMode);
        attachment.resolve_state = State_FromLayout(info->resolveImageLayout, aspect);
    }
    return attachment;
}

void Hook_CmdBeginRendering(VkCommandBuffer handle, const VkRenderingInfo *info) {
    CommandBuffer *commands = FORWARD(CmdBeginRendering, handle, info);
    Device_CheckChain(commands->device, info->pNext, "vkCmdBeginRendering");
    const uint32_t count = info->colorAttachmentCount;
    RpAttachment *colors = SCRATCH(commands, RpAttachment, count);
    for (uint32_t index = 0; colors && index < count; index++) {
        colors[index] = Attachment_FromVulkan(commands, info->flags,
                                              &info->pColorAttachments[index], RP_ASPECT_COLOR);
    }
    const RpAttachment depth =
        Attachment_FromVulkan(commands, info->flags, info->pDepthAttachment, RP_ASPECT_DEPTH);
    const RpAttachment stencil =
        Attachment_FromVulkan(commands, info->flags, info->pStencilAttachment, RP_ASPECT_STENCIL);
    RECORD(commands, BeginRenderPass, .colors = colors, .color_count = count, .depth = depth,
           .stencil = stencil, .area = Area_FromVulkan(info->renderArea),
           .layers = info->viewMask != 0 ? 0 : info->layerCount, .view_mask = info->viewMask);
}

void Hook_CmdEndRendering(VkCommandBuffer handle) {
    RECORD(FORWARD(CmdEndRendering, handle), EndRenderPass, );
}

static RpAttachmentClear AttachmentClear_FromVulkan(const VkClearAttachment *clear) {
    const RpAspectFlags aspects = clear->aspectMask & ALL_ASPECTS;
    const VkClearDepthStencilValue *value = &clear->clearValue.depthStencil;
    if (aspects & RP_ASPECT_COLOR) {
        return (RpAttachmentClear){.aspects = aspects,
                                   .target = clear->colorAttachment,
                                   .color = Color_FromVulkan(&clear->clearValue.color)};
    }
    return (RpAttachmentClear){.aspects = aspects,
                               .depth = aspects & RP_ASPECT_DEPTH ? value->depth : 0,
                               .stencil = aspects & RP_ASPECT_STENCIL ? value->stencil : 0};
}

void Hook_CmdClearAttachments(VkCommandBuffer handle, uint32_t given_clear_count,
                              const VkClearAttachment *given_clears, uint32_t given_rect_count,
                              const VkClearRect *given_rects) {
    CommandBuffer *commands = FORWARD(CmdClearAttachments, handle, given_clear_count, given_clears,
                                      given_rect_count, given_rects);
    RpAttachmentClear *clears = SCRATCH(commands, RpAttachmentClear, given_clear_count);
    RpClearRect *rects = SCRATCH(commands, RpClearRect, given_rect_count);
    uint32_t clear_count = 0;
    uint32_t rect_count = 0;
    for (uint32_t index = 0; clears && index < given_clear_count; index++) {
        clears[clear_count] = AttachmentClear_FromVulkan(&given_clears[index]);
        clear_count +=
            clears[clear_count].aspects != 0 && clears[clear_count].target != VK_ATTACHMENT_UNUSED;
    }
    for (uint32_t index = 0; rects && index < given_rect_count; index++) {
        const VkClearRect *given = &given_rects[index];
        rects[rect_count] =
            (RpClearRect){Area_FromVulkan(given->rect), given->baseArrayLayer, given->layerCount};
        rect_count += given->layerCount > 0;
    }
    if (clear_count > 0 && rect_count > 0) {
        RECORD(commands, ClearAttachments, .clears = clears, .clear_count = clear_count,
               .rects = rects, .rect_count = rect_count);
    }
}
