#version 450
layout(binding = 3) uniform sampler2D image;
layout(binding = 1) writeonly buffer Sink { vec4 sink; };

void main() {
    sink = texelFetch(image, ivec2(0), 0);
}
