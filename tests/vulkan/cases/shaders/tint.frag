#version 460
layout(location = 0) out vec4 color;
layout(push_constant) uniform Constants { uint tint; };

void main() {
    color = unpackUnorm4x8(tint);
}
