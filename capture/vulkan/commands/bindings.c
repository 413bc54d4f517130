// Records the binding of pipelines, descriptors, constants and buffers.
#include "capture/vulkan/commands/command_buffer.h"
#include "capture/vulkan/objects/descriptor_sets.h"
#include "capture/vulkan/objects/pipelines.h"

// False, with a mark in the list, for the bind points of hidden extensions.
static bool BindPoint_Check(CommandBuffer *commands, VkPipelineBindPoint point, uint32_t set_end) {
    if (point <= VK_PIPELINE_BIND_POINT_COMPUTE && set_end <= RP_MAX_SETS) {
        return true;
    }
    RECORD(commands, Unsupported, .feature = "a bind point or descriptor set that is not offered");
    return false;
}

void CommandBuffer_NoteWork(CommandBuffer *commands, RpBindPoint point) {
    BindPoint *bound = &commands->points[point];
    if (!bound->changed || !bound->effects || !bound->effects->writes_bindings) {
        return;
    }
    bound->changed = false;
    for (size_t index = 0; index < RP_MAX_SETS; index++) {
        const BindingMask written = bound->effects->written[index];
        const BoundSet *set = &bound->sets[index];
        if (written != 0 && set->view != 0) {
            Reach_UseSet(&commands->reach, set->view, written);
        }
        for (size_t at = 0; written != 0 && at < set->in_place.count; at++) {
            const RpDescriptor *descriptor = &set->in_place.items[at];
            if (written & BindingMask_Of(descriptor->binding)) {
                Reach_UseDescriptor(&commands->reach, descriptor, true);
            }
        }
    }
}

void Hook_CmdBindPipeline(VkCommandBuffer handle, VkPipelineBindPoint point, VkPipeline target) {
    CommandBuffer *commands = FORWARD(CmdBindPipeline, handle, point, target);
    const Pipeline *pipeline = Object_Find(commands->device, OBJECT_PIPELINE, HANDLE(target));
    if (!BindPoint_Check(commands, point, 0) || !pipeline) {
        return;
    }
    const ShaderEffects *effects = &pipeline->effects;
    commands->points[point].effects = effects;
    commands->points[point].changed = true;
    commands->reach.traits |= (effects->reads_addresses ? REACH_READS_ADDRESSES : 0U) |
                              (effects->writes_addresses ? REACH_WRITES_ADDRESSES : 0U);
    RECORD(commands, BindPipeline, .pipeline = {pipeline->object.id});
}

// Pairs a set's dynamic offsets with their bindings.
static const RpDynamicOffset *BoundSet_AddDynamic(BoundSet *bound, CommandBuffer *commands,
                                                  const DescriptorSet *set,
                                                  const uint32_t *values) {
    const SetLayout *layout = set->layout;
    RpDynamicOffset *offsets = SCRATCH(commands, RpDynamicOffset, layout->dynamic_count);
    if (!offsets || !set->dynamic_ranges) {
        return NULL;
    }
    for (uint32_t index = 0; index < layout->binding_count; index++) {
        const LayoutBinding *binding = &layout->bindings[index];
        const uint32_t count = LayoutBinding_IsDynamic(binding) ? binding->count : 0;
        for (uint32_t element = 0; element < count; element++) {
            const uint32_t at = binding->first_dynamic + element;
            offsets[at] = (RpDynamicOffset){binding->binding, element, values[at]};
            RpDescriptor descriptor = {.binding = binding->binding,
                                       .type = RP_DESCRIPTOR_STORAGE_BUFFER,
                                       .range = set->dynamic_ranges[at]};
            descriptor.range.offset += values[at];
            Reach_Read(&commands->reach, descriptor.range);
            if (binding->type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC) {
                Device_Allocated(commands->device, ARRAY_PUSH(&bound->in_place, descriptor));
            }
        }
    }
    return offsets;
}

void Hook_CmdBindDescriptorSets(VkCommandBuffer handle, VkPipelineBindPoint point,
                                VkPipelineLayout layout, uint32_t first, uint32_t count,
                                const VkDescriptorSet *sets, uint32_t offset_count,
                                const uint32_t *offsets) {
    CommandBuffer *commands = FORWARD(CmdBindDescriptorSets, handle, point, layout, first, count,
                                      sets, offset_count, offsets);
    if (!BindPoint_Check(commands, point, first + count)) {
        return;
    }
    commands->points[point].changed = true;
    for (uint32_t index = 0, used = 0; index < count; index++) {
        const DescriptorSet *set =
            Object_Find(commands->device, OBJECT_DESCRIPTOR_SET, HANDLE(sets[index]));
        if (!set || set->layout->dynamic_count > offset_count - used) {
            continue;
        }
        const uint32_t dynamic_count = set->layout->dynamic_count;
        BoundSet *bound = &commands->points[point].sets[first + index];
        bound->view = set->object.id;
        bound->pushed_layout = 0;
        bound->in_place.count = 0;
        Reach_UseSet(&commands->reach, bound->view, 0);
        RECORD(commands, BindDescriptors, .point = (RpBindPoint)point, .set = first + index,
               .view = {bound->view}, .offset_count = dynamic_count,
               .offsets = dynamic_count > 0
                              ? BoundSet_AddDynamic(bound, commands, set, offsets + used)
                              : NULL);
        used += dynamic_count;
    }
}

// ---- Push descriptors. Each push changes some of a set, and is recorded as all of it.

typedef struct Push {
    CommandBuffer *commands;
    RpBindPoint point;
    uint32_t set;
    DescriptorReader reader;
} Push;

static void Push_Write(void *context, const LayoutBinding *binding, const RpDescriptor *written) {
    const Push *push = context;
    CommandBuffer *commands = push->commands;
    DescriptorList *list = &commands->points[push->point].sets[push->set].in_place;
    Reach_UseDescriptor(&commands->reach, written, false);
    size_t at = 0;
    while (at < list->count && (list->items[at].binding != binding->binding ||
                                list->items[at].element != written->element)) {
        at++;
    }
    if (at == list->count && written->type != RP_DESCRIPTOR_NONE) {
        Device_Allocated(commands->device, ARRAY_PUSH(list, *written));
    } else if (at < list->count) {
        list->items[at] = *written;
    }
}

static bool Push_Start(Push *push, CommandBuffer *commands, VkPipelineBindPoint point,
                       VkPipelineLayout handle, uint32_t set) {
    const PipelineLayout *layout =
        Object_Find(commands->device, OBJECT_PIPELINE_LAYOUT, HANDLE(handle));
    if (!BindPoint_Check(commands, point, set + 1) || !layout || !layout->sets[set]) {
        return false;
    }
    *push = (Push){
        commands, (RpBindPoint)point, set, {commands->device, layout->sets[set], Push_Write, push}};
    BoundSet *bound = &commands->points[point].sets[set];
    commands->points[point].changed = true;
    if (bound->view != 0 || bound->pushed_layout != layout->sets[set]->hash) {
        bound->view = 0;
        bound->pushed_layout = layout->sets[set]->hash;
        bound->in_place.count = 0;
        DescriptorReader_ReadImmutable(&push->reader);
    }
    return true;
}

static void Push_Record(const Push *push) {
    const DescriptorList *list = &push->commands->points[push->point].sets[push->set].in_place;
    RECORD(push->commands, BindDescriptors, .point = push->point, .set = push->set,
           .descriptors = list->items, .descriptor_count = (uint32_t)list->count);
}

void Hook_CmdPushDescriptorSetKHR(VkCommandBuffer handle, VkPipelineBindPoint point,
                                  VkPipelineLayout layout, uint32_t set, uint32_t count,
                                  const VkWriteDescriptorSet *writes) {
    CommandBuffer *commands =
        FORWARD(CmdPushDescriptorSetKHR, handle, point, layout, set, count, writes);
    Push push;
    if (!Push_Start(&push, commands, point, layout, set)) {
        return;
    }
    for (uint32_t index = 0; index < count; index++) {
        if (Device_CheckChain(commands->device, writes[index].pNext, "a pushed descriptor")) {
            DescriptorReader_ReadWrite(&push.reader, &writes[index]);
        }
    }
    Push_Record(&push);
}

void Hook_CmdPushDescriptorSetWithTemplateKHR(VkCommandBuffer handle,
                                              VkDescriptorUpdateTemplate pattern,
                                              VkPipelineLayout layout, uint32_t set,
                                              const void *data) {
    CommandBuffer *commands =
        FORWARD(CmdPushDescriptorSetWithTemplateKHR, handle, pattern, layout, set, data);
    const UpdateTemplate *update =
        Object_Find(commands->device, OBJECT_UPDATE_TEMPLATE, HANDLE(pattern));
    Push push;
    if (update && Push_Start(&push, commands, update->point, layout, set)) {
        DescriptorReader_ReadTemplate(&push.reader, update, data);
        Push_Record(&push);
    }
}

// ---- Constants and buffers

void Hook_CmdPushConstants(VkCommandBuffer handle, VkPipelineLayout layout,
                           VkShaderStageFlags stages, uint32_t offset, uint32_t size,
                           const void *values) {
    CommandBuffer *commands =
        FORWARD(CmdPushConstants, handle, layout, stages, offset, size, values);
    const RpBindPointsFlags points =
        (stages & VK_SHADER_STAGE_ALL_GRAPHICS ? RP_FOR_GRAPHICS : 0U) |
        (stages & VK_SHADER_STAGE_COMPUTE_BIT ? RP_FOR_COMPUTE : 0U);
    if (points != 0) {
        RECORD(commands, PushConstants, .offset = offset, .data = {values, size}, .points = points);
    }
}

static void CommandBuffer_BindVertices(CommandBuffer *commands, uint32_t first, uint32_t count,
                                       const VkBuffer *buffers, const VkDeviceSize *offsets,
                                       const VkDeviceSize *sizes, const VkDeviceSize *strides) {
    RpVertexBuffer *bound = SCRATCH(commands, RpVertexBuffer, count);
    for (uint32_t index = 0; bound && index < count; index++) {
        const uint64_t size = sizes ? sizes[index] : VK_WHOLE_SIZE;
        bound[index].range = CommandBuffer_Read(commands, buffers[index], offsets[index], size);
        bound[index].stride = strides ? (uint32_t)strides[index] : 0;
    }
    RECORD(commands, BindVertexBuffers, .first = first, .buffers = bound, .buffer_count = count,
           .set_strides = strides != NULL);
}

void Hook_CmdBindVertexBuffers(VkCommandBuffer handle, uint32_t first, uint32_t count,
                               const VkBuffer *buffers, const VkDeviceSize *offsets) {
    CommandBuffer *commands = FORWARD(CmdBindVertexBuffers, handle, first, count, buffers, offsets);
    CommandBuffer_BindVertices(commands, first, count, buffers, offsets, NULL, NULL);
}

void Hook_CmdBindVertexBuffers2(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                const VkBuffer *buffers, const VkDeviceSize *offsets,
                                const VkDeviceSize *sizes, const VkDeviceSize *strides) {
    CommandBuffer *commands =
        FORWARD(CmdBindVertexBuffers2, handle, first, count, buffers, offsets, sizes, strides);
    CommandBuffer_BindVertices(commands, first, count, buffers, offsets, sizes, strides);
}

void Hook_CmdBindIndexBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                             VkIndexType type) {
    CommandBuffer *commands = FORWARD(CmdBindIndexBuffer, handle, buffer, offset, type);
    RECORD(commands, BindIndexBuffer,
           .range = CommandBuffer_Read(commands, buffer, offset, VK_WHOLE_SIZE),
           .type = type == VK_INDEX_TYPE_UINT16   ? RP_INDEX_U16
                   : type == VK_INDEX_TYPE_UINT32 ? RP_INDEX_U32
                                                  : RP_INDEX_U8);
}
