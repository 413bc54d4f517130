#version 450
// Counts the bytes of a buffer: each group in shared memory first, then all of them together.

layout(local_size_x = 256) in;

layout(binding = 1000) readonly buffer Text { uint words[]; } text;     // t0
layout(binding = 2000) buffer Histogram { uint bins[256]; } histogram;  // u0

shared uint bins[256];

void main() {
    uint bin = gl_LocalInvocationIndex;
    bins[bin] = 0;
    barrier();
    uint word = text.words[gl_GlobalInvocationID.x];
    for (int shift = 0; shift < 32; shift += 8) {
        atomicAdd(bins[bitfieldExtract(word, shift, 8)], 1);
    }
    barrier();
    atomicAdd(histogram.bins[bin], bins[bin]);
}
