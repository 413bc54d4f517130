// What the executor will not do, and how it says so.
#include "tests/replay/script.h"
#include "tests/support/glsl.h"

// Every refusal must come quickly, and in little memory.
static const char *Refusal(const char *options) {
    Script_End();
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    const char *cap = "unlimited"; // the sanitizer reserves terabytes
#else
    const char *cap = "1000000";
#endif
    return Shell_Expect(2, "ulimit -v %s; ulimit -t 60; reprise replay --threads 2 a.reprise %s",
                        cap, options)
        .err;
}

static void Begin(void) {
    Script_Begin("a.reprise", CAPTURE_API_REPRISE);
}

static void CreatePipeline(RpShaderStage stage, const char *source) {
    const RpShaderDesc shader = {.stage = stage, .code = Glsl_Compile(stage, source)};
    Script_Add(RP_CMD(CreatePipeline, .id = {FREE_ID}, .desc = {"work", &shader, 1}));
}

static void Dispatch(uint32_t groups) {
    const RpDescriptor data = {.type = RP_DESCRIPTOR_STORAGE_BUFFER, .range.buffer = {BUFFER}};
    SCRIPT_SUBMIT(RP_CMD(BindDescriptors, .point = RP_BIND_COMPUTE, .descriptors = &data,
                         .descriptor_count = 1),
                  RP_CMD(Dispatch, .groups = {groups, groups, 1}, .bind.pipeline = {FREE_ID}));
}

TestSuite(refusal, .init = Begin);

Test(refusal, a_wrong_state_says_what_and_what_to_do) {
    Script_Frame(1, 0);
    SCRIPT_SUBMIT(RP_CMD(Transition, .texture = {TARGET}, .before = RP_STATE_GENERAL,
                         .after = RP_STATE_RENDER_TARGET));
    Script_Add(RP_CMD(Present, .queue = {QUEUE}, .texture = {TARGET}));
    cr_assert_str_eq(Refusal(""), "error: frame 2, command 11 (Present): texture \"target\" is in "
                                  "state render_target but is presented, which needs present\n"
                                  "  last written by command 6 (ClearColor)\n"
                                  "  fix: transition it to present before command 11\n");
}

Test(states, a_vulkan_capture_only_warns) {
    Script_Begin("a.reprise", CAPTURE_API_VULKAN);
    SCRIPT_SUBMIT(RP_CMD(Transition, .texture = {TARGET}, .before = RP_STATE_PRESENT,
                         .after = RP_STATE_GENERAL));
    Script_End();
    ASSERT_CONTAINS(Shell_Expect(0, "reprise replay a.reprise").err,
                    "is in state general but the barrier expects present");
}

Test(refusal, an_unsupported_feature_is_named_and_cannot_steer_the_terminal) {
    SCRIPT_SUBMIT(RP_CMD(Unsupported, .feature = "vkCmdTraceRaysKHR\x1b[2J"));
    ASSERT_CONTAINS(Refusal(""),
                    "command 6 (Unsupported): the program used vkCmdTraceRaysKHR\\x1b");
}

Test(refusal, a_range_past_the_end) {
    Script_Add(RP_CMD(WriteBuffer, .buffer = {BUFFER}, .offset = UINT64_MAX, .data = {"ab", 2}));
    ASSERT_CONTAINS(Refusal(""), "leave buffer \"data\", which has 4096");
}

Test(refusal, a_destroyed_object) {
    Script_Add(RP_CMD(Destroy, .object = {TARGET}));
    Script_Frame(1, 0);
    ASSERT_CONTAINS(Refusal(""), "texture #2 is destroyed");
}

Test(refusal, a_wait_that_nothing_signals) {
    Script_Add(RP_CMD(CreateFence, .id = {FREE_ID}, .name = "upload"));
    Script_Add(RP_CMD(Wait, .queue = {QUEUE}, .fence = {FREE_ID}, .value = 1));
    ASSERT_CONTAINS(Refusal(""), "queue \"main\" waits for fence \"upload\"");
}

Test(refusal, a_huge_buffer) {
    Script_Add(RP_CMD(CreateBuffer, .id = {FREE_ID}, .desc.size = (uint64_t)1 << 40));
    ASSERT_CONTAINS(Refusal(""), "past the limit resource-bytes");
}

Test(refusal, too_much_memory_in_all) {
    Script_Add(RP_CMD(CreateBuffer, .id = {FREE_ID}, .desc.size = 1 << 20));
    ASSERT_CONTAINS(Refusal("--limit memory-bytes=1M"), "past the limit memory-bytes of 1048576");
    Shell_Expect(0, "reprise replay a.reprise --limit memory-bytes=2M");
}

Test(refusal, a_huge_binding) {
    Script_Add(RP_CMD(CreateShaderView, .id = {FREE_ID},
                      .descriptors = &(RpDescriptor){.element = UINT32_MAX},
                      .descriptor_count = 1));
    ASSERT_CONTAINS(Refusal(""), "past the limit descriptors");
}

Test(refusal, a_huge_shader) {
    CreatePipeline(RP_SHADER_COMPUTE, "void main() {}");
    Dispatch(1);
    ASSERT_CONTAINS(Refusal("--limit shader-bytes=64"), "past the limit shader-bytes");
}

Test(refusal, an_endless_shader) {
    CreatePipeline(RP_SHADER_COMPUTE, GLSL(layout(binding = 0) buffer Data { uint word; };
                                           void main() { while (word != 1) word += 2; }));
    Dispatch(100);
    ASSERT_CONTAINS(Refusal(""), "shader-steps");
}

Test(refusal, four_billion_workgroups) {
    CreatePipeline(RP_SHADER_COMPUTE, "void main() {}");
    Dispatch(65535);
    ASSERT_CONTAINS(Refusal(""), "past the limit invocations");
}

Test(refusal, four_billion_vertices) {
    CreatePipeline(RP_SHADER_VERTEX, "void main() { gl_Position = vec4(0); }");
    SCRIPT_SUBMIT(
        RP_CMD(BeginRenderPass, .area = {0, 0, SIDE, SIDE}),
        RP_CMD(Draw, .vertex_count = UINT32_MAX, .instance_count = 1, .bind.pipeline = {FREE_ID}),
        &(RpCommand)RP_HEADER(EndRenderPass));
    ASSERT_CONTAINS(Refusal(""), "past the limit invocations");
}

Test(refusal, a_bundle_that_runs_itself) {
    Script_Add(CREATE_LIST(FREE_ID, RP_CMD(ExecuteBundle, .bundle = {FREE_ID})));
    ASSERT_CONTAINS(Refusal(""), "runs itself as a bundle");
}
