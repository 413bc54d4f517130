// Little arithmetic on structs in a buffer.
#version 460
layout(local_size_x = 256) in;
struct Particle { vec4 place; vec4 speed; };
layout(binding = 0) readonly buffer Before { Particle before[]; };
layout(binding = 1) writeonly buffer After { Particle after[]; };

void main() {
    Particle particle = before[gl_GlobalInvocationID.x];
    particle.speed.y -= 0.1;
    particle.place += particle.speed * 0.01;
    if (particle.place.y < 0.2) {
        particle.speed = reflect(particle.speed, vec4(0, 1, 0, 0));
    }
    after[gl_GlobalInvocationID.x] = particle;
}
