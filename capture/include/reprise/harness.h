// The frame harness: runs an application with no window and no clock, one frame for each line
//
//     AVAILABLE dt [save.ppm]
//
// where dt is in seconds, and a .ppm or .png file gets that frame's image. A bad line is skipped
// with a warning on standard error.
#ifndef REPRISE_HARNESS_H
#define REPRISE_HARNESS_H

#include <reprise/surface.h>

typedef struct RpFrame {
    uint64_t number;  // from 1
    uint32_t slot;    // below RP_SURFACE_IMAGES; the last frame with this slot has finished
    RpTexture target; // comes in RP_STATE_PRESENT, and must be left in it
    uint32_t width;
    uint32_t height;
} RpFrame;

typedef struct RpHarnessDesc {
    const char *events; // the file of lines; NULL or "-": standard input
    uint32_t width;     // 0: 640
    uint32_t height;    // 0: 360
    RpFormat format;    // 0: RP_FORMAT_RGBA8_SRGB

    // Both run on the caller's thread. `update` may be NULL. `render` submits the frame's work, and
    // the harness presents it; any result but RP_OK ends the run.
    void (*update)(void *user, double dt);
    RpResult (*render)(void *user, const RpFrame *frame);
    void *user;
} RpHarnessDesc;

// Returns at the end of the input or at the first failure, once the frames in flight are saved.
RP_API RpResult RpHarness_Run(RpDevice *device, const RpHarnessDesc *desc);

#endif
