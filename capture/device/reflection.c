#include "capture/device/reflection.h"

#include "capture/device/core/device.h"
#include "replay/shader/reflect.h"

#include <reprise/reflection.h>
#include <string.h>

enum { WORDS_PER_LOCATION = 4 };

typedef ARRAY(RpMemberInfo) Members;

struct PipelineInfo {
    RpReflection reflection;
    ARRAY(RpBindingInfo) bindings;
    Members root_constants;
    ARRAY(RpInputInfo) inputs;
    Arena arena; // names, and the members of bindings
};

void PipelineInfo_Free(PipelineInfo *info) {
    ARRAY_FREE(&info->bindings);
    ARRAY_FREE(&info->root_constants);
    ARRAY_FREE(&info->inputs);
    Arena_Free(&info->arena);
    free(info);
}

// Functions that return a bool here fail only when memory runs out.

static bool Members_Add(Members *members, RpMemberInfo member) {
    for (size_t i = 0; i < members->count; i++) {
        // Stages that share a block each declare it.
        if (members->items[i].offset == member.offset &&
            strcmp(members->items[i].name, member.name) == 0) {
            return true;
        }
    }
    return ARRAY_PUSH(members, member);
}

static bool Members_AddStruct(Members *members, const ReflectType *type, const char *prefix,
                              uint32_t offset, Arena *arena) {
    for (uint32_t i = 0; i < type->count; i++) {
        const ReflectMember *member = &type->members[i];
        Bytes path = {0};
        Bytes_Format(&path, "%s%s%s", prefix, prefix[0] ? "." : "", member->name);
        const RpMemberInfo info = {Arena_CopyString(arena, Bytes_String(&path)),
                                   offset + member->offset, (uint32_t)member->type->size};
        const bool named = info.name && !path.failed;
        Bytes_Free(&path);
        if (!named ||
            !(member->type->kind == REFLECT_STRUCT
                  ? Members_AddStruct(members, member->type, info.name, info.offset, arena)
                  : Members_Add(members, info))) {
            return false;
        }
    }
    return true;
}

static bool PipelineInfo_AddBinding(PipelineInfo *info, const ReflectBinding *found,
                                    RpShaderStage stage) {
    for (size_t i = 0; i < info->bindings.count; i++) {
        RpBindingInfo *known = &info->bindings.items[i];
        if (known->set == found->set && known->binding == found->binding) {
            known->stages |= 1U << stage;
            return true;
        }
    }
    Members members = {0};
    const bool listed =
        !found->block || Members_AddStruct(&members, found->block, "", 0, &info->arena);
    const RpBindingInfo binding = {
        .name = Arena_CopyString(&info->arena, found->name),
        .set = found->set,
        .binding = found->binding,
        .count = found->count,
        .type = found->type,
        .stages = 1U << stage,
        .members = Arena_Copy(&info->arena, members.items, members.count * sizeof(RpMemberInfo)),
        .member_count = (uint32_t)members.count,
    };
    ARRAY_FREE(&members);
    return listed && binding.name && binding.members && ARRAY_PUSH(&info->bindings, binding);
}

static bool PipelineInfo_AddStage(PipelineInfo *info, const Reflection *found,
                                  RpShaderStage stage) {
    bool passed =
        !found->push_constants ||
        Members_AddStruct(&info->root_constants, found->push_constants, "", 0, &info->arena);
    for (uint32_t i = 0; passed && i < found->binding_count; i++) {
        passed = PipelineInfo_AddBinding(info, &found->bindings[i], stage);
    }
    for (uint32_t i = 0; passed && stage == RP_SHADER_VERTEX && i < found->input_count; i++) {
        const ReflectVarying *varying = &found->inputs[i];
        if (varying->word < WORD_POSITION) {
            const RpInputInfo input = {Arena_CopyString(&info->arena, varying->name),
                                       varying->word / WORDS_PER_LOCATION};
            passed = input.name && ARRAY_PUSH(&info->inputs, input);
        }
    }
    if (stage == RP_SHADER_COMPUTE) {
        memcpy(info->reflection.group_size, found->workgroup_size, sizeof found->workgroup_size);
    }
    return passed;
}

static int BindingInfo_Compare(const void *left, const void *right) {
    const RpBindingInfo *a = left;
    const RpBindingInfo *b = right;
    return a->set != b->set ? (a->set > b->set) - (a->set < b->set)
                            : (a->binding > b->binding) - (a->binding < b->binding);
}

static int InputInfo_Compare(const void *left, const void *right) {
    const RpInputInfo *a = left;
    const RpInputInfo *b = right;
    return (a->location > b->location) - (a->location < b->location);
}

static bool PipelineInfo_Fill(PipelineInfo *info, const RpPipelineDesc *desc, RpError *error) {
    for (uint32_t i = 0; i < desc->shader_count; i++) {
        Reflection *found = Reflection_Create(&desc->shaders[i], error);
        if (!found) {
            return false;
        }
        const bool added = PipelineInfo_AddStage(info, found, desc->shaders[i].stage);
        Reflection_Destroy(found);
        if (!added) {
            return Error_OutOfMemory(error);
        }
    }
    if (info->bindings.count > 0) {
        qsort(info->bindings.items, info->bindings.count, sizeof(RpBindingInfo),
              BindingInfo_Compare);
    }
    if (info->inputs.count > 0) {
        qsort(info->inputs.items, info->inputs.count, sizeof(RpInputInfo), InputInfo_Compare);
    }
    RpReflection *reflection = &info->reflection;
    reflection->bindings = info->bindings.items;
    reflection->binding_count = (uint32_t)info->bindings.count;
    reflection->root_constants = info->root_constants.items;
    reflection->root_constant_count = (uint32_t)info->root_constants.count;
    reflection->vertex_inputs = info->inputs.items;
    reflection->vertex_input_count = (uint32_t)info->inputs.count;
    return true;
}

static PipelineInfo *Device_Reflect(RpDevice *device, RpPipeline pipeline, RpError *error) {
    const PipelineObject *object = Device_Object(device, pipeline.id, OBJECT_PIPELINE, error);
    PipelineInfo *info = object ? Map_Get(&device->records, pipeline.id) : NULL;
    if (!object || info) {
        return info;
    }
    if (!(info = calloc(1, sizeof *info))) {
        (void)Error_OutOfMemory(error);
        return NULL;
    }
    if (!PipelineInfo_Fill(info, object->desc, error) ||
        !(Map_Put(&device->records, pipeline.id, info) || Error_OutOfMemory(error))) {
        PipelineInfo_Free(info);
        return NULL;
    }
    return info;
}

const RpReflection *RpDevice_Reflect(RpDevice *device, RpPipeline pipeline) {
    RpError error;
    Device_Enter(device);
    const PipelineInfo *info = Device_Reflect(device, pipeline, &error);
    Device_Leave(device, __func__, info != NULL, &error);
    return info ? &info->reflection : NULL;
}
