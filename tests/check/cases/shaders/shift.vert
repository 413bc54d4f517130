#version 450
layout(binding = 2) uniform Data { vec4 shift; };

void main() {
    gl_Position = shift + vec4(gl_VertexIndex / 2 * 4 - 1, gl_VertexIndex % 2 * 4 - 1, 0.5, 1);
}
