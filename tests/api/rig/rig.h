// A device for a test of the C API. Its run is captured, and must replay to the live digest.
#ifndef TESTS_API_RIG_RIG_H
#define TESTS_API_RIG_RIG_H

#include "tests/support/glsl.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <reprise/reprise.h>

// The test's device. Each test is a process of its own.
extern RpDevice *device;

#define RIG_TEST(suite, name, finish)                                                              \
    static void suite##_##name##_body(void);                                                       \
    Test(suite, name, .timeout = 120) {                                                            \
        Rig_Start((RpDeviceConfig){.capture = Rig_Capture(), .observe = RP_OBSERVE_ALL});          \
        suite##_##name##_body();                                                                   \
        finish();                                                                                  \
    }                                                                                              \
    static void suite##_##name##_body(void)

#define DEVICE_TEST(suite, name) RIG_TEST(suite, name, Rig_FinishAndReplay)

// For a run that no replay repeats, as it fails or is cancelled.
#define LIVE_TEST(suite, name) RIG_TEST(suite, name, Rig_Finish)

const char *Rig_Capture(void);
void Rig_Start(RpDeviceConfig config);

// Each fails the test if the device has an error that has not been taken.
void Rig_Finish(void);
void Rig_FinishAndReplay(void);

// Replays a capture, on another instruction set and thread count than a device's.
bool Capture_Replay(const char *path, uint64_t *digest, RpError *error);

// The lines that `Command_Print` gives for the commands of one kind that a capture runs.
const char *Capture_Lines(const char *path, RpOpcode opcode);

// The message of the device's first error, which it takes, or "".
const char *Rig_Message(void);

#define ASSERT_OK(call) cr_assert_eq(call, RP_OK, "%s", Rig_Message())

// Takes the device's first error.
#define ASSERT_ERROR(expected, part)                                                               \
    do {                                                                                           \
        RpError taken;                                                                             \
        cr_assert_eq(RpDevice_TakeError(device, &taken), expected, "%s: %s",                       \
                     RpResult_Name(taken.code), taken.message);                                    \
        ASSERT_CONTAINS(taken.message, part);                                                      \
    } while (0)

// ---- Short ways to make and run things

#define EMPTY ((RpBytes){0})
#define WORDS(...) RP_BYTES(((const uint32_t[]){__VA_ARGS__}))
#define FLOATS(...) RP_BYTES(((const float[]){__VA_ARGS__}))
#define BYTES(...) RP_BYTES(((const uint8_t[]){__VA_ARGS__}))
#define ARGUMENTS(...) RP_ARRAY(RpShaderArgument, __VA_ARGS__)
#define VIEW(...) RpDevice_CreateShaderView(device, &(RpShaderViewDesc){.name = NULL, __VA_ARGS__})
#define SRVS(...) .srvs = RP_ARRAY(RpDescriptor, __VA_ARGS__)
#define UAVS(...) .uavs = RP_ARRAY(RpDescriptor, __VA_ARGS__)

RpBuffer Buffer_Zeroed(uint64_t size);
RpBuffer Buffer_With(RpBytes contents);

// In RP_STATE_GENERAL unless the description has a state. `contents` is mip 0, or empty.
RpTexture Texture_With(RpTextureDesc desc, RpBytes contents);

RpPipeline Pipeline_Compute(const char *source);

// Each source may be NULL. They are vertex, control, evaluation, geometry and fragment.
RpPipeline Pipeline_FromStages(RpPipelineDesc desc, const char *const sources[RP_SHADER_COMPUTE]);
RpPipeline Pipeline_Graphics(RpPipelineDesc desc, const char *vertex, const char *fragment);

RpRecorder *Rig_Record(void);
void Rig_Run(RpRecorder *recorder);
void Rig_RunCommand(const RpCommand *command);
#define RUN(...) Rig_RunCommand(RP_CMD(__VA_ARGS__))

// Runs one group of a compute shader with the view as set 0.
void Rig_Dispatch(const char *source, RpShaderView view);

// ---- Results. Each returns NULL, or says how the contents differ.

const char *Buffer_Mismatch(RpBuffer buffer, RpBytes expected);
const char *Buffer_FloatMismatch(RpBuffer buffer, RpBytes expected, float tolerance);
const char *Texture_Mismatch(RpTexture texture, RpTextureRegion region, RpBytes expected);

#define ASSERT_MATCH(mismatch)                                                                     \
    do {                                                                                           \
        const char *how = (mismatch);                                                              \
        cr_assert_null(how, "%s", how);                                                            \
    } while (0)
#define ASSERT_BUFFER(buffer, expected) ASSERT_MATCH(Buffer_Mismatch(buffer, expected))
#define ASSERT_NEAR(buffer, tolerance, expected)                                                   \
    ASSERT_MATCH(Buffer_FloatMismatch(buffer, expected, tolerance))

// Further arguments are the fields of a region.
#define ASSERT_TEXELS(texture, expected, ...)                                                      \
    ASSERT_MATCH(Texture_Mismatch(texture, (RpTextureRegion){__VA_ARGS__}, expected))

#endif
