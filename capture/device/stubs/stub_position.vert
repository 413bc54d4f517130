#version 450
// The vertex stage of RP_STUB_CONSTANT_COLOR.

layout(location = 0) in vec4 position;

void main() {
    gl_Position = position;
    gl_PointSize = 1.0;
}
