#version 450

layout(binding = 0) uniform Frame { // b0
    mat4 view_projection;
    mat4 sun_view_projection;
    vec3 eye;
    vec3 sun_direction;
    vec3 sun_color;
} frame;

layout(push_constant) uniform Object {
    mat4 model;
    vec4 tint;
    float texture_scale;
    float gloss;
    float metal;
} object;

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 offset;

layout(location = 0) out vec3 world_position;
layout(location = 1) out vec3 world_normal;
layout(location = 2) out vec2 texture_uv;
layout(location = 3) out vec3 shadow_position;

void main() {
    world_position = (object.model * vec4(position, 1.0)).xyz + offset;
    world_normal = normalize(mat3(object.model) * normal);
    texture_uv = uv * object.texture_scale;
    shadow_position = (frame.sun_view_projection * vec4(world_position, 1.0)).xyz;
    shadow_position.xy = shadow_position.xy * 0.5 + 0.5;
    gl_Position = frame.view_projection * vec4(world_position, 1.0);
}
