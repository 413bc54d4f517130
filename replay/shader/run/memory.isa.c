// Loads, stores and atomics. Out of bounds, a load gives zero and a store is dropped.
#include "replay/shader/run/operands.h"
#include "replay/shader/run/overlap.h"
#include "replay/shader/touches.h"

// A block of memory, and the values of the offset operand that keep an access within it.
typedef struct Window {
    uint8_t *data; // NULL: no value does
    uint32_t lowest;
    uint32_t extent; // from the lowest to the highest
    uint32_t shift;  // from the operand to the offset in `data`
    uint32_t element;
} Window;

// The lanes of one access that fall in the same window.
typedef struct Reach {
    Lanes offsets;
    Window window;
    LaneMask lanes;
} Reach;

ALWAYS_INLINE Window FindBlock(const ShaderMachine *machine, const Call *call, uint32_t element) {
    const void *data;
    uint64_t size;
    switch (call->detail.memory.space) {
    case MEMORY_BUFFER:
        data = ShaderMachine_Resource(machine, call->detail.memory.slot, element)->data;
        size = ShaderMachine_Resource(machine, call->detail.memory.slot, element)->size;
        break;
    case MEMORY_PUSH_CONSTANTS:
        data = machine->bindings->push_constants;
        size = RP_MAX_CONSTANT_BYTES;
        break;
    case MEMORY_SHARED:
        data = machine->shared;
        size = machine->shared_size;
        break;
    case MEMORY_INPUT_PATCHES:
        data = machine->hooks->input_patches;
        size = (uint64_t)machine->hooks->input_words * sizeof(uint32_t);
        break;
    default:
        data = machine->hooks->output_patches;
        size = (uint64_t)machine->hooks->output_words * sizeof(uint32_t);
        break;
    }
    size = MIN(size, UINT32_MAX);
    const uint64_t end = (uint64_t)call->detail.memory.offset + call->detail.memory.size;
    return (Window){end <= size ? (uint8_t *)data : NULL, 0, (uint32_t)(size - end),
                    call->detail.memory.offset, element};
}

// The last range that holds the access, for the pointers whose high half is that of `pointer`.
static Window FindRange(const ShaderBindings *bindings, const Call *call, uint64_t pointer) {
    const uint64_t address = pointer + call->detail.memory.offset;
    const uint32_t size = call->detail.memory.size;
    uint32_t index = 0;
    for (uint32_t end = bindings->address_count; index < end;) {
        const uint32_t middle = index + (end - index) / 2;
        if (bindings->addresses[middle].address <= address) {
            index = middle + 1;
        } else {
            end = middle;
        }
    }
    while (index-- > 0) {
        const AddressRange *range = &bindings->addresses[index];
        const uint64_t offset = address - range->address;
        const uint64_t reachable = MIN(range->size, UINT32_MAX);
        if (Range_Fits(offset, size, reachable)) {
            const uint32_t low = (uint32_t)pointer;
            const uint32_t before = (uint32_t)MIN(offset, low);
            const uint32_t after = (uint32_t)MIN(reachable - size - offset, UINT32_MAX - low);
            return (Window){range->data, low - before, before + after, (uint32_t)offset - low,
                            index};
        }
    }
    return (Window){0};
}

ALWAYS_INLINE Window FindWindow(const ShaderMachine *machine, const Call *call,
                                const uint8_t *registers, LaneMask lanes) {
    const Operand *operands = call->operands;
    if (call->detail.memory.space != MEMORY_PHYSICAL) {
        return FindBlock(machine, call, Operand_First(registers, operands[MEMORY_ELEMENT], lanes));
    }
    const uint64_t high = Operand_First(registers, operands[MEMORY_HIGH], lanes);
    return FindRange(machine->bindings, call,
                     high << 32 | Operand_First(registers, operands[MEMORY_OFFSET], lanes));
}

// Offsets are rounded down to the alignment that Vulkan demands of them.
ALWAYS_INLINE uint32_t AlignmentMask(const Call *call) {
    return ~(MIN(call->detail.memory.size, 4U) - 1U);
}

ALWAYS_INLINE void PlaceLanes(Reach *reach, const Call *call, const Lanes *operand,
                              LaneMask lanes) {
    const Window window = reach->window;
    const uint32_t aligning = AlignmentMask(call);
    LaneMask inside = 0;
    EACH_VECTOR(lane) {
        const VecU given = LANES_U(operand, lane);
        LANES_U(&reach->offsets, lane) = (given + window.shift) & aligning;
        inside |= (LaneMask)Mask_ToBits(given - window.lowest <= window.extent) << lane;
    }
    reach->lanes = window.data ? lanes & inside : 0;
}

ALWAYS_INLINE bool IsWatched(const ShaderMachine *machine, const Call *call) {
    return machine->bindings->touches ||
           (call->detail.memory.space == MEMORY_BUFFER &&
            ShaderMachine_IsShared(machine, call->detail.memory.slot));
}

static void NoteTouch(const ShaderMachine *machine, const Call *call, uint32_t element,
                      TouchedRange range, bool is_write) {
    const MemorySpace space = call->detail.memory.space;
    if (space == MEMORY_BUFFER || space == MEMORY_PHYSICAL) {
        const uint32_t slot =
            space == MEMORY_BUFFER ? call->detail.memory.slot : TOUCH_SLOT_POINTER;
        ShaderTouches_Add(machine->bindings->touches, slot, element, range, is_write);
    }
}

static void NoteReach(const ShaderMachine *machine, const Call *call, const Reach *reach,
                      bool is_write) {
    const uint32_t size = call->detail.memory.size;
    if (machine->footprint && call->detail.memory.space == MEMORY_BUFFER) {
        Footprint_Mark(machine->footprint, reach->window.data, &reach->offsets, reach->lanes, size,
                       is_write);
    }
    if (machine->bindings->touches && reach->lanes != 0) {
        TouchedRange range = {UINT64_MAX, 0};
        EACH_LANE(lane, reach->lanes) {
            range.begin = MIN(range.begin, reach->offsets.u32[lane]);
            range.end = MAX(range.end, (uint64_t)reach->offsets.u32[lane] + size);
        }
        NoteTouch(machine, call, reach->window.element, range, is_write);
    }
}

// Takes the first of `left` and the lanes that share its window, and returns the others.
ALWAYS_INLINE LaneMask TakeReach(Reach *reach, const ShaderMachine *machine, const Call *call,
                                 uint8_t *registers, LaneMask left, bool is_write) {
    const bool is_physical = call->detail.memory.space == MEMORY_PHYSICAL;
    const Operand chooser = call->operands[is_physical ? MEMORY_HIGH : MEMORY_ELEMENT];
    const LaneMask agreeing = Operand_Agreeing(registers, chooser, left);
    Lanes spare;
    reach->window = FindWindow(machine, call, registers, left);
    PlaceLanes(reach, call, Operand_Lanes(registers, call->operands[MEMORY_OFFSET], &spare),
               agreeing);
    if (UNLIKELY(IsWatched(machine, call))) {
        NoteReach(machine, call, reach, is_write);
    }
    return is_physical ? left & (left - 1) & ~reach->lanes : left & ~agreeing;
}

ALWAYS_INLINE uint32_t ReadBytes(const uint8_t *from, uint32_t size) {
    uint32_t word;
    uint16_t half;
    if (size == sizeof word) {
        memcpy(&word, from, sizeof word);
    } else if (size == sizeof half) {
        memcpy(&half, from, sizeof half);
        word = half;
    } else {
        word = *from;
    }
    return word;
}

ALWAYS_INLINE void WriteBytes(uint8_t *to, uint32_t size, uint32_t word) {
    const uint16_t half = (uint16_t)word;
    if (size == sizeof word) {
        memcpy(to, &word, sizeof word);
    } else if (size == sizeof half) {
        memcpy(to, &half, sizeof half);
    } else {
        *to = (uint8_t)word;
    }
}

static void NoteScalar(const ShaderMachine *machine, const Call *call, Window window,
                       uint32_t offset) {
    const uint32_t size = call->detail.memory.size;
    if (machine->footprint && call->detail.memory.space == MEMORY_BUFFER) {
        Footprint_MarkOne(machine->footprint, window.data + offset, size);
    }
    if (machine->bindings->touches) {
        NoteTouch(machine, call, window.element, (TouchedRange){offset, offset + size}, false);
    }
}

CALL_HANDLER(LoadScalar, LOAD) {
    const Window window = FindWindow(machine, call, registers, 1);
    const uint32_t operand = WORD_AT(call->operands[MEMORY_OFFSET]);
    const uint32_t offset = (operand + window.shift) & AlignmentMask(call);
    const uint32_t size = call->detail.memory.size;
    const bool is_reached = window.data && operand - window.lowest <= window.extent &&
                            MASK_AT(call->operands[MEMORY_MASK]) != 0;
    for (uint32_t at = 0; at < size; at += 4) {
        Result_SetLane(registers, call->results[at / 4], 0,
                       is_reached ? ReadBytes(window.data + offset + at, MIN(size, 4)) : 0);
    }
    if (is_reached && UNLIKELY(IsWatched(machine, call))) {
        NoteScalar(machine, call, window, offset);
    }
}

// ---- One word for each lane

typedef enum Pattern { PATTERN_NONE, PATTERN_SAME, PATTERN_CONSECUTIVE } Pattern;

// How the offsets of one vector lie, if all its lanes take part.
ALWAYS_INLINE Pattern FindPattern(const Reach *reach, uint32_t lane) {
    const VecU steps = LANES_U(&reach->offsets, lane) - reach->offsets.u32[lane];
    return (~reach->lanes >> lane & VEC_ALL_BITS) != 0 ? PATTERN_NONE
           : Mask_All(steps == (VecU)VecI_Iota() * 4)  ? PATTERN_CONSECUTIVE
           : Mask_All(steps == 0)                      ? PATTERN_SAME
                                                       : PATTERN_NONE;
}

// Single loads beat gather instructions on many CPUs, and have no limit on the offset.
static void ReadWords(const Reach *reach, Lanes *result) {
    const uint8_t *data = reach->window.data;
    const uint32_t *offsets = reach->offsets.u32;
    EACH_VECTOR(lane) {
        const Pattern pattern = FindPattern(reach, lane);
        if (pattern == PATTERN_CONSECUTIVE) {
            LANES_U(result, lane) = VecU_Load(data + offsets[lane]);
        } else if (pattern == PATTERN_SAME) {
            LANES_U(result, lane) = VecU_Splat(ReadBytes(data + offsets[lane], 4));
        } else {
            EACH_LANE(single, reach->lanes & (LaneMask)VEC_ALL_BITS << lane) {
                result->u32[single] = ReadBytes(data + offsets[single], 4);
            }
        }
    }
}

static void WriteWords(const Reach *reach, const Lanes *value) {
    uint8_t *data = reach->window.data;
    const uint32_t *offsets = reach->offsets.u32;
    EACH_VECTOR(lane) {
        if (FindPattern(reach, lane) == PATTERN_CONSECUTIVE) {
            VecU_Store(data + offsets[lane], LANES_U(value, lane));
        } else {
            EACH_LANE(single, reach->lanes & (LaneMask)VEC_ALL_BITS << lane) {
                WriteBytes(data + offsets[single], 4, value->u32[single]);
            }
        }
    }
}

// ---- Other sizes

typedef uint32_t Four __attribute__((vector_size(16)));

ALWAYS_INLINE void Transpose(Four rows[4]) {
    const Four low_01 = __builtin_shufflevector(rows[0], rows[1], 0, 4, 1, 5);
    const Four low_23 = __builtin_shufflevector(rows[2], rows[3], 0, 4, 1, 5);
    const Four high_01 = __builtin_shufflevector(rows[0], rows[1], 2, 6, 3, 7);
    const Four high_23 = __builtin_shufflevector(rows[2], rows[3], 2, 6, 3, 7);
    rows[0] = __builtin_shufflevector(low_01, low_23, 0, 1, 4, 5);
    rows[1] = __builtin_shufflevector(low_01, low_23, 2, 3, 6, 7);
    rows[2] = __builtin_shufflevector(high_01, high_23, 0, 1, 4, 5);
    rows[3] = __builtin_shufflevector(high_01, high_23, 2, 3, 6, 7);
}

static void ReadParts(const Reach *reach, uint32_t size, Lanes *const *results) {
    const uint8_t *data = reach->window.data;
    const uint32_t *offsets = reach->offsets.u32;
    for (uint32_t lane = 0; lane < LANE_COUNT; lane += 4) {
        if (size == sizeof(Four) && (reach->lanes >> lane & 0xF) == 0xF) {
            Four rows[4];
            EACH_OF_FOUR(i) {
                memcpy(&rows[i], data + offsets[lane + i], sizeof(Four));
            }
            Transpose(rows);
            EACH_OF_FOUR(i) {
                *(Four *)&results[i]->u32[lane] = rows[i];
            }
            continue;
        }
        EACH_LANE(single, reach->lanes & (LaneMask)0xF << lane) {
            for (uint32_t at = 0; at < size; at += 4) {
                results[at / 4]->u32[single] = ReadBytes(data + offsets[single] + at, MIN(size, 4));
            }
        }
    }
}

static void WriteParts(const Reach *reach, uint32_t size, const Lanes *const *values) {
    uint8_t *data = reach->window.data;
    const uint32_t *offsets = reach->offsets.u32;
    for (uint32_t lane = 0; lane < LANE_COUNT; lane += 4) {
        if (size == sizeof(Four) && (reach->lanes >> lane & 0xF) == 0xF) {
            Four rows[4];
            EACH_OF_FOUR(i) {
                rows[i] = *(const Four *)&values[i]->u32[lane];
            }
            Transpose(rows);
            EACH_OF_FOUR(i) {
                memcpy(data + offsets[lane + i], &rows[i], sizeof(Four));
            }
            continue;
        }
        EACH_LANE(single, reach->lanes & (LaneMask)0xF << lane) {
            for (uint32_t at = 0; at < size; at += 4) {
                WriteBytes(data + offsets[single] + at, MIN(size, 4), values[at / 4]->u32[single]);
            }
        }
    }
}

// ---- Handlers

CALL_HANDLER(Load, LOAD) {
    const uint32_t size = call->detail.memory.size;
    Lanes unwanted;
    Lanes *results[OP_MAX_RESULTS] = {&unwanted, &unwanted, &unwanted, &unwanted};
    for (uint32_t i = 0; 4 * i < size; i++) {
        if (call->results[i] != OPERAND_ABSENT) {
            results[i] = LANES_AT(call->results[i]);
            Lanes_Fill(results[i], 0);
        }
    }
    for (LaneMask left = MASK_AT(call->operands[MEMORY_MASK]); left != 0;) {
        Reach reach;
        left = TakeReach(&reach, machine, call, registers, left, false);
        if (size == 4) {
            ReadWords(&reach, results[0]);
        } else {
            ReadParts(&reach, size, results);
        }
    }
}

CALL_HANDLER(Store, STORE) {
    const uint32_t size = call->detail.memory.size;
    Lanes spares[OP_MAX_RESULTS];
    const Lanes *values[OP_MAX_RESULTS] = {0};
    for (uint32_t i = 0; 4 * i < size; i++) {
        values[i] = Operand_Lanes(registers, call->operands[MEMORY_VALUE + i], &spares[i]);
    }
    for (LaneMask left = MASK_AT(call->operands[MEMORY_MASK]) & machine->live; left != 0;) {
        Reach reach;
        left = TakeReach(&reach, machine, call, registers, left, true);
        if (size == 4) {
            WriteWords(&reach, values[0]);
        } else {
            WriteParts(&reach, size, values);
        }
    }
}

// Counting is by far the most common atomic.
static void AddWords(const Reach *reach, const Call *call, uint8_t *registers) {
    Lanes spares[2];
    const Lanes *value = Operand_Lanes(registers, call->operands[MEMORY_VALUE], &spares[0]);
    Lanes *old = call->results[0] >= 0 ? LANES_AT(call->results[0]) : &spares[1];
    EACH_LANE(lane, reach->lanes) {
        uint8_t *at = reach->window.data + reach->offsets.u32[lane];
        const uint32_t word = old->u32[lane] = ReadBytes(at, 4);
        WriteBytes(at, 4, word + value->u32[lane]);
    }
}

CALL_HANDLER(Atomic, ATOMIC) {
    const uint32_t operation = call->detail.memory.atomic;
    const uint32_t size = call->detail.memory.size;
    Result_Fill(registers, call->results[0], 0);
    Result_Fill(registers, call->results[1], 0);
    for (LaneMask left = MASK_AT(call->operands[MEMORY_MASK]) & machine->live; left != 0;) {
        Reach reach;
        left = TakeReach(&reach, machine, call, registers, left, operation != ATOMIC_LOAD);
        NoteReach(machine, call, &reach, false);
        if (operation == OP_ADD && size == 4) {
            AddWords(&reach, call, registers);
            continue;
        }
        EACH_LANE(lane, reach.lanes) {
            Atomic_RunLane(call, registers, &call->operands[MEMORY_VALUE], lane, operation,
                           reach.window.data + reach.offsets.u32[lane], size);
        }
    }
}

CALL_HANDLER(BufferSize, BUFFER_SIZE) {
    for (uint32_t lane = 0; lane < (call->results[0] < 0 ? 1 : LANE_COUNT); lane++) {
        const BoundResource *bound = ShaderMachine_Resource(
            machine, call->detail.memory.slot, Operand_Lane(registers, call->operands[0], lane));
        Result_SetLane(registers, call->results[0], lane, (uint32_t)MIN(bound->size, UINT32_MAX));
    }
}

// ---- Arrays that are indexed at run time

CALL_HANDLER(Table, TABLE) {
    const uint32_t *table = machine->program->table + call->detail.range.first;
    const uint32_t count = call->detail.range.count;
    if (call->results[0] < 0) {
        const uint32_t index = WORD_AT(call->operands[0]);
        WORD_AT(call->results[0]) = index < count ? table[index] : 0;
        return;
    }
    EACH_VECTOR(lane) {
        const VecU index = LANES_U(LANES_AT(call->operands[0]), lane);
        LANES_U(LANES_AT(call->results[0]), lane) =
            VecU_GatherMasked(table, index * 4, Mask_ToBits(index < count));
    }
}

CALL_HANDLER(ScratchClear, SCRATCH_CLEAR) {
    memset(machine->scratch + call->detail.range.first, 0,
           call->detail.range.count * sizeof(Lanes));
}

CALL_HANDLER(ScratchLoad, SCRATCH_LOAD) {
    const Lanes *rows = machine->scratch + call->detail.range.first;
    const uint32_t count = call->detail.range.count;
    Lanes *result = LANES_AT(call->results[0]);
    if (call->operands[0] >= 0) {
        EACH_VECTOR(lane) {
            const VecU row = LANES_U(LANES_AT(call->operands[0]), lane);
            const VecU word = row * LANE_COUNT + (VecU)VecI_Iota() + lane;
            LANES_U(result, lane) = VecU_GatherMasked(rows, word * 4, Mask_ToBits(row < count));
        }
    } else if (WORD_AT(call->operands[0]) < count) {
        *result = rows[WORD_AT(call->operands[0])];
    } else {
        Lanes_Fill(result, 0);
    }
}

CALL_HANDLER(ScratchStore, SCRATCH_STORE) {
    Lanes *rows = machine->scratch + call->detail.range.first;
    const uint32_t count = call->detail.range.count;
    const LaneMask mask = MASK_AT(call->operands[0]);
    Lanes spare;
    const Lanes *value = Operand_Lanes(registers, call->operands[2], &spare);
    if (call->operands[1] >= 0) {
        EACH_LANE(lane, mask) {
            const uint32_t row = LANES_AT(call->operands[1])->u32[lane];
            if (row < count) {
                rows[row].u32[lane] = value->u32[lane];
            }
        }
    } else if (WORD_AT(call->operands[1]) < count) {
        Lanes_Merge(&rows[WORD_AT(call->operands[1])], value, mask);
    }
}

Handler *ISA_NAME(Handlers_Memory)(Op op, int32_t form) {
    static Handler *const handlers[OP_COUNT] = {
        [OP_STORE] = Store,
        [OP_ATOMIC] = Atomic,
        [OP_BUFFER_SIZE] = BufferSize,
        [OP_TABLE] = Table,
        [OP_SCRATCH_CLEAR] = ScratchClear,
        [OP_SCRATCH_LOAD] = ScratchLoad,
        [OP_SCRATCH_STORE] = ScratchStore,
    };
    if (op == OP_LOAD || op == OP_LOAD_CONSTANT) {
        return form == FORM_SCALAR ? LoadScalar : Load;
    }
    return handlers[op];
}
