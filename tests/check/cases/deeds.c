// The single uses of a buffer or an image that cases are made of.
#include "tests/check/cases/trial.h"

#include "constants.comp.h"
#include "cover.vert.h"
#include "fetch.vert.h"
#include "idle.comp.h"
#include "plain.frag.h"
#include "read.comp.h"
#include "sample.comp.h"
#include "sample.frag.h"
#include "shift.vert.h"
#include "store.comp.h"
#include "write.comp.h"
#include "write.frag.h"

#define DEED(name, layout)                                                                         \
    static void Record_##name(Trial *trial);                                                       \
    const Deed name = {Record_##name, layout};                                                     \
    static void Record_##name(Trial *trial)
#define BUFFER_DEED(name) DEED(name, VK_IMAGE_LAYOUT_UNDEFINED)
#define SHADER(array) GPU_SHADER(trial->gpu, array)

static void Trial_Dispatch(const Trial *trial, VkShaderModule shader) {
    Trial_BindCompute(trial, shader);
    vkCmdDispatch(trial->commands, 1, 1, 1);
}

// Begins a pass on the screen, with a pipeline. `input` may be NULL.
static void Trial_BeginDraw(Trial *trial, VkShaderModule vertex, VkShaderModule fragment,
                            const VkPipelineVertexInputStateCreateInfo *input) {
    VkAttachmentDescription screen =
        Attachment_Describe(&trial->screen, VK_ATTACHMENT_LOAD_OP_CLEAR, LAYOUT(COLOR_ATTACHMENT));
    screen.initialLayout = VK_IMAGE_LAYOUT_UNDEFINED;
    const VkGraphicsPipelineCreateInfo info = {
        .pVertexInputState = input,
        .renderPass = Trial_BeginColorPass(trial, &trial->screen, screen, NULL)};
    Trial_BindGraphics(trial, info, vertex, fragment);
}

static void Trial_EndDraw(const Trial *trial) {
    vkCmdDraw(trial->commands, 3, 1, 0, 0);
    vkCmdEndRenderPass(trial->commands);
}

void Trial_Draw(const Trial *trial, VkGraphicsPipelineCreateInfo info, VkShaderModule fragment) {
    Trial_BindGraphics(trial, info, SHADER(cover_vert), fragment ? fragment : SHADER(plain_frag));
    vkCmdDraw(trial->commands, 3, 1, 0, 0);
}

// ---- Buffers

BUFFER_DEED(fill) {
    vkCmdFillBuffer(trial->commands, trial->buffer.handle, 0, BUFFER_BYTES, 0);
}

BUFFER_DEED(update) {
    vkCmdUpdateBuffer(trial->commands, trial->buffer.handle, 0, sizeof(uint32_t), &(uint32_t){0});
}

BUFFER_DEED(copy_to) {
    Commands_Copy(trial->commands, trial->source.handle, 0, trial->buffer.handle, 0, BUFFER_BYTES);
}

BUFFER_DEED(copy_from) {
    Commands_Copy(trial->commands, trial->buffer.handle, 0, trial->sink.handle, 0, BUFFER_BYTES);
}

BUFFER_DEED(compute_write) {
    Trial_Dispatch(trial, SHADER(write_comp));
}

BUFFER_DEED(compute_read) {
    Trial_Dispatch(trial, SHADER(read_comp));
}

BUFFER_DEED(compute_constants) {
    Trial_Dispatch(trial, SHADER(constants_comp));
}

BUFFER_DEED(vertex_constants) {
    Trial_BeginDraw(trial, SHADER(shift_vert), SHADER(plain_frag), NULL);
    Trial_EndDraw(trial);
}

BUFFER_DEED(fragment_write) {
    Trial_BeginDraw(trial, SHADER(cover_vert), SHADER(write_frag), NULL);
    Trial_EndDraw(trial);
}

BUFFER_DEED(vertices) {
    const VkVertexInputBindingDescription binding = {.stride = 4 * sizeof(float)};
    const VkVertexInputAttributeDescription position = {.format = VK_FORMAT_R32G32B32A32_SFLOAT};
    Trial_BeginDraw(
        trial, SHADER(fetch_vert), SHADER(plain_frag),
        INFO(VkPipelineVertexInputStateCreateInfo, PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
             .vertexBindingDescriptionCount = 1, .pVertexBindingDescriptions = &binding,
             .vertexAttributeDescriptionCount = 1, .pVertexAttributeDescriptions = &position));
    vkCmdBindVertexBuffers(trial->commands, 0, 1, &trial->buffer.handle, &(VkDeviceSize){0});
    Trial_EndDraw(trial);
}

BUFFER_DEED(indices) {
    Trial_BeginDraw(trial, SHADER(cover_vert), SHADER(plain_frag), NULL);
    vkCmdBindIndexBuffer(trial->commands, trial->buffer.handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(trial->commands, 3, 1, 0, 0, 0);
    vkCmdEndRenderPass(trial->commands);
}

BUFFER_DEED(draw_arguments) {
    Trial_BeginDraw(trial, SHADER(cover_vert), SHADER(plain_frag), NULL);
    vkCmdDrawIndirect(trial->commands, trial->buffer.handle, 0, 1, sizeof(VkDrawIndirectCommand));
    vkCmdEndRenderPass(trial->commands);
}

BUFFER_DEED(dispatch_arguments) {
    Trial_BindCompute(trial, SHADER(idle_comp));
    vkCmdDispatchIndirect(trial->commands, trial->buffer.handle, 0);
}

// ---- Images

void Trial_ClearImage(const Trial *trial, const GpuImage *image) {
    const VkImageSubresourceRange first_mip = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    vkCmdClearColorImage(trial->commands, image->handle, LAYOUT(TRANSFER_DST),
                         &(VkClearColorValue){{0}}, 1, &first_mip);
}

static const VkBufferImageCopy whole_image = {
    .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {SIDE, SIDE, 1}};

DEED(clear_image, LAYOUT(TRANSFER_DST)) {
    Trial_ClearImage(trial, &trial->image);
}

DEED(upload, LAYOUT(TRANSFER_DST)) {
    vkCmdCopyBufferToImage(trial->commands, trial->source.handle, trial->image.handle,
                           LAYOUT(TRANSFER_DST), 1, &whole_image);
}

DEED(download, LAYOUT(TRANSFER_SRC)) {
    vkCmdCopyImageToBuffer(trial->commands, trial->image.handle, LAYOUT(TRANSFER_SRC),
                           trial->sink.handle, 1, &whole_image);
}

DEED(blit_from, LAYOUT(TRANSFER_SRC)) {
    const VkImageBlit blit = {whole_image.imageSubresource,
                              {{0}, {SIDE, SIDE, 1}},
                              whole_image.imageSubresource,
                              {{0}, {SIDE, SIDE, 1}}};
    vkCmdBlitImage(trial->commands, trial->image.handle, LAYOUT(TRANSFER_SRC), trial->screen.handle,
                   VK_IMAGE_LAYOUT_GENERAL, 1, &blit, VK_FILTER_NEAREST);
}

DEED(compute_store, VK_IMAGE_LAYOUT_GENERAL) {
    Trial_Dispatch(trial, SHADER(store_comp));
}

DEED(compute_sample, LAYOUT(SHADER_READ_ONLY)) {
    Trial_Dispatch(trial, SHADER(sample_comp));
}

DEED(fragment_sample, LAYOUT(SHADER_READ_ONLY)) {
    Trial_BeginDraw(trial, SHADER(cover_vert), SHADER(sample_frag), NULL);
    Trial_EndDraw(trial);
}

static void Trial_Render(Trial *trial, VkAttachmentLoadOp load) {
    const VkAttachmentDescription target =
        Attachment_Describe(&trial->image, load, LAYOUT(COLOR_ATTACHMENT));
    const VkGraphicsPipelineCreateInfo info = {
        .renderPass = Trial_BeginColorPass(trial, &trial->image, target, NULL)};
    Trial_BindGraphics(trial, info, SHADER(cover_vert), SHADER(plain_frag));
    Trial_EndDraw(trial);
}

DEED(render, LAYOUT(COLOR_ATTACHMENT)) {
    Trial_Render(trial, VK_ATTACHMENT_LOAD_OP_CLEAR);
}

DEED(render_over, LAYOUT(COLOR_ATTACHMENT)) {
    Trial_Render(trial, VK_ATTACHMENT_LOAD_OP_LOAD);
}
