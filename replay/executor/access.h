// What a command reads and writes. State checks, the barrier check, the diff's search for a cause,
// resource histories and trim all work from this one list.
#ifndef REPLAY_EXECUTOR_ACCESS_H
#define REPLAY_EXECUTOR_ACCESS_H

#include "replay/objects/objects.h"

typedef enum AccessRole {
    ROLE_HOST_WRITE,
    ROLE_READBACK,
    ROLE_PRESENT,
    ROLE_COPY_SOURCE,
    ROLE_COPY_DEST, // clears, fills and query resolves too
    ROLE_INDIRECT,
    ROLE_CONDITION,
    ROLE_INDEX,
    ROLE_VERTEX,
    ROLE_CONSTANTS,
    ROLE_SAMPLED,
    ROLE_STORAGE,
    ROLE_POINTER, // through a device address
    ROLE_INPUT_ATTACHMENT,
    ROLE_COLOR_TARGET,
    ROLE_DEPTH_TARGET,
    ROLE_STENCIL_TARGET,
    ROLE_RESOLVE_TARGET,
    ROLE_STREAM_OUTPUT,
    ROLE_STREAM_COUNTER,
    ROLE_COUNT,
} AccessRole;

typedef struct Access {
    Resource *resource;
    AccessRole role;
    RpStageFlags stages; // these two are what synchronisation sees: to it, a pass's store writes
    RpAccessFlags access;
    bool reads;      // the result may depend on what was there
    bool writes;     // the contents may change
    bool replaces;   // every byte or texel of the range below is written, whatever was there
    bool discards;   // a don't-care load or store: the contents count as never written
    uint64_t offset; // a buffer's bytes
    uint64_t size;
    RpSubresources subresources; // a texture's, with no zero left for a default
    RpTextureRegion box;         // x to depth within them, if the command bounds them; else zero
    RpState declared;            // the state that the program says it is in; 0: none
    uint32_t slot;               // the index of the region, attachment, vertex or stream buffer

    // For an access through a descriptor. `slot` is then its place in the program's bindings.
    const RpDescriptor *descriptor;
    RpShaderStage shader;
    uint32_t set;
} Access;

typedef struct Accesses {
    const Access *items;
    size_t count;
} Accesses;

// "sampled", "color_target" and so on.
const char *AccessRole_Name(AccessRole role);

// "is sampled", "is a colour attachment" and so on.
const char *AccessRole_Verb(AccessRole role);

// Whether a resource in `state` may be used as `access` does.
bool Access_AllowsState(const Access *access, RpState state);

// The state that suits `access` best.
RpState Access_UsualState(const Access *access);

// The stages and accesses that a state allows: the scope of a Transition's side.
void State_Scope(RpState state, RpStageFlags *stages, RpAccessFlags *access);

#endif
