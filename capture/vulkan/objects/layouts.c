#include "capture/vulkan/objects/layouts.h"

#include "capture/vulkan/objects/resources.h"
#include "format/base/hash.h"

static int LayoutBinding_Compare(const void *a, const void *b) {
    const uint32_t left = ((const LayoutBinding *)a)->binding;
    const uint32_t right = ((const LayoutBinding *)b)->binding;
    return (left > right) - (left < right);
}

static const RpSampler *SetLayout_CopySamplers(Device *device, SetLayout *layout,
                                               const VkDescriptorSetLayoutBinding *binding) {
    if (binding->descriptorType > VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER ||
        !binding->pImmutableSamplers) {
        return NULL;
    }
    RpSampler *samplers =
        DEVICE_NEW(device, &layout->object.arena, RpSampler, binding->descriptorCount);
    for (uint32_t index = 0; samplers && index < binding->descriptorCount; index++) {
        samplers[index].id =
            Object_Id(device, OBJECT_SAMPLER, HANDLE(binding->pImmutableSamplers[index]));
    }
    return samplers;
}

static void SetLayout_Fill(Device *device, SetLayout *layout,
                           const VkDescriptorSetLayoutCreateInfo *info) {
    layout->bindings = DEVICE_NEW(device, &layout->object.arena, LayoutBinding, info->bindingCount);
    if (!layout->bindings) {
        return;
    }
    for (uint32_t index = 0; index < info->bindingCount; index++) {
        const VkDescriptorSetLayoutBinding *binding = &info->pBindings[index];
        if (binding->descriptorCount == 0) {
            continue;
        }
        if (binding->descriptorType != VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
            Device_CheckEnum(device, binding->descriptorType, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT,
                             "VkDescriptorType");
        }
        layout->bindings[layout->binding_count++] =
            (LayoutBinding){.binding = binding->binding,
                            .type = binding->descriptorType,
                            .count = binding->descriptorCount,
                            .samplers = SetLayout_CopySamplers(device, layout, binding)};
    }
    qsort(layout->bindings, layout->binding_count, sizeof(LayoutBinding), LayoutBinding_Compare);
    for (uint32_t index = 0; index < layout->binding_count; index++) {
        LayoutBinding *binding = &layout->bindings[index];
        binding->first_dynamic = layout->dynamic_count;
        layout->dynamic_count += LayoutBinding_IsDynamic(binding) ? binding->count : 0;
        layout->hash = Hash_Bytes(binding, offsetof(LayoutBinding, samplers), layout->hash);
        if (binding->samplers) {
            layout->hash =
                Hash_Bytes(binding->samplers, binding->count * sizeof(RpSampler), layout->hash);
        }
    }
}

VkResult Hook_CreateDescriptorSetLayout(VkDevice handle,
                                        const VkDescriptorSetLayoutCreateInfo *info,
                                        const VkAllocationCallbacks *allocator,
                                        VkDescriptorSetLayout *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateDescriptorSetLayout(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    SetLayout *layout = Object_Create(device, OBJECT_SET_LAYOUT, HANDLE(*out), sizeof *layout);
    if (layout) {
        SetLayout_Fill(device, layout, info);
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(DescriptorSetLayout, OBJECT_SET_LAYOUT, NO_CALL)

static void PipelineLayout_Finish(Object *object) {
    for (size_t set = 0; set < RP_MAX_SETS; set++) {
        Object_Release((Object *)((PipelineLayout *)object)->sets[set]);
    }
}

VkResult Hook_CreatePipelineLayout(VkDevice handle, const VkPipelineLayoutCreateInfo *info,
                                   const VkAllocationCallbacks *allocator, VkPipelineLayout *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreatePipelineLayout(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_CheckEnum(device, info->setLayoutCount, RP_MAX_SETS, "a descriptor set count of");
    Device_Lock(device);
    PipelineLayout *layout =
        Object_Create(device, OBJECT_PIPELINE_LAYOUT, HANDLE(*out), sizeof *layout);
    for (uint32_t set = 0; layout && set < MIN(info->setLayoutCount, RP_MAX_SETS); set++) {
        layout->object.finish = PipelineLayout_Finish;
        layout->sets[set] = Object_Find(device, OBJECT_SET_LAYOUT, HANDLE(info->pSetLayouts[set]));
        if (layout->sets[set]) {
            layout->sets[set]->object.references++;
        }
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(PipelineLayout, OBJECT_PIPELINE_LAYOUT, NO_CALL)

VkResult Hook_CreateDescriptorUpdateTemplate(VkDevice handle,
                                             const VkDescriptorUpdateTemplateCreateInfo *info,
                                             const VkAllocationCallbacks *allocator,
                                             VkDescriptorUpdateTemplate *out) {
    Device *device = Device_Of(handle);
    const VkResult result =
        device->driver.CreateDescriptorUpdateTemplate(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    UpdateTemplate *update =
        Object_Create(device, OBJECT_UPDATE_TEMPLATE, HANDLE(*out), sizeof *update);
    if (update) {
        const uint32_t count = info->descriptorUpdateEntryCount;
        update->entries = Arena_Copy(&update->object.arena, info->pDescriptorUpdateEntries,
                                     count * sizeof *update->entries);
        update->entry_count = Device_Allocated(device, update->entries != NULL) ? count : 0;
        update->point = info->pipelineBindPoint;
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(DescriptorUpdateTemplate, OBJECT_UPDATE_TEMPLATE, NO_CALL)

// ---- Reading descriptor writes

LayoutCursor SetLayout_Seek(const SetLayout *layout, uint32_t binding, uint32_t element) {
    LayoutCursor cursor = {layout->bindings, layout->bindings + layout->binding_count, element};
    for (const LayoutBinding *high = cursor.end; cursor.binding < high;) {
        const LayoutBinding *middle = cursor.binding + (high - cursor.binding) / 2;
        if (middle->binding < binding) {
            cursor.binding = middle + 1;
        } else {
            high = middle;
        }
    }
    return cursor;
}

bool LayoutCursor_Settle(LayoutCursor *cursor) {
    while (cursor->binding < cursor->end && cursor->element >= cursor->binding->count) {
        cursor->element -= cursor->binding->count;
        cursor->binding++;
    }
    return cursor->binding < cursor->end;
}

static RpDescriptor Descriptor_OfImage(const Device *device, const LayoutCursor *at,
                                       const VkDescriptorImageInfo *info) {
    const LayoutBinding *binding = at->binding;
    RpDescriptor descriptor = {.type = RP_DESCRIPTOR_SAMPLER};
    if (binding->samplers) {
        descriptor.sampler = binding->samplers[at->element];
    } else if (binding->type <= VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) {
        descriptor.sampler.id = Object_Id(device, OBJECT_SAMPLER, HANDLE(info->sampler));
    }
    if (binding->type == VK_DESCRIPTOR_TYPE_SAMPLER) {
        return descriptor.sampler.id != 0 ? descriptor : (RpDescriptor){0};
    }
    descriptor.type =
        binding->type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE      ? RP_DESCRIPTOR_STORAGE_TEXTURE
        : binding->type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ? RP_DESCRIPTOR_INPUT_ATTACHMENT
                                                               : RP_DESCRIPTOR_TEXTURE;
    descriptor.view = ImageView_Of(device, info->imageView)->view;
    descriptor.state = State_FromLayout(info->imageLayout, descriptor.view.range.aspects);
    return descriptor.view.texture.id != 0 ? descriptor : (RpDescriptor){0};
}

static RpDescriptor Descriptor_OfTexels(const Device *device, RpDescriptorType type,
                                        const VkBufferView *handle) {
    const BufferView *view = Object_Find(device, OBJECT_BUFFER_VIEW, HANDLE(*handle));
    return view && view->range.buffer.id != 0
               ? (RpDescriptor){.type = type, .range = view->range, .format = view->format}
               : (RpDescriptor){0};
}

static RpDescriptor Descriptor_OfBuffer(const Device *device, RpDescriptorType type,
                                        const VkDescriptorBufferInfo *info) {
    const RpBufferRange range = Buffer_Range(device, info->buffer, info->offset, info->range);
    return (RpDescriptor){.type = range.buffer.id != 0 ? type : RP_DESCRIPTOR_NONE, .range = range};
}

static RpDescriptor Descriptor_Read(const Device *device, const LayoutCursor *at,
                                    const void *source) {
    switch (at->binding->type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER:
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
        return Descriptor_OfImage(device, at, source);
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
        return Descriptor_OfTexels(device, RP_DESCRIPTOR_TEXEL_BUFFER, source);
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
        return Descriptor_OfTexels(device, RP_DESCRIPTOR_STORAGE_TEXEL_BUFFER, source);
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
        return Descriptor_OfBuffer(device, RP_DESCRIPTOR_CONSTANT_BUFFER, source);
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC:
        return Descriptor_OfBuffer(device, RP_DESCRIPTOR_STORAGE_BUFFER, source);
    default:
        return (RpDescriptor){0};
    }
}

static void DescriptorReader_ReadEntry(const DescriptorReader *reader,
                                       const VkDescriptorUpdateTemplateEntry *entry,
                                       const void *data) {
    const uint8_t *source = (const uint8_t *)data + entry->offset;
    LayoutCursor at = SetLayout_Seek(reader->layout, entry->dstBinding, entry->dstArrayElement);
    for (uint32_t left = entry->descriptorCount; left > 0 && LayoutCursor_Settle(&at);) {
        const bool is_inline = at.binding->type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
        const uint32_t taken = is_inline ? MIN(left, at.binding->count - at.element) : 1;
        RpDescriptor descriptor = is_inline ? (RpDescriptor){.type = RP_DESCRIPTOR_INLINE_CONSTANTS,
                                                             .data = {source, taken}}
                                            : Descriptor_Read(reader->device, &at, source);
        descriptor.binding = at.binding->binding;
        descriptor.element = at.element;
        reader->visit(reader->context, at.binding, &descriptor);
        source += is_inline ? taken : entry->stride;
        at.element += taken;
        left -= taken;
    }
}

void DescriptorReader_ReadWrite(const DescriptorReader *reader, const VkWriteDescriptorSet *write) {
    const VkWriteDescriptorSetInlineUniformBlock *block =
        Chain_Find(write->pNext, VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK);
    VkDescriptorUpdateTemplateEntry entry = {.dstBinding = write->dstBinding,
                                             .dstArrayElement = write->dstArrayElement,
                                             .descriptorCount = write->descriptorCount};
    const void *data = NULL;
    switch (write->descriptorType) {
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
        data = write->pTexelBufferView;
        entry.stride = sizeof *write->pTexelBufferView;
        break;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC:
        data = write->pBufferInfo;
        entry.stride = sizeof *write->pBufferInfo;
        break;
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
        data = block ? block->pData : NULL;
        break;
    default:
        data = write->pImageInfo;
        entry.stride = sizeof *write->pImageInfo;
        break;
    }
    if (data) {
        DescriptorReader_ReadEntry(reader, &entry, data);
    }
}

void DescriptorReader_ReadTemplate(const DescriptorReader *reader, const UpdateTemplate *update,
                                   const void *data) {
    for (uint32_t index = 0; index < update->entry_count; index++) {
        DescriptorReader_ReadEntry(reader, &update->entries[index], data);
    }
}

void DescriptorReader_ReadImmutable(const DescriptorReader *reader) {
    static const VkDescriptorImageInfo unused;
    for (uint32_t index = 0; index < reader->layout->binding_count; index++) {
        const LayoutBinding *binding = &reader->layout->bindings[index];
        if (binding->type == VK_DESCRIPTOR_TYPE_SAMPLER && binding->samplers) {
            const VkDescriptorUpdateTemplateEntry entry = {.dstBinding = binding->binding,
                                                           .descriptorCount = binding->count};
            DescriptorReader_ReadEntry(reader, &entry, &unused);
        }
    }
}
