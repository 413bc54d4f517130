#include "capture/device/core/scheduler.h"

#include "capture/device/core/device.h"

#include <inttypes.h>
#include <string.h>

// ---- Fences

void Fence_Settle(const RpDevice *device, Fence *fence) {
    size_t passed = 0;
    while (passed < fence->steps.count && fence->steps.items[passed].jobs <= device->worker.done) {
        fence->reached = fence->steps.items[passed++].value;
    }
    if (passed > 0) {
        fence->steps.count -= passed;
        memmove(fence->steps.items, fence->steps.items + passed,
                fence->steps.count * sizeof(FenceStep));
    }
    if (device->worker.done == device->worker.sent) {
        fence->reached = fence->value;
    }
}

void Fence_Raise(RpDevice *device, Fence *fence, uint64_t value) {
    if (value > fence->value) {
        Fence_Settle(device, fence);
        fence->value = value;
        // Without room for the step, the value is reached late: when the worker runs dry.
        (void)ARRAY_PUSH(&fence->steps, (FenceStep){value, device->worker.sent});
    }
}

void Fence_Free(Fence *fence) {
    ARRAY_FREE(&fence->steps);
    free(fence);
}

// ---- Operations

static void Operation_Free(Operation *operation) {
    Job_Free(operation->job);
    ARRAY_FREE(&operation->waits);
    ARRAY_FREE(&operation->signals);
    ARRAY_FREE(&operation->events);
    free(operation);
}

static bool Operation_ReadSubmit(Operation *operation, const RpDevice *device,
                                 const RpCmdSubmit *submit) {
    bool passed = true;
    for (uint32_t i = 0; passed && i < submit->wait_count; i++) {
        passed = ARRAY_PUSH(&operation->waits, submit->waits[i]);
    }
    for (uint32_t i = 0; passed && i < submit->signal_count; i++) {
        passed = ARRAY_PUSH(&operation->signals, submit->signals[i]);
    }
    for (uint32_t i = 0; i < submit->list_count; i++) {
        const Recording *list = Map_Get(&device->records, submit->lists[i].id);
        for (size_t step = 0; passed && step < list->events.count; step++) {
            passed = ARRAY_PUSH(&operation->events, list->events.items[step]);
        }
    }
    return passed;
}

// Notes what the operation waits for and signals. Fails when memory runs out.
static bool Operation_Read(Operation *operation, const RpDevice *device) {
    const RpCommand *command = operation->job->command;
    if (command->opcode == RP_OP_SIGNAL) {
        const RpCmdSignal *signal = COMMAND_AS(Signal, command);
        return ARRAY_PUSH(&operation->signals, (RpFencePoint){signal->fence, signal->value});
    }
    if (command->opcode == RP_OP_WAIT) {
        const RpCmdWait *wait = COMMAND_AS(Wait, command);
        return ARRAY_PUSH(&operation->waits, (RpFencePoint){wait->fence, wait->value});
    }
    return command->opcode != RP_OP_SUBMIT ||
           Operation_ReadSubmit(operation, device, COMMAND_AS(Submit, command));
}

static const RpFencePoint *Operation_UnmetWait(const Operation *operation, const RpDevice *device) {
    for (size_t i = 0; i < operation->waits.count; i++) {
        const RpFencePoint *wait = &operation->waits.items[i];
        const Fence *fence = Map_Get(&device->records, wait->fence.id);
        if (fence->value < wait->value) {
            return wait;
        }
    }
    return NULL;
}

// The event that holds up the operation's next event step, if that is a wait.
static const RpEvent *Operation_UnsetEvent(const Operation *operation, const RpDevice *device) {
    for (size_t i = operation->events_passed; i < operation->events.count; i++) {
        const EventStep *step = &operation->events.items[i];
        const Event *event = Map_Get(&device->records, step->event.id);
        if (step->opcode == RP_OP_WAIT_EVENTS && !event->set) {
            return &step->event;
        }
        if (!step->joined) {
            break;
        }
    }
    return NULL;
}

// A submission whose lists cannot be resolved goes without them, so that its signals still come.
static bool Operation_Send(Operation *operation, RpDevice *device, RpError *error) {
    Job *job = operation->job;
    bool passed = true;
    if (job->command->opcode == RP_OP_SUBMIT) {
        RpCmdSubmit *submit = (RpCmdSubmit *)job->command;
        RpCommandList *lists = (RpCommandList *)submit->lists;
        for (uint32_t i = 0; passed && i < submit->list_count; i++) {
            passed =
                Recording_Resolve(device, Map_Get(&device->records, lists[i].id), &lists[i], error);
            submit->list_count = passed ? submit->list_count : i;
        }
    }
    operation->job = NULL;
    Device_Send(device, job);
    return passed;
}

// Follows a sent submission through its events, and says whether it gets to its end.
static bool Operation_PassEvents(Operation *operation, RpDevice *device) {
    for (; operation->events_passed < operation->events.count; operation->events_passed++) {
        if (Operation_UnsetEvent(operation, device)) {
            return false;
        }
        const EventStep *step = &operation->events.items[operation->events_passed];
        if (step->opcode != RP_OP_WAIT_EVENTS) {
            Event *event = Map_Get(&device->records, step->event.id);
            event->set = step->opcode == RP_OP_SET_EVENT;
        }
    }
    return true;
}

// ---- Queues

static void Queue_FinishFirst(Queue *queue, RpDevice *device) {
    Operation *operation = queue->first;
    for (size_t i = 0; i < operation->signals.count; i++) {
        const RpFencePoint *signal = &operation->signals.items[i];
        Fence_Raise(device, Map_Get(&device->records, signal->fence.id), signal->value);
    }
    queue->first = operation->next;
    Operation_Free(operation);
}

// What has been sent goes on first, as the worker has it already; otherwise the oldest does.
static bool Operation_Precedes(const Operation *a, const Operation *b) {
    return !a->job != !b->job ? !a->job : a->ticket < b->ticket;
}

static Queue *Scheduler_NextToRun(RpDevice *device) {
    Queue *next = NULL;
    for (uint32_t kind = 0; kind < QUEUE_KIND_COUNT; kind++) {
        Queue *queue = &device->scheduler.queues[kind];
        const Operation *first = queue->first;
        if (first && !Operation_UnmetWait(first, device) && !Operation_UnsetEvent(first, device) &&
            (!next || Operation_Precedes(first, next->first))) {
            next = queue;
        }
    }
    return next;
}

uint64_t Scheduler_OldestTicket(const Scheduler *scheduler) {
    uint64_t oldest = UINT64_MAX;
    for (uint32_t kind = 0; kind < QUEUE_KIND_COUNT; kind++) {
        const Operation *first = scheduler->queues[kind].first;
        oldest = first ? MIN(oldest, first->ticket) : oldest;
    }
    return oldest;
}

bool Scheduler_IsIdle(const Scheduler *scheduler) {
    return Scheduler_OldestTicket(scheduler) == UINT64_MAX;
}

static bool Scheduler_RetireUnused(RpDevice *device, RpError *error) {
    Scheduler *scheduler = &device->scheduler;
    Retirement *items = scheduler->retirements.items;
    const uint64_t oldest = Scheduler_OldestTicket(scheduler);
    size_t retired = 0;
    bool passed = true;
    while (retired < scheduler->retirements.count && items[retired].ticket < oldest) {
        passed &= Device_Retire(device, items[retired++].id, error);
    }
    if (retired > 0) {
        scheduler->retirements.count -= retired;
        memmove(items, items + retired, scheduler->retirements.count * sizeof *items);
    }
    return passed;
}

bool Scheduler_Retire(RpDevice *device, uint32_t id, RpError *error) {
    Scheduler *scheduler = &device->scheduler;
    if (!ARRAY_PUSH(&scheduler->retirements, (Retirement){id, scheduler->tickets})) {
        return Error_OutOfMemory(error);
    }
    return Scheduler_RetireUnused(device, error);
}

bool Scheduler_Advance(RpDevice *device, RpError *error) {
    bool passed = true;
    for (Queue *queue; (queue = Scheduler_NextToRun(device));) {
        if (queue->first->job) {
            passed &= Operation_Send(queue->first, device, error);
        }
        if (Operation_PassEvents(queue->first, device)) {
            Queue_FinishFirst(queue, device);
        }
    }
    pthread_cond_broadcast(&device->changed);
    return Scheduler_RetireUnused(device, error) && passed;
}

Queue *Scheduler_Queue(RpDevice *device, RpQueue id, RpError *error) {
    for (uint32_t kind = 0; kind < QUEUE_KIND_COUNT; kind++) {
        if (id.id == 0 || id.id == device->scheduler.queues[kind].id.id) {
            return &device->scheduler.queues[kind];
        }
    }
    Handles_Check(&device->handles, id.id, OBJECT_QUEUE, error);
    return NULL;
}

bool Scheduler_Add(RpDevice *device, Queue *queue, Job *job, RpError *error) {
    Operation *operation = calloc(1, sizeof *operation);
    if (!operation) {
        Job_Free(job);
        return Error_OutOfMemory(error);
    }
    operation->job = job;
    if (!Operation_Read(operation, device)) {
        Operation_Free(operation);
        return Error_OutOfMemory(error);
    }
    operation->ticket = ++device->scheduler.tickets;
    *(queue->first ? &queue->last->next : &queue->first) = operation;
    queue->last = operation;
    return Scheduler_Advance(device, error);
}

bool Scheduler_MarkProgress(RpDevice *device, Queue *queue, RpFencePoint *point, RpError *error) {
    static const char *const names[QUEUE_KIND_COUNT] = {"graphics progress", "compute progress",
                                                        "copy progress"};
    RpFencePoint *progress = &queue->progress;
    if (!progress->fence.id) {
        RpCmdCreateFence create = {RP_HEADER(CreateFence),
                                   .name = names[queue - device->scheduler.queues]};
        if (!Device_CreateRecord(device, &create.header, &create.id.id, sizeof(Fence), error)) {
            return false;
        }
        Handles_Borrow(&device->handles, create.id.id);
        progress->fence = create.id;
    }
    Job *job = Job_Create(
        RP_CMD(Signal, .queue = queue->id, .fence = progress->fence, .value = progress->value + 1),
        error);
    if (!job) {
        return false;
    }
    progress->value++;
    *point = *progress;
    return Scheduler_Add(device, queue, job, error);
}

static void Operation_Skip(const Operation *operation, RpDevice *device) {
    if (operation->job && operation->job->command->opcode == RP_OP_SUBMIT) {
        const RpCmdSubmit *submit = COMMAND_AS(Submit, operation->job->command);
        for (uint32_t i = 0; i < submit->list_count; i++) {
            Recording_Skip(device, Map_Get(&device->records, submit->lists[i].id));
        }
    }
}

void Scheduler_Drop(RpDevice *device) {
    for (uint64_t ticket; (ticket = Scheduler_OldestTicket(&device->scheduler)) != UINT64_MAX;) {
        Queue *queue = device->scheduler.queues;
        while (!queue->first || queue->first->ticket != ticket) {
            queue++;
        }
        Operation_Skip(queue->first, device);
        Queue_FinishFirst(queue, device);
    }
}

// ---- Deadlocks

// Names a queue that is to give the signal, but is held itself.
static const Queue *Scheduler_FindSignaller(const Scheduler *scheduler, const RpFencePoint *wait) {
    for (uint32_t kind = 0; kind < QUEUE_KIND_COUNT; kind++) {
        const Queue *queue = &scheduler->queues[kind];
        for (const Operation *operation = queue->first; operation; operation = operation->next) {
            for (size_t i = 0; i < operation->signals.count; i++) {
                const RpFencePoint *signal = &operation->signals.items[i];
                if (signal->fence.id == wait->fence.id && signal->value >= wait->value) {
                    return queue;
                }
            }
        }
    }
    return NULL;
}

void Scheduler_ExplainWait(const RpDevice *device, const char *waiter, const RpFencePoint *wait,
                           RpError *error) {
    const Fence *fence = Map_Get(&device->records, wait->fence.id);
    const Queue *signaller = Scheduler_FindSignaller(&device->scheduler, wait);
    Error_AddLine(error, "%s waits for %s to go from %" PRIu64 " to %" PRIu64 ", which %s %s",
                  waiter, Device_Describe(device, wait->fence.id).text, fence->value, wait->value,
                  signaller ? Device_Describe(device, signaller->id.id).text : "no queue",
                  signaller ? "signals once it gets that far" : "signals");
}

static void Queue_Expose(Queue *queue, RpDevice *device, RpError *error) {
    Operation *first = queue->first;
    const ShortText name = Device_Describe(device, queue->id.id);
    const RpFencePoint *wait = Operation_UnmetWait(first, device);
    RpError ignored; // only the capture's account of the deadlock suffers
    if (wait) {
        Scheduler_ExplainWait(device, name.text, wait, error);
        if (!first->exposed) {
            const RpCmdWait command = {RP_HEADER(Wait), queue->id, wait->fence, wait->value};
            first->exposed = Device_SendCommand(device, &command.header, &ignored);
        }
        return;
    }
    Error_AddLine(error, "%s waits for %s to be set", name.text,
                  Device_Describe(device, Operation_UnsetEvent(first, device)->id).text);
    if (first->job) {
        Operation_Send(first, device, &ignored);
    }
}

void Scheduler_Expose(RpDevice *device, RpError *error) {
    for (uint32_t kind = 0; kind < QUEUE_KIND_COUNT; kind++) {
        if (device->scheduler.queues[kind].first) {
            Queue_Expose(&device->scheduler.queues[kind], device, error);
        }
    }
    Writer_Commit(device->writer);
}
