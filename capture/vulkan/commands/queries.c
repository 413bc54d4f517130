// Query pools, the commands that use them, and the results that the host gets.
#include "capture/vulkan/commands/command_buffer.h"
#include "capture/vulkan/queue/progress.h"

#include <string.h>

typedef struct QueryPool {
    Object object;
    RpQueryType type;
    uint32_t value_count; // of each query
} QueryPool;

static const QueryPool *QueryPool_Of(const Device *device, VkQueryPool handle) {
    static const QueryPool blank;
    const QueryPool *pool = Object_Find(device, OBJECT_QUERY_POOL, HANDLE(handle));
    return pool ? pool : &blank;
}

static RpQueryPool QueryPool_Id(const Device *device, VkQueryPool handle) {
    return (RpQueryPool){QueryPool_Of(device, handle)->object.id};
}

static RpQueryPoolDesc QueryPool_Describe(Device *device, const VkQueryPoolCreateInfo *info) {
    RpQueryPoolDesc desc = {.count = info->queryCount};
    switch (info->queryType) {
    case VK_QUERY_TYPE_OCCLUSION:
        break;
    case VK_QUERY_TYPE_TIMESTAMP:
        desc.type = RP_QUERY_TIMESTAMP;
        break;
    case VK_QUERY_TYPE_PIPELINE_STATISTICS:
        desc.type = RP_QUERY_STATISTICS;
        desc.statistics =
            Device_CheckEnum(device, info->pipelineStatistics,
                             RP_STATISTIC_COMPUTE_INVOCATIONS * 2 - 1, "pipeline statistics");
        break;
    case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT:
        desc.type = RP_QUERY_STREAM_OUTPUT;
        break;
    case VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT:
        desc.type = RP_QUERY_PRIMITIVES_GENERATED;
        break;
    default:
        Device_Unsupported(device, "VkQueryType %u", (uint32_t)info->queryType);
        break;
    }
    return desc;
}

VkResult Hook_CreateQueryPool(VkDevice handle, const VkQueryPoolCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkQueryPool *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateQueryPool(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    const RpQueryPoolDesc desc = QueryPool_Describe(device, info);
    Device_Lock(device);
    QueryPool *pool = Object_Create(device, OBJECT_QUERY_POOL, HANDLE(*out), sizeof *pool);
    if (pool) {
        pool->type = desc.type;
        pool->value_count = desc.type == RP_QUERY_STATISTICS
                                ? (uint32_t)__builtin_popcount(desc.statistics)
                                : 1U + (desc.type == RP_QUERY_STREAM_OUTPUT);
        EMIT(device, RP_CALL_vkCreateQueryPool, CreateQueryPool,
             .id = {Object_Number(device, &pool->object)}, .desc = desc);
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(QueryPool, OBJECT_QUERY_POOL, RP_CALL_vkDestroyQueryPool)

void Hook_ResetQueryPool(VkDevice handle, VkQueryPool pool, uint32_t first, uint32_t count) {
    Device *device = Device_Of(handle);
    EMIT(device, RP_CALL_vkResetQueryPool, ResetQueries, .pool = QueryPool_Id(device, pool),
         .first = first, .count = count);
    device->driver.ResetQueryPool(handle, pool, first, count);
}

static size_t QueryFlags_ValueSize(VkQueryResultFlags flags) {
    return flags & VK_QUERY_RESULT_64_BIT ? sizeof(uint64_t) : sizeof(uint32_t);
}

static void QueryPool_Observe(Device *device, const QueryPool *pool, uint32_t first, uint32_t count,
                              const uint8_t *data, uint64_t stride, size_t value_size) {
    const Observe observe = Writer_Observe(device->writer);
    const uint64_t number = ++device->query_reads;
    if (observe == OBSERVE_NONE || (observe == OBSERVE_SPARSE && (number & (number - 1)) != 0)) {
        return;
    }
    const uint32_t total = count * pool->value_count;
    uint64_t *values = DEVICE_NEW(device, &device->scratch, uint64_t, total);
    for (uint32_t index = 0; values && index < total; index++) {
        memcpy(&values[index],
               data + index / pool->value_count * stride + index % pool->value_count * value_size,
               value_size);
    }
    EMIT(device, RP_CALL_vkGetQueryPoolResults, ObservedQueries, .pool = {pool->object.id},
         .first = first, .values = values, .value_count = total);
}

VkResult Hook_GetQueryPoolResults(VkDevice handle, VkQueryPool target, uint32_t first,
                                  uint32_t count, size_t size, void *data, VkDeviceSize stride,
                                  VkQueryResultFlags flags) {
    Device *device = Device_Of(handle);
    const VkResult result =
        device->driver.GetQueryPoolResults(handle, target, first, count, size, data, stride, flags);
    const QueryPool *pool = QueryPool_Of(device, target);
    if (result != VK_SUCCESS || (flags & VK_QUERY_RESULT_PARTIAL_BIT) || count == 0) {
        return result;
    }
    if (pool->type != RP_QUERY_TIMESTAMP) {
        Device_Lock(device);
        QueryPool_Observe(device, pool, first, count, data, stride, QueryFlags_ValueSize(flags));
        Device_Unlock(device);
    }
    Progress_Settle(device, flags & VK_QUERY_RESULT_WAIT_BIT ? SETTLE_TOLD : SETTLE_FINISHED);
    return VK_SUCCESS;
}

void Hook_CmdResetQueryPool(VkCommandBuffer handle, VkQueryPool pool, uint32_t first,
                            uint32_t count) {
    CommandBuffer *commands = FORWARD(CmdResetQueryPool, handle, pool, first, count);
    RECORD(commands, ResetQueries, .pool = QueryPool_Id(commands->device, pool), .first = first,
           .count = count);
}

static void CommandBuffer_BeginQuery(CommandBuffer *commands, VkQueryPool handle, uint32_t query,
                                     VkQueryControlFlags flags, uint32_t stream) {
    const QueryPool *pool = QueryPool_Of(commands->device, handle);
    commands->reach.traits |= REACH_TELLS_HOST;
    RECORD(commands, BeginQuery, .pool = {pool->object.id}, .query = query, .stream = stream,
           .imprecise =
               pool->type == RP_QUERY_OCCLUSION && !(flags & VK_QUERY_CONTROL_PRECISE_BIT));
}

void Hook_CmdBeginQuery(VkCommandBuffer handle, VkQueryPool pool, uint32_t query,
                        VkQueryControlFlags flags) {
    CommandBuffer *commands = FORWARD(CmdBeginQuery, handle, pool, query, flags);
    CommandBuffer_BeginQuery(commands, pool, query, flags, 0);
}

void Hook_CmdBeginQueryIndexedEXT(VkCommandBuffer handle, VkQueryPool pool, uint32_t query,
                                  VkQueryControlFlags flags, uint32_t stream) {
    CommandBuffer *commands = FORWARD(CmdBeginQueryIndexedEXT, handle, pool, query, flags, stream);
    CommandBuffer_BeginQuery(commands, pool, query, flags, stream);
}

void Hook_CmdEndQuery(VkCommandBuffer handle, VkQueryPool pool, uint32_t query) {
    CommandBuffer *commands = FORWARD(CmdEndQuery, handle, pool, query);
    RECORD(commands, EndQuery, .pool = QueryPool_Id(commands->device, pool), .query = query);
}

void Hook_CmdEndQueryIndexedEXT(VkCommandBuffer handle, VkQueryPool pool, uint32_t query,
                                uint32_t stream) {
    CommandBuffer *commands = FORWARD(CmdEndQueryIndexedEXT, handle, pool, query, stream);
    RECORD(commands, EndQuery, .pool = QueryPool_Id(commands->device, pool), .query = query);
}

static void CommandBuffer_WriteTimestamp(CommandBuffer *commands, VkQueryPool pool,
                                         uint32_t query) {
    commands->reach.traits |= REACH_TELLS_HOST;
    RECORD(commands, WriteTimestamp, .pool = QueryPool_Id(commands->device, pool), .query = query);
}

void Hook_CmdWriteTimestamp(VkCommandBuffer handle, VkPipelineStageFlagBits stage, VkQueryPool pool,
                            uint32_t query) {
    CommandBuffer *commands = FORWARD(CmdWriteTimestamp, handle, stage, pool, query);
    CommandBuffer_WriteTimestamp(commands, pool, query);
}

void Hook_CmdWriteTimestamp2(VkCommandBuffer handle, VkPipelineStageFlags2 stage, VkQueryPool pool,
                             uint32_t query) {
    CommandBuffer *commands = FORWARD(CmdWriteTimestamp2, handle, stage, pool, query);
    CommandBuffer_WriteTimestamp(commands, pool, query);
}

void Hook_CmdCopyQueryPoolResults(VkCommandBuffer handle, VkQueryPool source, uint32_t first,
                                  uint32_t count, VkBuffer buffer, VkDeviceSize offset,
                                  VkDeviceSize stride, VkQueryResultFlags flags) {
    CommandBuffer *commands = FORWARD(CmdCopyQueryPoolResults, handle, source, first, count, buffer,
                                      offset, stride, flags);
    if (count == 0) {
        return;
    }
    const QueryPool *pool = QueryPool_Of(commands->device, source);
    const bool availability = flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
    const uint64_t size = (pool->value_count + availability) * QueryFlags_ValueSize(flags);
    const DeviceWrite write = {
        .kind = count > 1 && stride > size ? WRITE_LOOSE : WRITE_EXACT,
        .region = {.range =
                       Buffer_Range(commands->device, buffer, offset, (count - 1) * stride + size),
                   .timestamps = pool->type == RP_QUERY_TIMESTAMP},
    };
    Reach_Write(&commands->reach, &write);
    RECORD(commands, ResolveQueries, .pool = {pool->object.id}, .first = first, .count = count,
           .buffer = write.region.range.buffer, .offset = offset, .stride = count > 1 ? stride : 0,
           .narrow = !(flags & VK_QUERY_RESULT_64_BIT), .availability = availability,
           .partial = flags & VK_QUERY_RESULT_PARTIAL_BIT);
}
