// The level of detail, by Vulkan's "Scale Factor Operation, LOD Operation and Image Level
// Selection".
#include "replay/texture/kernels/sampling.h"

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

ALWAYS_INLINE void Lod_FromGradients(uint32_t axes, const Sampling *sampling,
                                     const TextureRequest *request, Lod *restrict lod) {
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
            const VecF x = across[axis] * sizes[axis];
            const VecF y = down[axis] * sizes[axis];
            squares[0] = axis == 0 ? x * x : squares[0] + x * x;
            squares[1] = axis == 0 ? y * y : squares[1] + y * y;
        }
        VecF square = VecF_Max(squares[0], squares[1]);
        if (axes == 2 && lod->has_steps) {
            square =
                Lod_SetSteps(lod, lane, sampling->sampler->max_anisotropy, squares, across, down);
        }
        LANES_F(&lod->unclamped, lane) = Lod_FromSquare(square);
    }
}

static void Lod_Measure(const Sampling *sampling, Lod *lod) {
    if (sampling->is_cube) {
        TextureRequest on_faces = *sampling->request;
        Lanes across[3];
        Lanes down[3];
        Request_ToFaces(&on_faces, across, down);
        Lod_FromGradients(2, sampling, &on_faces, lod);
    } else if (sampling->axes == 1) {
        Lod_FromGradients(1, sampling, sampling->request, lod);
    } else if (sampling->axes == 2) {
        Lod_FromGradients(2, sampling, sampling->request, lod);
    } else {
        Lod_FromGradients(3, sampling, sampling->request, lod);
    }
}

void ISA_NAME(Lod_Compute)(const Sampling *sampling, Lod *lod) {
    const TextureRequest *request = sampling->request;
    const RpSamplerDesc *sampler = sampling->sampler;
    const bool is_explicit = request->lod_source == LOD_EXPLICIT;
    lod->has_steps = !is_explicit && Sampling_IsAnisotropic(sampling);
    if (!is_explicit) {
        Lod_Measure(sampling, lod);
    }
    const Lanes *base = is_explicit ? Lanes_OrZero(request->lod) : &lod->unclamped;
    const Lanes *biases = request->lod_source == LOD_IMPLICIT ? request->lod : NULL;
    const Lanes *floors = request->min_lod;
    const VecF fixed_bias = VecF_Splat(sampler->lod_bias);
    const VecF low = VecF_Splat(sampler->min_lod);
    const VecF high = VecF_Splat(sampler->max_lod);
    EACH_VECTOR(lane) {
        const VecF bias = biases ? VecF_Clamp(LANES_F(biases, lane) + fixed_bias,
                                              VecF_Splat(-LOD_MAX_BIAS), VecF_Splat(LOD_MAX_BIAS))
                                 : fixed_bias;
        const VecF unclamped = LANES_F(base, lane) + bias;
        LANES_F(&lod->unclamped, lane) = unclamped;
        LANES_F(&lod->clamped, lane) =
            VecF_Clamp(unclamped, floors ? VecF_Max(LANES_F(floors, lane), low) : low, high);
    }
}
