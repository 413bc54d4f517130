// Work on the parts of an image, handed out so that each part tends to stay with one core.
#ifndef REPLAY_RUNTIME_SPREAD_H
#define REPLAY_RUNTIME_SPREAD_H

#include "replay/runtime/pool.h"

// Like Pool_Run, but in no stated order. Each thread starts on its own stretch of the indices, the
// same one every time, and then helps with the ends of the others. Moving a cache line between
// cores can cost more than painting its pixels.
void Pool_Spread(Pool *pool, uint32_t count, PoolTask *task, void *context);

#endif
