// How far apart two images are.
//
// An error is counted in levels. For normalised and float channels a level is 1/255 of the stored
// value's unit, so sRGB is compared as encoded; beyond -1..1 it is 1/255 of the larger magnitude.
// For integers it is 1. A NaN or infinity against anything but its like is COMPARE_WORST_ERROR.
#ifndef FORMAT_IMAGE_COMPARE_H
#define FORMAT_IMAGE_COMPARE_H

#include "format/image/image.h"

#define COMPARE_WORST_ERROR 255.0

typedef struct CompareOptions {
    double tolerance;  // a pixel differs when a channel's error is above this many levels
    bool ignore_alpha; // for presented images, which are opaque
    float *errors;     // if set, gets each pixel's largest error: width * height of them
} CompareOptions;

typedef struct ImageDifference {
    uint64_t pixels;
    uint64_t differing;
    uint32_t x; // the box around the differing pixels; all zero without any
    uint32_t y;
    uint32_t width;
    uint32_t height;
    double max_error;          // over all pixels, those within the tolerance too
    double mean_squared_error; // over all compared channels, in levels squared
} ImageDifference;

// Fails unless both are valid and have one format and size.
bool Image_Compare(const Image *a, const Image *b, const CompareOptions *options,
                   ImageDifference *difference, RpError *error);

#endif
