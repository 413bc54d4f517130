// Inputs and outputs: from locations and built-ins to the words that pass between stages.
#include "replay/shader/translate/pointer.h"

typedef struct BuiltinWords {
    SpvBuiltIn builtin;
    ShaderWord first;
    uint32_t count;
} BuiltinWords;

static const BuiltinWords builtin_words[] = {
    {SpvBuiltInPosition, WORD_POSITION, 4},
    {SpvBuiltInPointSize, WORD_POINT_SIZE, 1},
    {SpvBuiltInClipDistance, WORD_CLIP_DISTANCE, SHADER_MAX_DISTANCES},
    {SpvBuiltInCullDistance, WORD_CULL_DISTANCE, SHADER_MAX_DISTANCES},
    {SpvBuiltInTessLevelOuter, WORD_TESS_LEVEL_OUTER, 4},
    {SpvBuiltInTessLevelInner, WORD_TESS_LEVEL_INNER, 2},
    {SpvBuiltInLayer, WORD_LAYER, 1},
    {SpvBuiltInViewportIndex, WORD_VIEWPORT_INDEX, 1},
    {SpvBuiltInPrimitiveId, WORD_PRIMITIVE_ID, 1},
    {SpvBuiltInVertexIndex, WORD_VERTEX_INDEX, 1},
    {SpvBuiltInInstanceIndex, WORD_INSTANCE_INDEX, 1},
    {SpvBuiltInBaseVertex, WORD_BASE_VERTEX, 1},
    {SpvBuiltInBaseInstance, WORD_BASE_INSTANCE, 1},
    {SpvBuiltInDrawIndex, WORD_DRAW_INDEX, 1},
    {SpvBuiltInViewIndex, WORD_VIEW_INDEX, 1},
    {SpvBuiltInInvocationId, WORD_INVOCATION_ID, 1},
    {SpvBuiltInPatchVertices, WORD_PATCH_VERTICES, 1},
    {SpvBuiltInTessCoord, WORD_TESS_COORD, 3},
    {SpvBuiltInFragCoord, WORD_FRAG_COORD, 4},
    {SpvBuiltInPointCoord, WORD_POINT_COORD, 2},
    {SpvBuiltInFrontFacing, WORD_FRONT_FACING, 1},
    {SpvBuiltInSampleId, WORD_SAMPLE_ID, 1},
    {SpvBuiltInSamplePosition, WORD_SAMPLE_POSITION, 2},
    {SpvBuiltInSampleMask, WORD_SAMPLE_MASK, 1},
    {SpvBuiltInFragDepth, WORD_FRAG_DEPTH, 1},
    {SpvBuiltInFragStencilRefEXT, WORD_STENCIL_REFERENCE, 1},
};

static const BuiltinWords *FindBuiltin(const Decorations *decorations) {
    const uint32_t builtin = Decorations_Get(decorations, SpvDecorationBuiltIn, SpvBuiltInMax);
    for (size_t i = 0; i < COUNT_OF(builtin_words); i++) {
        if ((uint32_t)builtin_words[i].builtin == builtin) {
            return &builtin_words[i];
        }
    }
    return NULL;
}

// ---- Describing

// Walks a type, handing out locations and places in a feedback buffer.
typedef struct Cursor {
    ShaderVarying *next;
    uint64_t location;
    uint32_t xfb_offset;
    uint32_t xfb_base; // what an Offset counts from: the start of a struct, unless it is a block
} Cursor;

static bool IsBlock(const Type *type) {
    return type->kind == TYPE_STRUCT && Decorations_Has(type->decorations, SpvDecorationBlock);
}

// 1 for a block, more for an array of them, and 0 for any other type.
static uint32_t CountBlocks(const Type *type) {
    return type->kind == TYPE_ARRAY ? type->count * CountBlocks(type->element) : IsBlock(type);
}

static void Inherit(ShaderVarying *traits, Cursor *cursor, const Decorations *decorations) {
    traits->is_flat |= Decorations_Has(decorations, SpvDecorationFlat);
    traits->is_noperspective |= Decorations_Has(decorations, SpvDecorationNoPerspective);
    traits->is_centroid |= Decorations_Has(decorations, SpvDecorationCentroid);
    traits->is_per_sample |= Decorations_Has(decorations, SpvDecorationSample);
    traits->blend_source = Decorations_Get(decorations, SpvDecorationIndex, 0) != 0;
    traits->stream = (uint8_t)Decorations_Get(decorations, SpvDecorationStream, traits->stream);
    traits->xfb_buffer =
        (uint8_t)Decorations_Get(decorations, SpvDecorationXfbBuffer, traits->xfb_buffer);
    traits->xfb_stride = Decorations_Get(decorations, SpvDecorationXfbStride, traits->xfb_stride);
    traits->is_captured |= Decorations_Has(decorations, SpvDecorationOffset);
    if (Decorations_Has(decorations, SpvDecorationOffset)) {
        cursor->xfb_offset =
            cursor->xfb_base + Decorations_Get(decorations, SpvDecorationOffset, 0);
    }
    cursor->location = Decorations_Get(decorations, SpvDecorationLocation,
                                       (uint32_t)MIN(cursor->location, UINT32_MAX));
}

static void AddWords(Cursor *cursor, const Type *type, ShaderVarying traits, uint32_t first) {
    const Type *number = type;
    while (number->kind == TYPE_ARRAY) {
        number = number->element;
    }
    traits.is_integer = !number->is_float;
    traits.is_64_bit = number->bits == 64;
    traits.is_flat |= traits.is_integer || traits.is_64_bit;
    cursor->xfb_offset = (uint32_t)Size_Align(cursor->xfb_offset, traits.is_64_bit ? 8 : 1);
    for (uint32_t i = 0; i < type->words; i++) {
        traits.word = first + i;
        traits.xfb_offset = cursor->xfb_offset;
        cursor->xfb_offset += 4;
        *cursor->next++ = traits;
    }
}

static void Describe(Translator *translator, Cursor *cursor, const Type *type,
                     const Decorations *decorations, ShaderVarying traits);

static void DescribeParts(Translator *translator, Cursor *cursor, const Type *type,
                          ShaderVarying traits, uint32_t component) {
    Ir_Charge(&translator->ir, 16);
    if (type->kind == TYPE_STRUCT) {
        const uint32_t base = IsBlock(type) ? 0 : cursor->xfb_offset;
        for (uint32_t i = 0; i < type->count; i++) {
            cursor->xfb_base = base;
            Describe(translator, cursor, type->members[i].type, type->members[i].decorations,
                     traits);
        }
    } else if (type->kind == TYPE_ARRAY || type->kind == TYPE_MATRIX) {
        for (uint32_t i = 0; i < type->count; i++) {
            DescribeParts(translator, cursor, type->element, traits, component);
            // Each block of an array is captured in the next buffer.
            traits.xfb_buffer = (uint8_t)(traits.xfb_buffer + CountBlocks(type->element));
        }
    } else {
        const uint64_t first = 4 * cursor->location + component;
        if (!Range_Fits(first, type->words, WORD_POSITION)) {
            Ir_Fail(&translator->ir, RP_ERROR_UNSUPPORTED,
                    "an input or output has no location below %d", SHADER_MAX_LOCATIONS);
        }
        AddWords(cursor, type, traits, (uint32_t)first);
        cursor->location += Size_DivideUp(component + type->words, 4);
    }
}

static void Describe(Translator *translator, Cursor *cursor, const Type *type,
                     const Decorations *decorations, ShaderVarying traits) {
    Inherit(&traits, cursor, decorations);
    if (!Decorations_Has(decorations, SpvDecorationBuiltIn)) {
        DescribeParts(translator, cursor, type, traits,
                      Decorations_Get(decorations, SpvDecorationComponent, 0));
        return;
    }
    const BuiltinWords *builtin = FindBuiltin(decorations);
    if (!builtin || type->words > builtin->count) {
        Ir_Fail(&translator->ir, RP_ERROR_UNSUPPORTED,
                "Reprise does not support built-in %u with %u components",
                decorations->values[SpvDecorationBuiltIn], type->words);
    }
    AddWords(cursor, type, traits, builtin->first);
}

static bool IsPerPatch(const Decorations *decorations, const Type *type) {
    const BuiltinWords *builtin = FindBuiltin(decorations);
    while (type->kind == TYPE_ARRAY) {
        type = type->element;
    }
    return Decorations_Has(decorations, SpvDecorationPatch) ||
           (builtin &&
            (builtin->first == WORD_TESS_LEVEL_OUTER || builtin->first == WORD_TESS_LEVEL_INNER)) ||
           (type->kind == TYPE_STRUCT && type->count > 0 &&
            Decorations_Has(type->members[0].decorations, SpvDecorationPatch));
}

const ShaderVarying *Global_DescribeVaryings(Translator *translator, const Global *global,
                                             const Type **type) {
    const Decorations *decorations = Translator_Decorations(translator, global->id);
    const RpShaderStage stage = translator->desc->stage;
    *type = global->type->element;
    if (Decorations_Has(decorations, SpvDecorationBuiltIn) && !FindBuiltin(decorations)) {
        return NULL;
    }
    const bool has_patches = global->type->storage == SpvStorageClassInput
                                 ? stage >= RP_SHADER_TESS_CONTROL && stage <= RP_SHADER_GEOMETRY
                                 : stage == RP_SHADER_TESS_CONTROL;
    const bool is_per_patch = has_patches && IsPerPatch(decorations, *type);
    const bool is_per_vertex = has_patches && !is_per_patch && (*type)->kind == TYPE_ARRAY;
    if (is_per_vertex) {
        *type = (*type)->element;
    }
    ShaderVarying *varyings = IR_NEW(&translator->ir, ShaderVarying, (*type)->words);
    const ShaderVarying traits = {.reg = is_per_patch || is_per_vertex ? SHADER_NO_REGISTER : 0,
                                  .is_per_patch = is_per_patch};
    Describe(translator, &(Cursor){varyings}, *type, decorations, traits);
    return varyings;
}

// ---- Defining

Ref Varyings_Input(Translator *translator, ShaderWord word) {
    return Ir_Emit(&translator->ir, OP_INPUT, NULL, (Detail){.number = word});
}

static void NoteInputs(Translator *translator, const Variable *variable) {
    for (uint32_t i = 0; i < variable->words; i++) {
        const ShaderVarying *varying = &variable->varyings[i];
        (varying->is_per_patch ? translator->patch_inputs
                               : translator->vertex_inputs)[varying->word] = *varying;
        translator->runs_per_sample |= translator->desc->stage == RP_SHADER_FRAGMENT &&
                                       (varying->is_per_sample || varying->word == WORD_SAMPLE_ID ||
                                        varying->word == WORD_SAMPLE_POSITION);
    }
}

static void NoteOutputs(Translator *translator, Variable *variable) {
    variable->is_output = true;
    variable->first_output = (uint32_t)translator->outputs.count;
    for (uint32_t i = 0; i < variable->words; i++) {
        IR_PUSH(&translator->ir, &translator->outputs,
                (Output){variable->varyings[i], variable->first + i});
    }
}

static void PlaceInPatch(Translator *translator, Pointer *pointer, const Variable *variable,
                         bool is_input) {
    for (uint32_t i = 0; i < variable->words; i++) {
        if (variable->varyings[i].word >= SHADER_RECORD_WORDS) {
            Translator_Malformed(translator, "a built-in cannot be part of a patch");
        }
    }
    pointer->place = PLACE_PATCH;
    pointer->space = is_input ? MEMORY_INPUT_PATCHES : MEMORY_OUTPUT_PATCHES;
    pointer->wants_element = !variable->varyings[0].is_per_patch;
    pointer->is_constant = is_input;
}

void Varyings_Define(Translator *translator, const Global *global, Pointer *pointer,
                     Variable *variable) {
    const bool is_input = global->type->storage == SpvStorageClassInput;
    const Type *type;
    variable->varyings = Global_DescribeVaryings(translator, global, &type);
    if (!variable->varyings) {
        const SpvBuiltIn builtin =
            Translator_Decorations(translator, global->id)->values[SpvDecorationBuiltIn];
        Numbers value = Builtins_Compute(translator, builtin);
        if (type->bits == 64) {
            value = (Numbers){{{value.at[0].low, value.at[1].low, 64}}, 1};
        }
        variable->is_helper_flag = builtin == SpvBuiltInHelperInvocation;
        Variable_AddToState(translator, variable, Numbers_Words(translator, &value, type));
        return;
    }
    if (type->words != 0 && variable->varyings[0].reg == SHADER_NO_REGISTER) {
        variable->words = type->words;
        PlaceInPatch(translator, pointer, variable, is_input);
    } else {
        Ref *words = Type_Zeros(translator, pointer->type);
        for (uint32_t i = 0; i < variable->words && is_input; i++) {
            const Ref input = Varyings_Input(translator, variable->varyings[i].word);
            words[i] = words[i] == REF_FALSE ? Ir_WordToMask(&translator->ir, input) : input;
        }
        Variable_AddToState(translator, variable, words);
    }
    if (is_input) {
        NoteInputs(translator, variable);
    } else {
        NoteOutputs(translator, variable);
    }
}

void Varyings_EmitOutputs(Translator *translator) {
    for (uint32_t i = 0; i < translator->outputs.count; i++) {
        const Output *output = &translator->outputs.items[i];
        if (output->varying.reg != SHADER_NO_REGISTER) {
            Ir_Emit(&translator->ir, OP_OUTPUT, &translator->state[output->state_index],
                    (Detail){.number = i});
        }
    }
}
