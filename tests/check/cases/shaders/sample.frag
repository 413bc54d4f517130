#version 450
layout(binding = 3) uniform sampler2D image;
layout(location = 0) out vec4 color;

void main() {
    color = texelFetch(image, ivec2(0), 0);
}
