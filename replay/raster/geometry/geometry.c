// The vertex stage, and the order of the stages after it.
#include "replay/raster/geometry/geometry.h"

void Geometry_Free(Geometry *geometry) {
    Binner_Free(&geometry->binner);
    Mesh_Free(&geometry->vertex_mesh);
    Mesh_Free(&geometry->evaluation_mesh);
    Mesh_Free(&geometry->emitted_mesh);
    ARRAY_FREE(&geometry->elements);
    ARRAY_FREE(&geometry->indices);
    ARRAY_FREE(&geometry->instances);
    ARRAY_FREE(&geometry->control_input);
    ARRAY_FREE(&geometry->control_output);
    ARRAY_FREE(&geometry->patch_points);
    ARRAY_FREE(&geometry->sorted_corners);
    ARRAY_FREE(&geometry->sorted_tags);
    ARRAY_FREE(&geometry->geometry_input);
    free(geometry->tessellator);
}

void Geometry_Start(Geometry *geometry, const Draw *draw, uint32_t slice_size,
                    SliceDone *slice_done, void *context) {
    geometry->draw = draw;
    geometry->setup = (Setup){.binner = &geometry->binner, .draw = draw};
    geometry->slice_size = slice_size;
    geometry->slice_done = slice_done;
    geometry->context = context;
    geometry->made_vertices = 0;
    memset(geometry->probed, 0, sizeof geometry->probed);
}

bool Geometry_Spend(Geometry *geometry, uint64_t vertices) {
    if (Runtime_IsCancelled(geometry->runtime)) {
        return Error_Set(geometry->error, RP_ERROR_CANCELLED, "the draw was cancelled");
    }
    geometry->made_vertices += vertices;
    return vertices == 0 ||
           Limits_Check(&geometry->runtime->limits, LIMIT_INVOCATIONS, geometry->made_vertices,
                        "the number of vertices that the draw's shaders make", geometry->error);
}

bool Geometry_Bind(Geometry *geometry, RpShaderStage which, const ShaderHooks *hooks,
                   Stage *stage) {
    stage->shader = Draw_Stage(geometry->draw, which);
    stage->registers =
        ShaderMachine_Bind(geometry->machine, geometry->draw->instances[which], hooks);
    return stage->registers || Error_OutOfMemory(geometry->error);
}

bool Geometry_RunStage(Geometry *geometry, const Stage *stage, uint32_t count) {
    Stage_SetAll(stage, WORD_VIEW_INDEX, geometry->draw->view);
    LaneMask live = LaneMask_First(count);
    return ShaderMachine_Run(geometry->machine, &live, 0, geometry->error);
}

// ---- Gathering primitives and their vertices

// A vertex is shaded again only if another index has taken its place in the cache. Entries left
// from other spans cannot pass the check, so no result depends on what a thread did before.
static uint32_t Geometry_ShareVertices(Geometry *geometry, const uint32_t *elements,
                                       uint32_t corner_count, uint32_t *corners) {
    const Assembly assembly = geometry->draw->assembly;
    uint32_t *indices = geometry->indices.items;
    const uint32_t first = geometry->vertex_mesh.vertex_count;
    uint32_t next = first;
    for (uint32_t i = 0; i < corner_count; i++) {
        const uint32_t index = Assembly_Index(&assembly, elements[i]) + assembly.base_vertex;
        uint16_t *entry = &geometry->cache[index % VERTEX_CACHE_SIZE];
        indices[next] = index;
        const uint32_t candidate = *entry - first < next - first ? *entry : next;
        const uint32_t vertex = indices[candidate] == index ? candidate : next;
        *entry = (uint16_t)vertex;
        corners[i] = vertex;
        next += vertex == next;
    }
    return next - first;
}

static void Geometry_AddSpan(Geometry *geometry, const Span *span) {
    const Assembly *assembly = &geometry->draw->assembly;
    Mesh *mesh = &geometry->vertex_mesh;
    const uint32_t corner_count = span->count * mesh->corner_count;
    const uint32_t first = mesh->vertex_count;
    uint32_t *elements = &geometry->elements.items[mesh->corners.count];
    uint32_t *corners = &mesh->corners.items[mesh->corners.count];
    Assembly_Elements(assembly, span, elements);

    uint32_t vertex_count = corner_count;
    if (assembly->index_bytes == 0 && assembly->step == assembly->corner_count) {
        Words_Count(corners, corner_count, first, 1);
        Words_Count(&geometry->indices.items[first], corner_count,
                    elements[0] + assembly->base_vertex, 1);
    } else {
        vertex_count = Geometry_ShareVertices(geometry, elements, corner_count, corners);
    }
    Words_Count(&geometry->instances.items[first], vertex_count, span->instance, 0);

    const bool is_strip = assembly->step < assembly->full_corners;
    const Span copy = *span;
    PrimitiveTag *tags = &mesh->tags.items[mesh->tags.count];
    for (uint32_t i = 0; i < copy.count; i++) {
        tags[i] = (PrimitiveTag){copy.id + i, copy.instance, .continues = is_strip};
    }
    tags[0].continues &= span->first > 0;
    mesh->vertex_count += vertex_count;
    mesh->corners.count += corner_count;
    mesh->tags.count += span->count;
}

static bool Geometry_Gather(Geometry *geometry, Cursor *cursor, uint32_t most) {
    const Draw *draw = geometry->draw;
    Mesh *mesh = &geometry->vertex_mesh;
    Mesh_Start(mesh, draw->linkage->layouts[RP_SHADER_VERTEX], draw->assembly.corner_count);
    const size_t corner_count = (size_t)most * mesh->corner_count;
    if (!Mesh_Reserve(mesh, corner_count, most, geometry->error)) {
        return false;
    }
    if (!ARRAY_RESERVE(&geometry->elements, corner_count) ||
        !ARRAY_RESERVE(&geometry->indices, corner_count + LANE_COUNT) ||
        !ARRAY_RESERVE(&geometry->instances, corner_count + LANE_COUNT)) {
        return Error_OutOfMemory(geometry->error);
    }
    while (mesh->tags.count < most &&
           Assembly_Next(&draw->assembly, cursor, most - (uint32_t)mesh->tags.count)) {
        Geometry_AddSpan(geometry, &cursor->last);
    }
    memset(&geometry->indices.items[mesh->vertex_count], 0, sizeof(Lanes));
    memset(&geometry->instances.items[mesh->vertex_count], 0, sizeof(Lanes));
    return true;
}

// ---- The vertex shader

void Geometry_FetchVertices(Geometry *geometry, const Stage *stage, uint32_t first,
                            uint32_t count) {
    const Draw *draw = geometry->draw;
    const uint32_t *indices = &geometry->indices.items[first];
    const uint32_t *instances = &geometry->instances.items[first];
    VerticesFetch *fetch = ISA_SELECT(geometry->runtime->isa, &Vertices_Fetch);
    for (uint32_t i = 0; i < draw->attribute_count; i++) {
        const Attribute *attribute = &draw->attributes[i];
        const uint32_t divisor = attribute->divisor;
        uint32_t elements[LANE_COUNT];
        for (uint32_t lane = 0; divisor != 0 && lane < LANE_COUNT; lane++) {
            elements[lane] =
                draw->first_instance + (divisor == 1 ? instances[lane] : instances[lane] / divisor);
        }
        fetch(attribute, divisor != 0 ? elements : indices, count, stage->registers);
    }
    const int32_t *numbers = stage->shader->input_registers;
    if (numbers[WORD_VERTEX_INDEX] != SHADER_NO_REGISTER) {
        memcpy(&stage->registers[numbers[WORD_VERTEX_INDEX]], indices, sizeof(Lanes));
    }
    for (uint32_t lane = 0; numbers[WORD_INSTANCE_INDEX] >= 0 && lane < count; lane++) {
        Stage_SetLane(stage, WORD_INSTANCE_INDEX, lane, draw->first_instance + instances[lane]);
    }
    Stage_SetAll(stage, WORD_BASE_VERTEX, draw->assembly.base_vertex);
    Stage_SetAll(stage, WORD_BASE_INSTANCE, draw->first_instance);
    Stage_SetAll(stage, WORD_DRAW_INDEX, draw->draw_index);
}

static bool Geometry_ShadeVertices(Geometry *geometry) {
    Mesh *mesh = &geometry->vertex_mesh;
    Stage stage;
    if (!Geometry_Bind(geometry, RP_SHADER_VERTEX, NULL, &stage)) {
        return false;
    }
    if (Draw_ProbesVertices(geometry->draw)) {
        Probe_ReportInputs(geometry, &stage);
    }
    VerticesStore *store = ISA_SELECT(geometry->runtime->isa, &Vertices_Store);
    const uint32_t total = mesh->vertex_count;
    for (mesh->vertex_count = 0; mesh->vertex_count < total;) {
        const uint32_t count = MIN(total - mesh->vertex_count, LANE_COUNT);
        Geometry_FetchVertices(geometry, &stage, mesh->vertex_count, count);
        if (!Geometry_RunStage(geometry, &stage, count)) {
            return false;
        }
        store(mesh, geometry->draw, stage.registers, count);
        mesh->vertex_count += count;
    }
    return true;
}

bool Geometry_Run(Geometry *geometry, Cursor *cursor, uint32_t most, uint32_t *count) {
    Mesh *mesh = &geometry->vertex_mesh;
    if (!Geometry_Spend(geometry, 0) || !Geometry_Gather(geometry, cursor, most)) {
        return false;
    }
    *count = (uint32_t)mesh->tags.count;
    Draw_Count(geometry->draw, STATISTIC_INPUT_PRIMITIVES, mesh->tags.count);
    Draw_Count(geometry->draw, STATISTIC_VERTEX_INVOCATIONS, mesh->vertex_count);
    return *count == 0 || (Geometry_ShadeVertices(geometry) &&
                           Geometry_Continue(geometry, RP_SHADER_VERTEX, mesh));
}

// ---- After the last shader

// Counts the primitives of every stream, and keeps those of one.
static void Mesh_KeepStream(Mesh *mesh, const Draw *draw) {
    size_t kept = 0;
    for (size_t i = 0; i < mesh->tags.count; i++) {
        const PrimitiveTag tag = mesh->tags.items[i];
        if (draw->counters) {
            Counter_Add(&draw->counters->primitives_generated[tag.stream], 1);
        }
        if (tag.stream == draw->raster.stream) {
            memmove(&mesh->corners.items[kept * mesh->corner_count],
                    &mesh->corners.items[i * mesh->corner_count],
                    mesh->corner_count * sizeof(uint32_t));
            mesh->tags.items[kept++] = tag;
        }
    }
    mesh->tags.count = kept;
}

static bool Geometry_SetUp(Geometry *geometry, const Mesh *mesh) {
    const Draw *draw = geometry->draw;
    const bool is_plain = mesh->corner_count == 3 && draw->raster.polygon_mode == RP_POLYGON_FILL &&
                          draw->viewport_count == 1 && !draw->probe &&
                          mesh->layout->places[WORD_LAYER] == NO_PLACE &&
                          mesh->layout->places[WORD_PRIMITIVE_ID] == NO_PLACE;
    SetupTriangles *set_up_triangles = ISA_SELECT(geometry->runtime->isa, &Setup_Triangles);
    for (size_t first = 0; first < mesh->tags.count; first += geometry->slice_size) {
        const uint32_t count = (uint32_t)MIN(mesh->tags.count - first, geometry->slice_size);
        uint32_t unclipped = is_plain ? set_up_triangles(&geometry->setup, mesh, first, count) : 0;
        for (uint32_t i = 0; !is_plain && i < count; i++) {
            unclipped += Setup_Primitive(&geometry->setup, mesh, first + i);
        }
        Draw_Count(draw, STATISTIC_CLIPPING_INVOCATIONS, count);
        Draw_Count(draw, STATISTIC_CLIPPING_PRIMITIVES, unclipped);
        if (geometry->slice_done && !geometry->slice_done(geometry->context, geometry->error)) {
            return false;
        }
    }
    return true;
}

bool Geometry_Continue(Geometry *geometry, RpShaderStage stage, Mesh *mesh) {
    const Draw *draw = geometry->draw;
    if (Draw_ProbesVertices(draw)) {
        Probe_ReportMesh(geometry, stage, mesh);
    }
    if (stage == RP_SHADER_VERTEX && Draw_Stage(draw, RP_SHADER_TESS_CONTROL)) {
        return Tessellation_Run(geometry, mesh);
    }
    if (stage != draw->linkage->last_stage) {
        return GeometryShader_Run(geometry, mesh);
    }
    if (draw->streams) {
        StreamOutput_Write(draw, mesh);
    }
    if (stage == RP_SHADER_GEOMETRY) {
        Mesh_KeepStream(mesh, draw);
    } else if (draw->counters) {
        Counter_Add(&draw->counters->primitives_generated[0], mesh->tags.count);
    }
    return !draw->is_rasterized || Geometry_SetUp(geometry, mesh);
}
