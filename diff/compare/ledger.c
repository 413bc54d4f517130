// Merges runs of stretches into a sorted array.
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

// The index of the first stretch that ends after `address`.
static size_t Ledger_Search(const Ledger *ledger, uint64_t address) {
    size_t low = 0;
    for (size_t high = ledger->stretches.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (ledger->stretches.items[middle].end <= address) {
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
    const Stretch found = ledger->stretches.items[index];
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
    while (end < all->count && all->items[end].begin < stretches[count - 1].end) {
        end++;
    }
    if (count == 1 && first == end && !stretches[0].mark) {
        return true;
    }
    Stretches merged = {0};
    const bool ok = Stretches_Merge(&merged, first < end ? all->items + first : NULL, end - first,
                                    stretches, count) &&
                    ARRAY_RESERVE(all, all->count + merged.count + 1);
    if (ok) {
        for (size_t i = 0; i < merged.count; i++) {
            merged.items[i].mark->references++;
        }
        for (size_t i = first; i < end; i++) {
            Mark_Release(all->items[i].mark);
        }
        if (first + merged.count != end) {
            memmove(all->items + first + merged.count, all->items + end,
                    (all->count - end) * sizeof *all->items);
        }
        for (size_t i = 0; i < merged.count; i++) {
            all->items[first + i] = merged.items[i];
        }
        all->count = all->count - (end - first) + merged.count;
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
    all->count = kept;
}

void Ledger_Free(Ledger *ledger) {
    for (size_t i = 0; i < ledger->stretches.count; i++) {
        Mark_Release(ledger->stretches.items[i].mark);
    }
    ARRAY_FREE(&ledger->stretches);
}
