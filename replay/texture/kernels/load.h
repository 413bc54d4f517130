// Loading the texels that a batch reads from a view: one for each lane, or a square of four.
#ifndef REPLAY_TEXTURE_KERNELS_LOAD_H
#define REPLAY_TEXTURE_KERNELS_LOAD_H

#include "replay/texture/kernels/channel.h"
#include "replay/texture/sample.h"

// Tap t is in column t & 1 and row t >> 1.
enum { TAP_COUNT = 4 };

// Where the texels are. Up to the last active vector, every lane is in range, active or not.
typedef struct Footprint {
    const Lanes *x[2]; // the second is NULL for a single tap
    const Lanes *y[2];
    const Lanes *slice; // the layer, depth slice or sample; NULL: 0
    const Lanes *level; // NULL: 0
    LaneMask mask;
} Footprint;

// Bits above a texel's own have any value, and so have lanes outside the footprint's mask.
typedef struct Taps {
    Lanes words[TEXEL_WORDS][TAP_COUNT];
} Taps;

// The format of the words that a view's taps have.
ALWAYS_INLINE const FormatInfo *View_TapFormat(const TextureView *view) {
    return Format_IsCompressed(view->format) ? Block_ExpandedFormat(view->format) : view->format;
}

// Each lane's entry in one of a view's ViewLevels tables.
ALWAYS_INLINE VecU Levels_Lookup(const uint32_t table[TEXTURE_MAX_MIPS], const Lanes *level,
                                 uint32_t lane) {
    if (!level) {
        return VecU_Splat(table[0]);
    }
#if defined(KERNEL_AVX512)
    return (VecU)_mm512_permutexvar_epi32((__m512i)LANES_U(level, lane), (__m512i)VecU_Load(table));
#elif defined(KERNEL_AVX2)
    const __m256i index = (__m256i)LANES_U(level, lane);
    return VecU_Select(LANES_I(level, lane) < VEC_WIDTH,
                       (VecU)_mm256_permutevar8x32_epi32((__m256i)VecU_Load(table), index),
                       (VecU)_mm256_permutevar8x32_epi32((__m256i)VecU_Load(table + 8), index));
#else
    return VecU_Gather(table, LANES_U(level, lane) * 4);
#endif
}

// From one slice of a footprint to the next.
ALWAYS_INLINE uint32_t View_SlicePitch(const TextureView *view, uint32_t level) {
    return view->samples > 1 ? view->sample_pitch : view->levels.layer_pitch[level];
}

// The offset of each lane's slice from the view's data.
ALWAYS_INLINE VecU Footprint_SliceOffsets(const Footprint *footprint, const TextureView *view,
                                          uint32_t lane) {
    const VecU start = Levels_Lookup(view->levels.offset, footprint->level, lane);
    if (!footprint->slice) {
        return start;
    }
    const VecU pitch = view->samples > 1
                           ? VecU_Splat(view->sample_pitch)
                           : Levels_Lookup(view->levels.layer_pitch, footprint->level, lane);
    return start + LANES_U(footprint->slice, lane) * pitch;
}

typedef void TapsLoad(const TextureView *view, const Footprint *footprint, Taps *taps);
ISA_DECLARE(TapsLoad, Taps_Load);

// Gives the lanes of a request with integer coordinates that are in range of an uncompressed view,
// and the offsets of their texels from its data.
typedef LaneMask TextureOffsets(const TextureRequest *request, Lanes *offsets);
ISA_DECLARE(TextureOffsets, Texture_Offsets);

// A texel in range.
typedef struct TexelPlace {
    uint32_t level;
    uint32_t slice;
    uint32_t x;
    uint32_t y;
} TexelPlace;

// Loads one tap of one lane.
void Taps_LoadOne(const TextureView *view, TexelPlace place, uint32_t tap, uint32_t lane,
                  Taps *taps);

// Taps_Load for an unsigned view of BC1 to BC5.
ISA_DECLARE(TapsLoad, Taps_LoadPalettes);

// Taps_Load for any compressed view.
void Taps_LoadCompressed(const TextureView *view, const Footprint *footprint, Taps *taps);

#endif
