// What every part of the executor runs with. None of it may change a result.
#ifndef REPLAY_RUNTIME_RUNTIME_H
#define REPLAY_RUNTIME_RUNTIME_H

#include "format/base/limits.h"
#include "replay/runtime/isa.h"
#include "replay/runtime/pool.h"

#include <stdatomic.h>

typedef struct Runtime {
    Pool *pool;
    Isa isa; // never ISA_AUTO
    Limits limits;
    const atomic_bool *cancel; // may be NULL; long work polls it and fails with RP_ERROR_CANCELLED
} Runtime;

static inline bool Runtime_IsCancelled(const Runtime *runtime) {
    return runtime->cancel && atomic_load_explicit(runtime->cancel, memory_order_relaxed);
}

#endif
