// Small Vulkan programs, each of which is correct or has one planted fault in its synchronisation.
#ifndef TESTS_CHECK_CASES_TRIAL_H
#define TESTS_CHECK_CASES_TRIAL_H

#include "tests/vulkan/harness/gpu.h"

enum { SIDE = 4, BUFFER_BYTES = 256, HALF = BUFFER_BYTES / 2 };

#define STAGE(name) VK_PIPELINE_STAGE_##name##_BIT
#define ACCESS(name) VK_ACCESS_##name##_BIT
#define LAYOUT(name) VK_IMAGE_LAYOUT_##name##_OPTIMAL

// The two scopes of a barrier. Without stages, there is no barrier.
typedef struct Masks {
    VkPipelineStageFlags src_stages;
    VkAccessFlags src_access;
    VkPipelineStageFlags dst_stages;
    VkAccessFlags dst_access;
} Masks;

// One run of one case. The fault is always on `buffer` or `image`, or on a resource that the case
// makes; all of those have the case's name.
typedef struct Trial {
    Gpu *gpu;
    const char *name;
    bool faulty;
    GpuLayout layout;
    VkDescriptorSet set;
    VkCommandBuffer commands;
    GpuBuffer buffer;
    GpuImage image;   // cleared, and in the layout for copies to it
    GpuBuffer source; // these three are bystanders
    GpuBuffer sink;
    GpuImage screen;
} Trial;

// Something that a command does to `buffer`, or with a layout to `image`.
typedef struct Deed {
    void (*record)(Trial *trial);
    VkImageLayout layout;
} Deed;

// A case is a function of its own, or two deeds with a barrier between them.
typedef struct Case {
    const char *name;
    const char *fault;
    void (*run)(Trial *trial);
    const Deed *first;
    const Deed *second;
    Masks right;
    Masks wrong;
} Case;

// Each ends with a case that has no name.
extern const Case pair_cases[];
extern const Case order_cases[];
extern const Case pass_cases[];

// ---- trial.c

void Trial_Run(Gpu *gpu, GpuLayout layout, const Case *each, bool faulty);

// Submits what is recorded and begins anew. The semaphores may be null.
void Trial_Submit(Trial *trial, VkSemaphore wait, VkPipelineStageFlags stages, VkSemaphore signal);

// The same, and waits until it has run.
void Trial_Settle(Trial *trial);

GpuImage Trial_CreateImage(Trial *trial, VkImageCreateInfo info, VkDeviceMemory memory);

void Trial_GlobalBarrier(const Trial *trial, Masks masks);
void Trial_BufferBarrier(const Trial *trial, Masks masks, VkDeviceSize offset, VkDeviceSize size);
void Trial_ImageBarrier(const Trial *trial, Masks masks, const GpuImage *image, uint32_t mip,
                        VkImageLayout from, VkImageLayout to);

void Trial_BindCompute(const Trial *trial, VkShaderModule shader);

// `info` gives the pass and any other state.
void Trial_BindGraphics(const Trial *trial, VkGraphicsPipelineCreateInfo info,
                        VkShaderModule vertex, VkShaderModule fragment);

// Creates a render pass over the images, and begins it.
VkRenderPass Trial_BeginPass(Trial *trial, VkRenderPassCreateInfo info, const GpuImage *images);

// An attachment that is stored, and is in one layout before and after the pass.
VkAttachmentDescription Attachment_Describe(const GpuImage *image, VkAttachmentLoadOp load,
                                            VkImageLayout layout);

// Begins a pass of one subpass that draws to one image. `dependency` may be NULL.
VkRenderPass Trial_BeginColorPass(Trial *trial, const GpuImage *image,
                                  VkAttachmentDescription attachment,
                                  const VkSubpassDependency *dependency);

// ---- deeds.c

extern const Deed fill, update, copy_to, copy_from, compute_write, compute_read, compute_constants,
    vertex_constants, fragment_write, vertices, indices, draw_arguments, dispatch_arguments,
    clear_image, upload, download, blit_from, compute_store, compute_sample, fragment_sample,
    render, render_over;

// Covers the target with a triangle, in white unless a fragment shader is given.
void Trial_Draw(const Trial *trial, VkGraphicsPipelineCreateInfo info, VkShaderModule fragment);

void Trial_ClearImage(const Trial *trial, const GpuImage *image);

#endif
