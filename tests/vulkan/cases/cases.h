// Small Vulkan programs that the layer's tests capture: `vulkan_cases NAME [ARGUMENT]`.
// Each checks the driver's results itself, so it also shows that the layer changed nothing.
#ifndef TESTS_VULKAN_CASES_CASES_H
#define TESTS_VULKAN_CASES_CASES_H

#include "tests/vulkan/harness/gpu.h"

// clang-format off
#define EACH_CASE(X)                                                                               \
    X(plain) X(crash) X(children) X(devices) X(instances) X(threads) X(flood) X(hidden) X(absent)         \
    X(read_call) X(own_handler) X(shared_page) X(stale_value) X(giant) X(freed_mapped) X(aliases)  \
    X(reused_memory) X(linear_image) X(late_mapping) X(addresses)                                  \
    X(late_signal) X(host_event) X(early_destruction) X(descriptors) X(push_descriptors)           \
    X(subpasses) X(multiview) X(rendering) X(queries) X(window)
// clang-format on

// `argument` is "" if there is none.
#define CASE_PROTOTYPE(name) void Case_##name(const char *argument);
EACH_CASE(CASE_PROTOTYPE)
#undef CASE_PROTOTYPE

// The device writes words with this byte on top, and the host never does.
enum { DEVICE_BYTE = 0xD7 };
#define DEVICE_WORD(low) ((uint32_t)DEVICE_BYTE << 24 | (low))

// A pipeline that writes DEVICE_WORD(input) for each word of its input.
typedef struct Adder {
    GpuLayout layout;
    VkShaderModule shader;
    VkPipeline pipeline;
} Adder;

Adder Adder_Create(Gpu *gpu, VkDescriptorSetLayoutCreateFlags flags);

// Binds both buffers whole, and writes `count` words from word `first` of the output on.
void Adder_Record(const Adder *adder, const Gpu *gpu, VkCommandBuffer commands, VkBuffer input,
                  VkBuffer output, uint32_t first, uint32_t count);

// Copies a word from one mapped buffer to another, and checks that it arrives: one frame.
void Gpu_Echo(Gpu *gpu, uint32_t word);

#endif
