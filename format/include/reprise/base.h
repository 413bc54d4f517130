// Results, errors and byte spans: what every other Reprise header builds on.
#ifndef REPRISE_BASE_H
#define REPRISE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define RP_API extern "C" __attribute__((visibility("default")))
#else
#define RP_API __attribute__((visibility("default")))
#endif

#define RP_VERSION "1.0.0"

// Why something failed. The numbers are stable, so tests and scripts may assert on them.
typedef enum RpResult {
    RP_OK = 0,
    RP_ERROR_INVALID = 1,        // an argument or a command breaks a stated rule
    RP_ERROR_OUT_OF_MEMORY = 2,  // the host has no memory left
    RP_ERROR_IO = 3,             // the operating system refused a file operation
    RP_ERROR_NOT_A_CAPTURE = 4,  // the file is empty or of another kind
    RP_ERROR_TRUNCATED = 5,      // the data stops early
    RP_ERROR_DAMAGED = 6,        // a checksum or an encoding is wrong
    RP_ERROR_UNSUPPORTED = 7,    // valid, but beyond this version of Reprise
    RP_ERROR_LIMIT = 8,          // past a stated limit on size or work
    RP_ERROR_STALE_HANDLE = 9,   // the object is destroyed, unknown or of another kind
    RP_ERROR_OUT_OF_BOUNDS = 10, // a range leaves its resource
    RP_ERROR_WRONG_STATE = 11,   // a resource is not in the state that its use needs
    RP_ERROR_SHADER = 12,        // the SPIR-V is malformed or does not fit its pipeline
    RP_ERROR_DEADLOCK = 13,      // a queue waits for a signal that cannot come
    RP_ERROR_CANCELLED = 14,     // the work was cancelled
    RP_ERROR_INDETERMINATE = 15, // a cancelled command left this resource half written
    RP_ERROR_TIMEOUT = 16,       // a wait ran out of time
    RP_ERROR_HAZARD = 17,        // two accesses lack a barrier between them
    RP_ERROR_DIFFERENT = 18,     // a result does not match its reference
} RpResult;

// A failure, in words that say where, what and what to do. Always NUL-terminated.
typedef struct RpError {
    RpResult code;
    char message[1020];
} RpError;

// Borrowed bytes.
typedef struct RpBytes {
    const void *data;
    size_t size;
} RpBytes;

// Bytes that a capture stores once however often they recur: shaders and uploads.
typedef RpBytes RpPayload;

// Commands in their serialised form, one after another.
typedef RpBytes RpEncodedCommands;

// The result's name in lower case, such as "stale_handle". The string is static.
RP_API const char *RpResult_Name(RpResult result);

#endif
