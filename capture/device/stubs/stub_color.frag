#version 450
// The fragment stage of RP_STUB_CONSTANT_COLOR: one colour for every target.

layout(constant_id = 0) const float red = 0.0;
layout(constant_id = 1) const float green = 0.0;
layout(constant_id = 2) const float blue = 0.0;
layout(constant_id = 3) const float alpha = 0.0;

layout(location = 0) out vec4 targets[8];

void main() {
    vec4 color = vec4(red, green, blue, alpha);
    targets = vec4[](color, color, color, color, color, color, color, color);
}
