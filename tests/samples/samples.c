// The samples, run as a user runs them.
#include "format/image/picture.h"
#include "tests/api/rig/rig.h"

#define SCENE "scene --headless --drawing-size 160 90"
#define ONE_FRAME "echo 'AVAILABLE 0.5 %s.ppm' | " SCENE

// Each run's capture replays to its live digest, and all runs give the same commands.
static void Sample_AssertRepeats(const char *command) {
    enum { RUNS = 20 };
    for (int run = 0; run < RUNS; run++) {
        const char *capture = Path_InScratch(Test_Format("%d.reprise", run));
        const char *live = Shell_Expect(0, "export REPRISE_CAPTURE='%s'; %s", capture, command).out;
        const char *replayed = Shell_Expect(0, "reprise replay '%s' --verify --json", capture).out;
        const char *digest = strstr(live, "digest ");
        cr_assert_not_null(digest, "%s", live);
        ASSERT_CONTAINS(replayed, Test_Format("%.16s", digest + strlen("digest ")));
        cr_assert_str_eq(Capture_Lines(capture, RP_OP_SUBMIT),
                         Capture_Lines(Path_InScratch("0.reprise"), RP_OP_SUBMIT));
    }
}

Test(triangle, replays_to_its_digest) {
    Sample_AssertRepeats("triangle");
}

Test(compute, replays_to_its_digest) {
    Sample_AssertRepeats("compute");
}

Test(scene, replays_to_its_digest) {
    Sample_AssertRepeats("printf 'AVAILABLE 0.1\\nAVAILABLE 0.1\\n' | " SCENE);
}

static Picture Picture_Expect(const char *name) {
    Picture picture;
    RpError error;
    cr_assert(Picture_Load(&picture, Path_InScratch(name), &error), "%s", error.message);
    return picture;
}

static const uint8_t *Picture_At(const Picture *picture, uint32_t x, uint32_t y) {
    return picture->rgb + (y * picture->width + x) * PICTURE_CHANNELS;
}

Test(triangle, is_short_and_has_its_colours_at_its_corners) {
    Shell_Expect(0, "test $(wc -l < '%s') -lt 100", Path_InSource("samples/triangle/triangle.c"));
    Shell_Expect(0, "triangle out.png");
    Picture picture = Picture_Expect("out.png");
    const uint32_t corners[3][2] = {{160, 34}, {44, 208}, {276, 208}};
    for (int corner = 0; corner < 3; corner++) {
        const uint8_t *pixel = Picture_At(&picture, corners[corner][0], corners[corner][1]);
        for (int channel = 0; channel < 3; channel++) {
            cr_assert(channel == corner ? pixel[channel] > 245 : pixel[channel] < 40);
        }
    }
    Picture_Free(&picture);
}

Test(scene, five_lines_give_five_different_files) {
    const ShellResult run = Shell_Expect(
        0, "for i in 1 2 3 4 5; do echo AVAILABLE 0.25 $i.ppm; echo BUSY; done | " SCENE);
    ASSERT_CONTAINS(run.err, "line 10 is skipped");
    cr_assert_str_eq(Shell_Expect(0, "cksum *.ppm | cut -d' ' -f1 | sort -u | wc -l").out, "5\n");
    Picture picture = Picture_Expect("5.ppm");
    cr_assert(picture.width == 160 && picture.height == 90);
    Picture_Free(&picture);
}

Test(scene, each_bug_changes_the_picture_but_the_barrier) {
    const char *const bugs[] = {"shadow-bias", "sun-color", "sampler", "texel",       "cull",
                                "depth",       "blend",     "shader",  "dropped-draw"};
    Shell_Expect(0, ONE_FRAME, "good");
    for (size_t i = 0; i < COUNT_OF(bugs); i++) {
        Shell_Expect(0, ONE_FRAME " --bug %s", bugs[i], bugs[i]);
        Shell_Expect(1, "cmp good.ppm %s.ppm", bugs[i]);
    }
    Shell_Expect(0, ONE_FRAME " --bug barrier && cmp good.ppm barrier.ppm", "barrier");
    Shell_Expect(0, ONE_FRAME " --msaa && ! cmp good.ppm smooth.ppm", "smooth");
}

Test(scene, validation_finds_the_weak_barrier_and_nothing_else) {
    Shell_Expect(0, "yes 'AVAILABLE 0.1' | head -n 5 | " SCENE " --validate --msaa");
    ASSERT_CONTAINS(Shell_Expect(1, ONE_FRAME " --validate --bug barrier", "weak").err, "orbs 0");
}

Test(scene, is_the_same_with_the_barriers_that_the_device_inserts) {
    const char *const frames = "yes 'AVAILABLE 0.1' | head -n 5 | " SCENE;
    cr_assert_str_eq(Shell_Expect(0, "%s --insert-barriers --validate", frames).out,
                     Shell_Expect(0, "%s", frames).out);
}

Test(scene, refuses_bad_options) {
    ASSERT_CONTAINS(Shell_Expect(2, "scene --bug gremlin").err, "shadow-bias");
    Shell_Expect(2, "scene --drawing-size 10");
    Shell_Expect(2, "scene --drawing-size 0 10");
    Shell_Expect(1, "scene --events absent.txt");
}

// Criterion tells its own children apart by a variable, which the sample must not inherit.
Test(suite, passes_against_its_goldens) {
    const ShellResult run = Shell_Expect(0, "env -u BXFI_MAP -u REPRISE_UPDATE suite --verbose");
    ASSERT_CONTAINS(run.err, "Passing: 3");
}
