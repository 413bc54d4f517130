// Routing a view's channels to a request's results.
#ifndef REPLAY_TEXTURE_KERNELS_SWIZZLE_H
#define REPLAY_TEXTURE_KERNELS_SWIZZLE_H

#include "replay/texture/kernels/channel.h"
#include "replay/texture/sample.h"

// The channel of the format that a result shows. 4 or more for a constant.
ALWAYS_INLINE uint32_t Swizzle_Source(const TextureView *view, uint32_t result) {
    const uint32_t source = (uint32_t)view->swizzle[result] - RP_SWIZZLE_R;
    return source < Format_LaneChannels(view->format) ? source : UINT32_MAX;
}

ALWAYS_INLINE uint32_t Swizzle_Constant(const TextureView *view, uint32_t result) {
    const bool is_one =
        view->swizzle[result] == RP_SWIZZLE_ONE || view->swizzle[result] == RP_SWIZZLE_A;
    return is_one ? Format_MissingValue(view->format, CHANNEL_ALPHA) : 0;
}

// Chooses a result to compute each wanted channel into; the other channels get NULL. Returns a bit
// for each result that is left for Swizzle_Finish.
ALWAYS_INLINE uint32_t Swizzle_Begin(const TextureView *view, Lanes *const results[4],
                                     Lanes *channels[4]) {
    uint32_t left = 0;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < 4; i++) {
        const bool is_in_place = view->in_place >> i & 1;
        channels[i] = is_in_place ? results[i] : NULL;
        if (!is_in_place && results[i]) {
            left |= 1U << i;
        }
    }
    for (uint32_t moved = left; moved != 0; moved &= moved - 1) {
        const uint32_t i = (uint32_t)__builtin_ctz(moved);
        const uint32_t source = Swizzle_Source(view, i);
        if (source < 4 && !channels[source]) {
            channels[source] = results[i];
            left &= ~(1U << i);
        }
    }
    return left;
}

// Fills in constants and repeated channels.
ALWAYS_INLINE void Swizzle_Finish(const TextureView *view, Lanes *const results[4],
                                  Lanes *const channels[4], uint32_t left) {
    for (; left != 0; left &= left - 1) {
        const uint32_t i = (uint32_t)__builtin_ctz(left);
        const uint32_t source = Swizzle_Source(view, i);
        if (source < 4) {
            Lanes_Copy(results[i], channels[source], UINT64_MAX);
        } else {
            Lanes_Splat(results[i], Swizzle_Constant(view, i));
        }
    }
}

ALWAYS_INLINE void Results_Splat(Lanes *const results[4], uint32_t bits) {
    for (uint32_t i = 0; i < 4; i++) {
        if (results[i]) {
            Lanes_Splat(results[i], bits);
        }
    }
}

#endif
