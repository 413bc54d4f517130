// Golden checks.
#include "tests/api/rig/canvas.h"

#include <stdlib.h>
#include <sys/stat.h>

static void Frame_Clear(RpDevice *given, void *red) {
    device = given;
    const RpTexture canvas = Canvas_Blank();
    RUN(ClearColor, .texture = canvas, .color = {{*(const float *)red}});
    uint8_t texels[CANVAS_SIDE * CANVAS_SIDE * 4];
    RpDevice_ReadTexture(device, canvas, NULL, texels, sizeof texels);
}

static void Frame_ClearTwice(RpDevice *given, void *red) {
    device = given;
    RUN(FillBuffer, .range = {Buffer_Zeroed(4)});
    Frame_Clear(given, red);
}

static void Frame_Fail(RpDevice *given, void *user) {
    (void)user;
    RpDevice_SetEvent(given, (RpEvent){99});
}

static const char *Golden_Path(void) {
    return Path_InScratch("goldens/clear.reprise");
}

static void Golden_Setup(void) {
    setenv("TMPDIR", Path_InScratch(""), 1);
    unsetenv("REPRISE_UPDATE");
}

static void Golden_Update(float red) {
    setenv("REPRISE_UPDATE", "1", 1);
    cr_assert(RP_GOLDEN(Golden_Path(), Frame_Clear, &red));
    unsetenv("REPRISE_UPDATE");
}

TestSuite(goldens, .init = Golden_Setup);

Test(goldens, a_missing_one_fails) {
    RpError error;
    cr_assert_eq(RpGolden_Check(&(RpGoldenDesc){Golden_Path(), Frame_Clear, &(float){1}}, &error),
                 RP_ERROR_IO);
    ASSERT_CONTAINS(error.message, "REPRISE_UPDATE=1");
}

Test(goldens, a_pass_leaves_nothing_behind) {
    Golden_Update(0.5F);
    cr_assert(RP_GOLDEN(Golden_Path(), Frame_Clear, &(float){0.5F}));
    cr_assert_str_eq(Shell_Expect(0, "ls -d reprise-* 2>/dev/null; ls goldens").out,
                     "clear.reprise\n");
}

Test(goldens, a_failure_names_the_cause_and_keeps_the_capture) {
    Golden_Update(0.5F);
    RpError error;
    cr_assert_eq(RpGolden_Check(&(RpGoldenDesc){Golden_Path(), Frame_Clear, &(float){1}}, &error),
                 RP_ERROR_DIFFERENT);
    ASSERT_CONTAINS(error.message, "ClearColor");
    ASSERT_CONTAINS(error.message, "/reprise-");
    Shell_Expect(1, "reprise diff goldens/clear.reprise reprise-*/clear.reprise");
}

Test(goldens, tolerance_and_strictness) {
    Golden_Update(0.5F);
    RpError error;
    RpGoldenDesc desc = {Golden_Path(), Frame_Clear, &(float){0.51F}, .tolerance = 3};
    cr_assert_eq(RpGolden_Check(&desc, &error), RP_OK, "%s", error.message);
    desc.tolerance = 1;
    cr_assert_eq(RpGolden_Check(&desc, &error), RP_ERROR_DIFFERENT);

    desc = (RpGoldenDesc){Golden_Path(), Frame_ClearTwice, &(float){0.5F}};
    cr_assert_eq(RpGolden_Check(&desc, &error), RP_OK, "%s", error.message);
    desc.commands = true;
    cr_assert_eq(RpGolden_Check(&desc, &error), RP_ERROR_DIFFERENT);
}

Test(goldens, an_update_replaces_only_one_that_differs) {
    struct stat before;
    struct stat after;
    Golden_Update(0.5F);
    cr_assert_eq(stat(Golden_Path(), &before), 0);
    Golden_Update(0.5F);
    cr_assert_eq(stat(Golden_Path(), &after), 0);
    cr_assert_eq(before.st_ino, after.st_ino);
    Golden_Update(1);
    cr_assert(RP_GOLDEN(Golden_Path(), Frame_Clear, &(float){1}));
}

Test(goldens, one_that_is_cut_short_fails) {
    Golden_Update(0.5F);
    Shell_Expect(0, "truncate -s -1 goldens/clear.reprise");
    RpError error;
    cr_assert_neq(
        RpGolden_Check(&(RpGoldenDesc){Golden_Path(), Frame_Clear, &(float){0.5F}}, &error), RP_OK);
}

Test(goldens, a_device_error_fails_even_an_update) {
    setenv("REPRISE_UPDATE", "1", 1);
    RpError error;
    cr_assert_eq(RpGolden_Check(&(RpGoldenDesc){Golden_Path(), Frame_Fail}, &error),
                 RP_ERROR_STALE_HANDLE);
    Shell_Expect(1, "test -e goldens/clear.reprise");
}
