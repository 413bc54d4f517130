// A shader's SPIR-V as text for people. The code is untrusted, and so are the names in it: the text
// comes back escaped for a terminal.
#ifndef INSPECT_WORDING_SHADER_TEXT_H
#define INSPECT_WORDING_SHADER_TEXT_H

#include "format/base/bytes.h"
#include "format/base/error.h"
#include "format/base/limits.h"

#include <reprise/pipeline.h>

// Appends the shader's entry point as Vulkan GLSL. Fails with RP_ERROR_SHADER for a module that is
// not valid, and RP_ERROR_UNSUPPORTED for one that GLSL cannot express. `limits` may be NULL.
bool Shader_AppendGlsl(const RpShaderDesc *shader, const Limits *limits, Bytes *out,
                       RpError *error);

// Appends the whole module as spirv-as reads it. It need only be well formed, not valid.
bool Shader_AppendDisassembly(const RpShaderDesc *shader, const Limits *limits, Bytes *out,
                              RpError *error);

#endif
