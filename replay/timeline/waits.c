// What queues wait for, and how to say so when it never comes.
#include "replay/timeline/state.h"

#include <inttypes.h>

// An object that is gone holds nothing back: the step itself then fails and names it.
static Obstacle Timeline_Unmet(const Timeline *timeline, uint32_t id, uint64_t value) {
    const Node *node = Map_Get(&timeline->nodes, id);
    return node && node->value < value ? (Obstacle){node, value} : (Obstacle){0};
}

static Obstacle Timeline_UnmetPoint(const Timeline *timeline, const RpFencePoint *points,
                                    uint32_t count) {
    Obstacle obstacle = {0};
    for (uint32_t i = 0; i < count && !obstacle.node; i++) {
        obstacle = Timeline_Unmet(timeline, points[i].fence.id, points[i].value);
    }
    return obstacle;
}

// What the next command of a submission that has started waits for.
static Obstacle Submission_Obstacle(const Operation *operation, const Timeline *timeline) {
    Obstacle obstacle = {0};
    if (operation->cursors.count == 0) {
        return obstacle;
    }
    const Cursor *cursor = &operation->cursors.items[operation->cursors.count - 1];
    const RpCommand *command = cursor->list->commands.items[cursor->next];
    if (command->opcode == RP_OP_WAIT_EVENTS) {
        const RpCmdWaitEvents *wait = COMMAND_AS(WaitEvents, command);
        for (uint32_t i = 0; i < wait->event_count && !obstacle.node; i++) {
            obstacle = Timeline_Unmet(timeline, wait->events[i].id, 1);
        }
    }
    return obstacle;
}

Obstacle Operation_Obstacle(const Operation *operation, const Timeline *timeline) {
    if (operation->submission != 0) {
        return Submission_Obstacle(operation, timeline);
    }
    const AnyCommand *command = (const AnyCommand *)operation->command;
    switch (command->header.opcode) {
    case RP_OP_SUBMIT:
        return Timeline_UnmetPoint(timeline, command->Submit.waits, command->Submit.wait_count);
    case RP_OP_PRESENT:
        return Timeline_UnmetPoint(timeline, command->Present.waits, command->Present.wait_count);
    case RP_OP_WAIT:
        return Timeline_Unmet(timeline, command->Wait.fence.id, command->Wait.value);
    default:
        return (Obstacle){0};
    }
}

static bool List_SetsEvent(const List *list, RpObject event) {
    for (size_t i = 0; i < list->commands.count; i++) {
        const RpCommand *command = list->commands.items[i];
        if (command->opcode == RP_OP_SET_EVENT &&
            COMMAND_AS(SetEvent, command)->event.id == event.id) {
            return true;
        }
    }
    for (size_t i = 0; i < list->bundles.count; i++) {
        if (List_SetsEvent(list->bundles.items[i], event)) {
            return true;
        }
    }
    return false;
}

static bool Operation_Removes(const Operation *operation, Obstacle obstacle) {
    RpFencePoint single;
    uint32_t count;
    const RpFencePoint *points = Command_Signals(operation->command, &single, &count);
    for (uint32_t i = 0; i < count; i++) {
        if (points[i].fence.id == obstacle.node->handle.id && points[i].value >= obstacle.value) {
            return true;
        }
    }
    for (size_t i = 0; i < operation->lists.count; i++) {
        if (List_SetsEvent(operation->lists.items[i], obstacle.node->handle)) {
            return true;
        }
    }
    return false;
}

// The queue whose waiting work would remove the obstacle, or NULL.
static const Node *Timeline_FindSignaller(const Timeline *timeline, Obstacle obstacle) {
    for (size_t i = 0; i < timeline->busy_queues.count; i++) {
        const Node *queue = timeline->busy_queues.items[i];
        for (const Operation *each = queue->first; each; each = each->next) {
            if (Operation_Removes(each, obstacle)) {
                return queue;
            }
        }
    }
    return NULL;
}

static void Queue_DescribeWait(const Node *queue, const Timeline *timeline, RpError *error) {
    const Obstacle obstacle = Operation_Obstacle(queue->first, timeline);
    if (!obstacle.node) {
        return;
    }
    Bytes line = {0};
    Bytes_Format(&line, "%s waits for %s", Node_Describe(queue).text,
                 Node_Describe(obstacle.node).text);
    if (obstacle.node->creator == RP_OP_CREATE_FENCE) {
        Bytes_Format(&line, " to go from %" PRIu64 " to %" PRIu64, obstacle.node->value,
                     obstacle.value);
    }
    const Node *signaller = Timeline_FindSignaller(timeline, obstacle);
    if (signaller) {
        Bytes_Format(&line, ", which %s signals after its own wait", Node_Describe(signaller).text);
    } else {
        Bytes_AppendString(&line, ", which nothing signals");
    }
    Error_AddLine(error, "%s", Bytes_String(&line));
    Bytes_Free(&line);
}

bool Timeline_CheckIdle(const Timeline *timeline, RpError *error) {
    if (timeline->busy_queues.count == 0) {
        return true;
    }
    Error_Write(error, RP_ERROR_DEADLOCK, "deadlock: submitted work can never run");
    for (size_t i = 0; i < timeline->busy_queues.count; i++) {
        Queue_DescribeWait(timeline->busy_queues.items[i], timeline, error);
    }
    return false;
}

bool Timeline_IsIdle(const Timeline *timeline, RpQueue queue) {
    const Node *node = Map_Get(&timeline->nodes, queue.id);
    return queue.id == 0 ? timeline->busy_queues.count == 0 : !node || !node->first;
}

bool Timeline_VisitPending(const Timeline *timeline, PendingVisitor *visit, void *context,
                           RpError *error) {
    const size_t queue_count = timeline->busy_queues.count;
    const Operation **heads = calloc(queue_count + 1, sizeof *heads);
    bool visited = heads || Error_OutOfMemory(error);
    for (size_t i = 0; i < queue_count && visited; i++) {
        const Node *queue = timeline->busy_queues.items[i];
        heads[i] = queue->first;
        if (heads[i]->submission != 0) {
            visited = Error_Set(error, RP_ERROR_UNSUPPORTED,
                                "%s is in the middle of a submission, waiting for an event",
                                Node_Describe(queue).text);
        }
    }
    while (visited) {
        const Operation **oldest = NULL;
        for (size_t i = 0; i < queue_count; i++) {
            if (heads[i] && (!oldest || heads[i]->record < (*oldest)->record)) {
                oldest = &heads[i];
            }
        }
        if (!oldest) {
            break;
        }
        visited = visit(context, (*oldest)->command, error);
        *oldest = (*oldest)->next;
    }
    free(heads);
    return visited;
}
