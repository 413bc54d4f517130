// What lavapipe's one queue cannot show: several queues, surfaces, lifetimes and the command line.
#include "tests/check/verdicts.h"
#include "tests/replay/script.h"

#include <reprise/device.h>

enum { OTHER_QUEUE = FREE_ID, FENCE, SINK, IMAGE, LIST_A, LIST_B };

#define FILL RP_CMD(FillBuffer, {{BUFFER}}, 7)
#define COPY RP_CMD(CopyBuffer, {BUFFER}, {SINK}, &(RpBufferCopy){0, 0, 4}, 1)
#define BARRIER(...) RP_CMD(Barrier, &(RpBarrier){__VA_ARGS__}, 1)
#define FILL_TO_COPY                                                                               \
    RP_STAGE_CLEAR, RP_ACCESS_TRANSFER_WRITE, RP_STAGE_COPY, RP_ACCESS_TRANSFER_READ
#define POINT(value, stages) &(RpFencePoint){{FENCE}, value, stages}, 1

static const char *const name = "c.reprise";

static void Rules_Begin(void) {
    Script_Begin(name, CAPTURE_API_VULKAN);
    Script_Add(RP_CMD(CreateQueue, {OTHER_QUEUE}, "other"));
    Script_Add(RP_CMD(CreateFence, {FENCE}, "fence"));
    Script_Add(RP_CMD(CreateBuffer, {SINK}, {"sink", 4}));
    Script_Add(RP_CMD(CreateTexture, {IMAGE}, {"image", .format = RP_FORMAT_RGBA8_UNORM, 4, 4}));
}

static const char *Rules_Expect(const char *kinds, const char *unfixed) {
    Script_End();
    return Verdict_Expect(name, kinds, unfixed);
}

static void Rules_CrossQueues(RpStageFlags signal, uint64_t awaited, RpStageFlags wait) {
    Rules_Begin();
    Script_Add(CREATE_LIST(LIST_A, FILL));
    Script_Add(CREATE_LIST(LIST_B, COPY));
    Script_Add(SUBMIT_LIST(QUEUE, LIST_A, .signals = POINT(1, signal)));
    Script_Add(SUBMIT_LIST(OTHER_QUEUE, LIST_B, .waits = POINT(awaited, wait)));
}

Test(rules, a_semaphore_orders_two_queues_within_its_stages) {
    Rules_CrossQueues(0, 1, RP_STAGE_COPY);
    Rules_Expect("", "");
    Rules_CrossQueues(0, 0, RP_STAGE_COPY);
    ASSERT_CONTAINS(Rules_Expect("read_after_write", ""), "on another queue");
    Rules_CrossQueues(RP_STAGE_COMPUTE_SHADER, 1, 0);
    ASSERT_CONTAINS(Rules_Expect("read_after_write", ""), "signal a semaphore after all stages");
    Rules_CrossQueues(0, 1, RP_STAGE_COMPUTE_SHADER);
    ASSERT_CONTAINS(Rules_Expect("read_after_write", ""), "barrier from compute_shader to copy");
}

Test(rules, the_host_orders_two_queues_by_waiting) {
    Rules_Begin();
    SCRIPT_SUBMIT(FILL);
    Script_Add(RP_CMD(WaitIdle, {QUEUE}));
    Script_Add(CREATE_LIST(LIST_B, COPY));
    Script_Add(SUBMIT_LIST(OTHER_QUEUE, LIST_B));
    Rules_Expect("", "");
}

Test(rules, a_handover_changes_the_state_once) {
    Rules_Begin();
    RpBarrier half = {RP_STAGE_CLEAR,
                      RP_ACCESS_TRANSFER_WRITE,
                      .texture = {TARGET},
                      .before = RP_STATE_GENERAL,
                      .after = RP_STATE_COPY_DEST,
                      .handover = RP_HANDOVER_RELEASE};
    Script_Add(CREATE_LIST(LIST_A, RP_CMD(ClearColor, {TARGET}), RP_CMD(Barrier, &half, 1)));
    half = (RpBarrier){0,
                       0,
                       RP_STAGE_CLEAR,
                       RP_ACCESS_TRANSFER_WRITE,
                       half.texture,
                       .before = half.before,
                       .after = half.after,
                       .handover = RP_HANDOVER_ACQUIRE};
    Script_Add(CREATE_LIST(LIST_B, RP_CMD(Barrier, &half, 1), RP_CMD(ClearColor, {TARGET})));
    Script_Add(SUBMIT_LIST(QUEUE, LIST_A, .signals = POINT(1, 0)));
    Script_Add(SUBMIT_LIST(OTHER_QUEUE, LIST_B, .waits = POINT(1, 0)));
    Rules_Expect("", "");
}

Test(rules, the_barriers_of_one_command_do_not_chain) {
    const RpBarrier halves[] = {{RP_STAGE_CLEAR, RP_ACCESS_TRANSFER_WRITE, RP_STAGE_BLIT},
                                {RP_STAGE_BLIT, 0, RP_STAGE_COPY, RP_ACCESS_TRANSFER_READ}};
    Rules_Begin();
    SCRIPT_SUBMIT(FILL, RP_CMD(Barrier, halves, 2), COPY);
    Rules_Expect("read_after_write", "");
    Rules_Begin();
    SCRIPT_SUBMIT(FILL, RP_CMD(Barrier, &halves[0], 1), RP_CMD(Barrier, &halves[1], 1), COPY);
    Rules_Expect("", "");
}

static void Rules_Frame(RpStageFlags acquired_at, RpState last, uint64_t present_waits) {
    Rules_Begin();
    Script_Add(RP_CMD(Acquire, .texture = {IMAGE}, .signals = POINT(1, 0)));
    Script_Add(CREATE_LIST(LIST_A,
                           BARRIER(RP_STAGE_CLEAR, 0, RP_STAGE_CLEAR, RP_ACCESS_TRANSFER_WRITE,
                                   {IMAGE}, .after = RP_STATE_COPY_DEST),
                           RP_CMD(ClearColor, {IMAGE}),
                           BARRIER(RP_STAGE_CLEAR, RP_ACCESS_TRANSFER_WRITE, RP_STAGE_BOTTOM, 0,
                                   {IMAGE}, .before = RP_STATE_COPY_DEST, .after = last)));
    Script_Add(SUBMIT_LIST(QUEUE, LIST_A, POINT(acquired_at != 0, acquired_at), POINT(2, 0)));
    Script_Add(RP_CMD(Present, {QUEUE}, .texture = {IMAGE}, POINT(present_waits, 0)));
}

Test(rules, an_image_is_the_programs_from_its_acquire_to_its_present) {
    Rules_Frame(RP_STAGE_CLEAR, RP_STATE_PRESENT, 2);
    Rules_Expect("", "");
    Rules_Frame(RP_STAGE_COLOR_OUTPUT, RP_STATE_PRESENT, 2);
    ASSERT_CONTAINS(Rules_Expect("write_after_read", ""), "presentation engine");
    Rules_Frame(0, RP_STATE_PRESENT, 2);
    Rules_Expect("write_after_read", "write_after_read");
    Rules_Frame(RP_STAGE_CLEAR, RP_STATE_PRESENT, 0);
    Rules_Expect("read_after_write", "");
    Rules_Frame(RP_STAGE_CLEAR, RP_STATE_COPY_DEST, 2);
    ASSERT_CONTAINS(Rules_Expect("present_state", ""),
                    ".newLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR");
}

Test(rules, destruction_and_host_writes_wait_for_the_device) {
    Rules_Begin();
    SCRIPT_SUBMIT(FILL, BARRIER(FILL_TO_COPY), COPY);
    Script_Add(RP_CMD(Destroy, {SINK}));
    SCRIPT_SUBMIT(FILL);
    Script_Add(RP_CMD(WriteBuffer, {BUFFER}, 0, RP_BYTES((uint32_t){1})));
    Rules_Expect("use_after_destroy host_write_in_use", "");
}

Test(rules, the_check_goes_on_past_a_destroyed_object) {
    Rules_Begin();
    Script_Add(RP_CMD(Destroy, {IMAGE}));
    SCRIPT_SUBMIT(RP_CMD(BeginRenderPass, .colors = &(RpAttachment){{{IMAGE}}}, 1),
                  RP_CMD(EndRenderPass), RP_CMD(ClearColor, {IMAGE}), FILL, COPY);
    const char *text = Rules_Expect("use_after_destroy use_after_destroy read_after_write",
                                    "use_after_destroy use_after_destroy");
    ASSERT_CONTAINS(text, "texture \"image\" is used\n  after frame 1, command 8 (Destroy)");
    Shell_Expect(1, "reprise check %s", name);
}

Test(rules, a_wait_that_nothing_signals_is_a_finding) {
    Rules_Begin();
    Script_Add(RP_CMD(Wait, {OTHER_QUEUE}, {FENCE}, 3));
    ASSERT_CONTAINS(Rules_Expect("unsignaled_wait", "unsignaled_wait"),
                    "queue \"other\" waits for fence \"fence\" to go from 0 to 3");
    Shell_Expect(1, "reprise check %s", name);
}

Test(rules, contents_count_as_written_after_a_snapshot) {
    Rules_Begin();
    SCRIPT_SUBMIT(COPY);
    Rules_Expect("never_written", "never_written");
    Rules_Begin();
    Script_Add(RP_CMD(Resume, 5));
    SCRIPT_SUBMIT(COPY);
    Rules_Expect("", "");
}

// The first run needs one barrier, and each later run two more.
Test(rules, a_list_gets_the_barriers_that_each_submission_needs) {
    Rules_Begin();
    Script_Add(CREATE_LIST(LIST_A, FILL, COPY));
    for (int i = 0; i < 3; i++) {
        Script_Add(SUBMIT_LIST(QUEUE, LIST_A));
    }
    ASSERT_CONTAINS(Rules_Expect("read_after_write write_after_read write_after_write", ""),
                    "occurs 3 times");
    ASSERT_CONTAINS(Shell_Expect(1, "reprise check %s --fix -o f.reprise", name).out,
                    "7 barriers added, 0 changed, 0 waits added");
    Shell_Expect(0, "reprise check f.reprise");
}

Test(rules, a_redundant_barrier_is_advice) {
    Rules_Begin();
    SCRIPT_SUBMIT(FILL, BARRIER(FILL_TO_COPY), BARRIER(FILL_TO_COPY),
                  BARRIER(FILL_TO_COPY, .range = {{BUFFER}}), COPY);
    Script_End();
    const char *query = "jq -c '[.findings, [.advice[].later.command]]'";
    cr_assert_str_eq(Shell_Expect(0, "reprise check %s --json | %s", name, query).out,
                     "[[],[12,13]]\n");
    ASSERT_CONTAINS(Shell_Expect(0, "reprise check %s", name).out, "2 redundant barriers");
}

Test(rules, the_command_line_reports_in_each_form) {
    Rules_Begin();
    SCRIPT_SUBMIT(FILL, COPY);
    Script_End();
    const char *query = ".findings[] | [.kind, .resource.name, .earlier.command, .later.command, "
                        ".fix.barrier.src_stages, .fix.barrier.dst_access]";
    cr_assert_str_eq(Shell_Expect(0, "reprise check %s --json | jq -c '%s'", name, query).out,
                     "[\"read_after_write\",\"data\",10,11,[\"clear\"],[\"transfer_read\"]]\n");
    Shell_Expect(1, "reprise check %s --junit out.xml", name);
    ASSERT_CONTAINS(Shell_Expect(0, "cat out.xml").out, "<failure type=\"read_after_write\"");
    Shell_Expect(2, "reprise check %s --fix", name);
    Shell_Expect(2, "reprise check %s --fix -o %s", name, name);
    Shell_Expect(2, "reprise check missing.reprise");
    Shell_Expect(3,
                 "reprise check %s --fix -o - >f.reprise; truncate -s -8 f.reprise && "
                 "reprise check f.reprise",
                 name);
}

Test(rules, the_printed_code_compiles) {
    Rules_Begin();
    SCRIPT_SUBMIT(FILL, COPY, RP_CMD(ClearColor, {IMAGE}));
    Script_End();
    Shell_Expect(0,
                 "{ echo '#include <vulkan/vulkan.h>'; "
                 "echo 'void f(VkCommandBuffer commands, VkBuffer data, VkImage image) {'; "
                 "reprise check %s --json | jq -r '.findings[].fix.vulkan'; echo '}'; } | "
                 "cc -Werror -Wall -Wunused-parameter -fsyntax-only -xc -",
                 name);
}
