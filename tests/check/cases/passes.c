// Cases of subpass dependencies, loads, stores, resolves and dynamic rendering.
#include "tests/check/cases/trial.h"

#include "input.frag.h"

#define COLOR_STAGE STAGE(COLOR_ATTACHMENT_OUTPUT)
#define COLOR_WRITE ACCESS(COLOR_ATTACHMENT_WRITE)
#define DEPTH_WRITE ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE)

static void Case_Entry(Trial *trial) {
    const VkSubpassDependency entry = {
        VK_SUBPASS_EXTERNAL, 0, STAGE(TRANSFER), COLOR_STAGE, ACCESS(TRANSFER_WRITE), COLOR_WRITE};
    VkAttachmentDescription target =
        Attachment_Describe(&trial->image, VK_ATTACHMENT_LOAD_OP_CLEAR, LAYOUT(COLOR_ATTACHMENT));
    target.initialLayout = LAYOUT(TRANSFER_DST);
    upload.record(trial);
    Trial_BeginColorPass(trial, &trial->image, target, trial->faulty ? NULL : &entry);
    vkCmdEndRenderPass(trial->commands);
}

static void Case_Exit(Trial *trial) {
    const VkSubpassDependency exit = {
        0, VK_SUBPASS_EXTERNAL, COLOR_STAGE, STAGE(TRANSFER), COLOR_WRITE, ACCESS(TRANSFER_READ)};
    VkAttachmentDescription target =
        Attachment_Describe(&trial->image, VK_ATTACHMENT_LOAD_OP_CLEAR, LAYOUT(TRANSFER_SRC));
    target.initialLayout = VK_IMAGE_LAYOUT_UNDEFINED;
    Trial_BeginColorPass(trial, &trial->image, target, trial->faulty ? NULL : &exit);
    vkCmdEndRenderPass(trial->commands);
    download.record(trial);
}

static void Case_InputAttachment(Trial *trial) {
    const GpuImage images[] = {trial->image, trial->screen};
    VkAttachmentDescription attachments[] = {
        Attachment_Describe(&images[0], VK_ATTACHMENT_LOAD_OP_CLEAR, LAYOUT(SHADER_READ_ONLY)),
        Attachment_Describe(&images[1], VK_ATTACHMENT_LOAD_OP_CLEAR, LAYOUT(COLOR_ATTACHMENT))};
    attachments[0].initialLayout = attachments[1].initialLayout = VK_IMAGE_LAYOUT_UNDEFINED;
    attachments[0].storeOp = VK_ATTACHMENT_STORE_OP_NONE;
    const VkSubpassDescription subpasses[] = {
        {.colorAttachmentCount = 1,
         .pColorAttachments = &(VkAttachmentReference){0, LAYOUT(COLOR_ATTACHMENT)}},
        {.inputAttachmentCount = 1,
         .pInputAttachments = &(VkAttachmentReference){0, LAYOUT(SHADER_READ_ONLY)},
         .colorAttachmentCount = 1,
         .pColorAttachments = &(VkAttachmentReference){1, LAYOUT(COLOR_ATTACHMENT)}}};
    const VkSubpassDependency between = {
        0,           1,
        COLOR_STAGE, STAGE(FRAGMENT_SHADER),
        COLOR_WRITE, trial->faulty ? ACCESS(SHADER_READ) : ACCESS(INPUT_ATTACHMENT_READ)};
    VkRenderPass pass = Trial_BeginPass(trial,
                                        (VkRenderPassCreateInfo){.attachmentCount = 2,
                                                                 .pAttachments = attachments,
                                                                 .subpassCount = 2,
                                                                 .pSubpasses = subpasses,
                                                                 .dependencyCount = 1,
                                                                 .pDependencies = &between},
                                        images);
    vkCmdNextSubpass(trial->commands, VK_SUBPASS_CONTENTS_INLINE);
    Trial_Draw(trial, (VkGraphicsPipelineCreateInfo){.renderPass = pass, .subpass = 1},
               GPU_SHADER(trial->gpu, input_frag));
    vkCmdEndRenderPass(trial->commands);
}

// Two frames share a depth buffer, whose store comes at the late tests.
static void Case_DepthReuse(Trial *trial) {
    const GpuImage depth = Trial_CreateImage(
        trial, (VkImageCreateInfo){.format = VK_FORMAT_D32_SFLOAT}, VK_NULL_HANDLE);
    const VkAttachmentReference reference = {0, LAYOUT(DEPTH_STENCIL_ATTACHMENT)};
    VkAttachmentDescription attachment =
        Attachment_Describe(&depth, VK_ATTACHMENT_LOAD_OP_CLEAR, reference.layout);
    attachment.initialLayout = VK_IMAGE_LAYOUT_UNDEFINED;
    const VkSubpassDependency entry = {VK_SUBPASS_EXTERNAL,
                                       0,
                                       trial->faulty ? STAGE(EARLY_FRAGMENT_TESTS)
                                                     : STAGE(LATE_FRAGMENT_TESTS),
                                       STAGE(EARLY_FRAGMENT_TESTS),
                                       DEPTH_WRITE,
                                       DEPTH_WRITE};
    for (int frame = 0; frame < 2; frame++) {
        Trial_BeginPass(
            trial,
            (VkRenderPassCreateInfo){
                .attachmentCount = 1,
                .pAttachments = &attachment,
                .subpassCount = 1,
                .pSubpasses = &(VkSubpassDescription){.pDepthStencilAttachment = &reference},
                .dependencyCount = 1,
                .pDependencies = &entry},
            &depth);
        vkCmdEndRenderPass(trial->commands);
    }
}

static void Case_Resolve(Trial *trial) {
    const GpuImage images[] = {
        Trial_CreateImage(trial, (VkImageCreateInfo){.samples = VK_SAMPLE_COUNT_4_BIT},
                          VK_NULL_HANDLE),
        trial->image};
    VkAttachmentDescription attachments[] = {
        Attachment_Describe(&images[0], VK_ATTACHMENT_LOAD_OP_CLEAR, LAYOUT(COLOR_ATTACHMENT)),
        Attachment_Describe(&images[1], VK_ATTACHMENT_LOAD_OP_DONT_CARE, LAYOUT(COLOR_ATTACHMENT))};
    attachments[0].initialLayout = attachments[1].initialLayout = VK_IMAGE_LAYOUT_UNDEFINED;
    attachments[0].samples = VK_SAMPLE_COUNT_4_BIT;
    const VkSubpassDescription subpass = {
        .colorAttachmentCount = 1,
        .pColorAttachments = &(VkAttachmentReference){0, LAYOUT(COLOR_ATTACHMENT)},
        .pResolveAttachments = &(VkAttachmentReference){1, LAYOUT(COLOR_ATTACHMENT)}};
    Trial_BeginPass(trial,
                    (VkRenderPassCreateInfo){.attachmentCount = 2,
                                             .pAttachments = attachments,
                                             .subpassCount = 1,
                                             .pSubpasses = &subpass},
                    images);
    vkCmdEndRenderPass(trial->commands);
    const Masks resolved = {trial->faulty ? STAGE(TRANSFER) : COLOR_STAGE,
                            trial->faulty ? ACCESS(TRANSFER_WRITE) : COLOR_WRITE, STAGE(TRANSFER),
                            ACCESS(TRANSFER_READ)};
    Trial_ImageBarrier(trial, resolved, &trial->image, 0, LAYOUT(COLOR_ATTACHMENT),
                       LAYOUT(TRANSFER_SRC));
    download.record(trial);
}

static void Trial_RenderDynamically(const Trial *trial, VkRenderingFlags flags,
                                    VkAttachmentStoreOp store) {
    const VkRenderingAttachmentInfo *target =
        INFO(VkRenderingAttachmentInfo, RENDERING_ATTACHMENT_INFO, .imageView = trial->image.view,
             .imageLayout = LAYOUT(COLOR_ATTACHMENT), .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
             .storeOp = store);
    vkCmdBeginRendering(trial->commands,
                        INFO(VkRenderingInfo, RENDERING_INFO, .flags = flags,
                             .renderArea.extent = {SIDE, SIDE}, .layerCount = 1,
                             .colorAttachmentCount = 1, .pColorAttachments = target));
    const VkGraphicsPipelineCreateInfo info = {
        .pNext = INFO(VkPipelineRenderingCreateInfo, PIPELINE_RENDERING_CREATE_INFO,
                      .colorAttachmentCount = 1, .pColorAttachmentFormats = &trial->image.format)};
    Trial_Draw(trial, info, VK_NULL_HANDLE);
    vkCmdEndRendering(trial->commands);
}

static void Case_Resumed(Trial *trial) {
    Commands_Transition(trial->commands, &trial->image, LAYOUT(TRANSFER_DST),
                        LAYOUT(COLOR_ATTACHMENT));
    Trial_RenderDynamically(trial, trial->faulty ? 0 : VK_RENDERING_SUSPENDING_BIT,
                            VK_ATTACHMENT_STORE_OP_STORE);
    Trial_RenderDynamically(trial, trial->faulty ? 0 : VK_RENDERING_RESUMING_BIT,
                            VK_ATTACHMENT_STORE_OP_STORE);
}

static void Case_NotStored(Trial *trial) {
    Commands_Transition(trial->commands, &trial->image, LAYOUT(TRANSFER_DST),
                        LAYOUT(COLOR_ATTACHMENT));
    Trial_RenderDynamically(
        trial, 0, trial->faulty ? VK_ATTACHMENT_STORE_OP_DONT_CARE : VK_ATTACHMENT_STORE_OP_STORE);
    Commands_Download(trial->commands, &trial->image, LAYOUT(COLOR_ATTACHMENT), trial->sink.handle);
}

const Case pass_cases[] = {
    {"pass-entry", "no dependency into the pass", Case_Entry},
    {"pass-exit", "no dependency out of the pass", Case_Exit},
    {"input-attachment", "shader read in place of input attachment read", Case_InputAttachment},
    {"depth-reuse", "the dependency leaves out the late tests", Case_DepthReuse},
    {"resolve", "the resolve is taken for a transfer", Case_Resolve},
    {"resumed", "two dynamic passes in place of one that is resumed", Case_Resumed},
    {"not-stored", "the pass does not store what is read next", Case_NotStored},
    {0},
};
