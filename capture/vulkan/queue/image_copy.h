// Reads a swapchain image back with commands of the layer's own.
#ifndef CAPTURE_VULKAN_QUEUE_IMAGE_COPY_H
#define CAPTURE_VULKAN_QUEUE_IMAGE_COPY_H

#include "capture/vulkan/objects/resources.h"

// Waits for the semaphores on the queue, copies an image that is ready to present, and records it
// as the observation `key`. Returns whether the waits have been used up. Blocks, and takes no lock.
bool Image_ObservePresented(Device *device, VkQueue queue, const Image *image, uint32_t key,
                            const VkSemaphore *waits, uint32_t wait_count);

#endif
