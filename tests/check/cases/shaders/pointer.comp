#version 450
#extension GL_EXT_buffer_reference : require
layout(buffer_reference) readonly buffer Data { vec4 data; };
layout(binding = 1) writeonly buffer Sink { vec4 sink; };
layout(push_constant) uniform Place { Data place; };

void main() {
    sink = place.data;
}
