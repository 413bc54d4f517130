// A recorded command list, and the variants of it that are sent.
//
// A list's transitions lack their before-states, which may differ from one submission to the next.
// So a submission sends a variant with them filled in, under an id of its own, unless an equal one
// was sent before. Nothing is sent while recording, so threads leave no trace in a capture.
#ifndef CAPTURE_DEVICE_CORE_RECORDING_H
#define CAPTURE_DEVICE_CORE_RECORDING_H

#include "format/base/array.h"
#include "format/base/hash.h"
#include "format/base/map.h"
#include "format/base/text.h"

#include <reprise/device.h>

typedef enum MarkKind {
    MARK_TRANSITION, // needs its before-states
    MARK_STATE,      // a change with an explicit before-state, which stays as it is
    MARK_BUNDLE,     // needs the id of the bundle's variant
} MarkKind;

// A command that matters when a variant is made.
typedef struct Mark {
    MarkKind kind;
    size_t start; // of its record in the list's bytes
    size_t end;
    uint64_t number; // its place among them, from 1
    RpCmdTransition change;
    RpCommandList bundle;
} Mark;

typedef struct EventStep {
    RpOpcode opcode; // SetEvent, ResetEvent or WaitEvents
    RpEvent event;
    bool joined; // the next step is part of the same wait
} EventStep;

typedef ARRAY(EventStep) EventSteps;

typedef struct Variant {
    Hash128 key; // of the records that replace the marked ones
    RpCommandList id;
} Variant;

typedef struct Recording {
    RpCommandList id;
    char *name;
    Bytes commands;
    ARRAY(Mark) marks;
    ARRAY(Variant) variants;
    bool in_pass; // a bundle for the inside of a render pass

    // These cover the list's bundles too.
    EventSteps events;
    Map objects; // the ids of all that it uses
    uint32_t depth;
    RpQueueKind queue;    // the least able kind that runs it
    RpOpcode needs_queue; // a command that makes it so
} Recording;

enum { SPARE_COUNT = 16, SPARE_BYTES = 64 << 20 };

// The memory of retired lists, for new ones: fresh pages cost more than filling them does.
typedef struct Spares {
    Bytes items[SPARE_COUNT];
    size_t count;
    size_t bytes;
} Spares;

// Takes `bytes` over, leaving them empty, if there is room.
void Spares_Offer(Spares *spares, Bytes *bytes);

// Empty bytes, which have memory if there is any to spare.
Bytes Spares_Take(Spares *spares);

void Recording_Free(Recording *list);
ShortText Recording_Describe(const Recording *list);

// Fails unless all that the list uses is live.
bool Recording_CheckObjects(const RpDevice *device, const Recording *list, RpError *error);

// Makes the list's transitions in the mirror, and gives the variant that makes them from the states
// that they had there.
bool Recording_Resolve(RpDevice *device, Recording *list, RpCommandList *variant, RpError *error);

// Makes the list's transitions in the mirror, and sends nothing.
void Recording_Skip(RpDevice *device, const Recording *list);

// Calls `visit`, while it returns true, for each state that a command gives, as a host Transition
// that holds from any state.
typedef bool StateVisitor(void *context, const RpCmdTransition *change);
bool Command_VisitStateChanges(const RpCommand *command, StateVisitor *visit, void *context);

#endif
