// How many commands a second one core records, serialises and reads.
//
// The mix is that of a renderer's list: indexed draws that carry a pipeline, a shader argument and
// root constants, with a vertex buffer bound before every eighth. Plain draws are measured too.
// Each figure is the best of several rounds, so, as in a running program, the memory is warm.
#include <reprise/reprise.h>

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { COMMANDS = 1000000, ROUNDS = 7, CYCLE = 1024, MOST_RECORD_BYTES = 64 };

typedef struct Bench {
    RpDevice *device;
    const RpCommand *cycle[CYCLE];
    uint8_t *serialized;
    size_t size;
} Bench;

static double Thread_Seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static bool Bench_Record(Bench *bench) {
    RpRecorder *recorder = RpDevice_RecordPassBundle(bench->device, NULL);
    for (size_t i = 0; i < COMMANDS; i++) {
        RpRecorder_Add(recorder, bench->cycle[i % CYCLE]);
    }
    const RpCommandList list = RpRecorder_Finish(recorder);
    return list.id && RpDevice_DestroyObject(bench->device, RP_OBJECT(list)) == RP_OK;
}

static bool Bench_Serialize(Bench *bench) {
    bench->size = 0;
    for (size_t i = 0; i < COMMANDS; i++) {
        const size_t size = Command_Serialize(bench->cycle[i % CYCLE],
                                              bench->serialized + bench->size, MOST_RECORD_BYTES);
        if (size == 0 || size > MOST_RECORD_BYTES) {
            return false;
        }
        bench->size += size;
    }
    return true;
}

static bool Bench_Read(Bench *bench) {
    max_align_t storage[32];
    RpBytes input = {bench->serialized, bench->size};
    for (size_t i = 0; i < COMMANDS; i++) {
        const RpCommand *command = Command_Deserialize(&input, storage, sizeof storage, NULL);
        if (!command || command->opcode != bench->cycle[i % CYCLE]->opcode) {
            return false;
        }
    }
    return true;
}

static bool Bench_Report(Bench *bench, const char *mix) {
    static const struct {
        const char *name;
        bool (*run)(Bench *bench);
    } steps[] = {
        {"recording", Bench_Record}, {"serialising", Bench_Serialize}, {"reading", Bench_Read}};
    for (size_t step = 0; step < sizeof steps / sizeof *steps; step++) {
        double best = 0;
        for (int round = 0; round < ROUNDS; round++) {
            const double start = Thread_Seconds();
            if (!steps[step].run(bench)) {
                fprintf(stderr, "%s %s failed\n", steps[step].name, mix);
                return false;
            }
            const double seconds = Thread_Seconds() - start;
            best = round == 0 || seconds < best ? seconds : best;
        }
        printf("%s %s: %.1f million commands a second (at least 10)\n", steps[step].name, mix,
               COMMANDS / best / 1e6);
    }
    return true;
}

static bool Bench_Run(Bench *bench) {
    RpDevice *device = bench->device;
    const RpPipeline pipeline =
        RpDevice_CreatePipeline(device, &(RpPipelineDesc){.stub = {RP_STUB_CONSTANT_COLOR}});
    const RpBuffer buffer = RpDevice_CreateBuffer(device, &(RpBufferDesc){.size = 1024});
    const RpShaderArgument argument = {RpDevice_CreateShaderView(device, &(RpShaderViewDesc){0}),
                                       {buffer, 256}};
    const RpVertexBuffer vertices = {{buffer}};
    const float tint[4] = {1, 0.5F, 0.25F, 1};
    static RpCmdDrawIndexed memory[CYCLE];

    RpCommandBuffer commands = {memory, sizeof memory};
    for (uint32_t i = 0; i < CYCLE; i++) {
        bench->cycle[i] =
            RpCommandBuffer_Push(&commands, RP_CMD(Draw, .vertex_count = 3 + i, 1, i));
    }
    if (!Bench_Report(bench, "plain draws")) {
        return false;
    }
    commands.size = 0;
    for (uint32_t i = 0; i < CYCLE; i++) {
        bench->cycle[i] = RpCommandBuffer_Push(
            &commands, i % 8 == 0
                           ? RP_CMD(BindVertexBuffers, .buffers = &vertices, .buffer_count = 1)
                           : RP_CMD(DrawIndexed, .index_count = 3 * i, 1, 36 * i,
                                    .bind = {pipeline, &argument, 1, RP_BYTES(tint)}));
    }
    return Bench_Report(bench, "draws with their state");
}

int main(void) {
    Bench bench = {.device = RpDevice_Create(NULL, NULL),
                   .serialized = malloc((size_t)COMMANDS * MOST_RECORD_BYTES)};
    const bool passed = bench.device && bench.serialized && Bench_Run(&bench);
    free(bench.serialized);
    return RpDevice_Destroy(bench.device) == RP_OK && passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
