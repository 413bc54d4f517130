// Follows submissions from the program's call until it has seen them finish.
//
// A submission is released once all that it waits for has been promised by released work or by the
// host. That is when replay runs it, so that is when the host's writes to its reach are recorded
// and its own writes are lent. It is done when a wait of the program's, or of the layer's, says so.
#ifndef CAPTURE_VULKAN_QUEUE_PROGRESS_H
#define CAPTURE_VULKAN_QUEUE_PROGRESS_H

#include "capture/vulkan/commands/reach.h"

typedef struct Queue {
    Object object;
    uint32_t family;
    bool can_copy;
} Queue;

// A fence or a semaphore. A binary one counts its signals.
typedef struct Fence {
    Object object;
    bool timeline;
    bool reset;        // a VkFence that waits for its next signal
    uint64_t count;    // of a binary one's signals
    uint64_t promised; // by released work or the host
    uint64_t seen;     // by the host
} Fence;

typedef struct Signal {
    RpFencePoint point;
    uint64_t from; // the value promised before it
} Signal;

typedef struct Loan {
    uint32_t memory;
    Range range;
    bool loose;
} Loan;

// A result whose bytes go into the capture when the work is done.
typedef struct Awaited {
    Result result;
    uint32_t key; // 0 once other work may have overwritten it
    uint32_t region;
} Awaited;

typedef struct Submission {
    uint64_t serial;
    uint32_t queue;
    bool released;
    bool done;
    ARRAY(RpFencePoint) waits;
    ARRAY(Signal) signals;
    Reach reach;
    ARRAY(Loan) loans;
    ARRAY(Awaited) awaited;
} Submission;

// A fence of the layer's own, which follows a submission on its queue.
typedef struct Marker {
    VkFence fence;
    uint32_t queue;
    uint64_t serial;
    uint32_t waiters;
    bool spent; // waiting for it has done all it can
} Marker;

typedef struct Progress {
    ARRAY(Submission *) submissions; // oldest first
    ARRAY(Marker *) markers;
    uint64_t last_serial;
} Progress;

// ---- With the lock

// A new, empty submission, or NULL.
Submission *Progress_Add(Device *device, uint32_t queue);

// Releases what can now run. This comes before the command that lets it is recorded.
void Progress_Release(Device *device);

// Records the host's writes again for work that may be waiting for an event.
void Progress_Rescan(Device *device);

// The host has seen a fence reach a value, or a queue finish all up to a serial. Queue 0 is all.
void Progress_NoteReached(Device *device, uint32_t fence, uint64_t value);
void Progress_NoteFinished(Device *device, uint32_t queue, uint64_t serial);

// Takes back what the program has mapped of this memory, and no work in flight may write.
void Progress_TakeBack(Device *device, Memory *memory);

// Whether work on the queue, up to a serial, may need more from the host before it can finish.
bool Progress_IsHeld(const Device *device, uint32_t queue, uint64_t serial);

void Submission_Free(Submission *submission);

// Whether the layer may have to wait for the submission.
bool Submission_NeedsMarker(const Device *device, const Submission *submission);

// ---- Without the lock

// Puts a marker on a queue that the caller has the use of.
void Progress_Mark(Device *device, VkQueue queue, uint64_t serial);

typedef enum Settle {
    SETTLE_FINISHED, // only what has finished already
    SETTLE_MAPPED,   // what is observed, or writes loosely to memory that the program has mapped
    SETTLE_TOLD,     // what may have told the host, by an event or a query, that a write is done
} Settle;

// Waits for released work, so that the program cannot write among the device's bytes unseen.
void Progress_Settle(Device *device, Settle which);

// For a device that is idle and about to be destroyed.
void Progress_Finish(Device *device);

#endif
