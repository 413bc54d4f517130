// Image instructions.
#include "replay/shader/translate/pointer.h"
#include "replay/texture/sample.h"

#include <string.h>

// One operation on an image, as it is put together.
typedef struct Access {
    const Type *image;
    uint32_t axes; // coordinates, without the layer
    Detail detail;
    Ref operands[OP_MAX_OPERANDS];
} Access;

// The words of the instruction that hold its optional operands; 0 for those that it lacks.
typedef struct Options {
    uint32_t bias;
    uint32_t lod;
    uint32_t gradients;
    uint32_t offset;
    uint32_t four_offsets;
    uint32_t sample;
    uint32_t min_lod;
} Options;

static Options ReadOptions(const Translator *translator, uint32_t index) {
    const uint32_t mask = index < translator->length ? translator->at[index++] : 0;
    Options options = {0};
    uint32_t *const places[] = {&options.bias,   &options.lod,    &options.gradients,
                                &options.offset, &options.offset, &options.four_offsets,
                                &options.sample, &options.min_lod};
    for (uint32_t bit = 0; bit < COUNT_OF(places); bit++) {
        if (mask >> bit & 1) {
            *places[bit] = index;
            index += bit == SpvImageOperandsGradShift ? 2 : 1;
        }
    }
    return options;
}

static Access StartAccess(Translator *translator, const Type *type, const Ref *handle) {
    static const struct {
        uint8_t axes;
        uint8_t plain;
        uint8_t arrayed;
    } dimensions[] = {
        [SpvDim1D] = {1, RP_VIEW_1D, RP_VIEW_1D_ARRAY},
        [SpvDim2D] = {2, RP_VIEW_2D, RP_VIEW_2D_ARRAY},
        [SpvDim3D] = {3, RP_VIEW_3D, RP_VIEW_3D},
        [SpvDimCube] = {3, RP_VIEW_CUBE, RP_VIEW_CUBE_ARRAY},
        [SpvDimRect] = {2, RP_VIEW_2D, RP_VIEW_2D_ARRAY},
        [SpvDimBuffer] = {1, RP_VIEW_1D, RP_VIEW_1D},
        [SpvDimSubpassData] = {2, RP_VIEW_2D_ARRAY, RP_VIEW_2D_ARRAY},
    };
    const Type *image = type->kind == TYPE_SAMPLED_IMAGE ? type->element : type;
    if (image->kind != TYPE_IMAGE) {
        Translator_Malformed(translator, "an operand is not an image");
    }
    Access access = {image, dimensions[image->dimension].axes};
    access.detail.image.slot = Translator_Slot(translator, handle[0]);
    access.detail.image.view_type = image->is_arrayed ? dimensions[image->dimension].arrayed
                                                      : dimensions[image->dimension].plain;
    access.operands[IMAGE_MASK] = Ir_Lanes(&translator->ir);
    access.operands[IMAGE_ELEMENT] = handle[1];
    return access;
}

static Access ReadImage(Translator *translator, uint32_t index) {
    const Value value = Operand_Value(translator, index);
    return StartAccess(translator, value.type, Value_Words(translator, value));
}

static Ref ReadFloat(Translator *translator, uint32_t index) {
    return Number_ResizeFloat(&translator->ir, Operand_Number(translator, index), 32).low;
}

// Reads `count` numbers as 32-bit words. Those that the operand lacks are zero.
static void ReadVector(Translator *translator, uint32_t index, uint32_t count, Ref *to) {
    Ir *ir = &translator->ir;
    const Numbers numbers = Operand_Numbers(translator, index);
    const Type *type = Operand_Value(translator, index).type;
    for (uint32_t i = 0; i < count; i++) {
        to[i] = i >= numbers.count ? REF_ZERO
                : type->is_float   ? Number_ResizeFloat(ir, numbers.at[i], 32).low
                                 : Number_ResizeInteger(ir, numbers.at[i], 32, type->is_signed).low;
    }
}

static void SetResult(Translator *translator, const Ref parts[OP_MAX_RESULTS]) {
    Ir *ir = &translator->ir;
    const Type *type = Operand_Type(translator, 1);
    Numbers result = {.count = MIN(type->number_count, OP_MAX_RESULTS)};
    for (uint32_t i = 0; i < result.count; i++) {
        const Number word = Number_OfWord(parts[i]);
        result.at[i] = type->is_float ? Number_ResizeFloat(ir, word, type->bits)
                                      : Number_ResizeInteger(ir, word, type->bits, false);
    }
    Result_SetNumbers(translator, &result);
}

static void EmitParts(Ir *ir, Op op, const Access *access, Ref parts[OP_MAX_RESULTS]) {
    const Ref call = Ir_Emit(ir, op, access->operands, access->detail);
    for (uint32_t i = 0; i < OP_MAX_RESULTS; i++) {
        parts[i] = Ir_Part(ir, call, i);
    }
}

// ---- Sampling

static Access StartSampling(Translator *translator, ImageAction action, bool is_projective) {
    Ir *ir = &translator->ir;
    const Value value = Operand_Value(translator, 3);
    if (value.type->kind != TYPE_SAMPLED_IMAGE) {
        Translator_Malformed(translator, "an operand is not a sampled image");
    }
    Access access = ReadImage(translator, 3);
    access.detail.image.sampler_slot = Translator_Slot(translator, value.words[2]);
    access.detail.image.action = (uint8_t)action;
    access.detail.image.is_float = Operand_Type(translator, 1)->is_float;
    access.operands[SAMPLE_SAMPLER] = value.words[3];

    Ref *coordinates = &access.operands[SAMPLE_COORDINATES];
    ReadVector(translator, 4, access.axes + (access.image->is_arrayed || is_projective),
               coordinates);
    for (uint32_t i = 0; i < access.axes && is_projective; i++) {
        coordinates[i] = Ir_Binary(ir, OP_FDIV, coordinates[i], coordinates[access.axes]);
    }
    return access;
}

// Small constants go in the detail, which samplers handle faster.
static void SetOffset(const Ir *ir, Access *access, const Ref *offset) {
    int8_t small[3] = {0};
    bool are_small = true;
    for (uint32_t i = 0; i < access->axes; i++) {
        uint32_t bits = 0;
        are_small &= Ir_IsConstant(ir, offset[i], &bits) && bits + 128 < 256;
        small[i] = (int8_t)bits;
    }
    for (uint32_t i = 0; i < access->axes; i++) {
        access->detail.image.offset[i] = (int8_t)(are_small ? small[i] : 0);
        access->operands[SAMPLE_OFFSETS + i] = are_small ? REF_NONE : offset[i];
    }
}

static void ApplyOptions(Translator *translator, Access *access, const Options *options) {
    Ref *operands = access->operands;
    if (options->bias || options->lod) {
        operands[SAMPLE_LOD] = ReadFloat(translator, options->lod ? options->lod : options->bias);
    }
    if (options->min_lod) {
        operands[SAMPLE_MIN_LOD] = ReadFloat(translator, options->min_lod);
    }
    if (options->gradients) {
        access->detail.image.lod_source = LOD_GRADIENTS;
        ReadVector(translator, options->gradients, access->axes, &operands[SAMPLE_DX]);
        ReadVector(translator, options->gradients + 1, access->axes, &operands[SAMPLE_DY]);
    }
    if (options->offset) {
        Ref offset[3];
        ReadVector(translator, options->offset, access->axes, offset);
        SetOffset(&translator->ir, access, offset);
    }
    if (operands[SAMPLE_LOD] == REF_ZERO) {
        operands[SAMPLE_LOD] = REF_NONE;
    }
}

static LodSource ImplicitSource(const Translator *translator) {
    return translator->desc->stage == RP_SHADER_FRAGMENT ? LOD_IMPLICIT : LOD_EXPLICIT;
}

// The bits of an opcode's distance from the first say: explicit, with reference, projective.
static void TranslateSample(Translator *translator) {
    Ir *ir = &translator->ir;
    const uint32_t variant = translator->opcode - SpvOpImageSampleImplicitLod;
    const bool compares = variant & 2;
    const bool is_projective = variant & 4;
    Access access = StartSampling(translator, IMAGE_FILTER, is_projective);
    access.detail.image.lod_source =
        (uint8_t)(variant & 1 ? LOD_EXPLICIT : ImplicitSource(translator));
    Ref *reference = &access.operands[SAMPLE_REFERENCE];
    *reference = compares ? ReadFloat(translator, 5) : REF_NONE;
    if (is_projective) {
        Ref *divisor = &access.operands[SAMPLE_COORDINATES + access.axes];
        *reference = compares ? Ir_Binary(ir, OP_FDIV, *reference, *divisor) : REF_NONE;
        *divisor = REF_NONE;
    }
    const Options options = ReadOptions(translator, compares ? 6 : 5);
    ApplyOptions(translator, &access, &options);
    Ref parts[OP_MAX_RESULTS];
    EmitParts(ir, OP_IMAGE_SAMPLE, &access, parts);
    SetResult(translator, parts);
}

static void TranslateGather(Translator *translator) {
    Ir *ir = &translator->ir;
    Access access = StartSampling(translator, IMAGE_GATHER, false);
    if (translator->opcode == SpvOpImageDrefGather) {
        access.operands[SAMPLE_REFERENCE] = ReadFloat(translator, 5);
    } else {
        access.detail.image.component = Operand_Constant(translator, 5) % 4;
    }
    const Options options = ReadOptions(translator, 6);
    ApplyOptions(translator, &access, &options);
    Ref parts[OP_MAX_RESULTS];
    EmitParts(ir, OP_IMAGE_SAMPLE, &access, parts);

    // With four offsets, each gives the last texel of its own gather.
    for (uint32_t i = 0; i < OP_MAX_RESULTS && options.four_offsets; i++) {
        const Value offsets = Operand_Value(translator, options.four_offsets);
        if (offsets.type->words != 8 || access.axes != 2) {
            Translator_Malformed(translator, "a gather's offsets are not four pairs");
        }
        SetOffset(ir, &access, offsets.words + 2 * i);
        parts[i] = Ir_Part(ir, Ir_Emit(ir, OP_IMAGE_SAMPLE, access.operands, access.detail), 3);
    }
    SetResult(translator, parts);
}

// ---- Single texels

// An input attachment is read at the fragment's own pixel and layer.
static void SetTexel(Translator *translator, Access *access, uint32_t index,
                     const Options *options) {
    Ir *ir = &translator->ir;
    const SpvDim dimension = access->image->dimension;
    Ref *coordinates = &access->operands[TEXEL_COORDINATES];
    ReadVector(translator, index, access->axes + (access->image->is_arrayed && access->axes < 3),
               coordinates);
    Ref offset[3] = {REF_ZERO, REF_ZERO, REF_ZERO};
    if (dimension == SpvDimSubpassData) {
        for (uint32_t i = 0; i < 2; i++) {
            offset[i] =
                Ir_Unary(ir, OP_FLOAT_TO_INT, Varyings_Input(translator, WORD_FRAG_COORD + i));
        }
        const Ref layer = Varyings_Input(translator, WORD_LAYER);
        coordinates[2] = Ir_Binary(ir, OP_UMAX, layer, Varyings_Input(translator, WORD_VIEW_INDEX));
    } else if (options->offset) {
        ReadVector(translator, options->offset, access->axes, offset);
    }
    for (uint32_t i = 0; i < access->axes; i++) {
        coordinates[i] = Ir_Binary(ir, OP_ADD, coordinates[i], offset[i]);
    }
    const Ref lod = options->lod ? Operand_Word(translator, options->lod, true) : REF_ZERO;
    const Ref sample = options->sample ? Operand_Word(translator, options->sample, true) : REF_ZERO;
    access->operands[TEXEL_LOD] = lod == REF_ZERO ? REF_NONE : lod;
    access->operands[TEXEL_SAMPLE] = sample == REF_ZERO ? REF_NONE : sample;
}

// A 64-bit texel is two channels in four words.
static void TranslateRead(Translator *translator) {
    Ir *ir = &translator->ir;
    Access access = ReadImage(translator, 3);
    const Options options = ReadOptions(translator, 5);
    SetTexel(translator, &access, 4, &options);
    Ref parts[OP_MAX_RESULTS];
    EmitParts(ir, OP_IMAGE_READ, &access, parts);
    const Type *type = Operand_Type(translator, 1);
    if (type->bits != 64) {
        SetResult(translator, parts);
        return;
    }
    const Number zero = Number_Integer(ir, 64, 0);
    Result_SetNumbers(translator,
                      &(Numbers){{{parts[0], parts[1], 64}, zero, zero, Number_Integer(ir, 64, 1)},
                                 type->number_count});
}

static void TranslateWrite(Translator *translator) {
    Access access = ReadImage(translator, 1);
    const Options options = ReadOptions(translator, 4);
    SetTexel(translator, &access, 2, &options);
    Ref *texel = &access.operands[TEXEL_VALUE];
    ReadVector(translator, 3, 4, texel);
    if (Operand_Value(translator, 3).type->bits == 64) {
        texel[1] = Operand_Number(translator, 3).high;
    }
    Ir_Emit(&translator->ir, OP_IMAGE_WRITE, access.operands, access.detail);
}

Pointer Image_TexelPointer(Translator *translator) {
    const Pointer variable = Operand_Pointer(translator, 3);
    Access access = StartAccess(translator, variable.type, Pointer_Load(translator, &variable));
    SetTexel(translator, &access, 4, &(Options){.sample = 5});
    Pointer pointer = {.place = PLACE_TEXEL, .type = access.image->element, .image = access.detail};
    memcpy(pointer.image_operands, access.operands, sizeof pointer.image_operands);
    return pointer;
}

// ---- Queries and handles

static void TranslateQuery(Translator *translator, ImageAction action) {
    Access access;
    if (action == IMAGE_LOD) {
        access = StartSampling(translator, action, false);
        access.detail.image.lod_source = (uint8_t)ImplicitSource(translator);
    } else {
        access = ReadImage(translator, 3);
        access.detail.image.action = (uint8_t)action;
    }
    if (translator->opcode == SpvOpImageQuerySizeLod) {
        access.operands[QUERY_LOD] = Operand_Word(translator, 4, true);
    }
    Ref parts[OP_MAX_RESULTS];
    EmitParts(&translator->ir, action == IMAGE_LOD ? OP_IMAGE_SAMPLE : OP_IMAGE_QUERY, &access,
              parts);
    SetResult(translator, parts);
}

static void TranslateHandle(Translator *translator) {
    const Type *type = Operand_Type(translator, 1);
    Ref *words = Type_Zeros(translator, type);
    for (uint32_t i = 0; i < type->words; i++) {
        const Value part = Operand_Value(translator, 3 + i / 2);
        if (part.type->kind < TYPE_IMAGE) {
            Translator_Malformed(translator, "an operand is not an image or sampler");
        }
        words[i] = part.words[i % 2];
    }
    Result_Set(translator, words);
}

bool Translate_Image(Translator *translator) {
    const SpvOp opcode = translator->opcode;
    if (opcode >= SpvOpImageSampleImplicitLod && opcode <= SpvOpImageSampleProjDrefExplicitLod) {
        TranslateSample(translator);
    } else if (opcode == SpvOpImageGather || opcode == SpvOpImageDrefGather) {
        TranslateGather(translator);
    } else if (opcode == SpvOpImageFetch || opcode == SpvOpImageRead) {
        TranslateRead(translator);
    } else if (opcode == SpvOpImageWrite) {
        TranslateWrite(translator);
    } else if (opcode == SpvOpSampledImage || opcode == SpvOpImage) {
        TranslateHandle(translator);
    } else if (opcode == SpvOpImageQuerySizeLod || opcode == SpvOpImageQuerySize) {
        TranslateQuery(translator, IMAGE_SIZE);
    } else if (opcode == SpvOpImageQueryLod) {
        TranslateQuery(translator, IMAGE_LOD);
    } else if (opcode == SpvOpImageQueryLevels || opcode == SpvOpImageQuerySamples) {
        TranslateQuery(translator, opcode == SpvOpImageQueryLevels ? IMAGE_LEVELS : IMAGE_SAMPLES);
    } else {
        return false;
    }
    return true;
}
