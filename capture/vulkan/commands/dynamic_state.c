// Records the commands that set a pipeline's dynamic state.
#include "capture/vulkan/commands/command_buffer.h"

static void CommandBuffer_SetViewports(CommandBuffer *commands, uint32_t first, uint32_t count,
                                       const VkViewport *given) {
    RpViewport *viewports = SCRATCH(commands, RpViewport, count);
    for (uint32_t index = 0; viewports && index < count; index++) {
        viewports[index] = Viewport_FromVulkan(&given[index]);
    }
    RECORD(commands, SetViewports, .viewports = viewports, .viewport_count = count, .first = first);
}

static void CommandBuffer_SetScissors(CommandBuffer *commands, uint32_t first, uint32_t count,
                                      const VkRect2D *given) {
    RpRect *scissors = SCRATCH(commands, RpRect, count);
    for (uint32_t index = 0; scissors && index < count; index++) {
        scissors[index] = Rect_FromVulkan(given[index]);
    }
    RECORD(commands, SetScissors, .scissors = scissors, .scissor_count = count, .first = first);
}

void Hook_CmdSetViewport(VkCommandBuffer handle, uint32_t first, uint32_t count,
                         const VkViewport *viewports) {
    CommandBuffer *commands = FORWARD(CmdSetViewport, handle, first, count, viewports);
    CommandBuffer_SetViewports(commands, first, count, viewports);
}

void Hook_CmdSetViewportWithCount(VkCommandBuffer handle, uint32_t count,
                                  const VkViewport *viewports) {
    CommandBuffer *commands = FORWARD(CmdSetViewportWithCount, handle, count, viewports);
    CommandBuffer_SetViewports(commands, 0, count, viewports);
}

void Hook_CmdSetScissor(VkCommandBuffer handle, uint32_t first, uint32_t count,
                        const VkRect2D *scissors) {
    CommandBuffer *commands = FORWARD(CmdSetScissor, handle, first, count, scissors);
    CommandBuffer_SetScissors(commands, first, count, scissors);
}

void Hook_CmdSetScissorWithCount(VkCommandBuffer handle, uint32_t count, const VkRect2D *scissors) {
    CommandBuffer *commands = FORWARD(CmdSetScissorWithCount, handle, count, scissors);
    CommandBuffer_SetScissors(commands, 0, count, scissors);
}

void Hook_CmdSetBlendConstants(VkCommandBuffer handle, const float values[4]) {
    CommandBuffer *commands = FORWARD(CmdSetBlendConstants, handle, values);
    RECORD(commands, SetBlendConstants, .constants = {values[0], values[1], values[2], values[3]});
}

void Hook_CmdSetDepthBias(VkCommandBuffer handle, float constant, float clamp, float slope) {
    CommandBuffer *commands = FORWARD(CmdSetDepthBias, handle, constant, clamp, slope);
    RECORD(commands, SetDepthBias, .bias = {.constant = constant, .slope = slope, .clamp = clamp});
}

void Hook_CmdSetVertexInputEXT(VkCommandBuffer handle, uint32_t binding_count,
                               const VkVertexInputBindingDescription2EXT *given_bindings,
                               uint32_t attribute_count,
                               const VkVertexInputAttributeDescription2EXT *given_attributes) {
    CommandBuffer *commands = FORWARD(CmdSetVertexInputEXT, handle, binding_count, given_bindings,
                                      attribute_count, given_attributes);
    RpVertexBinding *bindings = SCRATCH(commands, RpVertexBinding, binding_count);
    RpVertexAttribute *attributes = SCRATCH(commands, RpVertexAttribute, attribute_count);
    for (uint32_t index = 0; bindings && index < binding_count; index++) {
        const VkVertexInputBindingDescription2EXT *given = &given_bindings[index];
        const bool per_instance = given->inputRate == VK_VERTEX_INPUT_RATE_INSTANCE;
        bindings[index] = (RpVertexBinding){given->binding, given->stride, per_instance,
                                            per_instance ? Divisor_FromVulkan(given->divisor) : 0};
    }
    for (uint32_t index = 0; attributes && index < attribute_count; index++) {
        const VkVertexInputAttributeDescription2EXT *given = &given_attributes[index];
        attributes[index] =
            (RpVertexAttribute){given->location, given->binding,
                                Device_CheckFormat(commands->device, given->format), given->offset};
    }
    RECORD(commands, SetVertexLayout,
           .layout = {bindings, binding_count, attributes, attribute_count});
}

// Defines the hook of a call that sets one field from its one `value`.
#define SETTER(call, Type, command, part, ...)                                                     \
    void Hook_##call(VkCommandBuffer handle, Type value) {                                         \
        RECORD(FORWARD(call, handle, value), command, .parts = RP_DYNAMIC_##part, __VA_ARGS__);    \
    }

SETTER(CmdSetPrimitiveTopology, VkPrimitiveTopology, SetRasterState, TOPOLOGY,
       .raster.topology = Topology_FromVulkan(value))
SETTER(CmdSetCullMode, VkCullModeFlags, SetRasterState, CULL, .raster.cull = (RpCullMode)value)
SETTER(CmdSetFrontFace, VkFrontFace, SetRasterState, FRONT_FACE,
       .raster.front_face = (RpFrontFace)value)
SETTER(CmdSetPrimitiveRestartEnable, VkBool32, SetRasterState, PRIMITIVE_RESTART,
       .raster.primitive_restart = value)
SETTER(CmdSetRasterizerDiscardEnable, VkBool32, SetRasterState, DISCARD, .raster.discard = value)
SETTER(CmdSetDepthBiasEnable, VkBool32, SetRasterState, DEPTH_BIAS_ENABLE,
       .raster.depth_bias_enable = value)
SETTER(CmdSetLineWidth, float, SetRasterState, LINE_WIDTH, .raster.line_width = value)
SETTER(CmdSetPatchControlPointsEXT, uint32_t, SetRasterState, PATCH_POINTS,
       .raster.patch_points = value)
SETTER(CmdSetDepthTestEnable, VkBool32, SetDepthState, DEPTH_TEST, .depth.test = value)
SETTER(CmdSetDepthWriteEnable, VkBool32, SetDepthState, DEPTH_WRITE, .depth.write = value)
SETTER(CmdSetDepthCompareOp, VkCompareOp, SetDepthState, DEPTH_COMPARE,
       .depth.compare = (RpCompare)value)
SETTER(CmdSetDepthBoundsTestEnable, VkBool32, SetDepthState, DEPTH_BOUNDS_TEST,
       .depth.bounds_test = value)
SETTER(CmdSetStencilTestEnable, VkBool32, SetStencilState, STENCIL_TEST, .test = value)
SETTER(CmdSetLogicOpEXT, VkLogicOp, SetBlendState, LOGIC_OP, .logic_op = (RpLogicOp)value)

void Hook_CmdSetLineStippleEXT(VkCommandBuffer handle, uint32_t factor, uint16_t pattern) {
    CommandBuffer *commands = FORWARD(CmdSetLineStippleEXT, handle, factor, pattern);
    RECORD(commands, SetRasterState, .parts = RP_DYNAMIC_STIPPLE,
           .raster = {.stipple_factor = factor, .stipple_pattern = pattern});
}

void Hook_CmdSetDepthBounds(VkCommandBuffer handle, float min_bound, float max_bound) {
    CommandBuffer *commands = FORWARD(CmdSetDepthBounds, handle, min_bound, max_bound);
    RECORD(commands, SetDepthState, .parts = RP_DYNAMIC_DEPTH_BOUNDS,
           .depth = {.min_bound = min_bound, .max_bound = max_bound});
}

static void CommandBuffer_SetStencil(CommandBuffer *commands, RpDynamicFlags part,
                                     VkStencilFaceFlags faces, RpStencilFace face) {
    RECORD(commands, SetStencilState, .parts = part, .face = face,
           .faces = faces == VK_STENCIL_FACE_FRONT_BIT  ? RP_FACES_FRONT
                    : faces == VK_STENCIL_FACE_BACK_BIT ? RP_FACES_BACK
                                                        : RP_FACES_BOTH);
}

void Hook_CmdSetStencilOp(VkCommandBuffer handle, VkStencilFaceFlags faces, VkStencilOp fail,
                          VkStencilOp pass, VkStencilOp depth_fail, VkCompareOp compare) {
    CommandBuffer *commands =
        FORWARD(CmdSetStencilOp, handle, faces, fail, pass, depth_fail, compare);
    CommandBuffer_SetStencil(commands, RP_DYNAMIC_STENCIL_OPS, faces,
                             (RpStencilFace){.fail = (RpStencilOp)fail,
                                             .pass = (RpStencilOp)pass,
                                             .depth_fail = (RpStencilOp)depth_fail,
                                             .compare = (RpCompare)compare});
}

void Hook_CmdSetStencilCompareMask(VkCommandBuffer handle, VkStencilFaceFlags faces,
                                   uint32_t mask) {
    CommandBuffer *commands = FORWARD(CmdSetStencilCompareMask, handle, faces, mask);
    CommandBuffer_SetStencil(commands, RP_DYNAMIC_STENCIL_COMPARE_MASK, faces,
                             (RpStencilFace){.compare_mask = mask});
}

void Hook_CmdSetStencilWriteMask(VkCommandBuffer handle, VkStencilFaceFlags faces, uint32_t mask) {
    CommandBuffer *commands = FORWARD(CmdSetStencilWriteMask, handle, faces, mask);
    CommandBuffer_SetStencil(commands, RP_DYNAMIC_STENCIL_WRITE_MASK, faces,
                             (RpStencilFace){.write_mask = mask});
}

void Hook_CmdSetStencilReference(VkCommandBuffer handle, VkStencilFaceFlags faces,
                                 uint32_t reference) {
    CommandBuffer *commands = FORWARD(CmdSetStencilReference, handle, faces, reference);
    CommandBuffer_SetStencil(commands, RP_DYNAMIC_STENCIL_REFERENCE, faces,
                             (RpStencilFace){.reference = reference});
}

void Hook_CmdSetColorWriteEnableEXT(VkCommandBuffer handle, uint32_t count,
                                    const VkBool32 *enables) {
    CommandBuffer *commands = FORWARD(CmdSetColorWriteEnableEXT, handle, count, enables);
    uint32_t disabled = 0;
    for (uint32_t index = 0; index < MIN(count, RP_MAX_COLOR_TARGETS); index++) {
        disabled |= enables[index] ? 0 : 1U << index;
    }
    RECORD(commands, SetBlendState, .parts = RP_DYNAMIC_COLOR_WRITES, .disabled_targets = disabled);
}
