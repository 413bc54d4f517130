// Joins a device's chain of layers, and opens and closes its capture.
#include "capture/vulkan/offer/support.h"
#include "capture/vulkan/queue/progress.h"

#include <stdio.h>
#include <string.h>
#include <vulkan/vk_layer.h>

enum { MAX_QUEUE_FAMILIES = 32 };

static VkLayerDeviceCreateInfo *DeviceInfo_LoaderLink(const VkDeviceCreateInfo *info,
                                                      VkLayerFunction function) {
    const VkStructureType type = VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO;
    VkLayerDeviceCreateInfo *link = Chain_Find(info->pNext, type);
    while (link && link->function != function) {
        link = Chain_Find(link->pNext, type);
    }
    return link;
}

// An alias exists only where the program has turned on its extension, and is then always valid.
// The functions of instance extensions may be known only to the instance.
static PFN_vkVoidFunction Device_Load(const Device *device, const char *name, const char *alias) {
    PFN_vkVoidFunction function = device->driver.GetDeviceProcAddr(device->handle, alias);
    function = function ? function : device->driver.GetDeviceProcAddr(device->handle, name);
    const Instance *instance = device->instance;
    const bool of_instance = !function && strstr(name, "DebugUtils");
    return of_instance ? instance->driver.GetInstanceProcAddr(instance->handle, name) : function;
}

static void Device_OpenCapture(Device *device) {
    const InstanceFunctions *driver = &device->instance->driver;
    VkPhysicalDeviceDriverProperties about = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    VkPhysicalDeviceSubgroupProperties subgroups = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES,
        .pNext = PhysicalDevice_HasVersion(device->physical, VK_API_VERSION_1_2) ? &about : NULL};
    VkPhysicalDeviceProperties2 all = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                       .pNext = &subgroups};
    if (PhysicalDevice_HasVersion(device->physical, VK_API_VERSION_1_1)) {
        driver->GetPhysicalDeviceProperties2(device->physical, &all);
    } else {
        driver->GetPhysicalDeviceProperties(device->physical, &all.properties);
    }
    driver->GetPhysicalDeviceMemoryProperties(device->physical, &device->memory_types);
    device->subgroup_size = subgroups.subgroupSize;
    device->atom_size = all.properties.limits.nonCoherentAtomSize;
    device->strict_lines = all.properties.limits.strictLines;
    device->is_cpu = all.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;

    if (!about.driverInfo[0]) {
        snprintf(about.driverInfo, sizeof about.driverInfo, "vendor 0x%x, version 0x%x",
                 all.properties.vendorID, all.properties.driverVersion);
    }
    HiddenList hidden = {0};
    PhysicalDevice_ListHidden(device->physical, &hidden);
    device->writer = Writer_OpenRequested(&(Manifest){
        .api = CAPTURE_API_VULKAN,
        .device = all.properties.deviceName,
        .driver = about.driverInfo,
        .hidden = {hidden.names.items, hidden.names.count},
    });
    HiddenList_Free(&hidden);
}

static void Device_NoteHiddenUse(Device *device, const VkDeviceCreateInfo *info) {
    Bytes *names = &device->hidden_extensions;
    for (uint32_t index = 0; index < info->enabledExtensionCount; index++) {
        const char *name = info->ppEnabledExtensionNames[index];
        if (!Support_HasExtension(name)) {
            Bytes_Format(names, "%s%s", names->size > 0 ? " or " : "", name);
        }
    }
    Bytes_String(names);
    const VkDeviceGroupDeviceCreateInfo *group =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_DEVICE_GROUP_DEVICE_CREATE_INFO);
    if (group && group->physicalDeviceCount > 1) {
        Device_Unsupported(device, "a group of %u devices", group->physicalDeviceCount);
    }
}

static void Device_AddQueue(Device *device, VkQueue handle, uint32_t family) {
    VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
    uint32_t count = MAX_QUEUE_FAMILIES;
    device->instance->driver.GetPhysicalDeviceQueueFamilyProperties(device->physical, &count,
                                                                    families);
    const VkQueueFlags flags = family < count ? families[family].queueFlags : 0;
    Device_Lock(device);
    Queue *queue = Object_Create(device, OBJECT_QUEUE, (uintptr_t)handle, sizeof *queue);
    if (queue) {
        queue->family = family;
        queue->can_copy =
            flags & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT);
        EMIT(device, RP_CALL_vkCreateDevice, CreateQueue,
             .id = {Object_Number(device, &queue->object)},
             .kind = flags & VK_QUEUE_GRAPHICS_BIT  ? RP_QUEUE_GRAPHICS
                     : flags & VK_QUEUE_COMPUTE_BIT ? RP_QUEUE_COMPUTE
                                                    : RP_QUEUE_COPY);
    }
    Device_Unlock(device);
}

void Hook_GetDeviceQueue(VkDevice handle, uint32_t family, uint32_t index, VkQueue *queue) {
    Device *device = Device_Of(handle);
    device->driver.GetDeviceQueue(handle, family, index, queue);
    Device_AddQueue(device, *queue, family);
}

void Hook_GetDeviceQueue2(VkDevice handle, const VkDeviceQueueInfo2 *info, VkQueue *queue) {
    Device *device = Device_Of(handle);
    device->driver.GetDeviceQueue2(handle, info, queue);
    if (*queue) {
        Device_AddQueue(device, *queue, info->queueFamilyIndex);
    }
}

static void Device_ReleaseObject(void *object) {
    Object_Release(object);
}

static void Device_Free(Device *device) {
    for (size_t kind = 0; kind < OBJECT_KIND_COUNT; kind++) {
        HandleTable_Free(&device->handles[kind], Device_ReleaseObject);
    }
    Spares_Free(&device->spare_shadows);
    Map_Free(&device->by_id);
    Map_Free(&device->addressed);
    Map_Free(&device->surfaces);
    Arena_Free(&device->scratch);
    Bytes_Free(&device->hidden_extensions);
    pthread_mutex_destroy(&device->lock);
    free(device->progress);
    free(device);
}

VkResult Hook_CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                           const VkAllocationCallbacks *allocator, VkDevice *handle) {
    VkLayerDeviceCreateInfo *link = DeviceInfo_LoaderLink(info, VK_LAYER_LINK_INFO);
    const VkLayerDeviceCreateInfo *callback = DeviceInfo_LoaderLink(info, VK_LOADER_DATA_CALLBACK);
    if (!link || !callback) {
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    if (!PhysicalDevice_HasExtensions(physical, info)) {
        return VK_ERROR_EXTENSION_NOT_PRESENT;
    }
    Device *device = calloc(1, sizeof *device);
    if (!device) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    pthread_mutex_init(&device->lock, NULL);
    device->physical = physical;
    device->instance = Instance_Of(physical);
    device->adopt = callback->u.pfnSetDeviceLoaderData;
    device->driver.GetDeviceProcAddr = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    device->progress = calloc(1, sizeof *device->progress);
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    const VkResult result =
        device->progress ? device->instance->driver.CreateDevice(physical, info, allocator, handle)
                         : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result != VK_SUCCESS) {
        Device_Free(device);
        return result;
    }

    device->handle = *handle;
#define LOAD(name, alias)                                                                          \
    device->driver.name = (PFN_vk##name)Device_Load(device, "vk" #name, "vk" #name alias);
    EACH_DEVICE_HOOK(LOAD)
    EACH_DEVICE_HELPER(LOAD)
#undef LOAD
    if (!Dispatch_Put(Dispatch_Key(*handle), device)) {
        device->driver.DestroyDevice(*handle, allocator);
        Device_Free(device);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    if (device->instance->capturing) {
        Device_OpenCapture(device);
        Device_NoteHiddenUse(device, info);
    }
    return VK_SUCCESS;
}

void Hook_DestroyDevice(VkDevice handle, const VkAllocationCallbacks *allocator) {
    Device *device = Device_Of(handle);
    const PFN_vkDestroyDevice destroy = device->driver.DestroyDevice;
    Progress_Finish(device);
    Writer_Close(device->writer, NULL);
    Dispatch_Remove(Dispatch_Key(handle));
    Device_Free(device);
    destroy(handle, allocator);
}
