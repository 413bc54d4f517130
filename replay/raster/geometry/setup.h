// Primitive setup: from the points, lines and triangles of a mesh to binned Primitives.
#ifndef REPLAY_RASTER_GEOMETRY_SETUP_H
#define REPLAY_RASTER_GEOMETRY_SETUP_H

#include "replay/raster/geometry/binner.h"
#include "replay/raster/geometry/mesh.h"

enum { SETUP_MAX_PRIMITIVES = 512 };

typedef struct Setup {
    Binner *binner;
    const Draw *draw;
    float stipple_position; // in pixels from the start of the strip
} Setup;

// These return how many primitives were not wholly clipped away.

// Any one primitive.
uint32_t Setup_Primitive(Setup *setup, const Mesh *mesh, size_t primitive);

// Up to SETUP_MAX_PRIMITIVES filled triangles that all go to one viewport and layer, unwatched.
typedef uint32_t SetupTriangles(Setup *setup, const Mesh *mesh, size_t first, uint32_t count);
ISA_DECLARE(SetupTriangles, Setup_Triangles);

// ---- The parts that both are made of

// A point on the screen.
typedef struct Corner {
    int32_t x; // in subpixels
    int32_t y;
    Float4 values; // as in Planes
} Corner;

// Twice the area in subpixels, positive if the corners run clockwise as seen.
ALWAYS_INLINE int64_t Corners_Area(const Corner *a, const Corner *b, const Corner *c) {
    return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(c->x - a->x) * (b->y - a->y);
}

// A triangle without area faces back.
ALWAYS_INLINE bool Area_IsFront(const RpRasterState *raster, int64_t area) {
    return raster->front_face == RP_FRONT_CLOCKWISE ? area > 0 : area < 0;
}

ALWAYS_INLINE bool Face_IsCulled(const RpRasterState *raster, bool is_front) {
    return (raster->cull & (is_front ? RP_CULL_FRONT : RP_CULL_BACK)) != 0;
}

// What Extent_Pixels adds: a pixel counts if the extent holds its centre, or any part of it when
// samples are elsewhere.
ALWAYS_INLINE Int4 Draw_Rounding(const Draw *draw) {
    const int32_t half = SUBPIXELS / 2 - 1;
    return draw->samples == 1 ? (Int4){half, half, half, half}
                              : (Int4){0, 0, SUBPIXELS - 1, SUBPIXELS - 1};
}

// `a`, `b` and `c` start with x and y in subpixels.
ALWAYS_INLINE Box Extent_Pixels(Int4 a, Int4 b, Int4 c, Int4 rounding) {
    const Int4 low = Int4_Min(Int4_Min(a, b), c);
    const Int4 high = Int4_Max(Int4_Max(a, b), c);
    return (__builtin_shufflevector(low, high, 0, 1, 4, 5) + rounding) >> SUBPIXEL_BITS;
}

// `pixels` are those of its whole extent.
ALWAYS_INLINE Shape Triangle_Shape(Box pixels) {
    enum { SMALL_SIDE = 120 };
    const Int4 size = __builtin_shufflevector(pixels, pixels, 2, 3, 2, 3) - pixels;
    return MAX(size[0], size[1]) <= SMALL_SIDE ? SHAPE_SMALL_TRIANGLE : SHAPE_TRIANGLE;
}

// `area` is not zero.
ALWAYS_INLINE Planes Planes_Through(const Corner *a, const Corner *b, const Corner *c, int64_t area,
                                    float w1, float w2) {
    const float scale = SUBPIXELS / (float)area;
    const Float4 to_b = b->values - a->values;
    const Float4 to_c = c->values - a->values;
    return (Planes){
        .origin = {(float)a->x * (1.0F / SUBPIXELS), (float)a->y * (1.0F / SUBPIXELS), w1, w2},
        .at_origin = a->values,
        .along_x = (to_b * (float)(c->y - a->y) - to_c * (float)(b->y - a->y)) * scale,
        .along_y = (to_c * (float)(b->x - a->x) - to_b * (float)(c->x - a->x)) * scale,
    };
}

// `largest_depth` is that of the polygon's corners, in size.
float Planes_DepthBias(const Planes *planes, const Draw *draw, float largest_depth);

ALWAYS_INLINE void Primitive_SetCorners(Primitive *primitive, const Corner *a, const Corner *b,
                                        const Corner *c, int64_t area) {
    const size_t second = area > 0 ? 1 : 2;
    primitive->x[0] = a->x;
    primitive->y[0] = a->y;
    primitive->x[second] = b->x;
    primitive->y[second] = b->y;
    primitive->x[3 - second] = c->x;
    primitive->y[3 - second] = c->y;
}

ALWAYS_INLINE void Primitive_SetVaryings(Primitive *primitive, uint32_t smooth_groups,
                                         uint32_t flat_groups, const Float4 *const vertices[3],
                                         const Float4 *provoking) {
    Float4 *to = primitive->groups;
    for (size_t group = VERTEX_VARYINGS; group < VERTEX_VARYINGS + smooth_groups; group++) {
        const Float4 first = vertices[0][group];
        to[1] = vertices[1][group] - first;
        to[2] = vertices[2][group] - first;
        to[0] = first;
        to += 3;
    }
    for (size_t group = 0; group < flat_groups; group++) {
        to[group] = provoking[VERTEX_VARYINGS + smooth_groups + group];
    }
}

#endif
