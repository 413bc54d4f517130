// What the geometry side hands to the pixel side: a triangle or rectangle on the screen, with all
// that its fragments need. Points, lines and clipped polygons are made of these.
#ifndef REPLAY_RASTER_PRIMITIVE_H
#define REPLAY_RASTER_PRIMITIVE_H

#include "replay/raster/state/draw.h"

// The values that are linear on the screen. A weight is that of a vertex of the source primitive,
// which clipping may have cut away.
enum { PLANE_WEIGHT_1, PLANE_WEIGHT_2, PLANE_INVERSE_W, PLANE_DEPTH };

// The weights are divided by w.
typedef struct Planes {
    Float4 origin; // x and y in pixels; then the w of vertices 1 and 2, or a point's 1 / size
    Float4 at_origin;
    Float4 along_x;
    Float4 along_y;
} Planes;

typedef enum Shape {
    SHAPE_TRIANGLE,
    SHAPE_SMALL_TRIANGLE, // its edge functions fit 32 bits all over its bounds
    SHAPE_RECTANGLE,      // it covers all of its bounds
} Shape;

typedef struct PrimitiveFacts {
    uint32_t id;
    uint32_t instance;
    uint16_t layer;
    uint8_t viewport;
    uint8_t outcome; // a ProbeOutcome. Unless it is PROBE_PASSED, only a probe sees the primitive
    uint8_t shape;
    bool is_front;
} PrimitiveFacts;

typedef int16_t PackedBox __attribute__((vector_size(8)));

typedef struct Primitive {
    PackedBox bounds; // within the scissor, and not empty
    int32_t x[3];     // in subpixels, clockwise as seen
    int32_t y[3];
    PrimitiveFacts facts;
    Planes planes;

    // For each smooth group, its value at vertex 0 and the differences to vertices 1 and 2. Then
    // the flat groups. Then, for a smooth line, its direction, its length and half its width.
    Float4 groups[];
} Primitive;

static inline uint32_t Primitive_ShapeGroup(const Linkage *linkage) {
    return 3 * linkage->smooth_groups + linkage->flat_groups;
}

static inline Box Primitive_Bounds(const Primitive *primitive) {
#if defined(__SSE4_1__)
    return (Box)_mm_cvtepi16_epi32(_mm_loadl_epi64((const __m128i *)&primitive->bounds));
#else
    return __builtin_convertvector(primitive->bounds, Box);
#endif
}

// The point (x, y) in subpixels is inside an edge where a * x + b * y + c is not negative.
typedef struct Edge {
    int32_t a;
    int32_t b;
    int64_t c;
} Edge;

// A point right on an edge is inside only if that is a top or left edge.
ALWAYS_INLINE Edge Primitive_Edge(const Primitive *primitive, uint32_t from) {
    const uint32_t to = from == 2 ? 0 : from + 1;
    const int32_t a = primitive->y[from] - primitive->y[to];
    const int32_t b = primitive->x[to] - primitive->x[from];
    const bool is_top_left = 2 * a + (b > 0) > 0;
    return (Edge){
        a, b, -(int64_t)a * primitive->x[from] - (int64_t)b * primitive->y[from] - !is_top_left};
}

ALWAYS_INLINE int64_t Edge_At(Edge edge, int32_t x, int32_t y) {
    return (int64_t)edge.a * x + (int64_t)edge.b * y + edge.c;
}

// The primitives of one draw that may touch one bin, in order.
typedef struct Run {
    const Draw *draw;
    const Primitive **primitives;
    uint32_t count;
    uint32_t bin;
} Run;

#endif
