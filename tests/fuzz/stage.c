#include "tests/fuzz/stage.h"

#include "format/schema/walk.h"
#include "replay/replayer/snapshot.h"
#include "tests/fuzz/support.h"

enum { MOST_STEPS = 2000 };

FuzzStage FuzzStage_Open(size_t variety) {
    const Isa isa = (Isa)(variety % ISA_COUNT);
    const ExecutorOptions options = {.threads = 1,
                                     .isa = Isa_IsAvailable(isa) ? isa : ISA_AUTO,
                                     .limits = fuzz_limits,
                                     .dry = variety % 11 == 0,
                                     .track_touches = variety % 5 == 0,
                                     .states = variety % 7 == 0 ? STATES_STRICT : STATES_WARN};
    RpError error;
    const FuzzStage stage = {Timeline_Create(&(TimelineOptions){.limits = &fuzz_limits}, &error),
                             Executor_Create(&options, &error)};
    if (!stage.timeline || !stage.executor) {
        abort();
    }
    return stage;
}

bool FuzzStage_Run(FuzzStage *stage, const RpCommand *command) {
    RpError error = {0};
    const Step *step = NULL;
    bool ran = Timeline_Push(stage->timeline, command, &error);
    while (ran && (ran = Timeline_Next(stage->timeline, &step, &error)) && step) {
        Accesses accesses;
        stage->steps++;
        ran = Executor_Prepare(stage->executor, step, &error) &&
              Executor_Run(stage->executor, &error) &&
              Executor_Accesses(stage->executor, &accesses, &error);
    }
    if (!ran) {
        Fuzz_CheckError(&error);
        Timeline_Abandon(stage->timeline);
        Executor_Abandon(stage->executor);
    }
    return stage->steps < MOST_STEPS;
}

static bool Command_ReadAll(void *context, const RpCommand *command, RpError *error) {
    (void)context, (void)error;
    Command_Hash(command, NULL);
    return true;
}

void FuzzStage_Close(FuzzStage *stage) {
    RpError error;
    Executor_Abandon(stage->executor);
    Snapshot_Emit(stage->executor, stage->timeline, &(SnapshotOptions){.emit = Command_ReadAll},
                  &error);
    Timeline_CheckIdle(stage->timeline, &error);
    Executor_Digest(stage->executor);
    Executor_Destroy(stage->executor);
    Timeline_Destroy(stage->timeline);
}
