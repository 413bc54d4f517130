// The host commands that rebuild an executor's present state: how a capture starts mid-run.
#ifndef REPLAY_REPLAYER_SNAPSHOT_H
#define REPLAY_REPLAYER_SNAPSHOT_H

#include "replay/executor/executor.h"
#include "replay/timeline/timeline.h"

typedef struct SnapshotOptions {
    void *context;
    bool (*emit)(void *context, const RpCommand *command, RpError *error);

    // Each may be NULL, for all. A kept resource keeps its heap; descriptors of dropped objects go.
    bool (*keeps_object)(void *context, const Object *object);
    // Narrows `*offset` and `*size`, which start as a whole buffer; a texture goes whole or not.
    bool (*keeps_contents)(void *context, const Resource *resource, uint64_t *offset,
                           uint64_t *size);

    uint64_t next_frame;
} SnapshotOptions;

// Emits objects under their own ids in rising order, heaps first, with contents, states, query
// results and open labels, then Resume, then the queue operations that still wait. The same state
// gives the same commands. Call it between host commands, when Timeline_Next has run dry or between
// frames.
bool Snapshot_Emit(Executor *executor, const Timeline *timeline, const SnapshotOptions *options,
                   RpError *error);

#endif
