#include "replay/hazards/repairs.h"

#include "format/schema/codec.h"
#include "replay/timeline/list.h"

#include <string.h>

bool Barriers_Overlap(const RpBarrier *first, const RpBarrier *second) {
    if (first->texture.id == 0 || first->texture.id != second->texture.id) {
        return first->range.buffer.id != 0 && first->range.buffer.id == second->range.buffer.id;
    }
    const RpSubresources *a = &first->subresources;
    const RpSubresources *b = &second->subresources;
    return (a->aspects & b->aspects) && a->mip < b->mip + b->mip_count &&
           b->mip < a->mip + a->mip_count && a->layer < b->layer + b->layer_count &&
           b->layer < a->layer + a->layer_count;
}

static int Repair_Compare(const void *left, const void *right) {
    const Repair *a = left;
    const Repair *b = right;
    const uint64_t keys[][2] = {{a->record, b->record},
                                {a->place, b->place},
                                {a->kind, b->kind},
                                {a->sequence, b->sequence}};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (keys[i][0] != keys[i][1]) {
            return keys[i][0] < keys[i][1] ? -1 : 1;
        }
    }
    return 0;
}

void Repairs_Sort(Repairs *repairs) {
    if (repairs->count > 1) {
        qsort(repairs->items, repairs->count, sizeof(Repair), Repair_Compare);
    }
}

// ---- The lists that there are

typedef struct KnownList {
    List *list;
    const char *name; // in the list's arena
} KnownList;

static void KnownList_Free(KnownList *known) {
    if (known) {
        List_Release(known->list);
        free(known);
    }
}

static bool Patcher_LinkBundles(const Patcher *patcher, List *list) {
    for (size_t i = 0; i < list->commands.count; i++) {
        const RpCommand *command = list->commands.items[i];
        if (command->opcode == RP_OP_EXECUTE_BUNDLE) {
            const KnownList *bundle =
                Map_Get(&patcher->lists, COMMAND_AS(ExecuteBundle, command)->bundle.id);
            if (!bundle || !List_AddBundle(list, bundle->list)) {
                return false;
            }
        }
    }
    return true;
}

bool Patcher_Note(Patcher *patcher, const RpCommand *command, RpError *error) {
    if (command->opcode == RP_OP_DESTROY) {
        KnownList_Free(Map_Remove(&patcher->lists, COMMAND_AS(Destroy, command)->object.id));
    }
    if (command->opcode != RP_OP_CREATE_COMMAND_LIST) {
        return true;
    }
    const RpCmdCreateCommandList *creation = COMMAND_AS(CreateCommandList, command);
    KnownList *known = calloc(1, sizeof *known);
    if (!known) {
        return Error_OutOfMemory(error);
    }
    const bool noted = (known->list = List_Decode(creation, error)) &&
                       ((!Map_Find(&patcher->lists, creation->id.id) &&
                         Patcher_LinkBundles(patcher, known->list) &&
                         Map_Put(&patcher->lists, creation->id.id, known)) ||
                        Error_Set(error, RP_ERROR_INVALID, "command list #%u cannot be repaired",
                                  creation->id.id));
    if (!noted) {
        KnownList_Free(known);
        return false;
    }
    known->name = Arena_CopyString(&known->list->arena, creation->name);
    return true;
}

void Patcher_Free(Patcher *patcher) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&patcher->lists, entry));) {
        KnownList_Free(entry->pointer);
    }
    Map_Free(&patcher->lists);
    Map_Free(&patcher->fences);
}

// ---- One command's repairs

typedef ARRAY(RpFencePoint) FencePoints;

typedef struct Patch {
    Patcher *patcher;
    const Repair *next;
    const Repair *end;
    uint64_t place; // of the last command that is passed
    RpError *error;

    Bytes encoded; // the list that is being made
    ARRAY(RpBarrier) barriers;
    ARRAY(RpCommandList) lists; // to submit
    ARRAY(RpCommandList) made;  // to destroy afterwards
    FencePoints waits;
    FencePoints signals;
} Patch;

static bool Patch_Emit(const Patch *patch, const RpCommand *command) {
    return patch->patcher->emit(patch->patcher->context, command, patch->error);
}

static bool Patch_Encode(Patch *patch, const RpCommand *command) {
    return Command_Encode(command, &patch->encoded, NULL, patch->error);
}

static bool Patch_Has(const Patch *patch, RepairKind kind) {
    return patch->next < patch->end && patch->next->place == patch->place &&
           patch->next->kind == kind;
}

static bool Patch_Reaches(const Patch *patch, const List *list) {
    return patch->next < patch->end && patch->next->place <= patch->place + list->length;
}

// Encodes the repairs of one kind at the current place, if there are any, as one command.
static bool Patch_EncodeBarriers(Patch *patch, RepairKind kind) {
    for (patch->barriers.count = 0; Patch_Has(patch, kind); patch->next++) {
        if (!ARRAY_PUSH(&patch->barriers, patch->next->barrier)) {
            return Error_OutOfMemory(patch->error);
        }
    }
    return patch->barriers.count == 0 ||
           Patch_Encode(patch, RP_CMD(Barrier, .barriers = patch->barriers.items,
                                      .barrier_count = (uint32_t)patch->barriers.count));
}

// A wait for events stays, as the order of the queues may hang on it.
static bool Patch_EncodeReplaced(Patch *patch, const RpCommand *command) {
    if (command->opcode == RP_OP_WAIT_EVENTS) {
        RpCmdWaitEvents wait = *COMMAND_AS(WaitEvents, command);
        wait.barrier_count = 0;
        if (!Patch_Encode(patch, &wait.header)) {
            return false;
        }
    }
    return Patch_EncodeBarriers(patch, REPAIR_REPLACE);
}

// A bundle that needs a change is written out in place.
static bool Patch_EncodeList(Patch *patch, const List *list) {
    bool encoded = true;
    for (size_t i = 0, bundles = 0; encoded && i < list->commands.count; i++) {
        const RpCommand *command = list->commands.items[i];
        const List *bundle =
            command->opcode == RP_OP_EXECUTE_BUNDLE ? list->bundles.items[bundles++] : NULL;
        patch->place++;
        if (!Patch_EncodeBarriers(patch, REPAIR_INSERT)) {
            return false;
        }
        if (Patch_Has(patch, REPAIR_REPLACE)) {
            encoded = Patch_EncodeReplaced(patch, command);
        } else if (bundle && (Patch_Reaches(patch, bundle) ||
                              !Map_Find(&patch->patcher->lists, bundle->handle.id))) {
            encoded = Patch_EncodeList(patch, bundle);
        } else {
            patch->place += bundle ? bundle->length : 0;
            encoded = Patch_Encode(patch, command);
        }
    }
    return encoded;
}

// Creates the list that is encoded, and adds it to those to submit.
static bool Patch_FinishList(Patch *patch, const char *name) {
    RpCmdCreateCommandList create = {RP_HEADER(CreateCommandList), .name = name,
                                     .commands = Bytes_View(&patch->encoded)};
    patch->encoded.size = 0;
    return patch->patcher->issue_id(patch->patcher->context, &create.id.id, patch->error) &&
           Patch_Emit(patch, &create.header) &&
           ((ARRAY_PUSH(&patch->lists, create.id) && ARRAY_PUSH(&patch->made, create.id)) ||
            Error_OutOfMemory(patch->error));
}

static bool Patch_AddPoints(const Patch *patch, FencePoints *points, const RpFencePoint *added,
                            uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (!ARRAY_PUSH(points, added[i])) {
            return Error_OutOfMemory(patch->error);
        }
    }
    return true;
}

static bool Patch_FindFence(const Patch *patch, RpQueue queue, RpFence *fence) {
    Patcher *patcher = patch->patcher;
    MapEntry *entry = Map_Insert(&patcher->fences, queue.id);
    if (!entry) {
        return Error_OutOfMemory(patch->error);
    }
    fence->id = (uint32_t)entry->number;
    if (fence->id != 0) {
        return true;
    }
    const bool issued = patcher->issue_id(patcher->context, &fence->id, patch->error);
    entry->number = fence->id;
    return issued && Patch_Emit(patch, RP_CMD(CreateFence, .id = *fence, .name = "added fence"));
}

// Adds the signals or the waits that come next, with one point for each fence.
static bool Patch_TakePoints(Patch *patch, RepairKind kind, FencePoints *points) {
    for (; Patch_Has(patch, kind); patch->next++) {
        RpFencePoint point = {.value = patch->next->value};
        if (!Patch_FindFence(patch, patch->next->queue, &point.fence)) {
            return false;
        }
        RpFencePoint *last = points->count > 0 ? &points->items[points->count - 1] : NULL;
        if (last && last->fence.id == point.fence.id) {
            last->value = MAX(last->value, point.value);
        } else if (!Patch_AddPoints(patch, points, &point, 1)) {
            return false;
        }
    }
    return true;
}

static bool Patch_EmitSubmit(Patch *patch, RpCmdSubmit submit) {
    submit.lists = patch->lists.items;
    submit.list_count = (uint32_t)patch->lists.count;
    submit.waits = patch->waits.items;
    submit.wait_count = (uint32_t)patch->waits.count;
    submit.signals = patch->signals.items;
    submit.signal_count = (uint32_t)patch->signals.count;
    bool emitted = Patch_Emit(patch, &submit.header);
    for (size_t i = 0; emitted && i < patch->made.count; i++) {
        emitted = Patch_Emit(patch, RP_CMD(Destroy, .object = {patch->made.items[i].id}));
    }
    return emitted;
}

static bool Patch_Submit(Patch *patch, const RpCmdSubmit *submit) {
    bool passed = Patch_AddPoints(patch, &patch->waits, submit->waits, submit->wait_count) &&
                  Patch_AddPoints(patch, &patch->signals, submit->signals, submit->signal_count) &&
                  Patch_TakePoints(patch, REPAIR_SIGNAL, &patch->signals) &&
                  Patch_TakePoints(patch, REPAIR_WAIT, &patch->waits);
    for (uint32_t i = 0; passed && i < submit->list_count; i++) {
        const KnownList *known = Map_Get(&patch->patcher->lists, submit->lists[i].id);
        if (known && Patch_Reaches(patch, known->list)) {
            passed = Patch_EncodeList(patch, known->list) && Patch_FinishList(patch, known->name);
        } else {
            patch->place += known ? known->list->length : 0;
            passed = ARRAY_PUSH(&patch->lists, submit->lists[i]) || Error_OutOfMemory(patch->error);
        }
    }
    return passed && Patch_EmitSubmit(patch, *submit);
}

// Barriers before a present need a submission of their own, which waits as the present does.
static bool Patch_Present(Patch *patch, RpCmdPresent present) {
    if (!Patch_AddPoints(patch, &patch->waits, present.waits, present.wait_count)) {
        return false;
    }
    if (Patch_Has(patch, REPAIR_INSERT) &&
        !(Patch_EncodeBarriers(patch, REPAIR_INSERT) && Patch_FinishList(patch, "before present") &&
          Patch_TakePoints(patch, REPAIR_SIGNAL, &patch->signals) &&
          Patch_EmitSubmit(patch, (RpCmdSubmit){RP_HEADER(Submit), present.queue}))) {
        return false;
    }
    if (!Patch_TakePoints(patch, REPAIR_WAIT, &patch->waits)) {
        return false;
    }
    present.waits = patch->waits.items;
    present.wait_count = (uint32_t)patch->waits.count;
    return Patch_Emit(patch, &present.header);
}

static bool Patch_HostCommand(Patch *patch, const RpCommand *command) {
    bool passed = Patch_TakePoints(patch, REPAIR_WAIT, &patch->waits);
    for (size_t i = 0; passed && i < patch->waits.count; i++) {
        const RpFencePoint *point = &patch->waits.items[i];
        passed = Patch_Emit(patch, RP_CMD(Wait, .fence = point->fence, .value = point->value));
    }
    return passed && Patch_Emit(patch, command);
}

bool Patcher_Apply(Patcher *patcher, const RpCommand *command, const Repair *repairs, size_t count,
                   RpError *error) {
    if (count == 0) {
        return patcher->emit(patcher->context, command, error);
    }
    Patch patch = {patcher, repairs, repairs + count, .error = error};
    const bool passed =
        command->opcode == RP_OP_SUBMIT    ? Patch_Submit(&patch, COMMAND_AS(Submit, command))
        : command->opcode == RP_OP_PRESENT ? Patch_Present(&patch, *COMMAND_AS(Present, command))
                                           : Patch_HostCommand(&patch, command);
    Bytes_Free(&patch.encoded);
    ARRAY_FREE(&patch.barriers);
    ARRAY_FREE(&patch.lists);
    ARRAY_FREE(&patch.made);
    ARRAY_FREE(&patch.waits);
    ARRAY_FREE(&patch.signals);
    return passed;
}
