// Writes three small captures that between them hold every command that the C API gives, and prints
// the digest of each that is a whole run:
//
//     every_command FOLDER
#include <reprise/reprise.h>

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "sampled.frag.h"
#include "streamed.vert.h"

enum { SIDE = 16 };

static const RpQueue graphics = {0};
static const uint32_t texels[] = {0xFF0000FF, 0xFF00FF00, 0xFFFF0000, 0x80FFFFFF};

static RpBuffer Device_Buffer(RpDevice *device, const char *name, RpBytes contents) {
    const RpBuffer buffer = RpDevice_CreateBuffer(device, &(RpBufferDesc){name, contents.size});
    RpDevice_WriteBuffer(device, buffer, 0, contents);
    return buffer;
}

static RpTexture Device_Texture(RpDevice *device, const char *name, RpFormat format, uint32_t side,
                                uint32_t samples) {
    return RpDevice_CreateTexture(device,
                                  &(RpTextureDesc){name, RP_TEXTURE_2D, format, side, side,
                                                   .samples = samples, .state = RP_STATE_GENERAL});
}

static void Recorder_Barrier(RpRecorder *recorder) {
    const RpAccessFlags any = RP_ACCESS_ANY_READ | RP_ACCESS_ANY_WRITE;
    RP_RECORD(recorder, Barrier,
              .barriers =
                  RP_ARRAY(RpBarrier, {RP_STAGE_ALL_COMMANDS, any, RP_STAGE_ALL_COMMANDS, any}));
}

// ---- Transfers, dispatches and synchronisation

static void Recorder_Transfers(RpRecorder *recorder, RpDevice *device, RpBuffer buffer) {
    const RpTexture small = Device_Texture(device, "small", RP_FORMAT_RGBA8_UNORM, 2, 1);
    const RpTexture large = Device_Texture(device, "large", RP_FORMAT_RGBA8_UNORM, 4, 1);
    const RpTexture samples = Device_Texture(device, "samples", RP_FORMAT_RGBA8_UNORM, 1, 4);
    const RpTexture depth = Device_Texture(device, "depth", RP_FORMAT_D24_UNORM_S8_UINT, 2, 1);
    const RpCommand *const commands[] = {
        RP_CMD(FillBuffer, .range = {buffer}, .value = 0x3F800000),
        RP_CMD(UpdateBuffer, .buffer = buffer, .data = RP_BYTES(texels)),
        RP_CMD(CopyBuffer, .src = buffer, buffer, RP_ARRAY(RpBufferCopy, {0, 16, 8})),
        RP_CMD(CopyBufferToTexture, .src = buffer, small, RP_ARRAY(RpBufferTextureCopy, {0})),
        RP_CMD(BlitTexture, .src = small, large, RP_ARRAY(RpTextureBlit, {.flip_x = true}),
               RP_FILTER_LINEAR),
        RP_CMD(ClearColor, .texture = samples, {{0.2F, 0.4F, 0.6F, 1}}),
        RP_CMD(ResolveTexture, .src = samples, small, RP_ARRAY(RpTextureCopy, {{0}})),
        RP_CMD(CopyTexture, .src = small, large, RP_ARRAY(RpTextureCopy, {.dst = {.x = 2}})),
        RP_CMD(CopyTextureToBuffer, .src = large, buffer, RP_ARRAY(RpBufferTextureCopy, {64})),
        RP_CMD(ClearDepthStencil, .texture = depth, 0.5F, 3),
    };
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        RpRecorder_Add(recorder, commands[i]);
        Recorder_Barrier(recorder);
    }
}

static RpCommandList Device_RecordDispatches(RpDevice *device, RpBuffer buffer, RpEvent event) {
    const uint32_t groups[] = {2, 1, 1};
    const RpDescriptor floats = {.range = {buffer, 32, 32}};
    const RpShaderView view =
        RpDevice_CreateShaderView(device, &(RpShaderViewDesc){"floats", &floats, 1, &floats, 1});
    const RpPipeline pipeline = RpDevice_CreatePipeline(
        device, &(RpPipelineDesc){"double", .stub = {RP_STUB_TRANSFORM, .scale = 2, .bias = 1}});
    RpRecorder *recorder = RpDevice_Record(device, "dispatches");
    RP_RECORD(recorder, WaitEvents, .events = &event, 1);
    RpRecorder_TransitionBuffer(recorder, buffer, RP_STATE_GENERAL);
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1},
              .bind = {pipeline, RP_ARRAY(RpShaderArgument, {view})});
    Recorder_Barrier(recorder);
    RP_RECORD(recorder, DispatchIndirect,
              .buffer = Device_Buffer(device, "groups", RP_BYTES(groups)));
    RP_RECORD(recorder, ResetEvent, .event = event);
    return RpRecorder_Finish(recorder);
}

static void Device_RunCompute(RpDevice *device) {
    uint8_t result[128];
    const RpQueue compute = RpDevice_Queue(device, RP_QUEUE_COMPUTE);
    const RpBuffer buffer = RpDevice_CreateBuffer(device, &(RpBufferDesc){NULL, sizeof result});
    const RpFence fence = RpDevice_CreateFence(device, "transferred", 0);
    const RpEvent event = RpDevice_CreateEvent(device, "go");
    RpDevice_SetName(device, RP_OBJECT(buffer), "result");
    RpDevice_BufferAddress(device, buffer);

    const RpCommandList dispatches = Device_RecordDispatches(device, buffer, event);
    RpDevice_QueueWait(device, compute, fence, 1);
    RpDevice_Submit(device, &(RpSubmitDesc){compute, &dispatches, 1});
    RpRecorder *recorder = RpDevice_Record(device, "transfers");
    Recorder_Transfers(recorder, device, buffer);
    RpRecorder_Submit(recorder, graphics);
    RpDevice_QueueSignal(device, graphics, fence, 1);
    RpDevice_SetEvent(device, event);
    RpDevice_ReadBuffer(device, buffer, 0, result, sizeof result);
}

// ---- Draws

typedef struct Drawing {
    RpDevice *device;
    RpSurface surface;
    RpTexture depth;
    RpPipeline pipeline;
    RpShaderView view;
    RpBuffer vertices;
    RpBuffer words; // three indices, then an indirect draw
    RpBuffer stream;
    RpBuffer counter;
    RpBuffer results;
    RpQueryPool samples;
    RpQueryPool times;
} Drawing;

static Drawing Drawing_Create(RpDevice *device) {
    const float vertices[] = {-1, -1, 0.5F, 1, 0, -1, 0.5F, 1, -1, 0, 0.5F, 1};
    const uint32_t words[] = {2, 1, 0, 3, 1, 0, 0};
    const RpShaderDesc shaders[] = {{NULL, RP_SHADER_VERTEX, RP_BYTES(streamed_vert)},
                                    {NULL, RP_SHADER_FRAGMENT, RP_BYTES(sampled_frag)}};
    RpPipelineDesc pipeline = {"textured", shaders, 2,
                               .dynamic = RP_DYNAMIC_VERTEX_LAYOUT | RP_DYNAMIC_CULL |
                                          RP_DYNAMIC_DEPTH_COMPARE | RP_DYNAMIC_COLOR_WRITES,
                               .depth = {.test = true, .write = true}};
    pipeline.blend.targets[0] = (RpTargetBlend){true, RP_FACTOR_CONSTANT_COLOR, RP_FACTOR_ONE};

    // One at a time, as C leaves the order of initialisers open and ids follow it.
    Drawing drawing = {device};
    drawing.surface = RpDevice_CreateSurface(device, &(RpSurfaceDesc){"screen", SIDE, SIDE});
    drawing.depth = Device_Texture(device, "depth", RP_FORMAT_D16_UNORM, SIDE, 1);
    drawing.pipeline = RpDevice_CreatePipeline(device, &pipeline);
    drawing.view = RpDevice_CreateShaderView(device, &(RpShaderViewDesc){"material"});
    drawing.vertices = Device_Buffer(device, "vertices", RP_BYTES(vertices));
    drawing.words = Device_Buffer(device, "words", RP_BYTES(words));
    drawing.stream = RpDevice_CreateBuffer(device, &(RpBufferDesc){"stream", sizeof vertices});
    drawing.counter = RpDevice_CreateBuffer(device, &(RpBufferDesc){"counter", 4});
    drawing.results = RpDevice_CreateBuffer(device, &(RpBufferDesc){"results", 8});
    drawing.samples =
        RpDevice_CreateQueryPool(device, &(RpQueryPoolDesc){"samples", RP_QUERY_OCCLUSION, 1});
    drawing.times =
        RpDevice_CreateQueryPool(device, &(RpQueryPoolDesc){"times", RP_QUERY_TIMESTAMP, 1});

    RpDescriptor map = {RP_REGISTER_T(0), 0, RP_DESCRIPTOR_TEXTURE};
    map.view.texture = Device_Texture(device, "map", RP_FORMAT_RGBA8_SRGB, 2, 1);
    map.sampler = RpDevice_CreateSampler(device, &(RpSamplerDesc){"smooth", RP_FILTER_LINEAR});
    RpDevice_WriteTexture(device, map.view.texture, NULL, RP_BYTES(texels));
    RpDevice_WriteShaderView(device, drawing.view, &map, 1);
    return drawing;
}

static void Drawing_SetState(const Drawing *drawing, RpRecorder *recorder) {
    const float no_shift[2] = {0};
    RP_RECORD(recorder, BindPipeline, .pipeline = drawing->pipeline);
    RP_RECORD(recorder, BindDescriptors, .view = drawing->view);
    RP_RECORD(recorder, BindVertexBuffers,
              .buffers = RP_ARRAY(RpVertexBuffer, {{drawing->vertices}}));
    RP_RECORD(recorder, BindIndexBuffer, .range = {drawing->words}, RP_INDEX_U32);
    RP_RECORD(recorder, BindStreamBuffers, .ranges = RP_ARRAY(RpBufferRange, {drawing->stream}));
    RP_RECORD(recorder, PushConstants, .data = RP_BYTES(no_shift));
    RP_RECORD(recorder, SetViewports, .viewports = RP_ARRAY(RpViewport, {0, 0, SIDE, SIDE, 0, 1}));
    RP_RECORD(recorder, SetScissors, .scissors = RP_ARRAY(RpRect, {1, 0, SIDE - 1, SIDE}));
    RP_RECORD(recorder, SetBlendConstants, .constants = {1, 0.75F, 0.5F, 1});
    RP_RECORD(recorder, SetDepthBias, .bias = {2});
    RP_RECORD(recorder, SetVertexLayout,
              .layout = {RP_ARRAY(RpVertexBinding, {0, 16}),
                         RP_ARRAY(RpVertexAttribute, {0, 0, RP_FORMAT_RGBA32_FLOAT})});
    RP_RECORD(recorder, SetRasterState, .parts = RP_DYNAMIC_CULL);
    RP_RECORD(recorder, SetDepthState, .parts = RP_DYNAMIC_DEPTH_COMPARE,
              .depth.compare = RP_COMPARE_LESS);
    RP_RECORD(recorder, SetStencilState, .parts = RP_DYNAMIC_STENCIL_REFERENCE,
              .face.reference = 1);
    RP_RECORD(recorder, SetBlendState, .parts = RP_DYNAMIC_COLOR_WRITES, .disabled_targets = 2);
}

static void Drawing_Draw(const Drawing *drawing, RpRecorder *recorder) {
    const float right[2] = {1, 0};
    const float down[2] = {0, 1};
    RpRecorder *inner = RpDevice_RecordPassBundle(drawing->device, "bundle");
    RP_RECORD(inner, DrawIndexed, .index_count = 3, 1, .bind.root_constants = RP_BYTES(right));
    const RpCommandList bundle = RpRecorder_Finish(inner);

    RP_RECORD(recorder, ClearAttachments,
              .clears = RP_ARRAY(RpAttachmentClear, {.color = {{0, 0, 0.25F, 1}}}),
              .rects = RP_ARRAY(RpClearRect, {{4, 4, 8, 8}}));
    RP_RECORD(recorder, BeginQuery, .pool = drawing->samples);
    RP_RECORD(recorder, BeginStreamOutput);
    RP_RECORD(recorder, Draw, .vertex_count = 3, 1);
    RP_RECORD(recorder, EndStreamOutput, .counters = {{drawing->counter}});
    RP_RECORD(recorder, EndQuery, .pool = drawing->samples);
    RP_RECORD(recorder, InsertLabel, .name = "copies");
    RP_RECORD(recorder, ExecuteBundle, .bundle = bundle);
    RP_RECORD(recorder, BeginConditional, .buffer = drawing->words);
    RP_RECORD(recorder, DrawIndirect, .buffer = drawing->words, 12, 1,
              .bind.root_constants = RP_BYTES(down));
    RP_RECORD(recorder, EndConditional);
}

static void Drawing_Show(const Drawing *drawing) {
    const float no_shift[2] = {0};
    const RpTexture image = RpDevice_Acquire(drawing->device, drawing->surface);
    RpRecorder *recorder = RpDevice_Record(drawing->device, "frame");
    RP_RECORD(recorder, BeginLabel, .name = "frame");
    Recorder_Barrier(recorder);
    RP_RECORD(recorder, ResetQueries, .pool = drawing->samples, 0, 1);
    RP_RECORD(recorder, ResetQueries, .pool = drawing->times, 0, 1);
    RpRecorder_Transition(recorder, image, RP_STATE_RENDER_TARGET);
    RP_RECORD(recorder, BeginRenderPass, .name = "first",
              RP_ARRAY(RpAttachment, {{image}, RP_LOAD_CLEAR}),
              {{drawing->depth}, RP_LOAD_CLEAR, .clear = {{1}}});
    Drawing_SetState(drawing, recorder);
    Drawing_Draw(drawing, recorder);
    RP_RECORD(recorder, EndRenderPass);
    Recorder_Barrier(recorder);

    RP_RECORD(recorder, BeginRenderPass, .name = "second", RP_ARRAY(RpAttachment, {{image}}),
              {{drawing->depth}});
    RP_RECORD(recorder, BindVertexBuffers,
              .buffers = RP_ARRAY(RpVertexBuffer, {{drawing->stream}}));
    RP_RECORD(recorder, DrawStreamOutput, .counter = {drawing->counter}, 0, 16, 1,
              .bind.root_constants = RP_BYTES(no_shift));
    RP_RECORD(recorder, EndRenderPass);
    RP_RECORD(recorder, WriteTimestamp, .pool = drawing->times);
    RP_RECORD(recorder, ResolveQueries, .pool = drawing->samples, 0, 1, drawing->results);
    RpRecorder_Transition(recorder, image, RP_STATE_PRESENT);
    RP_RECORD(recorder, EndLabel);
    RpRecorder_Submit(recorder, graphics);
    RpDevice_Present(drawing->device, drawing->surface, image);
}

static void Device_RunGraphics(RpDevice *device) {
    const Drawing drawing = Drawing_Create(device);
    Drawing_Show(&drawing);
    Drawing_Show(&drawing);
}

static bool Capture_Whole(const char *name, void (*run)(RpDevice *device)) {
    RpDevice *device =
        RpDevice_Create(&(RpDeviceConfig){.capture = name, .observe = RP_OBSERVE_ALL}, NULL);
    if (device) {
        run(device);
        RpDevice_WaitIdle(device);
        printf("%s %016" PRIx64 "\n", name, RpDevice_Digest(device));
    }
    return device && RpDevice_Destroy(device) == RP_OK;
}

static bool Capture_SecondFrame(const char *name) {
    RpDevice *device = RpDevice_Create(&(RpDeviceConfig){.observe = RP_OBSERVE_ALL}, NULL);
    if (device) {
        const Drawing drawing = Drawing_Create(device);
        Drawing_Show(&drawing);
        RpDevice_StartCapture(device, name);
        Drawing_Show(&drawing);
        RpDevice_StopCapture(device);
    }
    return device && RpDevice_Destroy(device) == RP_OK;
}

int main(int argc, char **argv) {
    if (argc != 2 || chdir(argv[1]) != 0) {
        fputs("usage: every_command FOLDER, which must exist\n", stderr);
        return 2;
    }
    const bool passed = Capture_Whole("api_compute.reprise", Device_RunCompute) &&
                        Capture_Whole("api_graphics.reprise", Device_RunGraphics) &&
                        Capture_SecondFrame("api_resumed.reprise");
    return passed ? 0 : 1;
}
