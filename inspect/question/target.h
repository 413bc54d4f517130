// The resource and the moment whose contents a user means, with what they leave unsaid filled in.
#ifndef INSPECT_QUESTION_TARGET_H
#define INSPECT_QUESTION_TARGET_H

#include "inspect/walk.h"

typedef struct Target {
    RpObject resource;
    uint64_t at;
    uint64_t frame; // that of `at`
    uint32_t mip;
    uint32_t layer;
    RpAspectFlags aspect;      // 0: the first that the texture has
    RpReadbackRegion readback; // how the command reads the resource back, if it does
} Target;

// Fills in what the question leaves open. A missing resource is the command's main output of the
// `wanted` kind, or else its input; a missing command is the last to write the resource; with both
// missing it is the last frame's output. A texture may be a buffer that holds an image.
bool Target_Find(Target *target, Inspection *inspection, ObjectKind wanted, RpError *error);

// The resource as the walk has it now. Fails the walk, and returns NULL, unless it is live.
const Resource *Target_Resource(const Target *target, Walk *walk);

// How well an access serves as what its command is about.
typedef enum Rank {
    RANK_NONE,
    RANK_READ,
    RANK_WRITTEN,
    RANK_DEPTH,
    RANK_COLOR,
    RANK_RESOLVED,
    RANK_OUTPUT,
} Rank;

// A texture may be a buffer that holds an image.
Rank Access_Rank(const Access *access, const Step *step, ObjectKind wanted);

// The first subresource that the access reaches, at its step.
void Target_TakeAccess(Target *target, const Access *access, const Step *step);

// Whether the access reaches the resource's memory, itself or through an alias.
bool Access_Reaches(const Access *access, const Resource *resource);

#endif
