// Recording: each command is checked and encoded at once, with no lock and no allocation of its
// own.
#include "capture/device/core/device.h"
#include "capture/device/core/states.h"
#include "capture/device/shader_view.h"
#include "format/schema/codec.h"
#include "format/schema/walk.h"

#include <reprise/objects.h>
#include <reprise/queue.h>
#include <reprise/recorder.h>
#include <string.h>

enum { RECENT_OBJECTS = 64 };

struct RpRecorder {
    RpDevice *device;
    Recording *list;
    uint64_t count; // of commands so far
    bool in_pass;
    uint32_t recent[RECENT_OBJECTS]; // ids that the list's set has, which saves looking them up
    RpError error;
};

static RpRecorder *Recorder_Create(RpDevice *device, const char *name, bool in_pass) {
    RpRecorder *recorder = calloc(1, sizeof *recorder);
    Recording *list = calloc(1, sizeof *list);
    if (!recorder || !list || (name && !(list->name = strdup(name)))) {
        free(recorder);
        free(list);
        Device_Report(device, &(RpError){RP_ERROR_OUT_OF_MEMORY, "no memory for a recorder"});
        return NULL;
    }
    pthread_mutex_lock(&device->lock);
    list->commands = Spares_Take(&device->spares);
    pthread_mutex_unlock(&device->lock);
    list->queue = RP_QUEUE_COPY;
    list->in_pass = recorder->in_pass = in_pass;
    recorder->device = device;
    recorder->list = list;
    return recorder;
}

RpRecorder *RpDevice_Record(RpDevice *device, const char *name) {
    return Recorder_Create(device, name, false);
}

RpRecorder *RpDevice_RecordPassBundle(RpDevice *device, const char *name) {
    return Recorder_Create(device, name, true);
}

void RpRecorder_Discard(RpRecorder *recorder) {
    if (recorder) {
        Recording_Free(recorder->list);
        free(recorder);
    }
}

// ---- Handles

static bool Recorder_UseNew(RpRecorder *recorder, uint32_t id, ObjectKind kind) {
    RpDevice *device = recorder->device;
    if (!Handles_IsLive(&device->handles, id, kind)) {
        pthread_mutex_lock(&device->lock);
        Handles_Check(&device->handles, id, kind, &recorder->error);
        pthread_mutex_unlock(&device->lock);
        return false;
    }
    recorder->recent[id % RECENT_OBJECTS] = id;
    return Map_Insert(&recorder->list->objects, id) || Error_OutOfMemory(&recorder->error);
}

static inline bool Recorder_Use(RpRecorder *recorder, uint32_t id, ObjectKind kind) {
    return id == 0 ||
           (recorder->recent[id % RECENT_OBJECTS] == id &&
            Handles_IsLive(&recorder->device->handles, id, kind)) ||
           Recorder_UseNew(recorder, id, kind);
}

static void Recorder_VisitHandle(void *context, const Field *field, RpObject *handle) {
    RpRecorder *recorder = context;
    if (recorder->error.code == RP_OK) {
        Recorder_Use(recorder, handle->id, Field_ObjectKind(field));
    }
}

static bool Recorder_UseBindings(RpRecorder *recorder, const RpBindings *bind) {
    if (bind->argument_count > RP_MAX_SHADER_ARGUMENTS) {
        return Error_Set(&recorder->error, RP_ERROR_LIMIT,
                         "%u shader arguments are more than %d: bind the rest with BindDescriptors",
                         bind->argument_count, RP_MAX_SHADER_ARGUMENTS);
    }
    for (uint32_t i = 0; i < bind->argument_count; i++) {
        const RpShaderArgument *argument = &bind->arguments[i];
        if (!Recorder_Use(recorder, argument->view.id, OBJECT_SHADER_VIEW) ||
            !Recorder_Use(recorder, argument->constants.buffer.id, OBJECT_BUFFER)) {
            return false;
        }
    }
    return Recorder_Use(recorder, bind->pipeline.id, OBJECT_PIPELINE);
}

static bool Recorder_UseHandles(RpRecorder *recorder, const AnyCommand *command) {
    // The commands that come by the million skip the walk over their fields.
    switch (command->header.opcode) {
    case RP_OP_DRAW:
        return Recorder_UseBindings(recorder, &command->Draw.bind);
    case RP_OP_DRAW_INDEXED:
        return Recorder_UseBindings(recorder, &command->DrawIndexed.bind);
    case RP_OP_DISPATCH:
        return Recorder_UseBindings(recorder, &command->Dispatch.bind);
    default:
        Command_VisitHandles(&command->header, Recorder_VisitHandle, recorder);
        return recorder->error.code == RP_OK;
    }
}

// ---- What a submission must know of a command

static bool Recorder_Mark(RpRecorder *recorder, Mark mark) {
    mark.end = recorder->list->commands.size;
    mark.number = recorder->count;
    return ARRAY_PUSH(&recorder->list->marks, mark) || Error_OutOfMemory(&recorder->error);
}

static bool Recorder_MarkState(void *recorder, const RpCmdTransition *change) {
    return Recorder_Mark(recorder, (Mark){MARK_STATE, .change = *change});
}

static bool Recorder_AddEventStep(RpRecorder *recorder, RpOpcode opcode, RpEvent event,
                                  bool joined) {
    if (event.id == 0) {
        return Error_Set(&recorder->error, RP_ERROR_STALE_HANDLE, "the event handle is zero");
    }
    return ARRAY_PUSH(&recorder->list->events, (EventStep){opcode, event, joined}) ||
           Error_OutOfMemory(&recorder->error);
}

static bool Recorder_NoteWait(RpRecorder *recorder, const RpCmdWaitEvents *wait) {
    for (uint32_t i = 0; i < wait->event_count; i++) {
        if (!Recorder_AddEventStep(recorder, RP_OP_WAIT_EVENTS, wait->events[i],
                                   i + 1 < wait->event_count)) {
            return false;
        }
    }
    return Command_VisitStateChanges(&wait->header, Recorder_MarkState, recorder);
}

static void Recording_NeedQueue(Recording *list, RpQueueKind kind, RpOpcode opcode) {
    if (kind < list->queue) {
        list->queue = kind;
        list->needs_queue = opcode;
    }
}

// Needs the device's lock.
static bool Recorder_Inherit(RpRecorder *recorder, RpCommandList id) {
    RpError *error = &recorder->error;
    const Recording *bundle = Device_Record(recorder->device, id.id, OBJECT_COMMAND_LIST, error);
    if (!bundle) {
        return false;
    }
    if (bundle->in_pass != recorder->in_pass) {
        return Error_Set(error, RP_ERROR_INVALID, "%s runs %s a render pass: record it with %s",
                         Recording_Describe(bundle).text, bundle->in_pass ? "inside" : "outside",
                         bundle->in_pass ? "RpDevice_Record" : "RpDevice_RecordPassBundle");
    }
    Recording *list = recorder->list;
    Recording_NeedQueue(list, bundle->queue, bundle->needs_queue);
    list->depth = MAX(list->depth, bundle->depth + 1);
    bool room = true;
    for (const MapEntry *entry = NULL; room && (entry = Map_Next(&bundle->objects, entry));) {
        room = Map_Insert(&list->objects, entry->key) != NULL;
    }
    for (size_t i = 0; room && i < bundle->events.count; i++) {
        room = ARRAY_PUSH(&list->events, bundle->events.items[i]);
    }
    return (room || Error_OutOfMemory(error)) &&
           Limits_Check(NULL, LIMIT_BUNDLE_DEPTH, list->depth, "the depth of bundles", error);
}

static bool Recorder_NoteBundle(RpRecorder *recorder, RpCommandList bundle, size_t start) {
    pthread_mutex_lock(&recorder->device->lock);
    const bool passed = Recorder_Inherit(recorder, bundle);
    pthread_mutex_unlock(&recorder->device->lock);
    return passed && Recorder_Mark(recorder, (Mark){MARK_BUNDLE, start, .bundle = bundle});
}

// `start` is where the command's record begins.
static bool Recorder_Note(RpRecorder *recorder, const AnyCommand *command, size_t start) {
    const RpOpcode opcode = command->header.opcode;
    switch (opcode) {
    case RP_OP_BEGIN_RENDER_PASS:
    case RP_OP_BLIT_TEXTURE:
    case RP_OP_RESOLVE_TEXTURE:
        recorder->in_pass = opcode == RP_OP_BEGIN_RENDER_PASS;
        Recording_NeedQueue(recorder->list, RP_QUEUE_GRAPHICS, opcode);
        return true;
    case RP_OP_END_RENDER_PASS:
        recorder->in_pass = false;
        return !recorder->list->in_pass || Error_Set(&recorder->error, RP_ERROR_INVALID,
                                                     "a bundle cannot end its caller's pass");
    case RP_OP_DISPATCH:
    case RP_OP_DISPATCH_INDIRECT:
        Recording_NeedQueue(recorder->list, RP_QUEUE_COMPUTE, opcode);
        return true;
    case RP_OP_TRANSITION:
        if (command->Transition.before == RP_STATE_UNDEFINED) {
            return Recorder_Mark(recorder,
                                 (Mark){MARK_TRANSITION, start, .change = command->Transition});
        }
        return Command_VisitStateChanges(&command->header, Recorder_MarkState, recorder);
    case RP_OP_BARRIER:
        return Command_VisitStateChanges(&command->header, Recorder_MarkState, recorder);
    case RP_OP_SET_EVENT:
        return Recorder_AddEventStep(recorder, opcode, command->SetEvent.event, false);
    case RP_OP_RESET_EVENT:
        return Recorder_AddEventStep(recorder, opcode, command->ResetEvent.event, false);
    case RP_OP_WAIT_EVENTS:
        return Recorder_NoteWait(recorder, &command->WaitEvents);
    case RP_OP_BIND_DESCRIPTORS:
        return Descriptors_CheckTypes(command->BindDescriptors.descriptors,
                                      command->BindDescriptors.descriptor_count, &recorder->error);
    case RP_OP_EXECUTE_BUNDLE:
        return Recorder_NoteBundle(recorder, command->ExecuteBundle.bundle, start);
    default:
        return true;
    }
}

// ---- Adding

static bool Recorder_FailPlace(RpRecorder *recorder, const CommandSchema *schema) {
    if (!(schema->places & (PLACE_LIST | PLACE_PASS))) {
        return Error_Set(&recorder->error, RP_ERROR_INVALID,
                         "a list cannot hold this command: call the device instead");
    }
    return Error_Set(&recorder->error, RP_ERROR_INVALID, "this command belongs %s a render pass",
                     recorder->in_pass ? "outside" : "inside");
}

static bool Recorder_Append(RpRecorder *recorder, const RpCommand *header) {
    Bytes *commands = &recorder->list->commands;
    const size_t start = commands->size;
    // Encoding comes first, as it refuses an unknown command and an array that is NULL.
    if (!Command_Encode(header, commands, NULL, &recorder->error)) {
        return false;
    }
    const CommandSchema *schema = schema_commands[header->opcode];
    if (!(schema->places & (recorder->in_pass ? PLACE_PASS : PLACE_LIST))) {
        return Recorder_FailPlace(recorder, schema);
    }
    // A program built against an older header has a shorter struct.
    AnyCommand grown;
    if (UNLIKELY(header->size < schema->type.size)) {
        memset(&grown, 0, schema->type.size);
        header = memcpy(&grown, header, header->size);
    }
    const AnyCommand *command = (const AnyCommand *)header;
    return Recorder_UseHandles(recorder, command) && Recorder_Note(recorder, command, start);
}

static void Recorder_Blame(RpRecorder *recorder, uint64_t number, RpOpcode opcode) {
    const char *name = RpOpcode_Name(opcode);
    Error_WritePrefix(&recorder->error, "command %s (%s) of %s", Text_Count(number).text,
                      name ? name : "unknown", Recording_Describe(recorder->list).text);
}

void RpRecorder_Add(RpRecorder *recorder, const RpCommand *command) {
    if (LIKELY(recorder && recorder->error.code == RP_OK)) {
        recorder->count++;
        if (UNLIKELY(!Recorder_Append(recorder, command))) {
            Recorder_Blame(recorder, recorder->count, command->opcode);
        }
    }
}

void RpRecorder_AddAll(RpRecorder *recorder, RpBytes commands) {
    for (size_t at = 0; recorder && recorder->error.code == RP_OK && at < commands.size;) {
        const uint8_t *next = (const uint8_t *)commands.data + at;
        const RpCommand *command = (const void *)next;
        const size_t left = commands.size - at;
        if (!commands.data || (uintptr_t)next % _Alignof(RpCommand) || left < sizeof *command ||
            command->size > left) {
            Error_Write(&recorder->error, RP_ERROR_INVALID,
                        "byte %zu of the commands for %s is not the aligned start of a whole one",
                        at, Recording_Describe(recorder->list).text);
            return;
        }
        RpRecorder_Add(recorder, command);
        at += command->size;
    }
}

void RpRecorder_Transition(RpRecorder *recorder, RpTexture texture, RpState after) {
    RP_RECORD(recorder, Transition, .texture = texture, .after = after);
}

void RpRecorder_TransitionBuffer(RpRecorder *recorder, RpBuffer buffer, RpState after) {
    RP_RECORD(recorder, Transition, .buffer = buffer, .after = after);
}

RpCommand *RpCommandBuffer_Push(RpCommandBuffer *buffer, const RpCommand *command) {
    if (!Range_Fits(buffer->size, command->size, buffer->capacity)) {
        return NULL;
    }
    uint8_t *copy = (uint8_t *)buffer->memory + buffer->size;
    buffer->size += command->size;
    return memcpy(copy, command, command->size);
}

// ---- Finishing

// Needs the device's lock.
static bool Recorder_Check(RpRecorder *recorder) {
    const Recording *list = recorder->list;
    if (recorder->error.code != RP_OK) {
        return false;
    }
    if (recorder->in_pass && !list->in_pass) {
        return Error_Set(&recorder->error, RP_ERROR_INVALID,
                         "%s ends inside a render pass: add EndRenderPass",
                         Recording_Describe(list).text);
    }
    if (!Recording_CheckObjects(recorder->device, list, &recorder->error)) {
        return false;
    }
    const Objects *objects = Executor_Objects(recorder->device->mirror);
    for (size_t i = 0; i < list->marks.count; i++) {
        const Mark *mark = &list->marks.items[i];
        if (mark->kind != MARK_BUNDLE &&
            !Transition_Check(objects, &mark->change, &recorder->error)) {
            Recorder_Blame(recorder, mark->number,
                           mark->kind == MARK_STATE ? RP_OP_BARRIER : RP_OP_TRANSITION);
            return false;
        }
    }
    return true;
}

static bool Recorder_Publish(RpRecorder *recorder, RpCommandList *id) {
    RpDevice *device = recorder->device;
    Recording *list = recorder->list;
    if (!Recorder_Check(recorder) ||
        !Handles_Issue(&device->handles, &list->id.id, &recorder->error)) {
        return false;
    }
    if (!Map_Put(&device->records, list->id.id, list)) {
        return Error_OutOfMemory(&recorder->error);
    }
    Handles_Publish(&device->handles, list->id.id, OBJECT_COMMAND_LIST);
    *id = list->id;
    return true;
}

static RpResult Recorder_Finish(RpRecorder *recorder, const char *call, RpCommandList *list) {
    Device_Enter(recorder->device);
    const bool passed = Recorder_Publish(recorder, list);
    const RpResult result = Device_Leave(recorder->device, call, passed, &recorder->error);
    if (passed) {
        free(recorder);
    } else {
        RpRecorder_Discard(recorder);
    }
    return result;
}

RpCommandList RpRecorder_Finish(RpRecorder *recorder) {
    RpCommandList list = {0};
    if (recorder) {
        Recorder_Finish(recorder, __func__, &list);
    }
    return list;
}

RpResult RpRecorder_Submit(RpRecorder *recorder, RpQueue queue) {
    if (!recorder) {
        return RP_ERROR_OUT_OF_MEMORY;
    }
    RpDevice *device = recorder->device;
    RpCommandList list = {0};
    RpResult result = Recorder_Finish(recorder, __func__, &list);
    if (result == RP_OK) {
        result = RpDevice_Submit(device, &(RpSubmitDesc){queue, &list, 1});
        const RpResult destroyed = RpDevice_DestroyObject(device, RP_OBJECT(list));
        result = OR_DEFAULT(result, destroyed);
    }
    return result;
}
