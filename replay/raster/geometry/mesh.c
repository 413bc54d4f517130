// The memory of meshes.
#include "replay/raster/geometry/mesh.h"

bool Mesh_Reserve(Mesh *mesh, size_t vertices, size_t primitives, RpError *error) {
    vertices += mesh->vertex_count + LANE_COUNT;
    primitives += mesh->tags.count;
    return (ARRAY_RESERVE(&mesh->records, vertices * mesh->layout->group_count) &&
            ARRAY_RESERVE(&mesh->outside, vertices) &&
            ARRAY_RESERVE(&mesh->corners, primitives * mesh->corner_count) &&
            ARRAY_RESERVE(&mesh->tags, primitives)) ||
           Error_OutOfMemory(error);
}

void Mesh_Free(Mesh *mesh) {
    ARRAY_FREE(&mesh->records);
    ARRAY_FREE(&mesh->outside);
    ARRAY_FREE(&mesh->corners);
    ARRAY_FREE(&mesh->tags);
}

void Mesh_WritePatch(const Mesh *mesh, size_t primitive, const ShaderInterface *reader,
                     uint32_t *patch) {
    for (uint32_t corner = 0; corner < mesh->corner_count; corner++) {
        const Float4 *vertex = Mesh_Corner(mesh, primitive, corner);
        uint32_t *record = patch + ShaderPatch_VertexStart(corner);
        for (uint32_t i = 0; i < reader->input_count; i++) {
            const uint32_t word = reader->inputs[i].word;
            if (word < SHADER_RECORD_WORDS) {
                record[word] = Vertex_Word(mesh->layout, vertex, word);
            }
        }
    }
}
