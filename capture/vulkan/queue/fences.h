// Fences and semaphores, which are all timelines in the capture. These need the lock.
#ifndef CAPTURE_VULKAN_QUEUE_FENCES_H
#define CAPTURE_VULKAN_QUEUE_FENCES_H

#include "capture/vulkan/queue/progress.h"

// The point that a wait on, or a signal of, `fence` stands for. `value` counts only for a timeline.
// A NULL fence gives no point.
RpFencePoint Fence_WaitPoint(const Fence *fence, uint64_t value);
RpFencePoint Fence_SignalPoint(Fence *fence, uint64_t value);

#endif
