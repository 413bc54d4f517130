// Writes the snapshot that a plan calls for, then the records that it keeps.
#include "format/container/builder.h"
#include "format/schema/walk.h"
#include "inspect/trim/plan.h"
#include "replay/replayer/snapshot.h"

#include <string.h>

enum { PIECE_BYTES = 1 << 20 };

typedef struct Cutter {
    const Plan *plan;
    Builder *builder;
    const Objects *objects; // at the cut
    Map memories;           // by the ids of their holders
    Map present;            // the ids of the objects that the new file has created
    bool resumed;
} Cutter;

static bool Cutter_Put(Cutter *cutter, const RpCommand *command, RpError *error) {
    const RpObject created = Command_Created(command);
    return (created.id == 0 || Map_Insert(&cutter->present, created.id) ||
            Error_OutOfMemory(error)) &&
           Builder_Append(cutter->builder, command, error);
}

// ---- The snapshot

static bool Cutter_KeepsObject(void *context, const Object *object) {
    return Map_Find(&((const Cutter *)context)->plan->objects, object->handle.id) != NULL;
}

static bool Cutter_KeepsContents(void *context, const Resource *resource, uint64_t *offset,
                                 uint64_t *size) {
    const Memory *memory =
        Map_Get(&((const Cutter *)context)->memories, resource->object.handle.id);
    const uint64_t begin = resource->storage_offset + *offset;
    return resource->object.kind == OBJECT_TEXTURE && memory &&
           Ranges_Overlap(&memory->needed, (Range){begin, begin + *size});
}

static bool Cutter_NeedsTexels(const Cutter *cutter, const RpCmdWriteTexture *write) {
    const Memory *memory = Map_Get(&cutter->memories, write->texture.id);
    const Object *texture = Objects_Find(cutter->objects, (RpObject){write->texture.id});
    const Subresource subresource = {write->region.aspects, write->region.mip, write->region.layer};
    return Ranges_Overlap(&memory->needed,
                          Subresource_Bytes((const TextureObject *)texture, subresource));
}

// Fresh memory is zero, so pieces of zeros are left out.
static bool Cutter_PutBytes(Cutter *cutter, const Storage *storage, Range range, RpBuffer buffer,
                            uint64_t buffer_offset, RpError *error) {
    for (uint64_t at = range.begin; at < range.end; at += PIECE_BYTES) {
        const uint8_t *bytes = storage->data + at;
        const size_t size = MIN(range.end - at, PIECE_BYTES);
        if ((bytes[0] != 0 || memcmp(bytes, bytes + 1, size - 1) != 0) &&
            !Cutter_Put(cutter,
                        RP_CMD(WriteBuffer, .buffer = buffer, .offset = at - buffer_offset,
                               .data = {bytes, size}),
                        error)) {
            return false;
        }
    }
    return true;
}

// Writes what is needed of a buffer and not yet among `written`.
static bool Cutter_PutBuffer(Cutter *cutter, const Memory *memory, const Storage *storage,
                             RpBuffer buffer, Range extent, const Ranges *written, RpError *error) {
    Ranges missing = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < memory->needed.count; i++) {
        const Range needed = memory->needed.items[i];
        ok = Ranges_AddExcept(&missing,
                              (Range){MAX(needed.begin, extent.begin), MIN(needed.end, extent.end)},
                              written) ||
             Error_OutOfMemory(error);
    }
    for (size_t i = 0; ok && i < missing.count; i++) {
        ok = Cutter_PutBytes(cutter, storage, missing.items[i], buffer, extent.begin, error);
    }
    ARRAY_FREE(&missing);
    return ok;
}

// Bytes of a heap may be needed by a resource that is yet to be created, with none there now to
// write them through. A buffer stands in, for as long as that takes.
static bool Cutter_PutRest(Cutter *cutter, const Memory *memory, const Object *heap,
                           const Ranges *written, RpError *error) {
    const Storage *storage = Object_Storage(heap);
    Ranges rest = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < memory->needed.count; i++) {
        ok = Ranges_AddExcept(&rest, memory->needed.items[i], written) || Error_OutOfMemory(error);
    }
    RpBuffer carrier = {UINT32_MAX};
    while (Map_Find(&cutter->present, carrier.id)) {
        carrier.id--;
    }
    if (ok && rest.count > 0) {
        const RpCommand *creation =
            RP_CMD(CreateBuffer, .id = carrier, .heap = {heap->handle.id},
                   .desc = {.name = "heap contents", .size = storage->size});
        ok = Builder_Append(cutter->builder, creation, error) &&
             Cutter_PutBuffer(cutter, memory, storage, carrier, (Range){0, storage->size}, written,
                              error) &&
             Builder_Append(cutter->builder, RP_CMD(Destroy, .object = {carrier.id}), error);
    }
    ARRAY_FREE(&rest);
    return ok;
}

// The snapshot has written the textures, and gives a buffer only one range, so this writes those.
static bool Cutter_PutMemory(Cutter *cutter, const Memory *memory, RpError *error) {
    static const ObjectKind order[] = {OBJECT_BUFFER, OBJECT_TEXTURE, OBJECT_HEAP};
    Ranges written = {0};
    bool ok = true;
    for (size_t turn = 0; turn < COUNT_OF(order) && memory->needed.count > 0; turn++) {
        for (size_t i = 0; ok && i < memory->holders.count; i++) {
            const Object *object = Objects_Find(cutter->objects, memory->holders.items[i]);
            if (object->kind != order[turn] || !Map_Find(&cutter->present, object->handle.id)) {
                continue;
            }
            if (object->kind == OBJECT_HEAP) {
                ok = Cutter_PutRest(cutter, memory, object, &written, error);
                continue;
            }
            const Resource *resource = (const Resource *)object;
            const Range extent = {resource->storage_offset,
                                  resource->storage_offset + resource->size};
            ok = (object->kind == OBJECT_TEXTURE ||
                  Cutter_PutBuffer(cutter, memory, resource->storage, (RpBuffer){object->handle.id},
                                   extent, &written, error)) &&
                 (Ranges_Add(&written, extent) || Error_OutOfMemory(error));
        }
    }
    ARRAY_FREE(&written);
    return ok;
}

// Work that waits at the cut follows the Resume. It is copied with the other records instead.
static bool Cutter_Emit(void *context, const RpCommand *command, RpError *error) {
    Cutter *cutter = context;
    if (cutter->resumed || (command->opcode == RP_OP_WRITE_TEXTURE &&
                            !Cutter_NeedsTexels(cutter, COMMAND_AS(WriteTexture, command)))) {
        return true;
    }
    cutter->resumed = command->opcode == RP_OP_RESUME;
    for (size_t i = 0; cutter->resumed && i < cutter->plan->memories.count; i++) {
        if (!Cutter_PutMemory(cutter, &cutter->plan->memories.items[i], error)) {
            return false;
        }
    }
    return Cutter_Put(cutter, command, error);
}

static bool Cutter_PutSnapshot(Cutter *cutter, const Trim *trim, RpError *error) {
    const Plan *plan = cutter->plan;
    for (size_t i = 0; i < plan->memories.count; i++) {
        Memory *memory = &plan->memories.items[i];
        for (size_t k = 0; k < memory->holders.count; k++) {
            if (!Map_Put(&cutter->memories, memory->holders.items[k].id, memory)) {
                return Error_OutOfMemory(error);
            }
        }
    }
    Replayer *replayer = Plan_ReplayToCut(plan, trim, (ReplayerOptions){0}, error);
    if (!replayer) {
        return false;
    }
    const SnapshotOptions options = {cutter, Cutter_Emit, Cutter_KeepsObject, Cutter_KeepsContents,
                                     trim->frames.first};
    cutter->objects = Executor_Objects(Replayer_Executor(replayer));
    const bool ok =
        Snapshot_Emit(Replayer_Executor(replayer), Replayer_Timeline(replayer), &options, error);
    Replayer_Close(replayer);
    return ok;
}

// ---- The records

static bool Cutter_PutSilenced(Cutter *cutter, const RpCommand *output, RpError *error) {
    const RpCmdPresent *present = COMMAND_AS(Present, output);
    for (uint32_t i = 0; output->opcode == RP_OP_PRESENT && i < present->wait_count; i++) {
        const RpFencePoint *point = &present->waits[i];
        if (!Cutter_Put(cutter, RP_CMD(Wait, present->queue, point->fence, point->value), error)) {
            return false;
        }
    }
    return true;
}

// A list is kept if it runs, wherever it was created: waiting work may outlive its lists, which
// the snapshot then lacks.
static bool Cutter_CopyRecord(Cutter *cutter, const RpCommand *header, uint64_t record,
                              RpError *error) {
    const AnyCommand *command = (const AnyCommand *)header;
    const Plan *plan = cutter->plan;
    bool kept = Plan_KeepsRecord(plan, record);
    if (header->opcode == RP_OP_CREATE_COMMAND_LIST) {
        const uint32_t id = command->CreateCommandList.id.id;
        kept = Map_Find(&plan->objects, id) && !Map_Find(&cutter->present, id);
    } else if (header->opcode == RP_OP_DESTROY || header->opcode == RP_OP_SET_NAME) {
        const RpObject object =
            header->opcode == RP_OP_DESTROY ? command->Destroy.object : command->SetName.object;
        kept = kept && Map_Find(&cutter->present, object.id);
    }
    if (kept && Map_Find(&plan->silenced, record)) {
        return Cutter_PutSilenced(cutter, header, error);
    }
    return !kept || Cutter_Put(cutter, header, error);
}

static bool Cutter_CopyRecords(Cutter *cutter, Reader *reader, RpError *error) {
    uint64_t last = cutter->plan->records.size * 8;
    while (last > 0 && !Plan_KeepsRecord(cutter->plan, last)) {
        last--;
    }
    Reader_Rewind(reader);
    for (uint64_t record = 1; record <= last; record++) {
        const RpCommand *command;
        if (!Reader_Next(reader, &command, error) ||
            (command && !Cutter_CopyRecord(cutter, command, record, error))) {
            return false;
        }
    }
    return true;
}

bool Trim_Write(const Trim *trim, const char *path, RpError *error) {
    Plan plan = {0};
    Cutter cutter = {&plan, Builder_Open(path, Reader_Manifest(trim->reader), error)};
    bool ok =
        cutter.builder && Plan_FindCut(&plan, trim, error) && Plan_FindNeeds(&plan, trim, error);
    const bool from_start = plan.cut == 0 && trim->frames.first == 1;
    ok = ok && (from_start || Cutter_PutSnapshot(&cutter, trim, error)) &&
         Cutter_CopyRecords(&cutter, trim->reader, error);
    if (ok) {
        ok = Builder_Finish(cutter.builder, error);
    } else {
        Builder_Discard(cutter.builder);
    }
    Map_Free(&cutter.memories);
    Map_Free(&cutter.present);
    Plan_Free(&plan);
    return ok;
}
