// Vulkan's ways of binding, rendering and presenting come out as commands that replay alike.
#include "tests/vulkan/captured.h"

#include "format/image/picture.h"

#include <vulkan/vulkan_core.h>

TestSuite(lowering, .init = Vulkan_Prepare, .timeout = 300);

static void Case_ExpectOneFrame(const char *name) {
    CommandLog log = Case_Capture(name, 1);
    CommandLog_HostBytes(&log);
    CommandLog_Free(&log);
}

Test(lowering, layouts_and_modules_go_before_their_users) {
    Case_ExpectOneFrame("early_destruction");
}

Test(lowering, descriptors_are_written_in_every_way) {
    Case_ExpectOneFrame("descriptors");
}

Test(lowering, pushes_add_up_to_a_whole_set) {
    Case_ExpectOneFrame("push_descriptors");
}

Test(lowering, only_what_a_shader_writes_is_a_result) {
    CommandLog log = Case_Capture("early_destruction", 1);
    cr_assert_eq(NTH(&log, Readback, 0)->region_count, 1);
    cr_assert_eq(NTH(&log, Readback, 0)->regions[0].range.buffer.id,
                 NTH(&log, CreateBuffer, 1)->id.id);
    CommandLog_Free(&log);
}

Test(lowering, subpasses_keep_their_names_and_calls) {
    Case_ExpectOneFrame("subpasses");
    const char *json = Shell_Expect(0, "reprise export c.reprise -o c.json && cat c.json").out;
    ASSERT_CONTAINS(json, "\"BeginRenderPass\", \"call\": \"vkCmdNextSubpass\", "
                          "\"name\": \"two steps\"");
    ASSERT_CONTAINS(json, "\"before\": \"render_target\", \"after\": \"shader_resource\"");
    ASSERT_CONTAINS(json, "\"name\": \"inversion\"");
    ASSERT_CONTAINS(json, "\"name\": \"scene\"");
    ASSERT_CONTAINS(json, "\"name\": \"texels\"");
}

Test(lowering, each_view_is_cleared_when_first_used) {
    Case_ExpectOneFrame("multiview");
}

Test(lowering, dynamic_rendering_is_suspended_and_resolved) {
    Case_ExpectOneFrame("rendering");
}

Test(lowering, query_results_are_observed_and_timestamps_are_not_compared) {
    CommandLog log = Case_Capture("queries", 1);
    cr_assert_eq(CommandLog_Count(&log, RP_OP_OBSERVED_QUERIES), 1);
    const RpCmdObservedQueries *observed = NTH(&log, ObservedQueries, 0);
    cr_assert(observed->value_count == 2 && observed->values[0] == 0 && observed->values[1] == 32);
    const RpCmdReadback *readback = NTH(&log, Readback, 0);
    cr_assert_eq(readback->region_count, 2);
    cr_assert(readback->regions[0].timestamps && !readback->regions[1].timestamps);
    CommandLog_Free(&log);
}

static void Screenshot_Expect(uint32_t frame, uint32_t width, uint32_t height, int green) {
    Picture picture;
    RpError error;
    cr_assert(
        Picture_Load(&picture, Path_InScratch(Test_Format("out/frame_%06u.png", frame)), &error));
    cr_assert(picture.width == width && picture.height == height);
    cr_assert(picture.rgb[0] == 255 && abs(picture.rgb[1] - green) <= 1 && picture.rgb[2] == 0,
              "%d %d %d", picture.rgb[0], picture.rgb[1], picture.rgb[2]);
    Picture_Free(&picture);
}

// Synchronisation validation watches the layer's own copies of the presented images.
static void Window_Expect(VkFormat format, int depth, int green) {
    const ShellResult run =
        Shell_Expect(0,
                     "VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation "
                     "VK_LAYER_ENABLES=VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT "
                     "bash -c '. \"$0\" && workload_start_display %d && "
                     "reprise capture --observe all -o c.reprise -- vulkan_cases window %d' '%s'",
                     depth, format, Path_InSource("tests/workloads/workloads.sh"));
    cr_assert_str_empty(run.out, "%s", run.out);
    CommandLog log = Capture_Verify("c.reprise", 4);
    cr_assert_eq(CommandLog_Count(&log, RP_OP_CREATE_SURFACE), 1);
    CommandLog_Free(&log);
    Shell_Expect(0, "reprise replay c.reprise --screenshots out");
    Screenshot_Expect(2, 32, 24, green);
    Screenshot_Expect(3, 48, 16, green);
}

Test(lowering, a_bgra_window_with_zero_alpha_is_resized) {
    Window_Expect(VK_FORMAT_B8G8R8A8_UNORM, 24, 128);
}

Test(lowering, an_srgb_window_is_encoded_once) {
    Window_Expect(VK_FORMAT_B8G8R8A8_SRGB, 24, 188);
}

Test(lowering, a_window_has_ten_bits) {
    Window_Expect(VK_FORMAT_A2R10G10B10_UNORM_PACK32, 30, 128);
}
