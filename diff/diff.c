// One comparison from start to verdict.
#include "diff/diff.h"

#include "diff/compare/lockstep.h"
#include "diff/trace/shader_diff.h"

static const Reader *Duet_Reader(const Duet *duet, Side side) {
    return Replayer_Reader(duet->players[side].source);
}

// Leaves `selection` without a range if all frames count.
static bool Duet_SelectFrames(const Duet *duet, FrameSet *selection) {
    const FrameSet *asked = duet->options->frames;
    for (size_t i = 0; asked && i < asked->ranges.count; i++) {
        if (!ARRAY_PUSH(&selection->ranges, asked->ranges.items[i])) {
            return Error_OutOfMemory(duet->error);
        }
    }
    const Summary *a = Reader_Summary(Duet_Reader(duet, SIDE_A));
    const Summary *b = Reader_Summary(Duet_Reader(duet, SIDE_B));
    return selection->ranges.count == 0 ||
           FrameSet_Resolve(selection, MIN(a->first_frame, b->first_frame),
                            MAX(a->first_frame + a->frames, b->first_frame + b->frames) - 1,
                            duet->error);
}

// Equal commands give equal results, but only if they can be replayed at all. A dry run tells that
// for the price of reading them.
static bool Duet_CheckDry(Duet *duet, const FrameSet *selection) {
    Player *player = &duet->players[SIDE_A];
    bool ok = Duet_Start(duet, true);
    for (const Step *step;
         ok && (ok = Replayer_Next(player->source, &step, duet->error)) && step;) {
        ok = Executor_Prepare(player->executor, step, duet->error) &&
             Executor_Run(player->executor, duet->error);
        duet->report->frames += step->ends_frame && FrameSet_Contains(selection, step->frame);
    }
    duet->report->same_streams = true;
    return ok || Duet_Blame(duet, SIDE_A);
}

// For differences that no trace leads to, such as those in commands alone: states the weightiest
// of the first frame that has any.
static void Judge_StateFirstDifference(Judge *judge, FailOn level) {
    const Differences *differences = &judge->duet->report->levels[level];
    const Difference *first = NULL;
    for (size_t i = 0; i < differences->list.count; i++) {
        const Difference *each = &differences->list.items[i];
        if (!each->tolerated && (!first || (each->first_frame == first->first_frame &&
                                            Difference_Weight(each) > Difference_Weight(first)))) {
            first = each;
        }
    }
    if (first && !Judge_HasDiverged(judge, level)) {
        Bytes summary = {0};
        Bytes_Format(&summary, "%s %s%s%s", Change_Name(first->change), first->subject,
                     *first->detail ? ": " : "", first->detail);
        judge->duet->frame = first->first_frame;
        Judge_AddStatement(judge, level, first->sites, Bytes_String(&summary));
        Bytes_Free(&summary);
    }
}

static bool Judge_Conclude(Judge *judge) {
    const DiffOptions *options = judge->duet->options;
    DiffReport *report = judge->duet->report;
    report->fail_on = judge->outputs > 0 || report->same_streams
                          ? options->fail_on
                          : MAX(options->fail_on, FAIL_ON_RESOURCES);
    for (FailOn level = 0; level <= report->fail_on && !report->different; level++) {
        report->different = report->levels[level].total > 0;
        Judge_StateFirstDifference(judge, level);
        for (size_t i = 0; report->different && i < judge->divergences[level].count; i++) {
            const Divergence *divergence = &judge->divergences[level].items[i];
            Cause *root = Cause_Root(divergence->cause);
            Cause_ExplainShaders(root, &options->limits);
            if (root->strings.failed || !ARRAY_PUSH(&report->divergences, *divergence)) {
                return Error_OutOfMemory(judge->duet->error);
            }
            Cause_Retain(divergence->cause);
        }
    }
    return !report->strings.failed || Error_OutOfMemory(judge->duet->error);
}

static bool Duet_Compare(Duet *duet) {
    FrameSet selection = {0};
    Judge judge = {duet};
    bool ok = Duet_SelectFrames(duet, &selection);
    if (ok && Reader_SameCommands(Duet_Reader(duet, SIDE_A), Duet_Reader(duet, SIDE_B))) {
        ok = Duet_CheckDry(duet, &selection);
    } else if (ok) {
        ok = Duet_Start(duet, false) &&
             Lockstep_Run(&judge, selection.ranges.count > 0 ? &selection : NULL);
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Reader *reader = Duet_Reader(duet, side);
        duet->report->captures[side] =
            (ReportedCapture){Strings_Copy(&duet->report->strings, duet->players[side].path),
                              Reader_Summary(reader)->frames, Reader_Summary(reader)->commands,
                              *Reader_Status(reader)};
    }
    ok = ok && Judge_Conclude(&judge);
    Judge_Free(&judge);
    FrameSet_Free(&selection);
    return ok;
}

bool Diff_Run(const char *path_a, const char *path_b, const DiffOptions *options,
              DiffReport *report, RpError *error) {
    *report = (DiffReport){.tolerance = options->tolerance, .max_pixels = options->max_pixels};
    Duet *duet = calloc(1, sizeof *duet);
    if (!duet) {
        return Error_OutOfMemory(error);
    }
    duet->options = options;
    duet->report = report;
    duet->error = error;
    const bool ok = Duet_Open(duet, (const char *[]){path_a, path_b}) && Duet_Compare(duet);
    Duet_Close(duet);
    free(duet);
    return ok;
}
