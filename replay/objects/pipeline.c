// Pipelines, and the translated shaders that they share.
#include "format/schema/walk.h"
#include "replay/objects/registry.h"

typedef struct SharedProgram {
    ShaderProgram *program;
    uint64_t references;
} SharedProgram;

static uint64_t Shader_Key(const RpShaderDesc *shader) {
    RpShaderDesc unnamed = *shader;
    unnamed.name = NULL;
    return Value_Hash(&type_RpShaderDesc, &unnamed, NULL, 0);
}

bool PipelineObject_Init(PipelineObject *pipeline, RpError *error) {
    const RpPipelineDesc *desc = &COMMAND_AS(CreatePipeline, pipeline->object.creation)->desc;
    uint32_t stages = 0;
    for (uint32_t i = 0; i < desc->shader_count; i++) {
        const RpShaderStage stage = desc->shaders[i].stage;
        if (stages & 1U << stage) {
            return Error_Set(error, RP_ERROR_INVALID, "it has two %s shaders",
                             Type_ValueName(&type_RpShaderStage, stage));
        }
        stages |= 1U << stage;
    }
    const uint32_t compute = 1U << RP_SHADER_COMPUTE;
    if (stages != compute && (stages & compute || !(stages & 1U << RP_SHADER_VERTEX))) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "it needs either a vertex shader or a compute shader alone");
    }
    pipeline->desc = desc;
    pipeline->point = stages == compute ? RP_BIND_COMPUTE : RP_BIND_GRAPHICS;
    return true;
}

static ShaderProgram *Objects_HoldProgram(Objects *objects, const RpShaderDesc *shader,
                                          RpError *error) {
    const uint64_t key = Shader_Key(shader);
    SharedProgram *shared = Map_Get(&objects->programs, key);
    if (!shared) {
        ShaderProgram *program =
            ShaderProgram_Create(shader, &objects->runtime->limits, objects->runtime->isa, error);
        if (!program) {
            return NULL;
        }
        shared = calloc(1, sizeof *shared);
        if (!shared || !Map_Put(&objects->programs, key, shared)) {
            ShaderProgram_Destroy(program);
            free(shared);
            Error_OutOfMemory(error);
            return NULL;
        }
        shared->program = program;
    }
    shared->references++;
    return shared->program;
}

bool PipelineObject_Translate(PipelineObject *pipeline, Objects *objects, RpError *error) {
    for (uint32_t i = 0; i < pipeline->desc->shader_count && !pipeline->translated; i++) {
        const RpShaderDesc *shader = &pipeline->desc->shaders[i];
        ShaderProgram **program = &pipeline->programs[shader->stage];
        if (!*program) {
            *program = Objects_HoldProgram(objects, shader, error);
        }
        if (!*program) {
            return Error_Prefix(error, "the %s shader of %s",
                                Type_ValueName(&type_RpShaderStage, shader->stage),
                                Object_Describe(&pipeline->object).text);
        }
    }
    pipeline->translated = true;
    return true;
}

void PipelineObject_Free(PipelineObject *pipeline, Objects *objects) {
    for (uint32_t i = 0; pipeline->desc && i < pipeline->desc->shader_count; i++) {
        const RpShaderDesc *shader = &pipeline->desc->shaders[i];
        if (!pipeline->programs[shader->stage]) {
            continue;
        }
        const uint64_t key = Shader_Key(shader);
        SharedProgram *shared = Map_Get(&objects->programs, key);
        if (--shared->references == 0) {
            ShaderProgram_Destroy(shared->program);
            free(Map_Remove(&objects->programs, key));
        }
    }
}
