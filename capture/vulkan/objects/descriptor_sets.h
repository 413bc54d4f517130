// Descriptor sets, which are shader views in the capture.
#ifndef CAPTURE_VULKAN_OBJECTS_DESCRIPTOR_SETS_H
#define CAPTURE_VULKAN_OBJECTS_DESCRIPTOR_SETS_H

#include "capture/vulkan/objects/layouts.h"

typedef struct SetEntry {
    RpDescriptor descriptor;
    bool dynamic;
} SetEntry;

typedef struct DescriptorSet {
    Object object;
    SetLayout *layout;
    RpBufferRange *dynamic_ranges; // in the order of the dynamic offsets; read without the lock
    ARRAY(SetEntry) entries;       // the elements that have been written
    Map places;                    // of each binding and element among them
} DescriptorSet;

#endif
