#include "capture/vulkan/queue/progress.h"

#include "capture/vulkan/queue/results.h"

#define EACH_SUBMISSION(device, name)                                                              \
    for (Submission **slot = (device)->progress->submissions.items, *name;                         \
         slot &&                                                                                   \
         slot < (device)->progress->submissions.items + (device)->progress->submissions.count &&   \
         (name = *slot);                                                                           \
         slot++)

void Submission_Free(Submission *submission) {
    ARRAY_FREE(&submission->waits);
    ARRAY_FREE(&submission->signals);
    ARRAY_FREE(&submission->loans);
    ARRAY_FREE(&submission->awaited);
    Reach_Free(&submission->reach);
    free(submission);
}

// Where nothing is lent or held, there is nothing to learn from the end of any of it.
static void Progress_Prune(Device *device) {
    EACH_SUBMISSION(device, submission) {
        if (!submission->released || submission->loans.count > 0 ||
            (submission->reach.traits & REACH_WAITS_FOR_HOST)) {
            return;
        }
    }
    EACH_SUBMISSION(device, submission) {
        Submission_Free(submission);
    }
    device->progress->submissions.count = 0;
}

Submission *Progress_Add(Device *device, uint32_t queue) {
    Progress *progress = device->progress;
    Progress_Prune(device);
    Submission *submission = calloc(1, sizeof *submission);
    if (!Device_Allocated(device, submission && ARRAY_PUSH(&progress->submissions, submission))) {
        free(submission);
        return NULL;
    }
    submission->serial = ++progress->last_serial;
    submission->queue = queue;
    return submission;
}

bool Progress_IsHeld(const Device *device, uint32_t queue, uint64_t serial) {
    EACH_SUBMISSION(device, submission) {
        if ((submission->reach.traits & REACH_WAITS_FOR_HOST) ||
            (!submission->released && submission->queue == queue && submission->serial <= serial)) {
            return true;
        }
    }
    return false;
}

// ---- Releasing

static bool Submission_CanStart(const Device *device, const Submission *submission) {
    for (size_t index = 0; index < submission->waits.count; index++) {
        const RpFencePoint *wait = &submission->waits.items[index];
        const Fence *fence = Object_WithId(device, wait->fence.id);
        if (fence && fence->promised < wait->value) {
            return false;
        }
    }
    EACH_SUBMISSION(device, earlier) {
        if (!earlier->released && earlier->queue == submission->queue) {
            return earlier == submission;
        }
    }
    return true;
}

static void Submission_RecordHostWrites(Device *device, const Submission *submission) {
    for (size_t index = 0; index < submission->reach.reads.count; index++) {
        const Span *span = &submission->reach.reads.items[index];
        const Resource *resource = Object_WithId(device, span->resource);
        if (resource && resource->host_reaches) {
            const uint64_t start = resource->range.start;
            const Range range = {start + span->range.start, Size_Add(start, span->range.end)};
            Resource_RecordHostWrites(device, resource, Range_Intersect(range, resource->range));
        }
    }
}

// What other work awaits in the range would be seen with this work's bytes over it.
static void Progress_SpoilAwaited(const Device *device, const Submission *writer,
                                  const Loan *loan) {
    EACH_SUBMISSION(device, other) {
        for (size_t at = 0; other != writer && other->released && at < other->awaited.count; at++) {
            Awaited *awaited = &other->awaited.items[at];
            if (awaited->result.memory == loan->memory &&
                Range_Overlaps(awaited->result.range, loan->range)) {
                awaited->key = 0;
            }
        }
    }
}

static void Submission_Release(Device *device, Submission *submission) {
    Submission_RecordHostWrites(device, submission);
    for (size_t index = 0; index < submission->loans.count; index++) {
        const Loan *loan = &submission->loans.items[index];
        Memory *memory = Object_WithId(device, loan->memory);
        if (memory) {
            Memory_Lend(device, memory, loan->range);
            Progress_SpoilAwaited(device, submission, loan);
        }
    }
    for (size_t index = 0; index < submission->signals.count; index++) {
        Signal *signal = &submission->signals.items[index];
        Fence *fence = Object_WithId(device, signal->point.fence.id);
        if (fence) {
            signal->from = fence->promised;
            fence->promised = MAX(fence->promised, signal->point.value);
        }
    }
    submission->released = true;
}

void Progress_Release(Device *device) {
    for (bool again = true; again;) {
        again = false;
        EACH_SUBMISSION(device, submission) {
            if (!submission->released && Submission_CanStart(device, submission)) {
                Submission_Release(device, submission);
                again = true;
            }
        }
    }
}

void Progress_Rescan(Device *device) {
    bool held = false;
    EACH_SUBMISSION(device, submission) {
        held |= (submission->reach.traits & REACH_WAITS_FOR_HOST) != 0;
        if (held && submission->released) {
            Submission_RecordHostWrites(device, submission);
        }
    }
}

// ---- Finishing

void Progress_TakeBack(Device *device, Memory *memory) {
    RangeSet due = {0};
    bool allocated = true;
    for (Range rest = memory->mapped, part; !Range_IsEmpty(rest);) {
        if (RangeSet_Split(&memory->lent, &rest, &part)) {
            allocated &= RangeSet_Add(&due, part);
        }
    }
    EACH_SUBMISSION(device, submission) {
        const bool in_flight = submission->released && !submission->done;
        for (size_t at = 0; in_flight && due.count > 0 && at < submission->loans.count; at++) {
            const Loan *loan = &submission->loans.items[at];
            allocated &= loan->memory != memory->object.id || RangeSet_Remove(&due, loan->range);
        }
    }
    for (size_t index = 0; Device_Allocated(device, allocated) && index < due.count; index++) {
        Memory_TakeBack(device, memory, due.items[index]);
    }
    ARRAY_FREE(&due);
}

static void Submission_Conclude(Device *device, const Submission *submission) {
    for (size_t index = 0; index < submission->awaited.count; index++) {
        Results_Observe(device, &submission->awaited.items[index]);
    }
    if (submission->awaited.count > 0) {
        Writer_Commit(device->writer);
    }
    for (size_t index = 0, last = 0; index < submission->loans.count; index++) {
        const uint32_t id = submission->loans.items[index].memory;
        Memory *memory = id != last ? Object_WithId(device, id) : NULL;
        if (memory) {
            Progress_TakeBack(device, memory);
        }
        last = id;
    }
}

// Returns whether that is news.
static bool Progress_MarkSignallers(const Device *device, uint32_t fence, uint64_t value) {
    bool news = false;
    EACH_SUBMISSION(device, submission) {
        for (size_t index = 0; submission->released && index < submission->signals.count; index++) {
            const Signal *signal = &submission->signals.items[index];
            if (!submission->done && signal->point.fence.id == fence && signal->from < value) {
                news = submission->done = true;
            }
        }
    }
    return news;
}

static bool Progress_MarkQueue(const Device *device, uint32_t queue, uint64_t serial) {
    bool news = false;
    EACH_SUBMISSION(device, submission) {
        if (submission->released && !submission->done && submission->serial <= serial &&
            (queue == 0 || submission->queue == queue)) {
            news = submission->done = true;
        }
    }
    return news;
}

// All that a finished submission followed or waited for has finished too.
static void Progress_Retire(Device *device) {
    Progress *progress = device->progress;
    for (bool news = true; news;) {
        news = false;
        EACH_SUBMISSION(device, submission) {
            for (size_t at = 0; submission->done && at < submission->waits.count; at++) {
                const RpFencePoint *wait = &submission->waits.items[at];
                news |= Progress_MarkSignallers(device, wait->fence.id, wait->value);
            }
            news |= submission->done &&
                    Progress_MarkQueue(device, submission->queue, submission->serial);
        }
    }
    EACH_SUBMISSION(device, submission) {
        if (submission->done && Writer_IsActive(device->writer)) {
            Submission_Conclude(device, submission);
        }
    }
    size_t kept = 0;
    EACH_SUBMISSION(device, submission) {
        if (submission->done) {
            Submission_Free(submission);
        } else {
            progress->submissions.items[kept++] = submission;
        }
    }
    progress->submissions.count = kept;
}

void Progress_NoteReached(Device *device, uint32_t fence, uint64_t value) {
    if (Progress_MarkSignallers(device, fence, value)) {
        Progress_Retire(device);
    }
}

void Progress_NoteFinished(Device *device, uint32_t queue, uint64_t serial) {
    if (Progress_MarkQueue(device, queue, serial)) {
        Progress_Retire(device);
    }
}
