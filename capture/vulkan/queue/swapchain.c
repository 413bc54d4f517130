// Swapchains, whose images are ordinary textures, and the acquiring and presenting of those.
#include "capture/vulkan/queue/fences.h"
#include "capture/vulkan/queue/image_copy.h"

typedef struct Swapchain {
    Object object;
    RpSurface surface; // shared with the swapchains that replace it
    VkImage *images;
    uint32_t image_count;
    bool readable; // its images can be copied from
} Swapchain;

static RpSurface Device_Surface(Device *device, VkSurfaceKHR handle) {
    MapEntry *entry = Map_Insert(&device->surfaces, HANDLE(handle));
    if (!Device_Allocated(device, entry != NULL)) {
        return (RpSurface){0};
    }
    if (entry->number == 0) {
        entry->number = ++device->last_id;
        EMIT(device, RP_CALL_vkCreateSwapchainKHR, CreateSurface, .id = {device->last_id});
    }
    return (RpSurface){(uint32_t)entry->number};
}

static void Swapchain_AddImages(Device *device, Swapchain *swapchain,
                                const VkSwapchainCreateInfoKHR *info) {
    const VkSwapchainKHR handle = (VkSwapchainKHR)swapchain->object.handle;
    uint32_t count = 0;
    device->driver.GetSwapchainImagesKHR(device->handle, handle, &count, NULL);
    swapchain->images = DEVICE_NEW(device, &swapchain->object.arena, VkImage, count);
    if (!swapchain->images ||
        !Device_Allocated(device, device->driver.GetSwapchainImagesKHR(
                                      device->handle, handle, &count, swapchain->images) >= 0)) {
        return;
    }
    swapchain->image_count = count;
    const RpTextureDesc desc = {.format = Device_CheckFormat(device, info->imageFormat),
                                .width = info->imageExtent.width,
                                .height = info->imageExtent.height,
                                .depth = 1,
                                .mips = 1,
                                .layers = info->imageArrayLayers,
                                .samples = 1,
                                .usage = Usage_FromImage(info->imageUsage) | RP_USAGE_PRESENT};
    for (uint32_t index = 0; index < count; index++) {
        Image_AddPresentable(device, swapchain->images[index], &desc, &swapchain->object);
    }
}

static bool Surface_CanBeObserved(const Device *device, VkSurfaceKHR surface) {
    VkSurfaceCapabilitiesKHR capabilities;
    return Writer_IsActive(device->writer) && Writer_Observe(device->writer) != OBSERVE_NONE &&
           device->instance->driver.GetPhysicalDeviceSurfaceCapabilitiesKHR(
               device->physical, surface, &capabilities) == VK_SUCCESS &&
           (capabilities.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
}

VkResult Hook_CreateSwapchainKHR(VkDevice handle, const VkSwapchainCreateInfoKHR *info,
                                 const VkAllocationCallbacks *allocator, VkSwapchainKHR *out) {
    Device *device = Device_Of(handle);
    const bool readable = Surface_CanBeObserved(device, info->surface);
    VkSwapchainCreateInfoKHR changed = *info;
    changed.imageUsage |= readable ? VK_IMAGE_USAGE_TRANSFER_SRC_BIT : 0;
    const VkResult result = device->driver.CreateSwapchainKHR(handle, &changed, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    Swapchain *swapchain = Object_Create(device, OBJECT_SWAPCHAIN, HANDLE(*out), sizeof *swapchain);
    if (swapchain) {
        swapchain->readable = readable;
        swapchain->surface = Device_Surface(device, info->surface);
        Swapchain_AddImages(device, swapchain, info);
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(SwapchainKHR, OBJECT_SWAPCHAIN, RP_CALL_vkDestroySwapchainKHR)

static const Image *Swapchain_Image(const Device *device, const Swapchain *swapchain,
                                    uint32_t index) {
    return Image_Of(device,
                    index < swapchain->image_count ? swapchain->images[index] : VK_NULL_HANDLE);
}

static void Device_Acquire(Device *device, RpCall call, VkSwapchainKHR handle, uint32_t index,
                           VkSemaphore semaphore, VkFence fence) {
    Device_Lock(device);
    const Swapchain *swapchain = Object_Find(device, OBJECT_SWAPCHAIN, HANDLE(handle));
    Fence *signalled[] = {Object_Find(device, OBJECT_SEMAPHORE, HANDLE(semaphore)),
                          Object_Find(device, OBJECT_FENCE, HANDLE(fence))};
    RpFencePoint signals[COUNT_OF(signalled)];
    uint32_t count = 0;
    for (size_t which = 0; which < COUNT_OF(signalled); which++) {
        if (signalled[which]) {
            signals[count] = Fence_SignalPoint(signalled[which], 0);
            signalled[which]->promised = signals[count++].value;
        }
    }
    if (swapchain) {
        EMIT(device, call, Acquire, .surface = swapchain->surface,
             .texture = {Swapchain_Image(device, swapchain, index)->resource.object.id},
             .signals = signals, .signal_count = count);
    }
    Device_Unlock(device);
}

VkResult Hook_AcquireNextImageKHR(VkDevice handle, VkSwapchainKHR swapchain, uint64_t timeout,
                                  VkSemaphore semaphore, VkFence fence, uint32_t *index) {
    Device *device = Device_Of(handle);
    const VkResult result =
        device->driver.AcquireNextImageKHR(handle, swapchain, timeout, semaphore, fence, index);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
        Device_Acquire(device, RP_CALL_vkAcquireNextImageKHR, swapchain, *index, semaphore, fence);
    }
    return result;
}

VkResult Hook_AcquireNextImage2KHR(VkDevice handle, const VkAcquireNextImageInfoKHR *info,
                                   uint32_t *index) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.AcquireNextImage2KHR(handle, info, index);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
        Device_Acquire(device, RP_CALL_vkAcquireNextImage2KHR, info->swapchain, *index,
                       info->semaphore, info->fence);
    }
    return result;
}

// Returns the key under which to observe the image, or 0. Only a call's first Present has the
// waits; the others follow it on the queue.
static uint32_t Device_Present(Device *device, VkQueue handle, const VkPresentInfoKHR *info,
                               uint32_t which, const Swapchain *swapchain) {
    const uint32_t queue = Object_Id(device, OBJECT_QUEUE, (uintptr_t)handle);
    const uint32_t wait_count = which == 0 ? info->waitSemaphoreCount : 0;
    Device_Lock(device);
    RpFencePoint *waits = DEVICE_NEW(device, &device->scratch, RpFencePoint, wait_count);
    for (uint32_t index = 0; waits && index < wait_count; index++) {
        waits[index] = Fence_WaitPoint(
            Object_Find(device, OBJECT_SEMAPHORE, HANDLE(info->pWaitSemaphores[index])), 0);
    }
    const uint32_t wanted = Writer_NextObservation(device->writer, RP_OP_PRESENT);
    const uint32_t key =
        swapchain->readable && !Progress_IsHeld(device, queue, UINT64_MAX) ? wanted : 0;
    const Image *image = Swapchain_Image(device, swapchain, info->pImageIndices[which]);
    EMIT(device, RP_CALL_vkQueuePresentKHR, Present, .queue = {queue},
         .surface = swapchain->surface, .texture = {image->resource.object.id}, .waits = waits,
         .wait_count = wait_count, .observation = key);
    Device_Unlock(device);
    Writer_Commit(device->writer);
    return key;
}

VkResult Hook_QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info) {
    Device *device = Device_Of(queue);
    VkPresentInfoKHR rest = *info;
    for (uint32_t which = 0; which < info->swapchainCount; which++) {
        const Swapchain *swapchain =
            Object_Find(device, OBJECT_SWAPCHAIN, HANDLE(info->pSwapchains[which]));
        const uint32_t key = swapchain ? Device_Present(device, queue, info, which, swapchain) : 0;
        if (key != 0 &&
            Image_ObservePresented(device, queue,
                                   Swapchain_Image(device, swapchain, info->pImageIndices[which]),
                                   key, rest.pWaitSemaphores, rest.waitSemaphoreCount)) {
            rest.waitSemaphoreCount = 0;
        }
    }
    return device->driver.QueuePresentKHR(queue, &rest);
}
