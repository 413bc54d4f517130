// Copies one word from each kind of descriptor.
#version 460
layout(local_size_x = 1) in;
layout(binding = 0) buffer Outputs { uint outputs[]; };
layout(binding = 1) uniform First { uint first; };
layout(binding = 2) uniform Second { uint second; };
layout(binding = 4) uniform Dynamic { uint moved; };
layout(binding = 5) uniform usamplerBuffer texels;
layout(binding = 6) uniform sampler immutable;
layout(binding = 7) uniform texture2D picture;
layout(binding = 8) uniform Inline { uint low; uint high; };

void main() {
    outputs[0] = first;
    outputs[1] = second;
    outputs[2] = moved;
    outputs[3] = texelFetch(texels, 1).r;
    outputs[4] = packUnorm4x8(textureLod(sampler2D(picture, immutable), vec2(0.5), 0));
    outputs[5] = low;
    outputs[6] = high;
}
