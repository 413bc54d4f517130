// Queues, fences, events, deadlocks, readbacks and cancellation.
#include "tests/api/rig/canvas.h"

#include <pthread.h>
#include <sched.h>

static RpQueue Queue_Of(RpQueueKind kind) {
    return RpDevice_Queue(device, kind);
}

static void Queue_Fill(RpQueueKind kind, RpBuffer buffer, uint32_t value) {
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, FillBuffer, .range = {buffer}, .value = value);
    ASSERT_OK(RpRecorder_Submit(recorder, Queue_Of(kind)));
}

static uint32_t Queue_ReadWord(RpQueueKind kind, RpBuffer buffer, uint64_t offset) {
    RpReadback *readback =
        RpDevice_StartReadback(device, Queue_Of(kind), &(RpReadbackRegion){{buffer, offset, 4}});
    RpImage image;
    ASSERT_OK(RpReadback_Wait(readback, RP_WAIT_FOREVER, &image));
    const uint32_t word = *(const uint32_t *)image.data.data;
    RpReadback_Destroy(readback);
    return word;
}

DEVICE_TEST(queues, wait_before_signal_across_all_three) {
    const RpBuffer buffer = Buffer_Zeroed(4);
    const RpFence fence = RpDevice_CreateFence(device, "turn", 10);
    for (RpQueueKind kind = 0; kind <= RP_QUEUE_COPY; kind++) {
        ASSERT_OK(RpDevice_QueueWait(device, Queue_Of(kind), fence, 13 - kind));
        Queue_Fill(kind, buffer, 100 + kind);
        ASSERT_OK(RpDevice_QueueSignal(device, Queue_Of(kind), fence, 14 - kind));
    }
    cr_assert_eq(RpDevice_Wait(device, fence, 11, 0), RP_ERROR_TIMEOUT);
    cr_assert_eq(RpDevice_Wait(device, fence, 11, 2), RP_ERROR_TIMEOUT);
    cr_assert_eq(RpDevice_FenceValue(device, fence), 10);
    ASSERT_OK(RpDevice_Signal(device, fence, 11));
    ASSERT_OK(RpDevice_Wait(device, fence, 14, RP_WAIT_FOREVER));
    ASSERT_OK(RpDevice_Signal(device, fence, 3));
    cr_assert_eq(RpDevice_FenceValue(device, fence), 14);
    ASSERT_BUFFER(buffer, WORDS(100));
}

DEVICE_TEST(queues, one_that_waits_holds_up_no_other) {
    const RpBuffer buffer = Buffer_Zeroed(4);
    const RpFence gate = RpDevice_CreateFence(device, NULL, 0);
    ASSERT_OK(RpDevice_QueueWait(device, (RpQueue){0}, gate, 1));
    Queue_Fill(RP_QUEUE_GRAPHICS, buffer, 1);
    Queue_Fill(RP_QUEUE_COPY, buffer, 2);
    cr_assert_eq(Queue_ReadWord(RP_QUEUE_COPY, buffer, 0), 2);
    ASSERT_OK(RpDevice_Signal(device, gate, 1));
    ASSERT_BUFFER(buffer, WORDS(1));
}

DEVICE_TEST(queues, refuse_what_their_kind_cannot_run) {
    RpRecorder *recorder = Canvas_Begin(Canvas_Blank(), (RpTexture){0});
    RP_RECORD(recorder, EndRenderPass);
    cr_assert_eq(RpRecorder_Submit(recorder, Queue_Of(RP_QUEUE_COMPUTE)), RP_ERROR_INVALID);
    ASSERT_ERROR(RP_ERROR_INVALID, "queue \"compute\" cannot run the BeginRenderPass");

    recorder = Rig_Record();
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1});
    const RpCommandList bundle = RpRecorder_Finish(recorder);
    recorder = Rig_Record();
    RP_RECORD(recorder, ExecuteBundle, .bundle = bundle);
    cr_assert_eq(RpRecorder_Submit(recorder, Queue_Of(RP_QUEUE_COPY)), RP_ERROR_INVALID);
    ASSERT_ERROR(RP_ERROR_INVALID, "submit it to the compute queue");
}

static void *Thread_Signal(void *fence) {
    RpDevice_Signal(device, *(const RpFence *)fence, 1);
    return NULL;
}

DEVICE_TEST(queues, another_thread_ends_a_wait) {
    RpFence fence = RpDevice_CreateFence(device, NULL, 0);
    ASSERT_OK(RpDevice_QueueWait(device, (RpQueue){0}, fence, 1));
    ASSERT_OK(RpDevice_QueueSignal(device, (RpQueue){0}, fence, 2));
    pthread_t thread;
    cr_assert_eq(pthread_create(&thread, NULL, Thread_Signal, &fence), 0);
    ASSERT_OK(RpDevice_Wait(device, fence, 2, RP_WAIT_FOREVER));
    pthread_join(thread, NULL);
}

DEVICE_TEST(events, hold_a_list_in_the_middle) {
    const RpBuffer buffer = Buffer_Zeroed(8);
    const RpEvent reached = RpDevice_CreateEvent(device, "reached");
    const RpEvent gates[] = {RpDevice_CreateEvent(device, "a"), RpDevice_CreateEvent(device, "b")};
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, FillBuffer, .range = {buffer, 0, 4}, .value = 1);
    RP_RECORD(recorder, SetEvent, .event = reached);
    RP_RECORD(recorder, WaitEvents, .events = gates, .event_count = 2);
    RP_RECORD(recorder, FillBuffer, .range = {buffer, 4, 4}, .value = 2);
    RP_RECORD(recorder, ResetEvent, .event = reached);
    Rig_Run(recorder);
    cr_assert(RpDevice_IsEventSet(device, reached));
    cr_assert_eq(Queue_ReadWord(RP_QUEUE_COPY, buffer, 0), 1);

    // Both must be set at once.
    ASSERT_OK(RpDevice_SetEvent(device, gates[0]));
    ASSERT_OK(RpDevice_ResetEvent(device, gates[0]));
    ASSERT_OK(RpDevice_SetEvent(device, gates[1]));
    cr_assert_eq(Queue_ReadWord(RP_QUEUE_COPY, buffer, 4), 0);
    ASSERT_OK(RpDevice_SetEvent(device, gates[0]));
    cr_assert_not(RpDevice_IsEventSet(device, reached));
    ASSERT_BUFFER(buffer, WORDS(1, 2));
}

static RpFence Queues_WaitForEachOther(void) {
    const RpFence drawn = RpDevice_CreateFence(device, "drawn", 0);
    const RpFence simulated = RpDevice_CreateFence(device, "simulated", 0);
    RpDevice_Submit(device, &(RpSubmitDesc){.waits = RP_ARRAY(RpFencePoint, {simulated, 1}),
                                            .signals = RP_ARRAY(RpFencePoint, {drawn, 1})});
    RpDevice_QueueWait(device, Queue_Of(RP_QUEUE_COMPUTE), drawn, 1);
    RpDevice_QueueSignal(device, Queue_Of(RP_QUEUE_COMPUTE), simulated, 1);
    return drawn;
}

Test(deadlocks, say_who_waits_on_what_and_can_be_broken) {
    Rig_Start((RpDeviceConfig){.capture = Rig_Capture(), .deadlock_ms = 1});
    const RpFence drawn = Queues_WaitForEachOther();
    const RpEvent event = RpDevice_CreateEvent(device, "ready");
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, WaitEvents, .events = &event, .event_count = 1);
    ASSERT_OK(RpRecorder_Submit(recorder, Queue_Of(RP_QUEUE_COPY)));

    cr_assert_eq(RpDevice_Wait(device, drawn, 2, RP_WAIT_FOREVER), RP_ERROR_DEADLOCK);
    const char *message = Rig_Message();
    ASSERT_CONTAINS(message,
                    "the host waits for fence \"drawn\" to go from 0 to 2, which no queue");
    ASSERT_CONTAINS(message, "queue \"graphics\" waits for fence \"simulated\" to go from 0 to 1, "
                             "which queue \"compute\" signals");
    ASSERT_CONTAINS(message, "queue \"compute\" waits for fence \"drawn\"");
    ASSERT_CONTAINS(message, "queue \"copy\" waits for event \"ready\"");
    cr_assert_eq(RpDevice_WaitIdle(device), RP_ERROR_DEADLOCK);
    ASSERT_ERROR(RP_ERROR_DEADLOCK, "the host waits for every queue");

    ASSERT_OK(RpDevice_Signal(device, drawn, 1));
    ASSERT_OK(RpDevice_SetEvent(device, event));
    Rig_FinishAndReplay();
}

Test(deadlocks, are_in_the_capture) {
    Rig_Start((RpDeviceConfig){.capture = Rig_Capture()});
    Queues_WaitForEachOther();
    cr_assert_eq(RpDevice_Destroy(device), RP_OK);
    uint64_t digest;
    RpError error;
    cr_assert_not(Capture_Replay(Rig_Capture(), &digest, &error));
    cr_assert_eq(error.code, RP_ERROR_DEADLOCK);
    ASSERT_CONTAINS(error.message, "fence \"simulated\"");
}

DEVICE_TEST(readbacks, see_their_place_in_the_queue) {
    const RpTexture canvas = Canvas_Blank();
    const RpFence gate = RpDevice_CreateFence(device, NULL, 0);
    const RpReadbackRegion region = {.texture = canvas, .region = {.width = 2, .height = 1}};
    ASSERT_OK(RpDevice_QueueWait(device, (RpQueue){0}, gate, 1));
    RUN(ClearColor, .texture = canvas, .color = Pixel_Color('R'));
    RpReadback *readback = RpDevice_StartReadback(device, (RpQueue){0}, &region);
    RpReadback_Destroy(RpDevice_StartReadback(device, (RpQueue){0}, &region));
    RUN(ClearColor, .texture = canvas, .color = Pixel_Color('G'));

    RpImage image;
    cr_assert_eq(RpReadback_Wait(readback, 0, &image), RP_ERROR_TIMEOUT);
    ASSERT_OK(RpDevice_Signal(device, gate, 1));
    ASSERT_CANVAS(canvas, "GGGG GGGG GGGG GGGG");
    ASSERT_OK(RpReadback_Wait(readback, 0, &image));
    cr_assert(image.format == RP_FORMAT_RGBA8_UNORM && image.width == 2 && image.height == 1);
    cr_assert_eq(image.data.size, 8);
    cr_assert_arr_eq(image.data.data, WORDS(0xFF0000FF, 0xFF0000FF).data, 8);
    RpReadback_Destroy(readback);
}

// ---- Cancellation

// Each invocation stays within the limit on steps, but all of them would take days.
#define ENDLESS_LOOP "for (uint i = 0; i < 10000000; i++) { value = value * 3 + i; }"

static RpBuffer Device_StartEndlessDispatch(void) {
    const RpBuffer buffer = RpDevice_CreateBuffer(device, &(RpBufferDesc){"sums", 8});
    const RpFence started = RpDevice_CreateFence(device, NULL, 0);
    const RpPipeline pipeline = Pipeline_Compute(
        "layout(local_size_x = 64) in; layout(binding = 2000) buffer B { uint sums[]; };"
        "void main() { uint value = gl_GlobalInvocationID.x; sums[0] = 1;" ENDLESS_LOOP
        "sums[1] = value; }");
    const RpShaderView view = VIEW(UAVS({.range = {buffer}}));
    RUN(Dispatch, .bind = {pipeline, ARGUMENTS({view})});
    ASSERT_OK(RpDevice_QueueSignal(device, (RpQueue){0}, started, 1));
    RUN(Dispatch, .groups = {60000, 100, 1}, .bind = {pipeline, ARGUMENTS({view})});
    ASSERT_OK(RpDevice_QueueSignal(device, (RpQueue){0}, started, 2));
    ASSERT_OK(RpDevice_Wait(device, started, 1, RP_WAIT_FOREVER));
    cr_assert_eq(RpDevice_Wait(device, started, 2, 50), RP_ERROR_TIMEOUT);
    return buffer;
}

LIVE_TEST(cancel, stops_a_shader_and_marks_what_it_wrote) {
    const RpBuffer later = Buffer_With(WORDS(5));
    const RpBuffer buffer = Device_StartEndlessDispatch();
    Queue_Fill(RP_QUEUE_GRAPHICS, later, 6);
    RpDevice_Cancel(device);
    ASSERT_BUFFER(later, WORDS(5));

    // Only a very busy machine has not started the dispatch by now.
    uint32_t words[2];
    if (RpDevice_ReadBuffer(device, buffer, 0, words, sizeof words) == RP_OK) {
        cr_assert(words[0] == 0 && words[1] == 0);
    } else {
        ASSERT_ERROR(RP_ERROR_INDETERMINATE, "buffer \"sums\"");
    }
    Queue_Fill(RP_QUEUE_GRAPHICS, buffer, 7);
    ASSERT_BUFFER(buffer, WORDS(7, 7));
}

LIVE_TEST(cancel, stops_a_draw) {
    const RpTexture canvas = Canvas_Blank();
    const RpFence done = RpDevice_CreateFence(device, NULL, 0);
    const RpPipeline pipeline = Pipeline_Graphics(
        (RpPipelineDesc){0}, patch_vertex,
        "layout(location = 0) out vec4 color;"
        "void main() { uint value = uint(gl_FragCoord.x);" ENDLESS_LOOP "color = vec4(value); }");
    const Patch patch = FULL('R', 0);
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    RP_RECORD(recorder, Draw, .vertex_count = 6, .instance_count = 100000,
              .bind = {pipeline, .root_constants = RP_BYTES(patch)});
    Canvas_End(recorder);
    ASSERT_OK(RpDevice_QueueSignal(device, (RpQueue){0}, done, 1));
    cr_assert_eq(RpDevice_Wait(device, done, 1, 100), RP_ERROR_TIMEOUT);
    RpDevice_Cancel(device);

    RUN(ClearColor, .texture = canvas);
    recorder = Canvas_Begin(canvas, (RpTexture){0});
    Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){0}), PATCH(0, 0, 1, 1, 'G', 0));
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "G... .... .... ....");
}

Test(cancel, is_part_of_shutdown, .timeout = 60) {
    Rig_Start((RpDeviceConfig){0});
    Device_StartEndlessDispatch();
    RpReadback_Destroy(
        RpDevice_StartReadback(device, (RpQueue){0}, &(RpReadbackRegion){{Buffer_Zeroed(4)}}));
    cr_assert_eq(RpDevice_Destroy(device), RP_OK);
}

LIVE_TEST(cancel, keeps_the_transitions_and_signals_of_waiting_work) {
    const RpTexture texture = Canvas_Create((RpTextureDesc){.state = RP_STATE_PRESENT});
    const RpFence fence = RpDevice_CreateFence(device, NULL, 0);
    const RpEvent event = RpDevice_CreateEvent(device, NULL);
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, ResetEvent, .event = event);
    RP_RECORD(recorder, WaitEvents, .events = &event, .event_count = 1);
    RpRecorder_Transition(recorder, texture, RP_STATE_COPY_SOURCE);
    Rig_Run(recorder);
    RUN(Transition, .texture = texture, .after = RP_STATE_COPY_DEST);
    RUN(ClearColor, .texture = texture, .color = Pixel_Color('R'));
    ASSERT_OK(RpDevice_QueueSignal(device, (RpQueue){0}, fence, 4));
    RpReadback *readback =
        RpDevice_StartReadback(device, (RpQueue){0}, &(RpReadbackRegion){.texture = texture});
    RpDevice_Cancel(device);

    RpImage image;
    cr_assert_eq(RpReadback_Wait(readback, RP_WAIT_FOREVER, &image), RP_ERROR_CANCELLED);
    RpReadback_Destroy(readback);
    cr_assert_eq(RpDevice_FenceValue(device, fence), 4);
    ASSERT_CANVAS(texture, ".... .... .... ....");
    ASSERT_OK(RpDevice_QueueWait(device, (RpQueue){0}, fence, 4));
    RUN(ClearColor, .texture = texture, .color = Pixel_Color('G'));
    RUN(Transition, .texture = texture, .after = RP_STATE_GENERAL);
    ASSERT_CANVAS(texture, "GGGG GGGG GGGG GGGG");

    ASSERT_OK(RpDevice_StopCapture(device));
    uint64_t digest;
    RpError error;
    cr_assert_not(Capture_Replay(Rig_Capture(), &digest, &error));
    ASSERT_CONTAINS(error.message, "cancelled");
}

typedef struct Waiter {
    RpFence fence;
    _Atomic RpResult result;
} Waiter;

static void *Waiter_Run(void *context) {
    Waiter *waiter = context;
    waiter->result = RpDevice_Wait(device, waiter->fence, 1, RP_WAIT_FOREVER);
    return NULL;
}

DEVICE_TEST(cancel, wakes_a_waiting_thread_and_spares_an_idle_capture) {
    Waiter waiter = {RpDevice_CreateFence(device, NULL, 0)};
    pthread_t thread;
    cr_assert_eq(pthread_create(&thread, NULL, Waiter_Run, &waiter), 0);
    while (waiter.result == RP_OK) {
        RpDevice_Cancel(device);
        sched_yield();
    }
    pthread_join(thread, NULL);
    cr_assert_eq(waiter.result, RP_ERROR_CANCELLED);
}

DEVICE_TEST(cancel, changes_nothing_once_the_work_is_done) {
    const RpFence fence = RpDevice_CreateFence(device, NULL, 0);
    for (uint64_t value = 1; value <= 100; value++) {
        ASSERT_OK(RpDevice_QueueSignal(device, (RpQueue){0}, fence, value));
        ASSERT_OK(RpDevice_WaitIdle(device));
        RpDevice_Cancel(device);
    }
}
