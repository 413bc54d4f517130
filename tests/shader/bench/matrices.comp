// A product of matrices by tiles: shared memory and barriers.
#version 460
layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) readonly buffer Factors { float factors[]; };
layout(binding = 1) writeonly buffer Results { float product[]; };
shared float left[16][16];
shared float right[16][16];

void main() {
    uint tiles = uint(sqrt(gl_NumWorkGroups.x));
    uint size = tiles * 16;
    uvec2 own = gl_LocalInvocationID.xy;
    uvec2 at = uvec2(gl_WorkGroupID.x % tiles, gl_WorkGroupID.x / tiles) * 16 + own;
    float sum = 0.0;
    for (uint tile = 0; tile < size; tile += 16) {
        left[own.y][own.x] = factors[at.y * size + tile + own.x];
        right[own.y][own.x] = factors[(size + tile + own.y) * size + at.x];
        barrier();
        for (uint k = 0; k < 16; k++) {
            sum += left[own.y][k] * right[k][own.x];
        }
        barrier();
    }
    product[at.y * size + at.x] = sum;
}
