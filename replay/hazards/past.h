// The last uses of a stretch of memory: the bytes of a buffer or a heap, or the numbered
// subresources of a texture. Neighbours with the same past share a segment.
#ifndef REPLAY_HAZARDS_PAST_H
#define REPLAY_HAZARDS_PAST_H

#include "replay/hazards/findings.h"
#include "replay/hazards/order.h"

// Roles beside those of AccessRole.
enum { ROLE_TRANSITION = ROLE_COUNT, ROLE_DISPLAY, ROLE_DESTRUCTION };

static inline bool Role_IsAttachment(uint32_t role) {
    return role >= ROLE_COLOR_TARGET && role <= ROLE_RESOLVE_TARGET;
}

// Texels from `low` up to, and without, `high`.
typedef struct TexelBox {
    uint32_t low[3];
    uint32_t high[3];
} TexelBox;

#define TEXEL_BOX_ALL ((TexelBox){{0, 0, 0}, {UINT32_MAX, UINT32_MAX, UINT32_MAX}})

typedef struct Use {
    Moment moment;
    Party party;
    TexelBox box;
    uint64_t pass; // the tick at which its render pass began; 0: none
    RpObject resource;
    uint8_t role;
    bool writes;
    bool fills;    // it gives contents, as a store or a transition does not
    bool has_gaps; // it may leave out much of its range

    // What barriers on the resource itself have done for a write.
    bool seen;      // a read has followed it safely, so what follows that read is safe too
    Moment flushed; // without stages until one has made it available
    Usages visible;
} Use;

typedef struct Segment {
    uint64_t begin; // it ends where the next begins
    ARRAY(Use) uses;
    RpState state;
    bool written;
} Segment;

typedef struct Past {
    ARRAY(Segment) segments; // never empty
    size_t tidy_count;       // of segments after the last sweep
} Past;

// Segments by index, from `first` up to, and without, `end`.
typedef struct SegmentRange {
    size_t first;
    size_t end;
} SegmentRange;

bool TexelBox_Overlaps(const TexelBox *a, const TexelBox *b);
bool TexelBox_Contains(const TexelBox *outer, const TexelBox *inner);

// Those that are false are so when memory runs out.
bool Past_Init(Past *past, bool written);
void Past_Free(Past *past);

// The segments that overlap a range, which is not empty.
SegmentRange Past_Find(const Past *past, uint64_t begin, uint64_t end);

// The same, after splitting those that reach beyond it.
bool Past_Isolate(Past *past, uint64_t begin, uint64_t end, SegmentRange *range);

// Joins the neighbours in a range that have become alike. Now and then it does so everywhere, and
// forgets the uses that the host has seen finish.
void Past_Tidy(Past *past, SegmentRange range, const Clock *host);

// Adds a use in place of those that it makes of no more interest.
bool Segment_Add(Segment *segment, const Use *use, const Clock *host);

#endif
