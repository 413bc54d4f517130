#include "replay/replayer/snapshot.h"

#include "format/schema/walk.h"
#include "replay/texture/transfer.h"

#include <string.h>

// Contents go out in pieces of about this size, so that no reader has to hold more at once. A piece
// of zeros is left out, because fresh memory is zero.
enum { PIECE_BYTES = 1 << 20 };

typedef struct Snapshot {
    const SnapshotOptions *options;
    const Objects *objects;
    const Timeline *timeline;
    Map kept;  // ids, but those of heaps
    Map heaps; // the ids of kept heaps, each with a size that is enough for it
    Arena arena;
    RpError *error;
} Snapshot;

static bool Snapshot_Put(const Snapshot *snapshot, const RpCommand *command) {
    return snapshot->options->emit(snapshot->options->context, command, snapshot->error);
}

static bool Snapshot_Keeps(const Snapshot *snapshot, uint32_t id) {
    return id == 0 || Map_Find(&snapshot->kept, id);
}

static bool Bytes_AreZero(const uint8_t *bytes, size_t size) {
    return size == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

static bool Snapshot_PutBuffer(const Snapshot *snapshot, const Resource *buffer, uint64_t offset,
                               uint64_t size) {
    for (const uint64_t end = offset + size; offset < end; offset += PIECE_BYTES) {
        const RpBytes piece = {buffer->data + offset, MIN(end - offset, PIECE_BYTES)};
        if (!Bytes_AreZero(piece.data, piece.size) &&
            !Snapshot_Put(snapshot, RP_CMD(WriteBuffer, .buffer = {buffer->object.handle.id},
                                           .offset = offset, .data = piece))) {
            return false;
        }
    }
    return true;
}

static bool Snapshot_PutRegion(Snapshot *snapshot, const TextureObject *texture,
                               const RpTextureRegion *region) {
    const uint64_t size = Transfer_PackedSize(&texture->texture, region);
    Arena_Reset(&snapshot->arena);
    uint8_t *data = Arena_AllocAligned(&snapshot->arena, size, STORAGE_ALIGNMENT);
    return (data || Error_OutOfMemory(snapshot->error)) &&
           Transfer_Read(&texture->texture, region, data, size, snapshot->error) &&
           (Bytes_AreZero(data, size) ||
            Snapshot_Put(snapshot,
                         RP_CMD(WriteTexture, .texture = {texture->resource.object.handle.id},
                                .region = *region, .data = {data, size})));
}

static RpSubresources Texture_All(const Texture *texture) {
    return (RpSubresources){texture->format->aspects, 0, texture->desc.mips, 0,
                            texture->desc.layers};
}

static bool Snapshot_PutTexture(Snapshot *snapshot, const TextureObject *texture) {
    const RpSubresources all = Texture_All(&texture->texture);
    for (Subresource each = {0}; Subresource_Next(&each, &all);) {
        RpTextureRegion whole = {each.aspect, each.mip, each.layer, 1};
        if (!Texture_ResolveRegion(&texture->texture, &whole, snapshot->error)) {
            return false;
        }
        const uint64_t pieces =
            Size_DivideUp(Transfer_PackedSize(&texture->texture, &whole), PIECE_BYTES);
        const uint32_t rows = (uint32_t)Size_Align(Size_DivideUp(whole.height, pieces), BLOCK_SIDE);
        for (RpTextureRegion band = whole; band.y < whole.height; band.y += rows) {
            band.height = MIN(rows, whole.height - band.y);
            if (!Snapshot_PutRegion(snapshot, texture, &band)) {
                return false;
            }
        }
    }
    return true;
}

static bool Snapshot_PutContents(Snapshot *snapshot, const Resource *resource) {
    const SnapshotOptions *options = snapshot->options;
    uint64_t offset = 0;
    uint64_t size = resource->size;
    if (!resource->data || (options->keeps_contents &&
                            !options->keeps_contents(options->context, resource, &offset, &size))) {
        return true;
    }
    return resource->object.kind == OBJECT_BUFFER
               ? Snapshot_PutBuffer(snapshot, resource, offset, size)
               : Snapshot_PutTexture(snapshot, (const TextureObject *)resource);
}

// The texture has been created in the state of its first subresource.
static bool Snapshot_PutStates(const Snapshot *snapshot, const TextureObject *texture) {
    const RpSubresources all = Texture_All(&texture->texture);
    for (Subresource each = {0}; Subresource_Next(&each, &all);) {
        const RpState state = TextureObject_State(texture, each.aspect, each.mip, each.layer);
        if (state != RP_STATE_UNDEFINED && state != texture->states[0] &&
            !Snapshot_Put(snapshot,
                          RP_CMD(Transition, .texture = {texture->resource.object.handle.id},
                                 .after = state,
                                 .subresources = {each.aspect, each.mip, 1, each.layer, 1}))) {
            return false;
        }
    }
    return true;
}

static bool Snapshot_PutDescriptors(const Snapshot *snapshot, const ShaderViewObject *view) {
    ARRAY(RpDescriptor) kept = {0};
    bool put = true;
    for (size_t i = 0; i < view->bindings.count && put; i++) {
        const ViewBinding *binding = &view->bindings.items[i];
        for (size_t element = 0; element < binding->descriptors.count && put; element++) {
            RpDescriptor descriptor = binding->descriptors.items[element];
            if (!Snapshot_Keeps(snapshot, descriptor.range.buffer.id) ||
                !Snapshot_Keeps(snapshot, descriptor.view.texture.id) ||
                !Snapshot_Keeps(snapshot, descriptor.sampler.id)) {
                descriptor = (RpDescriptor){descriptor.binding, descriptor.element};
            }
            // The first element stays even when null, so that the binding still exists.
            put = (descriptor.type == RP_DESCRIPTOR_NONE && element > 0) ||
                  ARRAY_PUSH(&kept, descriptor) || Error_OutOfMemory(snapshot->error);
        }
    }
    put = put && (kept.count == 0 ||
                  Snapshot_Put(snapshot, RP_CMD(WriteShaderView, .view = {view->object.handle.id},
                                                .descriptors = kept.items,
                                                .descriptor_count = (uint32_t)kept.count)));
    ARRAY_FREE(&kept);
    return put;
}

static bool Snapshot_PutQueries(const Snapshot *snapshot, const QueryPoolObject *pool) {
    for (uint32_t first = 0, end = 0; first < pool->desc->count; first = ++end) {
        while (end < pool->desc->count && pool->ended[end]) {
            end++;
        }
        if (end > first &&
            !Snapshot_Put(snapshot,
                          RP_CMD(WriteQueries, .pool = {pool->object.handle.id}, .first = first,
                                 .values = &pool->values[(size_t)first * pool->width],
                                 .value_count = (end - first) * pool->width))) {
            return false;
        }
    }
    return true;
}

static bool Snapshot_PutLabels(const Snapshot *snapshot, RpQueue queue) {
    size_t count;
    const char *const *labels = Timeline_Labels(snapshot->timeline, queue, &count);
    for (size_t i = 0; i < count; i++) {
        if (!Snapshot_Put(snapshot, RP_CMD(BeginLabel, .name = labels[i], .queue = queue))) {
            return false;
        }
    }
    return true;
}

// All that has happened to an object which its creation cannot say. Every object exists by now.
static bool Snapshot_PutState(Snapshot *snapshot, const Object *object) {
    const uint32_t id = object->handle.id;
    const BufferObject *buffer = (const BufferObject *)object;
    switch (object->kind) {
    case OBJECT_QUEUE:
        return Snapshot_PutLabels(snapshot, (RpQueue){id});
    case OBJECT_BUFFER:
        return (buffer->address == 0 ||
                Snapshot_Put(snapshot, RP_CMD(SetBufferAddress, .buffer = {id},
                                              .address = buffer->address))) &&
               Snapshot_PutContents(snapshot, &buffer->resource);
    case OBJECT_TEXTURE:
        return Snapshot_PutStates(snapshot, (const TextureObject *)object) &&
               Snapshot_PutContents(snapshot, (const Resource *)object);
    case OBJECT_SHADER_VIEW:
        return Snapshot_PutDescriptors(snapshot, (const ShaderViewObject *)object);
    case OBJECT_QUERY_POOL:
        return Snapshot_PutQueries(snapshot, (const QueryPoolObject *)object);
    case OBJECT_EVENT:
        return Timeline_Value(snapshot->timeline, object->handle) == 0 ||
               Snapshot_Put(snapshot, RP_CMD(SetEvent, .event = {id}));
    default:
        return true;
    }
}

static RpHeap Object_Heap(const Object *object) {
    const AnyCommand *creation = (const AnyCommand *)object->creation;
    return object->kind == OBJECT_BUFFER    ? creation->CreateBuffer.heap
           : object->kind == OBJECT_TEXTURE ? creation->CreateTexture.heap
                                            : (RpHeap){0};
}

static int Id_Compare(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

// A heap outlives its Destroy while resources lie in it, so it may have to be made anew.
static bool Snapshot_PutHeap(const Snapshot *snapshot, uint32_t id) {
    const Object *live = Objects_Find(snapshot->objects, (RpObject){id});
    if (live && live->kind == OBJECT_HEAP) {
        RpCmdCreateHeap creation = *COMMAND_AS(CreateHeap, live->creation);
        creation.name = live->name;
        return Snapshot_Put(snapshot, &creation.header);
    }
    return Snapshot_Put(
        snapshot, RP_CMD(CreateHeap, .id = {id}, .size = Map_Find(&snapshot->heaps, id)->number));
}

static bool Snapshot_PutHeaps(const Snapshot *snapshot) {
    uint32_t *ids = calloc(snapshot->heaps.count + 1, sizeof *ids);
    if (!ids) {
        return Error_OutOfMemory(snapshot->error);
    }
    size_t count = 0;
    for (const MapEntry *entry = NULL; (entry = Map_Next(&snapshot->heaps, entry));) {
        ids[count++] = (uint32_t)entry->key;
    }
    qsort(ids, count, sizeof *ids, Id_Compare);
    bool put = true;
    for (size_t i = 0; i < count && put; i++) {
        put = Snapshot_PutHeap(snapshot, ids[i]);
    }
    free(ids);
    return put;
}

static bool Snapshot_PutCreation(Snapshot *snapshot, const Object *object) {
    AnyCommand creation;
    memcpy(&creation, object->creation, object->creation->size);
    *Command_NameField(&creation.header) = object->name;
    if (object->kind == OBJECT_BUFFER) {
        creation.CreateBuffer.desc.state = ((const BufferObject *)object)->state;
    } else if (object->kind == OBJECT_TEXTURE) {
        creation.CreateTexture.desc.state = ((const TextureObject *)object)->states[0];
    } else if (object->kind == OBJECT_SHADER_VIEW) {
        creation.CreateShaderView.descriptor_count = 0;
    } else if (object->kind == OBJECT_FENCE) {
        creation.CreateFence.value = Timeline_Value(snapshot->timeline, object->handle);
    }
    return Snapshot_Put(snapshot, &creation.header);
}

// A list whose bundle is gone can never be submitted again, and could not be created.
static bool Snapshot_Choose(Snapshot *snapshot, const Object *object) {
    const SnapshotOptions *options = snapshot->options;
    if ((options->keeps_object && !options->keeps_object(options->context, object)) ||
        (object->kind == OBJECT_COMMAND_LIST &&
         !Timeline_HasBundles(snapshot->timeline, (RpCommandList){object->handle.id},
                              &snapshot->kept))) {
        return true;
    }
    if (object->kind == OBJECT_HEAP) {
        return Map_Insert(&snapshot->heaps, object->handle.id) ||
               Error_OutOfMemory(snapshot->error);
    }
    const RpHeap heap = Object_Heap(object);
    if (heap.id != 0) {
        MapEntry *entry = Map_Insert(&snapshot->heaps, heap.id);
        if (!entry) {
            return Error_OutOfMemory(snapshot->error);
        }
        entry->number = MAX(entry->number, ((const Resource *)object)->storage->size);
    }
    return Map_Insert(&snapshot->kept, object->handle.id) || Error_OutOfMemory(snapshot->error);
}

bool Snapshot_Emit(Executor *executor, const Timeline *timeline, const SnapshotOptions *options,
                   RpError *error) {
    Snapshot snapshot = {options, Executor_Objects(executor), timeline, .error = error};
    size_t count;
    Object **objects = Objects_List(snapshot.objects, &count);
    bool put = objects || Error_OutOfMemory(error);
    for (size_t i = 0; i < count && put; i++) {
        put = Snapshot_Choose(&snapshot, objects[i]);
    }
    put = put && Snapshot_PutHeaps(&snapshot);
    for (size_t i = 0; i < count && put; i++) {
        put = !Snapshot_Keeps(&snapshot, objects[i]->handle.id) ||
              Snapshot_PutCreation(&snapshot, objects[i]);
    }
    for (size_t i = 0; i < count && put; i++) {
        put = !Snapshot_Keeps(&snapshot, objects[i]->handle.id) ||
              Snapshot_PutState(&snapshot, objects[i]);
    }
    put = put &&
          Snapshot_Put(&snapshot, RP_CMD(Resume, .frame = options->next_frame,
                                         .timestamp = Executor_Timestamp(executor))) &&
          Timeline_VisitPending(timeline, options->emit, options->context, error);
    free(objects);
    Map_Free(&snapshot.kept);
    Map_Free(&snapshot.heaps);
    Arena_Free(&snapshot.arena);
    return put;
}
