// Instances and machines.
#include "replay/shader/run/machine.h"

#include <stdlib.h>
#include <string.h>

const ShaderInstance *ShaderInstance_Create(Arena *arena, const ShaderProgram *program,
                                            const ShaderBindings *bindings) {
    ShaderInstance *instance =
        Arena_AllocAligned(arena, sizeof *instance + program->prologue_bytes, SCALAR_BYTES);
    if (!instance) {
        return NULL;
    }
    uint8_t *scalars = memcpy(instance + 1, program->constants, program->prologue_bytes);
    uint8_t *registers = scalars + program->prologue_bytes;
    *instance = (ShaderInstance){program, *bindings, registers - program->handed_bytes};
    ShaderMachine machine = {.program = program, .bindings = bindings};
    Code_Run(program->prologue, registers, &machine);
    return instance;
}

ShaderMachine *ShaderMachine_Create(const Runtime *runtime) {
    // Whole cache lines, since the machines of all threads are often made one after another.
    ShaderMachine *machine =
        aligned_alloc(_Alignof(Lanes), Size_Align(sizeof *machine, _Alignof(Lanes)));
    if (machine) {
        *machine = (ShaderMachine){
            .runtime = runtime,
            .step_limit = Limits_Get(&runtime->limits, LIMIT_SHADER_STEPS),
        };
    }
    return machine;
}

void ShaderMachine_Destroy(ShaderMachine *machine) {
    if (machine) {
        free(machine->memory);
        free(machine);
    }
}

Lanes *ShaderMachine_Bind(ShaderMachine *machine, const ShaderInstance *instance,
                          const ShaderHooks *hooks) {
    static const ShaderHooks no_hooks;
    const ShaderProgram *program = instance->program;
    const size_t below = Size_Align(program->scalar_bytes, _Alignof(Lanes));
    const size_t size =
        below + ((size_t)program->vector_count + program->scratch_count) * sizeof(Lanes);
    if (size > machine->capacity) {
        free(machine->memory);
        machine->memory = aligned_alloc(_Alignof(Lanes), size);
        machine->capacity = machine->memory ? size : 0;
        if (!machine->memory) {
            return NULL;
        }
        memset(machine->memory, 0, size);
    }
    machine->program = program;
    machine->bindings = &instance->bindings;
    machine->hooks = hooks ? hooks : &no_hooks;
    machine->registers = machine->memory + below;
    machine->scratch = (Lanes *)machine->registers + program->vector_count;
    memcpy(machine->registers - program->handed_bytes, instance->scalars, program->handed_bytes);
    return (Lanes *)machine->registers;
}

void ShaderMachine_Start(ShaderMachine *machine, LaneMask live, LaneMask helpers) {
    machine->live = live;
    machine->running = machine->started = live | helpers;
    machine->steps = 0;
    machine->fault = FAULT_NONE;
    machine->resume = machine->program->body;
}

bool ShaderMachine_Resume(ShaderMachine *machine, RpError *error) {
    const Instruction *next = machine->resume;
    machine->resume = NULL;
    Code_Run(next, machine->registers, machine);
    if (LIKELY(machine->fault == FAULT_NONE)) {
        return true;
    }
    if (machine->fault == FAULT_CANCELLED) {
        return Error_Set(error, RP_ERROR_CANCELLED, "cancelled while a shader ran");
    }
    return Limits_Check(&machine->runtime->limits, LIMIT_SHADER_STEPS, machine->steps,
                        "the number of steps in a shader's loops", error);
}

bool ShaderMachine_Run(ShaderMachine *machine, LaneMask *live, LaneMask helpers, RpError *error) {
    ShaderMachine_Start(machine, *live, helpers);
    const bool ok = ShaderMachine_Resume(machine, error);
    *live = machine->live;
    return ok;
}
