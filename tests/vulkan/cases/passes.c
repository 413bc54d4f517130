// Programs that render: with subpasses, views, dynamic rendering, and to a window.
#include "tests/vulkan/cases/cases.h"
#include "tests/vulkan/harness/window.h"

#include <stdlib.h>

#include "cover.vert.h"
#include "invert.frag.h"
#include "tint.frag.h"

enum { SIDE = 8, IMAGE_SIZE = SIDE * SIDE * 4 };

static const VkExtent2D extent = {SIDE, SIDE};
static const VkExtent2D left_half = {SIDE / 2, SIDE};
static const VkImageLayout attached = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
static const VkClearValue blue = {.color.float32 = {0, 0, 1, 1}};
static const uint32_t blue_texel = 0xFFFF0000;
static const uint32_t tint = 0x80402010;

static VkAttachmentDescription Attachment_Cleared(VkImageLayout final) {
    return (VkAttachmentDescription){.format = VK_FORMAT_R8G8B8A8_UNORM,
                                     .samples = VK_SAMPLE_COUNT_1_BIT,
                                     .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                     .finalLayout = final};
}

// Orders the first subpass's colour before the second's, and the second's before the barrier that
// follows the pass.
static VkRenderPass Gpu_CreateTwoSubpasses(Gpu *gpu, VkRenderPassCreateInfo info) {
    const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT;
    const VkAccessFlags write = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT;
    const VkAccessFlags any =
        write | VK_ACCESS_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_INPUT_ATTACHMENT_READ_BIT;
    const VkSubpassDependency dependencies[] = {
        {0, 1, stages, stages, write, any}, {1, VK_SUBPASS_EXTERNAL, stages, stages, write, any}};
    info.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO;
    info.subpassCount = 2;
    info.dependencyCount = COUNT_OF(dependencies);
    info.pDependencies = dependencies;
    VkRenderPass pass;
    MUST(vkCreateRenderPass(gpu->device, &info, NULL, &pass));
    GPU_OWN(gpu, RENDER_PASS, pass);
    return pass;
}

static void Gpu_BeginPass(Gpu *gpu, VkCommandBuffer commands, VkRenderPass pass,
                          const VkImageView *views, uint32_t count) {
    VkFramebuffer framebuffer;
    MUST(
        vkCreateFramebuffer(gpu->device,
                            INFO(VkFramebufferCreateInfo, FRAMEBUFFER_CREATE_INFO,
                                 .renderPass = pass, .attachmentCount = count,
                                 .pAttachments = views, .width = SIDE, .height = SIDE, .layers = 1),
                            NULL, &framebuffer));
    GPU_OWN(gpu, FRAMEBUFFER, framebuffer);
    vkCmdBeginRenderPass(commands,
                         INFO(VkRenderPassBeginInfo, RENDER_PASS_BEGIN_INFO, .renderPass = pass,
                              .framebuffer = framebuffer, .renderArea.extent = extent,
                              .clearValueCount = count,
                              .pClearValues = (VkClearValue[]){blue, blue}),
                         VK_SUBPASS_CONTENTS_INLINE);
}

// Draws the tint over the left half.
static void Gpu_Tint(Gpu *gpu, VkCommandBuffer commands, VkGraphicsPipelineCreateInfo info) {
    info.layout = Gpu_CreateLayout(gpu, 0, NULL, 0).pipeline;
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS,
                      Gpu_CreateGraphics(gpu, info, GPU_SHADER(gpu, cover_vert),
                                         GPU_SHADER(gpu, tint_frag), left_half));
    vkCmdPushConstants(commands, info.layout, VK_SHADER_STAGE_ALL, 0, sizeof tint, &tint);
    vkCmdDraw(commands, 3, 1, 0, 0);
}

// A secondary command buffer that inverts the input attachment of the second subpass.
static VkCommandBuffer Gpu_RecordInversion(Gpu *gpu, VkRenderPass pass, VkImageView input) {
    const GpuLayout layout = Gpu_CreateLayout(
        gpu, 0,
        BINDINGS({0, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 1, VK_SHADER_STAGE_FRAGMENT_BIT}));
    const VkDescriptorSet set = Gpu_CreateSet(gpu, layout);
    Gpu_WriteImage(gpu, set, 0, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT,
                   (VkDescriptorImageInfo){NULL, input, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL});
    const VkGraphicsPipelineCreateInfo info = {
        .layout = layout.pipeline, .renderPass = pass, .subpass = 1};
    VkCommandBuffer commands;
    MUST(vkAllocateCommandBuffers(gpu->device,
                                  INFO(VkCommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO,
                                       .commandPool = gpu->command_pool, .commandBufferCount = 1,
                                       .level = VK_COMMAND_BUFFER_LEVEL_SECONDARY),
                                  &commands));
    GPU_NAME(gpu, COMMAND_BUFFER, (uintptr_t)commands, "inversion");
    MUST(vkBeginCommandBuffer(commands,
                              INFO(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO,
                                   .flags = VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
                                   .pInheritanceInfo = INFO(VkCommandBufferInheritanceInfo,
                                                            COMMAND_BUFFER_INHERITANCE_INFO,
                                                            .renderPass = pass, .subpass = 1))));
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS,
                      Gpu_CreateGraphics(gpu, info, GPU_SHADER(gpu, cover_vert),
                                         GPU_SHADER(gpu, invert_frag), extent));
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout.pipeline, 0, 1, &set,
                            0, NULL);
    vkCmdDraw(commands, 3, 1, 0, 0);
    MUST(vkEndCommandBuffer(commands));
    return commands;
}

void Case_subpasses(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const GpuImage first = Gpu_CreateImage(gpu, (VkImageCreateInfo){.extent = {SIDE, SIDE}}, NULL);
    const GpuImage second = Gpu_CreateImage(gpu, (VkImageCreateInfo){.extent = {SIDE, SIDE}}, NULL);
    const GpuBuffer texels = Gpu_CreateBuffer(gpu, IMAGE_SIZE, "texels");
    const VkAttachmentReference input = {0, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    const VkAttachmentReference colors[] = {{0, attached}, {1, attached}};
    const VkAttachmentDescription attachments[] = {Attachment_Cleared(input.layout),
                                                   Attachment_Cleared(VK_IMAGE_LAYOUT_GENERAL)};
    const VkSubpassDescription subpasses[] = {
        {.colorAttachmentCount = 1, .pColorAttachments = &colors[0]},
        {.inputAttachmentCount = 1,
         .pInputAttachments = &input,
         .colorAttachmentCount = 1,
         .pColorAttachments = &colors[1]}};
    const VkRenderPass pass = Gpu_CreateTwoSubpasses(
        gpu, (VkRenderPassCreateInfo){
                 .attachmentCount = 2, .pAttachments = attachments, .pSubpasses = subpasses});
    GPU_NAME(gpu, RENDER_PASS, pass, "two steps");
    VkCommandBuffer inversion = Gpu_RecordInversion(gpu, pass, first.view);

    VkCommandBuffer commands = Gpu_Begin(gpu);
    GPU_FUNCTION(gpu, vkCmdBeginDebugUtilsLabelEXT)
    (commands, INFO(VkDebugUtilsLabelEXT, DEBUG_UTILS_LABEL_EXT, .pLabelName = "scene"));
    Gpu_BeginPass(gpu, commands, pass, (VkImageView[]){first.view, second.view}, 2);
    Gpu_Tint(gpu, commands, (VkGraphicsPipelineCreateInfo){.renderPass = pass});
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(commands, 1, &inversion);
    vkCmdEndRenderPass(commands);
    GPU_FUNCTION(gpu, vkCmdEndDebugUtilsLabelEXT)(commands);
    Commands_Download(commands, &second, VK_IMAGE_LAYOUT_GENERAL, texels.handle);
    Gpu_Run(gpu, commands);
    REQUIRE(texels.words[0] == ~tint && texels.words[SIDE - 1] == ~blue_texel);
    Gpu_Close(gpu);
}

// The first subpass tints view 0. The second has views 0 and 1, and must clear only view 1.
void Case_multiview(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const GpuImage image =
        Gpu_CreateImage(gpu, (VkImageCreateInfo){.extent = {SIDE, SIDE}, .arrayLayers = 2}, NULL);
    const GpuBuffer texels = Gpu_CreateBuffer(gpu, 2 * IMAGE_SIZE, "texels");
    const VkAttachmentDescription attachment = Attachment_Cleared(attached);
    const VkSubpassDescription subpass = {
        .colorAttachmentCount = 1, .pColorAttachments = &(VkAttachmentReference){0, attached}};
    const VkRenderPass pass = Gpu_CreateTwoSubpasses(
        gpu, (VkRenderPassCreateInfo){
                 .pNext = INFO(VkRenderPassMultiviewCreateInfo, RENDER_PASS_MULTIVIEW_CREATE_INFO,
                               .subpassCount = 2, .pViewMasks = (uint32_t[]){1, 3}),
                 .attachmentCount = 1,
                 .pAttachments = &attachment,
                 .pSubpasses = (VkSubpassDescription[]){subpass, subpass}});
    VkCommandBuffer commands = Gpu_Begin(gpu);
    Gpu_BeginPass(gpu, commands, pass, &image.view, 1);
    Gpu_Tint(gpu, commands, (VkGraphicsPipelineCreateInfo){.renderPass = pass});
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdEndRenderPass(commands);
    Commands_Transition(commands, &image, attached, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyImageToBuffer(
        commands, image.handle, VK_IMAGE_LAYOUT_GENERAL, texels.handle, 1,
        &(VkBufferImageCopy){.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 2},
                             .imageExtent = {SIDE, SIDE, 1}});
    Gpu_Run(gpu, commands);
    REQUIRE(texels.words[0] == tint && texels.words[SIDE * SIDE] == blue_texel);
    Gpu_Close(gpu);
}

// A multisampled pass with dynamic state is suspended, resumed and resolved. The pipeline has wild
// pointers in the state that Vulkan ignores.
void Case_rendering(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_4_BIT;
    const GpuImage target =
        Gpu_CreateImage(gpu, (VkImageCreateInfo){.extent = {SIDE, SIDE}, .samples = samples}, NULL);
    const GpuImage resolved =
        Gpu_CreateImage(gpu, (VkImageCreateInfo){.extent = {SIDE, SIDE}}, NULL);
    const GpuBuffer texels = Gpu_CreateBuffer(gpu, IMAGE_SIZE, "texels");
    const void *wild = (const void *)sizeof wild;
    const VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR,
                                      VK_DYNAMIC_STATE_CULL_MODE};
    const VkGraphicsPipelineCreateInfo pipeline = {
        .pNext = INFO(VkPipelineRenderingCreateInfo, PIPELINE_RENDERING_CREATE_INFO,
                      .colorAttachmentCount = 1, .pColorAttachmentFormats = &target.format),
        .pTessellationState = wild,
        .pViewportState =
            INFO(VkPipelineViewportStateCreateInfo, PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                 .viewportCount = 1, .pViewports = wild, .scissorCount = 1, .pScissors = wild),
        .pMultisampleState =
            INFO(VkPipelineMultisampleStateCreateInfo, PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                 .rasterizationSamples = samples),
        .pDynamicState = INFO(VkPipelineDynamicStateCreateInfo, PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                              .dynamicStateCount = COUNT_OF(dynamic), .pDynamicStates = dynamic)};
    VkRenderingInfo *rendering =
        INFO(VkRenderingInfo, RENDERING_INFO, .flags = VK_RENDERING_SUSPENDING_BIT,
             .renderArea.extent = extent, .layerCount = 1, .colorAttachmentCount = 1,
             .pColorAttachments = INFO(
                 VkRenderingAttachmentInfo, RENDERING_ATTACHMENT_INFO, .imageView = target.view,
                 .imageLayout = attached, .resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT,
                 .resolveImageView = resolved.view, .resolveImageLayout = attached,
                 .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR, .clearValue = blue));

    VkCommandBuffer commands = Gpu_Begin(gpu);
    Commands_Transition(commands, &target, VK_IMAGE_LAYOUT_UNDEFINED, attached);
    Commands_Transition(commands, &resolved, VK_IMAGE_LAYOUT_UNDEFINED, attached);
    vkCmdBeginRendering(commands, rendering);
    vkCmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, SIDE, SIDE, 0, 1});
    vkCmdSetScissor(commands, 0, 1, &(VkRect2D){.extent = left_half});
    vkCmdSetCullMode(commands, VK_CULL_MODE_FRONT_BIT);
    Gpu_Tint(gpu, commands, pipeline);
    vkCmdEndRendering(commands);
    rendering->flags = VK_RENDERING_RESUMING_BIT;
    vkCmdBeginRendering(commands, rendering);
    vkCmdEndRendering(commands);
    Commands_Download(commands, &resolved, attached, texels.handle);
    Gpu_Run(gpu, commands);
    REQUIRE(texels.words[0] == tint && texels.words[SIDE - 1] == blue_texel);
    Gpu_Close(gpu);
}

static VkQueryPool Gpu_CreateQueries(Gpu *gpu, VkQueryType type) {
    VkQueryPool pool;
    MUST(vkCreateQueryPool(
        gpu->device,
        INFO(VkQueryPoolCreateInfo, QUERY_POOL_CREATE_INFO, .queryType = type, .queryCount = 2),
        NULL, &pool));
    GPU_OWN(gpu, QUERY_POOL, pool);
    return pool;
}

// Counts the samples of no draw and of one, between two timestamps. The results come both ways.
void Case_queries(const char *argument) {
    (void)argument;
    Gpu *gpu = Gpu_Open(NULL);
    const GpuImage image = Gpu_CreateImage(gpu, (VkImageCreateInfo){.extent = {SIDE, SIDE}}, NULL);
    const GpuBuffer results = Gpu_CreateBuffer(gpu, 4 * sizeof(uint64_t), "results");
    const VkQueryPool samples = Gpu_CreateQueries(gpu, VK_QUERY_TYPE_OCCLUSION);
    const VkQueryPool times = Gpu_CreateQueries(gpu, VK_QUERY_TYPE_TIMESTAMP);
    const VkQueryResultFlags wide = VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_64_BIT;
    vkResetQueryPool(gpu->device, times, 0, 2);

    VkCommandBuffer commands = Gpu_Begin(gpu);
    vkCmdResetQueryPool(commands, samples, 0, 2);
    vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, times, 0);
    Commands_Transition(commands, &image, VK_IMAGE_LAYOUT_UNDEFINED, attached);
    vkCmdBeginRendering(commands, INFO(VkRenderingInfo, RENDERING_INFO, .renderArea.extent = extent,
                                       .layerCount = 1, .colorAttachmentCount = 1,
                                       .pColorAttachments = INFO(
                                           VkRenderingAttachmentInfo, RENDERING_ATTACHMENT_INFO,
                                           .imageView = image.view, .imageLayout = attached,
                                           .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR)));
    vkCmdBeginQuery(commands, samples, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    vkCmdEndQuery(commands, samples, 0);
    vkCmdBeginQuery(commands, samples, 1, VK_QUERY_CONTROL_PRECISE_BIT);
    Gpu_Tint(
        gpu, commands,
        (VkGraphicsPipelineCreateInfo){
            .pNext = INFO(VkPipelineRenderingCreateInfo, PIPELINE_RENDERING_CREATE_INFO,
                          .colorAttachmentCount = 1, .pColorAttachmentFormats = &image.format)});
    vkCmdEndQuery(commands, samples, 1);
    vkCmdEndRendering(commands);
    vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, times, 1);
    vkCmdCopyQueryPoolResults(commands, samples, 0, 2, results.handle, 0, sizeof(uint64_t), wide);
    vkCmdCopyQueryPoolResults(commands, times, 0, 2, results.handle, 2 * sizeof(uint64_t),
                              sizeof(uint64_t), wide);
    Gpu_Run(gpu, commands);

    uint32_t counts[2];
    uint64_t stamps[2];
    MUST(vkGetQueryPoolResults(gpu->device, samples, 0, 2, sizeof counts, counts, sizeof *counts,
                               VK_QUERY_RESULT_WAIT_BIT));
    MUST(vkGetQueryPoolResults(gpu->device, times, 0, 2, sizeof stamps, stamps, sizeof *stamps,
                               wide));
    REQUIRE(counts[0] == 0 && counts[1] == SIDE * SIDE / 2 && results.words[2] == counts[1]);
    REQUIRE(stamps[0] <= stamps[1]);
    Gpu_Close(gpu);
}

// Shows (1, 0.5, 0) with zero alpha in the given VkFormat: two frames at 32x24, two at 48x16.
void Case_window(const char *argument) {
    Gpu *gpu = Gpu_Open(&(GpuOptions){.window = true});
    const VkFormat format = (VkFormat)strtoul(argument, NULL, 10);
    GpuWindow window = GpuWindow_Open(gpu, format, (VkExtent2D){32, 24});
    const VkSemaphore acquired = Gpu_CreateSemaphore(gpu, VK_SEMAPHORE_TYPE_BINARY);
    const VkSemaphore drawn = Gpu_CreateSemaphore(gpu, VK_SEMAPHORE_TYPE_BINARY);
    const VkImageSubresourceRange range = Format_WholeRange(format);
    const VkImageLayout clearable = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    for (uint32_t frame = 0; frame < 4; frame++) {
        if (frame == 2) {
            GpuWindow_Resize(&window, gpu, (VkExtent2D){48, 16});
        }
        const uint32_t index = GpuWindow_Acquire(&window, gpu, acquired);
        const GpuImage *image = &window.images[index];
        VkCommandBuffer commands = Gpu_Begin(gpu);
        Commands_Transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, clearable);
        vkCmdClearColorImage(commands, image->handle, clearable,
                             &(VkClearColorValue){.float32 = {1, 0.5F, 0, 0}}, 1, &range);
        Commands_Transition(commands, image, clearable, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
        MUST(vkEndCommandBuffer(commands));
        const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
        MUST(vkQueueSubmit(gpu->queue, 1,
                           INFO(VkSubmitInfo, SUBMIT_INFO, .waitSemaphoreCount = 1,
                                .pWaitSemaphores = &acquired, .pWaitDstStageMask = &stages,
                                .commandBufferCount = 1, .pCommandBuffers = &commands,
                                .signalSemaphoreCount = 1, .pSignalSemaphores = &drawn),
                           VK_NULL_HANDLE));
        GpuWindow_Present(&window, gpu, index, drawn);
        MUST(vkDeviceWaitIdle(gpu->device));
    }
    Gpu_Close(gpu);
}
