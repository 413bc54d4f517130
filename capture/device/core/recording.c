#include "capture/device/core/recording.h"

#include "capture/device/core/device.h"
#include "capture/device/core/states.h"
#include "format/schema/codec.h"

void Spares_Offer(Spares *spares, Bytes *bytes) {
    if (spares->count < SPARE_COUNT && Range_Fits(spares->bytes, bytes->capacity, SPARE_BYTES)) {
        spares->bytes += bytes->capacity;
        spares->items[spares->count++] = (Bytes){bytes->data, 0, bytes->capacity};
        *bytes = (Bytes){0};
    }
}

Bytes Spares_Take(Spares *spares) {
    const Bytes bytes = spares->count > 0 ? spares->items[--spares->count] : (Bytes){0};
    spares->bytes -= bytes.capacity;
    return bytes;
}

void Recording_Free(Recording *list) {
    free(list->name);
    Bytes_Free(&list->commands);
    ARRAY_FREE(&list->marks);
    ARRAY_FREE(&list->variants);
    ARRAY_FREE(&list->events);
    Map_Free(&list->objects);
    free(list);
}

ShortText Recording_Describe(const Recording *list) {
    if (!list->name && !list->id.id) {
        return (ShortText){"a command list"};
    }
    return Object_Describe(
        &(Object){.handle = RP_OBJECT(list->id), .kind = OBJECT_COMMAND_LIST, .name = list->name});
}

bool Recording_CheckObjects(const RpDevice *device, const Recording *list, RpError *error) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&list->objects, entry));) {
        if (!Handles_Check(&device->handles, (uint32_t)entry->key, OBJECT_ANY, error)) {
            return Error_Prefix(error, "%s", Recording_Describe(list).text);
        }
    }
    return true;
}

static bool Barriers_VisitStateChanges(const RpBarrier *barriers, uint32_t count,
                                       StateVisitor *visit, void *context) {
    for (uint32_t i = 0; i < count; i++) {
        const RpBarrier *barrier = &barriers[i];
        RpCmdTransition change = {RP_HEADER(Transition), .after = barrier->after};
        if (barrier->texture.id) {
            change.texture = barrier->texture;
            change.subresources = barrier->subresources;
        } else {
            change.buffer = barrier->range.buffer;
        }
        if (change.after && (change.texture.id || change.buffer.id) && !visit(context, &change)) {
            return false;
        }
    }
    return true;
}

bool Command_VisitStateChanges(const RpCommand *command, StateVisitor *visit, void *context) {
    if (command->opcode == RP_OP_TRANSITION) {
        RpCmdTransition change = *COMMAND_AS(Transition, command);
        change.before = RP_STATE_UNDEFINED;
        return visit(context, &change);
    }
    if (command->opcode == RP_OP_BARRIER) {
        const RpCmdBarrier *barrier = COMMAND_AS(Barrier, command);
        return Barriers_VisitStateChanges(barrier->barriers, barrier->barrier_count, visit,
                                          context);
    }
    if (command->opcode == RP_OP_WAIT_EVENTS) {
        const RpCmdWaitEvents *wait = COMMAND_AS(WaitEvents, command);
        return Barriers_VisitStateChanges(wait->barriers, wait->barrier_count, visit, context);
    }
    return true;
}

// ---- Variants

// The records that replace a list's marked ones, one after another.
typedef struct Patch {
    Bytes records;
    ARRAY(size_t) ends; // for each mark
    RpError *error;
} Patch;

static bool Patch_AddTransition(void *context, const RpCmdTransition *transition) {
    Patch *patch = context;
    return Command_Encode(&transition->header, &patch->records, NULL, patch->error);
}

static bool Patch_AddMark(Patch *patch, RpDevice *device, const Mark *mark) {
    if (mark->kind == MARK_BUNDLE) {
        RpCmdExecuteBundle execute = {RP_HEADER(ExecuteBundle)};
        Recording *bundle = Map_Get(&device->records, mark->bundle.id);
        return Recording_Resolve(device, bundle, &execute.bundle, patch->error) &&
               Command_Encode(&execute.header, &patch->records, NULL, patch->error);
    }
    if (mark->kind == MARK_TRANSITION &&
        !Transition_Split(Executor_Objects(device->mirror), &mark->change, Patch_AddTransition,
                          patch, patch->error)) {
        return false;
    }
    return Executor_RunHostCommand(device->mirror, &mark->change.header, patch->error);
}

static void Patch_Apply(const Patch *patch, const Recording *list, Bytes *out) {
    size_t copied = 0;
    size_t patched = 0;
    for (size_t i = 0; i < list->marks.count; i++) {
        const Mark *mark = &list->marks.items[i];
        if (mark->kind != MARK_STATE) {
            Bytes_Append(out, list->commands.data + copied, mark->start - copied);
            Bytes_Append(out, patch->records.data + patched, patch->ends.items[i] - patched);
            copied = mark->end;
            patched = patch->ends.items[i];
        }
    }
    Bytes_Append(out, list->commands.data + copied, list->commands.size - copied);
}

static bool Recording_SendVariant(RpDevice *device, Recording *list, const Patch *patch,
                                  Variant *variant) {
    RpCmdCreateCommandList create = {RP_HEADER(CreateCommandList), .name = list->name,
                                     .commands = Bytes_View(&list->commands)};
    Bytes patched = {0};
    if (patch->records.size > 0) {
        Patch_Apply(patch, list, &patched);
        create.commands = Bytes_View(&patched);
    }
    const bool room = !patched.failed && ARRAY_RESERVE(&list->variants, list->variants.count + 1);
    const bool passed = (room || Error_OutOfMemory(patch->error)) &&
                        Handles_Issue(&device->handles, &create.id.id, patch->error) &&
                        Device_SendCommand(device, &create.header, patch->error);
    Bytes_Free(&patched);
    if (passed) {
        variant->id = create.id;
        list->variants.items[list->variants.count++] = *variant;
    }
    return passed;
}

static bool Recording_FindVariant(const Recording *list, Variant *variant) {
    for (size_t i = list->variants.count; i-- > 0;) {
        const Variant *known = &list->variants.items[i];
        if (known->key.low == variant->key.low && known->key.high == variant->key.high) {
            variant->id = known->id;
            return true;
        }
    }
    return false;
}

bool Recording_Resolve(RpDevice *device, Recording *list, RpCommandList *variant, RpError *error) {
    Patch patch = {.error = error};
    bool passed = true;
    for (size_t i = 0; passed && i < list->marks.count; i++) {
        passed = Patch_AddMark(&patch, device, &list->marks.items[i]) &&
                 (ARRAY_PUSH(&patch.ends, patch.records.size) || Error_OutOfMemory(error));
    }
    Variant found = {.key = Hash_Bytes128(patch.records.data, patch.records.size)};
    passed = passed && (Recording_FindVariant(list, &found) ||
                        Recording_SendVariant(device, list, &patch, &found));
    *variant = found.id;
    Bytes_Free(&patch.records);
    ARRAY_FREE(&patch.ends);
    return passed;
}

void Recording_Skip(RpDevice *device, const Recording *list) {
    for (size_t i = 0; i < list->marks.count; i++) {
        const Mark *mark = &list->marks.items[i];
        RpError ignored; // the recorder has checked each change
        if (mark->kind == MARK_BUNDLE) {
            Recording_Skip(device, Map_Get(&device->records, mark->bundle.id));
        } else {
            Executor_RunHostCommand(device->mirror, &mark->change.header, &ignored);
        }
    }
}
