// Drawing on 4 by 4 pixels, and stating the result as a picture: "RR.. RR.. ..GG ..GG".
//
// A pixel is `.` for all zero, or opaque: R, G, B, Y (red and green), M, C or W.
#ifndef TESTS_API_RIG_CANVAS_H
#define TESTS_API_RIG_CANVAS_H

#include "tests/api/rig/rig.h"

enum { CANVAS_SIDE = 4 };

// The push constants of the shaders below.
typedef struct Patch {
    float box[4]; // x, y, width and height, in pixels
    RpColor color;
    float depth;
} Patch;

// Makes the patch of six vertices, whose triangles are clockwise on the screen.
extern const char *const patch_vertex;

// Takes a position in pixels from attribute 0, and moves each instance a row down.
extern const char *const pixel_vertex;

// Writes the patch's colour.
extern const char *const patch_fragment;

RpColor Pixel_Color(char pixel);

// An RGBA8 texture in RP_STATE_GENERAL; `desc` may add layers or samples, or change the format.
RpTexture Canvas_Create(RpTextureDesc desc);
RpTexture Canvas_Blank(void);

// Starts a list with a pass on the canvas. `depth`, which may be zero, is cleared to 1.
RpRecorder *Canvas_Begin(RpTexture canvas, RpTexture depth);
void Canvas_End(RpRecorder *recorder);

RpPipeline Pipeline_Patch(RpPipelineDesc desc);

// For pixel_vertex, with pairs of floats in vertex buffer 0.
RpPipeline Pipeline_Pixels(RpPipelineDesc desc);

void Canvas_DrawPatch(RpRecorder *recorder, RpPipeline pipeline, Patch patch);
#define PATCH(x, y, width, height, pixel, depth)                                                   \
    ((Patch){{x, y, width, height}, Pixel_Color(pixel), depth})
#define FULL(pixel, depth) PATCH(0, 0, CANVAS_SIDE, CANVAS_SIDE, pixel, depth)

// Binds the pipeline, a colour, and a new vertex buffer with these positions.
void Canvas_BindPixels(RpRecorder *recorder, RpPipeline pipeline, char pixel, RpBytes positions);

const char *Canvas_Mismatch(RpTexture canvas, uint32_t layer, const char *expected);
#define ASSERT_LAYER(canvas, layer, expected) ASSERT_MATCH(Canvas_Mismatch(canvas, layer, expected))
#define ASSERT_CANVAS(canvas, expected) ASSERT_LAYER(canvas, 0, expected)

#endif
