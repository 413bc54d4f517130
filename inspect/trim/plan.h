// Where to cut, and what the commands after the cut need of all that came before it.
#ifndef INSPECT_TRIM_PLAN_H
#define INSPECT_TRIM_PLAN_H

#include "inspect/trim/ranges.h"
#include "inspect/trim/trim.h"

// One storage as it is at the cut. Every resource that lies in it shares these bytes.
typedef struct Memory {
    ARRAY(RpObject) holders; // the live objects that refer to it, by rising id
    Ranges replaced;         // written whole since the cut
    Ranges needed;           // read before that
} Memory;

typedef struct Plan {
    uint64_t cut;  // the number of the last command that the snapshot stands in for
    uint64_t end;  // of the last that is kept
    Bytes records; // a bit for each record that runs between the two, or is an observation of one
    Map silenced;  // among those, the outputs of other frames than the chosen
    Map objects;   // the ids of those needed
    ARRAY(Memory) memories;
} Plan;

bool Plan_FindCut(Plan *plan, const Trim *trim, RpError *error);
bool Plan_FindNeeds(Plan *plan, const Trim *trim, RpError *error);
void Plan_FreeMemories(Plan *plan);
void Plan_Free(Plan *plan);

static inline bool Plan_KeepsRecord(const Plan *plan, uint64_t record) {
    return record / 8 < plan->records.size && plan->records.data[record / 8] >> record % 8 & 1;
}

// A replayer that has run all up to the cut. `options` has only the depth of the replay set.
Replayer *Plan_ReplayToCut(const Plan *plan, const Trim *trim, ReplayerOptions options,
                           RpError *error);

// The storage of a heap or a resource, or NULL.
const Storage *Object_Storage(const Object *object);

// Where one subresource lies in the texture's storage.
Range Subresource_Bytes(const TextureObject *texture, Subresource subresource);

#endif
