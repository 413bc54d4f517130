// Puts a stain into words, and pairs the accesses of two commands.
#ifndef DIFF_TRACE_CONTENTS_H
#define DIFF_TRACE_CONTENTS_H

#include "diff/compare/duet.h"

// Its first element and the commands that wrote it, as `texel (3, 4) ... in texture "albedo"`.
Input Stain_Describe(const Stain *stain, const Duet *duet, const Region pair[SIDE_COUNT],
                     Strings *strings);

// The stain's cause, which it has. If that wrote `target` and does not yet know to what effect, it
// learns it here.
Cause *Stain_Source(const Stain *stain, const char *target, const Region pair[SIDE_COUNT]);

static inline bool Access_IsTest(const Access *access) {
    return access->role == ROLE_DEPTH_TARGET || access->role == ROLE_STENCIL_TARGET;
}

static inline bool Access_IsAttachment(const Access *access) {
    return access->role == ROLE_COLOR_TARGET || Access_IsTest(access);
}

// Of another command's accesses, the one that plays the part of `access`, or NULL. It is likeliest
// to be at `hint`.
const Access *Accesses_FindPart(const AccessList *accesses, const Access *access, size_t hint);

#endif
