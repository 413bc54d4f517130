// Answers a program's questions about a device with the part that Reprise supports.
#include "capture/vulkan/convert.h"
#include "capture/vulkan/offer/support.h"

enum { MAX_CHAIN_LENGTH = 512 };

// The structures of a chain, while those of hidden extensions are unlinked. The driver then leaves
// them as they are, as does one that lacks the extension.
typedef struct Chain {
    VkBaseOutStructure *links[MAX_CHAIN_LENGTH + 1];
    size_t count;
} Chain;

static void Chain_UnlinkHidden(Chain *chain, void *head) {
    VkBaseOutStructure *kept = head;
    chain->links[0] = head;
    chain->count = 0;
    for (VkBaseOutStructure *link = head; link && chain->count < MAX_CHAIN_LENGTH;) {
        link = link->pNext;
        chain->links[++chain->count] = link;
        if (link && !Support_HasStructure(link->sType)) {
            kept->pNext = link->pNext;
        } else {
            kept = link;
        }
    }
}

static void Chain_TrimAndRelink(const Chain *chain) {
    for (size_t index = 0; index < chain->count; index++) {
        Support_TrimStructure(chain->links[index], NULL);
        chain->links[index]->pNext = chain->links[index + 1];
    }
}

static const InstanceFunctions *PhysicalDevice_Driver(VkPhysicalDevice physical) {
    return &Instance_Of(physical)->driver;
}

void Hook_GetPhysicalDeviceFeatures(VkPhysicalDevice physical, VkPhysicalDeviceFeatures *out) {
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceFeatures(physical, out);
    Support_TrimFeatures(out, NULL);
}

void Hook_GetPhysicalDeviceFeatures2(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2 *out) {
    Chain chain;
    Chain_UnlinkHidden(&chain, out);
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceFeatures2(physical, out);
    Chain_TrimAndRelink(&chain);
}

void Hook_GetPhysicalDeviceProperties(VkPhysicalDevice physical, VkPhysicalDeviceProperties *out) {
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceProperties(physical, out);
    Support_TrimProperties(out, NULL);
}

void Hook_GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                       VkPhysicalDeviceProperties2 *out) {
    Chain chain;
    Chain_UnlinkHidden(&chain, out);
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceProperties2(physical, out);
    Chain_TrimAndRelink(&chain);
}

void Hook_GetPhysicalDeviceFormatProperties(VkPhysicalDevice physical, VkFormat format,
                                            VkFormatProperties *out) {
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceFormatProperties(physical, format, out);
    if (Format_FromVulkan(format) == RP_FORMAT_NONE) {
        *out = (VkFormatProperties){0};
    }
}

void Hook_GetPhysicalDeviceFormatProperties2(VkPhysicalDevice physical, VkFormat format,
                                             VkFormatProperties2 *out) {
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceFormatProperties2(physical, format, out);
    if (Format_FromVulkan(format) != RP_FORMAT_NONE) {
        return;
    }
    out->formatProperties = (VkFormatProperties){0};
    VkFormatProperties3 *wide = Chain_Find(out->pNext, VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3);
    if (wide) {
        *wide = (VkFormatProperties3){.sType = wide->sType, .pNext = wide->pNext};
    }
}

static VkResult ImageProperties_Trim(VkResult result, bool supported,
                                     VkImageFormatProperties *properties) {
    if (result == VK_SUCCESS && !supported) {
        *properties = (VkImageFormatProperties){0};
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    }
    properties->sampleCounts &= SUPPORTED_SAMPLE_COUNTS;
    return result;
}

VkResult Hook_GetPhysicalDeviceImageFormatProperties(VkPhysicalDevice physical, VkFormat format,
                                                     VkImageType type, VkImageTiling tiling,
                                                     VkImageUsageFlags usage,
                                                     VkImageCreateFlags flags,
                                                     VkImageFormatProperties *out) {
    const VkResult result = PhysicalDevice_Driver(physical)->GetPhysicalDeviceImageFormatProperties(
        physical, format, type, tiling, usage, flags, out);
    return ImageProperties_Trim(result, Format_FromVulkan(format) != RP_FORMAT_NONE, out);
}

VkResult Hook_GetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice physical,
                                                      const VkPhysicalDeviceImageFormatInfo2 *info,
                                                      VkImageFormatProperties2 *out) {
    const VkResult result =
        PhysicalDevice_Driver(physical)->GetPhysicalDeviceImageFormatProperties2(physical, info,
                                                                                 out);
    const VkPhysicalDeviceExternalImageFormatInfo *external =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO);
    const bool supported =
        Format_FromVulkan(info->format) != RP_FORMAT_NONE && !(external && external->handleType);
    return ImageProperties_Trim(result, supported, &out->imageFormatProperties);
}

static const VkQueueFlags supported_queue_flags =
    VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;

void Hook_GetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice physical, uint32_t *count,
                                                 VkQueueFamilyProperties *out) {
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceQueueFamilyProperties(physical, count, out);
    for (uint32_t index = 0; out && index < *count; index++) {
        out[index].queueFlags &= supported_queue_flags;
    }
}

void Hook_GetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice physical, uint32_t *count,
                                                  VkQueueFamilyProperties2 *out) {
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceQueueFamilyProperties2(physical, count, out);
    for (uint32_t index = 0; out && index < *count; index++) {
        out[index].queueFamilyProperties.queueFlags &= supported_queue_flags;
    }
}

// What another process or API does to a shared object cannot be recorded, so nothing is shareable.

void Hook_GetPhysicalDeviceExternalBufferProperties(VkPhysicalDevice physical,
                                                    const VkPhysicalDeviceExternalBufferInfo *info,
                                                    VkExternalBufferProperties *out) {
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceExternalBufferProperties(physical, info, out);
    out->externalMemoryProperties =
        (VkExternalMemoryProperties){.compatibleHandleTypes = info->handleType};
}

void Hook_GetPhysicalDeviceExternalFenceProperties(VkPhysicalDevice physical,
                                                   const VkPhysicalDeviceExternalFenceInfo *info,
                                                   VkExternalFenceProperties *out) {
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceExternalFenceProperties(physical, info, out);
    *out = (VkExternalFenceProperties){.sType = out->sType, .pNext = out->pNext};
}

void Hook_GetPhysicalDeviceExternalSemaphoreProperties(
    VkPhysicalDevice physical, const VkPhysicalDeviceExternalSemaphoreInfo *info,
    VkExternalSemaphoreProperties *out) {
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceExternalSemaphoreProperties(physical, info,
                                                                                  out);
    *out = (VkExternalSemaphoreProperties){.sType = out->sType, .pNext = out->pNext};
}

bool PhysicalDevice_HasVersion(VkPhysicalDevice physical, uint32_t version) {
    VkPhysicalDeviceProperties properties;
    PhysicalDevice_Driver(physical)->GetPhysicalDeviceProperties(physical, &properties);
    return MIN(properties.apiVersion, Instance_Of(physical)->api_version) >= version;
}

static void PhysicalDevice_ListHiddenFeatures(VkPhysicalDevice physical, HiddenList *hidden) {
    VkPhysicalDeviceVulkan13Features features13 = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES};
    VkPhysicalDeviceVulkan12Features features12 = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        .pNext = PhysicalDevice_HasVersion(physical, VK_API_VERSION_1_3) ? &features13 : NULL};
    VkPhysicalDeviceVulkan11Features features11 = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, .pNext = &features12};
    VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
                                          .pNext = &features11};
    if (PhysicalDevice_HasVersion(physical, VK_API_VERSION_1_2)) {
        PhysicalDevice_Driver(physical)->GetPhysicalDeviceFeatures2(physical, &features);
    } else {
        PhysicalDevice_Driver(physical)->GetPhysicalDeviceFeatures(physical, &features.features);
    }
    for (VkBaseOutStructure *link = (VkBaseOutStructure *)&features; link; link = link->pNext) {
        Support_TrimStructure(link, hidden);
    }
}

void PhysicalDevice_ListHidden(VkPhysicalDevice physical, HiddenList *hidden) {
    PhysicalDevice_ListHiddenExtensions(physical, hidden);
    PhysicalDevice_ListHiddenFeatures(physical, hidden);
    VkPhysicalDeviceVulkan12Properties properties12 = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES};
    VkPhysicalDeviceProperties2 all = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                       .pNext = &properties12};
    if (PhysicalDevice_HasVersion(physical, VK_API_VERSION_1_2)) {
        PhysicalDevice_Driver(physical)->GetPhysicalDeviceProperties2(physical, &all);
    } else {
        PhysicalDevice_Driver(physical)->GetPhysicalDeviceProperties(physical, &all.properties);
    }
    Support_TrimProperties(&all.properties, hidden);
    Support_TrimStructure((VkBaseOutStructure *)&properties12, hidden);
}
