// The fast path of setup. One loop without branches drops the triangles that are culled, outside
// or between samples, which in a fine mesh are most; a second one stores the rest.
#include "replay/raster/geometry/setup.h"

#include <math.h>

typedef struct Survivor {
    Box pixels;
    int64_t area;
    uint32_t primitive;
    uint32_t needs_clipping;
} Survivor;

ALWAYS_INLINE Corner Corner_OfVertex(const Float4 *vertex, uint32_t corner) {
    const Float4 screen = vertex[VERTEX_SCREEN];
    const int32_t *fixed = (const int32_t *)&vertex[VERTEX_SCREEN];
    const Int4 kept = {corner == 1 ? -1 : 0, corner == 2 ? -1 : 0, -1, -1};
    const Int4 values = (Int4)__builtin_shufflevector(screen, screen, 2, 2, 2, 3) & kept;
    return (Corner){fixed[0], fixed[1], (Float4)values};
}

static uint32_t Triangles_Cull(const Draw *draw, const Mesh *mesh, size_t first, uint32_t count,
                               Survivor *survivors, uint32_t *unclipped_count) {
    const bool keeps_clockwise = !Face_IsCulled(&draw->raster, Area_IsFront(&draw->raster, 1));
    const bool keeps_counter = !Face_IsCulled(&draw->raster, Area_IsFront(&draw->raster, -1));
    const Box scissor = draw->viewports[0].scissored;
    const Int4 rounding = Draw_Rounding(draw);
    const Float4 *records = mesh->records.items;
    const size_t stride = mesh->layout->group_count;
    const uint32_t *outside = mesh->outside.items;
    const uint32_t *corners = &mesh->corners.items[3 * first];
    Survivor *next = survivors;
    uint32_t unclipped = 0;
    for (uint32_t i = 0; i < count; i++, corners += 3) {
        const Float4 *a = &records[corners[0] * stride];
        const Float4 *b = &records[corners[1] * stride];
        const Float4 *c = &records[corners[2] * stride];
        const uint32_t all = outside[corners[0]] & outside[corners[1]] & outside[corners[2]];
        const uint32_t any = outside[corners[0]] | outside[corners[1]] | outside[corners[2]];
        const Corner points[3] = {Corner_OfVertex(a, 0), Corner_OfVertex(b, 1),
                                  Corner_OfVertex(c, 2)};
        const int64_t area = Corners_Area(&points[0], &points[1], &points[2]);
        const Box pixels = Extent_Pixels((Int4)a[VERTEX_SCREEN], (Int4)b[VERTEX_SCREEN],
                                         (Int4)c[VERTEX_SCREEN], rounding);
        const bool is_inside = (all & ~(uint32_t)OUTSIDE_GUARD_BAND) == 0;
        const bool needs_clipping = (any & NEEDS_CLIPPING) != 0;
        const int faces = ((area > 0) & keeps_clockwise) | ((area < 0) & keeps_counter);
        *next = (Survivor){pixels, area, i, needs_clipping};
        next +=
            is_inside & (needs_clipping | (faces & !Box_IsEmpty(Box_Intersect(pixels, scissor))));
        unclipped += is_inside & !needs_clipping;
    }
    *unclipped_count = unclipped;
    return (uint32_t)(next - survivors);
}

ALWAYS_INLINE void Triangle_Store(Setup *setup, const Mesh *mesh, size_t number,
                                  const Survivor *survivor) {
    const Draw *draw = setup->draw;
    const Linkage *linkage = draw->linkage;
    const uint32_t *corners = &mesh->corners.items[3 * number];
    const Float4 *const vertices[3] = {Mesh_Vertex(mesh, corners[0]), Mesh_Vertex(mesh, corners[1]),
                                       Mesh_Vertex(mesh, corners[2])};
    Primitive *primitive = Binner_Allocate(setup->binner, Primitive_ShapeGroup(linkage));
    if (!primitive) {
        return;
    }
    const Corner a = Corner_OfVertex(vertices[0], 0);
    const Corner b = Corner_OfVertex(vertices[1], 1);
    const Corner c = Corner_OfVertex(vertices[2], 2);
    const Box bounds = Box_Intersect(survivor->pixels, draw->viewports[0].scissored);
    primitive->bounds = __builtin_convertvector(bounds, PackedBox);
    Primitive_SetCorners(primitive, &a, &b, &c, survivor->area);
    primitive->facts = (PrimitiveFacts){
        .id = mesh->tags.items[number].id,
        .layer = (uint16_t)draw->view,
        .shape = (uint8_t)Triangle_Shape(survivor->pixels),
        .is_front = Area_IsFront(&draw->raster, survivor->area),
    };
    primitive->planes = Planes_Through(&a, &b, &c, survivor->area, vertices[1][VERTEX_POSITION][3],
                                       vertices[2][VERTEX_POSITION][3]);
    if (draw->has_bias) {
        const float larger = MAX(fabsf(a.values[PLANE_DEPTH]), fabsf(b.values[PLANE_DEPTH]));
        const float largest = MAX(larger, fabsf(c.values[PLANE_DEPTH]));
        primitive->planes.at_origin[PLANE_DEPTH] +=
            Planes_DepthBias(&primitive->planes, draw, largest);
    }
    Primitive_SetVaryings(primitive, linkage->smooth_groups, linkage->flat_groups, vertices,
                          draw->raster.provoking_last ? vertices[2] : vertices[0]);
    Binner_Add(setup->binner, primitive, bounds, draw->view);
}

uint32_t ISA_NAME(Setup_Triangles)(Setup *setup, const Mesh *mesh, size_t first, uint32_t count) {
    Survivor survivors[SETUP_MAX_PRIMITIVES];
    uint32_t passed;
    const uint32_t survivor_count =
        Triangles_Cull(setup->draw, mesh, first, count, survivors, &passed);
    for (const Survivor *survivor = survivors; survivor < survivors + survivor_count; survivor++) {
        if (UNLIKELY(survivor->needs_clipping)) {
            passed += Setup_Primitive(setup, mesh, first + survivor->primitive);
        } else {
            Triangle_Store(setup, mesh, first + survivor->primitive, survivor);
        }
    }
    return passed;
}
