// Creates resources and pipelines.
#include "tests/vulkan/harness/gpu.h"

VkDeviceMemory Gpu_Allocate(Gpu *gpu, VkDeviceSize size) {
    const VkMemoryPropertyFlags needed =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VkPhysicalDeviceMemoryProperties properties;
    vkGetPhysicalDeviceMemoryProperties(gpu->physical, &properties);
    uint32_t type = 0;
    while ((properties.memoryTypes[type].propertyFlags & needed) != needed) {
        type++;
    }
    VkDeviceMemory memory;
    MUST(vkAllocateMemory(gpu->device,
                          INFO(VkMemoryAllocateInfo, MEMORY_ALLOCATE_INFO,
                               .pNext = INFO(VkMemoryAllocateFlagsInfo, MEMORY_ALLOCATE_FLAGS_INFO,
                                             .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT),
                               .allocationSize = size, .memoryTypeIndex = type),
                          NULL, &memory));
    GPU_OWN(gpu, DEVICE_MEMORY, memory);
    return memory;
}

uint32_t *Gpu_Map(const Gpu *gpu, VkDeviceMemory memory) {
    void *words;
    MUST(vkMapMemory(gpu->device, memory, 0, VK_WHOLE_SIZE, 0, &words));
    return words;
}

VkBuffer Gpu_PlaceBuffer(Gpu *gpu, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size) {
    const VkBufferUsageFlags usage =
        (VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT * 2 - 1) | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
    VkBuffer buffer;
    MUST(vkCreateBuffer(gpu->device,
                        INFO(VkBufferCreateInfo, BUFFER_CREATE_INFO, .size = size, .usage = usage),
                        NULL, &buffer));
    GPU_OWN(gpu, BUFFER, buffer);
    MUST(vkBindBufferMemory(gpu->device, buffer, memory, offset));
    return buffer;
}

GpuBuffer Gpu_CreateBuffer(Gpu *gpu, VkDeviceSize size, const char *name) {
    enum { SIZE_ALIGNMENT = 256 };
    GpuBuffer buffer = {.memory = Gpu_Allocate(gpu, Size_Align(size, SIZE_ALIGNMENT))};
    buffer.handle = Gpu_PlaceBuffer(gpu, buffer.memory, 0, size);
    buffer.words = Gpu_Map(gpu, buffer.memory);
    GPU_NAME(gpu, BUFFER, buffer.handle, name);
    return buffer;
}

VkImageSubresourceRange Format_WholeRange(VkFormat format) {
    const bool depth = format >= VK_FORMAT_D16_UNORM && format <= VK_FORMAT_D32_SFLOAT_S8_UINT &&
                       format != VK_FORMAT_S8_UINT;
    const bool stencil = format >= VK_FORMAT_S8_UINT && format <= VK_FORMAT_D32_SFLOAT_S8_UINT;
    const VkImageAspectFlags aspects =
        (depth ? VK_IMAGE_ASPECT_DEPTH_BIT : 0U) | (stencil ? VK_IMAGE_ASPECT_STENCIL_BIT : 0U);
    return (VkImageSubresourceRange){OR_DEFAULT(aspects, VK_IMAGE_ASPECT_COLOR_BIT), 0,
                                     VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS};
}

static void ImageInfo_SetDefaults(VkImageCreateInfo *info) {
    info->sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO;
    info->imageType = OR_DEFAULT(info->imageType, VK_IMAGE_TYPE_2D);
    info->format = OR_DEFAULT(info->format, VK_FORMAT_R8G8B8A8_UNORM);
    info->extent.depth = OR_DEFAULT(info->extent.depth, 1);
    info->mipLevels = OR_DEFAULT(info->mipLevels, 1);
    info->arrayLayers = OR_DEFAULT(info->arrayLayers, 1);
    info->samples = OR_DEFAULT(info->samples, VK_SAMPLE_COUNT_1_BIT);
    const bool color = Format_WholeRange(info->format).aspectMask == VK_IMAGE_ASPECT_COLOR_BIT;
    info->usage |=
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT |
        (color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
}

GpuImage Gpu_CreateImage(Gpu *gpu, VkImageCreateInfo info, VkDeviceMemory memory) {
    ImageInfo_SetDefaults(&info);
    GpuImage image = {.format = info.format, .extent = {info.extent.width, info.extent.height}};
    MUST(vkCreateImage(gpu->device, &info, NULL, &image.handle));
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(gpu->device, image.handle, &needs);
    image.memory = memory ? memory : Gpu_Allocate(gpu, needs.size);
    GPU_OWN(gpu, IMAGE, image.handle);
    MUST(vkBindImageMemory(gpu->device, image.handle, image.memory, 0));
    MUST(vkCreateImageView(
        gpu->device,
        INFO(VkImageViewCreateInfo, IMAGE_VIEW_CREATE_INFO, .image = image.handle,
             .viewType = info.arrayLayers > 1 ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D,
             .format = info.format, .subresourceRange = Format_WholeRange(info.format)),
        NULL, &image.view));
    GPU_OWN(gpu, IMAGE_VIEW, image.view);
    return image;
}

VkSampler Gpu_CreateSampler(Gpu *gpu) {
    VkSampler sampler;
    MUST(vkCreateSampler(gpu->device, INFO(VkSamplerCreateInfo, SAMPLER_CREATE_INFO, ), NULL,
                         &sampler));
    GPU_OWN(gpu, SAMPLER, sampler);
    return sampler;
}

VkFence Gpu_CreateFence(Gpu *gpu) {
    VkFence fence;
    MUST(vkCreateFence(gpu->device, INFO(VkFenceCreateInfo, FENCE_CREATE_INFO, ), NULL, &fence));
    GPU_OWN(gpu, FENCE, fence);
    return fence;
}

VkSemaphore Gpu_CreateSemaphore(Gpu *gpu, VkSemaphoreType type) {
    VkSemaphore semaphore;
    MUST(vkCreateSemaphore(gpu->device,
                           INFO(VkSemaphoreCreateInfo, SEMAPHORE_CREATE_INFO,
                                .pNext = INFO(VkSemaphoreTypeCreateInfo, SEMAPHORE_TYPE_CREATE_INFO,
                                              .semaphoreType = type)),
                           NULL, &semaphore));
    GPU_OWN(gpu, SEMAPHORE, semaphore);
    return semaphore;
}

VkEvent Gpu_CreateEvent(Gpu *gpu) {
    VkEvent event;
    MUST(vkCreateEvent(gpu->device, INFO(VkEventCreateInfo, EVENT_CREATE_INFO, ), NULL, &event));
    GPU_OWN(gpu, EVENT, event);
    return event;
}

GpuLayout Gpu_CreateLayout(Gpu *gpu, VkDescriptorSetLayoutCreateFlags flags,
                           const VkDescriptorSetLayoutBinding *bindings, uint32_t count) {
    const VkPushConstantRange constants = {VK_SHADER_STAGE_ALL, 0, 128};
    GpuLayout layout;
    MUST(vkCreateDescriptorSetLayout(gpu->device,
                                     INFO(VkDescriptorSetLayoutCreateInfo,
                                          DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .flags = flags,
                                          .bindingCount = count, .pBindings = bindings),
                                     NULL, &layout.set));
    GPU_OWN(gpu, DESCRIPTOR_SET_LAYOUT, layout.set);
    MUST(
        vkCreatePipelineLayout(gpu->device,
                               INFO(VkPipelineLayoutCreateInfo, PIPELINE_LAYOUT_CREATE_INFO,
                                    .setLayoutCount = 1, .pSetLayouts = &layout.set,
                                    .pushConstantRangeCount = 1, .pPushConstantRanges = &constants),
                               NULL, &layout.pipeline));
    GPU_OWN(gpu, PIPELINE_LAYOUT, layout.pipeline);
    return layout;
}

VkDescriptorSet Gpu_CreateSet(const Gpu *gpu, GpuLayout layout) {
    VkDescriptorSet set;
    MUST(vkAllocateDescriptorSets(gpu->device,
                                  INFO(VkDescriptorSetAllocateInfo, DESCRIPTOR_SET_ALLOCATE_INFO,
                                       .descriptorPool = gpu->descriptor_pool,
                                       .descriptorSetCount = 1, .pSetLayouts = &layout.set),
                                  &set));
    return set;
}

void Gpu_WriteBuffer(const Gpu *gpu, VkDescriptorSet set, uint32_t binding, VkDescriptorType type,
                     VkDescriptorBufferInfo buffer) {
    vkUpdateDescriptorSets(gpu->device, 1,
                           INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET, .dstSet = set,
                                .dstBinding = binding, .descriptorCount = 1, .descriptorType = type,
                                .pBufferInfo = &buffer),
                           0, NULL);
}

void Gpu_WriteImage(const Gpu *gpu, VkDescriptorSet set, uint32_t binding, VkDescriptorType type,
                    VkDescriptorImageInfo image) {
    vkUpdateDescriptorSets(gpu->device, 1,
                           INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET, .dstSet = set,
                                .dstBinding = binding, .descriptorCount = 1, .descriptorType = type,
                                .pImageInfo = &image),
                           0, NULL);
}

VkShaderModule Gpu_CreateShader(Gpu *gpu, const uint32_t *code, size_t size) {
    VkShaderModule shader;
    MUST(vkCreateShaderModule(
        gpu->device,
        INFO(VkShaderModuleCreateInfo, SHADER_MODULE_CREATE_INFO, .codeSize = size, .pCode = code),
        NULL, &shader));
    GPU_OWN(gpu, SHADER_MODULE, shader);
    return shader;
}

static VkPipelineShaderStageCreateInfo Stage_Describe(VkShaderStageFlagBits stage,
                                                      VkShaderModule shader) {
    return *INFO(VkPipelineShaderStageCreateInfo, PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = stage,
                 .module = shader, .pName = "main");
}

VkPipeline Gpu_CreateCompute(Gpu *gpu, GpuLayout layout, VkShaderModule shader,
                             const VkSpecializationInfo *constants) {
    VkComputePipelineCreateInfo *info = INFO(
        VkComputePipelineCreateInfo, COMPUTE_PIPELINE_CREATE_INFO,
        .stage = Stage_Describe(VK_SHADER_STAGE_COMPUTE_BIT, shader), .layout = layout.pipeline);
    info->stage.pSpecializationInfo = constants;
    VkPipeline pipeline;
    MUST(vkCreateComputePipelines(gpu->device, VK_NULL_HANDLE, 1, info, NULL, &pipeline));
    GPU_OWN(gpu, PIPELINE, pipeline);
    return pipeline;
}

VkPipeline Gpu_CreateGraphics(Gpu *gpu, VkGraphicsPipelineCreateInfo info, VkShaderModule vertex,
                              VkShaderModule fragment, VkExtent2D extent) {
#define DEFAULT(member, Name, TYPE, ...)                                                           \
    info.member = OR_DEFAULT(info.member, INFO(VkPipeline##Name##StateCreateInfo,                  \
                                               PIPELINE_##TYPE##_STATE_CREATE_INFO, __VA_ARGS__))
    const VkPipelineShaderStageCreateInfo stages[] = {
        Stage_Describe(VK_SHADER_STAGE_VERTEX_BIT, vertex),
        Stage_Describe(VK_SHADER_STAGE_FRAGMENT_BIT, fragment)};
    const VkViewport viewport = {0, 0, (float)extent.width, (float)extent.height, 0, 1};
    const VkRect2D scissor = {.extent = extent};
    const VkPipelineColorBlendAttachmentState opaque = {.colorWriteMask = 0xF};
    info.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO;
    info.stageCount = COUNT_OF(stages);
    info.pStages = stages;
    DEFAULT(pVertexInputState, VertexInput, VERTEX_INPUT, );
    DEFAULT(pInputAssemblyState, InputAssembly, INPUT_ASSEMBLY,
            .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
    DEFAULT(pViewportState, Viewport, VIEWPORT, .viewportCount = 1, .pViewports = &viewport,
            .scissorCount = 1, .pScissors = &scissor);
    DEFAULT(pRasterizationState, Rasterization, RASTERIZATION, .lineWidth = 1);
    DEFAULT(pMultisampleState, Multisample, MULTISAMPLE,
            .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT);
    DEFAULT(pDepthStencilState, DepthStencil, DEPTH_STENCIL, );
    DEFAULT(pColorBlendState, ColorBlend, COLOR_BLEND, .attachmentCount = 1,
            .pAttachments = &opaque);
#undef DEFAULT
    VkPipeline pipeline;
    MUST(vkCreateGraphicsPipelines(gpu->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    GPU_OWN(gpu, PIPELINE, pipeline);
    return pipeline;
}
