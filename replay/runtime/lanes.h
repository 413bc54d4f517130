// The batch that shaders, samplers and the rasteriser work on: 64 invocations side by side.
#ifndef REPLAY_RUNTIME_LANES_H
#define REPLAY_RUNTIME_LANES_H

#include <stdint.h>

// In a fragment batch each four lanes are a quad: top left, top right, bottom left, bottom right.
enum { LANE_COUNT = 64 };

// Bit i stands for lane i.
typedef uint64_t LaneMask;

// One 32-bit value for each lane.
typedef union Lanes {
    _Alignas(64) float f32[LANE_COUNT];
    uint32_t u32[LANE_COUNT];
    int32_t i32[LANE_COUNT];
} Lanes;

static inline LaneMask LaneMask_First(uint32_t count) {
    return count >= LANE_COUNT ? UINT64_MAX : ((LaneMask)1 << count) - 1;
}

#endif
