// The commonest pass in one piece, for AVX-512: one slice of one mip, repeated or clamped. It gives
// the bits of the separate stages, with both axes in one word and fewer trips through memory.
#include "replay/texture/kernels/bytes.h"
#include "replay/texture/kernels/sampling.h"
#include "replay/texture/kernels/window.h"

#if defined(KERNEL_AVX512)

typedef struct Direct {
    const Sampling *sampling;
    const MipPass *pass;
    Slice slice;
    uint32_t sizes[2];
} Direct;

// Each lane's position along an axis, in texels times `steps`: from 0 to just below the size.
ALWAYS_INLINE void Direct_Positions(const Direct *direct, uint32_t axis, float steps,
                                    VecF positions[BATCH_VECTORS]) {
    const float size = (float)(int32_t)direct->sizes[axis] * steps;
    const float scale = direct->sampling->sampler->unnormalized ? steps : size;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < BATCH_VECTORS; i++) {
        positions[i] = LANES_F(direct->pass->coordinates[axis], i * VEC_WIDTH);
    }
    if (direct->sampling->modes[axis] == RP_ADDRESS_REPEAT) {
#pragma GCC unroll 4
        for (uint32_t i = 0; i < BATCH_VECTORS; i++) {
            positions[i] -= VecF_Floor(positions[i]);
        }
    }
#pragma GCC unroll 4
    for (uint32_t i = 0; i < BATCH_VECTORS; i++) {
        positions[i] =
            VecF_Clamp(positions[i] * scale, VecF_Splat(0.0F), VecF_Splat(size * BELOW_ONE));
    }
}

ALWAYS_INLINE __m512i Corners_Make(VecI x, VecI y) {
    return _mm512_mask_blend_epi16(COLUMN_HALVES, (__m512i)((VecU)y << 16), (__m512i)x);
}

ALWAYS_INLINE void Direct_AddressNearest(const Direct *direct, Windows *windows) {
    VecF x[BATCH_VECTORS];
    VecF y[BATCH_VECTORS];
    Direct_Positions(direct, 0, 1.0F, x);
    Direct_Positions(direct, 1, 1.0F, y);
#pragma GCC unroll 4
    for (uint32_t i = 0; i < BATCH_VECTORS; i++) {
        windows->corners[0][i] = Corners_Make(VecF_ToIntInRange(x[i]), VecF_ToIntInRange(y[i]));
    }
}

// Sets a vector's corners from the first, which may be -1, and the step of 0 or 1 to the last.
ALWAYS_INLINE void Direct_SetCorners(const Direct *direct, Windows *windows, uint32_t vector,
                                     __m512i first, __m512i step) {
    const RpAddressMode *modes = direct->sampling->modes;
    const uint32_t size = direct->sizes[0] | direct->sizes[1] << 16;
    const uint32_t repeats = (modes[0] == RP_ADDRESS_REPEAT ? 0x0000FFFFU : 0) |
                             (modes[1] == RP_ADDRESS_REPEAT ? 0xFFFF0000U : 0);
    const uint32_t edge = size - 0x10001;
    const __m512i last = _mm512_add_epi16(first, step);
    windows->corners[0][vector] = _mm512_mask_mov_epi16(first, _mm512_movepi16_mask(first),
                                                        (__m512i)VecU_Splat(edge & repeats));
    windows->corners[1][vector] =
        _mm512_mask_mov_epi16(last, _mm512_cmpeq_epi16_mask(last, (__m512i)VecU_Splat(size)),
                              (__m512i)VecU_Splat(edge & ~repeats));
}

// Gives each lane's weights in 256ths, laid out as its corners are, and whether any is above 0.
ALWAYS_INLINE bool Direct_AddressBytes(const Direct *direct, Windows *windows,
                                       __m512i weights[BATCH_VECTORS]) {
    const int32_t half_texel = 128;
    VecF x[BATCH_VECTORS];
    VecF y[BATCH_VECTORS];
    Direct_Positions(direct, 0, WEIGHT_STEPS, x);
    Direct_Positions(direct, 1, WEIGHT_STEPS, y);
    __m512i any = _mm512_setzero_si512();
#pragma GCC unroll 4
    for (uint32_t i = 0; i < BATCH_VECTORS; i++) {
        const VecI across = VecF_RoundToIntInRange(x[i]) - half_texel;
        const VecI down = VecF_RoundToIntInRange(y[i]) - half_texel;
        const __m512i first = _mm512_mask_blend_epi16(COLUMN_HALVES, (__m512i)((VecU)down << 8),
                                                      (__m512i)(across >> 8));
        weights[i] = Corners_Make(across, down) & _mm512_set1_epi16(UINT8_MAX);
        any = _mm512_mask_or_epi32(any, (__mmask16)(direct->pass->mask >> i * VEC_WIDTH), any,
                                   weights[i]);
        Direct_SetCorners(direct, windows, i, first,
                          _mm512_min_epu16(weights[i], _mm512_set1_epi16(1)));
    }
    return _mm512_test_epi32_mask(any, any) != 0;
}

ALWAYS_INLINE void Direct_AddressFloats(const Direct *direct, Windows *windows, AxisTaps axes[2]) {
    const VecU least_step = VecU_Splat(direct->pass->is_gather);
    VecF positions[2][BATCH_VECTORS];
    Direct_Positions(direct, 0, 1.0F, positions[0]);
    Direct_Positions(direct, 1, 1.0F, positions[1]);
#pragma GCC unroll 4
    for (uint32_t i = 0; i < BATCH_VECTORS; i++) {
        VecI first[2];
        VecI step[2];
#pragma GCC unroll 2
        for (uint32_t axis = 0; axis < 2; axis++) {
            const VecF position = positions[axis][i] - 0.5F;
            const VecF weight = position - VecF_Floor(position);
            LANES_F(&axes[axis].weight, i * VEC_WIDTH) = weight;
            first[axis] = VecF_ToIntInRange(VecF_Floor(position));
            step[axis] = (VecI)VecU_Min((VecU)weight | least_step, VecU_Splat(1));
        }
        Direct_SetCorners(direct, windows, i, Corners_Make(first[0], first[1]),
                          Corners_Make(step[0], step[1]));
    }
}

ALWAYS_INLINE void Direct_FilterBytesAs(const Direct *direct, uint32_t size,
                                        Lanes *const channels[4]) {
    const LaneMask mask = direct->pass->mask;
    Lanes *bytes[4];
    Format_ByteOrder(direct->sampling->format, channels, bytes);
    Windows windows;
    __m512i weights[BATCH_VECTORS];
    VecU taps[TAP_COUNT][TEXEL_WORDS];
    if (!direct->pass->is_linear) {
        Direct_AddressNearest(direct, &windows);
    } else if (Direct_AddressBytes(direct, &windows, weights)) {
        Windows_Place(&windows, &direct->slice, mask, size, TAP_COUNT);
        EACH_VECTOR(lane) {
            if (LaneMask_Vector(mask, lane) == 0) {
                continue;
            }
            const __m512i both = _mm512_slli_epi16(weights[lane / VEC_WIDTH], WEIGHT_SHIFT);
            const __m512i swapped = _mm512_rol_epi32(both, 16);
            Windows_Load(&windows, &direct->slice, lane, mask, size, TAP_COUNT, taps);
            Bytes_Filter((const VecU[]){taps[0][0], taps[1][0], taps[2][0], taps[3][0]},
                         (VecShort)_mm512_mask_blend_epi16(COLUMN_HALVES, swapped, both),
                         (VecShort)_mm512_mask_blend_epi16(COLUMN_HALVES, both, swapped), bytes,
                         lane);
        }
        return;
    }
    // A linear filter comes here too when every lane is at the centre of a texel.
    Windows_Place(&windows, &direct->slice, mask, size, 1);
    EACH_VECTOR(lane) {
        if (LaneMask_Vector(mask, lane) != 0) {
            Windows_Load(&windows, &direct->slice, lane, mask, size, 1, taps);
            Bytes_Store(taps[0][0], bytes, lane);
        }
    }
}

ALWAYS_INLINE bool Direct_Init(Direct *direct, const Sampling *sampling, const MipPass *pass) {
    const TextureView *view = sampling->view;
    if (!sampling->is_direct || pass->mask == 0 || !Format_SuitsWindows(view->format) ||
        !Slice_Find(&direct->slice, view, pass->level, sampling->layer, pass->mask)) {
        return false;
    }
    direct->sampling = sampling;
    direct->pass = pass;
    direct->sizes[0] = view->levels.width[direct->slice.level];
    direct->sizes[1] = view->levels.height[direct->slice.level];
    return true;
}

READS_SPARE_BYTES
bool Direct_FilterBytes(const Sampling *sampling, const MipPass *pass, Lanes *const channels[4]) {
    Direct direct;
    if (!sampling->filters_bytes || !Direct_Init(&direct, sampling, pass)) {
        return false;
    }
    if (sampling->format->bytes == 4) {
        Direct_FilterBytesAs(&direct, 4, channels);
    } else if (sampling->format->bytes == 2) {
        Direct_FilterBytesAs(&direct, 2, channels);
    } else {
        Direct_FilterBytesAs(&direct, 1, channels);
    }
    return true;
}

bool Direct_LoadSquare(const Sampling *sampling, const MipPass *pass, AxisTaps axes[2],
                       Square *square) {
    Direct direct;
    if (!Direct_Init(&direct, sampling, pass)) {
        return false;
    }
    Windows windows;
    if (pass->is_linear) {
        Direct_AddressFloats(&direct, &windows, axes);
    } else {
        Direct_AddressNearest(&direct, &windows);
    }
    square->x = &axes[0];
    square->y = &axes[1];
    square->mask = pass->mask;
    square->tap_count = pass->is_linear ? TAP_COUNT : 1;
    square->is_plain = true;
    Windows_LoadTaps(&windows, &direct.slice, pass->mask, sampling->format->bytes, pass->is_linear,
                     &square->taps);
    return true;
}

#endif
