// Reading the operands of the instruction at hand, and defining its result.
#include "replay/shader/translate/pointer.h"

#include <string.h>

uint32_t Operand_Literal(Translator *translator, uint32_t index) {
    if (index >= translator->length) {
        Translator_Malformed(translator, "an instruction lacks an operand");
    }
    return translator->at[index];
}

Id *Translator_Id(Translator *translator, uint32_t id) {
    if (id >= translator->id_count) {
        Ir_Fail(&translator->ir, RP_ERROR_SHADER, "id %u is past the module's bound", id);
    }
    return &translator->ids[id];
}

const Type *Operand_Type(Translator *translator, uint32_t index) {
    const Id *id = Translator_Id(translator, Operand_Literal(translator, index));
    if (id->kind != ID_TYPE) {
        Ir_Fail(&translator->ir, RP_ERROR_SHADER, "id %u is not a type", translator->at[index]);
    }
    return id->type;
}

Value Translator_Value(Translator *translator, uint32_t id) {
    if (Translator_Id(translator, id)->kind != ID_VALUE) {
        Ir_Fail(&translator->ir, RP_ERROR_SHADER, "id %u is not a value that is defined here", id);
    }
    return translator->ids[id].value;
}

Value Operand_Value(Translator *translator, uint32_t index) {
    return Translator_Value(translator, Operand_Literal(translator, index));
}

const Ref *Value_Words(Translator *translator, Value value) {
    return value.words ? value.words : Pointer_Words(translator, value);
}

const Ref *Operand_WordsOf(Translator *translator, uint32_t index, const Type *type) {
    const Value value = Operand_Value(translator, index);
    if (value.type->words != type->words) {
        Translator_Malformed(translator, "an operand has the wrong type");
    }
    return Value_Words(translator, value);
}

Numbers Value_Numbers(Translator *translator, Value value) {
    const Type *type = value.type;
    if (type->number_count == 0) {
        Translator_Malformed(translator, "an operand is not made of numbers");
    }
    const Ref *words = Value_Words(translator, value);
    Numbers numbers = {.count = type->number_count};
    for (uint32_t i = 0; i < numbers.count; i++) {
        numbers.at[i] = type->bits == 64 ? (Number){words[2 * i], words[2 * i + 1], 64}
                                         : (Number){words[i], REF_NONE, type->bits};
    }
    return numbers;
}

Numbers Operand_Numbers(Translator *translator, uint32_t index) {
    return Value_Numbers(translator, Operand_Value(translator, index));
}

Number Operand_Number(Translator *translator, uint32_t index) {
    return Operand_Numbers(translator, index).at[0];
}

Ref Operand_Word(Translator *translator, uint32_t index, bool is_signed) {
    return Number_ResizeInteger(&translator->ir, Operand_Number(translator, index), 32, is_signed)
        .low;
}

uint32_t Operand_Constant(Translator *translator, uint32_t index) {
    uint64_t value;
    if (!Number_IsConstant(&translator->ir, Operand_Number(translator, index), &value)) {
        Translator_Malformed(translator, "an operand is not a constant");
    }
    return (uint32_t)MIN(value, UINT32_MAX);
}

static void FillZeros(Ir *ir, const Type *type, Ref *words) {
    Ir_Charge(ir, 1);
    if (type->words == 0) {
        return;
    }
    if (type->kind == TYPE_STRUCT) {
        for (uint32_t i = 0; i < type->count; i++) {
            FillZeros(ir, type->members[i].type, words + type->members[i].first_word);
        }
    } else if (type->kind == TYPE_ARRAY) {
        FillZeros(ir, type->element, words);
        for (uint32_t i = type->element->words; i < type->words; i++) {
            words[i] = words[i - type->element->words];
        }
    } else {
        for (uint32_t i = 0; i < type->words; i++) {
            words[i] = type->bits == 1 ? REF_FALSE : REF_ZERO;
        }
    }
}

Ref *Type_Zeros(Translator *translator, const Type *type) {
    if (type->words == UINT32_MAX) {
        Translator_Unsupported(translator, "size of type");
    }
    Ref *words = IR_NEW(&translator->ir, Ref, type->words);
    FillZeros(&translator->ir, type, words);
    return words;
}

const Ref *Numbers_Words(Translator *translator, const Numbers *numbers, const Type *type) {
    if (type->number_count != numbers->count || numbers->count == 0) {
        Translator_Malformed(translator, "a result does not fit its type");
    }
    Ref *words = IR_NEW(&translator->ir, Ref, type->words);
    for (uint32_t i = 0; i < numbers->count; i++) {
        if (type->bits == 64) {
            words[2 * i] = numbers->at[i].low;
            words[2 * i + 1] = numbers->at[i].high;
        } else {
            words[i] = numbers->at[i].low;
        }
    }
    return words;
}

void Result_Set(Translator *translator, const Ref *words) {
    const Value value = {Operand_Type(translator, 1), words};
    Id *id = Translator_Id(translator, Operand_Literal(translator, 2));
    id->kind = ID_VALUE;
    id->value = value;
}

void Result_SetNumbers(Translator *translator, const Numbers *numbers) {
    Result_Set(translator, Numbers_Words(translator, numbers, Operand_Type(translator, 1)));
}

void Result_SetNumber(Translator *translator, Number number) {
    Result_SetNumbers(translator, &(Numbers){{number}, 1});
}

void Result_SetPair(Translator *translator, const Numbers *first, const Numbers *second) {
    const Type *type = Operand_Type(translator, 1);
    if (type->kind != TYPE_STRUCT || type->count != 2) {
        Translator_Malformed(translator, "a result is not a struct of two");
    }
    Ref *words = Type_Zeros(translator, type);
    for (uint32_t i = 0; i < 2; i++) {
        const Member *member = &type->members[i];
        memcpy(words + member->first_word,
               Numbers_Words(translator, i == 0 ? first : second, member->type),
               member->type->words * sizeof(Ref));
    }
    Result_Set(translator, words);
}

void Translator_ResizeState(Translator *translator, uint32_t size) {
    Ref *state = IR_NEW(&translator->ir, Ref, size);
    if (translator->state) {
        memcpy(state, translator->state, MIN(size, translator->state_size) * sizeof(Ref));
    }
    translator->state = state;
    translator->state_size = size;
    translator->is_state_shared = false;
}

Ref *Translator_ChangeState(Translator *translator) {
    if (translator->is_state_shared) {
        Translator_ResizeState(translator, translator->state_size);
    }
    return translator->state;
}
