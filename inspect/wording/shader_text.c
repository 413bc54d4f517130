// GLSL from SPIRV-Cross, and both it and disassembly made fit to print.
#include "inspect/wording/shader_text.h"

#include "format/base/text.h"
#include "replay/shader/reflect.h"

#include <spirv_cross_c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { GLSL_VERSION = 460 };

static bool Shader_CheckSize(const RpShaderDesc *shader, const Limits *limits, RpError *error) {
    return Limits_Check(limits, LIMIT_SHADER_BYTES, shader->code.size, "the size of the shader",
                        error);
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

// SPIRV-Cross writes 0.1 with every digit of the nearest float. Doubles have a suffix, and stay.
static void Glsl_AppendWithShortFloats(Bytes *out, const char *source) {
    static const char word_characters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789.";
    while (*source != '\0') {
        char literal[96];
        size_t length = MAX(strspn(source, word_characters), 1U);
        const bool is_number = *source >= '0' && *source <= '9' && memchr(source, '.', length);
        if (is_number && source[length - 1] == 'e' && source[length] != '\0') {
            length += 1 + strspn(source + length + 1, word_characters);
        }
        snprintf(literal, sizeof literal, "%.*s", is_number ? (int)MIN(length, sizeof literal) : 0,
                 source);
        float value;
        if (length < sizeof literal && Text_ParseFloat(literal, &value)) {
            const ShortText shortest = Text_Float(value);
            Bytes_Format(out, "%s%s", shortest.text, strpbrk(shortest.text, ".e") ? "" : ".0");
        } else {
            Bytes_Append(out, source, length);
        }
        source += length;
    }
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
    return Error_Set(error, RP_ERROR_UNSUPPORTED, "this shader has no GLSL form: %s",
                     Text_Quoted(spvc_context_get_last_error_string(cross)).text);
}

static bool Cross_AppendGlsl(spvc_context cross, const uint32_t *words, const RpShaderDesc *shader,
                             Bytes *out, RpError *error) {
    spvc_parsed_ir parsed;
    spvc_compiler compiler;
    spvc_compiler_options options;
    if (spvc_context_parse_spirv(cross, words, shader->code.size / sizeof *words, &parsed) !=
            SPVC_SUCCESS ||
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
    Bytes tidy = {0};
    Glsl_AppendWithShortFloats(&tidy, source);
    const char *text = Bytes_String(&tidy);
    const bool ok = tidy.failed ? Error_OutOfMemory(error) : Lines_AppendEscaped(out, text, error);
    Bytes_Free(&tidy);
    return ok;
}

// SPIRV-Cross trusts its input, so nothing reaches it that the validator has not passed. It also
// needs aligned words, which a payload need not be.
bool Shader_AppendGlsl(const RpShaderDesc *shader, const Limits *limits, Bytes *out,
                       RpError *error) {
    if (!Shader_CheckSize(shader, limits, error) || !Spirv_Validate(shader->code, error)) {
        return false;
    }
    uint32_t *words = malloc(shader->code.size);
    spvc_context cross = NULL;
    const bool ok =
        words && spvc_context_create(&cross) == SPVC_SUCCESS
            ? Cross_AppendGlsl(cross, memcpy(words, shader->code.data, shader->code.size), shader,
                               out, error)
            : Error_OutOfMemory(error);
    spvc_context_destroy(cross);
    free(words);
    return ok;
}

bool Shader_AppendDisassembly(const RpShaderDesc *shader, const Limits *limits, Bytes *out,
                              RpError *error) {
    Bytes text = {0};
    const bool ok = Shader_CheckSize(shader, limits, error) &&
                    Spirv_Disassemble(shader->code, &text, error) &&
                    Lines_AppendEscaped(out, Bytes_String(&text), error);
    Bytes_Free(&text);
    return ok;
}
