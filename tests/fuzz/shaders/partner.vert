#version 460
layout(location = 0) out vec4 value;
void main() {
    value = vec4(gl_VertexIndex & 1, gl_VertexIndex >> 1, 0.5, 1);
    gl_Position = vec4(value.xy * 2 - 1, 0.5, 1);
}
