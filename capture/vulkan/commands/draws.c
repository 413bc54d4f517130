// Records draws and dispatches, with the conditions and stream output that surround them.
#include "capture/vulkan/commands/command_buffer.h"

enum { COUNTER_SIZE = sizeof(uint32_t) };

void Hook_CmdDraw(VkCommandBuffer handle, uint32_t vertex_count, uint32_t instance_count,
                  uint32_t first_vertex, uint32_t first_instance) {
    CommandBuffer *commands =
        FORWARD(CmdDraw, handle, vertex_count, instance_count, first_vertex, first_instance);
    CommandBuffer_NoteWork(commands, RP_BIND_GRAPHICS);
    RECORD(commands, Draw, .vertex_count = vertex_count, .instance_count = instance_count,
           .first_vertex = first_vertex, .first_instance = first_instance);
}

void Hook_CmdDrawIndexed(VkCommandBuffer handle, uint32_t index_count, uint32_t instance_count,
                         uint32_t first_index, int32_t vertex_offset, uint32_t first_instance) {
    CommandBuffer *commands = FORWARD(CmdDrawIndexed, handle, index_count, instance_count,
                                      first_index, vertex_offset, first_instance);
    CommandBuffer_NoteWork(commands, RP_BIND_GRAPHICS);
    RECORD(commands, DrawIndexed, .index_count = index_count, .instance_count = instance_count,
           .first_index = first_index, .vertex_offset = vertex_offset,
           .first_instance = first_instance);
}

// `counter` names no buffer if the count is fixed.
static void CommandBuffer_DrawIndirect(CommandBuffer *commands, bool indexed, VkBuffer buffer,
                                       uint64_t offset, uint32_t count, uint32_t stride,
                                       RpBufferRange counter) {
    const uint64_t size =
        indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
    CommandBuffer_Read(commands, buffer, offset,
                       count > 0 ? (uint64_t)(count - 1) * stride + size : 0);
    CommandBuffer_NoteWork(commands, RP_BIND_GRAPHICS);
    RECORD(commands, DrawIndirect, .indexed = indexed,
           .buffer = {Object_Id(commands->device, OBJECT_BUFFER, HANDLE(buffer))}, .offset = offset,
           .draw_count = count, .stride = count > 1 ? stride : 0, .count_buffer = counter.buffer,
           .count_offset = counter.offset);
}

void Hook_CmdDrawIndirect(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                          uint32_t count, uint32_t stride) {
    CommandBuffer *commands = FORWARD(CmdDrawIndirect, handle, buffer, offset, count, stride);
    CommandBuffer_DrawIndirect(commands, false, buffer, offset, count, stride, (RpBufferRange){0});
}

void Hook_CmdDrawIndexedIndirect(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                                 uint32_t count, uint32_t stride) {
    CommandBuffer *commands =
        FORWARD(CmdDrawIndexedIndirect, handle, buffer, offset, count, stride);
    CommandBuffer_DrawIndirect(commands, true, buffer, offset, count, stride, (RpBufferRange){0});
}

void Hook_CmdDrawIndirectCount(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                               VkBuffer counter, VkDeviceSize counter_offset, uint32_t most,
                               uint32_t stride) {
    CommandBuffer *commands = FORWARD(CmdDrawIndirectCount, handle, buffer, offset, counter,
                                      counter_offset, most, stride);
    CommandBuffer_DrawIndirect(commands, false, buffer, offset, most, stride,
                               CommandBuffer_Read(commands, counter, counter_offset, COUNTER_SIZE));
}

void Hook_CmdDrawIndexedIndirectCount(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                                      VkBuffer counter, VkDeviceSize counter_offset, uint32_t most,
                                      uint32_t stride) {
    CommandBuffer *commands = FORWARD(CmdDrawIndexedIndirectCount, handle, buffer, offset, counter,
                                      counter_offset, most, stride);
    CommandBuffer_DrawIndirect(commands, true, buffer, offset, most, stride,
                               CommandBuffer_Read(commands, counter, counter_offset, COUNTER_SIZE));
}

void Hook_CmdDispatch(VkCommandBuffer handle, uint32_t x, uint32_t y, uint32_t z) {
    CommandBuffer *commands = FORWARD(CmdDispatch, handle, x, y, z);
    CommandBuffer_NoteWork(commands, RP_BIND_COMPUTE);
    RECORD(commands, Dispatch, .groups = {x, y, z});
}

void Hook_CmdDispatchBase(VkCommandBuffer handle, uint32_t first_x, uint32_t first_y,
                          uint32_t first_z, uint32_t x, uint32_t y, uint32_t z) {
    CommandBuffer *commands = FORWARD(CmdDispatchBase, handle, first_x, first_y, first_z, x, y, z);
    CommandBuffer_NoteWork(commands, RP_BIND_COMPUTE);
    RECORD(commands, Dispatch, .groups = {x, y, z}, .first_group = {first_x, first_y, first_z});
}

void Hook_CmdDispatchIndirect(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset) {
    CommandBuffer *commands = FORWARD(CmdDispatchIndirect, handle, buffer, offset);
    const RpBufferRange range =
        CommandBuffer_Read(commands, buffer, offset, sizeof(VkDispatchIndirectCommand));
    CommandBuffer_NoteWork(commands, RP_BIND_COMPUTE);
    RECORD(commands, DispatchIndirect, .buffer = range.buffer, .offset = offset);
}

void Hook_CmdBeginConditionalRenderingEXT(VkCommandBuffer handle,
                                          const VkConditionalRenderingBeginInfoEXT *info) {
    CommandBuffer *commands = FORWARD(CmdBeginConditionalRenderingEXT, handle, info);
    const RpBufferRange range =
        CommandBuffer_Read(commands, info->buffer, info->offset, COUNTER_SIZE);
    RECORD(commands, BeginConditional, .buffer = range.buffer, .offset = info->offset,
           .inverted = info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT);
}

void Hook_CmdEndConditionalRenderingEXT(VkCommandBuffer handle) {
    RECORD(FORWARD(CmdEndConditionalRenderingEXT, handle), EndConditional, );
}

void Hook_CmdBindTransformFeedbackBuffersEXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                             const VkBuffer *buffers, const VkDeviceSize *offsets,
                                             const VkDeviceSize *sizes) {
    CommandBuffer *commands =
        FORWARD(CmdBindTransformFeedbackBuffersEXT, handle, first, count, buffers, offsets, sizes);
    RpBufferRange *ranges = SCRATCH(commands, RpBufferRange, count);
    for (uint32_t index = 0; ranges && index < count; index++) {
        ranges[index] = CommandBuffer_Write(commands, WRITE_LOOSE, buffers[index], offsets[index],
                                            sizes ? sizes[index] : VK_WHOLE_SIZE);
    }
    RECORD(commands, BindStreamBuffers, .first = first, .ranges = ranges, .range_count = count);
}

static void CommandBuffer_ReadCounters(CommandBuffer *commands, uint32_t first, uint32_t count,
                                       const VkBuffer *buffers, const VkDeviceSize *offsets,
                                       RpBufferRange counters[RP_MAX_STREAMS]) {
    for (uint32_t index = 0; buffers && index < count && first + index < RP_MAX_STREAMS; index++) {
        counters[first + index] = CommandBuffer_Read(commands, buffers[index],
                                                     offsets ? offsets[index] : 0, COUNTER_SIZE);
    }
}

void Hook_CmdBeginTransformFeedbackEXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                       const VkBuffer *buffers, const VkDeviceSize *offsets) {
    CommandBuffer *commands =
        FORWARD(CmdBeginTransformFeedbackEXT, handle, first, count, buffers, offsets);
    RpCmdBeginStreamOutput begin = {.header = RP_HEADER(BeginStreamOutput)};
    CommandBuffer_ReadCounters(commands, first, count, buffers, offsets, begin.counters);
    CommandBuffer_Append(commands, &begin.header);
}

// What a counter holds is the driver's affair, so it is no result.
void Hook_CmdEndTransformFeedbackEXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                     const VkBuffer *buffers, const VkDeviceSize *offsets) {
    CommandBuffer *commands =
        FORWARD(CmdEndTransformFeedbackEXT, handle, first, count, buffers, offsets);
    RpCmdEndStreamOutput end = {.header = RP_HEADER(EndStreamOutput)};
    CommandBuffer_ReadCounters(commands, first, count, buffers, offsets, end.counters);
    for (size_t index = 0; index < RP_MAX_STREAMS; index++) {
        Reach_WriteRange(&commands->reach, WRITE_PRIVATE, end.counters[index]);
    }
    CommandBuffer_Append(commands, &end.header);
}

void Hook_CmdDrawIndirectByteCountEXT(VkCommandBuffer handle, uint32_t instance_count,
                                      uint32_t first_instance, VkBuffer counter,
                                      VkDeviceSize offset, uint32_t byte_offset, uint32_t stride) {
    CommandBuffer *commands = FORWARD(CmdDrawIndirectByteCountEXT, handle, instance_count,
                                      first_instance, counter, offset, byte_offset, stride);
    CommandBuffer_NoteWork(commands, RP_BIND_GRAPHICS);
    RECORD(commands, DrawStreamOutput,
           .counter = CommandBuffer_Read(commands, counter, offset, COUNTER_SIZE),
           .byte_offset = byte_offset, .stride = stride, .instance_count = instance_count,
           .first_instance = first_instance);
}
