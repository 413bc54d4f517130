// Buffers and textures, and the memory that they lie in.
#include "format/base/hash.h"
#include "replay/objects/registry.h"

#include <inttypes.h>
#include <string.h>

_Static_assert((int)STORAGE_SLACK >= (int)TEXTURE_SLACK_BYTES, "samplers read past a last texel");

static Storage *Objects_NewStorage(Objects *objects, uint64_t size, StorageUse use,
                                   RpError *error) {
    if (!Limits_Check(&objects->runtime->limits, LIMIT_RESOURCE_BYTES, size, "its size", error) ||
        !Objects_Charge(objects, size, error)) {
        return NULL;
    }
    Storage *storage = Storage_Create(size, objects->dry ? STORAGE_DRY : use);
    if (!storage) {
        objects->bytes -= size;
        Error_Write(error, RP_ERROR_OUT_OF_MEMORY, "out of memory for its %s",
                    Text_Size(size).text);
    }
    return storage;
}

void Objects_ReleaseStorage(Objects *objects, Storage *storage) {
    if (storage && --storage->references == 0) {
        Map_Remove(&objects->shared_storages, storage->alias_key);
        objects->bytes -= storage->size;
        Storage_Destroy(storage);
    }
}

// Passes on the failure of a NULL storage.
static bool Resource_Attach(Resource *resource, Storage *storage, uint64_t offset) {
    if (!storage) {
        return false;
    }
    storage->references++;
    resource->storage = storage;
    resource->storage_offset = offset;
    resource->data = storage->data ? storage->data + offset : NULL;
    return true;
}

static bool Resource_PlaceInHeap(Resource *resource, Objects *objects, RpHeap handle,
                                 uint64_t offset, RpError *error) {
    HeapObject *heap = Objects_Expect(objects, handle.id, OBJECT_HEAP, error);
    if (!heap) {
        return false;
    }
    const uint64_t heap_size = COMMAND_AS(CreateHeap, heap->object.creation)->size;
    if (!Range_Fits(offset, resource->size, heap_size)) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "%" PRIu64 " bytes at offset %" PRIu64 " leave %s, which has %" PRIu64,
                         resource->size, offset, Object_Describe(&heap->object).text, heap_size);
    }
    if (!heap->storage) {
        heap->storage = Objects_NewStorage(objects, heap_size, STORAGE_SPARSE, error);
        if (!heap->storage) {
            return Error_Prefix(error, "%s", Object_Describe(&heap->object).text);
        }
        heap->storage->references++;
    }
    return Resource_Attach(resource, heap->storage, offset);
}

bool BufferObject_Init(BufferObject *buffer, Objects *objects, RpError *error) {
    Resource *resource = &buffer->resource;
    const RpCmdCreateBuffer *creation = COMMAND_AS(CreateBuffer, resource->object.creation);
    resource->size = creation->desc.size;
    buffer->state = creation->desc.state;
    if (creation->heap.id != 0) {
        return Resource_PlaceInHeap(resource, objects, creation->heap, creation->heap_offset,
                                    error);
    }
    return Resource_Attach(resource,
                           Objects_NewStorage(objects, resource->size, STORAGE_SPARSE, error), 0);
}

static uint64_t Texture_AliasKey(const Texture *texture, const RpCmdCreateTexture *creation) {
    const RpTextureDesc *desc = &texture->desc;
    const uint64_t place_and_shape[] = {
        creation->heap.id,    creation->heap_offset,
        desc->type,           desc->width,
        desc->height,         desc->depth,
        desc->mips,           desc->layers,
        desc->samples,        texture->format->bytes,
        texture->plane_count,
    };
    return Hash_Bytes(place_and_shape, sizeof place_and_shape, texture->size) | 1;
}

static bool TextureObject_PlacePrivately(TextureObject *texture, Objects *objects,
                                         const RpCmdCreateTexture *creation, RpError *error) {
    Resource *resource = &texture->resource;
    const uint64_t key = creation->heap.id != 0 ? Texture_AliasKey(&texture->texture, creation) : 0;
    Storage *shared = key != 0 ? Map_Get(&objects->shared_storages, key) : NULL;
    if (shared && shared->size == resource->size) {
        return Resource_Attach(resource, shared, 0);
    }
    if (!Resource_Attach(resource,
                         Objects_NewStorage(objects, resource->size, STORAGE_DENSE, error), 0)) {
        return false;
    }
    if (key == 0 || shared) {
        return true;
    }
    resource->storage->alias_key = key;
    return Map_Put(&objects->shared_storages, key, resource->storage) || Error_OutOfMemory(error);
}

bool TextureObject_Init(TextureObject *texture, Objects *objects, RpError *error) {
    Resource *resource = &texture->resource;
    const RpCmdCreateTexture *creation = COMMAND_AS(CreateTexture, resource->object.creation);
    if (!Texture_Init(&texture->texture, &creation->desc, creation->row_pitch, error)) {
        return false;
    }
    resource->size = texture->texture.size;
    if (!(creation->row_pitch != 0 && creation->heap.id != 0
              ? Resource_PlaceInHeap(resource, objects, creation->heap, creation->heap_offset,
                                     error)
              : TextureObject_PlacePrivately(texture, objects, creation, error))) {
        return false;
    }
    texture->texture.data = resource->data;

    const RpTextureDesc *desc = &texture->texture.desc;
    const size_t subresources = (size_t)texture->texture.plane_count * desc->mips * desc->layers;
    texture->states = Arena_Alloc(&resource->object.arena, subresources);
    if (!texture->states) {
        return Error_OutOfMemory(error);
    }
    memset(texture->states, (int)creation->desc.state, subresources);
    return true;
}

uint8_t *TextureObject_StateSlot(const TextureObject *texture, RpAspectFlags aspect, uint32_t mip,
                                 uint32_t layer) {
    const RpTextureDesc *desc = &texture->texture.desc;
    const size_t plane = texture->texture.plane_count > 1 && aspect == RP_ASPECT_STENCIL;
    return &texture->states[(plane * desc->mips + mip) * desc->layers + layer];
}

RpState TextureObject_State(const TextureObject *texture, RpAspectFlags aspect, uint32_t mip,
                            uint32_t layer) {
    return *TextureObject_StateSlot(texture, aspect, mip, layer);
}

uint64_t Resource_Hash(const Resource *resource) {
    if (!resource->data) {
        return 0;
    }
    const RpCommand *creation = resource->object.creation;
    if (resource->object.kind == OBJECT_BUFFER ||
        COMMAND_AS(CreateTexture, creation)->row_pitch == 0) {
        return Hash_Bytes(resource->data, resource->size, 0);
    }
    const Texture *texture = &((const TextureObject *)resource)->texture;
    const size_t rows =
        (size_t)Format_Blocks(texture->format, texture->desc.height) * texture->desc.depth;
    return Hash_Rows(resource->data, Format_RowBytes(texture->format, texture->desc.width),
                     texture->planes[0].levels[0].row_pitch, rows, 0);
}

BufferObject *Objects_ResolveRange(const Objects *objects, RpBufferRange *range, RpError *error) {
    BufferObject *buffer = Objects_Expect(objects, range->buffer.id, OBJECT_BUFFER, error);
    if (!buffer) {
        return NULL;
    }
    const uint64_t total = buffer->resource.size;
    if (!Range_Fits(range->offset, range->size, total)) {
        Error_Write(error, RP_ERROR_OUT_OF_BOUNDS,
                    "%" PRIu64 " bytes at offset %" PRIu64 " leave %s, which has %" PRIu64,
                    range->size, range->offset, Object_Describe(&buffer->resource.object).text,
                    total);
        return NULL;
    }
    range->size = OR_DEFAULT(range->size, total - range->offset);
    return buffer;
}
