// Merges runs of stretches into a sorted array. Its gap stays where it last grew or shrank, so an
// upload that comes row by row does not move all that follows for each row.
#include "diff/compare/ledger.h"

#include <string.h>

Mark *Mark_Create(Mark fields) {
    Mark *mark = malloc(sizeof *mark);
    if (mark) {
        *mark = fields;
        mark->references = 1;
        Cause_Retain(mark->cause);
    }
    return mark;
}

void Mark_Release(Mark *mark) {
    if (mark && --mark->references == 0) {
        Cause_Release(mark->cause);
        free(mark);
    }
}

bool Stretches_Add(Stretches *stretches, Stretch stretch) {
    if (stretch.begin >= stretch.end) {
        return true;
    }
    Stretch *last = stretches->count > 0 ? &stretches->items[stretches->count - 1] : NULL;
    if (last && last->end == stretch.begin && last->mark == stretch.mark) {
        last->end = stretch.end;
        return true;
    }
    return ARRAY_PUSH(stretches, stretch);
}

static Stretch *Ledger_Item(const Ledger *ledger, size_t index) {
    const Stretches *all = &ledger->stretches;
    return &all->items[index < ledger->gap ? index : index + all->capacity - all->count];
}

static void Ledger_MoveGap(Ledger *ledger, size_t gap) {
    const Stretches *all = &ledger->stretches;
    if (gap != ledger->gap) {
        Stretch *low = all->items + MIN(gap, ledger->gap);
        Stretch *high = low + (all->capacity - all->count);
        if (gap < ledger->gap) {
            memmove(high, low, (ledger->gap - gap) * sizeof *low);
        } else {
            memmove(low, high, (gap - ledger->gap) * sizeof *low);
        }
        ledger->gap = gap;
    }
}

static bool Ledger_Reserve(Ledger *ledger, size_t count) {
    if (count > ledger->stretches.capacity) {
        Ledger_MoveGap(ledger, ledger->stretches.count);
    }
    return ARRAY_RESERVE(&ledger->stretches, count);
}

// The index of the first stretch that ends after `address`.
static size_t Ledger_Search(const Ledger *ledger, uint64_t address) {
    size_t low = 0;
    for (size_t high = ledger->stretches.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (Ledger_Item(ledger, middle)->end <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

Stretch Ledger_At(const Ledger *ledger, uint64_t address) {
    const size_t index = Ledger_Search(ledger, address);
    if (index == ledger->stretches.count) {
        return (Stretch){address, UINT64_MAX};
    }
    const Stretch found = *Ledger_Item(ledger, index);
    return found.begin <= address ? found : (Stretch){address, found.begin};
}

// Lays `fresh` over `old`, and leaves out what is erased.
static bool Stretches_Merge(Stretches *merged, const Stretch *old, size_t old_count,
                            const Stretch *fresh, size_t fresh_count) {
    uint64_t from = 0; // all before this is settled
    size_t kept = 0;
    bool ok = true;
    for (size_t i = 0; ok && i <= fresh_count; i++) {
        const uint64_t until = i < fresh_count ? fresh[i].begin : UINT64_MAX;
        for (; ok && kept < old_count && old[kept].begin < until; kept++) {
            ok = Stretches_Add(merged, (Stretch){MAX(old[kept].begin, from),
                                                 MIN(old[kept].end, until), old[kept].mark});
            if (old[kept].end > until) {
                break;
            }
        }
        if (i < fresh_count) {
            ok = ok && (!fresh[i].mark || Stretches_Add(merged, fresh[i]));
            from = fresh[i].end;
        }
    }
    return ok;
}

bool Ledger_Paint(Ledger *ledger, const Stretch *stretches, size_t count) {
    if (count == 0) {
        return true;
    }
    Stretches *all = &ledger->stretches;
    const size_t first = Ledger_Search(ledger, stretches[0].begin);
    size_t end = first;
    while (end < all->count && Ledger_Item(ledger, end)->begin < stretches[count - 1].end) {
        end++;
    }
    if (count == 1 && first == end && !stretches[0].mark) {
        return true;
    }
    if (first < ledger->gap && ledger->gap < end) {
        Ledger_MoveGap(ledger, end);
    }
    Stretches merged = {0};
    const bool ok = Stretches_Merge(&merged, first < end ? Ledger_Item(ledger, first) : NULL,
                                    end - first, stretches, count) &&
                    Ledger_Reserve(ledger, all->count + merged.count);
    if (ok) {
        for (size_t i = 0; i < merged.count; i++) {
            merged.items[i].mark->references++;
        }
        for (size_t i = first; i < end; i++) {
            Mark_Release(Ledger_Item(ledger, i)->mark);
        }
        if (first + merged.count != end) {
            Ledger_MoveGap(ledger, end);
            ledger->gap = first + merged.count;
            all->count = all->count - (end - first) + merged.count;
        }
        for (size_t i = 0; i < merged.count; i++) {
            *Ledger_Item(ledger, first + i) = merged.items[i];
        }
    }
    ARRAY_FREE(&merged);
    return ok;
}

// A mark that excuses a difference must not spread.
static bool Mark_TellsMore(const Mark *mark, const Mark *other) {
    if (mark->timestamps != other->timestamps) {
        return other->timestamps;
    }
    return !mark->cause != !other->cause ? mark->cause != NULL : mark->tick > other->tick;
}

void Ledger_Coarsen(Ledger *ledger) {
    Stretches *all = &ledger->stretches;
    Ledger_MoveGap(ledger, all->count);
    size_t kept = 0;
    for (size_t i = 0; i < all->count; i += 2) {
        Stretch joined = all->items[i];
        const Stretch *next = i + 1 < all->count ? &all->items[i + 1] : NULL;
        if (next && joined.mark->timestamps && next->mark->timestamps) {
            all->items[kept++] = joined;
            joined = *next;
        } else if (next) {
            const bool takes_next = Mark_TellsMore(next->mark, joined.mark);
            Mark_Release(takes_next ? joined.mark : next->mark);
            joined = (Stretch){joined.begin, next->end, takes_next ? next->mark : joined.mark};
        }
        all->items[kept++] = joined;
    }
    all->count = ledger->gap = kept;
}

void Ledger_Free(Ledger *ledger) {
    for (size_t i = 0; i < ledger->stretches.count; i++) {
        Mark_Release(Ledger_Item(ledger, i)->mark);
    }
    ARRAY_FREE(&ledger->stretches);
    ledger->gap = 0;
}
