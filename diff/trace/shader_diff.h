// Shows how two shaders differ, as GLSL.
#ifndef DIFF_TRACE_SHADER_DIFF_H
#define DIFF_TRACE_SHADER_DIFF_H

#include "diff/report/cause.h"
#include "format/base/limits.h"

// Fills in `shader_diff` for each of the cause's inputs that is a shader. That is slow, so it waits
// until the cause is to be told. A shader that GLSL cannot express is compared as assembly.
void Cause_ExplainShaders(Cause *cause, const Limits *limits);

#endif
