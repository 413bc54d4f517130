// The before-states that the device finds, and the states that the executor insists on.
#include "tests/api/rig/canvas.h"
#include "tests/support/random.h"

static RpTexture Texture_Small(RpFormat format, uint32_t mips, uint32_t layers) {
    const RpTextureDesc desc = {"map", .format = format, .width = 8, .mips = mips,
                                .layers = layers};
    return RpDevice_CreateTexture(device, &desc);
}

static RpCommandList List_Transition(RpTexture texture, RpState after, RpSubresources range) {
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, Transition, .texture = texture, .after = after, .subresources = range);
    return RpRecorder_Finish(recorder);
}

static void List_Submit(RpCommandList list) {
    ASSERT_OK(RpDevice_Submit(device, &(RpSubmitDesc){.lists = &list, 1}));
}

// The before-state of each transition in the capture, as "undefined general ...".
static const char *Capture_BeforeStates(void) {
    ASSERT_OK(RpDevice_WaitIdle(device));
    ASSERT_OK(RpDevice_StopCapture(device));
    const char *states = "";
    const char *line = Capture_Lines(Rig_Capture(), RP_OP_TRANSITION);
    for (; *line; line = strchr(line, '\n') + 1) {
        const char *before = strstr(line, "before=");
        before = before && before < strchr(line, '\n') ? before + strlen("before=") : "undefined";
        states = Test_Format("%s%s%.*s", states, *states ? " " : "", (int)strcspn(before, " \n"),
                             before);
    }
    return states;
}

#define ASSERT_BEFORE(expected)                                                                    \
    do {                                                                                           \
        const char *found = Capture_BeforeStates();                                                \
        cr_assert_str_eq(found, expected, "found \"%s\"", found);                                  \
    } while (0)

DEVICE_TEST(transitions, follow_submission_and_not_recording) {
    const RpTexture texture = Texture_Small(RP_FORMAT_R8_UNORM, 1, 1);
    const RpCommandList second =
        List_Transition(texture, RP_STATE_COPY_SOURCE, (RpSubresources){0});
    const RpCommandList first = List_Transition(texture, RP_STATE_COPY_DEST, (RpSubresources){0});
    List_Submit(first);
    List_Submit(second);
    List_Submit(first);
    List_Submit(first);
    ASSERT_BEFORE("undefined copy_dest copy_source copy_dest");
}

DEVICE_TEST(transitions, follow_execution_when_a_wait_comes_first) {
    const RpTexture texture = Texture_Small(RP_FORMAT_R8_UNORM, 1, 1);
    const RpFencePoint point = {RpDevice_CreateFence(device, NULL, 0), 1};
    const RpCommandList late = List_Transition(texture, RP_STATE_PRESENT, (RpSubresources){0});
    const RpCommandList early = List_Transition(texture, RP_STATE_COPY_DEST, (RpSubresources){0});
    const RpQueue copy = RpDevice_Queue(device, RP_QUEUE_COPY);
    ASSERT_OK(RpDevice_Submit(device, &(RpSubmitDesc){.lists = &late, 1, .waits = &point, 1}));
    List_Submit(late);
    ASSERT_OK(RpDevice_Submit(device, &(RpSubmitDesc){copy, &early, 1, .signals = &point, 1}));
    ASSERT_BEFORE("undefined copy_dest present");
}

DEVICE_TEST(transitions, follow_an_event_from_another_queue) {
    const RpTexture texture = Texture_Small(RP_FORMAT_R8_UNORM, 1, 1);
    const RpEvent event = RpDevice_CreateEvent(device, NULL);
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, WaitEvents, .events = &event, .event_count = 1);
    RpRecorder_Transition(recorder, texture, RP_STATE_PRESENT);
    Rig_Run(recorder);
    recorder = Rig_Record();
    RpRecorder_Transition(recorder, texture, RP_STATE_COPY_DEST);
    RP_RECORD(recorder, SetEvent, .event = event);
    ASSERT_OK(RpRecorder_Submit(recorder, RpDevice_Queue(device, RP_QUEUE_COPY)));
    ASSERT_BEFORE("undefined copy_dest");
}

DEVICE_TEST(transitions, in_a_bundle_differ_at_each_call) {
    const RpTexture texture = Texture_Small(RP_FORMAT_R8_UNORM, 1, 1);
    const RpCommandList bundle = List_Transition(texture, RP_STATE_COPY_DEST, (RpSubresources){0});
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, ExecuteBundle, .bundle = bundle);
    RpRecorder_Transition(recorder, texture, RP_STATE_GENERAL);
    RP_RECORD(recorder, ExecuteBundle, .bundle = bundle);
    const RpCommandList list = RpRecorder_Finish(recorder);
    List_Submit(list);
    List_Submit(list);
    ASSERT_OK(RpDevice_DestroyObject(device, RP_OBJECT(bundle)));
    ASSERT_OK(RpDevice_DestroyObject(device, RP_OBJECT(list)));
    ASSERT_BEFORE("undefined copy_dest general copy_dest copy_dest general");
}

DEVICE_TEST(transitions, split_where_states_differ) {
    const RpTexture texture = Texture_Small(RP_FORMAT_R8_UNORM, 4, 3);
    RUN(Transition, .texture = texture, .after = RP_STATE_GENERAL);
    RUN(Transition, .texture = texture, .after = RP_STATE_COPY_DEST,
        .subresources = {0, 2, 1, 1, 1});
    RUN(Transition, .texture = texture, .after = RP_STATE_SHADER_RESOURCE);
    // Mips 0 and 1, the three layers of mip 2, then mip 3.
    ASSERT_BEFORE("undefined general general general copy_dest general general");
}

DEVICE_TEST(transitions, split_depth_from_stencil) {
    const RpTexture texture = Texture_Small(RP_FORMAT_D24_UNORM_S8_UINT, 2, 2);
    RUN(Transition, .texture = texture, .after = RP_STATE_DEPTH_READ,
        .subresources = {RP_ASPECT_STENCIL});
    RUN(Transition, .texture = texture, .after = RP_STATE_DEPTH_WRITE);
    ASSERT_BEFORE("undefined undefined depth_read");
}

DEVICE_TEST(transitions, know_of_barriers_and_buffers) {
    const RpBuffer buffer =
        RpDevice_CreateBuffer(device, &(RpBufferDesc){.size = 4, .state = RP_STATE_COPY_DEST});
    RUN(Transition, .buffer = buffer, .after = RP_STATE_INDEX_BUFFER);
    RUN(Barrier, .barriers = RP_ARRAY(RpBarrier, {.range = {buffer},
                                                  .before = RP_STATE_INDEX_BUFFER,
                                                  .after = RP_STATE_VERTEX_BUFFER}));
    RUN(Transition, .buffer = buffer, .after = RP_STATE_GENERAL);
    ASSERT_BEFORE("copy_dest vertex_buffer");
}

// The executor checks every before-state, so any that is wrong fails the run and its replay.
DEVICE_TEST(transitions, hold_for_random_ranges_queues_and_waits) {
    enum { LISTS = 12, SUBMISSIONS = 300, MIPS = 4, LAYERS = 5 };
    Random random = {7};
    const RpTexture texture = Texture_Small(RP_FORMAT_D32_FLOAT_S8_UINT, MIPS, LAYERS);
    RUN(Transition, .texture = texture, .after = RP_STATE_GENERAL);
    RpCommandList lists[LISTS];
    for (uint32_t i = 0; i < LISTS; i++) {
        RpSubresources range = {2 * Random_Below(&random, 3), Random_Below(&random, MIPS),
                                .layer = Random_Below(&random, LAYERS)};
        range.mip_count = Random_Below(&random, MIPS - range.mip + 1);
        range.layer_count = Random_Below(&random, LAYERS - range.layer + 1);
        RpRecorder *recorder = Rig_Record();
        if (i % 3 == 2) {
            RP_RECORD(recorder, ExecuteBundle, .bundle = lists[Random_Below(&random, i)]);
        }
        RP_RECORD(recorder, Transition, .texture = texture, .subresources = range,
                  .after = 1 + Random_Below(&random, RP_STATE_PRESENT));
        lists[i] = RpRecorder_Finish(recorder);
    }
    const RpFence clock = RpDevice_CreateFence(device, NULL, 0);
    for (uint32_t i = 1; i <= SUBMISSIONS; i++) {
        const uint32_t later = i + Random_Below(&random, 9);
        const RpFencePoint wait = {clock, MIN(later, SUBMISSIONS)};
        const RpQueue queue = RpDevice_Queue(device, Random_Below(&random, 3));
        ASSERT_OK(RpDevice_Submit(
            device, &(RpSubmitDesc){queue, &lists[Random_Below(&random, LISTS)], 1, &wait, 1}));
        ASSERT_OK(RpDevice_Signal(device, clock, i));
    }
    cr_assert_null(strstr(Capture_BeforeStates() + 1, "undefined"));
}

LIVE_TEST(transitions, an_explicit_before_state_is_checked) {
    const RpTexture texture = Texture_Small(RP_FORMAT_R8_UNORM, 1, 1);
    RUN(Transition, .texture = texture, .after = RP_STATE_COPY_DEST);
    RUN(Barrier, .barriers = RP_ARRAY(RpBarrier, {.texture = texture,
                                                  .before = RP_STATE_RENDER_TARGET,
                                                  .after = RP_STATE_PRESENT}));
    cr_assert_eq(RpDevice_WaitIdle(device), RP_ERROR_WRONG_STATE);
    const char *message = Rig_Message();
    ASSERT_CONTAINS(message, "(Barrier)");
    ASSERT_CONTAINS(message, "texture \"map\"");
    ASSERT_CONTAINS(message, "render_target");
    ASSERT_CONTAINS(message, "copy_dest");
}

Test(transitions, none_is_invented_live_or_in_replay) {
    Rig_Start((RpDeviceConfig){.capture = Rig_Capture()});
    const RpTexture texture = Texture_Small(RP_FORMAT_R8_UNORM, 2, 1);
    RUN(Transition, .texture = texture, .after = RP_STATE_COPY_DEST,
        .subresources = {.mip_count = 1});
    RUN(ClearColor, .texture = texture);
    cr_assert_eq(RpDevice_WaitIdle(device), RP_ERROR_WRONG_STATE);
    const char *live = Rig_Message();
    ASSERT_CONTAINS(live, "copy_dest");
    Rig_Finish();

    uint64_t digest;
    RpError error;
    cr_assert_not(Capture_Replay(Rig_Capture(), &digest, &error));
    cr_assert_str_eq(error.message, live);
}

DEVICE_TEST(transitions, past_the_texture_are_refused_when_recorded) {
    const RpTexture texture = Texture_Small(RP_FORMAT_R8_UNORM, 2, 1);
    cr_assert_eq(List_Transition(texture, RP_STATE_GENERAL, (RpSubresources){.mip = 2}).id, 0);
    ASSERT_ERROR(RP_ERROR_OUT_OF_BOUNDS, "command 1 (Transition)");
    cr_assert_eq(List_Transition((RpTexture){0}, RP_STATE_GENERAL, (RpSubresources){0}).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "one texture or one buffer");
}
