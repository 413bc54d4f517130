#include "tests/api/rig/rig.h"

#include "format/schema/print.h"
#include "replay/replayer/replayer.h"

#include <inttypes.h>
#include <math.h>

RpDevice *device;

const char *Rig_Capture(void) {
    return Path_InScratch("run.reprise");
}

static void Error_Ignore(void *user, const RpError *error) {
    (void)user;
    (void)error;
}

void Rig_Start(RpDeviceConfig config) {
    config.threads = OR_DEFAULT(config.threads, 2);
    config.on_error = config.on_error ? config.on_error : Error_Ignore;
    RpError error;
    device = RpDevice_Create(&config, &error);
    cr_assert_not_null(device, "%s", error.message);
}

const char *Rig_Message(void) {
    RpError error;
    RpDevice_TakeError(device, &error);
    return Test_Format("%s", error.message);
}

void Rig_Finish(void) {
    ASSERT_OK(RpDevice_WaitIdle(device));
    RpError error;
    cr_assert_eq(RpDevice_TakeError(device, &error), RP_OK, "%s", error.message);
    cr_assert_eq(RpDevice_Destroy(device), RP_OK);
    device = NULL;
}

bool Capture_Replay(const char *path, uint64_t *digest, RpError *error) {
    const ReplayerOptions options = {.executor = {.threads = 1, .isa = ISA_SCALAR}};
    Replayer *replayer = Replayer_Open(path, &options, error);
    if (!replayer) {
        return false;
    }
    const Step *step;
    bool passed;
    do {
        passed = Replayer_Next(replayer, &step, error);
    } while (passed && step);
    *digest = Executor_Digest(Replayer_Executor(replayer));
    Replayer_Close(replayer);
    return passed;
}

const char *Capture_Lines(const char *path, RpOpcode opcode) {
    RpError error;
    Replayer *replayer = Replayer_Open(path, &(ReplayerOptions){.steps_only = true}, &error);
    cr_assert_not_null(replayer, "%s", error.message);
    Bytes lines = {0};
    for (const Step *step; Replayer_Next(replayer, &step, &error) && step;) {
        if (step->kind != STEP_SUBMISSION_END && step->command->opcode == opcode) {
            Command_Print(step->command, NULL, &lines);
            Bytes_AppendString(&lines, "\n");
        }
    }
    Replayer_Close(replayer);
    const char *text = Test_Format("%s", Bytes_String(&lines));
    Bytes_Free(&lines);
    return text;
}

void Rig_FinishAndReplay(void) {
    ASSERT_OK(RpDevice_WaitIdle(device));
    const uint64_t live = RpDevice_Digest(device);
    Rig_Finish();
    uint64_t replayed;
    RpError error;
    cr_assert(Capture_Replay(Rig_Capture(), &replayed, &error), "%s", error.message);
    cr_assert_eq(replayed, live, "the replay's digest is %" PRIx64 ", not %" PRIx64, replayed,
                 live);
}

// ---- Making and running

RpBuffer Buffer_Zeroed(uint64_t size) {
    const RpBuffer buffer = RpDevice_CreateBuffer(device, &(RpBufferDesc){.size = size});
    cr_assert(buffer.id, "%s", Rig_Message());
    return buffer;
}

RpBuffer Buffer_With(RpBytes contents) {
    const RpBuffer buffer = Buffer_Zeroed(contents.size);
    ASSERT_OK(RpDevice_WriteBuffer(device, buffer, 0, contents));
    return buffer;
}

RpTexture Texture_With(RpTextureDesc desc, RpBytes contents) {
    desc.state = OR_DEFAULT(desc.state, RP_STATE_GENERAL);
    const RpTexture texture = RpDevice_CreateTexture(device, &desc);
    cr_assert(texture.id, "%s", Rig_Message());
    if (contents.size > 0) {
        ASSERT_OK(RpDevice_WriteTexture(device, texture, NULL, contents));
    }
    return texture;
}

static RpPipeline Pipeline_Expect(const RpPipelineDesc *desc) {
    const RpPipeline pipeline = RpDevice_CreatePipeline(device, desc);
    cr_assert(pipeline.id, "%s", Rig_Message());
    return pipeline;
}

RpPipeline Pipeline_Compute(const char *source) {
    const RpShaderDesc shader = {NULL, RP_SHADER_COMPUTE, Glsl_Compile(RP_SHADER_COMPUTE, source)};
    return Pipeline_Expect(&(RpPipelineDesc){NULL, &shader, 1});
}

RpPipeline Pipeline_FromStages(RpPipelineDesc desc, const char *const sources[RP_SHADER_COMPUTE]) {
    RpShaderDesc shaders[RP_SHADER_COMPUTE];
    desc.shaders = shaders;
    for (RpShaderStage stage = 0; stage < RP_SHADER_COMPUTE; stage++) {
        if (sources[stage]) {
            shaders[desc.shader_count++] =
                (RpShaderDesc){NULL, stage, Glsl_Compile(stage, sources[stage])};
        }
    }
    return Pipeline_Expect(&desc);
}

RpPipeline Pipeline_Graphics(RpPipelineDesc desc, const char *vertex, const char *fragment) {
    return Pipeline_FromStages(desc, (const char *[]){vertex, NULL, NULL, NULL, fragment});
}

RpRecorder *Rig_Record(void) {
    return RpDevice_Record(device, NULL);
}

void Rig_Run(RpRecorder *recorder) {
    ASSERT_OK(RpRecorder_Submit(recorder, (RpQueue){0}));
}

void Rig_RunCommand(const RpCommand *command) {
    RpRecorder *recorder = Rig_Record();
    RpRecorder_Add(recorder, command);
    Rig_Run(recorder);
}

void Rig_Dispatch(const char *source, RpShaderView view) {
    RUN(Dispatch, .groups = {1, 1, 1}, .bind = {Pipeline_Compute(source), ARGUMENTS({view})});
}

// ---- Results

enum { MOST_EXPECTED_BYTES = 4096 };

static const char *Bytes_Mismatch(const uint8_t *found, RpBytes expected) {
    if (memcmp(found, expected.data, expected.size) == 0) {
        return NULL;
    }
    Bytes text = {0};
    for (int side = 0; side < 2; side++) {
        const uint8_t *bytes = side ? expected.data : found;
        Bytes_AppendString(&text, side ? "\nexpected" : "\nfound   ");
        for (size_t i = 0; i < expected.size; i++) {
            Bytes_Format(&text, "%s%02x", i % 4 ? "" : " ", bytes[i]);
        }
    }
    const char *how = Test_Format("%s", Bytes_String(&text));
    Bytes_Free(&text);
    return how;
}

const char *Buffer_Mismatch(RpBuffer buffer, RpBytes expected) {
    uint8_t found[MOST_EXPECTED_BYTES];
    cr_assert_leq(expected.size, sizeof found);
    return RpDevice_ReadBuffer(device, buffer, 0, found, expected.size) != RP_OK
               ? Rig_Message()
               : Bytes_Mismatch(found, expected);
}

const char *Buffer_FloatMismatch(RpBuffer buffer, RpBytes expected, float tolerance) {
    float found[MOST_EXPECTED_BYTES / sizeof(float)];
    cr_assert_leq(expected.size, sizeof found);
    if (RpDevice_ReadBuffer(device, buffer, 0, found, expected.size) != RP_OK) {
        return Rig_Message();
    }
    const float *wanted = expected.data;
    for (size_t i = 0; i < expected.size / sizeof(float); i++) {
        if (!(fabsf(found[i] - wanted[i]) <= tolerance)) {
            return Test_Format("float %zu is %g, not %g", i, found[i], wanted[i]);
        }
    }
    return NULL;
}

const char *Texture_Mismatch(RpTexture texture, RpTextureRegion region, RpBytes expected) {
    uint8_t found[MOST_EXPECTED_BYTES];
    cr_assert_leq(expected.size, sizeof found);
    return RpDevice_ReadTexture(device, texture, &region, found, expected.size) != RP_OK
               ? Rig_Message()
               : Bytes_Mismatch(found, expected);
}
