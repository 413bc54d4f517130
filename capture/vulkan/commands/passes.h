// What dynamic rendering and the subpasses of render pass objects both become.
#ifndef CAPTURE_VULKAN_COMMANDS_PASSES_H
#define CAPTURE_VULKAN_COMMANDS_PASSES_H

#include "capture/vulkan/commands/command_buffer.h"

// Notes that a pass renders to the view, and returns it. A null handle gives no texture.
const ImageView *CommandBuffer_Attach(CommandBuffer *commands, VkImageView handle);

// The view as the attachment for one aspect. It has no texture if its format lacks that aspect.
RpTextureView View_OfAspect(RpTextureView view, RpAspectFlags aspect);

// The value that clears one aspect.
RpColor Clear_FromVulkan(const VkClearValue *value, RpAspectFlags aspect);

RpRect Area_FromVulkan(VkRect2D area);
RpResolveMode ResolveMode_FromVulkan(VkResolveModeFlagBits mode);

#endif
