// Arithmetic in a loop that lanes leave at different times.
#version 460
layout(local_size_x = 64) in;
layout(binding = 1) writeonly buffer Results { uint results[]; };

void main() {
    uint id = gl_GlobalInvocationID.x;
    vec2 c = vec2(id % 512, id / 512) / 256.0 - vec2(1.5, 1.0);
    vec2 z = c;
    uint steps = 0;
    for (; steps < 200 && dot(z, z) < 4.0; steps++) {
        z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
    }
    results[id] = steps;
}
