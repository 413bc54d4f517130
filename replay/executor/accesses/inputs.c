// The buffers that a draw or dispatch reads without a descriptor: arguments, indices and vertices.
#include "replay/executor/accesses/gather.h"

#include <string.h>

// Adds the part of a bound range, from `begin` to `end` within it, that lies in its buffer.
static bool Gather_Bound(const Gather *gather, Access access, RpBufferRange range, uint64_t begin,
                         uint64_t end) {
    // Where a missing buffer is a fault, running the command says so.
    const BufferObject *buffer = Executor_Buffer(gather->executor, range.buffer, NULL);
    end = buffer ? MIN(end, Buffer_Clip(buffer, range).size) : 0;
    return begin >= end ||
           Gather_Bytes(gather, access, range.buffer, range.offset + begin, end - begin);
}

bool Gather_Condition(const Gather *gather) {
    const RpCmdBeginConditional *condition = Executor_List(gather->executor)->condition;
    const Access access = {.role = ROLE_CONDITION,
                           .stages = RP_STAGE_CONDITION,
                           .access = RP_ACCESS_CONDITION_READ,
                           .reads = true};
    return !condition ||
           Gather_Bytes(gather, access, condition->buffer, condition->offset, sizeof(uint32_t));
}

static bool Gather_Arguments(const Gather *gather, const AnyCommand *command) {
    Access access = {.role = ROLE_INDIRECT,
                     .stages = RP_STAGE_INDIRECT,
                     .access = RP_ACCESS_INDIRECT_READ,
                     .reads = true};
    const RpCmdDrawIndirect *draw = &command->DrawIndirect;
    switch (command->header.opcode) {
    case RP_OP_DISPATCH_INDIRECT:
        return Gather_Bytes(gather, access, command->DispatchIndirect.buffer,
                            command->DispatchIndirect.offset, 3 * sizeof(uint32_t));
    case RP_OP_DRAW_INDIRECT:
        return Gather_Bound(gather, access, (RpBufferRange){draw->buffer, draw->offset}, 0,
                            DrawIndirect_Span(draw, draw->draw_count)) &&
               (draw->count_buffer.id == 0 || Gather_Bytes(gather, access, draw->count_buffer,
                                                           draw->count_offset, sizeof(uint32_t)));
    case RP_OP_DRAW_STREAM_OUTPUT:
        access.role = ROLE_STREAM_COUNTER;
        access.access = RP_ACCESS_STREAM_COUNTER_READ;
        return Gather_Bytes(gather, access, command->DrawStreamOutput.counter.buffer,
                            command->DrawStreamOutput.counter.offset, sizeof(uint32_t));
    default:
        return true;
    }
}

// Elements from `begin` up to, and without, `end`.
typedef struct Span {
    uint64_t begin;
    uint64_t end;
} Span;

static const Span unbounded = {0, (uint64_t)1 << 32};

static uint32_t IndexType_Size(RpIndexType type) {
    return type == RP_INDEX_U32 ? 4 : type == RP_INDEX_U16 ? 2 : 1;
}

// The vertices that an indexed draw names, if its indices are at hand.
static Span DrawIndexed_Vertices(const RpCmdDrawIndexed *draw, const Gather *gather) {
    const RpCmdBindIndexBuffer *index = Executor_List(gather->executor)->index;
    const BufferObject *buffer =
        index ? Executor_Buffer(gather->executor, index->range.buffer, NULL) : NULL;
    const RpBytes bytes = buffer ? Buffer_Clip(buffer, index->range) : (RpBytes){0};
    if (gather->detail == DETAIL_STATES || !bytes.data) {
        return unbounded;
    }
    const uint32_t size = IndexType_Size(index->type);
    const uint64_t end = (uint64_t)draw->first_index + draw->index_count;
    const bool restarts = gather->executor->work.effective.raster.primitive_restart;
    const uint64_t restart = restarts ? UINT32_MAX >> (32 - 8 * size) : UINT64_MAX;
    if (end * size > bytes.size) {
        return unbounded;
    }
    Span span = {UINT64_MAX, 0};
    for (uint64_t i = draw->first_index; i < end; i++) {
        const uint8_t *at = (const uint8_t *)bytes.data + i * size;
        // Storage has slack, so a whole word can be read at the last index.
        uint32_t value;
        memcpy(&value, at, sizeof value);
        value &= UINT32_MAX >> (32 - 8 * size);
        if (value != restart) {
            const uint64_t vertex = value + (uint32_t)draw->vertex_offset;
            span = (Span){MIN(span.begin, vertex), MAX(span.end, vertex + 1)};
        }
    }
    return span;
}

// The bytes of one element that the attributes of a binding cover.
static Span VertexLayout_Covered(const RpVertexLayout *layout, uint32_t binding) {
    Span covered = {UINT64_MAX, 0};
    for (uint32_t i = 0; i < layout->attribute_count; i++) {
        const RpVertexAttribute *attribute = &layout->attributes[i];
        const FormatInfo *format = Format_Info(attribute->format);
        if (attribute->binding == binding && format) {
            covered.begin = MIN(covered.begin, attribute->offset);
            covered.end = MAX(covered.end, (uint64_t)attribute->offset + format->bytes);
        }
    }
    return covered;
}

static bool Gather_Vertices(const Gather *gather, Span vertices, Span instances) {
    const Work *work = &gather->executor->work;
    const RpVertexLayout *layout = &work->effective.vertex;
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        const RpVertexBinding *binding = &layout->bindings[i];
        const uint32_t slot = binding->binding;
        const Span elements = binding->per_instance ? instances : vertices;
        if (slot >= RP_MAX_VERTEX_BUFFERS || !(work->vertex_bindings >> slot & 1) ||
            elements.begin >= elements.end) {
            continue;
        }
        const Span covered = VertexLayout_Covered(layout, slot);
        const Access access = {.role = ROLE_VERTEX,
                               .stages = RP_STAGE_VERTEX_INPUT,
                               .access = RP_ACCESS_VERTEX_READ,
                               .reads = true,
                               .slot = slot};
        if (!Gather_Bound(
                gather, access, Executor_List(gather->executor)->vertex_buffers[slot].range,
                Size_Add(elements.begin * binding->stride, covered.begin),
                Size_Add(Size_Multiply(elements.end - 1, binding->stride), covered.end))) {
            return false;
        }
    }
    return true;
}

static bool Gather_Indices(const Gather *gather, Span indices) {
    const RpCmdBindIndexBuffer *index = Executor_List(gather->executor)->index;
    const Access access = {.role = ROLE_INDEX,
                           .stages = RP_STAGE_INDEX_INPUT,
                           .access = RP_ACCESS_INDEX_READ,
                           .reads = true};
    return !index ||
           Gather_Bound(gather, access, index->range, indices.begin * IndexType_Size(index->type),
                        indices.end * IndexType_Size(index->type));
}

static Span Span_Of(uint32_t first, uint32_t count) {
    return (Span){first, (uint64_t)first + count};
}

static bool Gather_Geometry(const Gather *gather, const AnyCommand *command) {
    const RpCmdDraw *draw = &command->Draw;
    const RpCmdDrawIndexed *indexed = &command->DrawIndexed;
    switch (command->header.opcode) {
    case RP_OP_DRAW:
        return Gather_Vertices(gather, Span_Of(draw->first_vertex, draw->vertex_count),
                               Span_Of(draw->first_instance, draw->instance_count));
    case RP_OP_DRAW_INDEXED:
        return Gather_Indices(gather, Span_Of(indexed->first_index, indexed->index_count)) &&
               Gather_Vertices(gather, DrawIndexed_Vertices(indexed, gather),
                               Span_Of(indexed->first_instance, indexed->instance_count));
    case RP_OP_DRAW_INDIRECT:
        return (!command->DrawIndirect.indexed || Gather_Indices(gather, unbounded)) &&
               Gather_Vertices(gather, unbounded, unbounded);
    default:
        return Gather_Vertices(gather, unbounded, unbounded);
    }
}

static bool Gather_Streams(const Gather *gather) {
    const ListState *list = Executor_List(gather->executor);
    for (uint32_t i = 0; i < RP_MAX_STREAMS && list->streaming; i++) {
        const Access access = {.role = ROLE_STREAM_OUTPUT,
                               .stages = RP_STAGE_STREAM_OUTPUT,
                               .access = RP_ACCESS_STREAM_OUTPUT_WRITE,
                               .writes = true,
                               .slot = i};
        if (!Gather_Bound(gather, access, list->stream_buffers[i], 0, UINT64_MAX)) {
            return false;
        }
    }
    return true;
}

bool Gather_Work(const Gather *gather) {
    const AnyCommand *command = (const AnyCommand *)gather->executor->step->command;
    if (!Gather_Condition(gather) || !Gather_Arguments(gather, command)) {
        return false;
    }
    if (gather->executor->work.pipeline->point == RP_BIND_COMPUTE) {
        return Gather_Descriptors(gather);
    }
    return Gather_Geometry(gather, command) && Gather_Descriptors(gather) &&
           Gather_Streams(gather) && Gather_Targets(gather);
}
