// Debug names and labels, from VK_EXT_debug_utils and VK_EXT_debug_marker.
#include "capture/vulkan/commands/command_buffer.h"

#include <string.h>

// OBJECT_KIND_COUNT for a kind whose name the capture has no place for.
static ObjectKind ObjectKind_FromVulkan(VkObjectType type) {
    static const struct {
        VkObjectType type;
        ObjectKind kind;
    } kinds[] = {
        {VK_OBJECT_TYPE_QUEUE, OBJECT_QUEUE},
        {VK_OBJECT_TYPE_DEVICE_MEMORY, OBJECT_MEMORY},
        {VK_OBJECT_TYPE_BUFFER, OBJECT_BUFFER},
        {VK_OBJECT_TYPE_IMAGE, OBJECT_IMAGE},
        {VK_OBJECT_TYPE_SAMPLER, OBJECT_SAMPLER},
        {VK_OBJECT_TYPE_QUERY_POOL, OBJECT_QUERY_POOL},
        {VK_OBJECT_TYPE_FENCE, OBJECT_FENCE},
        {VK_OBJECT_TYPE_SEMAPHORE, OBJECT_SEMAPHORE},
        {VK_OBJECT_TYPE_EVENT, OBJECT_EVENT},
        {VK_OBJECT_TYPE_SHADER_MODULE, OBJECT_SHADER_MODULE},
        {VK_OBJECT_TYPE_PIPELINE, OBJECT_PIPELINE},
        {VK_OBJECT_TYPE_DESCRIPTOR_SET, OBJECT_DESCRIPTOR_SET},
        {VK_OBJECT_TYPE_RENDER_PASS, OBJECT_RENDER_PASS},
        {VK_OBJECT_TYPE_COMMAND_BUFFER, OBJECT_COMMAND_BUFFER},
    };
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (kinds[index].type == type) {
            return kinds[index].kind;
        }
    }
    return OBJECT_KIND_COUNT;
}

// An object that is not yet in the capture takes its name along when it enters.
static void Device_Name(Device *device, RpCall call, VkObjectType type, uint64_t handle,
                        const char *name) {
    const ObjectKind kind = ObjectKind_FromVulkan(type);
    name = name ? name : "";
    Device_Lock(device);
    Object *object = kind < OBJECT_KIND_COUNT ? Object_Find(device, kind, handle) : NULL;
    if (object && strcmp(object->name ? object->name : "", name) != 0) {
        free(object->name);
        object->name = strdup(name);
        Device_Allocated(device, object->name != NULL);
        if (object->id != 0) {
            EMIT(device, call, SetName, .object = {object->id}, .name = name);
        }
    }
    Device_Unlock(device);
}

VkResult Hook_SetDebugUtilsObjectNameEXT(VkDevice handle,
                                         const VkDebugUtilsObjectNameInfoEXT *info) {
    Device *device = Device_Of(handle);
    Device_Name(device, RP_CALL_vkSetDebugUtilsObjectNameEXT, info->objectType, info->objectHandle,
                info->pObjectName);
    return device->driver.SetDebugUtilsObjectNameEXT(handle, info);
}

// The two extensions number the core object types alike.
VkResult Hook_DebugMarkerSetObjectNameEXT(VkDevice handle,
                                          const VkDebugMarkerObjectNameInfoEXT *info) {
    Device *device = Device_Of(handle);
    Device_Name(device, RP_CALL_vkDebugMarkerSetObjectNameEXT, (VkObjectType)info->objectType,
                info->object, info->pObjectName);
    return device->driver.DebugMarkerSetObjectNameEXT(handle, info);
}

static RpQueue Queue_Id(const Device *device, VkQueue queue) {
    return (RpQueue){Object_Id(device, OBJECT_QUEUE, (uintptr_t)queue)};
}

void Hook_QueueBeginDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *label) {
    Device *device = Device_Of(queue);
    EMIT(device, RP_CALL_vkQueueBeginDebugUtilsLabelEXT, BeginLabel, .name = label->pLabelName,
         .queue = Queue_Id(device, queue));
    device->driver.QueueBeginDebugUtilsLabelEXT(queue, label);
}

void Hook_QueueEndDebugUtilsLabelEXT(VkQueue queue) {
    Device *device = Device_Of(queue);
    EMIT(device, RP_CALL_vkQueueEndDebugUtilsLabelEXT, EndLabel, .queue = Queue_Id(device, queue));
    device->driver.QueueEndDebugUtilsLabelEXT(queue);
}

void Hook_QueueInsertDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *label) {
    Device *device = Device_Of(queue);
    EMIT(device, RP_CALL_vkQueueInsertDebugUtilsLabelEXT, InsertLabel, .name = label->pLabelName,
         .queue = Queue_Id(device, queue));
    device->driver.QueueInsertDebugUtilsLabelEXT(queue, label);
}

void Hook_CmdBeginDebugUtilsLabelEXT(VkCommandBuffer handle, const VkDebugUtilsLabelEXT *label) {
    CommandBuffer *commands = FORWARD(CmdBeginDebugUtilsLabelEXT, handle, label);
    RECORD(commands, BeginLabel, .name = label->pLabelName);
}

void Hook_CmdEndDebugUtilsLabelEXT(VkCommandBuffer handle) {
    CommandBuffer *commands = FORWARD(CmdEndDebugUtilsLabelEXT, handle);
    RECORD(commands, EndLabel, );
}

void Hook_CmdInsertDebugUtilsLabelEXT(VkCommandBuffer handle, const VkDebugUtilsLabelEXT *label) {
    CommandBuffer *commands = FORWARD(CmdInsertDebugUtilsLabelEXT, handle, label);
    RECORD(commands, InsertLabel, .name = label->pLabelName);
}

void Hook_CmdDebugMarkerBeginEXT(VkCommandBuffer handle, const VkDebugMarkerMarkerInfoEXT *marker) {
    CommandBuffer *commands = FORWARD(CmdDebugMarkerBeginEXT, handle, marker);
    RECORD(commands, BeginLabel, .name = marker->pMarkerName);
}

void Hook_CmdDebugMarkerEndEXT(VkCommandBuffer handle) {
    CommandBuffer *commands = FORWARD(CmdDebugMarkerEndEXT, handle);
    RECORD(commands, EndLabel, );
}

void Hook_CmdDebugMarkerInsertEXT(VkCommandBuffer handle,
                                  const VkDebugMarkerMarkerInfoEXT *marker) {
    CommandBuffer *commands = FORWARD(CmdDebugMarkerInsertEXT, handle, marker);
    RECORD(commands, InsertLabel, .name = marker->pMarkerName);
}
