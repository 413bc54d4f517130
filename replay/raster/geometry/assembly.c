// The topologies, and primitive restart.
#include "replay/raster/geometry/assembly.h"

typedef struct Pattern {
    uint8_t full_corners;
    uint8_t own_corners;
    uint8_t step;
} Pattern;

static const Pattern patterns[] = {
    [RP_TOPOLOGY_TRIANGLE_LIST] = {3, 3, 3},
    [RP_TOPOLOGY_TRIANGLE_STRIP] = {3, 3, 1},
    [RP_TOPOLOGY_TRIANGLE_FAN] = {3, 3, 1},
    [RP_TOPOLOGY_POINT_LIST] = {1, 1, 1},
    [RP_TOPOLOGY_LINE_LIST] = {2, 2, 2},
    [RP_TOPOLOGY_LINE_STRIP] = {2, 2, 1},
    [RP_TOPOLOGY_LINE_LIST_ADJACENCY] = {4, 2, 4},
    [RP_TOPOLOGY_LINE_STRIP_ADJACENCY] = {4, 2, 1},
    [RP_TOPOLOGY_TRIANGLE_LIST_ADJACENCY] = {6, 3, 6},
    [RP_TOPOLOGY_TRIANGLE_STRIP_ADJACENCY] = {6, 3, 2},
};

static bool Assembly_InitIndices(Assembly *assembly, const RasterDraw *draw, RpError *error) {
    static const uint8_t sizes[] = {[RP_INDEX_U16] = 2, [RP_INDEX_U32] = 4, [RP_INDEX_U8] = 1};
    if ((size_t)draw->index_type >= COUNT_OF(sizes)) {
        return Error_Set(error, RP_ERROR_INVALID, "%u is no index type", draw->index_type);
    }
    assembly->index_bytes = sizes[draw->index_type];
    assembly->base_vertex = (uint32_t)draw->vertex_offset;
    assembly->restarts = draw->pipeline->raster.primitive_restart;
    const uint64_t held = draw->indices.data ? draw->indices.size / assembly->index_bytes : 0;
    if (draw->first < held) {
        assembly->indices =
            (const uint8_t *)draw->indices.data + (uint64_t)draw->first * assembly->index_bytes;
        assembly->readable_count = (uint32_t)MIN(held - draw->first, draw->count);
    }
    return true;
}

bool Assembly_Init(Assembly *assembly, const RasterDraw *draw, RpError *error) {
    const RpRasterState *raster = &draw->pipeline->raster;
    *assembly = (Assembly){
        .topology = raster->topology,
        .provoking_last = raster->provoking_last,
        .count = draw->count,
        .base_vertex = draw->first,
        .instance_count = draw->instance_count,
    };
    if (raster->topology == RP_TOPOLOGY_PATCH_LIST) {
        assembly->full_corners = assembly->corner_count = assembly->step = raster->patch_points;
    } else if ((size_t)raster->topology < COUNT_OF(patterns)) {
        const Pattern pattern = patterns[raster->topology];
        assembly->full_corners = pattern.full_corners;
        assembly->corner_count =
            draw->stages[RP_SHADER_GEOMETRY].program ? pattern.full_corners : pattern.own_corners;
        assembly->step = pattern.step;
    } else {
        return Error_Set(error, RP_ERROR_INVALID, "%u is no topology", raster->topology);
    }
    return !draw->indexed || Assembly_InitIndices(assembly, draw, error);
}

static uint32_t Assembly_StripEnd(const Assembly *assembly, uint32_t start) {
    if (assembly->restarts) {
        const uint32_t restart = UINT32_MAX >> (32 - 8 * assembly->index_bytes);
        for (uint32_t element = start; element < assembly->readable_count; element++) {
            if (Assembly_Index(assembly, element) == restart) {
                return element;
            }
        }
    }
    return assembly->count;
}

bool Assembly_Next(const Assembly *assembly, Cursor *cursor, uint32_t most) {
    Span *span = &cursor->last;
    span->first += span->count;
    span->id += span->count;
    span->count = 0;
    while (span->first == span->strip_primitives) {
        if (cursor->next_strip >= assembly->count) {
            // Where one instance has no primitive, none has.
            if (span->id == 0 || span->instance + 1 >= assembly->instance_count) {
                return false;
            }
            *cursor = (Cursor){.last.instance = span->instance + 1};
        }
        span->strip_start = (uint32_t)cursor->next_strip;
        const uint32_t end = Assembly_StripEnd(assembly, span->strip_start);
        const uint32_t length = end - span->strip_start;
        cursor->next_strip = (uint64_t)end + 1;
        span->first = 0;
        span->strip_primitives = length < assembly->full_corners
                                     ? 0
                                     : (length - assembly->full_corners) / assembly->step + 1;
    }
    span->count = MIN(span->strip_primitives - span->first, most);
    return true;
}

// Own corners are at even places, and between each two is the vertex beyond their edge.
static void AdjacencyStrip_Elements(uint32_t number, uint32_t total, bool provoking_last,
                                    uint32_t elements[6]) {
    const uint32_t at = 2 * number;
    const uint32_t before = number == 0 ? 1 : at - 2;
    const uint32_t after = number + 1 == total ? at + 5 : at + 6;
    const uint32_t orders[3][6] = {
        {at, before, at + 2, after, at + 4, at + 3},
        {at, at + 3, at + 4, after, at + 2, before},
        {at + 2, before, at, at + 3, at + 4, after},
    };
    memcpy(elements, orders[number % 2 == 0 ? 0 : 1 + provoking_last], sizeof orders[0]);
}

// Within the strip.
static void Primitive_Elements(const Assembly *assembly, uint32_t number, uint32_t total,
                               uint32_t elements[6]) {
    const bool last = assembly->provoking_last;
    const uint32_t odd = number % 2;
    switch (assembly->topology) {
    case RP_TOPOLOGY_TRIANGLE_STRIP:
        elements[0] = last ? number + odd : number;
        elements[1] = last ? number + 1 - odd : number + 1 + odd;
        elements[2] = last ? number + 2 : number + 2 - odd;
        break;
    case RP_TOPOLOGY_TRIANGLE_FAN:
        elements[0] = last ? 0 : number + 1;
        elements[1] = last ? number + 1 : number + 2;
        elements[2] = last ? number + 2 : 0;
        break;
    case RP_TOPOLOGY_TRIANGLE_STRIP_ADJACENCY:
        AdjacencyStrip_Elements(number, total, last, elements);
        break;
    default:
        for (uint32_t i = 0; i < assembly->full_corners; i++) {
            elements[i] = number * assembly->step + i;
        }
    }
}

void Assembly_Elements(const Assembly *assembly, const Span *span, uint32_t *elements) {
    const uint32_t corners = assembly->corner_count;
    if (assembly->step == corners && corners == assembly->full_corners) {
        Words_Count(elements, span->count * corners, span->strip_start + span->first * corners, 1);
        return;
    }
    // Without adjacency a line is the middle two of its four, and a triangle every other of its
    // six.
    const bool drops = corners != assembly->full_corners;
    const uint32_t start = drops && corners == 2 ? 1 : 0;
    const uint32_t stride = drops && corners == 3 ? 2 : 1;
    for (uint32_t number = span->first; number < span->first + span->count; number++) {
        uint32_t all[6] = {0};
        Primitive_Elements(assembly, number, span->strip_primitives, all);
        for (uint32_t i = 0; i < corners; i++) {
            *elements++ = span->strip_start + all[start + i * stride];
        }
    }
}
