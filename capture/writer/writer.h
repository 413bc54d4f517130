// The live capture of one device, for the Vulkan layer and the C API.
//
// Every function is safe on any thread and takes a NULL writer. A failure, such as a full disk,
// ends the capture with one message on standard error; later calls do nothing, and the program
// runs on. So do calls in a forked child on its parent's writer. A writer that is open when the
// process exits is finished then.
#ifndef CAPTURE_WRITER_WRITER_H
#define CAPTURE_WRITER_WRITER_H

#include "format/container/manifest.h"
#include "format/schema/schema.h"

typedef struct Writer Writer;

typedef enum Observe {
    OBSERVE_NONE,
    OBSERVE_SPARSE, // outputs number 1, 2, 4, 8, ...
    OBSERVE_ALL,
} Observe;

// Whether REPRISE_CAPTURE asks for a capture.
bool Writer_IsRequested(void);

// Starts the capture that the environment asks for. NULL if it asks for none, or after a message.
// The file gets its name when work is first submitted: the name in REPRISE_CAPTURE, or a numbered
// one if this run has used that. Without any work there is no file.
// Of the manifest give the api, device, driver and hidden features; the writer adds the rest.
Writer *Writer_OpenRequested(const Manifest *manifest);

// Starts a capture at exactly `path`, which it replaces at once unless another writer has it.
Writer *Writer_Open(const char *path, const Manifest *manifest, Observe observe, RpError *error);

// Copies a host command or a note to the capture. Calls are ordered as they take the writer's lock.
// Waits only while compression is far behind.
void Writer_Append(Writer *writer, const RpCommand *command);

// Makes all that was appended safe from the death of the process, by one write to the page cache.
// Call it before the driver sees a submission, and after a present or an observation.
void Writer_Commit(Writer *writer);

// False once the capture has failed or reached its last frame: the caller can spare its own work.
bool Writer_IsActive(const Writer *writer);

// What Writer_Open was given, or REPRISE_OBSERVE asks for.
Observe Writer_Observe(const Writer *writer);

// Call once for each Present or Readback, as `opcode` says. Returns its `observation` key, or 0 if
// it is not to be observed.
uint32_t Writer_NextObservation(Writer *writer, RpOpcode opcode);

// Ends the capture for a failure of the caller's, such as "out of memory". The file is cut short.
void Writer_Fail(Writer *writer, const char *reason);

// Finishes the file and frees the writer, which no other thread may be using. False if the capture
// has failed, now or earlier. `error` may be NULL.
bool Writer_Close(Writer *writer, RpError *error);

#endif
