// Shows a probe the vertices that enter and leave each stage.
#include "replay/raster/geometry/geometry.h"

#include "format/texel/number.h"

static ProbeVertex Probe_StartPrimitive(Geometry *geometry, ProbeStage stage,
                                        const PrimitiveTag *tag, uint32_t corner_count) {
    if (geometry->probed[stage].instance != tag->instance) {
        geometry->probed[stage].instance = tag->instance;
        geometry->probed[stage].next_primitive = 0;
    }
    return (ProbeVertex){
        .stage = stage,
        .instance = geometry->draw->first_instance + tag->instance,
        .view = geometry->draw->view,
        .primitive = geometry->probed[stage].next_primitive++,
        .corner_count = corner_count,
        .stream = tag->stream,
    };
}

static void ProbeVertex_Set(ProbeVertex *vertex, uint32_t word, uint32_t value) {
    if (word < 4 * PROBE_MAX_LOCATIONS) {
        vertex->components[word / 4] |= (uint8_t)(1U << word % 4);
        vertex->values[word / 4].u32[word % 4] = value;
    } else if (word - WORD_POSITION < 4) {
        vertex->position[word - WORD_POSITION] = Float_FromBits(value);
    } else if (word == WORD_POINT_SIZE) {
        vertex->point_size = Float_FromBits(value);
    }
}

static void Probe_Send(const Geometry *geometry, ProbeVertex *vertex, size_t primitive,
                       uint32_t corner) {
    vertex->corner = corner;
    if (vertex->stage <= PROBE_VERTEX_OUTPUT) {
        const size_t at = primitive * vertex->corner_count + corner;
        vertex->element = geometry->elements.items[at];
        vertex->index = geometry->indices.items[geometry->vertex_mesh.corners.items[at]];
    }
    geometry->draw->probe->vertex(geometry->draw->probe->context, vertex);
}

void Probe_ReportInputs(Geometry *geometry, const Stage *vertex_stage) {
    const Mesh *mesh = &geometry->vertex_mesh;
    const ShaderInterface *shader = vertex_stage->shader;
    for (size_t primitive = 0; primitive < mesh->tags.count; primitive++) {
        ProbeVertex vertex = Probe_StartPrimitive(geometry, PROBE_VERTEX_INPUT,
                                                  &mesh->tags.items[primitive], mesh->corner_count);
        for (uint32_t corner = 0; corner < mesh->corner_count; corner++) {
            Geometry_FetchVertices(geometry, vertex_stage,
                                   mesh->corners.items[primitive * mesh->corner_count + corner], 1);
            for (uint32_t i = 0; i < shader->input_count; i++) {
                const ShaderVarying *input = &shader->inputs[i];
                if (input->word < WORD_POSITION && input->reg != SHADER_NO_REGISTER) {
                    ProbeVertex_Set(&vertex, input->word,
                                    vertex_stage->registers[input->reg].u32[0]);
                }
            }
            Probe_Send(geometry, &vertex, primitive, corner);
        }
    }
}

void Probe_ReportMesh(Geometry *geometry, RpShaderStage stage, const Mesh *mesh) {
    const ShaderInterface *shader = Draw_Stage(geometry->draw, stage);
    const ProbeStage probed = stage == RP_SHADER_VERTEX     ? PROBE_VERTEX_OUTPUT
                              : stage == RP_SHADER_GEOMETRY ? PROBE_GEOMETRY_OUTPUT
                                                            : PROBE_EVALUATION_OUTPUT;
    for (size_t primitive = 0; primitive < mesh->tags.count; primitive++) {
        ProbeVertex vertex = Probe_StartPrimitive(geometry, probed, &mesh->tags.items[primitive],
                                                  mesh->corner_count);
        for (uint32_t corner = 0; corner < mesh->corner_count; corner++) {
            const Float4 *record = Mesh_Corner(mesh, primitive, corner);
            for (uint32_t i = 0; i < shader->output_count; i++) {
                const uint32_t word = shader->outputs[i].word;
                if (word < SHADER_RECORD_WORDS) {
                    ProbeVertex_Set(&vertex, word, Vertex_Word(mesh->layout, record, word));
                }
            }
            Probe_Send(geometry, &vertex, primitive, corner);
        }
    }
}

// Each vertex shows the outputs of the whole patch too.
void Probe_ReportPatch(Geometry *geometry, const PrimitiveTag *tag, const uint32_t *patch,
                       uint32_t vertex_count) {
    const ShaderInterface *shader = Draw_Stage(geometry->draw, RP_SHADER_TESS_CONTROL);
    ProbeVertex vertex = Probe_StartPrimitive(geometry, PROBE_CONTROL_OUTPUT, tag, vertex_count);
    for (uint32_t corner = 0; corner < vertex_count; corner++) {
        for (uint32_t i = 0; i < shader->output_count; i++) {
            const ShaderVarying *output = &shader->outputs[i];
            const uint32_t start = output->is_per_patch ? 0 : ShaderPatch_VertexStart(corner);
            if (output->word < SHADER_RECORD_WORDS) {
                ProbeVertex_Set(&vertex, output->word, patch[start + output->word]);
            }
        }
        Probe_Send(geometry, &vertex, 0, corner);
    }
}
