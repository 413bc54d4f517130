// The Vulkan functions that the layer takes over, and those that it only calls.
// Each has its name and the suffix of its alias, if an extension had it first.
#ifndef CAPTURE_VULKAN_LOADER_FUNCTIONS_H
#define CAPTURE_VULKAN_LOADER_FUNCTIONS_H

#include <vulkan/vulkan_core.h>

#define EACH_INSTANCE_HOOK(X)                                                                      \
    X(DestroyInstance, "")                                                                         \
    X(CreateDevice, "")                                                                            \
    X(EnumerateDeviceExtensionProperties, "")                                                      \
    X(GetPhysicalDeviceFeatures, "")                                                               \
    X(GetPhysicalDeviceFeatures2, "KHR")                                                           \
    X(GetPhysicalDeviceProperties, "")                                                             \
    X(GetPhysicalDeviceProperties2, "KHR")                                                         \
    X(GetPhysicalDeviceFormatProperties, "")                                                       \
    X(GetPhysicalDeviceFormatProperties2, "KHR")                                                   \
    X(GetPhysicalDeviceImageFormatProperties, "")                                                  \
    X(GetPhysicalDeviceImageFormatProperties2, "KHR")                                              \
    X(GetPhysicalDeviceQueueFamilyProperties, "")                                                  \
    X(GetPhysicalDeviceQueueFamilyProperties2, "KHR")                                              \
    X(GetPhysicalDeviceExternalBufferProperties, "KHR")                                            \
    X(GetPhysicalDeviceExternalFenceProperties, "KHR")                                             \
    X(GetPhysicalDeviceExternalSemaphoreProperties, "KHR")

#define EACH_INSTANCE_HELPER(X)                                                                    \
    X(GetPhysicalDeviceMemoryProperties, "")                                                       \
    X(GetPhysicalDeviceSurfaceCapabilitiesKHR, "")

#define EACH_DEVICE_HOOK(X)                                                                        \
    X(DestroyDevice, "")                                                                           \
    X(GetDeviceQueue, "")                                                                          \
    X(GetDeviceQueue2, "")                                                                         \
    X(QueueSubmit, "")                                                                             \
    X(QueueSubmit2, "KHR")                                                                         \
    X(QueueWaitIdle, "")                                                                           \
    X(DeviceWaitIdle, "")                                                                          \
    X(AllocateMemory, "")                                                                          \
    X(FreeMemory, "")                                                                              \
    X(MapMemory, "")                                                                               \
    X(UnmapMemory, "")                                                                             \
    X(CreateBuffer, "")                                                                            \
    X(DestroyBuffer, "")                                                                           \
    X(BindBufferMemory, "")                                                                        \
    X(BindBufferMemory2, "KHR")                                                                    \
    X(GetBufferDeviceAddress, "KHR")                                                               \
    X(CreateBufferView, "")                                                                        \
    X(DestroyBufferView, "")                                                                       \
    X(CreateImage, "")                                                                             \
    X(DestroyImage, "")                                                                            \
    X(BindImageMemory, "")                                                                         \
    X(BindImageMemory2, "KHR")                                                                     \
    X(CreateImageView, "")                                                                         \
    X(DestroyImageView, "")                                                                        \
    X(CreateSampler, "")                                                                           \
    X(DestroySampler, "")                                                                          \
    X(CreateQueryPool, "")                                                                         \
    X(DestroyQueryPool, "")                                                                        \
    X(ResetQueryPool, "EXT")                                                                       \
    X(GetQueryPoolResults, "")                                                                     \
    X(CreateFence, "")                                                                             \
    X(DestroyFence, "")                                                                            \
    X(ResetFences, "")                                                                             \
    X(GetFenceStatus, "")                                                                          \
    X(WaitForFences, "")                                                                           \
    X(CreateSemaphore, "")                                                                         \
    X(DestroySemaphore, "")                                                                        \
    X(GetSemaphoreCounterValue, "KHR")                                                             \
    X(WaitSemaphores, "KHR")                                                                       \
    X(SignalSemaphore, "KHR")                                                                      \
    X(CreateEvent, "")                                                                             \
    X(DestroyEvent, "")                                                                            \
    X(GetEventStatus, "")                                                                          \
    X(SetEvent, "")                                                                                \
    X(ResetEvent, "")                                                                              \
    X(CreateShaderModule, "")                                                                      \
    X(DestroyShaderModule, "")                                                                     \
    X(CreateGraphicsPipelines, "")                                                                 \
    X(CreateComputePipelines, "")                                                                  \
    X(DestroyPipeline, "")                                                                         \
    X(CreateDescriptorSetLayout, "")                                                               \
    X(DestroyDescriptorSetLayout, "")                                                              \
    X(CreatePipelineLayout, "")                                                                    \
    X(DestroyPipelineLayout, "")                                                                   \
    X(CreateDescriptorUpdateTemplate, "KHR")                                                       \
    X(DestroyDescriptorUpdateTemplate, "KHR")                                                      \
    X(CreateDescriptorPool, "")                                                                    \
    X(DestroyDescriptorPool, "")                                                                   \
    X(ResetDescriptorPool, "")                                                                     \
    X(AllocateDescriptorSets, "")                                                                  \
    X(FreeDescriptorSets, "")                                                                      \
    X(UpdateDescriptorSets, "")                                                                    \
    X(UpdateDescriptorSetWithTemplate, "KHR")                                                      \
    X(CreateRenderPass, "")                                                                        \
    X(CreateRenderPass2, "KHR")                                                                    \
    X(DestroyRenderPass, "")                                                                       \
    X(CreateFramebuffer, "")                                                                       \
    X(DestroyFramebuffer, "")                                                                      \
    X(CreateCommandPool, "")                                                                       \
    X(DestroyCommandPool, "")                                                                      \
    X(AllocateCommandBuffers, "")                                                                  \
    X(FreeCommandBuffers, "")                                                                      \
    X(BeginCommandBuffer, "")                                                                      \
    X(EndCommandBuffer, "")                                                                        \
    X(CreateSwapchainKHR, "")                                                                      \
    X(DestroySwapchainKHR, "")                                                                     \
    X(AcquireNextImageKHR, "")                                                                     \
    X(AcquireNextImage2KHR, "")                                                                    \
    X(QueuePresentKHR, "")                                                                         \
    X(SetDebugUtilsObjectNameEXT, "")                                                              \
    X(QueueBeginDebugUtilsLabelEXT, "")                                                            \
    X(QueueEndDebugUtilsLabelEXT, "")                                                              \
    X(QueueInsertDebugUtilsLabelEXT, "")                                                           \
    X(DebugMarkerSetObjectNameEXT, "")                                                             \
    X(CmdCopyBuffer, "")                                                                           \
    X(CmdCopyBuffer2, "KHR")                                                                       \
    X(CmdUpdateBuffer, "")                                                                         \
    X(CmdFillBuffer, "")                                                                           \
    X(CmdCopyBufferToImage, "")                                                                    \
    X(CmdCopyBufferToImage2, "KHR")                                                                \
    X(CmdCopyImageToBuffer, "")                                                                    \
    X(CmdCopyImageToBuffer2, "KHR")                                                                \
    X(CmdCopyImage, "")                                                                            \
    X(CmdCopyImage2, "KHR")                                                                        \
    X(CmdBlitImage, "")                                                                            \
    X(CmdBlitImage2, "KHR")                                                                        \
    X(CmdResolveImage, "")                                                                         \
    X(CmdResolveImage2, "KHR")                                                                     \
    X(CmdClearColorImage, "")                                                                      \
    X(CmdClearDepthStencilImage, "")                                                               \
    X(CmdPipelineBarrier, "")                                                                      \
    X(CmdPipelineBarrier2, "KHR")                                                                  \
    X(CmdSetEvent, "")                                                                             \
    X(CmdSetEvent2, "KHR")                                                                         \
    X(CmdResetEvent, "")                                                                           \
    X(CmdResetEvent2, "KHR")                                                                       \
    X(CmdWaitEvents, "")                                                                           \
    X(CmdWaitEvents2, "KHR")                                                                       \
    X(CmdBeginRenderPass, "")                                                                      \
    X(CmdBeginRenderPass2, "KHR")                                                                  \
    X(CmdNextSubpass, "")                                                                          \
    X(CmdNextSubpass2, "KHR")                                                                      \
    X(CmdEndRenderPass, "")                                                                        \
    X(CmdEndRenderPass2, "KHR")                                                                    \
    X(CmdBeginRendering, "KHR")                                                                    \
    X(CmdEndRendering, "KHR")                                                                      \
    X(CmdClearAttachments, "")                                                                     \
    X(CmdBindPipeline, "")                                                                         \
    X(CmdBindDescriptorSets, "")                                                                   \
    X(CmdPushDescriptorSetKHR, "")                                                                 \
    X(CmdPushDescriptorSetWithTemplateKHR, "")                                                     \
    X(CmdPushConstants, "")                                                                        \
    X(CmdBindVertexBuffers, "")                                                                    \
    X(CmdBindVertexBuffers2, "EXT")                                                                \
    X(CmdBindIndexBuffer, "")                                                                      \
    X(CmdSetViewport, "")                                                                          \
    X(CmdSetViewportWithCount, "EXT")                                                              \
    X(CmdSetScissor, "")                                                                           \
    X(CmdSetScissorWithCount, "EXT")                                                               \
    X(CmdSetBlendConstants, "")                                                                    \
    X(CmdSetDepthBias, "")                                                                         \
    X(CmdSetVertexInputEXT, "")                                                                    \
    X(CmdSetPrimitiveTopology, "EXT")                                                              \
    X(CmdSetCullMode, "EXT")                                                                       \
    X(CmdSetFrontFace, "EXT")                                                                      \
    X(CmdSetPrimitiveRestartEnable, "EXT")                                                         \
    X(CmdSetRasterizerDiscardEnable, "EXT")                                                        \
    X(CmdSetDepthBiasEnable, "EXT")                                                                \
    X(CmdSetLineWidth, "")                                                                         \
    X(CmdSetLineStippleEXT, "")                                                                    \
    X(CmdSetPatchControlPointsEXT, "")                                                             \
    X(CmdSetDepthTestEnable, "EXT")                                                                \
    X(CmdSetDepthWriteEnable, "EXT")                                                               \
    X(CmdSetDepthCompareOp, "EXT")                                                                 \
    X(CmdSetDepthBoundsTestEnable, "EXT")                                                          \
    X(CmdSetDepthBounds, "")                                                                       \
    X(CmdSetStencilTestEnable, "EXT")                                                              \
    X(CmdSetStencilOp, "EXT")                                                                      \
    X(CmdSetStencilCompareMask, "")                                                                \
    X(CmdSetStencilWriteMask, "")                                                                  \
    X(CmdSetStencilReference, "")                                                                  \
    X(CmdSetLogicOpEXT, "")                                                                        \
    X(CmdSetColorWriteEnableEXT, "")                                                               \
    X(CmdDraw, "")                                                                                 \
    X(CmdDrawIndexed, "")                                                                          \
    X(CmdDrawIndirect, "")                                                                         \
    X(CmdDrawIndexedIndirect, "")                                                                  \
    X(CmdDrawIndirectCount, "KHR")                                                                 \
    X(CmdDrawIndexedIndirectCount, "KHR")                                                          \
    X(CmdDispatch, "")                                                                             \
    X(CmdDispatchBase, "KHR")                                                                      \
    X(CmdDispatchIndirect, "")                                                                     \
    X(CmdExecuteCommands, "")                                                                      \
    X(CmdBeginConditionalRenderingEXT, "")                                                         \
    X(CmdEndConditionalRenderingEXT, "")                                                           \
    X(CmdBindTransformFeedbackBuffersEXT, "")                                                      \
    X(CmdBeginTransformFeedbackEXT, "")                                                            \
    X(CmdEndTransformFeedbackEXT, "")                                                              \
    X(CmdDrawIndirectByteCountEXT, "")                                                             \
    X(CmdResetQueryPool, "")                                                                       \
    X(CmdBeginQuery, "")                                                                           \
    X(CmdBeginQueryIndexedEXT, "")                                                                 \
    X(CmdEndQuery, "")                                                                             \
    X(CmdEndQueryIndexedEXT, "")                                                                   \
    X(CmdWriteTimestamp, "")                                                                       \
    X(CmdWriteTimestamp2, "KHR")                                                                   \
    X(CmdCopyQueryPoolResults, "")                                                                 \
    X(CmdBeginDebugUtilsLabelEXT, "")                                                              \
    X(CmdEndDebugUtilsLabelEXT, "")                                                                \
    X(CmdInsertDebugUtilsLabelEXT, "")                                                             \
    X(CmdDebugMarkerBeginEXT, "")                                                                  \
    X(CmdDebugMarkerEndEXT, "")                                                                    \
    X(CmdDebugMarkerInsertEXT, "")

#define EACH_DEVICE_HELPER(X)                                                                      \
    X(FlushMappedMemoryRanges, "")                                                                 \
    X(InvalidateMappedMemoryRanges, "")                                                            \
    X(GetBufferMemoryRequirements, "")                                                             \
    X(GetImageMemoryRequirements, "")                                                              \
    X(GetImageSubresourceLayout, "")                                                               \
    X(GetSwapchainImagesKHR, "")

// The functions of the next layer or the driver.
#define FUNCTION_POINTER(name, alias) PFN_vk##name name;
typedef struct InstanceFunctions {
    PFN_vkGetInstanceProcAddr GetInstanceProcAddr;
    EACH_INSTANCE_HOOK(FUNCTION_POINTER)
    EACH_INSTANCE_HELPER(FUNCTION_POINTER)
} InstanceFunctions;

typedef struct DeviceFunctions {
    PFN_vkGetDeviceProcAddr GetDeviceProcAddr;
    EACH_DEVICE_HOOK(FUNCTION_POINTER)
    EACH_DEVICE_HELPER(FUNCTION_POINTER)
} DeviceFunctions;
#undef FUNCTION_POINTER

// Hook_X stands in for vkX, and has its signature.
#define HOOK_PROTOTYPE(name, alias) __typeof__(vk##name) Hook_##name;
EACH_INSTANCE_HOOK(HOOK_PROTOTYPE)
EACH_DEVICE_HOOK(HOOK_PROTOTYPE)
HOOK_PROTOTYPE(CreateInstance, "")
#undef HOOK_PROTOTYPE

#endif
