// Runs the steps of a duet, and notes in the history which command each difference comes from.
//
// A command whose inputs are equal has equal results, and costs nothing here. One whose inputs
// differ is watched: the elements that it makes differ are put down to it or, if it only passes on
// what it read, to the cause of that. So one replay of each capture is enough. Watching has a
// budget that grows with the capture; past it, a command is only noted as a doubt.
#ifndef DIFF_TRACE_TRACER_H
#define DIFF_TRACE_TRACER_H

#include "diff/trace/suspects.h"
#include "diff/trace/targets.h"

typedef struct Tracer {
    Duet *duet;
    bool active; // once the cause is found, it only keeps track of writers
    Suspects suspects;
    Targets targets;
    Regions regions[2];

    Map watched;    // how often a command was watched with the same suspects
    Map reputation; // what has been seen of each suspect elsewhere
    Map pass_hits;  // in the open pass, how often the same suspects made a difference
    uint32_t hits;  // and how often any did
    bool pass_has_moved;
    uint32_t fresh_budget;
    uint32_t repeat_budget;
    uint32_t trial_budget;
} Tracer;

void Tracer_Start(Tracer *tracer, Duet *duet);
void Tracer_Free(Tracer *tracer);

// How the prepared steps relate. With one step alone, the change is added, removed or moved.
typedef struct Beat {
    Change change;
    bool equal;                 // two steps, with equal signatures
    const Signature *signature; // of either
    Site elsewhere;             // where the other capture has a moved command
} Beat;

// In place of Duet_Run.
bool Tracer_Run(Tracer *tracer, const Beat *beat);

// ---- For the files of this folder

// The cause that the suspects add up to, for a command that writes `target`. NULL when memory runs
// out.
Cause *Tracer_Conclude(Tracer *tracer, const Beat *beat, const char *target);

// Notes the writes of a command that runs no shader.
bool Tracer_RunTransfer(Tracer *tracer, const Beat *beat);

#endif
