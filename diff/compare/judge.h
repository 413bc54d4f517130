// Compares what the two replays produce, and keeps the first divergence of each level.
// The verdict rests on these comparisons alone: tracing only explains it.
#ifndef DIFF_COMPARE_JUDGE_H
#define DIFF_COMPARE_JUDGE_H

#include "diff/compare/duet.h"

// An output that waits for its like from the other side.
typedef struct HeldOutput {
    FrameOutput output; // its resource may be gone
    Site site;
    uint32_t index; // among the frame's outputs of its kind
    Entry *entry;   // its resource's, which lasts to the end of the frame
    ShortText target;
    Region region; // without a resource, unless the output's command is the current step
    bool matched;
} HeldOutput;

typedef ARRAY(HeldOutput) HeldOutputs;

// Set the duet, and leave the rest zero.
typedef struct Judge {
    Duet *duet;
    HeldOutputs held[SIDE_COUNT];
    Arena held_data;
    uint32_t readbacks[SIDE_COUNT]; // so far in this frame
    uint64_t outputs;               // that count, of both sides
    Regions regions[SIDE_COUNT];
    ARRAY(Divergence) divergences[FAIL_ON_COUNT];
} Judge;

void Judge_Free(Judge *judge);

static inline bool Judge_HasDiverged(const Judge *judge, FailOn level) {
    return judge->divergences[level].count > 0;
}

// Takes over the cause, which may be NULL when memory has run out.
void Judge_AddDivergence(Judge *judge, FailOn level, Divergence divergence);

// Adds one whose cause is a plain statement about these commands.
void Judge_AddStatement(Judge *judge, FailOn level, const Site sites[SIDE_COUNT],
                        const char *summary);

// Adds those that account for how two regions differ, the earliest first. `only` may be NULL.
void Judge_Explain(Judge *judge, FailOn level, const Region pair[SIDE_COUNT], const ErrorMap *only,
                   const char *symptom);

// After a Present or a Readback has run on either side or both.
bool Judge_TakeOutputs(Judge *judge);

// Before a Destroy runs.
bool Judge_SeeOff(Judge *judge, Side side);

// At the end of a frame: settles its outputs.
bool Judge_EndOutputs(Judge *judge);

// Compares the contents and states of the partners that were touched. With `all`, also of those
// that have never been compared.
bool Judge_CompareResources(Judge *judge, bool all);

#endif
