// Access chains and the other instructions that make or compare pointers.
#include "replay/shader/translate/pointer.h"

uint32_t Translator_Slot(Translator *translator, Ref word) {
    // A handle that a loop carries never changes its binding.
    const Ir *ir = &translator->ir;
    while (word < ir->nodes.count &&
           (Ir_Node(ir, word)->op == OP_PHI || Ir_Node(ir, word)->op == OP_EXIT)) {
        word = Ir_Node(ir, word)->operands[0];
    }
    uint32_t slot;
    if (!Ir_IsConstant(ir, word, &slot) || slot >= translator->bindings.count) {
        Translator_Unsupported(translator, "choice among bindings at run time");
    }
    return slot;
}

static Pointer PointerFromWords(Translator *translator, const Type *type, const Ref *words) {
    Pointer pointer = {.place = PLACE_BLOCK, .type = type->element};
    if (type->storage == SpvStorageClassPhysicalStorageBuffer) {
        pointer.space = MEMORY_PHYSICAL;
        pointer.offset = words[0];
        pointer.high = words[1];
        return pointer;
    }
    if (type->storage == SpvStorageClassWorkgroup) {
        pointer.place = PLACE_SHARED;
        pointer.space = MEMORY_SHARED;
    } else if (type->storage == SpvStorageClassStorageBuffer) {
        pointer.slot = Translator_Slot(translator, words[0]);
        pointer.element = words[1];
    } else {
        Translator_Unsupported(translator, "kind of variable pointer");
    }
    pointer.offset = words[2];
    return pointer;
}

Pointer Operand_Pointer(Translator *translator, uint32_t index) {
    const Value value = Operand_Value(translator, index);
    if (value.pointer) {
        return *value.pointer;
    }
    if (value.type->kind != TYPE_POINTER || !value.type->element) {
        Translator_Malformed(translator, "an operand is not a pointer");
    }
    return PointerFromWords(translator, value.type, value.words);
}

const Ref *Pointer_Words(Translator *translator, Value value) {
    Ir *ir = &translator->ir;
    const Pointer *pointer = value.pointer;
    Ref *words = IR_NEW(ir, Ref, 3);
    if (pointer->space == MEMORY_PHYSICAL) {
        const Number address = Number_WithInteger(
            ir, OP_ADD, (Number){pointer->offset, pointer->high, 64}, pointer->constant);
        words[0] = address.low;
        words[1] = address.high;
        return words;
    }
    const bool is_buffer = pointer->place == PLACE_BLOCK && pointer->space == MEMORY_BUFFER;
    if ((!is_buffer && pointer->place != PLACE_SHARED) || pointer->wants_element) {
        Translator_Unsupported(translator, "kind of variable pointer");
    }
    words[0] = Ir_Constant(ir, pointer->slot);
    words[1] = is_buffer ? pointer->element : REF_ZERO;
    words[2] = Ir_BinaryWith(ir, OP_ADD_SATURATE, pointer->offset, pointer->constant);
    return words;
}

void Translator_DefinePointer(Translator *translator, uint32_t id, const Type *type,
                              const Pointer *pointer) {
    if (type->kind != TYPE_POINTER) {
        Translator_Malformed(translator, "a pointer's type is not a pointer");
    }
    Pointer *copy = IR_NEW(&translator->ir, Pointer, 1);
    *copy = *pointer;
    Id *defined = Translator_Id(translator, id);
    defined->kind = ID_VALUE;
    defined->value = (Value){type, NULL, copy};
}

// ---- Stepping

static void AddConstant(Pointer *pointer, uint64_t distance) {
    pointer->constant = (uint32_t)MIN(Size_Add(pointer->constant, distance), UINT32_MAX);
}

static void AdvanceAddress(Ir *ir, Pointer *pointer, Number index, uint32_t stride) {
    const Number distance =
        Number_WithInteger(ir, OP_MUL, Number_ResizeInteger(ir, index, 64, true), stride);
    const Number address =
        Number_Binary(ir, OP_ADD, (Number){pointer->offset, pointer->high, 64}, distance);
    pointer->offset = address.low;
    pointer->high = address.high;
}

// An index that is too large, or negative, saturates the offset, so that the access fails. Vulkan
// asks for no such care in shared memory, where an offset may wrap.
static void Advance(Translator *translator, Pointer *pointer, Number index, uint32_t stride,
                    uint32_t count) {
    Ir *ir = &translator->ir;
    uint64_t constant;
    const bool is_constant = Number_IsConstant(ir, index, &constant);
    const bool is_listed = pointer->place == PLACE_STATE || pointer->place == PLACE_PATCH;
    if (pointer->space == MEMORY_PHYSICAL &&
        !(is_constant && constant <= INT8_MAX && stride <= UINT16_MAX)) {
        AdvanceAddress(ir, pointer, index, stride);
        return;
    }
    if (is_constant) {
        AddConstant(pointer,
                    is_listed && constant >= count ? UINT32_MAX : Size_Multiply(constant, stride));
        return;
    }
    const Ref word = Number_ResizeInteger(ir, index, 32, true).low;
    if (pointer->space == MEMORY_SHARED) {
        pointer->offset =
            Ir_Binary(ir, OP_ADD, pointer->offset, Ir_BinaryWith(ir, OP_MUL, word, stride));
        return;
    }
    const Ref bounded = Ir_BinaryWith(ir, OP_UMIN, word, UINT32_MAX / MAX(stride, 1));
    pointer->offset =
        Ir_Binary(ir, OP_ADD_SATURATE, pointer->offset, Ir_BinaryWith(ir, OP_MUL, bounded, stride));
    if (is_listed) {
        if (pointer->index_count == MAX_INDICES) {
            Translator_Unsupported(translator, "number of run-time indices");
        }
        pointer->indices[pointer->index_count++] = (Index){word, stride, count};
    }
}

// An array of arrays of descriptors is numbered as one array.
static void StepToElement(Translator *translator, Pointer *pointer, Number index) {
    Ir *ir = &translator->ir;
    const Ref word = Number_ResizeInteger(ir, index, 32, false).low;
    const Ref before = Ir_BinaryWith(ir, OP_MUL, pointer->element, pointer->type->count);
    pointer->element = Ir_Binary(ir, OP_ADD, before, word);
    pointer->type = pointer->type->element;
    pointer->wants_element = pointer->place != PLACE_PATCH && pointer->type->kind == TYPE_ARRAY;
}

static void StepToMember(Translator *translator, Pointer *pointer, Number index) {
    uint64_t number;
    if (!Number_IsConstant(&translator->ir, index, &number) || number >= pointer->type->count) {
        Translator_Malformed(translator, "a struct has no such member");
    }
    const Member *member = &pointer->type->members[number];
    const Decorations *decorations = member->decorations;
    AddConstant(pointer, pointer->place == PLACE_BLOCK
                             ? Decorations_Get(decorations, SpvDecorationOffset, 0)
                             : member->first_word);
    pointer->matrix_stride = Decorations_Get(decorations, SpvDecorationMatrixStride, 0);
    pointer->is_row_major = Decorations_Has(decorations, SpvDecorationRowMajor);
    pointer->is_read_only |= Decorations_Has(decorations, SpvDecorationNonWritable);
    pointer->type = member->type;
}

void Pointer_Step(Translator *translator, Pointer *pointer, Number index) {
    const Type *type = pointer->type;
    if (pointer->wants_element) {
        StepToElement(translator, pointer, index);
        return;
    }
    if (type->kind < TYPE_VECTOR || type->kind > TYPE_STRUCT || pointer->place > PLACE_BLOCK) {
        Translator_Malformed(translator, "an index goes into what has no parts");
    }
    if (type->kind == TYPE_STRUCT) {
        StepToMember(translator, pointer, index);
        return;
    }
    uint32_t stride = type->element->words;
    if (pointer->place == PLACE_BLOCK && type->kind == TYPE_ARRAY) {
        stride = Decorations_Get(type->decorations, SpvDecorationArrayStride, 0);
    } else if (pointer->place == PLACE_BLOCK && type->kind == TYPE_MATRIX) {
        stride = pointer->is_row_major ? type->bits / 8 : pointer->matrix_stride;
        pointer->component_stride = pointer->is_row_major ? pointer->matrix_stride : 0;
    } else if (pointer->place == PLACE_BLOCK) {
        stride = OR_DEFAULT(pointer->component_stride, type->bits / 8);
    }
    Advance(translator, pointer, index, stride, type->count);
    pointer->type = type->element;
}

// ---- Instructions

// In words for shared memory, else in bytes.
static uint32_t PointeeStride(Translator *translator, const Pointer *pointer, uint32_t index) {
    const Decorations *decorations = Operand_Value(translator, index).type->decorations;
    return pointer->place == PLACE_BLOCK ? Decorations_Get(decorations, SpvDecorationArrayStride, 0)
                                         : pointer->type->words;
}

static void StepSideways(Translator *translator, Pointer *pointer, Number index) {
    Ir *ir = &translator->ir;
    const uint32_t stride = PointeeStride(translator, pointer, 3);
    if (pointer->space == MEMORY_PHYSICAL) {
        AdvanceAddress(ir, pointer, index, stride);
        return;
    }
    if (pointer->place != PLACE_BLOCK && pointer->place != PLACE_SHARED) {
        Translator_Unsupported(translator, "kind of variable pointer");
    }
    const Ref word = Number_ResizeInteger(ir, index, 32, true).low;
    const Ref start = Ir_BinaryWith(ir, OP_ADD_SATURATE, pointer->offset, pointer->constant);
    pointer->offset = Ir_Binary(ir, OP_ADD, start, Ir_BinaryWith(ir, OP_MUL, word, stride));
    pointer->constant = 0;
}

static void TranslateChain(Translator *translator, bool starts_sideways) {
    Pointer pointer = Operand_Pointer(translator, 3);
    if (starts_sideways) {
        StepSideways(translator, &pointer, Operand_Number(translator, 4));
    }
    for (uint32_t i = starts_sideways ? 5 : 4; i < translator->length; i++) {
        Pointer_Step(translator, &pointer, Operand_Number(translator, i));
    }
    Translator_DefinePointer(translator, translator->at[2], Operand_Type(translator, 1), &pointer);
}

static void TranslateArrayLength(Translator *translator) {
    Ir *ir = &translator->ir;
    Pointer pointer = Operand_Pointer(translator, 3);
    Pointer_Step(translator, &pointer, Number_Integer(ir, 32, Operand_Literal(translator, 4)));
    if (pointer.place != PLACE_BLOCK || pointer.space != MEMORY_BUFFER) {
        Translator_Malformed(translator, "only an array in a buffer has a length");
    }
    const Ref size =
        Ir_Emit(ir, OP_BUFFER_SIZE, &pointer.element, (Detail){.memory.slot = pointer.slot});
    const Ref left = Ir_BinaryWith(ir, OP_SUB, Ir_BinaryWith(ir, OP_UMAX, size, pointer.constant),
                                   pointer.constant);
    const uint32_t stride = Decorations_Get(pointer.type->decorations, SpvDecorationArrayStride, 0);
    Result_SetNumber(translator, Number_OfWord(Ir_BinaryWith(ir, OP_UDIV, left, stride)));
}

static void TranslateComparison(Translator *translator) {
    Ir *ir = &translator->ir;
    const Pointer pointer = Operand_Pointer(translator, 3);
    const Type *type = Operand_Value(translator, 3).type;
    const Ref *a = Operand_WordsOf(translator, 3, type);
    const Ref *b = Operand_WordsOf(translator, 4, type);
    if (translator->opcode == SpvOpPtrDiff) {
        const uint32_t word = pointer.space == MEMORY_PHYSICAL ? 0 : type->words - 1;
        const Ref count = Ir_BinaryWith(ir, OP_SDIV, Ir_Binary(ir, OP_SUB, a[word], b[word]),
                                        PointeeStride(translator, &pointer, 3));
        Result_SetNumber(translator, Number_ResizeInteger(ir, Number_OfWord(count),
                                                          Operand_Type(translator, 1)->bits, true));
        return;
    }
    Ref result = REF_TRUE;
    for (uint32_t i = 0; i < type->words; i++) {
        result = Ir_Binary(ir, OP_MASK_AND, result, Ir_Binary(ir, OP_EQUAL, a[i], b[i]));
    }
    result = translator->opcode == SpvOpPtrEqual ? result : Ir_Unary(ir, OP_MASK_NOT, result);
    Result_SetNumber(translator, Number_OfMask(result));
}

bool Translate_Pointer(Translator *translator) {
    switch (translator->opcode) {
    case SpvOpAccessChain:
    case SpvOpInBoundsAccessChain:
        TranslateChain(translator, false);
        return true;
    case SpvOpPtrAccessChain:
    case SpvOpInBoundsPtrAccessChain:
        TranslateChain(translator, true);
        return true;
    case SpvOpImageTexelPointer: {
        const Pointer pointer = Image_TexelPointer(translator);
        Translator_DefinePointer(translator, translator->at[2], Operand_Type(translator, 1),
                                 &pointer);
        return true;
    }
    case SpvOpArrayLength:
        TranslateArrayLength(translator);
        return true;
    case SpvOpPtrEqual:
    case SpvOpPtrNotEqual:
    case SpvOpPtrDiff:
        TranslateComparison(translator);
        return true;
    default:
        return false;
    }
}
