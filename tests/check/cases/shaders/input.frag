#version 450
layout(binding = 5, input_attachment_index = 0) uniform subpassInput image;
layout(location = 0) out vec4 color;

void main() {
    color = subpassLoad(image);
}
