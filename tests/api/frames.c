// Surfaces, and captures that start and stop between frames.
#include "tests/api/rig/canvas.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct Shown {
    uint32_t count;
    uint32_t widths[16];
    uint8_t reds[16];
} Shown;

static void Shown_Add(void *user, uint64_t number, const RpImage *image) {
    Shown *shown = user;
    shown->widths[number - 1] = image->width;
    shown->reds[number - 1] = *(const uint8_t *)image->data.data;
    shown->count++;
}

static RpSurface Surface_Create(Shown *shown) {
    const RpSurfaceDesc desc = {"screen", 2, 1, RP_FORMAT_R8_UINT, shown ? Shown_Add : NULL, shown};
    return RpDevice_CreateSurface(device, &desc);
}

static RpTexture Surface_Paint(RpSurface surface, uint32_t value) {
    const RpTexture image = RpDevice_Acquire(device, surface);
    RpRecorder *recorder = Rig_Record();
    RpRecorder_Transition(recorder, image, RP_STATE_COPY_DEST);
    RP_RECORD(recorder, ClearColor, .texture = image, .color.u32 = {value});
    RpRecorder_Transition(recorder, image, RP_STATE_PRESENT);
    Rig_Run(recorder);
    return image;
}

static RpTexture Surface_Show(RpSurface surface, uint32_t value) {
    const RpTexture image = Surface_Paint(surface, value);
    ASSERT_OK(RpDevice_Present(device, surface, image));
    return image;
}

DEVICE_TEST(surfaces, show_three_images_in_turn) {
    Shown shown = {0};
    const RpSurface surface = Surface_Create(&shown);
    RpTexture images[7];
    for (uint32_t i = 0; i < COUNT_OF(images); i++) {
        images[i] = Surface_Show(surface, 10 + i);
        cr_assert(i < 3 || images[i].id == images[i - 3].id);
        cr_assert(i < 2 || (images[i].id != images[i - 1].id && images[i].id != images[i - 2].id));
    }
    // The last presented image is what was shown, whatever has happened to its texture since.
    RUN(Transition, .texture = images[6], .after = RP_STATE_GENERAL);
    RUN(ClearColor, .texture = images[6]);
    uint8_t last[2];
    ASSERT_OK(RpDevice_ReadPresented(device, surface, last, sizeof last));
    cr_assert(last[0] == 16 && last[1] == 16);
    cr_assert_eq(shown.count, 7);
    cr_assert_arr_eq(shown.reds, BYTES(10, 11, 12, 13, 14, 15, 16).data, 7);
}

DEVICE_TEST(surfaces, insist_on_first_in_first_out) {
    const RpSurface surface = Surface_Create(NULL);
    uint8_t last[2];
    cr_assert_eq(RpDevice_ReadPresented(device, surface, last, sizeof last), RP_ERROR_INVALID);
    ASSERT_ERROR(RP_ERROR_INVALID, "has shown nothing yet");
    RpTexture images[RP_SURFACE_IMAGES];
    for (uint32_t i = 0; i < RP_SURFACE_IMAGES; i++) {
        images[i] = Surface_Paint(surface, i);
    }
    cr_assert_eq(RpDevice_Acquire(device, surface).id, 0);
    ASSERT_ERROR(RP_ERROR_INVALID, "every image is acquired");
    RpDevice_Present(device, surface, images[1]);
    ASSERT_ERROR(RP_ERROR_INVALID, "it is the turn of texture \"screen image 0\"");
    RpDevice_ResizeSurface(device, surface, 8, 8);
    ASSERT_ERROR(RP_ERROR_INVALID, "present it first");
    RpDevice_DestroyObject(device, RP_OBJECT(images[0]));
    ASSERT_ERROR(RP_ERROR_INVALID, "belongs to its surface");
    for (uint32_t i = 0; i < RP_SURFACE_IMAGES; i++) {
        ASSERT_OK(RpDevice_Present(device, surface, images[i]));
    }
    RpDevice_Present(device, surface, images[0]);
    ASSERT_ERROR(RP_ERROR_INVALID, "no image is acquired");
}

DEVICE_TEST(surfaces, resize_and_go_with_presents_still_waiting) {
    Shown shown = {0};
    const RpSurface surface = Surface_Create(&shown);
    const RpFence gate = RpDevice_CreateFence(device, NULL, 0);
    ASSERT_OK(RpDevice_QueueWait(device, (RpQueue){0}, gate, 1));
    const RpTexture old = Surface_Show(surface, 1);
    cr_assert_neq(RpDevice_ResizeSurface(device, surface, 1 << 20, 1), RP_OK);
    ASSERT_CONTAINS(Rig_Message(), "RpDevice_ResizeSurface");
    ASSERT_OK(RpDevice_ResizeSurface(device, surface, 5, 3));
    RpDevice_SetName(device, RP_OBJECT(old), "gone");
    ASSERT_ERROR(RP_ERROR_STALE_HANDLE, "screen image 0");
    Surface_Show(surface, 2);
    ASSERT_OK(RpDevice_DestroyObject(device, RP_OBJECT(surface)));

    ASSERT_OK(RpDevice_Signal(device, gate, 1));
    ASSERT_OK(RpDevice_WaitIdle(device));
    cr_assert_eq(shown.count, 2);
    cr_assert(shown.widths[0] == 2 && shown.widths[1] == 5);
    cr_assert(shown.reds[0] == 1 && shown.reds[1] == 2);
}

LIVE_TEST(surfaces, an_image_in_the_wrong_state_is_not_shown) {
    Shown shown = {0};
    const RpSurface surface = Surface_Create(&shown);
    const RpTexture image = RpDevice_Acquire(device, surface);
    RUN(Transition, .texture = image, .after = RP_STATE_RENDER_TARGET);
    ASSERT_OK(RpDevice_Present(device, surface, image));
    cr_assert_eq(RpDevice_WaitIdle(device), RP_ERROR_WRONG_STATE);
    ASSERT_ERROR(RP_ERROR_WRONG_STATE, "(Present)");
    cr_assert_eq(shown.count, 0);
}

static size_t Text_CountLines(const char *text) {
    size_t count = 0;
    for (; (text = strchr(text, '\n')); text++) {
        count++;
    }
    return count;
}

Test(captures, keep_the_observations_that_the_mode_asks_for) {
    const size_t expected[] = {
        [RP_OBSERVE_SPARSE] = 4, [RP_OBSERVE_NONE] = 0, [RP_OBSERVE_ALL] = 9};
    for (RpObserve mode = 0; mode < COUNT_OF(expected); mode++) {
        const char *path = Path_InScratch(Test_Format("%d.reprise", mode));
        Rig_Start((RpDeviceConfig){.capture = path, .observe = mode});
        const RpSurface surface = Surface_Create(NULL);
        for (uint32_t frame = 1; frame <= 9; frame++) {
            Surface_Show(surface, frame);
        }
        Rig_Finish();
        cr_assert_eq(Text_CountLines(Capture_Lines(path, RP_OP_OBSERVATION)), expected[mode]);
        Shell_Expect(expected[mode] ? 0 : 2, "reprise replay %s --verify", path);
    }
}

// Each frame adds to a counter and shows it, so every frame depends on all before it.
Test(captures, start_and_stop_between_frames) {
    Rig_Start((RpDeviceConfig){.observe = RP_OBSERVE_ALL});
    const RpSurface surface = Surface_Create(NULL);
    const RpFence gate = RpDevice_CreateFence(device, NULL, 0);
    const RpBuffer counter = Buffer_Zeroed(4);
    RpRecorder *recorder = Rig_Record();
    RpRecorder_TransitionBuffer(recorder, counter, RP_STATE_UNORDERED_ACCESS);
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1},
              .bind = {Pipeline_Compute("layout(binding = 2000) buffer B { uint count; };"
                                        "void main() { count += 3; }"),
                       ARGUMENTS({VIEW(UAVS({.range = {counter}}))})});
    RpRecorder_TransitionBuffer(recorder, counter, RP_STATE_COPY_SOURCE);
    const RpCommandList count = RpRecorder_Finish(recorder);

    for (uint32_t frame = 1; frame <= 8; frame++) {
        // This frame's count is still waiting when a capture starts or stops.
        const RpFencePoint wait = {gate, frame};
        ASSERT_OK(RpDevice_Submit(device, &(RpSubmitDesc){.lists = &count, 1, &wait, 1}));
        if (frame == 3 || frame == 7) {
            ASSERT_OK(
                RpDevice_StartCapture(device, Path_InScratch(Test_Format("%u.reprise", frame))));
        } else if (frame == 6) {
            ASSERT_OK(RpDevice_StopCapture(device));
        }
        ASSERT_OK(RpDevice_Signal(device, gate, frame));
        const RpTexture image = RpDevice_Acquire(device, surface);
        RUN(Transition, .texture = image, .after = RP_STATE_COPY_DEST);
        RUN(CopyBufferToTexture, .src = counter, .dst = image,
            .regions = RP_ARRAY(RpBufferTextureCopy, {0}));
        RUN(Transition, .texture = image, .after = RP_STATE_PRESENT);
        ASSERT_OK(RpDevice_Present(device, surface, image));
    }
    cr_assert_eq(RpDevice_StartCapture(device, Rig_Capture()), RP_ERROR_INVALID);
    ASSERT_ERROR(RP_ERROR_INVALID, "a capture is under way");
    ASSERT_BUFFER(counter, WORDS(24));
    Rig_Finish();

    Shell_Expect(0, "reprise replay 3.reprise --verify --screenshots out");
    Shell_Expect(0, "reprise replay 7.reprise --verify --screenshots out");
    cr_assert_str_eq(Shell_Expect(0, "ls out | tr -dc 1-9").out, "34578");
}

Test(captures, a_path_that_cannot_be_written_is_an_error) {
    RpError error;
    const char *path = Path_InScratch("missing/run.reprise");
    cr_assert_null(RpDevice_Create(&(RpDeviceConfig){.capture = path}, &error));
    cr_assert_eq(error.code, RP_ERROR_IO);
    Rig_Start((RpDeviceConfig){0});
    cr_assert_eq(RpDevice_StartCapture(device, path), RP_ERROR_IO);
    cr_assert_eq(RpDevice_StopCapture(device), RP_ERROR_INVALID);
    ASSERT_ERROR(RP_ERROR_IO, "missing/run.reprise");
    Rig_Finish();
}

Test(captures, hold_the_submission_that_the_program_dies_after) {
    const char *path = Rig_Capture();
    const pid_t child = fork();
    if (child == 0) {
        RpDevice *doomed = RpDevice_Create(&(RpDeviceConfig){.capture = path}, NULL);
        RpRecorder *recorder = RpDevice_Record(doomed, NULL);
        RP_RECORD(recorder, InsertLabel, .name = "last words");
        RpRecorder_Submit(recorder, (RpQueue){0});
        raise(SIGKILL);
    }
    cr_assert_eq(waitpid(child, NULL, 0), child);
    ASSERT_CONTAINS(Capture_Lines(path, RP_OP_INSERT_LABEL), "last words");
}
