// Where --verify draws its lines.
#include "tests/replay/script.h"

// A frame of red 100, which the device saw with `count` pixels off by `levels`, and another alpha.
static ShellResult VerifyImage(uint32_t count, uint8_t levels) {
    uint8_t seen[SIDE * SIDE][4];
    for (uint32_t i = 0; i < SIDE * SIDE; i++) {
        memcpy(seen[i], (uint8_t[]){(uint8_t)(100 + (i < count ? levels : 0)), 0, 0, 255}, 4);
    }
    Script_Begin("a.reprise", CAPTURE_API_VULKAN);
    Script_Frame(100, 1);
    Script_Frame(200, 0);
    Script_Add(RP_CMD(Observation, .key = 1, .data = {seen, sizeof seen}));
    Script_End();
    return Shell_Run("reprise replay --verify --frames 1 a.reprise");
}

Test(verify, an_image_needs_99_percent_within_4_levels) {
    cr_assert_eq(VerifyImage(SIDE * SIDE, 4).status, 0);
    cr_assert_eq(VerifyImage(4, 50).status, 0);
    const ShellResult failed = VerifyImage(5, 5);
    cr_assert_eq(failed.status, 1);
    ASSERT_CONTAINS(failed.out, "frame 1, command 7: 5 of 400 pixels of texture \"target\" differ");
}

Test(verify, the_device_picture_is_saved_only_for_a_frame_that_differs) {
    const char *save = "reprise replay --verify --frames 1 --screenshots out a.reprise >/dev/null;"
                       "ls out";
    VerifyImage(4, 50);
    cr_assert_str_eq(Shell_Expect(0, "%s", save).out, "frame_000001.png\n");
    ASSERT_CONTAINS(VerifyImage(5, 50).out, "--screenshots DIR saves the device's pictures");
    Shell_Expect(0, "%s", save);
    cr_assert_eq(Screenshot_Red("out/frame_000001.png"), 100);
    cr_assert_eq(Screenshot_Red("out/frame_000001.device.png"), 150);
}

static int VerifyWord(const void *ours, const void *seen) {
    Script_Begin("a.reprise", CAPTURE_API_VULKAN);
    Script_Add(RP_CMD(WriteBuffer, .buffer = {BUFFER}, .data = {ours, 4}));
    Script_Add(RP_CMD(Readback, .regions = &(RpReadbackRegion){{{BUFFER}, 0, 4}}, .region_count = 1,
                      .observation = 1));
    Script_Add(RP_CMD(Observation, .key = 1, .data = {seen, 4}));
    Script_End();
    return Shell_Run("reprise replay --verify a.reprise").status;
}

Test(verify, floats_have_a_relative_tolerance_and_integers_none) {
    cr_assert_eq(VerifyWord(&(float){1000}, &(float){1000.9F}), 0);
    cr_assert_eq(VerifyWord(&(float){1000}, &(float){1001.1F}), 1);
    cr_assert_eq(VerifyWord(&(float){0}, &(float){1e-6F}), 0);
    cr_assert_eq(VerifyWord(&(uint32_t){100000000}, &(uint32_t){100000001}), 1);
    cr_assert_eq(VerifyWord(&(int32_t){-5}, &(int32_t){-6}), 1);
}

// An empty query, resolved into the second of three 64-bit words, which the device saw as `seen`.
static int VerifyResolved(RpQueryType type, const uint64_t seen[3]) {
    Script_Begin("a.reprise", CAPTURE_API_VULKAN);
    Script_Add(
        RP_CMD(CreateQueryPool, .id = {FREE_ID},
               .desc = {.type = type, .count = 1, .statistics = type == RP_QUERY_STATISTICS}));
    SCRIPT_SUBMIT(
        RP_CMD(ResetQueries, .pool = {FREE_ID}, .count = 1), RP_CMD(BeginQuery, .pool = {FREE_ID}),
        RP_CMD(EndQuery, .pool = {FREE_ID}),
        RP_CMD(ResolveQueries, .pool = {FREE_ID}, .count = 1, .buffer = {BUFFER}, .offset = 16));
    Script_Add(RP_CMD(Readback, .regions = &(RpReadbackRegion){{{BUFFER}, 8, 24}},
                      .region_count = 1, .observation = 1));
    Script_Add(RP_CMD(Observation, .key = 1, .data = {seen, 24}));
    Script_End();
    return Shell_Run("reprise replay --verify a.reprise").status;
}

Test(verify, a_query_keeps_its_rule_in_a_buffer) {
    cr_assert_eq(VerifyResolved(RP_QUERY_STATISTICS, (uint64_t[]){0, 7ULL << 30, 0}), 0);
    cr_assert_eq(VerifyResolved(RP_QUERY_STATISTICS, (uint64_t[]){7, 0, 0}), 1);
    cr_assert_eq(VerifyResolved(RP_QUERY_STATISTICS, (uint64_t[]){0, 0, 7}), 1);
    cr_assert_eq(VerifyResolved(RP_QUERY_OCCLUSION, (uint64_t[]){0, 0, 0}), 0);
    cr_assert_eq(VerifyResolved(RP_QUERY_OCCLUSION, (uint64_t[]){0, 7, 0}), 1);
}

Test(verify, nothing_to_compare_is_an_error) {
    Script_Begin("a.reprise", CAPTURE_API_VULKAN);
    Script_Frame(100, 0);
    Script_End();
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay --verify a.reprise").err, "nothing to verify");
}
