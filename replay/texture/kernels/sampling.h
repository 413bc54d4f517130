// The stages of sampling. Each runs over a whole batch, so that choosing its kernel costs little:
//
//     place (cube faces, layers) -> LOD -> for each mip: address -> load -> filter -> blend
//
// Which stages run depends on the whole batch, but a lane's result never does.
#ifndef REPLAY_TEXTURE_KERNELS_SAMPLING_H
#define REPLAY_TEXTURE_KERNELS_SAMPLING_H

#include "replay/texture/kernels/load.h"

#define BELOW_ONE 0x1.FFFFFEp-1F

// What stays the same through all stages of one request.
typedef struct Sampling {
    const TextureRequest *request;
    const TextureView *view;
    const RpSamplerDesc *sampler;
    const FormatInfo *format; // of the taps
    uint32_t axes;
    bool is_cube;
    bool is_seamless;
    bool can_filter;
    bool filters_bytes; // see bytes.h; it rounds in its own way, so this depends on no lane
    bool is_direct;     // at most two axes, each repeated or clamped, with no offset or seam
    RpAddressMode modes[3];
    const Lanes *coordinates[3]; // within a layer or face
    const Lanes *offsets[3];     // NULL without
    const Lanes *layer;          // an index in range, or NULL for 0
    Lanes *channels[4];          // the format's channels that are wanted
} Sampling;

// ---- Cubes

// Sets s and t on each lane's face, and the face.
typedef void CubeProject(const Lanes *const direction[3], Lanes place[2], Lanes *face);
ISA_DECLARE(CubeProject, Cube_Project);

// Turns the gradient of the direction into that of s and t, in place.
typedef void CubeGradient(const Lanes *const direction[3], Lanes gradient[3]);
ISA_DECLARE(CubeGradient, Cube_Gradient);

// Moves a texel that lies just past one edge of a face to the next face. `x` and `y` may be -1.
TexelPlace Cube_CrossEdge(TexelPlace place, uint32_t size);

// ---- Level of detail

// The one or two mips that each lane reads, and how.
typedef struct Lod {
    Lanes levels[2];      // unset where the masks say that they do not matter
    Lanes weight;         // of the second
    LaneMask above_first; // the first is not mip 0
    LaneMask blended;     // the second has weight
    LaneMask linear;      // the filter within a mip
    bool has_steps;       // the filter is anisotropic
    Lanes step_count;     // then it takes this many samples,
    Lanes span[2];        // spread along this vector
} Lod;

ALWAYS_INLINE bool Sampling_BlendsMips(const Sampling *sampling) {
    return sampling->can_filter && sampling->sampler->mip_filter == RP_FILTER_LINEAR;
}

ALWAYS_INLINE LaneMask Sampling_LinearLanes(const Sampling *sampling, LaneMask minified) {
    const RpSamplerDesc *sampler = sampling->sampler;
    const LaneMask linear = (sampler->min_filter == RP_FILTER_LINEAR ? minified : 0) |
                            (sampler->mag_filter == RP_FILTER_LINEAR ? ~minified : 0);
    return sampling->can_filter ? linear : 0;
}

ALWAYS_INLINE bool Sampling_IsAnisotropic(const Sampling *sampling) {
    const RpSamplerDesc *sampler = sampling->sampler;
    return sampler->max_anisotropy > 1.0F && sampler->min_filter == RP_FILTER_LINEAR &&
           sampler->reduction == RP_REDUCTION_AVERAGE && sampling->can_filter &&
           sampling->axes == 2 && !sampling->is_cube;
}

typedef void LodChoose(const Sampling *sampling, Lod *lod);
ISA_DECLARE(LodChoose, Lod_Choose);

// The two results of Texture_QueryLod, of which either may be NULL.
typedef void LodQuery(const Sampling *sampling, Lanes *mips, Lanes *unclamped);
ISA_DECLARE(LodQuery, Lod_Query);

// ---- One mip

// The texels on either side of each lane's coordinate, along one axis.
typedef struct AxisTaps {
    Lanes index[2];      // in range; nearest filtering has only the first
    Lanes weight;        // of the second
    LaneMask outside[2]; // the texel is the border's
    LaneMask any_outside;
} AxisTaps;

// The part of a batch that reads one mip with one filter.
typedef struct MipPass {
    const Lanes *const *coordinates;
    const Lanes *level; // NULL: 0
    LaneMask mask;
    bool is_linear;
    bool is_gather; // otherwise a tap without weight repeats its neighbour
} MipPass;

typedef void AxisAddress(const Sampling *sampling, const MipPass *pass, uint32_t axis,
                         AxisTaps *taps);
ISA_DECLARE(AxisAddress, Axis_Address);

// The taps of one slice.
typedef struct Square {
    const AxisTaps *x;
    const AxisTaps *y;
    LaneMask mask;
    uint32_t tap_count;
    bool is_plain;               // every tap is a texel; otherwise these two are set:
    LaneMask borders[TAP_COUNT]; // the tap is the border colour
    LaneMask corners[TAP_COUNT]; // the tap is off a cube's corner, where there is no texel
    Taps taps;
} Square;

// Addresses the first two axes of a pass. `axes` holds what the square points to.
typedef void SquareAddress(const Sampling *sampling, const MipPass *pass, AxisTaps axes[2],
                           Square *square);
ISA_DECLARE(SquareAddress, Square_Address);

// `outside` has the lanes whose slice is the border's.
typedef void SquareLoad(const Sampling *sampling, const Lanes *level, const Lanes *slice,
                        LaneMask outside, Square *square);
ISA_DECLARE(SquareLoad, Square_Load);

// The value of each tap in one channel, after borders and depth comparison.
typedef void SquareDecode(const Sampling *sampling, const Square *square, uint32_t channel,
                          Lanes *values);
ISA_DECLARE(SquareDecode, Square_Decode);

// Combines the taps into each channel that is not NULL.
typedef void SquareFilter(const Sampling *sampling, const Square *square, Lanes *const channels[4]);
ISA_DECLARE(SquareFilter, Square_Filter);

// With AVX-512 alone: the stages from address to filter, or to load, in one piece. False for a pass
// that they do not suit.
bool Direct_FilterBytes(const Sampling *sampling, const MipPass *pass, Lanes *const channels[4]);
bool Direct_LoadSquare(const Sampling *sampling, const MipPass *pass, AxisTaps axes[2],
                       Square *square);

// Mixes in `second` by its weight, or by the sampler's reduction. Where the weight is 0, `second`
// may hold anything.
ALWAYS_INLINE VecF Values_Blend(RpReduction reduction, VecF first, VecF second, VecF weight) {
    const VecF mixed = reduction == RP_REDUCTION_MIN   ? VecF_Min(first, second)
                       : reduction == RP_REDUCTION_MAX ? VecF_Max(first, second)
                                                       : first + (second - first) * weight;
    return VecF_Select(weight > 0.0F, VecF_Canonical(mixed), first);
}

#endif
