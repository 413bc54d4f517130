// Follows one command through the frames, by aligning each frame with the command's own as a diff
// aligns two captures.
#include "format/base/hash.h"
#include "inspect/similarity/align.h"
#include "inspect/similarity/signer.h"
#include "inspect/views/views.h"

#define LEAST_SIMILARITY 0.4F // below it, the frame has no such command
#define MOVED_MARGIN 0.15F    // by which a command elsewhere must beat the aligned one

typedef struct Occurrence {
    uint64_t number;
    const RpCommand *command;
    const char *scope;
} Occurrence;

// One frame's commands with the tracked opcode.
typedef struct Frame {
    uint64_t number;
    ARRAY(Signature) signatures;
    ARRAY(Occurrence) occurrences;
    Arena arena;
} Frame;

typedef struct Tracker {
    RpOpcode opcode;
    Signer signer;
    Frame own;
    uint32_t place; // of the command in its own frame
    Frame other;
    ARRAY(uint32_t) partners;
} Tracker;

static uint64_t Walk_Family(void *context, RpObject handle) {
    const Known *known = Walk_Find(context, handle);
    return !known ? handle.id : known->name ? Hash_String(known->name, 0) : known->likeness;
}

static void Frame_Clear(Frame *frame) {
    frame->signatures.count = frame->occurrences.count = frame->number = 0;
    Arena_Reset(&frame->arena);
}

static void Frame_Free(Frame *frame) {
    ARRAY_FREE(&frame->signatures);
    ARRAY_FREE(&frame->occurrences);
    Arena_Free(&frame->arena);
}

static Sequence Frame_Sequence(const Frame *frame) {
    return (Sequence){frame->signatures.items, (uint32_t)frame->signatures.count};
}

static void Tracker_Sign(Tracker *tracker, Walk *walk, Frame *frame) {
    const Step *step = walk->step;
    tracker->signer.families = (HandleKeys){walk, Walk_Family};
    const Signature signature = Signer_Sign(&tracker->signer, step);
    frame->number = step->frame;
    if (step->command->opcode == tracker->opcode) {
        const Occurrence occurrence = {step->number, Command_Clone(step->command, &frame->arena),
                                       Arena_CopyString(&frame->arena, step->scope)};
        Walk_CheckMemory(walk, occurrence.command && ARRAY_PUSH(&frame->signatures, signature) &&
                                   ARRAY_PUSH(&frame->occurrences, occurrence));
    }
}

static bool Tracker_FindCommand(Tracker *tracker, Inspection *inspection, RpError *error) {
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_STEPS, error);
    if (Walk_Seek(&walk, inspection->question.at)) {
        tracker->opcode = walk.step->command->opcode;
        tracker->own.number = walk.step->frame;
        Report_Moment(inspection->report, walk.step, "following");
    }
    if (!Walk_End(&walk)) {
        return false;
    }
    Walk_Begin(&walk, inspection, WALK_STEPS, error);
    for (walk.last_frame = tracker->own.number; Walk_Next(&walk);) {
        if (walk.step->kind == STEP_COMMAND && walk.step->frame == walk.last_frame) {
            if (walk.number == inspection->question.at) {
                tracker->place = (uint32_t)tracker->own.signatures.count;
            }
            Tracker_Sign(tracker, &walk, &tracker->own);
        }
    }
    return Walk_End(&walk) &&
           (tracker->place < tracker->own.signatures.count ||
            Error_Set(error, RP_ERROR_DAMAGED, "the capture changed while it was being read")) &&
           (ARRAY_RESERVE(&tracker->partners, tracker->own.signatures.count) ||
            Error_OutOfMemory(error));
}

// Alignment keeps the order, so a command that has moved is found by its likeness alone.
static uint32_t Tracker_Choose(const Tracker *tracker, float *similarity) {
    const Signature *wanted = &tracker->own.signatures.items[tracker->place];
    const Signature *others = tracker->other.signatures.items;
    uint32_t chosen = tracker->partners.items[tracker->place];
    *similarity = chosen != NO_PARTNER ? Signature_Similarity(wanted, &others[chosen]) : 0;
    float needed = *similarity + MOVED_MARGIN;
    for (uint32_t i = 0; i < tracker->other.signatures.count; i++) {
        const float likeness = Signature_Similarity(wanted, &others[i]);
        if (likeness > needed && Signature_Identity(wanted) == Signature_Identity(&others[i])) {
            chosen = i;
            needed = *similarity = likeness;
        }
    }
    return *similarity >= LEAST_SIMILARITY ? chosen : NO_PARTNER;
}

static void Tracker_WriteFrame(Tracker *tracker, Walk *walk) {
    Report *report = walk->inspection->report;
    if (!Walk_Check(walk,
                    Sequence_Align(Frame_Sequence(&tracker->own), Frame_Sequence(&tracker->other),
                                   ALIGN_SIMILAR, tracker->partners.items, walk->error))) {
        return;
    }
    float similarity;
    const uint32_t chosen = Tracker_Choose(tracker, &similarity);
    Report_BeginRow(report);
    Report_Index(report, "frame", tracker->other.number);
    if (chosen == NO_PARTNER) {
        Report_Ordinal(report, "number", 0);
        Report_Summary(report, "command", "absent");
    } else {
        const Occurrence *occurrence = &tracker->other.occurrences.items[chosen];
        Report_Index(report, "number", occurrence->number);
        Report_Numbers(report, "similarity", &(Numbers){NUMBER_FLOAT, 1, {{similarity}}}, 2);
        Report_String(report, "scope", occurrence->scope);
        Report_Brief(report, occurrence->command);
    }
    Report_End(report);
}

static bool Tracker_WriteFrames(Tracker *tracker, Inspection *inspection, RpError *error) {
    Report_BeginBareTable(inspection->report, "items");
    Walk walk;
    for (Walk_Begin(&walk, inspection, WALK_STEPS, error); Walk_Next(&walk);) {
        if (Walk_IsChosen(&walk)) {
            Tracker_Sign(tracker, &walk, &tracker->other);
        }
        if (walk.step->ends_frame && tracker->other.number != 0) {
            Tracker_WriteFrame(tracker, &walk);
            Frame_Clear(&tracker->other);
        }
    }
    if (walk.ok && tracker->other.signatures.count > 0) {
        Tracker_WriteFrame(tracker, &walk);
    }
    Report_End(inspection->report);
    return Walk_End(&walk);
}

bool View_Track(Inspection *inspection, RpError *error) {
    Tracker tracker = {0};
    const bool ok = Tracker_FindCommand(&tracker, inspection, error) &&
                    Tracker_WriteFrames(&tracker, inspection, error);
    Frame_Free(&tracker.own);
    Frame_Free(&tracker.other);
    ARRAY_FREE(&tracker.partners);
    return ok;
}
