#include "tests/vulkan/harness/window.h"

#include <xcb/xcb.h>

#include <vulkan/vulkan_xcb.h>

static void GpuWindow_CreateSwapchain(GpuWindow *window, Gpu *gpu) {
    VkSurfaceCapabilitiesKHR capabilities;
    MUST(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu->physical, window->surface, &capabilities));
    const VkSwapchainKHR old = window->swapchain;
    MUST(vkCreateSwapchainKHR(
        gpu->device,
        INFO(VkSwapchainCreateInfoKHR, SWAPCHAIN_CREATE_INFO_KHR, .surface = window->surface,
             .minImageCount = capabilities.minImageCount, .imageFormat = window->format,
             .imageExtent = capabilities.currentExtent, .imageArrayLayers = 1,
             .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
             .preTransform = capabilities.currentTransform,
             .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
             .presentMode = VK_PRESENT_MODE_FIFO_KHR, .oldSwapchain = old),
        NULL, &window->swapchain));
    if (old) {
        GPU_DESTROY(gpu, old);
    }
    GPU_OWN(gpu, SWAPCHAIN_KHR, window->swapchain);
    VkImage images[COUNT_OF(window->images)];
    uint32_t count;
    MUST(vkGetSwapchainImagesKHR(gpu->device, window->swapchain, &count, NULL));
    REQUIRE(count <= COUNT_OF(images));
    MUST(vkGetSwapchainImagesKHR(gpu->device, window->swapchain, &count, images));
    for (uint32_t index = 0; index < count; index++) {
        window->images[index] = (GpuImage){.handle = images[index],
                                           .format = window->format,
                                           .extent = capabilities.currentExtent};
    }
}

GpuWindow GpuWindow_Open(Gpu *gpu, VkFormat format, VkExtent2D extent) {
    GpuWindow window = {.connection = xcb_connect(NULL, NULL), .format = format};
    REQUIRE(!xcb_connection_has_error(window.connection));
    const xcb_screen_t *screen = xcb_setup_roots_iterator(xcb_get_setup(window.connection)).data;
    window.id = xcb_generate_id(window.connection);
    xcb_create_window(window.connection, XCB_COPY_FROM_PARENT, window.id, screen->root, 0, 0,
                      (uint16_t)extent.width, (uint16_t)extent.height, 0,
                      XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual, 0, NULL);
    xcb_map_window(window.connection, window.id);
    MUST(vkCreateXcbSurfaceKHR(gpu->instance,
                               INFO(VkXcbSurfaceCreateInfoKHR, XCB_SURFACE_CREATE_INFO_KHR,
                                    .connection = window.connection, .window = window.id),
                               NULL, &window.surface));
    GPU_OWN(gpu, SURFACE_KHR, window.surface);
    GpuWindow_CreateSwapchain(&window, gpu);
    return window;
}

void GpuWindow_Resize(GpuWindow *window, Gpu *gpu, VkExtent2D extent) {
    xcb_configure_window(window->connection, window->id,
                         XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                         (uint32_t[]){extent.width, extent.height});
    GpuWindow_CreateSwapchain(window, gpu);
}

uint32_t GpuWindow_Acquire(const GpuWindow *window, const Gpu *gpu, VkSemaphore signal) {
    uint32_t image;
    MUST(vkAcquireNextImageKHR(gpu->device, window->swapchain, UINT64_MAX, signal, VK_NULL_HANDLE,
                               &image));
    return image;
}

void GpuWindow_Present(const GpuWindow *window, const Gpu *gpu, uint32_t image, VkSemaphore wait) {
    MUST(vkQueuePresentKHR(gpu->queue,
                           INFO(VkPresentInfoKHR, PRESENT_INFO_KHR, .waitSemaphoreCount = wait != 0,
                                .pWaitSemaphores = &wait, .swapchainCount = 1,
                                .pSwapchains = &window->swapchain, .pImageIndices = &image)));
}
