// Programs whose work waits for the host.
#include "tests/vulkan/cases/cases.h"

#include <pthread.h>
#include <unistd.h>

typedef struct Waiter {
    const Gpu *gpu;
    VkSemaphore timeline;
    uint64_t value;
} Waiter;

static void *Waiter_Run(void *context) {
    const Waiter *waiter = context;
    MUST(vkWaitSemaphores(waiter->gpu->device,
                          INFO(VkSemaphoreWaitInfo, SEMAPHORE_WAIT_INFO, .semaphoreCount = 1,
                               .pSemaphores = &waiter->timeline, .pValues = &waiter->value),
                          UINT64_MAX));
    return NULL;
}

static VkSemaphoreSubmitInfo Timeline_Point(VkSemaphore timeline, uint64_t value) {
    return *INFO(VkSemaphoreSubmitInfo, SEMAPHORE_SUBMIT_INFO, .semaphore = timeline,
                 .value = value, .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
}

// A thread waits for work that is not yet submitted. The work waits for the host, which writes the
// input, and a word of the output, only after submitting it.
void Case_late_signal(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const Adder adder = Adder_Create(gpu, 0);
    const GpuBuffer input = Gpu_CreateBuffer(gpu, 4, "input");
    const GpuBuffer output = Gpu_CreateBuffer(gpu, 8, "output");
    Waiter waiter = {gpu, Gpu_CreateSemaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE), 2};
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, Waiter_Run, &waiter) == 0);
    usleep(20000);

    VkCommandBuffer commands = Gpu_Begin(gpu);
    Adder_Record(&adder, gpu, commands, input.handle, output.handle, 0, 1);
    Commands_Barrier(commands);
    MUST(vkEndCommandBuffer(commands));
    const VkSemaphoreSubmitInfo wait = Timeline_Point(waiter.timeline, 1);
    const VkSemaphoreSubmitInfo signal = Timeline_Point(waiter.timeline, 2);
    MUST(vkQueueSubmit2(
        gpu->queue, 1,
        INFO(VkSubmitInfo2, SUBMIT_INFO_2, .waitSemaphoreInfoCount = 1,
             .pWaitSemaphoreInfos = &wait, .commandBufferInfoCount = 1,
             .pCommandBufferInfos = INFO(VkCommandBufferSubmitInfo, COMMAND_BUFFER_SUBMIT_INFO,
                                         .commandBuffer = commands),
             .signalSemaphoreInfoCount = 1, .pSignalSemaphoreInfos = &signal),
        VK_NULL_HANDLE));
    input.words[0] = 42;
    output.words[1] = 43;
    MUST(vkSignalSemaphore(gpu->device, INFO(VkSemaphoreSignalInfo, SEMAPHORE_SIGNAL_INFO,
                                             .semaphore = waiter.timeline, .value = 1)));
    pthread_join(thread, NULL);
    REQUIRE(output.words[0] == DEVICE_WORD(42));
    Gpu_Close(gpu);
}

// The same, with an event in the middle of a command buffer.
void Case_host_event(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const Adder adder = Adder_Create(gpu, 0);
    const GpuBuffer input = Gpu_CreateBuffer(gpu, 4, "input");
    const GpuBuffer output = Gpu_CreateBuffer(gpu, 4, "output");
    const VkEvent event = Gpu_CreateEvent(gpu);
    VkCommandBuffer commands = Gpu_Begin(gpu);
    vkCmdWaitEvents(commands, 1, &event, VK_PIPELINE_STAGE_HOST_BIT,
                    VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, 1,
                    INFO(VkMemoryBarrier, MEMORY_BARRIER, .srcAccessMask = VK_ACCESS_HOST_WRITE_BIT,
                         .dstAccessMask = VK_ACCESS_SHADER_READ_BIT),
                    0, NULL, 0, NULL);
    Adder_Record(&adder, gpu, commands, input.handle, output.handle, 0, 1);
    Commands_Barrier(commands);
    MUST(vkEndCommandBuffer(commands));
    Gpu_Submit(gpu, commands, VK_NULL_HANDLE);
    input.words[0] = 42;
    MUST(vkSetEvent(gpu->device, event));
    MUST(vkQueueWaitIdle(gpu->queue));
    REQUIRE(output.words[0] == DEVICE_WORD(42));
    Gpu_Close(gpu);
}
