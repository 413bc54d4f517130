#version 450
// From light to the display's range, with a film's shoulder and toe.

layout(binding = 1000) uniform sampler2D scene; // t0

layout(push_constant) uniform Lens {
    float exposure;
    float vignette;
} lens;

layout(location = 0) in vec2 screen;
layout(location = 0) out vec4 color;

void main() {
    vec3 light = texelFetch(scene, ivec2(gl_FragCoord.xy), 0).rgb * lens.exposure;
    light *= 1.0 - lens.vignette * dot(screen, screen);
    vec3 curved = light * (light + 0.1);
    color = vec4(curved / (curved + 0.25 * light + 0.12), 1.0);
}
