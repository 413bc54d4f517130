#version 450
// The variant of tone_map.frag that clips highlights, for --bug shader.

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
    color = vec4(min(light, 1.0), 1.0);
}
