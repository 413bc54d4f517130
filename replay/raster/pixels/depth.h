// For kernels: the arithmetic of the depth test, which early and late tests share to the bit.
#ifndef REPLAY_RASTER_PIXELS_DEPTH_H
#define REPLAY_RASTER_PIXELS_DEPTH_H

#include "replay/raster/state/draw.h"
#include "replay/simd/vector.h"

// `dx` and `dy` are exact distances from the planes' origin.
ALWAYS_INLINE VecF Plane_At(VecF at_origin, VecF along_x, VecF along_y, VecF dx, VecF dy) {
    return at_origin + along_x * dx + along_y * dy;
}

// In the attachment's own bits.
ALWAYS_INLINE VecU Depth_Encode(VecF depth, VecF low, VecF high, float scale, bool is_unorm) {
    const VecF clamped = VecF_Clamp(depth, low, high);
    return is_unorm ? (VecU)VecF_RoundToIntInRange(clamped * scale) : (VecU)clamped;
}

ALWAYS_INLINE VecI Comparison_Passes(Comparison comparison, VecU value, VecU stored) {
    return (VecI)(value - stored + comparison.bias) < comparison.limit;
}

#endif
