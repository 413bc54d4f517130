// Watches what one draw or dispatch does to the memory that it writes.
#ifndef DIFF_TRACE_TARGETS_H
#define DIFF_TRACE_TARGETS_H

#include "diff/compare/duet.h"

// Bytes of one row. In a target whose rows have no gaps, all bytes count as row 0.
typedef struct Run {
    uint64_t row;
    uint64_t begin;
    uint64_t end;
    bool owned; // else it is equal now
} Run;

// A region of both captures, or of one where the other has none like it.
typedef struct Target {
    Region regions[SIDE_COUNT]; // one may be without a resource
    bool blends;                // the command builds on what is there
    bool is_attachment;
    bool is_color;
    const uint8_t
        *before[SIDE_COUNT]; // tight copies; NULL where both were equal and none was asked
    size_t first_run;
    size_t run_count;
    uint64_t owned; // elements that differ because of this command
} Target;

// All zero is empty. It is used again for each command.
typedef struct Targets {
    ARRAY(Target) list;
    ARRAY(Run) runs;
    Regions regions[SIDE_COUNT];
    Bytes copies;
    bool failed;
} Targets;

void Targets_Free(Targets *targets);

// Lists what the prepared steps write, and returns its size.
uint64_t Targets_List(Targets *targets, const Duet *duet);

// Before the steps run, with the attachments flushed. With `for_trial`, B's contents are kept even
// where they equal A's.
void Targets_Remember(Targets *targets, Duet *duet, bool for_trial);

// After they have run and been flushed: finds the elements that they have made differ or, where
// there is only one side, have changed. Returns the target that shows it best, or NULL.
const Target *Targets_Examine(Targets *targets, Duet *duet);

// Puts those elements down to `mark`, which may be NULL if there are none.
void Targets_Paint(const Targets *targets, History *history, Mark *mark);

// Without a look: notes that the command may have made any of the targets differ.
void Targets_Doubt(const Targets *targets, History *history, Mark *mark);

// Whether that would change nothing, because each has a doubt that weighs as much.
bool Targets_HaveDoubts(const Targets *targets, const History *history, bool excused);

static inline Side Target_Side(const Target *target) {
    return target->regions[SIDE_A].resource ? SIDE_A : SIDE_B;
}

static inline bool Target_IsPaired(const Target *target) {
    return target->regions[SIDE_A].resource && target->regions[SIDE_B].resource;
}

#endif
