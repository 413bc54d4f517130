// The layer's one export, and the look-up of functions by name.
#include "capture/vulkan/device.h"

#include <string.h>
#include <vulkan/vk_layer.h>

typedef struct Hook {
    const char *name;
    const char *alias; // the suffix of another name for it
    PFN_vkVoidFunction function;
} Hook;

#define HOOK(name, alias) {"vk" #name, alias, (PFN_vkVoidFunction)Hook_##name},
static const Hook instance_hooks[] = {EACH_INSTANCE_HOOK(HOOK)};
static const Hook device_hooks[] = {EACH_DEVICE_HOOK(HOOK)};
#undef HOOK

static PFN_vkVoidFunction Hook_Find(const Hook *hooks, size_t count, const char *name) {
    for (const Hook *hook = hooks; hook < hooks + count; hook++) {
        const size_t length = strlen(hook->name);
        if (strncmp(name, hook->name, length) == 0 &&
            (name[length] == '\0' || strcmp(name + length, hook->alias) == 0)) {
            return hook->function;
        }
    }
    return NULL;
}

static PFN_vkVoidFunction Layer_GetDeviceFunction(VkDevice handle, const char *name) {
    if (strcmp(name, "vkGetDeviceProcAddr") == 0) {
        return (PFN_vkVoidFunction)Layer_GetDeviceFunction;
    }
    const Device *device = Device_Of(handle);
    const PFN_vkVoidFunction next = device->driver.GetDeviceProcAddr(handle, name);
    if (!next || (!device->instance->capturing && strcmp(name, "vkDestroyDevice") != 0)) {
        return next;
    }
    const PFN_vkVoidFunction hook = Hook_Find(device_hooks, COUNT_OF(device_hooks), name);
    return hook ? hook : UnknownCall_Wrap(name, next);
}

static PFN_vkVoidFunction Layer_GetInstanceFunction(VkInstance handle, const char *name) {
    static const Hook always[] = {
        {"vkGetInstanceProcAddr", "", (PFN_vkVoidFunction)Layer_GetInstanceFunction},
        {"vkGetDeviceProcAddr", "", (PFN_vkVoidFunction)Layer_GetDeviceFunction},
        {"vkCreateInstance", "", (PFN_vkVoidFunction)Hook_CreateInstance},
        {"vkDestroyInstance", "", (PFN_vkVoidFunction)Hook_DestroyInstance},
        {"vkEnumerateDeviceExtensionProperties", "",
         (PFN_vkVoidFunction)Hook_EnumerateDeviceExtensionProperties},
        {"vkCreateDevice", "", (PFN_vkVoidFunction)Hook_CreateDevice},
    };
    PFN_vkVoidFunction hook = Hook_Find(always, COUNT_OF(always), name);
    const Instance *instance = handle && !hook ? Instance_Of(handle) : NULL;
    if (!instance) {
        return hook;
    }
    const PFN_vkVoidFunction next = instance->driver.GetInstanceProcAddr(handle, name);
    if (next && instance->capturing) {
        hook = Hook_Find(instance_hooks, COUNT_OF(instance_hooks), name);
        hook = hook ? hook : Hook_Find(device_hooks, COUNT_OF(device_hooks), name);
    }
    return hook ? hook : next;
}

// The loader asks here for functions of physical devices that it does not know itself.
static PFN_vkVoidFunction Layer_GetPhysicalDeviceFunction(VkInstance handle, const char *name) {
    const Instance *instance = Instance_Of(handle);
    return instance && instance->find_unknown ? instance->find_unknown(handle, name) : NULL;
}

__attribute__((visibility("default"))) VkResult
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *pVersionStruct) {
    enum { INTERFACE_VERSION = 2 };
    if (pVersionStruct->loaderLayerInterfaceVersion < INTERFACE_VERSION) {
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    pVersionStruct->loaderLayerInterfaceVersion = INTERFACE_VERSION;
    pVersionStruct->pfnGetInstanceProcAddr = Layer_GetInstanceFunction;
    pVersionStruct->pfnGetDeviceProcAddr = Layer_GetDeviceFunction;
    pVersionStruct->pfnGetPhysicalDeviceProcAddr = Layer_GetPhysicalDeviceFunction;
    return VK_SUCCESS;
}
