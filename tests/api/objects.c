// Handles, lifetimes, errors, stubs and reflection.
#include "tests/api/rig/canvas.h"

DEVICE_TEST(handles, a_destroyed_object_is_named_at_each_use) {
    const RpBuffer buffer = RpDevice_CreateBuffer(device, &(RpBufferDesc){"lights", 16});
    RpRecorder *early = Rig_Record();
    RP_RECORD(early, FillBuffer, .range = {buffer});
    RpRecorder *recorder = RpDevice_Record(device, "fill");
    RP_RECORD(recorder, FillBuffer, .range = {buffer});
    const RpCommandList list = RpRecorder_Finish(recorder);
    recorder = Rig_Record();
    RP_RECORD(recorder, ExecuteBundle, .bundle = list);
    const RpCommandList caller = RpRecorder_Finish(recorder);
    ASSERT_OK(RpDevice_DestroyObject(device, RP_OBJECT(buffer)));
    cr_assert_neq(Buffer_Zeroed(16).id, buffer.id);

    const char *const message = "buffer \"lights\" has been destroyed";
    cr_assert_eq(RpDevice_WriteBuffer(device, buffer, 0, WORDS(1)), RP_ERROR_STALE_HANDLE);
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, "RpDevice_WriteBuffer: buffer \"lights\" has been");
    cr_assert_eq(RpDevice_DestroyObject(device, RP_OBJECT(buffer)), RP_ERROR_STALE_HANDLE);
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, message);
    cr_assert_eq(VIEW(SRVS({.range = {buffer}})).id, 0);
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, message);
    cr_assert_eq(RpRecorder_Finish(early).id, 0);
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, message);
    RpDevice_Submit(device, &(RpSubmitDesc){.lists = &list, 1});
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, "command list \"fill\": buffer \"lights\"");
    RpDevice_Submit(device, &(RpSubmitDesc){.lists = &caller, 1});
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, message);

    recorder = Rig_Record();
    RP_RECORD(recorder, Dispatch, .bind = {.arguments = ARGUMENTS({.constants = {buffer}})});
    cr_assert_eq(RpRecorder_Finish(recorder).id, 0);
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, "command 1 (Dispatch)");
}

DEVICE_TEST(handles, unknown_zero_and_miscast_ones_are_refused) {
    const RpTexture texture = Canvas_Blank();
    RpDevice_WriteBuffer(device, (RpBuffer){texture.id}, 0, WORDS(1));
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, "the buffer handle holds the id of texture");
    RpDevice_Signal(device, (RpFence){UINT32_MAX}, 1);
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, "this device has no fence");
    RpDevice_Wait(device, (RpFence){0}, 1, 0);
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, "the fence handle is zero");
    RpDevice_DestroyObject(device, RP_OBJECT(RpDevice_Queue(device, RP_QUEUE_COPY)));
    ASSERT_ERROR(RP_ERROR_INVALID, "belongs to its device");
    ASSERT_OK(RpDevice_DestroyObject(device, (RpObject){0}));
}

DEVICE_TEST(lifetimes, waiting_work_keeps_what_it_uses) {
    const RpFence gate = RpDevice_CreateFence(device, "gate", 0);
    const RpFence done = RpDevice_CreateFence(device, "done", 0);
    const RpBuffer source = Buffer_With(FLOATS(1, 2));
    const RpBuffer result = Buffer_Zeroed(8);
    const RpShaderView view = VIEW(SRVS({.range = {source}}), UAVS({.range = {result}}));
    const RpPipeline pipeline =
        RpDevice_CreatePipeline(device, &(RpPipelineDesc){.stub = {RP_STUB_TRANSFORM, .scale = 3}});
    RpRecorder *recorder = Rig_Record();
    RpRecorder_TransitionBuffer(recorder, source, RP_STATE_SHADER_RESOURCE);
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1}, .bind = {pipeline, ARGUMENTS({view})});
    const RpCommandList list = RpRecorder_Finish(recorder);
    ASSERT_OK(
        RpDevice_Submit(device, &(RpSubmitDesc){.lists = &list,
                                                1,
                                                .waits = RP_ARRAY(RpFencePoint, {gate, 1}),
                                                .signals = RP_ARRAY(RpFencePoint, {done, 1})}));
    const uint32_t ids[] = {source.id, view.id, pipeline.id, list.id, done.id};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        ASSERT_OK(RpDevice_DestroyObject(device, (RpObject){ids[i]}));
    }
    ASSERT_OK(RpDevice_Signal(device, gate, 1));
    ASSERT_BUFFER(result, FLOATS(3, 6));
}

LIVE_TEST(lifetimes, a_view_of_a_destroyed_buffer_fails_when_used) {
    const RpBuffer buffer = Buffer_Zeroed(4);
    const RpShaderView view = VIEW(UAVS({.range = {buffer}}));
    ASSERT_OK(RpDevice_DestroyObject(device, RP_OBJECT(buffer)));
    Rig_Dispatch("layout(binding = 2000) buffer B { uint b; }; void main() { b = 1; }", view);
    cr_assert_eq(RpDevice_WaitIdle(device), RP_ERROR_STALE_HANDLE);
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, "Dispatch");
}

DEVICE_TEST(errors, bad_calls_fail_at_once_and_stay_out_of_the_capture) {
    cr_assert_eq(RpDevice_CreateTexture(device, &(RpTextureDesc){.width = 4}).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "RpDevice_CreateTexture");
    cr_assert_eq(RpDevice_CreateSampler(device, &(RpSamplerDesc){.address_u = 99}).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "address_u");
    cr_assert_eq(RpDevice_CreateBuffer(device, &(RpBufferDesc){.size = UINT64_MAX}).id, 0);
    ASSERT_ERROR(RP_ERROR_LIMIT, "RpDevice_CreateBuffer");
    cr_assert_eq(RpDevice_CreatePipeline(device, &(RpPipelineDesc){"empty"}).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "pipeline \"empty\"");
    const RpShaderDesc junk = {.stage = RP_SHADER_COMPUTE, .code = WORDS(1, 2, 3, 4, 5, 6)};
    cr_assert_eq(RpDevice_CreatePipeline(device, &(RpPipelineDesc){NULL, &junk, 1}).id, 0);
    ASSERT_ERROR(RP_ERROR_SHADER, "the compute shader");
    const RpShaderDesc miscast = {.code = Glsl_Compile(RP_SHADER_FRAGMENT, patch_fragment)};
    cr_assert_eq(RpDevice_CreatePipeline(device, &(RpPipelineDesc){NULL, &miscast, 1}).id, 0);
    ASSERT_ERROR(RP_ERROR_SHADER, "the vertex shader");

    const RpBuffer buffer = Buffer_With(WORDS(1));
    cr_assert_eq(VIEW(.descriptors = RP_ARRAY(RpDescriptor, {.range = {buffer}})).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "has no type");
    cr_assert_eq(RpDevice_WriteBuffer(device, buffer, 1, WORDS(2)), RP_ERROR_OUT_OF_BOUNDS);
    uint32_t words[2];
    cr_assert_eq(RpDevice_ReadBuffer(device, buffer, 0, words, 8), RP_ERROR_OUT_OF_BOUNDS);
    ASSERT_ERROR(RP_ERROR_OUT_OF_BOUNDS, "RpDevice_WriteBuffer");
    cr_assert_neq(RpDevice_WriteTexture(device, Canvas_Blank(), NULL, WORDS(2)), RP_OK);
    ASSERT_CONTAINS(Rig_Message(), "RpDevice_WriteTexture");
    cr_assert_eq(RpDevice_ReadTexture(device, Canvas_Blank(), NULL, words, 8), RP_ERROR_INVALID);
    ASSERT_ERROR(RP_ERROR_INVALID, "has 64 bytes, not 8");
    ASSERT_BUFFER(buffer, WORDS(1));
}

static void Error_Count(void *count, const RpError *error) {
    *(int *)count += error->code == RP_ERROR_STALE_HANDLE;
}

Test(errors, each_is_heard_and_the_first_is_returned_at_the_end) {
    int count = 0;
    Rig_Start((RpDeviceConfig){.on_error = Error_Count, .user = &count});
    RpDevice_SetEvent(device, (RpEvent){77});
    RpDevice_CreatePipeline(device, &(RpPipelineDesc){0});
    RpDevice_ResetEvent(device, (RpEvent){78});
    cr_assert_eq(count, 2);
    cr_assert_eq(RpDevice_Destroy(device), RP_ERROR_STALE_HANDLE);
}

LIVE_TEST(errors, a_failure_drops_the_rest_of_its_submission_only) {
    const RpBuffer buffer = Buffer_Zeroed(12);
    const RpTexture texture = Canvas_Blank();
    const RpFencePoint done = {RpDevice_CreateFence(device, NULL, 0), 1};
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, FillBuffer, .range = {buffer, 0, 4}, .value = 1);
    RP_RECORD(recorder, FillBuffer, .range = {buffer, 400, 4});
    RP_RECORD(recorder, FillBuffer, .range = {buffer, 4, 4}, .value = 2);
    RpRecorder_Transition(recorder, texture, RP_STATE_PRESENT);
    const RpCommandList list = RpRecorder_Finish(recorder);
    ASSERT_OK(RpDevice_Submit(device, &(RpSubmitDesc){.lists = &list, 1, .signals = &done, 1}));
    RUN(FillBuffer, .range = {buffer, 8, 4}, .value = 3);
    RUN(Transition, .texture = texture, .after = RP_STATE_GENERAL);

    cr_assert_eq(RpDevice_Wait(device, done.fence, 1, RP_WAIT_FOREVER), RP_ERROR_OUT_OF_BOUNDS);
    cr_assert_eq(RpDevice_WaitIdle(device), RP_ERROR_OUT_OF_BOUNDS);
    ASSERT_ERROR(RP_ERROR_OUT_OF_BOUNDS, "(FillBuffer)");
    ASSERT_BUFFER(buffer, WORDS(1, 0, 3));
}

DEVICE_TEST(names, can_change) {
    const RpBuffer buffer = Buffer_Zeroed(4);
    ASSERT_OK(RpDevice_SetName(device, RP_OBJECT(buffer), "renamed"));
    RpDevice_WriteBuffer(device, buffer, 4, WORDS(1));
    ASSERT_ERROR(RP_ERROR_OUT_OF_BOUNDS, "\"renamed\"");
}

DEVICE_TEST(stubs, constant_color) {
    const RpPipeline pipeline = RpDevice_CreatePipeline(
        device, &(RpPipelineDesc){.stub = {RP_STUB_CONSTANT_COLOR, {1, 0, 1, 1}}});
    const RpTexture canvas = Canvas_Blank();
    RpRecorder *recorder = Canvas_Begin(canvas, (RpTexture){0});
    Canvas_BindPixels(recorder, pipeline, '.', FLOATS(-1, -1, 0, 1, 2, -2, 0, 2, -1, 1, 0, 1));
    RP_RECORD(recorder, Draw, .vertex_count = 3, .instance_count = 1);
    Canvas_End(recorder);
    ASSERT_CANVAS(canvas, "MMM. MM.. M... ....");
}

DEVICE_TEST(stubs, transform_covers_the_buffer_with_any_group_count) {
    float values[300];
    float expected[COUNT_OF(values)];
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        values[i] = (float)i;
        expected[i] = values[i] * 0.5F - 4;
    }
    const RpPipeline pipeline = RpDevice_CreatePipeline(
        device, &(RpPipelineDesc){.stub = {RP_STUB_TRANSFORM, .scale = 0.5F, .bias = -4}});
    for (uint32_t groups = 1; groups < 10; groups += 4) {
        const RpBuffer buffer = Buffer_With(RP_BYTES(values));
        const RpShaderView in_place = VIEW(SRVS({.range = {buffer}}), UAVS({.range = {buffer}}));
        RUN(Dispatch, .groups = {groups, 1, 1}, .bind = {pipeline, ARGUMENTS({in_place})});
        ASSERT_BUFFER(buffer, RP_BYTES(expected));
    }
}

#define CAMERA                                                                                     \
    "struct Lens { float zoom; vec2 shift; };"                                                     \
    "layout(set = 1, binding = 0) uniform Camera { mat4 view; Lens lens; } camera;"

DEVICE_TEST(reflection, merges_the_stages) {
    const RpPipeline pipeline = Pipeline_Graphics((RpPipelineDesc){0},
        CAMERA GLSL(
            layout(location = 3) in vec4 position;
            layout(push_constant) uniform Root { float size; float fade; };
            void main() { gl_Position = camera.view * position * size * gl_VertexIndex; }),
        CAMERA GLSL(
            layout(binding = 1002) uniform sampler2D maps[4];
            layout(push_constant) uniform Root { float size; float fade; };
            layout(location = 0) out vec4 color;
            void main() { color = texture(maps[1], camera.lens.shift) * fade; }));
    const RpReflection *reflection = RpDevice_Reflect(device, pipeline);
    cr_assert_eq(reflection, RpDevice_Reflect(device, pipeline));
    cr_assert_eq(reflection->binding_count, 2);

    const RpBindingInfo *maps = &reflection->bindings[0];
    cr_assert_str_eq(maps->name, "maps");
    cr_assert(maps->set == 0 && maps->binding == RP_REGISTER_T(2) && maps->count == 4);
    cr_assert(maps->type == RP_DESCRIPTOR_TEXTURE && maps->stages == 1U << RP_SHADER_FRAGMENT);

    const RpBindingInfo *camera = &reflection->bindings[1];
    cr_assert(camera->set == 1 && camera->type == RP_DESCRIPTOR_CONSTANT_BUFFER);
    cr_assert_eq(camera->stages, 1U << RP_SHADER_VERTEX | 1U << RP_SHADER_FRAGMENT);
    cr_assert_eq(camera->member_count, 3);
    cr_assert_str_eq(camera->members[2].name, "lens.shift");
    cr_assert(camera->members[2].offset == 72 && camera->members[2].size == 8);

    cr_assert_eq(reflection->root_constant_count, 2);
    cr_assert_str_eq(reflection->root_constants[1].name, "fade");
    cr_assert_eq(reflection->vertex_input_count, 1);
    cr_assert_str_eq(reflection->vertex_inputs[0].name, "position");
    cr_assert_eq(reflection->vertex_inputs[0].location, 3);
}

DEVICE_TEST(reflection, gives_the_group_size) {
    const RpPipeline pipeline =
        Pipeline_Compute("layout(local_size_x = 8, local_size_y = 4) in; void main() {}");
    const uint32_t *size = RpDevice_Reflect(device, pipeline)->group_size;
    cr_assert(size[0] == 8 && size[1] == 4 && size[2] == 1);
    ASSERT_OK(RpDevice_DestroyObject(device, RP_OBJECT(pipeline)));
    cr_assert_null(RpDevice_Reflect(device, pipeline));
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, "RpDevice_Reflect");
}
