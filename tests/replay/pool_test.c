// Handing work to threads.
#include "replay/runtime/spread.h"

#include <criterion/criterion.h>
#include <stdatomic.h>

enum { MOST_TASKS = 100, THREADS = 5 };

typedef struct Tally {
    atomic_uint runs[MOST_TASKS];
    atomic_bool busy[THREADS];
    atomic_bool shared_a_thread;
} Tally;

static void Tally_Count(void *context, uint32_t index, uint32_t thread) {
    Tally *tally = context;
    if (atomic_exchange(&tally->busy[thread], true)) {
        tally->shared_a_thread = true;
    }
    tally->runs[index]++;
    tally->busy[thread] = false;
}

Test(pool, runs_each_index_once_and_never_two_on_one_thread_number) {
    Pool *pool = Pool_Create(THREADS, NULL);
    bool right = true;
    for (uint32_t round = 0; round < 2000; round++) {
        Tally tally = {0};
        const uint32_t count = round / 2 % MOST_TASKS;
        (round % 2 ? Pool_Run : Pool_Spread)(pool, count, Tally_Count, &tally);
        for (uint32_t index = 0; index < MOST_TASKS; index++) {
            right &= tally.runs[index] == (index < count) && !tally.shared_a_thread;
        }
    }
    Pool_Destroy(pool);
    cr_assert(right);
}
