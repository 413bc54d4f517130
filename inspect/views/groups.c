// Submissions of like structure, gathered over all frames.
//
// A submission's structure is the set of its labels, passes, compute pipelines and kinds of
// transfer. It leaves out what a pass draws and how often anything repeats, which vary from frame
// to frame in any real program, and the digits in names, which tend to count frames.
#include "format/base/hash.h"
#include "format/schema/walk.h"
#include "inspect/question/kinds.h"
#include "inspect/similarity/signer.h"
#include "inspect/views/views.h"

#include <inttypes.h>
#include <string.h>

enum { LISTED_FRAMES = 8, LISTED_PARTS = 8 };

typedef struct Spread {
    uint64_t least;
    uint64_t most;
} Spread;

// A submission that has started.
typedef struct Structure {
    Map parts; // their hashes
    uint64_t hash;
    Bytes outline;
    uint64_t number;
    uint64_t frame;
    uint64_t draws;
    uint64_t dispatches;
} Structure;

typedef struct Group {
    RpQueue queue;
    char *queue_name;
    char *outline;
    uint64_t first_number;
    uint64_t count;
    uint64_t frame_count;
    uint64_t frames[LISTED_FRAMES];
    uint64_t last_frame;
    uint64_t period; // between all of its frames, or 0
    Spread draws;
    Spread dispatches;
} Group;

typedef struct Grouping {
    Map open;   // Structure by queue
    Map places; // of groups, from 1, by hash
    ARRAY(Group) groups;
} Grouping;

static uint64_t Name_Hash(const char *name, uint64_t hash) {
    for (; *name != '\0'; name++) {
        hash = *name >= '0' && *name <= '9' ? hash : Hash_Combine(hash, (uint8_t)*name);
    }
    return hash;
}

// Whether the part is new to the structure, and has room in its outline.
static bool Structure_Add(Structure *structure, Walk *walk, uint64_t part) {
    if (Map_Find(&structure->parts, part) ||
        !Walk_CheckMemory(walk, Map_Insert(&structure->parts, part) != NULL)) {
        return false;
    }
    structure->hash += part;
    if (structure->parts.count <= LISTED_PARTS + 1) {
        Bytes_AppendString(&structure->outline, structure->parts.count == 1 ? "" : ", ");
        Bytes_AppendString(&structure->outline, structure->parts.count > LISTED_PARTS ? "..." : "");
    }
    return structure->parts.count <= LISTED_PARTS;
}

static void Structure_AddPass(Structure *structure, Walk *walk, const RpCmdBeginRenderPass *pass) {
    uint64_t hash = Name_Hash(Command_GivenName(&pass->header), RP_OP_BEGIN_RENDER_PASS);
    const Known *first = NULL;
    for (uint32_t i = 0; i <= pass->color_count; i++) {
        const RpAttachment *attachment = i < pass->color_count ? &pass->colors[i] : &pass->depth;
        const Known *texture = Walk_Find(walk, (RpObject){attachment->view.texture.id});
        hash = Hash_Combine(hash, texture ? texture->likeness : 0);
        first = first ? first : texture;
    }
    if (!Structure_Add(structure, walk, hash)) {
        return;
    }
    if (pass->name && pass->name[0] != '\0') {
        Bytes_Format(&structure->outline, "pass %s", Text_Quoted(pass->name).text);
    } else {
        Bytes_Format(&structure->outline, "pass (%s)",
                     first ? first->description.text : "no target");
    }
}

static void Structure_AddPipeline(Structure *structure, Walk *walk, RpPipeline handle) {
    const Known *pipeline = Walk_Find(walk, (RpObject){handle.id});
    if (pipeline && pipeline->is_compute && Structure_Add(structure, walk, pipeline->likeness)) {
        Bytes_AppendString(&structure->outline,
                           Text_Named("compute", pipeline->name, handle.id).text);
    }
}

static void Structure_AddCommand(Structure *structure, Walk *walk) {
    const AnyCommand *command = (const AnyCommand *)walk->step->command;
    const RpOpcode opcode = command->header.opcode;
    const CommandKind kind = Command_Kind(&command->header);
    structure->draws += kind == KIND_DRAW;
    structure->dispatches += kind == KIND_DISPATCH;
    if (opcode == RP_OP_BEGIN_RENDER_PASS) {
        Structure_AddPass(structure, walk, &command->BeginRenderPass);
    } else if (opcode == RP_OP_BIND_PIPELINE) {
        Structure_AddPipeline(structure, walk, command->BindPipeline.pipeline);
    } else if (kind == KIND_DISPATCH) {
        Structure_AddPipeline(structure, walk, Command_CarriedBindings(&command->header)->pipeline);
    } else if (walk->step->in_pass) {
        return;
    } else if (opcode == RP_OP_BEGIN_LABEL) {
        const char *name = Command_GivenName(&command->header);
        if (Structure_Add(structure, walk, Name_Hash(name, opcode))) {
            Bytes_AppendString(&structure->outline, Text_Quoted(name).text);
        }
    } else if ((kind == KIND_COPY || kind == KIND_CLEAR) &&
               Structure_Add(structure, walk, Hash_Combine(0, opcode))) {
        Bytes_AppendString(&structure->outline, RpOpcode_Name(opcode));
    }
}

static void Structure_Free(Structure *structure) {
    if (structure) {
        Map_Free(&structure->parts);
        Bytes_Free(&structure->outline);
        free(structure);
    }
}

static void Spread_Add(Spread *spread, uint64_t value, bool first) {
    spread->least = first ? value : MIN(spread->least, value);
    spread->most = MAX(spread->most, value);
}

static void Group_Add(Group *group, const Structure *structure) {
    Spread_Add(&group->draws, structure->draws, group->count == 0);
    Spread_Add(&group->dispatches, structure->dispatches, group->count == 0);
    group->count++;
    if (structure->frame == group->last_frame) {
        return;
    }
    const uint64_t gap = structure->frame - group->last_frame;
    group->period =
        group->frame_count == 1 || (group->frame_count > 1 && gap == group->period) ? gap : 0;
    if (group->frame_count < LISTED_FRAMES) {
        group->frames[group->frame_count] = structure->frame;
    }
    group->frame_count++;
    group->last_frame = structure->frame;
}

static bool Grouping_Add(Grouping *grouping, const Walk *walk, Structure *structure) {
    const RpQueue queue = walk->step->queue;
    MapEntry *place = Map_Insert(&grouping->places, Hash_Combine(structure->hash, queue.id));
    if (place && place->number == 0) {
        const Known *known = Walk_Find(walk, (RpObject){queue.id});
        if (!ARRAY_PUSH(&grouping->groups, (Group){queue, .first_number = structure->number})) {
            return false;
        }
        place->number = grouping->groups.count;
        Group *group = &grouping->groups.items[place->number - 1];
        group->queue_name = known && known->name ? strdup(known->name) : NULL;
        group->outline = strdup(Bytes_String(&structure->outline));
    }
    if (place) {
        Group_Add(&grouping->groups.items[place->number - 1], structure);
    }
    return place && grouping->groups.items[place->number - 1].outline;
}

static void Grouping_Step(Grouping *grouping, Walk *walk) {
    const Step *step = walk->step;
    Structure *structure = Map_Get(&grouping->open, step->queue.id);
    if (structure && step->kind == STEP_SUBMISSION_END) {
        Walk_CheckMemory(walk, Grouping_Add(grouping, walk, structure));
        Structure_Free(Map_Remove(&grouping->open, step->queue.id));
    } else if (structure) {
        Structure_AddCommand(structure, walk);
    } else if (step->command->opcode == RP_OP_SUBMIT && Walk_IsChosen(walk)) {
        structure = malloc(sizeof *structure);
        if (Walk_CheckMemory(walk,
                             structure && Map_Put(&grouping->open, step->queue.id, structure))) {
            *structure = (Structure){.number = step->number, .frame = step->frame};
        } else {
            free(structure);
        }
    }
}

static void Spread_Write(const Spread *spread, const char *key, Report *report) {
    const uint64_t ends[] = {spread->least, spread->most};
    ShortText text = {""};
    if (spread->most > 0) {
        snprintf(text.text, sizeof text.text,
                 spread->least == spread->most ? "%" PRIu64 : "%" PRIu64 "-%" PRIu64, spread->least,
                 spread->most);
    }
    Report_Counts(report, key, ends, COUNT_OF(ends), text.text);
}

static void Group_WriteFrames(const Group *group, Report *report) {
    enum { SPELLED_OUT = 4 };
    Bytes text = {0};
    if (group->period != 0 && group->frame_count > 2) {
        Bytes_Format(&text, "%" PRIu64 "-%" PRIu64, group->frames[0], group->last_frame);
        if (group->period > 1) {
            Bytes_Format(&text, ", every %" PRIu64, group->period);
        }
    } else {
        for (size_t i = 0; i < MIN(group->frame_count, SPELLED_OUT); i++) {
            Bytes_Format(&text, "%s%" PRIu64, i > 0 ? ", " : "", group->frames[i]);
        }
        if (group->frame_count > SPELLED_OUT) {
            Bytes_Format(&text, " .. %" PRIu64 " (%s)", group->last_frame,
                         Text_Count(group->frame_count).text);
        }
    }
    Report_Counts(report, "frames", group->frames, MIN(group->frame_count, LISTED_FRAMES),
                  Bytes_String(&text));
    Bytes_Free(&text);
    Report_BeginData(report);
    Report_Count(report, "frame_count", group->frame_count);
    Report_Index(report, "last_frame", group->last_frame);
    Report_Ordinal(report, "period", group->period);
    Report_End(report);
}

static const char *Group_QueueName(void *context, RpObject handle) {
    (void)handle;
    return ((const Group *)context)->queue_name;
}

static void Group_Write(Group *group, Report *report) {
    Report_SetNames(report, &(HandleNames){group, Group_QueueName});
    Report_BeginRow(report);
    Report_Object(report, "queue", (RpObject){group->queue.id});
    Report_Count(report, "count", group->count);
    Group_WriteFrames(group, report);
    Report_Index(report, "first", group->first_number);
    Spread_Write(&group->draws, "draws", report);
    Spread_Write(&group->dispatches, "dispatches", report);
    Report_Format(report, "structure", "%s",
                  group->outline && group->outline[0] ? group->outline : "no work");
    Report_End(report);
    Report_SetNames(report, NULL);
}

// By queue, and then with the rarest last.
static int Group_Compare(const void *left, const void *right) {
    const Group *a = left;
    const Group *b = right;
    if (a->queue.id != b->queue.id) {
        return a->queue.id < b->queue.id ? -1 : 1;
    }
    if (a->count != b->count) {
        return a->count > b->count ? -1 : 1;
    }
    return a->first_number < b->first_number ? -1 : 1;
}

bool View_Groups(Inspection *inspection, RpError *error) {
    if (inspection->question.at != 0) {
        return View_Track(inspection, error);
    }
    Grouping grouping = {0};
    Walk walk;
    for (Walk_Begin(&walk, inspection, WALK_STEPS, error); Walk_Next(&walk);) {
        Grouping_Step(&grouping, &walk);
    }
    if (grouping.groups.count > 0) {
        qsort(grouping.groups.items, grouping.groups.count, sizeof(Group), Group_Compare);
    }
    Report_BeginBareTable(inspection->report, "items");
    for (size_t i = 0; i < grouping.groups.count; i++) {
        Group_Write(&grouping.groups.items[i], inspection->report);
        free(grouping.groups.items[i].queue_name);
        free(grouping.groups.items[i].outline);
    }
    Report_End(inspection->report);
    for (const MapEntry *entry = NULL; (entry = Map_Next(&grouping.open, entry));) {
        Structure_Free(entry->pointer);
    }
    Map_Free(&grouping.open);
    Map_Free(&grouping.places);
    ARRAY_FREE(&grouping.groups);
    return Walk_End(&walk);
}
