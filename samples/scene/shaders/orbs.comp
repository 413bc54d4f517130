#version 450
// Moves the orbs along their ring.

layout(local_size_x = 16) in;

layout(push_constant) uniform Ring {
    float time;
    float radius;
    uint count;
} ring;

layout(binding = 2000) writeonly buffer Orbs { vec4 offsets[]; } orbs; // u0

void main() {
    uint orb = gl_GlobalInvocationID.x;
    if (orb < ring.count) {
        float angle = 6.2831853 * float(orb) / float(ring.count) + 0.6 * ring.time;
        float height = 1.25 + 0.3 * sin(2.0 * angle + ring.time);
        orbs.offsets[orb] = vec4(ring.radius * cos(angle), height, ring.radius * sin(angle), 0.0);
    }
}
