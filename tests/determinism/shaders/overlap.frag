#version 460
// Fragments that race on a buffer, and blend awkward values.
layout(binding = 0) buffer Results { uint words[]; };
layout(location = 0) in vec2 value;
layout(location = 0) out vec4 colour;

void main() {
    uint ticket = atomicAdd(words[0], 1);
    words[1 + ticket % 4096] += floatBitsToUint(value.x + dFdx(value.y));
    colour = vec4(value, float(ticket % 256) / 255, 0.5);
}
