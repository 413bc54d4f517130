#include "replay/hazards/stages.h"

enum {
    // These bits rise in the logical order of the graphics pipeline.
    STAGES_GRAPHICS = (RP_STAGE_COLOR_OUTPUT << 1) - RP_STAGE_INDIRECT,
    STAGES_DEVICE = (1 << STAGE_COUNT) - 1 - RP_STAGE_HOST,
};

RpStageFlags Stages_Named(RpStageFlags stages) {
    if (stages & RP_STAGE_ALL_GRAPHICS) {
        stages |= RP_STAGE_TOP | STAGES_GRAPHICS | RP_STAGE_CONDITION;
    }
    if (stages & RP_STAGE_ALL_COMMANDS) {
        stages |= STAGES_DEVICE;
    }
    return stages & ((1U << STAGE_COUNT) - 1);
}

RpStageFlags Stages_AndEarlier(RpStageFlags stages) {
    stages = Stages_Named(stages & RP_STAGE_BOTTOM ? stages | RP_STAGE_ALL_COMMANDS : stages);
    const RpStageFlags graphics = stages & STAGES_GRAPHICS;
    if (graphics != 0) {
        stages |= UINT32_MAX >> __builtin_clz(graphics);
    }
    return stages | RP_STAGE_TOP | (stages & RP_STAGE_COMPUTE_SHADER ? RP_STAGE_INDIRECT : 0);
}

RpStageFlags Stages_AndLater(RpStageFlags stages) {
    stages = Stages_Named(stages & RP_STAGE_TOP ? stages | RP_STAGE_ALL_COMMANDS : stages);
    const RpStageFlags graphics = stages & STAGES_GRAPHICS;
    stages |= (graphics | -graphics) & STAGES_GRAPHICS;
    return stages | RP_STAGE_BOTTOM | (stages & RP_STAGE_INDIRECT ? RP_STAGE_COMPUTE_SHADER : 0);
}

RpAccessFlags Access_Named(RpAccessFlags access) {
    const RpAccessFlags single = RP_ACCESS_ANY_READ - 1;
    // These two are Vulkan's shader read, which Khronos validation takes to cover uniform reads.
    const RpAccessFlags shader_read = RP_ACCESS_SAMPLED_READ | RP_ACCESS_STORAGE_READ;
    access |= (access & shader_read) == shader_read ? RP_ACCESS_CONSTANT_READ : 0;
    return (access | (access & RP_ACCESS_ANY_READ ? ~(RpAccessFlags)ACCESS_WRITES : 0) |
            (access & RP_ACCESS_ANY_WRITE ? ACCESS_WRITES : 0)) &
           single;
}

// clang-format off
#define USAGE(stage, access) {RP_STAGE_##stage, RP_ACCESS_##access}
#define SHADER(stage) USAGE(stage, CONSTANT_READ), USAGE(stage, SAMPLED_READ), \
                      USAGE(stage, STORAGE_READ), USAGE(stage, STORAGE_WRITE)
#define BOTH(stage, what) USAGE(stage, what##_READ), USAGE(stage, what##_WRITE)

static const struct {
    RpStageFlags stage;
    RpAccessFlags access;
} usages[] = {
    USAGE(INDIRECT, INDIRECT_READ), USAGE(INDIRECT, STREAM_COUNTER_READ),
    USAGE(INDEX_INPUT, INDEX_READ), USAGE(VERTEX_INPUT, VERTEX_READ),
    SHADER(VERTEX_SHADER), SHADER(TESS_CONTROL_SHADER), SHADER(TESS_EVALUATION_SHADER),
    SHADER(GEOMETRY_SHADER), SHADER(FRAGMENT_SHADER), SHADER(COMPUTE_SHADER),
    USAGE(FRAGMENT_SHADER, INPUT_ATTACHMENT_READ),
    USAGE(STREAM_OUTPUT, STREAM_OUTPUT_WRITE), BOTH(STREAM_OUTPUT, STREAM_COUNTER),
    BOTH(EARLY_TESTS, DEPTH_STENCIL), BOTH(LATE_TESTS, DEPTH_STENCIL), BOTH(COLOR_OUTPUT, COLOR),
    BOTH(COPY, TRANSFER), BOTH(BLIT, TRANSFER), BOTH(RESOLVE, TRANSFER),
    USAGE(CLEAR, TRANSFER_WRITE), USAGE(CONDITION, CONDITION_READ), BOTH(HOST, HOST),
};
// clang-format on

_Static_assert(COUNT_OF(usages) == USAGE_COUNT, "each usage has a clock");

Usages Usages_Of(RpStageFlags stages, RpAccessFlags access) {
    stages = Stages_Named(stages);
    access = Access_Named(access);
    Usages found = 0;
    for (size_t i = 0; i < USAGE_COUNT; i++) {
        found |= (Usages)((stages & usages[i].stage) && (access & usages[i].access)) << i;
    }
    return found;
}
