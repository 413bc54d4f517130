// Turns host commands into steps: the one order in which queues interleave.
//
// After each host command, everything that can run does, oldest first. A submission runs to its end
// unless it waits for an event. The order needs no shader or texel, so listing a capture is cheap.
#ifndef REPLAY_TIMELINE_TIMELINE_H
#define REPLAY_TIMELINE_TIMELINE_H

#include "format/base/limits.h"
#include "format/base/map.h"
#include "replay/timeline/step.h"

typedef struct Timeline Timeline;

typedef struct TimelineOptions {
    bool readbacks_end_frames; // the capture has no Present
    const Limits *limits;
    uint64_t first_frame; // of a capture that starts with a snapshot; 0: 1
} TimelineOptions;

Timeline *Timeline_Create(const TimelineOptions *options, RpError *error);
void Timeline_Destroy(Timeline *timeline);

// Hands over the next host command, once Timeline_Next has run dry. The command must stay valid
// until it runs dry again.
bool Timeline_Push(Timeline *timeline, const RpCommand *command, RpError *error);

// Gives the next step, or NULL when nothing more can run before another host command.
bool Timeline_Next(Timeline *timeline, const Step **step, RpError *error);

// Fails with RP_ERROR_DEADLOCK, saying who waits on what, if any queue has work left.
bool Timeline_CheckIdle(const Timeline *timeline, RpError *error);

// Whether a queue, or with none every queue, has run all that it was given.
bool Timeline_IsIdle(const Timeline *timeline, RpQueue queue);

// Drops all work that has not finished, without its signals.
void Timeline_Abandon(Timeline *timeline);

// The value of a fence, or 1 for an event that is set. 0 for an unknown object.
uint64_t Timeline_Value(const Timeline *timeline, RpObject object);

// The labels that are open on a queue, outermost first.
const char *const *Timeline_Labels(const Timeline *timeline, RpQueue queue, size_t *count);

// Whether every bundle that a list runs is among the ids in `present`.
bool Timeline_HasBundles(const Timeline *timeline, RpCommandList list, const Map *present);

// Calls `visit` for each queue operation that has not started, oldest first, while it returns true.
// Fails if a submission is suspended part of the way through.
typedef bool PendingVisitor(void *context, const RpCommand *command, RpError *error);
bool Timeline_VisitPending(const Timeline *timeline, PendingVisitor *visit, void *context,
                           RpError *error);

#endif
