// Loads and stores, for every place that a pointer can lead to.
#include "replay/shader/translate/pointer.h"

#include <string.h>

// A run-time index into a variable in registers takes a select for each place that it may pick.
enum { MAX_SELECTED_PLACES = 16 };

// ---- Variables in registers, and patches

static void VisitFrom(Translator *translator, const Pointer *pointer, uint32_t depth,
                      uint64_t offset, Ref condition, PlaceVisitor *visit, void *context) {
    Ir *ir = &translator->ir;
    if (!Range_Fits(offset, pointer->type->words, pointer->variable->words)) {
        return;
    }
    if (depth == pointer->index_count) {
        Ir_Charge(ir, 1 + pointer->type->words);
        visit(translator, pointer, (uint32_t)offset, condition, context);
        return;
    }
    const Index *index = &pointer->indices[depth];
    for (uint32_t i = 0; i < index->count && index->stride != 0; i++) {
        const Ref matches = Ir_BinaryWith(ir, OP_EQUAL, index->value, i);
        VisitFrom(translator, pointer, depth + 1, offset + (uint64_t)i * index->stride,
                  Ir_Binary(ir, OP_MASK_AND, condition, matches), visit, context);
    }
}

void Pointer_VisitPlaces(Translator *translator, const Pointer *pointer, PlaceVisitor *visit,
                         void *context) {
    const Variable *variable = pointer->variable;
    if (pointer->place == PLACE_STATE &&
        !Range_Fits(variable->first, variable->words, translator->state_size)) {
        Translator_Malformed(translator, "a variable is used outside its function");
    }
    VisitFrom(translator, pointer, 0, pointer->constant, REF_TRUE, visit, context);
}

// Says whether the variable is moving to scratch memory, so that this access no longer matters.
static bool MoveIfCostly(Translator *translator, const Pointer *pointer) {
    uint64_t places = 1;
    for (uint32_t i = 0; i < pointer->index_count; i++) {
        places = Size_Multiply(places, pointer->indices[i].count);
    }
    if (places <= MAX_SELECTED_PLACES || !pointer->variable->may_move) {
        return false;
    }
    if (!Map_Insert(translator->scratch_variables, pointer->variable->id)) {
        Ir_Fail(&translator->ir, RP_ERROR_OUT_OF_MEMORY, "out of memory");
    }
    translator->must_restart = true;
    return true;
}

static bool LoadFromTable(Translator *translator, const Pointer *pointer, Ref *words) {
    Ir *ir = &translator->ir;
    const uint32_t count = pointer->variable->words;
    if (count == 0 || !Range_Fits(pointer->variable->first, count, translator->state_size)) {
        return false;
    }
    uint32_t *values = IR_NEW(ir, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        if (!Ir_IsConstant(ir, translator->state[pointer->variable->first + i], &values[i])) {
            return false;
        }
    }
    if (ir->table.count < count ||
        memcmp(ir->table.items + ir->table.count - count, values, count * sizeof *values) != 0) {
        for (uint32_t i = 0; i < count; i++) {
            IR_PUSH(ir, &ir->table, values[i]);
        }
    }
    for (uint32_t i = 0; i < pointer->type->words && (uint64_t)pointer->constant + i < count; i++) {
        const uint32_t left = count - pointer->constant - i;
        words[i] = Ir_Emit(ir, OP_TABLE, &pointer->offset,
                           (Detail){.range = {(uint32_t)ir->table.count - left, left}});
    }
    return true;
}

static void LoadFromState(Translator *translator, const Pointer *pointer, uint32_t offset,
                          Ref condition, void *context) {
    Ref *words = context;
    const Ref *held = translator->state + pointer->variable->first + offset;
    for (uint32_t i = 0; i < pointer->type->words; i++) {
        words[i] = condition == REF_TRUE ? held[i]
                                         : Ir_Select(&translator->ir, condition, held[i], words[i]);
    }
}

static void NoteWritten(Translator *translator, const Pointer *pointer, uint32_t offset) {
    for (uint32_t i = 0; i < pointer->type->words && pointer->variable->is_output; i++) {
        translator->outputs.items[pointer->variable->first_output + offset + i].is_written = true;
    }
}

static void StoreToState(Translator *translator, const Pointer *pointer, uint32_t offset,
                         Ref condition, void *context) {
    const Ref *words = context;
    Ref *held = Translator_ChangeState(translator) + pointer->variable->first + offset;
    for (uint32_t i = 0; i < pointer->type->words; i++) {
        held[i] = condition == REF_TRUE ? words[i]
                                        : Ir_Select(&translator->ir, condition, words[i], held[i]);
    }
    NoteWritten(translator, pointer, offset);
}

static Detail AccessPatch(Translator *translator, const Pointer *pointer, uint32_t word,
                          Ref condition, Ref *operands) {
    Ir *ir = &translator->ir;
    const ShaderVarying *varying = &pointer->variable->varyings[word];
    const Ref patch = Varyings_Input(
        translator, pointer->space == MEMORY_INPUT_PATCHES ? WORD_INPUT_PATCH : WORD_OUTPUT_PATCH);
    const Ref vertex = Ir_BinaryWith(ir, OP_MUL, pointer->element, SHADER_RECORD_WORDS);
    operands[MEMORY_MASK] = Ir_Binary(ir, OP_MASK_AND, Ir_Lanes(ir), condition);
    operands[MEMORY_OFFSET] = Ir_BinaryWith(ir, OP_MUL, Ir_Binary(ir, OP_ADD, patch, vertex), 4);
    const uint32_t start = varying->is_per_patch ? 0 : ShaderPatch_VertexStart(0);
    return (Detail){.memory = {0, 4 * (start + varying->word), (uint16_t)pointer->space, 4}};
}

static void LoadFromPatch(Translator *translator, const Pointer *pointer, uint32_t offset,
                          Ref condition, void *context) {
    Ir *ir = &translator->ir;
    Ref *words = context;
    for (uint32_t i = 0; i < pointer->type->words; i++) {
        Ref operands[ARITY_LOAD] = {0};
        const Detail detail = AccessPatch(translator, pointer, offset + i, condition, operands);
        const Op op = pointer->space == MEMORY_INPUT_PATCHES ? OP_LOAD_CONSTANT : OP_LOAD;
        words[i] =
            Ir_Select(ir, condition, Ir_Part(ir, Ir_Emit(ir, op, operands, detail), 0), words[i]);
    }
}

static void StoreToPatch(Translator *translator, const Pointer *pointer, uint32_t offset,
                         Ref condition, void *context) {
    const Ref *words = context;
    for (uint32_t i = 0; i < pointer->type->words; i++) {
        Ref operands[ARITY_STORE] = {[MEMORY_VALUE] = words[i]};
        const Detail detail = AccessPatch(translator, pointer, offset + i, condition, operands);
        Ir_Emit(&translator->ir, OP_STORE, operands, detail);
    }
    NoteWritten(translator, pointer, offset);
}

// ---- Memory

// The workgroups of a batch keep their shared memory side by side. An access that leaves its own
// goes out of bounds, not into a neighbour's.
static Ref OffsetInBatch(Translator *translator, Ref offset, uint64_t constant_end) {
    Ir *ir = &translator->ir;
    const uint32_t own = translator->layout.shared_bytes;
    const Ref start = Ir_BinaryWith(ir, OP_MUL, Builtins_GroupInBatch(translator), own);
    const Ref fits = Ir_BinaryWith(ir, OP_ULESS, offset,
                                   constant_end <= own ? own - (uint32_t)constant_end + 1 : 0);
    return Ir_Select(ir, fits, Ir_Binary(ir, OP_ADD, offset, start), Ir_Constant(ir, UINT32_MAX));
}

Detail Pointer_Access(Translator *translator, const Pointer *pointer, uint32_t size,
                      Ref *operands) {
    Ir *ir = &translator->ir;
    uint64_t constant = pointer->constant;
    Ref offset = pointer->offset;
    if (pointer->place == PLACE_SHARED) {
        constant *= 4;
        offset = Ir_BinaryWith(ir, OP_MUL, offset, 4);
    }
    if (pointer->space == MEMORY_SHARED && translator->layout.groups_per_batch > 1) {
        offset = OffsetInBatch(translator, offset, constant + size);
    }
    operands[MEMORY_MASK] = Ir_Lanes(ir);
    operands[MEMORY_ELEMENT] = pointer->element;
    operands[MEMORY_OFFSET] = offset;
    operands[MEMORY_HIGH] = pointer->high;
    return (Detail){.memory = {pointer->slot, (uint32_t)MIN(constant, UINT32_MAX),
                               (uint16_t)pointer->space, (uint16_t)size}};
}

static void TransferRows(Translator *translator, const Pointer *pointer, Ref *words,
                         bool is_store) {
    Ir *ir = &translator->ir;
    const Variable *variable = pointer->variable;
    for (uint32_t i = 0; i < pointer->type->words; i++) {
        const uint32_t skipped = (uint32_t)MIN((uint64_t)pointer->constant + i, variable->words);
        const Detail rows = {.range = {variable->first + skipped, variable->words - skipped}};
        if (is_store) {
            Ir_Emit(ir, OP_SCRATCH_STORE, (Ref[]){Ir_Lanes(ir), pointer->offset, words[i]}, rows);
        } else {
            words[i] = Ir_Emit(ir, OP_SCRATCH_LOAD, &pointer->offset, rows);
        }
    }
}

// What is only read, and by every invocation, may be read once for the whole draw.
static void TransferBytes(Translator *translator, const Pointer *pointer, Ref *words,
                          bool is_store) {
    Ir *ir = &translator->ir;
    const Type *type = pointer->type;
    const bool is_narrow = pointer->place == PLACE_BLOCK && (type->bits == 8 || type->bits == 16);
    Ref operands[ARITY_STORE] = {0};
    const Detail detail =
        Pointer_Access(translator, pointer, is_narrow ? type->bits / 8 : 4 * type->words, operands);
    if (is_store) {
        memcpy(operands + MEMORY_VALUE, words, type->words * sizeof(Ref));
        Ir_Emit(ir, OP_STORE, operands, detail);
        return;
    }
    const bool is_constant = pointer->is_constant || (pointer->is_read_only && ir->scope == 0 &&
                                                      pointer->space == MEMORY_BUFFER);
    const Ref call = Ir_Emit(ir, is_constant ? OP_LOAD_CONSTANT : OP_LOAD, operands, detail);
    for (uint32_t i = 0; i < type->words; i++) {
        words[i] = Ir_Part(ir, call, i);
    }
}

// In memory a boolean is a word, and in a block a half has its own bits.
static void TransferWords(Translator *translator, const Pointer *pointer, Ref *words,
                          bool is_store) {
    Ir *ir = &translator->ir;
    const Type *type = pointer->type;
    const bool is_half = pointer->place == PLACE_BLOCK && type->is_float && type->bits == 16;
    Ref raw[OP_MAX_RESULTS] = {0};
    for (uint32_t i = 0; i < type->words && is_store; i++) {
        raw[i] = type->bits == 1 ? Ir_MaskToWord(ir, words[i])
                 : is_half       ? Ir_Unary(ir, OP_FLOAT_TO_HALF, words[i])
                                 : words[i];
    }
    (pointer->place == PLACE_SCRATCH ? TransferRows : TransferBytes)(translator, pointer, raw,
                                                                     is_store);
    for (uint32_t i = 0; i < type->words && !is_store; i++) {
        words[i] = type->bits == 1 ? Ir_WordToMask(ir, raw[i])
                   : is_half       ? Ir_Unary(ir, OP_HALF_TO_FLOAT, raw[i])
                                   : raw[i];
    }
}

// A vector at a fixed place in constant memory is read by component, so that unused ones go.
static bool IsOneAccess(const Pointer *pointer) {
    const Type *type = pointer->type;
    if (type->kind == TYPE_VECTOR) {
        return type->bits >= 32 && type->words <= OP_MAX_RESULTS &&
               pointer->component_stride == 0 &&
               !(pointer->is_constant && pointer->offset == REF_ZERO);
    }
    return type->kind < TYPE_VECTOR || type->kind > TYPE_STRUCT;
}

static void TransferWhole(Translator *translator, const Pointer *pointer, Ref *words,
                          bool is_store) {
    if (pointer->place == PLACE_HANDLE) {
        for (uint32_t i = 0; i < pointer->type->words && !is_store; i++) {
            words[i] = i % 2 == 0 ? Ir_Constant(&translator->ir, pointer->slot) : pointer->element;
        }
    } else if (pointer->place == PLACE_PATCH) {
        Pointer_VisitPlaces(translator, pointer, is_store ? StoreToPatch : LoadFromPatch, words);
    } else if (pointer->type->words != 0) {
        TransferWords(translator, pointer, words, is_store);
    }
}

// Takes the value apart as far as its place needs. A store leaves `words` unchanged.
static void Transfer(Translator *translator, const Pointer *pointer, Ref *words, bool is_store) {
    const Type *type = pointer->type;

    Ir_Charge(&translator->ir, 16);
    if (pointer->place == PLACE_TEXEL) {
        Translator_Malformed(translator, "only atomics can use a pointer to a texel");
    }
    if (!pointer->wants_element &&
        (IsOneAccess(pointer) || pointer->place == PLACE_PATCH || pointer->place == PLACE_HANDLE)) {
        TransferWhole(translator, pointer, words, is_store);
        return;
    }
    for (uint32_t i = 0; i < type->count; i++) {
        Pointer part = *pointer;
        Pointer_Step(translator, &part, Number_Integer(&translator->ir, 32, i));
        Transfer(translator, &part, words, is_store);
        words += part.type->words;
    }
}

const Ref *Pointer_Load(Translator *translator, const Pointer *pointer) {
    Ref *words = Type_Zeros(translator, pointer->type);
    if (pointer->place != PLACE_STATE) {
        Transfer(translator, pointer, words, false);
    } else if (pointer->variable->is_helper_flag && pointer->type->words == 1) {
        words[0] = Builtins_IsHelper(translator);
    } else if (pointer->index_count == 0 ||
               (!LoadFromTable(translator, pointer, words) && !MoveIfCostly(translator, pointer))) {
        Pointer_VisitPlaces(translator, pointer, LoadFromState, words);
    }
    return words;
}

void Pointer_Store(Translator *translator, const Pointer *pointer, const Ref *words) {
    if (pointer->is_constant) {
        Translator_Malformed(translator, "a store goes to memory that is constant");
    }
    if (pointer->place != PLACE_STATE) {
        Transfer(translator, pointer, (Ref *)words, true);
    } else if (!MoveIfCostly(translator, pointer)) {
        Pointer_VisitPlaces(translator, pointer, StoreToState, (Ref *)words);
    }
}

static void CheckSameSize(Translator *translator, const Type *a, const Type *b) {
    if (a->words != b->words) {
        Translator_Malformed(translator, "a pointer leads to the wrong type");
    }
}

bool Translate_Memory(Translator *translator) {
    if (translator->opcode == SpvOpLoad) {
        const Pointer source = Operand_Pointer(translator, 3);
        CheckSameSize(translator, source.type, Operand_Type(translator, 1));
        Result_Set(translator, Pointer_Load(translator, &source));
    } else if (translator->opcode == SpvOpStore) {
        const Pointer target = Operand_Pointer(translator, 1);
        Pointer_Store(translator, &target, Operand_WordsOf(translator, 2, target.type));
    } else if (translator->opcode == SpvOpCopyMemory) {
        const Pointer target = Operand_Pointer(translator, 1);
        const Pointer source = Operand_Pointer(translator, 2);
        CheckSameSize(translator, source.type, target.type);
        Pointer_Store(translator, &target, Pointer_Load(translator, &source));
    } else {
        return false;
    }
    return true;
}
