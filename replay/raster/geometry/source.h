// The general path of setup: one primitive of a mesh, its clipping, and the shapes that draw it.
#ifndef REPLAY_RASTER_GEOMETRY_SOURCE_H
#define REPLAY_RASTER_GEOMETRY_SOURCE_H

#include "replay/raster/geometry/setup.h"

// A line repeats its first vertex as its third, and a point has one vertex three times.
typedef struct Source {
    Setup *setup;
    const Draw *draw;
    const VertexLayout *layout;
    const Float4 *vertices[3];
    uint32_t outside[3];
    const Float4 *provoking;
    const Viewport *viewport;
    PrimitiveFacts facts;
    float depth_bias;
    Float4 shape; // of a smooth line
} Source;

// ---- Clipping

// Two for depth, five for the guard band and the eye, and the clip distances.
enum { CLIP_PLANE_COUNT = 7 + SHADER_MAX_DISTANCES, POLYGON_MAX_CORNERS = 3 + CLIP_PLANE_COUNT };

// A point, a line or a convex polygon.
typedef struct Polygon {
    uint32_t count;
    Corner corners[POLYGON_MAX_CORNERS];
} Polygon;

typedef void PolygonDraw(Source *source, const Polygon *polygon);

// Clips `count` vertices from `first` on, going round, and projects and draws what is left. For a
// probe it also draws what is cut away, as PROBE_CLIPPED. False if nothing is left.
bool Source_Clip(Source *source, uint32_t first, uint32_t count, PolygonDraw *draw);

// ---- Shapes

// `corners` lie within the guard band, give or take the width of a point or line.
void Source_AddTriangle(const Source *source, const Planes *planes, const Corner corners[3]);

// `corners` go round a convex quadrilateral.
void Source_AddQuad(const Source *source, const Planes *planes, const Corner corners[4]);

void Source_DrawLine(Source *source, const Polygon *line);

// The most pixels that a point or a line is wide.
enum { MAX_WIDTH = 256 };

#endif
