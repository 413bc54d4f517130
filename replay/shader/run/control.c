// Handlers that are the same for every instruction set: jumps, hooks and 64-bit arithmetic.
#include "replay/shader/run/machine.h"

#include <string.h>

// ---- Jumps

static HANDLER(SkipIfNone) {
    const Jump *jump = (const Jump *)instruction;
    if (MASK_AT(jump->mask) == 0) {
        return (const Instruction *)((const uint8_t *)jump + jump->distance);
    }
    return CONTINUE_AFTER(sizeof *jump);
}

static HANDLER(Repeat) {
    const Jump *jump = (const Jump *)instruction;
    machine->steps += jump->steps;
    if (UNLIKELY(machine->steps > machine->step_limit)) {
        machine->fault = FAULT_STEPS;
        return NULL;
    }
    if (UNLIKELY(Runtime_IsCancelled(machine->runtime))) {
        machine->fault = FAULT_CANCELLED;
        return NULL;
    }
    return (const Instruction *)((const uint8_t *)jump + jump->distance);
}

static HANDLER(Yield) {
    return (const Instruction *)((const Jump *)instruction + 1);
}

static HANDLER(Stop) {
    return NULL;
}

static HANDLER(Barrier) {
    machine->resume = (const Instruction *)((const uint8_t *)instruction + CALL_SIZE(0));
    return NULL;
}

// A demoted lane goes on as a helper. So does a terminated one, until a loop would repeat.
static HANDLER(Discard) {
    const Call *call = (const Call *)instruction;
    const bool terminates = call->detail.number != 0;
    machine->live &= ~MASK_AT(call->operands[0]);
    if (terminates) {
        machine->running &= ~MASK_AT(call->operands[0]);
    }
    return machine->live == 0 ? NULL : CONTINUE_AFTER(CALL_SIZE(ARITY_DISCARD));
}

// ---- The machine's state

#define STATE_HANDLER(op, value)                                                                   \
    static HANDLER(op##_State) {                                                                   \
        const Call *call = (const Call *)instruction;                                              \
        MASK_AT(call->results[0]) = (value);                                                       \
        return CONTINUE_AFTER(CALL_SIZE(0));                                                       \
    }
STATE_HANDLER(SYSTEM, machine->system[call->detail.number])
STATE_HANDLER(LIVE_LANES, machine->live)
STATE_HANDLER(RUNNING_LANES, machine->running)

CALL_HANDLER(EmitVertex, EMIT_VERTEX) {
    const LaneMask lanes = MASK_AT(call->operands[0]) & machine->live;
    if (lanes != 0 && machine->hooks->emit_vertex) {
        machine->hooks->emit_vertex(machine->hooks->context, call->detail.number, lanes);
    }
}

CALL_HANDLER(EndPrimitive, END_PRIMITIVE) {
    const LaneMask lanes = MASK_AT(call->operands[0]) & machine->live;
    if (lanes != 0 && machine->hooks->end_primitive) {
        machine->hooks->end_primitive(machine->hooks->context, call->detail.number, lanes);
    }
}

CALL_HANDLER(Interpolate, INTERPOLATE) {
    Lanes x;
    Lanes y;
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        x.u32[lane] = Operand_Lane(registers, call->operands[0], lane);
        y.u32[lane] = Operand_Lane(registers, call->operands[1], lane);
    }
    Lanes *result = memset(LANES_AT(call->results[0]), 0, sizeof *result);
    if (machine->hooks->interpolate) {
        machine->hooks->interpolate(machine->hooks->context, call->detail.number,
                                    (ShaderInterpolateAt)call->detail.second, &x, &y, result);
    }
}

CALL_HANDLER(Wide, WIDE) {
    const bool is_scalar = call->results[0] < 0 && call->results[1] < 0;
    for (uint32_t lane = 0; lane < (is_scalar ? 1 : LANE_COUNT); lane++) {
        uint64_t words[ARITY_WIDE];
        for (uint32_t i = 0; i < ARITY_WIDE; i++) {
            words[i] = Operand_Lane(registers, call->operands[i], lane);
        }
        const uint64_t result = Wide_Evaluate(call->detail.number, words[1] << 32 | words[0],
                                              words[3] << 32 | words[2]);
        Result_SetLane(registers, call->results[0], lane, (uint32_t)result);
        Result_SetLane(registers, call->results[1], lane, (uint32_t)(result >> 32));
    }
}

Handler *Handlers_Control(Op op, MAYBE_UNUSED int32_t form) {
    static Handler *const handlers[OP_COUNT] = {
        [OP_SKIP_IF_NONE] = SkipIfNone,
        [OP_REPEAT] = Repeat,
        [OP_YIELD] = Yield,
        [OP_STOP] = Stop,
        [OP_BARRIER] = Barrier,
        [OP_DISCARD] = Discard,
        [OP_SYSTEM] = SYSTEM_State,
        [OP_LIVE_LANES] = LIVE_LANES_State,
        [OP_RUNNING_LANES] = RUNNING_LANES_State,
        [OP_EMIT_VERTEX] = EmitVertex,
        [OP_END_PRIMITIVE] = EndPrimitive,
        [OP_INTERPOLATE] = Interpolate,
        [OP_WIDE] = Wide,
    };
    return handlers[op];
}
