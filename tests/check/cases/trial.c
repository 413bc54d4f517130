// What every case starts with, and short ways to record.
#include "tests/check/cases/trial.h"

GpuImage Trial_CreateImage(Trial *trial, VkImageCreateInfo info, VkDeviceMemory memory) {
    info.extent = (VkExtent3D){SIDE, SIDE, 1};
    const GpuImage image = Gpu_CreateImage(trial->gpu, info, memory);
    GPU_NAME(trial->gpu, IMAGE, image.handle, trial->name);
    return image;
}

void Trial_Submit(Trial *trial, VkSemaphore wait, VkPipelineStageFlags stages, VkSemaphore signal) {
    MUST(vkEndCommandBuffer(trial->commands));
    MUST(vkQueueSubmit(trial->gpu->queue, 1,
                       INFO(VkSubmitInfo, SUBMIT_INFO, .waitSemaphoreCount = wait != 0,
                            .pWaitSemaphores = &wait, .pWaitDstStageMask = &stages,
                            .commandBufferCount = 1, .pCommandBuffers = &trial->commands,
                            .signalSemaphoreCount = signal != 0, .pSignalSemaphores = &signal),
                       VK_NULL_HANDLE));
    trial->commands = Gpu_Begin(trial->gpu);
}

void Trial_Settle(Trial *trial) {
    Trial_Submit(trial, VK_NULL_HANDLE, 0, VK_NULL_HANDLE);
    MUST(vkQueueWaitIdle(trial->gpu->queue));
}

void Trial_GlobalBarrier(const Trial *trial, Masks masks) {
    const VkMemoryBarrier *barrier =
        INFO(VkMemoryBarrier, MEMORY_BARRIER, .srcAccessMask = masks.src_access,
             .dstAccessMask = masks.dst_access);
    if (masks.src_stages != 0) {
        vkCmdPipelineBarrier(trial->commands, masks.src_stages, masks.dst_stages, 0, 1, barrier, 0,
                             NULL, 0, NULL);
    }
}

void Trial_BufferBarrier(const Trial *trial, Masks masks, VkDeviceSize offset, VkDeviceSize size) {
    const VkBufferMemoryBarrier *barrier =
        INFO(VkBufferMemoryBarrier, BUFFER_MEMORY_BARRIER, .srcAccessMask = masks.src_access,
             .dstAccessMask = masks.dst_access, .buffer = trial->buffer.handle, .offset = offset,
             .size = size);
    if (masks.src_stages != 0) {
        vkCmdPipelineBarrier(trial->commands, masks.src_stages, masks.dst_stages, 0, 0, NULL, 1,
                             barrier, 0, NULL);
    }
}

void Trial_ImageBarrier(const Trial *trial, Masks masks, const GpuImage *image, uint32_t mip,
                        VkImageLayout from, VkImageLayout to) {
    const VkImageMemoryBarrier *barrier =
        INFO(VkImageMemoryBarrier, IMAGE_MEMORY_BARRIER, .srcAccessMask = masks.src_access,
             .dstAccessMask = masks.dst_access, .oldLayout = from, .newLayout = to,
             .image = image->handle,
             .subresourceRange = {Format_WholeRange(image->format).aspectMask, mip, 1, 0, 1});
    if (masks.src_stages != 0) {
        vkCmdPipelineBarrier(trial->commands, masks.src_stages, masks.dst_stages, 0, 0, NULL, 0,
                             NULL, 1, barrier);
    }
}

static void Trial_Bind(const Trial *trial, VkPipelineBindPoint point, VkPipeline pipeline) {
    vkCmdBindPipeline(trial->commands, point, pipeline);
    vkCmdBindDescriptorSets(trial->commands, point, trial->layout.pipeline, 0, 1, &trial->set, 0,
                            NULL);
}

void Trial_BindCompute(const Trial *trial, VkShaderModule shader) {
    Trial_Bind(trial, VK_PIPELINE_BIND_POINT_COMPUTE,
               Gpu_CreateCompute(trial->gpu, trial->layout, shader, NULL));
}

void Trial_BindGraphics(const Trial *trial, VkGraphicsPipelineCreateInfo info,
                        VkShaderModule vertex, VkShaderModule fragment) {
    info.layout = trial->layout.pipeline;
    Trial_Bind(trial, VK_PIPELINE_BIND_POINT_GRAPHICS,
               Gpu_CreateGraphics(trial->gpu, info, vertex, fragment, (VkExtent2D){SIDE, SIDE}));
}

VkRenderPass Trial_BeginPass(Trial *trial, VkRenderPassCreateInfo info, const GpuImage *images) {
    enum { MOST_ATTACHMENTS = 2 };
    static const VkClearValue clears[MOST_ATTACHMENTS];
    Gpu *gpu = trial->gpu;
    VkImageView views[MOST_ATTACHMENTS];
    for (uint32_t i = 0; i < info.attachmentCount; i++) {
        views[i] = images[i].view;
    }
    VkRenderPass pass;
    VkFramebuffer framebuffer;
    info.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO;
    MUST(vkCreateRenderPass(gpu->device, &info, NULL, &pass));
    GPU_OWN(gpu, RENDER_PASS, pass);
    MUST(
        vkCreateFramebuffer(gpu->device,
                            INFO(VkFramebufferCreateInfo, FRAMEBUFFER_CREATE_INFO,
                                 .renderPass = pass, .attachmentCount = info.attachmentCount,
                                 .pAttachments = views, .width = SIDE, .height = SIDE, .layers = 1),
                            NULL, &framebuffer));
    GPU_OWN(gpu, FRAMEBUFFER, framebuffer);
    vkCmdBeginRenderPass(trial->commands,
                         INFO(VkRenderPassBeginInfo, RENDER_PASS_BEGIN_INFO, .renderPass = pass,
                              .framebuffer = framebuffer, .renderArea.extent = {SIDE, SIDE},
                              .clearValueCount = info.attachmentCount, .pClearValues = clears),
                         VK_SUBPASS_CONTENTS_INLINE);
    return pass;
}

VkAttachmentDescription Attachment_Describe(const GpuImage *image, VkAttachmentLoadOp load,
                                            VkImageLayout layout) {
    return (VkAttachmentDescription){.format = image->format,
                                     .samples = VK_SAMPLE_COUNT_1_BIT,
                                     .loadOp = load,
                                     .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                     .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                     .initialLayout = layout,
                                     .finalLayout = layout};
}

VkRenderPass Trial_BeginColorPass(Trial *trial, const GpuImage *image,
                                  VkAttachmentDescription attachment,
                                  const VkSubpassDependency *dependency) {
    const VkSubpassDescription subpass = {
        .colorAttachmentCount = 1,
        .pColorAttachments = &(VkAttachmentReference){0, LAYOUT(COLOR_ATTACHMENT)}};
    return Trial_BeginPass(trial,
                           (VkRenderPassCreateInfo){.attachmentCount = 1,
                                                    .pAttachments = &attachment,
                                                    .subpassCount = 1,
                                                    .pSubpasses = &subpass,
                                                    .dependencyCount = dependency != NULL,
                                                    .pDependencies = dependency},
                           image);
}

static void Trial_WriteSet(const Trial *trial) {
    Gpu *gpu = trial->gpu;
    const VkDescriptorBufferInfo data = {trial->buffer.handle, 0, VK_WHOLE_SIZE};
    const VkDescriptorBufferInfo choices[] = {data, {trial->source.handle, 0, VK_WHOLE_SIZE}};
    const VkDescriptorImageInfo sampled = {Gpu_CreateSampler(gpu), trial->image.view,
                                           LAYOUT(SHADER_READ_ONLY)};
    Gpu_WriteBuffer(gpu, trial->set, 0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, data);
    Gpu_WriteBuffer(gpu, trial->set, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                    (VkDescriptorBufferInfo){trial->sink.handle, 0, VK_WHOLE_SIZE});
    Gpu_WriteBuffer(gpu, trial->set, 2, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, data);
    Gpu_WriteImage(gpu, trial->set, 3, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, sampled);
    Gpu_WriteImage(gpu, trial->set, 4, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                   (VkDescriptorImageInfo){NULL, trial->image.view, VK_IMAGE_LAYOUT_GENERAL});
    Gpu_WriteImage(gpu, trial->set, 5, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, sampled);
    vkUpdateDescriptorSets(gpu->device, 1,
                           INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET, .dstSet = trial->set,
                                .dstBinding = 6, .descriptorCount = COUNT_OF(choices),
                                .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                .pBufferInfo = choices),
                           0, NULL);
}

static void Trial_Prepare(Trial *trial) {
    Gpu *gpu = trial->gpu;
    trial->buffer = Gpu_CreateBuffer(gpu, BUFFER_BYTES, trial->name);
    trial->source = Gpu_CreateBuffer(gpu, BUFFER_BYTES, "source");
    trial->sink = Gpu_CreateBuffer(gpu, BUFFER_BYTES, "sink");
    for (size_t i = 0; i < BUFFER_BYTES / sizeof(uint32_t); i++) {
        trial->buffer.words[i] = trial->source.words[i] = 0;
    }
    trial->image = Trial_CreateImage(
        trial, (VkImageCreateInfo){.usage = VK_IMAGE_USAGE_STORAGE_BIT}, VK_NULL_HANDLE);
    trial->screen =
        Gpu_CreateImage(gpu, (VkImageCreateInfo){.extent = {SIDE, SIDE}}, VK_NULL_HANDLE);
    trial->set = Gpu_CreateSet(gpu, trial->layout);
    Trial_WriteSet(trial);
    trial->commands = Gpu_Begin(gpu);
    Commands_Transition(trial->commands, &trial->screen, VK_IMAGE_LAYOUT_UNDEFINED,
                        VK_IMAGE_LAYOUT_GENERAL);
    Commands_Transition(trial->commands, &trial->image, VK_IMAGE_LAYOUT_UNDEFINED,
                        LAYOUT(TRANSFER_DST));
    Trial_ClearImage(trial, &trial->image);
    Trial_Settle(trial);
}

static void Trial_RunPair(Trial *trial, const Case *each) {
    const Masks masks = trial->faulty ? each->wrong : each->right;
    const VkImageLayout layout = each->first->layout;
    if (layout != VK_IMAGE_LAYOUT_UNDEFINED) {
        Commands_Transition(trial->commands, &trial->image, LAYOUT(TRANSFER_DST), layout);
        Trial_Settle(trial);
    }
    each->first->record(trial);
    if (layout != VK_IMAGE_LAYOUT_UNDEFINED) {
        Trial_ImageBarrier(trial, masks, &trial->image, 0, layout, each->second->layout);
    } else {
        Trial_BufferBarrier(trial, masks, 0, VK_WHOLE_SIZE);
    }
    each->second->record(trial);
}

void Trial_Run(Gpu *gpu, GpuLayout layout, const Case *each, bool faulty) {
    const uint32_t lasting = gpu->owned_count;
    Trial trial = {gpu, each->name, faulty, layout};
    Trial_Prepare(&trial);
    if (each->run) {
        each->run(&trial);
    } else {
        Trial_RunPair(&trial, each);
    }
    Trial_Settle(&trial);
    MUST(vkResetCommandPool(gpu->device, gpu->command_pool, 0));
    MUST(vkResetDescriptorPool(gpu->device, gpu->descriptor_pool, 0));
    for (; gpu->owned_count > lasting; gpu->owned_count--) {
        Gpu_Destroy(gpu, gpu->owned[gpu->owned_count - 1].handle);
    }
}
