#include "tests/vulkan/cases/cases.h"

#include <stdio.h>
#include <string.h>

#include "add.comp.h"

Adder Adder_Create(Gpu *gpu, VkDescriptorSetLayoutCreateFlags flags) {
    const uint32_t addend = DEVICE_WORD(0);
    const VkSpecializationInfo constants = {1, &(VkSpecializationMapEntry){3, 0, sizeof addend},
                                            sizeof addend, &addend};
    Adder adder = {
        Gpu_CreateLayout(gpu, flags,
                         BINDINGS(BINDING(0, STORAGE_BUFFER), BINDING(1, STORAGE_BUFFER))),
        GPU_SHADER(gpu, add_comp)};
    adder.pipeline = Gpu_CreateCompute(gpu, adder.layout, adder.shader, &constants);
    return adder;
}

void Adder_Record(const Adder *adder, const Gpu *gpu, VkCommandBuffer commands, VkBuffer input,
                  VkBuffer output, uint32_t first, uint32_t count) {
    const VkDescriptorSet set = Gpu_CreateSet(gpu, adder->layout);
    Gpu_WriteBuffer(gpu, set, 0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                    (VkDescriptorBufferInfo){input, 0, VK_WHOLE_SIZE});
    Gpu_WriteBuffer(gpu, set, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                    (VkDescriptorBufferInfo){output, 0, VK_WHOLE_SIZE});
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, adder->pipeline);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, adder->layout.pipeline, 0, 1,
                            &set, 0, NULL);
    vkCmdPushConstants(commands, adder->layout.pipeline, VK_SHADER_STAGE_ALL, 0, sizeof first,
                       &first);
    vkCmdDispatch(commands, count, 1, 1);
}

void Gpu_Echo(Gpu *gpu, uint32_t word) {
    const GpuBuffer from = Gpu_CreateBuffer(gpu, sizeof word, "from");
    const GpuBuffer to = Gpu_CreateBuffer(gpu, sizeof word, "to");
    from.words[0] = word;
    VkCommandBuffer commands = Gpu_Begin(gpu);
    Commands_Copy(commands, from.handle, 0, to.handle, 0, sizeof word);
    Gpu_Run(gpu, commands);
    REQUIRE(to.words[0] == word);
}

int main(int count, char **arguments) {
#define RUN_IF_NAMED(name)                                                                         \
    if (count > 1 && strcmp(arguments[1], #name) == 0) {                                           \
        Case_##name(count > 2 ? arguments[2] : "");                                                \
        return 0;                                                                                  \
    }
    EACH_CASE(RUN_IF_NAMED)
    fprintf(stderr, "usage: vulkan_cases NAME [ARGUMENT]\n");
    return 2;
}
