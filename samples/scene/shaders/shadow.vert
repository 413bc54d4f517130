#version 450
// Depth as the sun sees it, pushed back a little so that no surface shadows itself.

struct Light {
    mat4 view_projection;
    float bias;
};

layout(push_constant) uniform Caster {
    mat4 model;
    Light light;
};

layout(location = 0) in vec3 position;
layout(location = 3) in vec3 offset;

void main() {
    vec3 world = (model * vec4(position, 1.0)).xyz + offset;
    gl_Position = light.view_projection * vec4(world, 1.0);
    gl_Position.z += light.bias;
}
