// Finding a device's objects, and ending their lives.
#include "capture/device/core/device.h"
#include "capture/device/core/outputs.h"
#include "capture/device/core/recording.h"
#include "capture/device/reflection.h"

void *Device_Object(const RpDevice *device, uint32_t id, ObjectKind kind, RpError *error) {
    if (!Handles_Check(&device->handles, id, kind, error)) {
        return NULL;
    }
    return Objects_Expect(Executor_Objects(device->mirror), id, kind, error);
}

void *Device_Record(const RpDevice *device, uint32_t id, ObjectKind kind, RpError *error) {
    return Handles_Check(&device->handles, id, kind, error) ? Map_Get(&device->records, id) : NULL;
}

void *Device_CreateRecord(RpDevice *device, const RpCommand *command, uint32_t *id, size_t size,
                          RpError *error) {
    // The record goes in first, under the id to come, so that nothing fails after the creation.
    const uint64_t next = (uint64_t)device->handles.last + 1;
    void *record = calloc(1, size);
    if (!record || !Map_Put(&device->records, next, record)) {
        free(record);
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    if (!Device_Create(device, command, id, error)) {
        free(Map_Remove(&device->records, next));
        return NULL;
    }
    return record;
}

ShortText Device_Describe(const RpDevice *device, uint32_t id) {
    if (Handles_Kind(&device->handles, id) == OBJECT_COMMAND_LIST) {
        return Recording_Describe(Map_Get(&device->records, id));
    }
    return Object_Describe(Objects_Find(Executor_Objects(device->mirror), (RpObject){id}));
}

bool Device_Release(RpDevice *device, uint32_t id, RpError *error) {
    Handles_Revoke(&device->handles, id, Device_Describe(device, id));
    return Scheduler_Retire(device, id, error);
}

static void Record_Free(void *record, ObjectKind kind) {
    if (!record) {
        return;
    }
    switch (kind) {
    case OBJECT_COMMAND_LIST:
        Recording_Free(record);
        break;
    case OBJECT_FENCE:
        Fence_Free(record);
        break;
    case OBJECT_PIPELINE:
        PipelineInfo_Free(record);
        break;
    case OBJECT_SURFACE:
        Surface_Free(record);
        break;
    default:
        free(record);
    }
}

static bool Device_RetireList(RpDevice *device, uint32_t id, RpError *error) {
    Recording *list = Map_Remove(&device->records, id);
    bool passed = true;
    for (size_t i = 0; passed && i < list->variants.count; i++) {
        const RpObject variant = RP_OBJECT(list->variants.items[i].id);
        passed = Device_SendCommand(device, RP_CMD(Destroy, .object = variant), error);
    }
    Spares_Offer(&device->spares, &list->commands);
    Recording_Free(list);
    return passed;
}

bool Device_Retire(RpDevice *device, uint32_t id, RpError *error) {
    const ObjectKind kind = Handles_Kind(&device->handles, id);
    if (kind == OBJECT_COMMAND_LIST) {
        return Device_RetireList(device, id, error);
    }
    Job *job = Job_Create(RP_CMD(Destroy, .object = {id}), error);
    if (!job || !Executor_RunHostCommand(device->mirror, job->command, error)) {
        Job_Free(job);
        return false;
    }
    void *record = Map_Remove(&device->records, id);
    if (kind == OBJECT_SURFACE) {
        job->surface = record; // earlier jobs still present to it
    } else {
        Record_Free(record, kind);
    }
    Device_Send(device, job);
    return true;
}

void Device_FreeRecords(RpDevice *device) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&device->records, entry));) {
        Record_Free(entry->pointer, Handles_Kind(&device->handles, (uint32_t)entry->key));
    }
    Map_Free(&device->records);
    for (size_t i = 0; i < device->spares.count; i++) {
        Bytes_Free(&device->spares.items[i]);
    }
}
