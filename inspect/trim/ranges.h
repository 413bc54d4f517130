// A set of byte offsets.
#ifndef INSPECT_TRIM_RANGES_H
#define INSPECT_TRIM_RANGES_H

#include "format/base/array.h"

typedef struct Range {
    uint64_t begin;
    uint64_t end;
} Range;

// Rising, with a gap between any two. All zero is empty.
typedef ARRAY(Range) Ranges;

// These fail only when memory runs out.
bool Ranges_Add(Ranges *ranges, Range range);
bool Ranges_AddExcept(Ranges *ranges, Range range, const Ranges *except);

bool Ranges_Overlap(const Ranges *ranges, Range range);

#endif
