// The device: its life, its errors, its capture and its digest. Every function is thread-safe.
#ifndef REPRISE_DEVICE_H
#define REPRISE_DEVICE_H

#include <reprise/host_commands.h>
#include <reprise/list_commands.h>

// The bytes of a variable or an array, as an RpBytes, and any handle as an RpObject.
#ifdef __cplusplus
#define RP_BYTES(variable) (RpBytes{&(variable), sizeof(variable)})
#define RP_OBJECT(handle) (RpObject{(handle).id})
#else
#define RP_BYTES(variable) ((RpBytes){&(variable), sizeof(variable)})
#define RP_OBJECT(handle) ((RpObject){(handle).id})
#endif

// An array and the count that follows it, valid to the end of the enclosing block. For C only:
//     .waits = RP_ARRAY(RpFencePoint, {uploaded, 1}, {simulated, frame})
#define RP_ARRAY(Type, ...)                                                                        \
    (const Type[]){__VA_ARGS__}, (uint32_t)(sizeof((const Type[]){__VA_ARGS__}) / sizeof(Type))

typedef struct RpDevice RpDevice;

// Which outputs of the live run a capture keeps, for `reprise replay --verify`.
typedef enum RpObserve {
    RP_OBSERVE_SPARSE = 0, // outputs number 1, 2, 4, 8 and so on
    RP_OBSERVE_NONE = 1,
    RP_OBSERVE_ALL = 2,
} RpObserve;

typedef struct RpDeviceConfig {
    const char *name;    // the program, as captures name it; NULL: the process's name
    const char *capture; // captures the whole run to this file; NULL: $REPRISE_CAPTURE, if set
    RpObserve observe;
    uint32_t threads; // that share each draw and dispatch; 0: one for each core

    // Another thread may yet signal what a wait needs, so the wait reports a deadlock only once the
    // device has had nothing to run, and no new work, for this long. 0: 5,000.
    uint32_t deadlock_ms;

    // Hears every error: that of a call on the caller's thread, that of submitted work on the
    // device's. It must not call the device. NULL prints to standard error.
    void (*on_error)(void *user, const RpError *error);
    void *user;

    // Checks the work as it runs, as `reprise check` does a capture. Each finding is reported once,
    // as RP_ERROR_HAZARD, and the work goes on.
    bool validate_barriers;

    // Adds the transitions and barriers that each submission needs on its queue, as ordinary
    // commands that a capture keeps. The program may still give its own.
    bool insert_barriers;
} RpDeviceConfig;

// `config` and `error` may be NULL. Without `error`, a failure goes to `on_error`.
RP_API RpDevice *RpDevice_Create(const RpDeviceConfig *config, RpError *error);

// Cancels unfinished work, joins the device's threads, finishes the capture and frees every object.
// No other call may be under way, and recorders and readbacks must be gone. Returns what
// RpDevice_TakeError would, so one check at the end of a test covers all of it. Accepts NULL.
RP_API RpResult RpDevice_Destroy(RpDevice *device);

// Returns the first error since the last take, copies it to `error` unless that is NULL, and
// forgets it.
//
// When a submitted command fails, the rest of its submission is dropped, apart from its transitions
// and signals, and later work still runs. Waits and reads then return that failure until it is
// taken.
RP_API RpResult RpDevice_TakeError(RpDevice *device, RpError *error);

// Stops the running command, even inside a shader, and drops all work given so far, apart from its
// transitions and signals. Waits that are under way return RP_ERROR_CANCELLED. What the interrupted
// command writes is untouched or indeterminate: reading it then fails with RP_ERROR_INDETERMINATE
// until it is overwritten whole. Returns when the device is idle and ready for new work.
RP_API void RpDevice_Cancel(RpDevice *device);

// Starts a capture with a snapshot of every live object, once the work that can run has run. Call
// it between frames. Fails if a capture is under way.
RP_API RpResult RpDevice_StartCapture(RpDevice *device, const char *path);

// Finishes the capture, once the work that can run has run.
RP_API RpResult RpDevice_StopCapture(RpDevice *device);

// Hashes every output so far and the contents of every resource, once the work that can run has
// run. A capture of the whole run up to here replays to the same number.
RP_API uint64_t RpDevice_Digest(RpDevice *device);

#endif
