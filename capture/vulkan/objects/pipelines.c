#include "capture/vulkan/objects/pipelines.h"

#include <string.h>

typedef struct ShaderModule {
    Object object;
    RpBytes code;
} ShaderModule;

VkResult Hook_CreateShaderModule(VkDevice handle, const VkShaderModuleCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkShaderModule *out) {
    Device *device = Device_Of(handle);
    const VkResult result = device->driver.CreateShaderModule(handle, info, allocator, out);
    if (result != VK_SUCCESS) {
        return result;
    }
    Device_Lock(device);
    ShaderModule *module =
        Object_Create(device, OBJECT_SHADER_MODULE, HANDLE(*out), sizeof *module);
    if (module) {
        const void *code = Arena_Copy(&module->object.arena, info->pCode, info->codeSize);
        module->code = (RpBytes){code, Device_Allocated(device, code != NULL) ? info->codeSize : 0};
    }
    Device_Unlock(device);
    return VK_SUCCESS;
}

DESTROY_HOOK(ShaderModule, OBJECT_SHADER_MODULE, NO_CALL)

static void ShaderDesc_Specialize(RpShaderDesc *desc, Device *device, Arena *arena,
                                  const VkSpecializationInfo *info) {
    RpSpecialization *constants = DEVICE_NEW(device, arena, RpSpecialization, info->mapEntryCount);
    for (uint32_t index = 0; constants && index < info->mapEntryCount; index++) {
        const VkSpecializationMapEntry *entry = &info->pMapEntries[index];
        constants[index].constant_id = entry->constantID;
        memcpy(&constants[index].bits, (const uint8_t *)info->pData + entry->offset,
               MIN(entry->size, sizeof constants->bits));
    }
    desc->constants = constants;
    desc->constant_count = info->mapEntryCount;
}

static RpShaderDesc ShaderDesc_FromVulkan(Device *device, Arena *arena,
                                          const VkPipelineShaderStageCreateInfo *info) {
    const ShaderModule *module = Object_Find(device, OBJECT_SHADER_MODULE, HANDLE(info->module));
    const VkShaderModuleCreateInfo *in_place =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO);
    const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo *subgroups = Chain_Find(
        info->pNext, VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO);
    Device_CheckChain(device, info->pNext, "a pipeline's shader stage");
    RpShaderDesc desc = {
        .stage = Device_CheckEnum(device, (uint32_t)__builtin_ctz(info->stage), RP_SHADER_COMPUTE,
                                  "VkShaderStageFlagBits bit"),
        .entry = strcmp(info->pName, "main") != 0 ? info->pName : NULL,
        .subgroup_size = subgroups ? subgroups->requiredSubgroupSize : device->subgroup_size,
    };
    if (module) {
        desc.name = module->object.name;
        desc.code = module->code;
    } else if (in_place) {
        desc.code = (RpBytes){in_place->pCode, in_place->codeSize};
    }
    if (info->pSpecializationInfo) {
        ShaderDesc_Specialize(&desc, device, arena, info->pSpecializationInfo);
    }
    return desc;
}

// Completes `desc` with its shaders, records it, and frees the arena.
static void Pipeline_Create(Device *device, RpCall call, VkPipeline handle, RpPipelineDesc *desc,
                            Arena *arena, const VkPipelineShaderStageCreateInfo *stages) {
    ShaderEffects effects = {0};
    RpShaderDesc *shaders = DEVICE_NEW(device, arena, RpShaderDesc, desc->shader_count);
    for (uint32_t index = 0; shaders && index < desc->shader_count; index++) {
        shaders[index] = ShaderDesc_FromVulkan(device, arena, &stages[index]);
        Device_Allocated(device, ShaderEffects_Add(&effects, shaders[index].code));
    }
    desc->shaders = shaders;
    Device_Lock(device);
    Pipeline *pipeline = Object_Create(device, OBJECT_PIPELINE, HANDLE(handle), sizeof *pipeline);
    if (pipeline) {
        pipeline->effects = effects;
        EMIT(device, call, CreatePipeline, .id = {Object_Number(device, &pipeline->object)},
             .desc = *desc);
    }
    Device_Unlock(device);
    Arena_Free(arena);
}

// Of several pipelines some may fail, and only their handles are null.

VkResult Hook_CreateGraphicsPipelines(VkDevice handle, VkPipelineCache cache, uint32_t count,
                                      const VkGraphicsPipelineCreateInfo *infos,
                                      const VkAllocationCallbacks *allocator, VkPipeline *out) {
    Device *device = Device_Of(handle);
    const VkResult result =
        device->driver.CreateGraphicsPipelines(handle, cache, count, infos, allocator, out);
    for (uint32_t index = 0; index < count; index++) {
        const VkGraphicsPipelineCreateInfo *info = &infos[index];
        if (out[index] && Device_CheckChain(device, info->pNext, "vkCreateGraphicsPipelines")) {
            Arena arena = {0};
            RpPipelineDesc desc = {.shader_count = info->stageCount};
            PipelineDesc_SetGraphicsState(&desc, device, &arena, info);
            Pipeline_Create(device, RP_CALL_vkCreateGraphicsPipelines, out[index], &desc, &arena,
                            info->pStages);
        }
    }
    return result;
}

VkResult Hook_CreateComputePipelines(VkDevice handle, VkPipelineCache cache, uint32_t count,
                                     const VkComputePipelineCreateInfo *infos,
                                     const VkAllocationCallbacks *allocator, VkPipeline *out) {
    Device *device = Device_Of(handle);
    const VkResult result =
        device->driver.CreateComputePipelines(handle, cache, count, infos, allocator, out);
    for (uint32_t index = 0; index < count; index++) {
        const VkComputePipelineCreateInfo *info = &infos[index];
        if (out[index] && Device_CheckChain(device, info->pNext, "vkCreateComputePipelines")) {
            Pipeline_Create(device, RP_CALL_vkCreateComputePipelines, out[index],
                            &(RpPipelineDesc){.shader_count = 1}, &(Arena){0}, &info->stage);
        }
    }
    return result;
}

DESTROY_HOOK(Pipeline, OBJECT_PIPELINE, RP_CALL_vkDestroyPipeline)
