// Fences, semaphores and events, and what the host does with them. No wait holds the lock.
#include "capture/vulkan/queue/fences.h"

RpFencePoint Fence_WaitPoint(const Fence *fence, uint64_t value) {
    return fence ? (RpFencePoint){{fence->object.id}, fence->timeline ? value : fence->count}
                 : (RpFencePoint){0};
}

RpFencePoint Fence_SignalPoint(Fence *fence, uint64_t value) {
    if (fence) {
        fence->count++;
        fence->reset = false;
    }
    return Fence_WaitPoint(fence, value);
}

static void Fence_Create(Device *device, RpCall call, ObjectKind kind, uint64_t handle,
                         bool timeline, uint64_t value) {
    Device_Lock(device);
    Fence *fence = Object_Create(device, kind, handle, sizeof *fence);
    if (fence) {
        fence->timeline = timeline;
        fence->reset = value == 0;
        fence->count = fence->promised = fence->seen = value;
        EMIT(device, call, CreateFence, .id = {Object_Number(device, &fence->object)},
             .value = value);
    }
    Device_Unlock(device);
}

// Records that the host has seen a value, unless it has before.
static void Fence_See(Device *device, RpCall call, ObjectKind kind, uint64_t handle,
                      uint64_t value) {
    Device_Lock(device);
    Fence *fence = Object_Find(device, kind, handle);
    if (fence && (value = fence->timeline ? value : MIN(value, fence->count)) > fence->seen) {
        fence->seen = value;
        EMIT(device, call, Wait, .fence = {fence->object.id}, .value = value);
        Progress_NoteReached(device, fence->object.id, value);
    }
    Device_Unlock(device);
}

// ---- VkFence

VkResult Hook_CreateFence(VkDevice handle, const VkFenceCreateInfo *info,
                          const VkAllocationCallbacks *allocator, VkFence *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateFence(handle, info, allocator, out);
    if (result == VK_SUCCESS) {
        Fence_Create(device, RP_CALL_vkCreateFence, OBJECT_FENCE, HANDLE(*out), false,
                     (info->flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0);
    }
    return result;
}

DESTROY_HOOK(Fence, OBJECT_FENCE, RP_CALL_vkDestroyFence)

VkResult Hook_ResetFences(VkDevice handle, uint32_t count, const VkFence *fences) {
    Device *device = Device_Of(handle);
    Device_Lock(device);
    for (uint32_t index = 0; index < count; index++) {
        Fence *fence = Object_Find(device, OBJECT_FENCE, HANDLE(fences[index]));
        if (fence) {
            fence->reset = true;
        }
    }
    Device_Unlock(device);
    return device->driver.ResetFences(handle, count, fences);
}

// The signal that a wait from now on is for. Once the wait returns, another thread may already have
// reset the fence and submitted it again.
static uint64_t Fence_Target(Device *device, VkFence handle) {
    Device_Lock(device);
    const Fence *fence = Object_Find(device, OBJECT_FENCE, HANDLE(handle));
    const uint64_t target = fence ? fence->count + fence->reset : 0;
    Device_Unlock(device);
    return target;
}

VkResult Hook_GetFenceStatus(VkDevice handle, VkFence fence) {
    Device *device = Device_Of(handle);
    const uint64_t target = Fence_Target(device, fence);
    const VkResult result = device->driver.GetFenceStatus(handle, fence);
    if (result == VK_SUCCESS) {
        Fence_See(device, RP_CALL_vkGetFenceStatus, OBJECT_FENCE, HANDLE(fence), target);
    }
    return result;
}

VkResult Hook_WaitForFences(VkDevice handle, uint32_t count, const VkFence *fences, VkBool32 all,
                            uint64_t timeout) {
    Device *device = Device_Of(handle);
    Arena arena = {0};
    uint64_t *targets = DEVICE_NEW(device, &arena, uint64_t, count);
    for (uint32_t index = 0; targets && index < count; index++) {
        targets[index] = Fence_Target(device, fences[index]);
    }
    const VkResult result = device->driver.WaitForFences(handle, count, fences, all, timeout);
    for (uint32_t index = 0; targets && result == VK_SUCCESS && index < count; index++) {
        if (all || count == 1 ||
            device->driver.GetFenceStatus(handle, fences[index]) == VK_SUCCESS) {
            Fence_See(device, RP_CALL_vkWaitForFences, OBJECT_FENCE, HANDLE(fences[index]),
                      targets[index]);
        }
    }
    Arena_Free(&arena);
    return result;
}

// ---- VkSemaphore

VkResult Hook_CreateSemaphore(VkDevice handle, const VkSemaphoreCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkSemaphore *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateSemaphore(handle, info, allocator, out);
    const VkSemaphoreTypeCreateInfo *type =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    const bool timeline = type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
    if (result == VK_SUCCESS) {
        Fence_Create(device, RP_CALL_vkCreateSemaphore, OBJECT_SEMAPHORE, HANDLE(*out), timeline,
                     timeline ? type->initialValue : 0);
    }
    return result;
}

DESTROY_HOOK(Semaphore, OBJECT_SEMAPHORE, RP_CALL_vkDestroySemaphore)

VkResult Hook_GetSemaphoreCounterValue(VkDevice handle, VkSemaphore semaphore, uint64_t *value) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.GetSemaphoreCounterValue(handle, semaphore, value);
    if (result == VK_SUCCESS) {
        Fence_See(device, RP_CALL_vkGetSemaphoreCounterValue, OBJECT_SEMAPHORE, HANDLE(semaphore),
                  *value);
    }
    return result;
}

VkResult Hook_WaitSemaphores(VkDevice handle, const VkSemaphoreWaitInfo *info, uint64_t timeout) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.WaitSemaphores(handle, info, timeout);
    const bool any = (info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) && info->semaphoreCount > 1;
    for (uint32_t index = 0; result == VK_SUCCESS && index < info->semaphoreCount; index++) {
        const VkSemaphore semaphore = info->pSemaphores[index];
        uint64_t reached = any ? 0 : info->pValues[index];
        if (any) {
            device->driver.GetSemaphoreCounterValue(handle, semaphore, &reached);
        }
        if (reached >= info->pValues[index]) {
            Fence_See(device, RP_CALL_vkWaitSemaphores, OBJECT_SEMAPHORE, HANDLE(semaphore),
                      info->pValues[index]);
        }
    }
    return result;
}

VkResult Hook_SignalSemaphore(VkDevice handle, const VkSemaphoreSignalInfo *info) {
    Device *device = Device_Of(handle);
    Device_Lock(device);
    Fence *fence = Object_Find(device, OBJECT_SEMAPHORE, HANDLE(info->semaphore));
    if (fence && Writer_IsActive(device->writer)) {
        fence->promised = MAX(fence->promised, info->value);
        Progress_Release(device);
        EMIT(device, RP_CALL_vkSignalSemaphore, Signal, .fence = {fence->object.id},
             .value = info->value);
        Writer_Commit(device->writer);
    }
    Device_Unlock(device);
    const VkResult result = device->driver.SignalSemaphore(handle, info);
    Progress_Settle(device, SETTLE_MAPPED);
    return result;
}

// ---- Idle queues

static uint64_t Device_LastSerial(Device *device) {
    Device_Lock(device);
    const uint64_t serial = device->progress->last_serial;
    Device_Unlock(device);
    return serial;
}

static VkResult Device_SeeIdle(Device *device, RpCall call, uint32_t queue, uint64_t serial,
                               VkResult result) {
    if (result == VK_SUCCESS) {
        Device_Lock(device);
        EMIT(device, call, WaitIdle, .queue = {queue});
        Progress_NoteFinished(device, queue, serial);
        Device_Unlock(device);
    }
    return result;
}

VkResult Hook_QueueWaitIdle(VkQueue queue) {
    Device *device = Device_Of(queue);
    const uint64_t serial = Device_LastSerial(device);
    return Device_SeeIdle(device, RP_CALL_vkQueueWaitIdle,
                          Object_Id(device, OBJECT_QUEUE, (uintptr_t)queue), serial,
                          device->driver.QueueWaitIdle(queue));
}

VkResult Hook_DeviceWaitIdle(VkDevice handle) {
    Device *device = Device_Of(handle);
    const uint64_t serial = Device_LastSerial(device);
    return Device_SeeIdle(device, RP_CALL_vkDeviceWaitIdle, 0, serial,
                          device->driver.DeviceWaitIdle(handle));
}

// ---- VkEvent

VkResult Hook_CreateEvent(VkDevice handle, const VkEventCreateInfo *info,
                          const VkAllocationCallbacks *allocator, VkEvent *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateEvent(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    Object *event = Object_Create(device, OBJECT_EVENT, HANDLE(*out), sizeof *event);
    if (event) {
        EMIT(device, RP_CALL_vkCreateEvent, CreateEvent, .id = {Object_Number(device, event)});
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(Event, OBJECT_EVENT, RP_CALL_vkDestroyEvent)

VkResult Hook_GetEventStatus(VkDevice handle, VkEvent event) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.GetEventStatus(handle, event);
    if (result == VK_EVENT_SET) {
        Progress_Settle(device, SETTLE_TOLD);
    }
    return result;
}

VkResult Hook_SetEvent(VkDevice handle, VkEvent event) {
    Device *device = Device_Of(handle);
    Device_Lock(device);
    if (Writer_IsActive(device->writer)) {
        Progress_Rescan(device);
        EMIT(device, RP_CALL_vkSetEvent, SetEvent,
             .event = {Object_Id(device, OBJECT_EVENT, HANDLE(event))}, .stages = RP_STAGE_HOST);
        Writer_Commit(device->writer);
    }
    Device_Unlock(device);
    return device->driver.SetEvent(handle, event);
}

VkResult Hook_ResetEvent(VkDevice handle, VkEvent event) {
    Device *device = Device_Of(handle);
    EMIT(device, RP_CALL_vkResetEvent, ResetEvent,
         .event = {Object_Id(device, OBJECT_EVENT, HANDLE(event))}, .stages = RP_STAGE_HOST);
    return device->driver.ResetEvent(handle, event);
}
