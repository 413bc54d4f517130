// A timeline and an executor that run whatever host commands a fuzz target hands them.
#ifndef TESTS_FUZZ_STAGE_H
#define TESTS_FUZZ_STAGE_H

#include "replay/executor/executor.h"
#include "replay/timeline/timeline.h"

typedef struct FuzzStage {
    Timeline *timeline;
    Executor *executor;
    uint32_t steps;
} FuzzStage;

// `variety` picks the instruction set and the executor's options.
FuzzStage FuzzStage_Open(size_t variety);

// Carries on after an error, as a live device does. False once the input has had its share of time.
bool FuzzStage_Run(FuzzStage *stage, const RpCommand *command);

// Takes a snapshot and the digest first.
void FuzzStage_Close(FuzzStage *stage);

#endif
