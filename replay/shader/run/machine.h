// The insides of programs, instances and machines.
#ifndef REPLAY_SHADER_RUN_MACHINE_H
#define REPLAY_SHADER_RUN_MACHINE_H

#include "replay/shader/run/code.h"
#include "replay/texture/sample.h"

// How the invocations of a compute shader fill batches: several batches for a large workgroup, or
// several small workgroups, which are neighbours in x, for a batch.
typedef struct GroupLayout {
    uint32_t invocations;
    uint32_t batches_per_group;
    uint32_t groups_per_batch;
    uint32_t lane_stride;  // from one workgroup of a batch to the next
    uint32_t shared_bytes; // of one workgroup
} GroupLayout;

struct ShaderProgram {
    Arena arena;
    ShaderInterface interface;
    const Instruction *prologue; // computes the scalars of a draw
    const Instruction *body;
    const uint32_t *table;

    // Going down from the registers: what the body takes from the prologue, then the own scalars of
    // either. `constants` is what the prologue starts with.
    const uint8_t *constants;
    uint32_t handed_bytes;
    uint32_t prologue_bytes;
    uint32_t scalar_bytes;
    uint32_t vector_count;
    uint32_t scratch_count; // rows of arrays that are indexed at run time

    GroupLayout layout;
    bool has_barriers;
    bool has_ordered_access; // atomics on buffers or images
    bool has_narrow_access;  // buffer accesses of one or two bytes

    // A derivative may see what a lane holds from a path that it did not take. Such a program skips
    // no divergent branch and samples for all lanes, so that every such value is defined.
    bool sees_idle_lanes;
};

struct ShaderInstance {
    const ShaderProgram *program;
    ShaderBindings bindings;
    const uint8_t *scalars; // the program's `handed_bytes`
};

typedef enum MachineFault { FAULT_NONE, FAULT_STEPS, FAULT_CANCELLED } MachineFault;

struct ShaderMachine {
    const ShaderProgram *program;
    const ShaderBindings *bindings;
    const ShaderHooks *hooks;
    uint8_t *registers;
    Lanes *scratch;
    LaneMask live;    // may have effects
    LaneMask running; // those and the helpers
    LaneMask started; // those that ran at first
    uint64_t steps;
    uint64_t step_limit;
    MachineFault fault;
    const Instruction *resume; // after a barrier

    TextureRequest plain_request;

    uint32_t system[SYSTEM_VALUE_COUNT];
    uint8_t *shared;
    uint32_t shared_size;
    struct Footprint *footprint; // set while workgroups run out of order
    uint64_t watched_slots;      // those, modulo 64, that reach what another thread may write

    const Runtime *runtime;
    uint8_t *memory;
    size_t capacity;
};

// Running in steps: up to each barrier, after which `resume` is set.
void ShaderMachine_Start(ShaderMachine *machine, LaneMask live, LaneMask helpers);
bool ShaderMachine_Resume(ShaderMachine *machine, RpError *error);

// Never NULL.
static inline const BoundResource *ShaderMachine_Resource(const ShaderMachine *machine,
                                                          uint32_t slot, uint32_t element) {
    static const BoundResource null_resource;
    const BoundArray *array = &machine->bindings->slots[slot];
    return element < array->count ? &array->elements[element] : &null_resource;
}

static inline bool ShaderMachine_IsShared(const ShaderMachine *machine, uint32_t slot) {
    return machine->watched_slots >> slot % 64 & 1;
}

// Does an atomic on `size` bytes, and returns what they held.
uint64_t Atomic_Apply(uint32_t operation, uint8_t *at, uint32_t size, uint64_t value,
                      uint64_t comparator);

#endif
