// Sampling as Vulkan's "Image Operations" chapter writes it down: one lane at a time, in doubles.
#ifndef TESTS_TEXTURE_REFERENCE_H
#define TESTS_TEXTURE_REFERENCE_H

#include "replay/texture/sample.h"

typedef struct Expected {
    double values[4];
    double largest; // the magnitude of the largest texel that took part
    bool is_tie;    // rounding decides which texels are read, so there is no one right answer
} Expected;

// The request has an explicit LOD.
Expected Reference_Sample(const TextureRequest *request, uint32_t lane);
Expected Reference_Gather(const TextureRequest *request, uint32_t lane);

// A result's bits as the number that they stand for in the view's format.
double Reference_Number(const FormatInfo *format, uint32_t bits);

#endif
