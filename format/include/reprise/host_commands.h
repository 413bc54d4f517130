// The commands that stand between submissions: what the host creates, writes, submits and sees.
// A capture is a sequence of these. <reprise/command.h> says how they form the schema.
//
// A field named `id` is the object that its command creates. A field marked [incidental] may differ
// between two runs that do the same, so comparisons pass over it.
#ifndef REPRISE_HOST_COMMANDS_H
#define REPRISE_HOST_COMMANDS_H

#include <reprise/command.h>
#include <reprise/pipeline.h>
#include <reprise/sync.h>

// ---- Objects

typedef struct RpCmdCreateQueue {
    RP_COMMAND(64, HOST);
    RpQueue id;
    const char *name;
    RpQueueKind kind;
} RpCmdCreateQueue;

// Zeroed memory in which resources are placed. It lasts as long as any of them.
typedef struct RpCmdCreateHeap {
    RP_COMMAND(65, HOST);
    RpHeap id;
    const char *name;
    uint64_t size; // [incidental]
} RpCmdCreateHeap;

// Without a heap, a buffer has zeroed memory of its own.
typedef struct RpCmdCreateBuffer {
    RP_COMMAND(66, HOST);
    RpBuffer id;
    RpBufferDesc desc;
    RpHeap heap;          // [incidental]
    uint64_t heap_offset; // [incidental]
} RpCmdCreateBuffer;

// With a row pitch, the texture has one mip, layer and sample, and its rows lie in the heap.
// Without, its layout is private: it shares texels only with a live texture of the same shape and
// texel size at the same place.
typedef struct RpCmdCreateTexture {
    RP_COMMAND(67, HOST);
    RpTexture id;
    RpTextureDesc desc;
    RpHeap heap;          // [incidental]
    uint64_t heap_offset; // [incidental]
    uint64_t row_pitch;   // [incidental]
} RpCmdCreateTexture;

typedef struct RpCmdCreateSampler {
    RP_COMMAND(68, HOST);
    RpSampler id;
    RpSamplerDesc desc;
} RpCmdCreateSampler;

// A table of descriptors by binding and element. It has no layout: what is never written is none.
typedef struct RpCmdCreateShaderView {
    RP_COMMAND(69, HOST);
    RpShaderView id;
    const char *name;
    const RpDescriptor *descriptors;
    uint32_t descriptor_count;
} RpCmdCreateShaderView;

typedef struct RpCmdCreatePipeline {
    RP_COMMAND(70, HOST);
    RpPipeline id;
    RpPipelineDesc desc;
} RpCmdCreatePipeline;

// A list never changes. A command buffer that is recorded anew with other commands is a new list.
typedef struct RpCmdCreateCommandList {
    RP_COMMAND(71, HOST);
    RpCommandList id;
    const char *name;
    RpEncodedCommands commands;
} RpCmdCreateCommandList;

typedef struct RpCmdCreateQueryPool {
    RP_COMMAND(72, HOST);
    RpQueryPool id;
    RpQueryPoolDesc desc;
} RpCmdCreateQueryPool;

typedef struct RpCmdCreateFence {
    RP_COMMAND(73, HOST);
    RpFence id;
    const char *name;
    uint64_t value;
} RpCmdCreateFence;

typedef struct RpCmdCreateEvent {
    RP_COMMAND(74, HOST);
    RpEvent id;
    const char *name;
} RpCmdCreateEvent;

// Somewhere to present. Its images are ordinary textures.
typedef struct RpCmdCreateSurface {
    RP_COMMAND(75, HOST);
    RpSurface id;
    const char *name;
} RpCmdCreateSurface;

typedef struct RpCmdDestroy {
    RP_COMMAND(76, HOST);
    RpObject object;
} RpCmdDestroy;

typedef struct RpCmdSetName {
    RP_COMMAND(77, HOST);
    RpObject object;
    const char *name;
} RpCmdSetName;

// The address by which shaders reach the buffer's first byte. The program has stored it in its own
// data, so replay keeps it.
typedef struct RpCmdSetBufferAddress {
    RP_COMMAND(78, HOST);
    RpBuffer buffer;
    uint64_t address; // [incidental]
} RpCmdSetBufferAddress;

// ---- Inputs

typedef struct RpCmdWriteBuffer {
    RP_COMMAND(79, HOST);
    RpBuffer buffer;
    uint64_t offset;
    RpPayload data;
} RpCmdWriteBuffer;

// The data is one aspect, tightly packed: by layer, sample, slice, row and block.
typedef struct RpCmdWriteTexture {
    RP_COMMAND(80, HOST);
    RpTexture texture;
    RpTextureRegion region;
    RpPayload data;
} RpCmdWriteTexture;

typedef struct RpCmdWriteShaderView {
    RP_COMMAND(81, HOST);
    RpShaderView view;
    const RpDescriptor *descriptors;
    uint32_t descriptor_count;
} RpCmdWriteShaderView;

// Restores the results of ended queries in a snapshot.
typedef struct RpCmdWriteQueries {
    RP_COMMAND(82, HOST);
    RpQueryPool pool;
    uint32_t first;
    const uint64_t *values;
    uint32_t value_count;
} RpCmdWriteQueries;

// Ends the snapshot with which a capture starts in the middle of a run.
typedef struct RpCmdResume {
    RP_COMMAND(83, HOST);
    uint64_t frame;     // the number of the frame that follows
    uint64_t timestamp; // the last timestamp written
} RpCmdResume;

// ---- Queue operations. Each runs after the earlier ones of its queue, once its waits are met.

typedef struct RpCmdSubmit {
    RP_COMMAND(84, HOST);
    RpQueue queue;
    const RpCommandList *lists;
    uint32_t list_count;
    const RpFencePoint *waits;
    uint32_t wait_count;
    const RpFencePoint *signals;
    uint32_t signal_count;
} RpCmdSubmit;

// Without a queue, the host signals at once.
typedef struct RpCmdSignal {
    RP_COMMAND(85, HOST);
    RpQueue queue;
    RpFence fence;
    uint64_t value;
} RpCmdSignal;

// Without a queue, says that the host has seen the fence reach the value.
typedef struct RpCmdWait {
    RP_COMMAND(86, HOST);
    RpQueue queue;
    RpFence fence;
    uint64_t value;
} RpCmdWait;

// Says that the host has seen the queue or, without one, every queue run dry.
typedef struct RpCmdWaitIdle {
    RP_COMMAND(87, HOST);
    RpQueue queue;
} RpCmdWaitIdle;

// The host takes a surface's next image, which is ready once the signals are.
typedef struct RpCmdAcquire {
    RP_COMMAND(88, HOST);
    RpSurface surface;
    RpTexture texture;
    const RpFencePoint *signals;
    uint32_t signal_count;
} RpCmdAcquire;

// ---- Outputs

// Shows mip 0 and layer 0 of a texture, and ends a frame.
typedef struct RpCmdPresent {
    RP_COMMAND(89, HOST);
    RpQueue queue;
    RpSurface surface;
    RpTexture texture;
    const RpFencePoint *waits;
    uint32_t wait_count;
    uint32_t observation; // [incidental] the key of an Observation that may follow; 0: none
} RpCmdPresent;

// One aspect of a texture, or a range of a buffer. With a format, the range holds an image.
typedef struct RpReadbackRegion {
    RpBufferRange range;
    RpFormat format;
    uint32_t width;
    uint32_t height;
    uint64_t row_pitch; // 0: tight
    RpTexture texture;
    RpTextureRegion region;
    bool timestamps; // the range holds timestamps, which no two devices agree on
} RpReadbackRegion;

// The results of one submission that the host can read. Each region is an output. In a capture
// with no Present this ends a frame. Without a queue it runs at once.
typedef struct RpCmdReadback {
    RP_COMMAND(90, HOST);
    RpQueue queue;
    const RpReadbackRegion *regions;
    uint32_t region_count;
    uint32_t observation; // [incidental] the key of Observations that may follow; 0: none
} RpCmdReadback;

// ---- Observations: what the real device produced. A replay is checked against them, never fed.

// The bytes of an earlier output, tightly packed, in the output's own format.
typedef struct RpCmdObservation {
    RP_COMMAND(91, NOTE);
    uint32_t key;
    uint32_t region; // the index among a Readback's regions
    RpPayload data;
} RpCmdObservation;

// The values that the host got for consecutive ended queries.
typedef struct RpCmdObservedQueries {
    RP_COMMAND(92, NOTE);
    RpQueryPool pool;
    uint32_t first;
    const uint64_t *values;
    uint32_t value_count;
} RpCmdObservedQueries;

#endif
