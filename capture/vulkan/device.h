// One VkDevice, its capture, and the objects that the layer keeps for its handles.
//
// `lock` orders what is written to the capture and guards all that changes at submission. Recording
// a command takes no lock: it reads only what is fixed once an object is created and bound.
#ifndef CAPTURE_VULKAN_DEVICE_H
#define CAPTURE_VULKAN_DEVICE_H

#include "capture/vulkan/convert.h"
#include "capture/vulkan/loader/dispatch.h"
#include "capture/vulkan/loader/handle_table.h"
#include "capture/vulkan/memory/spares.h"
#include "capture/writer/writer.h"
#include "format/base/arena.h"
#include "format/base/array.h"
#include "format/base/bytes.h"
#include "format/base/map.h"
#include "format/schema/calls.h"

#include <pthread.h>

typedef enum ObjectKind {
    OBJECT_QUEUE,
    OBJECT_MEMORY,
    OBJECT_BUFFER,
    OBJECT_BUFFER_VIEW,
    OBJECT_IMAGE,
    OBJECT_IMAGE_VIEW,
    OBJECT_SAMPLER,
    OBJECT_QUERY_POOL,
    OBJECT_FENCE,
    OBJECT_SEMAPHORE,
    OBJECT_EVENT,
    OBJECT_SHADER_MODULE,
    OBJECT_PIPELINE,
    OBJECT_SET_LAYOUT,
    OBJECT_PIPELINE_LAYOUT,
    OBJECT_UPDATE_TEMPLATE,
    OBJECT_DESCRIPTOR_POOL,
    OBJECT_DESCRIPTOR_SET,
    OBJECT_RENDER_PASS,
    OBJECT_FRAMEBUFFER,
    OBJECT_COMMAND_POOL,
    OBJECT_COMMAND_BUFFER,
    OBJECT_SWAPCHAIN,
    OBJECT_KIND_COUNT,
} ObjectKind;

// The first member of every object.
typedef struct Object {
    uint64_t handle;
    ObjectKind kind;
    uint32_t id;         // in the capture; 0 while the capture has no such object
    uint32_t creations;  // a driver may give equal objects one handle
    uint32_t references; // its handle's, and those of objects that outlive the handle
    char *name;
    Arena arena;                           // memory that goes with the object
    void (*finish)(struct Object *object); // frees whatever else it owns; may be NULL

    // A pool or swapchain takes its members with it.
    struct Object *owner;
    struct Object *first_member;
    struct Object *previous;
    struct Object *next;
} Object;

typedef struct Device {
    VkDevice handle;
    VkPhysicalDevice physical;
    const Instance *instance;
    DeviceFunctions driver;
    VkResult (*adopt)(VkDevice device, void *object); // readies a dispatchable object of our own
    Writer *writer;

    VkPhysicalDeviceMemoryProperties memory_types;
    uint64_t atom_size; // of memory that is not coherent
    uint32_t subgroup_size;
    bool strict_lines;
    bool is_cpu;
    Bytes hidden_extensions; // those that the program turned on all the same, as a string

    HandleTable handles[OBJECT_KIND_COUNT];

    pthread_mutex_t lock;
    Map by_id;
    uint32_t last_id;
    Arena scratch; // emptied when the lock is released
    Map addressed; // by id, the buffers whose address the program has taken
    Map surfaces;  // the id of each VkSurfaceKHR
    Spares spare_shadows;
    struct Progress *progress;
    uint64_t query_reads;
} Device;

// Of a device, a queue or a command buffer.
static inline Device *Device_Of(const void *handle) {
    return Dispatch_Get(Dispatch_Key(handle));
}

void Device_Lock(Device *device);
void Device_Unlock(Device *device);

// For commands that stand for no call, such as a write to mapped memory.
#define NO_CALL ((RpCall)0)

void Device_Append(Device *device, RpCall call, RpCommand *command);
#define EMIT(device, call, name, ...) Device_Append(device, call, RP_CMD(name, __VA_ARGS__))

// Ends the capture unless an allocation succeeded, and returns that.
bool Device_Allocated(Device *device, bool succeeded);

// Zeroed elements from an arena, or NULL once the capture has ended for want of them.
void *Device_Allocate(Device *device, Arena *arena, size_t size, size_t count);
#define DEVICE_NEW(device, arena, Type, count)                                                     \
    ((Type *)Device_Allocate(device, arena, sizeof(Type), count))

// ---- The use of what is hidden. These need no lock.

void Device_Unsupported(Device *device, const char *format, ...) PRINTF_LIKE(2, 3);

// Whether every structure in a pNext chain is supported. `where` names the call.
bool Device_CheckChain(Device *device, const void *chain, const char *where);

// `value` for one of Vulkan's enums that agree with ours up to `last`; past that, 0.
uint32_t Device_CheckEnum(Device *device, uint32_t value, uint32_t last, const char *what);

RpFormat Device_CheckFormat(Device *device, VkFormat format);

// ---- Objects. All but Object_Find and Object_Id need the lock.

#define HANDLE(handle) ((uint64_t)(handle))

// NULL for a null handle, and for any once memory has run out.
static inline void *Object_Find(const Device *device, ObjectKind kind, uint64_t handle) {
    return HandleTable_Get(&device->handles[kind], handle);
}

static inline uint32_t Object_Id(const Device *device, ObjectKind kind, uint64_t handle) {
    const Object *object = Object_Find(device, kind, handle);
    return object ? object->id : 0;
}

// NULL once it is destroyed.
static inline void *Object_WithId(const Device *device, uint32_t id) {
    return Map_Get(&device->by_id, id);
}

// A zeroed object of `size` bytes. NULL if there is nothing to fill in: memory has run out, or the
// handle has its object already.
void *Object_Create(Device *device, ObjectKind kind, uint64_t handle, size_t size);

// Gives the object the next id, for the command that creates it in the capture.
uint32_t Object_Number(Device *device, Object *object);

void Object_Join(Object *member, Object *owner);
void Object_Release(Object *object);

// Removes an object, which may be NULL, from the capture and the tables. This comes before the
// driver's call, after which another thread may be given the same handle.
void Object_Destroy(Device *device, Object *object, RpCall call);
void Object_DestroyMembers(Device *device, Object *owner, RpCall call);

// Takes the lock and destroys the handle's object.
void Device_Forget(Device *device, ObjectKind kind, uint64_t handle, RpCall call);

// Defines the hook for vkDestroy<Name>, where there is nothing more to do than that.
#define DESTROY_HOOK(Name, kind, call)                                                             \
    void Hook_Destroy##Name(VkDevice handle, Vk##Name object,                                      \
                            const VkAllocationCallbacks *allocator) {                              \
        Device *device = Device_Of(handle);                                                        \
        Device_Forget(device, kind, HANDLE(object), call);                                         \
        device->driver.Destroy##Name(handle, object, allocator);                                   \
    }

#endif
