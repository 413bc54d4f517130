#include "capture/vulkan/device.h"

#include "capture/vulkan/offer/support.h"

#include <stdarg.h>
#include <stdio.h>

void Device_Lock(Device *device) {
    pthread_mutex_lock(&device->lock);
}

void Device_Unlock(Device *device) {
    Arena_Reset(&device->scratch);
    pthread_mutex_unlock(&device->lock);
}

void Device_Append(Device *device, RpCall call, RpCommand *command) {
    command->call = (uint16_t)call;
    Writer_Append(device->writer, command);
}

bool Device_Allocated(Device *device, bool succeeded) {
    if (!succeeded) {
        Writer_Fail(device->writer, "out of memory");
    }
    return succeeded;
}

void *Device_Allocate(Device *device, Arena *arena, size_t size, size_t count) {
    void *memory = Arena_Alloc(arena, Size_Multiply(size, count));
    Device_Allocated(device, memory != NULL);
    return memory;
}

void Device_Unsupported(Device *device, const char *format, ...) {
    char feature[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(feature, sizeof feature, format, arguments);
    va_end(arguments);
    EMIT(device, NO_CALL, Unsupported, .feature = feature);
}

bool Device_CheckChain(Device *device, const void *chain, const char *where) {
    for (const VkBaseInStructure *link = chain; link; link = link->pNext) {
        if (!Support_HasStructure(link->sType)) {
            const bool named = device->hidden_extensions.size > 0;
            Device_Unsupported(
                device, "structure type %u of %s in %s", (uint32_t)link->sType,
                named ? (const char *)device->hidden_extensions.data : "a hidden extension", where);
            return false;
        }
    }
    return true;
}

uint32_t Device_CheckEnum(Device *device, uint32_t value, uint32_t last, const char *what) {
    if (value <= last) {
        return value;
    }
    Device_Unsupported(device, "%s %u", what, value);
    return 0;
}

RpFormat Device_CheckFormat(Device *device, VkFormat format) {
    const RpFormat ours = Format_FromVulkan(format);
    if (ours == RP_FORMAT_NONE && format != VK_FORMAT_UNDEFINED) {
        Device_Unsupported(device, "VkFormat %u", (uint32_t)format);
    }
    return ours;
}

void *Object_Create(Device *device, ObjectKind kind, uint64_t handle, size_t size) {
    Object *object = Object_Find(device, kind, handle);
    if (object) {
        object->creations++;
        return NULL;
    }
    object = calloc(1, size);
    if (!Device_Allocated(device,
                          object && HandleTable_Put(&device->handles[kind], handle, object))) {
        free(object);
        return NULL;
    }
    *object = (Object){.handle = handle, .kind = kind, .creations = 1, .references = 1};
    return object;
}

uint32_t Object_Number(Device *device, Object *object) {
    object->id = ++device->last_id;
    Device_Allocated(device, Map_Put(&device->by_id, object->id, object));
    return object->id;
}

void Object_Join(Object *member, Object *owner) {
    if (!owner) {
        return;
    }
    member->owner = owner;
    member->next = owner->first_member;
    if (member->next) {
        member->next->previous = member;
    }
    owner->first_member = member;
}

static void Object_Leave(Object *member) {
    if (member->next) {
        member->next->previous = member->previous;
    }
    if (member->previous) {
        member->previous->next = member->next;
    } else if (member->owner) {
        member->owner->first_member = member->next;
    }
}

void Object_Release(Object *object) {
    if (!object || --object->references > 0) {
        return;
    }
    if (object->finish) {
        object->finish(object);
    }
    Arena_Free(&object->arena);
    free(object->name);
    free(object);
}

void Object_DestroyMembers(Device *device, Object *owner, RpCall call) {
    while (owner && owner->first_member) {
        Object_Destroy(device, owner->first_member, call);
    }
}

void Object_Destroy(Device *device, Object *object, RpCall call) {
    if (!object || --object->creations > 0) {
        return;
    }
    Object_DestroyMembers(device, object, call);
    Object_Leave(object);
    if (object->id != 0) {
        EMIT(device, call, Destroy, .object = {object->id});
        Map_Remove(&device->by_id, object->id);
    }
    HandleTable_Remove(&device->handles[object->kind], object->handle);
    Object_Release(object);
}

void Device_Forget(Device *device, ObjectKind kind, uint64_t handle, RpCall call) {
    Device_Lock(device);
    Object_Destroy(device, Object_Find(device, kind, handle), call);
    Device_Unlock(device);
}
