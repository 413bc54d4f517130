// What commands do to queues, fences, events, lists and labels.
#include "format/schema/walk.h"
#include "replay/timeline/state.h"

#include <stdio.h>
#include <string.h>

static const char *Creator_Noun(RpOpcode creator) {
    return creator == RP_OP_CREATE_QUEUE   ? "queue"
           : creator == RP_OP_CREATE_FENCE ? "fence"
           : creator == RP_OP_CREATE_EVENT ? "event"
                                           : "command list";
}

Node *Timeline_Expect(const Timeline *timeline, uint32_t id, RpOpcode creator, RpError *error) {
    Node *node = Map_Get(&timeline->nodes, id);
    if (node && node->creator == creator) {
        return node;
    }
    Error_Write(error, RP_ERROR_STALE_HANDLE, "%s #%u is destroyed, or was never created",
                Creator_Noun(creator), id);
    return NULL;
}

ShortText Node_Describe(const Node *node) {
    return Text_Named(Creator_Noun(node->creator), node->name, node->handle.id);
}

static void Node_Free(Node *node) {
    if (!node) {
        return;
    }
    for (size_t i = 0; i < node->labels.count; i++) {
        free(node->labels.items[i]);
    }
    ARRAY_FREE(&node->labels);
    List_Release(node->list);
    free(node->name);
    free(node);
}

void Timeline_FreeNodes(Timeline *timeline) {
    for (const MapEntry *entry = NULL; (entry = Map_Next(&timeline->nodes, entry));) {
        Node_Free(entry->pointer);
    }
    Map_Free(&timeline->nodes);
}

// Bundles are found now, so a list can hold only older ones and never runs itself.
static bool Timeline_LinkList(const Timeline *timeline, List *list, RpError *error) {
    for (size_t i = 0; i < list->commands.count; i++) {
        const RpCommand *command = list->commands.items[i];
        if (command->opcode != RP_OP_EXECUTE_BUNDLE) {
            continue;
        }
        const uint32_t id = COMMAND_AS(ExecuteBundle, command)->bundle.id;
        if (id == list->handle.id) {
            return Error_Set(error, RP_ERROR_LIMIT,
                             "the list runs itself as a bundle, which is past any limit %s",
                             Limit_Word(LIMIT_BUNDLE_DEPTH));
        }
        const Node *bundle = Timeline_Expect(timeline, id, RP_OP_CREATE_COMMAND_LIST, error);
        if (!bundle) {
            return false;
        }
        if (!List_AddBundle(list, bundle->list)) {
            return Error_OutOfMemory(error);
        }
    }
    const Limits *limits = &timeline->limits;
    return Limits_Check(limits, LIMIT_BUNDLE_DEPTH, list->depth, "the depth of bundles", error) &&
           Limits_Check(limits, LIMIT_LIST_COMMANDS, list->length, "the number of commands", error);
}

static bool Timeline_AddNode(Timeline *timeline, const RpCommand *command, RpError *error) {
    const RpObject handle = Command_Created(command);
    if (handle.id == 0 || Map_Find(&timeline->nodes, handle.id)) {
        return Error_Set(error, RP_ERROR_INVALID, "id %u is not free for a new object", handle.id);
    }
    Node *node = malloc(sizeof *node);
    if (!node) {
        return Error_OutOfMemory(error);
    }
    *node = (Node){handle, command->opcode, strdup(Command_GivenName(command))};
    bool added = true;
    if (command->opcode == RP_OP_CREATE_FENCE) {
        node->value = COMMAND_AS(CreateFence, command)->value;
    } else if (command->opcode == RP_OP_CREATE_COMMAND_LIST) {
        node->list = List_Decode(COMMAND_AS(CreateCommandList, command), error);
        added = node->list && Timeline_LinkList(timeline, node->list, error);
    }
    added = added && (Map_Put(&timeline->nodes, handle.id, node) || Error_OutOfMemory(error));
    if (!added) {
        Node_Free(node);
    }
    return added;
}

static bool Timeline_RemoveNode(Timeline *timeline, RpObject handle, RpError *error) {
    const Node *node = Map_Get(&timeline->nodes, handle.id);
    if (node && node->first) {
        Timeline_CheckIdle(timeline, error);
        return Error_Prefix(error, "%s is destroyed with work left", Node_Describe(node).text);
    }
    Node_Free(Map_Remove(&timeline->nodes, handle.id));
    return true;
}

static void Timeline_RenameNode(const Timeline *timeline, const RpCmdSetName *command) {
    Node *node = Map_Get(&timeline->nodes, command->object.id);
    if (node) {
        free(node->name);
        node->name = strdup(Command_GivenName(&command->header));
    }
}

static bool Timeline_SetEvent(const Timeline *timeline, RpEvent handle, bool set, RpError *error) {
    Node *event = Timeline_Expect(timeline, handle.id, RP_OP_CREATE_EVENT, error);
    if (event) {
        event->value = set;
    }
    return event != NULL;
}

static bool Queue_OpenLabel(Node *queue, const char *name, RpError *error) {
    char *copy = strdup(name);
    if (!copy || !ARRAY_PUSH(&queue->labels, copy)) {
        free(copy);
        return Error_OutOfMemory(error);
    }
    return true;
}

const RpFencePoint *Command_Signals(const RpCommand *command, RpFencePoint *single,
                                    uint32_t *count) {
    switch (command->opcode) {
    case RP_OP_SUBMIT:
        *count = COMMAND_AS(Submit, command)->signal_count;
        return COMMAND_AS(Submit, command)->signals;
    case RP_OP_ACQUIRE:
        *count = COMMAND_AS(Acquire, command)->signal_count;
        return COMMAND_AS(Acquire, command)->signals;
    case RP_OP_SIGNAL:
        *count = 1;
        *single =
            (RpFencePoint){COMMAND_AS(Signal, command)->fence, COMMAND_AS(Signal, command)->value};
        return single;
    default:
        *count = 0;
        return NULL;
    }
}

static bool Timeline_Signal(const Timeline *timeline, const RpCommand *command, RpError *error) {
    RpFencePoint single;
    uint32_t count;
    const RpFencePoint *points = Command_Signals(command, &single, &count);
    for (uint32_t i = 0; i < count; i++) {
        Node *fence = Timeline_Expect(timeline, points[i].fence.id, RP_OP_CREATE_FENCE, error);
        if (!fence) {
            return false;
        }
        fence->value = MAX(fence->value, points[i].value);
    }
    return true;
}

bool Timeline_Apply(Timeline *timeline, const RpCommand *command, Node *queue, RpError *error) {
    switch (command->opcode) {
    case RP_OP_CREATE_QUEUE:
    case RP_OP_CREATE_FENCE:
    case RP_OP_CREATE_EVENT:
    case RP_OP_CREATE_COMMAND_LIST:
        return Timeline_AddNode(timeline, command, error);
    case RP_OP_DESTROY:
        return Timeline_RemoveNode(timeline, COMMAND_AS(Destroy, command)->object, error);
    case RP_OP_SET_NAME:
        Timeline_RenameNode(timeline, COMMAND_AS(SetName, command));
        return true;
    case RP_OP_SET_EVENT:
        return Timeline_SetEvent(timeline, COMMAND_AS(SetEvent, command)->event, true, error);
    case RP_OP_RESET_EVENT:
        return Timeline_SetEvent(timeline, COMMAND_AS(ResetEvent, command)->event, false, error);
    case RP_OP_BEGIN_LABEL:
        return !queue || Queue_OpenLabel(queue, Command_GivenName(command), error);
    case RP_OP_END_LABEL:
        // A capture that starts mid-run may close labels that it never saw open.
        if (queue && queue->labels.count > 0) {
            free(queue->labels.items[--queue->labels.count]);
        }
        return true;
    case RP_OP_SUBMIT:
    case RP_OP_ACQUIRE:
    case RP_OP_SIGNAL:
        return Timeline_Signal(timeline, command, error);
    default:
        return true;
    }
}

uint64_t Timeline_Value(const Timeline *timeline, RpObject object) {
    const Node *node = Map_Get(&timeline->nodes, object.id);
    return node ? node->value : 0;
}

const char *const *Timeline_Labels(const Timeline *timeline, RpQueue queue, size_t *count) {
    const Node *node = Map_Get(&timeline->nodes, queue.id);
    *count = node ? node->labels.count : 0;
    return node ? (const char *const *)node->labels.items : NULL;
}

bool Timeline_HasBundles(const Timeline *timeline, RpCommandList list, const Map *present) {
    const Node *node = Map_Get(&timeline->nodes, list.id);
    for (size_t i = 0; node && node->list && i < node->list->bundles.count; i++) {
        if (!Map_Find(present, node->list->bundles.items[i]->handle.id)) {
            return false;
        }
    }
    return true;
}
