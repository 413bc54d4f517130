// The accesses that shaders make through descriptors and pointers.
#include "replay/executor/accesses/gather.h"

static const RpStageFlags stage_of_shader[SHADER_STAGE_COUNT] = {
    [RP_SHADER_VERTEX] = RP_STAGE_VERTEX_SHADER,
    [RP_SHADER_TESS_CONTROL] = RP_STAGE_TESS_CONTROL_SHADER,
    [RP_SHADER_TESS_EVALUATION] = RP_STAGE_TESS_EVALUATION_SHADER,
    [RP_SHADER_GEOMETRY] = RP_STAGE_GEOMETRY_SHADER,
    [RP_SHADER_FRAGMENT] = RP_STAGE_FRAGMENT_SHADER,
    [RP_SHADER_COMPUTE] = RP_STAGE_COMPUTE_SHADER,
};

static Access Shader_Access(RpShaderStage shader, AccessRole role, bool reads, bool writes) {
    const RpAccessFlags read = role == ROLE_CONSTANTS          ? RP_ACCESS_CONSTANT_READ
                               : role == ROLE_SAMPLED          ? RP_ACCESS_SAMPLED_READ
                               : role == ROLE_INPUT_ATTACHMENT ? RP_ACCESS_INPUT_ATTACHMENT_READ
                                                               : RP_ACCESS_STORAGE_READ;
    return (Access){.role = role,
                    .stages = stage_of_shader[shader],
                    .access = (reads ? read : 0) | (writes ? RP_ACCESS_STORAGE_WRITE : 0),
                    .reads = reads,
                    .writes = writes,
                    .shader = shader};
}

static AccessRole DescriptorType_Role(RpDescriptorType type) {
    switch (type) {
    case RP_DESCRIPTOR_CONSTANT_BUFFER:
        return ROLE_CONSTANTS;
    case RP_DESCRIPTOR_TEXTURE:
    case RP_DESCRIPTOR_TEXEL_BUFFER:
        return ROLE_SAMPLED;
    case RP_DESCRIPTOR_INPUT_ATTACHMENT:
        return ROLE_INPUT_ATTACHMENT;
    default:
        return ROLE_STORAGE;
    }
}

// One use of one element of a binding, or through a pointer, of one range of addresses.
typedef struct Use {
    RpShaderStage shader;
    uint32_t slot;
    uint32_t element;
    bool reads;
    bool writes;
    TouchedRange bytes;
} Use;

static const TouchedRange all_bytes = {0, UINT64_MAX};

static bool Gather_Element(const Gather *gather, Use use) {
    const Stage *stage = &gather->executor->work.stages[use.shader];
    const ShaderBinding *binding = &ShaderProgram_Interface(stage->program)->bindings[use.slot];
    const BoundArray *array = &stage->bindings.slots[use.slot];
    const Slot *slot = &stage->slots[use.slot];
    if (use.element >= array->count || !slot->resources[use.element] ||
        binding->type == RP_DESCRIPTOR_SAMPLER) {
        return true;
    }
    const BoundResource *bound = &array->elements[use.element];
    Access access =
        Shader_Access(use.shader, DescriptorType_Role(binding->type), use.reads, use.writes);
    access.resource = slot->resources[use.element];
    access.descriptor = &slot->descriptors[use.element];
    access.slot = use.slot;
    access.set = binding->set;
    if (access.resource->object.kind == OBJECT_TEXTURE) {
        access.declared = access.descriptor->state;
        access.subresources = bound->view->range;
        return Gather_Add(gather, access);
    }
    const TouchedRange bytes = bound->view ? all_bytes : use.bytes;
    const bool has_size = binding->type == RP_DESCRIPTOR_CONSTANT_BUFFER && binding->block_size > 0;
    const uint64_t end =
        MIN(MIN(bytes.end, bound->size), has_size ? binding->block_size : UINT64_MAX);
    access.offset = access.descriptor->range.offset + bytes.begin;
    access.size = end - bytes.begin;
    return bytes.begin >= end || Gather_Add(gather, access);
}

static bool Gather_Pointer(const Gather *gather, Use use) {
    const AddressRange *range = &gather->executor->addresses.items[use.element];
    const uint64_t end = MIN(use.bytes.end, range->size);
    return use.bytes.begin >= end ||
           Gather_Bytes(gather, Shader_Access(use.shader, ROLE_POINTER, use.reads, use.writes),
                        range->buffer, use.bytes.begin, end - use.bytes.begin);
}

static bool Gather_Use(const Gather *gather, Use use) {
    return use.slot == TOUCH_SLOT_POINTER ? Gather_Pointer(gather, use)
                                          : Gather_Element(gather, use);
}

static bool Gather_Possible(const Gather *gather, RpShaderStage shader) {
    const Executor *executor = gather->executor;
    const Stage *stage = &executor->work.stages[shader];
    const ShaderInterface *interface = ShaderProgram_Interface(stage->program);
    const bool brief = gather->detail == DETAIL_STATES && executor->options.states != STATES_STRICT;
    bool gathered = true;
    for (uint32_t slot = 0; slot < interface->binding_count; slot++) {
        const ShaderBinding *binding = &interface->bindings[slot];
        if (brief && ShaderBinding_IsArray(binding) && !binding->writes) {
            continue;
        }
        for (uint32_t i = 0; i < stage->bindings.slots[slot].count && gathered; i++) {
            gathered = Gather_Element(
                gather, (Use){shader, slot, i, binding->reads, binding->writes, all_bytes});
        }
    }
    const bool writes = interface->writes_through_pointers;
    if (interface->uses_pointers && (writes || !brief)) {
        for (uint32_t i = 0; i < executor->addresses.count && gathered; i++) {
            gathered = Gather_Pointer(gather, (Use){shader, 0, i, true, writes, all_bytes});
        }
    }
    return gathered;
}

static bool Gather_Touched(const Gather *gather, RpShaderStage shader) {
    const ShaderTouch *touches;
    size_t count;
    if (!ShaderTouches_List(gather->executor->touches[shader], &touches, &count)) {
        return Error_OutOfMemory(gather->error);
    }
    bool gathered = true;
    for (size_t i = 0; i < count && gathered; i++) {
        const ShaderTouch *touch = &touches[i];
        const Use read = {shader, touch->slot, touch->element, true, false, touch->read};
        const Use written = {shader, touch->slot, touch->element, false, true, touch->written};
        if (touch->read.begin == touch->written.begin && touch->read.end == touch->written.end) {
            gathered = Gather_Use(
                gather, (Use){shader, touch->slot, touch->element, true, true, touch->read});
        } else {
            gathered = (touch->read.end == 0 || Gather_Use(gather, read)) &&
                       (touch->written.end == 0 || Gather_Use(gather, written));
        }
    }
    return gathered;
}

bool Gather_Descriptors(const Gather *gather) {
    const Work *work = &gather->executor->work;
    for (RpShaderStage shader = 0; shader <= RP_SHADER_COMPUTE; shader++) {
        const bool runs = work->stages[shader].program &&
                          !(shader == RP_SHADER_FRAGMENT && work->effective.raster.discard);
        if (runs && !(gather->detail == DETAIL_TOUCHED ? Gather_Touched(gather, shader)
                                                       : Gather_Possible(gather, shader))) {
            return false;
        }
    }
    return true;
}
