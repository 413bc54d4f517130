// The shared basics.
#include "format/base/frame_set.h"
#include "format/base/map.h"
#include "format/base/text.h"
#include "tests/support/random.h"
#include "tests/support/shell.h"

Test(map, agrees_with_a_plain_array) {
    enum { KEYS = 300 };
    char present[KEYS] = {0};
    Map map = {0};
    Random random = {1};
    bool agrees = true;
    for (int round = 0; round < 50000; round++) {
        const uint32_t key = Random_Below(&random, KEYS);
        agrees &= Map_Get(&map, key) == (present[key] ? &present[key] : NULL);
        present[key] = (char)Random_Below(&random, 2);
        if (present[key]) {
            Map_Put(&map, key, &present[key]);
        } else {
            Map_Remove(&map, key);
        }
    }
    cr_assert(agrees);
    Map_Free(&map);
}

Test(text, numbers_read_well) {
    cr_assert_str_eq(Text_Count(1204).text, "1,204");
    cr_assert_str_eq(Text_Count(999).text, "999");
    cr_assert_str_eq(Text_Size(1536).text, "1.5 KiB");
    cr_assert_str_eq(Text_Float(0.005F).text, "0.005");
    cr_assert_str_eq(Text_Float(16777216.0F).text, "16777216");
}

Test(text, nothing_reaches_a_terminal_as_a_control) {
    cr_assert_str_eq(Text_Quoted("\xC3\xA4\x1B\xC2\x9B\xFF\"").text,
                     "\"\xC3\xA4\\x1b\\xc2\\x9b\\xff\\\"\"");
}

Test(text, the_nearest_word_must_be_near) {
    Nearest typo = {.word = "repaly"};
    Nearest other = {.word = "zzzz"};
    static const char *const words[] = {"recover", "replay", "diff"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        Nearest_Offer(&typo, words[i]);
        Nearest_Offer(&other, words[i]);
    }
    cr_assert_str_eq(typo.best, "replay");
    cr_assert_null(other.best);
}

Test(frame_set, holds_what_is_written) {
    FrameSet set;
    RpError error;
    cr_assert(FrameSet_Parse("1, 5,10-20 ,Last", &set, &error));
    cr_assert(FrameSet_Resolve(&set, 1, 30, &error));
    for (uint64_t frame = 1; frame <= 31; frame++) {
        cr_assert_eq(FrameSet_Contains(&set, frame),
                     frame == 1 || frame == 5 || (frame >= 10 && frame <= 20) || frame == 30);
    }
    cr_assert_not(FrameSet_Resolve(&set, 1, 9, &error));
    ASSERT_CONTAINS(error.message, "there is no frame 10");
    FrameSet_Free(&set);
}

Test(frame_set, refuses_what_is_not_one) {
    static const char *const texts[] = {
        "", "0", "1,", "3-1", "-2", "1 2", "x", "1.5", "99999999999999999999999"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        FrameSet set;
        cr_assert_not(FrameSet_Parse(texts[i], &set, NULL), "%s", texts[i]);
    }
}
