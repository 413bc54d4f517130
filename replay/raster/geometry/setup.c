// Sets up any primitive: chooses its viewport and layer, and draws polygons and points.
#include "replay/raster/geometry/source.h"

#include "format/texel/number.h"

#include <math.h>

float Planes_DepthBias(const Planes *planes, const Draw *draw, float largest_depth) {
    // The least difference that the attachment resolves.
    const float power = Float_FromBits(Float_Bits(largest_depth) & ~Bits_Max(FLOAT_MANTISSA_BITS));
    const float unit = draw->tests.depth_scale != 0.0F ? 2.0F / (draw->tests.depth_scale + 1.0F)
                                                       : power * 0x1p-23F;
    const float slope =
        MAX(fabsf(planes->along_x[PLANE_DEPTH]), fabsf(planes->along_y[PLANE_DEPTH]));
    const float bias = slope * draw->bias.slope + unit * draw->bias.constant;
    const float clamp = draw->bias.clamp;
    return clamp > 0.0F ? MIN(bias, clamp) : clamp < 0.0F ? MAX(bias, clamp) : bias;
}

// ---- Storing

static Box Corners_Pixels(const Corner corners[3], const Draw *draw) {
    return Extent_Pixels((Int4){corners[0].x, corners[0].y}, (Int4){corners[1].x, corners[1].y},
                         (Int4){corners[2].x, corners[2].y}, Draw_Rounding(draw));
}

static void Source_Store(const Source *source, const Planes *planes, const Corner *corners,
                         Box bounds, ProbeOutcome outcome) {
    const Linkage *linkage = source->draw->linkage;
    const uint32_t shape_group = Primitive_ShapeGroup(linkage);
    Primitive *primitive =
        Box_IsEmpty(bounds) ? NULL : Binner_Allocate(source->setup->binner, shape_group + 1);
    if (!primitive) {
        return;
    }
    *primitive = (Primitive){
        .bounds = __builtin_convertvector(bounds, PackedBox),
        .facts = source->facts,
        .planes = *planes,
    };
    primitive->facts.outcome = (uint8_t)outcome;
    primitive->facts.shape =
        (uint8_t)(corners ? Triangle_Shape(Corners_Pixels(corners, source->draw))
                          : SHAPE_RECTANGLE);
    primitive->planes.at_origin[PLANE_DEPTH] += source->depth_bias;
    if (corners) {
        Primitive_SetCorners(primitive, &corners[0], &corners[1], &corners[2],
                             Corners_Area(&corners[0], &corners[1], &corners[2]));
    }
    Primitive_SetVaryings(primitive, linkage->smooth_groups, linkage->flat_groups, source->vertices,
                          source->provoking);
    primitive->groups[shape_group] = source->shape;
    Binner_Add(source->setup->binner, primitive, bounds, source->facts.layer);
}

// Without corners it is a rectangle. What is not drawn at a probe's pixel is kept for the probe.
static void Source_Add(const Source *source, const Planes *planes, const Corner *corners,
                       Box pixels) {
    const Box drawn = Box_Intersect(pixels, source->viewport->scissored);
    const ProbeOutcome outcome = source->facts.outcome;
    if (outcome == PROBE_PASSED) {
        Source_Store(source, planes, corners, drawn, outcome);
    }
    const RasterProbe *probe = source->draw->probe;
    if (probe && probe->fragment) {
        const Box watched = Box_Intersect(Box_Intersect(pixels, source->viewport->area),
                                          Box_OfPixel(probe->x, probe->y));
        if (outcome != PROBE_PASSED || Box_IsEmpty(Box_Intersect(watched, drawn))) {
            Source_Store(source, planes, corners, watched, OR_DEFAULT(outcome, PROBE_SCISSORED));
        }
    }
}

void Source_AddTriangle(const Source *source, const Planes *planes, const Corner corners[3]) {
    if (Corners_Area(&corners[0], &corners[1], &corners[2]) != 0) {
        Source_Add(source, planes, corners, Corners_Pixels(corners, source->draw));
    }
}

void Source_AddQuad(const Source *source, const Planes *planes, const Corner corners[4]) {
    Source_AddTriangle(source, planes, corners);
    Source_AddTriangle(source, planes, (Corner[]){corners[0], corners[2], corners[3]});
}

// ---- Points

static void Source_DrawPoint(Source *source, const Polygon *point) {
    const bool has_size = source->layout->places[WORD_POINT_SIZE] != NO_PLACE;
    const uint32_t word = Vertex_Word(source->layout, source->vertices[0], WORD_POINT_SIZE);
    const float size = has_size ? Float_Clamp(Float_FromBits(word), 1.0F, MAX_WIDTH) : 1.0F;
    const Corner *center = &point->corners[0];
    const Planes planes = {
        .origin = {(float)center->x / SUBPIXELS, (float)center->y / SUBPIXELS,
                   1.0F / MAX(size, 1.0F)},
        .at_origin = center->values,
    };
    const int32_t side = (int32_t)lrintf(size * SUBPIXELS);
    const int32_t left = center->x - side / 2;
    const int32_t top = center->y - side / 2;
    const Corner corners[4] = {
        {left, top}, {left + side, top}, {left + side, top + side}, {left, top + side}};
    if (source->draw->samples == 1) {
        Source_Add(source, &planes, NULL, Corners_Pixels(corners, source->draw));
    } else {
        Source_AddQuad(source, &planes, corners);
    }
}

// ---- Polygons

static Planes Source_FanPlanes(const Source *source, const Polygon *polygon, uint32_t corner,
                               int64_t area) {
    const Corner *corners = polygon->corners;
    return Planes_Through(&corners[0], &corners[corner], &corners[corner + 1], area,
                          source->vertices[1][VERTEX_POSITION][3],
                          source->vertices[2][VERTEX_POSITION][3]);
}

// Finds the facing and the depth bias, and whether the polygon is culled.
static void Source_Measure(Source *source, const Polygon *polygon) {
    const Draw *draw = source->draw;
    const Corner *corners = polygon->corners;
    int64_t area = 0;
    int64_t widest_area = 0;
    uint32_t widest = 0;
    for (uint32_t i = 1; i + 1 < polygon->count; i++) {
        const int64_t part = Corners_Area(&corners[0], &corners[i], &corners[i + 1]);
        area += part;
        if (llabs(part) > llabs(widest_area)) {
            widest_area = part;
            widest = i;
        }
    }
    source->facts.is_front = Area_IsFront(&draw->raster, area);
    if (Face_IsCulled(&draw->raster, source->facts.is_front)) {
        source->facts.outcome = OR_DEFAULT(source->facts.outcome, (uint8_t)PROBE_CULLED);
    }
    if (draw->has_bias) {
        float largest = 0.0F;
        for (uint32_t i = 0; i < polygon->count; i++) {
            largest = MAX(largest, fabsf(corners[i].values[PLANE_DEPTH]));
        }
        const Planes planes =
            widest != 0 ? Source_FanPlanes(source, polygon, widest, widest_area) : (Planes){0};
        source->depth_bias = Planes_DepthBias(&planes, draw, largest);
    }
}

static void Source_Fill(Source *source, const Polygon *polygon) {
    Source_Measure(source, polygon);
    if (source->facts.outcome != PROBE_PASSED && !source->draw->probe) {
        return;
    }
    for (uint32_t i = 1; i + 1 < polygon->count; i++) {
        const Corner corners[3] = {polygon->corners[0], polygon->corners[i],
                                   polygon->corners[i + 1]};
        const int64_t area = Corners_Area(&corners[0], &corners[1], &corners[2]);
        // Snapping can turn a sliver of the fan over.
        if (area != 0 && Area_IsFront(&source->draw->raster, area) == source->facts.is_front) {
            const Planes planes = Source_FanPlanes(source, polygon, i, area);
            Source_AddTriangle(source, &planes, corners);
        }
    }
}

static bool Source_DrawTriangle(Source *source) {
    const RpPolygonMode mode = source->draw->raster.polygon_mode;
    if (mode != RP_POLYGON_LINE && mode != RP_POLYGON_POINT) {
        return Source_Clip(source, 0, 3, Source_Fill);
    }
    if (!Source_Clip(source, 0, 3, Source_Measure)) {
        return false;
    }
    for (uint32_t corner = 0; corner < 3; corner++) {
        if (mode == RP_POLYGON_LINE) {
            Source_Clip(source, corner, 2, Source_DrawLine);
            continue;
        }
        Source point = *source;
        point.vertices[0] = point.vertices[1] = point.vertices[2] = source->vertices[corner];
        point.outside[0] = source->outside[corner];
        Source_Clip(&point, 0, 1, Source_DrawPoint);
    }
    return true;
}

// ---- Any primitive

// A layer past the last is the last, and a viewport past the last is the first. With no attachment
// to overrun, the layer stands: zink reads array textures back through such a pass of one layer.
static PrimitiveFacts Source_Facts(const Source *source, const PrimitiveTag *tag) {
    const Draw *draw = source->draw;
    const Pass *pass = source->setup->binner->pass;
    const uint32_t layer = Vertex_Word(source->layout, source->provoking, WORD_LAYER);
    const uint32_t viewport = Vertex_Word(source->layout, source->provoking, WORD_VIEWPORT_INDEX);
    const uint32_t layers = pass->used != 0 ? pass->layers : RASTER_MAX_LAYERS;
    const bool has_own_id = source->layout->places[WORD_PRIMITIVE_ID] != NO_PLACE;
    return (PrimitiveFacts){
        .id = has_own_id ? Vertex_Word(source->layout, source->provoking, WORD_PRIMITIVE_ID)
                         : tag->id,
        .instance = draw->first_instance + tag->instance,
        .layer = (uint16_t)(pass->view_mask != 0 ? draw->view : MIN(layer, layers - 1)),
        .viewport = (uint8_t)(viewport < draw->viewport_count ? viewport : 0),
        .is_front = true,
    };
}

uint32_t Setup_Primitive(Setup *setup, const Mesh *mesh, size_t primitive) {
    const uint32_t count = mesh->corner_count;
    const PrimitiveTag *tag = &mesh->tags.items[primitive];
    Source source = {.setup = setup, .draw = setup->draw, .layout = mesh->layout};
    uint32_t all_outside = UINT32_MAX;
    for (uint32_t i = 0; i < 3; i++) {
        const uint32_t vertex = mesh->corners.items[primitive * count + i % count];
        source.vertices[i] = Mesh_Vertex(mesh, vertex);
        source.outside[i] = mesh->outside.items[vertex];
        all_outside &= source.outside[i];
    }
    source.provoking = source.vertices[setup->draw->raster.provoking_last ? count - 1 : 0];
    source.facts = Source_Facts(&source, tag);
    source.viewport = &setup->draw->viewports[source.facts.viewport];
    if (count == 3 || !tag->continues) {
        setup->stipple_position = 0.0F;
    }

    // A wide point or line reaches in from beyond the sides.
    if (all_outside &
        (count == 3 ? OUTSIDE_CULL_DISTANCES | OUTSIDE_SIDES : OUTSIDE_CULL_DISTANCES)) {
        return 0;
    }
    return count == 3
               ? Source_DrawTriangle(&source)
               : Source_Clip(&source, 0, count, count == 2 ? Source_DrawLine : Source_DrawPoint);
}
