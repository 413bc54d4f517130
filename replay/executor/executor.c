// The life of an executor and of each step.
#include "format/base/hash.h"
#include "format/schema/walk.h"
#include "replay/executor/machine.h"

#include <inttypes.h>
#include <string.h>

// Queued draws hold scratch memory, so a very long pass is flushed on the way.
enum { MOST_QUEUED_DRAWS = 8192 };

Executor *Executor_Create(const ExecutorOptions *options, RpError *error) {
    Executor *executor = aligned_alloc(_Alignof(Executor), sizeof *executor);
    if (!executor) {
        Error_OutOfMemory(error);
        return NULL;
    }
    *executor = (Executor){
        .options = *options,
        .runtime = {.isa = options->isa, .limits = options->limits, .cancel = options->cancel},
        .objects = {.runtime = &executor->runtime, .dry = options->dry},
    };
    if (Isa_Resolve(&executor->runtime.isa, error)) {
        executor->runtime.pool =
            options->pool ? options->pool : Pool_Create(options->dry ? 1 : options->threads, error);
    }
    if (executor->runtime.pool && !options->dry) {
        executor->raster = Raster_Create(&executor->runtime, error);
    }
    if (!executor->runtime.pool || !(options->dry || executor->raster)) {
        Executor_Destroy(executor);
        return NULL;
    }
    return executor;
}

static void Executor_EndSubmission(Executor *executor, Submission *submission) {
    size_t kept = 0;
    for (size_t i = 0; i < executor->submissions.count; i++) {
        if (executor->submissions.items[i] != submission) {
            executor->submissions.items[kept++] = executor->submissions.items[i];
        }
    }
    executor->submissions.count = kept;
    executor->submission = NULL;
    ARRAY_FREE(&submission->queries);
    free(submission);
}

void Executor_Abandon(Executor *executor) {
    if (executor->raster) {
        Raster_Abandon(executor->raster);
    }
    const Map *live = &executor->objects.live;
    for (const MapEntry *entry = NULL; executor->unsettled && (entry = Map_Next(live, entry));) {
        Resource *resource =
            Objects_FindResource(&executor->objects, (RpObject){(uint32_t)entry->key});
        if (resource && resource->written_by >= executor->unsettled) {
            resource->indeterminate = true;
        }
    }
    while (executor->submissions.count > 0) {
        Executor_EndSubmission(executor, executor->submissions.items[0]);
    }
    executor->in_pass = NULL;
    executor->unsettled = 0;
    executor->work.pipeline = NULL;
    executor->work.current = 0;
}

void Executor_Destroy(Executor *executor) {
    if (!executor) {
        return;
    }
    Executor_Abandon(executor);
    if (executor->raster) {
        Raster_Destroy(executor->raster);
    }
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        if (executor->touches[stage]) {
            ShaderTouches_Destroy(executor->touches[stage]);
        }
    }
    Objects_Free(&executor->objects);
    Pool_Destroy(executor->options.pool ? NULL : executor->runtime.pool);
    Arena_Free(&executor->scratch);
    ARRAY_FREE(&executor->submissions);
    ARRAY_FREE(&executor->addresses);
    ARRAY_FREE(&executor->accesses);
    ARRAY_FREE(&executor->outputs);
    ARRAY_FREE(&executor->work.written);
    free(executor);
}

// A draw runs late, so its fault may surface at a later command.
static bool Executor_Blame(const Executor *executor, RpError *error) {
    const uint64_t draw =
        executor->raster && executor->in_pass ? Raster_FailedCommand(executor->raster) : 0;
    Step place = *executor->step;
    if (draw != 0 && draw != place.number) {
        static const RpCommand some_draw = {.opcode = RP_OP_DRAW};
        place.number = draw;
        place.command = &some_draw;
    }
    return Step_Blame(&place, error);
}

bool Executor_Tolerate(const Executor *executor, const RpError *error) {
    const ExecutorOptions *options = &executor->options;
    if (options->states == STATES_WARN && options->warn) {
        options->warn(options->warn_context, executor->step, error);
    }
    return options->states != STATES_STRICT;
}

static bool Executor_EnterSubmission(Executor *executor, const Step *step, RpError *error) {
    executor->work.current = 0;
    executor->submission = NULL;
    for (size_t i = 0; i < executor->submissions.count; i++) {
        if (executor->submissions.items[i]->context.submission == step->submission) {
            executor->submission = executor->submissions.items[i];
        }
    }
    if (executor->submission || step->submission == 0) {
        return true;
    }
    Submission *fresh = calloc(1, sizeof *fresh);
    if (!fresh || !ARRAY_PUSH(&executor->submissions, fresh)) {
        free(fresh);
        return Error_OutOfMemory(error);
    }
    fresh->context.submission = step->submission;
    fresh->context.queue = step->queue;
    executor->submission = fresh;
    return true;
}

static bool Executor_PrepareCommand(Executor *executor, const Step *step, RpError *error) {
    if (executor->in_pass && executor->in_pass != executor->submission) {
        return Error_Set(error, RP_ERROR_UNSUPPORTED,
                         "another submission waits for an event inside a render pass");
    }
    if (step->in_pass != (executor->in_pass != NULL)) {
        return Error_Set(error, RP_ERROR_INVALID, "one end of its render pass has not run");
    }
    if (executor->queued_draws >= MOST_QUEUED_DRAWS && !Executor_Flush(executor, error)) {
        return false;
    }
    if (!executor->in_pass || executor->queued_draws >= MOST_QUEUED_DRAWS) {
        Arena_Reset(&executor->scratch);
        executor->queued_draws = 0;
        executor->work.current = 0;
    }
    if (step->depth == 1 && step->index == 0) {
        memset(Executor_List(executor), 0, sizeof(ListState));
    }
    if (step->command->opcode == RP_OP_BEGIN_RENDER_PASS) {
        return Pass_Resolve(executor, COMMAND_AS(BeginRenderPass, step->command), error);
    }
    const RpBindings *bind = Command_CarriedBindings(step->command);
    return !bind || Work_Prepare(executor, bind, error);
}

bool Executor_Prepare(Executor *executor, const Step *step, RpError *error) {
    executor->step = step;
    executor->has_run = false;
    executor->work.pipeline = NULL;
    executor->outputs.count = 0;
    const uint64_t current = executor->submission ? executor->submission->context.submission : 0;
    if (step->submission != current && !Executor_EnterSubmission(executor, step, error)) {
        return Executor_Blame(executor, error);
    }
    if (step->kind == STEP_COMMAND && !Executor_PrepareCommand(executor, step, error)) {
        executor->work.pipeline = NULL;
        return Executor_Blame(executor, error);
    }
    return true;
}

static bool Executor_Dispatch(Executor *executor, const RpCommand *command, RpError *error) {
    switch ((RpOpcode)command->opcode) {
#define EXECUTE_CASE(name, opcode)                                                                 \
    case opcode:                                                                                   \
        return Execute_##name(executor, COMMAND_AS(name, command), error);
        EACH_COMMAND(EXECUTE_CASE)
#undef EXECUTE_CASE
    }
    return Error_Set(error, RP_ERROR_UNSUPPORTED, "opcode %u is unknown", command->opcode);
}

static bool Executor_RunCommand(Executor *executor, RpError *error) {
    // The host's own commands are quick, and a live device counts on each of them having run.
    if (executor->submission && Runtime_IsCancelled(&executor->runtime)) {
        return Error_Set(error, RP_ERROR_CANCELLED, "cancelled");
    }
    if (!Executor_CheckBefore(executor, error)) {
        return false;
    }
    executor->unsettled = OR_DEFAULT(executor->unsettled, executor->step->number);
    const bool ran = Executor_Dispatch(executor, executor->step->command, error);
    // Only work that stops part of the way leaves anything half written.
    if (!executor->in_pass &&
        (ran || (error->code != RP_ERROR_CANCELLED && error->code != RP_ERROR_LIMIT))) {
        executor->unsettled = 0;
    }
    executor->has_run = ran;
    return ran && Executor_CheckAfter(executor, error);
}

bool Executor_Run(Executor *executor, RpError *error) {
    if (executor->step->kind == STEP_SUBMISSION_END) {
        Executor_EndSubmission(executor, executor->submission);
    }
    return executor->step->kind != STEP_COMMAND || Executor_RunCommand(executor, error) ||
           Executor_Blame(executor, error);
}

bool Executor_Flush(Executor *executor, RpError *error) {
    return !executor->raster || !executor->in_pass || Raster_Flush(executor->raster, error);
}

bool Executor_Bytes(const Executor *executor, RpBuffer buffer, uint64_t offset, uint64_t size,
                    uint8_t **bytes, RpError *error) {
    const BufferObject *object =
        Objects_ResolveRange(&executor->objects, &(RpBufferRange){buffer, offset, size}, error);
    *bytes = object && object->resource.data ? object->resource.data + offset : NULL;
    return object != NULL;
}

const Objects *Executor_Objects(const Executor *executor) {
    return &executor->objects;
}

const Runtime *Executor_Runtime(const Executor *executor) {
    return &executor->runtime;
}

const CommandContext *Executor_Context(const Executor *executor) {
    return executor->submission ? &executor->submission->context : NULL;
}

void Executor_SetProbe(Executor *executor, const RasterProbe *probe) {
    executor->probe = probe;
}

const FrameOutput *Executor_Outputs(const Executor *executor, size_t *count) {
    *count = executor->outputs.count;
    return executor->outputs.items;
}

uint64_t Executor_Timestamp(const Executor *executor) {
    return executor->timestamp;
}

// Resources are summed, so that neither ids nor the order of destruction count.
uint64_t Executor_Digest(const Executor *executor) {
    uint64_t resources = executor->destroyed_digest;
    for (const MapEntry *entry = NULL; (entry = Map_Next(&executor->objects.live, entry));) {
        const Resource *resource =
            Objects_FindResource(&executor->objects, (RpObject){(uint32_t)entry->key});
        resources += resource ? Resource_Hash(resource) : 0;
    }
    return Hash_Combine(executor->output_digest, resources);
}
