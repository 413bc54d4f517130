// One pass over a module: its entry point, modes, decorations, declarations and function starts.
#include "replay/shader/translate/blocks.h"

#include "format/base/text.h"

#include <string.h>

enum { HEADER_WORDS = 5, BOUND_WORD = 3, DEFAULT_SUBGROUP_SIZE = 8 };

// What the pass has seen of the entry point, and can only use later.
typedef struct EntryPoint {
    const uint32_t *declaration;
    uint32_t first_interface_word;
    const uint32_t *size_ids;
    uint32_t size_constant;
} EntryPoint;

void Translator_Malformed(Translator *translator, const char *what) {
    Ir_Fail(&translator->ir, RP_ERROR_SHADER, "%s", what);
}

void Translator_Unsupported(Translator *translator, const char *what) {
    Ir_Fail(&translator->ir, RP_ERROR_UNSUPPORTED, "Reprise does not support this %s", what);
}

void Translator_Seek(Translator *translator, const uint32_t *at) {
    const size_t left = (size_t)(translator->code + translator->code_count - at);
    if (left == 0 || *at >> SpvWordCountShift == 0 || *at >> SpvWordCountShift > left) {
        translator->at = NULL;
        Translator_Malformed(translator, "the module ends within an instruction or function");
    }
    translator->at = at;
    translator->length = *at >> SpvWordCountShift;
    translator->opcode = (SpvOp)(*at & SpvOpCodeMask);
}

// ---- Decorations

static uint64_t DecorationKey(uint32_t id, uint32_t place) {
    return (uint64_t)place << 32 | id;
}

static const Decorations *FindDecorations(const Translator *translator, uint64_t key) {
    static const Decorations none;
    const Decorations *found = Map_Get(&translator->decorations, key);
    return found ? found : &none;
}

const Decorations *Translator_Decorations(const Translator *translator, uint32_t id) {
    return FindDecorations(translator, DecorationKey(id, 0));
}

const Decorations *Translator_MemberDecorations(const Translator *translator, uint32_t id,
                                                uint32_t member) {
    return FindDecorations(translator, DecorationKey(id, member + 1));
}

// Those of the id at word `index`, or of its member at the next word.
static Decorations *ChangeDecorations(Translator *translator, uint32_t index, bool is_member) {
    const uint64_t key = DecorationKey(Operand_Literal(translator, index),
                                       is_member ? Operand_Literal(translator, index + 1) + 1 : 0);
    MapEntry *entry = Map_Insert(&translator->decorations, key);
    if (!entry) {
        Ir_Fail(&translator->ir, RP_ERROR_OUT_OF_MEMORY, "out of memory");
    }
    if (!entry->pointer) {
        entry->pointer = IR_NEW(&translator->ir, Decorations, 1);
    }
    return entry->pointer;
}

static void Decorate(Translator *translator, bool is_member) {
    const uint32_t index = is_member ? 3 : 2;
    const uint32_t decoration = Operand_Literal(translator, index);
    if (decoration < DECORATION_COUNT) {
        Decorations *decorations = ChangeDecorations(translator, 1, is_member);
        decorations->present |= 1ULL << decoration;
        decorations->values[decoration] =
            index + 1 < translator->length ? translator->at[index + 1] : 0;
    }
}

static void DecorateFromGroup(Translator *translator, bool is_member) {
    const Decorations *group = Translator_Decorations(translator, Operand_Literal(translator, 1));
    for (uint32_t index = 2; index < translator->length; index += is_member ? 2 : 1) {
        Decorations *decorations = ChangeDecorations(translator, index, is_member);
        decorations->present |= group->present;
        for (uint32_t i = 0; i < DECORATION_COUNT; i++) {
            decorations->values[i] = Decorations_Get(group, i, decorations->values[i]);
        }
    }
}

// ---- The entry point

static const char *ReadString(Translator *translator, uint32_t index) {
    const char *text = (const char *)(translator->at + MIN(index, translator->length));
    if (index >= translator->length || !memchr(text, 0, (translator->length - index) * 4)) {
        Translator_Malformed(translator, "a string has no end");
    }
    return text;
}

static const char *EntryName(const RpShaderDesc *desc) {
    return desc->entry && *desc->entry ? desc->entry : "main";
}

// RpShaderStage has the numbers of SPIR-V's execution models.
static void ReadEntryPoint(Translator *translator, EntryPoint *entry) {
    const char *name = ReadString(translator, 3);
    if (!entry->declaration && translator->at[1] == (uint32_t)translator->desc->stage &&
        strcmp(name, EntryName(translator->desc)) == 0) {
        entry->declaration = translator->at;
        entry->first_interface_word = 4 + (uint32_t)strlen(name) / 4;
        translator->entry_function = translator->at[2];
    }
}

static void ReadMode(Translator *translator, EntryPoint *entry) {
    static const ShaderPrimitive primitives[] = {SHADER_PRIMITIVE_POINTS,
                                                 SHADER_PRIMITIVE_LINES,
                                                 SHADER_PRIMITIVE_LINES_ADJACENCY,
                                                 SHADER_PRIMITIVE_TRIANGLES,
                                                 SHADER_PRIMITIVE_TRIANGLES_ADJACENCY,
                                                 SHADER_PRIMITIVE_QUADS,
                                                 SHADER_PRIMITIVE_ISOLINES};
    ShaderModes *modes = &translator->modes;
    const uint32_t mode = Operand_Literal(translator, 2);
    if (mode >= SpvExecutionModeInputPoints && mode <= SpvExecutionModeIsolines) {
        modes->input_primitive = primitives[mode - SpvExecutionModeInputPoints];
    }
    switch (mode) {
    case SpvExecutionModeInvocations:
        modes->invocations = MAX(Operand_Literal(translator, 3), 1);
        break;
    case SpvExecutionModeSpacingEqual:
    case SpvExecutionModeSpacingFractionalEven:
    case SpvExecutionModeSpacingFractionalOdd:
        modes->spacing = SHADER_SPACING_EQUAL + (mode - SpvExecutionModeSpacingEqual);
        break;
    case SpvExecutionModeVertexOrderCw:
    case SpvExecutionModeVertexOrderCcw:
        modes->winding = SHADER_WINDING_CLOCKWISE + (mode - SpvExecutionModeVertexOrderCw);
        break;
    case SpvExecutionModeEarlyFragmentTests:
        modes->early_fragment_tests = true;
        break;
    case SpvExecutionModePostDepthCoverage:
        modes->post_depth_coverage = true;
        break;
    case SpvExecutionModePointMode:
        modes->point_mode = true;
        break;
    case SpvExecutionModeXfb:
        modes->transform_feedback = true;
        break;
    case SpvExecutionModeLocalSize:
        for (uint32_t axis = 0; axis < 3; axis++) {
            modes->workgroup_size[axis] = Operand_Literal(translator, 3 + axis);
        }
        break;
    case SpvExecutionModeLocalSizeId:
        entry->size_ids = translator->at;
        break;
    case SpvExecutionModeOutputVertices:
        modes->output_vertices = Operand_Literal(translator, 3);
        break;
    case SpvExecutionModeOutputPoints:
        modes->output_primitive = SHADER_PRIMITIVE_POINTS;
        break;
    case SpvExecutionModeOutputLineStrip:
        modes->output_primitive = SHADER_PRIMITIVE_LINES;
        break;
    case SpvExecutionModeOutputTriangleStrip:
        modes->output_primitive = SHADER_PRIMITIVE_TRIANGLES;
        break;
    case SpvExecutionModeDenormFlushToZero:
    case SpvExecutionModeRoundingModeRTZ:
        Translator_Unsupported(translator, "execution mode");
    default:
        break;
    }
}

static void FinishEntryPoint(Translator *translator, const EntryPoint *entry) {
    uint32_t *size = translator->modes.workgroup_size;
    if (entry->size_ids) {
        Translator_Seek(translator, entry->size_ids);
        for (uint32_t axis = 0; axis < 3; axis++) {
            size[axis] = Operand_Constant(translator, 3 + axis);
        }
    }
    if (entry->size_constant) {
        const Numbers numbers =
            Value_Numbers(translator, Translator_Value(translator, entry->size_constant));
        for (uint32_t axis = 0; axis < 3; axis++) {
            Ir_IsConstant(&translator->ir, numbers.at[axis].low, &size[axis]);
        }
    }
    Translator_Seek(translator, entry->declaration);
    for (uint32_t i = entry->first_interface_word; i < translator->length; i++) {
        const Id *id = Translator_Id(translator, translator->at[i]);
        if (id->index < translator->globals.count &&
            translator->globals.items[id->index].id == translator->at[i]) {
            translator->globals.items[id->index].is_in_interface = true;
        }
    }
}

// ---- The pass

static void ImportSet(Translator *translator) {
    static const char ignored[] = "NonSemantic.";
    const char *name = ReadString(translator, 2);
    Translator_Id(translator, translator->at[1])->kind =
        strcmp(name, "GLSL.std.450") == 0              ? ID_GLSL_SET
        : strncmp(name, ignored, strlen(ignored)) == 0 ? ID_IGNORED_SET
                                                       : ID_OTHER_SET;
}

static void DeclareGlobal(Translator *translator) {
    const Global global = {Operand_Literal(translator, 2), Operand_Type(translator, 1),
                           translator->length > 4 ? translator->at[4] : 0};
    if (global.type->kind != TYPE_POINTER || !global.type->element) {
        Translator_Malformed(translator, "a variable's type is not a pointer");
    }
    Translator_Id(translator, global.id)->index = (uint32_t)translator->globals.count;
    IR_PUSH(&translator->ir, &translator->globals, global);
}

static void Declare(Translator *translator, EntryPoint *entry) {
    if (Translate_Constant(translator)) {
        const Decorations *decorations = Translator_Decorations(translator, translator->at[2]);
        if (Decorations_Get(decorations, SpvDecorationBuiltIn, 0) == SpvBuiltInWorkgroupSize) {
            entry->size_constant = translator->at[2];
        }
    } else if (!Translate_Type(translator)) {
        Translator_Unsupported(translator, "declaration");
    }
}

static void ReadGlobalInstruction(Translator *translator, EntryPoint *entry) {
    switch (translator->opcode) {
    case SpvOpEntryPoint:
        ReadEntryPoint(translator, entry);
        break;
    case SpvOpExecutionMode:
    case SpvOpExecutionModeId:
        if (entry->declaration && Operand_Literal(translator, 1) == translator->entry_function) {
            ReadMode(translator, entry);
        }
        break;
    case SpvOpExtInstImport:
        ImportSet(translator);
        break;
    case SpvOpName:
        ChangeDecorations(translator, 1, false)->name = ReadString(translator, 2);
        break;
    case SpvOpMemberName:
        ChangeDecorations(translator, 1, true)->name = ReadString(translator, 3);
        break;
    case SpvOpDecorate:
    case SpvOpMemberDecorate:
        Decorate(translator, translator->opcode == SpvOpMemberDecorate);
        break;
    case SpvOpGroupDecorate:
    case SpvOpGroupMemberDecorate:
        DecorateFromGroup(translator, translator->opcode == SpvOpGroupMemberDecorate);
        break;
    case SpvOpVariable:
        DeclareGlobal(translator);
        break;
    case SpvOpNop:
    case SpvOpSource:
    case SpvOpSourceContinued:
    case SpvOpSourceExtension:
    case SpvOpString:
    case SpvOpLine:
    case SpvOpNoLine:
    case SpvOpModuleProcessed:
    case SpvOpExtension:
    case SpvOpExtInst:
    case SpvOpMemoryModel:
    case SpvOpCapability:
    case SpvOpDecorationGroup:
    case SpvOpDecorateId:
    case SpvOpDecorateString:
    case SpvOpMemberDecorateString:
        break;
    default:
        Declare(translator, entry);
    }
}

static void NoteFunctionInstruction(Translator *translator) {
    const SpvOp opcode = translator->opcode;
    if (opcode == SpvOpFunction) {
        Id *id = Translator_Id(translator, Operand_Literal(translator, 2));
        *id = (Id){ID_FUNCTION, .function = IR_NEW(&translator->ir, Function, 1)};
        id->function->start = translator->at;
    }
    translator->has_atomics |= (opcode >= SpvOpAtomicLoad && opcode <= SpvOpAtomicXor) ||
                               opcode == SpvOpAtomicFAddEXT || opcode == SpvOpAtomicFMinEXT ||
                               opcode == SpvOpAtomicFMaxEXT;
    translator->has_subgroup_operations |=
        (opcode >= SpvOpGroupNonUniformElect && opcode <= SpvOpGroupNonUniformQuadSwap) ||
        (opcode >= SpvOpSubgroupBallotKHR && opcode <= SpvOpSubgroupReadInvocationKHR);
    translator->terminates_lanes |= opcode == SpvOpKill || opcode == SpvOpTerminateInvocation;
}

// The copy is aligned and in the host's byte order.
static void ReadHeader(Translator *translator) {
    Ir *ir = &translator->ir;
    const RpBytes code = translator->desc->code;
    if (!Limits_Check(ir->limits, LIMIT_SHADER_BYTES, code.size, "the shader's size", ir->error)) {
        longjmp(ir->on_failure, 1);
    }
    if (code.size < HEADER_WORDS * 4 || code.size % 4 != 0 || code.size > UINT32_MAX) {
        Ir_Fail(ir, RP_ERROR_SHADER, "%zu bytes cannot be a SPIR-V module", code.size);
    }
    uint32_t *words = memcpy(Ir_Allocate(ir, code.size), code.data, code.size);
    translator->code = words;
    translator->code_count = (uint32_t)(code.size / 4);
    if (words[0] == __builtin_bswap32(SpvMagicNumber)) {
        for (uint32_t i = 0; i < translator->code_count; i++) {
            words[i] = __builtin_bswap32(words[i]);
        }
    }
    if (words[0] != SpvMagicNumber) {
        Translator_Malformed(translator, "the code is not SPIR-V: it lacks the magic number");
    }
    translator->id_count = words[BOUND_WORD];
    translator->ids = IR_NEW(ir, Id, translator->id_count);
}

void Translator_ReadModule(Translator *translator) {
    const uint32_t subgroup_size =
        OR_DEFAULT(translator->desc->subgroup_size, DEFAULT_SUBGROUP_SIZE);
    if (subgroup_size > LANE_COUNT || (subgroup_size & (subgroup_size - 1)) != 0) {
        Ir_Fail(&translator->ir, RP_ERROR_UNSUPPORTED,
                "the subgroup size is %u, not a power of two up to %d", subgroup_size, LANE_COUNT);
    }
    translator->subgroup_size = subgroup_size;
    translator->modes.invocations = 1;
    Ir_Start(&translator->ir);
    ReadHeader(translator);

    EntryPoint entry = {0};
    bool is_in_functions = false;
    const uint32_t *end = translator->code + translator->code_count;
    for (const uint32_t *at = translator->code + HEADER_WORDS; at < end;) {
        Translator_Seek(translator, at);
        at += translator->length;
        is_in_functions |= translator->opcode == SpvOpFunction;
        if (is_in_functions) {
            NoteFunctionInstruction(translator);
        } else {
            ReadGlobalInstruction(translator, &entry);
        }
    }
    if (!entry.declaration || (uint32_t)translator->desc->stage > RP_SHADER_COMPUTE) {
        translator->at = NULL;
        Ir_Fail(&translator->ir, RP_ERROR_SHADER, "the module has no entry point %s for this stage",
                Text_Quoted(EntryName(translator->desc)).text);
    }
    FinishEntryPoint(translator, &entry);
    translator->at = NULL;
}

void Translator_Free(Translator *translator) {
    Map_Free(&translator->decorations);
    ARRAY_FREE(&translator->globals);
    ARRAY_FREE(&translator->edges);
    ARRAY_FREE(&translator->bindings);
    ARRAY_FREE(&translator->outputs);
    Ir_Free(&translator->ir);
}
