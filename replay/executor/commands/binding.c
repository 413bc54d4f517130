// Commands that bind pipelines, descriptors, buffers and constants.
#include "replay/executor/machine.h"

#include <string.h>

bool Slots_CheckRange(uint32_t first, uint64_t count, uint32_t limit, const char *what,
                      RpError *error) {
    return Range_Fits(first, count, limit) ||
           Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                     "%s %u to %s do not fit in the %u that there are", what, first,
                     Text_Count(first + count - 1).text, limit);
}

static bool Executor_Push(Executor *executor, RpBindPoint point, uint32_t offset, RpBytes data,
                          RpError *error) {
    if (data.size == 0) {
        return true;
    }
    if (!Slots_CheckRange(offset, data.size, RP_MAX_CONSTANT_BYTES, "constant bytes", error)) {
        return false;
    }
    BindPointState *state = &Executor_List(executor)->points[point];
    memcpy(state->push_constants + offset, data.data, data.size);
    for (size_t word = offset / 4; word * 4 < offset + data.size; word++) {
        state->pushed_by[word] = executor->step->number;
    }
    Executor_Outdate(executor, WORK_CONSTANTS);
    return true;
}

static void Executor_BindSet(Executor *executor, RpBindPoint point, uint32_t set, BoundSet bound) {
    bound.bound_by = executor->step->number;
    Executor_List(executor)->points[point].sets[set] = bound;
    Executor_Outdate(executor, WORK_DESCRIPTORS);
}

static void Executor_BindPipeline(const Executor *executor, RpBindPoint point,
                                  RpPipeline pipeline) {
    Executor_List(executor)->points[point].pipeline = pipeline;
    Executor_List(executor)->points[point].pipeline_bound_by = executor->step->number;
}

bool Executor_Bind(Executor *executor, const RpBindings *bind, RpBindPoint point, RpError *error) {
    if (bind->pipeline.id != 0) {
        Executor_BindPipeline(executor, point, bind->pipeline);
    }
    if (!Slots_CheckRange(0, bind->argument_count, RP_MAX_SHADER_ARGUMENTS, "shader arguments",
                          error)) {
        return false;
    }
    for (uint32_t set = 0; set < bind->argument_count; set++) {
        const RpShaderArgument *argument = &bind->arguments[set];
        if (argument->view.id != 0 || argument->constants.buffer.id != 0) {
            Executor_BindSet(executor, point, set,
                             (BoundSet){.view = argument->view, .constants = argument->constants});
        }
    }
    return Executor_Push(executor, point, 0, bind->root_constants, error);
}

EXECUTE(BindPipeline) {
    const PipelineObject *pipeline =
        Objects_Expect(&executor->objects, command->pipeline.id, OBJECT_PIPELINE, error);
    if (pipeline) {
        Executor_BindPipeline(executor, pipeline->point, command->pipeline);
    }
    return pipeline != NULL;
}

EXECUTE(BindDescriptors) {
    if (!Slots_CheckRange(command->set, 1, RP_MAX_SETS, "sets", error)) {
        return false;
    }
    Executor_BindSet(executor, command->point, command->set,
                     (BoundSet){command->view, command->offsets, command->offset_count,
                                command->descriptors, command->descriptor_count});
    return true;
}

EXECUTE(PushConstants) {
    const RpBindPointsFlags points = OR_DEFAULT(command->points, RP_FOR_GRAPHICS | RP_FOR_COMPUTE);
    return (!(points & RP_FOR_GRAPHICS) ||
            Executor_Push(executor, RP_BIND_GRAPHICS, command->offset, command->data, error)) &&
           (!(points & RP_FOR_COMPUTE) ||
            Executor_Push(executor, RP_BIND_COMPUTE, command->offset, command->data, error));
}

EXECUTE(BindVertexBuffers) {
    if (!Slots_CheckRange(command->first, command->buffer_count, RP_MAX_VERTEX_BUFFERS,
                          "vertex buffers", error)) {
        return false;
    }
    ListState *list = Executor_List(executor);
    for (uint32_t i = 0; i < command->buffer_count; i++) {
        RpVertexBuffer *slot = &list->vertex_buffers[command->first + i];
        slot->range = command->buffers[i].range;
        slot->stride = command->set_strides ? command->buffers[i].stride : slot->stride;
        list->vertex_bound_by[command->first + i] = executor->step->number;
    }
    if (command->set_strides) {
        Executor_NoteDynamic(executor, RP_DYNAMIC_VERTEX_STRIDES);
    }
    Executor_Outdate(executor, WORK_VERTEX_BUFFERS);
    return true;
}

EXECUTE(BindIndexBuffer) {
    Executor_List(executor)->index = command;
    Executor_List(executor)->index_bound_by = executor->step->number;
    return true;
}

EXECUTE(BindStreamBuffers) {
    if (!Slots_CheckRange(command->first, command->range_count, RP_MAX_STREAMS, "stream buffers",
                          error)) {
        return false;
    }
    for (uint32_t i = 0; i < command->range_count; i++) {
        Executor_List(executor)->stream_buffers[command->first + i] = command->ranges[i];
    }
    return true;
}
