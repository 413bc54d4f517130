// Descriptor set layouts, pipeline layouts and update templates. None is an object of the capture:
// they say how to read the program's descriptor writes.
#ifndef CAPTURE_VULKAN_OBJECTS_LAYOUTS_H
#define CAPTURE_VULKAN_OBJECTS_LAYOUTS_H

#include "capture/vulkan/device.h"

typedef struct LayoutBinding {
    uint32_t binding;
    VkDescriptorType type;
    uint32_t count;            // of elements, or of an inline block's bytes
    uint32_t first_dynamic;    // the place of its first element among the dynamic offsets
    const RpSampler *samplers; // immutable; NULL if there are none
} LayoutBinding;

typedef struct SetLayout {
    Object object;
    LayoutBinding *bindings; // in order, without empty ones
    uint32_t binding_count;
    uint32_t dynamic_count;
    uint64_t hash; // equal for layouts that are defined alike
} SetLayout;

typedef struct PipelineLayout {
    Object object;
    SetLayout *sets[RP_MAX_SETS];
} PipelineLayout;

typedef struct UpdateTemplate {
    Object object;
    const VkDescriptorUpdateTemplateEntry *entries;
    uint32_t entry_count;
    VkPipelineBindPoint point; // for push descriptors
} UpdateTemplate;

static inline bool LayoutBinding_IsDynamic(const LayoutBinding *binding) {
    return binding->type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC ||
           binding->type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

// One element of one binding.
typedef struct LayoutCursor {
    const LayoutBinding *binding;
    const LayoutBinding *end;
    uint32_t element;
} LayoutCursor;

LayoutCursor SetLayout_Seek(const SetLayout *layout, uint32_t binding, uint32_t element);

// Moves an element that is past its binding's end on to the following bindings, as updates do.
// False at the end of the layout.
bool LayoutCursor_Settle(LayoutCursor *cursor);

// An inline block comes a piece at a time: `element` is the offset of its `data`.
typedef void DescriptorVisitor(void *context, const LayoutBinding *binding,
                               const RpDescriptor *descriptor);

typedef struct DescriptorReader {
    const Device *device;
    const SetLayout *layout;
    DescriptorVisitor *visit;
    void *context;
} DescriptorReader;

void DescriptorReader_ReadWrite(const DescriptorReader *reader, const VkWriteDescriptorSet *write);
void DescriptorReader_ReadTemplate(const DescriptorReader *reader, const UpdateTemplate *update,
                                   const void *data);

// Visits the bindings that are immutable samplers alone, which a program never writes.
void DescriptorReader_ReadImmutable(const DescriptorReader *reader);

#endif
