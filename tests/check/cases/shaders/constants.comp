#version 450
layout(binding = 2) uniform Data { vec4 data; };
layout(binding = 1) writeonly buffer Sink { vec4 sink; };

void main() {
    sink = data;
}
