// Runs steps on the CPU. A replay and a live device drive it the same way:
//
//     Executor_Prepare(executor, step, &error)    the step's state can now be read, as before it
//     Executor_Run(executor, &error)              and now as after it
//
// One thread at a time calls it; it shares the work among its own. No `error` may be NULL.
#ifndef REPLAY_EXECUTOR_EXECUTOR_H
#define REPLAY_EXECUTOR_EXECUTOR_H

#include "format/image/image.h"
#include "replay/executor/access.h"
#include "replay/executor/context.h"
#include "replay/runtime/runtime.h"
#include "replay/timeline/step.h"

typedef struct Executor Executor;

// What to do about a resource in the wrong state.
typedef enum StatePolicy {
    STATES_STRICT,  // fail with RP_ERROR_WRONG_STATE
    STATES_WARN,    // report it and carry on, as a Vulkan driver does
    STATES_IGNORED, // track states and check nothing
} StatePolicy;

typedef struct ExecutorOptions {
    uint32_t threads; // 0: all cores
    Pool *pool;       // to borrow instead, where executors take turns
    Isa isa;
    Limits limits;
    const atomic_bool *cancel;
    bool dry;           // follow objects, state and accesses, but hold and compute no contents
    bool skip_digest;   // saves hashing when nobody asks for Executor_Digest
    bool track_touches; // see Executor_Accesses
    StatePolicy states;
    void (*warn)(void *context, const Step *step, const RpError *warning);
    void *warn_context;
} ExecutorOptions;

Executor *Executor_Create(const ExecutorOptions *options, RpError *error);
void Executor_Destroy(Executor *executor);

// Makes `step`, which outlives its run, the current one, and applies the bindings that a draw or a
// dispatch carries. A step that is prepared and not run has no other effect.
bool Executor_Prepare(Executor *executor, const Step *step, RpError *error);

// Errors name the frame and the command. After one, Executor_Abandon lets a live device carry on.
bool Executor_Run(Executor *executor, RpError *error);

// Draws are rasterised late, many at once. Call this before reading contents inside a pass.
bool Executor_Flush(Executor *executor, RpError *error);

// Drops every open submission. What their unfinished commands write becomes indeterminate.
void Executor_Abandon(Executor *executor);

const Objects *Executor_Objects(const Executor *executor);
const Runtime *Executor_Runtime(const Executor *executor);

// The current step's submission, or NULL on the host.
const CommandContext *Executor_Context(const Executor *executor);

// All that the current step may read or write, valid until the next call or step. Of a binding that
// shaders index, that is every element, and of a storage buffer, the whole range. With
// `track_touches`, a call after Executor_Run gives only what shaders really touched of these.
// A pass's loads belong to its BeginRenderPass, and its stores and resolves to its EndRenderPass.
bool Executor_Accesses(Executor *executor, Accesses *accesses, RpError *error);

// The pipeline of the current draw or dispatch, with its shaders translated, or NULL for any other
// step. `effective` gets its description with the dynamic state merged in.
const PipelineObject *Executor_Pipeline(const Executor *executor, const RpPipelineDesc **effective);

// Finds what is bound, with any dynamic offset added. False if nothing is.
bool Executor_FindDescriptor(const Executor *executor, RpBindPoint point, uint32_t set,
                             uint32_t binding, uint32_t element, RpDescriptor *descriptor);

// Shows the rasteriser's work on the draws and clears that follow to `probe`, or with NULL no more.
struct RasterProbe;
void Executor_SetProbe(Executor *executor, const struct RasterProbe *probe);

// A presented image or one region of a readback.
typedef struct FrameOutput {
    const Resource *resource;
    bool presented;
    uint32_t region; // the index within its Readback
    RpFormat format; // none: plain bytes
    uint32_t width;
    uint32_t height; // slices and layers stand one below another
    bool timestamps;
    RpBytes data; // tightly packed; empty in a dry run
} FrameOutput;

static inline Image FrameOutput_Image(const FrameOutput *output) {
    return (Image){output->format, output->width, output->height, output->data};
}

// The outputs of the Present or Readback that has just run, valid until the next step.
const FrameOutput *Executor_Outputs(const Executor *executor, size_t *count);

// Of those, the picture of the frame: the largest image, and colour before depth. NULL if none is.
const FrameOutput *Executor_FrameImage(const Executor *executor);

// The bytes from one query to the next in the buffer, and from the first byte written to the last.
bool ResolveQueries_Span(const Executor *executor, const RpCmdResolveQueries *command,
                         uint64_t *stride, uint64_t *span, RpError *error);

// The last timestamp written.
uint64_t Executor_Timestamp(const Executor *executor);

// Covers every output so far in order, and each resource's contents now or when it was destroyed.
uint64_t Executor_Digest(const Executor *executor);

#endif
