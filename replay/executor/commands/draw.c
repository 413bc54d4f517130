// Draws and dispatches, with conditional rendering and stream output.
#include "replay/executor/machine.h"

#include <string.h>

// Reads 32-bit words from a buffer. They are zero in a dry run.
static bool Executor_ReadWords(const Executor *executor, RpBuffer buffer, uint64_t offset,
                               uint32_t *words, size_t count, RpError *error) {
    uint8_t *bytes;
    memset(words, 0, count * sizeof *words);
    if (!Executor_Bytes(executor, buffer, offset, count * sizeof *words, &bytes, error)) {
        return false;
    }
    if (bytes) {
        memcpy(words, bytes, count * sizeof *words);
    }
    return true;
}

EXECUTE(BeginConditional) {
    Executor_List(executor)->condition = command;
    return true;
}

EXECUTE(EndConditional) {
    Executor_List(executor)->condition = NULL;
    return true;
}

bool Executor_ConditionHolds(const Executor *executor, bool *holds, RpError *error) {
    const RpCmdBeginConditional *condition = Executor_List(executor)->condition;
    uint32_t word = 0;
    if (condition &&
        !Executor_ReadWords(executor, condition->buffer, condition->offset, &word, 1, error)) {
        return false;
    }
    *holds = !executor->options.dry && (!condition || (word != 0) != condition->inverted);
    return true;
}

static bool Executor_FindStreams(const Executor *executor, RasterStream *streams, RpError *error) {
    for (uint32_t i = 0; i < RP_MAX_STREAMS; i++) {
        const RpBufferRange range = Executor_List(executor)->stream_buffers[i];
        streams[i] = (RasterStream){.offset = executor->submission->stream_offsets[i]};
        if (range.buffer.id == 0) {
            continue;
        }
        const BufferObject *buffer = Executor_Buffer(executor, range.buffer, error);
        if (!buffer) {
            return false;
        }
        const RpBytes bytes = Buffer_Clip(buffer, range);
        streams[i].data = (uint8_t *)bytes.data;
        streams[i].size = bytes.size;
    }
    return true;
}

static bool Executor_FindIndices(const Executor *executor, RasterDraw *draw, RpError *error) {
    const RpCmdBindIndexBuffer *index = Executor_List(executor)->index;
    if (!index) {
        return Error_Set(error, RP_ERROR_INVALID, "no index buffer is bound");
    }
    const BufferObject *buffer = Executor_Buffer(executor, index->range.buffer, error);
    if (buffer) {
        draw->indices = Buffer_Clip(buffer, index->range);
        draw->index_type = index->type;
    }
    return buffer != NULL;
}

// Completes a draw that has its counts, and hands it to the rasteriser.
static bool Executor_Draw(Executor *executor, RasterDraw *draw, RpError *error) {
    const Work *work = &executor->work;
    Submission *submission = executor->submission;
    RasterStream streams[RP_MAX_STREAMS];
    draw->streams = Executor_List(executor)->streaming ? streams : NULL;
    bool holds;
    if ((draw->indexed && !Executor_FindIndices(executor, draw, error)) ||
        (draw->streams && !Executor_FindStreams(executor, streams, error)) ||
        !Executor_ConditionHolds(executor, &holds, error)) {
        return false;
    }
    draw->command = executor->step->number;
    draw->pipeline = &work->effective;
    for (size_t i = 0; i < RASTER_STAGE_COUNT; i++) {
        draw->stages[i] = (RasterStage){work->stages[i].program, work->stages[i].bindings};
    }
    draw->vertex_buffers = work->vertex_buffers;
    draw->counters = submission->queries.count > 0 ? &submission->counters : NULL;
    draw->probe = executor->probe;
    executor->queued_draws++;
    const bool drawn = !holds || Raster_Draw(executor->raster, draw, error);
    for (uint32_t i = 0; draw->streams && i < RP_MAX_STREAMS; i++) {
        submission->stream_offsets[i] = streams[i].offset;
    }
    draw->streams = NULL;
    return drawn;
}

EXECUTE(Draw) {
    RasterDraw draw = {.count = command->vertex_count,
                       .first = command->first_vertex,
                       .instance_count = command->instance_count,
                       .first_instance = command->first_instance};
    return Executor_Draw(executor, &draw, error);
}

EXECUTE(DrawIndexed) {
    RasterDraw draw = {.indexed = true,
                       .count = command->index_count,
                       .first = command->first_index,
                       .vertex_offset = command->vertex_offset,
                       .instance_count = command->instance_count,
                       .first_instance = command->first_instance};
    return Executor_Draw(executor, &draw, error);
}

static size_t DrawIndirect_Words(const RpCmdDrawIndirect *command) {
    return command->indexed ? 5 : 4;
}

static uint64_t DrawIndirect_Stride(const RpCmdDrawIndirect *command) {
    return OR_DEFAULT(command->stride, DrawIndirect_Words(command) * sizeof(uint32_t));
}

uint64_t DrawIndirect_Span(const RpCmdDrawIndirect *command, uint32_t draws) {
    return draws == 0 ? 0
                      : (draws - 1) * DrawIndirect_Stride(command) +
                            DrawIndirect_Words(command) * sizeof(uint32_t);
}

EXECUTE(DrawIndirect) {
    uint32_t draws = command->draw_count;
    if (command->count_buffer.id != 0 &&
        !Executor_ReadWords(executor, command->count_buffer, command->count_offset, &draws, 1,
                            error)) {
        return false;
    }
    uint64_t vertices = 0;
    for (uint32_t i = 0; i < MIN(draws, command->draw_count) && !executor->options.dry; i++) {
        uint32_t words[5];
        const uint64_t offset = Size_Add(command->offset, i * DrawIndirect_Stride(command));
        if (!Executor_ReadWords(executor, command->buffer, offset, words,
                                DrawIndirect_Words(command), error)) {
            return false;
        }
        RasterDraw draw = {.indexed = command->indexed,
                           .count = words[0],
                           .instance_count = words[1],
                           .first = words[2],
                           .vertex_offset = command->indexed ? (int32_t)words[3] : 0,
                           .first_instance = words[DrawIndirect_Words(command) - 1],
                           .draw_index = i};
        vertices = Size_Add(vertices, (uint64_t)draw.count * draw.instance_count + 1);
        if (!Limits_Check(&executor->runtime.limits, LIMIT_INVOCATIONS, vertices,
                          "the number of vertices", error) ||
            !Executor_Draw(executor, &draw, error)) {
            return false;
        }
    }
    return true;
}

EXECUTE(BeginStreamOutput) {
    for (uint32_t i = 0; i < RP_MAX_STREAMS; i++) {
        const RpBufferRange *counter = &command->counters[i];
        uint32_t written = 0;
        if (counter->buffer.id != 0 &&
            !Executor_ReadWords(executor, counter->buffer, counter->offset, &written, 1, error)) {
            return false;
        }
        executor->submission->stream_offsets[i] = written;
    }
    Executor_List(executor)->streaming = true;
    Executor_Outdate(executor, WORK_CHECKED);
    return true;
}

EXECUTE(EndStreamOutput) {
    Executor_List(executor)->streaming = false;
    for (uint32_t i = 0; i < RP_MAX_STREAMS; i++) {
        const uint32_t written = (uint32_t)executor->submission->stream_offsets[i];
        const RpCmdUpdateBuffer update = {.buffer = command->counters[i].buffer,
                                          .offset = command->counters[i].offset,
                                          .data = {&written, sizeof written}};
        if (update.buffer.id != 0 && !Execute_UpdateBuffer(executor, &update, error)) {
            return false;
        }
    }
    return true;
}

EXECUTE(DrawStreamOutput) {
    uint32_t written;
    if (command->stride == 0) {
        return Error_Set(error, RP_ERROR_INVALID, "the stride is zero");
    }
    if (!Executor_ReadWords(executor, command->counter.buffer, command->counter.offset, &written, 1,
                            error)) {
        return false;
    }
    RasterDraw draw = {.count = (written - MIN(written, command->byte_offset)) / command->stride,
                       .instance_count = command->instance_count,
                       .first_instance = command->first_instance};
    return Executor_Draw(executor, &draw, error);
}

static bool Executor_Compute(Executor *executor, const uint32_t first[3], const uint32_t groups[3],
                             RpError *error) {
    const Stage *stage = &executor->work.stages[RP_SHADER_COMPUTE];
    bool holds;
    if (!Executor_ConditionHolds(executor, &holds, error)) {
        return false;
    }
    if (!holds) {
        return true;
    }
    uint64_t invocations = 1;
    for (size_t axis = 0; axis < 3; axis++) {
        invocations *= (uint64_t)groups[axis] *
                       ShaderProgram_Interface(stage->program)->modes.workgroup_size[axis];
    }
    executor->submission->counters.statistics[__builtin_ctz(RP_STATISTIC_COMPUTE_INVOCATIONS)] +=
        invocations;
    return Shader_Dispatch(&executor->runtime, stage->program, &stage->bindings, first, groups,
                           error);
}

EXECUTE(Dispatch) {
    return Executor_Compute(executor, command->first_group, command->groups, error);
}

EXECUTE(DispatchIndirect) {
    uint32_t groups[3];
    return Executor_ReadWords(executor, command->buffer, command->offset, groups, 3, error) &&
           Executor_Compute(executor, (uint32_t[3]){0}, groups, error);
}
