#include "capture/device/core/states.h"

#include "capture/device/core/worker.h"

typedef struct Split {
    const TextureObject *texture;
    const RpCmdTransition *whole;
    StateVisitor *visit;
    void *context;
} Split;

// Whether all of a resolved range is in one state. `state` gets that of its first subresource.
static bool Split_IsUniform(const Split *split, RpSubresources range, RpState *state) {
    *state =
        TextureObject_State(split->texture, range.aspects & -range.aspects, range.mip, range.layer);
    for (RpAspectFlags left = range.aspects; left; left &= left - 1) {
        for (uint32_t mip = range.mip; mip < range.mip + range.mip_count; mip++) {
            for (uint32_t layer = range.layer; layer < range.layer + range.layer_count; layer++) {
                if (TextureObject_State(split->texture, left & -left, mip, layer) != *state) {
                    return false;
                }
            }
        }
    }
    return true;
}

static bool Split_Emit(const Split *split, RpSubresources range, RpState before) {
    RpCmdTransition part = *split->whole;
    part.subresources = range;
    part.before = before;
    return split->visit(split->context, &part);
}

// `range` is one aspect of one mip.
static bool Split_Layers(const Split *split, RpSubresources range) {
    const uint32_t end = range.layer + range.layer_count;
    for (RpSubresources run = range; run.layer < end; run.layer += run.layer_count) {
        const RpState state = TextureObject_State(split->texture, run.aspects, run.mip, run.layer);
        run.layer_count = 1;
        while (run.layer + run.layer_count < end &&
               TextureObject_State(split->texture, run.aspects, run.mip,
                                   run.layer + run.layer_count) == state) {
            run.layer_count++;
        }
        if (!Split_Emit(split, run, state)) {
            return false;
        }
    }
    return true;
}

// `range` is one aspect.
static bool Split_Mips(const Split *split, RpSubresources range) {
    const uint32_t end = range.mip + range.mip_count;
    for (RpSubresources run = range; run.mip < end; run.mip += run.mip_count) {
        RpState state;
        run.mip_count = end - run.mip;
        while (!Split_IsUniform(split, run, &state) && run.mip_count > 1) {
            run.mip_count--;
        }
        const bool uniform = Split_IsUniform(split, run, &state);
        if (!(uniform ? Split_Emit(split, run, state) : Split_Layers(split, run))) {
            return false;
        }
    }
    return true;
}

static const TextureObject *Transition_Texture(const Objects *objects,
                                               const RpCmdTransition *transition,
                                               RpSubresources *range, RpError *error) {
    const TextureObject *texture =
        Objects_Expect(objects, transition->texture.id, OBJECT_TEXTURE, error);
    *range = transition->subresources;
    if (texture && !Texture_ResolveSubresources(&texture->texture, range, error)) {
        Error_WritePrefix(error, "%s", Object_Describe(&texture->resource.object).text);
        return NULL;
    }
    return texture;
}

bool Transition_Check(const Objects *objects, const RpCmdTransition *transition, RpError *error) {
    if (!transition->texture.id == !transition->buffer.id) {
        return Error_Set(error, RP_ERROR_INVALID, "a transition names one texture or one buffer");
    }
    if (!Type_ValueName(&type_RpState, transition->after)) {
        return Error_Set(error, RP_ERROR_INVALID, "%u is no RpState", transition->after);
    }
    RpSubresources range;
    return transition->buffer.id || Transition_Texture(objects, transition, &range, error);
}

bool Transition_Split(const Objects *objects, const RpCmdTransition *transition,
                      StateVisitor *visit, void *context, RpError *error) {
    Split split = {NULL, transition, visit, context};
    if (transition->buffer.id) {
        const BufferObject *buffer =
            Objects_Expect(objects, transition->buffer.id, OBJECT_BUFFER, error);
        return buffer && Split_Emit(&split, transition->subresources, buffer->state);
    }
    RpSubresources range;
    RpState state;
    if (!(split.texture = Transition_Texture(objects, transition, &range, error))) {
        return false;
    }
    if (Split_IsUniform(&split, range, &state)) {
        return Split_Emit(&split, transition->subresources, state);
    }
    for (RpAspectFlags left = range.aspects; left; left &= left - 1) {
        range.aspects = left & -left;
        if (!Split_Mips(&split, range)) {
            return false;
        }
    }
    return true;
}

typedef struct Catchup {
    Executor *executor;
    RpError *error;
} Catchup;

static bool Catchup_TakeState(void *context, const RpCmdTransition *found) {
    const Catchup *catchup = context;
    RpCmdTransition change = *found;
    change.after = found->before;
    change.before = RP_STATE_UNDEFINED;
    return Executor_RunHostCommand(catchup->executor, &change.header, catchup->error);
}

bool Executor_CopyStates(Executor *to, const Executor *from, RpObject handle, RpError *error) {
    const Resource *resource = Objects_FindResource(Executor_Objects(from), handle);
    if (!resource || !Objects_Find(Executor_Objects(to), handle)) {
        return true;
    }
    RpCmdTransition whole = {RP_HEADER(Transition)};
    *(resource->object.kind == OBJECT_TEXTURE ? &whole.texture.id : &whole.buffer.id) = handle.id;
    return Transition_Split(Executor_Objects(from), &whole, Catchup_TakeState,
                            &(Catchup){to, error}, error);
}
