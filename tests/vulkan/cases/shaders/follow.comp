// Follows a pointer in the push constants to one in a buffer, and doubles what that points to.
#version 460
#extension GL_EXT_buffer_reference : require
layout(local_size_x = 1) in;
layout(buffer_reference, buffer_reference_align = 4) buffer Word { uint value; };
layout(buffer_reference, buffer_reference_align = 8) buffer Link { Word word; };
layout(push_constant) uniform Constants { Link link; };

void main() {
    link.word.value *= 2;
}
