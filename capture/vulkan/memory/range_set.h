// A set of bytes, kept as sorted ranges that do not touch.
#ifndef CAPTURE_VULKAN_MEMORY_RANGE_SET_H
#define CAPTURE_VULKAN_MEMORY_RANGE_SET_H

#include "format/base/array.h"

typedef struct Range {
    uint64_t start;
    uint64_t end;
} Range;

static inline bool Range_IsEmpty(Range range) {
    return range.start >= range.end;
}

static inline uint64_t Range_Size(Range range) {
    return Range_IsEmpty(range) ? 0 : range.end - range.start;
}

static inline Range Range_Intersect(Range a, Range b) {
    return (Range){MAX(a.start, b.start), MIN(a.end, b.end)};
}

static inline bool Range_Overlaps(Range a, Range b) {
    return !Range_IsEmpty(Range_Intersect(a, b));
}

// All zero is empty.
typedef ARRAY(Range) RangeSet;

// False when memory runs out.
bool RangeSet_Add(RangeSet *set, Range range);
bool RangeSet_Remove(RangeSet *set, Range range);

// Takes from the front of `*range` the longest part that is all inside the set or all outside it,
// and returns whether it is inside. `*range` is not empty.
bool RangeSet_Split(const RangeSet *set, Range *range, Range *part);

#endif
