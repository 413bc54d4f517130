// The inside of a device. Every call becomes host commands, which take this path:
//
//     call -> mirror -> scheduler -> Device_Send -+-> capture writer
//                                                 +-> worker: timeline and executor
//
// The mirror is an executor without contents. It refuses a bad command at the call, and knows each
// resource's state as of all that has been sent. The scheduler holds queue operations back until
// their waits are met, so commands are sent in the order that they run. Writer and worker get the
// same commands, which is why a replay has the live run's digest.
//
// One lock guards all of it but the worker's timeline and executor. Functions that take a device
// need that lock, unless they say otherwise.
#ifndef CAPTURE_DEVICE_CORE_DEVICE_H
#define CAPTURE_DEVICE_CORE_DEVICE_H

#include "capture/device/core/handles.h"
#include "capture/device/core/scheduler.h"
#include "capture/device/core/worker.h"

#include <reprise/device.h>

struct RpDevice {
    RpDeviceConfig config; // with its own copy of the name, and without the capture's path
    pthread_mutex_t lock;
    pthread_cond_t changed; // a job is done, an operation has come, or a pause has ended
    uint32_t pauses;        // while set, calls wait to enter
    uint32_t cancelling;    // threads in RpDevice_Cancel
    uint64_t cancels;       // so far

    Executor *mirror;
    Map records; // by id: each Fence, Event, Recording, Surface and PipelineInfo
    Spares spares;
    Scheduler scheduler;
    Worker worker;
    Writer *writer;
    struct Inserter *inserter; // NULL unless barriers are inserted
    uint64_t presents;         // sent so far
    uint64_t readbacks;
    uint64_t next_address;

    RpError first_error;   // since the last take
    RpResult work_failure; // the same, of submitted work alone
    Handles handles;
};

// ---- Calls

// Takes the lock, once the device is not paused and the worker is not far behind.
void Device_Enter(RpDevice *device);

// Drops the lock. Unless `passed`, reports the error as that of `call` and returns its code.
RpResult Device_Leave(RpDevice *device, const char *call, bool passed, RpError *error);

// The same for a call that waits, which also returns any failure of submitted work.
RpResult Device_LeaveWait(RpDevice *device, const char *call, bool passed, RpError *error);

// Without the lock: remembers the error and tells the program. Returns its code.
RpResult Device_Report(RpDevice *device, const RpError *error);

// Without the lock: the failure of submitted work that has not been taken, or RP_OK.
RpResult Device_Failure(RpDevice *device);

// Waits until the worker has run everything sent, and keeps other calls out meanwhile. The worker's
// timeline and executor are then the caller's for as long as it holds the lock.
void Device_Drain(RpDevice *device);

// ---- Host commands

// Checks a command against the mirror, which it changes, and sends it.
bool Device_Apply(RpDevice *device, const RpCommand *command, RpError *error);

// The same for a Create command, whose `id` it fills in: with zero on failure.
bool Device_Create(RpDevice *device, const RpCommand *command, uint32_t *id, RpError *error);

// Each is the whole of a call, from taking the lock to reporting a failure.
RpResult Device_CallApply(RpDevice *device, const char *call, const RpCommand *command);
void Device_CallCreate(RpDevice *device, const char *call, const RpCommand *command, uint32_t *id);

// Takes over a job: writes it to the capture, then gives it to the worker.
void Device_Send(RpDevice *device, Job *job);

// The same, for a job that has its barriers.
void Device_Forward(RpDevice *device, Job *job);

// Sends a command that needs no check, and of which the mirror need not know.
bool Device_SendCommand(RpDevice *device, const RpCommand *command, RpError *error);

// ---- Objects

// The mirror's object, or the device's record, for a handle that must be live.
void *Device_Object(const RpDevice *device, uint32_t id, ObjectKind kind, RpError *error);
void *Device_Record(const RpDevice *device, uint32_t id, ObjectKind kind, RpError *error);

// Creates an object that has a zeroed record of `size` bytes, and returns the record or NULL.
void *Device_CreateRecord(RpDevice *device, const RpCommand *command, uint32_t *id, size_t size,
                          RpError *error);

// `texture "depth"`, for an object that is not yet retired.
ShortText Device_Describe(const RpDevice *device, uint32_t id);

// Makes a live handle stale, and retires the object once the work given so far has been sent.
bool Device_Release(RpDevice *device, uint32_t id, RpError *error);

// Sends an object's Destroy and frees its record.
bool Device_Retire(RpDevice *device, uint32_t id, RpError *error);

void Device_FreeRecords(RpDevice *device);

#endif
