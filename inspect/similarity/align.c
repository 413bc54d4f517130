// Sequence alignment: equal ends, then unique anchors as in patience diff, then a windowed search.
#include "inspect/similarity/align.h"

#include "format/base/array.h"
#include "format/base/hash.h"
#include "format/base/map.h"

enum {
    WINDOW = 48,        // items of each side that the weighted search sees at once
    DEEPEST = 12,       // rounds of anchoring, which bounds the time on any input
    RUN_LENGTH = 8,     // items that anchor together where none is unique by itself
    FULL_SCORE = 10000, // for pairing two equal items of weight 1
};

typedef struct Aligner {
    Sequence a;
    Sequence b;
    AlignMode mode;
    uint32_t *partners;
} Aligner;

// The items of each side that are still to pair.
typedef struct Gap {
    uint32_t a;
    uint32_t a_end;
    uint32_t b;
    uint32_t b_end;
} Gap;

// ---- The weighted search

// The square makes one close pair worth more than two loose ones.
static uint32_t Aligner_Score(const Aligner *aligner, uint32_t i, uint32_t j) {
    const Signature *a = &aligner->a.items[i];
    const Signature *b = &aligner->b.items[j];
    if (a->kind != b->kind || (aligner->mode == ALIGN_EXACT && a->exact != b->exact)) {
        return 0;
    }
    const float similarity = Signature_Similarity(a, b);
    return (uint32_t)(similarity * similarity * FULL_SCORE) * MIN(a->weight, b->weight);
}

// Finds the best pairs within the gap's first WINDOW items, and moves the gap's start past the
// first half of them. The second half is seen again with what follows it.
static void Aligner_SearchWindow(const Aligner *aligner, Gap *gap) {
    const uint32_t rows = MIN(gap->a_end - gap->a, (uint32_t)WINDOW);
    const uint32_t columns = MIN(gap->b_end - gap->b, (uint32_t)WINDOW);
    uint32_t best[WINDOW + 1][WINDOW + 1]; // the score of all from (i, j) on
    for (uint32_t i = rows + 1; i-- > 0;) {
        for (uint32_t j = columns + 1; j-- > 0;) {
            if (i == rows || j == columns) {
                best[i][j] = 0;
                continue;
            }
            const uint32_t paired =
                best[i + 1][j + 1] + Aligner_Score(aligner, gap->a + i, gap->b + j);
            best[i][j] = MAX(paired, MAX(best[i + 1][j], best[i][j + 1]));
        }
    }
    const uint32_t last_row = gap->a + rows == gap->a_end ? rows : WINDOW / 2;
    const uint32_t last_column = gap->b + columns == gap->b_end ? columns : WINDOW / 2;
    uint32_t i = 0;
    uint32_t j = 0;
    while (i < last_row && j < last_column) {
        const uint32_t score = Aligner_Score(aligner, gap->a + i, gap->b + j);
        const bool a_is_longer = gap->a_end - gap->a - i > gap->b_end - gap->b - j;
        if (score > 0 && best[i][j] == best[i + 1][j + 1] + score) {
            aligner->partners[gap->a + i++] = gap->b + j++;
        } else if (best[i + 1][j] != best[i][j + 1] ? best[i + 1][j] > best[i][j + 1]
                                                    : a_is_longer) {
            i++;
        } else {
            j++;
        }
    }
    gap->a += i;
    gap->b += j;
}

// ---- Anchors

typedef enum KeyKind { KEY_EXACT, KEY_IDENTITY, KEY_FAMILY } KeyKind;

typedef struct AnchorRule {
    KeyKind key;
    uint32_t length;
} AnchorRule;

typedef struct Anchor {
    uint32_t a;
    uint32_t b;
    uint32_t previous; // in the longest rising chain that ends here
} Anchor;

typedef ARRAY(Anchor) Anchors;

static uint64_t AnchorRule_Key(AnchorRule rule, const Signature *items) {
    uint64_t key = 0;
    for (uint32_t i = 0; i < rule.length; i++) {
        key = Hash_Combine(key, rule.key == KEY_EXACT      ? items[i].exact
                                : rule.key == KEY_IDENTITY ? Signature_Identity(&items[i])
                                                           : Signature_Family(&items[i]));
    }
    return key;
}

// The low half of a key's entry is its index in `a` plus one, or this. The high half says whether
// `b` has it.
#define REPEATED UINT32_MAX

static bool Aligner_FindUnique(const Aligner *aligner, Gap gap, AnchorRule rule, Anchors *anchors) {
    Map places = {0};
    bool ok = true;
    for (uint32_t i = gap.a; ok && gap.a_end - i >= rule.length; i++) {
        MapEntry *entry = Map_Insert(&places, AnchorRule_Key(rule, &aligner->a.items[i]));
        if ((ok = entry != NULL)) {
            entry->number = entry->number == 0 ? i + 1 : REPEATED;
        }
    }
    // Each unique item of `a` remembers its one partner, so the anchors come out in order.
    for (uint32_t j = gap.b; ok && gap.b_end - j >= rule.length; j++) {
        MapEntry *entry = Map_Find(&places, AnchorRule_Key(rule, &aligner->b.items[j]));
        if (entry && (uint32_t)entry->number != REPEATED) {
            const bool first = entry->number >> 32 == 0;
            aligner->partners[(uint32_t)entry->number - 1] = first ? j : NO_PARTNER;
            entry->number |= (uint64_t)1 << 32;
        }
    }
    for (uint32_t i = gap.a; i < gap.a_end; i++) {
        if (aligner->partners[i] != NO_PARTNER) {
            ok = ok && ARRAY_PUSH(anchors, (Anchor){i, aligner->partners[i], NO_PARTNER});
            aligner->partners[i] = NO_PARTNER;
        }
    }
    Map_Free(&places);
    return ok;
}

// Keeps the longest chain of anchors that rises on both sides.
static bool Anchors_KeepRising(Anchors *anchors) {
    uint32_t *tails = malloc(anchors->count * sizeof *tails); // of the best chain of each length
    if (!tails) {
        return false;
    }
    uint32_t length = 0;
    for (uint32_t i = 0; i < anchors->count; i++) {
        uint32_t low = 0;
        for (uint32_t high = length; low < high;) {
            const uint32_t middle = low + (high - low) / 2;
            if (anchors->items[tails[middle]].b < anchors->items[i].b) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        anchors->items[i].previous = low > 0 ? tails[low - 1] : NO_PARTNER;
        tails[low] = i;
        length = MAX(length, low + 1);
    }
    for (uint32_t k = length; k-- > 1;) {
        tails[k - 1] = anchors->items[tails[k]].previous;
    }
    for (uint32_t k = 0; k < length; k++) {
        anchors->items[k] = anchors->items[tails[k]];
    }
    anchors->count = length;
    free(tails);
    return true;
}

static bool Aligner_FindAnchors(const Aligner *aligner, Gap gap, Anchors *anchors) {
    static const AnchorRule rules[] = {
        {KEY_EXACT, 1}, {KEY_EXACT, RUN_LENGTH}, {KEY_IDENTITY, 1}, {KEY_IDENTITY, RUN_LENGTH}};
    for (size_t i = 0; i < COUNT_OF(rules) && anchors->count == 0; i++) {
        if ((aligner->mode == ALIGN_SIMILAR || rules[i].key == KEY_EXACT) &&
            !Aligner_FindUnique(aligner, gap, rules[i], anchors)) {
            return false;
        }
    }
    return anchors->count == 0 || Anchors_KeepRising(anchors);
}

static bool Aligner_AreEqual(const Aligner *aligner, uint32_t i, uint32_t j) {
    return aligner->a.items[i].exact == aligner->b.items[j].exact &&
           aligner->a.items[i].kind == aligner->b.items[j].kind;
}

static bool Aligner_FillGap(const Aligner *aligner, Gap gap, uint32_t depth) {
    while (gap.a < gap.a_end && gap.b < gap.b_end && Aligner_AreEqual(aligner, gap.a, gap.b)) {
        aligner->partners[gap.a++] = gap.b++;
    }
    while (gap.a < gap.a_end && gap.b < gap.b_end &&
           Aligner_AreEqual(aligner, gap.a_end - 1, gap.b_end - 1)) {
        aligner->partners[--gap.a_end] = --gap.b_end;
    }
    if (gap.a == gap.a_end || gap.b == gap.b_end) {
        return true;
    }
    Anchors anchors = {0};
    const bool large = MAX(gap.a_end - gap.a, gap.b_end - gap.b) > WINDOW;
    bool ok = !large || depth == DEEPEST || Aligner_FindAnchors(aligner, gap, &anchors);
    for (size_t i = 0; ok && i < anchors.count; i++) {
        const Anchor *anchor = &anchors.items[i];
        ok = Aligner_FillGap(aligner, (Gap){gap.a, anchor->a, gap.b, anchor->b}, depth + 1);
        if (aligner->a.items[anchor->a].kind == aligner->b.items[anchor->b].kind) {
            aligner->partners[anchor->a] = anchor->b;
        }
        gap.a = anchor->a + 1;
        gap.b = anchor->b + 1;
    }
    if (anchors.count > 0) {
        ok = ok && Aligner_FillGap(aligner, gap, depth + 1);
    } else {
        while (ok && gap.a < gap.a_end && gap.b < gap.b_end) {
            Aligner_SearchWindow(aligner, &gap);
        }
    }
    ARRAY_FREE(&anchors);
    return ok;
}

static void Partners_Clear(uint32_t *partners, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        partners[i] = NO_PARTNER;
    }
}

bool Sequence_Align(Sequence a, Sequence b, AlignMode mode, uint32_t *partners, RpError *error) {
    Partners_Clear(partners, a.count);
    return Aligner_FillGap(&(Aligner){a, b, mode, partners}, (Gap){0, a.count, 0, b.count}, 0) ||
           Error_OutOfMemory(error);
}

// ---- Matching in any order

// Gives each free item of `a` the first free item of `b` with its key, if that is alike enough.
// `next` chains the items of `b` that share a key, and is `b.count` for one that is taken.
static bool Aligner_MatchByKey(const Aligner *aligner, AnchorRule rule, float least,
                               uint32_t *next) {
    const uint32_t taken = aligner->b.count;
    Map heads = {0}; // the index plus one
    bool ok = true;
    for (uint32_t j = aligner->b.count; ok && j-- > 0;) {
        if (next[j] != taken) {
            MapEntry *head = Map_Insert(&heads, AnchorRule_Key(rule, &aligner->b.items[j]));
            if ((ok = head != NULL)) {
                next[j] = (uint32_t)head->number - 1;
                head->number = j + 1;
            }
        }
    }
    for (uint32_t i = 0; ok && i < aligner->a.count; i++) {
        const Signature *item = &aligner->a.items[i];
        MapEntry *head = Map_Find(&heads, AnchorRule_Key(rule, item));
        const uint32_t j = head ? (uint32_t)head->number - 1 : NO_PARTNER;
        if (aligner->partners[i] == NO_PARTNER && j != NO_PARTNER &&
            Signature_Similarity(item, &aligner->b.items[j]) >= least) {
            aligner->partners[i] = j;
            head->number = next[j] + 1;
            next[j] = taken;
        }
    }
    Map_Free(&heads);
    return ok;
}

bool Sequence_Match(Sequence a, Sequence b, float least, uint32_t *partners, RpError *error) {
    Partners_Clear(partners, a.count);
    if (a.count == 0 || b.count == 0) {
        return true;
    }
    const Aligner aligner = {a, b, ALIGN_SIMILAR, partners};
    uint32_t *next = calloc(b.count, sizeof *next);
    const bool ok = next && Aligner_MatchByKey(&aligner, (AnchorRule){KEY_EXACT, 1}, 1, next) &&
                    Aligner_MatchByKey(&aligner, (AnchorRule){KEY_IDENTITY, 1}, least, next) &&
                    Aligner_MatchByKey(&aligner, (AnchorRule){KEY_FAMILY, 1}, least, next);
    free(next);
    return ok || Error_OutOfMemory(error);
}
