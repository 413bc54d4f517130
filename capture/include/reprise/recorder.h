// Recording command lists from the structs of <reprise/list_commands.h>.
//
// A recorder belongs to one thread at a time, and any number may record at once without a lock.
// It remembers its first error, ignores what follows, and reports it when it is finished. So only
// RpRecorder_Finish or RpRecorder_Submit needs checking, and every function accepts a NULL
// recorder.
#ifndef REPRISE_RECORDER_H
#define REPRISE_RECORDER_H

#include <reprise/device.h>

typedef struct RpRecorder RpRecorder;

// Starts a command list. `name` may be NULL. The caller ends it with Finish, Submit or Discard.
RP_API RpRecorder *RpDevice_Record(RpDevice *device, const char *name);

// The same, for a list that ExecuteBundle runs inside a render pass. Outside a pass, any list can
// be a bundle.
RP_API RpRecorder *RpDevice_RecordPassBundle(RpDevice *device, const char *name);

// Checks the command's place and handles, and copies it with all that it points to.
RP_API void RpRecorder_Add(RpRecorder *recorder, const RpCommand *command);

// For C only: RP_RECORD(recorder, Draw, .vertex_count = 3, .instance_count = 1);
#define RP_RECORD(recorder, ...) RpRecorder_Add(recorder, RP_CMD(__VA_ARGS__))

// Adds commands that stand one after another in memory aligned to 8 bytes: an array of them, a
// struct of them, or what an RpCommandBuffer holds.
RP_API void RpRecorder_AddAll(RpRecorder *recorder, RpBytes commands);

// Moves a whole resource to a state; a Transition command can name subresources. The device finds
// the state before, for each subresource and each submission, in the order that work really runs.
// A transition is a barrier too, so one to the same state orders two writes.
RP_API void RpRecorder_Transition(RpRecorder *recorder, RpTexture texture, RpState after);
RP_API void RpRecorder_TransitionBuffer(RpRecorder *recorder, RpBuffer buffer, RpState after);

// Frees the recorder and returns its list, which may be submitted any number of times.
RP_API RpCommandList RpRecorder_Finish(RpRecorder *recorder);

// Finishes, submits once and destroys the list. A zero queue is the graphics queue.
RP_API RpResult RpRecorder_Submit(RpRecorder *recorder, RpQueue queue);

// Frees the recorder and what it holds, and reports nothing.
RP_API void RpRecorder_Discard(RpRecorder *recorder);

// Commands as plain structs in the caller's memory, which needs no device. Start with
// `{memory, capacity}`, aligned to 8 bytes; set `size` to 0 to reuse it.
typedef struct RpCommandBuffer {
    void *memory;
    size_t capacity;
    size_t size;
} RpCommandBuffer;

// Appends the struct alone: what it points to must last until RpRecorder_AddAll. Returns the copy,
// which the caller may still change, or NULL if it does not fit.
RP_API RpCommand *RpCommandBuffer_Push(RpCommandBuffer *buffer, const RpCommand *command);

#endif
