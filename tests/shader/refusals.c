// Malformed modules, unsupported ones, and limits.
#include "tests/shader/harness.h"

#include "tests/support/paths.h"
#include "tests/support/random.h"
#include "tests/support/shell.h"

#include <pthread.h>
#include <stdlib.h>

static RpError Refusal(RpShaderDesc desc, const Limits *limits) {
    RpError error;
    cr_assert_null(ShaderProgram_Create(&desc, limits, ISA_AUTO, &error));
    return error;
}

static bool DispatchOne(const Runtime *runtime, const ShaderProgram *program, uint32_t groups,
                        RpError *error) {
    uint8_t data[1024] = {0};
    const BoundResource buffer = {data, sizeof data};
    BoundArray slots[16];
    for (size_t i = 0; i < COUNT_OF(slots); i++) {
        slots[i] = (BoundArray){&buffer, 1};
    }
    return Shader_Dispatch(runtime, program, &(ShaderBindings){slots, data}, (uint32_t[3]){0},
                           (uint32_t[]){groups, 1, 1}, error);
}

Test(refusals, name_what_is_wrong) {
    const RpBytes code = Kernel("results[id] = 1;");
    ASSERT_CONTAINS(Refusal((RpShaderDesc){.code = {"void main() {} // GLSL ", 24}}, NULL).message,
                    "not SPIR-V");
    ASSERT_CONTAINS(Refusal((RpShaderDesc){.code = {code.data, 7}}, NULL).message, "7 bytes");
    ASSERT_CONTAINS(Refusal((RpShaderDesc){.code = code}, NULL).message,
                    "no entry point \"main\" for this stage");
    const RpError error =
        Refusal((RpShaderDesc){.stage = RP_SHADER_COMPUTE, {code.data, code.size - 4}}, NULL);
    cr_assert_eq(error.code, RP_ERROR_SHADER);
    ASSERT_CONTAINS(error.message, "the SPIR-V is invalid");
}

Test(refusals, quote_the_unsupported_instruction) {
    const RpBytes code = Glsl_Compile(
        RP_SHADER_FRAGMENT,
        "#extension GL_ARB_sparse_texture2 : require\n" GLSL(
        layout(binding = 0) uniform sampler2D image;
        layout(location = 0) out vec4 color;
        void main() { sparseTextureARB(image, vec2(0), color); }));
    const RpError error = Refusal((RpShaderDesc){.stage = RP_SHADER_FRAGMENT, code}, NULL);
    cr_assert_eq(error.code, RP_ERROR_UNSUPPORTED);
    ASSERT_CONTAINS(error.message, "OpImageSparseSampleImplicitLod");
}

Test(refusals, calls_that_multiply_meet_the_size_limit) {
    const char *source = "uint f0(uint x) { return x * x + 1; }";
    for (uint32_t i = 1; i < 40; i++) {
        source =
            Test_Format("%s uint f%u(uint x) { return f%u(f%u(x)); }", source, i, i - 1, i - 1);
    }
    const RpBytes code = Compute(Test_Format("%s void main() { results[id] = f39(id); }", source));
    const RpError error = Refusal((RpShaderDesc){.stage = RP_SHADER_COMPUTE, code},
                                  &(Limits){{[LIMIT_SHADER_BYTES] = 1 << 20}});
    cr_assert_eq(error.code, RP_ERROR_LIMIT);
    ASSERT_CONTAINS(error.message, "shader-bytes");
}

static void *Cancel(void *flag) {
    atomic_store((atomic_bool *)flag, true);
    return NULL;
}

Test(refusals, an_endless_loop_meets_the_step_limit_or_a_cancellation) {
    ShaderProgram *program = Translate(RP_SHADER_COMPUTE, Kernel("while (true) {}"), ISA_AUTO);
    atomic_bool is_cancelled = false;
    Runtime runtime = {NULL, ISA_SCALAR, {{[LIMIT_SHADER_STEPS] = 100000}}, &is_cancelled};
    RpError error;
    cr_assert(!DispatchOne(&runtime, program, 1, &error) && error.code == RP_ERROR_LIMIT);
    ASSERT_CONTAINS(error.message, "shader-steps");
    cr_assert(!DispatchOne(&runtime, program, UINT32_MAX, &error) && error.code == RP_ERROR_LIMIT);
    ASSERT_CONTAINS(error.message, "invocations");

    pthread_t thread;
    runtime.limits.values[LIMIT_SHADER_STEPS] = UINT64_MAX;
    cr_assert_eq(pthread_create(&thread, NULL, Cancel, &is_cancelled), 0);
    cr_assert(!DispatchOne(&runtime, program, 1, &error) && error.code == RP_ERROR_CANCELLED);
    pthread_join(thread, NULL);
    ShaderProgram_Destroy(program);
}

Test(refusals, damaged_modules_fail_or_run_within_bounds) {
    const RpBytes code = Compute(GLSL(
        layout(local_size_x = 70) in;
        layout(binding = 2) uniform sampler2DArray image;
        layout(push_constant) uniform P { mat3 turn; double wide; };
        shared vec3 common_values[70];
        float Pick(inout float values[20], uint i) { values[i % 20] += 1.0; return values[words[i]]; }
        void main() {
            float values[20];
            for (uint i = 0; i < id; i++) {
                switch (i) { case 1: continue; case 5: return; default: common_values[id] += turn * vec3(Pick(values, i)); }
            }
            barrier();
            float_results[id] = textureLod(image, common_values[69 - id], 1.0).x + float(wide) + subgroupAdd(id) + atomicAdd(words[0], 1);
        }));
    const Runtime runtime = {
        NULL, ISA_SCALAR, {{[LIMIT_SHADER_STEPS] = 10000, [LIMIT_SHADER_BYTES] = 1 << 18}}};
    const uint32_t count = (uint32_t)(code.size / 4);
    uint32_t *words = malloc(code.size);
    uint32_t refused = 0;
    Random random = {3};
    enum { TRIES = 3000 };
    for (uint32_t n = 0; n < TRIES; n++) {
        memcpy(words, code.data, code.size);
        uint32_t *word = &words[Random_Below(&random, count)];
        *word = n % 2 ? Random_Below(&random, words[3]) : *word ^ 1U << Random_Below(&random, 32);
        const RpShaderDesc desc = {.stage = RP_SHADER_COMPUTE, {words, code.size}};
        ShaderProgram *program = ShaderProgram_Create(&desc, &runtime.limits, ISA_AUTO, NULL);
        RpError error;
        cr_assert(!program || DispatchOne(&runtime, program, 1, &error) ||
                  error.code == RP_ERROR_LIMIT);
        refused += !program;
        ShaderProgram_Destroy(program);
    }
    cr_assert(refused > TRIES / 10 && refused < TRIES);
    free(words);
}
