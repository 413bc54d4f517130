// A part of a draw between two stages: shaded vertices, and the primitives that join them.
#ifndef REPLAY_RASTER_GEOMETRY_MESH_H
#define REPLAY_RASTER_GEOMETRY_MESH_H

#include "format/base/array.h"
#include "replay/raster/state/draw.h"

// A triangle within this many pixels of the largest pass needs no clipping at its sides. The band
// is narrow enough that edge functions change by less than 2^30 across a tile.
enum { GUARD_BAND = 4096, GUARD_BAND_SAFE = GUARD_BAND - 64 };

// What a vertex is outside of.
enum {
    OUTSIDE_LEFT = 1 << 0,
    OUTSIDE_RIGHT = 1 << 1,
    OUTSIDE_TOP = 1 << 2,
    OUTSIDE_BOTTOM = 1 << 3,
    OUTSIDE_NEAR = 1 << 4,
    OUTSIDE_FAR = 1 << 5,
    OUTSIDE_GUARD_BAND = 1 << 6, // or behind the eye, or not a number
    OUTSIDE_CLIP_DISTANCE = 1 << 8,
    OUTSIDE_CULL_DISTANCE = OUTSIDE_CLIP_DISTANCE << SHADER_MAX_DISTANCES,

    OUTSIDE_SIDES = OUTSIDE_LEFT | OUTSIDE_RIGHT | OUTSIDE_TOP | OUTSIDE_BOTTOM,
    OUTSIDE_CLIP_DISTANCES = OUTSIDE_CULL_DISTANCE - OUTSIDE_CLIP_DISTANCE,
    OUTSIDE_CULL_DISTANCES = OUTSIDE_CLIP_DISTANCES << SHADER_MAX_DISTANCES,
    NEEDS_CLIPPING = OUTSIDE_NEAR | OUTSIDE_FAR | OUTSIDE_GUARD_BAND | OUTSIDE_CLIP_DISTANCES,
};

typedef struct PrimitiveTag {
    uint32_t id;
    uint32_t instance;
    uint8_t stream;
    uint8_t lane;   // of the geometry shader's batch
    bool continues; // a strip
} PrimitiveTag;

// All zero is empty. Only the primitives' arrays keep their counts.
typedef struct Mesh {
    const VertexLayout *layout;
    uint32_t corner_count;
    uint32_t vertex_count;
    ARRAY(Float4) records;
    ARRAY(uint32_t) outside; // by vertex, after the last stage
    ARRAY(uint32_t) corners; // the vertices of each primitive
    ARRAY(PrimitiveTag) tags;
} Mesh;

static inline void Mesh_Start(Mesh *mesh, const VertexLayout *layout, uint32_t corner_count) {
    mesh->layout = layout;
    mesh->corner_count = corner_count;
    mesh->vertex_count = 0;
    mesh->corners.count = 0;
    mesh->tags.count = 0;
}

// Makes room for that many more, and for a whole batch of vertices after them.
bool Mesh_Reserve(Mesh *mesh, size_t vertices, size_t primitives, RpError *error);
void Mesh_Free(Mesh *mesh);

static inline Float4 *Mesh_Vertex(const Mesh *mesh, uint32_t vertex) {
    return &mesh->records.items[(size_t)vertex * mesh->layout->group_count];
}

static inline const Float4 *Mesh_Corner(const Mesh *mesh, size_t primitive, uint32_t corner) {
    return Mesh_Vertex(mesh, mesh->corners.items[primitive * mesh->corner_count + corner]);
}

// Writes a primitive's vertices into a patch, as tessellation and geometry shaders read them.
void Mesh_WritePatch(const Mesh *mesh, size_t primitive, const ShaderInterface *reader,
                     uint32_t *patch);

// ---- Kernels

// Fills an attribute's registers from `count` elements of its buffer.
typedef void VerticesFetch(const Attribute *attribute, const uint32_t *elements, uint32_t count,
                           Lanes *registers);

// Writes the first `count` lanes as the vertices after the mesh's last, without counting them.
typedef void VerticesStore(Mesh *mesh, const Draw *draw, const Lanes *registers, uint32_t count);

ISA_DECLARE(VerticesFetch, Vertices_Fetch);
ISA_DECLARE(VerticesStore, Vertices_Store);

#endif
