// Records submissions, and makes them safe on disk, before the driver sees them.
#include "capture/vulkan/commands/command_buffer.h"
#include "capture/vulkan/queue/fences.h"
#include "capture/vulkan/queue/results.h"

// One call, which may bring several submissions.
typedef struct Call {
    Device *device;
    RpCall call;
    VkQueue queue;
    Submission *submission; // the one being built
    ARRAY(RpCommandList) lists;
    uint64_t last_serial;
    bool needs_marker;
} Call;

static Call Call_Start(VkQueue queue, RpCall call) {
    Device *device = Device_Of(queue);
    Device_Lock(device);
    return (Call){.device = device, .call = call, .queue = queue};
}

static bool Call_StartSubmission(Call *call, const void *chain) {
    Device *device = call->device;
    Device_CheckChain(device, chain, "a submission");
    call->lists.count = 0;
    call->submission =
        Writer_IsActive(device->writer)
            ? Progress_Add(device, Object_Id(device, OBJECT_QUEUE, (uintptr_t)call->queue))
            : NULL;
    return call->submission != NULL;
}

// To us no stage means all, so "none" becomes the stage that has no work on that side.

static void Call_AddWait(Call *call, VkSemaphore semaphore, uint64_t value,
                         VkPipelineStageFlags2 stages) {
    RpFencePoint point =
        Fence_WaitPoint(Object_Find(call->device, OBJECT_SEMAPHORE, HANDLE(semaphore)), value);
    point.stages = OR_DEFAULT(Stages_FromVulkan(stages), RP_STAGE_BOTTOM);
    Device_Allocated(call->device, ARRAY_PUSH(&call->submission->waits, point));
}

static void Call_AddSignal(Call *call, ObjectKind kind, uint64_t handle, uint64_t value,
                           VkPipelineStageFlags2 stages) {
    Signal signal = {Fence_SignalPoint(Object_Find(call->device, kind, handle), value)};
    if (!(stages & VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT)) {
        signal.point.stages = OR_DEFAULT(Stages_FromVulkan(stages), RP_STAGE_TOP);
    }
    Device_Allocated(call->device, ARRAY_PUSH(&call->submission->signals, signal));
}

static void Call_AddCommands(Call *call, VkCommandBuffer handle) {
    CommandBuffer *commands = Object_Find(call->device, OBJECT_COMMAND_BUFFER, (uintptr_t)handle);
    if (commands) {
        Device_Allocated(call->device, ARRAY_PUSH(&call->lists, CommandBuffer_Publish(commands)));
        Reach_Add(&call->submission->reach, &commands->reach);
    }
}

static void Call_EmitSubmit(const Call *call) {
    Device *device = call->device;
    const Submission *submission = call->submission;
    const size_t count = submission->signals.count;
    RpFencePoint *signals = DEVICE_NEW(device, &device->scratch, RpFencePoint, count);
    for (size_t index = 0; signals && index < count; index++) {
        signals[index] = submission->signals.items[index].point;
    }
    EMIT(device, call->call, Submit, .queue = {submission->queue}, .lists = call->lists.items,
         .list_count = (uint32_t)call->lists.count, .waits = submission->waits.items,
         .wait_count = (uint32_t)submission->waits.count, .signals = signals,
         .signal_count = (uint32_t)count);
}

static void Call_EndSubmission(Call *call, VkFence fence) {
    Device *device = call->device;
    Submission *submission = call->submission;
    if (fence) {
        Call_AddSignal(call, OBJECT_FENCE, HANDLE(fence), 0, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
    }
    Reach_Resolve(&submission->reach, device);
    Device_Allocated(device, !(submission->reach.traits & REACH_FAILED));
    ResultList results = {0};
    Results_Find(device, submission, &results);
    Progress_Release(device);
    Call_EmitSubmit(call);
    Results_Record(device, submission, &results);
    ARRAY_FREE(&results);
    call->last_serial = submission->serial;
    call->needs_marker |= Submission_NeedsMarker(device, submission);
}

// A call without batches still signals its fence.
static void Call_Commit(Call *call, uint32_t batch_count, VkFence fence) {
    if (batch_count == 0 && fence && Call_StartSubmission(call, NULL)) {
        Call_EndSubmission(call, fence);
    }
    Device_Unlock(call->device);
    Writer_Commit(call->device->writer);
    ARRAY_FREE(&call->lists);
}

static VkResult Call_Finish(const Call *call, VkResult result) {
    if (result != VK_SUCCESS) {
        return result;
    }
    if (call->needs_marker) {
        Progress_Mark(call->device, call->queue, call->last_serial);
    }
    Progress_Settle(call->device, SETTLE_MAPPED);
    return VK_SUCCESS;
}

static void Call_AddBatch(Call *call, const VkSubmitInfo *info) {
    static const VkTimelineSemaphoreSubmitInfo no_values;
    const VkTimelineSemaphoreSubmitInfo *values =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
    values = values ? values : &no_values;
    for (uint32_t index = 0; index < info->waitSemaphoreCount; index++) {
        const bool has_value =
            index < values->waitSemaphoreValueCount && values->pWaitSemaphoreValues;
        Call_AddWait(call, info->pWaitSemaphores[index],
                     has_value ? values->pWaitSemaphoreValues[index] : 0,
                     info->pWaitDstStageMask[index]);
    }
    for (uint32_t index = 0; index < info->commandBufferCount; index++) {
        Call_AddCommands(call, info->pCommandBuffers[index]);
    }
    for (uint32_t index = 0; index < info->signalSemaphoreCount; index++) {
        const bool has_value =
            index < values->signalSemaphoreValueCount && values->pSignalSemaphoreValues;
        Call_AddSignal(call, OBJECT_SEMAPHORE, HANDLE(info->pSignalSemaphores[index]),
                       has_value ? values->pSignalSemaphoreValues[index] : 0,
                       VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
    }
}

VkResult Hook_QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence) {
    Call call = Call_Start(queue, RP_CALL_vkQueueSubmit);
    for (uint32_t index = 0; index < count && Call_StartSubmission(&call, infos[index].pNext);
         index++) {
        Call_AddBatch(&call, &infos[index]);
        Call_EndSubmission(&call, index + 1 == count ? fence : VK_NULL_HANDLE);
    }
    Call_Commit(&call, count, fence);
    return Call_Finish(&call, call.device->driver.QueueSubmit(queue, count, infos, fence));
}

static void Call_AddBatch2(Call *call, const VkSubmitInfo2 *info) {
    for (uint32_t index = 0; index < info->waitSemaphoreInfoCount; index++) {
        const VkSemaphoreSubmitInfo *wait = &info->pWaitSemaphoreInfos[index];
        Call_AddWait(call, wait->semaphore, wait->value, wait->stageMask);
    }
    for (uint32_t index = 0; index < info->commandBufferInfoCount; index++) {
        Call_AddCommands(call, info->pCommandBufferInfos[index].commandBuffer);
    }
    for (uint32_t index = 0; index < info->signalSemaphoreInfoCount; index++) {
        const VkSemaphoreSubmitInfo *signal = &info->pSignalSemaphoreInfos[index];
        Call_AddSignal(call, OBJECT_SEMAPHORE, HANDLE(signal->semaphore), signal->value,
                       signal->stageMask);
    }
}

VkResult Hook_QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *infos,
                           VkFence fence) {
    Call call = Call_Start(queue, RP_CALL_vkQueueSubmit2);
    for (uint32_t index = 0; index < count && Call_StartSubmission(&call, infos[index].pNext);
         index++) {
        Call_AddBatch2(&call, &infos[index]);
        Call_EndSubmission(&call, index + 1 == count ? fence : VK_NULL_HANDLE);
    }
    Call_Commit(&call, count, fence);
    return Call_Finish(&call, call.device->driver.QueueSubmit2(queue, count, infos, fence));
}
