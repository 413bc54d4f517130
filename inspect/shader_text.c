// GLSL from SPIRV-Cross and disassembly from SPIRV-Tools.
#include "inspect/shader_text.h"

#include "format/base/text.h"

#include <spirv-tools/libspirv.h>
#include <spirv_cross_c.h>
#include <stdlib.h>
#include <string.h>

enum { GLSL_VERSION = 460, SPIRV_HEADER_WORDS = 5 };

// The code as aligned words, which a payload need not be, with the context that reads them.
typedef struct Module {
    uint32_t *words;
    size_t count;
    spv_context tools;
    spv_diagnostic diagnostic;
} Module;

static bool Module_Load(Module *module, RpBytes code, const Limits *limits, RpError *error) {
    if (!Limits_Check(limits, LIMIT_SHADER_BYTES, code.size, "the size of the shader", error)) {
        return false;
    }
    module->count = code.size / sizeof(uint32_t);
    if (code.size % sizeof(uint32_t) != 0 || module->count < SPIRV_HEADER_WORDS) {
        return Error_Set(error, RP_ERROR_SHADER, "%zu bytes cannot be a SPIR-V module", code.size);
    }
    module->words = malloc(code.size);
    module->tools = spvContextCreate(SPV_ENV_UNIVERSAL_1_6);
    if (!module->words || !module->tools) {
        return Error_OutOfMemory(error);
    }
    memcpy(module->words, code.data, code.size);
    return true;
}

static void Module_Free(Module *module) {
    spvDiagnosticDestroy(module->diagnostic);
    spvContextDestroy(module->tools);
    free(module->words);
}

// A library's reason may quote names from the module.
static bool Error_Quoting(RpError *error, RpResult code, const char *what, const char *reason) {
    Bytes line = {0};
    Bytes escaped = {0};
    Bytes_Append(&line, reason, strcspn(reason, "\n"));
    Text_AppendEscaped(&escaped, Bytes_String(&line));
    Error_Write(error, code, "%s: %s", what, Bytes_String(&escaped));
    Bytes_Free(&escaped);
    Bytes_Free(&line);
    return false;
}

static bool Module_Reject(const Module *module, RpError *error) {
    return Error_Quoting(error, RP_ERROR_SHADER, "the SPIR-V is not valid",
                         module->diagnostic ? module->diagnostic->error : "no reason is given");
}

// SPIRV-Cross trusts its input, so nothing reaches it that the validator has not passed.
static bool Module_Validate(Module *module, RpError *error) {
    spv_validator_options options = spvValidatorOptionsCreate();
    spvValidatorOptionsSetSkipBlockLayout(options, true);
    spvValidatorOptionsSetAllowLocalSizeId(options, true);
    spv_const_binary_t binary = {module->words, module->count};
    const spv_result_t result =
        spvValidateWithOptions(module->tools, options, &binary, &module->diagnostic);
    spvValidatorOptionsDestroy(options);
    return result == SPV_SUCCESS || Module_Reject(module, error);
}

static bool Lines_AppendEscaped(Bytes *out, const char *text, RpError *error) {
    Bytes line = {0};
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        line.size = 0;
        Bytes_Append(&line, text, length);
        Text_AppendEscaped(out, Bytes_String(&line));
        Bytes_AppendString(out, "\n");
        text += length + (text[length] == '\n');
    }
    const bool failed = line.failed || out->failed;
    Bytes_Free(&line);
    return !failed || Error_OutOfMemory(error);
}

// Choosing an entry point that the module lacks is undefined in SPIRV-Cross.
static bool Compiler_ChooseEntry(spvc_compiler compiler, const RpShaderDesc *shader,
                                 RpError *error) {
    static const SpvExecutionModel models[] = {
        [RP_SHADER_VERTEX] = SpvExecutionModelVertex,
        [RP_SHADER_TESS_CONTROL] = SpvExecutionModelTessellationControl,
        [RP_SHADER_TESS_EVALUATION] = SpvExecutionModelTessellationEvaluation,
        [RP_SHADER_GEOMETRY] = SpvExecutionModelGeometry,
        [RP_SHADER_FRAGMENT] = SpvExecutionModelFragment,
        [RP_SHADER_COMPUTE] = SpvExecutionModelGLCompute,
    };
    const char *name = shader->entry && shader->entry[0] ? shader->entry : "main";
    const spvc_entry_point *entries = NULL;
    size_t count = 0;
    spvc_compiler_get_entry_points(compiler, &entries, &count);
    for (size_t i = 0; i < count; i++) {
        if (entries[i].execution_model == models[shader->stage] &&
            strcmp(entries[i].name, name) == 0 &&
            spvc_compiler_set_entry_point(compiler, name, models[shader->stage]) == SPVC_SUCCESS) {
            return true;
        }
    }
    return Error_Set(error, RP_ERROR_SHADER, "the SPIR-V has no entry point %s for this stage",
                     Text_Quoted(name).text);
}

static bool Cross_Fail(spvc_context cross, RpError *error) {
    return Error_Quoting(error, RP_ERROR_UNSUPPORTED, "this shader has no GLSL form",
                         spvc_context_get_last_error_string(cross));
}

static bool Cross_AppendGlsl(spvc_context cross, const Module *module, const RpShaderDesc *shader,
                             Bytes *out, RpError *error) {
    spvc_parsed_ir parsed;
    spvc_compiler compiler;
    spvc_compiler_options options;
    if (spvc_context_parse_spirv(cross, module->words, module->count, &parsed) != SPVC_SUCCESS ||
        spvc_context_create_compiler(cross, SPVC_BACKEND_GLSL, parsed,
                                     SPVC_CAPTURE_MODE_TAKE_OWNERSHIP, &compiler) != SPVC_SUCCESS ||
        spvc_compiler_create_compiler_options(compiler, &options) != SPVC_SUCCESS) {
        return Cross_Fail(cross, error);
    }
    if (!Compiler_ChooseEntry(compiler, shader, error)) {
        return false;
    }
    spvc_compiler_options_set_uint(options, SPVC_COMPILER_OPTION_GLSL_VERSION, GLSL_VERSION);
    spvc_compiler_options_set_bool(options, SPVC_COMPILER_OPTION_GLSL_ES, SPVC_FALSE);
    spvc_compiler_options_set_bool(options, SPVC_COMPILER_OPTION_GLSL_VULKAN_SEMANTICS, SPVC_TRUE);
    const char *source;
    if (spvc_compiler_install_compiler_options(compiler, options) != SPVC_SUCCESS ||
        spvc_compiler_compile(compiler, &source) != SPVC_SUCCESS) {
        return Cross_Fail(cross, error);
    }
    return Lines_AppendEscaped(out, source, error);
}

bool Shader_AppendGlsl(const RpShaderDesc *shader, const Limits *limits, Bytes *out,
                       RpError *error) {
    Module module = {0};
    spvc_context cross = NULL;
    const bool ok = Module_Load(&module, shader->code, limits, error) &&
                    Module_Validate(&module, error) &&
                    (spvc_context_create(&cross) == SPVC_SUCCESS || Error_OutOfMemory(error)) &&
                    Cross_AppendGlsl(cross, &module, shader, out, error);
    spvc_context_destroy(cross);
    Module_Free(&module);
    return ok;
}

bool Shader_AppendDisassembly(const RpShaderDesc *shader, const Limits *limits, Bytes *out,
                              RpError *error) {
    const uint32_t style =
        SPV_BINARY_TO_TEXT_OPTION_INDENT | SPV_BINARY_TO_TEXT_OPTION_FRIENDLY_NAMES;
    Module module = {0};
    spv_text text = NULL;
    const bool ok = Module_Load(&module, shader->code, limits, error) &&
                    (spvBinaryToText(module.tools, module.words, module.count, style, &text,
                                     &module.diagnostic) == SPV_SUCCESS ||
                     Module_Reject(&module, error)) &&
                    Lines_AppendEscaped(out, text->str, error);
    spvTextDestroy(text);
    Module_Free(&module);
    return ok;
}
