// From coordinates to the texels around them, by the sampler's address modes.
#include "replay/texture/kernels/bytes.h"
#include "replay/texture/kernels/sampling.h"

// Past every texel and every offset, and small enough to convert exactly.
#define POSITION_LIMIT 0x1p22F

// For any index within the limit.
ALWAYS_INLINE VecI Index_Modulo(VecI index, VecI period) {
    const VecF turns = VecF_Floor((VecF_FromInt(index) + 0.5F) / VecF_FromInt(period));
    return index - VecF_ToIntInRange(turns) * period;
}

// For the modes that repeat, `index` is from -1 to the period.
ALWAYS_INLINE VecI Index_Wrap(RpAddressMode mode, VecI index, VecI size) {
    switch (mode) {
    case RP_ADDRESS_REPEAT:
        return (VecI)VecU_Min(VecU_Min((VecU)index, (VecU)(index - size)), (VecU)size - 1);
    case RP_ADDRESS_MIRROR:
        return VecI_Max(VecI_Min(index, size + size - 1 - index), VecI_Splat(0));
    case RP_ADDRESS_MIRROR_ONCE:
        return VecI_Min(index ^ index >> 31, size - 1);
    default:
        return VecI_Clamp(index, VecI_Splat(0), size - 1);
    }
}

// In texels: within one period for the modes that repeat. A NaN becomes the least position.
ALWAYS_INLINE VecF Coordinate_Position(RpAddressMode mode, VecF coordinate, VecF scale) {
    const VecF zero = VecF_Splat(0.0F);
    if (mode == RP_ADDRESS_REPEAT || mode == RP_ADDRESS_MIRROR) {
        const VecF turns = mode == RP_ADDRESS_MIRROR ? coordinate * 0.5F : coordinate;
        // Just below a whole number, the difference rounds up to 1.
        const VecF part = VecF_Clamp(turns - VecF_Floor(turns), zero, VecF_Splat(BELOW_ONE));
        return part * (mode == RP_ADDRESS_MIRROR ? scale + scale : scale);
    }
    return VecF_Clamp(coordinate * scale, VecF_Splat(-POSITION_LIMIT), VecF_Splat(POSITION_LIMIT));
}

ALWAYS_INLINE void Axis_AddressAs(RpAddressMode mode, bool is_linear, const Sampling *sampling,
                                  const MipPass *pass, uint32_t axis, AxisTaps *restrict taps) {
    const ViewLevels *levels = &sampling->view->levels;
    const uint32_t *sizes = axis == 0 ? levels->width : axis == 1 ? levels->height : levels->depth;
    const Lanes *coordinates = pass->coordinates[axis];
    const Lanes *offsets = sampling->offsets[axis];
    const Lanes *level = pass->level;
    const bool counts_texels = sampling->sampler->unnormalized;
    const bool rounds_weights = sampling->filters_bytes && !pass->is_gather;
    const int32_t least_step = pass->is_gather;
    LaneMask outside[2] = {0, 0};
    EACH_VECTOR_OF(lane, pass->mask) {
        const VecI size = (VecI)Levels_Lookup(sizes, level, lane);
        const VecF scale = counts_texels ? VecF_Splat(1.0F) : VecF_FromInt(size);
        VecF position = Coordinate_Position(mode, LANES_F(coordinates, lane), scale);
        if (is_linear && rounds_weights) {
            position = VecF_Round(position * WEIGHT_STEPS) * (1 / WEIGHT_STEPS);
        }
        position = is_linear ? position - 0.5F : position;
        const VecF whole = VecF_Floor(position);
        VecI index = VecF_ToIntInRange(whole);
        if (offsets) {
            index += LANES_I(offsets, lane);
            if (mode == RP_ADDRESS_REPEAT || mode == RP_ADDRESS_MIRROR) {
                index = Index_Modulo(index, mode == RP_ADDRESS_MIRROR ? size + size : size);
            }
        }
        const VecI next = index + (least_step | ((position > whole) & 1));
        LANES_I(&taps->index[0], lane) = Index_Wrap(mode, index, size);
        if (is_linear) {
            LANES_I(&taps->index[1], lane) = Index_Wrap(mode, next, size);
            LANES_F(&taps->weight, lane) = position - whole;
        }
        if (mode == RP_ADDRESS_BORDER) {
            outside[0] |= LaneMask_FromVector((VecU)index >= (VecU)size, lane);
            outside[1] |= LaneMask_FromVector((VecU)next >= (VecU)size, lane);
        }
    }
    taps->outside[0] = outside[0] & pass->mask;
    taps->outside[1] = is_linear ? outside[1] & pass->mask : 0;
    taps->any_outside = taps->outside[0] | taps->outside[1];
}

void ISA_NAME(Axis_Address)(const Sampling *sampling, const MipPass *pass, uint32_t axis,
                            AxisTaps *taps) {
#define ADDRESS_AS(mode)                                                                           \
    case mode:                                                                                     \
        if (pass->is_linear) {                                                                     \
            Axis_AddressAs(mode, true, sampling, pass, axis, taps);                                \
        } else {                                                                                   \
            Axis_AddressAs(mode, false, sampling, pass, axis, taps);                               \
        }                                                                                          \
        break
    // On a seamless cube, the taps marked as outside are then taken from the next face.
    const RpAddressMode seam_mode = pass->is_linear ? RP_ADDRESS_BORDER : RP_ADDRESS_CLAMP;
    switch (sampling->is_seamless ? seam_mode : sampling->modes[axis]) {
        ADDRESS_AS(RP_ADDRESS_REPEAT);
        ADDRESS_AS(RP_ADDRESS_MIRROR);
        ADDRESS_AS(RP_ADDRESS_CLAMP);
        ADDRESS_AS(RP_ADDRESS_BORDER);
        ADDRESS_AS(RP_ADDRESS_MIRROR_ONCE);
    }
#undef ADDRESS_AS
}

void ISA_NAME(Square_Address)(const Sampling *sampling, const MipPass *pass, AxisTaps axes[2],
                              Square *square) {
    static const AxisTaps first_row;
    ISA_NAME(Axis_Address)(sampling, pass, 0, &axes[0]);
    if (sampling->axes > 1) {
        ISA_NAME(Axis_Address)(sampling, pass, 1, &axes[1]);
    }
    square->x = &axes[0];
    square->y = sampling->axes > 1 ? &axes[1] : &first_row;
    square->mask = pass->mask;
    square->tap_count = pass->is_linear ? TAP_COUNT : 1;
}

// Takes the taps that lie past one edge of a face from the next face.
static void Square_CrossSeams(const TextureView *view, const Footprint *footprint, Square *square) {
    for (uint32_t tap = 0; tap < TAP_COUNT; tap++) {
        const LaneMask past_x = square->x->outside[tap & 1];
        const LaneMask past_y = square->y->outside[tap >> 1];
        square->borders[tap] = 0;
        square->corners[tap] = past_x & past_y;
        for (LaneMask left = past_x ^ past_y; left != 0; left &= left - 1) {
            const uint32_t lane = (uint32_t)__builtin_ctzll(left);
            TexelPlace place = {Lanes_OrZero(footprint->level)->u32[lane],
                                footprint->slice->u32[lane], footprint->x[tap & 1]->u32[lane],
                                footprint->y[tap >> 1]->u32[lane]};
            const uint32_t size = view->levels.width[place.level];
            if (past_x >> lane & 1) {
                place.x = (tap & 1) ? size : UINT32_MAX;
            } else {
                place.y = (tap >> 1) ? size : UINT32_MAX;
            }
            Taps_LoadOne(view, Cube_CrossEdge(place, size), tap, lane, &square->taps);
        }
    }
}

void ISA_NAME(Square_Load)(const Sampling *sampling, const Lanes *level, const Lanes *slice,
                           LaneMask outside, Square *square) {
    const bool is_linear = square->tap_count > 1;
    const Footprint footprint = {
        .x = {&square->x->index[0], is_linear ? &square->x->index[1] : NULL},
        .y = {&square->y->index[0], &square->y->index[1]},
        .slice = slice,
        .level = level,
        .mask = square->mask,
    };
    ISA_NAME(Taps_Load)(sampling->view, &footprint, &square->taps);
    square->is_plain = (outside | square->x->any_outside | square->y->any_outside) == 0;
    if (square->is_plain) {
        return;
    }
    for (uint32_t tap = 0; tap < TAP_COUNT; tap++) {
        square->borders[tap] = outside | square->x->outside[tap & 1] | square->y->outside[tap >> 1];
        square->corners[tap] = 0;
    }
    if (sampling->is_seamless && is_linear) {
        Square_CrossSeams(sampling->view, &footprint, square);
    }
}
