// Chooses which frames belong together, and which steps of theirs run together.
#include "diff/compare/lockstep.h"

#include "diff/align/alignment.h"
#include "diff/align/changes.h"
#include "diff/trace/tracer.h"
#include "format/base/hash.h"

#include <stdio.h>

// What it takes, short of equality, to pair a frame with a later one than the other's next.
#define CLEARLY_ALIKE 0.8F
#define CLEARLY_CLOSER 0.2F

typedef struct Lockstep {
    Duet *duet;
    Judge *judge;
    const FrameSet *selection;
    Tracer tracer;
    uint64_t lead;       // B's frame number less A's, modulo 2^64, since frames were last added
    bool rows_are_plain; // the report's aligned rows, if any, show no change
} Lockstep;

// ---- Steps

// Runs the steps before `end` that are no items: creations, destructions and ends of submissions.
static bool Lockstep_CatchUp(Lockstep *lockstep, Side side, size_t end) {
    Duet *duet = lockstep->duet;
    const Player *player = &duet->players[side];
    while (player->next_step < end) {
        if (!Duet_Prepare(duet, side) ||
            (player->step->command->opcode == RP_OP_DESTROY &&
             !Judge_SeeOff(lockstep->judge, side)) ||
            !Duet_Run(duet)) {
            return false;
        }
        Duet_Finish(duet);
    }
    return true;
}

static Beat Beat_Of(Frame *const frames[], const uint32_t items[]) {
    const Side side = items[SIDE_A] != NO_PARTNER ? SIDE_A : SIDE_B;
    const Item *item = &frames[side]->items.items[items[side]];
    const Signature *signature = &frames[side]->signatures.items[items[side]];
    Beat beat = {.signature = signature};
    if (items[!side] != NO_PARTNER) {
        beat.change = item->changed ? CHANGE_MODIFIED : CHANGE_NONE;
        beat.equal = signature->exact == frames[SIDE_B]->signatures.items[items[SIDE_B]].exact;
    } else if (item->moved) {
        beat.change = CHANGE_MOVED;
        beat.elsewhere = Site_Of(Frame_Step(frames[!side], item->partner));
    } else {
        beat.change = side == SIDE_A ? CHANGE_REMOVED : CHANGE_ADDED;
    }
    return beat;
}

// `frames` has an empty frame for a side that waits.
static bool Lockstep_Replay(Lockstep *lockstep, Frame *const frames[], bool alone) {
    Duet *duet = lockstep->duet;
    uint32_t items[SIDE_COUNT];
    for (Zip zip = {frames}; Zip_Next(&zip, items);) {
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            if (items[side] != NO_PARTNER &&
                !Lockstep_CatchUp(lockstep, side, frames[side]->items.items[items[side]].step)) {
                return false;
            }
        }
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            if (items[side] != NO_PARTNER && !Duet_Prepare(duet, side)) {
                return false;
            }
        }
        const Beat beat = Beat_Of(frames, items);
        const RpOpcode opcode = Duet_Step(duet)->command->opcode;
        const bool has_outputs =
            (opcode == RP_OP_PRESENT || opcode == RP_OP_READBACK) && duet->selected && !alone;
        lockstep->tracer.active = !alone && !Judge_HasDiverged(lockstep->judge, FAIL_ON_OUTPUTS);
        if (!Tracer_Run(&lockstep->tracer, &beat) ||
            (has_outputs && !Judge_TakeOutputs(lockstep->judge))) {
            return false;
        }
        Duet_Finish(duet);
    }
    return Lockstep_CatchUp(lockstep, SIDE_A, frames[SIDE_A]->steps.count) &&
           Lockstep_CatchUp(lockstep, SIDE_B, frames[SIDE_B]->steps.count);
}

// ---- Frames

static bool Lockstep_BeginFrame(Lockstep *lockstep, Side side) {
    Duet *duet = lockstep->duet;
    Player *player = &duet->players[side];
    Frame *frame = player->frames;
    const Summary *summary = Player_Summary(player);
    duet->frame = frame->is_tail ? summary->first_frame + summary->frames : frame->number;
    duet->selected = !lockstep->selection ||
                     (!frame->is_tail && FrameSet_Contains(lockstep->selection, frame->number));
    return Frame_Sign(frame, &player->catalog, &player->signer, duet->error);
}

static bool Lockstep_EndFrame(Lockstep *lockstep, Side side) {
    Duet *duet = lockstep->duet;
    const Player *player = &duet->players[side];
    Pairing_ReportPairs(&duet->pairing, duet->frame, duet->selected);
    for (size_t i = 0; i < player->destroyed.count && !lockstep->selection; i++) {
        if (player->destroyed.items[i]->pair == 0) {
            Pairing_AddOrphan(&duet->pairing, side, player->destroyed.items[i]);
        }
    }
    if (duet->history.failed || duet->pairing.failed || duet->report->strings.failed) {
        return Error_OutOfMemory(duet->error);
    }
    return Duet_DropFrame(duet, side);
}

static void Lockstep_ReportExtraFrame(Lockstep *lockstep, Side side) {
    Duet *duet = lockstep->duet;
    const Frame *frame = duet->players[side].frames;
    Site sites[SIDE_COUNT] = {0};
    sites[side] = Site_Of(&frame->steps.items[frame->steps.count - 1]);
    ShortText counts;
    snprintf(counts.text, sizeof counts.text, "%s frames in A, %s in B",
             Text_Count(Player_Summary(&duet->players[SIDE_A])->frames).text,
             Text_Count(Player_Summary(&duet->players[SIDE_B])->frames).text);
    lockstep->judge->outputs++;
    Difference *difference = DiffReport_Count(duet->report, FAIL_ON_OUTPUTS,
                                              Hash_String("frame", side), frame->number, false);
    if (difference && difference->count == 1) {
        difference->change = side == SIDE_A ? CHANGE_REMOVED : CHANGE_ADDED;
        difference->sites[side] = sites[side];
        difference->subject = "whole frame";
        difference->detail = Strings_Copy(&duet->report->strings, counts.text);
    }
    if (!Judge_HasDiverged(lockstep->judge, FAIL_ON_OUTPUTS)) {
        char summary[2 * sizeof counts];
        snprintf(summary, sizeof summary, "this frame is only in %c: %s", 'A' + side, counts.text);
        Judge_AddStatement(lockstep->judge, FAIL_ON_OUTPUTS, sites, summary);
    }
}

static bool Lockstep_PlayAlone(Lockstep *lockstep, Side side) {
    Frame empty = {0};
    Frame *frames[SIDE_COUNT] = {&empty, &empty};
    frames[side] = lockstep->duet->players[side].frames;
    if (!Lockstep_BeginFrame(lockstep, side)) {
        return false;
    }
    if (lockstep->duet->selected) {
        Lockstep_ReportExtraFrame(lockstep, side);
    }
    return Lockstep_Replay(lockstep, frames, true) && Lockstep_EndFrame(lockstep, side);
}

// The page shows the frame in which the outputs part, else the first whose commands differ.
static void Lockstep_KeepRows(Lockstep *lockstep, Frame *const frames[], bool had_diverged,
                              bool has_changes) {
    Duet *duet = lockstep->duet;
    const bool diverges = Judge_HasDiverged(lockstep->judge, FAIL_ON_OUTPUTS);
    if (duet->options->for_page && !had_diverged &&
        (diverges || duet->report->rows.count == 0 || (has_changes && lockstep->rows_are_plain))) {
        Cause *cause = diverges
                           ? Cause_Root(lockstep->judge->divergences[FAIL_ON_OUTPUTS].items->cause)
                           : NULL;
        Changes_KeepRows(&duet->pairing, frames, cause);
        lockstep->rows_are_plain = !has_changes;
    }
}

static bool Lockstep_ReportLeftovers(Lockstep *lockstep) {
    Duet *duet = lockstep->duet;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Entry **entries = Catalog_List(&duet->players[side].catalog);
        if (!entries) {
            return Error_OutOfMemory(duet->error);
        }
        for (Entry **entry = entries; *entry; entry++) {
            if ((*entry)->pair == 0) {
                Pairing_AddOrphan(&duet->pairing, side, *entry);
            }
        }
        free(entries);
    }
    Pairing_ReportOrphans(&duet->pairing);
    return !duet->pairing.failed || Error_OutOfMemory(duet->error);
}

static bool Lockstep_PlayBoth(Lockstep *lockstep) {
    Duet *duet = lockstep->duet;
    Frame *const frames[] = {duet->players[SIDE_A].frames, duet->players[SIDE_B].frames};
    const bool last = frames[SIDE_A]->is_tail;
    if (!Lockstep_BeginFrame(lockstep, SIDE_B) || !Lockstep_BeginFrame(lockstep, SIDE_A) ||
        !Frames_Align(frames, duet->error)) {
        return false;
    }
    Pairing_Learn(&duet->pairing, frames);
    if (last) {
        Pairing_PairLeftovers(&duet->pairing);
    }
    const bool has_changes = Changes_Report(&duet->pairing, frames, duet->selected);
    const bool had_diverged = Judge_HasDiverged(lockstep->judge, FAIL_ON_OUTPUTS);
    if (!Lockstep_Replay(lockstep, frames, false)) {
        return false;
    }
    if (duet->selected) {
        duet->report->frames += !last;
        if (!Judge_EndOutputs(lockstep->judge) || !Judge_CompareResources(lockstep->judge, last)) {
            return false;
        }
        Lockstep_KeepRows(lockstep, frames, had_diverged, has_changes);
    }
    return Lockstep_EndFrame(lockstep, SIDE_A) && Lockstep_EndFrame(lockstep, SIDE_B);
}

static uint64_t Player_LastFrame(const Player *player) {
    return Player_Summary(player)->first_frame + Player_Summary(player)->frames - 1;
}

// Whether the first frame of `longer`, which has more frames left, is one that the other lacks.
static bool Lockstep_FindsExtraFrame(Lockstep *lockstep, Side longer, bool *is_extra) {
    Player *players = lockstep->duet->players;
    *is_extra = false;
    if (Frame_Sketch(players[SIDE_A].frames, &players[SIDE_A].catalog)->exact ==
        Frame_Sketch(players[SIDE_B].frames, &players[SIDE_B].catalog)->exact) {
        return true;
    }
    Signature sketches[SIDE_COUNT][FRAME_LOOKAHEAD];
    uint32_t counts[SIDE_COUNT] = {0};
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        Player *player = &players[side];
        if (!Duet_ReadAhead(lockstep->duet, side,
                            side == longer ? FRAME_LOOKAHEAD : FRAME_LOOKAHEAD / 2)) {
            return false;
        }
        for (uint32_t i = 0; i < player->frame_count && !player->frames[i].is_tail; i++) {
            sketches[side][counts[side]++] = *Frame_Sketch(&player->frames[i], &player->catalog);
        }
    }
    uint32_t partners[FRAME_LOOKAHEAD];
    if (!Sequence_Align((Sequence){sketches[!longer], counts[!longer]},
                        (Sequence){sketches[longer], counts[longer]}, ALIGN_SIMILAR, partners,
                        lockstep->duet->error)) {
        return false;
    }
    if (partners[0] != NO_PARTNER && partners[0] > 0) {
        const float later = Signature_Similarity(sketches[!longer], &sketches[longer][partners[0]]);
        const float first = Signature_Similarity(sketches[!longer], sketches[longer]);
        *is_extra = later == 1 || (later > CLEARLY_ALIKE && first < later - CLEARLY_CLOSER);
    }
    return true;
}

// Picks the side whose next frame has no partner, or SIDE_COUNT. Frames go by their numbers, but
// where one capture has more, a frame that is unlike the other's next may be an added one.
static bool Lockstep_FindLoner(Lockstep *lockstep, Side *loner) {
    const Player *players = lockstep->duet->players;
    const Frame *a = players[SIDE_A].frames;
    const Frame *b = players[SIDE_B].frames;
    *loner = SIDE_COUNT;
    if (a->is_tail || b->is_tail) {
        *loner = a->is_tail == b->is_tail ? SIDE_COUNT : a->is_tail ? SIDE_B : SIDE_A;
        return true;
    }
    if (a->number + lockstep->lead != b->number) {
        *loner = (int64_t)(a->number + lockstep->lead - b->number) < 0 ? SIDE_A : SIDE_B;
        return true;
    }
    const uint64_t left_a = Player_LastFrame(&players[SIDE_A]) - a->number;
    const uint64_t left_b = Player_LastFrame(&players[SIDE_B]) - b->number;
    if (left_a == left_b || lockstep->selection || !Player_IsWhole(&players[SIDE_A]) ||
        !Player_IsWhole(&players[SIDE_B])) {
        return true;
    }
    const Side longer = left_a > left_b ? SIDE_A : SIDE_B;
    bool is_extra;
    if (!Lockstep_FindsExtraFrame(lockstep, longer, &is_extra)) {
        return false;
    }
    if (is_extra) {
        *loner = longer;
        lockstep->lead += longer == SIDE_B ? 1 : UINT64_MAX;
    }
    return true;
}

// What follows the last whole frame of a capture that is cut short proves nothing.
static bool Lockstep_IsOver(const Lockstep *lockstep) {
    bool wanted = false;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Player *player = &lockstep->duet->players[side];
        const Frame *frame = player->frames;
        if (frame->is_tail && !Player_IsWhole(player)) {
            return true;
        }
        wanted |= !lockstep->selection ||
                  (!frame->is_tail && frame->number <= FrameSet_Highest(lockstep->selection));
    }
    return !wanted;
}

static bool Lockstep_PlayAll(Lockstep *lockstep) {
    Duet *duet = lockstep->duet;
    for (;;) {
        Side loner;
        if (!Duet_ReadAhead(duet, SIDE_A, 1) || !Duet_ReadAhead(duet, SIDE_B, 1)) {
            return false;
        }
        if (Lockstep_IsOver(lockstep)) {
            return true;
        }
        if (!Lockstep_FindLoner(lockstep, &loner)) {
            return false;
        }
        const bool last = loner == SIDE_COUNT && duet->players[SIDE_A].frames->is_tail;
        if (!(loner == SIDE_COUNT ? Lockstep_PlayBoth(lockstep)
                                  : Lockstep_PlayAlone(lockstep, loner))) {
            return false;
        }
        if (last) {
            return Lockstep_ReportLeftovers(lockstep);
        }
        if (duet->options->progress) {
            duet->options->progress(duet->frame, MAX(Player_LastFrame(&duet->players[SIDE_A]),
                                                     Player_LastFrame(&duet->players[SIDE_B])));
        }
    }
}

bool Lockstep_Run(Judge *judge, const FrameSet *selection) {
    Lockstep *lockstep = calloc(1, sizeof *lockstep);
    if (!lockstep) {
        return Error_OutOfMemory(judge->duet->error);
    }
    lockstep->duet = judge->duet;
    lockstep->judge = judge;
    lockstep->selection = selection;
    Tracer_Start(&lockstep->tracer, judge->duet);
    const bool ok = Lockstep_PlayAll(lockstep);
    Tracer_Free(&lockstep->tracer);
    free(lockstep);
    return ok;
}
