// The threads that share one command's work.
#ifndef REPLAY_RUNTIME_POOL_H
#define REPLAY_RUNTIME_POOL_H

#include "format/base/error.h"

enum { POOL_MAX_THREADS = 256 };

typedef struct Pool Pool;

// `threads` counts the caller; 0 means one for each core that the process may use.
Pool *Pool_Create(uint32_t threads, RpError *error);
void Pool_Destroy(Pool *pool);
uint32_t Pool_ThreadCount(const Pool *pool);

// `thread` is below Pool_ThreadCount, and no two running tasks share it: use it to pick scratch.
typedef void PoolTask(void *context, uint32_t index, uint32_t thread);

// Runs `task` for each index below `count`, handed out in rising order, and returns when all are
// done. The caller works too, as thread 0. One caller at a time, and not from within a task.
void Pool_Run(Pool *pool, uint32_t count, PoolTask *task, void *context);

#endif
