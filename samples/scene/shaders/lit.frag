#version 450
// A textured surface under a sun with shadows and a sky, fading into haze.

layout(binding = 0) uniform Frame { // b0
    mat4 view_projection;
    mat4 sun_view_projection;
    vec3 eye;
    vec3 sun_direction;
    vec3 sun_color;
} frame;
layout(binding = 1000) uniform texture2D shadow_map;         // t0
layout(binding = 3000) uniform samplerShadow shadow_sampler; // s0

layout(set = 1, binding = 1000) uniform texture2D albedo_map;   // t0, space1
layout(set = 1, binding = 3000) uniform sampler albedo_sampler; // s0, space1

layout(push_constant) uniform Object {
    mat4 model;
    vec4 tint;
    float texture_scale;
    float gloss;
    float metal;
} object;

layout(location = 0) in vec3 world_position;
layout(location = 1) in vec3 world_normal;
layout(location = 2) in vec2 texture_uv;
layout(location = 3) in vec3 shadow_position;
layout(location = 0) out vec4 color;

const vec3 haze = vec3(1.1, 0.86, 0.68);
const vec3 zenith = vec3(0.1, 0.24, 0.62);
const vec3 ground = vec3(0.3, 0.22, 0.16);

float Sunlight() {
    const float spread = 0.6 / 1024.0;
    float lit = 0.0;
    for (int tap = 0; tap < 4; tap++) {
        vec2 shift = spread * vec2(tap % 2 * 2 - 1, tap / 2 * 2 - 1);
        vec3 place = vec3(shadow_position.xy + shift, min(shadow_position.z, 1.0));
        lit += textureLod(sampler2DShadow(shadow_map, shadow_sampler), place, 0.0);
    }
    return lit / 4.0;
}

vec3 Surroundings(vec3 direction) {
    vec3 sky = mix(haze, zenith, sqrt(clamp(direction.y, 0.0, 1.0)));
    return mix(ground, sky, smoothstep(-0.15, 0.05, direction.y));
}

void main() {
    vec3 albedo = texture(sampler2D(albedo_map, albedo_sampler), texture_uv).rgb * object.tint.rgb;
    vec3 normal = normalize(world_normal);
    vec3 view = normalize(frame.eye - world_position);
    vec3 halfway = normalize(view + frame.sun_direction);
    vec3 sun = frame.sun_color * max(dot(normal, frame.sun_direction), 0.0) * Sunlight();
    vec3 ambient = mix(ground, vec3(0.24, 0.32, 0.52), normal.y * 0.5 + 0.5);

    float grazing = pow(1.0 - clamp(dot(normal, view), 0.0, 1.0), 5.0) * object.gloss;
    vec3 reflectance = mix(mix(vec3(0.04), albedo, object.metal), vec3(1.0), grazing);
    float sharpness = exp2(2.0 + 6.0 * object.gloss);
    float highlight = pow(max(dot(normal, halfway), 0.0), sharpness) * (sharpness + 8.0) / 12.0;

    vec3 light = albedo * (1.0 - 0.8 * object.metal) * (sun + ambient);
    light += reflectance * (sun * highlight + object.gloss * Surroundings(reflect(-view, normal)));
    float fog = smoothstep(11.0, 42.0, distance(frame.eye, world_position));
    color = vec4(mix(light, haze, fog), mix(object.tint.a, 1.0, grazing));
}
