// The layer's own fences, and its waits on them.
//
// A shader may write any of its buffer, and the host any other part at the same time. Afterwards
// nothing tells the two apart. So where the program has such a buffer mapped, the layer lets the
// work finish before the program's call returns.
#include "capture/vulkan/queue/progress.h"

// A program that never waits would otherwise leave all its submissions unfinished.
enum { MOST_UNFINISHED = 256 };

// A backstop: the layer waits only for work that needs nothing more from the program.
static const uint64_t longest_wait_ns = 20000000000;

bool Submission_NeedsMarker(const Device *device, const Submission *submission) {
    bool needed = submission->awaited.count > 0 ||
                  (submission->loans.count > 0 && (submission->reach.traits & REACH_TELLS_HOST)) ||
                  device->progress->submissions.count > MOST_UNFINISHED;
    for (size_t index = 0; index < submission->loans.count; index++) {
        needed |= submission->loans.items[index].loose;
    }
    return needed;
}

static bool Submission_NeedsSettling(const Device *device, const Submission *submission,
                                     Settle which) {
    if (which == SETTLE_TOLD) {
        return submission->loans.count > 0 && (submission->reach.traits & REACH_TELLS_HOST);
    }
    for (size_t index = 0; index < submission->loans.count; index++) {
        const Loan *loan = &submission->loans.items[index];
        const Memory *memory = loan->loose ? Object_WithId(device, loan->memory) : NULL;
        if (memory && Range_Overlaps(memory->mapped, loan->range)) {
            return true;
        }
    }
    return submission->awaited.count > 0;
}

// Learns from the markers that have been reached, and destroys them.
static void Progress_Sweep(Device *device) {
    Progress *progress = device->progress;
    size_t kept = 0;
    for (size_t index = 0; index < progress->markers.count; index++) {
        Marker *marker = progress->markers.items[index];
        if (marker->waiters > 0 ||
            device->driver.GetFenceStatus(device->handle, marker->fence) != VK_SUCCESS) {
            progress->markers.items[kept++] = marker;
            continue;
        }
        Progress_NoteFinished(device, marker->queue, marker->serial);
        device->driver.DestroyFence(device->handle, marker->fence, NULL);
        free(marker);
    }
    progress->markers.count = kept;
}

void Progress_Mark(Device *device, VkQueue queue, uint64_t serial) {
    const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    Marker *marker = calloc(1, sizeof *marker);
    if (!Device_Allocated(device,
                          marker && device->driver.CreateFence(device->handle, &info, NULL,
                                                               &marker->fence) == VK_SUCCESS)) {
        free(marker);
        return;
    }
    marker->queue = Object_Id(device, OBJECT_QUEUE, (uintptr_t)queue);
    marker->serial = serial;
    if (device->driver.QueueSubmit(queue, 0, NULL, marker->fence) != VK_SUCCESS) {
        device->driver.DestroyFence(device->handle, marker->fence, NULL);
        free(marker);
        return;
    }
    Device_Lock(device);
    Progress_Sweep(device);
    if (!Device_Allocated(device, ARRAY_PUSH(&device->progress->markers, marker))) {
        free(marker); // its fence is in use, and goes with the device
    }
    Device_Unlock(device);
}

// The first marker after the submission, if it is sure to be reached.
static Marker *Progress_MarkerAfter(const Device *device, const Submission *submission) {
    const Progress *progress = device->progress;
    for (size_t index = 0; index < progress->markers.count; index++) {
        Marker *marker = progress->markers.items[index];
        if (marker->queue == submission->queue && marker->serial >= submission->serial) {
            return marker->spent || Progress_IsHeld(device, marker->queue, marker->serial) ? NULL
                                                                                           : marker;
        }
    }
    return NULL;
}

static Marker *Progress_NextToSettle(const Device *device, Settle which) {
    const Progress *progress = device->progress;
    for (size_t index = 0; progress->markers.count > 0 && index < progress->submissions.count;
         index++) {
        const Submission *submission = progress->submissions.items[index];
        Marker *marker = Submission_NeedsSettling(device, submission, which)
                             ? Progress_MarkerAfter(device, submission)
                             : NULL;
        if (marker) {
            return marker;
        }
    }
    return NULL;
}

void Progress_Settle(Device *device, Settle which) {
    Device_Lock(device);
    for (Marker *marker; which != SETTLE_FINISHED && Writer_IsActive(device->writer) &&
                         (marker = Progress_NextToSettle(device, which));) {
        marker->waiters++;
        Device_Unlock(device);
        const VkResult result = device->driver.WaitForFences(device->handle, 1, &marker->fence,
                                                             VK_TRUE, longest_wait_ns);
        Device_Lock(device);
        marker->waiters--;
        marker->spent = true;
        if (result == VK_SUCCESS) {
            Progress_NoteFinished(device, marker->queue, marker->serial);
        }
    }
    if (which == SETTLE_FINISHED) {
        Progress_Sweep(device);
    }
    Device_Unlock(device);
}

void Progress_Finish(Device *device) {
    Progress *progress = device->progress;
    for (size_t index = 0; index < progress->markers.count; index++) {
        Marker *marker = progress->markers.items[index];
        if (!Progress_IsHeld(device, marker->queue, marker->serial)) {
            device->driver.WaitForFences(device->handle, 1, &marker->fence, VK_TRUE,
                                         longest_wait_ns);
        }
        device->driver.DestroyFence(device->handle, marker->fence, NULL);
        free(marker);
    }
    for (size_t index = 0; index < progress->submissions.count; index++) {
        Submission_Free(progress->submissions.items[index]);
    }
    ARRAY_FREE(&progress->markers);
    ARRAY_FREE(&progress->submissions);
}
