// An X window with a swapchain, for a Gpu that was opened with `window`.
#ifndef TESTS_VULKAN_HARNESS_WINDOW_H
#define TESTS_VULKAN_HARNESS_WINDOW_H

#include "tests/vulkan/harness/gpu.h"

typedef struct GpuWindow {
    struct xcb_connection_t *connection; // stays open until the program ends
    uint32_t id;
    VkSurfaceKHR surface;
    VkSwapchainKHR swapchain;
    VkFormat format;
    GpuImage images[8]; // without views
} GpuWindow;

GpuWindow GpuWindow_Open(Gpu *gpu, VkFormat format, VkExtent2D extent);

// Replaces the swapchain. The device must be idle.
void GpuWindow_Resize(GpuWindow *window, Gpu *gpu, VkExtent2D extent);

uint32_t GpuWindow_Acquire(const GpuWindow *window, const Gpu *gpu, VkSemaphore signal);
void GpuWindow_Present(const GpuWindow *window, const Gpu *gpu, uint32_t image, VkSemaphore wait);

#endif
