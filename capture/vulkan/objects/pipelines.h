// Pipelines, and the shader modules that they are made from.
#ifndef CAPTURE_VULKAN_OBJECTS_PIPELINES_H
#define CAPTURE_VULKAN_OBJECTS_PIPELINES_H

#include "capture/vulkan/device.h"
#include "capture/vulkan/objects/shader_effects.h"

typedef struct Pipeline {
    Object object;
    ShaderEffects effects;
} Pipeline;

// Fills in all of a description but its shaders. Arrays go to `arena`.
void PipelineDesc_SetGraphicsState(RpPipelineDesc *desc, Device *device, Arena *arena,
                                   const VkGraphicsPipelineCreateInfo *info);

#endif
