// Host writes to mapped memory are recorded, all of them and nothing else.
#include "tests/vulkan/captured.h"

TestSuite(memory, .init = Vulkan_Prepare, .timeout = 300);

static void Case_ExpectWords(const char *arguments, uint32_t frames, const char *words,
                             uint64_t bytes) {
    CommandLog log = Case_Capture(arguments, frames);
    cr_assert_str_eq(CommandLog_WrittenWords(&log), words);
    cr_assert_eq(CommandLog_HostBytes(&log), bytes);
    CommandLog_Free(&log);
}

Test(memory, a_system_call_writes_to_it) {
    Case_ExpectWords("read_call", 3, "1 2 3", 12);
}

Test(memory, the_program_handles_its_own_faults) {
    Case_ExpectWords("own_handler", 3, "1 2 3", 12);
}

Test(memory, a_debugger_sees_no_signal) {
    const ShellResult run =
        Shell_Expect(0, "reprise capture --observe all -o c.reprise -- gdb -nx -batch "
                        "-readnever -ex run --args vulkan_cases read_call");
    ASSERT_CONTAINS(run.out, "exited normally");
    CommandLog log = Capture_Verify("c.reprise", 3);
    CommandLog_Free(&log);
}

// Observing makes the layer wait for the work, so this runs without it too.
Test(memory, host_and_device_share_a_page) {
    CommandLog log = Case_Capture("shared_page", 8);
    CommandLog_HostBytes(&log);
    CommandLog_Free(&log);
    Shell_Expect(0, "reprise capture --observe none -o n.reprise -- vulkan_cases shared_page");
    log = Capture_Load("n.reprise");
    CommandLog_HostBytes(&log);
    CommandLog_Free(&log);
    cr_assert_str_eq(Shell_Expect(0, "reprise replay n.reprise").out,
                     Shell_Expect(0, "reprise replay c.reprise").out);
}

Test(memory, the_host_puts_back_what_the_device_overwrote) {
    Case_ExpectWords("stale_value", 5, "7 7 7 7 7", 20);
    Case_ExpectWords("stale_value remap", 10, "7 7 7 7 7", 20);
    Shell_Expect(0, "reprise capture --observe none -o n.reprise -- vulkan_cases stale_value");
    CommandLog log = Capture_Load("n.reprise");
    cr_assert_str_eq(CommandLog_WrittenWords(&log), "7 7 7 7 7");
    CommandLog_Free(&log);
}

static void Giant_Expect(const char *arguments) {
    Shell_Expect(0, "reprise capture --observe all -o c.reprise -- vulkan_cases %s", arguments);
    CommandLog log = Capture_Verify("c.reprise", 100);
    cr_assert_eq(CommandLog_HostBytes(&log), 100 * sizeof(uint32_t));
    cr_assert_lt(Test_ReadFile(Path_InScratch("c.reprise")).size, 8 << 10);
    CommandLog_Free(&log);
}

Test(memory, a_giant_mapping_costs_what_changes) {
    Giant_Expect("giant");
    Giant_Expect("giant sandboxed");
}

Test(memory, it_is_freed_while_mapped) {
    Case_ExpectWords("freed_mapped", 3, "42 42 42", 12);
}

Test(memory, buffers_alias) {
    Case_ExpectWords("aliases", 1, "42", 4);
}

Test(memory, a_buffer_follows_an_image) {
    Case_ExpectWords("reused_memory", 1, "42", 4);
}

Test(memory, linear_images_change_by_the_texel) {
    CommandLog log = Case_Capture("linear_image", 3);
    const RpCmdWriteTexture *last =
        NTH(&log, WriteTexture, CommandLog_Count(&log, RP_OP_WRITE_TEXTURE) - 1);
    cr_assert(last->region.x == 5 && last->region.y == 2 && last->data.size == 4);
    cr_assert_eq(NTH(&log, Readback, 0)->regions[0].region.width, 13);
    CommandLog_Free(&log);
}

Test(memory, a_result_is_read_back_when_it_is_first_mapped) {
    CommandLog log = Case_Capture("late_mapping", 1);
    cr_assert_eq(NTH(&log, Readback, 0)->region_count, 1);
    cr_assert_eq(CommandLog_HostBytes(&log), 4);
    CommandLog_Free(&log);
}

Test(memory, shaders_reach_buffers_by_address) {
    CommandLog log = Case_Capture("addresses", 3);
    cr_assert_eq(CommandLog_Count(&log, RP_OP_SET_BUFFER_ADDRESS), 2);
    CommandLog_Free(&log);
}

Test(memory, the_host_writes_between_submitting_and_signalling) {
    Case_ExpectWords("late_signal", 1, "42 43", 8);
}

Test(memory, the_host_writes_between_submitting_and_setting_an_event) {
    Case_ExpectWords("host_event", 1, "42", 4);
}
