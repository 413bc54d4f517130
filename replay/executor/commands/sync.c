// Barriers and transitions. Commands run in order, so these change states and nothing else.
#include "replay/executor/machine.h"

// The timeline has done all that these ask for.
#define EXECUTE_NOTHING(name)                                                                      \
    EXECUTE(name) {                                                                                \
        return true;                                                                               \
    }

EXECUTE_NOTHING(Signal)
EXECUTE_NOTHING(WaitIdle)
EXECUTE_NOTHING(Acquire)
EXECUTE_NOTHING(SetEvent)
EXECUTE_NOTHING(ResetEvent)
EXECUTE_NOTHING(ExecuteBundle)
EXECUTE_NOTHING(BeginLabel)
EXECUTE_NOTHING(EndLabel)
EXECUTE_NOTHING(InsertLabel)
EXECUTE_NOTHING(Observation)
EXECUTE_NOTHING(ObservedQueries)

bool Executor_CheckWaits(const Executor *executor, const RpFencePoint *waits, uint32_t count,
                         RpError *error) {
    for (uint32_t i = 0; i < count; i++) {
        if (!Objects_Expect(&executor->objects, waits[i].fence.id, OBJECT_FENCE, error)) {
            return false;
        }
    }
    return true;
}

EXECUTE(Submit) {
    return Executor_CheckWaits(executor, command->waits, command->wait_count, error);
}

// The host may be slow to report a wait, and another thread may have destroyed the fence by then.
EXECUTE(Wait) {
    return command->queue.id == 0 ||
           Executor_CheckWaits(executor, &(RpFencePoint){command->fence}, 1, error);
}

EXECUTE(Transition) {
    const RpBarrier barrier = {.texture = command->texture,
                               .subresources = command->subresources,
                               .before = command->before,
                               .after = command->after,
                               .range.buffer = command->buffer};
    if (command->texture.id == 0 && command->buffer.id == 0) {
        return Error_Set(error, RP_ERROR_INVALID, "neither a texture nor a buffer is given");
    }
    return Executor_Transition(executor, &barrier, error);
}

// Inside a pass, what follows a barrier may read what the queued draws write.
static bool Executor_Barriers(Executor *executor, const RpBarrier *barriers, uint32_t count,
                              RpError *error) {
    Executor_Outdate(executor, WORK_CHECKED);
    for (uint32_t i = 0; i < count; i++) {
        if (!Executor_Transition(executor, &barriers[i], error)) {
            return false;
        }
    }
    return Executor_Flush(executor, error);
}

EXECUTE(Barrier) {
    return Executor_Barriers(executor, command->barriers, command->barrier_count, error);
}

EXECUTE(WaitEvents) {
    for (uint32_t i = 0; i < command->event_count; i++) {
        if (!Objects_Expect(&executor->objects, command->events[i].id, OBJECT_EVENT, error)) {
            return false;
        }
    }
    return Executor_Barriers(executor, command->barriers, command->barrier_count, error);
}
