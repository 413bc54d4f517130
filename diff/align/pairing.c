// Decides which objects are partners, and reports those that change or have none.
#include "diff/align/pairing.h"

#include "format/base/hash.h"

#include <string.h>

// Objects of one look and content that went without a partner.
typedef struct Orphan {
    int64_t surplus; // how many more B has had than A
    uint64_t order;
    Site created;
    bool computed;
    ShortText description;
} Orphan;

void Pairing_Free(Pairing *pairing) {
    for (MapEntry *slot = NULL; (slot = Map_Next(&pairing->orphans, slot));) {
        free(slot->pointer);
    }
    Map_Free(&pairing->orphans);
    ARRAY_FREE(&pairing->fresh);
}

static void Pairing_OfferFields(Pairing *pairing, const RpCommand *a, const RpCommand *b);

static void Pairing_Join(Pairing *pairing, Entry *a, Entry *b) {
    pairing->pairs++;
    Catalog_SetPartner(pairing->catalogs[SIDE_A], a, b, pairing->pairs);
    Catalog_SetPartner(pairing->catalogs[SIDE_B], b, a, pairing->pairs);
    pairing->failed |= !ARRAY_PUSH(&pairing->fresh, a);
    if (a->kind == OBJECT_SHADER_VIEW) {
        Pairing_OfferFields(pairing, a->creation, b->creation);
    }
}

// Two that look different are one changed object, unless they have likenesses still to pair with.
// For two that differ only in name, that takes both.
static void Pairing_Offer(Pairing *pairing, Entry *a, Entry *b) {
    if (!a || !b || a->pair != 0 || b->pair != 0 || a->kind != b->kind) {
        return;
    }
    const int likenesses = Catalog_HasUnpaired(pairing->catalogs[SIDE_B], a->look) +
                           Catalog_HasUnpaired(pairing->catalogs[SIDE_A], b->look);
    const bool renamed = a->shape == b->shape && a->content != 0 && a->content == b->content;
    if (a->look == b->look || likenesses <= renamed) {
        Pairing_Join(pairing, a, b);
    }
}

static void Pairing_OfferField(void *context, const FieldDifference *difference) {
    Pairing *pairing = context;
    if (difference->field->type->kind == TYPE_HANDLE && difference->a && difference->b) {
        Pairing_Offer(
            pairing, Catalog_Find(pairing->catalogs[SIDE_A], ((const RpObject *)difference->a)->id),
            Catalog_Find(pairing->catalogs[SIDE_B], ((const RpObject *)difference->b)->id));
    }
}

static void Pairing_OfferFields(Pairing *pairing, const RpCommand *a, const RpCommand *b) {
    Pairing_Compare(pairing, &Schema_Find(a->opcode)->type, (const void *[]){a, b},
                    Pairing_OfferField, pairing);
}

// How much a pair of commands proves about their objects.
typedef enum Evidence {
    EVIDENCE_EQUAL_USE,
    EVIDENCE_SIMILAR_USE,
    EVIDENCE_SIMILAR_UPLOAD, // any two uploads that stand in the same place are aligned
    EVIDENCE_BARRIER,        // one barrier is much like another
    EVIDENCE_COUNT,
} Evidence;

static Evidence Evidence_Of(const Signature *a, const Signature *b) {
    switch (a->kind) {
    case RP_OP_BARRIER:
    case RP_OP_TRANSITION:
    case RP_OP_WAIT_EVENTS:
        return EVIDENCE_BARRIER;
    case RP_OP_WRITE_BUFFER:
    case RP_OP_WRITE_TEXTURE:
        return a->exact == b->exact ? EVIDENCE_EQUAL_USE : EVIDENCE_SIMILAR_UPLOAD;
    default:
        return a->exact == b->exact ? EVIDENCE_EQUAL_USE : EVIDENCE_SIMILAR_USE;
    }
}

void Pairing_Learn(Pairing *pairing, Frame *const frames[SIDE_COUNT]) {
    const Frame *a = frames[SIDE_A];
    const Frame *b = frames[SIDE_B];
    for (Evidence evidence = 0; evidence < EVIDENCE_COUNT; evidence++) {
        for (uint32_t i = 0; i < a->items.count; i++) {
            const uint32_t j = a->items.items[i].partner;
            if (a->items.items[i].has_unpaired && j != NO_PARTNER &&
                Evidence_Of(&a->signatures.items[i], &b->signatures.items[j]) == evidence) {
                Pairing_OfferFields(pairing, Frame_Step(a, i)->command, Frame_Step(b, j)->command);
            }
        }
    }
}

static bool Pairing_LeadToSamePlace(Pairing *pairing, const uint8_t *a, const uint8_t *b) {
    uint64_t addresses[SIDE_COUNT];
    memcpy(&addresses[SIDE_A], a, sizeof *addresses);
    memcpy(&addresses[SIDE_B], b, sizeof *addresses);
    Entry *in_a = Catalog_FindAddress(pairing->catalogs[SIDE_A], addresses[SIDE_A]);
    Entry *in_b = in_a ? Catalog_FindAddress(pairing->catalogs[SIDE_B], addresses[SIDE_B]) : NULL;
    if (!in_b || addresses[SIDE_A] - in_a->address != addresses[SIDE_B] - in_b->address) {
        return false;
    }
    Pairing_Offer(pairing, in_a, in_b);
    return in_a->partner == in_b;
}

bool Pairing_IsSameAddress(Pairing *pairing, const uint8_t *a, const uint8_t *b, uint64_t byte,
                           uint64_t size) {
    if (pairing->catalogs[SIDE_A]->addressed.count == 0) {
        return false;
    }
    // The block may start at either half of a 64-bit word.
    const uint64_t half = sizeof(uint32_t);
    const uint64_t word = byte - byte % half;
    return (Range_Fits(word, 2 * half, size) &&
            Pairing_LeadToSamePlace(pairing, a + word, b + word)) ||
           (word >= half && Range_Fits(word, half, size) &&
            Pairing_LeadToSamePlace(pairing, a + word - half, b + word - half));
}

// ---- Objects that nothing has used

typedef enum Likeness { LIKE_IN_CONTENT, LIKE_IN_LOOK, LIKE_IN_NAME, LIKENESS_COUNT } Likeness;

// 0 where the entry cannot be paired this way.
static uint64_t Entry_Likeness(const Entry *entry, Likeness likeness) {
    return entry->pair != 0              ? 0
           : likeness == LIKE_IN_CONTENT ? entry->look + entry->content + entry->descriptor_sum
           : likeness == LIKE_IN_LOOK    ? entry->look
           : entry->name                 ? Hash_String(entry->name, entry->kind)
                                         : 0;
}

static bool Pairing_PairAlike(Pairing *pairing, Entry **const lists[], Likeness likeness) {
    ARRAY(Signature) keys[SIDE_COUNT] = {0};
    ARRAY(Entry *) entries[SIDE_COUNT] = {0};
    bool ok = true;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        for (Entry **entry = lists[side]; ok && *entry; entry++) {
            const Signature key = {Entry_Likeness(*entry, likeness), (uint16_t)(*entry)->kind, 1};
            ok = key.exact == 0 ||
                 (ARRAY_PUSH(&keys[side], key) && ARRAY_PUSH(&entries[side], *entry));
        }
    }
    const Sequence a = {keys[SIDE_A].items, (uint32_t)keys[SIDE_A].count};
    const Sequence b = {keys[SIDE_B].items, (uint32_t)keys[SIDE_B].count};
    uint32_t *partners = calloc(a.count + 1U, sizeof *partners);
    ok = ok && partners && Sequence_Match(a, b, 1, partners, NULL);
    for (uint32_t i = 0; ok && i < a.count; i++) {
        Entry *partner = partners[i] != NO_PARTNER ? entries[SIDE_B].items[partners[i]] : NULL;
        if (partner && partner->pair == 0 && entries[SIDE_A].items[i]->pair == 0) {
            Pairing_Join(pairing, entries[SIDE_A].items[i], partner);
        }
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        ARRAY_FREE(&keys[side]);
        ARRAY_FREE(&entries[side]);
    }
    free(partners);
    return ok;
}

void Pairing_PairLeftovers(Pairing *pairing) {
    Entry **const lists[] = {Catalog_List(pairing->catalogs[SIDE_A]),
                             Catalog_List(pairing->catalogs[SIDE_B])};
    bool ok = lists[SIDE_A] && lists[SIDE_B];
    for (Likeness likeness = 0; ok && likeness < LIKENESS_COUNT; likeness++) {
        ok = Pairing_PairAlike(pairing, lists, likeness);
    }
    pairing->failed |= !ok;
    free(lists[SIDE_A]);
    free(lists[SIDE_B]);
}

// ---- Reporting

static void Pairing_ReportPair(Pairing *pairing, const Entry *a, const Entry *b, uint64_t frame) {
    Bytes detail = {0};
    if (Hash_String(a->name, 0) != Hash_String(b->name, 0)) {
        Bytes_Format(&detail, "name %s -> %s", Text_Quoted(a->name).text,
                     Text_Quoted(b->name).text);
    }
    const uint64_t fields = Pairing_DescribeFields(
        pairing, (const RpCommand *[]){a->creation, b->creation}, false, &detail);
    DiffReport *report = pairing->report;
    Difference *difference = detail.size > 0
                                 ? DiffReport_Count(report, FAIL_ON_COMMANDS,
                                                    Hash_Combine(a->look, fields), frame, false)
                                 : NULL;
    if (difference && difference->count == 1) {
        difference->change = CHANGE_MODIFIED;
        difference->sites[SIDE_A] = a->created;
        difference->sites[SIDE_B] = b->created;
        difference->subject = Strings_Copy(&report->strings, Entry_Describe(a).text);
        difference->detail = Strings_Take(&report->strings, &detail);
    }
    Bytes_Free(&detail);
}

void Pairing_ReportPairs(Pairing *pairing, uint64_t frame, bool counts) {
    for (size_t i = 0; counts && i < pairing->fresh.count; i++) {
        const Entry *entry = pairing->fresh.items[i];
        if (entry->look != entry->partner->look || entry->kind == OBJECT_SHADER_VIEW) {
            Pairing_ReportPair(pairing, entry, entry->partner, frame);
        }
    }
    pairing->fresh.count = 0;
}

void Pairing_AddOrphan(Pairing *pairing, Side side, const Entry *entry) {
    const uint64_t key = entry->look + entry->content;
    Orphan *orphan = Map_Get(&pairing->orphans, key);
    if (!orphan) {
        orphan = malloc(sizeof *orphan);
        if (!orphan || !Map_Put(&pairing->orphans, key, orphan)) {
            free(orphan);
            pairing->failed = true;
            return;
        }
        *orphan = (Orphan){0, pairing->orphans_made++, entry->created, entry->computed,
                           Entry_Describe(entry)};
    }
    orphan->surplus += side == SIDE_B ? 1 : -1;
    if (orphan->surplus == 0) {
        free(Map_Remove(&pairing->orphans, key));
    }
}

static int Orphan_CompareOrder(const void *left, const void *right) {
    const uint64_t a = ((const Orphan *)left)->order;
    const uint64_t b = ((const Orphan *)right)->order;
    return (a > b) - (a < b);
}

// A resource that holds results is a difference in resources; any other object, in commands.
static void Orphan_Report(const Orphan *orphan, DiffReport *report) {
    const FailOn level = orphan->computed ? FAIL_ON_RESOURCES : FAIL_ON_COMMANDS;
    const Side side = orphan->surplus > 0 ? SIDE_B : SIDE_A;
    const uint64_t count = (uint64_t)llabs(orphan->surplus);
    Difference *difference = DiffReport_Count(report, level, Hash_String("orphan", orphan->order),
                                              orphan->created.frame, false);
    if (difference) {
        difference->change = side == SIDE_B ? CHANGE_ADDED : CHANGE_REMOVED;
        difference->sites[side] = orphan->created;
        difference->subject = Strings_Copy(&report->strings, orphan->description.text);
        if (count > 1) {
            difference->detail =
                Strings_Format(&report->strings, "and %s more like it", Text_Count(count - 1).text);
        }
    }
}

void Pairing_ReportOrphans(Pairing *pairing) {
    ARRAY(Orphan) orphans = {0};
    for (MapEntry *slot = NULL; (slot = Map_Next(&pairing->orphans, slot));) {
        pairing->failed |= !ARRAY_PUSH(&orphans, *(const Orphan *)slot->pointer);
    }
    if (orphans.count > 0) {
        qsort(orphans.items, orphans.count, sizeof *orphans.items, Orphan_CompareOrder);
    }
    for (size_t i = 0; i < orphans.count; i++) {
        Orphan_Report(&orphans.items[i], pairing->report);
    }
    ARRAY_FREE(&orphans);
}
