// The diff on the samples and on vkcube.
#include "tests/diff/toy.h"

static void Scene_Capture(const char *file, const char *options) {
    Shell_Expect(
        0,
        "printf 'AVAILABLE 0.5\\nAVAILABLE 0.5\\n' | scene --drawing-size 160 90 --capture %s %s",
        file, options);
}

Test(scene, each_planted_bug_is_named) {
    static const char *const bugs[][2] = {
        {"shadow-bias",
         "(DrawIndexed in \"shadow pass\"): push constant light.bias 0.005 -> 0.05; "},
        {"sun-color", "uniform frame.sun_color (2.2, 1.7, 1.2) -> (1.2, 1.7, 2.2) in buffer "},
        {"sampler", "albedo_sampler: sampler.m"},
        {"texel", " in texture \"crate\", written by command "},
        {"cull", "state raster.cull back -> front in pipeline \"opaque\""},
        {"depth", "state depth.test true -> false in pipeline \"glass\""},
        {"blend", "state blend.targets[0].src_color src_alpha -> one in pipeline \"glass\""},
        {"shader", "fragment shader differs in pipeline \"tone map\""},
        {"dropped-draw", "(DrawIndexed in \"shadow pass\"): removed in B; "},
        {"barrier", "changed Barrier in \"move orbs\""},
    };
    Scene_Capture("good.reprise", "");
    for (size_t i = 0; i < COUNT_OF(bugs); i++) {
        Scene_Capture("bad.reprise", Test_Format("--bug %s", bugs[i][0]));
        const Compared compared =
            Files_Compare(Path_InScratch("good.reprise"), Path_InScratch("bad.reprise"),
                          (DiffOptions){FAIL_ON_COMMANDS});
        ASSERT_CONTAINS(compared.headline, bugs[i][1]);
    }
}

Test(scene, of_several_bugs_the_earliest_is_named) {
    Scene_Capture("good.reprise", "");
    Scene_Capture("bad.reprise",
                  "--bug texel --bug sampler --bug shader --bug cull --bug sun-color");
    ASSERT_CONTAINS(Shell_Expect(0, "reprise diff good.reprise bad.reprise | head -n 1").out,
                    "in \"lighting pass\"");
}

// tests/bench/mutations makes 200, in real programs too.
Test(scene, seeded_mutations_are_named) {
    Scene_Capture("scene.reprise", "");
    Toy_Save("toy.reprise", (Toy){.staged = true});
    Shell_Expect(0, "%s 1 40 2 mutants scene.reprise toy.reprise",
                 Path_InBuild("tests/diff_mutations"));
}

Test(vkcube, staging_differs_in_commands_alone) {
    if (Shell_Run("command -v vkcube && command -v Xvfb").status != 0) {
        cr_skip_test("there is no vkcube or no Xvfb on PATH");
    }
    Shell_Expect(
        0,
        "REPRISE=reprise bash -ec 'source \"$0\"; unset DISPLAY; workload_prepare; "
        "workload_capture cube 5 a.reprise; workload_capture cube 5 again.reprise; "
        "workload_capture cube 4 short.reprise; workload_capture cube-staging 5 b.reprise' '%s'",
        Path_InSource("tests/workloads/workloads.sh"));
    Shell_Expect(0, "reprise diff a.reprise again.reprise");
    ASSERT_CONTAINS(Shell_Expect(1, "reprise diff a.reprise short.reprise").out, "only in A");
    Shell_Expect(0, "reprise diff a.reprise b.reprise");
    ASSERT_CONTAINS(Shell_Expect(1, "reprise diff a.reprise b.reprise --fail-on commands").out,
                    "): added CopyBufferToTexture");
}
