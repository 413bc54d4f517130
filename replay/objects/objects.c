// The table of live objects.
#include "format/schema/walk.h"
#include "replay/objects/registry.h"

#include <string.h>

static const struct {
    const char *name;
    RpOpcode creator;
    size_t size;
} kinds[OBJECT_KIND_COUNT] = {
    [OBJECT_QUEUE] = {"queue", RP_OP_CREATE_QUEUE, sizeof(Object)},
    [OBJECT_HEAP] = {"heap", RP_OP_CREATE_HEAP, sizeof(HeapObject)},
    [OBJECT_BUFFER] = {"buffer", RP_OP_CREATE_BUFFER, sizeof(BufferObject)},
    [OBJECT_TEXTURE] = {"texture", RP_OP_CREATE_TEXTURE, sizeof(TextureObject)},
    [OBJECT_SAMPLER] = {"sampler", RP_OP_CREATE_SAMPLER, sizeof(SamplerObject)},
    [OBJECT_SHADER_VIEW] = {"shader view", RP_OP_CREATE_SHADER_VIEW, sizeof(ShaderViewObject)},
    [OBJECT_PIPELINE] = {"pipeline", RP_OP_CREATE_PIPELINE, sizeof(PipelineObject)},
    [OBJECT_COMMAND_LIST] = {"command list", RP_OP_CREATE_COMMAND_LIST, sizeof(Object)},
    [OBJECT_QUERY_POOL] = {"query pool", RP_OP_CREATE_QUERY_POOL, sizeof(QueryPoolObject)},
    [OBJECT_FENCE] = {"fence", RP_OP_CREATE_FENCE, sizeof(Object)},
    [OBJECT_EVENT] = {"event", RP_OP_CREATE_EVENT, sizeof(Object)},
    [OBJECT_SURFACE] = {"surface", RP_OP_CREATE_SURFACE, sizeof(Object)},
};

const char *ObjectKind_Name(ObjectKind kind) {
    return kind < OBJECT_KIND_COUNT ? kinds[kind].name : "object";
}

ObjectKind ObjectKind_CreatedBy(RpOpcode opcode) {
    ObjectKind kind = 0;
    while (kind < OBJECT_KIND_COUNT && kinds[kind].creator != opcode) {
        kind++;
    }
    return kind;
}

ShortText Object_Describe(const Object *object) {
    return Text_Named(ObjectKind_Name(object->kind), object->name, object->handle.id);
}

Object *Objects_Find(const Objects *objects, RpObject handle) {
    return Map_Get(&objects->live, handle.id);
}

Resource *Objects_FindResource(const Objects *objects, RpObject handle) {
    Object *object = Objects_Find(objects, handle);
    const bool is_resource =
        object && (object->kind == OBJECT_BUFFER || object->kind == OBJECT_TEXTURE);
    return is_resource ? (Resource *)object : NULL;
}

void *Objects_Expect(const Objects *objects, uint32_t id, ObjectKind kind, RpError *error) {
    Object *object = Map_Get(&objects->live, id);
    if (LIKELY(object && object->kind == kind)) {
        return object;
    }
    if (object) {
        Error_Write(error, RP_ERROR_STALE_HANDLE, "%s is given where a %s belongs",
                    Object_Describe(object).text, kinds[kind].name);
    } else if (id == 0) {
        Error_Write(error, RP_ERROR_STALE_HANDLE, "no %s is given", kinds[kind].name);
    } else {
        Error_Write(error, RP_ERROR_STALE_HANDLE, "%s #%u is destroyed, or was never created",
                    ObjectKind_Name(kind), id);
    }
    return NULL;
}

static int Object_CompareIds(const void *a, const void *b) {
    const uint32_t id_a = (*(Object *const *)a)->handle.id;
    const uint32_t id_b = (*(Object *const *)b)->handle.id;
    return (id_a > id_b) - (id_a < id_b);
}

Object **Objects_List(const Objects *objects, size_t *count) {
    Object **list = calloc(objects->live.count + 1, sizeof *list);
    *count = 0;
    if (!list) {
        return NULL;
    }
    for (const MapEntry *entry = NULL; (entry = Map_Next(&objects->live, entry));) {
        list[(*count)++] = entry->pointer;
    }
    qsort(list, *count, sizeof *list, Object_CompareIds);
    return list;
}

bool Objects_Charge(Objects *objects, uint64_t bytes, RpError *error) {
    const uint64_t total = Size_Add(objects->bytes, bytes);
    if (!Limits_Check(&objects->runtime->limits, LIMIT_MEMORY_BYTES, total,
                      "the size of all live objects", error)) {
        return false;
    }
    objects->bytes = total;
    return true;
}

static uint64_t QueryPoolObject_Bytes(const QueryPoolObject *pool) {
    return pool->desc ? (uint64_t)pool->desc->count * (pool->width * sizeof(uint64_t) + 1) : 0;
}

static bool QueryPoolObject_Init(QueryPoolObject *pool, Objects *objects, RpError *error) {
    const RpQueryPoolDesc *desc = &COMMAND_AS(CreateQueryPool, pool->object.creation)->desc;
    pool->desc = desc;
    pool->width = desc->type == RP_QUERY_STATISTICS ? (uint32_t)__builtin_popcount(desc->statistics)
                  : desc->type == RP_QUERY_STREAM_OUTPUT ? 2
                                                         : 1;
    const uint64_t bytes = QueryPoolObject_Bytes(pool);
    if (!Limits_Check(&objects->runtime->limits, LIMIT_RESOURCE_BYTES, bytes,
                      "the size of the query pool", error) ||
        !Objects_Charge(objects, bytes, error)) {
        pool->desc = NULL;
        return false;
    }
    pool->values = calloc((size_t)desc->count * pool->width + 1, sizeof *pool->values);
    pool->ended = calloc((size_t)desc->count + 1, sizeof *pool->ended);
    return (pool->values && pool->ended) || Error_OutOfMemory(error);
}

static bool Object_Init(Object *object, Objects *objects, RpError *error) {
    const AnyCommand *creation = (const AnyCommand *)object->creation;
    switch (object->kind) {
    case OBJECT_BUFFER:
        return BufferObject_Init((BufferObject *)object, objects, error);
    case OBJECT_TEXTURE:
        return TextureObject_Init((TextureObject *)object, objects, error);
    case OBJECT_SAMPLER:
        return Sampler_Init(&((SamplerObject *)object)->sampler, &creation->CreateSampler.desc,
                            error);
    case OBJECT_SHADER_VIEW:
        return ShaderViewObject_Write((ShaderViewObject *)object, objects,
                                      creation->CreateShaderView.descriptors,
                                      creation->CreateShaderView.descriptor_count, error);
    case OBJECT_PIPELINE:
        return PipelineObject_Init((PipelineObject *)object, error);
    case OBJECT_QUERY_POOL:
        return QueryPoolObject_Init((QueryPoolObject *)object, objects, error);
    default:
        return true;
    }
}

// Also frees an object whose Init has failed.
static void Object_Free(Object *object, Objects *objects) {
    switch (object->kind) {
    case OBJECT_HEAP:
        Objects_ReleaseStorage(objects, ((HeapObject *)object)->storage);
        break;
    case OBJECT_BUFFER:
    case OBJECT_TEXTURE:
        Objects_ReleaseStorage(objects, ((Resource *)object)->storage);
        break;
    case OBJECT_SHADER_VIEW:
        ShaderViewObject_Free((ShaderViewObject *)object, objects);
        break;
    case OBJECT_PIPELINE:
        PipelineObject_Free((PipelineObject *)object, objects);
        break;
    case OBJECT_QUERY_POOL:
        objects->bytes -= QueryPoolObject_Bytes((QueryPoolObject *)object);
        free(((QueryPoolObject *)object)->values);
        free(((QueryPoolObject *)object)->ended);
        break;
    default:
        break;
    }
    Arena_Free(&object->arena);
    free(object->name);
    free(object);
}

bool Objects_Add(Objects *objects, const RpCommand *creation, uint64_t number, RpError *error) {
    const RpObject handle = Command_Created(creation);
    if (handle.id == 0 || Objects_Find(objects, handle)) {
        return Error_Set(error, RP_ERROR_INVALID, "id %u is not free for a new object", handle.id);
    }
    const ObjectKind kind = ObjectKind_CreatedBy(creation->opcode);
    Object *object = calloc(1, kinds[kind].size);
    if (!object) {
        return Error_OutOfMemory(error);
    }
    const char *name = Command_GivenName(creation);
    *object = (Object){handle, kind, name[0] ? strdup(name) : NULL, .created_by = number};
    object->creation = Command_Clone(creation, &object->arena);
    if ((object->creation || Error_OutOfMemory(error)) && Object_Init(object, objects, error) &&
        (Map_Put(&objects->live, handle.id, object) || Error_OutOfMemory(error))) {
        return true;
    }
    Error_WritePrefix(error, "%s", Object_Describe(object).text);
    Object_Free(object, objects);
    return false;
}

void Objects_Remove(Objects *objects, Object *object) {
    Map_Remove(&objects->live, object->handle.id);
    Object_Free(object, objects);
}

void Objects_Free(Objects *objects) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&objects->live, entry));) {
        Object_Free(entry->pointer, objects);
    }
    Map_Free(&objects->live);
    Map_Free(&objects->shared_storages);
    Map_Free(&objects->programs);
}
