// The Set commands, and how their state replaces parts of a pipeline's.
#include "replay/executor/machine.h"

#include <string.h>

DynamicState *Executor_NoteDynamic(Executor *executor, RpDynamicFlags parts) {
    DynamicState *dynamic = &Executor_List(executor)->dynamic;
    for (; parts != 0; parts &= parts - 1) {
        dynamic->set_by[__builtin_ctz(parts)] = executor->step->number;
    }
    Executor_Outdate(executor, WORK_STATE);
    return dynamic;
}

#define TAKE(part, field) to->field = parts & RP_DYNAMIC_##part ? from->field : to->field

static void RasterState_Take(RpRasterState *to, const RpRasterState *from, RpDynamicFlags parts) {
    TAKE(TOPOLOGY, topology);
    TAKE(CULL, cull);
    TAKE(FRONT_FACE, front_face);
    TAKE(PRIMITIVE_RESTART, primitive_restart);
    TAKE(DISCARD, discard);
    TAKE(DEPTH_BIAS_ENABLE, depth_bias_enable);
    TAKE(LINE_WIDTH, line_width);
    TAKE(STIPPLE, stipple_factor);
    TAKE(STIPPLE, stipple_pattern);
    TAKE(PATCH_POINTS, patch_points);
}

static void DepthState_Take(RpDepthState *to, const RpDepthState *from, RpDynamicFlags parts) {
    TAKE(DEPTH_TEST, test);
    TAKE(DEPTH_WRITE, write);
    TAKE(DEPTH_COMPARE, compare);
    TAKE(DEPTH_BOUNDS_TEST, bounds_test);
    TAKE(DEPTH_BOUNDS, min_bound);
    TAKE(DEPTH_BOUNDS, max_bound);
}

static void StencilFace_Take(RpStencilFace *to, const RpStencilFace *from, RpDynamicFlags parts) {
    TAKE(STENCIL_OPS, fail);
    TAKE(STENCIL_OPS, pass);
    TAKE(STENCIL_OPS, depth_fail);
    TAKE(STENCIL_OPS, compare);
    TAKE(STENCIL_COMPARE_MASK, compare_mask);
    TAKE(STENCIL_WRITE_MASK, write_mask);
    TAKE(STENCIL_REFERENCE, reference);
}

static void PipelineDesc_Take(RpPipelineDesc *to, const DynamicState *from, RpDynamicFlags parts) {
    TAKE(VIEWPORTS, viewports);
    TAKE(VIEWPORTS, viewport_count);
    TAKE(SCISSORS, scissors);
    TAKE(SCISSORS, scissor_count);
    TAKE(DEPTH_BIAS, depth_bias);
    TAKE(VERTEX_LAYOUT, vertex);
    TAKE(STENCIL_TEST, stencil.test);
    RasterState_Take(&to->raster, &from->raster, parts);
    DepthState_Take(&to->depth, &from->depth, parts);
    StencilFace_Take(&to->stencil.front, &from->stencil.front, parts);
    StencilFace_Take(&to->stencil.back, &from->stencil.back, parts);
    if (parts & RP_DYNAMIC_BLEND_CONSTANTS) {
        memcpy(to->blend.constants, from->blend_constants, sizeof from->blend_constants);
    }
    if (parts & RP_DYNAMIC_LOGIC_OP) {
        to->blend.logic_op = from->logic_op;
    }
    for (uint32_t i = 0; i < RP_MAX_COLOR_TARGETS && parts & RP_DYNAMIC_COLOR_WRITES; i++) {
        to->blend.targets[i].write_disable |= from->disabled_targets >> i & 1 ? ALL_CHANNELS : 0;
    }
}

bool Work_MergeState(Work *work, const ListState *list, RpError *error) {
    RpPipelineDesc *desc = &work->effective;
    *desc = *work->pipeline->desc;
    PipelineDesc_Take(desc, &list->dynamic, desc->dynamic);
    RpVertexLayout *layout = &desc->vertex;
    if (!Slots_CheckRange(0, layout->binding_count, RP_MAX_VERTEX_BUFFERS, "vertex bindings",
                          error)) {
        return false;
    }
    // A dynamic layout brings strides too, and the later of the two commands wins.
    if (desc->dynamic & (RP_DYNAMIC_VERTEX_STRIDES | RP_DYNAMIC_VERTEX_LAYOUT)) {
        for (uint32_t i = 0; i < layout->binding_count; i++) {
            work->strided[i] = layout->bindings[i];
            if (layout->bindings[i].binding < RP_MAX_VERTEX_BUFFERS) {
                work->strided[i].stride = list->vertex_buffers[layout->bindings[i].binding].stride;
            }
        }
        layout->bindings = work->strided;
    }
    return true;
}

EXECUTE(SetViewports) {
    if (!Slots_CheckRange(command->first, command->viewport_count, RP_MAX_VIEWPORTS, "viewports",
                          error)) {
        return false;
    }
    DynamicState *dynamic = Executor_NoteDynamic(executor, RP_DYNAMIC_VIEWPORTS);
    for (uint32_t i = 0; i < command->viewport_count; i++) {
        dynamic->viewports[command->first + i] = command->viewports[i];
    }
    dynamic->viewport_count =
        MAX(dynamic->viewport_count, command->first + command->viewport_count);
    return true;
}

EXECUTE(SetScissors) {
    if (!Slots_CheckRange(command->first, command->scissor_count, RP_MAX_VIEWPORTS, "scissors",
                          error)) {
        return false;
    }
    DynamicState *dynamic = Executor_NoteDynamic(executor, RP_DYNAMIC_SCISSORS);
    for (uint32_t i = 0; i < command->scissor_count; i++) {
        dynamic->scissors[command->first + i] = command->scissors[i];
    }
    dynamic->scissor_count = MAX(dynamic->scissor_count, command->first + command->scissor_count);
    return true;
}

EXECUTE(SetBlendConstants) {
    memcpy(Executor_NoteDynamic(executor, RP_DYNAMIC_BLEND_CONSTANTS)->blend_constants,
           command->constants, sizeof command->constants);
    return true;
}

EXECUTE(SetDepthBias) {
    Executor_NoteDynamic(executor, RP_DYNAMIC_DEPTH_BIAS)->depth_bias = command->bias;
    return true;
}

EXECUTE(SetVertexLayout) {
    Executor_NoteDynamic(executor, RP_DYNAMIC_VERTEX_LAYOUT)->vertex = command->layout;
    for (uint32_t i = 0; i < command->layout.binding_count; i++) {
        const RpVertexBinding *binding = &command->layout.bindings[i];
        if (!Slots_CheckRange(binding->binding, 1, RP_MAX_VERTEX_BUFFERS, "vertex bindings",
                              error)) {
            return false;
        }
        Executor_List(executor)->vertex_buffers[binding->binding].stride = binding->stride;
    }
    return true;
}

EXECUTE(SetRasterState) {
    RasterState_Take(&Executor_NoteDynamic(executor, command->parts)->raster, &command->raster,
                     command->parts);
    return true;
}

EXECUTE(SetDepthState) {
    DepthState_Take(&Executor_NoteDynamic(executor, command->parts)->depth, &command->depth,
                    command->parts);
    return true;
}

EXECUTE(SetStencilState) {
    RpStencilState *stencil = &Executor_NoteDynamic(executor, command->parts)->stencil;
    if (command->parts & RP_DYNAMIC_STENCIL_TEST) {
        stencil->test = command->test;
    }
    if (command->faces != RP_FACES_BACK) {
        StencilFace_Take(&stencil->front, &command->face, command->parts);
    }
    if (command->faces != RP_FACES_FRONT) {
        StencilFace_Take(&stencil->back, &command->face, command->parts);
    }
    return true;
}

EXECUTE(SetBlendState) {
    DynamicState *dynamic = Executor_NoteDynamic(executor, command->parts);
    if (command->parts & RP_DYNAMIC_LOGIC_OP) {
        dynamic->logic_op = command->logic_op;
    }
    if (command->parts & RP_DYNAMIC_COLOR_WRITES) {
        dynamic->disabled_targets = command->disabled_targets;
    }
    return true;
}
