// The C API's three levels: hints, validation and insertion.
#include "tests/api/rig/canvas.h"
#include "tests/check/verdicts.h"

#define COPY(from, to) CopyBuffer, from, to, &(RpBufferCopy){0, 0, 4}, 1

static RpBuffer Buffer_Named(const char *name) {
    return RpDevice_CreateBuffer(device, &(RpBufferDesc){name, 64});
}

static RpTexture Texture_Named(const char *name, RpFormat format) {
    return RpDevice_CreateTexture(device, &(RpTextureDesc){name, .format = format, 4, 4});
}

Test(validation, a_hazard_is_reported_once_and_the_work_goes_on) {
    Rig_Start((RpDeviceConfig){.validate_barriers = true});
    const RpBuffer from = Buffer_Named("from");
    const RpBuffer to = Buffer_Named("to");
    for (int round = 0; round < 2; round++) {
        RpRecorder *recorder = Rig_Record();
        RP_RECORD(recorder, FillBuffer, {from}, 7);
        RP_RECORD(recorder, COPY(from, to));
        RpRecorder_Submit(recorder, (RpQueue){0});
        cr_assert_eq(RpDevice_WaitIdle(device), round == 0 ? RP_ERROR_HAZARD : RP_OK);
        if (round == 0) {
            ASSERT_ERROR(RP_ERROR_HAZARD, "add a barrier from clear (transfer_write) to copy");
        }
    }
    ASSERT_BUFFER(to, WORDS(7));
    Rig_Finish();
}

Test(validation, a_race_inside_a_pass_has_no_barrier) {
    Rig_Start((RpDeviceConfig){.validate_barriers = true, .capture = Rig_Capture()});
    const RpShaderView view = VIEW(UAVS({.range = {Buffer_With(WORDS(0))}}));
    const RpPipeline pipeline = Pipeline_Graphics(
        (RpPipelineDesc){0},
        GLSL(layout(binding = 2000) buffer Data { uint count; }; void main() {
            count = 1;
            gl_Position = vec4(0, 0, 0, 1);
        }),
        NULL);
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass,
              .colors = RP_ARRAY(RpAttachment, {{Canvas_Blank()}, RP_LOAD_CLEAR}));
    for (int i = 0; i < 2; i++) {
        RP_RECORD(recorder, Draw, 3, 1, .bind = {pipeline, ARGUMENTS({view})});
    }
    RP_RECORD(recorder, EndRenderPass);
    RpRecorder_Submit(recorder, (RpQueue){0});
    cr_assert_eq(RpDevice_WaitIdle(device), RP_ERROR_HAZARD, "%s", Rig_Message());
    ASSERT_ERROR(RP_ERROR_HAZARD, "end the render pass there");
    Rig_Finish();
    Verdict_Expect("run.reprise", "write_after_write", "write_after_write");
}

// Runs a fill of `buffer`, a barrier to `stage`, and then a pass with the work.
static RpResult Stage_Try(RpBuffer buffer, RpStageFlags stage, const RpCommand *const *work) {
    const RpBarrier barrier = {RP_STAGE_CLEAR, RP_ACCESS_TRANSFER_WRITE, stage,
                               RP_ACCESS_ANY_READ | RP_ACCESS_ANY_WRITE};
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, FillBuffer, {buffer}, 1);
    RP_RECORD(recorder, Barrier, &barrier, 1);
    RP_RECORD(recorder, BeginRenderPass,
              .colors = RP_ARRAY(RpAttachment, {{Canvas_Blank()}, RP_LOAD_CLEAR}));
    for (; *work; work++) {
        RpRecorder_Add(recorder, *work);
    }
    RP_RECORD(recorder, EndRenderPass);
    RpRecorder_Submit(recorder, (RpQueue){0});
    return RpDevice_WaitIdle(device);
}

// A barrier to that stage is enough, and one to all the others is not.
static void Stage_Expect(RpBuffer buffer, RpStageFlags stage, const RpCommand *const *work) {
    ASSERT_OK(Stage_Try(buffer, stage, work));
    cr_assert_eq(Stage_Try(buffer, (RP_STAGE_HOST - 1) & ~stage, work), RP_ERROR_HAZARD);
    ASSERT_ERROR(RP_ERROR_HAZARD, Test_Format("(transfer_write) to %s (",
                                              type_RpStageFlags.names[__builtin_ctz(stage)]));
}
#define WORK(...)                                                                                  \
    (const RpCommand *const[]) {                                                                   \
        __VA_ARGS__, NULL                                                                          \
    }

Test(validation, the_optional_stages_each_need_their_own_barrier) {
    Rig_Start((RpDeviceConfig){.validate_barriers = true});
    const RpBuffer buffer = Buffer_Named("buffer");
    const char *const plain = GLSL(void main() { gl_Position = vec4(0, 0, 0, 1); });
    const char *const geometry = GLSL(
        layout(triangles) in; layout(points, max_vertices = 1) out;
        layout(binding = 0) uniform Data { vec4 place; };
        void main() { gl_Position = place; gl_PointSize = 1; EmitVertex(); });
    const char *const control = GLSL(
        layout(vertices = 3) out; layout(binding = 0) uniform Data { float level; };
        void main() { gl_TessLevelOuter[gl_InvocationID] = level; });
    const char *const evaluation =
        GLSL(layout(triangles) in; void main() { gl_Position = vec4(1); });
    const char *const streaming = GLSL(
        layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out float value;
        void main() { value = 1; gl_Position = vec4(1); });
    const RpPipelineDesc patches = {
        .raster = {.topology = RP_TOPOLOGY_PATCH_LIST, .patch_points = 3}};
    const RpPipeline pipelines[] = {
        Pipeline_FromStages((RpPipelineDesc){0},
                            (const char *[]){plain, NULL, NULL, geometry, NULL}),
        Pipeline_FromStages(patches, (const char *[]){plain, control, evaluation, NULL, NULL}),
        Pipeline_Graphics((RpPipelineDesc){0}, streaming, NULL)};
    const RpShaderArgument data = {.constants = {buffer}};
    const RpCommand *stream = RP_CMD(Draw, 3, 1, .bind = {pipelines[2]});
    Stage_Expect(buffer, RP_STAGE_GEOMETRY_SHADER,
                 WORK(RP_CMD(Draw, 3, 1, .bind = {pipelines[0], &data, 1})));
    Stage_Expect(buffer, RP_STAGE_TESS_CONTROL_SHADER,
                 WORK(RP_CMD(Draw, 3, 1, .bind = {pipelines[1], &data, 1})));
    Stage_Expect(buffer, RP_STAGE_CONDITION,
                 WORK(RP_CMD(BeginConditional, buffer), stream, RP_CMD(EndConditional)));
    Stage_Expect(buffer, RP_STAGE_STREAM_OUTPUT,
                 WORK(RP_CMD(BindStreamBuffers, 0, &(RpBufferRange){buffer}, 1),
                      RP_CMD(BeginStreamOutput), stream, stream, RP_CMD(EndStreamOutput)));
    Rig_Finish();
}

// Draws, copies the picture to a surface and presents it, with no transition at all.
static void Frame_Run(RpCommandList paint, RpTexture canvas, RpSurface surface) {
    const RpTexture image = RpDevice_Acquire(device, surface);
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, ExecuteBundle, paint);
    RP_RECORD(recorder, CopyTexture, canvas, image, &(RpTextureCopy){.src = {0}}, 1);
    ASSERT_OK(RpRecorder_Submit(recorder, (RpQueue){0}));
    ASSERT_OK(RpDevice_Present(device, surface, image));
}

Test(insertion, work_without_transitions_runs_clean_and_replays) {
    Rig_Start((RpDeviceConfig){
        .validate_barriers = true, .insert_barriers = true, .capture = Rig_Capture()});
    const RpTexture canvas = Texture_Named("canvas", RP_FORMAT_RGBA8_UNORM);
    const RpSurface surface = RpDevice_CreateSurface(
        device, &(RpSurfaceDesc){.width = 4, .height = 4, .format = RP_FORMAT_RGBA8_UNORM});
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BeginRenderPass,
              .colors = RP_ARRAY(RpAttachment, {{canvas}, RP_LOAD_CLEAR}));
    Canvas_DrawPatch(recorder, Pipeline_Patch((RpPipelineDesc){0}), PATCH(0, 0, 2, 2, 'R', 0));
    RP_RECORD(recorder, EndRenderPass);
    const RpCommandList paint = RpRecorder_Finish(recorder);
    for (int frame = 0; frame < 5; frame++) {
        Frame_Run(paint, canvas, surface);
    }
    ASSERT_CANVAS(canvas, "RR.. RR.. .... ....");
    Rig_FinishAndReplay();
    Check check = Verdict_Of("run.reprise");
    cr_assert_str_empty(Findings_Text(&check.findings));
    cr_assert_str_empty(Findings_Text(&check.advice));
    Verdict_Free(&check);
}

Test(insertion, only_what_is_missing_is_added) {
    Rig_Start((RpDeviceConfig){
        .validate_barriers = true, .insert_barriers = true, .capture = Rig_Capture()});
    const RpBuffer a = Buffer_Named("a");
    const RpBuffer b = Buffer_Named("b");
    const RpBuffer c = Buffer_Named("c");
    const RpTexture texture = Texture_Named("texture", RP_FORMAT_RGBA8_UNORM);
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, FillBuffer, {a}, 7);
    RP_RECORD(recorder, COPY(a, b));
    RP_RECORD(recorder, COPY(a, c));
    RP_RECORD(recorder, ClearColor, texture);
    RpRecorder_Transition(recorder, texture, RP_STATE_COPY_SOURCE);
    RP_RECORD(recorder, CopyTextureToBuffer, texture, Buffer_Named("d"), &(RpBufferTextureCopy){0},
              1);
    Rig_Run(recorder);
    Rig_FinishAndReplay();
    const char *lines = Capture_Lines(Rig_Capture(), RP_OP_BARRIER);
    size_t count = 0;
    for (const char *at = lines; (at = strstr(at, "dst_stages")); at++) {
        count++;
    }
    cr_assert_eq(count, 3, "%s", lines);
    ASSERT_CONTAINS(lines, "before=copy_dest after=copy_source");
}

Test(insertion, it_carries_on_after_a_cancel) {
    Rig_Start((RpDeviceConfig){.validate_barriers = true, .insert_barriers = true});
    const RpTexture texture = Texture_Named("texture", RP_FORMAT_RGBA8_UNORM);
    RUN(ClearColor, texture, Pixel_Color('G'));
    RpDevice_QueueWait(device, (RpQueue){0}, RpDevice_CreateFence(device, NULL, 0), 1);
    RpRecorder *recorder = Rig_Record();
    RpRecorder_Transition(recorder, texture, RP_STATE_SHADER_RESOURCE);
    RpRecorder_Submit(recorder, (RpQueue){0});
    RpDevice_Cancel(device);
    RUN(ClearColor, texture, Pixel_Color('B'));
    ASSERT_CANVAS(texture, "BBBB BBBB BBBB BBBB");
    Rig_Finish();
}

// ---- Schedules

#define USES(...) RP_ARRAY(RpPassUse, __VA_ARGS__)
#define AFTER(name) .after = (const char *const[]){name}, .after_count = 1
#define SCHEDULE(again, ...)                                                                       \
    RpDevice_CreateSchedule(device, &(RpScheduleDesc){RP_ARRAY(RpPassDesc, __VA_ARGS__), again})

static const char *Schedule_Words(RpSchedule *schedule) {
    cr_assert_not_null(schedule, "%s", Rig_Message());
    const char *words = "";
    for (const char *line = RpSchedule_Text(schedule); *line; line = strchr(line, '\n') + 1) {
        if (strncmp(line, "    ", 4) != 0) {
            words = Test_Format("%s%.*s\n", words, (int)strcspn(line, "\n"), line);
        }
    }
    RpSchedule_Destroy(schedule);
    return words;
}

Test(schedule, passes_get_their_order_and_their_barriers) {
    Rig_Start((RpDeviceConfig){0});
    const RpBufferRange orbs = {Buffer_Named("orbs")};
    const RpTexture shadows = Texture_Named("shadows", RP_FORMAT_D32_FLOAT);
    const RpPassDesc lighting = {"lighting",
                                 USES({RP_ROLE_SAMPLED, shadows}, {RP_ROLE_VERTEX, .range = orbs}),
                                 AFTER("shadow")};
    const RpPassDesc shadow = {"shadow", USES({RP_ROLE_VERTEX, .range = orbs}),
                               USES({RP_ROLE_RENDER_TARGET, shadows}), AFTER("move")};
    const RpPassDesc move = {"move", .writes = USES({RP_ROLE_STORAGE, .range = orbs}),
                             .compute = true};
    const char *words = Schedule_Words(SCHEDULE(false, lighting, shadow, move));
    cr_assert_str_eq(
        words,
        "before pass \"move\": no barrier\n"
        "before pass \"shadow\":\n"
        "  texture \"shadows\": from no stage to early_tests|late_tests "
        "(depth_stencil_read|depth_stencil_write), state undefined to depth_write\n"
        "  buffer \"orbs\": from compute_shader (storage_write) to vertex_input (vertex_read)\n"
        "before pass \"lighting\":\n"
        "  texture \"shadows\": from early_tests|late_tests (depth_stencil_write) to "
        "fragment_shader (sampled_read), state depth_write to shader_resource\n");
    words = Schedule_Words(SCHEDULE(true, lighting, shadow, move));
    ASSERT_CONTAINS(words, "\"move\":\n  buffer \"orbs\": from vertex_input to compute_shader\n");
    ASSERT_CONTAINS(words, "state shader_resource to depth_write");
    Rig_Finish();
}

Test(schedule, its_barriers_pass_validation) {
    Rig_Start((RpDeviceConfig){.validate_barriers = true});
    const RpTexture texture = Texture_Named("texture", RP_FORMAT_RGBA8_UNORM);
    const RpBuffer buffer = Buffer_Named("buffer");
    RpSchedule *schedule = SCHEDULE(false, {"clear", .writes = USES({RP_ROLE_TRANSFER, texture})},
                                    {"copy", USES({RP_ROLE_TRANSFER, texture})});
    const RpCommand *const work[] = {
        RP_CMD(ClearColor, texture, Pixel_Color('R')),
        RP_CMD(CopyTextureToBuffer, texture, buffer, &(RpBufferTextureCopy){0}, 1)};
    uint32_t count;
    const RpScheduledPass *passes = RpSchedule_Passes(schedule, &count);
    cr_assert_eq(count, COUNT_OF(work));
    RpRecorder *recorder = Rig_Record();
    for (uint32_t i = 0; i < count; i++) {
        RP_RECORD(recorder, Barrier, passes[i].barriers, passes[i].barrier_count);
        RpRecorder_Add(recorder, work[passes[i].index]);
    }
    Rig_Run(recorder);
    RpSchedule_Destroy(schedule);
    ASSERT_BUFFER(buffer, BYTES(255, 0, 0, 255));
    Rig_Finish();
}

Test(schedule, a_wrong_description_is_refused) {
    Rig_Start((RpDeviceConfig){0});
    const RpTexture texture = Texture_Named("texture", RP_FORMAT_RGBA8_UNORM);
    cr_assert_null(SCHEDULE(false, {"a", AFTER("b")}, {"b", AFTER("a")}));
    ASSERT_ERROR(RP_ERROR_INVALID, "cycle");
    cr_assert_null(SCHEDULE(false, {"a", AFTER("c")}));
    ASSERT_ERROR(RP_ERROR_INVALID, "no pass has that name");
    cr_assert_null(SCHEDULE(false, {"a", USES({RP_ROLE_VERTEX, texture})}));
    ASSERT_ERROR(RP_ERROR_INVALID, "texture \"texture\" cannot be read in the role vertex");
    cr_assert_null(SCHEDULE(
        false, {"a", USES({RP_ROLE_SAMPLED, texture}), USES({RP_ROLE_RENDER_TARGET, texture})}));
    ASSERT_ERROR(RP_ERROR_WRONG_STATE, "in two states");
    Rig_Finish();
}
