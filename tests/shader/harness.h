// Runs a compute shader on every instruction set and on several thread counts.
#ifndef TESTS_SHADER_HARNESS_H
#define TESTS_SHADER_HARNESS_H

#include "replay/shader/shader.h"
#include "tests/support/glsl.h"

#include <criterion/criterion.h>
#include <string.h>

// Binding 0 holds `input`, and so do the push constants. Binding 1 starts as zeros.
typedef struct Job {
    RpBytes code;
    uint32_t groups[3]; // zeros count as ones
    const void *input;
    size_t input_size;
    size_t output_size;
    const RpSpecialization *constants;
    uint32_t constant_count;
    uint32_t subgroup_size;
    const BoundArray *others; // for bindings from 2 on
} Job;

// The two buffers have these addresses.
#define INPUT_ADDRESS 0x1FFFFFF00U
#define OUTPUT_ADDRESS 0x500000000U

// Fails the test unless all runs give the same bytes. Returns those of binding 1.
void *Job_Run(const Job *job);

// Compiles GLSL with all extensions on. It sees binding 0 as `words` and `floats`, binding 1 as
// `results` and `float_results`, and `id`, the global x.
RpBytes Compute(const char *source);

// The same around a main function of that body, in workgroups of 64.
RpBytes Kernel(const char *body);

// Fails the test if it cannot.
ShaderProgram *Translate(RpShaderStage stage, RpBytes code, Isa isa);

#define EACH_ISA(isa)                                                                              \
    for (Isa isa = ISA_SCALAR; isa < ISA_COUNT; isa++)                                             \
        if (Isa_IsAvailable(isa))

static inline uint32_t Bits(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

#endif
