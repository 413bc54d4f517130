#include "replay/hazards/past.h"

#include <string.h>

enum {
    MOST_USES = 256, // of one segment: an atlas filled box by box forgets its oldest beyond these
    FEW_SEGMENTS = 32,
};

bool TexelBox_Overlaps(const TexelBox *a, const TexelBox *b) {
    bool overlaps = true;
    for (size_t axis = 0; axis < 3; axis++) {
        overlaps &= a->low[axis] < b->high[axis] && b->low[axis] < a->high[axis];
    }
    return overlaps;
}

bool TexelBox_Contains(const TexelBox *outer, const TexelBox *inner) {
    bool contains = true;
    for (size_t axis = 0; axis < 3; axis++) {
        contains &= outer->low[axis] <= inner->low[axis] && inner->high[axis] <= outer->high[axis];
    }
    return contains;
}

bool Past_Init(Past *past, bool written) {
    *past = (Past){0};
    return ARRAY_PUSH(&past->segments, (Segment){.written = written});
}

void Past_Free(Past *past) {
    for (size_t i = 0; i < past->segments.count; i++) {
        ARRAY_FREE(&past->segments.items[i].uses);
    }
    ARRAY_FREE(&past->segments);
}

static size_t Past_IndexOf(const Past *past, uint64_t place) {
    size_t low = 0;
    for (size_t high = past->segments.count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(past->segments.items[middle].begin <= place ? &low : &high) = middle;
    }
    return low;
}

SegmentRange Past_Find(const Past *past, uint64_t begin, uint64_t end) {
    return (SegmentRange){Past_IndexOf(past, begin), Past_IndexOf(past, end - 1) + 1};
}

// Makes a segment begin at `place`, and gives its index.
static bool Past_Split(Past *past, uint64_t place, size_t *index) {
    *index = Past_IndexOf(past, place);
    const Segment whole = past->segments.items[*index];
    if (whole.begin == place) {
        return true;
    }
    Segment rest = {.begin = place, .state = whole.state, .written = whole.written};
    if (!ARRAY_RESERVE(&past->segments, past->segments.count + 1)) {
        return false;
    }
    if (whole.uses.count > 0) {
        if (!(rest.uses.items = malloc(whole.uses.count * sizeof(Use)))) {
            return false;
        }
        memcpy(rest.uses.items, whole.uses.items, whole.uses.count * sizeof(Use));
        rest.uses.count = rest.uses.capacity = whole.uses.count;
    }
    Segment *at = &past->segments.items[++*index];
    memmove(at + 1, at, (past->segments.count++ - *index) * sizeof *at);
    *at = rest;
    return true;
}

bool Past_Isolate(Past *past, uint64_t begin, uint64_t end, SegmentRange *range) {
    return Past_Split(past, begin, &range->first) && Past_Split(past, end, &range->end);
}

static bool Use_Equals(const Use *a, const Use *b) {
    return a->moment.tick == b->moment.tick && a->moment.stages == b->moment.stages &&
           a->party.access == b->party.access && a->resource.id == b->resource.id &&
           a->seen == b->seen && a->visible == b->visible && a->flushed.tick == b->flushed.tick &&
           a->flushed.stages == b->flushed.stages && memcmp(&a->box, &b->box, sizeof a->box) == 0;
}

static bool Segment_Equals(const Segment *a, const Segment *b) {
    bool equal = a->state == b->state && a->written == b->written && a->uses.count == b->uses.count;
    for (size_t i = 0; equal && i < a->uses.count; i++) {
        equal = Use_Equals(&a->uses.items[i], &b->uses.items[i]);
    }
    return equal;
}

// A read hides the earlier reads of its stage, since whatever follows it follows them.
static bool Use_Hides(const Use *use, const Use *old) {
    if (!TexelBox_Contains(&use->box, &old->box) || old->moment.tick > use->moment.tick) {
        return false;
    }
    if (use->writes) {
        return old->moment.tick < use->moment.tick || old->moment.stages == use->moment.stages;
    }
    return !old->writes && old->moment.lane == use->moment.lane &&
           old->moment.stages == use->moment.stages;
}

// `newer` may be NULL.
static void Segment_Prune(Segment *segment, const Use *newer, const Clock *host) {
    size_t kept = 0;
    for (size_t i = segment->uses.count == MOST_USES; i < segment->uses.count; i++) {
        const Use *old = &segment->uses.items[i];
        if (!(newer && Use_Hides(newer, old)) && !Clock_HasDone(host, old->moment) && kept++ != i) {
            segment->uses.items[kept - 1] = *old;
        }
    }
    segment->uses.count = kept;
}

bool Segment_Add(Segment *segment, const Use *use, const Clock *host) {
    Segment_Prune(segment, use, host);
    return ARRAY_PUSH(&segment->uses, *use);
}

static void Past_Merge(Past *past, SegmentRange range) {
    Segment *segments = past->segments.items;
    size_t kept = range.first + 1;
    for (size_t i = kept; i < range.end; i++) {
        if (Segment_Equals(&segments[kept - 1], &segments[i])) {
            ARRAY_FREE(&segments[i].uses);
        } else {
            segments[kept++] = segments[i];
        }
    }
    if (kept < range.end) {
        memmove(segments + kept, segments + range.end,
                (past->segments.count - range.end) * sizeof *segments);
        past->segments.count -= range.end - kept;
    }
}

void Past_Tidy(Past *past, SegmentRange range, const Clock *host) {
    Past_Merge(past, range);
    if (past->segments.count > 2 * past->tidy_count + FEW_SEGMENTS) {
        for (size_t i = 0; i < past->segments.count; i++) {
            Segment_Prune(&past->segments.items[i], NULL, host);
        }
        Past_Merge(past, (SegmentRange){0, past->segments.count});
        past->tidy_count = past->segments.count;
    }
}
