// Sequence alignment and the ledger, against what a plain reckoning gives.
#include "diff/compare/ledger.h"
#include "format/base/hash.h"
#include "inspect/similarity/align.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

enum { LENGTH = 5000 };

// A draw of `mesh`, whose constants are `variant`.
static Signature Draw_Signature(uint64_t mesh, uint64_t variant) {
    Signature signature = {Hash_Combine(mesh, variant), 1, 1};
    Signature_SetTrait(&signature, 0, SIGNATURE_IDENTITY_SLOTS, Hash_Combine(1, mesh));
    Signature_SetTrait(&signature, SIGNATURE_IDENTITY_SLOTS, 2, Hash_Combine(2, variant));
    return signature;
}

// Drops, inserts and changes items, and expects the alignment to find the true partners.
static void Alignment_ExpectTruth(uint32_t meshes, bool changes_all, uint32_t least_percent) {
    static Signature a[LENGTH];
    static Signature b[3 * LENGTH];
    static uint32_t truth[LENGTH];
    static uint32_t partners[LENGTH];
    Random random = {meshes};
    uint32_t count = 0;
    for (uint32_t i = 0; i < LENGTH; i++) {
        const uint64_t mesh = Random_Below(&random, meshes);
        const uint32_t dice = Random_Below(&random, 100);
        for (uint32_t added = i == LENGTH / 2 ? 1000 : dice == 0; added > 0; added--) {
            b[count++] = Draw_Signature(Random_Next(&random), 0);
        }
        a[i] = Draw_Signature(mesh, 0);
        truth[i] = dice == 1 ? NO_PARTNER : count;
        if (dice != 1) {
            b[count++] = Draw_Signature(mesh, changes_all || dice == 2);
        }
    }
    cr_assert(
        Sequence_Align((Sequence){a, LENGTH}, (Sequence){b, count}, ALIGN_SIMILAR, partners, NULL));
    uint32_t right = 0;
    for (uint32_t i = 0, next = 0; i < LENGTH; i++) {
        right += partners[i] == truth[i];
        cr_assert(partners[i] == NO_PARTNER || (partners[i] >= next && partners[i] < count));
        next = partners[i] == NO_PARTNER ? next : partners[i] + 1;
    }
    cr_assert_geq(right * 100, least_percent * LENGTH, "%u of %u", right, LENGTH);
}

// A dropped item beside an added one, or beside its own like, has no one right answer.
Test(alignment, unique_items) {
    Alignment_ExpectTruth(UINT32_MAX, false, 99);
}

Test(alignment, few_kinds_of_item) {
    Alignment_ExpectTruth(8, false, 99);
}

Test(alignment, no_item_is_equal) {
    Alignment_ExpectTruth(UINT32_MAX, true, 99);
    Alignment_ExpectTruth(8, true, 99);
}

Test(alignment, matching_ignores_order) {
    const Signature a[] = {Draw_Signature(1, 0), Draw_Signature(2, 0), Draw_Signature(2, 0),
                           Draw_Signature(3, 0)};
    const Signature b[] = {Draw_Signature(2, 1), Draw_Signature(4, 0), Draw_Signature(2, 0),
                           Draw_Signature(1, 0)};
    uint32_t partners[4];
    cr_assert(Sequence_Match((Sequence){a, 4}, (Sequence){b, 4}, 0.6F, partners, NULL));
    cr_assert_arr_eq(partners, ((uint32_t[]){3, 2, 0, NO_PARTNER}), sizeof partners);
}

Test(ledger, agrees_with_a_mark_for_each_byte) {
    enum { SIZE = 200, MARKS = 3 };
    Mark *marks[MARKS + 1] = {0};
    for (size_t i = 0; i < MARKS; i++) {
        marks[i] = Mark_Create((Mark){0});
    }
    const Mark *expected[SIZE] = {0};
    Ledger ledger = {0};
    Random random = {7};
    for (uint32_t round = 0; round < 2000; round++) {
        Stretch stretches[4];
        size_t count = 0;
        for (uint64_t at = Random_Below(&random, SIZE); at < SIZE && count <= round % 4;) {
            const uint64_t length = 1 + Random_Below(&random, 30);
            stretches[count] = (Stretch){at, MIN(at + length, (uint64_t)SIZE),
                                         marks[Random_Below(&random, MARKS + 1)]};
            for (; at < stretches[count].end; at++) {
                expected[at] = stretches[count].mark;
            }
            at += Random_Below(&random, 10);
            count++;
        }
        cr_assert(Ledger_Paint(&ledger, stretches, count));
        size_t wrong = 0;
        for (uint64_t at = 0; at < SIZE; at++) {
            wrong += Ledger_At(&ledger, at).mark != expected[at];
        }
        cr_assert_eq(wrong, 0, "round %u", round);
    }
    Ledger_Coarsen(&ledger);
    Ledger_Free(&ledger);
    for (size_t i = 0; i < MARKS; i++) {
        cr_assert_eq(marks[i]->references, 1);
        Mark_Release(marks[i]);
    }
}
