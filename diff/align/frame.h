// One frame of a capture, read ahead so that it can be aligned before it is replayed.
#ifndef DIFF_ALIGN_FRAME_H
#define DIFF_ALIGN_FRAME_H

#include "diff/align/catalog.h"
#include "inspect/similarity/align.h"
#include "inspect/similarity/signer.h"
#include "replay/replayer/replayer.h"

// A command that takes part in the alignment. Those that only make, name or destroy an object do
// not: objects are paired by their use.
typedef struct Item {
    uint32_t step;
    uint32_t end;      // one past the last item of the submission, pass or label that it opens
    uint32_t partner;  // among the other frame's items, or NO_PARTNER
    bool moved;        // it has a partner, but out of order
    bool changed;      // a field differs from the partner's
    bool has_unpaired; // it mentions an object that had no partner when it was signed
} Item;

typedef struct Frame {
    uint64_t number;
    bool is_tail; // it is what follows the last frame's end
    Arena arena;
    ARRAY(Step) steps;
    ARRAY(Item) items;
    ARRAY(Signature) signatures; // of the items
    bool sketched;
    Signature sketch;
} Frame;

// Reads steps up to the end of a frame or of the capture. `frame` is all zero, or used and cleared.
bool Frame_Read(Frame *frame, Replayer *source, Catalog *catalog, const Limits *limits,
                RpError *error);
void Frame_Clear(Frame *frame);
void Frame_Free(Frame *frame);

// The frame as a whole, by its objects' looks, so that it does not depend on how far pairing is.
const Signature *Frame_Sketch(Frame *frame, Catalog *catalog);

// Lists and signs the items. Call it for each frame once, in order.
bool Frame_Sign(Frame *frame, Catalog *catalog, Signer *signer, RpError *error);

static inline const Step *Frame_Step(const Frame *frame, uint32_t item) {
    return &frame->steps.items[frame->items.items[item].step];
}

// Where the command with this number stands. For one of an earlier frame, only the number is set.
Site Frame_FindSite(const Frame *frame, uint64_t command);

#endif
