// What the stage and access masks of a barrier stand for, by the rules of Vulkan.
#ifndef REPLAY_HAZARDS_STAGES_H
#define REPLAY_HAZARDS_STAGES_H

#include "format/base/macros.h"

#include <reprise/sync.h>

enum {
    STAGE_COUNT = 21, // the single stages: the bits below RP_STAGE_ALL_GRAPHICS
    USAGE_COUNT = 48, // the pairs of a stage and an access that it can make

    STAGES_TESTS = RP_STAGE_EARLY_TESTS | RP_STAGE_LATE_TESTS,
    STAGES_TRANSFER = RP_STAGE_COPY | RP_STAGE_BLIT | RP_STAGE_RESOLVE | RP_STAGE_CLEAR,
    STAGES_FRAMEBUFFER = STAGES_TESTS | RP_STAGE_FRAGMENT_SHADER | RP_STAGE_COLOR_OUTPUT,
    ACCESS_WRITES = RP_ACCESS_STORAGE_WRITE | RP_ACCESS_COLOR_WRITE |
                    RP_ACCESS_DEPTH_STENCIL_WRITE | RP_ACCESS_TRANSFER_WRITE |
                    RP_ACCESS_HOST_WRITE | RP_ACCESS_STREAM_OUTPUT_WRITE |
                    RP_ACCESS_STREAM_COUNTER_WRITE | RP_ACCESS_ANY_WRITE,
};

// A bit for each of the USAGE_COUNT pairs.
typedef uint64_t Usages;

// Walks the bit numbers of a mask: `EACH_BIT(stage, stages) { ... }`.
#define EACH_BIT(bit, mask)                                                                        \
    for (uint64_t bit##_left = (mask), bit;                                                        \
         bit##_left != 0 && (bit = (uint64_t)__builtin_ctzll(bit##_left), true);                   \
         bit##_left &= bit##_left - 1)

// The single stages that a mask names. Only these have their accesses ordered.
RpStageFlags Stages_Named(RpStageFlags stages);

// Those, and all that are logically earlier or later: the two scopes of an execution dependency.
RpStageFlags Stages_AndEarlier(RpStageFlags stages);
RpStageFlags Stages_AndLater(RpStageFlags stages);

// The single accesses that a mask names.
RpAccessFlags Access_Named(RpAccessFlags access);

Usages Usages_Of(RpStageFlags stages, RpAccessFlags access);

#endif
