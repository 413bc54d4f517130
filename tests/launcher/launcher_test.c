// `reprise capture` and REPRISE_CAPTURE, around a program that does as it is told.
#include "tests/support/command_log.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#define CAPTURE "reprise capture -o a.reprise "
#define BARE "env REPRISE_CAPTURE=a.reprise "
#define AWAIT_HANG "until test -e hanging; do sleep 0.02; done; "

static void Puppet_Install(void) {
    Shell_Expect(0, "ln -s '%s' puppet", Path_InBuild("tests/puppet"));
}

TestSuite(launcher, .init = Puppet_Install, .timeout = 50);

static void File_Expect(const char *name, CaptureState state, uint64_t frames) {
    Reader *reader = Reader_OpenScratch(name);
    cr_assert_eq(Reader_Status(reader)->state, state, "%s: %s", name, Reader_Status(reader)->cause);
    cr_assert_eq(Reader_Summary(reader)->frames, frames, "%s has %u frames", name,
                 (unsigned)Reader_Summary(reader)->frames);
    Reader_Close(reader);
}

// The captures are a.reprise, a.2.reprise and so on, with these numbers of frames, and no others.
static void Files_Expect(const char *frames) {
    size_t count = 0;
    for (; frames[count] != '\0'; count++) {
        File_Expect(count == 0 ? "a.reprise" : Test_Format("a.%zu.reprise", count + 1),
                    CAPTURE_WHOLE, (uint64_t)(frames[count] - '0'));
    }
    cr_assert_str_eq(Shell_Run("ls -A | grep -c reprise").out, Test_Format("%zu\n", count));
}

static uint64_t File_Observations(void) {
    Reader *reader = Reader_OpenScratch("a.reprise");
    const uint64_t count = Reader_Summary(reader)->opcodes[RP_OP_OBSERVATION].count;
    Reader_Close(reader);
    return count;
}

Test(launcher, captures_and_describes_the_program) {
    ASSERT_CONTAINS(Shell_Expect(0, CAPTURE "-- ./puppet open 9 close").err,
                    "captured 9 frames and 19 commands of ./puppet in a.reprise");
    cr_assert_eq(File_Observations(), 4);
    Reader *reader = Reader_OpenScratch("a.reprise");
    cr_assert_eq(Reader_Manifest(reader)->arguments.count, 3);
    cr_assert_str_eq(Reader_Manifest(reader)->arguments.items[2], "close");
    Reader_Close(reader);
    Shell_Expect(0, CAPTURE "--observe all -- ./puppet open 9");
    cr_assert_eq(File_Observations(), 8);
    Shell_Expect(0, CAPTURE "--observe none -- sh -c 'cd / && \"$0\" open 7' \"$PWD/puppet\"");
    cr_assert_eq(File_Observations(), 0);
    Files_Expect("7");
}

Test(launcher, the_status_is_the_programs) {
    Shell_Expect(7, CAPTURE "-- sh -c './puppet open 1; exit 7'");
    ASSERT_CONTAINS(Shell_Expect(2, CAPTURE "-- ./puppet open close").err, "nothing was captured");
    ASSERT_CONTAINS(Shell_Expect(5, CAPTURE "-- sh -c 'exit 5'").err, "a.reprise is as it was");
    ASSERT_CONTAINS(Shell_Expect(2, CAPTURE "-- ./absent").err, "cannot run ./absent");
    ASSERT_CONTAINS(Shell_Expect(2, CAPTURE "-- cat a.reprise").err, "names it too");
    ASSERT_CONTAINS(Shell_Expect(2, "reprise capture -o absent/a -- true").err, "cannot create");
    Files_Expect("1");
}

Test(launcher, a_death_keeps_every_submission) {
    const int signals[] = {SIGKILL, SIGABRT, SIGTERM};
    for (size_t i = 0; i < 2 * COUNT_OF(signals); i++) {
        Shell_Expect(128 + signals[i / 2], "ulimit -c 0; %s ./puppet open %zu raise %d",
                     i % 2 ? BARE : CAPTURE "--", i + 1, signals[i / 2]);
        File_Expect("a.reprise", CAPTURE_CUT_SHORT, i + 1);
        ASSERT_CONTAINS(Shell_Expect(0, "reprise recover a.reprise -o clean").out,
                        "its program died");
        File_Expect("clean", CAPTURE_WHOLE, i + 1);
    }
}

Test(launcher, no_capture_overwrites_another_of_its_run) {
    static const char *const cases[][2] = {
        {"./puppet open 1 close open close open 2 close", "12"},
        {"./puppet open switch open 3 switch 4 close", "34"},
        {"./puppet open 1 fork 5 close open 2 exit 2 close", "32"},
        {"./puppet open 1 fork exit 1", "2"},
        {"./puppet open 4 close run './puppet open 5' open 6", "456"},
        {"sh -c './puppet open; ./puppet open 1; ./puppet open 2; true'", "12"},
        {"sh -c 'for i in 1 2 3 4 5 6; do ./puppet open 3 & done; wait'", "333333"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        Shell_Expect(0, "rm -f *.reprise");
        // The second run replaces the files of the first.
        for (int run = 0; run < 2; run++) {
            const ShellResult result =
                Shell_Expect(0, "%s %s", i % 2 ? BARE : CAPTURE "--", cases[i / 2][0]);
            Files_Expect(cases[i / 2][1]);
            cr_assert_eq(strstr(result.err, "a.2.reprise") != NULL, cases[i / 2][1][1] != '\0');
        }
    }
}

Test(launcher, a_program_may_ask_for_its_own_capture) {
    Shell_Expect(0, "./puppet ask a.reprise open 1 close run './puppet open 2; true'");
    Files_Expect("12");
}

Test(launcher, a_numbered_name_never_replaces_a_foreign_file) {
    Shell_Expect(0, "echo mine > a.2.reprise");
    ASSERT_CONTAINS(Shell_Expect(0, CAPTURE "-- ./puppet open 1 close open 2").err, "a.3.reprise");
    cr_assert_str_eq(Shell_Expect(0, "cat a.2.reprise").out, "mine\n");
}

Test(launcher, a_program_that_never_submits_leaves_nothing) {
    Shell_Expect(128 + SIGKILL, BARE "./puppet open raise 9");
    Shell_Expect(0, BARE "./puppet open");
    Files_Expect("");
}

Test(launcher, a_failure_leaves_the_program_running) {
    const char *run = "./puppet open 2 fail 2 run 'echo alive'";
    ShellResult result = Shell_Expect(0, CAPTURE "-- %s", run);
    cr_assert_str_eq(result.out, "alive\n");
    ASSERT_CONTAINS(result.err, "a.reprise is cut short: the capture failed");
    File_Expect("a.reprise", CAPTURE_CUT_SHORT, 2);

    result = Shell_Expect(0, "REPRISE_CAPTURE=/dev/full %s", run);
    cr_assert_str_eq(result.out, "alive\n");
    cr_assert_str_eq(result.err, "reprise: the program runs without a capture: "
                                 "cannot write /dev/full: No space left on device\n");
}

Test(launcher, a_closed_standard_error_does_not_lead_into_the_file) {
    Shell_Expect(0, "sh -c 'exec " BARE "./puppet open 1 close open 2 2>&-'");
    Files_Expect("12");
}

Test(launcher, stop_after_ends_a_program_that_never_would) {
    Shell_Expect(0, CAPTURE "--stop-after 4 -- sh -c './puppet open 9 hang; true'");
    Files_Expect("4");
    cr_assert_eq(File_Observations(), 3);
    Shell_Expect(0, CAPTURE "--stop-after 9 -- ./puppet open 5");
    Files_Expect("5");
    Shell_Expect(0, "REPRISE_STOP_AFTER=3 " BARE "./puppet open 9");
    Files_Expect("3");
    Shell_Expect(128 + SIGTERM, CAPTURE "--stop-after 9 -- ./puppet open 1 fail hang");
}

// The last frame's observation never comes, and SIGTERM is ignored.
Test(launcher, stop_after_outlasts_a_stubborn_program) {
    Shell_Expect(0, CAPTURE "--stop-after 1 -- ./puppet deaf open 1 hang");
    Files_Expect("1");
}

Test(launcher, a_signal_to_the_launcher_leaves_a_whole_file) {
    static const char *const names[] = {"TERM", "INT", "HUP"};
    static const int numbers[] = {SIGTERM, SIGINT, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Shell_Expect(128 + numbers[i],
                     "rm -f hanging; env --default-signal " CAPTURE
                     "-- sh -c './puppet open %zu hang; true' & " AWAIT_HANG "kill -%s $!; wait $!",
                     i + 1, names[i]);
        Files_Expect(Test_Format("%zu", i + 1));
    }
}

Test(launcher, a_child_from_before_the_launch_is_spared) {
    Shell_Expect(0, "sh -c 'sleep 30 & echo $! > id; exec " CAPTURE
                    "--stop-after 3 -- ./puppet open 3 hang' && kill $(cat id)");
}

Test(launcher, ctrl_c_on_a_terminal_leaves_a_whole_file) {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    cr_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    const char *folder = Path_InScratch("");
    const char *program = Path_InBuild("reprise");
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGINT, SIG_DFL);
        if (setsid() >= 0 && dup2(open(ptsname(terminal), O_RDWR), STDERR_FILENO) >= 0 &&
            chdir(folder) == 0) {
            execl(program, program, "capture", "-o", "a.reprise", "--", "./puppet", "open", "6",
                  "hang", NULL);
        }
        _exit(1);
    }
    Shell_Expect(0, AWAIT_HANG);
    cr_assert_eq(write(terminal, "\x03", 1), 1);
    int status;
    cr_assert_eq(waitpid(child, &status, 0), child);
    cr_assert(WIFEXITED(status) && WEXITSTATUS(status) == 128 + SIGINT);
    Files_Expect("6");
}

Test(launcher, the_layer_is_found_beside_the_program_and_goes_above_the_users) {
    const char *show = "sh -c 'echo $VK_INSTANCE_LAYERS $VK_ADD_LAYER_PATH,$VK_LAYER_PATH'";
    const char *home = Shell_Expect(0, "printf %%s \"$(pwd -P)\"").out;
    Shell_Expect(0, "mkdir -p 'a b/bin/layer'; cp '%s' 'a b/bin'", Path_InBuild("reprise"));
    ASSERT_CONTAINS(Shell_Expect(2, "'a b/bin/reprise' capture -- true").err, "is in neither");

    Shell_Expect(0, ": > 'a b/bin/layer/VkLayer_reprise.json'");
    cr_assert_str_eq(
        Shell_Run("env -u VK_LAYER_PATH VK_ADD_LAYER_PATH=/mine "
                  "VK_INSTANCE_LAYERS=A:VK_LAYER_REPRISE_capture:B 'a b/bin/reprise' capture -- %s",
                  show)
            .out,
        Test_Format("VK_LAYER_REPRISE_capture:A:B %s/a b/bin/layer/VkLayer_reprise.json:/mine,\n",
                    home));

    Shell_Expect(0, "mkdir -p 'a b/share/vulkan'; ln -s 'a b/bin/reprise' link;"
                    "mv 'a b/bin/layer' 'a b/share/vulkan/explicit_layer.d'");
    ASSERT_CONTAINS(
        Shell_Run("VK_LAYER_PATH=/mine ./link capture -- %s", show).out,
        Test_Format(",%s/a b/share/vulkan/explicit_layer.d/VkLayer_reprise.json:/mine\n", home));
}
