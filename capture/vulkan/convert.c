#include "capture/vulkan/convert.h"

#include <string.h>

typedef struct FlagPair {
    uint64_t vulkan;
    uint32_t ours;
} FlagPair;

static uint32_t Flags_Translate(uint64_t flags, const FlagPair *pairs, size_t count) {
    uint32_t translated = 0;
    for (size_t index = 0; index < count; index++) {
        translated |= flags & pairs[index].vulkan ? pairs[index].ours : 0;
    }
    return translated;
}

RpFormat Format_FromVulkan(VkFormat format) {
    switch (format) {
    case VK_FORMAT_A4R4G4B4_UNORM_PACK16:
        return RP_FORMAT_A4R4G4B4_UNORM;
    case VK_FORMAT_A4B4G4R4_UNORM_PACK16:
        return RP_FORMAT_A4B4G4R4_UNORM;
    default:
        return format <= VK_FORMAT_BC7_SRGB_BLOCK ? (RpFormat)format : RP_FORMAT_NONE;
    }
}

RpAspectFlags Format_Aspects(RpFormat format) {
    const FormatInfo *info = Format_Info(format);
    return info ? info->aspects : 0;
}

RpState State_FromLayout(VkImageLayout layout, RpAspectFlags aspects) {
    const bool color = (aspects & (RP_ASPECT_DEPTH | RP_ASPECT_STENCIL)) == 0;
    const bool depth = (aspects & RP_ASPECT_DEPTH) != 0;
    switch (layout) {
    case VK_IMAGE_LAYOUT_UNDEFINED:
        return RP_STATE_UNDEFINED;
    case VK_IMAGE_LAYOUT_PREINITIALIZED:
        return RP_STATE_HOST;
    case VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL:
        return RP_STATE_RENDER_TARGET;
    case VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL:
        return color ? RP_STATE_RENDER_TARGET : RP_STATE_DEPTH_WRITE;
    case VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL:
        return color ? RP_STATE_SHADER_RESOURCE : RP_STATE_DEPTH_READ;
    case VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL:
    case VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL:
        return RP_STATE_DEPTH_WRITE;
    case VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL:
        return RP_STATE_DEPTH_READ;
    case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL:
        return depth ? RP_STATE_DEPTH_READ : RP_STATE_DEPTH_WRITE;
    case VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL:
        return depth ? RP_STATE_DEPTH_WRITE : RP_STATE_DEPTH_READ;
    case VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL:
        return RP_STATE_SHADER_RESOURCE;
    case VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL:
        return RP_STATE_COPY_SOURCE;
    case VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL:
        return RP_STATE_COPY_DEST;
    case VK_IMAGE_LAYOUT_PRESENT_SRC_KHR:
        return RP_STATE_PRESENT;
    default:
        return RP_STATE_GENERAL;
    }
}

// Vulkan's 64-bit flags are variables, which C allows only in the initialiser of a local array.

RpStageFlags Stages_FromVulkan(VkPipelineStageFlags2 stages) {
    const FlagPair pairs[] = {
        {VK_PIPELINE_STAGE_2_TOP_OF_PIPE_BIT, RP_STAGE_TOP},
        {VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT, RP_STAGE_INDIRECT},
        {VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT, RP_STAGE_INDEX_INPUT | RP_STAGE_VERTEX_INPUT},
        {VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT, RP_STAGE_INDEX_INPUT},
        {VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT, RP_STAGE_VERTEX_INPUT},
        {VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT, RP_STAGE_VERTEX_SHADER},
        {VK_PIPELINE_STAGE_2_TESSELLATION_CONTROL_SHADER_BIT, RP_STAGE_TESS_CONTROL_SHADER},
        {VK_PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT, RP_STAGE_TESS_EVALUATION_SHADER},
        {VK_PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT, RP_STAGE_GEOMETRY_SHADER},
        {VK_PIPELINE_STAGE_2_PRE_RASTERIZATION_SHADERS_BIT,
         RP_STAGE_VERTEX_SHADER | RP_STAGE_TESS_CONTROL_SHADER | RP_STAGE_TESS_EVALUATION_SHADER |
             RP_STAGE_GEOMETRY_SHADER},
        {VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT, RP_STAGE_STREAM_OUTPUT},
        {VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT, RP_STAGE_EARLY_TESTS},
        {VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, RP_STAGE_FRAGMENT_SHADER},
        {VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT, RP_STAGE_LATE_TESTS},
        {VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT, RP_STAGE_COLOR_OUTPUT},
        {VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, RP_STAGE_COMPUTE_SHADER},
        {VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT,
         RP_STAGE_COPY | RP_STAGE_BLIT | RP_STAGE_RESOLVE | RP_STAGE_CLEAR},
        {VK_PIPELINE_STAGE_2_COPY_BIT, RP_STAGE_COPY},
        {VK_PIPELINE_STAGE_2_BLIT_BIT, RP_STAGE_BLIT},
        {VK_PIPELINE_STAGE_2_RESOLVE_BIT, RP_STAGE_RESOLVE},
        {VK_PIPELINE_STAGE_2_CLEAR_BIT, RP_STAGE_CLEAR},
        {VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT, RP_STAGE_CONDITION},
        {VK_PIPELINE_STAGE_2_HOST_BIT, RP_STAGE_HOST},
        {VK_PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT, RP_STAGE_BOTTOM},
        {VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT, RP_STAGE_ALL_GRAPHICS},
        {VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, RP_STAGE_ALL_COMMANDS},
    };
    return Flags_Translate(stages, pairs, COUNT_OF(pairs));
}

static RpAccessFlags Access_FromVulkan(VkAccessFlags2 access) {
    const FlagPair pairs[] = {
        {VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT, RP_ACCESS_INDIRECT_READ},
        {VK_ACCESS_2_INDEX_READ_BIT, RP_ACCESS_INDEX_READ},
        {VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT, RP_ACCESS_VERTEX_READ},
        {VK_ACCESS_2_UNIFORM_READ_BIT, RP_ACCESS_CONSTANT_READ},
        {VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT, RP_ACCESS_INPUT_ATTACHMENT_READ},
        {VK_ACCESS_2_SHADER_READ_BIT, RP_ACCESS_SAMPLED_READ | RP_ACCESS_STORAGE_READ},
        {VK_ACCESS_2_SHADER_SAMPLED_READ_BIT, RP_ACCESS_SAMPLED_READ},
        {VK_ACCESS_2_SHADER_STORAGE_READ_BIT, RP_ACCESS_STORAGE_READ},
        {VK_ACCESS_2_SHADER_WRITE_BIT, RP_ACCESS_STORAGE_WRITE},
        {VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT, RP_ACCESS_STORAGE_WRITE},
        {VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT, RP_ACCESS_COLOR_READ},
        {VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT, RP_ACCESS_COLOR_WRITE},
        {VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT, RP_ACCESS_DEPTH_STENCIL_READ},
        {VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT, RP_ACCESS_DEPTH_STENCIL_WRITE},
        {VK_ACCESS_2_TRANSFER_READ_BIT, RP_ACCESS_TRANSFER_READ},
        {VK_ACCESS_2_TRANSFER_WRITE_BIT, RP_ACCESS_TRANSFER_WRITE},
        {VK_ACCESS_2_HOST_READ_BIT, RP_ACCESS_HOST_READ},
        {VK_ACCESS_2_HOST_WRITE_BIT, RP_ACCESS_HOST_WRITE},
        {VK_ACCESS_2_TRANSFORM_FEEDBACK_WRITE_BIT_EXT, RP_ACCESS_STREAM_OUTPUT_WRITE},
        {VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_READ_BIT_EXT, RP_ACCESS_STREAM_COUNTER_READ},
        {VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_WRITE_BIT_EXT, RP_ACCESS_STREAM_COUNTER_WRITE},
        {VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT, RP_ACCESS_CONDITION_READ},
        {VK_ACCESS_2_MEMORY_READ_BIT, RP_ACCESS_ANY_READ},
        {VK_ACCESS_2_MEMORY_WRITE_BIT, RP_ACCESS_ANY_WRITE},
    };
    return Flags_Translate(access, pairs, COUNT_OF(pairs));
}

RpBarrier Barrier_FromMasks(VkPipelineStageFlags2 src_stages, VkAccessFlags2 src_access,
                            VkPipelineStageFlags2 dst_stages, VkAccessFlags2 dst_access) {
    return (RpBarrier){.src_stages = Stages_FromVulkan(src_stages),
                       .src_access = Access_FromVulkan(src_access),
                       .dst_stages = Stages_FromVulkan(dst_stages),
                       .dst_access = Access_FromVulkan(dst_access)};
}

RpUsageFlags Usage_FromBuffer(VkBufferUsageFlags usage) {
    static const FlagPair pairs[] = {
        {VK_BUFFER_USAGE_TRANSFER_SRC_BIT, RP_USAGE_COPY_SOURCE},
        {VK_BUFFER_USAGE_TRANSFER_DST_BIT, RP_USAGE_COPY_DEST},
        {VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT, RP_USAGE_SAMPLED},
        {VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT, RP_USAGE_STORAGE},
        {VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, RP_USAGE_CONSTANT},
        {VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, RP_USAGE_STORAGE},
        {VK_BUFFER_USAGE_INDEX_BUFFER_BIT, RP_USAGE_INDEX},
        {VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, RP_USAGE_VERTEX},
        {VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, RP_USAGE_INDIRECT},
        {VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT, RP_USAGE_STREAM_OUTPUT},
        {VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT, RP_USAGE_STREAM_OUTPUT},
        {VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT, RP_USAGE_CONDITION},
        {VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, RP_USAGE_DEVICE_ADDRESS},
    };
    return Flags_Translate(usage, pairs, COUNT_OF(pairs));
}

RpUsageFlags Usage_FromImage(VkImageUsageFlags usage) {
    static const FlagPair pairs[] = {
        {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, RP_USAGE_COPY_SOURCE},
        {VK_IMAGE_USAGE_TRANSFER_DST_BIT, RP_USAGE_COPY_DEST},
        {VK_IMAGE_USAGE_SAMPLED_BIT, RP_USAGE_SAMPLED},
        {VK_IMAGE_USAGE_STORAGE_BIT, RP_USAGE_STORAGE},
        {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, RP_USAGE_RENDER_TARGET},
        {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, RP_USAGE_DEPTH_STENCIL},
        {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, RP_USAGE_INPUT_ATTACHMENT},
    };
    return Flags_Translate(usage, pairs, COUNT_OF(pairs));
}

RpSubresources Subresources_FromVulkan(const VkImageSubresourceRange *range) {
    return (RpSubresources){
        .aspects = range->aspectMask & ALL_ASPECTS,
        .mip = range->baseMipLevel,
        .mip_count = range->levelCount == VK_REMAINING_MIP_LEVELS ? 0 : range->levelCount,
        .layer = range->baseArrayLayer,
        .layer_count = range->layerCount == VK_REMAINING_ARRAY_LAYERS ? 0 : range->layerCount,
    };
}

RpTopology Topology_FromVulkan(VkPrimitiveTopology topology) {
    static const RpTopology topologies[] = {
        RP_TOPOLOGY_POINT_LIST,
        RP_TOPOLOGY_LINE_LIST,
        RP_TOPOLOGY_LINE_STRIP,
        RP_TOPOLOGY_TRIANGLE_LIST,
        RP_TOPOLOGY_TRIANGLE_STRIP,
        RP_TOPOLOGY_TRIANGLE_FAN,
        RP_TOPOLOGY_LINE_LIST_ADJACENCY,
        RP_TOPOLOGY_LINE_STRIP_ADJACENCY,
        RP_TOPOLOGY_TRIANGLE_LIST_ADJACENCY,
        RP_TOPOLOGY_TRIANGLE_STRIP_ADJACENCY,
        RP_TOPOLOGY_PATCH_LIST,
    };
    return (size_t)topology < COUNT_OF(topologies) ? topologies[topology]
                                                   : RP_TOPOLOGY_TRIANGLE_LIST;
}

RpRect Rect_FromVulkan(VkRect2D rect) {
    return (RpRect){rect.offset.x, rect.offset.y, rect.extent.width, rect.extent.height};
}

RpViewport Viewport_FromVulkan(const VkViewport *viewport) {
    return (RpViewport){viewport->x,      viewport->y,        viewport->width,
                        viewport->height, viewport->minDepth, viewport->maxDepth};
}

RpColor Color_FromVulkan(const VkClearColorValue *color) {
    RpColor converted;
    memcpy(converted.u32, color->uint32, sizeof converted.u32);
    return converted;
}
