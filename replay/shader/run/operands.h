// Operands of calls as vectors, for *.isa.c handlers.
#ifndef REPLAY_SHADER_RUN_OPERANDS_H
#define REPLAY_SHADER_RUN_OPERANDS_H

#include "replay/shader/run/machine.h"
#include "replay/simd/vector.h"

#define EACH_OF_FOUR(i) _Pragma("GCC unroll 4") for (uint32_t i = 0; i < 4; i++)

ALWAYS_INLINE void Lanes_Fill(Lanes *lanes, uint32_t value) {
    _Pragma("GCC unroll 4") EACH_VECTOR(lane) {
        LANES_U(lanes, lane) = VecU_Splat(value);
    }
}

// A scalar is spread over `spare`.
ALWAYS_INLINE const Lanes *Operand_Lanes(uint8_t *registers, Operand operand, Lanes *spare) {
    if (operand >= 0) {
        return LANES_AT(operand);
    }
    Lanes_Fill(spare, WORD_AT(operand));
    return spare;
}

// Those of `among`, which is not empty, in which the operand is the same as in the first of them.
ALWAYS_INLINE LaneMask Operand_Agreeing(uint8_t *registers, Operand operand, LaneMask among) {
    if (operand < 0) {
        return among;
    }
    const Lanes *lanes = LANES_AT(operand);
    const uint32_t first = lanes->u32[__builtin_ctzll(among)];
    LaneMask same = 0;
    EACH_VECTOR(lane) {
        same |= (LaneMask)Mask_ToBits(LANES_U(lanes, lane) == first) << lane;
    }
    return same & among;
}

ALWAYS_INLINE uint32_t Operand_First(const uint8_t *registers, Operand operand, LaneMask among) {
    return Operand_Lane(registers, operand, (size_t)__builtin_ctzll(among));
}

ALWAYS_INLINE void Result_Fill(uint8_t *registers, Operand result, uint32_t value) {
    if (result >= 0) {
        Lanes_Fill(LANES_AT(result), value);
    } else if (result != OPERAND_ABSENT) {
        WORD_AT(result) = value;
    }
}

ALWAYS_INLINE void Lanes_Merge(Lanes *to, const Lanes *from, LaneMask mask) {
    EACH_VECTOR(lane) {
        LANES_U(to, lane) =
            VecU_Select(Mask_FromBits(mask >> lane), LANES_U(from, lane), LANES_U(to, lane));
    }
}

// Does an atomic for one lane. `values` are the two words of its value and two of its comparator.
static inline void Atomic_RunLane(const Call *call, uint8_t *registers, const Operand *values,
                                  size_t lane, uint32_t operation, uint8_t *at, uint32_t size) {
    uint64_t words[4];
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        words[i] = Operand_Lane(registers, values[i], lane);
    }
    const uint64_t old =
        Atomic_Apply(operation, at, size, words[1] << 32 | words[0], words[3] << 32 | words[2]);
    Result_SetLane(registers, call->results[0], lane, (uint32_t)old);
    Result_SetLane(registers, call->results[1], lane, (uint32_t)(old >> 32));
}

#endif
