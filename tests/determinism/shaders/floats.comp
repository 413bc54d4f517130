#version 460
// NaNs, infinities, denormals and conversions out of range, in every pairing.
#extension GL_GOOGLE_include_directive : require
#include "awkward.glsl"
layout(local_size_x = 16) in;

void main() {
    float a = Awkward(gl_LocalInvocationIndex);
    float b = Awkward(gl_WorkGroupID.x);
    int i = floatBitsToInt(a);
    int j = gl_WorkGroupID.x == 3 ? -1 : floatBitsToInt(b);
    float floats[] = float[](a + b, a * b, a / b, a * b + a, min(a, b), max(a, b), mod(a, b), -a,
        pow(a, b), atan(a, b), sin(a), tan(a), exp(a), log(a), sqrt(a), inversesqrt(a), fract(a),
        round(a), floor(a), clamp(a, b, 1), smoothstep(a, b, 0.5), ldexp(a, j), float(uint(i)),
        asin(a), sinh(a), sign(a), normalize(vec2(a, b)).x);
    uint integers[] = uint[](int(a), uint(a), packHalf2x16(vec2(a, b)), packUnorm4x8(vec4(a, b, a, b)),
        packSnorm2x16(vec2(a, b)), i / j, i % j, uint(i) / uint(j), i << j, i >> j,
        bitfieldExtract(i, j, i), findMSB(i));
    uint at = gl_GlobalInvocationID.x * 64;
    for (int k = 0; k < floats.length(); k++) {
        words[at++] = floatBitsToUint(floats[k]);
    }
    for (int k = 0; k < integers.length(); k++) {
        words[at++] = integers[k];
    }
}
