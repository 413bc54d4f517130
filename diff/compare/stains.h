// The elements in which two regions differ, gathered by what made them so.
#ifndef DIFF_COMPARE_STAINS_H
#define DIFF_COMPARE_STAINS_H

#include "diff/align/pairing.h"
#include "diff/compare/history.h"

// Rows, and bytes within them, up to and without the ends.
typedef struct Box {
    uint64_t row;
    uint64_t row_end;
    uint64_t byte;
    uint64_t byte_end;
} Box;

// Its pointers are borrowed from the history, and last until the regions are next written.
typedef struct Stain {
    Cause *cause;                  // NULL where the bytes are as they were uploaded
    bool doubtful;                 // the cause was not seen to change these elements
    const Mark *marks[SIDE_COUNT]; // of the first element; NULL where nothing has written it
    uint64_t count;
    Box box;
    uint64_t first_byte; // of the first element, in the box's first row
} Stain;

enum { MOST_STAINS = 12 };

typedef struct Stains {
    Stain items[MOST_STAINS]; // the last also holds all that found no room
    uint32_t count;
    uint64_t total;
} Stains;

// Narrows a search to the pixels whose error is above a tolerance.
typedef struct ErrorMap {
    const float *errors; // one for each element
    double tolerance;
} ErrorMap;

// The regions have one shape. Timestamps, and device addresses of the same place, are no stain.
// `only` may be NULL.
void Stains_Find(Stains *stains, const History *history, Pairing *pairing,
                 const Region pair[SIDE_COUNT], const ErrorMap *only);

// Whether there would be any. Quick where the regions are equal or differ early.
bool Stains_Exist(History *history, Pairing *pairing, const Region pair[SIDE_COUNT]);

#endif
