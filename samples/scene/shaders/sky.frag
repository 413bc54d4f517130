#version 450

layout(push_constant) uniform Sky {
    float horizon; // its place on the screen
} sky;

layout(location = 0) in vec2 screen;
layout(location = 0) out vec4 color;

const vec3 haze = vec3(1.1, 0.86, 0.68);
const vec3 zenith = vec3(0.1, 0.24, 0.62);

void main() {
    float height = max(sky.horizon - screen.y, 0.0);
    color = vec4(mix(zenith, haze, exp(-7.0 * height)), 1.0);
}
