// Follows what a command list binds, and lays a command's traits out in a signature.
#include "inspect/similarity/signer.h"

#include "format/base/hash.h"

#include <string.h>

// The first slot of each trait. Its weight is the distance to the next.
enum {
    SLOT_SUBJECT = 0, // the pipeline, or the first object that the command mentions
    SLOT_FAMILY = 2,  // the command's name, or the family of its subject
    SLOT_OBJECTS = 4, // descriptor sets, or all the objects that it mentions
    SLOT_RELATED = 6, // vertex and index buffers, or the families of all its objects
    SLOT_FIELDS = 8,
    SLOT_CONSTANTS = 12, // a draw or dispatch has these three in place of further fields
    SLOT_DYNAMIC = 14,
    SLOT_SCOPE = 15,
    TRAIT_WEIGHT = 2,
    WORK_WEIGHT = 4, // of a draw or a dispatch, against 1 for other commands
};

// Where SignedState.settings keeps what. Below these, by the number of the RpDynamicBits bit.
enum { SETTING_BACK_FACE = 32, SETTING_CONDITION = 62, SETTING_STREAMS = 63 };

static uint64_t Signer_Key(const Signer *signer, uint32_t id) {
    const HandleKeys *keys = &signer->keys;
    return id == 0 ? 0 : Hash_Combine(1, keys->key ? keys->key(keys->context, (RpObject){id}) : id);
}

static uint64_t Signer_Family(const Signer *signer, uint32_t id) {
    const HandleKeys *keys = &signer->families;
    return id != 0 && keys->key ? Hash_Combine(1, keys->key(keys->context, (RpObject){id}))
                                : Signer_Key(signer, id);
}

// Covers the fields from `first` up to, and without, `end`.
static uint64_t Fields_Hash(const Signer *signer, const RpCommand *command, uint32_t first,
                            uint32_t end) {
    Type part = Schema_Find(command->opcode)->type;
    part.fields += first;
    part.count = end - first;
    return Value_Hash(&part, command, &signer->keys, first);
}

// ---- Bound state

static void Sum_Replace(uint64_t *sum, uint64_t *term, uint64_t value) {
    *sum += value - *term;
    *term = value;
}

static void SignedPoint_Push(SignedPoint *point, uint32_t offset, RpBytes data) {
    if (data.size > 0 && Range_Fits(offset, data.size, sizeof point->pushed)) {
        memcpy(point->pushed + offset, data.data, data.size);
        point->pushed_size = MAX(point->pushed_size, offset + (uint32_t)data.size);
    }
}

static void SignedPoint_BindSet(SignedPoint *point, uint32_t set, RpShaderView view,
                                uint64_t rest) {
    if (set < RP_MAX_SETS) {
        point->views[set] = view;
        point->sets[set] = rest;
        point->set_count = MAX(point->set_count, set + 1);
    }
}

static void Signer_SetParts(Signer *signer, RpDynamicFlags parts, uint32_t base, uint64_t hash) {
    SignedState *state = &signer->state;
    for (; parts != 0; parts &= parts - 1) {
        const uint32_t setting = base + (uint32_t)__builtin_ctz(parts);
        Sum_Replace(&state->dynamic, &state->settings[setting], hash);
    }
}

// A command that sets only some elements of an array adds to what is there.
static void Signer_SetElements(Signer *signer, uint32_t setting, uint32_t first, uint64_t hash) {
    SignedState *state = &signer->state;
    Sum_Replace(&state->dynamic, &state->settings[setting],
                first == 0 ? hash : Hash_Combine(state->settings[setting], hash));
}

static void Signer_FollowSetting(Signer *signer, const RpCommand *command, uint64_t hash) {
    const AnyCommand *any = (const AnyCommand *)(const void *)command;
    switch (command->opcode) {
    case RP_OP_SET_VIEWPORTS:
        Signer_SetElements(signer, __builtin_ctz(RP_DYNAMIC_VIEWPORTS), any->SetViewports.first,
                           hash);
        break;
    case RP_OP_SET_SCISSORS:
        Signer_SetElements(signer, __builtin_ctz(RP_DYNAMIC_SCISSORS), any->SetScissors.first,
                           hash);
        break;
    case RP_OP_BIND_STREAM_BUFFERS:
        Signer_SetElements(signer, SETTING_STREAMS, any->BindStreamBuffers.first, hash);
        break;
    case RP_OP_BEGIN_CONDITIONAL:
        Signer_SetElements(signer, SETTING_CONDITION, 0, hash);
        break;
    case RP_OP_END_CONDITIONAL:
        Signer_SetElements(signer, SETTING_CONDITION, 0, 0);
        break;
    case RP_OP_SET_BLEND_CONSTANTS:
        Signer_SetParts(signer, RP_DYNAMIC_BLEND_CONSTANTS, 0, hash);
        break;
    case RP_OP_SET_DEPTH_BIAS:
        Signer_SetParts(signer, RP_DYNAMIC_DEPTH_BIAS, 0, hash);
        break;
    case RP_OP_SET_VERTEX_LAYOUT:
        Signer_SetParts(signer, RP_DYNAMIC_VERTEX_LAYOUT, 0, hash);
        break;
    case RP_OP_SET_RASTER_STATE:
        Signer_SetParts(signer, any->SetRasterState.parts, 0, hash);
        break;
    case RP_OP_SET_DEPTH_STATE:
        Signer_SetParts(signer, any->SetDepthState.parts, 0, hash);
        break;
    case RP_OP_SET_BLEND_STATE:
        Signer_SetParts(signer, any->SetBlendState.parts, 0, hash);
        break;
    case RP_OP_SET_STENCIL_STATE:
        Signer_SetParts(signer, any->SetStencilState.parts,
                        any->SetStencilState.faces == RP_FACES_BACK ? SETTING_BACK_FACE : 0, hash);
        break;
    default:
        break;
    }
}

static void Signer_BindVertexBuffers(Signer *signer, const RpCmdBindVertexBuffers *bind) {
    SignedState *state = &signer->state;
    for (uint32_t i = 0; i < bind->buffer_count; i++) {
        const uint64_t slot = (uint64_t)bind->first + i;
        if (slot < RP_MAX_VERTEX_BUFFERS) {
            Sum_Replace(&state->geometry, &state->vertex_buffers[slot],
                        Value_Hash(&type_RpVertexBuffer, &bind->buffers[i], &signer->keys, slot));
        }
    }
}

// `hash` is the command's own.
static void Signer_Follow(Signer *signer, const RpCommand *command, uint64_t hash) {
    const AnyCommand *any = (const AnyCommand *)(const void *)command;
    SignedState *state = &signer->state;
    switch (command->opcode) {
    case RP_OP_BIND_PIPELINE:
        // Only the pipeline knows its bind point. The draw or dispatch that follows settles it.
        state->last_bound = any->BindPipeline.pipeline;
        break;
    case RP_OP_BIND_DESCRIPTORS: {
        RpCmdBindDescriptors rest = any->BindDescriptors;
        rest.view.id = 0;
        SignedPoint_BindSet(&state->points[rest.point], rest.set, any->BindDescriptors.view,
                            Command_Hash(&rest.header, &signer->keys));
        break;
    }
    case RP_OP_PUSH_CONSTANTS:
        for (uint32_t point = 0; point < COUNT_OF(state->points); point++) {
            if (any->PushConstants.points == 0 || any->PushConstants.points >> point & 1) {
                SignedPoint_Push(&state->points[point], any->PushConstants.offset,
                                 any->PushConstants.data);
            }
        }
        break;
    case RP_OP_BIND_VERTEX_BUFFERS:
        Signer_BindVertexBuffers(signer, &any->BindVertexBuffers);
        break;
    case RP_OP_BIND_INDEX_BUFFER:
        Sum_Replace(&state->geometry, &state->index_buffer, hash);
        break;
    default:
        Signer_FollowSetting(signer, command, hash);
        break;
    }
}

// ---- Signatures

static void Signer_ApplyBindings(Signer *signer, SignedPoint *point, const RpBindings *bind) {
    const uint32_t pipeline = OR_DEFAULT(bind->pipeline.id, signer->state.last_bound.id);
    point->pipeline.id = OR_DEFAULT(pipeline, point->pipeline.id);
    signer->state.last_bound.id = 0;
    for (uint32_t i = 0; i < bind->argument_count; i++) {
        const RpShaderArgument *argument = &bind->arguments[i];
        if (argument->view.id != 0 || argument->constants.buffer.id != 0) {
            SignedPoint_BindSet(
                point, i, argument->view,
                Value_Hash(&type_RpBufferRange, &argument->constants, &signer->keys, 0));
        }
    }
    SignedPoint_Push(point, 0, bind->root_constants);
}

static Signature Signer_SignWork(Signer *signer, const Step *step, const RpBindings *bind) {
    const RpCommand *command = step->command;
    const SignedState *state = &signer->state;
    SignedPoint *point = &signer->state.points[step->in_pass ? RP_BIND_GRAPHICS : RP_BIND_COMPUTE];
    Signer_ApplyBindings(signer, point, bind);

    uint64_t sets = 0;
    for (uint32_t i = 0; i < point->set_count; i++) {
        sets = Hash_Combine(sets + point->sets[i], Signer_Key(signer, point->views[i].id));
    }
    // The bindings are the last field.
    const uint32_t own_fields = Schema_Find(command->opcode)->type.count - 1;
    const struct {
        uint32_t first;
        uint32_t weight;
        uint64_t hash;
    } traits[] = {
        {SLOT_SUBJECT, TRAIT_WEIGHT, Signer_Key(signer, point->pipeline.id)},
        {SLOT_OBJECTS, TRAIT_WEIGHT, sets},
        {SLOT_RELATED, TRAIT_WEIGHT, step->in_pass ? state->geometry : 0},
        {SLOT_FIELDS, TRAIT_WEIGHT, Fields_Hash(signer, command, 0, 1)},
        {SLOT_FIELDS + TRAIT_WEIGHT, TRAIT_WEIGHT, Fields_Hash(signer, command, 1, own_fields)},
        {SLOT_CONSTANTS, TRAIT_WEIGHT,
         point->pushed_size > 0 ? Hash_Bytes(point->pushed, point->pushed_size, 0) : 0},
        {SLOT_DYNAMIC, 1, step->in_pass ? state->dynamic : state->settings[SETTING_CONDITION]},
    };
    Signature signature = {command->opcode, command->opcode, WORK_WEIGHT};
    for (size_t i = 0; i < COUNT_OF(traits); i++) {
        Signature_SetTrait(&signature, traits[i].first, traits[i].weight, traits[i].hash);
        signature.exact = Hash_Combine(signature.exact, traits[i].hash);
    }
    Signature_SetTrait(&signature, SLOT_FAMILY, TRAIT_WEIGHT,
                       Signer_Family(signer, point->pipeline.id));
    Signature_SetTrait(&signature, SLOT_SCOPE, 1, step->scope ? Hash_String(step->scope, 0) : 0);
    return signature;
}

typedef struct Mentions {
    const Signer *signer;
    uint32_t first;
    uint64_t keys;
    uint64_t families;
} Mentions;

static void Mentions_Add(void *context, const Field *field, RpObject *handle) {
    Mentions *mentions = context;
    if (!field->incidental) {
        mentions->first = OR_DEFAULT(mentions->first, handle->id);
        mentions->keys = Hash_Combine(mentions->keys, Signer_Key(mentions->signer, handle->id));
        mentions->families =
            Hash_Combine(mentions->families, Signer_Family(mentions->signer, handle->id));
    }
}

static Signature Signer_SignOther(const Signer *signer, const RpCommand *command) {
    Signature signature = {command->opcode, command->opcode, 1};
    const Type *type = &Schema_Find(command->opcode)->type;
    for (uint32_t f = 0; f < type->count; f++) {
        const uint64_t hash = Fields_Hash(signer, command, f, f + 1);
        signature.exact = Hash_Combine(signature.exact, hash);
        if (SLOT_FIELDS + f < SIGNATURE_SLOTS && !Field_IsZero(&type->fields[f], command)) {
            Signature_SetTrait(&signature, SLOT_FIELDS + f, 1, hash);
        }
    }
    Mentions mentions = {signer};
    Command_VisitHandles(command, Mentions_Add, &mentions);
    const char *name = Command_GivenName(command);
    Signature_SetTrait(&signature, SLOT_SUBJECT, TRAIT_WEIGHT, Signer_Key(signer, mentions.first));
    Signature_SetTrait(&signature, SLOT_FAMILY, TRAIT_WEIGHT,
                       *name ? Hash_String(name, 0) : Signer_Family(signer, mentions.first));
    Signature_SetTrait(&signature, SLOT_OBJECTS, TRAIT_WEIGHT, mentions.keys);
    Signature_SetTrait(&signature, SLOT_RELATED, TRAIT_WEIGHT, mentions.families);
    return signature;
}

Signature Signer_Sign(Signer *signer, const Step *step) {
    if (step->depth == 1 && step->index == 0) {
        memset(&signer->state, 0, sizeof signer->state);
    }
    const RpBindings *bind = Command_CarriedBindings(step->command);
    if (bind) {
        return Signer_SignWork(signer, step, bind);
    }
    const Signature signature = Signer_SignOther(signer, step->command);
    Signer_Follow(signer, step->command, signature.exact);
    return signature;
}
