#include "capture/vulkan/objects/render_passes.h"

RpLoadOp LoadOp_FromVulkan(VkAttachmentLoadOp load) {
    return load <= VK_ATTACHMENT_LOAD_OP_DONT_CARE ? (RpLoadOp)load : RP_LOAD_NONE;
}

RpStoreOp StoreOp_FromVulkan(VkAttachmentStoreOp store) {
    return store <= VK_ATTACHMENT_STORE_OP_DONT_CARE ? (RpStoreOp)store : RP_STORE_NONE;
}

RpAspectFlags RenderPass_Targets(const RenderPass *pass, uint32_t subpass) {
    RpAspectFlags targets = 0;
    for (uint32_t use = 0; subpass < pass->subpass_count && use <= USE_DEPTH; use++) {
        const uint32_t attachment = pass->subpasses[subpass].uses[use].attachment;
        if (attachment != VK_ATTACHMENT_UNUSED) {
            const RpAspectFlags *aspects = pass->attachments[attachment].aspects;
            targets |= aspects[SIDE_MAIN] | aspects[SIDE_STENCIL];
        }
    }
    return targets;
}

bool Subpass_Uses(const Subpass *subpass, uint32_t attachment) {
    for (uint32_t use = 0; use < subpass->use_count; use++) {
        if (subpass->uses[use].attachment == attachment) {
            return true;
        }
    }
    return false;
}

// ---- From the second version

static PassAttachment PassAttachment_FromVulkan(const VkAttachmentDescription2 *info) {
    const VkAttachmentDescriptionStencilLayout *stencil =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_STENCIL_LAYOUT);
    const RpAspectFlags aspects = Format_Aspects(Format_FromVulkan(info->format));
    const RpAspectFlags main_aspect = aspects & ~(RpAspectFlags)RP_ASPECT_STENCIL;
    return (PassAttachment){
        .aspects = {main_aspect, aspects & RP_ASPECT_STENCIL},
        .load = {LoadOp_FromVulkan(info->loadOp), LoadOp_FromVulkan(info->stencilLoadOp)},
        .store = {StoreOp_FromVulkan(info->storeOp), StoreOp_FromVulkan(info->stencilStoreOp)},
        .initial = {State_FromLayout(info->initialLayout, main_aspect),
                    State_FromLayout(stencil ? stencil->stencilInitialLayout : info->initialLayout,
                                     RP_ASPECT_STENCIL)},
        .final = {State_FromLayout(info->finalLayout, main_aspect),
                  State_FromLayout(stencil ? stencil->stencilFinalLayout : info->finalLayout,
                                   RP_ASPECT_STENCIL)},
        .first_use = VK_SUBPASS_EXTERNAL,
        .last_use = VK_SUBPASS_EXTERNAL,
    };
}

// `references` may be NULL.
static void RenderPass_Use(RenderPass *pass, uint32_t subpass, uint32_t first,
                           const VkAttachmentReference2 *references, uint32_t count) {
    for (uint32_t index = 0; references && index < count; index++) {
        const VkAttachmentReference2 *reference = &references[index];
        if (reference->attachment >= pass->attachment_count) {
            continue;
        }
        const VkAttachmentReferenceStencilLayout *stencil =
            Chain_Find(reference->pNext, VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_STENCIL_LAYOUT);
        PassAttachment *attachment = &pass->attachments[reference->attachment];
        attachment->first_use = MIN(attachment->first_use, subpass);
        attachment->last_use = subpass;
        pass->subpasses[subpass].uses[first + index] =
            (AttachmentUse){reference->attachment,
                            {State_FromLayout(reference->layout, attachment->aspects[SIDE_MAIN]),
                             State_FromLayout(stencil ? stencil->stencilLayout : reference->layout,
                                              RP_ASPECT_STENCIL)}};
    }
}

static bool RenderPass_FillSubpass(Device *device, RenderPass *pass, uint32_t index,
                                   const VkSubpassDescription2 *info) {
    Subpass *subpass = &pass->subpasses[index];
    Device_CheckChain(device, info->pNext, "a subpass");
    subpass->color_count = Device_CheckEnum(device, info->colorAttachmentCount,
                                            RP_MAX_COLOR_TARGETS, "a colour attachment count of");
    subpass->view_mask = info->viewMask;
    subpass->use_count = USE_INPUTS + info->inputAttachmentCount;
    subpass->uses = DEVICE_NEW(device, &pass->object.arena, AttachmentUse, subpass->use_count);
    if (!subpass->uses) {
        return false;
    }
    for (uint32_t use = 0; use < subpass->use_count; use++) {
        subpass->uses[use].attachment = VK_ATTACHMENT_UNUSED;
    }
    RenderPass_Use(pass, index, USE_COLORS, info->pColorAttachments, subpass->color_count);
    RenderPass_Use(pass, index, USE_COLOR_RESOLVES, info->pResolveAttachments,
                   subpass->color_count);
    RenderPass_Use(pass, index, USE_DEPTH, info->pDepthStencilAttachment, 1);
    RenderPass_Use(pass, index, USE_INPUTS, info->pInputAttachments, info->inputAttachmentCount);
    const VkSubpassDescriptionDepthStencilResolve *resolve =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE);
    if (resolve) {
        RenderPass_Use(pass, index, USE_DEPTH_RESOLVE, resolve->pDepthStencilResolveAttachment, 1);
        subpass->depth_resolve[SIDE_MAIN] = resolve->depthResolveMode;
        subpass->depth_resolve[SIDE_STENCIL] = resolve->stencilResolveMode;
    }
    return true;
}

static PassDependency PassDependency_FromVulkan(const VkSubpassDependency2 *info) {
    const VkMemoryBarrier2 *wide = Chain_Find(info->pNext, VK_STRUCTURE_TYPE_MEMORY_BARRIER_2);
    return (PassDependency){info->srcSubpass, info->dstSubpass,
                            wide ? Barrier_FromMasks(wide->srcStageMask, wide->srcAccessMask,
                                                     wide->dstStageMask, wide->dstAccessMask)
                                 : Barrier_FromMasks(info->srcStageMask, info->srcAccessMask,
                                                     info->dstStageMask, info->dstAccessMask)};
}

static void RenderPass_Create(Device *device, VkRenderPass handle,
                              const VkRenderPassCreateInfo2 *info) {
    RenderPass *pass = Object_Create(device, OBJECT_RENDER_PASS, HANDLE(handle), sizeof *pass);
    if (!pass) {
        return;
    }
    Arena *arena = &pass->object.arena;
    pass->attachments = DEVICE_NEW(device, arena, PassAttachment, info->attachmentCount);
    pass->subpasses = DEVICE_NEW(device, arena, Subpass, info->subpassCount);
    pass->dependencies = DEVICE_NEW(device, arena, PassDependency, info->dependencyCount);
    if (!pass->attachments || !pass->subpasses || !pass->dependencies) {
        return;
    }
    pass->attachment_count = info->attachmentCount;
    pass->dependency_count = info->dependencyCount;
    for (uint32_t index = 0; index < info->attachmentCount; index++) {
        pass->attachments[index] = PassAttachment_FromVulkan(&info->pAttachments[index]);
    }
    for (uint32_t index = 0; index < info->dependencyCount; index++) {
        pass->dependencies[index] = PassDependency_FromVulkan(&info->pDependencies[index]);
    }
    for (uint32_t index = 0; index < info->subpassCount; index++) {
        if (!RenderPass_FillSubpass(device, pass, index, &info->pSubpasses[index])) {
            return;
        }
    }
    pass->subpass_count = info->subpassCount;
}

VkResult Hook_CreateRenderPass2(VkDevice handle, const VkRenderPassCreateInfo2 *info,
                                const VkAllocationCallbacks *allocator, VkRenderPass *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateRenderPass2(handle, info, allocator, out);
    if (result == VK_SUCCESS) {
        Device_CheckChain(device, info->pNext, "vkCreateRenderPass2");
        Device_Lock(device);
        RenderPass_Create(device, *out, info);
        Device_Unlock(device);
    }
    return result;
}

// ---- The first version is brought up to the second, in the device's scratch memory.

static const VkAttachmentReference2 *
References_Upgrade(Device *device, const VkAttachmentReference *old, uint32_t count) {
    VkAttachmentReference2 *references =
        old ? DEVICE_NEW(device, &device->scratch, VkAttachmentReference2, count) : NULL;
    for (uint32_t index = 0; references && index < count; index++) {
        references[index].attachment = old[index].attachment;
        references[index].layout = old[index].layout;
    }
    return references;
}

static VkSubpassDescription2 Subpass_Upgrade(Device *device, const VkSubpassDescription *old) {
    const uint32_t inputs = old->inputAttachmentCount;
    const uint32_t colors = old->colorAttachmentCount;
    return (VkSubpassDescription2){
        .inputAttachmentCount = inputs,
        .pInputAttachments = References_Upgrade(device, old->pInputAttachments, inputs),
        .colorAttachmentCount = colors,
        .pColorAttachments = References_Upgrade(device, old->pColorAttachments, colors),
        .pResolveAttachments = References_Upgrade(device, old->pResolveAttachments, colors),
        .pDepthStencilAttachment = References_Upgrade(device, old->pDepthStencilAttachment, 1),
    };
}

static VkAttachmentDescription2 Attachment_Upgrade(const VkAttachmentDescription *old) {
    return (VkAttachmentDescription2){.format = old->format,
                                      .loadOp = old->loadOp,
                                      .storeOp = old->storeOp,
                                      .stencilLoadOp = old->stencilLoadOp,
                                      .stencilStoreOp = old->stencilStoreOp,
                                      .initialLayout = old->initialLayout,
                                      .finalLayout = old->finalLayout};
}

static VkSubpassDependency2 Dependency_Upgrade(const VkSubpassDependency *old) {
    return (VkSubpassDependency2){.srcSubpass = old->srcSubpass,
                                  .dstSubpass = old->dstSubpass,
                                  .srcStageMask = old->srcStageMask,
                                  .dstStageMask = old->dstStageMask,
                                  .srcAccessMask = old->srcAccessMask,
                                  .dstAccessMask = old->dstAccessMask};
}

static void RenderPass_CreateUpgraded(Device *device, VkRenderPass handle,
                                      const VkRenderPassCreateInfo *old) {
    Arena *arena = &device->scratch;
    VkAttachmentDescription2 *attachments =
        DEVICE_NEW(device, arena, VkAttachmentDescription2, old->attachmentCount);
    VkSubpassDescription2 *subpasses =
        DEVICE_NEW(device, arena, VkSubpassDescription2, old->subpassCount);
    VkSubpassDependency2 *dependencies =
        DEVICE_NEW(device, arena, VkSubpassDependency2, old->dependencyCount);
    if (!attachments || !subpasses || !dependencies) {
        return;
    }
    const VkRenderPassMultiviewCreateInfo *views =
        Chain_Find(old->pNext, VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO);
    for (uint32_t index = 0; index < old->attachmentCount; index++) {
        attachments[index] = Attachment_Upgrade(&old->pAttachments[index]);
    }
    for (uint32_t index = 0; index < old->subpassCount; index++) {
        subpasses[index] = Subpass_Upgrade(device, &old->pSubpasses[index]);
        subpasses[index].viewMask =
            views && index < views->subpassCount ? views->pViewMasks[index] : 0;
    }
    for (uint32_t index = 0; index < old->dependencyCount; index++) {
        dependencies[index] = Dependency_Upgrade(&old->pDependencies[index]);
    }
    RenderPass_Create(device, handle,
                      &(VkRenderPassCreateInfo2){.attachmentCount = old->attachmentCount,
                                                 .pAttachments = attachments,
                                                 .subpassCount = old->subpassCount,
                                                 .pSubpasses = subpasses,
                                                 .dependencyCount = old->dependencyCount,
                                                 .pDependencies = dependencies});
}

VkResult Hook_CreateRenderPass(VkDevice handle, const VkRenderPassCreateInfo *info,
                               const VkAllocationCallbacks *allocator, VkRenderPass *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateRenderPass(handle, info, allocator, out);
    if (result == VK_SUCCESS) {
        Device_CheckChain(device, info->pNext, "vkCreateRenderPass");
        Device_Lock(device);
        RenderPass_CreateUpgraded(device, *out, info);
        Device_Unlock(device);
    }
    return result;
}

DESTROY_HOOK(RenderPass, OBJECT_RENDER_PASS, NO_CALL)

VkResult Hook_CreateFramebuffer(VkDevice handle, const VkFramebufferCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkFramebuffer *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateFramebuffer(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    Framebuffer *framebuffer =
        Object_Create(device, OBJECT_FRAMEBUFFER, HANDLE(*out), sizeof *framebuffer);
    if (framebuffer) {
        framebuffer->layers = info->layers;
    }
    if (framebuffer && !(info->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT)) {
        framebuffer->views = Arena_Copy(&framebuffer->object.arena, info->pAttachments,
                                        info->attachmentCount * sizeof(VkImageView));
        Device_Allocated(device, framebuffer->views != NULL);
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(Framebuffer, OBJECT_FRAMEBUFFER, NO_CALL)
