#include "tests/shader/harness.h"

#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <stdlib.h>

enum { MOST_BINDINGS = 16 };

RpBytes Compute(const char *source) {
    static const char *const extensions[] = {"EXT_shader_explicit_arithmetic_types",
                                             "EXT_buffer_reference2",
                                             "EXT_nonuniform_qualifier",
                                             "EXT_scalar_block_layout",
                                             "EXT_shader_atomic_int64",
                                             "EXT_shader_atomic_float",
                                             "EXT_null_initializer",
                                             "KHR_shader_subgroup_arithmetic",
                                             "KHR_shader_subgroup_ballot",
                                             "KHR_shader_subgroup_vote",
                                             "KHR_shader_subgroup_shuffle",
                                             "KHR_shader_subgroup_quad",
                                             "KHR_shader_subgroup_shuffle_relative",
                                             "KHR_shader_subgroup_clustered"};
    const char *text = "#version 460\n#define id gl_GlobalInvocationID.x\n";
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        text = Test_Format("%s#extension GL_%s : require\n", text, extensions[i]);
    }
    return Glsl_Compile(RP_SHADER_COMPUTE,
                        Test_Format("%slayout(binding = 0) buffer A { uint words[]; };\n"
                                    "layout(binding = 0) buffer B { float floats[]; };\n"
                                    "layout(binding = 1) buffer C { uint results[]; };\n"
                                    "layout(binding = 1) buffer D { float float_results[]; };\n%s",
                                    text, source));
}

RpBytes Kernel(const char *body) {
    return Compute(Test_Format("layout(local_size_x = 64) in; void main() { %s }", body));
}

ShaderProgram *Translate(RpShaderStage stage, RpBytes code, Isa isa) {
    RpError error;
    ShaderProgram *program =
        ShaderProgram_Create(&(RpShaderDesc){.stage = stage, .code = code}, NULL, isa, &error);
    cr_assert(program, "%s", error.message);
    return program;
}

static void RunOnce(const Job *job, Isa isa, uint32_t threads, uint8_t *output) {
    RpError error;
    const RpShaderDesc desc = {.stage = RP_SHADER_COMPUTE,
                               .code = job->code,
                               .constants = job->constants,
                               .constant_count = job->constant_count,
                               .subgroup_size = job->subgroup_size};
    ShaderProgram *program = ShaderProgram_Create(&desc, NULL, isa, &error);
    cr_assert(program, "%s", error.message);

    uint8_t push_constants[RP_MAX_CONSTANT_BYTES] = {0};
    uint8_t *input = malloc(MAX(job->input_size, 1));
    if (job->input) {
        memcpy(input, job->input, job->input_size);
        memcpy(push_constants, input, MIN(job->input_size, sizeof push_constants));
    }
    const BoundResource buffers[] = {{input, job->input_size}, {output, job->output_size}};
    const AddressRange addresses[] = {{INPUT_ADDRESS, job->input_size, input},
                                      {OUTPUT_ADDRESS, job->output_size, output}};
    const ShaderInterface *interface = ShaderProgram_Interface(program);
    BoundArray slots[MOST_BINDINGS];
    for (uint32_t i = 0; i < interface->binding_count; i++) {
        const uint32_t binding = interface->bindings[i].binding;
        slots[i] = binding < 2 ? (BoundArray){&buffers[binding], 1} : job->others[binding - 2];
    }
    const Runtime runtime = {Pool_Create(threads, &error), isa};
    const uint32_t groups[] = {MAX(job->groups[0], 1), MAX(job->groups[1], 1),
                               MAX(job->groups[2], 1)};
    cr_assert(Shader_Dispatch(&runtime, program,
                              &(ShaderBindings){slots, push_constants, addresses, 2},
                              (uint32_t[3]){0}, groups, &error),
              "%s", error.message);
    Pool_Destroy(runtime.pool);
    ShaderProgram_Destroy(program);
    free(input);
}

void *Job_Run(const Job *job) {
    static Arena kept;
    uint8_t *first = Arena_Alloc(&kept, job->output_size);
    RunOnce(job, ISA_AUTO, 1, first);
    EACH_ISA(isa) {
        const uint32_t threads = isa == ISA_SCALAR ? 7 : 2;
        uint8_t *output = calloc(1, job->output_size);
        RunOnce(job, isa, threads, output);
        size_t same = 0;
        while (same < job->output_size && output[same] == first[same]) {
            same++;
        }
        cr_assert_eq(same, job->output_size, "%s on %u threads differs at byte %zu", Isa_Name(isa),
                     threads, same);
        free(output);
    }
    return first;
}
