#include "capture/device/barriers/inserter.h"

#include "capture/device/core/device.h"
#include "capture/device/core/states.h"
#include "replay/hazards/hazards.h"

struct Inserter {
    RpDevice *device;
    Timeline *timeline;
    Executor *executor;
    Hazards *hazards;
    Patcher patcher;
    uint64_t records;
    uint64_t commands;
    uint64_t failed_submission; // the worker will drop the rest of it, and say why

    Job *job;  // the one being sent
    bool sent; // it, or a command in its place, has been passed on
    bool kept; // it has not been passed on itself
};

// A present's job says where its image goes, and repairs leave the command as it is.
static bool Inserter_Emit(void *context, const RpCommand *command, RpError *error) {
    Inserter *inserter = context;
    const bool is_own = command == inserter->job->command || command->opcode == RP_OP_PRESENT;
    Job *job = is_own ? inserter->job : Job_Create(command, error);
    if (job) {
        inserter->sent |= command->opcode == inserter->job->command->opcode;
        inserter->kept &= !is_own;
        Device_Forward(inserter->device, job);
    }
    return job != NULL;
}

static bool Inserter_IssueId(void *inserter, uint32_t *id, RpError *error) {
    return Handles_Issue(&((Inserter *)inserter)->device->handles, id, error);
}

Inserter *Inserter_Create(RpDevice *device, RpError *error) {
    Inserter *inserter = malloc(sizeof *inserter);
    if (!inserter) {
        Error_OutOfMemory(error);
        return NULL;
    }
    *inserter = (Inserter){device, .patcher = {inserter, Inserter_Emit, Inserter_IssueId}};
    const ExecutorOptions dry = {.dry = true, .skip_digest = true, .states = STATES_IGNORED};
    if ((inserter->timeline = Timeline_Create(&(TimelineOptions){0}, error)) &&
        (inserter->executor = Executor_Create(&dry, error))) {
        const HazardOptions options = {Executor_Objects(inserter->executor), .keeps_repairs = true,
                                       .barriers_only = true, .changes_states = true};
        inserter->hazards = Hazards_Create(&options, error);
    }
    if (!inserter->hazards) {
        Inserter_Destroy(inserter);
        return NULL;
    }
    return inserter;
}

void Inserter_Destroy(Inserter *inserter) {
    if (inserter) {
        Patcher_Free(&inserter->patcher);
        Hazards_Destroy(inserter->hazards);
        Executor_Destroy(inserter->executor);
        Timeline_Destroy(inserter->timeline);
        free(inserter);
    }
}

static bool Inserter_ForceState(void *context, const RpCmdTransition *change) {
    const Inserter *inserter = context;
    RpError ignored;
    Executor_RunHostCommand(inserter->executor, &change->header, &ignored);
    return true;
}

// Fails only where the tracker does: a command that cannot run is the worker's to report.
static bool Inserter_RunStep(Inserter *inserter, const Step *step, RpError *error) {
    Executor *executor = inserter->executor;
    RpError ignored;
    inserter->commands = step->number;
    if (!Hazards_Before(inserter->hazards, step, error)) {
        return false;
    }
    const bool dropped = step->submission != 0 && step->submission == inserter->failed_submission;
    if (!dropped && Executor_Prepare(executor, step, &ignored) &&
        Executor_Run(executor, &ignored) && Hazards_After(inserter->hazards, executor, &ignored)) {
        return true;
    }
    if (step->submission != 0 && step->kind == STEP_COMMAND) {
        Executor_Abandon(executor);
        inserter->failed_submission = step->submission;
        Command_VisitStateChanges(step->command, Inserter_ForceState, inserter);
    }
    return true;
}

// Leaves the command's own repairs. Those of a submission that goes on after an event are too late.
static bool Inserter_Plan(Inserter *inserter, const RpCommand *command, RpError *error) {
    Repairs *repairs = Hazards_Repairs(inserter->hazards);
    repairs->count = 0;
    inserter->records++;
    RpError ignored;
    const Step *step;
    bool runs = Timeline_Push(inserter->timeline, command, &ignored);
    while (runs && (runs = Timeline_Next(inserter->timeline, &step, &ignored)) && step) {
        if (!Inserter_RunStep(inserter, step, error)) {
            Timeline_Abandon(inserter->timeline);
            return false;
        }
    }
    if (!runs && command->opcode == RP_OP_SUBMIT) {
        Timeline_Abandon(inserter->timeline);
        Executor_Abandon(inserter->executor);
    }
    size_t kept = 0;
    for (size_t i = 0; i < repairs->count; i++) {
        if (repairs->items[i].record == inserter->records) {
            repairs->items[kept++] = repairs->items[i];
        }
    }
    repairs->count = kept;
    Repairs_Sort(repairs);
    return true;
}

// Later transitions and schedules start from the mirror's states.
static bool Inserter_TellMirror(const Inserter *inserter, const Repairs *repairs, RpError *error) {
    for (size_t i = 0; i < repairs->count; i++) {
        const RpBarrier *barrier = &repairs->items[i].barrier;
        const RpObject resource = {OR_DEFAULT(barrier->texture.id, barrier->range.buffer.id)};
        if (barrier->after != RP_STATE_UNDEFINED &&
            !Executor_CopyStates(inserter->device->mirror, inserter->executor, resource, error)) {
            return false;
        }
    }
    return true;
}

void Inserter_Send(Inserter *inserter, Job *job) {
    RpDevice *device = inserter->device;
    const Repairs *repairs = Hazards_Repairs(inserter->hazards);
    inserter->job = job;
    inserter->sent = false;
    inserter->kept = true;
    RpError error;
    const bool noted = Patcher_Note(&inserter->patcher, job->command, &error);
    const bool passed =
        Inserter_Plan(inserter, job->command, &error) && noted &&
        Inserter_TellMirror(inserter, repairs, &error) &&
        Patcher_Apply(&inserter->patcher, job->command, repairs->items, repairs->count, &error);
    if (!passed && device->first_error.code == RP_OK) {
        Error_WritePrefix(&error, "cannot insert barriers");
        device->first_error = error;
    }
    if (!inserter->sent) {
        Device_Forward(device, job);
    } else if (inserter->kept) {
        Job_Free(job);
    }
}

bool Inserter_Restart(Inserter *inserter, RpError *error) {
    Timeline_Abandon(inserter->timeline);
    Executor_Abandon(inserter->executor);
    Hazards_Forget(inserter->hazards, inserter->commands);
    size_t count;
    Object **objects = Objects_List(Executor_Objects(inserter->executor), &count);
    bool passed = objects || Error_OutOfMemory(error);
    for (size_t i = 0; passed && i < count; i++) {
        passed = Executor_CopyStates(inserter->executor, inserter->device->mirror,
                                     objects[i]->handle, error);
    }
    free(objects);
    return passed;
}
