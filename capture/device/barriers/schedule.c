// Puts a schedule's passes in order, and shows them to the tracker as though they ran.
#include "capture/device/barriers/roles.h"
#include "replay/hazards/hazards.h"

#include <stdio.h>
#include <string.h>

enum { CODE_INDENT = 4 };

struct RpSchedule {
    RpScheduledPass *passes;
    uint32_t count;
    Arena arena;
    Bytes text;
};

typedef enum Visit { VISIT_NONE, VISIT_OPEN, VISIT_DONE } Visit;

typedef struct Planning {
    RpSchedule *schedule;
    const RpScheduleDesc *desc;
    const RpDevice *device;
    RpError *error;
    Visit *visits;
    Hazards *hazards;
    AccessList accesses;
    uint64_t steps;
} Planning;

// ---- Order

// The first pass with the name, or the number of passes.
static uint32_t Schedule_Find(const RpScheduleDesc *desc, const char *name) {
    uint32_t index = 0;
    while (index < desc->pass_count && strcmp(desc->passes[index].name, name ? name : "") != 0) {
        index++;
    }
    return index;
}

static bool Schedule_CheckPasses(const RpScheduleDesc *desc, RpError *error) {
    if (desc->pass_count > 0 && !desc->passes) {
        return Error_Set(error, RP_ERROR_INVALID, "`passes` is NULL");
    }
    for (uint32_t i = 0; i < desc->pass_count; i++) {
        const RpPassDesc *pass = &desc->passes[i];
        if (!pass->name || !pass->name[0] || Schedule_Find(desc, pass->name) != i) {
            return Error_Set(error, RP_ERROR_INVALID, "pass %u needs a name of its own", i);
        }
        if ((pass->read_count > 0 && !pass->reads) || (pass->write_count > 0 && !pass->writes) ||
            (pass->after_count > 0 && !pass->after)) {
            return Error_Set(error, RP_ERROR_INVALID, "pass %s has a count without its array",
                             Text_Quoted(pass->name).text);
        }
    }
    return true;
}

// Places a pass, after those that it names.
static bool Planning_Place(Planning *planning, uint32_t index) {
    const RpScheduleDesc *desc = planning->desc;
    const RpPassDesc *pass = &desc->passes[index];
    if (planning->visits[index] != VISIT_NONE) {
        return planning->visits[index] == VISIT_DONE ||
               Error_Set(planning->error, RP_ERROR_INVALID,
                         "`after` makes a cycle: pass %s would run before itself",
                         Text_Quoted(pass->name).text);
    }
    planning->visits[index] = VISIT_OPEN;
    for (uint32_t i = 0; i < pass->after_count; i++) {
        const uint32_t earlier = Schedule_Find(desc, pass->after[i]);
        if (earlier == desc->pass_count) {
            return Error_Set(planning->error, RP_ERROR_INVALID,
                             "pass %s runs after %s, but no pass has that name",
                             Text_Quoted(pass->name).text,
                             Text_Quoted(pass->after[i] ? pass->after[i] : "").text);
        }
        if (!Planning_Place(planning, earlier)) {
            return false;
        }
    }
    planning->visits[index] = VISIT_DONE;
    RpSchedule *schedule = planning->schedule;
    const char *name = Arena_CopyString(&schedule->arena, pass->name);
    schedule->passes[schedule->count++] = (RpScheduledPass){name, index};
    return name || Error_OutOfMemory(planning->error);
}

// ---- Barriers

static const Object *Planning_Resource(const Planning *planning, const RpBarrier *barrier) {
    return Objects_Find(Executor_Objects(planning->device->mirror),
                        (RpObject){OR_DEFAULT(barrier->texture.id, barrier->range.buffer.id)});
}

static bool Planning_CheckStates(const Planning *planning, const RpScheduledPass *pass) {
    for (const RpBarrier *b = pass->barriers; b < pass->barriers + pass->barrier_count; b++) {
        for (const RpBarrier *a = pass->barriers; a < b; a++) {
            if (a->after != RP_STATE_UNDEFINED && b->after != RP_STATE_UNDEFINED &&
                Barriers_Overlap(a, b)) {
                return Error_Set(planning->error, RP_ERROR_WRONG_STATE,
                                 "its roles need %s in two states: %s and %s",
                                 Object_Describe(Planning_Resource(planning, a)).text,
                                 Type_ValueName(&type_RpState, a->after),
                                 Type_ValueName(&type_RpState, b->after));
            }
        }
    }
    return true;
}

static bool Planning_Run(Planning *planning, RpScheduledPass *pass) {
    static const RpCommand work = {.opcode = RP_OP_DISPATCH};
    const Step step = {.command = &work,
                       .number = ++planning->steps,
                       .queue = planning->device->scheduler.queues[RP_QUEUE_GRAPHICS].id,
                       .depth = 1};
    Repairs *repairs = Hazards_Repairs(planning->hazards);
    AccessList *accesses = &planning->accesses;
    RpError *error = planning->error;
    repairs->count = 0;
    if (!Pass_Accesses(&planning->desc->passes[pass->index], planning->device, accesses, error) ||
        !Hazards_Before(planning->hazards, &step, error) ||
        !Hazards_Access(planning->hazards, (Accesses){accesses->items, accesses->count}, error)) {
        return false;
    }
    RpBarrier *barriers = ARENA_NEW(&planning->schedule->arena, RpBarrier, repairs->count + 1);
    if (!barriers) {
        return Error_OutOfMemory(error);
    }
    for (size_t i = 0; i < repairs->count; i++) {
        barriers[i] = repairs->items[i].barrier;
    }
    pass->barriers = barriers;
    pass->barrier_count = (uint32_t)repairs->count;
    return Planning_CheckStates(planning, pass);
}

static void Planning_Describe(const Planning *planning, const RpScheduledPass *pass, Bytes *out) {
    Bytes_Format(out, "before pass %s:%s\n", Text_Quoted(pass->name).text,
                 pass->barrier_count == 0 ? " no barrier" : "");
    for (uint32_t i = 0; i < pass->barrier_count; i++) {
        const Object *resource = Planning_Resource(planning, &pass->barriers[i]);
        Bytes_Format(out, "  %s: ", resource ? Object_Describe(resource).text : "all memory");
        Barrier_AppendWords(&pass->barriers[i], out);
        Bytes_AppendString(out, "\n");
        Barrier_AppendVulkan(&pass->barriers[i], resource ? resource->name : NULL, CODE_INDENT,
                             out);
    }
}

static bool Planning_Plan(Planning *planning) {
    RpSchedule *schedule = planning->schedule;
    const uint32_t count = planning->desc->pass_count;
    schedule->passes = ARENA_NEW(&schedule->arena, RpScheduledPass, count + 1ULL);
    planning->visits = ARENA_NEW(&schedule->arena, Visit, count + 1ULL);
    if (!schedule->passes || !planning->visits) {
        return Error_OutOfMemory(planning->error);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (!Planning_Place(planning, i)) {
            return false;
        }
    }
    for (uint64_t i = 0; i < (planning->desc->repeats ? 2ULL : 1ULL) * count; i++) {
        RpScheduledPass *pass = &schedule->passes[i % count];
        if (!Planning_Run(planning, pass)) {
            return Error_Prefix(planning->error, "pass %s", Text_Quoted(pass->name).text);
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        Planning_Describe(planning, &schedule->passes[i], &schedule->text);
    }
    Bytes_Append(&schedule->text, "", 1);
    return !schedule->text.failed || Error_OutOfMemory(planning->error);
}

RpSchedule *RpDevice_CreateSchedule(RpDevice *device, const RpScheduleDesc *desc) {
    RpError error;
    Planning planning = {calloc(1, sizeof(RpSchedule)), desc, device, &error};
    Device_Enter(device);
    const HazardOptions options = {Executor_Objects(device->mirror), .keeps_repairs = true,
                                   .barriers_only = true};
    const bool passed =
        (planning.schedule || Error_OutOfMemory(&error)) && Schedule_CheckPasses(desc, &error) &&
        (planning.hazards = Hazards_Create(&options, &error)) && Planning_Plan(&planning);
    Hazards_Destroy(planning.hazards);
    ARRAY_FREE(&planning.accesses);
    if (Device_Leave(device, __func__, passed, &error) != RP_OK) {
        RpSchedule_Destroy(planning.schedule);
        return NULL;
    }
    return planning.schedule;
}

void RpSchedule_Destroy(RpSchedule *schedule) {
    if (schedule) {
        Arena_Free(&schedule->arena);
        Bytes_Free(&schedule->text);
        free(schedule);
    }
}

const RpScheduledPass *RpSchedule_Passes(const RpSchedule *schedule, uint32_t *count) {
    *count = schedule ? schedule->count : 0;
    return schedule ? schedule->passes : NULL;
}

const char *RpSchedule_Text(const RpSchedule *schedule) {
    return schedule ? (const char *)schedule->text.data : "";
}

void RpSchedule_Print(const RpSchedule *schedule) {
    fputs(RpSchedule_Text(schedule), stdout);
}
