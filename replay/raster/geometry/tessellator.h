// The fixed-function tessellator: from a patch's levels to points of its domain and their joins.
#ifndef REPLAY_RASTER_GEOMETRY_TESSELLATOR_H
#define REPLAY_RASTER_GEOMETRY_TESSELLATOR_H

#include "replay/shader/interface.h"

enum {
    TESSELLATOR_MAX_LEVEL = 64,
    DOMAIN_ONE = 1 << 16, // coordinates are in fixed point, so that 1 - x is exact
};

typedef struct DomainPoint {
    int32_t u;
    int32_t v;
} DomainPoint;

// Triangles have a positive area in u and v.
typedef struct Tessellator {
    uint32_t point_count;
    uint32_t corner_count;
    DomainPoint points[(TESSELLATOR_MAX_LEVEL + 1) * (TESSELLATOR_MAX_LEVEL + 1)];
    uint16_t corners[6 * TESSELLATOR_MAX_LEVEL * TESSELLATOR_MAX_LEVEL]; // of triangles or lines
} Tessellator;

// A patch that its levels discard has no points.
void Tessellator_Run(Tessellator *tessellator, ShaderPrimitive domain, ShaderSpacing spacing,
                     const float outer[4], const float inner[2]);

#endif
