// Types and constants, with specialisation applied.
#include "replay/shader/translate/translator.h"

#include <string.h>

enum { MAX_TYPE_DEPTH = 64 };

// ---- Types

static Type ScalarType(Translator *translator, TypeKind kind, uint32_t bits) {
    const bool is_known = bits == 16 || bits == 32 || bits == 64 ||
                          (kind == TYPE_INTEGER && bits == 8) || kind == TYPE_BOOL;
    if (!is_known) {
        Translator_Unsupported(translator, "width");
    }
    return (Type){
        .kind = kind,
        .words = bits == 64 ? 2 : 1,
        .number_count = 1,
        .bits = bits,
        .is_float = kind == TYPE_FLOAT,
        .is_signed = kind == TYPE_INTEGER && Operand_Literal(translator, 3) != 0,
    };
}

static Type SequenceType(Translator *translator, TypeKind kind, uint32_t count) {
    const Type *element = Operand_Type(translator, 2);
    Type type = {
        .kind = kind,
        .words = (uint32_t)MIN((uint64_t)element->words * count, UINT32_MAX),
        .depth = element->depth + 1,
        .count = count,
        .element = element,
    };
    if (kind == TYPE_ARRAY) {
        return type;
    }
    const bool fits = kind == TYPE_MATRIX
                          ? element->kind == TYPE_VECTOR
                          : element->kind >= TYPE_BOOL && element->kind <= TYPE_FLOAT;
    if (!fits || count == 0 || count > MAX_COMPONENTS) {
        Translator_Malformed(translator, "a vector or matrix has the wrong size or parts");
    }
    type.number_count = element->number_count * count;
    type.bits = element->bits;
    type.is_float = element->is_float;
    type.is_signed = element->is_signed;
    return type;
}

static Type StructType(Translator *translator) {
    const uint32_t id = Operand_Literal(translator, 1);
    Member *members = IR_NEW(&translator->ir, Member, translator->length - 2);
    Type type = {.kind = TYPE_STRUCT, .count = translator->length - 2, .members = members};
    for (uint32_t i = 0; i < type.count; i++) {
        members[i] = (Member){Operand_Type(translator, 2 + i),
                              Translator_MemberDecorations(translator, id, i), type.words};
        type.words = (uint32_t)MIN((uint64_t)type.words + members[i].type->words, UINT32_MAX);
        type.depth = MAX(type.depth, members[i].type->depth + 1);
    }
    return type;
}

static Type PointerType(Translator *translator) {
    Type type = {.kind = TYPE_POINTER, .words = 3, .storage = Operand_Literal(translator, 2)};
    if (translator->opcode == SpvOpTypePointer) {
        type.element = Operand_Type(translator, 3);
    }
    if (type.storage == SpvStorageClassPhysicalStorageBuffer) {
        type.words = 2;
        type.number_count = 1;
        type.bits = 64;
    }
    return type;
}

static Type ImageType(Translator *translator) {
    const Type type = {
        .kind = TYPE_IMAGE,
        .words = 2,
        .element = Operand_Type(translator, 2),
        .dimension = Operand_Literal(translator, 3),
        .is_arrayed = Operand_Literal(translator, 5) != 0,
        .is_storage_image = Operand_Literal(translator, 7) == 2,
    };
    if (type.dimension > SpvDimSubpassData) {
        Translator_Unsupported(translator, "image dimension");
    }
    return type;
}

// A pointer that was declared ahead is completed in place, since other types refer to it.
static void DefineType(Translator *translator, Type type) {
    Id *id = Translator_Id(translator, Operand_Literal(translator, 1));
    const bool completes = id->kind == ID_TYPE && id->type->kind == TYPE_POINTER &&
                           type.kind == TYPE_POINTER && id->type->storage == type.storage &&
                           !id->type->element;
    if (type.depth > MAX_TYPE_DEPTH) {
        Translator_Unsupported(translator, "depth of nested types");
    }
    if (!completes) {
        *id = (Id){ID_TYPE, .type = IR_NEW(&translator->ir, Type, 1)};
    }
    type.decorations = Translator_Decorations(translator, translator->at[1]);
    *id->type = type;
}

static Type SampledImageType(Translator *translator) {
    const Type *image = Operand_Type(translator, 2);
    if (image->kind != TYPE_IMAGE) {
        Translator_Malformed(translator, "a sampled image is not of an image");
    }
    return (Type){.kind = TYPE_SAMPLED_IMAGE, .words = 4, .element = image};
}

bool Translate_Type(Translator *translator) {
    Type type = {.kind = TYPE_VOID};
    switch (translator->opcode) {
    case SpvOpTypeVoid:
    case SpvOpTypeFunction:
        break;
    case SpvOpTypeBool:
        type = ScalarType(translator, TYPE_BOOL, 1);
        break;
    case SpvOpTypeInt:
        type = ScalarType(translator, TYPE_INTEGER, Operand_Literal(translator, 2));
        break;
    case SpvOpTypeFloat:
        type = ScalarType(translator, TYPE_FLOAT, Operand_Literal(translator, 2));
        break;
    case SpvOpTypeVector:
        type = SequenceType(translator, TYPE_VECTOR, Operand_Literal(translator, 3));
        break;
    case SpvOpTypeMatrix:
        type = SequenceType(translator, TYPE_MATRIX, Operand_Literal(translator, 3));
        break;
    case SpvOpTypeArray:
        type = SequenceType(translator, TYPE_ARRAY, Operand_Constant(translator, 3));
        break;
    case SpvOpTypeRuntimeArray:
        type = SequenceType(translator, TYPE_ARRAY, 0);
        break;
    case SpvOpTypeStruct:
        type = StructType(translator);
        break;
    case SpvOpTypePointer:
    case SpvOpTypeForwardPointer:
        type = PointerType(translator);
        break;
    case SpvOpTypeImage:
        type = ImageType(translator);
        break;
    case SpvOpTypeSampler:
        type = (Type){.kind = TYPE_SAMPLER, .words = 2};
        break;
    case SpvOpTypeSampledImage:
        type = SampledImageType(translator);
        break;
    default:
        return false;
    }
    DefineType(translator, type);
    return true;
}

// ---- Constants

static void DefineScalar(Translator *translator, uint64_t bits) {
    const Type *type = Operand_Type(translator, 1);
    const Decorations *decorations =
        Translator_Decorations(translator, Operand_Literal(translator, 2));
    const RpShaderDesc *desc = translator->desc;
    if (Decorations_Has(decorations, SpvDecorationSpecId)) {
        Ir_Charge(&translator->ir, desc->constant_count);
        for (uint32_t i = 0; i < desc->constant_count; i++) {
            if (desc->constants[i].constant_id == decorations->values[SpvDecorationSpecId]) {
                bits = desc->constants[i].bits;
            }
        }
    }
    const Number number = Number_Integer(&translator->ir, type->bits, bits);
    Result_SetNumber(translator,
                     type->is_float ? Number_FloatFromBits(&translator->ir, number) : number);
}

// The operation is translated as the instruction that it names, and folds.
static void DefineByOperation(Translator *translator) {
    const uint32_t *original = translator->at;
    const uint32_t opcode = Operand_Literal(translator, 3);
    uint32_t *words = IR_NEW(&translator->ir, uint32_t, translator->length);
    memcpy(words, original, 3 * sizeof *words);
    memcpy(words + 3, original + 4, (translator->length - 4) * sizeof *words);
    translator->at = words;
    translator->length--;
    translator->opcode = (SpvOp)opcode;
    const bool is_known = Translate_Composite(translator) || Translate_Arithmetic(translator) ||
                          Translate_Conversion(translator);
    Translator_Seek(translator, original);
    if (!is_known) {
        Translator_Unsupported(translator, "operation on specialisation constants");
    }
}

bool Translate_Constant(Translator *translator) {
    switch (translator->opcode) {
    case SpvOpConstantTrue:
    case SpvOpSpecConstantTrue:
        DefineScalar(translator, 1);
        return true;
    case SpvOpConstantFalse:
    case SpvOpSpecConstantFalse:
        DefineScalar(translator, 0);
        return true;
    case SpvOpConstant:
    case SpvOpSpecConstant:
        DefineScalar(translator, Operand_Literal(translator, 3) |
                                     (uint64_t)(translator->length > 4 ? translator->at[4] : 0)
                                         << 32);
        return true;
    case SpvOpConstantComposite:
    case SpvOpSpecConstantComposite:
        return Translate_Composite(translator);
    case SpvOpConstantNull:
    case SpvOpUndef:
        Result_Set(translator, Type_Zeros(translator, Operand_Type(translator, 1)));
        return true;
    case SpvOpSpecConstantOp:
        DefineByOperation(translator);
        return true;
    default:
        return false;
    }
}
