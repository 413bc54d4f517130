// A device's life: creation, errors, cancellation and shutdown.
#include "capture/device/core/device.h"

#include "capture/device/barriers/inserter.h"
#include "capture/device/capture.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { DEFAULT_DEADLOCK_MS = 5000 };

static void Error_Print(void *user, const RpError *error) {
    (void)user;
    fprintf(stderr, "reprise: error: %s\n", error->message);
}

static RpDevice *Device_Allocate(const RpDeviceConfig *config) {
    RpDevice *device = calloc(1, sizeof *device);
    char *name = strdup(config->name ? config->name : program_invocation_short_name);
    if (!device || !name) {
        free(device);
        free(name);
        return NULL;
    }
    device->config = *config;
    device->config.name = name;
    device->config.capture = NULL;
    device->config.deadlock_ms = OR_DEFAULT(config->deadlock_ms, DEFAULT_DEADLOCK_MS);

    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&device->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_cond_init(&device->worker.wake, NULL);
    pthread_mutex_init(&device->lock, NULL);
    return device;
}

static void Device_Free(RpDevice *device) {
    Scheduler_Drop(device);
    ARRAY_FREE(&device->scheduler.retirements);
    Device_FreeRecords(device);
    Inserter_Destroy(device->inserter);
    if (device->mirror) {
        Executor_Destroy(device->mirror);
    }
    Handles_Free(&device->handles);
    pthread_cond_destroy(&device->worker.wake);
    pthread_cond_destroy(&device->changed);
    pthread_mutex_destroy(&device->lock);
    free((char *)device->config.name);
    free(device);
}

static bool Device_CreateQueues(RpDevice *device, RpError *error) {
    bool passed = true;
    pthread_mutex_lock(&device->lock);
    for (RpQueueKind kind = 0; passed && kind < (RpQueueKind)QUEUE_KIND_COUNT; kind++) {
        RpCmdCreateQueue create = {RP_HEADER(CreateQueue), .kind = kind,
                                   .name = Type_ValueName(&type_RpQueueKind, kind)};
        passed = Device_Create(device, &create.header, &create.id.id, error);
        if (passed) {
            Handles_Borrow(&device->handles, create.id.id);
            device->scheduler.queues[kind].id = create.id;
        }
    }
    pthread_mutex_unlock(&device->lock);
    return passed;
}

static RpDevice *Device_Open(const RpDeviceConfig *config, RpError *error) {
    RpDevice *device = Device_Allocate(config);
    if (!device) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    const ExecutorOptions mirror = {
        .threads = 1, .dry = true, .skip_digest = true, .states = STATES_IGNORED};
    if ((device->mirror = Executor_Create(&mirror, error)) &&
        (!config->insert_barriers || (device->inserter = Inserter_Create(device, error))) &&
        Worker_Start(&device->worker, device, error) &&
        Device_OpenCapture(device, config->capture, error) && Device_CreateQueues(device, error)) {
        return device;
    }
    Worker_Stop(&device->worker);
    Writer_Close(device->writer, NULL);
    Device_Free(device);
    return NULL;
}

RpDevice *RpDevice_Create(const RpDeviceConfig *config, RpError *error) {
    RpDeviceConfig chosen = config ? *config : (RpDeviceConfig){0};
    chosen.on_error = chosen.on_error ? chosen.on_error : Error_Print;
    RpError failure;
    RpDevice *device = Device_Open(&chosen, &failure);
    if (!device && error) {
        *error = failure;
    } else if (!device) {
        chosen.on_error(chosen.user, &failure);
    }
    return device;
}

RpResult RpDevice_Destroy(RpDevice *device) {
    if (!device) {
        return RP_OK;
    }
    pthread_mutex_lock(&device->lock);
    atomic_store(&device->worker.cancel, true);
    Scheduler_Expose(device, NULL);
    pthread_mutex_unlock(&device->lock);
    Worker_Stop(&device->worker);

    RpError error;
    if (device->writer && !Writer_Close(device->writer, &error)) {
        Device_Report(device, &error);
    }
    const RpResult result = device->first_error.code;
    Device_Free(device);
    return result;
}

RpResult RpDevice_TakeError(RpDevice *device, RpError *error) {
    pthread_mutex_lock(&device->lock);
    const RpResult result = device->first_error.code;
    if (error) {
        *error = device->first_error;
    }
    device->first_error = (RpError){0};
    device->work_failure = RP_OK;
    pthread_mutex_unlock(&device->lock);
    return result;
}

uint64_t RpDevice_Digest(RpDevice *device) {
    Device_Enter(device);
    Device_Drain(device);
    const uint64_t digest = Executor_Digest(device->worker.executor);
    pthread_mutex_unlock(&device->lock);
    return digest;
}
