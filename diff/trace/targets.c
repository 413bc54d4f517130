// Compares a command's targets before and after it, element by element.
#include "diff/trace/targets.h"

#include "diff/trace/contents.h"

#include <string.h>

enum {
    BRIDGED_ELEMENTS = 8, // owned elements with at most this many equal ones between share a run
    MOST_ATTACHMENTS = 2 * (RP_MAX_COLOR_TARGETS + 2),
};

void Targets_Free(Targets *targets) {
    ARRAY_FREE(&targets->list);
    ARRAY_FREE(&targets->runs);
    ARRAY_FREE(&targets->regions[SIDE_A]);
    ARRAY_FREE(&targets->regions[SIDE_B]);
    Bytes_Free(&targets->copies);
}

// Both sides bring up the attachments that they write, and those come last.
static void Targets_Add(Targets *targets, Target target) {
    const Side side = Target_Side(&target);
    for (size_t i = 1; i <= MIN(targets->list.count, (size_t)MOST_ATTACHMENTS); i++) {
        const Region *known = &targets->list.items[targets->list.count - i].regions[side];
        if (known->resource == target.regions[side].resource &&
            known->offset == target.regions[side].offset &&
            Region_HasShapeOf(known, &target.regions[side])) {
            return;
        }
    }
    targets->failed |= !ARRAY_PUSH(&targets->list, target);
}

// `accesses` may lack one side's.
static void Targets_AddAccesses(Targets *targets, const Access *const accesses[],
                                const Access *writer) {
    Regions *regions = targets->regions;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        regions[side].count = 0;
        targets->failed |=
            accesses[side] && !Regions_Add(&regions[side], accesses[side], CUT_WHOLE);
    }
    const Target model = {.blends = writer->role == ROLE_COLOR_TARGET && writer->reads,
                          .is_attachment = Access_IsAttachment(writer),
                          .is_color = writer->role == ROLE_COLOR_TARGET};
    for (size_t i = 0; i < MAX(regions[SIDE_A].count, regions[SIDE_B].count); i++) {
        if (i < MIN(regions[SIDE_A].count, regions[SIDE_B].count) &&
            Region_HasShapeOf(&regions[SIDE_A].items[i], &regions[SIDE_B].items[i])) {
            Target both = model;
            both.regions[SIDE_A] = regions[SIDE_A].items[i];
            both.regions[SIDE_B] = regions[SIDE_B].items[i];
            Targets_Add(targets, both);
            continue;
        }
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            if (i < regions[side].count) {
                Target alone = model;
                alone.regions[side] = regions[side].items[i];
                Targets_Add(targets, alone);
            }
        }
    }
}

uint64_t Targets_List(Targets *targets, const Duet *duet) {
    targets->list.count = targets->runs.count = 0;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        const Player *player = &duet->players[side];
        const Player *other = &duet->players[!side];
        for (size_t i = 0; i < player->accesses.count; i++) {
            const Access *accesses[SIDE_COUNT] = {0};
            const Access *access = accesses[side] = &player->accesses.items[i];
            // The other draw may leave alone an attachment that its pass has.
            if (access->writes && other->step) {
                accesses[!side] = Access_IsAttachment(access)
                                      ? Accesses_FindPart(&other->attachments, access, 0)
                                      : Accesses_FindPart(&other->accesses, access, i);
            }
            const bool listed = side == SIDE_B && accesses[SIDE_A] && accesses[SIDE_A]->writes &&
                                !Access_IsAttachment(access);
            if (access->writes && !listed) {
                Targets_AddAccesses(targets, accesses, access);
            }
        }
    }
    uint64_t size = 0;
    for (size_t i = 0; i < targets->list.count; i++) {
        size += Region_Size(&targets->list.items[i].regions[Target_Side(&targets->list.items[i])]);
    }
    return size;
}

void Targets_Remember(Targets *targets, Duet *duet, bool for_trial) {
    uint64_t room = 0;
    for (size_t i = 0; i < targets->list.count; i++) {
        room += Region_Size(&targets->list.items[i].regions[SIDE_A]) +
                Region_Size(&targets->list.items[i].regions[SIDE_B]);
    }
    targets->copies.size = 0;
    if (!Bytes_Reserve(&targets->copies, room + 1)) {
        targets->failed = true;
        targets->list.count = 0;
    }
    for (size_t i = 0; i < targets->list.count; i++) {
        Target *target = &targets->list.items[i];
        const bool equal =
            Target_IsPaired(target) && History_AreEqual(&duet->history, target->regions);
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            const Region *region = &target->regions[side];
            if (region->resource && (!equal || (for_trial && side == SIDE_B))) {
                target->before[side] = targets->copies.data + targets->copies.size;
                for (uint64_t row = 0; row < region->rows; row++) {
                    Bytes_Append(&targets->copies, Region_Row(region, row), region->row_bytes);
                }
            }
        }
    }
}

// One row of one target, as it is examined.
typedef struct RowScan {
    Targets *targets;
    Target *target;
    uint64_t row;
    uint64_t size;
    uint32_t unit;
    Run run;          // the owned one that is growing
    uint64_t settled; // the end of the last element that differs
} RowScan;

// Equal pixels of an attachment lose their marks. Other targets keep those of their uploads.
static void RowScan_Emit(RowScan *scan, Run run) {
    if (run.begin < run.end &&
        (run.owned || (scan->target->is_attachment && Target_IsPaired(scan->target)))) {
        scan->targets->failed |= !ARRAY_PUSH(&scan->targets->runs, run);
    }
}

// Adds an element that differs. All since the last one are equal.
static void RowScan_Add(RowScan *scan, uint64_t begin, uint64_t end, bool owned) {
    const bool grows = owned && scan->run.owned &&
                       begin - scan->settled <= (uint64_t)BRIDGED_ELEMENTS * scan->unit;
    if (!grows) {
        if (scan->run.owned) {
            RowScan_Emit(scan, scan->run);
        }
        RowScan_Emit(scan, (Run){scan->row, scan->settled, begin, false});
        scan->run = (Run){scan->row, begin, end, owned};
    }
    scan->run.end = scan->settled = end;
    scan->target->owned += owned;
}

// An element that differed already becomes this command's only if it writes over it.
static bool RowScan_Owns(const RowScan *scan, const uint8_t *const now[], uint64_t at,
                         size_t size) {
    const Target *target = scan->target;
    if (!Target_IsPaired(target) || !target->before[SIDE_A]) {
        return true;
    }
    const uint8_t *a = target->before[SIDE_A] + scan->row * scan->size + at;
    const uint8_t *b = target->before[SIDE_B] + scan->row * scan->size + at;
    return Element_Equals(a, b, size) ||
           (!target->blends && !(Element_Equals(a, now[SIDE_A] + at, size) &&
                                 Element_Equals(b, now[SIDE_B] + at, size)));
}

static void RowScan_Run(RowScan *scan, Pairing *pairing) {
    const Target *target = scan->target;
    const Side side = Target_Side(target);
    const bool paired = Target_IsPaired(target);
    const uint8_t *const now[] = {Region_Row(&target->regions[side], scan->row),
                                  paired ? Region_Row(&target->regions[SIDE_B], scan->row)
                                         : target->before[side] + scan->row * scan->size};
    const bool may_hold_addresses = paired && !target->regions[side].format;
    for (uint64_t at = 0, end;
         (at = Bytes_MismatchElement(now[0], now[1], at, scan->size, scan->unit)) < scan->size;
         at = end) {
        end = MIN(at + scan->unit, scan->size);
        if (!may_hold_addresses ||
            !Pairing_IsSameAddress(pairing, now[0], now[1], at, scan->size)) {
            RowScan_Add(scan, at, end, RowScan_Owns(scan, now, at, end - at));
        }
    }
    RowScan_Add(scan, scan->size, scan->size, false);
}

const Target *Targets_Examine(Targets *targets, Duet *duet) {
    const Target *best = NULL;
    for (size_t i = 0; i < targets->list.count; i++) {
        Target *target = &targets->list.items[i];
        const Region *region = &target->regions[Target_Side(target)];
        const bool tight =
            Region_IsTight(&target->regions[SIDE_A]) && Region_IsTight(&target->regions[SIDE_B]);
        target->first_run = targets->runs.count;
        for (uint64_t row = 0; row < (tight ? 1 : region->rows); row++) {
            RowScan scan = {targets, target, row, tight ? Region_Size(region) : region->row_bytes,
                            region->unit};
            RowScan_Run(&scan, &duet->pairing);
        }
        target->run_count = targets->runs.count - target->first_run;
        if (target->owned > 0 && (!best || (target->is_color && !best->is_color))) {
            best = target;
        }
    }
    return best;
}

// A command that one side alone blends in leaves an earlier cause its pixels.
static void History_AddUnder(History *history, const Region *region, Stretch stretch) {
    const Ledger *writers = &History_Record(history, region)->writers;
    for (uint64_t at = stretch.begin, end; at < stretch.end; at = end) {
        const Stretch found = Ledger_At(writers, at);
        end = MIN(found.end, stretch.end);
        if (!found.mark || !found.mark->cause) {
            history->failed |= !Stretches_Add(&history->scratch, (Stretch){at, end, stretch.mark});
        }
    }
}

void Targets_Paint(const Targets *targets, History *history, Mark *mark) {
    for (size_t i = 0; i < targets->list.count * SIDE_COUNT; i++) {
        const Target *target = &targets->list.items[i / SIDE_COUNT];
        const Region *region = &target->regions[i % SIDE_COUNT];
        if (!region->resource) {
            continue;
        }
        history->scratch.count = 0;
        for (size_t r = 0; r < target->run_count; r++) {
            const Run *run = &targets->runs.items[target->first_run + r];
            const uint64_t row = Region_Address(region, run->row);
            const Stretch stretch = {row + run->begin, row + run->end, run->owned ? mark : NULL};
            if (target->blends && !Target_IsPaired(target)) {
                History_AddUnder(history, region, stretch);
            } else {
                history->failed |= !Stretches_Add(&history->scratch, stretch);
            }
        }
        History_PaintWriters(history, region);
    }
}

static bool Region_HasDoubt(const Region *region, const History *history, bool excused) {
    const Stretch doubt =
        Ledger_At(&History_Record(history, region)->doubts, Region_Address(region, 0));
    return doubt.mark && doubt.end >= Region_Address(region, 0) + region->row_bytes &&
           (excused || !Cause_Root(doubt.mark->cause)->excused);
}

bool Targets_HaveDoubts(const Targets *targets, const History *history, bool excused) {
    bool all = true;
    for (size_t i = 0; all && i < targets->list.count; i++) {
        const Target *target = &targets->list.items[i];
        all = Region_HasDoubt(&target->regions[Target_Side(target)], history, excused);
    }
    return all;
}

void Targets_Doubt(const Targets *targets, History *history, Mark *mark) {
    for (size_t i = 0; i < targets->list.count * SIDE_COUNT; i++) {
        const Region *region = &targets->list.items[i / SIDE_COUNT].regions[i % SIDE_COUNT];
        if (region->resource &&
            !Region_HasDoubt(region, history, Cause_Root(mark->cause)->excused)) {
            History_Doubt(history, region, mark);
        }
    }
}
