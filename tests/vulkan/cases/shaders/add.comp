// Adds a constant to each input word, and writes it from word `first` of the output on.
#version 460
layout(local_size_x = 1) in;
layout(constant_id = 3) const uint addend = 1;
layout(binding = 0) buffer Inputs { uint inputs[]; }; // not `readonly`: the layer must see for itself
layout(binding = 1) buffer Outputs { uint outputs[]; };
layout(push_constant) uniform Constants { uint first; };

void main() {
    outputs[first + gl_GlobalInvocationID.x] = inputs[gl_GlobalInvocationID.x] + addend;
}
