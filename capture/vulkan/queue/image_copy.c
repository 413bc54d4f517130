#include "capture/vulkan/queue/image_copy.h"

#include "capture/vulkan/queue/progress.h"

// Everything is made for one copy and destroyed after it: most frames are not observed.
typedef struct ImageCopy {
    Device *device;
    uint64_t size;
    VkBuffer buffer;
    VkDeviceMemory memory;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkFence fence;
} ImageCopy;

// Every device has coherent memory for buffers. Cached memory is much quicker to read.
static uint32_t Device_ReadableType(const Device *device, uint32_t allowed) {
    const VkMemoryPropertyFlags needed =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    uint32_t best = 0;
    for (uint32_t type = device->memory_types.memoryTypeCount, best_rank = 1; type-- > 0;) {
        const VkMemoryPropertyFlags flags = device->memory_types.memoryTypes[type].propertyFlags;
        const bool usable = (allowed >> type & 1) && (flags & needed) == needed;
        const uint32_t rank = !usable ? 0 : flags & VK_MEMORY_PROPERTY_HOST_CACHED_BIT ? 2 : 1;
        if (rank >= best_rank) {
            best = type;
            best_rank = rank;
        }
    }
    return best;
}

static bool ImageCopy_CreateBuffer(ImageCopy *copy) {
    const DeviceFunctions *driver = &copy->device->driver;
    VkDevice device = copy->device->handle;
    const VkBufferCreateInfo buffer = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                       .size = copy->size,
                                       .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    if (driver->CreateBuffer(device, &buffer, NULL, &copy->buffer) != VK_SUCCESS) {
        return false;
    }
    VkMemoryRequirements needs;
    driver->GetBufferMemoryRequirements(device, copy->buffer, &needs);
    const VkMemoryAllocateInfo memory = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
        .allocationSize = needs.size,
        .memoryTypeIndex = Device_ReadableType(copy->device, needs.memoryTypeBits)};
    return driver->AllocateMemory(device, &memory, NULL, &copy->memory) == VK_SUCCESS &&
           driver->BindBufferMemory(device, copy->buffer, copy->memory, 0) == VK_SUCCESS;
}

static bool ImageCopy_CreateCommands(ImageCopy *copy, uint32_t family) {
    const DeviceFunctions *driver = &copy->device->driver;
    VkDevice device = copy->device->handle;
    const VkFenceCreateInfo fence = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    const VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                          .queueFamilyIndex = family};
    if (driver->CreateFence(device, &fence, NULL, &copy->fence) != VK_SUCCESS ||
        driver->CreateCommandPool(device, &pool, NULL, &copy->pool) != VK_SUCCESS) {
        return false;
    }
    const VkCommandBufferAllocateInfo commands = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = copy->pool,
        .commandBufferCount = 1};
    return driver->AllocateCommandBuffers(device, &commands, &copy->commands) == VK_SUCCESS &&
           copy->device->adopt(device, copy->commands) == VK_SUCCESS;
}

static void ImageCopy_Transition(const ImageCopy *copy, VkImage image, VkImageLayout from,
                                 VkImageLayout to) {
    const VkMemoryBarrier memory = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                    .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                    .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT};
    const VkImageMemoryBarrier transition = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    copy->device->driver.CmdPipelineBarrier(copy->commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                            VK_PIPELINE_STAGE_ALL_COMMANDS_BIT |
                                                VK_PIPELINE_STAGE_HOST_BIT,
                                            0, 1, &memory, 0, NULL, 1, &transition);
}

static bool ImageCopy_Record(const ImageCopy *copy, const Image *image) {
    const DeviceFunctions *driver = &copy->device->driver;
    const VkImage handle = (VkImage)image->resource.object.handle;
    const VkImageLayout readable = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                            .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    const VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                      .imageExtent = {image->desc.width, image->desc.height, 1}};
    if (driver->BeginCommandBuffer(copy->commands, &begin) != VK_SUCCESS) {
        return false;
    }
    ImageCopy_Transition(copy, handle, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, readable);
    driver->CmdCopyImageToBuffer(copy->commands, handle, readable, copy->buffer, 1, &region);
    ImageCopy_Transition(copy, handle, readable, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    return driver->EndCommandBuffer(copy->commands) == VK_SUCCESS;
}

static bool ImageCopy_Submit(const ImageCopy *copy, VkQueue queue, const VkSemaphore *waits,
                             uint32_t wait_count) {
    Arena arena = {0};
    VkPipelineStageFlags *stages =
        DEVICE_NEW(copy->device, &arena, VkPipelineStageFlags, wait_count);
    for (uint32_t index = 0; stages && index < wait_count; index++) {
        stages[index] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    }
    const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .waitSemaphoreCount = wait_count,
                                 .pWaitSemaphores = waits,
                                 .pWaitDstStageMask = stages,
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &copy->commands};
    const bool submitted =
        stages && copy->device->driver.QueueSubmit(queue, 1, &submit, copy->fence) == VK_SUCCESS;
    Arena_Free(&arena);
    return submitted;
}

static void ImageCopy_Observe(const ImageCopy *copy, uint32_t key) {
    Device *device = copy->device;
    void *texels;
    if (device->driver.WaitForFences(device->handle, 1, &copy->fence, VK_TRUE, UINT64_MAX) ==
            VK_SUCCESS &&
        device->driver.MapMemory(device->handle, copy->memory, 0, VK_WHOLE_SIZE, 0, &texels) ==
            VK_SUCCESS) {
        EMIT(device, NO_CALL, Observation, .key = key, .data = {texels, copy->size});
        Writer_Commit(device->writer);
    }
}

bool Image_ObservePresented(Device *device, VkQueue queue, const Image *image, uint32_t key,
                            const VkSemaphore *waits, uint32_t wait_count) {
    const Queue *known = Object_Find(device, OBJECT_QUEUE, (uintptr_t)queue);
    const FormatInfo *format = Format_Info(image->desc.format);
    if (!known || !known->can_copy || !format) {
        return false;
    }
    ImageCopy copy = {device, Format_ImageBytes(format, image->desc.width, image->desc.height)};
    const bool submitted =
        ImageCopy_CreateBuffer(&copy) && ImageCopy_CreateCommands(&copy, known->family) &&
        ImageCopy_Record(&copy, image) && ImageCopy_Submit(&copy, queue, waits, wait_count);
    if (submitted) {
        ImageCopy_Observe(&copy, key);
    }
    device->driver.DestroyFence(device->handle, copy.fence, NULL);
    device->driver.DestroyCommandPool(device->handle, copy.pool, NULL);
    device->driver.DestroyBuffer(device->handle, copy.buffer, NULL);
    device->driver.FreeMemory(device->handle, copy.memory, NULL);
    return submitted;
}
