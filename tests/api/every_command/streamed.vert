#version 450

layout(location = 0) in vec4 position;
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 16) out vec4 mirrored;

layout(push_constant) uniform Root { vec2 shift; };

void main() {
    gl_Position = position + vec4(shift, 0.0, 0.0);
    mirrored = position * vec4(-1.0, -1.0, 1.0, 1.0);
}
