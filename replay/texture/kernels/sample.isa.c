// The instructions that take a sampler, and the order in which they run the stages of sampling.
#include "replay/texture/kernels/sampling.h"
#include "replay/texture/kernels/shape.h"
#include "replay/texture/kernels/swizzle.h"

enum { OFFSET_LIMIT = 1 << 16 };

// The lanes that a Sampling may point to.
typedef struct SamplingLanes {
    Lanes face_place[2];
    Lanes layer;
    Lanes offsets[3];
} SamplingLanes;

// Room for the wanted channels of one partial result.
typedef struct Partial {
    Lanes *channels[4];
    Lanes values[4];
} Partial;

static void Partial_Init(Partial *partial, const Sampling *sampling) {
    for (uint32_t c = 0; c < 4; c++) {
        partial->channels[c] = sampling->channels[c] ? &partial->values[c] : NULL;
    }
}

// ---- Setting out

static void Sampling_SetOffset(Sampling *sampling, uint32_t axis, int32_t extra, Lanes *offsets) {
    const TextureRequest *request = sampling->request;
    const uint32_t constant = (uint32_t)request->offset[axis] + (uint32_t)extra;
    sampling->offsets[axis] = NULL;
    if (sampling->is_cube || (constant == 0 && !request->offsets[axis])) {
        return;
    }
    EACH_VECTOR(lane) {
        const VecU sum = LANES_U(Lanes_OrZero(request->offsets[axis]), lane) + constant;
        LANES_I(offsets, lane) =
            VecI_Clamp((VecI)sum, VecI_Splat(-OFFSET_LIMIT), VecI_Splat(OFFSET_LIMIT));
    }
    sampling->offsets[axis] = offsets;
    sampling->is_direct = false;
}

// For a cube, `layer` holds the faces already.
static void Sampling_SetLayer(Sampling *sampling, Lanes *layer) {
    const bool is_cube = sampling->is_cube;
    const Lanes *given = Lanes_OrZero(sampling->request->coordinates[sampling->axes + is_cube]);
    const uint32_t count = sampling->view->levels.depth[0] / (is_cube ? CUBE_FACES : 1);
    EACH_VECTOR(lane) {
        const VecI index = VecF_RoundToIntInRange(
            VecF_Clamp(LANES_F(given, lane), VecF_Splat(0.0F), VecF_Splat((float)(count - 1))));
        LANES_I(layer, lane) = is_cube ? LANES_I(layer, lane) + index * CUBE_FACES : index;
    }
    sampling->layer = layer;
}

// Vulkan leaves it undefined what a shader finds in a view of another type than it declares.
ALWAYS_INLINE bool Request_CanSample(const TextureRequest *request) {
    const TextureView *view = request->view;
    if (!view || !view->data || !view->texture || !request->sampler || view->samples > 1) {
        return false;
    }
    if (ViewType_IsCube(request->type)) {
        return ViewType_IsCube(view->type);
    }
    return view->type != RP_VIEW_3D || !ViewType_IsArray(request->type);
}

// If there is nothing to sample, it gives zeros and returns false.
ALWAYS_INLINE bool Sampling_Init(Sampling *sampling, const TextureRequest *request,
                                 SamplingLanes *lanes) {
    if (!Request_CanSample(request)) {
        Results_Splat(request->results, 0);
        return false;
    }
    const RpSamplerDesc *sampler = &request->sampler->desc;
    const FormatInfo *format = View_TapFormat(request->view);
    const uint32_t axes = ViewType_Axes(request->type);
    sampling->request = request;
    sampling->view = request->view;
    sampling->sampler = sampler;
    sampling->format = format;
    sampling->axes = axes;
    sampling->is_cube = ViewType_IsCube(request->type);
    sampling->is_seamless = sampling->is_cube && !sampler->cube_seams;
    sampling->can_filter = !Format_IsInteger(format) && format->channels[0].bits != 64;
    sampling->modes[0] = sampler->address_u;
    sampling->modes[1] = axes > 1 ? sampler->address_v : RP_ADDRESS_CLAMP;
    sampling->modes[2] = axes > 2 ? sampler->address_w : RP_ADDRESS_CLAMP;
    const uint32_t modes =
        1U << sampling->modes[0] | 1U << sampling->modes[1] | 1U << sampling->modes[2];
    sampling->filters_bytes = Format_IsPlainBytes(format) && !(modes & 1U << RP_ADDRESS_BORDER) &&
                              !sampling->is_seamless && !request->reference &&
                              sampler->reduction == RP_REDUCTION_AVERAGE;
    sampling->is_direct = (modes & ~(1U << RP_ADDRESS_REPEAT | 1U << RP_ADDRESS_CLAMP)) == 0 &&
                          axes < 3 && !sampling->is_seamless;
    sampling->layer = NULL;
#pragma GCC unroll 3
    for (uint32_t axis = 0; axis < 3; axis++) {
        sampling->coordinates[axis] =
            Lanes_OrZero(axis == 0 || axes > 1 ? request->coordinates[axis] : NULL);
        sampling->offsets[axis] = NULL;
        if (request->offset[axis] != 0 || request->offsets[axis]) {
            Sampling_SetOffset(sampling, axis, 0, &lanes->offsets[axis]);
        }
    }
    if (sampling->is_cube) {
        ISA_NAME(Cube_Project)(sampling->coordinates, lanes->face_place, &lanes->layer);
        sampling->coordinates[0] = &lanes->face_place[0];
        sampling->coordinates[1] = &lanes->face_place[1];
        sampling->layer = &lanes->layer;
    }
    if (ViewType_IsArray(request->type)) {
        Sampling_SetLayer(sampling, &lanes->layer);
    }
    return true;
}

// ---- One mip. From here on, a function writes `channels` only once it has read every operand.

static void Partials_Blend(const Sampling *sampling, const Partial parts[2], const Lanes *weight,
                           LaneMask mask, Lanes *const channels[4]) {
    const RpReduction reduction = sampling->sampler->reduction;
    for (uint32_t c = 0; c < 4; c++) {
        Lanes *result = channels[c];
        EACH_VECTOR_OF(lane, result ? mask : 0) {
            LANES_F(result, lane) =
                Values_Blend(reduction, LANES_F(&parts[0].values[c], lane),
                             LANES_F(&parts[1].values[c], lane), LANES_F(weight, lane));
        }
    }
}

static void Sampling_FilterVolume(const Sampling *sampling, const MipPass *pass,
                                  Lanes *const channels[4]) {
    AxisTaps axes[2];
    AxisTaps z;
    Square square;
    Partial slices[2];
    ISA_NAME(Square_Address)(sampling, pass, axes, &square);
    ISA_NAME(Axis_Address)(sampling, pass, 2, &z);
    for (uint32_t i = 0; i <= pass->is_linear; i++) {
        Partial_Init(&slices[i], sampling);
        ISA_NAME(Square_Load)(sampling, pass->level, &z.index[i], z.outside[i], &square);
        ISA_NAME(Square_Filter)(sampling, &square, pass->is_linear ? slices[i].channels : channels);
    }
    if (pass->is_linear) {
        Partials_Blend(sampling, slices, &z.weight, pass->mask, channels);
    }
}

ALWAYS_INLINE void Sampling_LoadSquare(const Sampling *sampling, const MipPass *pass,
                                       AxisTaps axes[2], Square *square) {
#if defined(KERNEL_AVX512)
    if (Direct_LoadSquare(sampling, pass, axes, square)) {
        return;
    }
#endif
    ISA_NAME(Square_Address)(sampling, pass, axes, square);
    ISA_NAME(Square_Load)(sampling, pass->level, sampling->layer, 0, square);
}

static void Sampling_FilterSlice(const Sampling *sampling, const MipPass *pass,
                                 Lanes *const channels[4]) {
    AxisTaps axes[2];
    Square square;
    Sampling_LoadSquare(sampling, pass, axes, &square);
    ISA_NAME(Square_Filter)(sampling, &square, channels);
}

ALWAYS_INLINE void Sampling_Filter(const Sampling *sampling, const MipPass *pass,
                                   Lanes *const channels[4]) {
#if defined(KERNEL_AVX512)
    if (Direct_FilterBytes(sampling, pass, channels)) {
        return;
    }
#endif
    (sampling->axes == 3 ? Sampling_FilterVolume : Sampling_FilterSlice)(sampling, pass, channels);
}

// Filters the lanes of `linear` linearly, and the rest of the pass by their nearest texel.
static void Sampling_FilterMixed(const Sampling *sampling, MipPass *pass, LaneMask linear,
                                 Lanes *const channels[4]) {
    const LaneMask mask = pass->mask;
    linear &= mask;
    if (linear == 0 || linear == mask) {
        pass->is_linear = linear != 0;
        Sampling_Filter(sampling, pass, channels);
        return;
    }
    Partial parts[2];
    for (uint32_t i = 0; i < 2; i++) {
        Partial_Init(&parts[i], sampling);
        pass->is_linear = i == 1;
        Sampling_Filter(sampling, pass, parts[i].channels);
    }
    for (uint32_t c = 0; c < 4; c++) {
        EACH_VECTOR_OF(lane, channels[c] ? mask : 0) {
            LANES_U(channels[c], lane) =
                VecU_Select(Mask_FromBits(linear >> lane), LANES_U(&parts[1].values[c], lane),
                            LANES_U(&parts[0].values[c], lane));
        }
    }
}

// ---- Mips

static void Sampling_FilterMips(const Sampling *sampling, const Lod *lod,
                                const Lanes *const *coordinates, LaneMask mask,
                                Lanes *const channels[4]) {
    MipPass first = {coordinates, (lod->above_first & mask) ? &lod->levels[0] : NULL, mask};
    if ((lod->blended & mask) == 0) {
        Sampling_FilterMixed(sampling, &first, lod->linear, channels);
        return;
    }
    MipPass second = {coordinates, &lod->levels[1], lod->blended & mask};
    Partial mips[2];
    Partial_Init(&mips[0], sampling);
    Partial_Init(&mips[1], sampling);
    Sampling_FilterMixed(sampling, &first, lod->linear, mips[0].channels);
    Sampling_FilterMixed(sampling, &second, lod->linear, mips[1].channels);
    Partials_Blend(sampling, mips, &lod->weight, mask, channels);
}

// Places sample number `step`, from 1, of each lane that takes so many, and returns those lanes.
static LaneMask Sampling_Step(const Sampling *sampling, const Lod *lod, uint32_t step,
                              Lanes places[2]) {
    LaneMask takers = 0;
    EACH_VECTOR(lane) {
        const VecF count = LANES_F(&lod->step_count, lane);
        const VecF along = (float)step / (count + 1.0F) - 0.5F;
        takers |= LaneMask_FromVector(count >= (float)step, lane);
        for (uint32_t axis = 0; axis < 2; axis++) {
            const VecF centre = LANES_F(sampling->coordinates[axis], lane);
            LANES_F(&places[axis], lane) =
                VecF_Select(count > 1.0F, centre + LANES_F(&lod->span[axis], lane) * along, centre);
        }
    }
    return takers & sampling->request->mask;
}

// The mean of several samples, by Vulkan's "Texel Anisotropic Filtering".
static void Sampling_FilterSteps(const Sampling *sampling, const Lod *lod) {
    Lanes places[2];
    const Lanes *const coordinates[2] = {&places[0], &places[1]};
    Partial sum;
    Partial part;
    Partial_Init(&sum, sampling);
    Partial_Init(&part, sampling);
    LaneMask mask;
    for (uint32_t step = 1; (mask = Sampling_Step(sampling, lod, step, places)) != 0; step++) {
        Sampling_FilterMips(sampling, lod, coordinates, mask, (step == 1 ? &sum : &part)->channels);
        for (uint32_t c = 0; step > 1 && c < 4; c++) {
            EACH_VECTOR_OF(lane, sum.channels[c] ? mask : 0) {
                const VecF before = LANES_F(&sum.values[c], lane);
                LANES_F(&sum.values[c], lane) = VecF_Select(
                    Mask_FromBits(mask >> lane), before + LANES_F(&part.values[c], lane), before);
            }
        }
    }
    for (uint32_t c = 0; c < 4; c++) {
        EACH_VECTOR_OF(lane, sum.channels[c] ? sampling->request->mask : 0) {
            LANES_F(sampling->channels[c], lane) =
                VecF_Canonical(LANES_F(&sum.values[c], lane) / LANES_F(&lod->step_count, lane));
        }
    }
}

// Whether the LOD can change neither the mip nor the filter.
static bool Sampling_IgnoresLod(const Sampling *sampling) {
    const RpSamplerDesc *sampler = sampling->sampler;
    const bool has_one_mip = sampling->view->range.mip_count == 1 ||
                             sampler->max_lod <= (Sampling_BlendsMips(sampling) ? 0.0F : 0.5F);
    const bool has_one_filter = sampler->min_filter == sampler->mag_filter || sampler->max_lod <= 0;
    return has_one_mip && has_one_filter && !Sampling_IsAnisotropic(sampling);
}

static void Sampling_FilterByLod(const Sampling *sampling) {
    Lod lod;
    ISA_NAME(Lod_Choose)(sampling, &lod);
    if (lod.has_steps) {
        Sampling_FilterSteps(sampling, &lod);
    } else {
        Sampling_FilterMips(sampling, &lod, sampling->coordinates, sampling->request->mask,
                            sampling->channels);
    }
}

// ---- Instructions

void ISA_NAME(Texture_Sample)(const TextureRequest *request) {
    Sampling sampling;
    SamplingLanes lanes;
    if (!Sampling_Init(&sampling, request, &lanes)) {
        return;
    }
    const uint32_t left = Swizzle_Begin(request->view, request->results, sampling.channels);
    if (Sampling_IgnoresLod(&sampling)) {
        const MipPass pass = {sampling.coordinates, NULL, request->mask,
                              Sampling_LinearLanes(&sampling, 0) != 0};
        Sampling_Filter(&sampling, &pass, sampling.channels);
    } else {
        Sampling_FilterByLod(&sampling);
    }
    Swizzle_Finish(request->view, request->results, sampling.channels, left);
}

static void Sampling_GatherSquare(const Sampling *sampling, uint32_t channel,
                                  Lanes values[TAP_COUNT]) {
    const MipPass pass = {sampling->coordinates, NULL, sampling->request->mask, true, true};
    AxisTaps axes[2];
    Square square;
    Sampling_LoadSquare(sampling, &pass, axes, &square);
    ISA_NAME(Square_Decode)(sampling, &square, channel, values);
}

void ISA_NAME(Texture_Gather)(const TextureRequest *request) {
    static const uint8_t tap_order[TAP_COUNT] = {2, 3, 1, 0};
    Sampling sampling;
    SamplingLanes lanes;
    if (!Sampling_Init(&sampling, request, &lanes)) {
        return;
    }
    const uint32_t component = request->reference ? 0 : request->component % 4;
    const uint32_t channel = Swizzle_Source(request->view, component);
    if (channel >= 4) {
        Results_Splat(request->results, Swizzle_Constant(request->view, component));
        return;
    }
    Lanes values[TAP_COUNT];
    if (!request->gather_offsets) {
        Sampling_GatherSquare(&sampling, channel, values);
    }
    for (uint32_t i = 0; request->gather_offsets && i < TAP_COUNT; i++) {
        Lanes square[TAP_COUNT];
        Sampling_SetOffset(&sampling, 0, request->gather_offsets[i][0], &lanes.offsets[0]);
        Sampling_SetOffset(&sampling, 1, request->gather_offsets[i][1], &lanes.offsets[1]);
        Sampling_GatherSquare(&sampling, channel, square);
        values[tap_order[i]] = square[0];
    }
    for (uint32_t i = 0; i < TAP_COUNT; i++) {
        Lanes_Copy(request->results[i], &values[tap_order[i]],
                   request->results[i] ? request->mask : 0);
    }
}

void ISA_NAME(Texture_QueryLod)(const TextureRequest *request) {
    TextureRequest implicit = *request;
    implicit.lod_source = LOD_IMPLICIT;
    Sampling sampling;
    SamplingLanes lanes;
    if (!Sampling_Init(&sampling, &implicit, &lanes)) {
        return;
    }
    ISA_NAME(Lod_Query)(&sampling, request->results[0], request->results[1]);
}
