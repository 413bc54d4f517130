// How the time to sign and align one frame grows with its commands. One draw in a hundred is
// dropped, added or changed, and the passes' draws repeat, so anchors are scarce.
#include "diff/align/alignment.h"
#include "tests/support/random.h"

#include <stdio.h>
#include <time.h>

enum { DRAWS_PER_PASS = 2000, MESHES = 500, RUNS = 5 };

static void Frame_Add(Frame *frame, const RpCommand *command, bool in_pass) {
    const Step step = {.command = Command_Clone(command, &frame->arena),
                       .number = frame->steps.count + 1,
                       .submission = 1,
                       .depth = 1,
                       .index = (uint32_t)frame->steps.count,
                       .in_pass = in_pass};
    if (!step.command || !ARRAY_PUSH(&frame->steps, step)) {
        fputs("error: out of memory\n", stderr);
        exit(2);
    }
}

static void Frame_Fill(Frame *frame, size_t commands, bool edited) {
    Random random = {1};
    frame->is_tail = true;
    Frame_Add(frame, RP_CMD(Submit), false);
    for (size_t draw = 0; draw < commands / 2; draw++) {
        const uint32_t mesh = Random_Below(&random, MESHES);
        const uint32_t dice =
            edited ? Random_Below(&random, 300) : (Random_Next(&random), UINT32_MAX);
        const uint32_t constants[] = {mesh, dice == 0};
        if (draw % DRAWS_PER_PASS == 0) {
            Frame_Add(frame, RP_CMD(BeginRenderPass), false);
        }
        for (uint32_t copies = dice == 1 ? 0 : dice == 2 ? 2 : 1; copies > 0; copies--) {
            Frame_Add(frame, RP_CMD(PushConstants, .data = {constants, sizeof constants}), true);
            Frame_Add(frame, RP_CMD(Draw, .vertex_count = 3 * mesh, .instance_count = copies),
                      true);
        }
        if ((draw + 1) % DRAWS_PER_PASS == 0) {
            Frame_Add(frame, RP_CMD(EndRenderPass), true);
        }
    }
}

static double Clock_Seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

// The fastest of some runs.
static double Alignment_Time(size_t commands) {
    Frame a = {0};
    Frame b = {0};
    Frame_Fill(&a, commands, false);
    Frame_Fill(&b, commands, true);
    double best = 0;
    for (int run = 0; run < RUNS; run++) {
        RpError error;
        Catalog catalog = {0};
        a.items.count = a.signatures.count = b.items.count = b.signatures.count = 0;
        const double start = Clock_Seconds();
        if (!Frame_Sign(&a, &catalog, &(Signer){0}, &error) ||
            !Frame_Sign(&b, &catalog, &(Signer){0}, &error) ||
            !Frames_Align((Frame *[]){&a, &b}, &error)) {
            fprintf(stderr, "error: %s\n", error.message);
            exit(2);
        }
        const double seconds = Clock_Seconds() - start;
        best = run == 0 ? seconds : MIN(best, seconds);
    }
    Frame_Free(&a);
    Frame_Free(&b);
    return best;
}

int main(void) {
    const double small = Alignment_Time(100000);
    const double large = Alignment_Time(1000000);
    printf("aligning a million commands / 100,000: %.1f (at most 15)\n", large / small);
    printf("seconds to align a million commands: %.2f\n", large);
    return 0;
}
