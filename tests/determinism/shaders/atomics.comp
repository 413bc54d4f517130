#version 460
// Results that depend on the order of atomics.
layout(local_size_x = 48) in;
layout(binding = 0) buffer Results { uint words[]; };
shared uint last;

void main() {
    uint id = gl_GlobalInvocationID.x;
    uint ticket = atomicAdd(words[0], 1);
    words[16 + ticket] = id ^ atomicExchange(last, id) << 8 ^ atomicExchange(words[1 + id % 7], id) << 16;
}
