// Shaders written inside a test. Results are kept in the build folder, so each compiles once.
#ifndef TESTS_SUPPORT_GLSL_H
#define TESTS_SUPPORT_GLSL_H

#include <reprise/pipeline.h>

// Compiles GLSL for Vulkan 1.3, or fails the test. Without a #version line it is GLSL 4.60.
RpBytes Glsl_Compile(RpShaderStage stage, const char *source);

// Assembles SPIR-V from text, or fails the test.
RpBytes Spirv_Assemble(const char *source);

// Quotes GLSL that has no preprocessor lines.
#define GLSL(...) #__VA_ARGS__

#endif
