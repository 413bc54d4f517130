// Allocates, maps and frees device memory.
#include "capture/vulkan/memory/memory.h"

#include "capture/vulkan/objects/resources.h"
#include "capture/vulkan/queue/results.h"

#include <string.h>

static void Memory_Finish(Object *object) {
    Memory *memory = (Memory *)object;
    for (size_t index = 0; index < memory->resources.count; index++) {
        memory->resources.items[index]->memory = NULL;
    }
    PageWatch_Stop(&memory->watch);
    Memory_DropShadow(memory);
    ARRAY_FREE(&memory->exposed);
    ARRAY_FREE(&memory->lent);
    ARRAY_FREE(&memory->device_made);
    ARRAY_FREE(&memory->resources);
    ARRAY_FREE(&memory->unseen);
}

static void Memory_Zero(void *context, Range range) {
    const Memory *memory = context;
    memset(memory->bytes + range.start, 0, Range_Size(range));
}

// Fresh memory is undefined in Vulkan and zero in replay. Left as it is, its rubbish would pass for
// host writes, and hide those that happen to equal it.
static void Memory_MapAndZero(Device *device, Memory *memory) {
    const VkDeviceMemory handle = (VkDeviceMemory)memory->object.handle;
    void *bytes;
    if (device->driver.MapMemory(device->handle, handle, 0, VK_WHOLE_SIZE, 0, &bytes) !=
        VK_SUCCESS) {
        Writer_Fail(device->writer, "cannot map the program's memory");
        return;
    }
    memory->bytes = bytes;
    if (device->is_cpu) {
        PageWatch_Start(&memory->watch, bytes, memory->size);
    }
    PageWatch_TakeTouched(&memory->watch, (Range){0, memory->size}, Memory_Zero, memory);
    if (!memory->coherent) {
        const VkMappedMemoryRange all = {.sType = VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE,
                                         .memory = handle,
                                         .size = VK_WHOLE_SIZE};
        device->driver.FlushMappedMemoryRanges(device->handle, 1, &all);
    }
}

VkResult Hook_AllocateMemory(VkDevice handle, const VkMemoryAllocateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDeviceMemory *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.AllocateMemory(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    // Imported memory has contents, and is not ours to clear.
    const bool fresh = Device_CheckChain(device, info->pNext, "vkAllocateMemory");
    const VkMemoryPropertyFlags flags =
        device->memory_types.memoryTypes[info->memoryTypeIndex].propertyFlags;
    Device_Lock(device);
    Memory *memory = Object_Create(device, OBJECT_MEMORY, HANDLE(*out), sizeof *memory);
    if (memory) {
        memory->object.finish = Memory_Finish;
        memory->size = info->allocationSize;
        memory->coherent = flags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
        EMIT(device, RP_CALL_vkAllocateMemory, CreateHeap,
             .id = {Object_Number(device, &memory->object)}, .size = memory->size);
    }
    Device_Unlock(device);
    if (memory && fresh && (flags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT) &&
        Writer_IsActive(device->writer)) {
        Memory_MapAndZero(device, memory);
    }
    return VK_SUCCESS;
}

void Hook_FreeMemory(VkDevice handle, VkDeviceMemory memory,
                     const VkAllocationCallbacks *allocator) {
    Device *device = Device_Of(handle);
    Device_Forget(device, OBJECT_MEMORY, HANDLE(memory), RP_CALL_vkFreeMemory);
    device->driver.FreeMemory(handle, memory, allocator);
}

VkResult Hook_MapMemory(VkDevice handle, VkDeviceMemory target, VkDeviceSize offset,
                        VkDeviceSize size, VkMemoryMapFlags flags, void **out) {
    Device *device = Device_Of(handle);
    Memory *memory = Object_Find(device, OBJECT_MEMORY, HANDLE(target));
    if (!memory || !memory->bytes) {
        return device->driver.MapMemory(handle, target, offset, size, flags, out);
    }
    *out = memory->bytes + offset;
    if (!Writer_IsActive(device->writer)) {
        return VK_SUCCESS;
    }
    Device_Lock(device);
    if (Device_Allocated(device, Memory_MakeShadow(device, memory))) {
        memory->mapped = (Range){offset, MIN(Size_Add(offset, size), memory->size)};
        Device_Allocated(device, RangeSet_Add(&memory->exposed, memory->mapped));
        Progress_TakeBack(device, memory);
        Results_Reveal(device, memory);
    }
    Device_Unlock(device);
    Progress_Settle(device, SETTLE_MAPPED);
    return VK_SUCCESS;
}

// The layer's own mapping stays, so the host's writes can wait for a submission that reaches them.
void Hook_UnmapMemory(VkDevice handle, VkDeviceMemory target) {
    Device *device = Device_Of(handle);
    Memory *memory = Object_Find(device, OBJECT_MEMORY, HANDLE(target));
    if (!memory || !memory->bytes) {
        device->driver.UnmapMemory(handle, target);
        return;
    }
    Device_Lock(device);
    memory->mapped = (Range){0};
    Device_Unlock(device);
}
