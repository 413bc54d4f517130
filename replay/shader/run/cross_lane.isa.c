// Handlers in which a lane sees other lanes: derivatives and the basis of subgroup operations.
#include "replay/shader/run/operands.h"

CALL_HANDLER(LaneIndex, LANE_INDEX) {
    EACH_VECTOR(lane) {
        LANES_U(LANES_AT(call->results[0]), lane) = (VecU)VecI_Iota() + lane;
    }
}

CALL_HANDLER(Differentiate, DERIVATIVE) {
    Lanes spare;
    const Lanes *x = Operand_Lanes(registers, call->operands[0], &spare);
    Lanes *result = LANES_AT(call->results[0]);
    const uint32_t kind = call->detail.number;
    EACH_VECTOR(lane) {
        LANES_F(result, lane) =
            kind == DERIVATIVE_X_FINE
                ? LANES_QUAD(x, lane, 1, 1, 3, 3) - LANES_QUAD(x, lane, 0, 0, 2, 2)
            : kind == DERIVATIVE_Y_FINE
                ? LANES_QUAD(x, lane, 2, 3, 2, 3) - LANES_QUAD(x, lane, 0, 1, 0, 1)
            : kind == DERIVATIVE_X_COARSE
                ? LANES_QUAD(x, lane, 1, 1, 1, 1) - LANES_QUAD(x, lane, 0, 0, 0, 0)
                : LANES_QUAD(x, lane, 2, 2, 2, 2) - LANES_QUAD(x, lane, 0, 0, 0, 0);
    }
}

// The detail is the size of a subgroup.
CALL_HANDLER(Ballot, BALLOT) {
    const uint32_t size = call->detail.number;
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        const LaneMask votes = MASK_AT(call->operands[0]) >> (lane & -size) & LaneMask_First(size);
        Result_SetLane(registers, call->results[0], lane, (uint32_t)votes);
        Result_SetLane(registers, call->results[1], lane, (uint32_t)(votes >> 32));
    }
}

// A source outside the mask or the subgroup gives zero.
CALL_HANDLER(Shuffle, SHUFFLE) {
    const uint32_t size = call->detail.number;
    const LaneMask mask = MASK_AT(call->operands[0]);
    Lanes spares[2];
    const Lanes *values = Operand_Lanes(registers, call->operands[1], &spares[0]);
    const Lanes *indices = Operand_Lanes(registers, call->operands[2], &spares[1]);
    Lanes *result = LANES_AT(call->results[0]);
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        const uint32_t source = (lane & -size) + indices->u32[lane];
        const bool is_present = indices->u32[lane] < size && (mask >> source & 1);
        result->u32[lane] = is_present ? values->u32[source] : 0;
    }
}

Handler *ISA_NAME(Handlers_CrossLane)(Op op, MAYBE_UNUSED int32_t form) {
    static Handler *const handlers[OP_COUNT] = {
        [OP_LANE_INDEX] = LaneIndex,
        [OP_DERIVATIVE] = Differentiate,
        [OP_BALLOT] = Ballot,
        [OP_SHUFFLE] = Shuffle,
    };
    return handlers[op];
}
