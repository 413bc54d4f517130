// Scans two regions, and looks up each differing element in the history.
#include "diff/compare/stains.h"

// Reads one ledger at rising addresses.
typedef struct Cursor {
    const Ledger *ledger;
    Stretch stretch;
} Cursor;

typedef struct Scan {
    Stains *stains;
    Pairing *pairing;
    const Region *pair;
    Cursor writers[SIDE_COUNT];
    Cursor doubts[SIDE_COUNT];
    Stain *current; // of the last element, for as long as no cursor moves
    bool excused;
} Scan;

static bool Cursor_Move(Cursor *cursor, uint64_t address) {
    if (address < cursor->stretch.end) {
        return false;
    }
    cursor->stretch = Ledger_At(cursor->ledger, address);
    return true;
}

// The later of two writers answers for a byte, unless it has nothing to answer for.
static Cause *Marks_Cause(const Mark *a, const Mark *b) {
    const Mark *later = !a || (b && b->tick > a->tick) ? b : a;
    const Mark *earlier = later == a ? b : a;
    if (!later || later->cause) {
        return later ? later->cause : NULL;
    }
    return earlier && (!Site_IsUpload(later->writer) || earlier->tick == later->tick)
               ? earlier->cause
               : NULL;
}

static void Scan_FindStain(Scan *scan) {
    Stain stain = {
        .marks = {scan->writers[SIDE_A].stretch.mark, scan->writers[SIDE_B].stretch.mark}};
    scan->excused = stain.marks[SIDE_A] && stain.marks[SIDE_A]->timestamps && stain.marks[SIDE_B] &&
                    stain.marks[SIDE_B]->timestamps;
    stain.cause = Marks_Cause(stain.marks[SIDE_A], stain.marks[SIDE_B]);
    if (!stain.cause) {
        stain.cause =
            Marks_Cause(scan->doubts[SIDE_A].stretch.mark, scan->doubts[SIDE_B].stretch.mark);
        stain.doubtful = stain.cause != NULL;
    }
    scan->excused &= !stain.cause;
    Stains *stains = scan->stains;
    for (uint32_t i = 0; i < stains->count; i++) {
        scan->current = &stains->items[i];
        const Stain *known = scan->current;
        if (stain.cause ? known->cause && Cause_Root(known->cause) == Cause_Root(stain.cause)
                        : !known->cause && known->marks[SIDE_A] == stain.marks[SIDE_A] &&
                              known->marks[SIDE_B] == stain.marks[SIDE_B]) {
            scan->current->doubtful &= stain.doubtful;
            return;
        }
    }
    if (stains->count < MOST_STAINS && !scan->excused) {
        scan->current = &stains->items[stains->count++];
        *scan->current = stain;
    }
}

// `byte` is the first that differs in the element.
static void Scan_Add(Scan *scan, uint64_t row, uint64_t byte, uint64_t element_begin,
                     uint64_t element_end) {
    bool moved = false;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const uint64_t address = Region_Address(&scan->pair[side], row) + byte;
        moved |= Cursor_Move(&scan->writers[side], address);
        moved |= Cursor_Move(&scan->doubts[side], address);
    }
    if (moved) {
        Scan_FindStain(scan);
    }
    if (scan->excused) {
        return;
    }
    Stain *stain = scan->current;
    if (stain->count++ == 0) {
        stain->box = (Box){row, row, element_begin, element_end};
        stain->first_byte = element_begin;
    }
    stain->box.row_end = row + 1;
    stain->box.byte = MIN(stain->box.byte, element_begin);
    stain->box.byte_end = MAX(stain->box.byte_end, element_end);
    scan->stains->total++;
}

static void Stains_Scan(Stains *stains, const History *history, Pairing *pairing,
                        const Region pair[], const ErrorMap *only, uint64_t enough) {
    stains->count = 0;
    stains->total = 0;
    Scan scan = {stains, pairing, pair};
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Record *record = History_Record(history, &pair[side]);
        scan.writers[side].ledger = &record->writers;
        scan.doubts[side].ledger = &record->doubts;
    }
    const uint64_t size = pair->row_bytes;
    const uint32_t unit = pair->unit;
    for (uint64_t row = 0; row < pair->rows; row++) {
        const uint8_t *a = Region_Row(&pair[SIDE_A], row);
        const uint8_t *b = Region_Row(&pair[SIDE_B], row);
        for (uint64_t byte = 0, end; (byte = Bytes_Mismatch(a, b, byte, size)) < size; byte = end) {
            const uint64_t element = byte / unit;
            end = MIN((element + 1) * unit, size);
            if ((only && only->errors[row * (size / unit) + element] <= only->tolerance) ||
                (!pair->format && Pairing_IsSameAddress(pairing, a, b, byte, size))) {
                continue;
            }
            Scan_Add(&scan, row, byte, element * unit, end);
            if (stains->total == enough) {
                return;
            }
        }
    }
}

void Stains_Find(Stains *stains, const History *history, Pairing *pairing,
                 const Region pair[SIDE_COUNT], const ErrorMap *only) {
    Stains_Scan(stains, history, pairing, pair, only, UINT64_MAX);
}

bool Stains_Exist(History *history, Pairing *pairing, const Region pair[SIDE_COUNT]) {
    if (History_AreEqual(history, pair)) {
        return false;
    }
    if (!history->has_timestamps &&
        (pair->format || pairing->catalogs[SIDE_A]->addressed.count == 0)) {
        return true;
    }
    Stains stains;
    Stains_Scan(&stains, history, pairing, pair, NULL, 1);
    return stains.total > 0;
}
