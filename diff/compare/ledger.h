// Remembers something about each byte of some memory, as sorted stretches that share a mark.
#ifndef DIFF_COMPARE_LEDGER_H
#define DIFF_COMPARE_LEDGER_H

#include "diff/report/cause.h"

// How some bytes came to be. Counts its references.
typedef struct Mark {
    uint32_t references;
    uint64_t tick; // orders the commands of both captures
    Site writer;
    Site copier;     // the first copy that has moved the bytes since
    Cause *cause;    // why the writer may have written something else in the other capture
    bool timestamps; // which no two runs need agree on
    uint64_t shift;  // for bytes that are known to be equal: their address in A less that in B
} Mark;

// Retains the cause. NULL when memory runs out.
Mark *Mark_Create(Mark fields);
void Mark_Release(Mark *mark); // takes NULL

typedef struct Stretch {
    uint64_t begin;
    uint64_t end;
    Mark *mark;
} Stretch;

typedef ARRAY(Stretch) Stretches;

// Appends a stretch that lies after the others, joining it to the last if they touch and share
// their mark. False when memory runs out.
bool Stretches_Add(Stretches *stretches, Stretch stretch);

// All zero is empty.
typedef struct Ledger {
    Stretches stretches; // `count` of them, with the spare capacity as a gap in between
    size_t gap;          // how many lie before it
} Ledger;

// Overwrites what the sorted stretches cover. One without a mark erases. False when memory runs
// out.
bool Ledger_Paint(Ledger *ledger, const Stretch *stretches, size_t count);

// Halves the number of stretches by joining neighbours. Each pair keeps its more telling mark.
void Ledger_Coarsen(Ledger *ledger);

// The stretch that holds a byte, or the gap around it, which has no mark.
Stretch Ledger_At(const Ledger *ledger, uint64_t address);

void Ledger_Free(Ledger *ledger);

#endif
