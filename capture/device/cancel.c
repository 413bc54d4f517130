// Cancellation: dropping a device's work, and making its two sides agree again.
#include "capture/device/barriers/inserter.h"
#include "capture/device/core/device.h"
#include "capture/device/core/states.h"

static bool Device_Reconcile(RpDevice *device, const Object *object, RpError *error) {
    const RpObject handle = object->handle;
    const uint64_t real = Timeline_Value(device->worker.timeline, handle);
    if (object->kind == OBJECT_FENCE) {
        const Fence *fence = Map_Get(&device->records, handle.id);
        return real >= fence->value ||
               Device_SendCommand(
                   device, RP_CMD(Signal, .fence = {handle.id}, .value = fence->value), error);
    }
    if (object->kind == OBJECT_EVENT) {
        Event *event = Map_Get(&device->records, handle.id);
        event->set = real != 0;
    }
    // The mirror has made the transitions of the dropped work, so the executor takes its states.
    return Executor_CopyStates(device->worker.executor, device->mirror, handle, error);
}

// The worker is idle, and stays so while this holds the lock.
static bool Device_Recover(RpDevice *device, RpError *error) {
    Worker *worker = &device->worker;
    if (!worker->dropped_work && Scheduler_IsIdle(&device->scheduler)) {
        return true;
    }
    worker->dropped_work = false;
    Timeline_Abandon(worker->timeline);
    Executor_Abandon(worker->executor);
    Worker_ForgetAccesses(worker);
    Scheduler_Drop(device);
    if (device->inserter && !Inserter_Restart(device->inserter, error)) {
        return false;
    }

    // How far the work got is a matter of timing, which no replay can repeat.
    Writer_Append(device->writer, RP_CMD(Unsupported, .feature = "work that was cancelled"));
    Writer_Commit(device->writer);

    size_t count;
    Object **objects = Objects_List(Executor_Objects(device->mirror), &count);
    bool passed = objects || Error_OutOfMemory(error);
    for (size_t i = 0; passed && i < count; i++) {
        passed = Device_Reconcile(device, objects[i], error);
    }
    free(objects);
    return passed && Scheduler_Advance(device, error);
}

void RpDevice_Cancel(RpDevice *device) {
    // Not Device_Enter, which may wait for the very work that is to be cancelled.
    pthread_mutex_lock(&device->lock);
    device->cancels++;
    device->cancelling++;
    atomic_store(&device->worker.cancel, true);
    pthread_cond_broadcast(&device->changed);
    Device_Drain(device);
    atomic_store(&device->worker.cancel, --device->cancelling > 0);

    RpError error;
    const bool passed = Device_Recover(device, &error);
    Device_Drain(device);
    Device_Leave(device, __func__, passed, &error);
}
