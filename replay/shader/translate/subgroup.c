// Subgroup operations, all built from ballots and shuffles.
#include "replay/shader/translate/pointer.h"

enum { QUAD_SIZE = 4 };

// Reads from the lane at `index` within each run of `size` lanes.
static Number Shuffle(Ir *ir, Ref lanes, uint32_t size, Number value, Ref index) {
    const Detail detail = {.number = size};
    const Ref low = value.bits == 1 ? Ir_MaskToWord(ir, value.low) : value.low;
    value.low = Ir_Emit(ir, OP_SHUFFLE, (Ref[]){lanes, low, index}, detail);
    if (value.bits == 1) {
        value.low = Ir_WordToMask(ir, value.low);
    } else if (value.bits == 64) {
        value.high = Ir_Emit(ir, OP_SHUFFLE, (Ref[]){lanes, value.high, index}, detail);
    }
    return value;
}

static Ref ActiveLanes(Translator *translator) {
    Ir *ir = &translator->ir;
    if (!translator->terminates_lanes) {
        return Ir_Lanes(ir);
    }
    return Ir_Binary(ir, OP_MASK_AND, Ir_Lanes(ir),
                     Ir_Emit(ir, OP_RUNNING_LANES, NULL, (Detail){0}));
}

// One bit for each lane of the subgroup: 32 bits, or 64 if it needs them.
static Number Ballot(Translator *translator, Ref votes) {
    Ir *ir = &translator->ir;
    const Ref cast = Ir_Binary(ir, OP_MASK_AND, ActiveLanes(translator), votes);
    const Ref call = Ir_Emit(ir, OP_BALLOT, &cast, (Detail){.number = translator->subgroup_size});
    const Ref low = Ir_Part(ir, call, 0);
    return translator->subgroup_size > 32 ? (Number){low, Ir_Part(ir, call, 1), 64}
                                          : Number_OfWord(low);
}

static Number ReadBallot(Translator *translator, uint32_t index) {
    const Numbers words = Operand_Numbers(translator, index);
    const Number ballot = translator->subgroup_size > 32
                              ? (Number){words.at[0].low, words.at[1].low, 64}
                              : words.at[0];
    return Number_WithInteger(&translator->ir, OP_AND, ballot,
                              LaneMask_First(translator->subgroup_size));
}

static void SetBallot(Translator *translator, Number ballot) {
    const Number zero = Number_OfWord(REF_ZERO);
    const Number high = ballot.bits == 64 ? Number_OfWord(ballot.high) : zero;
    Result_SetNumbers(translator, &(Numbers){{Number_OfWord(ballot.low), high, zero, zero}, 4});
}

static Ref LowestBit(Ir *ir, Number bits) {
    const Number negated = Number_Binary(ir, OP_SUB, Number_Integer(ir, bits.bits, 0), bits);
    return Number_Unary(ir, OP_HIGHEST_BIT, Number_Binary(ir, OP_AND, bits, negated)).low;
}

static Ref FirstLane(Translator *translator) {
    return LowestBit(&translator->ir, Ballot(translator, REF_TRUE));
}

static Number NoneVote(Translator *translator, Number votes) {
    return Number_WithInteger(&translator->ir, OP_EQUAL, Ballot(translator, votes.low), 0);
}

static Numbers ShuffleOperand(Translator *translator, uint32_t index, uint32_t size, Ref source) {
    const Ref lanes = size == QUAD_SIZE ? Ir_Lanes(&translator->ir) : ActiveLanes(translator);
    Numbers value = Operand_Numbers(translator, index);
    for (uint32_t i = 0; i < value.count; i++) {
        value.at[i] = Shuffle(&translator->ir, lanes, size, value.at[i], source);
    }
    return value;
}

static Number AllEqual(Translator *translator, uint32_t index) {
    Ir *ir = &translator->ir;
    const Type *type = Operand_Value(translator, index).type;
    const Numbers own = Operand_Numbers(translator, index);
    const Numbers first =
        ShuffleOperand(translator, index, translator->subgroup_size, FirstLane(translator));
    Number differs = Number_OfMask(REF_FALSE);
    for (uint32_t i = 0; i < own.count; i++) {
        const Number here =
            type->bits == 1
                ? Number_Binary(ir, OP_MASK_XOR, own.at[i], first.at[i])
                : Number_Not(ir, Number_Binary(ir, type->is_float ? OP_FEQUAL : OP_EQUAL, own.at[i],
                                               first.at[i]));
        differs = Number_Binary(ir, OP_MASK_OR, differs, here);
    }
    return NoneVote(translator, differs);
}

static Number TestBit(Ir *ir, Number bits, Ref index) {
    const Number shifted = Number_Binary(ir, OP_SHIFT_RIGHT, bits, Number_OfWord(index));
    return Number_WithInteger(ir, OP_EQUAL, Number_WithInteger(ir, OP_AND, shifted, 1), 1);
}

static Number CountBits(Translator *translator) {
    Ir *ir = &translator->ir;
    const uint32_t operation = Operand_Literal(translator, 4);
    Number bits = ReadBallot(translator, 5);
    if (operation != SpvGroupOperationReduce) {
        const Number one =
            Number_Integer(ir, bits.bits, operation == SpvGroupOperationInclusiveScan ? 2 : 1);
        const Number edge =
            Number_Binary(ir, OP_SHIFT_LEFT, one, Number_OfWord(Builtins_SubgroupLane(translator)));
        bits = Number_Binary(ir, OP_AND, bits, Number_WithInteger(ir, OP_SUB, edge, 1));
    }
    return Number_OfWord(Number_Unary(ir, OP_BIT_COUNT, bits).low);
}

// ---- Arithmetic

static Number Identity(Ir *ir, Op op, uint32_t bits) {
    switch (op) {
    case OP_FMUL:
        return Number_Float(ir, bits, 1);
    case OP_FMIN:
        return Number_Float(ir, bits, __builtin_inf());
    case OP_FMAX:
        return Number_Float(ir, bits, -__builtin_inf());
    case OP_MUL:
    case OP_MASK_AND:
        return Number_Integer(ir, bits, 1);
    case OP_UMIN:
    case OP_AND:
        return Number_Integer(ir, bits, UINT64_MAX);
    case OP_SMIN:
        return Number_Integer(ir, bits, LaneMask_First(bits - 1));
    case OP_SMAX:
        return Number_Integer(ir, bits, ~LaneMask_First(bits - 1));
    default:
        return Number_Integer(ir, bits, 0);
    }
}

// The value of the lane `distance` below, or the identity where there is none.
static Number FromBelow(Translator *translator, Number value, uint32_t distance, Number identity) {
    Ir *ir = &translator->ir;
    const Ref lane = Builtins_SubgroupLane(translator);
    const Number below = Shuffle(ir, REF_TRUE, translator->subgroup_size, value,
                                 Ir_BinaryWith(ir, OP_SUB, lane, distance));
    return Number_Select(ir, Number_OfMask(Ir_BinaryWith(ir, OP_ULESS, lane, distance)), identity,
                         below);
}

// Idle lanes hold the identity and take part, so each step doubles the lanes that are combined.
static Number Combine(Translator *translator, Op op, uint32_t operation, Number value) {
    Ir *ir = &translator->ir;
    const Number identity = Identity(ir, op, value.bits);
    const bool is_scan =
        operation == SpvGroupOperationInclusiveScan || operation == SpvGroupOperationExclusiveScan;
    const uint32_t size = translator->subgroup_size;
    const uint32_t cluster =
        operation == SpvGroupOperationClusteredReduce ? Operand_Constant(translator, 6) : size;
    value = Number_Select(ir, Number_OfMask(ActiveLanes(translator)), value, identity);
    if (operation == SpvGroupOperationExclusiveScan) {
        value = FromBelow(translator, value, 1, identity);
    }
    for (uint32_t distance = 1; distance < MIN(cluster, size); distance *= 2) {
        const Ref partner = Ir_BinaryWith(ir, OP_XOR, Builtins_SubgroupLane(translator), distance);
        const Number other = is_scan ? FromBelow(translator, value, distance, identity)
                                     : Shuffle(ir, REF_TRUE, size, value, partner);
        value = Number_Binary(ir, op, other, value);
    }
    return value;
}

static void TranslateArithmetic(Translator *translator) {
    static const uint8_t ops[] = {OP_ADD,  OP_FADD,     OP_MUL,     OP_FMUL,    OP_SMIN, OP_UMIN,
                                  OP_FMIN, OP_SMAX,     OP_UMAX,    OP_FMAX,    OP_AND,  OP_OR,
                                  OP_XOR,  OP_MASK_AND, OP_MASK_OR, OP_MASK_XOR};
    const uint32_t operation = Operand_Literal(translator, 4);
    if (operation > SpvGroupOperationClusteredReduce) {
        Translator_Unsupported(translator, "group operation");
    }
    Numbers value = Operand_Numbers(translator, 5);
    for (uint32_t i = 0; i < value.count; i++) {
        value.at[i] = Combine(translator, ops[translator->opcode - SpvOpGroupNonUniformIAdd],
                              operation, value.at[i]);
    }
    Result_SetNumbers(translator, &value);
}

// ---- Choosing

// The lane that a moving instruction reads, or REF_NONE for other instructions.
static Ref FindSource(Translator *translator, uint32_t value_index) {
    Ir *ir = &translator->ir;
    Op op;
    switch (translator->opcode) {
    case SpvOpGroupNonUniformBroadcastFirst:
    case SpvOpSubgroupFirstInvocationKHR:
        return FirstLane(translator);
    case SpvOpGroupNonUniformBroadcast:
    case SpvOpGroupNonUniformShuffle:
    case SpvOpGroupNonUniformQuadBroadcast:
    case SpvOpSubgroupReadInvocationKHR:
        return Operand_Word(translator, value_index + 1, false);
    case SpvOpGroupNonUniformQuadSwap:
        return Ir_BinaryWith(
            ir, OP_XOR, Ir_BinaryWith(ir, OP_UREM, Builtins_SubgroupLane(translator), QUAD_SIZE),
            Operand_Constant(translator, value_index + 1) + 1);
    case SpvOpGroupNonUniformShuffleXor:
        op = OP_XOR;
        break;
    case SpvOpGroupNonUniformShuffleUp:
        op = OP_SUB;
        break;
    case SpvOpGroupNonUniformShuffleDown:
        op = OP_ADD;
        break;
    default:
        return REF_NONE;
    }
    const Ref lane = Builtins_SubgroupLane(translator);
    return Ir_Binary(ir, op, lane, Operand_Word(translator, value_index + 1, false));
}

// The result has no bits for other instructions.
static Number FindScalar(Translator *translator, uint32_t index) {
    Ir *ir = &translator->ir;
    switch (translator->opcode) {
    case SpvOpGroupNonUniformElect: {
        const Ref first = FirstLane(translator);
        return Number_OfMask(Ir_Binary(ir, OP_EQUAL, first, Builtins_SubgroupLane(translator)));
    }
    case SpvOpGroupNonUniformAll:
    case SpvOpSubgroupAllKHR:
        return NoneVote(translator, Number_Not(ir, Operand_Number(translator, index)));
    case SpvOpGroupNonUniformAny:
    case SpvOpSubgroupAnyKHR:
        return Number_Not(ir, NoneVote(translator, Operand_Number(translator, index)));
    case SpvOpGroupNonUniformAllEqual:
    case SpvOpSubgroupAllEqualKHR:
        return AllEqual(translator, index);
    case SpvOpGroupNonUniformInverseBallot:
    case SpvOpGroupNonUniformBallotBitExtract: {
        const Number ballot = ReadBallot(translator, index);
        return TestBit(ir, ballot,
                       translator->length > index + 1 ? Operand_Word(translator, index + 1, false)
                                                      : Builtins_SubgroupLane(translator));
    }
    case SpvOpGroupNonUniformBallotBitCount:
        return CountBits(translator);
    case SpvOpGroupNonUniformBallotFindLSB:
        return Number_OfWord(LowestBit(ir, ReadBallot(translator, index)));
    case SpvOpGroupNonUniformBallotFindMSB:
        return Number_OfWord(Number_Unary(ir, OP_HIGHEST_BIT, ReadBallot(translator, index)).low);
    default:
        return (Number){0};
    }
}

bool Translate_Subgroup(Translator *translator) {
    const SpvOp opcode = translator->opcode;
    const uint32_t index = opcode >= SpvOpSubgroupBallotKHR ? 3 : 4; // the older ones have no scope
    if (opcode >= SpvOpGroupNonUniformIAdd && opcode <= SpvOpGroupNonUniformLogicalXor) {
        TranslateArithmetic(translator);
        return true;
    }
    if (opcode == SpvOpGroupNonUniformBallot || opcode == SpvOpSubgroupBallotKHR) {
        SetBallot(translator, Ballot(translator, Operand_Number(translator, index).low));
        return true;
    }
    const Ref source = FindSource(translator, index);
    if (source != REF_NONE) {
        const bool is_quad =
            opcode == SpvOpGroupNonUniformQuadBroadcast || opcode == SpvOpGroupNonUniformQuadSwap;
        const Numbers value = ShuffleOperand(
            translator, index, is_quad ? QUAD_SIZE : translator->subgroup_size, source);
        Result_SetNumbers(translator, &value);
        return true;
    }
    const Number scalar = FindScalar(translator, index);
    if (scalar.bits != 0) {
        Result_SetNumber(translator, scalar);
    }
    return scalar.bits != 0;
}
