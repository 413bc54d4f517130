#version 460
// Overlapping triangles, of which some have a corner at infinity, at NaN or behind the eye.
#extension GL_GOOGLE_include_directive : require
#include "awkward.glsl"
layout(location = 0) out vec2 value;

void main() {
    uint hash = gl_VertexIndex * 2654435761u;
    vec4 position = unpackSnorm4x8(hash ^ hash >> 13) * vec4(1.2, 1.2, 1, 0.3) + vec4(0, 0, 0.5, 1);
    if (gl_VertexIndex % 5 == 0) {
        position[gl_VertexIndex / 5 % 4] = Awkward(gl_VertexIndex / 20);
    }
    gl_Position = position;
    value = vec2(position.x, Awkward(gl_VertexIndex / 3));
}
