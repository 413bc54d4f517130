// One pass over a capture's steps, which knows the live objects' names and keeps its first error:
//
//     Walk walk;
//     for (Walk_Begin(&walk, inspection, WALK_DRY, error); Walk_Next(&walk);) {
//         ...walk.step has not run yet...
//     }
//     return Walk_End(&walk);
#ifndef INSPECT_WALK_H
#define INSPECT_WALK_H

#include "inspect/inspection.h"

typedef enum WalkDepth {
    WALK_STEPS, // the order of commands alone, which goes past what cannot be replayed
    WALK_DRY,   // with state and accesses
    WALK_FULL,  // with contents
} WalkDepth;

// What a walk of any depth knows about a live object.
typedef struct Known {
    ObjectKind kind;
    bool is_compute; // of a pipeline
    char *name;      // NULL without one
    ShortText description;
    uint64_t likeness; // equal for two with one description, or pipelines with the same shaders
} Known;

typedef struct Walk {
    const Step *step;
    Executor *executor; // NULL for WALK_STEPS
    Replayer *replayer;
    Inspection *inspection;
    HandleNames names;
    RpError *error;
    bool ok;
    uint64_t last_frame; // the walk ends after it; starts as the highest frame asked for
    uint64_t number;     // of the latest step
    uint64_t frame;      // the same
    uint64_t unprepared; // the command after it, if that has failed before it could become a step
    bool ended;

    char *marker; // the last InsertLabel's name since a draw, a dispatch or a Submit; or NULL
    bool marker_is_spent;

    Map known;
    RpObject doomed; // destroyed by the current step, and known until the next
} Walk;

// A walk stays where it is until Walk_End, and names the objects in the inspection's report.
void Walk_Begin(Walk *walk, Inspection *inspection, WalkDepth depth, RpError *error);

// Runs the current step and moves to the next. False at the end, and once anything has failed.
bool Walk_Next(Walk *walk);

// Moves to a command, and fails if the capture has none with that number.
bool Walk_Seek(Walk *walk, uint64_t number);

// Runs the current step now.
bool Walk_Run(Walk *walk);

// Finishes the draws so far, so that contents can be read.
bool Walk_Flush(Walk *walk);

// Those of the current step; none after a failure.
Accesses Walk_Accesses(Walk *walk);

// Ends the walk with the error that a call has just written, unless `ok`. Returns whether all is
// still well.
bool Walk_Check(Walk *walk, bool ok);

// The same for a call that can only run out of memory.
bool Walk_CheckMemory(Walk *walk, bool ok);

// Whether the current step is a command in one of the frames asked for.
bool Walk_IsChosen(const Walk *walk);

// NULL unless the object is live.
const Known *Walk_Find(const Walk *walk, RpObject handle);

// Returns false if anything failed.
bool Walk_End(Walk *walk);

// The members that say which step a report is about.
void Report_Moment(Report *report, const Step *step, const char *relation);

#endif
