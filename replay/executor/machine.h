// The executor's insides, shared by the files of this folder and those below it.
#ifndef REPLAY_EXECUTOR_MACHINE_H
#define REPLAY_EXECUTOR_MACHINE_H

#include "replay/executor/executor.h"
#include "replay/objects/registry.h"
#include "replay/raster/raster.h"
#include "replay/shader/touches.h"

// A query between its Begin and its End.
typedef struct OpenQuery {
    const RpCmdBeginQuery *begin;
    RasterCounters start;
} OpenQuery;

typedef struct Submission {
    CommandContext context;
    RasterCounters counters; // draws add to them while a query is open
    ARRAY(OpenQuery) queries;
    uint64_t stream_offsets[RP_MAX_STREAMS];
} Submission;

// The open pass's attachments: the colours, then these two.
enum { SLOT_DEPTH = RP_MAX_COLOR_TARGETS, SLOT_STENCIL, SLOT_COUNT };

enum { ALL_CHANNELS = RP_CHANNEL_R | RP_CHANNEL_G | RP_CHANNEL_B | RP_CHANNEL_A };

typedef struct Target {
    TextureObject *object; // NULL: unused
    TextureView view;
} Target;

typedef struct Pass {
    const RpAttachment *attachments[SLOT_COUNT];
    Target targets[SLOT_COUNT];
    Target resolves[SLOT_COUNT];
    RpRect area;
    uint32_t layers;   // that draws can reach
    bool skips_layers; // the view mask has gaps
} Pass;

// The elements of one of a shader's bindings, beside the BoundArray that the shader gets.
typedef struct Slot {
    const RpDescriptor *descriptors;
    Resource *const *resources; // NULL where a descriptor has none
    bool has_stale;             // some element names an object that is gone
} Slot;

typedef struct Stage {
    const ShaderProgram *program; // NULL: the pipeline lacks the stage
    ShaderBindings bindings;
    const Slot *slots;
} Stage;

// What the current draw or dispatch runs with. Most of it carries over to the next, which pays only
// for what the commands between them have changed.
typedef struct Work {
    PipelineObject *pipeline; // NULL unless the current step is a draw or dispatch
    RpPipelineDesc effective;
    RpVertexBinding strided[RP_MAX_VERTEX_BUFFERS];
    Stage stages[SHADER_STAGE_COUNT];
    RpBytes vertex_buffers[RP_MAX_VERTEX_BUFFERS];
    uint32_t vertex_bindings; // a bit for each that the vertex shader reads
    const PipelineObject *made_for;
    uint32_t current;          // WorkPart bits
    ARRAY(Resource *) written; // by the last draw or dispatch that was checked
    bool touching;             // shaders report what they touch
} Work;

typedef enum WorkPart {
    WORK_STATE = 1U << 0,
    WORK_DESCRIPTORS = 1U << 1,
    WORK_CONSTANTS = 1U << 2,
    WORK_VERTEX_BUFFERS = 1U << 3,
    WORK_CHECKED = 1U << 4, // the states of all that it reaches have been checked
} WorkPart;

struct Executor {
    ExecutorOptions options;
    Runtime runtime;
    Objects objects;
    Raster *raster; // NULL in a dry run
    const RasterProbe *probe;

    const Step *step;
    bool has_run;
    Submission *submission;          // of the current step
    ARRAY(Submission *) submissions; // started and not ended
    Submission *in_pass;             // the one whose pass is open
    Pass pass;
    Work work;

    Arena scratch;         // what queued draws point to; emptied when none are queued
    uint32_t queued_draws; // since then
    uint64_t unsettled;    // the first command whose writes may be incomplete; 0: none
    uint64_t destructions; // resolved descriptors are good while this stays the same
    ARRAY(AddressRange) addresses;
    ARRAY(Access) accesses;
    ShaderTouches *touches[SHADER_STAGE_COUNT];

    ARRAY(FrameOutput) outputs;
    uint64_t output_digest;
    uint64_t destroyed_digest;
    uint64_t timestamp;
};

// Each command has one function, `Execute_<Name>`, in the file of its family under commands/.
#define EXECUTE(name)                                                                              \
    bool Execute_##name(__attribute__((unused)) Executor *executor,                                \
                        __attribute__((unused)) const RpCmd##name *command,                        \
                        __attribute__((unused)) RpError *error)
#define DECLARE_EXECUTE(name, opcode) EXECUTE(name);
EACH_COMMAND(DECLARE_EXECUTE)
#undef DECLARE_EXECUTE

// Applies the state policy to a fault that a driver would put up with. `error` describes it.
bool Executor_Tolerate(const Executor *executor, const RpError *error);

static inline ListState *Executor_List(const Executor *executor) {
    return &executor->submission->context.list;
}

static inline void Executor_Outdate(Executor *executor, uint32_t parts) {
    executor->work.current &= ~parts;
}

static inline BufferObject *Executor_Buffer(const Executor *executor, RpBuffer buffer,
                                            RpError *error) {
    return Objects_Expect(&executor->objects, buffer.id, OBJECT_BUFFER, error);
}

static inline TextureObject *Executor_Texture(const Executor *executor, RpTexture texture,
                                              RpError *error) {
    return Objects_Expect(&executor->objects, texture.id, OBJECT_TEXTURE, error);
}

// Finds exactly `size` bytes of a buffer. They are NULL in a dry run.
bool Executor_Bytes(const Executor *executor, RpBuffer buffer, uint64_t offset, uint64_t size,
                    uint8_t **bytes, RpError *error);

// ---- work.c

// Applies the bindings that a draw or dispatch carries, and brings `work` up to date.
bool Work_Prepare(Executor *executor, const RpBindings *bind, RpError *error);

// Has the current shaders report what they touch, or not.
bool Work_SetTouching(Executor *executor, bool touching, RpError *error);

// The part of a bound range that lies in its buffer: what is past the end reads as zero.
RpBytes Buffer_Clip(const BufferObject *buffer, RpBufferRange range);

// ---- descriptors.c

bool Stage_Resolve(Stage *stage, Executor *executor, RpBindPoint point, RpError *error);

// Fails if the descriptor names an object that is gone.
bool Descriptor_CheckLive(const RpDescriptor *descriptor, const Executor *executor, RpError *error);

// Puts the binding's place before the error's message. Returns false.
bool ShaderBinding_Blame(const ShaderBinding *binding, RpError *error);

// ---- commands/

bool Executor_Bind(Executor *executor, const RpBindings *bind, RpBindPoint point, RpError *error);

// Fails unless `count` numbered things from `first` on are below `limit`.
bool Slots_CheckRange(uint32_t first, uint64_t count, uint32_t limit, const char *what,
                      RpError *error);

// Notes that the current command sets these parts, and returns the state for it to change.
DynamicState *Executor_NoteDynamic(Executor *executor, RpDynamicFlags parts);

// The pipeline's description with the dynamic state merged in.
bool Work_MergeState(Work *work, const ListState *list, RpError *error);

// Fills in `executor->pass`.
bool Pass_Resolve(Executor *executor, const RpCmdBeginRenderPass *begin, RpError *error);

// Fails if a fence that was waited for is gone.
bool Executor_CheckWaits(const Executor *executor, const RpFencePoint *waits, uint32_t count,
                         RpError *error);

// Whether conditional rendering lets a command run.
bool Executor_ConditionHolds(const Executor *executor, bool *holds, RpError *error);

// The bytes of a buffer that a command reads or writes.
uint64_t DrawIndirect_Span(const RpCmdDrawIndirect *command, uint32_t draws);

// ---- accesses/

// Checks the current step's accesses against the resources' states, and notes its writes.
bool Executor_CheckBefore(Executor *executor, RpError *error);

// Checks what shaders turned out to touch of the bindings that they index.
bool Executor_CheckAfter(Executor *executor, RpError *error);

// Moves a texture's subresources, or else a buffer, between states.
bool Executor_Transition(Executor *executor, const RpBarrier *barrier, RpError *error);

#endif
