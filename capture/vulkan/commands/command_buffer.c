#include "capture/vulkan/commands/command_buffer.h"

#include "format/schema/codec.h"

typedef struct CommandPool {
    Object object;
    uint32_t family;
} CommandPool;

static CommandBuffer *CommandBuffer_Of(VkCommandBuffer handle) {
    return Object_Find(Device_Of(handle), OBJECT_COMMAND_BUFFER, (uintptr_t)handle);
}

CommandBuffer *CommandBuffer_Enter(VkCommandBuffer handle, RpCall call) {
    CommandBuffer *commands = CommandBuffer_Of(handle);
    commands->call = call;
    Arena_Reset(&commands->scratch);
    return commands;
}

void CommandBuffer_Append(CommandBuffer *commands, RpCommand *command) {
    Writer *writer = commands->device->writer;
    RpError error;
    command->call = (uint16_t)commands->call;
    if (Writer_IsActive(writer) && !Command_Encode(command, &commands->encoded, NULL, &error)) {
        Writer_Fail(writer, error.message);
    }
}

RpBufferRange CommandBuffer_Read(CommandBuffer *commands, VkBuffer buffer, uint64_t offset,
                                 uint64_t size) {
    const RpBufferRange range = Buffer_Range(commands->device, buffer, offset, size);
    Reach_Read(&commands->reach, range);
    return range;
}

RpBufferRange CommandBuffer_Write(CommandBuffer *commands, WriteKind kind, VkBuffer buffer,
                                  uint64_t offset, uint64_t size) {
    const RpBufferRange range = Buffer_Range(commands->device, buffer, offset, size);
    Reach_WriteRange(&commands->reach, kind, range);
    return range;
}

RpCommandList CommandBuffer_Publish(CommandBuffer *commands) {
    Device *device = commands->device;
    Object *object = &commands->object;
    if (commands->published) {
        return (RpCommandList){object->id};
    }
    const Hash128 hash = Hash_Bytes128(commands->encoded.data, commands->encoded.size);
    if (object->id == 0 || hash.low != commands->list_hash.low ||
        hash.high != commands->list_hash.high) {
        if (object->id != 0) {
            EMIT(device, NO_CALL, Destroy, .object = {object->id});
            Map_Remove(&device->by_id, object->id);
        }
        EMIT(device, RP_CALL_vkEndCommandBuffer, CreateCommandList,
             .id = {Object_Number(device, object)}, .name = object->name,
             .commands = Bytes_View(&commands->encoded));
    }
    commands->list_hash = hash;
    commands->published = true;
    return (RpCommandList){object->id};
}

// Resetting needs no hook: a command buffer cannot be submitted again without beginning again.
VkResult Hook_BeginCommandBuffer(VkCommandBuffer handle, const VkCommandBufferBeginInfo *info) {
    CommandBuffer *commands = CommandBuffer_Of(handle);
    commands->encoded.size = 0;
    commands->published = false;
    commands->open.pass = NULL;
    Reach_Clear(&commands->reach);
    for (size_t point = 0; point < COUNT_OF(commands->points); point++) {
        commands->points[point].effects = NULL;
        for (size_t index = 0; index < RP_MAX_SETS; index++) {
            BoundSet *set = &commands->points[point].sets[index];
            *set = (BoundSet){.in_place = {set->in_place.items, 0, set->in_place.capacity}};
        }
    }
    return commands->device->driver.BeginCommandBuffer(handle, info);
}

VkResult Hook_EndCommandBuffer(VkCommandBuffer handle) {
    CommandBuffer *commands = CommandBuffer_Of(handle);
    Reach_Compact(&commands->reach);
    return commands->device->driver.EndCommandBuffer(handle);
}

void Hook_CmdExecuteCommands(VkCommandBuffer handle, uint32_t count,
                             const VkCommandBuffer *secondaries) {
    CommandBuffer *commands = FORWARD(CmdExecuteCommands, handle, count, secondaries);
    for (uint32_t index = 0; index < count; index++) {
        CommandBuffer *secondary = CommandBuffer_Of(secondaries[index]);
        Device_Lock(commands->device);
        const RpCommandList bundle = CommandBuffer_Publish(secondary);
        Device_Unlock(commands->device);
        Reach_Add(&commands->reach, &secondary->reach);
        RECORD(commands, ExecuteBundle, .bundle = bundle);
    }
}

// ---- Lifetimes

static void CommandBuffer_Finish(Object *object) {
    CommandBuffer *commands = (CommandBuffer *)object;
    for (size_t point = 0; point < COUNT_OF(commands->points); point++) {
        for (size_t index = 0; index < RP_MAX_SETS; index++) {
            ARRAY_FREE(&commands->points[point].sets[index].in_place);
        }
    }
    ARRAY_FREE(&commands->open.attachments);
    Reach_Free(&commands->reach);
    Bytes_Free(&commands->encoded);
    Arena_Free(&commands->scratch);
}

static bool CommandBuffer_Create(Device *device, VkCommandBuffer handle, CommandPool *pool) {
    CommandBuffer *commands =
        Object_Create(device, OBJECT_COMMAND_BUFFER, (uintptr_t)handle, sizeof *commands);
    if (commands) {
        commands->object.finish = CommandBuffer_Finish;
        commands->device = device;
        commands->family = pool->family;
        Object_Join(&commands->object, &pool->object);
    }
    return commands != NULL;
}

// Every recording hook relies on its CommandBuffer, so without memory for one the call fails, as it
// would in the driver.
VkResult Hook_AllocateCommandBuffers(VkDevice handle, const VkCommandBufferAllocateInfo *info,
                                     VkCommandBuffer *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.AllocateCommandBuffers(handle, info, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    CommandPool *pool = Object_Find(device, OBJECT_COMMAND_POOL, HANDLE(info->commandPool));
    bool created = pool != NULL;
    for (uint32_t index = 0; created && index < info->commandBufferCount; index++) {
        created = CommandBuffer_Create(device, out[index], pool);
    }
    Device_Unlock(device);
    if (created) {
        return VK_SUCCESS;
    }
    Hook_FreeCommandBuffers(handle, info->commandPool, info->commandBufferCount, out);
    for (uint32_t index = 0; index < info->commandBufferCount; index++) {
        out[index] = NULL;
    }
    return VK_ERROR_OUT_OF_HOST_MEMORY;
}

void Hook_FreeCommandBuffers(VkDevice handle, VkCommandPool pool, uint32_t count,
                             const VkCommandBuffer *buffers) {
    Device *device = Device_Of(handle);
    for (uint32_t index = 0; index < count; index++) {
        Device_Forget(device, OBJECT_COMMAND_BUFFER, (uintptr_t)buffers[index],
                      RP_CALL_vkFreeCommandBuffers);
    }
    device->driver.FreeCommandBuffers(handle, pool, count, buffers);
}

VkResult Hook_CreateCommandPool(VkDevice handle, const VkCommandPoolCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkCommandPool *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateCommandPool(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    CommandPool *pool = Object_Create(device, OBJECT_COMMAND_POOL, HANDLE(*out), sizeof *pool);
    if (pool) {
        pool->family = info->queueFamilyIndex;
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(CommandPool, OBJECT_COMMAND_POOL, RP_CALL_vkDestroyCommandPool)
