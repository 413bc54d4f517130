// Atomics in shared memory and in a buffer.
#version 460
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Values { float values[]; };
layout(binding = 1) buffer Results { uint totals[]; };
shared uint counts[256];

void main() {
    counts[gl_LocalInvocationIndex] = 0;
    barrier();
    for (uint i = 0; i < 8; i++) {
        atomicAdd(counts[uint(values[gl_GlobalInvocationID.x + i * 4096] * 255.0)], 1);
    }
    barrier();
    atomicAdd(totals[gl_LocalInvocationIndex], counts[gl_LocalInvocationIndex]);
}
