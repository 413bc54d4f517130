// Programs that write descriptors in every way.
#include "tests/vulkan/cases/cases.h"

#include <string.h>

#include "gather.comp.h"

static VkDescriptorUpdateTemplate Gpu_CreateTemplate(Gpu *gpu, GpuLayout layout,
                                                     VkDescriptorUpdateTemplateType type,
                                                     VkDescriptorUpdateTemplateEntry entry) {
    VkDescriptorUpdateTemplate pattern;
    MUST(vkCreateDescriptorUpdateTemplate(
        gpu->device,
        INFO(VkDescriptorUpdateTemplateCreateInfo, DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
             .descriptorUpdateEntryCount = 1, .pDescriptorUpdateEntries = &entry,
             .templateType = type, .descriptorSetLayout = layout.set,
             .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
             .pipelineLayout = layout.pipeline),
        NULL, &pattern));
    GPU_OWN(gpu, DESCRIPTOR_UPDATE_TEMPLATE, pattern);
    return pattern;
}

// The shader module, the set's layout and the pipeline's layout all go before the work runs.
void Case_early_destruction(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const Adder adder = Adder_Create(gpu, 0);
    GPU_DESTROY(gpu, adder.shader);
    const GpuBuffer input = Gpu_CreateBuffer(gpu, 4, "input");
    const GpuBuffer output = Gpu_CreateBuffer(gpu, 4, "output");
    const VkDescriptorSet set = Gpu_CreateSet(gpu, adder.layout);
    input.words[0] = 42;
    Gpu_WriteBuffer(gpu, set, 0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                    (VkDescriptorBufferInfo){input.handle, 0, 4});
    Gpu_WriteBuffer(gpu, set, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                    (VkDescriptorBufferInfo){output.handle, 0, 4});
    GPU_DESTROY(gpu, adder.layout.set);
    Gpu_CreateLayout(gpu, 0, BINDINGS(BINDING(5, UNIFORM_BUFFER_DYNAMIC)));

    VkCommandBuffer commands = Gpu_Begin(gpu);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, adder.pipeline);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, adder.layout.pipeline, 0, 1,
                            &set, 0, NULL);
    vkCmdPushConstants(commands, adder.layout.pipeline, VK_SHADER_STAGE_ALL, 0, 4, &(uint32_t){0});
    vkCmdDispatch(commands, 1, 1, 1);
    Commands_Barrier(commands);
    MUST(vkEndCommandBuffer(commands));
    GPU_DESTROY(gpu, adder.layout.pipeline);
    Gpu_Submit(gpu, commands, VK_NULL_HANDLE);
    MUST(vkQueueWaitIdle(gpu->queue));
    REQUIRE(output.words[0] == DEVICE_WORD(42));
    Gpu_Close(gpu);
}

enum { SLOT_SIZE = 256, SLOT_WORDS = SLOT_SIZE / 4 };

static GpuImage Gpu_CreatePicture(Gpu *gpu) {
    const GpuImage image = Gpu_CreateImage(gpu, (VkImageCreateInfo){.extent = {1, 1}}, NULL);
    const VkImageSubresourceRange range = Format_WholeRange(image.format);
    VkCommandBuffer commands = Gpu_Begin(gpu);
    Commands_Transition(commands, &image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdClearColorImage(commands, image.handle, VK_IMAGE_LAYOUT_GENERAL,
                         &(VkClearColorValue){.float32 = {1, 0, 1, 0}}, 1, &range);
    Gpu_Run(gpu, commands);
    return image;
}

static void Set_WriteTexels(Gpu *gpu, VkDescriptorSet set, VkBuffer buffer) {
    VkBufferView view;
    MUST(vkCreateBufferView(gpu->device,
                            INFO(VkBufferViewCreateInfo, BUFFER_VIEW_CREATE_INFO, .buffer = buffer,
                                 .format = VK_FORMAT_R32_UINT, .offset = 4 * SLOT_SIZE,
                                 .range = VK_WHOLE_SIZE),
                            NULL, &view));
    GPU_OWN(gpu, BUFFER_VIEW, view);
    vkUpdateDescriptorSets(gpu->device, 1,
                           INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET, .dstSet = set,
                                .dstBinding = 5, .descriptorCount = 1,
                                .descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
                                .pTexelBufferView = &view),
                           0, NULL);
}

static void Set_WriteInline(const Gpu *gpu, VkDescriptorSet set, uint32_t offset, uint32_t word) {
    vkUpdateDescriptorSets(gpu->device, 1,
                           INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET,
                                .pNext = INFO(VkWriteDescriptorSetInlineUniformBlock,
                                              WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
                                              .dataSize = sizeof word, .pData = &word),
                                .dstSet = set, .dstBinding = 8, .dstArrayElement = offset,
                                .descriptorCount = sizeof word,
                                .descriptorType = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK),
                           0, NULL);
}

// A template fills two bindings of one set with one entry, and one copy takes both to another.
static void Set_CopyConstants(Gpu *gpu, GpuLayout layout, VkDescriptorSet set, VkBuffer buffer) {
    const VkDescriptorBufferInfo spaced[] = {{0}, {buffer, 0, 4}, {0}, {buffer, SLOT_SIZE, 4}};
    const VkDescriptorSet source = Gpu_CreateSet(gpu, layout);
    const VkDescriptorUpdateTemplate pattern = Gpu_CreateTemplate(
        gpu, layout, VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET,
        (VkDescriptorUpdateTemplateEntry){1, 0, 2, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                                          sizeof *spaced, 2 * sizeof *spaced});
    vkUpdateDescriptorSetWithTemplate(gpu->device, source, pattern, spaced);
    vkUpdateDescriptorSets(gpu->device, 0, NULL, 1,
                           INFO(VkCopyDescriptorSet, COPY_DESCRIPTOR_SET, .srcSet = source,
                                .srcBinding = 1, .dstSet = set, .dstBinding = 1,
                                .descriptorCount = 2));
}

void Case_descriptors(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const VkSampler sampler = Gpu_CreateSampler(gpu);
    const GpuLayout layout = Gpu_CreateLayout(
        gpu, 0,
        BINDINGS(BINDING(4, UNIFORM_BUFFER_DYNAMIC), BINDING(0, STORAGE_BUFFER_DYNAMIC),
                 BINDING(1, UNIFORM_BUFFER), BINDING(2, UNIFORM_BUFFER),
                 BINDING(5, UNIFORM_TEXEL_BUFFER), BINDING(7, SAMPLED_IMAGE),
                 {6, VK_DESCRIPTOR_TYPE_SAMPLER, 1, VK_SHADER_STAGE_ALL, &sampler},
                 {8, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 16, VK_SHADER_STAGE_ALL, NULL}));
    const VkPipeline pipeline = Gpu_CreateCompute(gpu, layout, GPU_SHADER(gpu, gather_comp), NULL);
    const GpuBuffer input = Gpu_CreateBuffer(gpu, 5 * SLOT_SIZE, "input");
    const GpuBuffer output = Gpu_CreateBuffer(gpu, 2 * SLOT_SIZE, "output");
    for (uint32_t index = 0; index < 5 * SLOT_WORDS; index++) {
        input.words[index] = 1000 + index;
    }
    const VkDescriptorSet set = Gpu_CreateSet(gpu, layout);
    Gpu_WriteBuffer(gpu, set, 0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC,
                    (VkDescriptorBufferInfo){output.handle, 0, 28});
    Set_CopyConstants(gpu, layout, set, input.handle);
    Gpu_WriteBuffer(gpu, set, 4, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC,
                    (VkDescriptorBufferInfo){input.handle, SLOT_SIZE, 4});
    Set_WriteTexels(gpu, set, input.handle);
    Gpu_WriteImage(gpu, set, 7, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
                   (VkDescriptorImageInfo){.imageView = Gpu_CreatePicture(gpu).view,
                                           .imageLayout = VK_IMAGE_LAYOUT_GENERAL});
    Set_WriteInline(gpu, set, 4, 8);
    Set_WriteInline(gpu, set, 0, 7);

    VkCommandBuffer commands = Gpu_Begin(gpu);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout.pipeline, 0, 1, &set,
                            2, (uint32_t[]){SLOT_SIZE, 2 * SLOT_SIZE});
    vkCmdDispatch(commands, 1, 1, 1);
    Gpu_Run(gpu, commands);
    const uint32_t expected[] = {
        1000, 1000 + SLOT_WORDS, 1000 + 3 * SLOT_WORDS, 1001 + 4 * SLOT_WORDS, 0x00FF00FF, 7, 8};
    REQUIRE(memcmp(output.words + SLOT_WORDS, expected, sizeof expected) == 0);
    Gpu_Close(gpu);
}

// A template pushes the output once, and plain pushes then change the input alone.
void Case_push_descriptors(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const Adder adder = Adder_Create(gpu, VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR);
    const VkPipelineLayout layout = adder.layout.pipeline;
    const GpuBuffer input = Gpu_CreateBuffer(gpu, 2 * SLOT_SIZE, "input");
    const GpuBuffer output = Gpu_CreateBuffer(gpu, 8, "output");
    const VkDescriptorBufferInfo buffers[] = {
        {input.handle, 0, 4}, {output.handle, 0, 8}, {input.handle, SLOT_SIZE, 4}};
    const VkDescriptorUpdateTemplate pattern = Gpu_CreateTemplate(
        gpu, adder.layout, VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR,
        (VkDescriptorUpdateTemplateEntry){1, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                          sizeof *buffers, sizeof *buffers});
    input.words[0] = 1;
    input.words[SLOT_WORDS] = 2;

    VkCommandBuffer commands = Gpu_Begin(gpu);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, adder.pipeline);
    GPU_FUNCTION(gpu, vkCmdPushDescriptorSetWithTemplateKHR)(commands, pattern, layout, 0, buffers);
    for (uint32_t index = 0; index < 2; index++) {
        const VkWriteDescriptorSet *write =
            INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET, .descriptorCount = 1,
                 .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                 .pBufferInfo = &buffers[2 * index]);
        GPU_FUNCTION(gpu, vkCmdPushDescriptorSetKHR)
        (commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, write);
        vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, 0, sizeof index, &index);
        vkCmdDispatch(commands, 1, 1, 1);
        Commands_Barrier(commands);
    }
    Gpu_Run(gpu, commands);
    REQUIRE(output.words[0] == DEVICE_WORD(1) && output.words[1] == DEVICE_WORD(2));
    Gpu_Close(gpu);
}
