#include "replay/timeline/list.h"

#include "format/schema/codec.h"

static bool List_DecodeCommands(List *list, RpBytes encoded, RpError *error) {
    // Decoded commands point into their bytes.
    encoded.data = Arena_Copy(&list->arena, encoded.data, encoded.size);
    if (!encoded.data) {
        return Error_OutOfMemory(error);
    }
    while (encoded.size > 0) {
        const RpCommand *command;
        if (!Command_Decode(&encoded, &list->arena, NULL, &command, error)) {
            return Error_Prefix(error, "entry %zu", list->commands.count + 1);
        }
        if (command && !(Schema_Find(command->opcode)->places & (PLACE_LIST | PLACE_PASS))) {
            return Error_Set(error, RP_ERROR_INVALID, "a command list cannot hold %s",
                             RpOpcode_Name(command->opcode));
        }
        if (command && !ARRAY_PUSH(&list->commands, command)) {
            return Error_OutOfMemory(error);
        }
    }
    list->length = list->commands.count;
    return true;
}

List *List_Decode(const RpCmdCreateCommandList *creation, RpError *error) {
    List *list = malloc(sizeof *list);
    if (!list) {
        Error_OutOfMemory(error);
        return NULL;
    }
    *list = (List){.handle = creation->id, .references = 1};
    if (!List_DecodeCommands(list, creation->commands, error)) {
        List_Release(list);
        return NULL;
    }
    return list;
}

bool List_AddBundle(List *list, List *bundle) {
    if (!ARRAY_PUSH(&list->bundles, bundle)) {
        return false;
    }
    bundle->references++;
    list->length = Size_Add(list->length, bundle->length);
    list->depth = MAX(list->depth, bundle->depth + 1);
    return true;
}

void List_Release(List *list) {
    if (!list || --list->references > 0) {
        return;
    }
    for (size_t i = 0; i < list->bundles.count; i++) {
        List_Release(list->bundles.items[i]);
    }
    ARRAY_FREE(&list->commands);
    ARRAY_FREE(&list->bundles);
    Arena_Free(&list->arena);
    free(list);
}
