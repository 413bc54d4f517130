// The level of detail, by Vulkan's "Scale Factor Operation, LOD Operation and Image Level
// Selection".
#include "replay/texture/kernels/sampling.h"

enum { MIP_STEP_BITS = 8, MIP_STEPS = 1 << MIP_STEP_BITS };

#define LOD_MAX_BIAS 16.0F
#define LOD_MAX_SQUARE 0x1p100F

// An anisotropy this little above a whole number takes no further sample.
#define ANISOTROPY_SLACK 0x1p-4F

// Half the logarithm, taken as linear between powers of two: at most 0.044 too low.
ALWAYS_INLINE VecF Lod_FromSquare(VecF square) {
    const VecI bits = (VecI)VecF_Min(square, VecF_Splat(LOD_MAX_SQUARE));
    return VecF_FromInt(bits - (FLOAT_BIAS << FLOAT_MANTISSA_BITS)) * 0x1p-24F;
}

// How a coordinate changes from one pixel to the next across and down. A quad shares these.
ALWAYS_INLINE void Gradient_Read(const TextureRequest *request, uint32_t axis, uint32_t lane,
                                 VecF *across, VecF *down) {
    if (request->lod_source == LOD_GRADIENTS) {
        *across = LANES_F(Lanes_OrZero(request->dx[axis]), lane);
        *down = LANES_F(Lanes_OrZero(request->dy[axis]), lane);
        return;
    }
    const Lanes *coordinate = Lanes_OrZero(request->coordinates[axis]);
    const VecF corner = LANES_QUAD(coordinate, lane, 0, 0, 0, 0);
    *across = LANES_QUAD(coordinate, lane, 1, 1, 1, 1) - corner;
    *down = LANES_QUAD(coordinate, lane, 2, 2, 2, 2) - corner;
}

// Replaces a request's gradients by those on each lane's face.
static void Request_ToFaces(TextureRequest *request, Lanes across[3], Lanes down[3]) {
    const Lanes *direction[3];
    for (uint32_t axis = 0; axis < 3; axis++) {
        direction[axis] = Lanes_OrZero(request->coordinates[axis]);
        EACH_VECTOR(lane) {
            Gradient_Read(request, axis, lane, &LANES_F(&across[axis], lane),
                          &LANES_F(&down[axis], lane));
        }
        request->dx[axis] = &across[axis];
        request->dy[axis] = &down[axis];
    }
    ISA_NAME(Cube_Gradient)(direction, across);
    ISA_NAME(Cube_Gradient)(direction, down);
    request->lod_source = LOD_GRADIENTS;
}

// Spreads samples along the footprint's longer side, and gives the squared size that each covers.
ALWAYS_INLINE VecF Lod_SetSteps(Lod *lod, uint32_t lane, float most, const VecF squares[2],
                                const VecF across[], const VecF down[]) {
    const VecF one = VecF_Splat(1.0F);
    const VecI is_across = squares[0] > squares[1];
    const VecF longer = VecF_Select(is_across, squares[0], squares[1]);
    const VecF shorter = VecF_Max(VecF_Select(is_across, squares[1], squares[0]), one);
    const VecF ratio = VecF_Clamp(VecF_Sqrt(longer / shorter), one, VecF_Splat(most));
    LANES_F(&lod->step_count, lane) = VecF_Ceil(ratio - ANISOTROPY_SLACK);
    for (uint32_t axis = 0; axis < 2; axis++) {
        LANES_F(&lod->span[axis], lane) = VecF_Select(is_across, across[axis], down[axis]);
    }
    return longer / (ratio * ratio);
}

ALWAYS_INLINE VecF Square_Add(uint32_t axis, VecF sum, VecF gradient, float size) {
    const VecF texels = gradient * size;
    return axis == 0 ? texels * texels : sum + texels * texels;
}

ALWAYS_INLINE void Lod_FromGradients(uint32_t axes, const Sampling *sampling,
                                     const TextureRequest *request, Lod *restrict lod,
                                     Lanes *restrict base) {
    const ViewLevels *levels = &sampling->view->levels;
    const float sizes[3] = {(float)levels->width[0], (float)levels->height[0],
                            (float)levels->depth[0]};
    EACH_VECTOR(lane) {
        VecF across[3];
        VecF down[3];
        VecF squares[2] = {VecF_Splat(0.0F), VecF_Splat(0.0F)};
#pragma GCC unroll 3
        for (uint32_t axis = 0; axis < axes; axis++) {
            Gradient_Read(request, axis, lane, &across[axis], &down[axis]);
            squares[0] = Square_Add(axis, squares[0], across[axis], sizes[axis]);
            squares[1] = Square_Add(axis, squares[1], down[axis], sizes[axis]);
        }
        VecF square = VecF_Max(squares[0], squares[1]);
        if (axes == 2 && lod->has_steps) {
            square =
                Lod_SetSteps(lod, lane, sampling->sampler->max_anisotropy, squares, across, down);
        }
        LANES_F(base, lane) = Lod_FromSquare(square);
    }
}

// Gives each lane's LOD with its bias, in `values`.
static void Lod_Measure(const Sampling *sampling, Lod *lod, Lanes *values) {
    const TextureRequest *request = sampling->request;
    const Lanes *base = values;
    if (request->lod_source == LOD_EXPLICIT) {
        base = Lanes_OrZero(request->lod);
    } else if (sampling->is_cube) {
        TextureRequest on_faces = *request;
        Lanes across[3];
        Lanes down[3];
        Request_ToFaces(&on_faces, across, down);
        Lod_FromGradients(2, sampling, &on_faces, lod, values);
    } else if (sampling->axes == 1) {
        Lod_FromGradients(1, sampling, request, lod, values);
    } else if (sampling->axes == 2) {
        Lod_FromGradients(2, sampling, request, lod, values);
    } else {
        Lod_FromGradients(3, sampling, request, lod, values);
    }
    const Lanes *biases = request->lod_source == LOD_IMPLICIT ? request->lod : NULL;
    const VecF fixed_bias = VecF_Splat(sampling->sampler->lod_bias);
    EACH_VECTOR(lane) {
        const VecF bias = biases ? VecF_Clamp(LANES_F(biases, lane) + fixed_bias,
                                              VecF_Splat(-LOD_MAX_BIAS), VecF_Splat(LOD_MAX_BIAS))
                                 : fixed_bias;
        LANES_F(values, lane) = LANES_F(base, lane) + bias;
    }
}

// ---- From a LOD to mips

ALWAYS_INLINE VecF Lod_Clamp(const Sampling *sampling, VecF value, const Lanes *floors,
                             uint32_t lane) {
    const VecF low = VecF_Splat(sampling->sampler->min_lod);
    return VecF_Clamp(value, floors ? VecF_Max(LANES_F(floors, lane), low) : low,
                      VecF_Splat(sampling->sampler->max_lod));
}

// In 256ths, so that a texture shown at its own size reads one mip although its gradients waver.
ALWAYS_INLINE VecI Lod_Mip(const Sampling *sampling, VecF clamped) {
    const VecF last = VecF_Splat((float)(int32_t)(sampling->view->range.mip_count - 1));
    const VecF mip = VecF_Clamp(clamped, VecF_Splat(0.0F), last);
    return Sampling_BlendsMips(sampling) ? VecF_ToIntInRange(mip * MIP_STEPS)
                                         : VecF_RoundToIntInRange(mip) * MIP_STEPS;
}

ALWAYS_INLINE void Lod_SetMips(Lod *lod, uint32_t lane, VecI mip) {
    LANES_I(&lod->levels[0], lane) = mip >> MIP_STEP_BITS;
    LANES_I(&lod->levels[1], lane) = (mip + (MIP_STEPS - 1)) >> MIP_STEP_BITS;
    LANES_F(&lod->weight, lane) = VecF_FromInt(mip & (MIP_STEPS - 1)) * (1.0F / MIP_STEPS);
}

typedef struct LodMasks {
    LaneMask minified;
    LaneMask above_first;
    LaneMask blended;
} LodMasks;

ALWAYS_INLINE void LodMasks_Add(LodMasks *masks, uint32_t lane, VecF clamped, VecI mip) {
    masks->minified |= LaneMask_FromVector(clamped > 0.0F, lane);
    masks->above_first |= LaneMask_FromVector(mip >= MIP_STEPS, lane);
    masks->blended |= LaneMask_FromVector((mip & (MIP_STEPS - 1)) != 0, lane);
}

static LodMasks Lod_ChooseByLane(const Sampling *sampling, Lod *restrict lod) {
    Lanes values;
    LodMasks masks = {0};
    Lod_Measure(sampling, lod, &values);
    EACH_VECTOR(lane) {
        const VecF clamped =
            Lod_Clamp(sampling, LANES_F(&values, lane), sampling->request->min_lod, lane);
        const VecI mip = Lod_Mip(sampling, clamped);
        Lod_SetMips(lod, lane, mip);
        LodMasks_Add(&masks, lane, clamped, mip);
    }
    return masks;
}

#if defined(KERNEL_AVX512)

// One corner of each of a batch's 16 quads.
ALWAYS_INLINE VecF Quads_Corner(const Lanes *lanes, int32_t corner) {
    const __m512i index = (__m512i)(VecI_Iota() * 4 + corner);
    return _mm512_mask_blend_ps(
        0xFF00, _mm512_permutex2var_ps(LANES_F(lanes, 0), index, LANES_F(lanes, 16)),
        _mm512_permutex2var_ps(LANES_F(lanes, 32), index, LANES_F(lanes, 48)));
}

ALWAYS_INLINE LaneMask Quads_ToLanes(LaneMask quads) {
    return _pdep_u64(quads, 0x1111111111111111U) * 15;
}

// The plain 2D case, where one vector holds the LODs of all quads.
ALWAYS_INLINE LodMasks Lod_ChooseByQuad(const Sampling *sampling, Lod *restrict lod) {
    const uint32_t sizes[2] = {sampling->view->levels.width[0], sampling->view->levels.height[0]};
    VecF squares[2] = {VecF_Splat(0.0F), VecF_Splat(0.0F)};
#pragma GCC unroll 2
    for (uint32_t axis = 0; axis < 2; axis++) {
        const Lanes *coordinate = sampling->coordinates[axis];
        const VecF corner = Quads_Corner(coordinate, 0);
        const float size = (float)(int32_t)sizes[axis];
        squares[0] = Square_Add(axis, squares[0], Quads_Corner(coordinate, 1) - corner, size);
        squares[1] = Square_Add(axis, squares[1], Quads_Corner(coordinate, 2) - corner, size);
    }
    const VecF value =
        Lod_FromSquare(VecF_Max(squares[0], squares[1])) + sampling->sampler->lod_bias;
    const VecF clamped = Lod_Clamp(sampling, value, NULL, 0);
    const VecI mip = Lod_Mip(sampling, clamped);
    LodMasks masks = {0};
    LodMasks_Add(&masks, 0, clamped, mip);
    if ((masks.above_first | masks.blended) != 0) {
#pragma GCC unroll 4
        EACH_VECTOR(lane) {
            const VecI quads = (VecI_Iota() + (int32_t)lane) >> 2;
            Lod_SetMips(lod, lane, (VecI)_mm512_permutexvar_epi32((__m512i)quads, (__m512i)mip));
        }
    }
    return (LodMasks){Quads_ToLanes(masks.minified), Quads_ToLanes(masks.above_first),
                      Quads_ToLanes(masks.blended)};
}

#endif

ALWAYS_INLINE LodMasks Lod_ChooseMips(const Sampling *sampling, Lod *lod) {
#if defined(KERNEL_AVX512)
    const TextureRequest *request = sampling->request;
    if (request->lod_source == LOD_IMPLICIT && !request->lod && !request->min_lod &&
        !lod->has_steps && sampling->axes == 2 && !sampling->is_cube) {
        return Lod_ChooseByQuad(sampling, lod);
    }
#endif
    return Lod_ChooseByLane(sampling, lod);
}

void ISA_NAME(Lod_Choose)(const Sampling *sampling, Lod *lod) {
    lod->has_steps =
        sampling->request->lod_source != LOD_EXPLICIT && Sampling_IsAnisotropic(sampling);
    const LodMasks masks = Lod_ChooseMips(sampling, lod);
    lod->above_first = masks.above_first;
    lod->blended = masks.blended;
    lod->linear = Sampling_LinearLanes(sampling, masks.minified);
}

void ISA_NAME(Lod_Query)(const Sampling *sampling, Lanes *mips, Lanes *unclamped) {
    Lod lod;
    Lanes values;
    lod.has_steps = Sampling_IsAnisotropic(sampling);
    Lod_Measure(sampling, &lod, &values);
    EACH_VECTOR(lane) {
        const VecF clamped = Lod_Clamp(sampling, LANES_F(&values, lane), NULL, lane);
        if (mips) {
            LANES_F(mips, lane) = VecF_FromInt(Lod_Mip(sampling, clamped)) * (1.0F / MIP_STEPS);
        }
    }
    if (unclamped) {
        *unclamped = values;
    }
}
