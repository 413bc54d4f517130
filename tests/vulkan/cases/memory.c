// Programs that use mapped memory in the ways that break capture tools.
#include "tests/vulkan/cases/cases.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "follow.comp.h"

enum { MEBIBYTE = 1 << 20, WORD = sizeof(uint32_t) };

// Copies all of a buffer to another, and checks that it arrives.
static void Gpu_Mirror(const Gpu *gpu, const GpuBuffer *from, const GpuBuffer *to, size_t size) {
    VkCommandBuffer commands = Gpu_Begin(gpu);
    Commands_Copy(commands, from->handle, 0, to->handle, 0, size);
    Gpu_Run(gpu, commands);
    REQUIRE(memcmp(from->words, to->words, size) == 0);
}

// The kernel writes to the mapping, in pages that the layer has already looked at.
void Case_read_call(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const GpuBuffer from = Gpu_CreateBuffer(gpu, MEBIBYTE, "from");
    const GpuBuffer to = Gpu_CreateBuffer(gpu, MEBIBYTE, "to");
    int ends[2];
    REQUIRE(pipe(ends) == 0);
    for (uint32_t word = 1; word <= 3; word++) {
        REQUIRE(write(ends[1], &word, WORD) == WORD);
        REQUIRE(read(ends[0], &from.words[100000], WORD) == WORD);
        Gpu_Mirror(gpu, &from, &to, MEBIBYTE);
    }
    Gpu_Close(gpu);
}

static sigjmp_buf after_fault;
static volatile sig_atomic_t fault_count;

static void Fault_Handle(int number) {
    (void)number;
    fault_count++;
    siglongjmp(after_fault, 1);
}

// The handler must get the program's one fault, and no other.
void Case_own_handler(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const GpuBuffer from = Gpu_CreateBuffer(gpu, MEBIBYTE, "from");
    const GpuBuffer to = Gpu_CreateBuffer(gpu, MEBIBYTE, "to");
    sigaction(SIGSEGV, &(struct sigaction){.sa_handler = Fault_Handle}, NULL);
    if (sigsetjmp(after_fault, 1) == 0) {
        *(volatile char *)mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) = 1;
    }
    for (uint32_t word = 1; word <= 3; word++) {
        from.words[100000] = word;
        Gpu_Mirror(gpu, &from, &to, MEBIBYTE);
    }
    REQUIRE(fault_count == 1);
    Gpu_Close(gpu);
}

// A shader has all of one page bound, and writes words 0 to 3. A fill writes words 8 and 9. The
// host writes the words between them while that work is in flight.
void Case_shared_page(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const Adder adder = Adder_Create(gpu, 0);
    const GpuBuffer input = Gpu_CreateBuffer(gpu, 4 * WORD, "input");
    const GpuBuffer page = Gpu_CreateBuffer(gpu, 16 * WORD, "page");
    const GpuBuffer copy = Gpu_CreateBuffer(gpu, 16 * WORD, "copy");
    for (uint32_t round = 1; round <= 4; round++) {
        input.words[round - 1] = round;
        VkCommandBuffer commands = Gpu_Begin(gpu);
        Adder_Record(&adder, gpu, commands, input.handle, page.handle, 0, 4);
        Commands_Barrier(commands);
        vkCmdFillBuffer(commands, page.handle, 8 * WORD, 2 * WORD, DEVICE_WORD(round));
        Commands_Barrier(commands);
        MUST(vkEndCommandBuffer(commands));
        Gpu_Submit(gpu, commands, VK_NULL_HANDLE);
        page.words[4] = page.words[7] = page.words[10] = round;
        MUST(vkQueueWaitIdle(gpu->queue));
        REQUIRE(page.words[round - 1] == DEVICE_WORD(round) && page.words[9] == DEVICE_WORD(round));
        Gpu_Mirror(gpu, &page, &copy, 16 * WORD);
    }
    Gpu_Close(gpu);
}

// The host keeps putting back the value that the device keeps overwriting. It learns that the
// device is done in another way each time, and maps the memory only to write when `argument` says
// so.
void Case_stale_value(const char *argument) {
    Gpu *gpu = Gpu_Open(NULL);
    GpuBuffer counter = Gpu_CreateBuffer(gpu, WORD, "counter");
    const GpuBuffer copy = Gpu_CreateBuffer(gpu, WORD, "copy");
    const VkFence fence = Gpu_CreateFence(gpu);
    const VkEvent event = Gpu_CreateEvent(gpu);
    for (uint32_t round = 0; round < 5; round++) {
        counter.words[0] = 7;
        if (*argument) {
            vkUnmapMemory(gpu->device, counter.memory);
        }
        VkCommandBuffer commands = Gpu_Begin(gpu);
        Commands_Barrier(commands);
        Commands_Copy(commands, counter.handle, 0, copy.handle, 0, WORD);
        Commands_Barrier(commands);
        vkCmdFillBuffer(commands, counter.handle, 0, WORD, DEVICE_WORD(round));
        Commands_Barrier(commands);
        if (round == 3) {
            vkCmdSetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
        }
        MUST(vkEndCommandBuffer(commands));
        Gpu_Submit(gpu, commands, round == 1 ? fence : VK_NULL_HANDLE);
        while (round == 1 ? vkGetFenceStatus(gpu->device, fence) != VK_SUCCESS
                          : round == 3 && vkGetEventStatus(gpu->device, event) != VK_EVENT_SET) {
            usleep(100);
        }
        if (round % 2 == 0) {
            MUST(round == 0 ? vkQueueWaitIdle(gpu->queue) : vkDeviceWaitIdle(gpu->device));
        }
        counter.words = *argument ? Gpu_Map(gpu, counter.memory) : counter.words;
        REQUIRE(copy.words[0] == 7 && counter.words[0] == DEVICE_WORD(round));
    }
    Gpu_Close(gpu);
}

// As a container's default rules do.
static void Process_ForbidUserFaults(void) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_userfaultfd, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
            prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
                  &(struct sock_fprog){COUNT_OF(rules), rules}) == 0);
}

static int64_t Clock_Microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static int Duration_Compare(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

// 100 frames each change one word of a 1 GiB mapping, all of which is bound as vertices.
// With "sandboxed" there is no userfaultfd; with "touched" every page has been written once.
// With "timed" it prints the median microseconds of a frame.
void Case_giant(const char *argument) {
    enum { SIZE = 1 << 30, FRAME_COUNT = 100, STEP = SIZE / WORD / FRAME_COUNT };
    if (strstr(argument, "sandboxed")) {
        Process_ForbidUserFaults();
    }
    Gpu *gpu = Gpu_Open(NULL);
    const GpuBuffer giant = Gpu_CreateBuffer(gpu, SIZE, "giant");
    const GpuBuffer copy = Gpu_CreateBuffer(gpu, WORD, "copy");
    if (strstr(argument, "touched")) {
        memset(giant.words, 0, SIZE);
    }
    int64_t durations[FRAME_COUNT];
    for (uint32_t frame = 0; frame < FRAME_COUNT; frame++) {
        const int64_t start = Clock_Microseconds();
        giant.words[(size_t)frame * STEP] = frame + 1;
        VkCommandBuffer commands = Gpu_Begin(gpu);
        vkCmdBindVertexBuffers(commands, 0, 1, &giant.handle, &(VkDeviceSize){0});
        Commands_Copy(commands, giant.handle, (size_t)frame * STEP * WORD, copy.handle, 0, WORD);
        Gpu_Run(gpu, commands);
        REQUIRE(copy.words[0] == frame + 1);
        durations[frame] = Clock_Microseconds() - start;
    }
    if (strstr(argument, "timed")) {
        qsort(durations, FRAME_COUNT, sizeof *durations, Duration_Compare);
        printf("%ld\n", (long)durations[FRAME_COUNT / 2]);
    }
    Gpu_Close(gpu);
}

// Memory goes while it is mapped and before its buffer, and new memory takes its place.
void Case_freed_mapped(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    for (uint32_t round = 0; round < 3; round++) {
        const GpuBuffer from = Gpu_CreateBuffer(gpu, MEBIBYTE, "from");
        const GpuBuffer to = Gpu_CreateBuffer(gpu, MEBIBYTE, "to");
        from.words[5000] = 42;
        Gpu_Mirror(gpu, &from, &to, MEBIBYTE);
        from.words[5001] = 43;
        GPU_DESTROY(gpu, from.memory);
        GPU_DESTROY(gpu, to.memory);
    }
    Gpu_Close(gpu);
}

// Two buffers overlap, and the host writes and unmaps before either is bound.
void Case_aliases(const char *argument) {
    enum { STEP = 256 };
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const VkDeviceMemory memory = Gpu_Allocate(gpu, 3 * STEP);
    Gpu_Map(gpu, memory)[STEP / WORD + 1] = 42;
    vkUnmapMemory(gpu->device, memory);
    const VkBuffer low = Gpu_PlaceBuffer(gpu, memory, 0, 2 * STEP);
    const VkBuffer high = Gpu_PlaceBuffer(gpu, memory, STEP, 2 * STEP);
    const GpuBuffer copy = Gpu_CreateBuffer(gpu, 2 * WORD, "copy");
    VkCommandBuffer commands = Gpu_Begin(gpu);
    vkCmdFillBuffer(commands, low, STEP, WORD, DEVICE_WORD(1));
    Gpu_Run(gpu, commands);
    commands = Gpu_Begin(gpu);
    Commands_Copy(commands, high, 0, copy.handle, 0, 2 * WORD);
    Gpu_Run(gpu, commands);
    REQUIRE(copy.words[0] == DEVICE_WORD(1) && copy.words[1] == 42);
    Gpu_Close(gpu);
}

// A buffer takes the mapped memory of a destroyed image, as under a suballocator.
void Case_reused_memory(const char *argument) {
    enum { SIZE = 16 << 10 };
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const VkDeviceMemory memory = Gpu_Allocate(gpu, 4 * SIZE);
    uint32_t *words = Gpu_Map(gpu, memory);
    const GpuImage image = Gpu_CreateImage(
        gpu, (VkImageCreateInfo){.format = VK_FORMAT_R32_UINT, .extent = {64, 64}}, memory);
    const VkImageSubresourceRange range = Format_WholeRange(image.format);
    VkCommandBuffer commands = Gpu_Begin(gpu);
    Commands_Transition(commands, &image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdClearColorImage(commands, image.handle, VK_IMAGE_LAYOUT_GENERAL,
                         &(VkClearColorValue){.uint32 = {DEVICE_WORD(1)}}, 1, &range);
    Gpu_Run(gpu, commands);
    GPU_DESTROY(gpu, image.view);
    GPU_DESTROY(gpu, image.handle);

    const VkBuffer buffer = Gpu_PlaceBuffer(gpu, memory, 0, SIZE);
    const GpuBuffer copy = Gpu_CreateBuffer(gpu, WORD, "copy");
    words[0] = 42;
    commands = Gpu_Begin(gpu);
    vkCmdBindVertexBuffers(commands, 0, 1, &buffer, &(VkDeviceSize){0});
    Commands_Copy(commands, buffer, 0, copy.handle, 0, WORD);
    Gpu_Run(gpu, commands);
    REQUIRE(copy.words[0] == 42);
    Gpu_Close(gpu);
}

// The host fills one linear image, changes a texel a frame, and reads a copy from another.
void Case_linear_image(const char *argument) {
    enum { WIDTH = 13, HEIGHT = 7 };
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const VkImageCreateInfo info = {.extent = {WIDTH, HEIGHT},
                                    .tiling = VK_IMAGE_TILING_LINEAR,
                                    .initialLayout = VK_IMAGE_LAYOUT_PREINITIALIZED};
    const GpuImage from = Gpu_CreateImage(gpu, info, VK_NULL_HANDLE);
    const GpuImage to = Gpu_CreateImage(gpu, info, VK_NULL_HANDLE);
    VkSubresourceLayout layout;
    vkGetImageSubresourceLayout(gpu->device, from.handle,
                                &(VkImageSubresource){VK_IMAGE_ASPECT_COLOR_BIT, 0, 0}, &layout);
    const size_t pitch = layout.rowPitch / WORD;
    uint32_t *written = Gpu_Map(gpu, from.memory) + layout.offset / WORD;
    const uint32_t *read = Gpu_Map(gpu, to.memory) + layout.offset / WORD;
    for (uint32_t index = 3; index < WIDTH * HEIGHT - 2; index++) {
        written[index / WIDTH * pitch + index % WIDTH] = 0x7F102030 + index * 0x203;
    }
    const VkImageSubresourceLayers color = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const VkImageCopy whole = {color, {0}, color, {0}, {WIDTH, HEIGHT, 1}};
    const VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    for (uint32_t frame = 0; frame < 3; frame++) {
        written[frame * pitch + 5] = 0x7FFFFF00 + frame;
        VkCommandBuffer commands = Gpu_Begin(gpu);
        if (frame == 0) {
            Commands_Transition(commands, &from, info.initialLayout, general);
            Commands_Transition(commands, &to, info.initialLayout, general);
        }
        vkCmdCopyImage(commands, from.handle, general, to.handle, general, 1, &whole);
        Gpu_Run(gpu, commands);
        REQUIRE(read[frame * pitch + 5] == 0x7FFFFF00 + frame);
    }
    Gpu_Close(gpu);
}

// Two submissions pass a word on through memory that is never mapped. The host maps the end of the
// chain afterwards, twice.
void Case_late_mapping(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const Adder adder = Adder_Create(gpu, 0);
    const GpuBuffer input = Gpu_CreateBuffer(gpu, WORD, "input");
    const VkBuffer between = Gpu_PlaceBuffer(gpu, Gpu_Allocate(gpu, 256), 0, WORD);
    const VkDeviceMemory memory = Gpu_Allocate(gpu, 256);
    const VkBuffer output = Gpu_PlaceBuffer(gpu, memory, 0, WORD);
    input.words[0] = 5;
    VkCommandBuffer commands = Gpu_Begin(gpu);
    Adder_Record(&adder, gpu, commands, input.handle, between, 0, 1);
    Gpu_Run(gpu, commands);
    commands = Gpu_Begin(gpu);
    Commands_Copy(commands, between, 0, output, 0, WORD);
    Gpu_Run(gpu, commands);
    for (uint32_t round = 0; round < 2; round++) {
        REQUIRE(Gpu_Map(gpu, memory)[0] == DEVICE_WORD(5));
        vkUnmapMemory(gpu->device, memory);
    }
    Gpu_Close(gpu);
}

static VkDeviceAddress Gpu_Address(const Gpu *gpu, VkBuffer buffer) {
    return vkGetBufferDeviceAddress(
        gpu->device, INFO(VkBufferDeviceAddressInfo, BUFFER_DEVICE_ADDRESS_INFO, .buffer = buffer));
}

// No command names either buffer.
void Case_addresses(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const GpuLayout layout = Gpu_CreateLayout(gpu, 0, NULL, 0);
    const VkPipeline pipeline = Gpu_CreateCompute(gpu, layout, GPU_SHADER(gpu, follow_comp), NULL);
    const GpuBuffer link = Gpu_CreateBuffer(gpu, sizeof(VkDeviceAddress), "link");
    const GpuBuffer values = Gpu_CreateBuffer(gpu, 4 * WORD, "values");
    const VkDeviceAddress start = Gpu_Address(gpu, link.handle);
    for (uint32_t index = 0; index < 3; index++) {
        *(VkDeviceAddress *)link.words = Gpu_Address(gpu, values.handle) + index * WORD;
        values.words[index] = 21 + index;
        VkCommandBuffer commands = Gpu_Begin(gpu);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdPushConstants(commands, layout.pipeline, VK_SHADER_STAGE_ALL, 0, sizeof start, &start);
        vkCmdDispatch(commands, 1, 1, 1);
        Gpu_Run(gpu, commands);
        REQUIRE(values.words[index] == 42 + 2 * index);
    }
    Gpu_Close(gpu);
}
