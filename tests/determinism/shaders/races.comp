#version 460
// Plain reads and writes of the same words from every workgroup.
layout(local_size_x = 100) in;
layout(binding = 0) buffer Results { uint words[]; };

void main() {
    uint id = gl_GlobalInvocationID.x;
    for (uint round = 0; round < 1 + id % 5; round++) {
        words[(id * 2654435761u >> 20) + round] = words[(id * 7 + round) % 4096] * 31 + id;
    }
}
