// Reflection, from the declarations that the translator reads.
#include "replay/shader/reflect.h"

#include "replay/shader/tools.h"
#include "replay/shader/translate/pointer.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct OwnedReflection {
    Reflection reflection;
    Arena arena;
} OwnedReflection;

typedef struct Reflector {
    Translator translator;
    OwnedReflection *owned;
} Reflector;

static void *Keep(Reflector *reflector, size_t size, size_t count) {
    Ir *ir = &reflector->translator.ir;
    Ir_Charge(ir, Size_Multiply(size, count));
    void *memory = Arena_Alloc(&reflector->owned->arena, MAX(size * count, 1));
    if (!memory) {
        Ir_Fail(ir, RP_ERROR_OUT_OF_MEMORY, "out of memory");
    }
    return memory;
}

PRINTF_LIKE(2, 3) static const char *KeepName(Reflector *reflector, const char *format, ...) {
    char name[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    return memcpy(Keep(reflector, strlen(name) + 1, 1), name, strlen(name) + 1);
}

static const char *NameOr(const Decorations *decorations, const char *fallback) {
    return decorations->name && *decorations->name ? decorations->name : fallback;
}

// ---- Types

static const char *NameNumbers(Reflector *reflector, const ReflectType *type) {
    static const char *const scalars[] = {[REFLECT_BOOL] = "bool", "int", "uint", "float"};
    static const char *const prefixes[] = {[REFLECT_BOOL] = "b", "i", "u", "f"};
    const uint32_t bits = type->component_size * 8;
    const bool is_double = type->kind == REFLECT_FLOAT && bits == 64;
    if (type->rows == 1) {
        return is_double    ? "double"
               : bits == 32 ? scalars[type->kind]
                            : KeepName(reflector, "%s%u_t", scalars[type->kind], bits);
    }
    const char *prefix = is_double    ? "d"
                         : bits != 32 ? KeepName(reflector, "%s%u", prefixes[type->kind], bits)
                         : type->kind == REFLECT_FLOAT ? ""
                                                       : prefixes[type->kind];
    return type->columns == 1 ? KeepName(reflector, "%svec%u", prefix, type->rows)
           : type->columns == type->rows
               ? KeepName(reflector, "%smat%u", prefix, type->rows)
               : KeepName(reflector, "%smat%ux%u", prefix, type->columns, type->rows);
}

static void ReflectNumbers(Reflector *reflector, const Type *type, const Decorations *member,
                           ReflectType *result) {
    const uint32_t size = type->bits == 1 ? 4 : type->bits / 8;
    result->kind = type->kind == TYPE_POINTER ? REFLECT_POINTER
                   : type->bits == 1          ? REFLECT_BOOL
                   : type->is_float           ? REFLECT_FLOAT
                   : type->is_signed          ? REFLECT_INT
                                              : REFLECT_UINT;
    result->component_size = result->row_stride = size;
    result->columns = type->kind == TYPE_MATRIX ? type->count : 1;
    result->rows = type->number_count / result->columns;
    result->column_stride = result->rows * size;
    if (type->kind == TYPE_MATRIX) {
        result->column_stride =
            Decorations_Get(member, SpvDecorationMatrixStride, result->column_stride);
        if (Decorations_Has(member, SpvDecorationRowMajor)) {
            result->row_stride = result->column_stride;
            result->column_stride = size;
        }
    }
    result->size = (uint64_t)(result->rows - 1) * result->row_stride +
                   (uint64_t)(result->columns - 1) * result->column_stride + size;
    result->name = type->kind == TYPE_POINTER ? "pointer" : NameNumbers(reflector, result);
}

static const ReflectType *Reflect(Reflector *reflector, const Type *type,
                                  const Decorations *member);

static void ReflectStruct(Reflector *reflector, const Type *type, ReflectType *result) {
    ReflectMember *members = Keep(reflector, sizeof *members, type->count);
    *result = (ReflectType){REFLECT_STRUCT,
                            KeepName(reflector, "%s", NameOr(type->decorations, "struct")),
                            .count = type->count, .members = members};
    for (uint32_t i = 0; i < type->count; i++) {
        const Decorations *decorations = type->members[i].decorations;
        const char *name = NameOr(decorations, NULL);
        members[i].name = name ? KeepName(reflector, "%s", name) : KeepName(reflector, "_%u", i);
        members[i].offset = Decorations_Get(decorations, SpvDecorationOffset, 0);
        members[i].type = Reflect(reflector, type->members[i].type, decorations);
        result->size = MAX(result->size, Size_Add(members[i].offset, members[i].type->size));
    }
}

// GLSL names the outermost length first.
static void ReflectArray(Reflector *reflector, const Type *type, const Decorations *member,
                         ReflectType *result) {
    const ReflectType *element = Reflect(reflector, type->element, member);
    const int stem = (int)strcspn(element->name, "[");
    *result = (ReflectType){
        REFLECT_ARRAY,
        KeepName(reflector, "%.*s[%.0u]%s", stem, element->name, type->count, element->name + stem),
        .count = type->count,
        .stride = Decorations_Get(type->decorations, SpvDecorationArrayStride, 0),
        .element = element,
    };
    if (type->count != 0) {
        result->size = Size_Add((uint64_t)(type->count - 1) * result->stride, element->size);
    }
}

static const ReflectType *Reflect(Reflector *reflector, const Type *type,
                                  const Decorations *member) {
    ReflectType *result = Keep(reflector, sizeof *result, 1);
    if (type->kind == TYPE_STRUCT) {
        ReflectStruct(reflector, type, result);
    } else if (type->kind == TYPE_ARRAY) {
        ReflectArray(reflector, type, member, result);
    } else if (type->number_count != 0) {
        ReflectNumbers(reflector, type, member, result);
    } else {
        result->name = "opaque";
    }
    return result;
}

// ---- Variables

static int CompareBindings(const void *left, const void *right) {
    const ReflectBinding *a = left;
    const ReflectBinding *b = right;
    const uint64_t a_key = (uint64_t)a->set << 32 | a->binding;
    const uint64_t b_key = (uint64_t)b->set << 32 | b->binding;
    return a_key != b_key ? (a_key > b_key) - (a_key < b_key) : strcmp(a->name, b->name);
}

static void ReflectBindings(Reflector *reflector) {
    const Translator *translator = &reflector->translator;
    Reflection *reflection = &reflector->owned->reflection;
    ReflectBinding *bindings = Keep(reflector, sizeof *bindings, translator->globals.count);
    for (size_t i = 0; i < translator->globals.count; i++) {
        const Global *global = &translator->globals.items[i];
        ShaderBinding binding;
        const Type *type;
        if (Global_DescribeBinding(translator, global, &binding, &type)) {
            bindings[reflection->binding_count++] = (ReflectBinding){
                KeepName(reflector, "%s", binding.name),
                binding.set,
                binding.binding,
                binding.type,
                binding.count,
                type->kind < TYPE_IMAGE ? Reflect(reflector, type, type->decorations) : NULL};
        } else if (global->type->storage == SpvStorageClassPushConstant &&
                   (!reflection->push_constants || global->is_in_interface)) {
            reflection->push_constants = Reflect(reflector, type, type->decorations);
            reflection->push_constant_name = KeepName(reflector, "%s", binding.name);
        }
    }
    qsort(bindings, reflection->binding_count, sizeof *bindings, CompareBindings);
    reflection->bindings = bindings;
}

// Returns how many it describes, and stores them unless `list` is NULL.
static uint32_t ReflectGlobal(Reflector *reflector, const Global *global, ReflectVarying *list) {
    Translator *translator = &reflector->translator;
    const Type *type;
    const ShaderVarying *words = Global_DescribeVaryings(translator, global, &type);
    const Decorations *own = Translator_Decorations(translator, global->id);
    const bool is_block = type->kind == TYPE_STRUCT;
    uint32_t count = 0;
    for (uint32_t i = 0; words && i < (is_block ? type->count : 1); i++) {
        const Member member = is_block ? type->members[i] : (Member){type, own};
        if (member.type->words != 0 && list) {
            list[count] = (ReflectVarying){
                KeepName(reflector, "%s", NameOr(member.decorations, "")),
                words[member.first_word].word, Reflect(reflector, member.type, member.decorations)};
        }
        count += member.type->words != 0;
    }
    return count;
}

static uint32_t ReflectGlobals(Reflector *reflector, SpvStorageClass storage,
                               ReflectVarying *list) {
    uint32_t count = 0;
    for (size_t i = 0; i < reflector->translator.globals.count; i++) {
        const Global *global = &reflector->translator.globals.items[i];
        if (global->is_in_interface && global->type->storage == storage) {
            count += ReflectGlobal(reflector, global, list ? list + count : NULL);
        }
    }
    return count;
}

static const ReflectVarying *ReflectVaryings(Reflector *reflector, SpvStorageClass storage,
                                             uint32_t *count) {
    ReflectVarying *list = Keep(reflector, sizeof *list, ReflectGlobals(reflector, storage, NULL));
    *count = ReflectGlobals(reflector, storage, list);
    return list;
}

static bool TryReflecting(Reflector *reflector) {
    Translator *translator = &reflector->translator;
    Reflection *reflection = &reflector->owned->reflection;
    if (setjmp(translator->ir.on_failure) != 0) {
        Translator_ExplainFailure(translator);
        return false;
    }
    Translator_ReadModule(translator);
    reflection->push_constant_name = "";
    ReflectBindings(reflector);
    reflection->inputs = ReflectVaryings(reflector, SpvStorageClassInput, &reflection->input_count);
    reflection->outputs =
        ReflectVaryings(reflector, SpvStorageClassOutput, &reflection->output_count);
    memcpy(reflection->workgroup_size, translator->modes.workgroup_size,
           sizeof reflection->workgroup_size);
    return true;
}

Reflection *Reflection_Create(const RpShaderDesc *desc, RpError *error) {
    Reflector *reflector = calloc(1, sizeof *reflector);
    OwnedReflection *owned = calloc(1, sizeof *owned);
    bool ok = (reflector && owned) || Error_OutOfMemory(error);
    if (ok) {
        reflector->owned = owned;
        reflector->translator.ir.error = error;
        reflector->translator.desc = desc;
        ok = TryReflecting(reflector);
        Translator_Free(&reflector->translator);
    }
    free(reflector);
    if (!ok) {
        Reflection_Destroy((Reflection *)owned);
        return NULL;
    }
    return &owned->reflection;
}

void Reflection_Destroy(Reflection *reflection) {
    if (reflection) {
        Arena_Free(&((OwnedReflection *)reflection)->arena);
        free(reflection);
    }
}

const ReflectBinding *Reflection_FindBinding(const Reflection *reflection, uint32_t set,
                                             uint32_t binding) {
    for (uint32_t i = 0; i < reflection->binding_count; i++) {
        if (reflection->bindings[i].set == set && reflection->bindings[i].binding == binding) {
            return &reflection->bindings[i];
        }
    }
    return NULL;
}
