// Runs every case, correct or with its fault, and names each on standard output as it starts.
#include "tests/check/cases/trial.h"

#include <stdio.h>
#include <string.h>

int main(int argc, char **argv) {
    if (argc != 2 || (strcmp(argv[1], "correct") != 0 && strcmp(argv[1], "faulty") != 0)) {
        fputs("Usage: barrier_cases correct|faulty\n", stderr);
        return 2;
    }
    Gpu *gpu = Gpu_Open(NULL);
    const GpuLayout layout = Gpu_CreateLayout(
        gpu, 0,
        BINDINGS(BINDING(0, STORAGE_BUFFER), BINDING(1, STORAGE_BUFFER), BINDING(2, UNIFORM_BUFFER),
                 BINDING(3, COMBINED_IMAGE_SAMPLER), BINDING(4, STORAGE_IMAGE),
                 {5, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 1, VK_SHADER_STAGE_FRAGMENT_BIT, NULL},
                 {6, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2, VK_SHADER_STAGE_ALL, NULL}));
    const Case *const tables[] = {pair_cases, order_cases, pass_cases};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const Case *each = tables[i]; each->name; each++) {
            printf("case %s: %s\n", each->name, each->fault);
            fflush(stdout);
            Trial_Run(gpu, layout, each, strcmp(argv[1], "faulty") == 0);
        }
    }
    Gpu_Close(gpu);
    return 0;
}
