// The stages from coverage to blending, as one thread runs them on one tile. Primitives become a
// list of blocks of four quads side by side; what early tests leave of those becomes a list of
// quads; and every sixteen quads, from however many primitives of one draw, are a batch for the
// fragment shader. Both lists are in the order of the API.
#ifndef REPLAY_RASTER_PIXELS_PAINTER_H
#define REPLAY_RASTER_PIXELS_PAINTER_H

#include "replay/raster/pixels/tile.h"
#include "replay/raster/primitive.h"

enum {
    BLOCK_QUADS = 4,
    BLOCK_LANES = 4 * BLOCK_QUADS,
    BLOCK_WIDTH = 2 * BLOCK_QUADS,
    BATCH_QUADS = LANE_COUNT / 4,
    STAMP_BLOCKS = 4, // that are listed at once
    BLOCK_LIST_SIZE = 64,
    QUAD_LIST_SIZE = BLOCK_LIST_SIZE * BLOCK_QUADS + 2 * BATCH_QUADS,
};

// A place is the index of the first texel in a plane.
typedef struct BlockList {
    _Alignas(64) const Primitive *primitives[BLOCK_LIST_SIZE];
    uint32_t places[BLOCK_LIST_SIZE];
    uint32_t count;
    uint16_t lanes[MAX_SAMPLES][BLOCK_LIST_SIZE];
} BlockList;

typedef struct QuadList {
    _Alignas(64) const Primitive *primitives[QUAD_LIST_SIZE];
    uint32_t places[QUAD_LIST_SIZE];
    uint32_t count;
    uint8_t lanes[MAX_SAMPLES][QUAD_LIST_SIZE];
} QuadList;

// Part of the list of quads. Quads of its last primitive, with nothing covered, pad a short one.
typedef struct Batch {
    const Primitive *const *primitives;
    const uint32_t *places;
    uint32_t count;
    LaneMask coverage[MAX_SAMPLES];
} Batch;

static inline bool Batch_IsOnePrimitive(const Batch *batch) {
    return batch->primitives[0] == batch->primitives[BATCH_QUADS - 1];
}

// The weights of vertices 1 and 2 at one site of each pixel.
typedef struct Weights {
    Lanes x;
    Lanes y;
    Lanes perspective[2];
    Lanes linear[2];
} Weights;

// What a probe has seen of the primitive in hand, which is then alone in its batches.
typedef struct Watch {
    bool is_on;
    uint32_t place;
    uint32_t samples; // a bit for each that the primitive covers
    ProbeFragment fragments[MAX_SAMPLES];
} Watch;

typedef struct Painter {
    BlockList blocks;
    QuadList quads;
    Weights weights[SITE_COUNT];
    Batch batch;
    Tile tile;
    const Runtime *runtime;
    ShaderMachine *machine;
    RpError *error;
    bool has_failed;

    // Of the draw in hand
    const Draw *draw;
    const ShaderInterface *shader;
    Lanes *registers; // NULL until the first batch
    ShaderHooks hooks;
    uint32_t sample; // that is being shaded apart
    uint64_t samples_passed;
    uint64_t invocations;

    uint8_t overlaps[TILE_PLANE_TEXELS / 4]; // by quad; zero between batches
    Watch watch;
} Painter;

// What becomes of one bin.
typedef struct BinWork {
    uint32_t bin;
    const Run *runs;
    uint32_t run_count;
    bool loads;    // the pass's load operations are still to do
    bool resolves; // the pass ends
} BinWork;

// Needs `runtime`, `machine`, `error`, and the tile's `pass` and `memory`. After a failure,
// `painter->draw` is the draw at fault.
bool Painter_Paint(Painter *painter, const BinWork *work);

// A bit for each sample of the pixel that the primitive covers.
uint32_t Primitive_Coverage(const Primitive *primitive, const Draw *draw, int32_t x, int32_t y);

// ---- Kernels

// Lists the blocks of the primitives, and has them taken whenever the list fills up.
typedef void PainterWalk(Painter *painter, const Primitive *const *primitives, uint32_t count);

// Empties the list of blocks, and shades whole batches; if `is_last`, the remaining quads too.
typedef void PainterTakeBlocks(Painter *painter, bool is_last);

// Shades, tests and writes the batch.
typedef void PainterShade(Painter *painter);

// Fills the fragment shader's inputs for the lanes of the batch.
typedef void PainterFillInputs(Painter *painter);

// Sets each lane of the batch to its primitive's depth at a sample.
typedef void PainterFindDepths(Painter *painter, uint32_t sample, Lanes *depths);

// Multiplies `alpha` by how much of each pixel its smooth line covers.
typedef void PainterFadeLines(Painter *painter, const Lanes *alpha, Lanes *faded);

typedef void PainterInterpolate(void *painter, uint32_t input, ShaderInterpolateAt at,
                                const Lanes *x, const Lanes *y, Lanes *result);

// Up to a batch of quads, no two of whose tested lanes are the same pixel.
typedef struct TestInput {
    const Primitive *const *primitives;
    const uint32_t *places;
    const Lanes *depths;     // not yet clamped
    const Lanes *references; // NULL: those of the stencil state
    uint32_t sample;
    bool is_pretest; // it writes nothing
} TestInput;

// Returns those of `lanes` that pass.
typedef LaneMask PainterTest(Painter *painter, const TestInput *input, LaneMask lanes);

// The fragment shader's two colours for one attachment.
typedef struct Colors {
    const Lanes *first[4];
    const Lanes *second[4];
} Colors;

// `coverage` has a mask for each sample. If the output reads the attachment, no two of its lanes
// are the same pixel.
typedef void PainterWrite(Painter *painter, const ColorOutput *output, const Colors *colors,
                          const LaneMask *coverage);

ISA_DECLARE(PainterWalk, Painter_Walk);
ISA_DECLARE(PainterTakeBlocks, Painter_TakeBlocks);
ISA_DECLARE(PainterShade, Painter_Shade);
ISA_DECLARE(PainterFillInputs, Painter_FillInputs);
ISA_DECLARE(PainterFindDepths, Painter_FindDepths);
ISA_DECLARE(PainterFadeLines, Painter_FadeLines);
ISA_DECLARE(PainterInterpolate, Painter_Interpolate);
ISA_DECLARE(PainterTest, Painter_Test);
ISA_DECLARE(PainterWrite, Painter_Write);

// ---- For a probe that watches a pixel

// `samples` are those that the primitive covers. The lists are empty, and stay the
// primitive's alone until Watch_End.
void Watch_Begin(Painter *painter, const Primitive *primitive, uint32_t samples);
void Watch_End(Painter *painter);

// The one of `lanes` that is the watched pixel, or -1.
int32_t Watch_Lane(const Watch *watch, const uint32_t *places, LaneMask lanes);

// Notes the outcome if the watched pixel is among `lanes`.
void Watch_Reject(Watch *watch, const uint32_t *places, LaneMask lanes, uint32_t sample,
                  ProbeOutcome outcome);

// Notes the shader's outputs for the samples that the batch's run stands for.
void Watch_Outputs(Painter *painter, LaneMask lanes, uint32_t samples);

#endif
