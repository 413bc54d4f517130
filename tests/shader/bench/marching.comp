// Ray marching: calls, branches and transcendental functions.
#version 460
layout(local_size_x = 64) in;
layout(binding = 1) writeonly buffer Results { float results[]; };

float Distance(vec3 at) {
    float ground = at.y + 1.0 + 0.1 * sin(3.0 * at.x) * cos(2.0 * at.z);
    return min(ground, length(vec3(mod(at.x, 2.0) - 1.0, at.y, at.z - 3.0)) - 0.7);
}

void main() {
    uint id = gl_GlobalInvocationID.x;
    vec3 ray = normalize(vec3(vec2(id % 512, id / 512) / vec2(256, 128) - 1.0, 1.0));
    float reach = 0.0;
    for (int i = 0; i < 48; i++) {
        float gap = Distance(ray * reach);
        if (gap < 0.002 || reach > 20.0) {
            break;
        }
        reach += gap;
    }
    float light = clamp(Distance(ray * reach + vec3(0, 0.05, 0)) * 20.0, 0.0, 1.0);
    results[id] = pow(light * exp(-0.1 * reach), 1.0 / 2.2);
}
