// Finds the layer's own state behind a dispatchable handle.
#ifndef CAPTURE_VULKAN_LOADER_DISPATCH_H
#define CAPTURE_VULKAN_LOADER_DISPATCH_H

#include "capture/vulkan/loader/functions.h"
#include "format/base/macros.h"

typedef struct Instance {
    VkInstance handle;
    InstanceFunctions driver;
    PFN_vkGetInstanceProcAddr find_unknown; // the next vk_layerGetPhysicalDeviceProcAddr
    uint32_t api_version;                   // what the program asked for
    bool capturing;                         // if not, the layer steps aside
} Instance;

// The loader starts every dispatchable object with a pointer that an instance shares with its
// physical devices, and a device with its queues and command buffers.
static inline const void *Dispatch_Key(const void *handle) {
    return *(const void *const *)handle;
}

// The instance or device of each key: one table for the process, safe on any thread.
void *Dispatch_Get(const void *key);
bool Dispatch_Put(const void *key, void *state);
void Dispatch_Remove(const void *key);

// Of an instance or a physical device.
static inline Instance *Instance_Of(const void *handle) {
    return Dispatch_Get(Dispatch_Key(handle));
}

// The structure of this type in a pNext chain, or NULL.
void *Chain_Find(const void *chain, VkStructureType type);

// Stands in for a device function that Reprise does not know. It notes the use, then calls on.
// Returns `driver_function` itself for functions that cannot change a result.
PFN_vkVoidFunction UnknownCall_Wrap(const char *name, PFN_vkVoidFunction driver_function);

#endif
