// The device extensions that a program is shown, and those that it may turn on.
#include "capture/vulkan/offer/support.h"

#include <string.h>

static const char layer_name[] = "VK_LAYER_REPRISE_capture";

typedef struct ExtensionList {
    VkExtensionProperties *items; // for the caller to free
    uint32_t count;
    VkResult result;
} ExtensionList;

// Those of a layer or, with NULL, of the driver.
static ExtensionList PhysicalDevice_Extensions(VkPhysicalDevice physical, const char *layer) {
    const PFN_vkEnumerateDeviceExtensionProperties enumerate =
        Instance_Of(physical)->driver.EnumerateDeviceExtensionProperties;
    ExtensionList list = {0};
    list.result = enumerate(physical, layer, &list.count, NULL);
    if (list.result == VK_SUCCESS) {
        list.items = calloc(list.count + 1, sizeof *list.items);
        list.result = list.items ? enumerate(physical, layer, &list.count, list.items)
                                 : VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    list.count = list.result == VK_SUCCESS ? list.count : 0;
    return list;
}

// The layer has no extensions of its own, whatever its manifest tells the loader.
VkResult Hook_EnumerateDeviceExtensionProperties(VkPhysicalDevice physical, const char *layer,
                                                 uint32_t *count, VkExtensionProperties *out) {
    const Instance *instance = Instance_Of(physical);
    if (layer && strcmp(layer, layer_name) == 0) {
        *count = 0;
        return VK_SUCCESS;
    }
    if ((layer && *layer) || !instance->capturing) {
        return instance->driver.EnumerateDeviceExtensionProperties(physical, layer, count, out);
    }
    ExtensionList all = PhysicalDevice_Extensions(physical, NULL);
    uint32_t offered = 0;
    for (uint32_t index = 0; index < all.count; index++) {
        if (!Support_HasExtension(all.items[index].extensionName)) {
            continue;
        }
        if (!out) {
            offered++;
        } else if (offered < *count) {
            out[offered++] = all.items[index];
        } else {
            all.result = VK_INCOMPLETE;
        }
    }
    *count = offered;
    free(all.items);
    return all.result;
}

void PhysicalDevice_ListHiddenExtensions(VkPhysicalDevice physical, HiddenList *hidden) {
    const ExtensionList all = PhysicalDevice_Extensions(physical, NULL);
    for (uint32_t index = 0; index < all.count; index++) {
        if (!Support_HasExtension(all.items[index].extensionName)) {
            HiddenList_Add(hidden, "%s", all.items[index].extensionName);
        }
    }
    free(all.items);
}

static bool ExtensionList_Has(const ExtensionList *list, const char *name) {
    for (uint32_t index = 0; index < list->count; index++) {
        if (strcmp(list->items[index].extensionName, name) == 0) {
            return true;
        }
    }
    return false;
}

// The loader will not say which layers are on, so these are the extensions that layers are known to
// bring. Where none does, the loader leaves them out of what the driver is asked for.
static bool Extension_ComesFromLayers(const char *name) {
    return strcmp(name, VK_EXT_DEBUG_MARKER_EXTENSION_NAME) == 0 ||
           strcmp(name, VK_EXT_TOOLING_INFO_EXTENSION_NAME) == 0 ||
           strcmp(name, VK_EXT_VALIDATION_CACHE_EXTENSION_NAME) == 0;
}

bool PhysicalDevice_HasExtensions(VkPhysicalDevice physical, const VkDeviceCreateInfo *info) {
    const ExtensionList all = PhysicalDevice_Extensions(physical, NULL);
    bool found = true;
    for (uint32_t index = 0; index < info->enabledExtensionCount; index++) {
        const char *name = info->ppEnabledExtensionNames[index];
        found &= ExtensionList_Has(&all, name) || Extension_ComesFromLayers(name);
    }
    free(all.items);
    return found;
}
