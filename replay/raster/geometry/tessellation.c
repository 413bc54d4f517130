// Runs the control shader on a batch of patches, subdivides each, and runs the evaluation shader.
#include "replay/raster/geometry/geometry.h"

#include "format/texel/number.h"

// The evaluation shader runs once this many points wait.
enum { EVALUATION_POINTS = 1024 };

typedef struct PatchPoint {
    DomainPoint point;
    uint32_t patch; // where it starts in the control shader's output
    uint32_t id;
} PatchPoint;

static bool Tessellation_Control(Geometry *geometry, const Mesh *patches, size_t first,
                                 uint32_t count, uint32_t output_vertices) {
    const uint32_t input_size = ShaderPatch_VertexStart(patches->corner_count);
    const uint32_t output_size = ShaderPatch_VertexStart(output_vertices);
    if (!Words_Zero(&geometry->control_input, count * input_size) ||
        !Words_Zero(&geometry->control_output, count * output_size)) {
        return Error_OutOfMemory(geometry->error);
    }
    const ShaderHooks hooks = {
        .input_patches = geometry->control_input.items,
        .input_words = count * input_size,
        .output_patches = geometry->control_output.items,
        .output_words = count * output_size,
    };
    Stage stage;
    if (!Geometry_Bind(geometry, RP_SHADER_TESS_CONTROL, &hooks, &stage)) {
        return false;
    }
    uint32_t lane = 0;
    for (uint32_t patch = 0; patch < count; patch++) {
        Mesh_WritePatch(patches, first + patch, stage.shader,
                        &geometry->control_input.items[patch * input_size]);
        for (uint32_t vertex = 0; vertex < output_vertices; vertex++, lane++) {
            Stage_SetLane(&stage, WORD_INVOCATION_ID, lane, vertex);
            Stage_SetLane(&stage, WORD_PRIMITIVE_ID, lane, patches->tags.items[first + patch].id);
            Stage_SetLane(&stage, WORD_INPUT_PATCH, lane, patch * input_size);
            Stage_SetLane(&stage, WORD_OUTPUT_PATCH, lane, patch * output_size);
        }
    }
    Stage_SetAll(&stage, WORD_PATCH_VERTICES, patches->corner_count);
    Draw_Count(geometry->draw, STATISTIC_CONTROL_PATCHES, count);
    return Geometry_RunStage(geometry, &stage, lane);
}

// Adds the patch's primitives to the mesh, and its points to those that wait.
static bool Tessellation_Subdivide(Geometry *geometry, const ShaderModes *modes, uint32_t patch,
                                   PrimitiveTag tag) {
    Tessellator *tessellator = geometry->tessellator;
    float levels[6];
    memcpy(levels, &geometry->control_output.items[patch + WORD_TESS_LEVEL_OUTER], sizeof levels);
    Tessellator_Run(tessellator, modes->input_primitive, modes->spacing, levels, &levels[4]);

    Mesh *mesh = &geometry->evaluation_mesh;
    const uint32_t size = mesh->corner_count;
    const uint32_t count = size == 1 ? tessellator->point_count : tessellator->corner_count / size;
    const uint32_t base = (uint32_t)geometry->patch_points.count;
    if (!ARRAY_RESERVE(&geometry->patch_points, base + tessellator->point_count) ||
        !Mesh_Reserve(mesh, base + tessellator->point_count, count, geometry->error)) {
        return Error_OutOfMemory(geometry->error);
    }
    for (uint32_t i = 0; i < tessellator->point_count; i++) {
        geometry->patch_points.items[geometry->patch_points.count++] =
            (PatchPoint){tessellator->points[i], patch, tag.id};
    }
    // With v running down, a positive area is clockwise.
    const bool is_reversed = size == 3 && (modes->winding == SHADER_WINDING_CLOCKWISE) ==
                                              geometry->draw->raster.domain_lower_left;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t corner = 0; corner < size; corner++) {
            const uint32_t at = i * size + (is_reversed ? (3 - corner) % 3 : corner);
            mesh->corners.items[mesh->corners.count++] =
                base + (size == 1 ? i : tessellator->corners[at]);
        }
        mesh->tags.items[mesh->tags.count++] = tag;
    }
    return Geometry_Spend(geometry, tessellator->point_count);
}

static void Stage_SetPoint(const Stage *stage, uint32_t lane, const PatchPoint *point,
                           ShaderPrimitive domain) {
    const int32_t u = point->point.u;
    const int32_t v = point->point.v;
    const int32_t coordinates[3] = {u, v,
                                    domain == SHADER_PRIMITIVE_TRIANGLES ? DOMAIN_ONE - u - v : 0};
    for (uint32_t i = 0; i < 3; i++) {
        Stage_SetLane(stage, WORD_TESS_COORD + i, lane,
                      Float_Bits((float)coordinates[i] / DOMAIN_ONE));
    }
    Stage_SetLane(stage, WORD_INPUT_PATCH, lane, point->patch);
    Stage_SetLane(stage, WORD_PRIMITIVE_ID, lane, point->id);
}

// Shades the points that wait, and passes the mesh on.
static bool Tessellation_Evaluate(Geometry *geometry, const ShaderModes *modes) {
    const ShaderHooks hooks = {
        .input_patches = geometry->control_output.items,
        .input_words = (uint32_t)geometry->control_output.count,
    };
    Stage stage;
    if (!Geometry_Bind(geometry, RP_SHADER_TESS_EVALUATION, &hooks, &stage)) {
        return false;
    }
    Mesh *mesh = &geometry->evaluation_mesh;
    VerticesStore *store = ISA_SELECT(geometry->runtime->isa, &Vertices_Store);
    const uint32_t total = (uint32_t)geometry->patch_points.count;
    while (mesh->vertex_count < total) {
        const uint32_t count = MIN(total - mesh->vertex_count, LANE_COUNT);
        for (uint32_t lane = 0; lane < count; lane++) {
            Stage_SetPoint(&stage, lane, &geometry->patch_points.items[mesh->vertex_count + lane],
                           modes->input_primitive);
        }
        Stage_SetAll(&stage, WORD_PATCH_VERTICES, modes->output_vertices);
        if (!Geometry_RunStage(geometry, &stage, count)) {
            return false;
        }
        store(mesh, geometry->draw, stage.registers, count);
        mesh->vertex_count += count;
    }
    Draw_Count(geometry->draw, STATISTIC_EVALUATION_INVOCATIONS, total);
    const bool is_done = Geometry_Continue(geometry, RP_SHADER_TESS_EVALUATION, mesh);
    Mesh_Start(mesh, mesh->layout, mesh->corner_count);
    geometry->patch_points.count = 0;
    return is_done;
}

bool Tessellation_Run(Geometry *geometry, const Mesh *patches) {
    if (!geometry->tessellator && !(geometry->tessellator = malloc(sizeof(Tessellator)))) {
        return Error_OutOfMemory(geometry->error);
    }
    const Draw *draw = geometry->draw;
    const ShaderModes modes = Draw_TessellationModes(draw);
    Mesh_Start(&geometry->evaluation_mesh, draw->linkage->layouts[RP_SHADER_TESS_EVALUATION],
               Tessellation_Corners(&modes));
    geometry->patch_points.count = 0;

    const uint32_t batch_size = LANE_COUNT / modes.output_vertices;
    for (size_t first = 0; first < patches->tags.count; first += batch_size) {
        const uint32_t count = (uint32_t)MIN(patches->tags.count - first, batch_size);
        if (!Tessellation_Control(geometry, patches, first, count, modes.output_vertices)) {
            return false;
        }
        for (uint32_t i = 0; i < count; i++) {
            const PrimitiveTag *tag = &patches->tags.items[first + i];
            const uint32_t patch = i * ShaderPatch_VertexStart(modes.output_vertices);
            if (Draw_ProbesVertices(draw)) {
                Probe_ReportPatch(geometry, tag, &geometry->control_output.items[patch],
                                  modes.output_vertices);
            }
            if (!Tessellation_Subdivide(geometry, &modes, patch, *tag)) {
                return false;
            }
            const bool is_due = i + 1 == count || geometry->patch_points.count >= EVALUATION_POINTS;
            if (is_due && !Tessellation_Evaluate(geometry, &modes)) {
                return false;
            }
        }
    }
    return true;
}
