#version 450
layout(binding = 4, rgba8) writeonly uniform image2D image;

void main() {
    imageStore(image, ivec2(0), vec4(1));
}
