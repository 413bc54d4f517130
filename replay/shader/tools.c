// Disassembly and validation through SPIRV-Tools.
#include "replay/shader/tools.h"

#include "format/base/text.h"
#include "replay/shader/reflect.h"

#include <spirv-tools/libspirv.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_QUOTE = 240, BOUND_WORD = 3 };

typedef struct Session {
    spv_context context;
    uint32_t *words; // an aligned copy
    size_t count;
    spv_diagnostic diagnostic;
} Session;

static bool Session_Open(Session *session, RpBytes code, RpError *error) {
    *session = (Session){.count = code.size / sizeof(uint32_t)};
    if (code.size % sizeof(uint32_t) != 0 || session->count <= BOUND_WORD) {
        return Error_Set(error, RP_ERROR_SHADER, "%zu bytes cannot be a SPIR-V module", code.size);
    }
    session->context = spvContextCreate(SPV_ENV_VULKAN_1_3);
    session->words = malloc(code.size);
    if (!session->context || !session->words) {
        return Error_OutOfMemory(error);
    }
    memcpy(session->words, code.data, code.size);
    return true;
}

static void Session_Close(Session *session) {
    spvDiagnosticDestroy(session->diagnostic);
    spvContextDestroy(session->context);
    free(session->words);
}

// One line of a tool's text, which may hold names from the module, made safe to print.
static void QuoteLine(const char *line, size_t length, Bytes *out) {
    char copy[LONGEST_QUOTE + 1];
    snprintf(copy, sizeof copy, "%.*s", (int)MIN(length, LONGEST_QUOTE), line);
    Text_AppendEscaped(out, copy);
}

static bool Session_Fail(const Session *session, RpError *error) {
    const char *text = session->diagnostic ? session->diagnostic->error : "no reason given";
    Bytes quote = {0};
    QuoteLine(text, strcspn(text, "\n"), &quote);
    Error_Write(error, RP_ERROR_SHADER, "the SPIR-V is invalid: %s", Bytes_String(&quote));
    Bytes_Free(&quote);
    return false;
}

static bool Disassemble(RpBytes code, uint32_t options, Bytes *out, RpError *error) {
    Session session;
    spv_text text = NULL;
    options |= SPV_BINARY_TO_TEXT_OPTION_FRIENDLY_NAMES;
    bool ok = Session_Open(&session, code, error) &&
              (spvBinaryToText(session.context, session.words, session.count, options, &text,
                               &session.diagnostic) == SPV_SUCCESS ||
               Session_Fail(&session, error));
    if (ok) {
        Bytes_Append(out, text->str, text->length);
        ok = !out->failed || Error_OutOfMemory(error);
    }
    spvTextDestroy(text);
    Session_Close(&session);
    return ok;
}

bool Spirv_Disassemble(RpBytes code, Bytes *out, RpError *error) {
    return Disassemble(code, SPV_BINARY_TO_TEXT_OPTION_INDENT, out, error);
}

bool Spirv_Validate(RpBytes code, RpError *error) {
    Session session;
    spv_validator_options options = spvValidatorOptionsCreate();
    spvValidatorOptionsSetScalarBlockLayout(options, true);
    spvValidatorOptionsSetWorkgroupScalarBlockLayout(options, true);
    spvValidatorOptionsSetAllowLocalSizeId(options, true);
    const bool ok = Session_Open(&session, code, error) &&
                    (spvValidateWithOptions(session.context, options,
                                            &(spv_const_binary_t){session.words, session.count},
                                            &session.diagnostic) == SPV_SUCCESS ||
                     Session_Fail(&session, error));
    spvValidatorOptionsDestroy(options);
    Session_Close(&session);
    return ok;
}

// The disassembler ends each line with its instruction's offset.
static void AddInstruction(RpBytes code, const uint32_t *at, size_t offset, RpError *error) {
    char marker[32];
    snprintf(marker, sizeof marker, " ; 0x%08zx\n", offset);
    Bytes text = {0};
    Bytes quote = {0};
    const char *end = Disassemble(code, SPV_BINARY_TO_TEXT_OPTION_SHOW_BYTE_OFFSET, &text, NULL)
                          ? strstr(Bytes_String(&text), marker)
                          : NULL;
    const char *line = end;
    while (line && line > (const char *)text.data && line[-1] != '\n') {
        line--;
    }
    if (line) {
        QuoteLine(line, (size_t)(end - line), &quote);
    } else {
        Bytes_Format(&quote, "opcode %u", *at & SpvOpCodeMask);
    }
    Error_AddLine(error, "at byte %zu: %s", offset, Bytes_String(&quote));
    Bytes_Free(&quote);
    Bytes_Free(&text);
}

void Translator_ExplainFailure(const Translator *translator) {
    RpError *error = translator->ir.error;
    if (!error || !translator->ids ||
        (error->code != RP_ERROR_SHADER && error->code != RP_ERROR_UNSUPPORTED)) {
        return;
    }
    const RpBytes code = translator->desc->code;
    const size_t offset = (uintptr_t)translator->at - (uintptr_t)translator->code;
    if (translator->at && offset < code.size) {
        AddInstruction(code, translator->at, offset, error);
    }
    RpError complaint;
    if (error->code == RP_ERROR_SHADER && !Spirv_Validate(code, &complaint)) {
        Error_AddLine(error, "%s", complaint.message);
    }
}
