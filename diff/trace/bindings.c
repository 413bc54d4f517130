// Finds suspects in a command's own fields, and in the descriptors and constants that are bound.
#include "diff/trace/suspects.h"

#include <string.h>

enum { MOST_COMPARED_ELEMENTS = 1024 }; // of one binding

// Which object and which of its bytes are read is a matter for the contents to settle.
static bool Field_BearsOnResult(const FieldDifference *difference) {
    static const char *const idle[] = {"name",   "store",      "data",
                                       "offset", "src_offset", "count_offset"};
    const Field *field = difference->field;
    bool bears = field->type->kind != TYPE_HANDLE && field->type != &type_RpState &&
                 !FieldDifference_IsIn(difference, "bind.");
    for (size_t i = 0; bears && i < COUNT_OF(idle); i++) {
        bears = strcmp(field->name, idle[i]) != 0;
    }
    return bears;
}

typedef struct FieldSearch {
    Suspects *suspects;
    const char *prefix;
} FieldSearch;

static void FieldSearch_Visit(void *context, const FieldDifference *difference) {
    const FieldSearch *search = context;
    const bool of_attachment = FieldDifference_IsIn(difference, "colors") ||
                               FieldDifference_IsIn(difference, "depth.") ||
                               FieldDifference_IsIn(difference, "stencil.");
    if (Field_BearsOnResult(difference) &&
        (!search->prefix || !of_attachment || FieldDifference_IsIn(difference, search->prefix))) {
        Suspects_AddField(search->suspects, INPUT_FIELD, "", difference);
    }
}

void Suspects_FindFields(Suspects *suspects, const char *prefix) {
    const Player *players = suspects->duet->players;
    const RpCommand *a = players[SIDE_A].step->command;
    Pairing_Compare(&suspects->duet->pairing, &Schema_Find(a->opcode)->type,
                    (const void *[]){a, players[SIDE_B].step->command}, FieldSearch_Visit,
                    &(FieldSearch){suspects, prefix});
}

typedef struct DescriptorSearch {
    Suspects *suspects;
    RpShaderStage stage;
    const ShaderBinding *binding;
    const char *part; // what the compared struct is to the descriptor
    Site set_by[SIDE_COUNT];
    Site bound_by[SIDE_COUNT];
    Swap swap; // for a sampler
} DescriptorSearch;

static void DescriptorSearch_Visit(void *context, const FieldDifference *difference) {
    const DescriptorSearch *search = context;
    // Subresources and ranges show in the contents that they lead to.
    if (!Field_BearsOnResult(difference) || strstr(difference->path, "range.")) {
        return;
    }
    Bytes owner = {0};
    Text_AppendEscaped(&owner, search->binding->name);
    if (owner.size == 0) {
        Bytes_Format(&owner, "at set %u, binding %u", search->binding->set,
                     search->binding->binding);
    }
    Bytes_Format(&owner, ": %s", search->part);
    Suspect *suspect =
        Suspects_AddField(search->suspects, INPUT_DESCRIPTOR, Bytes_String(&owner), difference);
    if (suspect) {
        memcpy(suspect->input.set_by, search->set_by, sizeof search->set_by);
        memcpy(suspect->input.bound_by, search->bound_by, sizeof search->bound_by);
    }
    if (suspect && search->swap.kind == SWAP_SAMPLER) {
        Swap swap = search->swap;
        swap.box.byte = (uintptr_t)difference->b - (uintptr_t)&swap.samplers[SIDE_B]->desc;
        swap.box.byte_end = swap.box.byte + difference->field->type->size;
        Suspects_AddSwap(search->suspects, suspect, swap);
    }
    Bytes_Free(&owner);
}

static void DescriptorSearch_CompareInline(const DescriptorSearch *search, RpBytes a, RpBytes b) {
    const uint64_t size = MIN(a.size, b.size);
    if (size == 0 || memcmp(a.data, b.data, size) == 0) {
        return;
    }
    const Reflection *reflection = Suspects_Reflection(search->suspects, search->stage);
    const ReflectBinding *found =
        reflection
            ? Reflection_FindBinding(reflection, search->binding->set, search->binding->binding)
            : NULL;
    const Block block = {
        found ? found->block : NULL, search->binding->name, {a.data, b.data}, size, 0, size};
    const Input model = {INPUT_UNIFORM,
                         .bound_by = {search->bound_by[SIDE_A], search->bound_by[SIDE_B]}};
    Suspects_AddMembers(search->suspects, &block, &model, (Swap){SWAP_NONE});
}

static void DescriptorSearch_Compare(DescriptorSearch search, const RpDescriptor descriptors[]) {
    Duet *duet = search.suspects->duet;
    search.part = "";
    Pairing_Compare(&duet->pairing, &type_RpDescriptor,
                    (const void *[]){&descriptors[SIDE_A], &descriptors[SIDE_B]},
                    DescriptorSearch_Visit, &search);
    DescriptorSearch_CompareInline(&search, descriptors[SIDE_A].data, descriptors[SIDE_B].data);

    const Entry *a = Catalog_Find(&duet->players[SIDE_A].catalog, descriptors[SIDE_A].sampler.id);
    const Entry *b = Catalog_Find(&duet->players[SIDE_B].catalog, descriptors[SIDE_B].sampler.id);
    if (a && b && a->kind == OBJECT_SAMPLER && b->kind == OBJECT_SAMPLER && a->shape != b->shape) {
        search.part = "sampler.";
        search.swap = (Swap){SWAP_SAMPLER, .samplers = {COMMAND_AS(CreateSampler, a->creation),
                                                        COMMAND_AS(CreateSampler, b->creation)}};
        search.set_by[SIDE_A] = a->created;
        search.set_by[SIDE_B] = b->created;
        if (a->partner == b) {
            memset(search.bound_by, 0, sizeof search.bound_by);
        }
        Pairing_Compare(&duet->pairing, &type_RpSamplerDesc,
                        (const void *[]){&search.swap.samplers[SIDE_A]->desc,
                                         &search.swap.samplers[SIDE_B]->desc},
                        DescriptorSearch_Visit, &search);
    }
}

static void Suspects_FindDescriptors(Suspects *suspects, RpBindPoint point, RpShaderStage stage,
                                     const ShaderBinding *binding) {
    DescriptorSearch search = {suspects, stage, binding};
    const Player *players = suspects->duet->players;
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        search.bound_by[side] = Suspects_Site(
            suspects, side, Player_Bound(&players[side])->sets[binding->set].bound_by);
    }
    const uint32_t count =
        MIN(OR_DEFAULT(binding->count, UINT32_MAX), (uint32_t)MOST_COMPARED_ELEMENTS);
    for (uint32_t element = 0; element < count; element++) {
        RpDescriptor descriptors[SIDE_COUNT];
        bool any = false;
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            any |= Executor_FindDescriptor(players[side].executor, point, binding->set,
                                           binding->binding, element, &descriptors[side]);
        }
        if (!any) {
            return;
        }
        DescriptorSearch_Compare(search, descriptors);
    }
}

static void Suspects_FindPushConstants(Suspects *suspects, const ShaderInterface *interface) {
    const BindPointState *bound[] = {Player_Bound(&suspects->duet->players[SIDE_A]),
                                     Player_Bound(&suspects->duet->players[SIDE_B])};
    Block block = {
        .data = {bound[SIDE_A]->push_constants, bound[SIDE_B]->push_constants},
        .size = RP_MAX_CONSTANT_BYTES,
        .end = MIN((uint64_t)interface->push_constant_offset + interface->push_constant_size,
                   (uint64_t)RP_MAX_CONSTANT_BYTES)};
    block.begin = MIN(interface->push_constant_offset, block.end);
    if (Bytes_Mismatch(block.data[SIDE_A], block.data[SIDE_B], block.begin, block.end) ==
        block.end) {
        return;
    }
    const Reflection *reflection = Suspects_Reflection(suspects, interface->stage);
    block.type = reflection ? reflection->push_constants : NULL;
    block.name = reflection ? reflection->push_constant_name : NULL;
    const size_t known = suspects->swaps.count;
    Suspects_AddMembers(suspects, &block, &(Input){INPUT_PUSH_CONSTANT},
                        (Swap){SWAP_PUSH_CONSTANTS});
    for (size_t i = known; i < suspects->swaps.count; i++) {
        const Swap *swap = &suspects->swaps.items[i];
        for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
            suspects->items[swap->suspect].input.set_by[side] = Suspects_Site(
                suspects, side, bound[side]->pushed_by[swap->box.byte / sizeof(uint32_t)]);
        }
    }
}

void Suspects_FindBindings(Suspects *suspects) {
    const PipelineObject *pipeline =
        Executor_Pipeline(suspects->duet->players[SIDE_B].executor, NULL);
    for (RpShaderStage stage = 0; stage <= RP_SHADER_COMPUTE; stage++) {
        if (!pipeline->programs[stage]) {
            continue;
        }
        const ShaderInterface *interface = ShaderProgram_Interface(pipeline->programs[stage]);
        Suspects_FindPushConstants(suspects, interface);
        for (uint32_t i = 0; i < interface->binding_count; i++) {
            Suspects_FindDescriptors(suspects, pipeline->point, stage, &interface->bindings[i]);
        }
    }
}
