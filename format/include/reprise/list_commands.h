// The commands that a command list holds. <reprise/command.h> says how they form the schema.
//
// A `state` field beside a texture is the state that the program declares it to be in. Zero accepts
// any state that allows the use.
#ifndef REPRISE_LIST_COMMANDS_H
#define REPRISE_LIST_COMMANDS_H

#include <reprise/command.h>
#include <reprise/pipeline.h>
#include <reprise/sync.h>

// ---- Transfers

typedef struct RpBufferCopy {
    uint64_t src_offset;
    uint64_t dst_offset;
    uint64_t size;
} RpBufferCopy;

// Each region is read whole before it is written, so source and destination may overlap.
typedef struct RpCmdCopyBuffer {
    RP_COMMAND(1, LIST);
    RpBuffer src;
    RpBuffer dst;
    const RpBufferCopy *regions;
    uint32_t region_count;
} RpCmdCopyBuffer;

typedef struct RpCmdUpdateBuffer {
    RP_COMMAND(2, LIST);
    RpBuffer buffer;
    uint64_t offset;
    RpBytes data;
} RpCmdUpdateBuffer;

// Repeats a 32-bit value over the whole words of a range.
typedef struct RpCmdFillBuffer {
    RP_COMMAND(3, LIST);
    RpBufferRange range;
    uint32_t value;
} RpCmdFillBuffer;

// A region of one aspect, and its place in a buffer. Layers follow each other as slices do.
typedef struct RpBufferTextureCopy {
    uint64_t offset;
    uint64_t row_pitch;   // bytes from one row of blocks to the next; 0: tight
    uint64_t slice_pitch; // 0: tight
    RpTextureRegion region;
} RpBufferTextureCopy;

typedef struct RpCmdCopyBufferToTexture {
    RP_COMMAND(4, LIST);
    RpBuffer src;
    RpTexture dst;
    const RpBufferTextureCopy *regions;
    uint32_t region_count;
    RpState dst_state;
} RpCmdCopyBufferToTexture;

typedef struct RpCmdCopyTextureToBuffer {
    RP_COMMAND(5, LIST);
    RpTexture src;
    RpBuffer dst;
    const RpBufferTextureCopy *regions;
    uint32_t region_count;
    RpState src_state;
} RpCmdCopyTextureToBuffer;

// The source gives the size: `dst` has no use for its width, height, depth and layer count.
typedef struct RpTextureCopy {
    RpTextureRegion src;
    RpTextureRegion dst;
} RpTextureCopy;

typedef struct RpCmdCopyTexture {
    RP_COMMAND(6, LIST);
    RpTexture src;
    RpTexture dst;
    const RpTextureCopy *regions;
    uint32_t region_count;
    RpState src_state;
    RpState dst_state;
} RpCmdCopyTexture;

typedef struct RpTextureBlit {
    RpTextureRegion src;
    RpTextureRegion dst;
    bool flip_x;
    bool flip_y;
    bool flip_z;
} RpTextureBlit;

// Scales and converts.
typedef struct RpCmdBlitTexture {
    RP_COMMAND(7, LIST);
    RpTexture src;
    RpTexture dst;
    const RpTextureBlit *regions;
    uint32_t region_count;
    RpFilter filter;
    RpState src_state;
    RpState dst_state;
} RpCmdBlitTexture;

// Averages the samples of each texel; integer formats take sample 0.
typedef struct RpCmdResolveTexture {
    RP_COMMAND(8, LIST);
    RpTexture src;
    RpTexture dst;
    const RpTextureCopy *regions;
    uint32_t region_count;
    RpState src_state;
    RpState dst_state;
} RpCmdResolveTexture;

typedef struct RpCmdClearColor {
    RP_COMMAND(9, LIST);
    RpTexture texture;
    RpColor color;
    RpSubresources subresources;
    RpState state;
} RpCmdClearColor;

typedef struct RpCmdClearDepthStencil {
    RP_COMMAND(10, LIST);
    RpTexture texture;
    float depth;
    uint32_t stencil;
    RpSubresources subresources;
    RpState state;
} RpCmdClearDepthStencil;

// ---- Synchronisation

// Moves a texture or a buffer to a state, ordered against every use that the two states allow.
// The device fills in `before`. Between submissions it restores the state of a snapshot.
typedef struct RpCmdTransition {
    RP_COMMAND(11, HOST | LIST);
    RpTexture texture;
    RpBuffer buffer;
    RpState after;
    RpState before;
    RpSubresources subresources;
} RpCmdTransition;

typedef struct RpCmdBarrier {
    RP_COMMAND(12, LIST | PASS);
    const RpBarrier *barriers;
    uint32_t barrier_count;
} RpCmdBarrier;

typedef struct RpCmdSetEvent {
    RP_COMMAND(13, HOST | LIST);
    RpEvent event;
    RpStageFlags stages; // those that the event follows
} RpCmdSetEvent;

typedef struct RpCmdResetEvent {
    RP_COMMAND(14, HOST | LIST);
    RpEvent event;
    RpStageFlags stages;
} RpCmdResetEvent;

// Holds the queue until all the events are set, then applies the barriers.
typedef struct RpCmdWaitEvents {
    RP_COMMAND(15, LIST | PASS);
    const RpEvent *events;
    uint32_t event_count;
    const RpBarrier *barriers;
    uint32_t barrier_count;
} RpCmdWaitEvents;

// ---- Render passes

// Contents that a pass does not care about stay as they are, but count as never written.
typedef enum RpLoadOp {
    RP_LOAD_KEEP = 0,
    RP_LOAD_CLEAR = 1,
    RP_LOAD_DONT_CARE = 2,
    RP_LOAD_NONE = 3, // keeps the contents and is no access of its own
} RpLoadOp;

typedef enum RpStoreOp {
    RP_STORE_KEEP = 0,
    RP_STORE_DONT_CARE = 1,
    RP_STORE_NONE = 2, // keeps the contents and is no access of its own
} RpStoreOp;

typedef enum RpResolveMode {
    RP_RESOLVE_AVERAGE = 0, // sample 0 for integer and stencil formats
    RP_RESOLVE_SAMPLE_ZERO = 1,
    RP_RESOLVE_MIN = 2,
    RP_RESOLVE_MAX = 3,
} RpResolveMode;

// A view without a texture leaves the attachment unused.
typedef struct RpAttachment {
    RpTextureView view;
    RpLoadOp load;
    RpStoreOp store;
    RpColor clear; // depth is f32[0] and stencil is u32[0]
    RpState state;
    RpTextureView resolve; // gets the resolved samples when the pass ends
    RpResolveMode resolve_mode;
    RpState resolve_state;
} RpAttachment;

// Each Vulkan subpass is a pass of its own, and its dependencies are barriers around it.
typedef struct RpCmdBeginRenderPass {
    RP_COMMAND(16, LIST);
    const char *name;
    const RpAttachment *colors;
    uint32_t color_count;
    RpAttachment depth;
    RpAttachment stencil;
    RpRect area;        // 0 by 0: all that the attachments have in common
    uint32_t layers;    // 0: 1
    uint32_t view_mask; // multiview: each draw runs once for each of these layers
} RpCmdBeginRenderPass;

typedef struct RpCmdEndRenderPass {
    RP_COMMAND(17, PASS);
} RpCmdEndRenderPass;

typedef struct RpAttachmentClear {
    RpAspectFlags aspects; // 0: colour
    uint32_t target;       // the index of a colour attachment
    RpColor color;
    float depth;
    uint32_t stencil;
} RpAttachmentClear;

typedef struct RpClearRect {
    RpRect rect;
    uint32_t layer;
    uint32_t layer_count; // 0: the rest
} RpClearRect;

typedef struct RpCmdClearAttachments {
    RP_COMMAND(18, PASS);
    const RpAttachmentClear *clears;
    uint32_t clear_count;
    const RpClearRect *rects; // none: the pass's area
    uint32_t rect_count;
} RpCmdClearAttachments;

// ---- Bindings and state. A command list starts with none; a bundle inherits its caller's.

typedef enum RpBindPoint {
    RP_BIND_GRAPHICS = 0,
    RP_BIND_COMPUTE = 1,
} RpBindPoint;

typedef struct RpCmdBindPipeline {
    RP_COMMAND(19, LIST | PASS);
    RpPipeline pipeline;
} RpCmdBindPipeline;

typedef struct RpDynamicOffset {
    uint32_t binding;
    uint32_t element;
    uint32_t offset; // added to that of the view's buffer descriptor
} RpDynamicOffset;

// Replaces one whole set. The view is read when a draw or dispatch runs. `descriptors` are given
// in place, and hide the view's bindings of the same number.
typedef struct RpCmdBindDescriptors {
    RP_COMMAND(20, LIST | PASS);
    RpBindPoint point;
    uint32_t set;
    RpShaderView view;
    const RpDynamicOffset *offsets;
    uint32_t offset_count;
    const RpDescriptor *descriptors;
    uint32_t descriptor_count;
} RpCmdBindDescriptors;

typedef struct RpVertexBuffer {
    RpBufferRange range;
    uint32_t stride; // applies when the command sets strides
} RpVertexBuffer;

typedef struct RpCmdBindVertexBuffers {
    RP_COMMAND(21, LIST | PASS);
    uint32_t first;
    const RpVertexBuffer *buffers;
    uint32_t buffer_count;
    bool set_strides;
} RpCmdBindVertexBuffers;

typedef enum RpIndexType {
    RP_INDEX_U16 = 0,
    RP_INDEX_U32 = 1,
    RP_INDEX_U8 = 2,
} RpIndexType;

typedef struct RpCmdBindIndexBuffer {
    RP_COMMAND(22, LIST | PASS);
    RpBufferRange range;
    RpIndexType type;
} RpCmdBindIndexBuffer;

typedef enum RpBindPointsBits {
    RP_FOR_GRAPHICS = 1U << 0,
    RP_FOR_COMPUTE = 1U << 1,
} RpBindPointsBits;
typedef uint32_t RpBindPointsFlags;

typedef struct RpCmdPushConstants {
    RP_COMMAND(23, LIST | PASS);
    uint32_t offset;
    RpBytes data;
    RpBindPointsFlags points; // 0: both
} RpCmdPushConstants;

typedef struct RpCmdSetViewports {
    RP_COMMAND(24, LIST | PASS);
    const RpViewport *viewports;
    uint32_t viewport_count;
    uint32_t first;
} RpCmdSetViewports;

typedef struct RpCmdSetScissors {
    RP_COMMAND(25, LIST | PASS);
    const RpRect *scissors;
    uint32_t scissor_count;
    uint32_t first;
} RpCmdSetScissors;

typedef struct RpCmdSetBlendConstants {
    RP_COMMAND(26, LIST | PASS);
    float constants[4];
} RpCmdSetBlendConstants;

typedef struct RpCmdSetDepthBias {
    RP_COMMAND(27, LIST | PASS);
    RpDepthBias bias;
} RpCmdSetDepthBias;

typedef struct RpCmdSetVertexLayout {
    RP_COMMAND(28, LIST | PASS);
    RpVertexLayout layout;
} RpCmdSetVertexLayout;

// This and the next three commands change only the fields that `parts` names.
typedef struct RpCmdSetRasterState {
    RP_COMMAND(29, LIST | PASS);
    RpDynamicFlags parts;
    RpRasterState raster;
} RpCmdSetRasterState;

typedef struct RpCmdSetDepthState {
    RP_COMMAND(30, LIST | PASS);
    RpDynamicFlags parts;
    RpDepthState depth;
} RpCmdSetDepthState;

typedef enum RpFaces {
    RP_FACES_BOTH = 0,
    RP_FACES_FRONT = 1,
    RP_FACES_BACK = 2,
} RpFaces;

typedef struct RpCmdSetStencilState {
    RP_COMMAND(31, LIST | PASS);
    RpDynamicFlags parts;
    RpFaces faces;
    RpStencilFace face;
    bool test;
} RpCmdSetStencilState;

typedef struct RpCmdSetBlendState {
    RP_COMMAND(32, LIST | PASS);
    RpDynamicFlags parts;
    RpLogicOp logic_op;
    uint32_t disabled_targets; // RP_DYNAMIC_COLOR_WRITES: a bit for each target left unwritten
} RpCmdSetBlendState;

// ---- Draws and dispatches

// Argument i becomes set i, which is HLSL's space i.
typedef struct RpShaderArgument {
    RpShaderView view;
    RpBufferRange constants; // binding 0, which is register b0
} RpShaderArgument;

// State that a draw or dispatch binds before it runs, as the separate commands would. What is left
// zero stays as it is.
typedef struct RpBindings {
    RpPipeline pipeline;
    const RpShaderArgument *arguments; // at most RP_MAX_SHADER_ARGUMENTS
    uint32_t argument_count;
    RpBytes root_constants; // push constants from offset 0
} RpBindings;

typedef struct RpCmdDraw {
    RP_COMMAND(33, PASS);
    uint32_t vertex_count;
    uint32_t instance_count;
    uint32_t first_vertex;
    uint32_t first_instance;
    RpBindings bind;
} RpCmdDraw;

typedef struct RpCmdDrawIndexed {
    RP_COMMAND(34, PASS);
    uint32_t index_count;
    uint32_t instance_count;
    uint32_t first_index;
    int32_t vertex_offset;
    uint32_t first_instance;
    RpBindings bind;
} RpCmdDrawIndexed;

// Reads the counts of Draw, or of DrawIndexed, from a buffer: 32-bit words in the same order.
typedef struct RpCmdDrawIndirect {
    RP_COMMAND(35, PASS);
    bool indexed;
    RpBuffer buffer;
    uint64_t offset;
    uint32_t draw_count;
    uint32_t stride;       // 0: tight
    RpBuffer count_buffer; // if set, holds the number of draws, of which draw_count is the most
    uint64_t count_offset;
    RpBindings bind;
} RpCmdDrawIndirect;

typedef struct RpCmdDispatch {
    RP_COMMAND(36, LIST);
    uint32_t groups[3];
    uint32_t first_group[3];
    RpBindings bind;
} RpCmdDispatch;

typedef struct RpCmdDispatchIndirect {
    RP_COMMAND(37, LIST);
    RpBuffer buffer;
    uint64_t offset;
    RpBindings bind;
} RpCmdDispatchIndirect;

// Runs another command list here.
typedef struct RpCmdExecuteBundle {
    RP_COMMAND(38, LIST | PASS);
    RpCommandList bundle;
} RpCmdExecuteBundle;

// Until EndConditional, draws, dispatches and attachment clears run only if the 32-bit word in the
// buffer is not zero.
typedef struct RpCmdBeginConditional {
    RP_COMMAND(39, LIST | PASS);
    RpBuffer buffer;
    uint64_t offset;
    bool inverted;
} RpCmdBeginConditional;

typedef struct RpCmdEndConditional {
    RP_COMMAND(40, LIST | PASS);
} RpCmdEndConditional;

// ---- Stream output

typedef struct RpCmdBindStreamBuffers {
    RP_COMMAND(41, LIST | PASS);
    uint32_t first;
    const RpBufferRange *ranges;
    uint32_t range_count;
} RpCmdBindStreamBuffers;

// Counter i is a 32-bit count of the bytes already in stream buffer i; without one that is 0.
typedef struct RpCmdBeginStreamOutput {
    RP_COMMAND(42, PASS);
    RpBufferRange counters[RP_MAX_STREAMS];
} RpCmdBeginStreamOutput;

typedef struct RpCmdEndStreamOutput {
    RP_COMMAND(43, PASS);
    RpBufferRange counters[RP_MAX_STREAMS];
} RpCmdEndStreamOutput;

// Draws (counter - byte_offset) / stride vertices.
typedef struct RpCmdDrawStreamOutput {
    RP_COMMAND(44, PASS);
    RpBufferRange counter;
    uint32_t byte_offset;
    uint32_t stride;
    uint32_t instance_count;
    uint32_t first_instance;
    RpBindings bind;
} RpCmdDrawStreamOutput;

// ---- Queries

typedef struct RpCmdResetQueries {
    RP_COMMAND(45, HOST | LIST);
    RpQueryPool pool;
    uint32_t first;
    uint32_t count;
} RpCmdResetQueries;

typedef struct RpCmdBeginQuery {
    RP_COMMAND(46, LIST | PASS);
    RpQueryPool pool;
    uint32_t query;
    uint32_t stream;
    bool imprecise; // the program asks only whether any sample passed
} RpCmdBeginQuery;

typedef struct RpCmdEndQuery {
    RP_COMMAND(47, LIST | PASS);
    RpQueryPool pool;
    uint32_t query;
} RpCmdEndQuery;

// A timestamp is a counter that grows with each one written.
typedef struct RpCmdWriteTimestamp {
    RP_COMMAND(48, LIST | PASS);
    RpQueryPool pool;
    uint32_t query;
} RpCmdWriteTimestamp;

// Copies results to a buffer. A query that has not ended leaves its values as they are.
typedef struct RpCmdResolveQueries {
    RP_COMMAND(49, LIST);
    RpQueryPool pool;
    uint32_t first;
    uint32_t count;
    RpBuffer buffer;
    uint64_t offset;
    uint64_t stride;   // 0: tight
    bool narrow;       // 32-bit values, not 64-bit
    bool availability; // one more value after each query's: 1 if it has ended
    bool partial;      // write zeros for a query that has not ended
} RpCmdResolveQueries;

// ---- Labels. Between submissions they apply to `queue`; in a list, to the queue that runs it.

typedef struct RpCmdBeginLabel {
    RP_COMMAND(50, HOST | LIST | PASS);
    const char *name;
    RpQueue queue;
} RpCmdBeginLabel;

typedef struct RpCmdEndLabel {
    RP_COMMAND(51, HOST | LIST | PASS);
    RpQueue queue;
} RpCmdEndLabel;

typedef struct RpCmdInsertLabel {
    RP_COMMAND(52, HOST | LIST | PASS);
    const char *name;
    RpQueue queue;
} RpCmdInsertLabel;

// Marks where the program used something that the capture cannot express. Replay stops here.
typedef struct RpCmdUnsupported {
    RP_COMMAND(53, HOST | LIST | PASS);
    const char *feature;
} RpCmdUnsupported;

#endif
