// Pipelines: stubs become SPIR-V, and state that is left zero follows its Set command.
#include "capture/device/core/device.h"
#include "format/schema/walk.h"
#include "replay/shader/reflect.h"

#include "stub_color.frag.h"
#include "stub_position.vert.h"
#include "stub_transform.comp.h"

#include <reprise/objects.h>
#include <string.h>

// What an expanded stub's description points to.
typedef struct StubShaders {
    RpShaderDesc shaders[2];
    RpSpecialization constants[4];
} StubShaders;

static RpShaderDesc Stub_Specialize(StubShaders *stub, RpShaderDesc shader, const float *values,
                                    uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        stub->constants[i] = (RpSpecialization){i, bits};
    }
    shader.constants = stub->constants;
    shader.constant_count = count;
    return shader;
}

static void Stub_Expand(StubShaders *stub, RpPipelineDesc *desc) {
    static const RpVertexBinding binding = {.stride = 4 * sizeof(float)};
    static const RpVertexAttribute position = {.format = RP_FORMAT_RGBA32_FLOAT};
    desc->shaders = stub->shaders;
    if (desc->stub.kind == RP_STUB_TRANSFORM) {
        const RpShaderDesc shader = {"transform stub", RP_SHADER_COMPUTE,
                                     RP_BYTES(stub_transform_comp)};
        const float values[] = {desc->stub.scale, desc->stub.bias};
        stub->shaders[0] = Stub_Specialize(stub, shader, values, COUNT_OF(values));
        desc->shader_count = 1;
        return;
    }
    const RpShaderDesc shader = {"colour stub", RP_SHADER_FRAGMENT, RP_BYTES(stub_color_frag)};
    stub->shaders[0] =
        (RpShaderDesc){"position stub", RP_SHADER_VERTEX, RP_BYTES(stub_position_vert)};
    stub->shaders[1] = Stub_Specialize(stub, shader, desc->stub.color, COUNT_OF(desc->stub.color));
    desc->shader_count = 2;
    if (desc->vertex.attribute_count == 0) {
        desc->vertex = (RpVertexLayout){&binding, 1, &position, 1};
    }
}

static void PipelineDesc_AddDynamicState(RpPipelineDesc *desc) {
    const float *constants = desc->blend.constants;
    const bool has_constants =
        constants[0] != 0 || constants[1] != 0 || constants[2] != 0 || constants[3] != 0;
    const bool has_reference = desc->stencil.front.reference || desc->stencil.back.reference;
    const bool has_bias = !Value_IsZero(&type_RpDepthBias, &desc->depth_bias);
    desc->dynamic |= (desc->viewport_count ? 0 : RP_DYNAMIC_VIEWPORTS) |
                     (desc->scissor_count ? 0 : RP_DYNAMIC_SCISSORS) |
                     (has_constants ? 0 : RP_DYNAMIC_BLEND_CONSTANTS) |
                     (has_reference ? 0 : RP_DYNAMIC_STENCIL_REFERENCE) |
                     (has_bias ? 0 : RP_DYNAMIC_DEPTH_BIAS);
    // A bias of zero changes nothing, so it needs no switch of its own.
    desc->raster.depth_bias_enable = true;
}

static bool PipelineDesc_Complete(RpPipelineDesc *desc, StubShaders *stub, RpError *error) {
    if (!desc->stub.kind == !(desc->shader_count && desc->shaders)) {
        return Error_Set(error, RP_ERROR_INVALID, "a pipeline has either shaders or a stub");
    }
    for (uint32_t i = 0; i < desc->shader_count && desc->shaders; i++) {
        const RpShaderDesc *shader = &desc->shaders[i];
        const char *stage = Type_ValueName(&type_RpShaderStage, shader->stage);
        if (!stage || !shader->code.data) {
            return Error_Set(error, RP_ERROR_INVALID, "shader %u needs a stage and code", i);
        }
        // Reflection finds the entry point, if the module has one for this stage.
        Reflection *reflection = NULL;
        if (!Spirv_Validate(shader->code, error) ||
            !(reflection = Reflection_Create(shader, error))) {
            return Error_Prefix(error, "the %s shader", stage);
        }
        Reflection_Destroy(reflection);
    }
    if (desc->stub.kind) {
        Stub_Expand(stub, desc);
    }
    if (desc->shaders[0].stage != RP_SHADER_COMPUTE) {
        PipelineDesc_AddDynamicState(desc);
    }
    return true;
}

RpPipeline RpDevice_CreatePipeline(RpDevice *device, const RpPipelineDesc *desc) {
    RpCmdCreatePipeline create = {RP_HEADER(CreatePipeline), .desc = *desc};
    StubShaders stub;
    RpError error;
    // Validating SPIR-V is slow, so it happens before the lock is taken.
    const bool complete = PipelineDesc_Complete(&create.desc, &stub, &error);
    if (!complete && desc->name) {
        Error_WritePrefix(&error, "pipeline %s", Text_Quoted(desc->name).text);
    }
    Device_Enter(device);
    const bool passed = complete && Device_Create(device, &create.header, &create.id.id, &error);
    Device_Leave(device, __func__, passed, &error);
    return create.id;
}
