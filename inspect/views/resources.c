// Every object with its lifetime and uses in brief, or one object's whole history.
#include "format/schema/walk.h"
#include "inspect/question/kinds.h"
#include "inspect/question/lookup.h"
#include "inspect/question/target.h"
#include "inspect/question/words.h"
#include "inspect/views/views.h"
#include "inspect/wording/describe.h"

#include <inttypes.h>
#include <string.h>

// ---- Uses

typedef enum UseKind {
    USE_MENTION, // the command names the object, or draws with it
    USE_ACCESS,
    USE_TRANSITION,
} UseKind;

typedef struct Use {
    UseKind kind;
    RpObject object;
    const Access *access;
    RpState before;
    RpState after;
    RpSubresources subresources;
} Use;

typedef struct UseVisitor {
    void (*visit)(void *context, Walk *walk, const Use *use);
    void *context;
    Walk *walk;
} UseVisitor;

static void UseVisitor_Mention(void *context, const Field *field, RpObject *handle) {
    const UseVisitor *visitor = context;
    if (!field || !field->creates) {
        visitor->visit(visitor->context, visitor->walk, &(Use){USE_MENTION, *handle});
    }
}

static void UseVisitor_Barriers(const UseVisitor *visitor, const RpBarrier *barriers,
                                uint32_t count) {
    for (const RpBarrier *barrier = barriers; count > 0; barrier++, count--) {
        const Use use = {USE_TRANSITION,
                         {OR_DEFAULT(barrier->texture.id, barrier->range.buffer.id)},
                         .before = barrier->before,
                         barrier->after,
                         barrier->subresources};
        if (use.after != RP_STATE_UNDEFINED && use.after != use.before) {
            visitor->visit(visitor->context, visitor->walk, &use);
        }
    }
}

// Transitions come first, then accesses, then mentions.
static void UseVisitor_Step(UseVisitor *visitor) {
    const AnyCommand *command = (const AnyCommand *)visitor->walk->step->command;
    if (command->header.opcode == RP_OP_TRANSITION) {
        const RpCmdTransition *transition = &command->Transition;
        const RpBarrier barrier = {.texture = transition->texture,
                                   .subresources = transition->subresources,
                                   .before = transition->before,
                                   .after = transition->after,
                                   .range.buffer = transition->buffer};
        UseVisitor_Barriers(visitor, &barrier, 1);
    } else if (command->header.opcode == RP_OP_BARRIER) {
        UseVisitor_Barriers(visitor, command->Barrier.barriers, command->Barrier.barrier_count);
    } else if (command->header.opcode == RP_OP_WAIT_EVENTS) {
        UseVisitor_Barriers(visitor, command->WaitEvents.barriers,
                            command->WaitEvents.barrier_count);
    }
    const Accesses accesses = Walk_Accesses(visitor->walk);
    for (size_t i = 0; i < accesses.count; i++) {
        const Access *access = &accesses.items[i];
        visitor->visit(visitor->context, visitor->walk,
                       &(Use){USE_ACCESS, access->resource->object.handle, access});
        if (access->descriptor && access->descriptor->sampler.id != 0) {
            UseVisitor_Mention(visitor, NULL, &(RpObject){access->descriptor->sampler.id});
        }
    }
    const RpPipelineDesc *effective;
    const PipelineObject *pipeline = Executor_Pipeline(visitor->walk->executor, &effective);
    if (pipeline) {
        UseVisitor_Mention(visitor, NULL, &(RpObject){pipeline->object.handle.id});
    }
    Command_VisitHandles(&command->header, UseVisitor_Mention, visitor);
}

// ---- All objects

enum {
    SAMPLED = 8,         // how many of an object's uses and state changes are listed
    HELD_RECORDS = 8192, // destroyed objects wait, up to this many, so as to come out by rising id
};

typedef struct Sample {
    uint64_t count;
    uint64_t first[SAMPLED];
    uint64_t last;
} Sample;

typedef struct Record {
    RpObject handle;
    Known known;
    uint64_t created;
    uint64_t first_frame;
    uint64_t destroyed;
    uint64_t last_frame;
    Sample reads; // of an object that is no resource, the commands that use it
    Sample writes;
    Sample changes;
    RpState states[SAMPLED];
} Record;

typedef struct Census {
    Report *report;
    const Question *question;
    bool kinds[OBJECT_KIND_COUNT];
    Map live;
    ARRAY(Record *) finished;
} Census;

static bool Sample_Add(Sample *sample, uint64_t number) {
    if (sample->last == number) {
        return false;
    }
    sample->last = number;
    if (sample->count < SAMPLED) {
        sample->first[sample->count] = number;
    }
    return ++sample->count <= SAMPLED;
}

static void Record_AddState(Record *record, uint64_t number, RpState state) {
    if (Sample_Add(&record->changes, number)) {
        record->states[record->changes.count - 1] = state;
    }
}

static void Census_Count(void *context, Walk *walk, const Use *use) {
    Record *record = Map_Get(&((Census *)context)->live, use->object.id);
    const uint64_t number = walk->step->number;
    const CommandKind kind = Command_Kind(walk->step->command);
    if (!record) {
        return;
    }
    if (use->kind == USE_TRANSITION) {
        Record_AddState(record, number, use->after);
    } else if (use->kind == USE_ACCESS) {
        (void)(use->access->reads && Sample_Add(&record->reads, number));
        (void)(use->access->writes && Sample_Add(&record->writes, number));
    } else if (!(ANY_RESOURCE & 1U << record->known.kind) && kind != KIND_DESTROY &&
               walk->step->command->opcode != RP_OP_SET_NAME) {
        Sample_Add(kind == KIND_WRITE && record->known.kind != OBJECT_SAMPLER ? &record->writes
                                                                              : &record->reads,
                   number);
    }
}

static void Sample_Write(const Sample *sample, const char *key, Report *report) {
    if (sample->count == 1) {
        Report_Summary(report, key, "%" PRIu64, sample->last);
    } else if (sample->count == 2) {
        Report_Summary(report, key, "%" PRIu64 ", %" PRIu64, sample->first[0], sample->last);
    } else if (sample->count > 2) {
        Report_Summary(report, key, "%" PRIu64 "..%" PRIu64 " (%s)", sample->first[0], sample->last,
                       Text_Count(sample->count).text);
    }
    Report_BeginData(report);
    Report_BeginSection(report, key);
    Report_Count(report, "count", sample->count);
    Report_Counts(report, "first", sample->first, MIN(sample->count, SAMPLED), "");
    Report_Ordinal(report, "last", sample->last);
    Report_End(report);
    Report_End(report);
}

// The text names each state once, in the order that the resource first takes them.
static void Record_WriteStates(const Record *record, Report *report) {
    Bytes text = {0};
    uint32_t seen = 0;
    Report_BeginData(report);
    Report_Count(report, "state_changes", record->changes.count);
    Report_BeginTable(report, "states");
    for (size_t i = 0; i < MIN(record->changes.count, SAMPLED); i++) {
        const char *state = ENUM_NAME(RpState, record->states[i]);
        Report_BeginRow(report);
        Report_Index(report, "number", record->changes.first[i]);
        Report_String(report, "state", state);
        Report_End(report);
        if (!(seen & 1U << record->states[i])) {
            Bytes_Format(&text, "%s%s", seen != 0 ? " > " : "", state);
        }
        seen |= 1U << record->states[i];
    }
    Report_End(report);
    Report_End(report);
    Report_Summary(report, "states", "%s", Bytes_String(&text));
    Bytes_Free(&text);
}

static void Record_Write(const Record *record, Report *report) {
    Report_BeginRow(report);
    Report_Index(report, "id", record->handle.id);
    Report_String(report, "kind", ObjectKind_Word(record->known.kind).text);
    Report_String(report, "name", record->known.name);
    Report_String(report, "description", record->known.description.text);
    Report_Index(report, "created", record->created);
    Report_Ordinal(report, "destroyed", record->destroyed);
    Report_BeginData(report);
    Report_Index(report, "created_in", record->first_frame);
    Report_Ordinal(report, "destroyed_in", record->last_frame);
    Report_End(report);
    Sample_Write(&record->writes, "written_by", report);
    Sample_Write(&record->reads, "read_by", report);
    Record_WriteStates(record, report);
    Report_End(report);
}

static bool Census_Shows(const Census *census, const Record *record) {
    const FrameSet *frames = &census->question->frames;
    bool lives = frames->ranges.count == 0;
    for (size_t i = 0; i < frames->ranges.count; i++) {
        lives |= record->first_frame <= frames->ranges.items[i].last &&
                 OR_DEFAULT(record->last_frame, FRAME_LAST) >= frames->ranges.items[i].first;
    }
    const char *wanted = census->question->name;
    return lives && census->kinds[record->known.kind] &&
           (!wanted || (record->known.name && strcasestr(record->known.name, wanted)));
}

static int Record_CompareIds(const void *left, const void *right) {
    const uint32_t a = (*(Record *const *)left)->handle.id;
    const uint32_t b = (*(Record *const *)right)->handle.id;
    return (a > b) - (a < b);
}

static void Census_WriteFinished(Census *census) {
    if (census->finished.count > 0) {
        qsort(census->finished.items, census->finished.count, sizeof(Record *), Record_CompareIds);
    }
    for (size_t i = 0; i < census->finished.count; i++) {
        Record *record = census->finished.items[i];
        if (Census_Shows(census, record)) {
            Record_Write(record, census->report);
        }
        free(record->known.name);
        free(record);
    }
    census->finished.count = 0;
}

// An object is listed under the last name that it has.
static void Census_Finish(Census *census, Walk *walk, Record *record) {
    const Known *known = Walk_Find(walk, record->handle);
    record->known.name = known && known->name ? strdup(known->name) : NULL;
    if (!ARRAY_PUSH(&census->finished, record)) {
        Walk_CheckMemory(walk, false);
        free(record->known.name);
        free(record);
    }
    if (census->finished.count >= HELD_RECORDS) {
        Census_WriteFinished(census);
    }
}

static void Census_Enter(Census *census, Walk *walk, RpObject handle) {
    const Step *step = walk->step;
    Record *record = Map_Find(&census->live, handle.id) ? NULL : malloc(sizeof *record);
    if (!record || !Map_Put(&census->live, handle.id, record)) {
        // The executor refuses an id that is taken.
        Walk_CheckMemory(walk, Map_Find(&census->live, handle.id) != NULL);
        free(record);
        return;
    }
    *record = (Record){handle, *Walk_Find(walk, handle), step->number, step->frame};
    const AnyCommand *command = (const AnyCommand *)step->command;
    const RpState state = record->known.kind == OBJECT_TEXTURE  ? command->CreateTexture.desc.state
                          : record->known.kind == OBJECT_BUFFER ? command->CreateBuffer.desc.state
                                                                : RP_STATE_UNDEFINED;
    if (state != RP_STATE_UNDEFINED) {
        Record_AddState(record, step->number, state);
    }
}

static void Census_Step(Census *census, Walk *walk) {
    const Step *step = walk->step;
    const RpObject created = Command_Created(step->command);
    if (created.id != 0) {
        Census_Enter(census, walk, created);
    }
    if (Walk_IsChosen(walk)) {
        UseVisitor_Step(&(UseVisitor){Census_Count, census, walk});
    }
    Record *destroyed = walk->doomed.id != 0 ? Map_Remove(&census->live, walk->doomed.id) : NULL;
    if (destroyed) {
        destroyed->destroyed = step->number;
        destroyed->last_frame = step->frame;
        Census_Finish(census, walk, destroyed);
    }
}

static bool Census_ChooseKinds(Census *census, const char *kinds, RpError *error) {
    ShortText words[OBJECT_KIND_COUNT];
    const char *choices[OBJECT_KIND_COUNT];
    for (ObjectKind kind = 0; kind < OBJECT_KIND_COUNT; kind++) {
        words[kind] = ObjectKind_Word(kind);
        choices[kind] = words[kind].text;
        census->kinds[kind] = !kinds;
    }
    return !kinds ||
           Words_Choose(kinds, choices, OBJECT_KIND_COUNT, census->kinds, "kind of object", error);
}

static bool Resources_WriteAll(Inspection *inspection, RpError *error) {
    Census census = {inspection->report, &inspection->question};
    if (!Census_ChooseKinds(&census, census.question->kinds, error)) {
        return false;
    }
    Report_BeginBareTable(census.report, "items");
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_DRY, error);
    walk.last_frame = FRAME_LAST;
    while (Walk_Next(&walk)) {
        if (walk.step->kind == STEP_COMMAND) {
            Census_Step(&census, &walk);
        }
    }
    for (const MapEntry *entry = NULL; (entry = Map_Next(&census.live, entry));) {
        Census_Finish(&census, &walk, entry->pointer);
    }
    Census_WriteFinished(&census);
    Report_End(census.report);
    Map_Free(&census.live);
    ARRAY_FREE(&census.finished);
    return Walk_End(&walk);
}

// ---- One object

typedef struct History {
    RpObject object;
    const Resource *resource; // while the object is a live one
    uint64_t last_row;        // its command's number
} History;

static void History_BeginRow(History *history, const Walk *walk, const char *use) {
    Report *report = walk->inspection->report;
    history->last_row = walk->step->number;
    Report_BeginRow(report);
    Report_Index(report, "frame", walk->step->frame);
    Report_Index(report, "number", walk->step->number);
    Report_String(report, "command", RpOpcode_Name(walk->step->command->opcode));
    Report_String(report, "scope", walk->step->scope);
    Report_String(report, "use", use);
}

static void History_Add(void *context, Walk *walk, const Use *use) {
    History *history = context;
    Report *report = walk->inspection->report;
    const bool itself = use->object.id == history->object.id;
    if (use->kind == USE_ACCESS && history->resource &&
        Access_Reaches(use->access, history->resource)) {
        History_BeginRow(history, walk, Access_Direction(use->access));
        Report_String(report, "as", AccessRole_Name(use->access->role));
        Report_String(report, "range", Access_DescribeRange(use->access).text);
        Report_Object(report, "through", itself ? (RpObject){0} : use->object);
        Report_End(report);
    } else if (use->kind == USE_TRANSITION && itself && history->resource) {
        History_BeginRow(history, walk, "transition");
        Report_Summary(report, "as", "%s > %s", ENUM_NAME(RpState, use->before),
                       ENUM_NAME(RpState, use->after));
        Report_BeginData(report);
        Report_Value(report, "before", &type_RpState, &use->before);
        Report_Value(report, "after", &type_RpState, &use->after);
        Report_End(report);
        if (history->resource->object.kind == OBJECT_TEXTURE) {
            const Texture *texture = &((const TextureObject *)history->resource)->texture;
            Report_String(report, "range", Subresources_Describe(&use->subresources, texture).text);
        }
        Report_End(report);
    } else if (use->kind == USE_MENTION && itself && history->last_row != walk->step->number) {
        History_BeginRow(history, walk, walk->doomed.id != 0 ? "destroy" : "mention");
        Report_End(report);
    }
}

static void History_WriteCreation(History *history, const Walk *walk) {
    Report *report = walk->inspection->report;
    const Known *known = Walk_Find(walk, history->object);
    Report_Object(report, "object", history->object);
    Report_String(report, "kind", ObjectKind_Word(known->kind).text);
    Report_String(report, "description", known->description.text);
    Report_Command(report, "creation", walk->step->command);
    Report_BeginBareTable(report, "history");
    History_BeginRow(history, walk, "create");
    Report_End(report);
}

static bool Resources_WriteHistory(Inspection *inspection, RpError *error) {
    History history = {0};
    if (!Lookup_Object(inspection, inspection->question.subject, ANY_OBJECT, &history.object,
                       error)) {
        return false;
    }
    Walk walk;
    for (Walk_Begin(&walk, inspection, WALK_DRY, error); Walk_Next(&walk);) {
        if (history.last_row == 0 && Walk_Find(&walk, history.object)) {
            History_WriteCreation(&history, &walk);
        } else if (history.last_row != 0 && !Walk_Find(&walk, history.object)) {
            break;
        } else if (history.last_row != 0 && Walk_IsChosen(&walk)) {
            history.resource =
                Objects_FindResource(Executor_Objects(walk.executor), history.object);
            UseVisitor_Step(&(UseVisitor){History_Add, &history, &walk});
        }
    }
    Report_EndAll(inspection->report);
    return Walk_End(&walk) && (history.last_row != 0 ||
                               Error_Set(error, RP_ERROR_INVALID,
                                         "#%u is created after those frames", history.object.id));
}

bool View_Resources(Inspection *inspection, RpError *error) {
    return inspection->question.subject ? Resources_WriteHistory(inspection, error)
                                        : Resources_WriteAll(inspection, error);
}
