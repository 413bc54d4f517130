// Clips in homogeneous space. A new corner carries only its position and the weights of the source
// vertices, so that varyings never pass through here.
#include "replay/raster/geometry/source.h"

#include "format/texel/number.h"

#include <math.h>

typedef struct ClipVertex {
    double position[4];
    double weights[3];
} ClipVertex;

typedef struct ClipPolygon {
    uint32_t count;
    ClipVertex vertices[POLYGON_MAX_CORNERS];
} ClipPolygon;

// The first ones keep the projection finite, and come before those that a probe reports.
typedef enum ClipPlane {
    CLIP_EYE,
    CLIP_LEFT,
    CLIP_RIGHT,
    CLIP_TOP,
    CLIP_BOTTOM,
    CLIP_VIEW_LEFT,
    CLIP_VIEW_RIGHT,
    CLIP_VIEW_TOP,
    CLIP_VIEW_BOTTOM,
    CLIP_NEAR,
    CLIP_FAR,
    CLIP_DISTANCE,
} ClipPlane;

// Keeps 1 / w and its gradients finite.
static const double smallest_w = 0x1p-100;

static double Source_ClipDistance(const Source *source, const ClipVertex *vertex, uint32_t index) {
    double distance = 0.0;
    for (size_t i = 0; i < 3; i++) {
        const uint32_t word =
            Vertex_Word(source->layout, source->vertices[i], WORD_CLIP_DISTANCE + index);
        distance += vertex->weights[i] == 0.0 ? 0.0 : vertex->weights[i] * Float_FromBits(word);
    }
    return distance;
}

// Negative outside.
static double Source_Distance(const Source *source, const ClipVertex *vertex, uint32_t plane) {
    const double *position = vertex->position;
    const double w = position[3];
    const size_t axis = plane >= CLIP_TOP;
    const double screen =
        position[axis] * source->viewport->scale[axis] + w * source->viewport->offset[axis];
    switch (plane) {
    case CLIP_EYE:
        return w - smallest_w;
    case CLIP_LEFT:
    case CLIP_TOP:
        return screen + GUARD_BAND * w;
    case CLIP_RIGHT:
    case CLIP_BOTTOM:
        return (RASTER_MAX_SIZE + GUARD_BAND) * w - screen;
    case CLIP_VIEW_LEFT:
    case CLIP_VIEW_TOP:
        return w + position[plane == CLIP_VIEW_TOP];
    case CLIP_VIEW_RIGHT:
    case CLIP_VIEW_BOTTOM:
        return w - position[plane == CLIP_VIEW_BOTTOM];
    case CLIP_NEAR:
        return source->draw->raster.depth_from_minus_one ? position[2] + w : position[2];
    case CLIP_FAR:
        return w - position[2];
    default:
        return Source_ClipDistance(source, vertex, plane - CLIP_DISTANCE);
    }
}

// Always from the inner end, so that the two triangles of an edge cut it at the same point.
static ClipVertex ClipVertex_Between(const ClipVertex *inner, const ClipVertex *outer,
                                     double inner_distance, double outer_distance) {
    const double share = inner_distance / (inner_distance - outer_distance);
    ClipVertex vertex;
    for (size_t i = 0; i < 4; i++) {
        vertex.position[i] = inner->position[i] + (outer->position[i] - inner->position[i]) * share;
    }
    for (size_t i = 0; i < 3; i++) {
        vertex.weights[i] = inner->weights[i] + (outer->weights[i] - inner->weights[i]) * share;
    }
    return vertex;
}

// Rounding can bend a polygon so that it crosses a plane more than twice.
static void ClipPolygon_Add(ClipPolygon *polygon, const ClipVertex *vertex) {
    if (polygon->count < POLYGON_MAX_CORNERS) {
        polygon->vertices[polygon->count++] = *vertex;
    }
}

// Leaves both sides empty where a distance is not finite.
static void ClipPolygon_Split(const ClipPolygon *polygon, const Source *source, uint32_t plane,
                              ClipPolygon *inner, ClipPolygon *outer) {
    double distances[POLYGON_MAX_CORNERS];
    inner->count = outer->count = 0;
    for (uint32_t i = 0; i < polygon->count; i++) {
        distances[i] = Source_Distance(source, &polygon->vertices[i], plane);
        if (!isfinite(distances[i])) {
            return;
        }
    }
    for (uint32_t i = 0; i < polygon->count; i++) {
        const uint32_t next = (i + 1) % polygon->count;
        const bool is_inside = distances[i] >= 0.0;
        ClipPolygon_Add(is_inside ? inner : outer, &polygon->vertices[i]);
        if (is_inside != (distances[next] >= 0.0) && (polygon->count > 2 || next != 0)) {
            const uint32_t in = is_inside ? i : next;
            const uint32_t out = is_inside ? next : i;
            ClipVertex cut = ClipVertex_Between(&polygon->vertices[in], &polygon->vertices[out],
                                                distances[in], distances[out]);
            cut.position[3] = MAX(cut.position[3], smallest_w);
            ClipPolygon_Add(inner, &cut);
            ClipPolygon_Add(outer, &cut);
        }
    }
}

static int32_t Viewport_Project(const Viewport *viewport, size_t axis, float normalized) {
    const float screen = normalized * viewport->scale[axis] + viewport->offset[axis];
    return (int32_t)lrintf(Float_Clamp(screen, -GUARD_BAND, RASTER_MAX_SIZE + GUARD_BAND) *
                           SUBPIXELS);
}

static void ClipPolygon_Draw(const ClipPolygon *clipped, Source *source, PolygonDraw *draw) {
    const Viewport *viewport = source->viewport;
    Polygon polygon;
    polygon.count = clipped->count;
    for (uint32_t i = 0; i < clipped->count; i++) {
        const ClipVertex *vertex = &clipped->vertices[i];
        const float inverse_w = 1.0F / (float)vertex->position[3];
        const float depth = (float)vertex->position[2] * inverse_w;
        polygon.corners[i] = (Corner){
            .x = Viewport_Project(viewport, 0, (float)vertex->position[0] * inverse_w),
            .y = Viewport_Project(viewport, 1, (float)vertex->position[1] * inverse_w),
            .values = {(float)vertex->weights[1] * inverse_w, (float)vertex->weights[2] * inverse_w,
                       inverse_w, depth * viewport->scale[2] + viewport->offset[2]},
        };
    }
    draw(source, &polygon);
}

// A bit for each ClipPlane that may cut the vertices.
static uint32_t Source_Planes(const Source *source, uint32_t count, uint32_t outside) {
    // Vertices are classified against the guard band of the first viewport alone.
    const bool is_guarded = !(outside & OUTSIDE_GUARD_BAND) && source->facts.viewport == 0;
    // A scissor would leave what a wide line reaches in with from outside the view.
    const bool is_wide_line = count == 2 && source->draw->raster.line_width > 1.0F;
    return (is_guarded ? 0 : (1U << CLIP_VIEW_LEFT) - 1) |
           (is_wide_line ? (1U << CLIP_NEAR) - (1U << CLIP_VIEW_LEFT) : 0) |
           (outside & OUTSIDE_NEAR ? 1U << CLIP_NEAR : 0) |
           (outside & OUTSIDE_FAR ? 1U << CLIP_FAR : 0) |
           (outside & OUTSIDE_CLIP_DISTANCES) / OUTSIDE_CLIP_DISTANCE << CLIP_DISTANCE;
}

bool Source_Clip(Source *source, uint32_t first, uint32_t count, PolygonDraw *draw) {
    ClipPolygon polygons[2];
    ClipPolygon *polygon = &polygons[0];
    polygon->count = count;
    uint32_t outside = 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t corner = (first + i) % 3;
        const Float4 position = source->vertices[corner][VERTEX_POSITION];
        polygon->vertices[i] = (ClipVertex){{position[0], position[1], position[2], position[3]},
                                            {corner == 0, corner == 1, corner == 2}};
        outside |= source->outside[corner];
        if (!isfinite(position[2])) {
            return false;
        }
    }
    EACH_BIT(plane, Source_Planes(source, count, outside)) {
        ClipPolygon *inner = polygon == &polygons[0] ? &polygons[1] : &polygons[0];
        ClipPolygon outer;
        ClipPolygon_Split(polygon, source, (uint32_t)plane, inner, &outer);
        if (source->draw->probe && plane >= CLIP_NEAR && outer.count >= count) {
            Source ghost = *source;
            Setup setup = *source->setup;
            ghost.setup = &setup;
            ghost.facts.outcome = OR_DEFAULT(source->facts.outcome, (uint8_t)PROBE_CLIPPED);
            ClipPolygon_Draw(&outer, &ghost, draw);
        }
        polygon = inner;
        if (polygon->count < count) {
            return false;
        }
    }
    ClipPolygon_Draw(polygon, source, draw);
    return true;
}
