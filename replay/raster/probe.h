// Lets a tool watch draws from within: the vertices of each stage, and one pixel's fragments.
// A probe changes no result. Its callbacks run on the caller's thread, in the order of the API,
// before Raster_Draw returns.
#ifndef REPLAY_RASTER_PROBE_H
#define REPLAY_RASTER_PROBE_H

#include <reprise/pipeline.h>

typedef enum ProbeStage {
    PROBE_VERTEX_INPUT,
    PROBE_VERTEX_OUTPUT,
    PROBE_CONTROL_OUTPUT,
    PROBE_EVALUATION_OUTPUT,
    PROBE_GEOMETRY_OUTPUT,
} ProbeStage;

enum { PROBE_MAX_LOCATIONS = 32 };

// One corner of one primitive. A vertex that primitives share is reported for each of them.
typedef struct ProbeVertex {
    ProbeStage stage;
    uint32_t instance;
    uint32_t view;
    uint32_t primitive;    // counts from 0 in each instance, among those of this stage
    uint32_t corner;       // from 0 up to corner_count
    uint32_t corner_count; // 1: a point; 2: a line; 3: a triangle; or adjacency, or a patch
    uint32_t element;      // vertex stage: the place in the draw's sequence of indices or vertices
    uint32_t index;        // vertex stage: VertexIndex
    uint32_t stream;       // geometry stage
    float position[4];     // outputs: in clip space
    float point_size;
    uint8_t components[PROBE_MAX_LOCATIONS]; // for each location, a bit for each component in use
    RpColor values[PROBE_MAX_LOCATIONS];
} ProbeVertex;

// What became of a fragment.
typedef enum ProbeOutcome {
    PROBE_PASSED,
    PROBE_CULLED,       // by the way that it faces
    PROBE_CLIPPED,      // by the near or far plane, or a clip distance
    PROBE_SCISSORED,    // outside the scissor rectangle
    PROBE_SAMPLE_MASK,  // by the pipeline's or the shader's mask, or alpha to coverage
    PROBE_DISCARDED,    // by the shader
    PROBE_DEPTH_BOUNDS, // the stored depth is outside the bounds
    PROBE_STENCIL_TEST,
    PROBE_DEPTH_TEST,
} ProbeOutcome;

// One sample of all attachments, as their formats read it. What the pass lacks is zero.
typedef struct ProbeValues {
    RpColor colors[RP_MAX_COLOR_TARGETS];
    float depth;
    uint32_t stencil;
} ProbeValues;

typedef struct ProbeFragment {
    uint64_t command;
    uint32_t instance;
    uint32_t primitive; // PrimitiveId
    uint32_t sample;
    bool front_facing;
    ProbeOutcome outcome;
    bool shaded;        // whether output.colors holds anything: not after an early test fails
    ProbeValues output; // the shader's colours, and the depth and stencil reference tested
    ProbeValues before;
    ProbeValues after;
} ProbeFragment;

// Either callback may be NULL.
typedef struct RasterProbe {
    void *context;
    void (*vertex)(void *context, const ProbeVertex *vertex);
    void (*fragment)(void *context, const ProbeFragment *fragment);
    uint32_t x; // the pixel whose fragments are reported
    uint32_t y;
    uint32_t layer; // counted from the first of the attachments' views
} RasterProbe;

// In lower case, such as "depth_test".
const char *ProbeOutcome_Name(ProbeOutcome outcome);

#endif
