// Programs that die, fork, make several devices or use many threads.
#include "tests/vulkan/cases/cases.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

void Case_plain(const char *argument) {
    Gpu *gpu = Gpu_Open(NULL);
    Gpu_Echo(gpu, (uint32_t)strtoul(argument, NULL, 10));
    Gpu_Close(gpu);
}

static _Thread_local int fatal_signal;

// The driver allocates inside vkQueueSubmit, which is the way in there.
static void *Allocator_Allocate(void *user, size_t size, size_t alignment,
                                VkSystemAllocationScope scope) {
    (void)user, (void)scope;
    if (fatal_signal != 0) {
        raise(fatal_signal);
    }
    return aligned_alloc(alignment, Size_Align(size, alignment));
}

static void *Allocator_Reallocate(void *user, void *memory, size_t size, size_t alignment,
                                  VkSystemAllocationScope scope) {
    (void)user, (void)alignment, (void)scope;
    return realloc(memory, size);
}

static void Allocator_Free(void *user, void *memory) {
    (void)user;
    free(memory);
}

// Dies of the given signal inside its third submission. With "wait", it sleeps after the second.
void Case_crash(const char *argument) {
    static const VkAllocationCallbacks allocator = {NULL, Allocator_Allocate, Allocator_Reallocate,
                                                    Allocator_Free};
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    Gpu *gpu = Gpu_Open(&(GpuOptions){.allocator = &allocator});
    Gpu_Echo(gpu, 1);
    Gpu_Echo(gpu, 2);
    if (strcmp(argument, "wait") == 0) {
        puts("waiting");
        fflush(stdout);
        pause();
    }
    const GpuBuffer buffer = Gpu_CreateBuffer(gpu, 8, "fatal");
    buffer.words[0] = 3;
    VkCommandBuffer commands = Gpu_Begin(gpu);
    Commands_Copy(commands, buffer.handle, 0, buffer.handle, 4, 4);
    Commands_Barrier(commands);
    MUST(vkEndCommandBuffer(commands));
    fatal_signal = (int)strtol(argument, NULL, 10);
    Gpu_Submit(gpu, commands, VK_NULL_HANDLE);
    Gpu_Fail("the driver allocates in vkQueueSubmit", __FILE__, __LINE__);
}

static void Child_Await(pid_t child) {
    int status;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

// One child exits with its parent's device open, and one runs a Vulkan program of its own.
void Case_children(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    Gpu_Echo(gpu, 1);
    pid_t child = fork();
    if (child == 0) {
        exit(0);
    }
    Child_Await(child);
    child = fork();
    if (child == 0) {
        execl("/proc/self/exe", "vulkan_cases", "plain", "2", NULL);
        _exit(1);
    }
    Child_Await(child);
    Gpu_Echo(gpu, 3);
    Gpu_Close(gpu);
}

// The device that is made second submits first.
void Case_devices(const char *argument) {
    (void)argument;
    Gpu *first = Gpu_Open(NULL);
    Gpu *second = Gpu_OpenAnother(first);
    Gpu_Echo(second, 1);
    Gpu_Echo(first, 2);
    Gpu_Echo(second, 3);
    Gpu_Close(second);
    Gpu_Close(first);
}

// The first instance does no work, as when a program probes for a device.
void Case_instances(const char *argument) {
    (void)argument;
    Gpu_Close(Gpu_Open(NULL));
    Case_plain("1");
    Case_plain("2");
}

enum { THREAD_COUNT = 4, ROUND_COUNT = 50 };

typedef struct Worker {
    Gpu gpu; // a copy with a pool and objects of its own
    pthread_mutex_t *queue_lock;
    uint32_t number;
} Worker;

static void Worker_Round(Worker *worker, uint32_t word) {
    Gpu *gpu = &worker->gpu;
    gpu->owned_count = 0;
    const GpuBuffer buffer = Gpu_CreateBuffer(gpu, 8, "churned");
    const VkFence fence = Gpu_CreateFence(gpu);
    const VkSampler sampler = Gpu_CreateSampler(gpu);
    buffer.words[0] = word;
    VkCommandBuffer commands = Gpu_Begin(gpu);
    Commands_Copy(commands, buffer.handle, 0, buffer.handle, 4, 4);
    Commands_Barrier(commands);
    MUST(vkEndCommandBuffer(commands));
    pthread_mutex_lock(worker->queue_lock);
    Gpu_Submit(gpu, commands, fence);
    pthread_mutex_unlock(worker->queue_lock);
    MUST(vkWaitForFences(gpu->device, 1, &fence, VK_TRUE, UINT64_MAX));
    REQUIRE(buffer.words[1] == word);
    vkFreeCommandBuffers(gpu->device, gpu->command_pool, 1, &commands);
    GPU_DESTROY(gpu, sampler);
    GPU_DESTROY(gpu, fence);
    GPU_DESTROY(gpu, buffer.handle);
    GPU_DESTROY(gpu, buffer.memory);
}

static void *Worker_Run(void *context) {
    Worker *worker = context;
    Gpu *gpu = &worker->gpu;
    MUST(vkCreateCommandPool(gpu->device, INFO(VkCommandPoolCreateInfo, COMMAND_POOL_CREATE_INFO, ),
                             NULL, &gpu->command_pool));
    for (uint32_t round = 1; round <= ROUND_COUNT; round++) {
        Worker_Round(worker, worker->number << 16 | round);
    }
    vkDestroyCommandPool(gpu->device, gpu->command_pool, NULL);
    return NULL;
}

// The driver's handles are addresses from malloc, so they recur all the time.
void Case_threads(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
    Worker workers[THREAD_COUNT];
    pthread_t threads[THREAD_COUNT];
    for (uint32_t index = 0; index < THREAD_COUNT; index++) {
        workers[index] = (Worker){*gpu, &queue_lock, index};
        REQUIRE(pthread_create(&threads[index], NULL, Worker_Run, &workers[index]) == 0);
    }
    for (uint32_t index = 0; index < THREAD_COUNT; index++) {
        pthread_join(threads[index], NULL);
    }
    Gpu_Close(gpu);
}

// Uploads 8 MiB of noise to a disk that is full after 4 MiB.
void Case_flood(const char *argument) {
    enum { WORD_COUNT = 256 << 10, SIZE = WORD_COUNT * sizeof(uint32_t) };
    (void)argument;
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4 * SIZE, 4 * SIZE});
    Gpu *gpu = Gpu_Open(NULL);
    const GpuBuffer from = Gpu_CreateBuffer(gpu, SIZE, "from");
    const GpuBuffer to = Gpu_CreateBuffer(gpu, SIZE, "to");
    for (uint32_t frame = 0; frame < 8; frame++) {
        for (uint32_t index = 0; index < WORD_COUNT; index++) {
            from.words[index] = (uint32_t)random();
        }
        VkCommandBuffer commands = Gpu_Begin(gpu);
        Commands_Copy(commands, from.handle, 0, to.handle, 0, SIZE);
        Gpu_Run(gpu, commands);
        REQUIRE(memcmp(from.words, to.words, SIZE) == 0);
    }
    Gpu_Echo(gpu, 1);
    Gpu_Close(gpu);
}

static bool Gpu_Offers(const Gpu *gpu, const char *name) {
    VkExtensionProperties extensions[512];
    uint32_t count = COUNT_OF(extensions);
    MUST(vkEnumerateDeviceExtensionProperties(gpu->physical, NULL, &count, extensions));
    bool found = false;
    for (uint32_t index = 0; index < count; index++) {
        found |= strcmp(extensions[index].extensionName, name) == 0;
    }
    return found;
}

// Says whether an extension is offered, and after one frame uses it anyway.
void Case_hidden(const char *argument) {
    (void)argument;
    const char *name = VK_EXT_EXTENDED_DYNAMIC_STATE_3_EXTENSION_NAME;
    VkPhysicalDeviceExtendedDynamicState3FeaturesEXT features = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT,
        .extendedDynamicState3PolygonMode = VK_TRUE};
    Gpu *gpu = Gpu_Open(&(GpuOptions){.extension = name, .features = &features});
    features.extendedDynamicState3PolygonMode = VK_FALSE;
    vkGetPhysicalDeviceFeatures2(
        gpu->physical,
        INFO(VkPhysicalDeviceFeatures2, PHYSICAL_DEVICE_FEATURES_2, .pNext = &features));
    printf("extension %d, feature %u\n", Gpu_Offers(gpu, name),
           features.extendedDynamicState3PolygonMode);
    REQUIRE(!vkGetInstanceProcAddr(gpu->instance, "vkThereIsNoSuchFunction"));
    Gpu_Echo(gpu, 1);
    VkCommandBuffer commands = Gpu_Begin(gpu);
    GPU_FUNCTION(gpu, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_LINE);
    Gpu_Run(gpu, commands);
    Gpu_Echo(gpu, 2);
    Gpu_Close(gpu);
}

// Fails, as no software driver has ray tracing hardware.
void Case_absent(const char *argument) {
    (void)argument;
    Gpu_Close(Gpu_Open(&(GpuOptions){.extension = VK_NV_RAY_TRACING_EXTENSION_NAME}));
}
