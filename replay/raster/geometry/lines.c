// Draws a line as one quadrilateral, or one for each dash.
#include "replay/raster/geometry/source.h"

#include "format/texel/number.h"

#include <math.h>

enum { STIPPLE_BITS = 16, STIPPLE_MAX_FACTOR = 256 };

// The band that a line covers, in subpixels. Each step along it is one pixel of stipple.
typedef struct Stroke {
    double start[2];
    double step[2];
    double step_count;
    int32_t side[2]; // from its middle to its edge
} Stroke;

// Values follow the point of the line that is nearest to the fragment, or with `by_column` the
// point that is level with it on the major axis.
static Planes Line_Planes(const Source *source, const Corner *a, const Corner *b, bool by_column) {
    const bool is_steep = abs(b->y - a->y) > abs(b->x - a->x);
    const float dx = by_column && is_steep ? 0.0F : (float)(b->x - a->x);
    const float dy = by_column && !is_steep ? 0.0F : (float)(b->y - a->y);
    const Float4 change = (b->values - a->values) * (SUBPIXELS / (dx * dx + dy * dy));
    return (Planes){
        .origin = {(float)a->x / SUBPIXELS, (float)a->y / SUBPIXELS,
                   source->vertices[1][VERTEX_POSITION][3],
                   source->vertices[2][VERTEX_POSITION][3]},
        .at_origin = a->values,
        .along_x = change * dx,
        .along_y = change * dy,
    };
}

static Stroke Stroke_Rectangle(const Corner *a, const Corner *b, double width) {
    const double dx = b->x - a->x;
    const double dy = b->y - a->y;
    const double length = sqrt(dx * dx + dy * dy) / SUBPIXELS;
    return (Stroke){
        .start = {a->x, a->y},
        .step = {dx / length, dy / length},
        .step_count = length,
        .side = {(int32_t)lrint(-dy / length * width / 2), (int32_t)lrint(dx / length * width / 2)},
    };
}

// The side of a pixel at which a line starts or stops, along its major axis. By the diamond exit
// rule it has passed a pixel once it is beyond the centre and outside the pixel's diamond.
static int32_t Diamond_Boundary(int32_t major, int32_t minor, bool is_rising) {
    const int32_t half = SUBPIXELS / 2;
    const int32_t along = (major & (SUBPIXELS - 1)) - half;
    const int32_t distance = abs(along) + abs((minor & (SUBPIXELS - 1)) - half);
    const bool is_at_high_side =
        is_rising ? along > 0 && distance > half : !(along < 0 && distance >= half);
    return (major & -SUBPIXELS) + (is_at_high_side ? SUBPIXELS : 0);
}

// Its ends are parallel to the minor axis. Cut at whole pixels, it covers what Bresenham's would.
static Stroke Stroke_Parallelogram(const Corner *a, const Corner *b, double width, bool is_cut) {
    const int32_t from[2] = {a->x, a->y};
    const int32_t to[2] = {b->x, b->y};
    const size_t major = abs(b->y - a->y) > abs(b->x - a->x);
    const size_t minor = 1 - major;
    const bool is_rising = to[major] > from[major];
    const int32_t first =
        is_cut ? Diamond_Boundary(from[major], from[minor], is_rising) : from[major];
    const int32_t last = is_cut ? Diamond_Boundary(to[major], to[minor], is_rising) : to[major];
    const double slope = (double)(to[minor] - from[minor]) / (to[major] - from[major]);
    Stroke stroke = {0};
    stroke.start[major] = first;
    stroke.start[minor] = from[minor] + slope * (first - from[major]);
    stroke.step[major] = is_rising ? SUBPIXELS : -SUBPIXELS;
    stroke.step[minor] = slope * stroke.step[major];
    stroke.step_count = (last - first) / stroke.step[major];
    stroke.side[minor] = (int32_t)lrint((is_cut ? MAX(rint(width), 1.0) : width) * SUBPIXELS / 2);
    return stroke;
}

static void Source_AddDash(const Source *source, const Planes *planes, const Stroke *stroke,
                           double from, double to) {
    // A smooth line fades over the half pixel beyond each end.
    const double fringe = source->draw->has_smooth_lines ? 0.5 : 0.0;
    from -= from == 0.0 ? fringe : 0.0;
    to += to == stroke->step_count ? fringe : 0.0;
    Corner corners[4] = {0};
    for (size_t i = 0; i < 4; i++) {
        const double steps = i < 2 ? from : to;
        const int32_t sign = i == 0 || i == 3 ? 1 : -1;
        corners[i].x =
            (int32_t)lrint(stroke->start[0] + stroke->step[0] * steps) + sign * stroke->side[0];
        corners[i].y =
            (int32_t)lrint(stroke->start[1] + stroke->step[1] * steps) + sign * stroke->side[1];
    }
    Source_AddQuad(source, planes, corners);
}

static void Source_AddDashes(const Source *source, const Planes *planes, const Stroke *stroke) {
    const RpRasterState *raster = &source->draw->raster;
    const double factor = MIN(OR_DEFAULT(raster->stipple_factor, 1), STIPPLE_MAX_FACTOR);
    const double position = source->setup->stipple_position;
    double from = 0.0;
    for (uint32_t bit = (uint32_t)(position / factor); from < stroke->step_count; bit++) {
        const double to = MIN((bit + 1) * factor - position, stroke->step_count);
        const bool is_on = raster->stipple_pattern >> bit % STIPPLE_BITS & 1;
        const bool stays_on = raster->stipple_pattern >> (bit + 1) % STIPPLE_BITS & 1;
        if (is_on && stays_on && to < stroke->step_count) {
            continue;
        }
        if (is_on) {
            Source_AddDash(source, planes, stroke, from, to);
        }
        from = to;
    }
    source->setup->stipple_position =
        (float)fmod(position + stroke->step_count, factor * STIPPLE_BITS);
}

void Source_DrawLine(Source *source, const Polygon *line) {
    const Corner *a = &line->corners[0];
    const Corner *b = &line->corners[1];
    if (a->x == b->x && a->y == b->y) {
        return;
    }
    const RpRasterState *raster = &source->draw->raster;
    const float width = Float_Clamp(OR_DEFAULT(raster->line_width, 1.0F), 0.0F, MAX_WIDTH);
    const bool is_bresenham = raster->line_mode == RP_LINE_BRESENHAM;
    const Stroke stroke =
        is_bresenham || raster->line_mode == RP_LINE_PARALLELOGRAM
            ? Stroke_Parallelogram(a, b, width, is_bresenham)
            : Stroke_Rectangle(a, b, source->draw->has_smooth_lines ? width + 1.0 : width);
    if (stroke.step_count <= 0.0) {
        return;
    }
    source->shape = (Float4){(float)stroke.step[0] / SUBPIXELS, (float)stroke.step[1] / SUBPIXELS,
                             (float)stroke.step_count, width / 2};
    const Planes planes = Line_Planes(source, a, b, is_bresenham && rintf(width) > 1.0F);
    if (source->draw->has_stipple) {
        Source_AddDashes(source, &planes, &stroke);
    } else {
        Source_AddDash(source, &planes, &stroke, 0.0, stroke.step_count);
    }
}
