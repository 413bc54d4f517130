// Queries. A query's value is the growth of its submission's counters between Begin and End.
#include "replay/executor/machine.h"

#include <string.h>

static QueryPoolObject *Executor_Queries(const Executor *executor, RpQueryPool handle,
                                         uint32_t first, uint32_t count, RpError *error) {
    QueryPoolObject *pool = Objects_Expect(&executor->objects, handle.id, OBJECT_QUERY_POOL, error);
    if (pool && !Slots_CheckRange(first, count, pool->desc->count, "queries", error)) {
        Error_WritePrefix(error, "%s", Object_Describe(&pool->object).text);
        return NULL;
    }
    return pool;
}

static uint64_t *QueryPoolObject_Values(const QueryPoolObject *pool, uint32_t query) {
    return &pool->values[(size_t)query * pool->width];
}

static void QueryPoolObject_Clear(const QueryPoolObject *pool, uint32_t first, uint32_t count,
                                  bool ended) {
    memset(QueryPoolObject_Values(pool, first), 0, (size_t)count * pool->width * sizeof(uint64_t));
    memset(&pool->ended[first], ended, count);
}

EXECUTE(ResetQueries) {
    const QueryPoolObject *pool =
        Executor_Queries(executor, command->pool, command->first, command->count, error);
    if (pool) {
        QueryPoolObject_Clear(pool, command->first, command->count, false);
    }
    return pool != NULL;
}

EXECUTE(WriteQueries) {
    const QueryPoolObject *pool =
        Executor_Queries(executor, command->pool, command->first, 0, error);
    const uint32_t count = pool && pool->width > 0 ? command->value_count / pool->width : 0;
    if (!pool || !Executor_Queries(executor, command->pool, command->first, count, error)) {
        return false;
    }
    QueryPoolObject_Clear(pool, command->first, count, true);
    for (uint32_t i = 0; i < count * pool->width; i++) {
        QueryPoolObject_Values(pool, command->first)[i] = command->values[i];
    }
    return true;
}

// Ends a query with zero values, and returns its pool. With multiview that ends one query for each
// view, of which the first takes the whole result.
static QueryPoolObject *Executor_EndQuery(const Executor *executor, RpQueryPool handle,
                                          uint32_t query, RpError *error) {
    const RpCmdBeginRenderPass *pass = executor->submission->context.pass;
    const uint32_t count =
        pass && pass->view_mask ? (uint32_t)__builtin_popcount(pass->view_mask) : 1;
    QueryPoolObject *pool = Executor_Queries(executor, handle, query, count, error);
    if (pool) {
        QueryPoolObject_Clear(pool, query, count, true);
    }
    return pool;
}

static bool QueryPoolObject_CheckTimestamps(const QueryPoolObject *pool, bool wanted,
                                            RpError *error) {
    return (pool->desc->type == RP_QUERY_TIMESTAMP) == wanted ||
           Error_Set(error, RP_ERROR_INVALID, "%s holds %s queries",
                     Object_Describe(&pool->object).text,
                     Type_ValueName(&type_RpQueryType, pool->desc->type));
}

EXECUTE(WriteTimestamp) {
    const QueryPoolObject *pool = Executor_EndQuery(executor, command->pool, command->query, error);
    if (!pool || !QueryPoolObject_CheckTimestamps(pool, true, error)) {
        return false;
    }
    *QueryPoolObject_Values(pool, command->query) = ++executor->timestamp;
    return true;
}

EXECUTE(BeginQuery) {
    Submission *submission = executor->submission;
    const QueryPoolObject *pool =
        Executor_Queries(executor, command->pool, command->query, 1, error);
    // Queued draws count only if another query was open for them.
    return pool && QueryPoolObject_CheckTimestamps(pool, false, error) &&
           Slots_CheckRange(command->stream, 1, RP_MAX_STREAMS, "streams", error) &&
           (submission->queries.count == 0 || Executor_Flush(executor, error)) &&
           (ARRAY_PUSH(&submission->queries, (OpenQuery){command, submission->counters}) ||
            Error_OutOfMemory(error));
}

static void Query_Measure(const OpenQuery *query, const RasterCounters *end,
                          const RpQueryPoolDesc *desc, uint64_t *values) {
    const RasterCounters *start = &query->start;
    const uint32_t stream = query->begin->stream;
    switch (desc->type) {
    case RP_QUERY_STATISTICS:
        for (uint32_t left = desc->statistics; left != 0; left &= left - 1) {
            const int bit = __builtin_ctz(left);
            *values++ = end->statistics[bit] - start->statistics[bit];
        }
        break;
    case RP_QUERY_STREAM_OUTPUT:
        values[0] = end->primitives_written[stream] - start->primitives_written[stream];
        values[1] = end->primitives_needed[stream] - start->primitives_needed[stream];
        break;
    case RP_QUERY_PRIMITIVES_GENERATED:
        values[0] = end->primitives_generated[stream] - start->primitives_generated[stream];
        break;
    default:
        values[0] = end->samples_passed - start->samples_passed;
        break;
    }
}

EXECUTE(EndQuery) {
    Submission *submission = executor->submission;
    for (size_t i = submission->queries.count; i-- > 0;) {
        OpenQuery *open = &submission->queries.items[i];
        if (open->begin->pool.id != command->pool.id || open->begin->query != command->query) {
            continue;
        }
        const QueryPoolObject *pool =
            Executor_EndQuery(executor, command->pool, command->query, error);
        if (!pool || !Executor_Flush(executor, error)) {
            return false;
        }
        Query_Measure(open, &submission->counters, pool->desc,
                      QueryPoolObject_Values(pool, command->query));
        *open = submission->queries.items[--submission->queries.count];
        return true;
    }
    return Error_Set(error, RP_ERROR_INVALID, "query %u has not begun", command->query);
}

bool ResolveQueries_Span(const Executor *executor, const RpCmdResolveQueries *command,
                         uint64_t *stride, uint64_t *span, RpError *error) {
    const QueryPoolObject *pool =
        Executor_Queries(executor, command->pool, command->first, command->count, error);
    if (!pool) {
        return false;
    }
    const uint64_t size = (uint64_t)(pool->width + command->availability) *
                          (command->narrow ? sizeof(uint32_t) : sizeof(uint64_t));
    *stride = OR_DEFAULT(command->stride, size);
    *span = command->count == 0 ? 0 : Size_Add(Size_Multiply(command->count - 1, *stride), size);
    return true;
}

EXECUTE(ResolveQueries) {
    uint64_t stride;
    uint64_t span;
    uint8_t *bytes;
    if (!ResolveQueries_Span(executor, command, &stride, &span, error) ||
        !Executor_Bytes(executor, command->buffer, command->offset, span, &bytes, error)) {
        return false;
    }
    const QueryPoolObject *pool = Executor_Queries(executor, command->pool, 0, 0, error);
    const size_t size = command->narrow ? sizeof(uint32_t) : sizeof(uint64_t);
    for (uint32_t i = 0; i < command->count && bytes; i++) {
        const uint64_t ended = pool->ended[command->first + i];
        const uint64_t *values = QueryPoolObject_Values(pool, command->first + i);
        uint8_t *out = bytes + i * stride;
        for (uint32_t value = 0; value < pool->width && (ended || command->partial); value++) {
            memcpy(out + value * size, &values[value], size);
        }
        if (command->availability) {
            memcpy(out + pool->width * size, &ended, size);
        }
    }
    return true;
}
