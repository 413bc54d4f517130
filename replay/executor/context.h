// The state that one submission's commands build up. It owns no object and no command.
#ifndef REPLAY_EXECUTOR_CONTEXT_H
#define REPLAY_EXECUTOR_CONTEXT_H

#include "format/schema/schema.h"

// One bound set, from a BindDescriptors or from a draw's own arguments.
typedef struct BoundSet {
    RpShaderView view;
    const RpDynamicOffset *offsets;
    uint32_t offset_count;
    const RpDescriptor *descriptors;
    uint32_t descriptor_count;
    RpBufferRange constants; // at binding 0
    uint64_t bound_by;       // the command's number; 0 while nothing is bound
} BoundSet;

typedef struct BindPointState {
    RpPipeline pipeline;
    uint64_t pipeline_bound_by;
    BoundSet sets[RP_MAX_SETS];
    _Alignas(16) uint8_t push_constants[RP_MAX_CONSTANT_BYTES];
    uint64_t pushed_by[RP_MAX_CONSTANT_BYTES / 4]; // for each word, the command that set it
} BindPointState;

// What the Set commands have given. It applies where the pipeline's `dynamic` says so.
typedef struct DynamicState {
    RpViewport viewports[RP_MAX_VIEWPORTS];
    uint32_t viewport_count;
    RpRect scissors[RP_MAX_VIEWPORTS];
    uint32_t scissor_count;
    float blend_constants[4];
    RpDepthBias depth_bias;
    RpVertexLayout vertex;
    RpRasterState raster;
    RpDepthState depth;
    RpStencilState stencil;
    RpLogicOp logic_op;
    uint32_t disabled_targets;
    uint64_t set_by[32]; // for each RpDynamicBits, by bit number, the last command that set it
} DynamicState;

// All that a command list starts without.
typedef struct ListState {
    BindPointState points[2]; // by RpBindPoint
    DynamicState dynamic;
    RpVertexBuffer vertex_buffers[RP_MAX_VERTEX_BUFFERS];
    uint64_t vertex_bound_by[RP_MAX_VERTEX_BUFFERS];
    const RpCmdBindIndexBuffer *index;
    uint64_t index_bound_by;
    RpBufferRange stream_buffers[RP_MAX_STREAMS];
    const RpCmdBeginConditional *condition;
    bool streaming; // between BeginStreamOutput and EndStreamOutput
} ListState;

typedef struct CommandContext {
    uint64_t submission;
    RpQueue queue;
    const RpCmdBeginRenderPass *pass; // NULL outside one
    uint64_t pass_begun_by;
    ListState list;
} CommandContext;

#endif
