#version 450
layout(binding = 6) readonly buffer Data { vec4 data; } choices[2];
layout(binding = 1) writeonly buffer Sink { vec4 sink; };
layout(push_constant) uniform Choice { uint choice; };

void main() {
    sink = choices[choice].data;
}
