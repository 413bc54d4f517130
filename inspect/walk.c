#include "inspect/walk.h"

#include "format/base/hash.h"
#include "format/schema/walk.h"
#include "inspect/question/kinds.h"
#include "inspect/wording/describe.h"

#include <inttypes.h>
#include <string.h>

const Known *Walk_Find(const Walk *walk, RpObject handle) {
    return Map_Get(&walk->known, handle.id);
}

static const char *Walk_Name(void *context, RpObject handle) {
    const Known *known = Walk_Find(context, handle);
    return known ? known->name : NULL;
}

void Walk_Begin(Walk *walk, Inspection *inspection, WalkDepth depth, RpError *error) {
    ReplayerOptions options = {.executor = inspection->executor,
                               .steps_only = depth == WALK_STEPS,
                               .allow_deadlock = true,
                               .borrows_reader = true};
    options.executor.dry = depth == WALK_DRY;
    options.executor.skip_digest = true;
    options.executor.states = STATES_IGNORED;
    *walk = (Walk){.replayer = Replayer_Create(inspection->reader, &options, error),
                   .inspection = inspection,
                   .names = {walk, Walk_Name},
                   .error = error,
                   .last_frame = FrameSet_Highest(&inspection->question.frames)};
    walk->ok = walk->replayer != NULL;
    walk->executor = walk->ok ? Replayer_Executor(walk->replayer) : NULL;
    Report_SetNames(inspection->report, &walk->names);
}

bool Walk_Check(Walk *walk, bool ok) {
    walk->ok &= ok;
    return walk->ok;
}

bool Walk_CheckMemory(Walk *walk, bool ok) {
    return Walk_Check(walk, ok || Error_OutOfMemory(walk->error));
}

static void Known_Free(Known *known) {
    if (known) {
        free(known->name);
        free(known);
    }
}

static bool Known_Rename(Known *known, const char *name) {
    free(known->name);
    known->name = name[0] != '\0' ? strdup(name) : NULL;
    return known->name || name[0] == '\0';
}

static bool Walk_Meet(Walk *walk, RpObject handle, const RpCommand *creation) {
    Known_Free(Map_Remove(&walk->known, handle.id));
    Known *known = calloc(1, sizeof *known);
    if (!known || !Map_Put(&walk->known, handle.id, known)) {
        free(known);
        return false;
    }
    known->kind = ObjectKind_CreatedBy(creation->opcode);
    known->description = Creation_Describe(creation);
    known->likeness = Hash_String(known->description.text, known->kind);
    const RpPipelineDesc *desc = &COMMAND_AS(CreatePipeline, creation)->desc;
    for (uint32_t i = 0; known->kind == OBJECT_PIPELINE && i < desc->shader_count; i++) {
        const RpShaderDesc *shader = &desc->shaders[i];
        known->is_compute |= shader->stage == RP_SHADER_COMPUTE;
        known->likeness = Hash_Bytes(shader->code.data, shader->code.size, known->likeness);
    }
    return Known_Rename(known, Command_GivenName(creation));
}

static bool Walk_FollowObjects(Walk *walk, const RpCommand *command) {
    if (command->opcode == RP_OP_DESTROY) {
        walk->doomed = COMMAND_AS(Destroy, command)->object;
        return true;
    }
    if (command->opcode == RP_OP_SET_NAME) {
        Known *known = Map_Get(&walk->known, COMMAND_AS(SetName, command)->object.id);
        return !known || Known_Rename(known, Command_GivenName(command));
    }
    const RpObject created = Command_Created(command);
    return created.id == 0 || Walk_Meet(walk, created, command);
}

static bool Walk_FollowMarkers(Walk *walk, const Step *step) {
    const bool marks = step->command->opcode == RP_OP_INSERT_LABEL && step->depth > 0;
    if (marks || walk->marker_is_spent || step->depth == 0) {
        free(walk->marker);
        walk->marker = marks ? strdup(Command_GivenName(step->command)) : NULL;
    }
    walk->marker_is_spent = Command_RunsShaders(step->command);
    return !marks || walk->marker;
}

// A failure of the replay itself leaves the moments before it open to inspection.
static bool Walk_CheckReplay(Walk *walk, bool ok) {
    const uint64_t failed = OR_DEFAULT(walk->unprepared, walk->number);
    if (!ok && walk->executor && failed > 1) {
        Error_AddLine(walk->error,
                      "the capture can be inspected up to there, as with --at %" PRIu64,
                      failed - 1);
    }
    return Walk_Check(walk, ok);
}

bool Walk_Next(Walk *walk) {
    const Inspection *inspection = walk->inspection;
    walk->ended |= walk->step && walk->step->ends_frame && walk->step->frame >= walk->last_frame;
    walk->ended |= Report_HasFailed(inspection->report);
    if (!walk->ok || walk->ended) {
        return false;
    }
    if (walk->doomed.id != 0) {
        Known_Free(Map_Remove(&walk->known, walk->doomed.id));
        walk->doomed.id = 0;
    }
    const Step *step = NULL;
    const bool stepped = Replayer_Next(walk->replayer, &step, walk->error);
    walk->step = stepped ? step : NULL;
    walk->ended = !walk->step;
    walk->unprepared = !stepped && step ? step->number : 0;
    walk->frame = step ? step->frame : walk->frame;
    if (!Walk_CheckReplay(walk, stepped) || !step) {
        return false;
    }
    walk->number = step->number;
    if (step->ends_frame && inspection->progress) {
        inspection->progress(walk->executor ? "replaying" : "reading", step->number,
                             Reader_Summary(inspection->reader)->commands);
    }
    const bool on_host = step->kind == STEP_COMMAND && step->depth == 0;
    return Walk_CheckMemory(walk, Walk_FollowMarkers(walk, step) &&
                                      (!on_host || Walk_FollowObjects(walk, step->command)));
}

bool Walk_Seek(Walk *walk, uint64_t number) {
    walk->last_frame = FRAME_LAST;
    while (walk->number < number && Walk_Next(walk)) {
    }
    return walk->ok &&
           Walk_Check(walk, walk->number == number || Error_Set(walk->error, RP_ERROR_INVALID,
                                                                "there is no command %" PRIu64
                                                                ": the last that runs is %" PRIu64,
                                                                number, walk->number));
}

bool Walk_Run(Walk *walk) {
    return walk->ok && Walk_CheckReplay(walk, Replayer_Run(walk->replayer, walk->error));
}

bool Walk_Flush(Walk *walk) {
    return walk->ok && Walk_CheckReplay(walk, Executor_Flush(walk->executor, walk->error));
}

Accesses Walk_Accesses(Walk *walk) {
    Accesses accesses = {0};
    const bool listed =
        walk->ok && walk->step->kind == STEP_COMMAND &&
        Walk_CheckReplay(walk, Executor_Accesses(walk->executor, &accesses, walk->error));
    return listed ? accesses : (Accesses){0};
}

bool Walk_IsChosen(const Walk *walk) {
    return walk->step->kind == STEP_COMMAND &&
           FrameSet_Contains(&walk->inspection->question.frames, walk->step->frame);
}

bool Walk_End(Walk *walk) {
    Report_SetNames(walk->inspection->report, NULL);
    for (const MapEntry *entry = NULL; (entry = Map_Next(&walk->known, entry));) {
        Known_Free(entry->pointer);
    }
    Map_Free(&walk->known);
    free(walk->marker);
    Replayer_Close(walk->replayer);
    return walk->ok;
}

void Report_Moment(Report *report, const Step *step, const char *relation) {
    Bytes place = {0};
    Step_Describe(step, &place);
    Report_Summary(report, relation, "%s", Bytes_String(&place));
    Bytes_Free(&place);
    Report_BeginData(report);
    Report_Index(report, "frame", step->frame);
    Report_Index(report, "at", step->number);
    Report_String(report, "scope", step->scope);
    Report_End(report);
}
