// Decides which of the device's writes are results for the host, and records them as Readbacks.
// All here needs the lock.
#ifndef CAPTURE_VULKAN_QUEUE_RESULTS_H
#define CAPTURE_VULKAN_QUEUE_RESULTS_H

#include "capture/vulkan/queue/progress.h"

// Fills in the submission's loans, and lists its results.
void Results_Find(Device *device, Submission *submission, ResultList *results);

// Follows the Submit with a Readback of what the host can read now. The rest waits to be mapped.
void Results_Record(Device *device, const Submission *submission, ResultList *results);

// Records the results that a new mapping lets the host read.
void Results_Reveal(Device *device, Memory *memory);

// Drops the unseen results in a resource that is being destroyed.
void Results_Forget(Memory *memory, uint32_t resource);

// Records the bytes of a result whose work is done.
void Results_Observe(Device *device, const Awaited *awaited);

#endif
