// Pairs the items of two sequences by their signatures, in time and memory near linear.
#ifndef INSPECT_SIMILARITY_ALIGN_H
#define INSPECT_SIMILARITY_ALIGN_H

#include "format/base/error.h"
#include "inspect/similarity/signature.h"

#define NO_PARTNER UINT32_MAX

typedef struct Sequence {
    const Signature *items;
    uint32_t count;
} Sequence;

typedef enum AlignMode {
    ALIGN_SIMILAR, // any two of one kind may pair, and the most alike do
    ALIGN_EXACT,   // only equal ones pair
} AlignMode;

// Each of these gives, for every item of `a`, the index of its partner in `b` or NO_PARTNER, and
// fails only when memory runs out.

// Keeps the order. Equal items that are unique on both sides anchor the alignment, and a weighted
// search fills the gaps between them.
bool Sequence_Align(Sequence a, Sequence b, AlignMode mode, uint32_t *partners, RpError *error);

// Ignores the order: pairs equal items, then those of one identity or family that are at least
// `least` alike.
bool Sequence_Match(Sequence a, Sequence b, float least, uint32_t *partners, RpError *error);

#endif
