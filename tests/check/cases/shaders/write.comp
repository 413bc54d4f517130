#version 450
layout(binding = 0) writeonly buffer Data { vec4 data; };

void main() {
    data = vec4(0);
}
