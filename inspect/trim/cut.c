// Chooses the two ends, and the records between them.
//
// A snapshot cannot hold half a submission, which is what one that waits for an event is. So each
// end moves outwards until none is open, and the outputs that this takes in are silenced. Work that
// has been submitted and has not started is no obstacle: its records are kept like any later ones.
#include "inspect/trim/plan.h"

#include <string.h>

Replayer *Plan_ReplayToCut(const Plan *plan, const Trim *trim, ReplayerOptions options,
                           RpError *error) {
    ExecutorOptions executor = trim->executor;
    executor.dry = options.executor.dry;
    executor.track_touches = options.executor.track_touches;
    executor.skip_digest = true;
    executor.states = STATES_IGNORED;
    options.executor = executor;
    options.allow_deadlock = options.borrows_reader = true;
    Replayer *replayer = Replayer_Create(trim->reader, &options, error);
    bool ok = replayer != NULL;
    for (uint64_t number = 0; ok && number < plan->cut;) {
        const Step *step;
        ok = Replayer_Next(replayer, &step, error) &&
             (step || Error_Set(error, RP_ERROR_DAMAGED, "the capture changed as it was read")) &&
             Replayer_Run(replayer, error);
        number = ok ? step->number : number;
        if (ok && step->ends_frame && trim->progress && !options.steps_only && !executor.dry) {
            trim->progress("replaying", number, plan->cut);
        }
    }
    if (!ok) {
        Replayer_Close(replayer);
        return NULL;
    }
    return replayer;
}

static uint64_t Step_OpenAfter(const Step *step, uint64_t open) {
    const bool opens = step->kind == STEP_COMMAND && step->command->opcode == RP_OP_SUBMIT;
    return open + opens - (step->kind == STEP_SUBMISSION_END);
}

// A capture's own snapshot comes before any cut, so that it is trimmed as well.
static bool Plan_FindStart(Plan *plan, const Trim *trim, RpError *error) {
    Replayer *replayer = Plan_ReplayToCut(plan, trim, (ReplayerOptions){.steps_only = true}, error);
    const Step *step = NULL;
    bool ok = replayer != NULL;
    for (uint64_t open = 0; ok && (ok = Replayer_Next(replayer, &step, error)) && step;) {
        if (step->frame > trim->frames.first ||
            (step->ends_frame && step->frame == trim->frames.first)) {
            break;
        }
        open = Step_OpenAfter(step, open);
        if (open == 0 && (step->ends_frame || step->command->opcode == RP_OP_RESUME)) {
            plan->cut = step->number;
        }
    }
    Replayer_Close(replayer);
    return ok;
}

static bool Plan_KeepRecord(Plan *plan, uint64_t record) {
    if (record / 8 >= plan->records.size) {
        const size_t missing = record / 8 + 1 - plan->records.size;
        uint8_t *added = Bytes_Extend(&plan->records, missing);
        if (!added) {
            return false;
        }
        memset(added, 0, missing);
    }
    plan->records.data[record / 8] |= (uint8_t)(1U << record % 8);
    return true;
}

// `awaited` has the keys of the observations that belong to kept outputs.
static bool Plan_TakeStep(Plan *plan, const Trim *trim, const Step *step, Map *awaited) {
    const AnyCommand *command = (const AnyCommand *)step->command;
    const RpOpcode opcode = command->header.opcode;
    plan->end = step->number;
    if (opcode != RP_OP_PRESENT && opcode != RP_OP_READBACK) {
        return step->depth > 0 || Plan_KeepRecord(plan, step->record);
    }
    const uint32_t key =
        opcode == RP_OP_PRESENT ? command->Present.observation : command->Readback.observation;
    const bool chosen = step->frame >= trim->frames.first && step->frame <= trim->frames.last;
    return Plan_KeepRecord(plan, step->record) &&
           (chosen ? key == 0 || Map_Insert(awaited, key)
                   : Map_Insert(&plan->silenced, step->record) != NULL);
}

// An observation may come long after its output, so the search for them goes on past the end.
static bool Plan_FindRecords(Plan *plan, const Trim *trim, RpError *error) {
    Replayer *replayer = Plan_ReplayToCut(plan, trim, (ReplayerOptions){.steps_only = true}, error);
    Map awaited = {0};
    uint64_t open = 0;
    bool last_frame_ended = false;
    bool ended = false;
    const Step *step = NULL;
    bool ok = replayer != NULL;
    plan->end = plan->cut;
    while (ok && (!ended || awaited.count > 0)) {
        const bool stepped = Replayer_Next(replayer, &step, error);
        if (!stepped || !step) {
            ok = stepped || ended;
            break;
        }
        if (step->command->opcode == RP_OP_OBSERVATION) {
            ok = !Map_Find(&awaited, COMMAND_AS(Observation, step->command)->key) ||
                 Plan_KeepRecord(plan, step->record) || Error_OutOfMemory(error);
        } else if (!ended) {
            ok = Plan_TakeStep(plan, trim, step, &awaited) || Error_OutOfMemory(error);
            open = Step_OpenAfter(step, open);
            last_frame_ended |= step->ends_frame && step->frame >= trim->frames.last;
            ended = last_frame_ended && open == 0;
        }
    }
    Map_Free(&awaited);
    Replayer_Close(replayer);
    return ok;
}

bool Plan_FindCut(Plan *plan, const Trim *trim, RpError *error) {
    return Plan_FindStart(plan, trim, error) && Plan_FindRecords(plan, trim, error);
}

void Plan_FreeMemories(Plan *plan) {
    for (size_t i = 0; i < plan->memories.count; i++) {
        ARRAY_FREE(&plan->memories.items[i].holders);
        ARRAY_FREE(&plan->memories.items[i].replaced);
        ARRAY_FREE(&plan->memories.items[i].needed);
    }
    ARRAY_FREE(&plan->memories);
}

void Plan_Free(Plan *plan) {
    Plan_FreeMemories(plan);
    Bytes_Free(&plan->records);
    Map_Free(&plan->silenced);
    Map_Free(&plan->objects);
}
