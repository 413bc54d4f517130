// Tells how two aligned frames differ in their commands.
#ifndef DIFF_ALIGN_CHANGES_H
#define DIFF_ALIGN_CHANGES_H

#include "diff/align/pairing.h"

// Goes through two aligned frames in the order in which they are replayed and shown. A moved
// command comes twice, alone each time. Set the frames, of which one may be empty.
typedef struct Zip {
    Frame *const *frames;
    uint32_t next[SIDE_COUNT];
} Zip;

// Gives each side's item, or NO_PARTNER. False at the end.
bool Zip_Next(Zip *zip, uint32_t items[SIDE_COUNT]);

// Sets each item's `changed` and, if the frame `counts`, adds the added, removed, moved and changed
// commands to the report. Returns whether there are any.
bool Changes_Report(Pairing *pairing, Frame *const frames[SIDE_COUNT], bool counts);

// After that, replaces the report's aligned rows with these frames'. `cause` may be NULL.
void Changes_KeepRows(Pairing *pairing, Frame *const frames[SIDE_COUNT], const Cause *cause);

#endif
