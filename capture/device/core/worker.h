// The thread that runs a device's commands, exactly as a replay of its capture does.
#ifndef CAPTURE_DEVICE_CORE_WORKER_H
#define CAPTURE_DEVICE_CORE_WORKER_H

#include "capture/device/core/job.h"
#include "replay/executor/executor.h"
#include "replay/hazards/hazards.h"
#include "replay/timeline/timeline.h"

#include <pthread.h>
#include <reprise/device.h>

typedef struct Worker {
    RpDevice *device;
    pthread_t thread;
    bool started;
    atomic_bool cancel; // while set, the worker drops work and keeps only objects and host writes

    // Under the device's lock.
    pthread_cond_t wake;
    Job *first;
    Job *last;
    uint64_t sent; // jobs so far
    uint64_t done;
    size_t backlog; // the bytes of the jobs between those two
    bool stopping;

    // The thread's own, but see Device_Drain.
    Timeline *timeline;
    Executor *executor;
    uint64_t failed_submission; // whose other commands are dropped
    bool dropped_work;          // because of `cancel`
    bool has_surface;
    uint64_t readbacks;
    uint64_t commands;
    Hazards *hazards; // NULL unless barriers are validated
    size_t findings;  // that have been reported
} Worker;

// Both without the lock. Stop runs the jobs that are left, and follows a failed start too.
bool Worker_Start(Worker *worker, RpDevice *device, RpError *error);
void Worker_Stop(Worker *worker);

void Worker_Add(Worker *worker, Job *job);

// Tells validation that work has been dropped, so that what it knows may be wrong.
void Worker_ForgetAccesses(Worker *worker);

// Runs a host command outside any timeline, so that its errors name no frame and no number.
bool Executor_RunHostCommand(Executor *executor, const RpCommand *command, RpError *error);

#endif
