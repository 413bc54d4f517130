// The one tracker of last accesses, behind `reprise check`, live validation, inserted barriers and
// the hints of a schedule. It watches an executor:
//
//     Executor_Prepare(executor, step, &error)
//     Hazards_Before(hazards, step, &error)
//     Executor_Run(executor, &error)
//     Hazards_After(hazards, executor, &error)
//
// At each fault it works out the repair and goes on as though that had been made. So one missing
// barrier gives one finding, and the repairs together are enough.
#ifndef REPLAY_HAZARDS_HAZARDS_H
#define REPLAY_HAZARDS_HAZARDS_H

#include "format/container/manifest.h"
#include "replay/executor/executor.h"
#include "replay/hazards/findings.h"
#include "replay/hazards/repairs.h"

typedef struct Hazards Hazards;

typedef struct HazardOptions {
    const Objects *objects;

    // In the C API a present follows its queue's work, and destruction waits for all work.
    CaptureApi api;
    bool keeps_repairs;
    bool barriers_only;  // it keeps no repair that signals or waits
    bool changes_states; // the objects take the states that repairs give them
    bool advises;        // it looks for redundant barriers
} HazardOptions;

Hazards *Hazards_Create(const HazardOptions *options, RpError *error);
void Hazards_Destroy(Hazards *hazards); // takes NULL

// These fail only when memory runs out or there are too many queues, and never for a finding.
bool Hazards_Before(Hazards *hazards, const Step *step, RpError *error);
bool Hazards_After(Hazards *hazards, Executor *executor, RpError *error);

// In place of Hazards_After, for accesses that no executor has found.
bool Hazards_Access(Hazards *hazards, Accesses accesses, RpError *error);

// Forgets every access so far, after work that was dropped. Resources keep the states of their
// objects, and those created up to the command count as written.
void Hazards_Forget(Hazards *hazards, uint64_t command);

// The caller may add findings of its own, and take repairs away between steps.
Findings *Hazards_Findings(Hazards *hazards);
Repairs *Hazards_Repairs(Hazards *hazards);

// Adds a finding for each barrier command that has had no effect in any of its runs.
bool Hazards_Advise(const Hazards *hazards, Findings *advice, RpError *error);

#endif
