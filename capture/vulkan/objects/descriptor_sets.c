#include "capture/vulkan/objects/descriptor_sets.h"

#include <string.h>

// The descriptors of one set that a call changes.
typedef struct SetUpdate {
    Device *device;
    RpCall call;
    DescriptorSet *set;
    RpDescriptor changes[32];
    uint32_t change_count;
} SetUpdate;

static uint64_t Descriptor_Key(uint32_t binding, uint32_t element) {
    return (uint64_t)binding << 32 | element;
}

static SetEntry *DescriptorSet_Find(const DescriptorSet *set, uint32_t binding, uint32_t element) {
    const MapEntry *place = Map_Find(&set->places, Descriptor_Key(binding, element));
    return place ? &set->entries.items[place->number] : NULL;
}

static SetEntry *DescriptorSet_Add(Device *device, DescriptorSet *set, const LayoutBinding *binding,
                                   uint32_t element) {
    SetEntry entry = {.descriptor = {.binding = binding->binding, .element = element},
                      .dynamic = LayoutBinding_IsDynamic(binding)};
    if (binding->type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
        entry.descriptor.data = (RpBytes){
            DEVICE_NEW(device, &set->object.arena, uint8_t, binding->count), binding->count};
        if (!entry.descriptor.data.data) {
            return NULL;
        }
    }
    MapEntry *place = ARRAY_PUSH(&set->entries, entry)
                          ? Map_Insert(&set->places, Descriptor_Key(binding->binding, element))
                          : NULL;
    if (!Device_Allocated(device, place != NULL)) {
        return NULL;
    }
    place->number = set->entries.count - 1;
    return &set->entries.items[place->number];
}

static bool Descriptor_Equals(const RpDescriptor *a, const RpDescriptor *b) {
    return a->type == b->type && a->range.buffer.id == b->range.buffer.id &&
           a->range.offset == b->range.offset && a->range.size == b->range.size &&
           a->sampler.id == b->sampler.id && a->state == b->state && a->format == b->format &&
           memcmp(&a->view, &b->view, sizeof a->view) == 0;
}

// Returns whether that changes the entry.
static bool SetEntry_Write(SetEntry *entry, const RpDescriptor *written) {
    RpDescriptor *kept = &entry->descriptor;
    if (written->type != RP_DESCRIPTOR_INLINE_CONSTANTS) {
        const bool changes = !Descriptor_Equals(kept, written);
        *kept = *written;
        return changes;
    }
    uint8_t *piece = (uint8_t *)kept->data.data + written->element;
    const bool changes =
        kept->type != written->type || memcmp(piece, written->data.data, written->data.size) != 0;
    memmove(piece, written->data.data, written->data.size);
    kept->type = written->type;
    return changes;
}

static void SetUpdate_Flush(SetUpdate *update) {
    if (update->change_count > 0) {
        EMIT(update->device, update->call, WriteShaderView, .view = {update->set->object.id},
             .descriptors = update->changes, .descriptor_count = update->change_count);
        update->change_count = 0;
    }
}

static void SetUpdate_Write(void *context, const LayoutBinding *binding,
                            const RpDescriptor *written) {
    SetUpdate *update = context;
    DescriptorSet *set = update->set;
    const uint32_t element = written->type == RP_DESCRIPTOR_INLINE_CONSTANTS ? 0 : written->element;
    SetEntry *entry = DescriptorSet_Find(set, binding->binding, element);
    entry = entry ? entry : DescriptorSet_Add(update->device, set, binding, element);
    if (!entry || !SetEntry_Write(entry, written)) {
        return;
    }
    if (entry->dynamic && set->dynamic_ranges) {
        set->dynamic_ranges[binding->first_dynamic + element] = written->range;
    }
    if (update->change_count == COUNT_OF(update->changes)) {
        SetUpdate_Flush(update);
    }
    update->changes[update->change_count++] = entry->descriptor;
}

static void SetUpdate_Start(SetUpdate *update, Device *device, RpCall call) {
    update->device = device;
    update->call = call;
    update->set = NULL;
    update->change_count = 0;
}

// Turns to a set. The reader has no layout if the set is unknown.
static DescriptorReader SetUpdate_Select(SetUpdate *update, VkDescriptorSet handle) {
    DescriptorSet *set = Object_Find(update->device, OBJECT_DESCRIPTOR_SET, HANDLE(handle));
    if (set != update->set) {
        SetUpdate_Flush(update);
        update->set = set;
    }
    return (DescriptorReader){update->device, set ? set->layout : NULL, SetUpdate_Write, update};
}

static bool Descriptor_IsLive(const Device *device, const RpDescriptor *descriptor) {
    const uint32_t ids[] = {descriptor->range.buffer.id, descriptor->sampler.id,
                            descriptor->view.texture.id};
    for (size_t index = 0; index < COUNT_OF(ids); index++) {
        if (ids[index] != 0 && !Object_WithId(device, ids[index])) {
            return false;
        }
    }
    return true;
}

// A copy may take elements that were never written, or whose objects are gone.
static RpDescriptor DescriptorSet_Read(const Device *device, const DescriptorSet *set,
                                       const LayoutCursor *at, uint32_t count) {
    const bool is_inline = at->binding->type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    const SetEntry *entry =
        DescriptorSet_Find(set, at->binding->binding, is_inline ? 0 : at->element);
    if (!entry || !Descriptor_IsLive(device, &entry->descriptor)) {
        return (RpDescriptor){0};
    }
    RpDescriptor descriptor = entry->descriptor;
    if (is_inline) {
        descriptor.data = (RpBytes){(const uint8_t *)descriptor.data.data + at->element, count};
    }
    return descriptor;
}

static void SetUpdate_Copy(SetUpdate *update, const VkCopyDescriptorSet *copy) {
    const DescriptorSet *source =
        Object_Find(update->device, OBJECT_DESCRIPTOR_SET, HANDLE(copy->srcSet));
    const SetLayout *layout = SetUpdate_Select(update, copy->dstSet).layout;
    if (!source || !layout) {
        return;
    }
    LayoutCursor from = SetLayout_Seek(source->layout, copy->srcBinding, copy->srcArrayElement);
    LayoutCursor to = SetLayout_Seek(layout, copy->dstBinding, copy->dstArrayElement);
    uint32_t left = copy->descriptorCount;
    while (left > 0 && LayoutCursor_Settle(&from) && LayoutCursor_Settle(&to)) {
        const bool is_inline = to.binding->type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
        const uint32_t room =
            MIN(from.binding->count - from.element, to.binding->count - to.element);
        const uint32_t count = is_inline ? MIN(left, room) : 1;
        RpDescriptor descriptor = DescriptorSet_Read(update->device, source, &from, count);
        descriptor.binding = to.binding->binding;
        descriptor.element = to.element;
        if (to.binding->samplers && descriptor.type != RP_DESCRIPTOR_NONE) {
            descriptor.sampler = to.binding->samplers[to.element];
        }
        if (!is_inline || descriptor.type != RP_DESCRIPTOR_NONE) {
            SetUpdate_Write(update, to.binding, &descriptor);
        }
        from.element += count;
        to.element += count;
        left -= count;
    }
}

void Hook_UpdateDescriptorSets(VkDevice handle, uint32_t write_count,
                               const VkWriteDescriptorSet *writes, uint32_t copy_count,
                               const VkCopyDescriptorSet *copies) {
    Device *device = Device_Of(handle);
    device->driver.UpdateDescriptorSets(handle, write_count, writes, copy_count, copies);
    SetUpdate update;
    SetUpdate_Start(&update, device, RP_CALL_vkUpdateDescriptorSets);
    Device_Lock(device);
    for (uint32_t index = 0; index < write_count; index++) {
        const DescriptorReader reader = SetUpdate_Select(&update, writes[index].dstSet);
        if (reader.layout &&
            Device_CheckChain(device, writes[index].pNext, "vkUpdateDescriptorSets")) {
            DescriptorReader_ReadWrite(&reader, &writes[index]);
        }
    }
    for (uint32_t index = 0; index < copy_count; index++) {
        SetUpdate_Copy(&update, &copies[index]);
    }
    SetUpdate_Flush(&update);
    Device_Unlock(device);
}

void Hook_UpdateDescriptorSetWithTemplate(VkDevice handle, VkDescriptorSet set,
                                          VkDescriptorUpdateTemplate pattern, const void *data) {
    Device *device = Device_Of(handle);
    device->driver.UpdateDescriptorSetWithTemplate(handle, set, pattern, data);
    const UpdateTemplate *found = Object_Find(device, OBJECT_UPDATE_TEMPLATE, HANDLE(pattern));
    SetUpdate update;
    SetUpdate_Start(&update, device, RP_CALL_vkUpdateDescriptorSetWithTemplate);
    Device_Lock(device);
    const DescriptorReader reader = SetUpdate_Select(&update, set);
    if (reader.layout && found) {
        DescriptorReader_ReadTemplate(&reader, found, data);
    }
    SetUpdate_Flush(&update);
    Device_Unlock(device);
}

// ---- Lifetimes

static void DescriptorSet_Finish(Object *object) {
    DescriptorSet *set = (DescriptorSet *)object;
    Object_Release(&set->layout->object);
    ARRAY_FREE(&set->entries);
    Map_Free(&set->places);
}

static void DescriptorSet_Create(Device *device, VkDescriptorSet handle, SetLayout *layout,
                                 Object *pool) {
    DescriptorSet *set = Object_Create(device, OBJECT_DESCRIPTOR_SET, HANDLE(handle), sizeof *set);
    if (!set) {
        return;
    }
    set->object.finish = DescriptorSet_Finish;
    set->layout = layout;
    layout->object.references++;
    if (layout->dynamic_count > 0) {
        set->dynamic_ranges =
            DEVICE_NEW(device, &set->object.arena, RpBufferRange, layout->dynamic_count);
    }
    Object_Join(&set->object, pool);
    EMIT(device, RP_CALL_vkAllocateDescriptorSets, CreateShaderView,
         .id = {Object_Number(device, &set->object)});

    SetUpdate update;
    SetUpdate_Start(&update, device, RP_CALL_vkAllocateDescriptorSets);
    const DescriptorReader reader = SetUpdate_Select(&update, handle);
    DescriptorReader_ReadImmutable(&reader);
    SetUpdate_Flush(&update);
}

VkResult Hook_AllocateDescriptorSets(VkDevice handle, const VkDescriptorSetAllocateInfo *info,
                                     VkDescriptorSet *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.AllocateDescriptorSets(handle, info, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    Object *pool = Object_Find(device, OBJECT_DESCRIPTOR_POOL, HANDLE(info->descriptorPool));
    for (uint32_t index = 0; pool && index < info->descriptorSetCount; index++) {
        SetLayout *layout =
            Object_Find(device, OBJECT_SET_LAYOUT, HANDLE(info->pSetLayouts[index]));
        if (layout) {
            DescriptorSet_Create(device, out[index], layout, pool);
        }
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

VkResult Hook_FreeDescriptorSets(VkDevice handle, VkDescriptorPool pool, uint32_t count,
                                 const VkDescriptorSet *sets) {
    Device *device = Device_Of(handle);
    for (uint32_t index = 0; index < count; index++) {
        Device_Forget(device, OBJECT_DESCRIPTOR_SET, HANDLE(sets[index]),
                      RP_CALL_vkFreeDescriptorSets);
    }
    return device->driver.FreeDescriptorSets(handle, pool, count, sets);
}

VkResult Hook_CreateDescriptorPool(VkDevice handle, const VkDescriptorPoolCreateInfo *info,
                                   const VkAllocationCallbacks *allocator, VkDescriptorPool *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateDescriptorPool(handle, info, allocator, out);
    if (result == VK_SUCCESS) {
        Device_Lock(device);
        Object_Create(device, OBJECT_DESCRIPTOR_POOL, HANDLE(*out), sizeof(Object));
        Device_Unlock(device);
    }
    return result;
}

VkResult Hook_ResetDescriptorPool(VkDevice handle, VkDescriptorPool pool,
                                  VkDescriptorPoolResetFlags flags) {
    Device *device = Device_Of(handle);
    Device_Lock(device);
    Object_DestroyMembers(device, Object_Find(device, OBJECT_DESCRIPTOR_POOL, HANDLE(pool)),
                          RP_CALL_vkResetDescriptorPool);
    Device_Unlock(device);
    return device->driver.ResetDescriptorPool(handle, pool, flags);
}

DESTROY_HOOK(DescriptorPool, OBJECT_DESCRIPTOR_POOL, RP_CALL_vkDestroyDescriptorPool)
