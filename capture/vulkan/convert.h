// Vulkan's plain values in Reprise's terms.
#ifndef CAPTURE_VULKAN_CONVERT_H
#define CAPTURE_VULKAN_CONVERT_H

#include "format/texel/format.h"

#include <reprise/pipeline.h>
#include <reprise/sync.h>
#include <vulkan/vulkan_core.h>

#define ALL_ASPECTS (RP_ASPECT_COLOR | RP_ASPECT_DEPTH | RP_ASPECT_STENCIL)

// RP_FORMAT_NONE for a format that Reprise lacks.
RpFormat Format_FromVulkan(VkFormat format);

// 0 for RP_FORMAT_NONE.
RpAspectFlags Format_Aspects(RpFormat format);

// The state in which a layout puts the first of these aspects.
RpState State_FromLayout(VkImageLayout layout, RpAspectFlags aspects);

// Takes the masks of both synchronisation APIs, and spells out the flags that name a group.
RpStageFlags Stages_FromVulkan(VkPipelineStageFlags2 stages);

// A barrier for all memory.
RpBarrier Barrier_FromMasks(VkPipelineStageFlags2 src_stages, VkAccessFlags2 src_access,
                            VkPipelineStageFlags2 dst_stages, VkAccessFlags2 dst_access);

RpUsageFlags Usage_FromBuffer(VkBufferUsageFlags usage);
RpUsageFlags Usage_FromImage(VkImageUsageFlags usage);

RpSubresources Subresources_FromVulkan(const VkImageSubresourceRange *range);
RpTopology Topology_FromVulkan(VkPrimitiveTopology topology);
RpRect Rect_FromVulkan(VkRect2D rect);
RpViewport Viewport_FromVulkan(const VkViewport *viewport);
RpColor Color_FromVulkan(const VkClearColorValue *color);

// A divisor of 0 gives every instance the first element.
static inline uint32_t Divisor_FromVulkan(uint32_t divisor) {
    return OR_DEFAULT(divisor, UINT32_MAX);
}

#endif
