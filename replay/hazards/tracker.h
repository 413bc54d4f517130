// The tracker's insides, shared by the files of this folder.
#ifndef REPLAY_HAZARDS_TRACKER_H
#define REPLAY_HAZARDS_TRACKER_H

#include "replay/hazards/hazards.h"
#include "replay/hazards/memory.h"

// A place where a barrier can go. Steps have even ticks, and what goes before one the odd tick.
typedef struct Gap {
    uint64_t tick;
    uint64_t place;  // as in a Repair
    uint64_t number; // of the command that follows
} Gap;

// What the tracker knows of the queue of a lane, beside its clocks.
typedef struct LaneState {
    uint64_t place;    // of the last command of the submission that runs
    Gap pass_gap;      // before the pass that is open, or was last
    uint64_t begun_at; // the places of that pass's two ends
    uint64_t ended_at;
    uint32_t views;
    bool in_pass;
    bool suspended;                 // the next pass may resume it
    uint64_t last_use[STAGE_COUNT]; // ticks
    uint64_t last_write[STAGE_COUNT];
} LaneState;

// A barrier command, wherever and however often it runs.
typedef struct BarrierSite {
    Finding advice;
    bool needed;
} BarrierSite;

struct Hazards {
    HazardOptions options;
    Order order;
    Memory memory;
    LaneState lanes[MOST_LANES];
    Findings findings;
    Repairs repairs;
    bool out_of_memory;

    // The current step.
    const Step *step;
    Site site;
    uint64_t tick;
    uint32_t lane; // 0 on the host
    Gap gap;

    ARRAY(BarrierSite) barrier_sites;
    Map barrier_places; // from a site's key to its index
    Arena barrier_names;

    // Room that one step at a time uses.
    Spans spans;
    StateRuns runs;
    ARRAY(RpBarrier) barriers;
    ARRAY(Access) accesses;
    Dependency dependency;
    Clock clock;
};

// Remembers a failure to allocate, which the step then reports. Returns `allocated`.
static inline bool Hazards_Allocated(Hazards *hazards, bool allocated) {
    hazards->out_of_memory |= !allocated;
    return allocated;
}

// ---- hazards.c

// The current queue, or else the host, waits for these points.
void Hazards_Wait(Hazards *hazards, const RpFencePoint *points, uint32_t count);

// ---- conflicts.c

// Something that is about to happen to a part of a resource.
typedef struct Probe {
    Part part;
    Use use;
    const Dependency *dependency; // of a transition, which its first scope must make safe
    const Clock *clock;           // of the host or a present: what it follows, beside the host's
} Probe;

// Earlier uses that nothing orders before a probe: the latest, and those that the same repair fits.
typedef struct Conflict {
    Use use;
    RpStageFlags src_stages;
    RpAccessFlags src_access;
    bool has_write;
    bool aliased;
} Conflict;

// A probe has no more repairs than this, though it takes one for each queue and one for its pass.
enum { MOST_REPAIRS = MOST_LANES + 2 };

bool Hazards_FindConflict(Hazards *hazards, const Probe *probe, Conflict *conflict);

// Whether a write is in a barrier's first access scope.
bool Dependency_Flushes(const Dependency *dependency, const Use *write);

// Whether a use is safe from every access that a barrier leads to, without that barrier.
bool Hazards_IsShielded(const Hazards *hazards, const Use *use, const RpBarrier *barrier);

// Makes a use the latest of its part.
void Hazards_Record(Hazards *hazards, const Part *part, const Use *use);

// Sets whether a part counts as written.
void Hazards_SetWritten(Hazards *hazards, const Part *part, bool written);

// ---- remedies.c

// The finding for a conflict, without a remedy yet.
Finding Conflict_Finding(const Conflict *conflict, const Probe *probe);
void Hazards_Report(Hazards *hazards, Finding finding, const Tracked *tracked);

// Where a barrier for the current command goes: before its pass, if it is in one.
Gap Hazards_OuterGap(const Hazards *hazards);

// A barrier on a part, with no masks yet.
RpBarrier Part_Barrier(const Part *part);

// Keeps a repair for the current record. An inserted barrier joins others there where it can.
void Hazards_KeepRepair(Hazards *hazards, Repair repair);

// Keeps the signal after an earlier use, and the current record's wait for it. False if that use
// is the presentation engine's, whose signal the program alone can wait for.
bool Hazards_KeepWait(Hazards *hazards, const Use *earlier);

// Orders the conflict of another queue before the current queue's work, and fills in the finding.
// If some stage follows it already, this only sets the conflict's masks to chain from there, and
// returns false. `tick` is that of the barrier which would.
bool Hazards_JoinQueues(Hazards *hazards, uint64_t tick, Conflict *conflict, Finding *finding);

// ---- barriers.c

// Follows a Barrier, a WaitEvents or a Transition.
void Hazards_BarrierCommand(Hazards *hazards, const AnyCommand *command);

// Follows a barrier that a repair inserts. One that changes a state is first widened until it is
// safe.
void Hazards_InsertBarrier(Hazards *hazards, RpBarrier *barrier, Gap gap);

// ---- accesses.c

void Hazards_FollowAccesses(Hazards *hazards, Accesses accesses);

// A host write to, or the destruction of, memory that may be in use.
void Hazards_CheckHost(Hazards *hazards, const Probe *probe, FindingKind kind);

// ---- advice.c

// Whether a barrier would change nothing. `part` is NULL for a global one.
bool Hazards_IsRedundant(Hazards *hazards, const RpBarrier *barrier, const Part *part);
void Hazards_NoteBarrierSite(Hazards *hazards, const RpBarrier *first, const Tracked *tracked,
                             bool needed);

#endif
