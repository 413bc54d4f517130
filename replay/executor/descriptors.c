// Resolves descriptors to the memory, views and samplers that a shader reaches.
#include "replay/executor/machine.h"

#include <string.h>

// A binding's elements, resolved. The arrays follow it in the same block.
typedef struct ResolvedBinding {
    uint64_t destructions; // the executor's count when this was made
    uint32_t count;
    bool has_stale;
    BoundResource *elements;
    Resource **resources;
    TextureView *views;
} ResolvedBinding;

// Where the descriptors of one binding are.
typedef struct Source {
    const RpDescriptor *descriptors; // by element
    uint32_t count;
    ViewBinding *binding; // when they are a view's, unchanged
} Source;

static bool Descriptor_HasView(const RpDescriptor *descriptor) {
    return descriptor->view.texture.id != 0 || descriptor->type == RP_DESCRIPTOR_TEXEL_BUFFER ||
           descriptor->type == RP_DESCRIPTOR_STORAGE_TEXEL_BUFFER;
}

static bool Descriptor_ResolveResource(const RpDescriptor *descriptor, const Executor *executor,
                                       BoundResource *bound, Resource **resource, TextureView *view,
                                       RpError *error) {
    if (descriptor->view.texture.id != 0) {
        TextureObject *texture = Executor_Texture(executor, descriptor->view.texture, error);
        if (!texture || !TextureView_Init(view, &texture->texture, &descriptor->view, error)) {
            return false;
        }
        *resource = &texture->resource;
        bound->view = view;
    } else if (descriptor->range.buffer.id != 0) {
        BufferObject *buffer = Executor_Buffer(executor, descriptor->range.buffer, error);
        if (!buffer) {
            return false;
        }
        const RpBytes bytes = Buffer_Clip(buffer, descriptor->range);
        uint8_t *data = (uint8_t *)bytes.data;
        if (view && !TextureView_InitBuffer(view, data, bytes.size, descriptor->format, error)) {
            return false;
        }
        *resource = &buffer->resource;
        *bound = (BoundResource){data, bytes.size, view};
    } else if (descriptor->type == RP_DESCRIPTOR_INLINE_CONSTANTS) {
        *bound = (BoundResource){(uint8_t *)descriptor->data.data, descriptor->data.size};
    }
    return true;
}

// `view` is room for the descriptor's view, if it has one.
static bool Descriptor_Resolve(const RpDescriptor *descriptor, const Executor *executor,
                               BoundResource *bound, Resource **resource, TextureView *view,
                               RpError *error) {
    if (descriptor->type == RP_DESCRIPTOR_NONE) {
        return true;
    }
    if (!Descriptor_ResolveResource(descriptor, executor, bound, resource, view, error)) {
        return false;
    }
    if (descriptor->sampler.id == 0) {
        return true;
    }
    const SamplerObject *sampler =
        Objects_Expect(&executor->objects, descriptor->sampler.id, OBJECT_SAMPLER, error);
    bound->sampler = sampler ? &sampler->sampler : NULL;
    return sampler != NULL;
}

bool Descriptor_CheckLive(const RpDescriptor *descriptor, const Executor *executor,
                          RpError *error) {
    BoundResource bound;
    Resource *resource;
    TextureView view;
    return Descriptor_Resolve(descriptor, executor, &bound, &resource,
                              Descriptor_HasView(descriptor) ? &view : NULL, error);
}

static size_t Source_ResolvedSize(Source source) {
    size_t size = sizeof(ResolvedBinding);
    for (uint32_t i = 0; i < source.count; i++) {
        size += sizeof(BoundResource) + sizeof(Resource *) +
                (Descriptor_HasView(&source.descriptors[i]) ? sizeof(TextureView) : 0);
    }
    return size;
}

// An element whose object is gone becomes a null descriptor, as no shader may ever use it.
static bool ResolvedBinding_Fill(ResolvedBinding *resolved, Source source, const Executor *executor,
                                 RpError *error) {
    *resolved = (ResolvedBinding){.destructions = executor->destructions, .count = source.count};
    resolved->elements = (BoundResource *)(resolved + 1);
    resolved->resources = (Resource **)(resolved->elements + source.count);
    resolved->views = (TextureView *)(resolved->resources + source.count);
    TextureView *view = resolved->views;
    for (uint32_t i = 0; i < source.count; i++) {
        const RpDescriptor *descriptor = &source.descriptors[i];
        resolved->elements[i] = (BoundResource){0};
        resolved->resources[i] = NULL;
        if (Descriptor_Resolve(descriptor, executor, &resolved->elements[i],
                               &resolved->resources[i],
                               Descriptor_HasView(descriptor) ? view++ : NULL, error)) {
            continue;
        }
        if (error->code != RP_ERROR_STALE_HANDLE) {
            return false;
        }
        resolved->elements[i] = (BoundResource){0};
        resolved->resources[i] = NULL;
        resolved->has_stale = true;
    }
    return true;
}

static const ResolvedBinding *Source_Resolve(Source source, Executor *executor, RpError *error) {
    ViewBinding *binding = source.binding;
    if (binding && binding->resolved && binding->resolved->destructions == executor->destructions) {
        return binding->resolved;
    }
    const size_t size = Source_ResolvedSize(source);
    ResolvedBinding *resolved =
        binding ? malloc(size)
                : Arena_AllocAligned(&executor->scratch, size, _Alignof(TextureView));
    if (!(resolved || Error_OutOfMemory(error)) ||
        !ResolvedBinding_Fill(resolved, source, executor, error)) {
        free(binding ? resolved : NULL);
        return NULL;
    }
    if (binding) {
        free(binding->resolved);
        binding->resolved = resolved;
    }
    return resolved;
}

static RpDescriptor BoundSet_Constants(const BoundSet *set) {
    return (RpDescriptor){.type = RP_DESCRIPTOR_CONSTANT_BUFFER, .range = set->constants};
}

// How many elements of a binding the set gives in place.
static uint64_t BoundSet_InPlaceCount(const BoundSet *set, uint32_t binding) {
    uint64_t count = binding == 0 && set->constants.buffer.id != 0;
    for (uint32_t i = 0; i < set->descriptor_count; i++) {
        if (set->descriptors[i].binding == binding) {
            count = MAX(count, (uint64_t)set->descriptors[i].element + 1);
        }
    }
    return count;
}

static bool BoundSet_HasOffsets(const BoundSet *set, uint32_t binding) {
    for (uint32_t i = 0; i < set->offset_count; i++) {
        if (set->offsets[i].binding == binding && set->offsets[i].offset != 0) {
            return true;
        }
    }
    return false;
}

// Overlays what the set itself says about a binding on its elements from `first` on.
static void BoundSet_Overlay(const BoundSet *set, uint32_t binding, RpDescriptor *elements,
                             uint32_t first, uint32_t count) {
    if (binding == 0 && first == 0 && set->constants.buffer.id != 0) {
        elements[0] = BoundSet_Constants(set);
    }
    for (uint32_t i = 0; i < set->descriptor_count; i++) {
        const RpDescriptor *descriptor = &set->descriptors[i];
        if (descriptor->binding == binding && descriptor->element - first < count) {
            elements[descriptor->element - first] = *descriptor;
        }
    }
    for (uint32_t i = 0; i < set->offset_count; i++) {
        const RpDynamicOffset *offset = &set->offsets[i];
        if (offset->binding == binding && offset->element - first < count) {
            RpBufferRange *range = &elements[offset->element - first].range;
            range->offset = Size_Add(range->offset, offset->offset);
        }
    }
}

static bool BoundSet_FindSource(const BoundSet *set, Executor *executor, uint32_t binding,
                                Source *source, RpError *error) {
    const uint64_t in_place = BoundSet_InPlaceCount(set, binding);
    *source = (Source){.count = (uint32_t)in_place};
    if (in_place == 0 && set->view.id != 0) {
        const ShaderViewObject *view =
            Objects_Expect(&executor->objects, set->view.id, OBJECT_SHADER_VIEW, error);
        if (!view) {
            return false;
        }
        ViewBinding *found = ShaderViewObject_Find(view, binding);
        if (found) {
            *source = (Source){found->descriptors.items, (uint32_t)found->descriptors.count, found};
        }
    }
    if (in_place == 0 && (source->count == 0 || !BoundSet_HasOffsets(set, binding))) {
        return true;
    }
    if (!Limits_Check(&executor->runtime.limits, LIMIT_DESCRIPTORS, in_place,
                      "the number of elements in a binding", error)) {
        return false;
    }
    RpDescriptor *elements = ARENA_NEW(&executor->scratch, RpDescriptor, source->count);
    if (!elements) {
        return Error_OutOfMemory(error);
    }
    if (source->descriptors) {
        memcpy(elements, source->descriptors, source->count * sizeof *elements);
    }
    BoundSet_Overlay(set, binding, elements, 0, source->count);
    *source = (Source){elements, source->count};
    return true;
}

static bool DescriptorType_Serves(RpDescriptorType given, RpDescriptorType wanted) {
    return given == wanted || given == RP_DESCRIPTOR_NONE ||
           (wanted == RP_DESCRIPTOR_SAMPLER && given == RP_DESCRIPTOR_TEXTURE) ||
           (wanted == RP_DESCRIPTOR_CONSTANT_BUFFER && given == RP_DESCRIPTOR_INLINE_CONSTANTS);
}

// A binding that a shader indexes may have gaps, and Vulkan lets any binding have them.
static bool Source_CheckFits(Source source, const Executor *executor, const ShaderBinding *wanted,
                             RpError *error) {
    const char *type = Type_ValueName(&type_RpDescriptorType, wanted->type);
    if (executor->options.states != STATES_STRICT || wanted->count != 1) {
        return true;
    }
    if (source.count == 0) {
        return Error_Set(error, RP_ERROR_INVALID, "nothing is bound, and the shader needs a %s",
                         type);
    }
    return DescriptorType_Serves(source.descriptors[0].type, wanted->type) ||
           Error_Set(error, RP_ERROR_INVALID, "a %s is bound, and the shader needs a %s",
                     Type_ValueName(&type_RpDescriptorType, source.descriptors[0].type), type);
}

static bool Slot_Resolve(Slot *slot, BoundArray *array, Executor *executor,
                         const BindPointState *state, const ShaderBinding *wanted, RpError *error) {
    if (wanted->set >= RP_MAX_SETS) {
        return Error_Set(error, RP_ERROR_UNSUPPORTED, "there are only %d sets", RP_MAX_SETS);
    }
    Source source;
    if (!BoundSet_FindSource(&state->sets[wanted->set], executor, wanted->binding, &source,
                             error) ||
        !Source_CheckFits(source, executor, wanted, error)) {
        return false;
    }
    const ResolvedBinding *resolved = Source_Resolve(source, executor, error);
    if (!resolved) {
        return false;
    }
    // Inline constants are part of a command, which no shader may write to.
    for (uint32_t i = 0; wanted->writes && i < source.count; i++) {
        if (source.descriptors[i].type == RP_DESCRIPTOR_INLINE_CONSTANTS) {
            return Error_Set(error, RP_ERROR_INVALID, "the shader writes to inline constants");
        }
    }
    *slot = (Slot){source.descriptors, resolved->resources, resolved->has_stale};
    *array = (BoundArray){resolved->elements,
                          MIN(resolved->count, OR_DEFAULT(wanted->count, UINT32_MAX))};
    return true;
}

bool ShaderBinding_Blame(const ShaderBinding *binding, RpError *error) {
    return Error_Prefix(error, "set %u, binding %u%s%s", binding->set, binding->binding,
                        binding->name[0] ? " " : "",
                        binding->name[0] ? Text_Quoted(binding->name).text : "");
}

bool Stage_Resolve(Stage *stage, Executor *executor, RpBindPoint point, RpError *error) {
    const ShaderInterface *interface = ShaderProgram_Interface(stage->program);
    BoundArray *arrays = ARENA_NEW(&executor->scratch, BoundArray, interface->binding_count);
    Slot *slots = ARENA_NEW(&executor->scratch, Slot, interface->binding_count);
    if (!arrays || !slots) {
        return Error_OutOfMemory(error);
    }
    stage->bindings.slots = arrays;
    stage->slots = slots;
    for (uint32_t i = 0; i < interface->binding_count; i++) {
        const ShaderBinding *wanted = &interface->bindings[i];
        if (!Slot_Resolve(&slots[i], &arrays[i], executor, &Executor_List(executor)->points[point],
                          wanted, error)) {
            return ShaderBinding_Blame(wanted, error);
        }
    }
    return true;
}

bool Executor_FindDescriptor(const Executor *executor, RpBindPoint point, uint32_t set,
                             uint32_t binding, uint32_t element, RpDescriptor *descriptor) {
    *descriptor = (RpDescriptor){.binding = binding, .element = element};
    if (!executor->submission || set >= RP_MAX_SETS) {
        return false;
    }
    const BoundSet *bound = &Executor_List(executor)->points[point].sets[set];
    const ShaderViewObject *view =
        Objects_Expect(&executor->objects, bound->view.id, OBJECT_SHADER_VIEW, NULL);
    const ViewBinding *found = view && BoundSet_InPlaceCount(bound, binding) == 0
                                   ? ShaderViewObject_Find(view, binding)
                                   : NULL;
    if (found && element < found->descriptors.count) {
        *descriptor = found->descriptors.items[element];
    }
    BoundSet_Overlay(bound, binding, descriptor, element, 1);
    return descriptor->type != RP_DESCRIPTOR_NONE;
}
