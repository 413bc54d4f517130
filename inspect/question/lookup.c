#include "inspect/question/lookup.h"

#include "format/schema/walk.h"
#include "inspect/question/kinds.h"

#include <inttypes.h>
#include <string.h>

// ---- Objects by name

enum { LISTED_CANDIDATES = 6 };

typedef struct Candidate {
    RpObject handle;
    ObjectKind kind;
    uint64_t named_by;
    bool exact; // in letter case too
    bool timely;
} Candidate;

typedef struct NameSearch {
    const char *text;
    uint32_t kinds;
    uint64_t id; // what the text is as a number, or 0
    ARRAY(Candidate) candidates;
    Map listed; // the candidates' ids
    Candidate by_id;
    Nearest nearest;
    char *nearest_name;
} NameSearch;

static void NameSearch_Offer(NameSearch *search, Walk *walk, RpObject handle) {
    const Known *known = Walk_Find(walk, handle);
    if (!known) {
        return;
    }
    Candidate candidate = {handle, known->kind, walk->step->number};
    search->by_id = handle.id == search->id ? candidate : search->by_id;
    if (!known->name || !(search->kinds & 1U << known->kind)) {
        return;
    }
    if (strcasecmp(known->name, search->text) != 0) {
        Nearest_Offer(&search->nearest, known->name);
        if (search->nearest.best == known->name) {
            free(search->nearest_name);
            search->nearest.best = search->nearest_name = strdup(known->name);
        }
        return;
    }
    candidate.exact = strcmp(known->name, search->text) == 0;
    Walk_CheckMemory(walk, Map_Find(&search->listed, handle.id) ||
                               (Map_Insert(&search->listed, handle.id) &&
                                ARRAY_PUSH(&search->candidates, candidate)));
}

static void NameSearch_Free(NameSearch *search) {
    ARRAY_FREE(&search->candidates);
    Map_Free(&search->listed);
    free(search->nearest_name);
}

// Marks the candidates that are live when the question's moment comes.
static bool NameSearch_Run(NameSearch *search, Inspection *inspection, RpError *error) {
    const Question *question = &inspection->question;
    const uint64_t last_frame = FrameSet_Highest(&question->frames);
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_STEPS, error);
    walk.last_frame = FRAME_LAST;
    while (Walk_Next(&walk)) {
        const Step *step = walk.step;
        if (step->kind == STEP_COMMAND && step->depth == 0) {
            const bool renames = step->command->opcode == RP_OP_SET_NAME;
            NameSearch_Offer(search, &walk,
                             renames ? COMMAND_AS(SetName, step->command)->object
                                     : Command_Created(step->command));
        }
        const bool now = question->at != 0 ? step->number == question->at
                                           : step->ends_frame && step->frame == last_frame;
        for (size_t i = 0; now && i < search->candidates.count; i++) {
            Candidate *candidate = &search->candidates.items[i];
            candidate->timely = Walk_Find(&walk, candidate->handle) != NULL;
        }
    }
    return Walk_End(&walk);
}

// Programs often give a resource's name to its view too.
static int Candidate_Rank(const Candidate *candidate) {
    const bool is_resource = ANY_RESOURCE & 1U << candidate->kind;
    return 4 * candidate->exact + 2 * candidate->timely + is_resource;
}

// Keeps those of the highest rank.
static void NameSearch_Narrow(NameSearch *search) {
    Candidate *candidates = search->candidates.items;
    size_t kept = 0;
    for (size_t i = 0; i < search->candidates.count; i++) {
        const int lead = kept > 0 ? Candidate_Rank(&candidates[i]) - Candidate_Rank(candidates) : 1;
        kept = lead > 0 ? 0 : kept;
        if (lead >= 0) {
            candidates[kept++] = candidates[i];
        }
    }
    search->candidates.count = kept;
}

static const char *Kinds_Noun(uint32_t kinds) {
    return kinds == ANY_OBJECT     ? "object"
           : kinds == ANY_RESOURCE ? "texture or buffer"
                                   : ObjectKind_Name((ObjectKind)__builtin_ctz(kinds));
}

static bool NameSearch_Decide(const NameSearch *search, RpObject *handle, RpError *error) {
    const size_t count = search->candidates.count;
    const Candidate *by_id = &search->by_id;
    if (count == 1 || (count == 0 && by_id->handle.id != 0 && search->kinds & 1U << by_id->kind)) {
        *handle = count == 1 ? search->candidates.items[0].handle : by_id->handle;
        return true;
    }
    if (count > 1) {
        Error_Write(error, RP_ERROR_INVALID, "%zu objects are named %s; give one's id instead",
                    count, Text_Quoted(search->text).text);
        for (size_t i = 0; i < MIN(count, LISTED_CANDIDATES); i++) {
            const Candidate *candidate = &search->candidates.items[i];
            Error_AddLine(error, "%u: a %s, named by command %" PRIu64, candidate->handle.id,
                          ObjectKind_Name(candidate->kind), candidate->named_by);
        }
        return false;
    }
    if (by_id->handle.id != 0) {
        Error_Write(error, RP_ERROR_INVALID, "%s #%u is no %s", ObjectKind_Name(by_id->kind),
                    by_id->handle.id, Kinds_Noun(search->kinds));
    } else {
        Error_Write(error, RP_ERROR_INVALID, "no %s has the %s %s", Kinds_Noun(search->kinds),
                    search->id != 0 ? "id" : "name", Text_Quoted(search->text).text);
    }
    if (search->nearest.best && search->id == 0) {
        Error_AddLine(error, "did you mean %s?", Text_Quoted(search->nearest.best).text);
    } else {
        Error_AddLine(error, "the `resources` view lists them all");
    }
    return false;
}

bool Lookup_Object(Inspection *inspection, const char *text, uint32_t kinds, RpObject *handle,
                   RpError *error) {
    NameSearch search = {.text = text, .kinds = kinds, .nearest = {.word = text}};
    if (!Text_ParseUnsigned(text + (text[0] == '#'), &search.id)) {
        search.id = 0;
    }
    bool ok = NameSearch_Run(&search, inspection, error);
    NameSearch_Narrow(&search);
    ok = ok && NameSearch_Decide(&search, handle, error);
    NameSearch_Free(&search);
    return ok;
}

// ---- Draws and dispatches

static bool Step_IsWork(const Step *step, bool dispatches) {
    const CommandKind kind = Command_Kind(step->command);
    return kind == KIND_DRAW || (dispatches && kind == KIND_DISPATCH);
}

// The walk stands at a command that is no such work, and `previous` is the last that was.
static void Walk_RefuseAsWork(Walk *walk, bool dispatches, uint64_t previous) {
    RpError refusal;
    Error_Write(&refusal, RP_ERROR_INVALID, "this is no draw%s", dispatches ? " or dispatch" : "");
    Step_Blame(walk->step, &refusal);
    uint64_t next = 0;
    while (next == 0 && Walk_Next(walk)) {
        next = Step_IsWork(walk->step, dispatches) ? walk->step->number : 0;
    }
    if (previous != 0 && next != 0) {
        Error_AddLine(&refusal, "the nearest are --at %" PRIu64 " and --at %" PRIu64, previous,
                      next);
    } else if (previous != 0 || next != 0) {
        Error_AddLine(&refusal, "the nearest is --at %" PRIu64, MAX(previous, next));
    }
    *walk->error = refusal;
    Walk_Check(walk, false);
}

bool Lookup_Work(Inspection *inspection, bool dispatches, uint64_t *number, RpError *error) {
    const Question *question = &inspection->question;
    *number = 0;
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_STEPS, error);
    if (question->at != 0) {
        walk.last_frame = FRAME_LAST;
        while (walk.number < question->at && Walk_Next(&walk)) {
            *number = Step_IsWork(walk.step, dispatches) ? walk.number : *number;
        }
        if (Walk_Seek(&walk, question->at) && *number != question->at) {
            Walk_RefuseAsWork(&walk, dispatches, *number);
        }
        return Walk_End(&walk);
    }
    while (Walk_Next(&walk) && !(walk.step->command->opcode == RP_OP_UNSUPPORTED && *number != 0)) {
        *number =
            Walk_IsChosen(&walk) && Step_IsWork(walk.step, dispatches) ? walk.number : *number;
    }
    const bool whole = Walk_End(&walk);
    return *number != 0 ||
           (whole &&
            Error_Set(error, RP_ERROR_INVALID, "%s no draw%s",
                      question->frames.ranges.count > 0 ? "those frames have" : "the capture has",
                      dispatches ? " or dispatch" : ""));
}
