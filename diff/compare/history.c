// Keeps the ledgers of each storage up to date.
#include "diff/compare/history.h"

#include <string.h>

enum {
    MOST_STRETCHES = 1 << 15, // of one ledger, so that scattered writes take bounded memory
    SMALLEST_TWIN = 1024,     // fewer bytes are quicker to compare again than to remember
};

static void Record_Free(Record *record) {
    Ledger_Free(&record->writers);
    Ledger_Free(&record->doubts);
    Ledger_Free(&record->twins);
    free(record);
}

void History_Free(History *history) {
    for (MapEntry *slot = NULL; (slot = Map_Next(&history->records, slot));) {
        Record_Free(slot->pointer);
    }
    Map_Free(&history->records);
    ARRAY_FREE(&history->scratch);
}

bool History_Add(History *history, const Resource *resource) {
    Record *record = Map_Get(&history->records, (uintptr_t)resource->storage);
    if (!record) {
        record = calloc(1, sizeof *record);
        if (!record || !Map_Put(&history->records, (uintptr_t)resource->storage, record)) {
            free(record);
            return false;
        }
    }
    record->users++;
    record->version = ++history->versions;
    return true;
}

void History_Remove(History *history, const Resource *resource) {
    Record *record = Map_Get(&history->records, (uintptr_t)resource->storage);
    if (--record->users == 0) {
        Record_Free(Map_Remove(&history->records, (uintptr_t)resource->storage));
    }
}

void History_BeginPass(History *history) {
    history->passes += history->open_passes++ == 0;
}

void History_EndPass(History *history) {
    history->open_passes--;
}

static bool History_IsUnsettled(const History *history, const Record *record) {
    return history->open_passes > 0 && record->written_in_pass == history->passes;
}

static void Record_PaintTwins(Record *record, History *history, Stretch stretch) {
    history->failed |= !Ledger_Paint(&record->twins, &stretch, 1);
    if (record->twins.stretches.count > MOST_STRETCHES) {
        Ledger_Free(&record->twins);
    }
}

void History_NoteWrite(History *history, const Region *region) {
    Record *record = History_Record(history, region);
    const uint64_t begin = Region_Address(region, 0);
    record->version = ++history->versions;
    record->written_in_pass = history->open_passes > 0 ? history->passes : 0;
    if (record->twins.stretches.count > 0 && Region_Extent(region) > 0) {
        Record_PaintTwins(record, history, (Stretch){begin, begin + Region_Extent(region)});
    }
}

static void History_Paint(History *history, Record *record, Ledger *ledger) {
    record->version = ++history->versions;
    history->failed |= !Ledger_Paint(ledger, history->scratch.items, history->scratch.count);
    if (ledger->stretches.count > MOST_STRETCHES) {
        Ledger_Coarsen(ledger);
    }
}

void History_PaintWriters(History *history, const Region *region) {
    Record *record = History_Record(history, region);
    History_Paint(history, record, &record->writers);
}

void History_PaintDoubts(History *history, const Region *region) {
    Record *record = History_Record(history, region);
    History_Paint(history, record, &record->doubts);
}

static void History_CoverRows(History *history, const Region *region, Mark *mark) {
    const bool tight = Region_IsTight(region);
    history->scratch.count = 0;
    for (uint64_t row = 0; row < (tight ? 1 : region->rows); row++) {
        const uint64_t begin = Region_Address(region, row);
        history->failed |= !Stretches_Add(
            &history->scratch,
            (Stretch){begin, begin + (tight ? Region_Size(region) : region->row_bytes), mark});
    }
}

void History_Replace(History *history, const Region *region, Mark *mark) {
    Record *record = History_Record(history, region);
    History_CoverRows(history, region, mark);
    History_Paint(history, record, &record->writers);
    if (record->doubts.stretches.count > 0) {
        History_CoverRows(history, region, NULL);
        History_Paint(history, record, &record->doubts);
    }
}

void History_Doubt(History *history, const Region *region, Mark *mark) {
    History_CoverRows(history, region, mark);
    History_PaintDoubts(history, region);
}

// Makes the marks of copied bytes. Neighbours often share theirs, so it remembers the last.
typedef struct Copier {
    History *history;
    Site site;
    const Mark *source;
    ARRAY(Mark *) made;
} Copier;

static Mark *Copier_Mark(Copier *copier, const Mark *source) {
    if (copier->made.count == 0 || source != copier->source) {
        Mark fields = source ? *source : (Mark){0};
        fields.tick = copier->history->tick;
        fields.copier = fields.copier.command != 0 ? fields.copier : copier->site;
        Mark *mark = Mark_Create(fields);
        if (!mark || !ARRAY_PUSH(&copier->made, mark)) {
            Mark_Release(mark);
            copier->history->failed = true;
            return NULL;
        }
        copier->source = source;
    }
    return copier->made.items[copier->made.count - 1];
}

// Fills the scratch with the marks of `ledger`, moved from one region to the other.
static void Copier_Move(Copier *copier, const Ledger *ledger, const Region *to, const Region *from,
                        bool marks_gaps) {
    History *history = copier->history;
    const bool tight = Region_IsTight(to) && Region_IsTight(from);
    const uint64_t length = tight ? Region_Size(to) : to->row_bytes;
    history->scratch.count = 0;
    for (uint64_t row = 0; row < (tight ? 1 : to->rows); row++) {
        const uint64_t source = Region_Address(from, row);
        const uint64_t target = Region_Address(to, row);
        for (uint64_t done = 0, end; done < length; done = end) {
            const Stretch found = Ledger_At(ledger, source + done);
            end = MIN(found.end - source, length);
            Mark *mark = found.mark || marks_gaps ? Copier_Mark(copier, found.mark) : NULL;
            history->failed |=
                !Stretches_Add(&history->scratch, (Stretch){target + done, target + end, mark});
        }
    }
}

void History_Copy(History *history, const Region *to, const Region *from, Site site) {
    const Record *source = History_Record(history, from);
    Record *target = History_Record(history, to);
    Copier copier = {history, site};
    if (source->doubts.stretches.count > 0 || target->doubts.stretches.count > 0) {
        Copier_Move(&copier, &source->doubts, to, from, false);
        History_Paint(history, target, &target->doubts);
    }
    Copier_Move(&copier, &source->writers, to, from, true);
    History_Paint(history, target, &target->writers);
    for (size_t i = 0; i < copier.made.count; i++) {
        Mark_Release(copier.made.items[i]);
    }
    ARRAY_FREE(&copier.made);
}

// Returns how many bytes at the start are equal, and counts those that it had to look at.
static uint64_t Records_CountEqual(Record *const records[], const Region pair[], Pool *pool,
                                   uint64_t *seen) {
    const uint64_t size = Region_Size(&pair[SIDE_A]);
    const uint64_t a = Region_Address(&pair[SIDE_A], 0);
    const uint64_t b = Region_Address(&pair[SIDE_B], 0);
    for (uint64_t done = 0, end; done < size; done = end) {
        const Stretch in_a = Ledger_At(&records[SIDE_A]->twins, a + done);
        const Stretch in_b = Ledger_At(&records[SIDE_B]->twins, b + done);
        end = MIN(MIN(in_a.end - a, in_b.end - b), size);
        if (!in_a.mark || in_a.mark != in_b.mark || in_a.mark->shift != a - b) {
            const uint64_t equal = Bytes_MismatchOn(pool, Region_Row(&pair[SIDE_A], 0),
                                                    Region_Row(&pair[SIDE_B], 0), done, end);
            *seen += equal - done;
            if (equal < end) {
                return equal;
            }
        }
    }
    return size;
}

bool History_AreEqual(History *history, const Region pair[SIDE_COUNT]) {
    const Region *a = &pair[SIDE_A];
    const Region *b = &pair[SIDE_B];
    if (!Region_IsTight(a) || !Region_IsTight(b)) {
        bool equal = true;
        for (uint64_t row = 0; equal && row < a->rows; row++) {
            equal = memcmp(Region_Row(a, row), Region_Row(b, row), a->row_bytes) == 0;
        }
        return equal;
    }
    if (Region_Size(a) < SMALLEST_TWIN) {
        return memcmp(Region_Row(a, 0), Region_Row(b, 0), Region_Size(a)) == 0;
    }
    Record *const records[] = {History_Record(history, a), History_Record(history, b)};
    uint64_t seen = 0;
    const uint64_t equal = Records_CountEqual(records, pair, history->pool, &seen);
    if (seen >= SMALLEST_TWIN && !History_IsUnsettled(history, records[SIDE_A]) &&
        !History_IsUnsettled(history, records[SIDE_B])) {
        Mark *mark = Mark_Create((Mark){.shift = Region_Address(a, 0) - Region_Address(b, 0)});
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            const uint64_t begin = Region_Address(&pair[side], 0);
            Record_PaintTwins(records[side], history, (Stretch){begin, begin + equal, mark});
        }
        Mark_Release(mark);
    }
    return equal == Region_Size(a);
}
