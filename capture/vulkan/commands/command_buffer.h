// A command buffer: its commands, encoded as they are recorded, and what they reach.
#ifndef CAPTURE_VULKAN_COMMANDS_COMMAND_BUFFER_H
#define CAPTURE_VULKAN_COMMANDS_COMMAND_BUFFER_H

#include "capture/vulkan/commands/reach.h"
#include "capture/vulkan/objects/render_passes.h"
#include "format/base/hash.h"

typedef ARRAY(RpDescriptor) DescriptorList;

typedef struct BoundSet {
    uint32_t view;
    uint64_t pushed_layout;  // the hash of the layout, if the set is pushed
    DescriptorList in_place; // the pushed descriptors, or the dynamic ones with their offsets added
} BoundSet;

typedef struct BindPoint {
    const ShaderEffects *effects; // of the pipeline
    bool changed;                 // since the last draw or dispatch
    BoundSet sets[RP_MAX_SETS];
} BindPoint;

typedef struct OpenAttachment {
    RpTextureView view;
    bool of_volume;
    RpColor clear[SIDE_COUNT];
    RpState state[SIDE_COUNT];
    uint32_t loaded_views; // those that the load operation has run for; without multiview, bit 0
} OpenAttachment;

// The render pass object that is being recorded.
typedef struct OpenPass {
    const RenderPass *pass; // NULL outside one
    uint32_t subpass;
    RpRect area;
    uint32_t layers;
    ARRAY(OpenAttachment) attachments;
} OpenPass;

typedef struct CommandBuffer {
    Object object; // its id is that of its latest list
    Device *device;
    uint32_t family;
    RpCall call;   // the one being recorded
    Arena scratch; // for that call alone
    Bytes encoded;
    Reach reach;
    BindPoint points[RP_BIND_COMPUTE + 1];
    OpenPass open;
    bool published;    // `encoded` is the list's
    Hash128 list_hash; // of the latest list
} CommandBuffer;

// The start of recording a call.
CommandBuffer *CommandBuffer_Enter(VkCommandBuffer handle, RpCall call);

// Passes a call on to the driver, and starts recording it. Yields the CommandBuffer.
#define FORWARD(name, ...)                                                                         \
    (Device_Of(FIRST_OF(__VA_ARGS__, 0))->driver.name(__VA_ARGS__),                                \
     CommandBuffer_Enter(FIRST_OF(__VA_ARGS__, 0), RP_CALL_vk##name))
#define FIRST_OF(first, ...) first

void CommandBuffer_Append(CommandBuffer *commands, RpCommand *command);
#define RECORD(commands, name, ...) CommandBuffer_Append(commands, RP_CMD(name, __VA_ARGS__))

// Zeroed elements that last for the call, or NULL once the capture has ended for want of them.
#define SCRATCH(commands, Type, count)                                                             \
    DEVICE_NEW((commands)->device, &(commands)->scratch, Type, count)

// These return the range as Buffer_Range does, and note it in the reach.
RpBufferRange CommandBuffer_Read(CommandBuffer *commands, VkBuffer buffer, uint64_t offset,
                                 uint64_t size);
RpBufferRange CommandBuffer_Write(CommandBuffer *commands, WriteKind kind, VkBuffer buffer,
                                  uint64_t offset, uint64_t size);

// Notes what the bound pipeline writes through the bound descriptors.
void CommandBuffer_NoteWork(CommandBuffer *commands, RpBindPoint point);

// Records barriers, if there are any.
void CommandBuffer_RecordBarriers(CommandBuffer *commands, const RpBarrier *barriers,
                                  uint32_t count);

// The list that holds the commands. It is created here unless the last one is the same.
// Needs the lock.
RpCommandList CommandBuffer_Publish(CommandBuffer *commands);

#endif
