#include "capture/vulkan/memory/range_set.h"

#include <string.h>

// The index of the first range that ends at or after `offset`.
static size_t RangeSet_Seek(const RangeSet *set, uint64_t offset) {
    size_t low = 0;
    size_t high = set->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (set->items[middle].end < offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

// Puts `count` ranges in the place of those from `first` up to `last`.
static bool RangeSet_Replace(RangeSet *set, size_t first, size_t last, const Range *ranges,
                             size_t count) {
    if (!ARRAY_RESERVE(set, set->count + 2)) {
        return false;
    }
    memmove(set->items + first + count, set->items + last, (set->count - last) * sizeof(Range));
    memcpy(set->items + first, ranges, count * sizeof(Range));
    set->count = set->count - (last - first) + count;
    return true;
}

bool RangeSet_Add(RangeSet *set, Range range) {
    if (Range_IsEmpty(range)) {
        return true;
    }
    const size_t first = RangeSet_Seek(set, range.start);
    size_t last = first;
    for (; last < set->count && set->items[last].start <= range.end; last++) {
        range.start = MIN(range.start, set->items[last].start);
        range.end = MAX(range.end, set->items[last].end);
    }
    return RangeSet_Replace(set, first, last, &range, 1);
}

bool RangeSet_Remove(RangeSet *set, Range range) {
    const size_t first = RangeSet_Seek(set, range.start + 1);
    size_t last = first;
    while (last < set->count && set->items[last].start < range.end) {
        last++;
    }
    if (first == last || Range_IsEmpty(range)) {
        return true;
    }
    Range kept[2];
    size_t count = 0;
    if (set->items[first].start < range.start) {
        kept[count++] = (Range){set->items[first].start, range.start};
    }
    if (set->items[last - 1].end > range.end) {
        kept[count++] = (Range){range.end, set->items[last - 1].end};
    }
    return RangeSet_Replace(set, first, last, kept, count);
}

bool RangeSet_Split(const RangeSet *set, Range *range, Range *part) {
    const size_t index = RangeSet_Seek(set, range->start + 1);
    const Range next = index < set->count ? set->items[index] : (Range){UINT64_MAX, UINT64_MAX};
    const bool inside = next.start <= range->start;
    *part = (Range){range->start, MIN(range->end, inside ? next.end : next.start)};
    range->start = part->end;
    return inside;
}
