// Holds each queue operation until its waits are met, then sends it.
//
// A transition's before-state depends on all that runs earlier, and with a wait given before its
// signal that includes work not yet submitted. Once its waits are met, an operation runs directly
// after everything that has been sent, so its states are known.
#ifndef CAPTURE_DEVICE_CORE_SCHEDULER_H
#define CAPTURE_DEVICE_CORE_SCHEDULER_H

#include "capture/device/core/job.h"
#include "capture/device/core/recording.h"

enum { QUEUE_KIND_COUNT = RP_QUEUE_COPY + 1 };

// The fence has the value once the worker has done this many jobs.
typedef struct FenceStep {
    uint64_t value;
    uint64_t jobs;
} FenceStep;

typedef struct Fence {
    uint64_t value;   // once all that has been sent has run
    uint64_t reached; // as of the last Fence_Settle
    uint64_t seen;    // the highest that the capture says the host has seen
    ARRAY(FenceStep) steps;
} Fence;

typedef struct Event {
    bool set; // once all that has been sent has run
} Event;

typedef struct Operation {
    struct Operation *next;
    Job *job;        // NULL once sent
    uint64_t ticket; // its place among all operations
    ARRAY(RpFencePoint) waits;
    ARRAY(RpFencePoint) signals;
    EventSteps events;
    size_t events_passed;
    bool exposed;
} Operation;

typedef struct Queue {
    RpQueue id;
    Operation *first;
    Operation *last;
    RpFencePoint progress; // the signal after its latest present or readback
} Queue;

typedef struct Retirement {
    uint32_t id;
    uint64_t ticket; // of the last operation that may use the object
} Retirement;

typedef struct Scheduler {
    Queue queues[QUEUE_KIND_COUNT];
    uint64_t tickets;
    ARRAY(Retirement) retirements; // by rising ticket
} Scheduler;

// Finds a queue; a zero handle is the graphics queue.
Queue *Scheduler_Queue(RpDevice *device, RpQueue id, RpError *error);

// Takes over the job of a queue operation whose handles are live, also when it fails.
bool Scheduler_Add(RpDevice *device, Queue *queue, Job *job, RpError *error);

// Adds the signal of a fence that the device keeps for the queue, so that the capture can say what
// the host has waited for.
bool Scheduler_MarkProgress(RpDevice *device, Queue *queue, RpFencePoint *point, RpError *error);

// Sends all that can run. Call it after the host signals a fence or sets an event.
bool Scheduler_Advance(RpDevice *device, RpError *error);

// That of the oldest operation that is held, or UINT64_MAX.
uint64_t Scheduler_OldestTicket(const Scheduler *scheduler);
bool Scheduler_IsIdle(const Scheduler *scheduler);

// Retires an object, now or once the operations given so far have been sent.
bool Scheduler_Retire(RpDevice *device, uint32_t id, RpError *error);

// Adds a line to `error` for each queue that is held, saying what it waits for, and sends those
// waits, so that the capture shows the deadlock too.
void Scheduler_Expose(RpDevice *device, RpError *error);

// Adds the line that says who, if anyone, is to give the signal that `waiter` lacks.
void Scheduler_ExplainWait(const RpDevice *device, const char *waiter, const RpFencePoint *wait,
                           RpError *error);

// Drops every operation, but for its transitions and signals.
void Scheduler_Drop(RpDevice *device);

// Notes that the jobs sent so far take the fence to the value.
void Fence_Raise(RpDevice *device, Fence *fence, uint64_t value);

// Brings `reached` up to date with the worker.
void Fence_Settle(const RpDevice *device, Fence *fence);

void Fence_Free(Fence *fence);

#endif
