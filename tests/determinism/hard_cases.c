// Captures the shaders whose results would be the first to vary: hard_cases FILE
#include <reprise/reprise.h>

#include "atomics.comp.h"
#include "floats.comp.h"
#include "overlap.frag.h"
#include "overlap.vert.h"
#include "races.comp.h"
#include "widths.comp.h"

enum { RESULT_BYTES = 65536, SIDE = 80 };

// Each case has a buffer of its own, which the digest covers.
static RpShaderArgument Results_Create(RpDevice *device) {
    const RpDescriptor results = {
        .type = RP_DESCRIPTOR_STORAGE_BUFFER,
        .range.buffer = RpDevice_CreateBuffer(device, &(RpBufferDesc){.size = RESULT_BYTES})};
    return (RpShaderArgument){RpDevice_CreateShaderView(
        device, &(RpShaderViewDesc){.descriptors = &results, .descriptor_count = 1})};
}

static void Case_Dispatch(RpDevice *device, RpRecorder *recorder, RpBytes code, uint32_t groups) {
    const RpShaderDesc shader = {.stage = RP_SHADER_COMPUTE, .code = code};
    const RpPipeline pipeline =
        RpDevice_CreatePipeline(device, &(RpPipelineDesc){.shaders = &shader, .shader_count = 1});
    const RpShaderArgument results = Results_Create(device);
    RP_RECORD(recorder, Dispatch, .groups = {groups, 1, 1}, .bind = {pipeline, &results, 1});
}

static void Case_Draw(RpDevice *device, RpRecorder *recorder, RpFormat format) {
    const RpShaderDesc shaders[] = {{.stage = RP_SHADER_VERTEX, .code = RP_BYTES(overlap_vert)},
                                    {.stage = RP_SHADER_FRAGMENT, .code = RP_BYTES(overlap_frag)}};
    const RpTargetBlend blend = {true, RP_FACTOR_SRC_ALPHA, RP_FACTOR_ONE_MINUS_SRC_ALPHA};
    const RpPipeline pipeline = RpDevice_CreatePipeline(
        device, &(RpPipelineDesc){.shaders = shaders, .shader_count = 2, .blend.targets = {blend}});
    const RpAttachment target = {.view.texture = RpDevice_CreateTexture(
                                     device, &(RpTextureDesc){.format = format,
                                                              .width = SIDE,
                                                              .height = SIDE,
                                                              .state = RP_STATE_GENERAL})};
    const RpShaderArgument results = Results_Create(device);
    RP_RECORD(recorder, BeginRenderPass, .colors = &target, .color_count = 1);
    RP_RECORD(recorder, Draw, .vertex_count = 321, .instance_count = 1,
              .bind = {pipeline, &results, 1});
    RP_RECORD(recorder, EndRenderPass);
}

int main(int argc, char **argv) {
    RpDevice *device =
        argc == 2 ? RpDevice_Create(&(RpDeviceConfig){.capture = argv[1]}, NULL) : NULL;
    if (!device) {
        return 2;
    }
    RpRecorder *recorder = RpDevice_Record(device, "hard cases");
    Case_Dispatch(device, recorder, RP_BYTES(floats_comp), 16);
    Case_Dispatch(device, recorder, RP_BYTES(widths_comp), 16);
    Case_Dispatch(device, recorder, RP_BYTES(atomics_comp), 300);
    Case_Dispatch(device, recorder, RP_BYTES(races_comp), 300);
    Case_Draw(device, recorder, RP_FORMAT_RGBA8_SRGB);
    Case_Draw(device, recorder, RP_FORMAT_RGBA16_FLOAT);
    Case_Draw(device, recorder, RP_FORMAT_RGBA32_FLOAT);
    RpRecorder_Submit(recorder, RpDevice_Queue(device, RP_QUEUE_GRAPHICS));
    RpDevice_Digest(device);
    return RpDevice_Destroy(device) == RP_OK ? 0 : 1;
}
