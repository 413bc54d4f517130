// `reprise replay` as a script sees it, and the command line that all subcommands share.
#include "tests/replay/script.h"

static void ThreeFrames(void) {
    Script_Begin("a.reprise", CAPTURE_API_REPRISE);
    for (uint8_t red = 10; red <= 30; red += 10) {
        Script_Frame(red, 0);
    }
    Script_End();
}

TestSuite(replay, .init = ThreeFrames);

Test(replay, saves_the_chosen_frames) {
    const ShellResult result =
        Shell_Expect(0, "reprise replay a.reprise --frames 1,last --screenshots 'ö u/t' >/dev/null"
                        " && ls 'ö u/t'");
    cr_assert_str_eq(result.out, "frame_000001.png\nframe_000003.png\n");
    cr_assert_eq(Screenshot_Red("ö u/t/frame_000001.png"), 10);
    cr_assert_eq(Screenshot_Red("ö u/t/frame_000003.png"), 30);
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay a.reprise --frames 4").err,
                    "the capture has frames 1 to 3");
}

Test(replay, prints_frames_and_one_digest) {
    const char *json = Shell_Expect(0, "reprise replay a.reprise --json").out;
    ASSERT_CONTAINS(json, "\"frames\": 3");
    cr_assert_str_eq(
        Shell_Expect(0, "reprise replay a.reprise --json --threads=7 --isa scalar").out, json);
    ASSERT_CONTAINS(Shell_Expect(0, "reprise replay a.reprise --frames 2").out, "2 frames of 3");
}

Test(replay, steps_by_event_lines) {
    const ShellResult result =
        Shell_Expect(0, "printf 'AVAILABLE 0.1\\nnonsense\\navailable 0 two.ppm\\n' |"
                        "reprise replay a.reprise --events -");
    ASSERT_CONTAINS(result.out, "2 frames of 3");
    ASSERT_CONTAINS(result.err, "2");
    cr_assert_eq(Screenshot_Red("two.ppm"), 20);
    ASSERT_CONTAINS(
        Shell_Expect(2, "yes 'AVAILABLE 0 x.png' | reprise replay a.reprise --events -").err,
        "line 4: there is no frame to save");
    cr_assert_eq(Screenshot_Red("x.png"), 30);
}

Test(replay, names_what_is_wrong_with_a_file) {
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay missing").err, "No such file");
    ASSERT_CONTAINS(Shell_Expect(2, ": >empty; reprise replay empty").err, "empty");
    ASSERT_CONTAINS(Shell_Expect(2, "seq 999 >text; reprise replay text").err, "not a");
    const ShellResult cut = Shell_Expect(3, "head -c -9 a.reprise >cut; reprise replay cut");
    ASSERT_CONTAINS(cut.err, "cut short");
    ASSERT_CONTAINS(cut.out, "3 frames");
}

Test(replay, fails_when_its_output_cannot_be_written) {
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay a.reprise >/dev/full").err, "No space left");
    Shell_Expect(2, "reprise replay a.reprise --screenshots a.reprise");
    Shell_Expect(2, "mkdir -p out/frame_000002.png; reprise replay a.reprise --screenshots out");
}

Test(usage, a_mistyped_word_gets_a_suggestion) {
    ASSERT_CONTAINS(Shell_Expect(2, "reprise repaly").err, "did you mean `reprise replay`?");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay a --verfy").err, "did you mean --verify?");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay a --limit shader-step=1").err, "shader-steps?");
}

Test(usage, a_bad_value_is_named) {
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay a --threads 0").err, "from 1 to 256");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay a --isa mmx").err, "is one of auto|scalar");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay a --frames --json").err, "needs a value");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay a b").err, "\"b\" is one too many");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise replay").err, "needs FILE");
}

Test(usage, help_and_completion_cover_the_options) {
    ASSERT_CONTAINS(Shell_Expect(0, "reprise --help").out, "resource-bytes=4G");
    ASSERT_CONTAINS(Shell_Expect(0, "reprise replay -h").out, "--screenshots DIR");
    const ShellResult result = Shell_Expect(
        0, "reprise help --bash-completion >c && bash -c '. ./c; offer() { COMP_WORDS=(\"$@\");"
           "COMP_CWORD=$(($# - 1)); _reprise; echo \"${COMPREPLY[*]}\"; }; offer reprise rep;"
           "offer reprise replay a --ver; offer reprise replay --isa avx'");
    cr_assert_str_eq(result.out, "replay\n--verify\navx2 avx512\n");
}
