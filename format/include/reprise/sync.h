// The vocabulary of synchronisation: stages, accesses, barriers and points on fences.
#ifndef REPRISE_SYNC_H
#define REPRISE_SYNC_H

#include <reprise/resources.h>

typedef enum RpStageBits {
    RP_STAGE_TOP = 1U << 0,
    RP_STAGE_INDIRECT = 1U << 1,
    RP_STAGE_INDEX_INPUT = 1U << 2,
    RP_STAGE_VERTEX_INPUT = 1U << 3,
    RP_STAGE_VERTEX_SHADER = 1U << 4,
    RP_STAGE_TESS_CONTROL_SHADER = 1U << 5,
    RP_STAGE_TESS_EVALUATION_SHADER = 1U << 6,
    RP_STAGE_GEOMETRY_SHADER = 1U << 7,
    RP_STAGE_STREAM_OUTPUT = 1U << 8,
    RP_STAGE_EARLY_TESTS = 1U << 9,
    RP_STAGE_FRAGMENT_SHADER = 1U << 10,
    RP_STAGE_LATE_TESTS = 1U << 11,
    RP_STAGE_COLOR_OUTPUT = 1U << 12,
    RP_STAGE_COMPUTE_SHADER = 1U << 13,
    RP_STAGE_COPY = 1U << 14,
    RP_STAGE_BLIT = 1U << 15,
    RP_STAGE_RESOLVE = 1U << 16,
    RP_STAGE_CLEAR = 1U << 17,
    RP_STAGE_CONDITION = 1U << 18,
    RP_STAGE_HOST = 1U << 19,
    RP_STAGE_BOTTOM = 1U << 20,
    RP_STAGE_ALL_GRAPHICS = 1U << 21,
    RP_STAGE_ALL_COMMANDS = 1U << 22,
} RpStageBits;
typedef uint32_t RpStageFlags;

typedef enum RpAccessBits {
    RP_ACCESS_INDIRECT_READ = 1U << 0,
    RP_ACCESS_INDEX_READ = 1U << 1,
    RP_ACCESS_VERTEX_READ = 1U << 2,
    RP_ACCESS_CONSTANT_READ = 1U << 3,
    RP_ACCESS_INPUT_ATTACHMENT_READ = 1U << 4,
    RP_ACCESS_SAMPLED_READ = 1U << 5,
    RP_ACCESS_STORAGE_READ = 1U << 6,
    RP_ACCESS_STORAGE_WRITE = 1U << 7,
    RP_ACCESS_COLOR_READ = 1U << 8,
    RP_ACCESS_COLOR_WRITE = 1U << 9,
    RP_ACCESS_DEPTH_STENCIL_READ = 1U << 10,
    RP_ACCESS_DEPTH_STENCIL_WRITE = 1U << 11,
    RP_ACCESS_TRANSFER_READ = 1U << 12,
    RP_ACCESS_TRANSFER_WRITE = 1U << 13,
    RP_ACCESS_HOST_READ = 1U << 14,
    RP_ACCESS_HOST_WRITE = 1U << 15,
    RP_ACCESS_STREAM_OUTPUT_WRITE = 1U << 16,
    RP_ACCESS_STREAM_COUNTER_READ = 1U << 17,
    RP_ACCESS_STREAM_COUNTER_WRITE = 1U << 18,
    RP_ACCESS_CONDITION_READ = 1U << 19,
    RP_ACCESS_ANY_READ = 1U << 20,
    RP_ACCESS_ANY_WRITE = 1U << 21,
} RpAccessBits;
typedef uint32_t RpAccessFlags;

// A barrier that moves a resource between queues is recorded on both; the state changes once.
typedef enum RpHandover {
    RP_HANDOVER_NONE = 0,
    RP_HANDOVER_RELEASE = 1,
    RP_HANDOVER_ACQUIRE = 2,
} RpHandover;

// Orders accesses to one texture, one buffer range or, with neither, all memory.
// When `after` is not undefined, the resource goes from `before`, which is checked, to `after`.
// An undefined `before` matches any state and gives up the contents.
typedef struct RpBarrier {
    RpStageFlags src_stages;
    RpAccessFlags src_access;
    RpStageFlags dst_stages;
    RpAccessFlags dst_access;
    RpTexture texture;
    RpSubresources subresources;
    RpState before;
    RpState after;
    RpBufferRange range;
    RpHandover handover;
} RpBarrier;

// Every fence is a timeline: its value only grows.
typedef struct RpFencePoint {
    RpFence fence;
    uint64_t value;
    RpStageFlags stages; // those that wait, or that the signal follows; 0: all
} RpFencePoint;

typedef enum RpQueueKind {
    RP_QUEUE_GRAPHICS = 0,
    RP_QUEUE_COMPUTE = 1,
    RP_QUEUE_COPY = 2,
} RpQueueKind;

#endif
