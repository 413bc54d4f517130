// The changes that rid a stream of commands of its hazards, and the making of them.
#ifndef REPLAY_HAZARDS_REPAIRS_H
#define REPLAY_HAZARDS_REPAIRS_H

#include "format/base/array.h"
#include "format/base/error.h"
#include "format/base/map.h"
#include "format/schema/schema.h"

typedef enum RepairKind {
    REPAIR_INSERT,  // `barrier` goes before the command
    REPAIR_REPLACE, // `barrier` is one of those that take the place of the command's own
    REPAIR_SIGNAL,  // the submission signals `queue`'s fence with `value`
    REPAIR_WAIT,    // the submission, the present or else the host waits for that
} RepairKind;

typedef struct Repair {
    uint64_t record; // of the host command
    uint64_t place;  // among the commands that a Submit runs, from 1; 0: the host command itself
    RepairKind kind;
    uint64_t sequence; // keeps equals in order when they are sorted
    RpBarrier barrier;
    RpQueue queue;
    uint64_t value;
} Repair;

typedef ARRAY(Repair) Repairs;

// Whether two barriers, whose subresources are resolved, share any of a resource.
bool Barriers_Overlap(const RpBarrier *first, const RpBarrier *second);

// By record, place and kind.
void Repairs_Sort(Repairs *repairs);

// Set the first three and leave the rest zero.
typedef struct Patcher {
    void *context;
    bool (*emit)(void *context, const RpCommand *command, RpError *error);
    bool (*issue_id)(void *context, uint32_t *id, RpError *error);

    Map lists;  // every live one, decoded
    Map fences; // by queue: the id of the fence that repairs signal there
} Patcher;

// Shows the patcher a host command. It must see every one, in order.
bool Patcher_Note(Patcher *patcher, const RpCommand *command, RpError *error);

// Emits what must come before a command that has these sorted repairs, then the command as
// repaired, then what must follow. A list that needs a change is copied for this one submission,
// since its next may need another change, or none.
bool Patcher_Apply(Patcher *patcher, const RpCommand *command, const Repair *repairs, size_t count,
                   RpError *error);

void Patcher_Free(Patcher *patcher);

#endif
