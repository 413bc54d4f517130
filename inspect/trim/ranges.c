#include "inspect/trim/ranges.h"

#include <string.h>

// The place of the first range that ends at or after `offset`.
static size_t Ranges_Search(const Ranges *ranges, uint64_t offset) {
    size_t low = 0;
    size_t high = ranges->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (ranges->items[middle].end < offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool Ranges_Add(Ranges *ranges, Range range) {
    if (range.begin >= range.end) {
        return true;
    }
    if (!ARRAY_RESERVE(ranges, ranges->count + 1)) {
        return false;
    }
    const size_t first = Ranges_Search(ranges, range.begin);
    size_t after = first;
    for (; after < ranges->count && ranges->items[after].begin <= range.end; after++) {
        range.begin = MIN(range.begin, ranges->items[after].begin);
        range.end = MAX(range.end, ranges->items[after].end);
    }
    if (after != first + 1) {
        memmove(ranges->items + first + 1, ranges->items + after,
                (ranges->count - after) * sizeof range);
        ranges->count = ranges->count + first + 1 - after;
    }
    ranges->items[first] = range;
    return true;
}

bool Ranges_AddExcept(Ranges *ranges, Range range, const Ranges *except) {
    for (size_t i = Ranges_Search(except, range.begin);
         i < except->count && except->items[i].begin < range.end; i++) {
        if (!Ranges_Add(ranges, (Range){range.begin, except->items[i].begin})) {
            return false;
        }
        range.begin = except->items[i].end;
    }
    return Ranges_Add(ranges, range);
}

bool Ranges_Overlap(const Ranges *ranges, Range range) {
    const size_t first = Ranges_Search(ranges, range.begin + 1);
    return first < ranges->count && ranges->items[first].begin < range.end;
}
