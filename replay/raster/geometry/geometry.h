// The stages before rasterisation, as one thread runs them on one part of a draw. Each stage fills
// a mesh and hands it to the next.
#ifndef REPLAY_RASTER_GEOMETRY_GEOMETRY_H
#define REPLAY_RASTER_GEOMETRY_GEOMETRY_H

#include "replay/raster/geometry/setup.h"
#include "replay/raster/geometry/tessellator.h"

enum { VERTEX_CACHE_SIZE = 2048 };

// Called whenever at most `slice_size` more primitives are set up. It may use the machine.
typedef bool SliceDone(void *context, RpError *error);

typedef ARRAY(uint32_t) Words;

// Makes it `count` zeros, at least one. False when memory runs out.
static inline bool Words_Zero(Words *words, size_t count) {
    words->count = ARRAY_RESERVE(words, count) ? count : 0;
    return words->count != 0 && memset(words->items, 0, count * sizeof(uint32_t));
}

// Apart from the first three fields, all zero is ready.
typedef struct Geometry {
    const Runtime *runtime;
    ShaderMachine *machine;
    RpError *error;
    Binner binner;

    // Of the draw in hand
    const Draw *draw;
    Setup setup;
    uint32_t slice_size;
    SliceDone *slice_done; // may be NULL
    void *context;
    uint64_t made_vertices; // by tessellation and geometry shaders
    struct {
        uint32_t instance;
        uint32_t next_primitive;
    } probed[PROBE_GEOMETRY_OUTPUT + 1];

    // The vertex stage
    Mesh vertex_mesh;
    Words elements;                    // by corner
    Words indices;                     // by vertex
    Words instances;                   // by vertex
    uint16_t cache[VERTEX_CACHE_SIZE]; // by the low bits of an index: the vertex that last had them

    // Tessellation
    Mesh evaluation_mesh;
    Words control_input;
    Words control_output;
    ARRAY(struct PatchPoint) patch_points;
    Tessellator *tessellator;

    // The geometry shader
    Mesh emitted_mesh;
    Words sorted_corners;
    ARRAY(PrimitiveTag) sorted_tags;
    Words geometry_input;
} Geometry;

void Geometry_Free(Geometry *geometry);

// `slice_size` is from 1 to SETUP_MAX_PRIMITIVES.
void Geometry_Start(Geometry *geometry, const Draw *draw, uint32_t slice_size,
                    SliceDone *slice_done, void *context);

// Runs the next `most` primitives of the draw, or all that are left, through every stage. Sets
// `*count` to their number.
bool Geometry_Run(Geometry *geometry, Cursor *cursor, uint32_t most, uint32_t *count);

// ---- Between the stages

bool Tessellation_Run(Geometry *geometry, const Mesh *patches);
bool GeometryShader_Run(Geometry *geometry, const Mesh *input);
void StreamOutput_Write(const Draw *draw, const Mesh *mesh);

// Takes what `stage` has made to the stage after it.
bool Geometry_Continue(Geometry *geometry, RpShaderStage stage, Mesh *mesh);

// Counts towards LIMIT_INVOCATIONS, and polls for cancellation.
bool Geometry_Spend(Geometry *geometry, uint64_t vertices);

// A shader that is bound to the machine.
typedef struct Stage {
    const ShaderInterface *shader;
    Lanes *registers;
} Stage;

bool Geometry_Bind(Geometry *geometry, RpShaderStage which, const ShaderHooks *hooks, Stage *stage);

// Runs the first `count` lanes.
bool Geometry_RunStage(Geometry *geometry, const Stage *stage, uint32_t count);

static inline void Stage_SetLane(const Stage *stage, uint32_t word, uint32_t lane, uint32_t value) {
    const int32_t reg = stage->shader->input_registers[word];
    if (reg != SHADER_NO_REGISTER) {
        stage->registers[reg].u32[lane] = value;
    }
}

static inline void Stage_SetAll(const Stage *stage, uint32_t word, uint32_t value) {
    const int32_t reg = stage->shader->input_registers[word];
    for (uint32_t lane = 0; reg != SHADER_NO_REGISTER && lane < LANE_COUNT; lane++) {
        stage->registers[reg].u32[lane] = value;
    }
}

// ---- For a probe that watches vertices

static inline bool Draw_ProbesVertices(const Draw *draw) {
    return draw->probe && draw->probe->vertex;
}

// Borrows the machine's registers to fetch attributes again.
void Probe_ReportInputs(Geometry *geometry, const Stage *vertex_stage);
void Probe_ReportMesh(Geometry *geometry, RpShaderStage stage, const Mesh *mesh);
void Probe_ReportPatch(Geometry *geometry, const PrimitiveTag *tag, const uint32_t *patch,
                       uint32_t vertex_count);

// Fills the vertex shader's inputs for `count` vertices of the vertex mesh, from `first` on.
void Geometry_FetchVertices(Geometry *geometry, const Stage *stage, uint32_t first, uint32_t count);

#endif
