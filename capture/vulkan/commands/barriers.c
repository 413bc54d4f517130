// Records pipeline barriers and events, of both synchronisation APIs.
#include "capture/vulkan/commands/command_buffer.h"

// Barriers in scratch memory, with room for all that are added.
typedef struct BarrierList {
    CommandBuffer *commands;
    RpBarrier *items; // NULL if memory ran out
    uint32_t count;
} BarrierList;

// An image barrier becomes two when depth and stencil go to different states.
static BarrierList BarrierList_Start(CommandBuffer *commands, size_t others, size_t images) {
    return (BarrierList){commands, SCRATCH(commands, RpBarrier, others + 2 * images), 0};
}

static void BarrierList_Add(BarrierList *list, RpBarrier barrier) {
    if (list->items) {
        list->items[list->count++] = barrier;
    }
}

// A transfer from or to another process has only one half here, which must make the transition.
static RpHandover BarrierList_Handover(const BarrierList *list, uint32_t from, uint32_t to) {
    if (from == to || MAX(from, to) >= VK_QUEUE_FAMILY_FOREIGN_EXT) {
        return RP_HANDOVER_NONE;
    }
    return from == list->commands->family ? RP_HANDOVER_RELEASE : RP_HANDOVER_ACQUIRE;
}

// This and the next take what is named alike in both versions of the struct.
#define ADD_BUFFER(list, masks, given)                                                             \
    BarrierList_AddBuffer(                                                                         \
        list, masks, (given)->buffer, (given)->offset, (given)->size,                              \
        BarrierList_Handover(list, (given)->srcQueueFamilyIndex, (given)->dstQueueFamilyIndex))
#define ADD_IMAGE(list, masks, given, old_layout, new_layout)                                      \
    BarrierList_AddImage(                                                                          \
        list, masks, (given)->image, &(given)->subresourceRange, old_layout, new_layout,           \
        BarrierList_Handover(list, (given)->srcQueueFamilyIndex, (given)->dstQueueFamilyIndex))

static void BarrierList_AddBuffer(BarrierList *list, RpBarrier barrier, VkBuffer buffer,
                                  uint64_t offset, uint64_t size, RpHandover handover) {
    barrier.range = Buffer_Range(list->commands->device, buffer, offset, size);
    barrier.handover = handover;
    if (barrier.range.buffer.id == 0) {
        barrier = (RpBarrier){.src_stages = barrier.src_stages, .dst_stages = barrier.dst_stages};
    }
    BarrierList_Add(list, barrier);
}

static void BarrierList_AddImage(BarrierList *list, RpBarrier barrier, VkImage handle,
                                 const VkImageSubresourceRange *range, VkImageLayout old_layout,
                                 VkImageLayout new_layout, RpHandover handover) {
    barrier.texture.id = Object_Id(list->commands->device, OBJECT_IMAGE, HANDLE(handle));
    barrier.subresources = Subresources_FromVulkan(range);
    barrier.handover = handover;
    const RpAspectFlags aspects = barrier.subresources.aspects;
    barrier.before = State_FromLayout(old_layout, aspects);
    barrier.after = State_FromLayout(new_layout, aspects);
    RpBarrier stencil = barrier;
    stencil.subresources.aspects = RP_ASPECT_STENCIL;
    stencil.before = State_FromLayout(old_layout, RP_ASPECT_STENCIL);
    stencil.after = State_FromLayout(new_layout, RP_ASPECT_STENCIL);
    if ((aspects & RP_ASPECT_STENCIL) &&
        (stencil.before != barrier.before || stencil.after != barrier.after)) {
        barrier.subresources.aspects = RP_ASPECT_DEPTH;
        BarrierList_Add(list, stencil);
    }
    BarrierList_Add(list, barrier);
}

// The arguments that vkCmdPipelineBarrier and vkCmdWaitEvents share.
typedef struct OldDependency {
    VkPipelineStageFlags src_stages;
    VkPipelineStageFlags dst_stages;
    uint32_t memory_count;
    const VkMemoryBarrier *memory;
    uint32_t buffer_count;
    const VkBufferMemoryBarrier *buffers;
    uint32_t image_count;
    const VkImageMemoryBarrier *images;
} OldDependency;

static BarrierList BarrierList_FromOld(CommandBuffer *commands, const OldDependency *old) {
#define MASKS(given)                                                                               \
    Barrier_FromMasks(old->src_stages, (given)->srcAccessMask, old->dst_stages,                    \
                      (given)->dstAccessMask)
    BarrierList list =
        BarrierList_Start(commands, 1 + old->memory_count + old->buffer_count, old->image_count);
    for (uint32_t index = 0; index < old->memory_count; index++) {
        BarrierList_Add(&list, MASKS(&old->memory[index]));
    }
    for (uint32_t index = 0; index < old->buffer_count; index++) {
        ADD_BUFFER(&list, MASKS(&old->buffers[index]), &old->buffers[index]);
    }
    for (uint32_t index = 0; index < old->image_count; index++) {
        const VkImageMemoryBarrier *given = &old->images[index];
        ADD_IMAGE(&list, MASKS(given), given, given->oldLayout, given->newLayout);
    }
    if (list.count == 0) {
        BarrierList_Add(&list, Barrier_FromMasks(old->src_stages, 0, old->dst_stages, 0));
    }
    return list;
#undef MASKS
}

static BarrierList BarrierList_FromInfo(CommandBuffer *commands, const VkDependencyInfo *info) {
#define MASKS(given)                                                                               \
    Barrier_FromMasks((given)->srcStageMask, (given)->srcAccessMask, (given)->dstStageMask,        \
                      (given)->dstAccessMask)
    BarrierList list =
        BarrierList_Start(commands, info->memoryBarrierCount + info->bufferMemoryBarrierCount,
                          info->imageMemoryBarrierCount);
    for (uint32_t index = 0; index < info->memoryBarrierCount; index++) {
        BarrierList_Add(&list, MASKS(&info->pMemoryBarriers[index]));
    }
    for (uint32_t index = 0; index < info->bufferMemoryBarrierCount; index++) {
        const VkBufferMemoryBarrier2 *given = &info->pBufferMemoryBarriers[index];
        ADD_BUFFER(&list, MASKS(given), given);
    }
    // Here equal layouts mean "no transition", and say nothing of the layout that the image has.
    for (uint32_t index = 0; index < info->imageMemoryBarrierCount; index++) {
        const VkImageMemoryBarrier2 *given = &info->pImageMemoryBarriers[index];
        const bool moves = given->oldLayout != given->newLayout;
        ADD_IMAGE(&list, MASKS(given), given, moves ? given->oldLayout : VK_IMAGE_LAYOUT_UNDEFINED,
                  moves ? given->newLayout : VK_IMAGE_LAYOUT_UNDEFINED);
    }
    return list;
#undef MASKS
}

static void CommandBuffer_NoteBarriers(CommandBuffer *commands, const RpBarrier *barriers,
                                       uint32_t count) {
    for (uint32_t index = 0; index < count; index++) {
        if ((barriers[index].dst_stages & RP_STAGE_HOST) &&
            (barriers[index].dst_access & (RP_ACCESS_HOST_READ | RP_ACCESS_ANY_READ))) {
            commands->reach.traits |= REACH_HOST_BARRIER;
        }
    }
}

void CommandBuffer_RecordBarriers(CommandBuffer *commands, const RpBarrier *barriers,
                                  uint32_t count) {
    CommandBuffer_NoteBarriers(commands, barriers, count);
    if (count > 0) {
        RECORD(commands, Barrier, .barriers = barriers, .barrier_count = count);
    }
}

void Hook_CmdPipelineBarrier(VkCommandBuffer handle, VkPipelineStageFlags src_stages,
                             VkPipelineStageFlags dst_stages, VkDependencyFlags flags,
                             uint32_t memory_count, const VkMemoryBarrier *memory,
                             uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                             uint32_t image_count, const VkImageMemoryBarrier *images) {
    CommandBuffer *commands =
        FORWARD(CmdPipelineBarrier, handle, src_stages, dst_stages, flags, memory_count, memory,
                buffer_count, buffers, image_count, images);
    const OldDependency old = {src_stages,   dst_stages, memory_count, memory,
                               buffer_count, buffers,    image_count,  images};
    const BarrierList list = BarrierList_FromOld(commands, &old);
    CommandBuffer_RecordBarriers(commands, list.items, list.count);
}

void Hook_CmdPipelineBarrier2(VkCommandBuffer handle, const VkDependencyInfo *info) {
    CommandBuffer *commands = FORWARD(CmdPipelineBarrier2, handle, info);
    const BarrierList list = BarrierList_FromInfo(commands, info);
    CommandBuffer_RecordBarriers(commands, list.items, list.count);
}

// ---- Events

static RpEvent Event_Id(const CommandBuffer *commands, VkEvent event) {
    return (RpEvent){Object_Id(commands->device, OBJECT_EVENT, HANDLE(event))};
}

static void CommandBuffer_SetEvent(CommandBuffer *commands, VkEvent event, RpStageFlags stages) {
    commands->reach.traits |= REACH_TELLS_HOST;
    RECORD(commands, SetEvent, .event = Event_Id(commands, event),
           .stages = OR_DEFAULT(stages, RP_STAGE_TOP));
}

static void CommandBuffer_ResetEvent(CommandBuffer *commands, VkEvent event, RpStageFlags stages) {
    RECORD(commands, ResetEvent, .event = Event_Id(commands, event),
           .stages = OR_DEFAULT(stages, RP_STAGE_TOP));
}

void Hook_CmdSetEvent(VkCommandBuffer handle, VkEvent event, VkPipelineStageFlags stages) {
    CommandBuffer *commands = FORWARD(CmdSetEvent, handle, event, stages);
    CommandBuffer_SetEvent(commands, event, Stages_FromVulkan(stages));
}

// The wait repeats the barriers, so they are recorded there.
void Hook_CmdSetEvent2(VkCommandBuffer handle, VkEvent event, const VkDependencyInfo *info) {
    CommandBuffer *commands = FORWARD(CmdSetEvent2, handle, event, info);
    const BarrierList list = BarrierList_FromInfo(commands, info);
    RpStageFlags stages = 0;
    for (uint32_t index = 0; index < list.count; index++) {
        stages |= list.items[index].src_stages;
    }
    CommandBuffer_SetEvent(commands, event, stages);
}

void Hook_CmdResetEvent(VkCommandBuffer handle, VkEvent event, VkPipelineStageFlags stages) {
    CommandBuffer *commands = FORWARD(CmdResetEvent, handle, event, stages);
    CommandBuffer_ResetEvent(commands, event, Stages_FromVulkan(stages));
}

void Hook_CmdResetEvent2(VkCommandBuffer handle, VkEvent event, VkPipelineStageFlags2 stages) {
    CommandBuffer *commands = FORWARD(CmdResetEvent2, handle, event, stages);
    CommandBuffer_ResetEvent(commands, event, Stages_FromVulkan(stages));
}

static void CommandBuffer_WaitEvents(CommandBuffer *commands, const VkEvent *handles,
                                     uint32_t count, BarrierList list) {
    RpEvent *events = SCRATCH(commands, RpEvent, count);
    for (uint32_t index = 0; events && index < count; index++) {
        events[index] = Event_Id(commands, handles[index]);
    }
    for (uint32_t index = 0; index < list.count; index++) {
        if (list.items[index].src_stages & RP_STAGE_HOST) {
            commands->reach.traits |= REACH_WAITS_FOR_HOST;
        }
    }
    CommandBuffer_NoteBarriers(commands, list.items, list.count);
    RECORD(commands, WaitEvents, .events = events, .event_count = count, .barriers = list.items,
           .barrier_count = list.count);
}

void Hook_CmdWaitEvents(VkCommandBuffer handle, uint32_t count, const VkEvent *events,
                        VkPipelineStageFlags src_stages, VkPipelineStageFlags dst_stages,
                        uint32_t memory_count, const VkMemoryBarrier *memory, uint32_t buffer_count,
                        const VkBufferMemoryBarrier *buffers, uint32_t image_count,
                        const VkImageMemoryBarrier *images) {
    CommandBuffer *commands =
        FORWARD(CmdWaitEvents, handle, count, events, src_stages, dst_stages, memory_count, memory,
                buffer_count, buffers, image_count, images);
    const OldDependency old = {src_stages,   dst_stages, memory_count, memory,
                               buffer_count, buffers,    image_count,  images};
    CommandBuffer_WaitEvents(commands, events, count, BarrierList_FromOld(commands, &old));
}

// Each event has barriers of its own.
void Hook_CmdWaitEvents2(VkCommandBuffer handle, uint32_t count, const VkEvent *events,
                         const VkDependencyInfo *infos) {
    CommandBuffer *commands = FORWARD(CmdWaitEvents2, handle, count, events, infos);
    for (uint32_t index = 0; index < count; index++) {
        CommandBuffer_WaitEvents(commands, &events[index], 1,
                                 BarrierList_FromInfo(commands, &infos[index]));
    }
}
