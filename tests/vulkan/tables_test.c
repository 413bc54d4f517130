// The layer's own containers, against plain arrays.
#include "capture/vulkan/loader/handle_table.h"
#include "capture/vulkan/memory/range_set.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <string.h>

enum { SIZE = 200, ROUNDS = 3000 };

static void RangeSet_Expect(const RangeSet *set, const bool *model) {
    int previous = -1;
    for (Range rest = {0, SIZE}, part; !Range_IsEmpty(rest);) {
        const bool inside = RangeSet_Split(set, &rest, &part);
        cr_assert(inside != previous && !memchr(model + part.start, !inside, Range_Size(part)));
        previous = inside;
    }
}

Test(range_set, follows_a_model) {
    Random random = {1};
    RangeSet set = {0};
    bool model[SIZE] = {0};
    for (uint32_t round = 0; round < ROUNDS; round++) {
        const uint64_t start = Random_Below(&random, SIZE - 20);
        const Range range = {start, start + Random_Below(&random, 20)};
        const bool add = Random_Below(&random, 2);
        cr_assert(add ? RangeSet_Add(&set, range) : RangeSet_Remove(&set, range));
        memset(model + range.start, add, Range_Size(range));
        RangeSet_Expect(&set, model);
    }
    ARRAY_FREE(&set);
}

static HandleTable table;
static char objects[SIZE];
static atomic_bool finished;

// Even handles stay in the table while odd ones come and go around them.
static void *Reader_Run(void *misses) {
    while (!finished) {
        for (uint64_t handle = 2; handle < SIZE; handle += 2) {
            *(size_t *)misses += HandleTable_Get(&table, handle) != &objects[handle];
        }
    }
    return NULL;
}

static void Object_Count(void *object) {
    ++*(char *)object;
}

Test(handle_table, is_read_while_it_changes) {
    bool present[SIZE] = {0};
    for (uint64_t handle = 1; handle < SIZE; handle++) {
        present[handle] = HandleTable_Put(&table, handle, &objects[handle]);
    }
    size_t misses = 0;
    pthread_t reader;
    cr_assert_eq(pthread_create(&reader, NULL, Reader_Run, &misses), 0);
    Random random = {2};
    for (uint32_t round = 0; round < 100 * ROUNDS; round++) {
        const uint64_t handle = Random_Below(&random, SIZE) | 1;
        if (present[handle]) {
            HandleTable_Remove(&table, handle);
        }
        present[handle] = !present[handle] && HandleTable_Put(&table, handle, &objects[handle]);
    }
    finished = true;
    pthread_join(reader, NULL);
    cr_assert_eq(misses, 0);
    for (uint64_t handle = 0; handle < SIZE; handle++) {
        cr_assert_eq(HandleTable_Get(&table, handle), present[handle] ? &objects[handle] : NULL);
    }
    HandleTable_Free(&table, Object_Count);
    cr_assert_arr_eq(objects, present, SIZE);
}
