// Just enough around Vulkan 1.3 for short test programs. A failure ends the program with status 1.
//
// All memory is host-visible and coherent. What these functions create goes with Gpu_Close.
#ifndef TESTS_VULKAN_HARNESS_GPU_H
#define TESTS_VULKAN_HARNESS_GPU_H

#include "format/base/macros.h"

#include <vulkan/vulkan_core.h>

// Ends the program unless the condition holds, or the Vulkan call succeeds.
#define REQUIRE(condition) ((condition) ? (void)0 : Gpu_Fail(#condition, __FILE__, __LINE__))
#define MUST(call) REQUIRE((call) == VK_SUCCESS)
_Noreturn void Gpu_Fail(const char *condition, const char *file, int line);

// A pointer to a struct with its sType: INFO(VkFenceCreateInfo, FENCE_CREATE_INFO, .flags = 0).
#define INFO(Type, TYPE, ...) (&(Type){.sType = VK_STRUCTURE_TYPE_##TYPE, __VA_ARGS__})

// An extension's function.
#define GPU_FUNCTION(gpu, name) ((PFN_##name)vkGetDeviceProcAddr((gpu)->device, #name))

typedef struct GpuOptions {
    bool window;                            // turn on XCB surfaces and swapchains
    const char *extension;                  // one more for the device, beside push descriptors
    void *features;                         // that extension's
    const VkAllocationCallbacks *allocator; // the device's
} GpuOptions;

typedef struct GpuOwned {
    VkObjectType type;
    uint64_t handle;
} GpuOwned;

// The first physical device, with all its core features and one queue.
typedef struct Gpu {
    VkInstance instance;
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queue;
    VkCommandPool command_pool;
    VkDescriptorPool descriptor_pool;
    const VkAllocationCallbacks *allocator;
    GpuOwned owned[512];
    uint32_t owned_count;
} Gpu;

// `options` may be NULL.
Gpu *Gpu_Open(const GpuOptions *options);

// A second device of the same instance, to be closed before the first.
Gpu *Gpu_OpenAnother(const Gpu *first);
void Gpu_Close(Gpu *gpu);

// Hands an object to Gpu_Close, or destroys one early that has been handed to it.
#define GPU_OWN(gpu, TYPE, handle) Gpu_Own(gpu, VK_OBJECT_TYPE_##TYPE, (uint64_t)(handle))
#define GPU_DESTROY(gpu, handle) Gpu_Destroy(gpu, (uint64_t)(handle))
void Gpu_Own(Gpu *gpu, VkObjectType type, uint64_t handle);
void Gpu_Destroy(Gpu *gpu, uint64_t handle);

#define GPU_NAME(gpu, TYPE, handle, name)                                                          \
    Gpu_Name(gpu, VK_OBJECT_TYPE_##TYPE, (uint64_t)(handle), name)
void Gpu_Name(const Gpu *gpu, VkObjectType type, uint64_t handle, const char *name);

// ---- Resources

typedef struct GpuBuffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    uint32_t *words; // NULL unless it is mapped
} GpuBuffer;

typedef struct GpuImage {
    VkImage handle;
    VkDeviceMemory memory;
    VkImageView view; // of all of it
    VkFormat format;
    VkExtent2D extent;
} GpuImage;

VkDeviceMemory Gpu_Allocate(Gpu *gpu, VkDeviceSize size);
uint32_t *Gpu_Map(const Gpu *gpu, VkDeviceMemory memory);

// A buffer for every core use.
VkBuffer Gpu_PlaceBuffer(Gpu *gpu, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size);

// The same, in mapped memory of its own.
GpuBuffer Gpu_CreateBuffer(Gpu *gpu, VkDeviceSize size, const char *name);

// Zero fields mean one 2D RGBA8 image for copies, sampling and attachments. `memory` may be null.
GpuImage Gpu_CreateImage(Gpu *gpu, VkImageCreateInfo info, VkDeviceMemory memory);

// Every aspect, mip and layer.
VkImageSubresourceRange Format_WholeRange(VkFormat format);

VkSampler Gpu_CreateSampler(Gpu *gpu); // nearest
VkFence Gpu_CreateFence(Gpu *gpu);
VkSemaphore Gpu_CreateSemaphore(Gpu *gpu, VkSemaphoreType type);
VkEvent Gpu_CreateEvent(Gpu *gpu);

// ---- Pipelines

// One set, and 128 bytes of push constants, for all stages.
typedef struct GpuLayout {
    VkDescriptorSetLayout set;
    VkPipelineLayout pipeline;
} GpuLayout;

// A binding of one descriptor, and a list of bindings as the two arguments that follow.
#define BINDING(number, TYPE)                                                                      \
    { number, VK_DESCRIPTOR_TYPE_##TYPE, 1, VK_SHADER_STAGE_ALL, NULL }
#define BINDINGS(...)                                                                              \
    (VkDescriptorSetLayoutBinding[]){__VA_ARGS__},                                                 \
        COUNT_OF(((VkDescriptorSetLayoutBinding[]){__VA_ARGS__}))

GpuLayout Gpu_CreateLayout(Gpu *gpu, VkDescriptorSetLayoutCreateFlags flags,
                           const VkDescriptorSetLayoutBinding *bindings, uint32_t count);
VkDescriptorSet Gpu_CreateSet(const Gpu *gpu, GpuLayout layout);
void Gpu_WriteBuffer(const Gpu *gpu, VkDescriptorSet set, uint32_t binding, VkDescriptorType type,
                     VkDescriptorBufferInfo buffer);
void Gpu_WriteImage(const Gpu *gpu, VkDescriptorSet set, uint32_t binding, VkDescriptorType type,
                    VkDescriptorImageInfo image);

// Takes an array from reprise_embed_shaders.
#define GPU_SHADER(gpu, array) Gpu_CreateShader(gpu, array, sizeof(array))
VkShaderModule Gpu_CreateShader(Gpu *gpu, const uint32_t *code, size_t size);

VkPipeline Gpu_CreateCompute(Gpu *gpu, GpuLayout layout, VkShaderModule shader,
                             const VkSpecializationInfo *constants);

// Draws triangles over `extent` to one colour attachment, with no vertex buffers unless `info` says
// otherwise. `info` gives the layout, the pass or formats, and any state that differs.
VkPipeline Gpu_CreateGraphics(Gpu *gpu, VkGraphicsPipelineCreateInfo info, VkShaderModule vertex,
                              VkShaderModule fragment, VkExtent2D extent);

// ---- Commands

// A new primary command buffer, begun.
VkCommandBuffer Gpu_Begin(const Gpu *gpu);

// Submits a command buffer that has been ended. `fence` may be null.
void Gpu_Submit(const Gpu *gpu, VkCommandBuffer commands, VkFence fence);

// Makes all writes visible to the host, ends, submits and waits.
void Gpu_Run(const Gpu *gpu, VkCommandBuffer commands);

// These order everything before them against everything after, the host included.
void Commands_Barrier(VkCommandBuffer commands);
void Commands_Transition(VkCommandBuffer commands, const GpuImage *image, VkImageLayout from,
                         VkImageLayout to);

void Commands_Copy(VkCommandBuffer commands, VkBuffer from, VkDeviceSize from_offset, VkBuffer to,
                   VkDeviceSize to_offset, VkDeviceSize size);

// Moves a colour image to the layout for copies, and copies its first layer.
void Commands_Download(VkCommandBuffer commands, const GpuImage *image, VkImageLayout layout,
                       VkBuffer to);

#endif
