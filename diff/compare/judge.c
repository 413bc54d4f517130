// Turns a differing region into the divergences of a report.
#include "diff/compare/judge.h"

#include "diff/trace/contents.h"

enum { MOST_DIVERGENCES = 4 };

void Judge_Free(Judge *judge) {
    for (size_t level = 0; level < FAIL_ON_COUNT; level++) {
        for (size_t i = 0; i < judge->divergences[level].count; i++) {
            Cause_Release(judge->divergences[level].items[i].cause);
        }
        ARRAY_FREE(&judge->divergences[level]);
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        ARRAY_FREE(&judge->held[side]);
        ARRAY_FREE(&judge->regions[side]);
    }
    Arena_Free(&judge->held_data);
}

void Judge_AddDivergence(Judge *judge, FailOn level, Divergence divergence) {
    Strings *strings = &judge->duet->report->strings;
    divergence.symptom = Strings_Copy(strings, divergence.symptom);
    divergence.target = Strings_Copy(strings, divergence.target);
    divergence.frame = judge->duet->frame;
    if (!divergence.cause || !ARRAY_PUSH(&judge->divergences[level], divergence)) {
        Cause_Release(divergence.cause);
        strings->failed = true;
    }
}

void Judge_AddStatement(Judge *judge, FailOn level, const Site sites[SIDE_COUNT],
                        const char *summary) {
    Cause *cause = Cause_Create((const Step *[]){NULL, NULL}, CHANGE_MODIFIED);
    if (cause) {
        cause->sites[SIDE_A] = sites[SIDE_A];
        cause->sites[SIDE_B] = sites[SIDE_B];
        cause->change = sites[SIDE_B].command == 0   ? CHANGE_REMOVED
                        : sites[SIDE_A].command == 0 ? CHANGE_ADDED
                                                     : CHANGE_MODIFIED;
        cause->summary = Strings_Copy(&cause->strings, summary);
    }
    Judge_AddDivergence(judge, level, (Divergence){cause});
}

static uint64_t Stain_Tick(const Stain *stain) {
    const Mark *a = stain->marks[SIDE_A];
    const Mark *b = stain->marks[SIDE_B];
    return stain->cause ? Cause_Root(stain->cause)->tick
           : a || b     ? MAX(a ? a->tick : 0, b ? b->tick : 0)
                        : UINT64_MAX;
}

// Elements that were seen to change come before those that are only put down to something.
static int Stain_Weakness(const Stain *stain) {
    if (!stain->cause) {
        const Mark *mark = stain->marks[stain->marks[SIDE_A] ? SIDE_A : SIDE_B];
        return mark && Site_IsUpload(mark->writer) ? 0 : 3;
    }
    return !stain->doubtful ? 0 : Cause_Root(stain->cause)->excused ? 2 : 1;
}

static int Stain_CompareBlame(const void *left, const void *right) {
    const int weaker = Stain_Weakness(left) - Stain_Weakness(right);
    const uint64_t a = Stain_Tick(left);
    const uint64_t b = Stain_Tick(right);
    return weaker != 0 ? weaker : (a > b) - (a < b);
}

// For bytes that reach here as they were written: the cause is the command that wrote them.
static Cause *Cause_OfWrite(const Duet *duet, const Region pair[], const Stain *stain) {
    Cause *cause = Cause_Create((const Step *[]){NULL, NULL}, CHANGE_MODIFIED);
    if (!cause) {
        return NULL;
    }
    const Input input = Stain_Describe(stain, duet, pair, &cause->strings);
    Cause_AddInput(cause, &input);
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        cause->sites[side] =
            input.set_by[side].command != 0 ? input.set_by[side] : input.copied_by[side];
    }
    cause->key = cause->sites[SIDE_A].command + (cause->sites[SIDE_B].command << 32);
    return cause;
}

void Judge_Explain(Judge *judge, FailOn level, const Region pair[SIDE_COUNT], const ErrorMap *only,
                   const char *symptom) {
    Duet *duet = judge->duet;
    Stains stains;
    Stains_Find(&stains, &duet->history, &duet->pairing, pair, only);
    qsort(stains.items, stains.count, sizeof *stains.items, Stain_CompareBlame);
    const ShortText target = Duet_NameResource(duet, SIDE_A, pair[SIDE_A].resource);
    for (uint32_t i = 0; i < stains.count; i++) {
        const Stain *stain = &stains.items[i];
        if (judge->divergences[level].count == MOST_DIVERGENCES ||
            (i > 0 && (Stain_Weakness(stain) > 0 || !stain->cause))) {
            return;
        }
        Cause *cause = stain->cause ? Cause_Retain(Stain_Source(stain, target.text, pair))
                                    : Cause_OfWrite(duet, pair, stain);
        bool told = false;
        for (size_t k = 0; cause && k < judge->divergences[level].count; k++) {
            told |=
                Cause_Root(judge->divergences[level].items[k].cause)->key == Cause_Root(cause)->key;
        }
        if (told) {
            Cause_Release(cause);
        } else {
            Judge_AddDivergence(judge, level, (Divergence){cause, symptom, target.text});
        }
    }
}
