// What `reprise inspect` takes on a capture of a million commands, against replaying it.
// Each command is a draw of a few pixels, so the replay is as short as such a capture allows.
#include "format/files/files.h"

#include <reprise/reprise.h>

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { FRAMES = 1000, DRAWS = 1000, SIDE = 256, INFO_RUNS = 9 };

static void Frame_Record(RpDevice *device, uint32_t frame, RpPipeline pipeline, RpBuffer vertices,
                         RpTexture target) {
    RpRecorder *recorder = RpDevice_Record(device, "frame");
    RpRecorder_Transition(recorder, target, RP_STATE_RENDER_TARGET);
    RP_RECORD(recorder, BeginRenderPass,
              .colors = RP_ARRAY(RpAttachment, {{target}, RP_LOAD_CLEAR}));
    RP_RECORD(recorder, BindVertexBuffers, .buffers = RP_ARRAY(RpVertexBuffer, {{vertices}}));
    for (uint32_t i = 0; i < DRAWS; i++) {
        RP_RECORD(recorder, Draw, 3, 1, 3 * ((i * 7 + frame) % DRAWS), .bind = {pipeline});
    }
    RP_RECORD(recorder, EndRenderPass);
    RpRecorder_Transition(recorder, target, RP_STATE_PRESENT);
    RpRecorder_Submit(recorder, RpDevice_Queue(device, RP_QUEUE_GRAPHICS));
}

static bool Capture_Write(const char *path) {
    static float corners[3 * DRAWS][2];
    for (uint32_t i = 0; i < 3 * DRAWS; i++) {
        const uint32_t column = i / 3 % 32 + (i % 3 == 1);
        const uint32_t row = i / 3 / 32 + (i % 3 == 2);
        corners[i][0] = (float)column / 16 - 1;
        corners[i][1] = (float)row / 16 - 1;
    }
    RpDevice *device = RpDevice_Create(&(RpDeviceConfig){.capture = path}, NULL);
    if (!device) {
        return false;
    }
    const RpPipeline pipeline = RpDevice_CreatePipeline(
        device, &(RpPipelineDesc){
                    .stub = {RP_STUB_CONSTANT_COLOR, {1, 0.5F, 0, 1}},
                    .vertex = {RP_ARRAY(RpVertexBinding, {.stride = sizeof *corners}),
                               RP_ARRAY(RpVertexAttribute, {.format = RP_FORMAT_RG32_FLOAT})}});
    const RpBuffer vertices =
        RpDevice_CreateBuffer(device, &(RpBufferDesc){.size = sizeof corners});
    const RpSurface surface =
        RpDevice_CreateSurface(device, &(RpSurfaceDesc){.width = SIDE, .height = SIDE});
    RpDevice_WriteBuffer(device, vertices, 0, RP_BYTES(corners));
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        const RpTexture target = RpDevice_Acquire(device, surface);
        Frame_Record(device, frame, pipeline, vertices, target);
        RpDevice_Present(device, surface, target);
    }
    RpDevice_WaitIdle(device);
    return RpDevice_Destroy(device) == RP_OK;
}

// The seconds that the whole process takes, or 0 if it fails.
static double Tool_Time(const char *tool, const char *subcommand, const char *capture) {
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    const char *const arguments[] = {tool, subcommand, capture, NULL};
    struct timespec start;
    struct timespec end;
    pid_t child;
    int status;
    clock_gettime(CLOCK_MONOTONIC, &start);
    const bool ran =
        posix_spawn(&child, tool, &quiet, NULL, (char *const *)arguments, environ) == 0 &&
        waitpid(child, &status, 0) == child && status == 0;
    clock_gettime(CLOCK_MONOTONIC, &end);
    posix_spawn_file_actions_destroy(&quiet);
    return ran ? (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec) * 1e-9
               : 0;
}

static int Seconds_Compare(const void *left, const void *right) {
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

int main(int argc, char **argv) {
    const char *scratch = getenv("TMPDIR");
    char *folder = Path_Folder(argv[0]);
    char *tool = Path_Format("%s/../reprise", folder);
    char *capture = Path_Format("%s/reprise-bench-%d", scratch ? scratch : "/tmp", getpid());
    double info[INFO_RUNS] = {0};
    const double replay =
        argc == 1 && Capture_Write(capture) ? Tool_Time(tool, "replay", capture) : 0;
    for (size_t i = 0; i < INFO_RUNS && replay > 0; i++) {
        info[i] = Tool_Time(tool, "inspect", capture);
    }
    qsort(info, INFO_RUNS, sizeof *info, Seconds_Compare);
    if (info[0] > 0) {
        printf("info / replay, a million commands: %.4f, %.1f ms of %.0f (under 0.01)\n",
               info[INFO_RUNS / 2] / replay, info[INFO_RUNS / 2] * 1e3, replay * 1e3);
    } else {
        fprintf(stderr, "error: %s cannot replay or inspect the capture\n", tool);
    }
    unlink(capture);
    free(capture);
    free(tool);
    free(folder);
    return info[0] == 0;
}
