// A shader's image instructions, each over one batch.
//
// From a *.isa.c file call ISA_NAME(Texture_Sample)(&request); from elsewhere use ISA_SELECT.
// Nothing here fails: a null view or sampler, or a texel out of range, reads as zero (with alpha 1
// if the view's format lacks it) and drops writes. A lane's result depends on its own operands
// alone, and for an implicit LOD on those of its quad, active or not.
#ifndef REPLAY_TEXTURE_SAMPLE_H
#define REPLAY_TEXTURE_SAMPLE_H

#include "replay/runtime/isa.h"
#include "replay/runtime/lanes.h"
#include "replay/texture/texture.h"

typedef enum LodSource {
    LOD_EXPLICIT,  // `lod`; also for implicit instructions in a stage without quads
    LOD_IMPLICIT,  // differences within each quad, with `lod` as a bias
    LOD_GRADIENTS, // `dx` and `dy`
} LodSource;

// Operands follow SPIR-V. One that is NULL is absent, or zero.
typedef struct TextureRequest {
    const TextureView *view;
    const Sampler *sampler;
    RpViewType type; // as the shader declares it: buffers are 1D; rectangles and subpass data 2D
    LaneMask mask;   // the lanes that matter, helper lanes included unless this is a write

    // The array layer follows the last coordinate. Projective ones are already divided.
    const Lanes *coordinates[4];
    LodSource lod_source;
    const Lanes *lod; // a float, except for fetch, write, locate and size, which take an integer
    const Lanes *min_lod;
    const Lanes *dx[3];
    const Lanes *dy[3];
    const Lanes *reference; // compare depth with this, giving one value in results[0]
    const Lanes *sample;
    int32_t offset[3];       // ConstOffset
    const Lanes *offsets[3]; // Offset
    uint32_t component;      // the channel that a gather reads

    // Gather's ConstOffsets: x and y for each of the four texels.
    const int32_t (*gather_offsets)[2];

    const Lanes *texel[4]; // what a write stores

    // NULL for a value that is not wanted. They may be the same Lanes as operands, but not as each
    // other. Lanes outside `mask` are left with any value, which may differ between ISAs.
    Lanes *results[4];
} TextureRequest;

typedef void TextureOperation(const TextureRequest *request);

ISA_DECLARE(TextureOperation, Texture_Sample);   // OpImageSample*
ISA_DECLARE(TextureOperation, Texture_Gather);   // OpImageGather, OpImageDrefGather
ISA_DECLARE(TextureOperation, Texture_QueryLod); // the mip that is read, then the unclamped LOD

// These take integer coordinates and no sampler. A cube's third coordinate is 6 * layer + face. A
// format with 64-bit channels gives and takes its first four words.
ISA_DECLARE(TextureOperation, Texture_Fetch); // OpImageFetch, OpImageRead
ISA_DECLARE(TextureOperation, Texture_Write); // in lane order

// OpImageQuerySize and OpImageQuerySizeLod.
void Texture_QuerySize(const TextureRequest *request);

static inline uint32_t Texture_QueryLevels(const TextureView *view) {
    return view ? view->range.mip_count : 0;
}

static inline uint32_t Texture_QuerySamples(const TextureView *view) {
    return view ? view->samples : 0;
}

// For atomics: where each lane's texel is. NULL for a lane outside the mask or out of range, and
// for all unless a texel has exactly `bytes` bytes. A texel buffer's address may be unaligned.
void Texture_Locate(const TextureRequest *request, uint32_t bytes, uint8_t *texels[LANE_COUNT]);

#endif
