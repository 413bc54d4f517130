// Submissions, fences and events.
#include "capture/device/core/wait.h"

#include <inttypes.h>

RpQueue RpDevice_Queue(RpDevice *device, RpQueueKind kind) {
    if ((uint32_t)kind < QUEUE_KIND_COUNT) {
        return device->scheduler.queues[kind].id;
    }
    RpError error;
    Error_Write(&error, RP_ERROR_INVALID, "%s: %u is no RpQueueKind", __func__, kind);
    Device_Report(device, &error);
    return (RpQueue){0};
}

static bool Queue_CheckList(const Queue *queue, const RpDevice *device, RpCommandList id,
                            RpError *error) {
    const Recording *list = Device_Record(device, id.id, OBJECT_COMMAND_LIST, error);
    if (!list) {
        return false;
    }
    if (list->in_pass) {
        return Error_Set(error, RP_ERROR_INVALID, "%s is a bundle for a pass: use ExecuteBundle",
                         Recording_Describe(list).text);
    }
    if (queue - device->scheduler.queues > list->queue) {
        return Error_Set(
            error, RP_ERROR_INVALID, "%s cannot run the %s in %s: submit it to the %s queue",
            Device_Describe(device, queue->id.id).text, RpOpcode_Name(list->needs_queue),
            Recording_Describe(list).text, Type_ValueName(&type_RpQueueKind, list->queue));
    }
    return Recording_CheckObjects(device, list, error);
}

static bool Device_CheckPoints(const RpDevice *device, const RpFencePoint *points, uint32_t count,
                               RpError *error) {
    for (uint32_t i = 0; i < count; i++) {
        if (!Handles_Check(&device->handles, points[i].fence.id, OBJECT_FENCE, error)) {
            return false;
        }
    }
    return true;
}

static bool Device_Submit(RpDevice *device, const RpSubmitDesc *desc, RpError *error) {
    Queue *queue = Scheduler_Queue(device, desc->queue, error);
    if (!queue) {
        return false;
    }
    Job *job = Job_Create(RP_CMD(Submit, .queue = queue->id, desc->lists, desc->list_count,
                                 desc->waits, desc->wait_count, desc->signals, desc->signal_count),
                          error);
    bool passed = job && Device_CheckPoints(device, desc->waits, desc->wait_count, error) &&
                  Device_CheckPoints(device, desc->signals, desc->signal_count, error);
    for (uint32_t i = 0; passed && i < desc->list_count; i++) {
        passed = Queue_CheckList(queue, device, desc->lists[i], error);
    }
    if (!passed) {
        Job_Free(job);
        return false;
    }
    return Scheduler_Add(device, queue, job, error);
}

RpResult RpDevice_Submit(RpDevice *device, const RpSubmitDesc *desc) {
    RpError error;
    Device_Enter(device);
    return Device_Leave(device, __func__, Device_Submit(device, desc, &error), &error);
}

RpResult RpDevice_WaitIdle(RpDevice *device) {
    RpError error;
    Device_Enter(device);
    return Device_LeaveWait(device, __func__, Device_AwaitIdle(device, &error), &error);
}

// ---- Fences

RpFence RpDevice_CreateFence(RpDevice *device, const char *name, uint64_t value) {
    RpCmdCreateFence create = {RP_HEADER(CreateFence), .name = name, .value = value};
    RpError error;
    Device_Enter(device);
    Fence *fence =
        Device_CreateRecord(device, &create.header, &create.id.id, sizeof *fence, &error);
    if (fence) {
        fence->value = fence->reached = fence->seen = value;
    }
    Device_Leave(device, __func__, fence != NULL, &error);
    return create.id;
}

static bool Device_QueueFence(RpDevice *device, RpOpcode opcode, RpQueue id, RpFencePoint point,
                              RpError *error) {
    Queue *queue = Scheduler_Queue(device, id, error);
    if (!queue || !Device_CheckPoints(device, &point, 1, error)) {
        return false;
    }
    const RpCmdSignal signal = {RP_HEADER(Signal), queue->id, point.fence, point.value};
    const RpCmdWait wait = {RP_HEADER(Wait), queue->id, point.fence, point.value};
    Job *job = Job_Create(opcode == RP_OP_SIGNAL ? &signal.header : &wait.header, error);
    return job && Scheduler_Add(device, queue, job, error);
}

RpResult RpDevice_QueueSignal(RpDevice *device, RpQueue queue, RpFence fence, uint64_t value) {
    RpError error;
    Device_Enter(device);
    const bool passed =
        Device_QueueFence(device, RP_OP_SIGNAL, queue, (RpFencePoint){fence, value}, &error);
    return Device_Leave(device, __func__, passed, &error);
}

RpResult RpDevice_QueueWait(RpDevice *device, RpQueue queue, RpFence fence, uint64_t value) {
    RpError error;
    Device_Enter(device);
    const bool passed =
        Device_QueueFence(device, RP_OP_WAIT, queue, (RpFencePoint){fence, value}, &error);
    return Device_Leave(device, __func__, passed, &error);
}

RpResult RpDevice_Signal(RpDevice *device, RpFence fence, uint64_t value) {
    RpError error;
    Device_Enter(device);
    Fence *record = Device_Record(device, fence.id, OBJECT_FENCE, &error);
    bool passed = record && Device_SendCommand(
                                device, RP_CMD(Signal, .fence = fence, .value = value), &error);
    if (passed) {
        Fence_Raise(device, record, value);
        passed = Scheduler_Advance(device, &error);
    }
    return Device_Leave(device, __func__, passed, &error);
}

RpResult RpDevice_Wait(RpDevice *device, RpFence fence, uint64_t value, uint32_t timeout_ms) {
    RpError error;
    Device_Enter(device);
    const bool passed = Device_AwaitFence(device, (RpFencePoint){fence, value}, timeout_ms, &error);
    return Device_LeaveWait(device, __func__, passed, &error);
}

uint64_t RpDevice_FenceValue(RpDevice *device, RpFence fence) {
    RpError error;
    Device_Enter(device);
    Fence *record = Device_Record(device, fence.id, OBJECT_FENCE, &error);
    uint64_t value = 0;
    bool passed = record != NULL;
    if (passed) {
        Fence_Settle(device, record);
        value = record->reached;
        // To see a new value is to have waited for it.
        passed = value <= record->seen ||
                 Device_AwaitFence(device, (RpFencePoint){fence, value}, 0, &error);
    }
    return Device_Leave(device, __func__, passed, &error) == RP_OK ? value : 0;
}

// ---- Events

RpEvent RpDevice_CreateEvent(RpDevice *device, const char *name) {
    RpCmdCreateEvent create = {RP_HEADER(CreateEvent), .name = name};
    RpError error;
    Device_Enter(device);
    const Event *event =
        Device_CreateRecord(device, &create.header, &create.id.id, sizeof *event, &error);
    Device_Leave(device, __func__, event != NULL, &error);
    return create.id;
}

static RpResult Device_ChangeEvent(RpDevice *device, const char *call, RpEvent event,
                                   const RpCommand *change) {
    RpError error;
    Device_Enter(device);
    Event *record = Device_Record(device, event.id, OBJECT_EVENT, &error);
    bool passed = record && Device_SendCommand(device, change, &error);
    if (passed) {
        record->set = change->opcode == RP_OP_SET_EVENT;
        passed = Scheduler_Advance(device, &error);
    }
    return Device_Leave(device, call, passed, &error);
}

RpResult RpDevice_SetEvent(RpDevice *device, RpEvent event) {
    return Device_ChangeEvent(device, __func__, event,
                              RP_CMD(SetEvent, .event = event, .stages = RP_STAGE_HOST));
}

RpResult RpDevice_ResetEvent(RpDevice *device, RpEvent event) {
    return Device_ChangeEvent(device, __func__, event,
                              RP_CMD(ResetEvent, .event = event, .stages = RP_STAGE_HOST));
}

bool RpDevice_IsEventSet(RpDevice *device, RpEvent event) {
    RpError error;
    Device_Enter(device);
    const Event *record = Device_Record(device, event.id, OBJECT_EVENT, &error);
    const bool found = record != NULL;
    const bool set = found && record->set;
    Device_AwaitSent(device);
    Device_Leave(device, __func__, found, &error);
    return set;
}
