// Queues, fences and events. Every function is thread-safe.
//
// Each queue runs its work in order, while the caller goes on. A wait may be given before its
// signal. Wherever a queue is asked for, a zero handle is the graphics queue.
#ifndef REPRISE_QUEUE_H
#define REPRISE_QUEUE_H

#include <reprise/device.h>

#define RP_WAIT_FOREVER UINT32_MAX

// The device's one queue of that kind. A compute queue runs no render pass, blit or resolve, and a
// copy queue no dispatch either.
RP_API RpQueue RpDevice_Queue(RpDevice *device, RpQueueKind kind);

typedef struct RpSubmitDesc {
    RpQueue queue;
    const RpCommandList *lists;
    uint32_t list_count;
    const RpFencePoint *waits; // met before the lists start
    uint32_t wait_count;
    const RpFencePoint *signals; // given when they have run
    uint32_t signal_count;
} RpSubmitDesc;

// Fails at once if a list uses a destroyed object or does not suit the queue. What goes wrong as
// the lists run is reported later: see RpDevice_TakeError.
RP_API RpResult RpDevice_Submit(RpDevice *device, const RpSubmitDesc *desc);

// Blocks until every queue has run all that it was given. Fails with RP_ERROR_DEADLOCK, saying who
// waits on what, if that cannot happen; the work stays, and a signal or a cancel releases it.
RP_API RpResult RpDevice_WaitIdle(RpDevice *device);

// A fence is a timeline: a value that only grows. `name` may be NULL.
RP_API RpFence RpDevice_CreateFence(RpDevice *device, const char *name, uint64_t value);

// The queue signals, or waits, after the work that it has been given so far. Neither blocks.
RP_API RpResult RpDevice_QueueSignal(RpDevice *device, RpQueue queue, RpFence fence,
                                     uint64_t value);
RP_API RpResult RpDevice_QueueWait(RpDevice *device, RpQueue queue, RpFence fence, uint64_t value);

// The host signals, or blocks until the fence reaches the value. A wait that runs out of time
// returns RP_ERROR_TIMEOUT, which is an answer and is not reported as an error.
RP_API RpResult RpDevice_Signal(RpDevice *device, RpFence fence, uint64_t value);
RP_API RpResult RpDevice_Wait(RpDevice *device, RpFence fence, uint64_t value, uint32_t timeout_ms);

// The value that the fence has reached, or 0 on failure.
RP_API uint64_t RpDevice_FenceValue(RpDevice *device, RpFence fence);

// An event is a flag, clear at first, that the host and lists set and reset. WaitEvents holds a
// queue until it is set.
RP_API RpEvent RpDevice_CreateEvent(RpDevice *device, const char *name);
RP_API RpResult RpDevice_SetEvent(RpDevice *device, RpEvent event);
RP_API RpResult RpDevice_ResetEvent(RpDevice *device, RpEvent event);

// Whether the event is set, once the work that can run has run.
RP_API bool RpDevice_IsEventSet(RpDevice *device, RpEvent event);

#endif
