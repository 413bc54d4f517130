// The scene's shapes: a box, and outlines turned about the y axis.
#include "scene.h"

#include <math.h>
#include <string.h>

enum { MOST_VERTICES = 4096, MOST_INDICES = 16384, LATHE_STEPS = 32, ARC_STEPS = 16 };

typedef struct Geometry {
    Vertex vertices[MOST_VERTICES];
    uint16_t indices[MOST_INDICES];
    uint32_t vertex_count;
    uint32_t index_count;
} Geometry;

// A point of an outline, and its normal.
typedef struct Knot {
    float radius;
    float height;
    float outward;
    float upward;
} Knot;

// Joins the last two rows of `count` vertices.
static void Geometry_Stitch(Geometry *geometry, uint32_t count) {
    const uint32_t corners[] = {0, 1, count + 1, 0, count + 1, count};
    const uint32_t first = geometry->vertex_count - 2 * count;
    for (uint32_t quad = 0; quad + 1 < count; quad++) {
        for (size_t i = 0; i < sizeof corners / sizeof *corners; i++) {
            geometry->indices[geometry->index_count++] = (uint16_t)(first + quad + corners[i]);
        }
    }
}

static void Geometry_AddCircle(Geometry *geometry, Knot knot) {
    for (int step = 0; step <= LATHE_STEPS; step++) {
        const float turn = (float)step / LATHE_STEPS;
        const float x = sinf(2 * PI * turn);
        const float z = cosf(2 * PI * turn);
        geometry->vertices[geometry->vertex_count++] =
            (Vertex){{knot.radius * x, knot.height, knot.radius * z},
                     {knot.outward * x, knot.upward, knot.outward * z},
                     {turn, knot.height}};
    }
}

// Turns an arc, which starts at its lowest point, about the axis.
static void Geometry_AddArc(Geometry *geometry, float distance, float radius, float sweep) {
    for (int step = 0; step <= ARC_STEPS; step++) {
        const float angle = sweep * (float)step / ARC_STEPS;
        const float outward = sinf(angle);
        const float upward = -cosf(angle);
        Geometry_AddCircle(geometry,
                           (Knot){distance + radius * outward, radius * upward, outward, upward});
        if (step > 0) {
            Geometry_Stitch(geometry, LATHE_STEPS + 1);
        }
    }
}

// Turns a line of (radius, height) points with sharp corners, from the bottom up.
static void Geometry_AddOutline(Geometry *geometry, const float (*points)[2], size_t count) {
    for (size_t i = 0; i + 1 < count; i++) {
        const float *from = points[i];
        const float *to = points[i + 1];
        const Vector normal = Vector_Normalize((Vector){to[1] - from[1], from[0] - to[0], 0});
        Geometry_AddCircle(geometry, (Knot){from[0], from[1], normal.x, normal.y});
        Geometry_AddCircle(geometry, (Knot){to[0], to[1], normal.x, normal.y});
        Geometry_Stitch(geometry, LATHE_STEPS + 1);
    }
}

// From -1 to 1 along each axis.
static void Geometry_AddBox(Geometry *geometry) {
    for (int face = 0; face < 6; face++) {
        const int axis = face / 2;
        const float side = face % 2 ? -1.0F : 1.0F;
        for (int corner = 0; corner < 4; corner++) {
            const float u = (float)(corner & 1);
            const float v = (float)(corner >> 1);
            float position[3];
            float normal[3] = {0};
            position[axis] = normal[axis] = side;
            position[(axis + 1) % 3] = (2 * u - 1) * side;
            position[(axis + 2) % 3] = 2 * v - 1;
            geometry->vertices[geometry->vertex_count++] = (Vertex){
                {position[0], position[1], position[2]}, {normal[0], normal[1], normal[2]}, {u, v}};
        }
        Geometry_Stitch(geometry, 2);
    }
}

static void Geometry_AddShape(Geometry *geometry, Shape shape) {
    static const float column[][2] = {{0.46F, 0},     {0.46F, 0.16F}, {0.32F, 0.3F}, {0.26F, 2.7F},
                                      {0.42F, 2.86F}, {0.42F, 3},     {0, 3}};
    static const float dais[][2] = {
        {1.7F, 0}, {1.7F, 0.16F}, {1.3F, 0.16F}, {1.3F, 0.32F}, {0, 0.32F}};
    switch (shape) {
    case SHAPE_BALL:
        Geometry_AddArc(geometry, 0, 1, PI);
        break;
    case SHAPE_RING:
        Geometry_AddArc(geometry, 0.78F, 0.24F, 2 * PI);
        break;
    case SHAPE_COLUMN:
        Geometry_AddOutline(geometry, column, sizeof column / sizeof *column);
        break;
    case SHAPE_DAIS:
        Geometry_AddOutline(geometry, dais, sizeof dais / sizeof *dais);
        break;
    default:
        Geometry_AddBox(geometry);
    }
}

static RpBuffer Scene_CreateBuffer(const Scene *scene, const char *name, RpUsageFlags usage,
                                   RpBytes contents) {
    const RpBuffer buffer =
        RpDevice_CreateBuffer(scene->device, &(RpBufferDesc){name, contents.size, usage});
    RpDevice_WriteBuffer(scene->device, buffer, 0, contents);
    return buffer;
}

void Scene_CreateMeshes(Scene *scene) {
    static Geometry geometry;
    memset(&geometry, 0, sizeof geometry);
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        const uint32_t first = geometry.index_count;
        Geometry_AddShape(&geometry, shape);
        scene->meshes[shape] = (Mesh){first, geometry.index_count - first};
    }
    const RpBytes vertices = {geometry.vertices, geometry.vertex_count * sizeof(Vertex)};
    const RpBytes indices = {geometry.indices, geometry.index_count * sizeof(uint16_t)};
    const float no_offset[4] = {0};
    scene->vertices = Scene_CreateBuffer(scene, "vertices", RP_USAGE_VERTEX, vertices);
    scene->indices = Scene_CreateBuffer(scene, "indices", RP_USAGE_INDEX, indices);
    scene->no_offset = Scene_CreateBuffer(scene, "no offset", RP_USAGE_VERTEX, RP_BYTES(no_offset));
}
