// What Reprise supports of Vulkan. The layer offers a program nothing else.
#ifndef CAPTURE_VULKAN_OFFER_SUPPORT_H
#define CAPTURE_VULKAN_OFFER_SUPPORT_H

#include "capture/vulkan/loader/dispatch.h"
#include "format/base/arena.h"
#include "format/base/array.h"

// What was taken from the driver's answers, in words for the manifest.
typedef struct HiddenList {
    ARRAY(const char *) names;
    Arena arena;
} HiddenList;

// `hidden` may be NULL, here and below.
void HiddenList_Add(HiddenList *hidden, const char *format, ...) PRINTF_LIKE(2, 3);
void HiddenList_Free(HiddenList *hidden);

bool Support_HasExtension(const char *name);

// Whether a structure belongs to Vulkan 1.3 or to a supported extension.
bool Support_HasStructure(VkStructureType type);

// These cut a driver's answer down to what is supported. The first takes any structure of a chain.
void Support_TrimStructure(VkBaseOutStructure *structure, HiddenList *hidden);
void Support_TrimFeatures(VkPhysicalDeviceFeatures *features, HiddenList *hidden);
void Support_TrimProperties(VkPhysicalDeviceProperties *properties, HiddenList *hidden);

// The sample counts that replay can render.
#define SUPPORTED_SAMPLE_COUNTS (VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_4_BIT)

// Lists all that the layer keeps from a program on this device.
void PhysicalDevice_ListHidden(VkPhysicalDevice physical, HiddenList *hidden);
void PhysicalDevice_ListHiddenExtensions(VkPhysicalDevice physical, HiddenList *hidden);

// Whether the driver, or another layer, has all the extensions that a program asks for.
bool PhysicalDevice_HasExtensions(VkPhysicalDevice physical, const VkDeviceCreateInfo *info);

// Whether the program may ask the device questions that came with this version of Vulkan.
bool PhysicalDevice_HasVersion(VkPhysicalDevice physical, uint32_t version);

#endif
