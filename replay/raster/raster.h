// The rasteriser: everything from a draw to pixels, by Vulkan's rules.
//
// Draws and clears are queued, and run on all threads at a flush, which may come at any time. The
// result is that of running them in order. So the memory, programs, bindings and counters that a
// draw points to stay valid, and unchanged by the caller, until Raster_Flush, Raster_EndPass or
// Raster_Abandon returns. The structs that are passed in, the pipeline and the attachments' views
// among them, need only last for the call.
//
// After a failure the only call allowed is Raster_Abandon or Raster_Destroy.
#ifndef REPLAY_RASTER_RASTER_H
#define REPLAY_RASTER_RASTER_H

#include "replay/raster/probe.h"
#include "replay/runtime/bound.h"
#include "replay/runtime/runtime.h"

#include <reprise/list_commands.h>

enum {
    RASTER_MAX_SIZE = 16384, // of a pass's area, from the origin
    RASTER_MAX_LAYERS = 2048,
    RASTER_STAGE_COUNT = RP_SHADER_FRAGMENT + 1,
    RASTER_STATISTIC_COUNT = 11,
};

typedef struct Raster Raster;

typedef struct RasterAttachment {
    const struct TextureView *view; // NULL: unused
    RpLoadOp load;
    RpColor clear;                     // depth is f32[0] and stencil is u32[0]
    const struct TextureView *resolve; // may be NULL
    RpResolveMode resolve_mode;
} RasterAttachment;

// The views of `depth` and `stencil` have that one aspect each.
typedef struct RasterPass {
    RasterAttachment colors[RP_MAX_COLOR_TARGETS];
    RasterAttachment depth;
    RasterAttachment stencil;
    RpRect area;     // 0 by 0: all that the attachments have in common
    uint32_t layers; // 0: 1
    uint32_t view_mask;
} RasterPass;

// Draws add to these. They are final after a flush.
typedef struct RasterCounters {
    uint64_t samples_passed;
    uint64_t statistics[RASTER_STATISTIC_COUNT]; // by the bit numbers of RpStatisticBits
    uint64_t primitives_generated[RP_MAX_STREAMS];
    uint64_t primitives_written[RP_MAX_STREAMS]; // to stream output
    uint64_t primitives_needed[RP_MAX_STREAMS];  // by stream output, had there been room
} RasterCounters;

typedef struct RasterStream {
    uint8_t *data; // NULL: unbound
    uint64_t size;
    uint64_t offset; // the bytes written so far: up to date as soon as Raster_Draw returns
} RasterStream;

typedef struct RasterStage {
    const struct ShaderProgram *program; // NULL: the pipeline lacks the stage
    ShaderBindings bindings;
} RasterStage;

// A vertex attribute or an index that lies outside its buffer reads as zero. TEXTURE_SLACK_BYTES
// readable bytes follow each vertex buffer.
typedef struct RasterDraw {
    uint64_t command;               // its number
    const RpPipelineDesc *pipeline; // with the dynamic state merged in; its shaders are not read
    RasterStage stages[RASTER_STAGE_COUNT]; // by RpShaderStage
    const RpBytes *vertex_buffers;          // RP_MAX_VERTEX_BUFFERS of them, by binding; or NULL
    bool indexed;
    RpBytes indices;
    RpIndexType index_type;
    uint32_t count; // of vertices or indices
    uint32_t first; // vertex or index
    int32_t vertex_offset;
    uint32_t instance_count;
    uint32_t first_instance;
    uint32_t draw_index;
    RasterStream *streams;    // RP_MAX_STREAMS buffers while stream output is on; else NULL
    RasterCounters *counters; // may be NULL
    const RasterProbe *probe; // may be NULL
} RasterDraw;

// Keeps the pointer.
Raster *Raster_Create(const Runtime *runtime, RpError *error);
void Raster_Destroy(Raster *raster);

// Checks that the attachments fit each other and the area.
bool Raster_BeginPass(Raster *raster, const RasterPass *pass, RpError *error);

bool Raster_Draw(Raster *raster, const RasterDraw *draw, RpError *error);
bool Raster_Clear(Raster *raster, const RpCmdClearAttachments *clear, RpError *error);

// Brings the attachments up to date with the load operations and all that is queued.
bool Raster_Flush(Raster *raster, RpError *error);

// Flushes and resolves.
bool Raster_EndPass(Raster *raster, RpError *error);

// Drops the pass, if there is one, and what is queued. Its attachments may be half written.
void Raster_Abandon(Raster *raster);

// After a failure: the `command` of the draw at fault, which may be an earlier one; 0 if none is.
uint64_t Raster_FailedCommand(const Raster *raster);

#endif
