// Gathers what a draw or dispatch runs with: pipeline, state, descriptors and vertex buffers.
#include "replay/executor/machine.h"

#include <string.h>

RpBytes Buffer_Clip(const BufferObject *buffer, RpBufferRange range) {
    const Resource *resource = &buffer->resource;
    const uint64_t offset = MIN(range.offset, resource->size);
    return (RpBytes){resource->data ? resource->data + offset : NULL,
                     MIN(OR_DEFAULT(range.size, UINT64_MAX), resource->size - offset)};
}

// The bindings of the attributes that the vertex shader reads.
static uint32_t Work_VertexBindings(const Work *work) {
    const ShaderInterface *interface =
        ShaderProgram_Interface(work->pipeline->programs[RP_SHADER_VERTEX]);
    uint64_t locations = 0;
    for (uint32_t i = 0; i < interface->input_count; i++) {
        const uint32_t word = interface->inputs[i].word;
        locations |= word < WORD_POSITION ? (uint64_t)1 << word / 4 : 0;
        // An attribute of three or four 64-bit values runs on into the next location.
        locations |= interface->inputs[i].is_64_bit ? (uint64_t)1 << word / 4 >> 1 : 0;
    }
    uint32_t bindings = 0;
    for (uint32_t i = 0; i < work->effective.vertex.attribute_count; i++) {
        const RpVertexAttribute *attribute = &work->effective.vertex.attributes[i];
        if (attribute->binding < RP_MAX_VERTEX_BUFFERS &&
            attribute->location < SHADER_MAX_LOCATIONS && locations >> attribute->location & 1) {
            bindings |= 1U << attribute->binding;
        }
    }
    return bindings;
}

static bool Work_ResolveVertexBuffers(Work *work, const Executor *executor, RpError *error) {
    work->vertex_bindings = Work_VertexBindings(work);
    memset(work->vertex_buffers, 0, sizeof work->vertex_buffers);
    for (uint32_t left = work->vertex_bindings; left != 0; left &= left - 1) {
        const uint32_t binding = (uint32_t)__builtin_ctz(left);
        const RpBufferRange range = Executor_List(executor)->vertex_buffers[binding].range;
        // A null buffer, bound on purpose, reads as zero.
        if (range.buffer.id == 0 && Executor_List(executor)->vertex_bound_by[binding] != 0) {
            continue;
        }
        const BufferObject *buffer = Executor_Buffer(executor, range.buffer, error);
        if (buffer) {
            work->vertex_buffers[binding] = Buffer_Clip(buffer, range);
            continue;
        }
        Error_WritePrefix(error, "vertex buffer %u", binding);
        if (!Executor_Tolerate(executor, error)) {
            return false;
        }
    }
    return true;
}

static bool Work_ResolveStages(Work *work, Executor *executor, RpError *error) {
    for (size_t i = 0; i < SHADER_STAGE_COUNT; i++) {
        Stage *stage = &work->stages[i];
        stage->program = work->pipeline->programs[i];
        stage->bindings.addresses = executor->addresses.items;
        stage->bindings.address_count = (uint32_t)executor->addresses.count;
        if (stage->program && !Stage_Resolve(stage, executor, work->pipeline->point, error)) {
            return false;
        }
    }
    return true;
}

static bool Work_CopyConstants(Work *work, Executor *executor, RpError *error) {
    const BindPointState *state = &Executor_List(executor)->points[work->pipeline->point];
    const uint8_t *copy =
        Arena_Copy(&executor->scratch, state->push_constants, sizeof state->push_constants);
    for (size_t i = 0; i < SHADER_STAGE_COUNT; i++) {
        work->stages[i].bindings.push_constants = copy;
    }
    return copy || Error_OutOfMemory(error);
}

static PipelineObject *Executor_BoundPipeline(Executor *executor, RpBindPoint point,
                                              RpError *error) {
    const RpPipeline handle = Executor_List(executor)->points[point].pipeline;
    if (handle.id == 0) {
        Error_Write(error, RP_ERROR_INVALID, "no %s pipeline is bound",
                    Type_ValueName(&type_RpBindPoint, point));
        return NULL;
    }
    PipelineObject *pipeline =
        Objects_Expect(&executor->objects, handle.id, OBJECT_PIPELINE, error);
    if (pipeline && pipeline->point != point) {
        Error_Write(error, RP_ERROR_INVALID, "%s is not a %s pipeline",
                    Object_Describe(&pipeline->object).text,
                    Type_ValueName(&type_RpBindPoint, point));
        return NULL;
    }
    return pipeline && PipelineObject_Translate(pipeline, &executor->objects, error) ? pipeline
                                                                                     : NULL;
}

bool Work_Prepare(Executor *executor, const RpBindings *bind, RpError *error) {
    // Draws stand inside passes, and dispatches outside.
    const RpBindPoint point = executor->in_pass ? RP_BIND_GRAPHICS : RP_BIND_COMPUTE;
    Work *work = &executor->work;
    if (!Executor_Bind(executor, bind, point, error)) {
        return false;
    }
    work->pipeline = Executor_BoundPipeline(executor, point, error);
    if (!work->pipeline) {
        return false;
    }
    const uint32_t outdated = work->pipeline == work->made_for ? ~work->current : ~0U;
    work->made_for = work->pipeline;
    work->current = 0;
    work->vertex_bindings = point == RP_BIND_GRAPHICS ? work->vertex_bindings : 0;
    if ((outdated & WORK_STATE && !Work_MergeState(work, Executor_List(executor), error)) ||
        (outdated & WORK_DESCRIPTORS && !Work_ResolveStages(work, executor, error)) ||
        (outdated & WORK_CONSTANTS && !Work_CopyConstants(work, executor, error)) ||
        (outdated & (WORK_STATE | WORK_VERTEX_BUFFERS) && point == RP_BIND_GRAPHICS &&
         !Work_ResolveVertexBuffers(work, executor, error))) {
        return false;
    }
    const bool reaches_the_same =
        !(outdated & (WORK_STATE | WORK_DESCRIPTORS | WORK_VERTEX_BUFFERS | WORK_CHECKED));
    work->current = reaches_the_same ? ~0U : ~(uint32_t)WORK_CHECKED;
    return true;
}

bool Work_SetTouching(Executor *executor, bool touching, RpError *error) {
    Work *work = &executor->work;
    work->touching = touching && !executor->options.dry;
    for (size_t i = 0; i < SHADER_STAGE_COUNT; i++) {
        ShaderTouches **touches = &executor->touches[i];
        work->stages[i].bindings.touches = NULL;
        if (!work->touching || !work->stages[i].program) {
            continue;
        }
        *touches = *touches ? *touches : ShaderTouches_Create();
        if (!*touches) {
            return Error_OutOfMemory(error);
        }
        ShaderTouches_Clear(*touches);
        work->stages[i].bindings.touches = *touches;
    }
    return true;
}

const PipelineObject *Executor_Pipeline(const Executor *executor,
                                        const RpPipelineDesc **effective) {
    if (effective) {
        *effective = executor->work.pipeline ? &executor->work.effective : NULL;
    }
    return executor->work.pipeline;
}
