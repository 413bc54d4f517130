// Programs that die, fork, make several devices, run out of disk or use what is hidden.
#include "tests/vulkan/captured.h"

#include <signal.h>

TestSuite(processes, .init = Vulkan_Prepare, .timeout = 300);

// The layer as a user without the launcher turns it on.
static const char *Layer_Environment(void) {
    return Test_Format("VK_ADD_LAYER_PATH='%s' VK_INSTANCE_LAYERS=VK_LAYER_REPRISE_capture",
                       Path_InBuild("layer"));
}

static void Capture_ExpectWords(const char *name, uint32_t frames, const char *words) {
    CommandLog log = Capture_Verify(name, frames);
    cr_assert_str_eq(CommandLog_WrittenWords(&log), words);
    CommandLog_Free(&log);
}

static void Crash_Expect(const char *launcher, int number) {
    Shell_Expect(128 + number, "rm -f *.reprise; %s vulkan_cases crash %d", launcher, number);
    CommandLog log = Capture_Load("c.reprise");
    cr_assert_eq(CommandLog_Count(&log, RP_OP_SUBMIT), 3);
    cr_assert_str_eq(CommandLog_WrittenWords(&log), "1 2 3");
    CommandLog_Free(&log);
    ASSERT_CONTAINS(Shell_Expect(3, "reprise replay --verify c.reprise").out, "3 frames");
    ASSERT_CONTAINS(Shell_Run("reprise recover c.reprise -o whole.reprise 2>&1").out, "lost");
    ASSERT_CONTAINS(Shell_Expect(0, "reprise replay whole.reprise").out, "3 frames");
}

Test(processes, the_fatal_submission_survives_with_the_launcher) {
    Crash_Expect("reprise capture -o c.reprise --", SIGKILL);
    Crash_Expect("reprise capture -o c.reprise --", SIGSEGV);
    Crash_Expect("reprise capture -o c.reprise --", SIGABRT);
}

Test(processes, the_fatal_submission_survives_without_the_launcher) {
    const char *launcher = Test_Format("%s REPRISE_CAPTURE=c.reprise", Layer_Environment());
    Crash_Expect(launcher, SIGKILL);
    Crash_Expect(launcher, SIGSEGV);
    Crash_Expect(launcher, SIGABRT);
}

Test(processes, a_signal_to_the_launcher_leaves_a_whole_file) {
    const int numbers[] = {SIGINT, SIGTERM};
    for (size_t index = 0; index < COUNT_OF(numbers); index++) {
        Shell_Expect(128 + numbers[index],
                     "rm -f said; mkfifo said; env --default-signal reprise capture -o c.reprise "
                     "-- vulkan_cases crash wait >said & read -r _ <said; kill -%d $!; wait $!",
                     numbers[index]);
        Capture_ExpectWords("c.reprise", 2, "1 2");
    }
}

Test(processes, without_a_file_to_write_the_layer_steps_aside) {
    cr_assert_str_eq(Shell_Expect(0, "%s vulkan_cases hidden", Layer_Environment()).out,
                     "extension 1, feature 1\n");
    cr_assert_str_empty(Shell_Run("ls | grep reprise").out);
}

Test(processes, children_get_files_of_their_own) {
    const ShellResult run =
        Shell_Expect(0, "reprise capture -o c.reprise -- vulkan_cases children");
    ASSERT_CONTAINS(run.err, "c.reprise");
    ASSERT_CONTAINS(run.err, "c.2.reprise");
    Capture_ExpectWords("c.reprise", 2, "1 3");
    Capture_ExpectWords("c.2.reprise", 1, "2");
}

Test(processes, the_first_device_to_submit_gets_the_name) {
    Shell_Expect(0, "reprise capture -o c.reprise -- vulkan_cases devices");
    Capture_ExpectWords("c.reprise", 2, "1 3");
    Capture_ExpectWords("c.2.reprise", 1, "2");
}

Test(processes, instances_follow_one_another) {
    Shell_Expect(0, "reprise capture -o c.reprise -- vulkan_cases instances");
    Capture_ExpectWords("c.reprise", 1, "1");
    Capture_ExpectWords("c.2.reprise", 1, "2");
    cr_assert_str_eq(Shell_Run("ls | grep -c reprise").out, "2\n");
}

Test(processes, threads_reuse_handles) {
    CommandLog log = Case_Capture("threads", 200);
    cr_assert_eq(CommandLog_HostBytes(&log), 200 * sizeof(uint32_t));
    cr_assert_eq(CommandLog_Count(&log, RP_OP_CREATE_SAMPLER), 200);
    cr_assert_eq(CommandLog_Count(&log, RP_OP_DESTROY), 5 * 200);
    CommandLog_Free(&log);
}

Test(processes, a_full_disk_ends_the_capture_with_one_message) {
    const ShellResult run =
        Shell_Expect(0, "%s REPRISE_CAPTURE=c.reprise vulkan_cases flood", Layer_Environment());
    ASSERT_CONTAINS(run.err, "the program goes on");
    cr_assert_str_eq(strchr(run.err, '\n'), "\n", "%s", run.err);
    Shell_Expect(3, "reprise replay --verify c.reprise");
}

Test(processes, what_is_hidden_is_listed_and_its_use_is_named) {
    const ShellResult run = Shell_Expect(0, "reprise capture -o c.reprise -- vulkan_cases hidden");
    cr_assert_str_eq(run.out, "extension 0, feature 0\n");
    ASSERT_CONTAINS(Shell_Expect(0, "reprise inspect c.reprise --json").out,
                    "VK_EXT_extended_dynamic_state3");
    const ShellResult replay = Shell_Expect(2, "reprise replay c.reprise");
    ASSERT_CONTAINS(replay.err, "frame 2");
    ASSERT_CONTAINS(replay.err, "vkCmdSetPolygonModeEXT");
}

Test(processes, an_extension_that_the_driver_lacks_is_still_refused) {
    ASSERT_CONTAINS(Shell_Expect(1, "reprise capture -o c.reprise -- vulkan_cases absent").err,
                    "vkCreateDevice");
}

Test(processes, the_layer_exports_one_function) {
    cr_assert_str_eq(Shell_Expect(0, "nm -D --defined-only -j '%s' | grep -v '^_'",
                                  Path_InBuild("layer/libVkLayer_reprise.so"))
                         .out,
                     "vkNegotiateLoaderLayerInterfaceVersion\n");
}
