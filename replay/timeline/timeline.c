// Queues the host's operations, and picks the next step.
#include "format/schema/walk.h"
#include "replay/timeline/state.h"

#include <inttypes.h>

Timeline *Timeline_Create(const TimelineOptions *options, RpError *error) {
    Timeline *timeline = malloc(sizeof *timeline);
    if (!timeline) {
        Error_OutOfMemory(error);
        return NULL;
    }
    *timeline = (Timeline){.readbacks_end_frames = options->readbacks_end_frames,
                           .frame = OR_DEFAULT(options->first_frame, 1)};
    if (options->limits) {
        timeline->limits = *options->limits;
    }
    return timeline;
}

static void Operation_Free(Operation *operation) {
    if (!operation) {
        return;
    }
    for (size_t i = 0; i < operation->lists.count; i++) {
        List_Release(operation->lists.items[i]);
    }
    ARRAY_FREE(&operation->lists);
    ARRAY_FREE(&operation->cursors);
    Arena_Free(&operation->arena);
    free(operation);
}

// Takes the first operation off its queue. It lasts until the next one is retired.
static void Timeline_Retire(Timeline *timeline, Node *queue) {
    Operation_Free(timeline->finished);
    timeline->finished = queue->first;
    timeline->running = NULL;
    queue->first = queue->first->next;
    if (queue->first) {
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < timeline->busy_queues.count; i++) {
        if (timeline->busy_queues.items[i] != queue) {
            timeline->busy_queues.items[kept++] = timeline->busy_queues.items[i];
        }
    }
    timeline->busy_queues.count = kept;
}

void Timeline_Abandon(Timeline *timeline) {
    while (timeline->busy_queues.count > 0) {
        Timeline_Retire(timeline, timeline->busy_queues.items[0]);
    }
}

void Timeline_Destroy(Timeline *timeline) {
    if (!timeline) {
        return;
    }
    Timeline_Abandon(timeline);
    Operation_Free(timeline->finished);
    Timeline_FreeNodes(timeline);
    ARRAY_FREE(&timeline->busy_queues);
    free(timeline);
}

// Whether the command waits its turn in a queue, and in which.
static bool Command_IsQueued(const RpCommand *header, RpQueue *queue) {
    const AnyCommand *command = (const AnyCommand *)header;
    switch (header->opcode) {
    case RP_OP_SUBMIT:
        *queue = command->Submit.queue;
        return true;
    case RP_OP_PRESENT:
        *queue = command->Present.queue;
        return true;
    case RP_OP_SIGNAL:
        *queue = command->Signal.queue;
        break;
    case RP_OP_WAIT:
        *queue = command->Wait.queue;
        break;
    case RP_OP_READBACK:
        *queue = command->Readback.queue;
        break;
    case RP_OP_BEGIN_LABEL:
        *queue = command->BeginLabel.queue;
        break;
    case RP_OP_END_LABEL:
        *queue = command->EndLabel.queue;
        break;
    case RP_OP_INSERT_LABEL:
        *queue = command->InsertLabel.queue;
        break;
    default:
        return false;
    }
    return queue->id != 0;
}

static bool Operation_HoldLists(Operation *operation, const Timeline *timeline, RpError *error) {
    if (operation->command->opcode != RP_OP_SUBMIT) {
        return true;
    }
    const RpCmdSubmit *submit = COMMAND_AS(Submit, operation->command);
    uint64_t length = 0;
    for (uint32_t i = 0; i < submit->list_count; i++) {
        const Node *node =
            Timeline_Expect(timeline, submit->lists[i].id, RP_OP_CREATE_COMMAND_LIST, error);
        if (!node || !(ARRAY_PUSH(&operation->lists, node->list) || Error_OutOfMemory(error))) {
            return false;
        }
        node->list->references++;
        length = Size_Add(length, node->list->length);
    }
    return Limits_Check(&timeline->limits, LIMIT_LIST_COMMANDS, length, "the number of commands",
                        error);
}

static bool Timeline_Enqueue(Timeline *timeline, const RpCommand *command, RpQueue handle,
                             RpError *error) {
    Node *queue = Timeline_Expect(timeline, handle.id, RP_OP_CREATE_QUEUE, error);
    Operation *operation = queue ? calloc(1, sizeof *operation) : NULL;
    if (!operation) {
        return queue ? Error_OutOfMemory(error) : false;
    }
    operation->record = timeline->records;
    operation->command = Command_Clone(command, &operation->arena);
    const bool ready =
        (operation->command || Error_OutOfMemory(error)) &&
        Operation_HoldLists(operation, timeline, error) &&
        (queue->first || ARRAY_PUSH(&timeline->busy_queues, queue) || Error_OutOfMemory(error));
    if (!ready) {
        Operation_Free(operation);
        return false;
    }
    *(queue->first ? &queue->last->next : &queue->first) = operation;
    queue->last = operation;
    return true;
}

bool Timeline_Push(Timeline *timeline, const RpCommand *command, RpError *error) {
    timeline->records++;
    RpQueue queue;
    bool accepted = true;
    if (!(Schema_Find(command->opcode)->places & (PLACE_HOST | PLACE_NOTE))) {
        accepted = Error_Set(error, RP_ERROR_INVALID, "this command belongs in a command list");
    } else if (Command_IsQueued(command, &queue)) {
        accepted = Timeline_Enqueue(timeline, command, queue, error);
    } else {
        timeline->host = command;
    }
    const Step place = {
        .command = command, .number = timeline->commands + 1, .frame = timeline->frame};
    return accepted || Step_Blame(&place, error);
}

static const char *Queue_Scope(const Node *queue) {
    const RpCmdBeginRenderPass *pass = queue->first ? queue->first->pass : NULL;
    if (pass && pass->name) {
        return pass->name;
    }
    return queue->labels.count > 0 ? queue->labels.items[queue->labels.count - 1] : NULL;
}

// Starts the step for a command, which takes the next number unless it is of another `kind`.
static Step *Timeline_Begin(Timeline *timeline, StepKind kind, const RpCommand *command,
                            const Node *queue) {
    timeline->commands += kind == STEP_COMMAND;
    timeline->step = (Step){
        .kind = kind,
        .command = command,
        .number = timeline->commands,
        .frame = timeline->frame,
        .record = queue ? queue->first->record : timeline->records,
        .submission = queue ? queue->first->submission : 0,
        .queue = {queue ? queue->handle.id : 0},
    };
    return &timeline->step;
}

// Takes a step that is all of a host command: anything but a Submit.
static bool Timeline_StepWhole(Timeline *timeline, const RpCommand *command, Node *queue,
                               RpError *error) {
    const bool note = Schema_Find(command->opcode)->places == PLACE_NOTE;
    Step *step = Timeline_Begin(timeline, note ? STEP_NOTE : STEP_COMMAND, command, queue);
    step->ends_frame = command->opcode == RP_OP_PRESENT ||
                       (command->opcode == RP_OP_READBACK && timeline->readbacks_end_frames);
    timeline->frame += step->ends_frame;
    if (command->opcode == RP_OP_RESUME) {
        const uint64_t frame = COMMAND_AS(Resume, command)->frame;
        if (frame < timeline->frame || frame > INT64_MAX) {
            return Error_Set(error, RP_ERROR_INVALID, "frame %" PRIu64 " cannot come next", frame);
        }
        step->frame = timeline->frame = frame;
    }
    const bool applied = Timeline_Apply(timeline, command, queue, error);
    if (queue) {
        step->scope = Queue_Scope(queue);
        Timeline_Retire(timeline, queue);
    }
    return applied;
}

// Moves past lists that have ended, so that the top cursor, if any, has a command to run.
static bool Submission_Settle(Operation *submission, RpError *error) {
    for (;;) {
        while (submission->cursors.count > 0) {
            const Cursor *top = &submission->cursors.items[submission->cursors.count - 1];
            if (top->next < top->list->commands.count) {
                return true;
            }
            if (submission->pass && submission->pass_depth == submission->cursors.count) {
                return Error_Set(error, RP_ERROR_INVALID, "the list ends inside a render pass");
            }
            submission->cursors.count--;
        }
        if (submission->next_list == submission->lists.count) {
            return true;
        }
        const Cursor start = {submission->lists.items[submission->next_list++]};
        if (!ARRAY_PUSH(&submission->cursors, start)) {
            return Error_OutOfMemory(error);
        }
    }
}

// Follows the command into or out of a pass or a bundle.
static bool Submission_Advance(Operation *submission, const RpCommand *command, RpError *error) {
    if (!(Schema_Find(command->opcode)->places & (submission->pass ? PLACE_PASS : PLACE_LIST))) {
        return Error_Set(error, RP_ERROR_INVALID, "this command belongs %s a render pass",
                         submission->pass ? "outside" : "inside");
    }
    Cursor *top = &submission->cursors.items[submission->cursors.count - 1];
    if (command->opcode == RP_OP_BEGIN_RENDER_PASS) {
        submission->pass = COMMAND_AS(BeginRenderPass, command);
        submission->pass_depth = submission->cursors.count;
    } else if (command->opcode == RP_OP_END_RENDER_PASS) {
        submission->pass = NULL;
    } else if (command->opcode == RP_OP_EXECUTE_BUNDLE) {
        const Cursor start = {top->list->bundles.items[top->next_bundle++]};
        if (!ARRAY_PUSH(&submission->cursors, start)) {
            return Error_OutOfMemory(error);
        }
    }
    return Submission_Settle(submission, error);
}

static bool Timeline_StepInList(Timeline *timeline, Node *queue, RpError *error) {
    Operation *submission = queue->first;
    Cursor *top = &submission->cursors.items[submission->cursors.count - 1];
    const RpCommand *command = top->list->commands.items[top->next];
    Step *step = Timeline_Begin(timeline, STEP_COMMAND, command, queue);
    step->list = top->list->handle;
    step->index = top->next++;
    step->depth = (uint32_t)submission->cursors.count;
    step->in_pass = submission->pass != NULL;
    const bool applied = Timeline_Apply(timeline, command, queue, error);
    // A pass's name covers both of its ends.
    step->scope = Queue_Scope(queue);
    if (command->opcode == RP_OP_BEGIN_RENDER_PASS && COMMAND_AS(BeginRenderPass, command)->name) {
        step->scope = COMMAND_AS(BeginRenderPass, command)->name;
    }
    return applied && Submission_Advance(submission, command, error);
}

static bool Timeline_StepQueue(Timeline *timeline, Node *queue, RpError *error) {
    Operation *operation = queue->first;
    if (operation->command->opcode != RP_OP_SUBMIT) {
        return Timeline_StepWhole(timeline, operation->command, queue, error);
    }
    timeline->running = queue;
    if (operation->submission == 0) {
        operation->submission = ++timeline->submissions;
        Timeline_Begin(timeline, STEP_COMMAND, operation->command, queue)->scope =
            Queue_Scope(queue);
        return Submission_Settle(operation, error);
    }
    if (operation->cursors.count > 0) {
        return Timeline_StepInList(timeline, queue, error);
    }
    Timeline_Begin(timeline, STEP_SUBMISSION_END, operation->command, queue);
    Timeline_Retire(timeline, queue);
    return Timeline_Apply(timeline, operation->command, queue, error);
}

static Node *Timeline_ChooseQueue(const Timeline *timeline) {
    if (timeline->running && !Operation_Obstacle(timeline->running->first, timeline).node) {
        return timeline->running;
    }
    Node *oldest = NULL;
    for (size_t i = 0; i < timeline->busy_queues.count; i++) {
        Node *queue = timeline->busy_queues.items[i];
        if ((!oldest || queue->first->record < oldest->first->record) &&
            !Operation_Obstacle(queue->first, timeline).node) {
            oldest = queue;
        }
    }
    return oldest;
}

bool Timeline_Next(Timeline *timeline, const Step **step, RpError *error) {
    *step = NULL;
    const RpCommand *host = timeline->host;
    Node *queue = host ? NULL : Timeline_ChooseQueue(timeline);
    timeline->host = NULL;
    if (!host && !queue) {
        timeline->running = NULL;
        return true;
    }
    if (!(host ? Timeline_StepWhole(timeline, host, NULL, error)
               : Timeline_StepQueue(timeline, queue, error))) {
        return Step_Blame(&timeline->step, error);
    }
    *step = &timeline->step;
    return true;
}
