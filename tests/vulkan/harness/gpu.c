// The device, its objects' lifetimes, and commands.
#include "tests/vulkan/harness/gpu.h"

#include <stdio.h>
#include <stdlib.h>

void Gpu_Fail(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    exit(1);
}

static void Gpu_CreateDevice(Gpu *gpu, const GpuOptions *options) {
    VkPhysicalDeviceFeatures2 *features =
        INFO(VkPhysicalDeviceFeatures2, PHYSICAL_DEVICE_FEATURES_2, );
    VkPhysicalDeviceVulkan13Features *last =
        INFO(VkPhysicalDeviceVulkan13Features, PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, );
    features->pNext = INFO(VkPhysicalDeviceVulkan11Features, PHYSICAL_DEVICE_VULKAN_1_1_FEATURES,
                           .pNext = INFO(VkPhysicalDeviceVulkan12Features,
                                         PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, .pNext = last));
    vkGetPhysicalDeviceFeatures2(gpu->physical, features);
    last->pNext = options->features;

    const char *extensions[3] = {VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME};
    uint32_t count = 1;
    if (options->window) {
        extensions[count++] = VK_KHR_SWAPCHAIN_EXTENSION_NAME;
    }
    if (options->extension) {
        extensions[count++] = options->extension;
    }
    const VkDeviceQueueCreateInfo *queue = INFO(VkDeviceQueueCreateInfo, DEVICE_QUEUE_CREATE_INFO,
                                                .queueCount = 1, .pQueuePriorities = &(float){1});
    gpu->allocator = options->allocator;
    MUST(vkCreateDevice(gpu->physical,
                        INFO(VkDeviceCreateInfo, DEVICE_CREATE_INFO, .pNext = features,
                             .queueCreateInfoCount = 1, .pQueueCreateInfos = queue,
                             .enabledExtensionCount = count, .ppEnabledExtensionNames = extensions),
                        gpu->allocator, &gpu->device));
    vkGetDeviceQueue(gpu->device, 0, 0, &gpu->queue);
}

static void Gpu_CreatePools(Gpu *gpu) {
    enum { PLENTY = 256, TYPE_COUNT = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT + 1 };
    MUST(vkCreateCommandPool(gpu->device,
                             INFO(VkCommandPoolCreateInfo, COMMAND_POOL_CREATE_INFO,
                                  .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT),
                             NULL, &gpu->command_pool));
    VkDescriptorPoolSize sizes[TYPE_COUNT + 1] = {
        [TYPE_COUNT] = {VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, PLENTY}};
    for (uint32_t type = 0; type < TYPE_COUNT; type++) {
        sizes[type] = (VkDescriptorPoolSize){(VkDescriptorType)type, PLENTY};
    }
    MUST(vkCreateDescriptorPool(gpu->device,
                                INFO(VkDescriptorPoolCreateInfo, DESCRIPTOR_POOL_CREATE_INFO,
                                     .pNext = INFO(VkDescriptorPoolInlineUniformBlockCreateInfo,
                                                   DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO,
                                                   .maxInlineUniformBlockBindings = PLENTY),
                                     .maxSets = PLENTY, .poolSizeCount = COUNT_OF(sizes),
                                     .pPoolSizes = sizes),
                                NULL, &gpu->descriptor_pool));
}

Gpu *Gpu_Open(const GpuOptions *options) {
    static const GpuOptions defaults;
    static const char *const extensions[] = {VK_EXT_DEBUG_UTILS_EXTENSION_NAME,
                                             VK_KHR_SURFACE_EXTENSION_NAME, "VK_KHR_xcb_surface"};
    options = options ? options : &defaults;
    Gpu *gpu = calloc(1, sizeof *gpu);
    REQUIRE(gpu);
    MUST(vkCreateInstance(INFO(VkInstanceCreateInfo, INSTANCE_CREATE_INFO,
                               .pApplicationInfo = INFO(VkApplicationInfo, APPLICATION_INFO,
                                                        .apiVersion = VK_API_VERSION_1_3),
                               .enabledExtensionCount = options->window ? COUNT_OF(extensions) : 1,
                               .ppEnabledExtensionNames = extensions),
                          NULL, &gpu->instance));
    GPU_OWN(gpu, INSTANCE, (uintptr_t)gpu->instance);
    uint32_t count = 1;
    REQUIRE(vkEnumeratePhysicalDevices(gpu->instance, &count, &gpu->physical) >= 0 && count == 1);
    Gpu_CreateDevice(gpu, options);
    Gpu_CreatePools(gpu);
    return gpu;
}

Gpu *Gpu_OpenAnother(const Gpu *first) {
    Gpu *gpu = calloc(1, sizeof *gpu);
    REQUIRE(gpu);
    gpu->instance = first->instance;
    gpu->physical = first->physical;
    Gpu_CreateDevice(gpu, &(GpuOptions){0});
    Gpu_CreatePools(gpu);
    return gpu;
}

static void GpuOwned_Destroy(GpuOwned *owned, VkDevice device) {
#define CASE(TYPE, Name)                                                                           \
    case VK_OBJECT_TYPE_##TYPE:                                                                    \
        vkDestroy##Name(device, (Vk##Name)owned->handle, NULL);                                    \
        break;
    switch (owned->type) {
        CASE(BUFFER, Buffer)
        CASE(BUFFER_VIEW, BufferView)
        CASE(IMAGE, Image)
        CASE(IMAGE_VIEW, ImageView)
        CASE(SAMPLER, Sampler)
        CASE(FENCE, Fence)
        CASE(SEMAPHORE, Semaphore)
        CASE(EVENT, Event)
        CASE(QUERY_POOL, QueryPool)
        CASE(SHADER_MODULE, ShaderModule)
        CASE(PIPELINE, Pipeline)
        CASE(PIPELINE_LAYOUT, PipelineLayout)
        CASE(DESCRIPTOR_SET_LAYOUT, DescriptorSetLayout)
        CASE(DESCRIPTOR_UPDATE_TEMPLATE, DescriptorUpdateTemplate)
        CASE(RENDER_PASS, RenderPass)
        CASE(FRAMEBUFFER, Framebuffer)
        CASE(SWAPCHAIN_KHR, SwapchainKHR)
    case VK_OBJECT_TYPE_DEVICE_MEMORY:
        vkFreeMemory(device, (VkDeviceMemory)owned->handle, NULL);
        break;
    default:
        return;
    }
#undef CASE
    *owned = (GpuOwned){0};
}

void Gpu_Close(Gpu *gpu) {
    MUST(vkDeviceWaitIdle(gpu->device));
    vkDestroyCommandPool(gpu->device, gpu->command_pool, NULL);
    vkDestroyDescriptorPool(gpu->device, gpu->descriptor_pool, NULL);
    for (uint32_t index = gpu->owned_count; index-- > 0;) {
        GpuOwned_Destroy(&gpu->owned[index], gpu->device);
    }
    vkDestroyDevice(gpu->device, gpu->allocator);
    for (uint32_t index = gpu->owned_count; index-- > 0;) {
        if (gpu->owned[index].type == VK_OBJECT_TYPE_SURFACE_KHR) {
            vkDestroySurfaceKHR(gpu->instance, (VkSurfaceKHR)gpu->owned[index].handle, NULL);
        } else if (gpu->owned[index].type == VK_OBJECT_TYPE_INSTANCE) {
            vkDestroyInstance(gpu->instance, NULL);
        }
    }
    free(gpu);
}

void Gpu_Own(Gpu *gpu, VkObjectType type, uint64_t handle) {
    REQUIRE(gpu->owned_count < COUNT_OF(gpu->owned));
    gpu->owned[gpu->owned_count++] = (GpuOwned){type, handle};
}

void Gpu_Destroy(Gpu *gpu, uint64_t handle) {
    uint32_t index = 0;
    while (index < gpu->owned_count && gpu->owned[index].handle != handle) {
        index++;
    }
    REQUIRE(index < gpu->owned_count);
    GpuOwned_Destroy(&gpu->owned[index], gpu->device);
}

void Gpu_Name(const Gpu *gpu, VkObjectType type, uint64_t handle, const char *name) {
    MUST(GPU_FUNCTION(gpu, vkSetDebugUtilsObjectNameEXT)(
        gpu->device, INFO(VkDebugUtilsObjectNameInfoEXT, DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                          .objectType = type, .objectHandle = handle, .pObjectName = name)));
}

VkCommandBuffer Gpu_Begin(const Gpu *gpu) {
    VkCommandBuffer commands;
    MUST(vkAllocateCommandBuffers(gpu->device,
                                  INFO(VkCommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO,
                                       .commandPool = gpu->command_pool, .commandBufferCount = 1),
                                  &commands));
    MUST(vkBeginCommandBuffer(commands,
                              INFO(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO, )));
    return commands;
}

void Gpu_Submit(const Gpu *gpu, VkCommandBuffer commands, VkFence fence) {
    MUST(vkQueueSubmit(
        gpu->queue, 1,
        INFO(VkSubmitInfo, SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands),
        fence));
}

void Gpu_Run(const Gpu *gpu, VkCommandBuffer commands) {
    Commands_Barrier(commands);
    MUST(vkEndCommandBuffer(commands));
    Gpu_Submit(gpu, commands, VK_NULL_HANDLE);
    MUST(vkQueueWaitIdle(gpu->queue));
}

void Commands_Barrier(VkCommandBuffer commands) {
    const VkMemoryBarrier *barrier =
        INFO(VkMemoryBarrier, MEMORY_BARRIER, .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
             .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT);
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                         barrier, 0, NULL, 0, NULL);
}

void Commands_Transition(VkCommandBuffer commands, const GpuImage *image, VkImageLayout from,
                         VkImageLayout to) {
    const VkImageMemoryBarrier *barrier = INFO(
        VkImageMemoryBarrier, IMAGE_MEMORY_BARRIER, .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT, .oldLayout = from,
        .newLayout = to, .image = image->handle,
        .subresourceRange = Format_WholeRange(image->format));
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1, barrier);
}

void Commands_Copy(VkCommandBuffer commands, VkBuffer from, VkDeviceSize from_offset, VkBuffer to,
                   VkDeviceSize to_offset, VkDeviceSize size) {
    vkCmdCopyBuffer(commands, from, to, 1, &(VkBufferCopy){from_offset, to_offset, size});
}

void Commands_Download(VkCommandBuffer commands, const GpuImage *image, VkImageLayout layout,
                       VkBuffer to) {
    const VkBufferImageCopy region = {
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .imageExtent = {image->extent.width, image->extent.height, 1}};
    Commands_Transition(commands, image, layout, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    vkCmdCopyImageToBuffer(commands, image->handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, to, 1,
                           &region);
}
