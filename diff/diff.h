// Compares two captures, and names the command at which they part.
//
//     DiffReport report;
//     if (Diff_Run(golden, actual, &(DiffOptions){0}, &report, &error) && report.different) {
//         DiffReport_AppendText(&report, NULL, &explanation);
//     }
//     DiffReport_Free(&report);
#ifndef DIFF_DIFF_H
#define DIFF_DIFF_H

#include "diff/report/report.h"
#include "format/base/frame_set.h"
#include "format/base/limits.h"
#include "replay/runtime/isa.h"

// All zero compares every frame exactly, and fails on outputs.
typedef struct DiffOptions {
    FailOn fail_on;
    double tolerance;  // a pixel differs when a channel is off by more levels (1/255) than this
    double max_pixels; // an image differs when more than this percentage of its pixels do
    const FrameSet *frames; // NULL: all
    bool for_page;          // keep the images and the aligned commands that the HTML report shows
    uint32_t threads;       // 0: all cores
    Isa isa;
    Limits limits;
    void (*progress)(uint64_t frame, uint64_t last_frame); // may be NULL
} DiffOptions;

// Fails when a capture cannot be read or replayed, and names it. One that is cut short or damaged
// is compared as far as it goes: see DiffReport_IsComplete. Free the report either way. Safe on any
// thread.
bool Diff_Run(const char *path_a, const char *path_b, const DiffOptions *options,
              DiffReport *report, RpError *error);

#endif
