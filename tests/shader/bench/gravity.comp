// A long loop that all lanes take together, over memory that they all read.
#version 460
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Bodies { vec4 bodies[]; };
layout(binding = 1) writeonly buffer Results { vec4 pulls[]; };

void main() {
    vec3 place = bodies[gl_GlobalInvocationID.x].xyz;
    vec3 pull = vec3(0);
    for (uint i = 0; i < gl_NumWorkGroups.x * 4; i++) {
        vec3 towards = bodies[i].xyz - place;
        float nearness = inversesqrt(dot(towards, towards) + 0.01);
        pull += towards * (bodies[i].w * nearness * nearness * nearness);
    }
    pulls[gl_GlobalInvocationID.x] = vec4(pull, 0);
}
