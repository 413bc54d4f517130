#version 460
// The same values at other widths, and across subgroups.
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_shuffle : require
#include "awkward.glsl"
layout(local_size_x = 16) in;

void main() {
    float a = Awkward(gl_LocalInvocationIndex);
    float b = Awkward(gl_WorkGroupID.x);
    double x = a, y = b;
    float16_t h = float16_t(a), g = float16_t(b);
    int64_t i = int64_t(x), j = int64_t(y);
    uint64_t results[] = uint64_t[](doubleBitsToUint64(x * y + x), doubleBitsToUint64(x / y),
        doubleBitsToUint64(sqrt(x)), doubleBitsToUint64(min(x, y)), doubleBitsToUint64(fract(x)),
        uint64_t(x), uint64_t(i / j), uint64_t(i % j), uint64_t(i << j), uint64_t(int(x * y)),
        floatBitsToUint(float(x * y)), floatBitsToUint(float(i)),
        packFloat2x16(f16vec2(h * g + h, h / g)), uint8_t(a), uint16_t(int16_t(h)),
        floatBitsToUint(subgroupAdd(a * b)), floatBitsToUint(subgroupInclusiveMin(a)),
        floatBitsToUint(subgroupShuffle(a, uint(b))), subgroupBallot(a < b).x);
    uint at = gl_GlobalInvocationID.x * 64;
    for (int k = 0; k < results.length(); k++) {
        words[at++] = uint(results[k]);
        words[at++] = uint(results[k] >> 32);
    }
}
