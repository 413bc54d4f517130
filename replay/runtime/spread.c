#include "replay/runtime/spread.h"

#include <stdatomic.h>

// The indices that are left: the first in the low half, and the end in the high half.
typedef struct Stretch {
    _Alignas(64) _Atomic uint64_t left;
} Stretch;

typedef struct Spread {
    PoolTask *task;
    void *context;
    uint32_t count;
    Stretch stretches[POOL_MAX_THREADS];
} Spread;

static bool Stretch_Take(Stretch *stretch, bool from_end, uint32_t *index) {
    uint64_t left = stretch->left;
    while ((uint32_t)left < left >> 32) {
        const uint64_t rest = from_end ? left - ((uint64_t)1 << 32) : left + 1;
        if (atomic_compare_exchange_weak(&stretch->left, &left, rest)) {
            *index = (uint32_t)(from_end ? rest >> 32 : left);
            return true;
        }
    }
    return false;
}

static void Spread_Work(void *context, uint32_t turn, uint32_t thread) {
    Spread *spread = context;
    (void)turn;
    for (uint32_t i = 0; i < spread->count; i++) {
        Stretch *stretch = &spread->stretches[(thread + i) % spread->count];
        for (uint32_t index; Stretch_Take(stretch, i > 0, &index);) {
            spread->task(spread->context, index, thread);
        }
    }
}

void Pool_Spread(Pool *pool, uint32_t count, PoolTask *task, void *context) {
    const uint32_t threads = Pool_ThreadCount(pool);
    if (threads == 1 || count <= threads) {
        Pool_Run(pool, count, task, context);
        return;
    }
    Spread spread;
    spread.task = task;
    spread.context = context;
    spread.count = threads;
    for (uint64_t i = 0; i < threads; i++) {
        atomic_init(&spread.stretches[i].left,
                    count * (i + 1) / threads << 32 | count * i / threads);
    }
    Pool_Run(pool, threads, Spread_Work, &spread);
}
