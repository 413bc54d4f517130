// Compute shaders of common kinds, on our engine and on the Vulkan driver, which is lavapipe.
// Each figure is the best of several rounds, without translation. An argument picks one shader.
#include "replay/shader/shader.h"
#include "tests/support/random.h"
#include "tests/vulkan/harness/gpu.h"

#include "gravity.comp.h"
#include "histogram.comp.h"
#include "mandelbrot.comp.h"
#include "marching.comp.h"
#include "matrices.comp.h"
#include "particles.comp.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum { BUFFER_BYTES = 16 << 20, ROUNDS = 7 };

typedef struct Case {
    const char *name;
    RpBytes code;
    uint32_t groups;
} Case;

typedef struct Bench {
    Gpu *gpu;
    GpuLayout layout;
    VkDescriptorSet set;
    BoundResource buffers[2];
    Runtime runtime;
} Bench;

typedef struct Times {
    double wall;
    double processor;
} Times;

static double Seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static Times Now(void) {
    return (Times){Seconds(CLOCK_MONOTONIC), Seconds(CLOCK_PROCESS_CPUTIME_ID)};
}

static void KeepBest(Times *best, Times start) {
    const Times end = Now();
    best->wall = MIN(best->wall, end.wall - start.wall);
    best->processor = MIN(best->processor, end.processor - start.processor);
}

static void RunOnDriver(const Bench *bench, VkPipeline pipeline, uint32_t groups) {
    VkCommandBuffer commands = Gpu_Begin(bench->gpu);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, bench->layout.pipeline, 0, 1,
                            &bench->set, 0, NULL);
    vkCmdDispatch(commands, groups, 1, 1);
    Gpu_Run(bench->gpu, commands);
}

static void RunOnEngine(const Bench *bench, const ShaderProgram *program, uint32_t groups) {
    const ShaderInterface *interface = ShaderProgram_Interface(program);
    BoundArray slots[COUNT_OF(bench->buffers)];
    for (uint32_t i = 0; i < interface->binding_count; i++) {
        slots[i] = (BoundArray){&bench->buffers[interface->bindings[i].binding], 1};
    }
    REQUIRE(Shader_Dispatch(&bench->runtime, program, &(ShaderBindings){slots}, (uint32_t[3]){0},
                            (uint32_t[]){groups, 1, 1}, NULL));
}

static void Measure(const Bench *bench, const Case *test) {
    VkPipeline pipeline =
        Gpu_CreateCompute(bench->gpu, bench->layout,
                          Gpu_CreateShader(bench->gpu, test->code.data, test->code.size), NULL);
    ShaderProgram *program = ShaderProgram_Create(
        &(RpShaderDesc){.stage = RP_SHADER_COMPUTE, test->code}, NULL, ISA_AUTO, NULL);
    REQUIRE(program);
    Times driver = {1e9, 1e9};
    Times engine = driver;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        Times start = Now();
        RunOnDriver(bench, pipeline, test->groups);
        KeepBest(&driver, start);
        start = Now();
        RunOnEngine(bench, program, test->groups);
        KeepBest(&engine, start);
    }
    printf("shader %s / lavapipe: %.2f (at most 1); in processor time %.2f, %.1f ms\n", test->name,
           engine.wall / driver.wall, engine.processor / driver.processor, engine.processor * 1e3);
    ShaderProgram_Destroy(program);
}

#define CASE(name, groups)                                                                         \
    { #name, {name##_comp, sizeof name##_comp }, groups }

int main(int argument_count, char **arguments) {
    const Case cases[] = {CASE(mandelbrot, 4096), CASE(marching, 2048),  CASE(gravity, 256),
                          CASE(matrices, 256),    CASE(particles, 2048), CASE(histogram, 1024)};
    Bench bench = {Gpu_Open(NULL), .runtime.pool = Pool_Create(0, NULL)};
    REQUIRE(bench.runtime.pool && Isa_Resolve(&bench.runtime.isa, NULL));
    bench.layout = Gpu_CreateLayout(
        bench.gpu, 0, BINDINGS(BINDING(0, STORAGE_BUFFER), BINDING(1, STORAGE_BUFFER)));
    bench.set = Gpu_CreateSet(bench.gpu, bench.layout);
    for (uint32_t i = 0; i < COUNT_OF(bench.buffers); i++) {
        const GpuBuffer buffer = Gpu_CreateBuffer(bench.gpu, BUFFER_BYTES, "numbers");
        Gpu_WriteBuffer(bench.gpu, bench.set, i, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                        (VkDescriptorBufferInfo){buffer.handle, 0, BUFFER_BYTES});
        bench.buffers[i] = (BoundResource){(uint8_t *)buffer.words, BUFFER_BYTES};
    }
    Random random = {1};
    for (size_t i = 0; i < BUFFER_BYTES / sizeof(float); i++) {
        ((float *)bench.buffers[0].data)[i] = Random_Unit(&random);
    }
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (argument_count < 2 || strcmp(arguments[1], cases[i].name) == 0) {
            Measure(&bench, &cases[i]);
        }
    }
    Pool_Destroy(bench.runtime.pool);
    Gpu_Close(bench.gpu);
    return 0;
}
