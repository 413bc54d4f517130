// Render pass objects of both versions in one form, and framebuffers. Neither is an object of the
// capture: each subpass is lowered as it is recorded.
#ifndef CAPTURE_VULKAN_OBJECTS_RENDER_PASSES_H
#define CAPTURE_VULKAN_OBJECTS_RENDER_PASSES_H

#include "capture/vulkan/device.h"

// The colour or depth of an attachment, and its stencil, each go their own way through a pass.
typedef enum Side {
    SIDE_MAIN,
    SIDE_STENCIL,
    SIDE_COUNT,
} Side;

typedef struct PassAttachment {
    RpAspectFlags aspects[SIDE_COUNT]; // 0 where the format has no such side
    RpLoadOp load[SIDE_COUNT];
    RpStoreOp store[SIDE_COUNT];
    RpState initial[SIDE_COUNT];
    RpState final[SIDE_COUNT];
    uint32_t first_use; // subpasses; VK_SUBPASS_EXTERNAL if none uses it
    uint32_t last_use;
} PassAttachment;

typedef struct AttachmentUse {
    uint32_t attachment; // or VK_ATTACHMENT_UNUSED
    RpState state[SIDE_COUNT];
} AttachmentUse;

// Where each kind stands among a subpass's uses. Input attachments follow.
enum {
    USE_COLORS = 0,
    USE_COLOR_RESOLVES = USE_COLORS + RP_MAX_COLOR_TARGETS,
    USE_DEPTH = USE_COLOR_RESOLVES + RP_MAX_COLOR_TARGETS,
    USE_DEPTH_RESOLVE,
    USE_INPUTS,
};

typedef struct Subpass {
    AttachmentUse *uses;
    uint32_t use_count;
    uint32_t color_count;
    uint32_t view_mask;
    VkResolveModeFlagBits depth_resolve[SIDE_COUNT];
} Subpass;

typedef struct PassDependency {
    uint32_t from;
    uint32_t to;
    RpBarrier masks;
} PassDependency;

typedef struct RenderPass {
    Object object;
    PassAttachment *attachments;
    uint32_t attachment_count;
    Subpass *subpasses;
    uint32_t subpass_count; // 0 if memory ran out
    PassDependency *dependencies;
    uint32_t dependency_count;
} RenderPass;

typedef struct Framebuffer {
    Object object;
    const VkImageView *views; // NULL if they are given when a pass begins
    uint32_t layers;
} Framebuffer;

// The kinds of attachment that a subpass renders to.
RpAspectFlags RenderPass_Targets(const RenderPass *pass, uint32_t subpass);

bool Subpass_Uses(const Subpass *subpass, uint32_t attachment);

RpLoadOp LoadOp_FromVulkan(VkAttachmentLoadOp load);
RpStoreOp StoreOp_FromVulkan(VkAttachmentStoreOp store);

#endif
