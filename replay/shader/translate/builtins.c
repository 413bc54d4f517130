// The built-ins that follow from a lane's place in its batch.
#include "replay/shader/translate/pointer.h"

enum { MAX_GROUP_INVOCATIONS = 4096 };

// Workgroups with atomics never share a batch, so that one can wait for those before it.
void Builtins_PlanGroups(Translator *translator) {
    const uint32_t *size = translator->modes.workgroup_size;
    uint64_t invocations = LANE_COUNT;
    if (translator->desc->stage == RP_SHADER_COMPUTE) {
        invocations = Size_Multiply((uint64_t)size[0] * size[1], size[2]);
    }
    if (invocations == 0 || invocations > MAX_GROUP_INVOCATIONS) {
        Ir_Fail(&translator->ir, invocations == 0 ? RP_ERROR_SHADER : RP_ERROR_UNSUPPORTED,
                "a workgroup of %u x %u x %u is not 1 to %d invocations", size[0], size[1], size[2],
                MAX_GROUP_INVOCATIONS);
    }
    GroupLayout *layout = &translator->layout;
    layout->invocations = (uint32_t)invocations;
    layout->batches_per_group = (uint32_t)Size_DivideUp(invocations, LANE_COUNT);
    layout->lane_stride = (uint32_t)Size_Align(
        invocations, translator->has_subgroup_operations ? translator->subgroup_size : 1);
    layout->groups_per_batch =
        translator->has_atomics ? 1 : MAX(LANE_COUNT / layout->lane_stride, 1);
}

static Ref LaneIndex(Ir *ir) {
    return Ir_Emit(ir, OP_LANE_INDEX, NULL, (Detail){0});
}

static Ref System(Ir *ir, uint32_t value) {
    return Ir_Emit(ir, OP_SYSTEM, NULL, (Detail){.number = value});
}

// Exact for the numbers of lanes and invocations, and much quicker than a division.
static Ref DivideSmall(Ir *ir, Ref a, uint32_t divisor) {
    if ((divisor & (divisor - 1)) == 0) {
        return Ir_BinaryWith(ir, OP_UDIV, a, divisor);
    }
    const Ref middle = Ir_Binary(ir, OP_FADD, Ir_Unary(ir, OP_INT_TO_FLOAT, a), Ir_Float(ir, 0.5F));
    return Ir_Unary(ir, OP_FLOAT_TO_INT,
                    Ir_Binary(ir, OP_FMUL, middle, Ir_Float(ir, 1.0F / (float)divisor)));
}

static Ref RemainderSmall(Ir *ir, Ref a, uint32_t divisor) {
    if ((divisor & (divisor - 1)) == 0) {
        return Ir_BinaryWith(ir, OP_UREM, a, divisor);
    }
    return Ir_Binary(ir, OP_SUB, a,
                     Ir_BinaryWith(ir, OP_MUL, DivideSmall(ir, a, divisor), divisor));
}

Ref Builtins_GroupInBatch(Translator *translator) {
    Ir *ir = &translator->ir;
    return translator->layout.groups_per_batch == 1
               ? REF_ZERO
               : DivideSmall(ir, LaneIndex(ir), translator->layout.lane_stride);
}

static Ref LocalIndex(Translator *translator) {
    Ir *ir = &translator->ir;
    const GroupLayout *layout = &translator->layout;
    if (layout->invocations == 1) {
        return REF_ZERO;
    }
    if (layout->groups_per_batch > 1) {
        return RemainderSmall(ir, LaneIndex(ir), layout->lane_stride);
    }
    return layout->batches_per_group == 1
               ? LaneIndex(ir)
               : Ir_Binary(ir, OP_ADD, LaneIndex(ir), System(ir, SYSTEM_FIRST_INVOCATION));
}

Ref Builtins_SubgroupLane(Translator *translator) {
    Ir *ir = &translator->ir;
    const Ref index =
        translator->desc->stage == RP_SHADER_COMPUTE && !translator->has_subgroup_operations
            ? LocalIndex(translator)
            : LaneIndex(ir);
    return Ir_BinaryWith(ir, OP_UREM, index, translator->subgroup_size);
}

Ref Builtins_IsHelper(Translator *translator) {
    Ir *ir = &translator->ir;
    return Ir_Unary(ir, OP_MASK_NOT, Ir_Emit(ir, OP_LIVE_LANES, NULL, (Detail){0}));
}

static Ref GridValue(Translator *translator, SpvBuiltIn builtin, uint32_t axis) {
    Ir *ir = &translator->ir;
    const uint32_t *size = translator->modes.workgroup_size;
    if (builtin == SpvBuiltInNumWorkgroups) {
        return System(ir, SYSTEM_GROUP_COUNT + axis);
    }
    if (builtin == SpvBuiltInWorkgroupSize) {
        return Ir_Constant(ir, size[axis]);
    }
    const Ref group = Ir_Binary(ir, OP_ADD, System(ir, SYSTEM_GROUP + axis),
                                axis == 0 ? Builtins_GroupInBatch(translator) : REF_ZERO);
    const uint32_t below = axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1];
    Ref local = size[axis] == 1 ? REF_ZERO : DivideSmall(ir, LocalIndex(translator), below);
    if (below * size[axis] < translator->layout.invocations) {
        local = RemainderSmall(ir, local, size[axis]);
    }
    return builtin == SpvBuiltInWorkgroupId ? group
           : builtin == SpvBuiltInLocalInvocationId
               ? local
               : Ir_Binary(ir, OP_ADD, Ir_BinaryWith(ir, OP_MUL, group, size[axis]), local);
}

static Numbers SubgroupMask(Translator *translator, SpvBuiltIn builtin) {
    Ir *ir = &translator->ir;
    const Number own = Number_Binary(ir, OP_SHIFT_LEFT, Number_Integer(ir, 64, 1),
                                     Number_OfWord(Builtins_SubgroupLane(translator)));
    const Number lower = Number_WithInteger(ir, OP_ADD, own, UINT64_MAX);
    const bool has_own = builtin == SpvBuiltInSubgroupLeMask || builtin == SpvBuiltInSubgroupGtMask;
    Number mask = builtin == SpvBuiltInSubgroupEqMask ? own
                  : has_own                           ? Number_Binary(ir, OP_OR, lower, own)
                                                      : lower;
    if (builtin == SpvBuiltInSubgroupGeMask || builtin == SpvBuiltInSubgroupGtMask) {
        mask = Number_WithInteger(ir, OP_XOR, mask, LaneMask_First(translator->subgroup_size));
    }
    const Number zero = Number_OfWord(REF_ZERO);
    return (Numbers){{Number_OfWord(mask.low), Number_OfWord(mask.high), zero, zero}, 4};
}

static Ref ScalarValue(Translator *translator, SpvBuiltIn builtin) {
    Ir *ir = &translator->ir;
    const uint32_t subgroup_size = translator->subgroup_size;
    switch (builtin) {
    case SpvBuiltInLocalInvocationIndex:
        return LocalIndex(translator);
    case SpvBuiltInHelperInvocation:
        return Builtins_IsHelper(translator);
    case SpvBuiltInDeviceIndex:
        return REF_ZERO;
    case SpvBuiltInSubgroupSize:
        return Ir_Constant(ir, subgroup_size);
    case SpvBuiltInSubgroupLocalInvocationId:
        return Builtins_SubgroupLane(translator);
    case SpvBuiltInSubgroupId:
        return Ir_BinaryWith(ir, OP_UDIV, LocalIndex(translator), subgroup_size);
    case SpvBuiltInNumSubgroups:
        return Ir_Constant(ir,
                           (uint32_t)Size_DivideUp(translator->layout.invocations, subgroup_size));
    default:
        Ir_Fail(ir, RP_ERROR_UNSUPPORTED, "Reprise does not support built-in %u",
                (uint32_t)builtin);
    }
}

Numbers Builtins_Compute(Translator *translator, SpvBuiltIn builtin) {
    if (builtin >= SpvBuiltInSubgroupEqMask && builtin <= SpvBuiltInSubgroupLtMask) {
        return SubgroupMask(translator, builtin);
    }
    if (builtin < SpvBuiltInNumWorkgroups || builtin > SpvBuiltInGlobalInvocationId) {
        return (Numbers){{Number_OfWord(ScalarValue(translator, builtin))}, 1};
    }
    if (translator->desc->stage != RP_SHADER_COMPUTE) {
        Translator_Malformed(translator, "only a compute shader has workgroups");
    }
    Numbers numbers = {.count = 3};
    for (uint32_t axis = 0; axis < numbers.count; axis++) {
        numbers.at[axis] = Number_OfWord(GridValue(translator, builtin, axis));
    }
    return numbers;
}
