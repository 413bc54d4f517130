#include "capture/device/core/wait.h"

#include <time.h>

enum { NANOSECONDS_PER_MS = 1000000, NANOSECONDS_PER_SECOND = 1000000000 };

typedef enum Outlook {
    OUTLOOK_MET,
    OUTLOOK_COMING,  // jobs that have been sent will meet it
    OUTLOOK_BLOCKED, // only a further call can
    OUTLOOK_FAILED,
} Outlook;

typedef struct Goal {
    RpFencePoint point; // without a fence, that every queue runs dry
    uint64_t tickets;   // of the operations that must have run for that
    uint64_t jobs;      // which they have after this many jobs; 0 while some are held
} Goal;

static uint64_t Clock_Now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NANOSECONDS_PER_SECOND + (uint64_t)now.tv_nsec;
}

static void Device_SleepUntil(RpDevice *device, uint64_t time) {
    if (time == UINT64_MAX) {
        pthread_cond_wait(&device->changed, &device->lock);
        return;
    }
    const struct timespec until = {(time_t)(time / NANOSECONDS_PER_SECOND),
                                   (long)(time % NANOSECONDS_PER_SECOND)};
    pthread_cond_timedwait(&device->changed, &device->lock, &until);
}

static Outlook Goal_Outlook(Goal *goal, RpDevice *device, RpError *error) {
    if (goal->point.fence.id) {
        Fence *fence = Device_Record(device, goal->point.fence.id, OBJECT_FENCE, error);
        if (!fence) {
            return OUTLOOK_FAILED;
        }
        Fence_Settle(device, fence);
        return fence->reached >= goal->point.value ? OUTLOOK_MET
               : fence->value >= goal->point.value ? OUTLOOK_COMING
                                                   : OUTLOOK_BLOCKED;
    }
    if (!goal->jobs && Scheduler_OldestTicket(&device->scheduler) > goal->tickets) {
        goal->jobs = device->worker.sent;
    }
    return !goal->jobs                         ? OUTLOOK_BLOCKED
           : device->worker.done >= goal->jobs ? OUTLOOK_MET
                                               : OUTLOOK_COMING;
}

static bool Goal_FailDeadlock(const Goal *goal, RpDevice *device, RpError *error) {
    Error_Write(error, RP_ERROR_DEADLOCK, "deadlock: nothing has been able to run for %u ms",
                device->config.deadlock_ms);
    if (goal->point.fence.id) {
        Scheduler_ExplainWait(device, "the host", &goal->point, error);
    } else {
        Error_AddLine(error, "the host waits for every queue");
    }
    Scheduler_Expose(device, error);
    Error_AddLine(error, "fix: give the missing signal, or raise deadlock_ms if a thread is slow");
    return false;
}

static bool Device_Await(RpDevice *device, Goal goal, uint32_t timeout_ms, RpError *error) {
    const uint64_t cancels = device->cancels;
    uint64_t now = Clock_Now();
    const uint64_t timeout = timeout_ms == RP_WAIT_FOREVER
                                 ? UINT64_MAX
                                 : now + (uint64_t)timeout_ms * NANOSECONDS_PER_MS;
    uint64_t activity = UINT64_MAX;
    uint64_t deadlock = 0;
    for (;; now = Clock_Now()) {
        if (device->cancels != cancels) {
            return Error_Set(error, RP_ERROR_CANCELLED, "the wait was cancelled");
        }
        const Outlook outlook = Goal_Outlook(&goal, device, error);
        if (outlook == OUTLOOK_MET || outlook == OUTLOOK_FAILED) {
            return outlook == OUTLOOK_MET;
        }
        if (now >= timeout) {
            return Error_Set(error, RP_ERROR_TIMEOUT, "the wait ran out of time");
        }
        if (activity != device->worker.done + device->scheduler.tickets) {
            activity = device->worker.done + device->scheduler.tickets;
            deadlock = now + (uint64_t)device->config.deadlock_ms * NANOSECONDS_PER_MS;
        }
        const bool still = outlook == OUTLOOK_BLOCKED && device->worker.done == device->worker.sent;
        if (still && now >= deadlock) {
            return Goal_FailDeadlock(&goal, device, error);
        }
        Device_SleepUntil(device, still ? MIN(timeout, deadlock) : timeout);
    }
}

bool Device_AwaitFence(RpDevice *device, RpFencePoint point, uint32_t timeout_ms, RpError *error) {
    if (!Handles_Check(&device->handles, point.fence.id, OBJECT_FENCE, error) ||
        !Device_Await(device, (Goal){.point = point}, timeout_ms, error)) {
        return false;
    }
    Fence *fence = Map_Get(&device->records, point.fence.id);
    fence->seen = MAX(fence->seen, point.value);
    return Device_SendCommand(device, RP_CMD(Wait, .fence = point.fence, .value = point.value),
                              error);
}

bool Device_AwaitIdle(RpDevice *device, RpError *error) {
    const Goal goal = {.tickets = device->scheduler.tickets};
    if (!Device_Await(device, goal, RP_WAIT_FOREVER, error)) {
        return false;
    }
    // Another thread may have added work since, which a queue is still held in the middle of.
    for (uint32_t kind = 0; kind < QUEUE_KIND_COUNT; kind++) {
        const Operation *first = device->scheduler.queues[kind].first;
        if (first && (!first->job || first->exposed)) {
            return true;
        }
    }
    return Device_SendCommand(device, &(RpCmdWaitIdle){RP_HEADER(WaitIdle)}.header, error);
}

void Device_AwaitSent(RpDevice *device) {
    const uint64_t jobs = device->worker.sent;
    while (device->worker.done < jobs) {
        pthread_cond_wait(&device->changed, &device->lock);
    }
}
