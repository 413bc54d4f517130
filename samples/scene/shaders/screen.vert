#version 450
// One triangle over the whole target, on the far plane.

layout(location = 0) out vec2 screen; // from -1 to 1

void main() {
    screen = vec2(gl_VertexIndex % 2, gl_VertexIndex / 2) * 4.0 - 1.0;
    gl_Position = vec4(screen, 1.0, 1.0);
}
