// Cuts frames into units level by level, and aligns those.
#include "diff/align/alignment.h"

// How alike two commands must be to count as one that has moved.
#define LEAST_ALIKE_TO_MOVE 0.6F

// Labels nest, so a sketch of all that is in each would take quadratic time.
enum { LABEL_SKETCH_MEMBERS = 64 };

enum { MOST_PASSED = 256, MOST_KEPT_IN_STEP = 8 }; // see Frames_KeepInStep

typedef enum Level {
    LEVEL_SUBMISSIONS,
    LEVEL_PASSES,
} Level;

// Items of one frame.
typedef struct Span {
    uint32_t begin;
    uint32_t end;
} Span;

// What is aligned at one level: each unit is a single item or a whole section.
typedef struct Units {
    ARRAY(Span) spans;
    ARRAY(Signature) signatures;
} Units;

typedef struct Round {
    Units units[SIDE_COUNT];
    uint32_t *partners;
} Round;

static RpOpcode Frame_Opcode(const Frame *frame, uint32_t item) {
    return (RpOpcode)frame->signatures.items[item].kind;
}

static Signature Frame_SignSection(const Frame *frame, uint32_t opener) {
    uint32_t end = frame->items.items[opener].end;
    if (end == opener + 1) {
        return frame->signatures.items[opener];
    }
    if (Frame_Opcode(frame, opener) == RP_OP_BEGIN_LABEL) {
        end = MIN(end, opener + LABEL_SKETCH_MEMBERS);
    }
    Signature section = Section_Open(&frame->signatures.items[opener]);
    for (uint32_t i = opener + 1; i < end; i++) {
        Section_Add(&section, &frame->signatures.items[i]);
    }
    return section;
}

static bool Units_Add(Units *units, Span span, Signature signature) {
    return ARRAY_PUSH(&units->spans, span) && ARRAY_PUSH(&units->signatures, signature);
}

static bool Units_Cut(Units *units, const Frame *frame, Span span, Level level) {
    const RpOpcode whole = level == LEVEL_SUBMISSIONS ? RP_OP_SUBMIT : RP_OP_BEGIN_RENDER_PASS;
    for (uint32_t i = span.begin, end; i < span.end; i = end) {
        const bool is_whole = Frame_Opcode(frame, i) == whole;
        end = is_whole ? MIN(frame->items.items[i].end, span.end) : i + 1;
        if (is_whole || level == LEVEL_PASSES) {
            Signature signature = Frame_SignSection(frame, i);
            // Only a unit that takes its members with it has their weight.
            signature.weight = is_whole ? signature.weight : frame->signatures.items[i].weight;
            if (!Units_Add(units, (Span){i, end}, signature)) {
                return false;
            }
        }
    }
    return true;
}

static Sequence Units_Sequence(const Units *units) {
    return (Sequence){units->signatures.items, (uint32_t)units->signatures.count};
}

static bool Round_MakeRoom(Round *round) {
    round->partners = calloc(round->units[SIDE_A].spans.count + 1, sizeof *round->partners);
    return round->partners != NULL;
}

static bool Round_Align(Round *round, Frame *const frames[], const Span spans[], Level level) {
    return Units_Cut(&round->units[SIDE_A], frames[SIDE_A], spans[SIDE_A], level) &&
           Units_Cut(&round->units[SIDE_B], frames[SIDE_B], spans[SIDE_B], level) &&
           Round_MakeRoom(round) &&
           Sequence_Align(Units_Sequence(&round->units[SIDE_A]),
                          Units_Sequence(&round->units[SIDE_B]), ALIGN_SIMILAR, round->partners,
                          NULL);
}

static void Round_Free(Round *round) {
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        ARRAY_FREE(&round->units[side].spans);
        ARRAY_FREE(&round->units[side].signatures);
    }
    free(round->partners);
}

static void Frames_Pair(Frame *const frames[], uint32_t a, uint32_t b, bool moved) {
    frames[SIDE_A]->items.items[a].partner = b;
    frames[SIDE_B]->items.items[b].partner = a;
    frames[SIDE_A]->items.items[a].moved = frames[SIDE_B]->items.items[b].moved = moved;
}

// Pairs the first items of two units, and aligns the rest one by one.
static bool Frames_PairUnits(Frame *const frames[], Span a, Span b, bool moved) {
    Frames_Pair(frames, a.begin++, b.begin++, moved);
    if (a.begin == a.end || b.begin == b.end) {
        return true;
    }
    const Sequence members_a = {frames[SIDE_A]->signatures.items + a.begin, a.end - a.begin};
    const Sequence members_b = {frames[SIDE_B]->signatures.items + b.begin, b.end - b.begin};
    uint32_t *partners = malloc(members_a.count * sizeof *partners);
    const bool ok = partners && Sequence_Align(members_a, members_b, ALIGN_SIMILAR, partners, NULL);
    for (uint32_t i = 0; ok && i < members_a.count; i++) {
        if (partners[i] != NO_PARTNER) {
            Frames_Pair(frames, a.begin + i, b.begin + partners[i], moved);
        }
    }
    free(partners);
    return ok;
}

static bool Round_PairUnits(const Round *round, Frame *const frames[], bool moved) {
    for (size_t i = 0; i < round->units[SIDE_A].spans.count; i++) {
        if (round->partners[i] != NO_PARTNER &&
            !Frames_PairUnits(frames, round->units[SIDE_A].spans.items[i],
                              round->units[SIDE_B].spans.items[round->partners[i]], moved)) {
            return false;
        }
    }
    return true;
}

static bool Frames_AlignPasses(Frame *const frames[], Span a, Span b) {
    if (a.begin == a.end || b.begin == b.end) {
        return true;
    }
    Round round = {0};
    const bool ok = Round_Align(&round, frames, (Span[]){a, b}, LEVEL_PASSES) &&
                    Round_PairUnits(&round, frames, false);
    Round_Free(&round);
    return ok;
}

static bool Frames_AlignSubmissions(Frame *const frames[], Span a, Span b) {
    Round round = {0};
    bool ok = Round_Align(&round, frames, (Span[]){a, b}, LEVEL_SUBMISSIONS);
    const Units *units = round.units;
    for (size_t i = 0; ok && i < units[SIDE_A].spans.count; i++) {
        const uint32_t j = round.partners[i];
        if (j != NO_PARTNER &&
            units[SIDE_A].signatures.items[i].exact == units[SIDE_B].signatures.items[j].exact) {
            const Span equal_a = units[SIDE_A].spans.items[i];
            const Span equal_b = units[SIDE_B].spans.items[j];
            ok = Frames_AlignPasses(frames, (Span){a.begin, equal_a.begin},
                                    (Span){b.begin, equal_b.begin}) &&
                 Frames_PairUnits(frames, equal_a, equal_b, false);
            a.begin = equal_a.end;
            b.begin = equal_b.end;
        }
    }
    Round_Free(&round);
    return ok && Frames_AlignPasses(frames, a, b);
}

static bool Frames_PairIsEqual(Frame *const frames[], uint32_t a) {
    const uint32_t b = frames[SIDE_A]->items.items[a].partner;
    return b != NO_PARTNER &&
           frames[SIDE_A]->signatures.items[a].exact == frames[SIDE_B]->signatures.items[b].exact;
}

// Two commands that trade places are aligned as two that have changed. Parts each such pair whose
// members both have an equal elsewhere, for the search for moves to find.
static bool Frames_PartTradedPairs(Frame *const frames[]) {
    Round round = {0};
    bool ok = true;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        for (uint32_t i = 0; ok && i < frames[side]->items.count; i++) {
            const Item *item = &frames[side]->items.items[i];
            const bool settled = item->partner != NO_PARTNER &&
                                 Frames_PairIsEqual(frames, side == SIDE_A ? i : item->partner);
            if (!settled && item->end == i + 1 && Frame_Step(frames[side], i)->depth > 0) {
                ok = Units_Add(&round.units[side], (Span){i, i + 1},
                               frames[side]->signatures.items[i]);
            }
        }
    }
    const Units *units = round.units;
    bool *has_equal = calloc(frames[SIDE_B]->items.count + 1, sizeof *has_equal);
    ok = ok && has_equal && Round_MakeRoom(&round) &&
         Sequence_Match(Units_Sequence(&units[SIDE_A]), Units_Sequence(&units[SIDE_B]), 1,
                        round.partners, NULL);
    for (size_t i = 0; ok && i < units[SIDE_A].spans.count; i++) {
        if (round.partners[i] != NO_PARTNER) {
            has_equal[units[SIDE_B].spans.items[round.partners[i]].begin] = true;
        }
    }
    for (size_t i = 0; ok && i < units[SIDE_A].spans.count; i++) {
        Item *item = &frames[SIDE_A]->items.items[units[SIDE_A].spans.items[i].begin];
        if (round.partners[i] != NO_PARTNER && item->partner != NO_PARTNER &&
            has_equal[item->partner]) {
            frames[SIDE_B]->items.items[item->partner].partner = NO_PARTNER;
            item->partner = NO_PARTNER;
        }
    }
    free(has_equal);
    Round_Free(&round);
    return ok;
}

// Whether a pair that runs in step lies on one side of a moved unit in A and on the other in B.
static bool Item_IsPassed(const Item *items, uint32_t i, Span a, Span b) {
    return items[i].partner != NO_PARTNER && !items[i].moved &&
           (i < a.begin ? items[i].partner >= b.begin : items[i].partner < b.end);
}

// Only what runs in step can be traced in full. So where a unit has both moved and changed, and has
// passed only a few commands that are equal, it is those that count as moved.
static void Frames_KeepInStep(Frame *const frames[], Span a, Span b) {
    const Item *items = frames[SIDE_A]->items.items;
    const uint32_t count = (uint32_t)frames[SIDE_A]->items.count;
    uint32_t passed = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (Item_IsPassed(items, i, a, b) &&
            (++passed > MOST_PASSED || !Frames_PairIsEqual(frames, i))) {
            return;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        const bool own = i >= a.begin && i < a.end;
        if (own ? items[i].partner != NO_PARTNER : Item_IsPassed(items, i, a, b)) {
            Frames_Pair(frames, i, items[i].partner, !own);
        }
    }
}

// Matches what is left over, in any order: whole passes, or else single commands.
static bool Frames_FindMoves(Frame *const frames[], bool passes) {
    Round round = {0};
    bool ok = true;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Frame *frame = frames[side];
        for (uint32_t i = 0; ok && i < frame->items.count; i++) {
            const Item *item = &frame->items.items[i];
            if (item->partner == NO_PARTNER &&
                (Frame_Opcode(frame, i) == RP_OP_BEGIN_RENDER_PASS) == passes) {
                ok = Units_Add(&round.units[side], (Span){i, passes ? item->end : i + 1},
                               passes ? Frame_SignSection(frame, i) : frame->signatures.items[i]);
            }
        }
    }
    ok = ok && Round_MakeRoom(&round) &&
         Sequence_Match(Units_Sequence(&round.units[SIDE_A]), Units_Sequence(&round.units[SIDE_B]),
                        LEAST_ALIKE_TO_MOVE, round.partners, NULL) &&
         Round_PairUnits(&round, frames, true);
    const Units *units = round.units;
    for (size_t i = 0, tries = 0; ok && i < units[SIDE_A].spans.count && tries < MOST_KEPT_IN_STEP;
         i++) {
        const uint32_t j = round.partners[i];
        const Span span = units[SIDE_A].spans.items[i];
        if (j != NO_PARTNER &&
            units[SIDE_A].signatures.items[i].exact != units[SIDE_B].signatures.items[j].exact &&
            (passes || Command_CarriedBindings(Frame_Step(frames[SIDE_A], span.begin)->command))) {
            Frames_KeepInStep(frames, span, units[SIDE_B].spans.items[j]);
            tries++;
        }
    }
    Round_Free(&round);
    return ok;
}

static bool Frames_AreEqual(Frame *const frames[]) {
    const size_t count = frames[SIDE_A]->items.count;
    bool equal = count == frames[SIDE_B]->items.count;
    for (size_t i = 0; equal && i < count; i++) {
        const Signature *a = &frames[SIDE_A]->signatures.items[i];
        const Signature *b = &frames[SIDE_B]->signatures.items[i];
        equal = a->exact == b->exact && a->kind == b->kind;
    }
    return equal;
}

bool Frames_Align(Frame *const frames[SIDE_COUNT], RpError *error) {
    Span a = {0, (uint32_t)frames[SIDE_A]->items.count};
    Span b = {0, (uint32_t)frames[SIDE_B]->items.count};
    if (Frames_AreEqual(frames)) {
        for (uint32_t i = 0; i < a.end; i++) {
            Frames_Pair(frames, i, i, false);
        }
        return true;
    }
    // The two commands that end the frames belong together, however they differ.
    if (!frames[SIDE_A]->is_tail && !frames[SIDE_B]->is_tail &&
        Frame_Opcode(frames[SIDE_A], a.end - 1) == Frame_Opcode(frames[SIDE_B], b.end - 1)) {
        Frames_Pair(frames, --a.end, --b.end, false);
    }
    return (Frames_AlignSubmissions(frames, a, b) && Frames_PartTradedPairs(frames) &&
            Frames_FindMoves(frames, true) && Frames_FindMoves(frames, false)) ||
           Error_OutOfMemory(error);
}
