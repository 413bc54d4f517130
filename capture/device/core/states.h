// Finding the states that a transition starts from.
#ifndef CAPTURE_DEVICE_CORE_STATES_H
#define CAPTURE_DEVICE_CORE_STATES_H

#include "capture/device/core/recording.h"
#include "replay/executor/executor.h"
#include "replay/objects/objects.h"

// Fails unless the transition names one live resource, and subresources that it has.
bool Transition_Check(const Objects *objects, const RpCmdTransition *transition, RpError *error);

// Calls `visit` with the transition, its `before` filled in. Where its subresources are in
// different states, that is once for each aspect, run of mips or run of layers that shares one.
bool Transition_Split(const Objects *objects, const RpCmdTransition *transition,
                      StateVisitor *visit, void *context, RpError *error);

// Gives a resource the states in one executor that it has in another. Passes over any other object.
bool Executor_CopyStates(Executor *to, const Executor *from, RpObject handle, RpError *error);

#endif
