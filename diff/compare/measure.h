// The figures that tell how two images of one format and size differ.
#ifndef DIFF_COMPARE_MEASURE_H
#define DIFF_COMPARE_MEASURE_H

#include "diff/diff.h"
#include "replay/runtime/pool.h"

// Only the number of pixels that differ, which is quick enough to ask of every frame.
bool Images_CountDiffering(const Image images[SIDE_COUNT], const CompareOptions *options,
                           Pool *pool, uint64_t *differing, RpError *error);

bool Images_Measure(const Image images[SIDE_COUNT], const CompareOptions *options, Figures *figures,
                    RpError *error);

// Whether an image of `pixels` may have that many that differ.
static inline bool DiffOptions_Tolerate(const DiffOptions *options, uint64_t differing,
                                        uint64_t pixels) {
    return (double)differing * 100 <= options->max_pixels * (double)pixels;
}

// Appends `1,204 of 250,000 pixels differ (0.48%) within 40x31 at (12, 7); max error 38, ...`.
void Figures_Print(const Figures *figures, Bytes *out);

// Keeps a copy of both images for the HTML report, if it is wanted and has room. An image may lack
// its texels.
void DiffReport_KeepImages(DiffReport *report, const DiffOptions *options, ImagePair pair);

#endif
