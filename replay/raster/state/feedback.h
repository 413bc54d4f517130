// Finds the attachments that a draw's shaders can also read through their bindings.
#ifndef REPLAY_RASTER_STATE_FEEDBACK_H
#define REPLAY_RASTER_STATE_FEEDBACK_H

#include "replay/raster/state/pass.h"

typedef struct Feedback {
    TargetMask targets;
    TargetMask far_targets; // those that may be read at another pixel than the fragment's own
} Feedback;

enum { FEEDBACK_CACHE_SIZE = 8 };

// What long arrays of descriptors were found to reach. Zero it whenever bindings may change.
typedef struct FeedbackCache {
    struct {
        const void *array;
        uint32_t count;
        TargetMask targets;
    } entries[FEEDBACK_CACHE_SIZE];
    uint32_t next;
} FeedbackCache;

Feedback Feedback_Find(FeedbackCache *cache, const Pass *pass, const RasterDraw *draw);

#endif
