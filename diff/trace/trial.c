// Rebuilds one draw or dispatch in an executor of its own.
#include "diff/trace/trial.h"

#include <string.h>

enum {
    WHOLE_BUFFER_BYTES = 4 << 20, // a larger one is copied only where the command reads it
    MOST_TRIAL_BYTES = 512 << 20,
    MOST_ELEMENTS = 4096, // of one binding
};

typedef struct Trial {
    Suspects *suspects;
    const Targets *targets;
    const Player *player; // B's
    const PipelineObject *pipeline;
    const CommandContext *context;
    ARRAY(RpDescriptor) sets[RP_MAX_SETS]; // the descriptors that the shaders use
    Executor *executor;
    Step step;
    uint32_t next_id;       // for its own objects, counting down
    RpPipeline as_recorded; // B's pipeline, once a run has needed it
    RpSampler swapped_sampler;
    RpError error; // a trial that fails only proves nothing
} Trial;

typedef enum Outcome {
    OUTCOME_FAILED,
    OUTCOME_LIKE_A,
    OUTCOME_LIKE_B,
    OUTCOME_LIKE_NEITHER,
} Outcome;

static bool Trial_Do(Trial *trial, const RpCommand *command) {
    Step *step = &trial->step;
    step->command = command;
    step->number++;
    const bool ok = Executor_Prepare(trial->executor, step, &trial->error) &&
                    Executor_Run(trial->executor, &trial->error);
    step->index++;
    return ok;
}

static bool Trial_Has(const Trial *trial, uint32_t id) {
    return Objects_Find(Executor_Objects(trial->executor), (RpObject){id}) != NULL;
}

// The same place in the trial's copy of one of B's resources. Without a resource if there is none.
static Region Trial_Twin(const Trial *trial, Region region) {
    if (region.resource) {
        region.resource =
            Objects_FindResource(Executor_Objects(trial->executor), region.resource->object.handle);
    }
    return region;
}

static bool Trial_CopyResource(Trial *trial, const Access *access) {
    const Resource *resource = access->resource;
    const RpObject handle = resource->object.handle;
    const bool is_buffer = resource->object.kind == OBJECT_BUFFER;
    const bool whole = !is_buffer || resource->size <= WHOLE_BUFFER_BYTES;
    if (!Trial_Has(trial, handle.id)) {
        AnyCommand creation;
        memcpy(&creation, resource->object.creation, resource->object.creation->size);
        *(is_buffer ? &creation.CreateBuffer.heap : &creation.CreateTexture.heap) = (RpHeap){0};
        const uint64_t address = is_buffer ? ((const BufferObject *)resource)->address : 0;
        if (!Trial_Do(trial, &creation.header) ||
            (address != 0 && !Trial_Do(trial, RP_CMD(SetBufferAddress, .buffer = {handle.id},
                                                     .address = address)))) {
            return false;
        }
    } else if (whole) {
        return true;
    }
    const Region from = whole ? Region_OfBytes(resource, 0, resource->size)
                              : Region_OfBytes(resource, access->offset, access->size);
    const Region to = Trial_Twin(trial, from);
    memcpy(Region_Row(&to, 0), Region_Row(&from, 0), from.row_bytes);
    return true;
}

static bool Trial_CopyBinding(Trial *trial, const ShaderBinding *binding) {
    const Executor *source = trial->player->executor;
    const uint32_t count = MIN(OR_DEFAULT(binding->count, UINT32_MAX), (uint32_t)MOST_ELEMENTS);
    bool ok = true;
    for (uint32_t element = 0; ok && element < count; element++) {
        RpDescriptor descriptor;
        if (Executor_FindDescriptor(source, trial->pipeline->point, binding->set, binding->binding,
                                    element, &descriptor)) {
            const Object *sampler =
                Objects_Find(Executor_Objects(source), (RpObject){descriptor.sampler.id});
            ok = ARRAY_PUSH(&trial->sets[binding->set], descriptor) &&
                 (!sampler || Trial_Has(trial, sampler->handle.id) ||
                  Trial_Do(trial, sampler->creation));
        }
    }
    return ok;
}

static bool Trial_CopyObjects(Trial *trial) {
    const Player *player = trial->player;
    bool ok = true;
    for (size_t i = 0; ok && i < player->accesses.count; i++) {
        ok = Trial_CopyResource(trial, &player->accesses.items[i]);
    }
    for (size_t i = 0; ok && trial->context->pass && i < player->attachments.count; i++) {
        ok = Trial_CopyResource(trial, &player->attachments.items[i]);
    }
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        const ShaderProgram *program = trial->pipeline->programs[stage];
        const ShaderInterface *interface = program ? ShaderProgram_Interface(program) : NULL;
        for (uint32_t i = 0; ok && interface && i < interface->binding_count; i++) {
            ok = Trial_CopyBinding(trial, &interface->bindings[i]);
        }
    }
    return ok;
}

// ---- One run

static void Trial_RestoreTargets(const Trial *trial) {
    for (size_t i = 0; i < trial->targets->list.count; i++) {
        const Target *target = &trial->targets->list.items[i];
        const Region to = Trial_Twin(trial, target->regions[SIDE_B]);
        for (uint64_t row = 0; to.resource && row < to.rows; row++) {
            memcpy(Region_Row(&to, row), target->before[SIDE_B] + row * to.row_bytes, to.row_bytes);
        }
    }
}

// For A, has the descriptors use a copy of B's sampler with one field of A's. For B, undoes that.
static bool Trial_SwapSampler(Trial *trial, const Swap *swap, Side side) {
    RpCmdCreateSampler creation = *swap->samplers[SIDE_B];
    memcpy((uint8_t *)&creation.desc + swap->box.byte,
           (const uint8_t *)&swap->samplers[side]->desc + swap->box.byte,
           swap->box.byte_end - swap->box.byte);
    const RpSampler from = side == SIDE_A ? creation.id : trial->swapped_sampler;
    if (side == SIDE_A) {
        creation.id = trial->swapped_sampler = (RpSampler){trial->next_id--};
    }
    for (size_t set = 0; set < RP_MAX_SETS; set++) {
        for (size_t i = 0; i < trial->sets[set].count; i++) {
            RpSampler *sampler = &trial->sets[set].items[i].sampler;
            *sampler = sampler->id == from.id ? creation.id : *sampler;
        }
    }
    return side == SIDE_B || Trial_Do(trial, &creation.header);
}

// A row of one side's region as it was before the command, which may have written it.
static const uint8_t *Trial_RowBefore(const Trial *trial, const Region *region, Side side,
                                      uint64_t row) {
    for (size_t i = 0; i < trial->targets->list.count; i++) {
        const Target *target = &trial->targets->list.items[i];
        const Region *written = &target->regions[side];
        if (target->before[side] && written->resource == region->resource &&
            written->offset == region->offset && Region_IsTight(written) &&
            Region_IsTight(region) && Region_Size(written) >= Region_Size(region)) {
            return target->before[side] + row * region->row_bytes;
        }
    }
    return Region_Row(region, row);
}

// Gives the memory or the sampler that a suspect stands for what one side has there.
static bool Trial_SwapObjects(Trial *trial, uint32_t suspect, Side side) {
    bool ok = true;
    for (size_t i = 0; i < trial->suspects->swaps.count; i++) {
        const Swap *swap = &trial->suspects->swaps.items[i];
        const SwapKind kind = swap->suspect == suspect ? swap->kind : SWAP_NONE;
        const Region to = Trial_Twin(trial, swap->regions[SIDE_B]);
        const Box box = swap->box;
        for (uint64_t row = box.row; kind == SWAP_MEMORY && to.resource && row < box.row_end;
             row++) {
            memcpy(Region_Row(&to, row) + box.byte,
                   Trial_RowBefore(trial, &swap->regions[side], side, row) + box.byte,
                   box.byte_end - box.byte);
        }
        ok &= kind != SWAP_SAMPLER || Trial_SwapSampler(trial, swap, side);
    }
    return ok;
}

// What a run has besides memory. The executor borrows all of it until the run is over.
typedef struct Setup {
    RpPipelineDesc desc;
    RpShaderDesc shaders[SHADER_STAGE_COUNT];
    bool swaps_pipeline;
    uint8_t push_constants[RP_MAX_CONSTANT_BYTES];
    RpVertexBuffer vertex_buffers[RP_MAX_VERTEX_BUFFERS];
    RpAttachment colors[RP_MAX_COLOR_TARGETS];
    RpCmdBeginRenderPass pass;
    AnyCommand work;
} Setup;

static void Setup_SwapShader(Setup *setup, const RpPipelineDesc *from, RpShaderStage stage) {
    for (uint32_t i = 0; i < setup->desc.shader_count; i++) {
        for (uint32_t k = 0; setup->shaders[i].stage == stage && k < from->shader_count; k++) {
            setup->shaders[i] =
                from->shaders[k].stage == stage ? from->shaders[k] : setup->shaders[i];
        }
    }
}

static void Setup_Make(Setup *setup, const Trial *trial, uint32_t suspect) {
    const Player *a = &trial->suspects->duet->players[SIDE_A];
    const RpPipelineDesc *descs[SIDE_COUNT];
    Executor_Pipeline(a->executor, &descs[SIDE_A]);
    Executor_Pipeline(trial->player->executor, &descs[SIDE_B]);
    *setup = (Setup){*descs[SIDE_B]};
    setup->desc.dynamic = 0;
    setup->desc.shader_count = MIN(setup->desc.shader_count, (uint32_t)SHADER_STAGE_COUNT);
    memcpy(setup->shaders, setup->desc.shaders, setup->desc.shader_count * sizeof *setup->shaders);
    setup->desc.shaders = setup->shaders;
    memcpy(setup->push_constants, Player_Bound(trial->player)->push_constants,
           sizeof setup->push_constants);
    const RpCommand *work = trial->player->step->command;
    memcpy(&setup->work, work, work->size);
    *(RpBindings *)Command_CarriedBindings(&setup->work.header) = (RpBindings){0};

    for (size_t i = 0; i < trial->suspects->swaps.count; i++) {
        const Swap *swap = &trial->suspects->swaps.items[i];
        const SwapKind kind = swap->suspect == suspect ? swap->kind : SWAP_NONE;
        const uint64_t at = swap->box.byte;
        if (kind == SWAP_PUSH_CONSTANTS) {
            memcpy(setup->push_constants + at, Player_Bound(a)->push_constants + at,
                   swap->box.byte_end - at);
        } else if (kind == SWAP_STATE) {
            memcpy((uint8_t *)&setup->desc + at, (const uint8_t *)descs[SIDE_A] + at,
                   swap->box.byte_end - at);
        } else if (kind == SWAP_SHADER) {
            Setup_SwapShader(setup, descs[SIDE_A], (RpShaderStage)at);
        }
        setup->swaps_pipeline |= kind == SWAP_STATE || kind == SWAP_SHADER;
    }
}

static bool Trial_BeginPass(Trial *trial, Setup *setup) {
    const ListState *list = &trial->context->list;
    RpCmdBeginRenderPass *pass = &setup->pass;
    *pass = *trial->context->pass;
    for (uint32_t i = 0; i < pass->color_count; i++) {
        setup->colors[i].view = pass->colors[i].view;
    }
    pass->colors = setup->colors;
    pass->depth = (RpAttachment){.view = pass->depth.view};
    pass->stencil = (RpAttachment){.view = pass->stencil.view};
    for (size_t i = 0; i < RP_MAX_VERTEX_BUFFERS; i++) {
        if (Trial_Has(trial, list->vertex_buffers[i].range.buffer.id)) {
            setup->vertex_buffers[i] = list->vertex_buffers[i];
        }
    }
    const bool indexed = list->index && Trial_Has(trial, list->index->range.buffer.id);
    const bool ok = Trial_Do(trial, RP_CMD(BindVertexBuffers, .buffers = setup->vertex_buffers,
                                           .buffer_count = RP_MAX_VERTEX_BUFFERS)) &&
                    (!indexed || Trial_Do(trial, &list->index->header)) &&
                    Trial_Do(trial, &pass->header);
    trial->step.in_pass = true;
    return ok;
}

static bool Trial_Submit(Trial *trial, Setup *setup) {
    RpPipeline pipeline = trial->as_recorded;
    if (setup->swaps_pipeline || pipeline.id == 0) {
        pipeline.id = trial->next_id--;
        trial->as_recorded = setup->swaps_pipeline ? trial->as_recorded : pipeline;
        if (!Trial_Do(trial, RP_CMD(CreatePipeline, .id = pipeline, .desc = setup->desc))) {
            return false;
        }
    }
    trial->step =
        (Step){.number = trial->step.number, .submission = trial->step.number, .depth = 1};
    bool ok = Trial_Do(trial, RP_CMD(BindPipeline, .pipeline = pipeline)) &&
              Trial_Do(trial, RP_CMD(PushConstants, .data = {setup->push_constants,
                                                             sizeof setup->push_constants}));
    for (uint32_t set = 0; ok && set < RP_MAX_SETS; set++) {
        ok = trial->sets[set].count == 0 ||
             Trial_Do(trial, RP_CMD(BindDescriptors, .point = trial->pipeline->point, .set = set,
                                    .descriptors = trial->sets[set].items,
                                    .descriptor_count = (uint32_t)trial->sets[set].count));
    }
    return ok && (!trial->context->pass || Trial_BeginPass(trial, setup)) &&
           Trial_Do(trial, &setup->work.header) && Executor_Flush(trial->executor, &trial->error);
}

// Looks only where the real command made the captures differ.
static Outcome Trial_Judge(const Trial *trial) {
    bool like[SIDE_COUNT] = {true, true};
    for (size_t i = 0; i < trial->targets->list.count; i++) {
        const Target *target = &trial->targets->list.items[i];
        const Region result = Trial_Twin(trial, target->regions[SIDE_B]);
        if (!Target_IsPaired(target) || !result.resource) {
            return OUTCOME_FAILED;
        }
        for (size_t r = 0; r < target->run_count; r++) {
            const Run *run = &trial->targets->runs.items[target->first_run + r];
            for (Side side = SIDE_A; run->owned && side < SIDE_COUNT; side++) {
                like[side] =
                    like[side] && memcmp(Region_Row(&result, run->row) + run->begin,
                                         Region_Row(&target->regions[side], run->row) + run->begin,
                                         run->end - run->begin) == 0;
            }
        }
    }
    return like[SIDE_A] ? OUTCOME_LIKE_A : like[SIDE_B] ? OUTCOME_LIKE_B : OUTCOME_LIKE_NEITHER;
}

static Outcome Trial_Run(Trial *trial, uint32_t suspect) {
    Setup setup;
    Setup_Make(&setup, trial, suspect);
    Trial_RestoreTargets(trial);
    const bool ran = Trial_SwapObjects(trial, suspect, SIDE_A) && Trial_Submit(trial, &setup) &&
                     (!trial->context->pass || Trial_Do(trial, RP_CMD(EndRenderPass)));
    Executor_Abandon(trial->executor);
    trial->step = (Step){.number = trial->step.number};
    const Outcome outcome = ran ? Trial_Judge(trial) : OUTCOME_FAILED;
    Trial_SwapObjects(trial, suspect, SIDE_B);
    return outcome;
}

// ---- The search

static bool Suspects_CanSwap(const Suspects *suspects, uint32_t suspect) {
    bool can = false;
    for (size_t i = 0; !can && i < suspects->swaps.count; i++) {
        can = suspects->swaps.items[i].suspect == suspect;
    }
    return can;
}

static void Trial_Search(Trial *trial, Suspect *const ranked[], uint32_t *budget) {
    Suspects *suspects = trial->suspects;
    uint32_t left = suspects->count; // that are not known to be harmless
    for (uint32_t i = 0; i < suspects->count && left > 1 && *budget > 0; i++) {
        const uint32_t index = (uint32_t)(ranked[i] - suspects->items);
        if (!Suspects_CanSwap(suspects, index)) {
            continue;
        }
        --*budget;
        const Outcome outcome = Trial_Run(trial, index);
        for (uint32_t other = 0; outcome == OUTCOME_LIKE_A && other < suspects->count; other++) {
            suspects->items[other].input.harmless = true;
        }
        ranked[i]->guilty = outcome == OUTCOME_LIKE_A || outcome == OUTCOME_LIKE_NEITHER;
        ranked[i]->input.harmless = outcome == OUTCOME_LIKE_B;
        left = ranked[i]->guilty ? 0 : left - ranked[i]->input.harmless;
    }
    for (uint32_t i = 0; left == 1 && i < suspects->count; i++) {
        ranked[i]->guilty = !ranked[i]->input.harmless;
    }
}

void Suspects_Try(Suspects *suspects, Suspect *const ranked[], const Targets *targets,
                  uint32_t *budget) {
    const DiffOptions *options = suspects->duet->options;
    const Player *player = &suspects->duet->players[SIDE_B];
    Trial trial = {suspects,
                   targets,
                   player,
                   Executor_Pipeline(player->executor, NULL),
                   Executor_Context(player->executor),
                   .next_id = UINT32_MAX};
    if (!trial.pipeline || suspects->swaps.count == 0 || trial.context->list.condition ||
        trial.context->list.streaming) {
        return;
    }
    ExecutorOptions own = {.threads = options->threads,
                           .isa = options->isa,
                           .limits = options->limits,
                           .skip_digest = true,
                           .states = STATES_IGNORED};
    own.limits.values[LIMIT_MEMORY_BYTES] =
        MIN(Limits_Get(&options->limits, LIMIT_MEMORY_BYTES), (uint64_t)MOST_TRIAL_BYTES);
    trial.executor = Executor_Create(&own, &trial.error);
    if (trial.executor && Trial_CopyObjects(&trial)) {
        Trial_Search(&trial, ranked, budget);
    }
    Executor_Destroy(trial.executor);
    for (size_t set = 0; set < RP_MAX_SETS; set++) {
        ARRAY_FREE(&trial.sets[set]);
    }
}
