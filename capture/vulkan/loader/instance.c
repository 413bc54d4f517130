// Joins an instance's chain of layers.
#include "capture/vulkan/loader/dispatch.h"
#include "capture/writer/writer.h"

#include <stdlib.h>
#include <vulkan/vk_layer.h>

// An alias is the function to call only where the program has turned on its extension.
static PFN_vkVoidFunction Instance_Load(const Instance *instance, const char *name,
                                        const char *alias) {
    const PFN_vkGetInstanceProcAddr get = instance->driver.GetInstanceProcAddr;
    const bool core_is_valid = instance->api_version >= VK_API_VERSION_1_1;
    const PFN_vkVoidFunction preferred = get(instance->handle, core_is_valid ? name : alias);
    return preferred ? preferred : get(instance->handle, core_is_valid ? alias : name);
}

VkResult Hook_CreateInstance(const VkInstanceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkInstance *handle) {
    const VkStructureType link_type = VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO;
    VkLayerInstanceCreateInfo *link = Chain_Find(info->pNext, link_type);
    while (link && link->function != VK_LAYER_LINK_INFO) {
        link = Chain_Find(link->pNext, link_type);
    }
    if (!link) {
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    Instance *instance = calloc(1, sizeof *instance);
    if (!instance) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    const PFN_vkGetInstanceProcAddr get = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    instance->find_unknown = link->u.pLayerInfo->pfnNextGetPhysicalDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    const PFN_vkCreateInstance create = (PFN_vkCreateInstance)get(NULL, "vkCreateInstance");
    const VkResult result = create(info, allocator, handle);
    if (result != VK_SUCCESS) {
        free(instance);
        return result;
    }

    instance->handle = *handle;
    instance->api_version = info->pApplicationInfo ? info->pApplicationInfo->apiVersion : 0;
    instance->capturing = Writer_IsRequested();
    instance->driver.GetInstanceProcAddr = get;
#define LOAD(name, alias)                                                                          \
    instance->driver.name = (PFN_vk##name)Instance_Load(instance, "vk" #name, "vk" #name alias);
    EACH_INSTANCE_HOOK(LOAD)
    EACH_INSTANCE_HELPER(LOAD)
#undef LOAD
    if (!Dispatch_Put(Dispatch_Key(*handle), instance)) {
        instance->driver.DestroyInstance(*handle, allocator);
        free(instance);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return VK_SUCCESS;
}

void Hook_DestroyInstance(VkInstance handle, const VkAllocationCallbacks *allocator) {
    Instance *instance = Instance_Of(handle);
    Dispatch_Remove(Dispatch_Key(handle));
    instance->driver.DestroyInstance(handle, allocator);
    free(instance);
}
