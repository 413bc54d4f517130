// Compute dispatches: workgroups into batches, and batches onto threads.
#include "replay/shader/run/overlap.h"

#include <stdlib.h>
#include <string.h>

enum {
    TASKS_PER_THREAD = 16,
    LEAST_SHARED_WORK = 20000, // in instructions; below it, waking threads costs more than it gains
    WATCH_BYTES_PER_STEP = 16,
};

// One thread's machines: one for each batch of a workgroup with barriers, and otherwise one.
typedef struct Worker {
    ShaderMachine **machines;
    uint32_t machine_count;
    uint8_t *shared;
    bool has_failed;
    RpError error;
} Worker;

// A parcel is one workgroup, or the workgroups that share a batch.
typedef struct Dispatch {
    const Runtime *runtime;
    const ShaderProgram *program;
    const ShaderInstance *instance;
    const uint32_t *first;
    const uint32_t *count;
    uint64_t parcels_per_row;
    uint64_t parcel_count;
    uint64_t parcels_per_task;
    Worker *workers;
    OverlapWatch *watch;
    atomic_bool has_failed;
} Dispatch;

static bool Worker_Prepare(Worker *worker, const Dispatch *dispatch) {
    const GroupLayout *layout = &dispatch->program->layout;
    const uint32_t count = dispatch->program->has_barriers ? layout->batches_per_group : 1;
    const uint32_t shared_size = layout->shared_bytes * layout->groups_per_batch;
    worker->machines = calloc(count, sizeof *worker->machines);
    worker->shared = aligned_alloc(sizeof(Lanes), Size_Align(shared_size + 1, sizeof(Lanes)));
    if (!worker->machines || !worker->shared) {
        return false;
    }
    while (worker->machine_count < count) {
        ShaderMachine *machine = ShaderMachine_Create(dispatch->runtime);
        worker->machines[worker->machine_count++] = machine;
        if (!machine || !ShaderMachine_Bind(machine, dispatch->instance, NULL)) {
            return false;
        }
        machine->shared = worker->shared;
        machine->shared_size = shared_size;
        memcpy(&machine->system[SYSTEM_GROUP_COUNT], dispatch->count, 3 * sizeof(uint32_t));
    }
    return true;
}

static void Worker_Free(Worker *worker) {
    for (uint32_t i = 0; i < worker->machine_count; i++) {
        ShaderMachine_Destroy(worker->machines[i]);
    }
    free(worker->machines);
    free(worker->shared);
    *worker = (Worker){0};
}

static LaneMask BatchLanes(const GroupLayout *layout, uint32_t batch, uint32_t groups) {
    const LaneMask one = LaneMask_First(layout->invocations - batch * LANE_COUNT);
    LaneMask lanes = 0;
    for (uint32_t i = 0; i < groups; i++) {
        lanes |= one << i * layout->lane_stride;
    }
    return lanes;
}

// Each batch runs up to its next barrier, in turn, until all have ended.
static bool RunParcel(const Dispatch *dispatch, Worker *worker, const uint32_t at[3]) {
    const GroupLayout *layout = &dispatch->program->layout;
    const uint32_t groups = MIN(layout->groups_per_batch, dispatch->count[0] - at[0]);
    if (layout->shared_bytes != 0) {
        memset(worker->shared, 0, worker->machines[0]->shared_size);
    }
    for (uint32_t batch = 0; batch < layout->batches_per_group; batch++) {
        ShaderMachine *machine = worker->machines[worker->machine_count > 1 ? batch : 0];
        for (uint32_t axis = 0; axis < 3; axis++) {
            machine->system[SYSTEM_GROUP + axis] = dispatch->first[axis] + at[axis];
        }
        machine->system[SYSTEM_FIRST_INVOCATION] = batch * LANE_COUNT;
        ShaderMachine_Start(machine, BatchLanes(layout, batch, groups), 0);
        if (!ShaderMachine_Resume(machine, &worker->error)) {
            return false;
        }
    }
    for (bool is_waiting = dispatch->program->has_barriers; is_waiting;) {
        is_waiting = false;
        for (uint32_t i = 0; i < worker->machine_count; i++) {
            is_waiting |= worker->machines[i]->resume != NULL;
            if (!ShaderMachine_Resume(worker->machines[i], &worker->error)) {
                return false;
            }
        }
    }
    return true;
}

static bool RunParcels(Dispatch *dispatch, Worker *worker, uint64_t begin, uint64_t end) {
    const uint32_t step = dispatch->program->layout.groups_per_batch;
    const uint64_t row = begin / dispatch->parcels_per_row;
    uint32_t at[3] = {(uint32_t)(begin % dispatch->parcels_per_row) * step,
                      (uint32_t)(row % dispatch->count[1]), (uint32_t)(row / dispatch->count[1])};
    for (uint64_t parcel = begin; parcel < end && !atomic_load(&dispatch->has_failed); parcel++) {
        if (Runtime_IsCancelled(dispatch->runtime)) {
            return Error_Set(&worker->error, RP_ERROR_CANCELLED, "cancelled during a dispatch");
        }
        if (!RunParcel(dispatch, worker, at)) {
            return false;
        }
        at[0] = dispatch->count[0] - at[0] > step ? at[0] + step : 0;
        if (at[0] == 0 && ++at[1] == dispatch->count[1]) {
            at[1] = 0;
            at[2]++;
        }
    }
    return true;
}

static void RunTask(void *context, uint32_t index, uint32_t thread) {
    Dispatch *dispatch = context;
    Worker *worker = &dispatch->workers[thread];
    if (atomic_load(&dispatch->has_failed)) {
        return;
    }
    bool ok =
        worker->machines || Worker_Prepare(worker, dispatch) || Error_OutOfMemory(&worker->error);
    for (uint32_t i = 0; ok && dispatch->watch && i < worker->machine_count; i++) {
        OverlapWatch_Attach(dispatch->watch, thread, worker->machines[i]);
    }
    const uint64_t begin = index * dispatch->parcels_per_task;
    ok = ok && RunParcels(dispatch, worker, begin,
                          MIN(begin + dispatch->parcels_per_task, dispatch->parcel_count));
    if (!ok) {
        worker->has_failed = true;
        atomic_store(&dispatch->has_failed, true);
    }
}

// Takes the first failure, and leaves the workers as new.
static bool FinishWorkers(Dispatch *dispatch, uint32_t threads, RpError *error) {
    bool ok = true;
    for (uint32_t i = 0; i < threads; i++) {
        if (dispatch->workers[i].has_failed && ok && error) {
            *error = dispatch->workers[i].error;
        }
        ok &= !dispatch->workers[i].has_failed;
        Worker_Free(&dispatch->workers[i]);
    }
    atomic_store(&dispatch->has_failed, false);
    return ok;
}

// False if the dispatch has yet to run, in order.
static bool TryOnThreads(Dispatch *dispatch, uint32_t threads, bool *ok, RpError *error) {
    const ShaderProgram *program = dispatch->program;
    const ShaderBindings *bindings = &dispatch->instance->bindings;
    const uint64_t work = Size_Multiply(dispatch->parcel_count * program->layout.batches_per_group,
                                        program->interface.cost);
    if (threads == 1 || dispatch->parcel_count == 1 || work < LEAST_SHARED_WORK) {
        return false;
    }
    dispatch->watch =
        OverlapWatch_Create(program, bindings, threads, Size_Multiply(work, WATCH_BYTES_PER_STEP));
    if (!dispatch->watch) {
        return false;
    }
    dispatch->parcels_per_task = Size_DivideUp(dispatch->parcel_count, threads * TASKS_PER_THREAD);
    Pool_Run(dispatch->runtime->pool,
             (uint32_t)Size_DivideUp(dispatch->parcel_count, dispatch->parcels_per_task), RunTask,
             dispatch);
    *ok = FinishWorkers(dispatch, threads, error);
    const bool overlapped = OverlapWatch_UndoIfOverlapped(dispatch->watch);
    OverlapWatch_Destroy(dispatch->watch);
    dispatch->watch = NULL;
    return !overlapped;
}

bool Shader_Dispatch(const Runtime *runtime, const ShaderProgram *program,
                     const ShaderBindings *bindings, const uint32_t first[3],
                     const uint32_t count[3], RpError *error) {
    if (program->interface.stage != RP_SHADER_COMPUTE) {
        return Error_Set(error, RP_ERROR_SHADER, "the pipeline has no compute shader");
    }
    const uint64_t rows = (uint64_t)count[1] * count[2];
    const uint64_t invocations =
        Size_Multiply(Size_Multiply(rows, count[0]), program->layout.invocations);
    if (invocations == 0 || !Limits_Check(&runtime->limits, LIMIT_INVOCATIONS, invocations,
                                          "the number of invocations", error)) {
        return invocations == 0;
    }
    // Touches are gathered in order, since a run that is undone could add false ones.
    const uint32_t threads =
        runtime->pool && !bindings->touches ? Pool_ThreadCount(runtime->pool) : 1;
    Arena arena = {0};
    Dispatch dispatch = {
        .runtime = runtime,
        .program = program,
        .instance = ShaderInstance_Create(&arena, program, bindings),
        .first = first,
        .count = count,
        .parcels_per_row = Size_DivideUp(count[0], program->layout.groups_per_batch),
        .workers = ARENA_NEW(&arena, Worker, threads),
    };
    dispatch.parcel_count = dispatch.parcels_per_row * rows;
    bool ok = (dispatch.instance && dispatch.workers) || Error_OutOfMemory(error);
    if (ok && !TryOnThreads(&dispatch, threads, &ok, error)) {
        dispatch.parcels_per_task = dispatch.parcel_count;
        RunTask(&dispatch, 0, 0);
        ok = FinishWorkers(&dispatch, 1, error);
    }
    Arena_Free(&arena);
    return ok;
}
