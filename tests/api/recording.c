// Recorders, command buffers and lists.
#include "tests/api/rig/canvas.h"

#include <pthread.h>

static _Thread_local size_t allocations;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap gives these their names.
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *memory, size_t size);

void *__wrap_malloc(size_t size) {
    allocations++;
    return __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    allocations++;
    return __real_calloc(count, size);
}

void *__wrap_realloc(void *memory, size_t size) {
    allocations++;
    return __real_realloc(memory, size);
}
// NOLINTEND(bugprone-reserved-identifier)

LIVE_TEST(recording, a_million_draws_allocate_only_to_grow) {
    enum { DRAWS = 1000000, MOST_DOUBLINGS = 40 };
    const RpPipeline pipeline = RpDevice_CreatePipeline(
        device, &(RpPipelineDesc){.stub = {RP_STUB_CONSTANT_COLOR, {1, 1, 1, 1}}});
    const RpShaderArgument argument = {VIEW(.srv_count = 0), {Buffer_Zeroed(16)}};
    RpRecorder *recorder = Canvas_Begin(Canvas_Blank(), (RpTexture){0});
    allocations = 0;
    for (uint32_t i = 0; i < DRAWS; i++) {
        RP_RECORD(recorder, Draw, .vertex_count = 3, .instance_count = 1, .first_vertex = i,
                  .bind = {pipeline, &argument, 1, RP_BYTES(i)});
    }
    RP_RECORD(recorder, EndRenderPass);
    cr_assert(RpRecorder_Finish(recorder).id);
    cr_assert_gt(allocations, 0);
    cr_assert_lt(allocations, MOST_DOUBLINGS);
}

DEVICE_TEST(recording, from_the_callers_memory) {
    const RpBuffer buffer = Buffer_Zeroed(12);
    const RpCmdFillBuffer fill = {RP_HEADER(FillBuffer), {buffer}, 1};
    uint64_t memory[2 * sizeof fill / sizeof(uint64_t)];
    RpCommandBuffer commands = {memory, sizeof memory};
    allocations = 0;
    cr_assert_not_null(RpCommandBuffer_Push(&commands, &fill.header));
    RpCmdFillBuffer *copy = (RpCmdFillBuffer *)RpCommandBuffer_Push(&commands, &fill.header);
    cr_assert_null(RpCommandBuffer_Push(&commands, &fill.header));
    cr_assert_eq(allocations, 0);
    copy->range.offset = 4;
    copy->value = 2;

    const struct {
        RpCmdEndLabel small;
        RpCmdFillBuffer fill;
    } in_a_struct = {{RP_HEADER(EndLabel)}, {RP_HEADER(FillBuffer), {buffer, 8}, 3}};
    RpRecorder *recorder = Rig_Record();
    RpRecorder_AddAll(recorder, (RpBytes){memory, commands.size});
    RpRecorder_AddAll(recorder, RP_BYTES(in_a_struct));
    Rig_Run(recorder);
    ASSERT_BUFFER(buffer, WORDS(1, 2, 3));
}

DEVICE_TEST(recording, a_torn_or_blank_buffer_is_refused) {
    const RpCmdFillBuffer fill = {RP_HEADER(FillBuffer), {Buffer_Zeroed(4)}};
    RpRecorder *recorder = Rig_Record();
    RpRecorder_AddAll(recorder, (RpBytes){&fill, sizeof fill - 8});
    cr_assert_eq(RpRecorder_Finish(recorder).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "byte 0");

    const uint64_t zeros[4] = {0};
    recorder = Rig_Record();
    RpRecorder_AddAll(recorder, RP_BYTES(zeros));
    cr_assert_eq(RpRecorder_Finish(recorder).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "RP_HEADER");
}

DEVICE_TEST(recording, a_discarded_list_leaves_no_trace) {
    const RpBuffer buffer = Buffer_Zeroed(4);
    RpRecorder *recorder = Rig_Record();
    RpRecorder_TransitionBuffer(recorder, buffer, RP_STATE_INDEX_BUFFER);
    RP_RECORD(recorder, Draw, .vertex_count = 1);
    RpRecorder_Discard(recorder);
    RUN(FillBuffer, .range = {buffer}, .value = 5);
    ASSERT_BUFFER(buffer, WORDS(5));
}

DEVICE_TEST(recording, the_first_error_is_the_one_reported) {
    RpRecorder *recorder = RpDevice_Record(device, "sky");
    RP_RECORD(recorder, InsertLabel, .name = "fine");
    RP_RECORD(recorder, Draw, .vertex_count = 3);
    RP_RECORD(recorder, FillBuffer, .range = {{12345}});
    cr_assert_eq(RpRecorder_Submit(recorder, (RpQueue){0}), RP_ERROR_INVALID);
    ASSERT_ERROR(RP_ERROR_INVALID, "command 2 (Draw) of command list \"sky\": this command belongs "
                                   "inside a render pass");
}

DEVICE_TEST(recording, commands_out_of_place_are_refused) {
    RpRecorder *recorder = Canvas_Begin(Canvas_Blank(), (RpTexture){0});
    cr_assert_eq(RpRecorder_Finish(recorder).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "ends inside a render pass");

    recorder = Rig_Record();
    RP_RECORD(recorder, CreateEvent, .name = "event");
    cr_assert_eq(RpRecorder_Finish(recorder).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "a list cannot hold");

    const RpCommandList bundle = RpRecorder_Finish(RpDevice_RecordPassBundle(device, "draws"));
    cr_assert_eq(RpDevice_Submit(device, &(RpSubmitDesc){.lists = &bundle, 1}), RP_ERROR_INVALID);
    ASSERT_ERROR(RP_ERROR_INVALID, "use ExecuteBundle");
    recorder = Rig_Record();
    RP_RECORD(recorder, ExecuteBundle, .bundle = bundle);
    cr_assert_eq(RpRecorder_Finish(recorder).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "runs inside a render pass");
}

LIVE_TEST(recording, a_list_submitted_often_is_stored_once) {
    const RpBuffer buffer = Buffer_With(WORDS(1, 2, 3, 4));
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, CopyBuffer, .src = buffer, .dst = buffer,
              .regions = RP_ARRAY(RpBufferCopy, {4, 0, 12}));
    const RpCommandList list = RpRecorder_Finish(recorder);
    ASSERT_OK(
        RpDevice_Submit(device, &(RpSubmitDesc){.lists = RP_ARRAY(RpCommandList, list, list)}));
    ASSERT_BUFFER(buffer, WORDS(3, 4, 4, 4));
    ASSERT_OK(RpDevice_Submit(device, &(RpSubmitDesc){.lists = &list, 1}));
    ASSERT_BUFFER(buffer, WORDS(4, 4, 4, 4));
    ASSERT_OK(RpDevice_StopCapture(device));
    const char *lists = Capture_Lines(Rig_Capture(), RP_OP_CREATE_COMMAND_LIST);
    cr_assert_eq(strchr(lists, '\n'), strrchr(lists, '\n'), "%s", lists);
}

enum { THREADS = 4, ROUNDS = 40 };

// Every thread moves the one shared texture through states, between work of its own.
static void *Thread_UseEverything(void *shared) {
    const RpTexture texture = *(const RpTexture *)shared;
    const RpFence fence = RpDevice_CreateFence(device, NULL, 0);
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        const RpQueue queue = RpDevice_Queue(device, round % 3);
        const RpBuffer buffer = RpDevice_CreateBuffer(device, &(RpBufferDesc){.size = 4});
        RpRecorder *recorder = RpDevice_Record(device, NULL);
        RpRecorder_Transition(recorder, texture, RP_STATE_COPY_DEST);
        RP_RECORD(recorder, ClearColor, .texture = texture, .color.u32 = {round});
        RpRecorder_Transition(recorder, texture, RP_STATE_COPY_SOURCE);
        RP_RECORD(recorder, CopyTextureToBuffer, .src = texture, .dst = buffer,
                  .regions = RP_ARRAY(RpBufferTextureCopy, {0}));
        RpDevice_QueueWait(device, queue, fence, round);
        RpRecorder_Submit(recorder, queue);
        RpReadback *readback = RpDevice_StartReadback(device, queue, &(RpReadbackRegion){{buffer}});
        RpDevice_DestroyObject(device, RP_OBJECT(buffer));
        RpDevice_Signal(device, fence, round);
        RpImage image;
        const bool right = RpReadback_Wait(readback, RP_WAIT_FOREVER, &image) == RP_OK &&
                           memcmp(image.data.data, &round, sizeof round) == 0;
        RpReadback_Destroy(readback);
        if (!right || RpDevice_WaitIdle(device) != RP_OK) {
            return NULL;
        }
    }
    return shared;
}

DEVICE_TEST(threads, record_submit_read_and_destroy_at_once) {
    RpTexture texture =
        Texture_With((RpTextureDesc){.format = RP_FORMAT_R32_UINT, .width = 1}, EMPTY);
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        cr_assert_eq(pthread_create(&threads[i], NULL, Thread_UseEverything, &texture), 0);
    }
    for (size_t i = 0; i < THREADS; i++) {
        void *result;
        pthread_join(threads[i], &result);
        cr_assert_not_null(result, "%s", Rig_Message());
    }
}
