#version 450

layout(binding = 1000) uniform sampler2D map;
layout(location = 0) in vec4 mirrored;
layout(location = 0) out vec4 color;

void main() {
    color = texture(map, mirrored.xy);
}
