#version 450
layout(binding = 0) writeonly buffer Data { vec4 data; };
layout(location = 0) out vec4 color;

void main() {
    data = vec4(0);
    color = vec4(1);
}
