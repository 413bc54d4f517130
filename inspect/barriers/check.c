// Replays a capture under the tracker, and turns the executor's own complaints into findings.
#include "inspect/barriers/check.h"

#include "format/schema/walk.h"

#include <string.h>

// The objects that were destroyed last, so that a use of one can name it.
enum { GRAVE_COUNT = 1024 };

typedef struct Grave {
    uint32_t id;
    ObjectKind kind;
    ShortText name;
    Site site;
} Grave;

typedef struct Run {
    Check *check;
    Replayer *replayer;
    Hazards *hazards;
    Grave *graves;
    uint64_t grave_count;
    bool in_lost_pass; // one that could not begin, whose commands are passed over
    bool out_of_memory;
} Run;

static void Run_NoteObjects(Run *run, const Step *step) {
    run->check->last_id = MAX(run->check->last_id, Command_Created(step->command).id);
    if (step->command->opcode != RP_OP_DESTROY) {
        return;
    }
    const Object *object = Objects_Find(Executor_Objects(Replayer_Executor(run->replayer)),
                                        COMMAND_AS(Destroy, step->command)->object);
    if (object) {
        Grave *grave = &run->graves[run->grave_count++ % GRAVE_COUNT];
        *grave = (Grave){object->handle.id, object->kind, .site = Step_Site(step)};
        snprintf(grave->name.text, sizeof grave->name.text, "%s", object->name ? object->name : "");
    }
}

// The id in "texture #7 is destroyed, or was never created", or 0.
static uint32_t Error_StaleId(const RpError *error) {
    const char *end = NULL;
    for (const char *at = error->message; (at = strstr(at, " is destroyed, or")); at++) {
        end = at;
    }
    const char *digits = end;
    while (digits && digits > error->message && digits[-1] >= '0' && digits[-1] <= '9') {
        digits--;
    }
    return error->code == RP_ERROR_STALE_HANDLE && digits ? (uint32_t)strtoul(digits, NULL, 10) : 0;
}

// Makes a finding of the use of a destroyed object. False for any other error. `step` may be NULL.
static bool Run_TakeStaleUse(Run *run, const Step *step, const RpError *error) {
    const uint32_t id = Error_StaleId(error);
    if (id == 0 || id > run->check->last_id) {
        return false;
    }
    Finding finding = {FINDING_USE_AFTER_DESTROY, .problem = error->message,
                       .advice = "destroy it only after its last use has finished"};
    if (step) {
        finding.later.site = Step_Site(step);
    }
    for (size_t i = 0; i < MIN(run->grave_count, GRAVE_COUNT); i++) {
        const Grave *grave = &run->graves[i];
        if (grave->id == id) {
            finding.earlier = (Party){grave->site, "is destroyed"};
            finding.resource.id = id;
            finding.resource_kind = grave->kind;
            finding.name = grave->name.text[0] ? grave->name.text : NULL;
            finding.problem = step ? "is used" : "is used by a submission, a signal or an event";
        }
    }
    run->out_of_memory |= !Findings_Add(Hazards_Findings(run->hazards), finding, NULL);
    return true;
}

// The tracker judges states by itself.
static void Run_HearWarning(void *run, const Step *step, const RpError *warning) {
    Run_TakeStaleUse(run, step, warning);
}

// A command that uses a destroyed object is left out, and the check goes on where it can.
static bool Run_Survive(Run *run, const Step *step, const RpError *error) {
    if (!Run_TakeStaleUse(run, step, error)) {
        return false;
    }
    run->in_lost_pass = step && step->command->opcode == RP_OP_BEGIN_RENDER_PASS;
    run->check->stopped = !step;
    return true;
}

static bool Run_Step(Run *run, const Step *step, bool prepared, RpError *error) {
    Check *check = run->check;
    check->commands = step->number;
    check->frames += step->ends_frame;
    if (step->ends_frame && check->progress) {
        check->progress("checking", check->frames, Reader_Summary(check->reader)->frames);
    }
    Run_NoteObjects(run, step);
    RpError failure;
    if (!Hazards_Before(run->hazards, step, &failure)) {
        *error = failure;
        return Step_Blame(step, error);
    }
    if (run->in_lost_pass && step->in_pass) {
        Replayer_Skip(run->replayer);
        return true;
    }
    run->in_lost_pass = false;
    if (!prepared || !Replayer_Run(run->replayer, error)) {
        return Run_Survive(run, step, error);
    }
    return Hazards_After(run->hazards, Replayer_Executor(run->replayer), error) ||
           Run_Survive(run, step, error);
}

// In a capture that is cut short, the signal may be in the part that is lost.
static void Run_CheckIdle(Run *run) {
    RpError deadlock;
    if (Reader_Status(run->check->reader)->state != CAPTURE_WHOLE ||
        Timeline_CheckIdle(Replayer_Timeline(run->replayer), &deadlock)) {
        return;
    }
    // Each line after the first tells of one queue.
    char *rest = deadlock.message;
    strsep(&rest, "\n");
    for (const char *line; (line = strsep(&rest, "\n"));) {
        const Finding finding = {FINDING_UNSIGNALED_WAIT, .problem = line + strspn(line, " "),
                                 .advice = "give the signal, or drop the wait"};
        run->out_of_memory |= !Findings_Add(Hazards_Findings(run->hazards), finding, NULL);
    }
}

static bool Run_Replay(Run *run, RpError *error) {
    while (!run->check->stopped) {
        const Step *step;
        const bool prepared = Replayer_Next(run->replayer, &step, error);
        if (prepared && !step) {
            break;
        }
        if (!step && error->code == RP_ERROR_DEADLOCK) {
            run->check->stopped = true;
            Run_CheckIdle(run);
        } else if (!(step ? Run_Step(run, step, prepared, error) : Run_Survive(run, NULL, error))) {
            return false;
        }
    }
    if (!run->check->stopped) {
        Run_CheckIdle(run);
    }
    return !run->out_of_memory || Error_OutOfMemory(error);
}

static bool Run_Start(Run *run, RpError *error) {
    const Check *check = run->check;
    ReplayerOptions options = {check->executor, .allow_deadlock = true, .borrows_reader = true};
    options.executor.skip_digest = !check->will_fix;
    options.executor.track_touches = true;
    options.executor.states = STATES_WARN;
    options.executor.warn = Run_HearWarning;
    options.executor.warn_context = run;
    if (!(run->replayer = Replayer_Create(check->reader, &options, error))) {
        return false;
    }
    const HazardOptions tracking = {Executor_Objects(Replayer_Executor(run->replayer)),
                                    Reader_Manifest(check->reader)->api,
                                    .keeps_repairs = check->will_fix, .advises = true};
    return (run->hazards = Hazards_Create(&tracking, error)) &&
           ((run->graves = calloc(GRAVE_COUNT, sizeof(Grave))) || Error_OutOfMemory(error));
}

bool Check_Run(Check *check, RpError *error) {
    Run run = {check};
    const bool ran = Run_Start(&run, error) && Run_Replay(&run, error) &&
                     Hazards_Advise(run.hazards, &check->advice, error);
    if (ran) {
        check->findings = *Hazards_Findings(run.hazards);
        check->repairs = *Hazards_Repairs(run.hazards);
        *Hazards_Findings(run.hazards) = (Findings){0};
        *Hazards_Repairs(run.hazards) = (Repairs){0};
        Repairs_Sort(&check->repairs);
        check->digest = check->will_fix ? Executor_Digest(Replayer_Executor(run.replayer)) : 0;
    }
    Hazards_Destroy(run.hazards);
    Replayer_Close(run.replayer);
    free(run.graves);
    return ran;
}

void Check_Free(Check *check) {
    Findings_Free(&check->findings);
    Findings_Free(&check->advice);
    ARRAY_FREE(&check->repairs);
}
