// Creating, naming, filling and destroying objects.
#include "format/schema/walk.h"
#include "replay/executor/machine.h"
#include "replay/texture/transfer.h"

#include <string.h>

#define EXECUTE_CREATE(name)                                                                       \
    EXECUTE(name) {                                                                                \
        return Objects_Add(&executor->objects, &command->header, executor->step->number, error);   \
    }

EXECUTE_CREATE(CreateQueue)
EXECUTE_CREATE(CreateHeap)
EXECUTE_CREATE(CreateBuffer)
EXECUTE_CREATE(CreateTexture)
EXECUTE_CREATE(CreateSampler)
EXECUTE_CREATE(CreateShaderView)
EXECUTE_CREATE(CreatePipeline)
EXECUTE_CREATE(CreateCommandList)
EXECUTE_CREATE(CreateQueryPool)
EXECUTE_CREATE(CreateFence)
EXECUTE_CREATE(CreateEvent)
EXECUTE_CREATE(CreateSurface)

static Object *Executor_AnyObject(const Executor *executor, RpObject handle, RpError *error) {
    Object *object = Objects_Find(&executor->objects, handle);
    if (!object) {
        Error_Write(error, RP_ERROR_STALE_HANDLE, "object #%u is destroyed, or was never created",
                    handle.id);
    }
    return object;
}

static void Executor_ForgetAddress(Executor *executor, const BufferObject *buffer) {
    if (buffer->address == 0) {
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < executor->addresses.count; i++) {
        if (executor->addresses.items[i].buffer.id != buffer->resource.object.handle.id) {
            executor->addresses.items[kept++] = executor->addresses.items[i];
        }
    }
    executor->addresses.count = kept;
}

EXECUTE(Destroy) {
    Object *object = Executor_AnyObject(executor, command->object, error);
    if (!object) {
        return false;
    }
    const Resource *resource = Objects_FindResource(&executor->objects, command->object);
    if (resource && !executor->options.skip_digest) {
        executor->destroyed_digest += Resource_Hash(resource);
    }
    if (object->kind == OBJECT_BUFFER) {
        Executor_ForgetAddress(executor, (const BufferObject *)object);
    }
    executor->destructions += resource || object->kind == OBJECT_SAMPLER;
    Objects_Remove(&executor->objects, object);
    return true;
}

EXECUTE(SetName) {
    Object *object = Executor_AnyObject(executor, command->object, error);
    if (object) {
        free(object->name);
        object->name = command->name && command->name[0] ? strdup(command->name) : NULL;
    }
    return object != NULL;
}

EXECUTE(SetBufferAddress) {
    BufferObject *buffer = Executor_Buffer(executor, command->buffer, error);
    if (!buffer) {
        return false;
    }
    if (command->address == 0 || !Range_Fits(command->address, buffer->resource.size, UINT64_MAX)) {
        return Error_Set(error, RP_ERROR_INVALID, "no buffer can lie at that address");
    }
    if (!ARRAY_RESERVE(&executor->addresses, executor->addresses.count + 1)) {
        return Error_OutOfMemory(error);
    }
    Executor_ForgetAddress(executor, buffer);
    buffer->address = command->address;
    AddressRange *ranges = executor->addresses.items;
    size_t place = executor->addresses.count++;
    for (; place > 0 && ranges[place - 1].address > command->address; place--) {
        ranges[place] = ranges[place - 1];
    }
    ranges[place] = (AddressRange){command->address, buffer->resource.size, buffer->resource.data,
                                   command->buffer};
    return true;
}

EXECUTE(WriteBuffer) {
    return Execute_UpdateBuffer(executor,
                                &(RpCmdUpdateBuffer){.buffer = command->buffer,
                                                     .offset = command->offset,
                                                     .data = command->data},
                                error);
}

EXECUTE(WriteTexture) {
    const TextureObject *texture = Executor_Texture(executor, command->texture, error);
    return texture && Transfer_Write(&texture->texture, &command->region, command->data.data,
                                     command->data.size, error);
}

EXECUTE(WriteShaderView) {
    ShaderViewObject *view =
        Objects_Expect(&executor->objects, command->view.id, OBJECT_SHADER_VIEW, error);
    return view && ShaderViewObject_Write(view, &executor->objects, command->descriptors,
                                          command->descriptor_count, error);
}

EXECUTE(Resume) {
    executor->timestamp = command->timestamp;
    return true;
}

EXECUTE(Unsupported) {
    return Error_Set(error, RP_ERROR_UNSUPPORTED,
                     "the program used %s, which Reprise cannot replay",
                     command->feature ? command->feature : "a feature");
}
