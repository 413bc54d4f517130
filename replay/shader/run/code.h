// Compiled code: a run of instructions of varying size, each of which names its own handler.
#ifndef REPLAY_SHADER_RUN_CODE_H
#define REPLAY_SHADER_RUN_CODE_H

#include "replay/shader/ir/detail.h"
#include "replay/shader/shader.h"

// An offset in bytes from the registers. Vectors, which are Lanes, lie upwards from zero. Scalars,
// which are masks or words that all lanes share, lie below zero.
typedef int32_t Operand;

enum { SCALAR_BYTES = 8, OPERAND_ABSENT = -SCALAR_BYTES }; // an absent operand reads as zero

typedef struct Instruction Instruction;

// Returns the instruction to go on with, or NULL to stop.
typedef const Instruction *Handler(const Instruction *instruction, uint8_t *registers,
                                   ShaderMachine *machine);

// A simple operation. Its result may be one of its operands.
struct Instruction {
    Handler *run;
    Operand result;
    Operand operands[];
};

// An operation with a Detail. Results that are not wanted are absent, and none is an operand.
typedef struct Call {
    Handler *run;
    Detail detail;
    Operand results[OP_MAX_RESULTS];
    Operand operands[];
} Call;

typedef struct Jump {
    Handler *run;
    int32_t distance; // in bytes, from this instruction
    union {
        Operand mask;
        uint32_t steps; // that one more round of the loop counts as
    };
} Jump;

#define INSTRUCTION_SIZE(arity) ((offsetof(Instruction, operands) + 4 * (size_t)(arity) + 7) & ~7U)
#define CALL_SIZE(arity) ((offsetof(Call, operands) + 4 * (size_t)(arity) + 7) & ~7U)

// Each handler ends by calling the next, which an optimising compiler makes a jump. Where it does
// not, OP_YIELD unwinds the stack after this many.
enum { CODE_LONGEST_CHAIN = 96 };

#define MAYBE_UNUSED __attribute__((unused))

#define HANDLER(name)                                                                              \
    const Instruction *name(MAYBE_UNUSED const Instruction *instruction,                           \
                            MAYBE_UNUSED uint8_t *registers, MAYBE_UNUSED ShaderMachine *machine)

ALWAYS_INLINE const Instruction *Code_Continue(const void *from, ptrdiff_t distance,
                                               MAYBE_UNUSED uint8_t *registers,
                                               MAYBE_UNUSED ShaderMachine *machine) {
    const Instruction *next = (const Instruction *)((const uint8_t *)from + distance);
#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
    return next->run(next, registers, machine);
#else
    return next;
#endif
}

#define CONTINUE_AFTER(size) Code_Continue(instruction, (ptrdiff_t)(size), registers, machine)

// Defines the handler of a Call, whose body follows with `call`, `registers` and `machine`. The
// body is a function of its own, so that its stack frame is gone before the next handler runs.
#define CALL_HANDLER(name, op)                                                                     \
    static __attribute__((noinline)) void name##_Body(const Call *call, uint8_t *registers,        \
                                                      ShaderMachine *machine);                     \
    static HANDLER(name) {                                                                         \
        name##_Body((const Call *)instruction, registers, machine);                                \
        return CONTINUE_AFTER(CALL_SIZE(ARITY_##op));                                              \
    }                                                                                              \
    static void name##_Body(const Call *call, MAYBE_UNUSED uint8_t *registers,                     \
                            MAYBE_UNUSED ShaderMachine *machine)

#define WORD_AT(operand) (*(uint32_t *)(registers + (operand)))
#define MASK_AT(operand) (*(LaneMask *)(registers + (operand)))
#define LANES_AT(operand) ((Lanes *)(registers + (operand)))

static inline uint32_t Operand_Lane(const uint8_t *registers, Operand operand, size_t lane) {
    return ((const uint32_t *)(registers + operand))[operand < 0 ? 0 : lane];
}

static inline void Result_SetLane(uint8_t *registers, Operand result, size_t lane, uint32_t value) {
    if (result != OPERAND_ABSENT) {
        ((uint32_t *)(registers + result))[result < 0 ? 0 : lane] = value;
    }
}

#define EACH_LANE(lane, mask)                                                                      \
    for (uint64_t lane##_left = (mask), lane = 0;                                                  \
         lane##_left != 0 && (lane = (uint64_t)__builtin_ctzll(lane##_left), true);                \
         lane##_left &= lane##_left - 1)

// A simple operation's form has bit i set where operand i is a scalar word. A family of handlers
// returns NULL for what is not its own. FORM_SCALAR is that of any operation whose lanes all agree.
enum { FORM_SCALAR = -1, FORM_PLAIN_SAMPLE = -2 };
typedef Handler *HandlerFamily(Op op, int32_t form);

ISA_DECLARE(HandlerFamily, Handlers_Common);
ISA_DECLARE(HandlerFamily, Handlers_Fused);
ISA_DECLARE(HandlerFamily, Handlers_Any);
ISA_DECLARE(HandlerFamily, Handlers_Memory);
ISA_DECLARE(HandlerFamily, Handlers_Image);
ISA_DECLARE(HandlerFamily, Handlers_CrossLane);
HandlerFamily Handlers_Scalar;
HandlerFamily Handlers_Control;

Handler *Code_FindHandler(Isa isa, Op op, int32_t form);

static inline void Code_Run(const Instruction *next, uint8_t *registers, ShaderMachine *machine) {
    while (next) {
        next = next->run(next, registers, machine);
    }
}

// A simple operation on constants. A mask is zero or UINT32_MAX.
uint32_t Code_Evaluate(Op op, const uint32_t *operands);

// An Op that WIDENS, or a WideConversion, on 64-bit values. A comparison gives 0 or 1.
uint64_t Wide_Evaluate(uint32_t operation, uint64_t a, uint64_t b);

#endif
