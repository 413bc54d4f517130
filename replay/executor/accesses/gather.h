// Building the list of a step's accesses.
#ifndef REPLAY_EXECUTOR_ACCESSES_GATHER_H
#define REPLAY_EXECUTOR_ACCESSES_GATHER_H

#include "replay/executor/machine.h"

typedef enum Detail {
    DETAIL_STATES,  // enough to check states: byte ranges are generous, and arrays that shaders
                    // only read are left out unless states are strict
    DETAIL_RANGES,  // all that the step may reach
    DETAIL_TOUCHED, // of that, what shaders have reported
} Detail;

typedef struct Gather {
    Executor *executor;
    Detail detail;
    RpError *error;
} Gather;

// Fills `executor->accesses`.
bool Executor_Gather(Executor *executor, Detail detail, RpError *error);

// Each adds `access` with its resource and range filled in. An empty range adds nothing.
bool Gather_Add(const Gather *gather, Access access);
bool Gather_Bytes(const Gather *gather, Access access, RpBuffer buffer, uint64_t offset,
                  uint64_t size);
bool Gather_Region(const Gather *gather, Access access, TextureObject *texture,
                   RpTextureRegion region);

// A draw's or dispatch's own.
bool Gather_Work(const Gather *gather);
bool Gather_Descriptors(const Gather *gather);
bool Gather_Condition(const Gather *gather);

// The open pass's attachments, as each kind of command uses them.
bool Gather_Loads(const Gather *gather);
bool Gather_Stores(const Gather *gather);
bool Gather_Clears(const Gather *gather, const RpCmdClearAttachments *command);
bool Gather_Targets(const Gather *gather);

// Whether only running the shader tells which of a binding's elements it uses.
static inline bool ShaderBinding_IsArray(const ShaderBinding *binding) {
    return binding->count != 1;
}

#endif
