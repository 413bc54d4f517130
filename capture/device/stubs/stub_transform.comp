#version 450
// RP_STUB_TRANSFORM. The invocations stride over the buffers, so any number of groups covers them.

layout(local_size_x = 64) in;

layout(constant_id = 0) const float scale = 1.0;
layout(constant_id = 1) const float bias = 0.0;

layout(binding = 1000) readonly buffer Source { float values[]; } source;
layout(binding = 2000) writeonly buffer Result { float values[]; } result;

void main() {
    uint count = uint(min(source.values.length(), result.values.length()));
    uint stride = gl_NumWorkGroups.x * gl_WorkGroupSize.x;
    for (uint i = gl_GlobalInvocationID.x; i < count; i += stride) {
        result.values[i] = source.values[i] * scale + bias;
    }
}
