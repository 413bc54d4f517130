// OpExtInst: the functions of GLSL.std.450 on whole vectors, and the way to those on numbers.
#include "replay/shader/translate/formulas.h"
#include "replay/shader/translate/pointer.h"

enum { FIRST_ARGUMENT = 5, MAX_ARGUMENTS = 3 };

static Numbers Each(Ir *ir, Op op, const Numbers *a, const Numbers *b) {
    Numbers result = {.count = a->count};
    for (uint32_t i = 0; i < a->count; i++) {
        result.at[i] = Number_Binary(ir, op, a->at[i], b->at[b->count == 1 ? 0 : i]);
    }
    return result;
}

static Numbers Scale(Ir *ir, const Numbers *vector, Number factor) {
    return Each(ir, OP_FMUL, vector, &(Numbers){{factor}, 1});
}

// ---- Geometry

static Number Length(Ir *ir, const Numbers *vector) {
    return vector->count == 1 ? Number_Unary(ir, OP_FABS, vector->at[0])
                              : Number_Unary(ir, OP_SQRT, Numbers_Dot(ir, vector, vector));
}

static Numbers Cross(Ir *ir, const Numbers *a, const Numbers *b) {
    Numbers result = {.count = 3};
    for (uint32_t i = 0; i < 3; i++) {
        const Number plus = Number_Binary(ir, OP_FMUL, a->at[(i + 1) % 3], b->at[(i + 2) % 3]);
        const Number minus = Number_Binary(ir, OP_FMUL, b->at[(i + 1) % 3], a->at[(i + 2) % 3]);
        result.at[i] = Number_Binary(ir, OP_FSUB, plus, minus);
    }
    return result;
}

static Numbers FaceForward(Ir *ir, const Numbers *x) {
    const Number faces = Number_WithFloat(ir, OP_FLESS, Numbers_Dot(ir, &x[2], &x[1]), 0);
    Numbers result = x[0];
    for (uint32_t i = 0; i < result.count; i++) {
        result.at[i] = Number_Select(ir, faces, x[0].at[i], Number_Unary(ir, OP_FNEG, x[0].at[i]));
    }
    return result;
}

static Numbers Reflect(Ir *ir, const Numbers *incident, const Numbers *normal) {
    const Number twice = Number_WithFloat(ir, OP_FMUL, Numbers_Dot(ir, normal, incident), 2);
    const Numbers bounce = Scale(ir, normal, twice);
    return Each(ir, OP_FSUB, incident, &bounce);
}

static Numbers Refract(Ir *ir, const Numbers *incident, const Numbers *normal, Number ratio) {
    const Number cosine = Numbers_Dot(ir, normal, incident);
    const Number eta = Number_ResizeFloat(ir, ratio, cosine.bits);
    const Number one = Number_Float(ir, cosine.bits, 1);
    const Number sine_squared =
        Number_Binary(ir, OP_FSUB, one, Number_Binary(ir, OP_FMUL, cosine, cosine));
    const Number bent =
        Number_Binary(ir, OP_FMUL, Number_Binary(ir, OP_FMUL, eta, eta), sine_squared);
    const Number k = Number_Binary(ir, OP_FSUB, one, bent);
    const Number root = Number_Unary(ir, OP_SQRT, k);
    const Numbers along = Scale(ir, incident, eta);
    const Numbers across = Scale(
        ir, normal, Number_Binary(ir, OP_FADD, Number_Binary(ir, OP_FMUL, eta, cosine), root));
    const Number is_reflected = Number_WithFloat(ir, OP_FLESS, k, 0);
    Numbers result = Each(ir, OP_FSUB, &along, &across);
    for (uint32_t i = 0; i < result.count; i++) {
        result.at[i] =
            Number_Select(ir, is_reflected, Number_Float(ir, cosine.bits, 0), result.at[i]);
    }
    return result;
}

// ---- Packing

typedef enum Encoding { AS_SNORM, AS_UNORM, AS_HALF } Encoding;

static Number LargestCode(Ir *ir, uint32_t bits, Encoding encoding) {
    return Number_Float(ir, 32, (1U << (encoding == AS_SNORM ? bits - 1 : bits)) - 1);
}

static Numbers Pack(Ir *ir, const Numbers *vector, uint32_t bits, Encoding encoding) {
    Ref word = REF_ZERO;
    for (uint32_t i = 0; i < 32 / bits; i++) {
        Ref code;
        if (encoding == AS_HALF) {
            code = Ir_Unary(ir, OP_FLOAT_TO_HALF, vector->at[i].low);
        } else {
            Number x = Number_WithFloat(ir, OP_FMAX, vector->at[i], encoding == AS_SNORM ? -1 : 0);
            x = Number_WithFloat(ir, OP_FMIN, x, 1);
            x = Number_Unary(ir, OP_ROUND,
                             Number_Binary(ir, OP_FMUL, x, LargestCode(ir, bits, encoding)));
            code = Number_FloatToInteger(ir, x, bits, true).low;
        }
        word = Ir_Binary(ir, OP_OR, word, Ir_BinaryWith(ir, OP_SHIFT_LEFT, code, i * bits));
    }
    return (Numbers){{Number_OfWord(word)}, 1};
}

static Numbers Unpack(Ir *ir, Number word, uint32_t bits, Encoding encoding) {
    Numbers vector = {.count = 32 / bits};
    for (uint32_t i = 0; i < vector.count; i++) {
        const Number code = Number_ResizeInteger(
            ir, Number_WithInteger(ir, OP_SHIFT_RIGHT, word, i * bits), bits, false);
        if (encoding == AS_HALF) {
            vector.at[i] = Number_OfWord(Number_FloatFromBits(ir, code).low);
            continue;
        }
        const Number whole = Number_IntegerToFloat(ir, code, 32, encoding == AS_SNORM);
        const Number x = Number_Binary(ir, OP_FDIV, whole, LargestCode(ir, bits, encoding));
        vector.at[i] = encoding == AS_SNORM ? Number_WithFloat(ir, OP_FMAX, x, -1) : x;
    }
    return vector;
}

// The result has no components if the function is not one on whole vectors.
static Numbers ApplyToVectors(Ir *ir, enum GLSLstd450 function, const Numbers *x,
                              uint32_t columns) {
    switch (function) {
    case GLSLstd450Determinant:
        return (Numbers){{Matrix_Determinant(ir, &x[0], columns)}, 1};
    case GLSLstd450MatrixInverse:
        return Matrix_Inverse(ir, &x[0], columns);
    case GLSLstd450Length:
        return (Numbers){{Length(ir, &x[0])}, 1};
    case GLSLstd450Distance: {
        const Numbers difference = Each(ir, OP_FSUB, &x[0], &x[1]);
        return (Numbers){{Length(ir, &difference)}, 1};
    }
    case GLSLstd450Cross:
        return Cross(ir, &x[0], &x[1]);
    case GLSLstd450Normalize:
        return Scale(ir, &x[0], Number_Unary(ir, OP_INVERSE_SQRT, Numbers_Dot(ir, &x[0], &x[0])));
    case GLSLstd450FaceForward:
        return FaceForward(ir, x);
    case GLSLstd450Reflect:
        return Reflect(ir, &x[0], &x[1]);
    case GLSLstd450Refract:
        return Refract(ir, &x[0], &x[1], x[2].at[0]);
    case GLSLstd450PackSnorm4x8:
    case GLSLstd450PackUnorm4x8:
        return Pack(ir, &x[0], 8, (Encoding)(function - GLSLstd450PackSnorm4x8));
    case GLSLstd450PackSnorm2x16:
    case GLSLstd450PackUnorm2x16:
    case GLSLstd450PackHalf2x16:
        return Pack(ir, &x[0], 16, (Encoding)(function - GLSLstd450PackSnorm2x16));
    case GLSLstd450UnpackSnorm4x8:
    case GLSLstd450UnpackUnorm4x8:
        return Unpack(ir, x[0].at[0], 8, (Encoding)(function - GLSLstd450UnpackSnorm4x8));
    case GLSLstd450UnpackSnorm2x16:
    case GLSLstd450UnpackUnorm2x16:
    case GLSLstd450UnpackHalf2x16:
        return Unpack(ir, x[0].at[0], 16, (Encoding)(function - GLSLstd450UnpackSnorm2x16));
    case GLSLstd450PackDouble2x32:
        return (Numbers){{{x[0].at[0].low, x[0].at[1].low, 64}}, 1};
    case GLSLstd450UnpackDouble2x32:
        return (Numbers){{Number_OfWord(x[0].at[0].low), Number_OfWord(x[0].at[0].high)}, 2};
    default:
        return (Numbers){0};
    }
}

// ---- Functions with pointers

// Modf and Frexp, with the second result in a struct or stored through a pointer.
static void TranslateSplit(Translator *translator, enum GLSLstd450 function) {
    Ir *ir = &translator->ir;
    const bool is_modf = function == GLSLstd450Modf || function == GLSLstd450ModfStruct;
    Numbers first = Operand_Numbers(translator, FIRST_ARGUMENT);
    Numbers second = first;
    for (uint32_t i = 0; i < first.count; i++) {
        if (is_modf) {
            second.at[i] = Number_Unary(ir, OP_TRUNCATE, first.at[i]);
            const Number is_whole = Number_Binary(ir, OP_FEQUAL, first.at[i], second.at[i]);
            const Number rest = Number_Binary(ir, OP_FSUB, first.at[i], second.at[i]);
            first.at[i] = Number_Select(ir, is_whole, Number_Float(ir, rest.bits, 0), rest);
        } else {
            first.at[i] = Formula_Frexp(ir, first.at[i], &second.at[i]);
        }
    }
    if (function == GLSLstd450ModfStruct || function == GLSLstd450FrexpStruct) {
        Result_SetPair(translator, &first, &second);
        return;
    }
    const Pointer target = Operand_Pointer(translator, FIRST_ARGUMENT + 1);
    Pointer_Store(translator, &target, Numbers_Words(translator, &second, target.type));
    Result_SetNumbers(translator, &first);
}

typedef struct Interpolation {
    ShaderInterpolateAt at;
    Ref position[2];
    Ref *words;
} Interpolation;

static void InterpolatePlace(Translator *translator, const Pointer *pointer, uint32_t offset,
                             Ref condition, void *context) {
    Ir *ir = &translator->ir;
    const Interpolation *how = context;
    for (uint32_t i = 0; i < pointer->type->words; i++) {
        const ShaderVarying *varying = &pointer->variable->varyings[offset + i];
        const Ref value = varying->is_flat
                              ? Varyings_Input(translator, varying->word)
                              : Ir_Emit(ir, OP_INTERPOLATE, how->position,
                                        (Detail){.number = varying->word, .second = how->at});
        how->words[i] = Ir_Select(ir, condition, value, how->words[i]);
    }
}

static void TranslateInterpolation(Translator *translator, ShaderInterpolateAt at) {
    const Pointer pointer = Operand_Pointer(translator, FIRST_ARGUMENT);
    if (pointer.place != PLACE_STATE || !pointer.variable->varyings ||
        pointer.variable->is_output || pointer.type->words != Operand_Type(translator, 1)->words) {
        Translator_Malformed(translator, "only an input can be interpolated");
    }
    Interpolation how = {at, .words = Type_Zeros(translator, pointer.type)};
    if (at != SHADER_AT_CENTROID) {
        const Numbers position = Operand_Numbers(translator, FIRST_ARGUMENT + 1);
        how.position[0] = position.at[0].low;
        how.position[1] = position.at[1].low;
    }
    Pointer_VisitPlaces(translator, &pointer, InterpolatePlace, &how);
    Result_Set(translator, how.words);
}

static void TranslateOnValues(Translator *translator, enum GLSLstd450 function) {
    Ir *ir = &translator->ir;
    Numbers x[MAX_ARGUMENTS] = {0};
    for (uint32_t i = 0; i < MAX_ARGUMENTS && FIRST_ARGUMENT + i < translator->length; i++) {
        x[i] = Operand_Numbers(translator, FIRST_ARGUMENT + i);
    }
    const Type *type = Operand_Type(translator, 1);
    Numbers result =
        ApplyToVectors(ir, function, x, Operand_Value(translator, FIRST_ARGUMENT).type->count);
    for (const bool is_done = result.count != 0; !is_done && result.count < x[0].count;) {
        const uint32_t i = result.count++;
        result.at[i] = Formula_Apply(ir, function, (Number[]){x[0].at[i], x[1].at[i], x[2].at[i]});
        if (result.at[i].bits == 0) {
            Translator_Unsupported(translator, "extended instruction");
        }
        if (!type->is_float) {
            result.at[i] = Number_ResizeInteger(ir, result.at[i], type->bits, true);
        }
    }
    Result_SetNumbers(translator, &result);
}

void Translate_Extended(Translator *translator) {
    const IdKind set = Translator_Id(translator, Operand_Literal(translator, 3))->kind;
    const enum GLSLstd450 function = Operand_Literal(translator, 4);
    if (set == ID_IGNORED_SET) {
        return;
    }
    if (set != ID_GLSL_SET) {
        Translator_Unsupported(translator, "extended instruction");
    }
    switch (function) {
    case GLSLstd450Modf:
    case GLSLstd450ModfStruct:
    case GLSLstd450Frexp:
    case GLSLstd450FrexpStruct:
        TranslateSplit(translator, function);
        break;
    case GLSLstd450InterpolateAtCentroid:
    case GLSLstd450InterpolateAtSample:
    case GLSLstd450InterpolateAtOffset:
        TranslateInterpolation(translator,
                               (ShaderInterpolateAt)(function - GLSLstd450InterpolateAtCentroid));
        break;
    default:
        TranslateOnValues(translator, function);
    }
}
