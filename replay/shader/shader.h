// Running SPIR-V over batches of 64 invocations.
//
//     ShaderProgram    one entry point, translated once; immutable, shared among threads
//     ShaderInstance   a program with the bindings of one draw; immutable, shared among threads
//     ShaderMachine    one thread's registers; it runs instances of any program
#ifndef REPLAY_SHADER_SHADER_H
#define REPLAY_SHADER_SHADER_H

#include "format/base/arena.h"
#include "replay/runtime/bound.h"
#include "replay/runtime/lanes.h"
#include "replay/runtime/runtime.h"
#include "replay/shader/interface.h"

typedef struct ShaderProgram ShaderProgram;
typedef struct ShaderInstance ShaderInstance;
typedef struct ShaderMachine ShaderMachine;

// Keeps nothing of `desc`. `limits` may be NULL, and `isa` ISA_AUTO.
ShaderProgram *ShaderProgram_Create(const RpShaderDesc *desc, const Limits *limits, Isa isa,
                                    RpError *error);
void ShaderProgram_Destroy(ShaderProgram *program);
const ShaderInterface *ShaderProgram_Interface(const ShaderProgram *program);

// Computes all that is the same throughout a draw, reading constant buffers and push constants.
// It copies `bindings` but not what that points to. NULL when the arena has no memory.
const ShaderInstance *ShaderInstance_Create(Arena *arena, const ShaderProgram *program,
                                            const ShaderBindings *bindings);

// What a stage asks of the rasteriser while it runs. Each stage uses only its own fields.
typedef enum ShaderInterpolateAt {
    SHADER_AT_CENTROID,
    SHADER_AT_SAMPLE, // `x` holds sample numbers
    SHADER_AT_OFFSET, // `x` and `y` hold offsets from the pixel's centre
} ShaderInterpolateAt;

typedef struct ShaderHooks {
    void *context;

    // Fragment: evaluates `interface->inputs[input]`, which is not flat, for all lanes.
    void (*interpolate)(void *context, uint32_t input, ShaderInterpolateAt at, const Lanes *x,
                        const Lanes *y, Lanes *result);

    // Geometry: the output registers hold the vertex for the length of the call.
    void (*emit_vertex)(void *context, uint32_t stream, LaneMask lanes);
    void (*end_primitive)(void *context, uint32_t stream, LaneMask lanes);

    // Tessellation and geometry: patches in memory, as interface.h lays them out.
    const uint32_t *input_patches;
    uint32_t input_words;
    uint32_t *output_patches; // of a control shader; zero them first
    uint32_t output_words;
} ShaderHooks;

// Borrows `runtime`. NULL when memory runs out.
ShaderMachine *ShaderMachine_Create(const Runtime *runtime);
void ShaderMachine_Destroy(ShaderMachine *machine);

// Readies the machine for `instance` by copying a few hundred bytes. It borrows `hooks`, which may
// be NULL, until the next bind. Returns the registers that the interface's numbers index, which
// stay in place until the next bind, or NULL when memory runs out.
Lanes *ShaderMachine_Bind(ShaderMachine *machine, const ShaderInstance *instance,
                          const ShaderHooks *hooks);

// Runs the lanes in `*live`, and clears those that discard. `helpers` are further lanes that run
// for their derivatives and have no side effects. Write every input before each run, because a run
// reuses their registers; treat outputs as read-only, because several may share one.
// Fails on LIMIT_SHADER_STEPS and on cancellation.
bool ShaderMachine_Run(ShaderMachine *machine, LaneMask *live, LaneMask helpers, RpError *error);

// Runs workgroups `first` to `first + count` on the runtime's threads. The result is that of
// running them in order. Checks LIMIT_INVOCATIONS.
bool Shader_Dispatch(const Runtime *runtime, const ShaderProgram *program,
                     const ShaderBindings *bindings, const uint32_t first[3],
                     const uint32_t count[3], RpError *error);

#endif
