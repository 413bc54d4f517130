// Dispatches, and every way to bind a descriptor.
#include "tests/api/rig/rig.h"

#define RESULT "layout(binding = 2000) buffer Result { uint result[]; };"

static const char *const count_groups = RESULT GLSL(
    void main() { result[gl_WorkGroupID.y * 4 + gl_WorkGroupID.x] += gl_WorkGroupID.z + 1; });

static RpShaderView View_Result(RpBuffer result) {
    return VIEW(UAVS({.range = {result}}));
}

DEVICE_TEST(dispatches, cover_their_groups) {
    const RpBuffer result = Buffer_Zeroed(32);
    const RpBindings bind = {Pipeline_Compute(count_groups), ARGUMENTS({View_Result(result)})};
    RUN(Dispatch, .groups = {3, 2, 2}, .bind = bind);
    RUN(Dispatch, .groups = {1, 1, 1}, .first_group = {3, 1, 6}, .bind = bind);
    RUN(Dispatch, .groups = {3, 0, 1}, .bind = bind);
    ASSERT_BUFFER(result, WORDS(3, 3, 3, 0, 3, 3, 3, 7));
}

DEVICE_TEST(dispatches, indirect) {
    const RpBuffer result = Buffer_Zeroed(32);
    RUN(DispatchIndirect, .buffer = Buffer_With(WORDS(9, 2, 2, 1)), .offset = 4,
        .bind = {Pipeline_Compute(count_groups), ARGUMENTS({View_Result(result)})});
    ASSERT_BUFFER(result, WORDS(1, 1, 0, 0, 1, 1, 0, 0));
}

DEVICE_TEST(dispatches, shared_memory_and_barriers) {
    const RpBuffer result = Buffer_Zeroed(12);
    const RpPipeline sum = Pipeline_Compute(RESULT GLSL(
        layout(local_size_x = 256) in;
        shared uint partial[256];
        void main() {
            uint me = gl_LocalInvocationIndex;
            partial[me] = gl_GlobalInvocationID.x;
            for (uint reach = 128; reach > 0; reach /= 2) {
                barrier();
                if (me < reach) { partial[me] += partial[me + reach]; }
            }
            if (me == 0) { result[gl_WorkGroupID.x] = partial[0]; }
        }));
    RUN(Dispatch, .groups = {3, 1, 1}, .bind = {sum, ARGUMENTS({View_Result(result)})});
    ASSERT_BUFFER(result, WORDS(32640, 32640 + 65536, 32640 + 2 * 65536));
}

DEVICE_TEST(dispatches, atomics_run_in_order) {
    const RpBuffer result = Buffer_Zeroed(20);
    const RpPipeline atomics = Pipeline_Compute(RESULT GLSL(
        layout(local_size_x = 100) in;
        void main() {
            uint me = gl_GlobalInvocationID.x;
            if (atomicAdd(result[0], 1) != me) { atomicAdd(result[1], 1); }
            atomicMax(result[2], me % 777);
            atomicExchange(result[3], me);
            atomicCompSwap(result[4], 0, me + 5);
        }));
    RUN(Dispatch, .groups = {50, 1, 1}, .bind = {atomics, ARGUMENTS({View_Result(result)})});
    ASSERT_BUFFER(result, WORDS(5000, 0, 776, 4999, 5));
}

DEVICE_TEST(dispatches, storage_images_load_store_and_count) {
    const RpTexture colors =
        Texture_With((RpTextureDesc){.format = RP_FORMAT_RGBA8_UNORM, .width = 2},
                     BYTES(1, 2, 3, 4, 5, 6, 7, 8));
    const RpTexture counts = Texture_With(
        (RpTextureDesc){
            .type = RP_TEXTURE_3D, .format = RP_FORMAT_R32_UINT, .width = 1, .depth = 2},
        EMPTY);
    Rig_Dispatch(GLSL(
        layout(local_size_x = 3) in;
        layout(binding = 2000, rgba8) uniform image2D colors;
        layout(binding = 2001, r32ui) uniform uimage3D counts;
        void main() {
            ivec2 at = ivec2(gl_GlobalInvocationID);
            imageStore(colors, at, imageLoad(colors, at).abgr);
            imageAtomicAdd(counts, ivec3(0, 0, 1), 10u);
        }), VIEW(UAVS({.view = {colors}}, {.view = {counts}})));
    ASSERT_TEXELS(colors, BYTES(4, 3, 2, 1, 8, 7, 6, 5), 0);
    ASSERT_TEXELS(counts, WORDS(0, 30), 0);
}

DEVICE_TEST(dispatches, a_barrier_stands_between_two) {
    const RpBuffer result = Buffer_With(WORDS(1));
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1},
              .bind = {Pipeline_Compute(RESULT "void main() { result[0] = result[0] * 10 + 2; }"),
                       ARGUMENTS({View_Result(result)})});
    RP_RECORD(recorder, Barrier,
              .barriers = RP_ARRAY(RpBarrier, {RP_STAGE_COMPUTE_SHADER, RP_ACCESS_STORAGE_WRITE,
                                               RP_STAGE_COMPUTE_SHADER,
                                               RP_ACCESS_ANY_READ | RP_ACCESS_ANY_WRITE}));
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1});
    Rig_Run(recorder);
    ASSERT_BUFFER(result, WORDS(122));
}

DEVICE_TEST(bindings, four_arguments_and_root_constants) {
    const RpBuffer result = Buffer_Zeroed(24);
    const RpBuffer numbers = Buffer_With(WORDS(10, 11, 12, 13, 14, 15, 16, 17));
    const RpPipeline pipeline = Pipeline_Compute(RESULT GLSL(
        layout(set = 0, binding = 0) uniform B0 { uint first; };
        layout(set = 1, binding = 1001) readonly buffer T1 { uint second; };
        layout(set = 2, binding = 1000) uniform utextureBuffer third;
        layout(set = 3, binding = 0) uniform B3 { uint fourth; };
        layout(set = 3, binding = 2000, r32ui) uniform uimageBuffer fifth;
        layout(push_constant) uniform Root { uint root; };
        void main() {
            result[0] = first;
            result[1] = second;
            result[2] = texelFetch(third, 1).x;
            result[3] = fourth;
            result[4] = root;
            imageStore(fifth, 0, uvec4(66));
        }));
    const RpShaderArgument arguments[] = {
        {View_Result(result), {numbers}},
        {VIEW(SRVS({0}, {.range = {numbers, 4}}))},
        {VIEW(SRVS({.range = {numbers, 8}, .format = RP_FORMAT_R32_UINT}))},
        {VIEW(UAVS({.range = {result, 20}, .format = RP_FORMAT_R32_UINT})), {numbers, 16}},
    };
    RUN(Dispatch, .groups = {1, 1, 1}, .bind = {pipeline, arguments, 4, WORDS(55)});
    ASSERT_BUFFER(result, WORDS(10, 11, 13, 14, 55, 66));
}

DEVICE_TEST(bindings, hlsl_registers_and_spaces) {
    const char source[] = "cbuffer Scale : register(b0, space1) { float scale; };"
                          "Texture2D<float> map : register(t1, space1);"
                          "SamplerState blend : register(s0, space1);"
                          "RWStructuredBuffer<float> result : register(u0, space0);"
                          "[numthreads(1, 1, 1)] void Run() {"
                          "    result[0] = map.SampleLevel(blend, float2(0.5, 0.5), 0) * scale;"
                          "}";
    Test_WriteFile(Path_InScratch("run.hlsl"), source, strlen(source));
    Shell_Expect(0, "glslangValidator -V -D --hlsl-iomap -S comp -e Run run.hlsl -o run.spv "
                    "--shift-texture-binding 1000 --shift-uav-binding 2000 "
                    "--shift-sampler-binding 3000");
    const RpShaderDesc shader = {NULL, RP_SHADER_COMPUTE, Test_ReadFile(Path_InScratch("run.spv")),
                                 "Run"};
    const RpPipeline pipeline =
        RpDevice_CreatePipeline(device, &(RpPipelineDesc){NULL, &shader, 1});
    const RpTexture map =
        Texture_With((RpTextureDesc){.format = RP_FORMAT_R32_FLOAT, .width = 2}, FLOATS(1, 2));
    const RpSampler blend =
        RpDevice_CreateSampler(device, &(RpSamplerDesc){NULL, RP_FILTER_LINEAR});
    const RpBuffer result = Buffer_Zeroed(4);
    const RpShaderArgument arguments[] = {
        {View_Result(result)},
        {VIEW(SRVS({0}, {.view = {map}}), .samplers = &blend, 1), {Buffer_With(FLOATS(10))}},
    };
    RUN(Dispatch, .groups = {1, 1, 1}, .bind = {pipeline, arguments, 2});
    ASSERT_BUFFER(result, FLOATS(15));
}

DEVICE_TEST(bindings, plain_sets_with_offsets_and_descriptors_in_place) {
    const RpBuffer result = Buffer_Zeroed(12);
    const RpBuffer numbers = Buffer_With(WORDS(10, 11, 12, 13, 14, 15, 16, 17));
    const RpPipeline pipeline = Pipeline_Compute(GLSL(
        layout(set = 5, binding = 1) buffer Result { uint result[]; };
        layout(set = 5, binding = 2) uniform Moved { uint moved; };
        layout(set = 5, binding = 3) uniform Inline { uint inlined; };
        layout(push_constant) uniform Root { uint root; };
        void main() { result[0] = moved; result[1] = inlined; result[2] = root; }));
    const RpShaderView view =
        VIEW(.descriptors =
                 RP_ARRAY(RpDescriptor, {2, 0, RP_DESCRIPTOR_CONSTANT_BUFFER, {numbers, 4, 4}},
                          {3, 0, RP_DESCRIPTOR_INLINE_CONSTANTS, .data = WORDS(77)}));
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, BindPipeline, .pipeline = pipeline);
    RP_RECORD(recorder, BindDescriptors, .point = RP_BIND_COMPUTE, .set = 5, .view = view,
              .offsets = RP_ARRAY(RpDynamicOffset, {2, 0, 16}),
              .descriptors =
                  RP_ARRAY(RpDescriptor, {1, 0, RP_DESCRIPTOR_STORAGE_BUFFER, {result}}));
    RP_RECORD(recorder, PushConstants, .data = WORDS(1), .points = RP_FOR_COMPUTE);
    RP_RECORD(recorder, PushConstants, .data = WORDS(2), .points = RP_FOR_GRAPHICS);
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1});
    Rig_Run(recorder);
    ASSERT_BUFFER(result, WORDS(15, 77, 1));
}

DEVICE_TEST(bindings, bindless_indices_resolve_when_the_list_runs) {
    const RpBuffer result = Buffer_Zeroed(8);
    const RpBuffer indices = Buffer_With(WORDS(900, 3));
    const RpPipeline pipeline = Pipeline_Compute(
        "#extension GL_EXT_nonuniform_qualifier : require\n" RESULT GLSL(
        layout(local_size_x = 2) in;
        layout(binding = 1000) readonly buffer Indices { uint indices[]; };
        layout(binding = 7) readonly buffer Heap { uint value; } heap[];
        void main() {
            uint me = gl_LocalInvocationIndex;
            result[me] = heap[nonuniformEXT(indices[me])].value;
        }));
    const RpShaderView view = VIEW(SRVS({.range = {indices}}), UAVS({.range = {result}}));
    RpRecorder *recorder = Rig_Record();
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1}, .bind = {pipeline, ARGUMENTS({view})});
    const RpCommandList list = RpRecorder_Finish(recorder);

    RpDescriptor entry = {7, 900, RP_DESCRIPTOR_STORAGE_BUFFER, {Buffer_With(WORDS(41))}};
    ASSERT_OK(RpDevice_WriteShaderView(device, view, &entry, 1));
    ASSERT_OK(RpDevice_Submit(device, &(RpSubmitDesc){.lists = &list, 1}));
    ASSERT_BUFFER(result, WORDS(41, 0));
    entry.element = 3;
    entry.range.buffer = Buffer_With(WORDS(42));
    ASSERT_OK(RpDevice_WriteShaderView(device, view, &entry, 1));
    ASSERT_OK(RpDevice_Submit(device, &(RpSubmitDesc){.lists = &list, 1}));
    ASSERT_BUFFER(result, WORDS(41, 42));
}

DEVICE_TEST(bindings, accesses_past_a_range_do_nothing) {
    const RpBuffer result = Buffer_With(WORDS(1, 2, 3));
    Rig_Dispatch(RESULT "void main() { result[0] = result[2] + result.length(); result[2] = 9; }",
                 VIEW(UAVS({.range = {result, 0, 8}})));
    ASSERT_BUFFER(result, WORDS(2, 2, 3));
}

DEVICE_TEST(bindings, pointers_in_buffers_and_root_constants) {
    const RpBuffer tail = Buffer_With(WORDS(0, 0, 0, 0, 0, 0, 5, 0));
    const uint64_t link[] = {RpDevice_BufferAddress(device, tail) + 16, 7};
    const uint64_t head = RpDevice_BufferAddress(device, Buffer_With(RP_BYTES(link)));
    const RpPipeline pipeline = Pipeline_Compute(
        "#extension GL_EXT_buffer_reference : require\n" GLSL(
        layout(buffer_reference) buffer Node;
        layout(buffer_reference) buffer Node { Node next; uint value; };
        layout(push_constant) uniform Root { Node head; };
        void main() { head.next.value *= head.value; }));
    RUN(Dispatch, .groups = {1, 1, 1}, .bind = {pipeline, .root_constants = RP_BYTES(head)});
    ASSERT_BUFFER(tail, WORDS(0, 0, 0, 0, 0, 0, 35));
    cr_assert_eq(RpDevice_BufferAddress(device, tail) + 16, link[0]);
}

DEVICE_TEST(shaders, specialisation_constants) {
    const RpBuffer result = Buffer_Zeroed(16);
    const RpBytes code = Glsl_Compile(
        RP_SHADER_COMPUTE,
        RESULT GLSL(
        layout(local_size_x_id = 0) in;
        layout(constant_id = 4) const uint factor = 1;
        void main() { result[gl_LocalInvocationIndex] = factor * 2; }));
    const RpShaderDesc shader = {.stage = RP_SHADER_COMPUTE,
                                 .code = code,
                                 .constants = RP_ARRAY(RpSpecialization, {0, 3}, {4, 21})};
    const RpPipeline pipeline =
        RpDevice_CreatePipeline(device, &(RpPipelineDesc){NULL, &shader, 1});
    RUN(Dispatch, .groups = {1, 1, 1}, .bind = {pipeline, ARGUMENTS({View_Result(result)})});
    ASSERT_BUFFER(result, WORDS(42, 42, 42, 0));
}

DEVICE_TEST(shaders, wide_and_narrow_types_and_subgroups) {
    const RpBuffer result = Buffer_With(WORDS(3, 0, 0, 0, 0));
    Rig_Dispatch("#extension GL_EXT_shader_explicit_arithmetic_types : require\n"
                 "#extension GL_KHR_shader_subgroup_arithmetic : require\n" RESULT GLSL(
        layout(local_size_x = 8) in;
        void main() {
            uint three = result[0];
            uint sum = subgroupAdd(gl_SubgroupInvocationID * three);
            if (gl_LocalInvocationIndex == 0) {
                result[1] = uint((uint64_t(three) << 40) >> 39);
                result[2] = uint(uint8_t(three * 100)) + uint(float16_t(2046 + three));
                result[3] = uint((1e15lf + double(three)) - 1e15lf);
                result[4] = sum;
            }
        }), View_Result(result));
    ASSERT_BUFFER(result, WORDS(3, 6, 44 + 2048, 3, 84));
}
