// Checks uses and transitions against the states that resources are in. It never changes a state
// unless a command says so.
#include "replay/executor/accesses/gather.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    WRITING = RP_ACCESS_STORAGE_WRITE | RP_ACCESS_COLOR_WRITE | RP_ACCESS_DEPTH_STENCIL_WRITE |
              RP_ACCESS_TRANSFER_WRITE | RP_ACCESS_HOST_WRITE | RP_ACCESS_STREAM_OUTPUT_WRITE |
              RP_ACCESS_STREAM_COUNTER_WRITE,
};

static const char *State_Name(RpState state) {
    return Type_ValueName(&type_RpState, state);
}

// Starts the message for a resource, or one subresource of it, in the wrong state.
static void Resource_DescribeState(const Resource *resource, Subresource where, RpState state,
                                   RpError *error) {
    char place[64] = "";
    if (resource->object.kind == OBJECT_TEXTURE) {
        const Texture *texture = &((const TextureObject *)resource)->texture;
        if (texture->desc.mips * texture->desc.layers * texture->plane_count > 1) {
            snprintf(place, sizeof place, " (%smip %u, layer %u)",
                     where.aspect == RP_ASPECT_STENCIL ? "stencil, " : "", where.mip, where.layer);
        }
    }
    Error_Write(error, RP_ERROR_WRONG_STATE, "%s%s is in state %s",
                Object_Describe(&resource->object).text, place, State_Name(state));
}

static void Resource_AddWriter(const Resource *resource, RpError *error) {
    if (resource->written_by != 0) {
        Error_AddLine(error, "last written by command %" PRIu64 " (%s)", resource->written_by,
                      RpOpcode_Name(resource->writer));
    }
}

static bool Access_RefuseState(const Access *access, const Executor *executor, Subresource where,
                               RpState state, RpError *error) {
    const CommandContext *context = Executor_Context(executor);
    const char *wanted = State_Name(Access_UsualState(access));
    Resource_DescribeState(access->resource, where, state, error);
    Error_Write(error, RP_ERROR_WRONG_STATE, "%s but %s, which needs %s", error->message,
                AccessRole_Verb(access->role), wanted);
    Resource_AddWriter(access->resource, error);
    Error_AddLine(error, "fix: transition it to %s before command %" PRIu64, wanted,
                  context && context->pass ? context->pass_begun_by : executor->step->number);
    return false;
}

static bool Access_CheckState(const Access *access, const Executor *executor, RpError *error) {
    if (access->resource->object.kind == OBJECT_BUFFER) {
        const RpState state = ((const BufferObject *)access->resource)->state;
        return Access_AllowsState(access, state) ||
               Access_RefuseState(access, executor, (Subresource){0}, state, error);
    }
    const TextureObject *texture = (const TextureObject *)access->resource;
    int allowed = -1;
    for (Subresource each = {0}; Subresource_Next(&each, &access->subresources);) {
        const RpState state = TextureObject_State(texture, each.aspect, each.mip, each.layer);
        if ((int)state != allowed && !Access_AllowsState(access, state)) {
            return Access_RefuseState(access, executor, each, state, error);
        }
        allowed = (int)state;
    }
    return true;
}

static bool Access_ReplacesAll(const Access *access) {
    if (!access->replaces || access->resource->object.kind == OBJECT_BUFFER) {
        return access->replaces && access->size == access->resource->size;
    }
    const Texture *texture = &((const TextureObject *)access->resource)->texture;
    return access->box.width == 0 && access->subresources.aspects == texture->format->aspects &&
           access->subresources.mip_count == texture->desc.mips &&
           access->subresources.layer_count == texture->desc.layers;
}

static bool Access_Check(const Access *access, const Executor *executor, RpError *error) {
    if (UNLIKELY(access->resource->indeterminate && access->reads)) {
        Error_Write(error, RP_ERROR_INDETERMINATE,
                    "%s is indeterminate: work that wrote it was stopped part of the way through",
                    Object_Describe(&access->resource->object).text);
        Resource_AddWriter(access->resource, error);
        Error_AddLine(error, "fix: clear or overwrite all of it first");
        return false;
    }
    return executor->options.states == STATES_IGNORED || Access_CheckState(access, executor, error);
}

static bool Executor_Excuse(const Executor *executor, const RpError *error) {
    return error->code != RP_ERROR_INDETERMINATE && Executor_Tolerate(executor, error);
}

// Whether the shader may never get to this access.
static bool Access_IsUncertain(const Access *access, const Work *work) {
    return access->role == ROLE_POINTER ||
           (access->descriptor &&
            ShaderBinding_IsArray(&ShaderProgram_Interface(work->stages[access->shader].program)
                                       ->bindings[access->slot]));
}

static bool Stage_CheckLive(const Stage *stage, const Executor *executor, uint32_t slot,
                            uint32_t element, RpError *error) {
    if (!stage->slots[slot].has_stale || element >= stage->bindings.slots[slot].count ||
        Descriptor_CheckLive(&stage->slots[slot].descriptors[element], executor, error)) {
        return true;
    }
    ShaderBinding_Blame(&ShaderProgram_Interface(stage->program)->bindings[slot], error);
    return Executor_Tolerate(executor, error);
}

// Checks the single descriptors for objects that are gone, and sets `*touching` if what the shaders
// do with the rest can be told only by running them.
static bool Work_CheckBindings(const Executor *executor, bool *touching, RpError *error) {
    const bool strict = executor->options.states == STATES_STRICT;
    const bool tracks = executor->options.track_touches;
    for (size_t i = 0; i < SHADER_STAGE_COUNT; i++) {
        const Stage *stage = &executor->work.stages[i];
        const ShaderInterface *interface =
            stage->program ? ShaderProgram_Interface(stage->program) : NULL;
        for (uint32_t slot = 0; interface && slot < interface->binding_count; slot++) {
            const ShaderBinding *binding = &interface->bindings[slot];
            const bool array = ShaderBinding_IsArray(binding);
            if (!array && !Stage_CheckLive(stage, executor, slot, 0, error)) {
                return false;
            }
            *touching |= strict && array && stage->slots[slot].has_stale;
            *touching |= tracks && (array || binding->writes ||
                                    binding->type == RP_DESCRIPTOR_STORAGE_BUFFER);
        }
        *touching |= tracks && interface && interface->uses_pointers;
    }
    return true;
}

static bool Work_NeedsCheck(const Executor *executor) {
    const RpOpcode opcode = executor->step->command->opcode;
    // Indices and arguments may come from another buffer each time.
    return !(executor->work.current & WORK_CHECKED) || executor->work.touching ||
           opcode != RP_OP_DRAW || Executor_List(executor)->condition;
}

static void Resource_NoteWriter(Resource *resource, const Step *step) {
    resource->written_by = step->number;
    resource->writer = step->command->opcode;
}

// A draw's list is kept for the draws after it that reach the same resources.
static bool Executor_NoteWrites(Executor *executor, RpError *error) {
    Work *work = &executor->work;
    work->written.count = work->pipeline ? 0 : work->written.count;
    for (size_t i = 0; i < executor->accesses.count; i++) {
        const Access *access = &executor->accesses.items[i];
        if (!(access->access & WRITING)) {
            continue;
        }
        if (work->pipeline && !ARRAY_PUSH(&work->written, access->resource)) {
            return Error_OutOfMemory(error);
        }
        Resource_NoteWriter(access->resource, executor->step);
        access->resource->indeterminate &= !Access_ReplacesAll(access);
    }
    work->current |= work->pipeline ? WORK_CHECKED : 0;
    return true;
}

bool Executor_CheckBefore(Executor *executor, RpError *error) {
    Work *work = &executor->work;
    if (work->pipeline && !Work_NeedsCheck(executor)) {
        for (size_t i = 0; i < work->written.count; i++) {
            Resource_NoteWriter(work->written.items[i], executor->step);
        }
        return true;
    }
    bool touching = false;
    if (!Executor_Gather(executor, DETAIL_STATES, error) ||
        (work->pipeline && !Work_CheckBindings(executor, &touching, error))) {
        return false;
    }
    const Access *accesses = executor->accesses.items;
    for (size_t i = 0; i < executor->accesses.count; i++) {
        if (Access_Check(&accesses[i], executor, error)) {
            continue;
        }
        if (Access_IsUncertain(&accesses[i], work)) {
            touching |= executor->options.states == STATES_STRICT;
        } else if (!Executor_Excuse(executor, error)) {
            return false;
        }
    }
    return Executor_NoteWrites(executor, error) &&
           (!work->pipeline || Work_SetTouching(executor, touching, error));
}

static bool Stage_CheckTouchedLive(const Stage *stage, const Executor *executor, RpError *error) {
    const ShaderTouch *touches;
    size_t count;
    if (!ShaderTouches_List(stage->bindings.touches, &touches, &count)) {
        return Error_OutOfMemory(error);
    }
    const ShaderBinding *bindings = ShaderProgram_Interface(stage->program)->bindings;
    for (size_t i = 0; i < count; i++) {
        const uint32_t slot = touches[i].slot;
        if (slot != TOUCH_SLOT_POINTER && ShaderBinding_IsArray(&bindings[slot]) &&
            !Stage_CheckLive(stage, executor, slot, touches[i].element, error)) {
            return false;
        }
    }
    return true;
}

bool Executor_CheckAfter(Executor *executor, RpError *error) {
    const Work *work = &executor->work;
    if (!work->pipeline || !work->touching) {
        return true;
    }
    if (!Executor_Flush(executor, error) || !Executor_Gather(executor, DETAIL_TOUCHED, error)) {
        return false;
    }
    for (size_t i = 0; i < SHADER_STAGE_COUNT; i++) {
        if (work->stages[i].program && !Stage_CheckTouchedLive(&work->stages[i], executor, error)) {
            return false;
        }
    }
    for (size_t i = 0; i < executor->accesses.count; i++) {
        const Access *access = &executor->accesses.items[i];
        if (Access_IsUncertain(access, work) && !Access_Check(access, executor, error) &&
            !Executor_Excuse(executor, error)) {
            return false;
        }
    }
    return true;
}

// The acquiring half of a handover finds that the releasing half has changed the state.
static bool Barrier_CheckBefore(const RpBarrier *barrier, const Resource *resource,
                                Subresource where, RpState state, RpError *error) {
    if (barrier->before == RP_STATE_UNDEFINED || barrier->before == state ||
        (barrier->handover == RP_HANDOVER_ACQUIRE && barrier->after == state)) {
        return true;
    }
    Resource_DescribeState(resource, where, state, error);
    Error_Write(error, RP_ERROR_WRONG_STATE, "%s but the barrier expects %s", error->message,
                State_Name(barrier->before));
    Resource_AddWriter(resource, error);
    Error_AddLine(error, "fix: give %s as the state before", State_Name(state));
    return false;
}

static bool Executor_TransitionTexture(const Executor *executor, const RpBarrier *barrier,
                                       RpError *error) {
    const TextureObject *texture = Executor_Texture(executor, barrier->texture, error);
    RpSubresources range = barrier->subresources;
    if (!texture || !Texture_ResolveSubresources(&texture->texture, &range, error)) {
        return false;
    }
    if (barrier->after == RP_STATE_UNDEFINED) {
        return true;
    }
    bool matches = true;
    for (Subresource each = {0}; matches && Subresource_Next(&each, &range);) {
        matches = Barrier_CheckBefore(
            barrier, &texture->resource, each,
            TextureObject_State(texture, each.aspect, each.mip, each.layer), error);
    }
    if (!matches && !Executor_Tolerate(executor, error)) {
        return false;
    }
    for (Subresource each = {0}; Subresource_Next(&each, &range);) {
        *TextureObject_StateSlot(texture, each.aspect, each.mip, each.layer) =
            (uint8_t)barrier->after;
    }
    return true;
}

static bool Executor_TransitionBuffer(const Executor *executor, const RpBarrier *barrier,
                                      RpError *error) {
    BufferObject *buffer = Executor_Buffer(executor, barrier->range.buffer, error);
    if (!buffer || barrier->after == RP_STATE_UNDEFINED) {
        return buffer != NULL;
    }
    if (!Barrier_CheckBefore(barrier, &buffer->resource, (Subresource){0}, buffer->state, error) &&
        !Executor_Tolerate(executor, error)) {
        return false;
    }
    buffer->state = barrier->after;
    return true;
}

bool Executor_Transition(Executor *executor, const RpBarrier *barrier, RpError *error) {
    if (barrier->texture.id != 0) {
        return Executor_TransitionTexture(executor, barrier, error);
    }
    return barrier->range.buffer.id == 0 || Executor_TransitionBuffer(executor, barrier, error);
}
