// A graphics pipeline's fixed-function state.
//
// Vulkan lets a program leave rubbish, wild pointers included, in state that is dynamic or unused.
// None of that is read, so it can neither crash the layer nor make two captures differ.
#include "capture/vulkan/objects/pipelines.h"
#include "capture/vulkan/objects/render_passes.h"

typedef struct Lowering {
    Device *device;
    Arena *arena;
    RpPipelineDesc *desc;
} Lowering;

// `value` unless that part of the state is dynamic.
#define STATIC(lowering, part, value) ((lowering)->desc->dynamic & RP_DYNAMIC_##part ? 0 : (value))

static RpDynamicFlags DynamicState_Part(Device *device, VkDynamicState state) {
    static const struct {
        VkDynamicState state;
        RpDynamicFlags part;
    } parts[] = {
        {VK_DYNAMIC_STATE_VIEWPORT, RP_DYNAMIC_VIEWPORTS},
        {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, RP_DYNAMIC_VIEWPORTS},
        {VK_DYNAMIC_STATE_SCISSOR, RP_DYNAMIC_SCISSORS},
        {VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, RP_DYNAMIC_SCISSORS},
        {VK_DYNAMIC_STATE_BLEND_CONSTANTS, RP_DYNAMIC_BLEND_CONSTANTS},
        {VK_DYNAMIC_STATE_DEPTH_BIAS, RP_DYNAMIC_DEPTH_BIAS},
        {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, RP_DYNAMIC_VERTEX_LAYOUT},
        {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE, RP_DYNAMIC_VERTEX_STRIDES},
        {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, RP_DYNAMIC_TOPOLOGY},
        {VK_DYNAMIC_STATE_CULL_MODE, RP_DYNAMIC_CULL},
        {VK_DYNAMIC_STATE_FRONT_FACE, RP_DYNAMIC_FRONT_FACE},
        {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, RP_DYNAMIC_PRIMITIVE_RESTART},
        {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, RP_DYNAMIC_DISCARD},
        {VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, RP_DYNAMIC_DEPTH_BIAS_ENABLE},
        {VK_DYNAMIC_STATE_LINE_WIDTH, RP_DYNAMIC_LINE_WIDTH},
        {VK_DYNAMIC_STATE_LINE_STIPPLE_EXT, RP_DYNAMIC_STIPPLE},
        {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, RP_DYNAMIC_PATCH_POINTS},
        {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, RP_DYNAMIC_DEPTH_TEST},
        {VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, RP_DYNAMIC_DEPTH_WRITE},
        {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, RP_DYNAMIC_DEPTH_COMPARE},
        {VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, RP_DYNAMIC_DEPTH_BOUNDS_TEST},
        {VK_DYNAMIC_STATE_DEPTH_BOUNDS, RP_DYNAMIC_DEPTH_BOUNDS},
        {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, RP_DYNAMIC_STENCIL_TEST},
        {VK_DYNAMIC_STATE_STENCIL_OP, RP_DYNAMIC_STENCIL_OPS},
        {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, RP_DYNAMIC_STENCIL_COMPARE_MASK},
        {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, RP_DYNAMIC_STENCIL_WRITE_MASK},
        {VK_DYNAMIC_STATE_STENCIL_REFERENCE, RP_DYNAMIC_STENCIL_REFERENCE},
        {VK_DYNAMIC_STATE_LOGIC_OP_EXT, RP_DYNAMIC_LOGIC_OP},
        {VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT, RP_DYNAMIC_COLOR_WRITES},
    };
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        if (parts[index].state == state) {
            return parts[index].part;
        }
    }
    Device_Unsupported(device, "VkDynamicState %u", (uint32_t)state);
    return 0;
}

static uint32_t VertexInput_Divisor(const VkPipelineVertexInputStateCreateInfo *info,
                                    uint32_t binding) {
    const VkPipelineVertexInputDivisorStateCreateInfoEXT *divisors = Chain_Find(
        info->pNext, VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT);
    for (uint32_t index = 0; divisors && index < divisors->vertexBindingDivisorCount; index++) {
        if (divisors->pVertexBindingDivisors[index].binding == binding) {
            return Divisor_FromVulkan(divisors->pVertexBindingDivisors[index].divisor);
        }
    }
    return 0;
}

static void Lower_VertexInput(const Lowering *lowering,
                              const VkPipelineVertexInputStateCreateInfo *info) {
    Device *device = lowering->device;
    RpVertexLayout *layout = &lowering->desc->vertex;
    layout->binding_count = info->vertexBindingDescriptionCount;
    layout->attribute_count = info->vertexAttributeDescriptionCount;
    RpVertexBinding *bindings =
        DEVICE_NEW(device, lowering->arena, RpVertexBinding, layout->binding_count);
    RpVertexAttribute *attributes =
        DEVICE_NEW(device, lowering->arena, RpVertexAttribute, layout->attribute_count);
    for (uint32_t index = 0; bindings && index < layout->binding_count; index++) {
        const VkVertexInputBindingDescription *binding = &info->pVertexBindingDescriptions[index];
        bindings[index] =
            (RpVertexBinding){.binding = binding->binding,
                              .stride = STATIC(lowering, VERTEX_STRIDES, binding->stride),
                              .per_instance = binding->inputRate == VK_VERTEX_INPUT_RATE_INSTANCE,
                              .divisor = VertexInput_Divisor(info, binding->binding)};
    }
    for (uint32_t index = 0; attributes && index < layout->attribute_count; index++) {
        const VkVertexInputAttributeDescription *input = &info->pVertexAttributeDescriptions[index];
        attributes[index] =
            (RpVertexAttribute){input->location, input->binding,
                                Device_CheckFormat(device, input->format), input->offset};
    }
    layout->bindings = bindings;
    layout->attributes = attributes;
}

static void Lower_Tessellation(const Lowering *lowering,
                               const VkPipelineTessellationStateCreateInfo *info) {
    const VkPipelineTessellationDomainOriginStateCreateInfo *domain = Chain_Find(
        info->pNext, VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO);
    RpRasterState *raster = &lowering->desc->raster;
    raster->patch_points = STATIC(lowering, PATCH_POINTS, info->patchControlPoints);
    raster->domain_lower_left =
        domain && domain->domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
}

static void Lower_Lines(const Lowering *lowering,
                        const VkPipelineRasterizationStateCreateInfo *info) {
    const VkPipelineRasterizationLineStateCreateInfoEXT *lines = Chain_Find(
        info->pNext, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT);
    RpRasterState *raster = &lowering->desc->raster;
    raster->line_width = STATIC(lowering, LINE_WIDTH, info->lineWidth);
    switch (lines ? lines->lineRasterizationMode : VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT) {
    case VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT:
        raster->line_mode = RP_LINE_RECTANGULAR;
        break;
    case VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT:
        raster->line_mode = RP_LINE_BRESENHAM;
        break;
    case VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT:
        raster->line_mode = RP_LINE_SMOOTH;
        break;
    default:
        raster->line_mode =
            lowering->device->strict_lines ? RP_LINE_RECTANGULAR : RP_LINE_PARALLELOGRAM;
        break;
    }
    if (lines && lines->stippledLineEnable) {
        raster->stipple_enable = true;
        raster->stipple_factor = STATIC(lowering, STIPPLE, lines->lineStippleFactor);
        raster->stipple_pattern = STATIC(lowering, STIPPLE, lines->lineStipplePattern);
    }
}

static void Lower_Rasterization(const Lowering *lowering,
                                const VkPipelineRasterizationStateCreateInfo *info) {
    const VkPipelineRasterizationDepthClipStateCreateInfoEXT *clip = Chain_Find(
        info->pNext, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT);
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT *provoking =
        Chain_Find(info->pNext,
                   VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT);
    const VkPipelineRasterizationStateStreamCreateInfoEXT *stream = Chain_Find(
        info->pNext, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT);
    Device_CheckChain(lowering->device, info->pNext, "a pipeline's rasterization state");
    RpPipelineDesc *desc = lowering->desc;
    RpRasterState *raster = &desc->raster;
    raster->cull = STATIC(lowering, CULL, (RpCullMode)info->cullMode);
    raster->front_face = STATIC(lowering, FRONT_FACE, (RpFrontFace)info->frontFace);
    raster->polygon_mode =
        Device_CheckEnum(lowering->device, info->polygonMode, RP_POLYGON_POINT, "VkPolygonMode");
    raster->discard = STATIC(lowering, DISCARD, info->rasterizerDiscardEnable);
    raster->depth_bias_enable = STATIC(lowering, DEPTH_BIAS_ENABLE, info->depthBiasEnable);
    raster->depth_clamp = info->depthClampEnable;
    raster->depth_clip_disable = clip ? !clip->depthClipEnable : raster->depth_clamp;
    raster->provoking_last =
        provoking && provoking->provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
    raster->stream = stream ? stream->rasterizationStream : 0;
    if (!(desc->dynamic & RP_DYNAMIC_DEPTH_BIAS)) {
        desc->depth_bias = (RpDepthBias){info->depthBiasConstantFactor, info->depthBiasSlopeFactor,
                                         info->depthBiasClamp};
    }
    Lower_Lines(lowering, info);
}

static void Lower_Viewports(const Lowering *lowering,
                            const VkPipelineViewportStateCreateInfo *info) {
    const VkPipelineViewportDepthClipControlCreateInfoEXT *clip = Chain_Find(
        info->pNext, VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT);
    Device *device = lowering->device;
    Device_CheckChain(device, info->pNext, "a pipeline's viewport state");
    RpPipelineDesc *desc = lowering->desc;
    desc->raster.depth_from_minus_one = clip && clip->negativeOneToOne;
    desc->viewport_count = STATIC(lowering, VIEWPORTS, info->viewportCount);
    desc->scissor_count = STATIC(lowering, SCISSORS, info->scissorCount);
    RpViewport *viewports = DEVICE_NEW(device, lowering->arena, RpViewport, desc->viewport_count);
    RpRect *scissors = DEVICE_NEW(device, lowering->arena, RpRect, desc->scissor_count);
    for (uint32_t index = 0; viewports && index < desc->viewport_count; index++) {
        viewports[index] = Viewport_FromVulkan(&info->pViewports[index]);
    }
    for (uint32_t index = 0; scissors && index < desc->scissor_count; index++) {
        scissors[index] = Rect_FromVulkan(info->pScissors[index]);
    }
    desc->viewports = viewports;
    desc->scissors = scissors;
}

static void Lower_Multisample(const Lowering *lowering,
                              const VkPipelineMultisampleStateCreateInfo *info) {
    Device_CheckChain(lowering->device, info->pNext, "a pipeline's multisample state");
    const uint32_t samples = info->rasterizationSamples;
    const uint32_t all_samples = (uint32_t)((1ULL << MIN(samples, 32)) - 1);
    lowering->desc->multisample = (RpMultisampleState){
        .samples = samples,
        .sample_disable = info->pSampleMask ? ~info->pSampleMask[0] & all_samples : 0,
        .min_sample_shading = info->sampleShadingEnable ? info->minSampleShading : 0,
        .alpha_to_coverage = info->alphaToCoverageEnable,
        .alpha_to_one = info->alphaToOneEnable,
    };
}

static RpStencilFace Lower_StencilFace(const Lowering *lowering, const VkStencilOpState *face) {
    return (RpStencilFace){
        .fail = STATIC(lowering, STENCIL_OPS, (RpStencilOp)face->failOp),
        .pass = STATIC(lowering, STENCIL_OPS, (RpStencilOp)face->passOp),
        .depth_fail = STATIC(lowering, STENCIL_OPS, (RpStencilOp)face->depthFailOp),
        .compare = STATIC(lowering, STENCIL_OPS, (RpCompare)face->compareOp),
        .compare_mask = STATIC(lowering, STENCIL_COMPARE_MASK, face->compareMask),
        .write_mask = STATIC(lowering, STENCIL_WRITE_MASK, face->writeMask),
        .reference = STATIC(lowering, STENCIL_REFERENCE, face->reference),
    };
}

static void Lower_DepthStencil(const Lowering *lowering,
                               const VkPipelineDepthStencilStateCreateInfo *info) {
    RpPipelineDesc *desc = lowering->desc;
    desc->depth.test = STATIC(lowering, DEPTH_TEST, info->depthTestEnable);
    if (desc->depth.test || (desc->dynamic & RP_DYNAMIC_DEPTH_TEST)) {
        desc->depth.write = STATIC(lowering, DEPTH_WRITE, info->depthWriteEnable);
        desc->depth.compare = STATIC(lowering, DEPTH_COMPARE, (RpCompare)info->depthCompareOp);
    }
    desc->depth.bounds_test = STATIC(lowering, DEPTH_BOUNDS_TEST, info->depthBoundsTestEnable);
    if (desc->depth.bounds_test || (desc->dynamic & RP_DYNAMIC_DEPTH_BOUNDS_TEST)) {
        desc->depth.min_bound = STATIC(lowering, DEPTH_BOUNDS, info->minDepthBounds);
        desc->depth.max_bound = STATIC(lowering, DEPTH_BOUNDS, info->maxDepthBounds);
    }
    desc->stencil.test = STATIC(lowering, STENCIL_TEST, info->stencilTestEnable);
    if (desc->stencil.test || (desc->dynamic & RP_DYNAMIC_STENCIL_TEST)) {
        desc->stencil.front = Lower_StencilFace(lowering, &info->front);
        desc->stencil.back = Lower_StencilFace(lowering, &info->back);
    }
}

static RpTargetBlend Lower_Target(Device *device, const VkPipelineColorBlendAttachmentState *state,
                                  bool writes) {
    const RpChannelFlags all = RP_CHANNEL_R | RP_CHANNEL_G | RP_CHANNEL_B | RP_CHANNEL_A;
    const RpChannelFlags write_disable = writes ? ~state->colorWriteMask & all : all;
    if (!state->blendEnable) {
        return (RpTargetBlend){.write_disable = write_disable};
    }
    return (RpTargetBlend){
        .enable = true,
        .src_color = (RpBlendFactor)state->srcColorBlendFactor,
        .dst_color = (RpBlendFactor)state->dstColorBlendFactor,
        .color_op = Device_CheckEnum(device, state->colorBlendOp, RP_BLEND_MAX, "VkBlendOp"),
        .src_alpha = (RpBlendFactor)state->srcAlphaBlendFactor,
        .dst_alpha = (RpBlendFactor)state->dstAlphaBlendFactor,
        .alpha_op = Device_CheckEnum(device, state->alphaBlendOp, RP_BLEND_MAX, "VkBlendOp"),
        .write_disable = write_disable,
    };
}

static void Lower_Blend(const Lowering *lowering, const VkPipelineColorBlendStateCreateInfo *info) {
    const VkPipelineColorWriteCreateInfoEXT *writes =
        STATIC(lowering, COLOR_WRITES,
               Chain_Find(info->pNext, VK_STRUCTURE_TYPE_PIPELINE_COLOR_WRITE_CREATE_INFO_EXT));
    RpBlendState *blend = &lowering->desc->blend;
    for (uint32_t index = 0; index < MIN(info->attachmentCount, RP_MAX_COLOR_TARGETS); index++) {
        const bool enabled =
            !writes || index >= writes->attachmentCount || writes->pColorWriteEnables[index];
        blend->targets[index] = Lower_Target(lowering->device, &info->pAttachments[index], enabled);
    }
    for (size_t index = 0; index < COUNT_OF(blend->constants); index++) {
        blend->constants[index] = STATIC(lowering, BLEND_CONSTANTS, info->blendConstants[index]);
    }
    blend->logic_enable = info->logicOpEnable;
    if (blend->logic_enable) {
        blend->logic_op = STATIC(lowering, LOGIC_OP, (RpLogicOp)info->logicOp);
    }
}

// The kinds of attachment that the pipeline renders to.
static RpAspectFlags Pipeline_Targets(const Device *device,
                                      const VkGraphicsPipelineCreateInfo *info) {
    const RenderPass *pass = Object_Find(device, OBJECT_RENDER_PASS, HANDLE(info->renderPass));
    if (pass) {
        return RenderPass_Targets(pass, info->subpass);
    }
    const VkPipelineRenderingCreateInfo *rendering =
        Chain_Find(info->pNext, VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO);
    if (!rendering || info->renderPass) {
        return 0;
    }
    return (rendering->colorAttachmentCount > 0 ? RP_ASPECT_COLOR : 0U) |
           (rendering->depthAttachmentFormat ? RP_ASPECT_DEPTH : 0U) |
           (rendering->stencilAttachmentFormat ? RP_ASPECT_STENCIL : 0U);
}

static void Lower_Fragments(const Lowering *lowering, const VkGraphicsPipelineCreateInfo *info) {
    const RpAspectFlags targets = Pipeline_Targets(lowering->device, info);
    if (info->pViewportState) {
        Lower_Viewports(lowering, info->pViewportState);
    }
    if (info->pMultisampleState) {
        Lower_Multisample(lowering, info->pMultisampleState);
    }
    if ((targets & (RP_ASPECT_DEPTH | RP_ASPECT_STENCIL)) && info->pDepthStencilState) {
        Lower_DepthStencil(lowering, info->pDepthStencilState);
    }
    if ((targets & RP_ASPECT_COLOR) && info->pColorBlendState) {
        Lower_Blend(lowering, info->pColorBlendState);
    }
}

void PipelineDesc_SetGraphicsState(RpPipelineDesc *desc, Device *device, Arena *arena,
                                   const VkGraphicsPipelineCreateInfo *info) {
    const Lowering lowering = {device, arena, desc};
    const VkPipelineDynamicStateCreateInfo *dynamic = info->pDynamicState;
    for (uint32_t index = 0; dynamic && index < dynamic->dynamicStateCount; index++) {
        desc->dynamic |= DynamicState_Part(device, dynamic->pDynamicStates[index]);
    }
    VkShaderStageFlags stages = 0;
    for (uint32_t index = 0; index < info->stageCount; index++) {
        stages |= info->pStages[index].stage;
    }
    if (!(stages & VK_SHADER_STAGE_VERTEX_BIT)) {
        Device_Unsupported(device, "a graphics pipeline without a vertex shader");
        return;
    }
    if (!(desc->dynamic & RP_DYNAMIC_VERTEX_LAYOUT) && info->pVertexInputState) {
        Lower_VertexInput(&lowering, info->pVertexInputState);
    }
    const VkPipelineInputAssemblyStateCreateInfo *assembly = info->pInputAssemblyState;
    if (assembly) {
        desc->raster.topology = Topology_FromVulkan(assembly->topology);
        desc->raster.primitive_restart =
            STATIC(&lowering, PRIMITIVE_RESTART, assembly->primitiveRestartEnable);
    }
    if ((stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) && info->pTessellationState) {
        Lower_Tessellation(&lowering, info->pTessellationState);
    }
    if (info->pRasterizationState) {
        Lower_Rasterization(&lowering, info->pRasterizationState);
    }
    if (!desc->raster.discard) {
        Lower_Fragments(&lowering, info);
    }
}
