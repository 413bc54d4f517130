// Cases of chains, ranges, events, semaphores, aliases and the host.
#include "tests/check/cases/trial.h"

#include "pick.comp.h"
#include "pointer.comp.h"

static const Masks copy_to_copy = {STAGE(TRANSFER), ACCESS(TRANSFER_WRITE), STAGE(TRANSFER),
                                   ACCESS(TRANSFER_READ)};
static const Masks copy_to_compute = {STAGE(TRANSFER), ACCESS(TRANSFER_WRITE),
                                      STAGE(COMPUTE_SHADER), ACCESS(SHADER_READ)};

static Masks Trial_UnlessFaulty(const Trial *trial, Masks masks) {
    return trial->faulty ? (Masks){0} : masks;
}

static void Case_Chain(Trial *trial) {
    fill.record(trial);
    Trial_GlobalBarrier(trial,
                        (Masks){STAGE(TRANSFER), ACCESS(TRANSFER_WRITE), STAGE(FRAGMENT_SHADER)});
    Trial_BufferBarrier(
        trial,
        (Masks){trial->faulty ? STAGE(VERTEX_SHADER) : STAGE(COLOR_ATTACHMENT_OUTPUT), 0,
                STAGE(COMPUTE_SHADER), ACCESS(SHADER_READ)},
        0, VK_WHOLE_SIZE);
    compute_read.record(trial);
}

static void Case_Range(Trial *trial) {
    fill.record(trial);
    Trial_BufferBarrier(trial, copy_to_copy, trial->faulty ? 0 : HALF, HALF);
    Commands_Copy(trial->commands, trial->buffer.handle, HALF, trial->sink.handle, 0, HALF);
}

static void Case_Overlap(Trial *trial) {
    vkCmdFillBuffer(trial->commands, trial->buffer.handle, 0, HALF + (trial->faulty ? 4 : 0), 0);
    vkCmdFillBuffer(trial->commands, trial->buffer.handle, HALF, HALF, 0);
}

static void Case_Atlas(Trial *trial) {
    for (int32_t x = 0; x < SIDE; x += SIDE / 2) {
        const VkBufferImageCopy tile = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                        .imageOffset = {trial->faulty ? x / 2 : x},
                                        .imageExtent = {SIDE / 2, SIDE, 1}};
        vkCmdCopyBufferToImage(trial->commands, trial->source.handle, trial->image.handle,
                               LAYOUT(TRANSFER_DST), 1, &tile);
    }
}

static void Case_Mips(Trial *trial) {
    enum { MIPS = 3 };
    const GpuImage image =
        Trial_CreateImage(trial, (VkImageCreateInfo){.mipLevels = MIPS}, VK_NULL_HANDLE);
    const VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    Commands_Transition(trial->commands, &image, VK_IMAGE_LAYOUT_UNDEFINED, LAYOUT(TRANSFER_DST));
    Trial_ClearImage(trial, &image);
    Commands_Transition(trial->commands, &image, LAYOUT(TRANSFER_DST), general);
    for (uint32_t mip = 1; mip < MIPS; mip++) {
        const int32_t side = SIDE >> mip;
        const VkImageBlit blit = {{VK_IMAGE_ASPECT_COLOR_BIT, mip - 1, 0, 1},
                                  {{0}, {2 * side, 2 * side, 1}},
                                  {VK_IMAGE_ASPECT_COLOR_BIT, mip, 0, 1},
                                  {{0}, {side, side, 1}}};
        vkCmdBlitImage(trial->commands, image.handle, general, image.handle, general, 1, &blit,
                       VK_FILTER_LINEAR);
        Trial_ImageBarrier(trial, copy_to_copy, &image, trial->faulty ? mip - 1 : mip, general,
                           general);
    }
}

static void Trial_WaitEvent(const Trial *trial, VkEvent event) {
    vkCmdWaitEvents(trial->commands, 1, &event, STAGE(TRANSFER), STAGE(TRANSFER), 1,
                    INFO(VkMemoryBarrier, MEMORY_BARRIER, .srcAccessMask = ACCESS(TRANSFER_WRITE),
                         .dstAccessMask = ACCESS(TRANSFER_READ)),
                    0, NULL, 0, NULL);
}

static void Case_Event(Trial *trial) {
    VkEvent event = Gpu_CreateEvent(trial->gpu);
    if (!trial->faulty) {
        fill.record(trial);
    }
    vkCmdSetEvent(trial->commands, event, STAGE(TRANSFER));
    if (trial->faulty) {
        fill.record(trial);
    }
    Trial_WaitEvent(trial, event);
    copy_from.record(trial);
}

static void Case_SplitStages(Trial *trial) {
    copy_to.record(trial);
    const VkMemoryBarrier2 *barrier = INFO(
        VkMemoryBarrier2, MEMORY_BARRIER_2,
        .srcStageMask = trial->faulty ? VK_PIPELINE_STAGE_2_BLIT_BIT : VK_PIPELINE_STAGE_2_COPY_BIT,
        .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_2_COPY_BIT,
        .dstAccessMask = VK_ACCESS_2_TRANSFER_READ_BIT);
    vkCmdPipelineBarrier2(trial->commands,
                          INFO(VkDependencyInfo, DEPENDENCY_INFO, .memoryBarrierCount = 1,
                               .pMemoryBarriers = barrier));
    copy_from.record(trial);
}

static void Case_Secondary(Trial *trial) {
    VkCommandBuffer primary = trial->commands;
    fill.record(trial);
    MUST(vkAllocateCommandBuffers(trial->gpu->device,
                                  INFO(VkCommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO,
                                       .commandPool = trial->gpu->command_pool,
                                       .level = VK_COMMAND_BUFFER_LEVEL_SECONDARY,
                                       .commandBufferCount = 1),
                                  &trial->commands));
    MUST(vkBeginCommandBuffer(trial->commands,
                              INFO(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO,
                                   .pInheritanceInfo = INFO(VkCommandBufferInheritanceInfo,
                                                            COMMAND_BUFFER_INHERITANCE_INFO, ))));
    Trial_GlobalBarrier(trial, Trial_UnlessFaulty(trial, copy_to_copy));
    copy_from.record(trial);
    MUST(vkEndCommandBuffer(trial->commands));
    vkCmdExecuteCommands(primary, 1, &trial->commands);
    trial->commands = primary;
}

static void Case_Submissions(Trial *trial) {
    fill.record(trial);
    Trial_Submit(trial, VK_NULL_HANDLE, 0, VK_NULL_HANDLE);
    Trial_GlobalBarrier(trial, Trial_UnlessFaulty(trial, copy_to_copy));
    copy_from.record(trial);
}

static void Case_Semaphore(Trial *trial) {
    VkSemaphore filled = Gpu_CreateSemaphore(trial->gpu, VK_SEMAPHORE_TYPE_BINARY);
    fill.record(trial);
    Trial_Submit(trial, VK_NULL_HANDLE, 0, filled);
    copy_from.record(trial);
    Trial_Submit(trial, filled, trial->faulty ? STAGE(FRAGMENT_SHADER) : STAGE(TRANSFER),
                 VK_NULL_HANDLE);
}

static void Case_HostWrite(Trial *trial) {
    copy_from.record(trial);
    if (trial->faulty) {
        Trial_Submit(trial, VK_NULL_HANDLE, 0, VK_NULL_HANDLE);
    } else {
        Trial_Settle(trial);
    }
    trial->buffer.words[0] = 1;
    Commands_Barrier(trial->commands);
    copy_from.record(trial);
}

static void Case_AliasedBuffers(Trial *trial) {
    VkBuffer alias = Gpu_PlaceBuffer(trial->gpu, trial->buffer.memory, 0, BUFFER_BYTES);
    vkCmdFillBuffer(trial->commands, alias, 0, BUFFER_BYTES, 0);
    Trial_GlobalBarrier(trial, Trial_UnlessFaulty(trial, copy_to_copy));
    copy_from.record(trial);
}

static void Case_AliasedImages(Trial *trial) {
    const GpuImage alias = Trial_CreateImage(
        trial, (VkImageCreateInfo){.format = VK_FORMAT_R8_UNORM}, trial->image.memory);
    const Masks flush = {STAGE(TRANSFER), ACCESS(TRANSFER_WRITE), STAGE(TRANSFER),
                         ACCESS(TRANSFER_WRITE)};
    clear_image.record(trial);
    Trial_GlobalBarrier(trial, Trial_UnlessFaulty(trial, flush));
    Masks masks = flush;
    masks.src_access = trial->faulty ? 0 : masks.src_access;
    Trial_ImageBarrier(trial, masks, &alias, 0, VK_IMAGE_LAYOUT_UNDEFINED, LAYOUT(TRANSFER_DST));
    Trial_ClearImage(trial, &alias);
}

// The correct run has a race with an element that the shader does not pick.
static void Case_Bindless(Trial *trial) {
    fill.record(trial);
    Trial_BindCompute(trial, GPU_SHADER(trial->gpu, pick_comp));
    vkCmdPushConstants(trial->commands, trial->layout.pipeline, VK_SHADER_STAGE_ALL, 0,
                       sizeof(uint32_t), &(uint32_t){!trial->faulty});
    vkCmdDispatch(trial->commands, 1, 1, 1);
}

static void Case_Pointer(Trial *trial) {
    const VkDeviceAddress address = vkGetBufferDeviceAddress(
        trial->gpu->device, INFO(VkBufferDeviceAddressInfo, BUFFER_DEVICE_ADDRESS_INFO,
                                 .buffer = trial->buffer.handle));
    fill.record(trial);
    Trial_GlobalBarrier(trial, Trial_UnlessFaulty(trial, copy_to_compute));
    Trial_BindCompute(trial, GPU_SHADER(trial->gpu, pointer_comp));
    vkCmdPushConstants(trial->commands, trial->layout.pipeline, VK_SHADER_STAGE_ALL, 0,
                       sizeof address, &address);
    vkCmdDispatch(trial->commands, 1, 1, 1);
}

static void Case_Discarded(Trial *trial) {
    Trial_ImageBarrier(trial, copy_to_copy, &trial->image, 0,
                       trial->faulty ? VK_IMAGE_LAYOUT_UNDEFINED : LAYOUT(TRANSFER_DST),
                       LAYOUT(TRANSFER_SRC));
    download.record(trial);
}

const Case order_cases[] = {
    {"chain", "the second barrier starts before the first one ends", Case_Chain},
    {"byte-range", "the barrier covers the other half", Case_Range},
    {"overlap", "two fills overlap by a word", Case_Overlap},
    {"atlas", "two uploads overlap by a column", Case_Atlas},
    {"mip-chain", "the barrier names the wrong mip", Case_Mips},
    {"event", "the write comes after the event is set", Case_Event},
    {"split-stages", "the source stage is blit, not copy", Case_SplitStages},
    {"secondary", "no barrier in the secondary command buffer", Case_Secondary},
    {"submissions", "no barrier between two submissions", Case_Submissions},
    {"semaphore", "the wait is at the wrong stage", Case_Semaphore},
    {"host-write", "the host writes without waiting", Case_HostWrite},
    {"aliased-buffers", "no barrier between two buffers in one memory", Case_AliasedBuffers},
    {"aliased-images", "the old image's writes are not flushed", Case_AliasedImages},
    {"bindless", "the shader picks the element that is being written", Case_Bindless},
    {"pointer", "no barrier before a read through a device address", Case_Pointer},
    {"discarded", "the old layout is undefined, so the contents are lost", Case_Discarded},
    {0},
};
