// Giving each variable its place.
#include "replay/shader/translate/pointer.h"

#include <string.h>

// A larger variable starts out in scratch memory.
enum { MAX_STATE_WORDS = 4096, MAX_SHARED_BYTES = 1 << 20 };

// ---- Private and local variables

static bool NeedsScratch(const Translator *translator, uint32_t id, const Type *type) {
    return type->words > MAX_STATE_WORDS || Map_Find(translator->scratch_variables, id);
}

static const Type *LocalType(Translator *translator) {
    const Type *type = Operand_Type(translator, 1);
    if (type->kind != TYPE_POINTER || !type->element) {
        Translator_Malformed(translator, "a variable's type is not a pointer");
    }
    return type->element;
}

uint32_t Variable_StateWords(Translator *translator) {
    const Type *type = LocalType(translator);
    return NeedsScratch(translator, Operand_Literal(translator, 2), type) ? 0 : type->words;
}

void Variable_AddToState(Translator *translator, Variable *variable, const Ref *words) {
    variable->first = translator->state_size;
    Translator_ResizeState(translator, translator->state_size + variable->words);
    memcpy(translator->state + variable->first, words, variable->words * sizeof(Ref));
}

static void PlaceInScratch(Translator *translator, Pointer *pointer, Variable *variable) {
    Ir *ir = &translator->ir;
    const uint64_t rows = (uint64_t)translator->scratch_used + variable->words;
    Ir_ChargeKept(ir, (rows - MIN(rows, translator->scratch_count)) * sizeof(Lanes));
    pointer->place = PLACE_SCRATCH;
    variable->first = translator->scratch_used;
    translator->scratch_used += variable->words;
    translator->scratch_count = MAX(translator->scratch_count, translator->scratch_used);
    Ir_Emit(ir, OP_SCRATCH_CLEAR, NULL, (Detail){.range = {variable->first, variable->words}});
}

static Variable *StartVariable(Translator *translator, uint32_t id, const Type *type,
                               Pointer *pointer) {
    Variable *variable = IR_NEW(&translator->ir, Variable, 1);
    *variable = (Variable){.id = id, .words = type->words};
    *pointer =
        (Pointer){.type = type, .variable = variable, .offset = REF_ZERO, .element = REF_ZERO};
    return variable;
}

static void Initialize(Translator *translator, const Pointer *pointer, uint32_t initializer) {
    const Value value = Translator_Value(translator, initializer);
    if (value.type->words != pointer->type->words) {
        Translator_Malformed(translator, "a variable's initializer has the wrong type");
    }
    Pointer_Store(translator, pointer, Value_Words(translator, value));
}

void Variable_DefineLocal(Translator *translator, uint32_t first_word) {
    const uint32_t id = Operand_Literal(translator, 2);
    Pointer pointer;
    Variable *variable = StartVariable(translator, id, LocalType(translator), &pointer);
    if (NeedsScratch(translator, id, pointer.type)) {
        PlaceInScratch(translator, &pointer, variable);
    } else {
        variable->first = first_word;
        variable->may_move = true;
        Pointer_Store(translator, &pointer, Type_Zeros(translator, pointer.type));
    }
    if (translator->length > 4) {
        Initialize(translator, &pointer, translator->at[4]);
    }
    Translator_DefinePointer(translator, id, Operand_Type(translator, 1), &pointer);
}

// ---- Bindings

uint64_t Type_BlockSize(Ir *ir, const Type *type, const Decorations *member) {
    Ir_Charge(ir, 16);
    uint64_t size = 0;
    if (type->kind == TYPE_STRUCT) {
        for (uint32_t i = 0; i < type->count; i++) {
            const Member *part = &type->members[i];
            const uint64_t end =
                Size_Add(Decorations_Get(part->decorations, SpvDecorationOffset, 0),
                         Type_BlockSize(ir, part->type, part->decorations));
            size = MAX(size, end);
        }
    } else if (type->kind == TYPE_ARRAY && type->count != 0) {
        const uint64_t stride = Decorations_Get(type->decorations, SpvDecorationArrayStride, 0);
        size = Size_Add((type->count - 1) * stride, Type_BlockSize(ir, type->element, member));
    } else if (type->kind == TYPE_MATRIX) {
        const bool is_row_major = Decorations_Has(member, SpvDecorationRowMajor);
        const uint64_t lines = is_row_major ? type->element->count : type->count;
        size = (lines - 1) * Decorations_Get(member, SpvDecorationMatrixStride, 0) +
               type->number_count / lines * type->bits / 8;
    } else {
        size = type->number_count * (type->bits == 1 ? 4 : type->bits / 8);
    }
    return size;
}

static RpDescriptorType ImageDescriptorType(const Type *image) {
    if (image->dimension == SpvDimSubpassData) {
        return RP_DESCRIPTOR_INPUT_ATTACHMENT;
    }
    if (image->dimension == SpvDimBuffer) {
        return image->is_storage_image ? RP_DESCRIPTOR_STORAGE_TEXEL_BUFFER
                                       : RP_DESCRIPTOR_TEXEL_BUFFER;
    }
    return image->is_storage_image ? RP_DESCRIPTOR_STORAGE_TEXTURE : RP_DESCRIPTOR_TEXTURE;
}

static RpDescriptorType DescriptorType(SpvStorageClass storage, const Type *type) {
    switch (storage) {
    case SpvStorageClassUniform:
        return Decorations_Has(type->decorations, SpvDecorationBufferBlock)
                   ? RP_DESCRIPTOR_STORAGE_BUFFER
                   : RP_DESCRIPTOR_CONSTANT_BUFFER;
    case SpvStorageClassStorageBuffer:
        return RP_DESCRIPTOR_STORAGE_BUFFER;
    case SpvStorageClassUniformConstant:
        return type->kind == TYPE_SAMPLER         ? RP_DESCRIPTOR_SAMPLER
               : type->kind == TYPE_IMAGE         ? ImageDescriptorType(type)
               : type->kind == TYPE_SAMPLED_IMAGE ? ImageDescriptorType(type->element)
                                                  : RP_DESCRIPTOR_NONE;
    default:
        return RP_DESCRIPTOR_NONE;
    }
}

bool Global_DescribeBinding(const Translator *translator, const Global *global,
                            ShaderBinding *binding, const Type **element) {
    const Decorations *decorations = Translator_Decorations(translator, global->id);
    const Type *type = global->type->element;
    uint64_t count = 1;
    for (; type->kind == TYPE_ARRAY; type = type->element) {
        count = Size_Multiply(count, type->count);
    }
    const char *name =
        decorations->name && *decorations->name ? decorations->name : type->decorations->name;
    *element = type;
    *binding = (ShaderBinding){
        .name = name ? name : "",
        .set = Decorations_Get(decorations, SpvDecorationDescriptorSet, 0),
        .binding = Decorations_Get(decorations, SpvDecorationBinding, 0),
        .type = DescriptorType(global->type->storage, type),
        .count = (uint32_t)MIN(count, UINT32_MAX),
        .input_attachment = Decorations_Get(decorations, SpvDecorationInputAttachmentIndex, 0),
    };
    return binding->type != RP_DESCRIPTOR_NONE;
}

// Variables of one kind that share a binding share a slot.
static uint32_t FindSlot(Translator *translator, const ShaderBinding *wanted) {
    Ir_Charge(&translator->ir, translator->bindings.count);
    for (uint32_t slot = 0; slot < translator->bindings.count; slot++) {
        ShaderBinding *binding = &translator->bindings.items[slot];
        if (binding->set == wanted->set && binding->binding == wanted->binding &&
            binding->type == wanted->type) {
            binding->count =
                binding->count == 0 || wanted->count == 0 ? 0 : MAX(binding->count, wanted->count);
            binding->block_size = MAX(binding->block_size, wanted->block_size);
            return slot;
        }
    }
    IR_PUSH(&translator->ir, &translator->bindings, *wanted);
    return (uint32_t)translator->bindings.count - 1;
}

static void PlaceInBinding(Translator *translator, const Global *global, Pointer *pointer) {
    ShaderBinding binding;
    const Type *element;
    if (!Global_DescribeBinding(translator, global, &binding, &element)) {
        Ir_Fail(&translator->ir, RP_ERROR_UNSUPPORTED,
                "Reprise does not support variables of this type in storage class %u",
                (uint32_t)global->type->storage);
    }
    const bool is_buffer = global->type->storage != SpvStorageClassUniformConstant;
    if (is_buffer) {
        const uint64_t size = Type_BlockSize(&translator->ir, element, element->decorations);
        binding.block_size = (uint32_t)MIN(size, UINT32_MAX);
    }
    pointer->place = is_buffer ? PLACE_BLOCK : PLACE_HANDLE;
    pointer->slot = FindSlot(translator, &binding);
    pointer->wants_element = pointer->type->kind == TYPE_ARRAY;
    pointer->is_constant = binding.type != RP_DESCRIPTOR_STORAGE_BUFFER;
    pointer->is_read_only =
        Decorations_Has(Translator_Decorations(translator, global->id), SpvDecorationNonWritable);
}

// ---- Globals

// Shared blocks all start at the same place, and no other shared variable is used with them.
static void PlaceInShared(Translator *translator, Pointer *pointer) {
    const Type *type = pointer->type;
    uint32_t *used = &translator->layout.shared_bytes;
    uint64_t end = *used + (uint64_t)type->words * 4;
    pointer->space = MEMORY_SHARED;
    if (Decorations_Has(type->decorations, SpvDecorationBlock)) {
        pointer->place = PLACE_BLOCK;
        end = Type_BlockSize(&translator->ir, type, type->decorations);
    } else {
        pointer->place = PLACE_SHARED;
        pointer->constant = *used / 4;
    }
    if (end > MAX_SHARED_BYTES) {
        Translator_Unsupported(translator, "amount of shared memory");
    }
    *used = MAX(*used, (uint32_t)Size_Align(end, 4));
}

static void DefineGlobal(Translator *translator, const Global *global) {
    Pointer pointer;
    Variable *variable = StartVariable(translator, global->id, global->type->element, &pointer);
    switch (global->type->storage) {
    case SpvStorageClassInput:
    case SpvStorageClassOutput:
        if (!global->is_in_interface) {
            Variable_AddToState(translator, variable, Type_Zeros(translator, pointer.type));
        } else {
            Varyings_Define(translator, global, &pointer, variable);
        }
        break;
    case SpvStorageClassPrivate:
        variable->may_move = true;
        if (NeedsScratch(translator, global->id, pointer.type)) {
            PlaceInScratch(translator, &pointer, variable);
        } else {
            Variable_AddToState(translator, variable, Type_Zeros(translator, pointer.type));
        }
        break;
    case SpvStorageClassWorkgroup:
        PlaceInShared(translator, &pointer);
        break;
    case SpvStorageClassPushConstant:
        pointer.place = PLACE_BLOCK;
        pointer.space = MEMORY_PUSH_CONSTANTS;
        translator->push_constant_size =
            MAX(translator->push_constant_size,
                Type_BlockSize(&translator->ir, pointer.type, pointer.type->decorations));
        pointer.is_constant = true;
        break;
    default:
        PlaceInBinding(translator, global, &pointer);
    }

    // Shared memory starts as zero, which is the only initializer that it can have.
    if (global->initializer != 0 && pointer.space != MEMORY_SHARED) {
        Initialize(translator, &pointer, global->initializer);
    }
    Translator_DefinePointer(translator, global->id, global->type, &pointer);
}

void Variable_DefineGlobals(Translator *translator) {
    Builtins_PlanGroups(translator);
    for (size_t i = 0; i < translator->globals.count; i++) {
        DefineGlobal(translator, &translator->globals.items[i]);
    }
}
