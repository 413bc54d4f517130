// Runs the geometry shader, a lane for each invocation on each primitive, and turns the strips that
// the lanes emit side by side into one list of primitives in the order of the API.
#include "replay/raster/geometry/geometry.h"

typedef struct Strip {
    uint32_t length;
    uint32_t last[2]; // its latest vertex is the second
} Strip;

typedef struct Emitter {
    Geometry *geometry;
    Stage stage;
    bool has_failed;
    PrimitiveTag tags[LANE_COUNT];
    uint32_t emitted[LANE_COUNT];
    Strip strips[LANE_COUNT][RP_MAX_STREAMS];
} Emitter;

static void Emitter_Extend(Emitter *emitter, uint32_t lane, uint32_t stream, uint32_t vertex) {
    Mesh *mesh = &emitter->geometry->emitted_mesh;
    Strip *strip = &emitter->strips[lane][stream];
    const uint32_t size = mesh->corner_count;
    uint32_t window[3] = {strip->last[0], strip->last[1], vertex};
    *strip = (Strip){strip->length + 1, {strip->last[1], vertex}};
    if (strip->length < size) {
        return;
    }
    if (size == 3 && strip->length % 2 == 0) {
        // Every other triangle turns over, about its provoking vertex.
        const size_t other = emitter->geometry->draw->raster.provoking_last ? 0 : 2;
        const uint32_t middle = window[1];
        window[1] = window[other];
        window[other] = middle;
    }
    memcpy(&mesh->corners.items[mesh->corners.count], &window[3 - size], size * sizeof(uint32_t));
    mesh->corners.count += size;
    PrimitiveTag *tag = &mesh->tags.items[mesh->tags.count++];
    *tag = emitter->tags[lane];
    tag->stream = (uint8_t)stream;
    tag->continues = strip->length > size;
}

// Vertices past the shader's own maximum are dropped.
static void Emitter_EmitVertex(void *context, uint32_t stream, LaneMask lanes) {
    Emitter *emitter = context;
    Geometry *geometry = emitter->geometry;
    Mesh *mesh = &geometry->emitted_mesh;
    if (lanes == 0 || stream >= RP_MAX_STREAMS || emitter->has_failed) {
        return;
    }
    if (!Mesh_Reserve(mesh, LANE_COUNT, LANE_COUNT, geometry->error)) {
        emitter->has_failed = true;
        return;
    }
    VerticesStore *store = ISA_SELECT(geometry->runtime->isa, &Vertices_Store);
    store(mesh, geometry->draw, emitter->stage.registers,
          LANE_COUNT - (uint32_t)__builtin_clzll(lanes));
    const uint32_t first = mesh->vertex_count;
    EACH_BIT(lane, lanes) {
        if (emitter->emitted[lane] == emitter->stage.shader->modes.output_vertices) {
            continue;
        }
        emitter->emitted[lane]++;
        const uint32_t from = first + (uint32_t)lane;
        const uint32_t to = mesh->vertex_count++;
        memmove(Mesh_Vertex(mesh, to), Mesh_Vertex(mesh, from),
                mesh->layout->group_count * sizeof(Float4));
        mesh->outside.items[to] = mesh->outside.items[from];
        Emitter_Extend(emitter, (uint32_t)lane, stream, to);
    }
}

static void Emitter_EndPrimitive(void *context, uint32_t stream, LaneMask lanes) {
    Emitter *emitter = context;
    EACH_BIT(lane, stream < RP_MAX_STREAMS ? lanes : 0) {
        emitter->strips[lane][stream].length = 0;
    }
}

static bool GeometryShader_SortByLane(Geometry *geometry) {
    Mesh *mesh = &geometry->emitted_mesh;
    const size_t count = mesh->tags.count;
    if (count == 0) {
        return true;
    }
    if (!ARRAY_RESERVE(&geometry->sorted_tags, count) ||
        !ARRAY_RESERVE(&geometry->sorted_corners, mesh->corners.count)) {
        return Error_OutOfMemory(geometry->error);
    }
    size_t starts[LANE_COUNT + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        starts[mesh->tags.items[i].lane + 1]++;
    }
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        starts[lane + 1] += starts[lane];
    }
    const size_t size = mesh->corner_count;
    for (size_t i = 0; i < count; i++) {
        const size_t to = starts[mesh->tags.items[i].lane]++;
        geometry->sorted_tags.items[to] = mesh->tags.items[i];
        memcpy(&geometry->sorted_corners.items[to * size], &mesh->corners.items[i * size],
               size * sizeof(uint32_t));
    }
    memcpy(mesh->tags.items, geometry->sorted_tags.items, count * sizeof(PrimitiveTag));
    memcpy(mesh->corners.items, geometry->sorted_corners.items, count * size * sizeof(uint32_t));
    return true;
}

// `first` counts invocations from the first of the input's first primitive.
static bool GeometryShader_RunBatch(Geometry *geometry, const Mesh *input, size_t first,
                                    uint32_t count, uint32_t invocations) {
    const uint32_t patch_size = ShaderPatch_VertexStart(input->corner_count);
    const size_t first_primitive = first / invocations;
    const uint32_t patch_count =
        (uint32_t)((first + count - 1) / invocations - first_primitive) + 1;
    if (!Words_Zero(&geometry->geometry_input, patch_count * patch_size)) {
        return Error_OutOfMemory(geometry->error);
    }
    Emitter emitter = {.geometry = geometry};
    const ShaderHooks hooks = {
        .context = &emitter,
        .emit_vertex = Emitter_EmitVertex,
        .end_primitive = Emitter_EndPrimitive,
        .input_patches = geometry->geometry_input.items,
        .input_words = patch_count * patch_size,
    };
    const Stage *stage = &emitter.stage;
    if (!Geometry_Bind(geometry, RP_SHADER_GEOMETRY, &hooks, &emitter.stage)) {
        return false;
    }
    for (uint32_t patch = 0; patch < patch_count; patch++) {
        Mesh_WritePatch(input, first_primitive + patch, stage->shader,
                        &geometry->geometry_input.items[patch * patch_size]);
    }
    for (uint32_t lane = 0; lane < count; lane++) {
        const size_t primitive = (first + lane) / invocations;
        emitter.tags[lane] = input->tags.items[primitive];
        emitter.tags[lane].lane = (uint8_t)lane;
        Stage_SetLane(stage, WORD_PRIMITIVE_ID, lane, emitter.tags[lane].id);
        Stage_SetLane(stage, WORD_INVOCATION_ID, lane, (uint32_t)((first + lane) % invocations));
        Stage_SetLane(stage, WORD_INPUT_PATCH, lane,
                      (uint32_t)(primitive - first_primitive) * patch_size);
    }
    return Geometry_RunStage(geometry, stage, count) && !emitter.has_failed;
}

bool GeometryShader_Run(Geometry *geometry, const Mesh *input) {
    const Draw *draw = geometry->draw;
    const uint32_t invocations = MAX(Draw_Stage(draw, RP_SHADER_GEOMETRY)->modes.invocations, 1);
    const size_t total = input->tags.count * invocations;
    Mesh *mesh = &geometry->emitted_mesh;
    for (size_t first = 0; first < total; first += LANE_COUNT) {
        const uint32_t count = (uint32_t)MIN(total - first, LANE_COUNT);
        Mesh_Start(mesh, draw->linkage->last_layout, draw->corner_count);
        if (!GeometryShader_RunBatch(geometry, input, first, count, invocations) ||
            !Geometry_Spend(geometry, MAX(count, mesh->vertex_count)) ||
            !GeometryShader_SortByLane(geometry)) {
            return false;
        }
        Draw_Count(draw, STATISTIC_GEOMETRY_INVOCATIONS, count);
        Draw_Count(draw, STATISTIC_GEOMETRY_PRIMITIVES, mesh->tags.count);
        if (!Geometry_Continue(geometry, RP_SHADER_GEOMETRY, mesh)) {
            return false;
        }
    }
    return true;
}
