// Instructions that only rearrange words.
#include "replay/shader/translate/translator.h"

#include <string.h>

// Follows the literal indices from `index` on. Returns the first word of the part that they name.
static uint32_t FindPart(Translator *translator, const Type **type, uint32_t index) {
    uint32_t first = 0;
    for (; index < translator->length; index++) {
        const Type *whole = *type;
        const uint32_t part = translator->at[index];
        if (whole->kind < TYPE_VECTOR || whole->kind > TYPE_STRUCT || part >= whole->count) {
            Translator_Malformed(translator, "a composite has no such part");
        }
        *type = whole->kind == TYPE_STRUCT ? whole->members[part].type : whole->element;
        first += whole->kind == TYPE_STRUCT ? whole->members[part].first_word
                                            : part * whole->element->words;
    }
    return first;
}

static void Construct(Translator *translator) {
    const Type *type = Operand_Type(translator, 1);
    Ref *words = Type_Zeros(translator, type);
    uint32_t filled = 0;
    for (uint32_t i = 3; i < translator->length; i++) {
        const Value part = Operand_Value(translator, i);
        if (!Range_Fits(filled, part.type->words, type->words)) {
            Translator_Malformed(translator, "a composite has too many parts");
        }
        memcpy(words + filled, Value_Words(translator, part), part.type->words * sizeof(Ref));
        filled += part.type->words;
    }
    Result_Set(translator, words);
}

static void Extract(Translator *translator) {
    const Value whole = Operand_Value(translator, 3);
    const Type *type = whole.type;
    const uint32_t first = FindPart(translator, &type, 4);
    if (type->words != Operand_Type(translator, 1)->words) {
        Translator_Malformed(translator, "a part has the wrong type");
    }
    Result_Set(translator, Value_Words(translator, whole) + first);
}

static void Insert(Translator *translator) {
    const Type *type = Operand_Type(translator, 1);
    const Ref *whole = Operand_WordsOf(translator, 4, type);
    Ref *words =
        memcpy(IR_NEW(&translator->ir, Ref, type->words), whole, type->words * sizeof(Ref));
    const uint32_t first = FindPart(translator, &type, 5);
    memcpy(words + first, Operand_WordsOf(translator, 3, type), type->words * sizeof(Ref));
    Result_Set(translator, words);
}

static void Shuffle(Translator *translator) {
    const Numbers a = Operand_Numbers(translator, 3);
    const Numbers b = Operand_Numbers(translator, 4);
    Numbers result = {.count = MIN(translator->length - 5, MAX_NUMBERS)};
    for (uint32_t i = 0; i < result.count; i++) {
        const uint32_t pick = translator->at[5 + i];
        result.at[i] = pick < a.count ? a.at[pick]
                       : pick - a.count < b.count
                           ? b.at[pick - a.count]
                           : Number_Integer(&translator->ir, a.at[0].bits, 0);
    }
    Result_SetNumbers(translator, &result);
}

static void IndexAtRunTime(Translator *translator, bool is_insert) {
    Ir *ir = &translator->ir;
    Numbers vector = Operand_Numbers(translator, 3);
    const Number index = Operand_Number(translator, is_insert ? 5 : 4);
    Number picked = Number_Integer(ir, vector.at[0].bits, 0);
    for (uint32_t i = 0; i < vector.count; i++) {
        const Number matches = Number_WithInteger(ir, OP_EQUAL, index, i);
        if (is_insert) {
            vector.at[i] = Number_Select(ir, matches, Operand_Number(translator, 4), vector.at[i]);
        } else {
            picked = Number_Select(ir, matches, vector.at[i], picked);
        }
    }
    Result_SetNumbers(translator, is_insert ? &vector : &(Numbers){{picked}, 1});
}

static void Select(Translator *translator) {
    const Type *type = Operand_Type(translator, 1);
    const Numbers conditions = Operand_Numbers(translator, 3);
    const Ref *yes = Operand_WordsOf(translator, 4, type);
    const Ref *no = Operand_WordsOf(translator, 5, type);
    Ref *words = IR_NEW(&translator->ir, Ref, type->words);
    for (uint32_t i = 0; i < type->words; i++) {
        const Ref condition = conditions.at[(uint64_t)i * conditions.count / type->words].low;
        words[i] = Ir_Select(&translator->ir, condition, yes[i], no[i]);
    }
    Result_Set(translator, words);
}

static void Copy(Translator *translator) {
    const Value value = Operand_Value(translator, 3);
    if (value.pointer) {
        *Translator_Id(translator, translator->at[2]) = (Id){ID_VALUE, .value = value};
    } else {
        Result_Set(translator, Operand_WordsOf(translator, 3, Operand_Type(translator, 1)));
    }
}

bool Translate_Composite(Translator *translator) {
    switch (translator->opcode) {
    case SpvOpCompositeConstruct:
    case SpvOpConstantComposite:
    case SpvOpSpecConstantComposite:
        Construct(translator);
        return true;
    case SpvOpCompositeExtract:
        Extract(translator);
        return true;
    case SpvOpCompositeInsert:
        Insert(translator);
        return true;
    case SpvOpVectorShuffle:
        Shuffle(translator);
        return true;
    case SpvOpVectorExtractDynamic:
    case SpvOpVectorInsertDynamic:
        IndexAtRunTime(translator, translator->opcode == SpvOpVectorInsertDynamic);
        return true;
    case SpvOpSelect:
        Select(translator);
        return true;
    case SpvOpCopyObject:
    case SpvOpCopyLogical:
        Copy(translator);
        return true;
    default:
        return false;
    }
}
