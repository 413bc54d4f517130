// Runs the scene on the frame harness.
#include "scene.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_USAGE = 2, LARGEST_SIDE = 8192, MOST_THREADS = 256 };

typedef struct Options {
    Scene scene;
    RpDeviceConfig config;
    const char *events;
} Options;

static const struct {
    const char *word;
    const char *what;
} bugs[BUG_COUNT] = {
#define BUG_ROW(name, word, what) {word, what},
    EACH_BUG(BUG_ROW)
#undef BUG_ROW
};

static void Usage_Print(FILE *out) {
    fputs("Usage: scene [OPTION...] < EVENTS\n"
          "Renders a frame for each line `AVAILABLE dt [save.ppm|save.png]`, and prints a digest.\n"
          "\n"
          "  --headless           render with no window, which is the only way that it does\n"
          "  --drawing-size W H   the frames' size (default: 640 360)\n"
          "  --events FILE        read the lines from a file\n"
          "  --capture FILE       capture the run\n"
          "  --msaa               take 4 samples a pixel\n"
          "  --validate           check barriers as the frames run\n"
          "  --insert-barriers    leave each frame's transitions and barriers to the device\n"
          "  --threads N          how many the device renders with\n"
          "  --bug NAME           plant a bug; may be repeated:\n",
          out);
    for (Bug bug = 0; bug < BUG_COUNT; bug++) {
        fprintf(out, "      %-16s %s\n", bugs[bug].word, bugs[bug].what);
    }
}

static bool Number_Parse(const char *text, uint32_t most, uint32_t *number) {
    char *end;
    const long value = strtol(text, &end, 10);
    *number = (uint32_t)value;
    return *end == '\0' && value >= 1 && value <= (long)most;
}

static bool Options_AddBug(Options *options, const char *word) {
    for (Bug bug = 0; bug < BUG_COUNT; bug++) {
        if (strcmp(word, bugs[bug].word) == 0) {
            options->scene.bugs[bug] = true;
            return true;
        }
    }
    return false;
}

// Returns how many of the `count` words the first option takes, or 0 if it is wrong.
static int Options_Take(Options *options, char **words, int count) {
    Scene *scene = &options->scene;
    const char *option = words[0];
    if (strcmp(option, "--headless") == 0) {
        return 1;
    }
    if (strcmp(option, "--msaa") == 0) {
        scene->samples = 4;
        return 1;
    }
    if (strcmp(option, "--validate") == 0) {
        options->config.validate_barriers = true;
        return 1;
    }
    if (strcmp(option, "--insert-barriers") == 0) {
        options->config.insert_barriers = scene->omits_barriers = true;
        return 1;
    }
    if (count > 2 && strcmp(option, "--drawing-size") == 0) {
        const bool valid = Number_Parse(words[1], LARGEST_SIDE, &scene->width) &&
                           Number_Parse(words[2], LARGEST_SIDE, &scene->height);
        return valid ? 3 : 0;
    }
    if (count > 1 && strcmp(option, "--events") == 0) {
        options->events = words[1];
        return 2;
    }
    if (count > 1 && strcmp(option, "--capture") == 0) {
        options->config.capture = words[1];
        return 2;
    }
    if (count > 1 && strcmp(option, "--threads") == 0) {
        return Number_Parse(words[1], MOST_THREADS, &options->config.threads) ? 2 : 0;
    }
    return count > 1 && strcmp(option, "--bug") == 0 && Options_AddBug(options, words[1]) ? 2 : 0;
}

static RpResult Scene_Run(Scene *scene, const char *events) {
    Scene_CreateMeshes(scene);
    Scene_CreateMaterials(scene);
    Scene_CreateTargets(scene);
    Scene_CreatePipelines(scene);
    const RpResult created = RpDevice_TakeError(scene->device, NULL);
    if (created != RP_OK) {
        return created;
    }
    return RpHarness_Run(scene->device, &(RpHarnessDesc){.events = events,
                                                         .width = scene->width,
                                                         .height = scene->height,
                                                         .update = Scene_Update,
                                                         .render = Scene_Render,
                                                         .user = scene});
}

int main(int argc, char **argv) {
    Options options = {.scene = {.width = 640, .height = 360, .samples = 1}};
    for (int i = 1, taken; i < argc; i += taken) {
        if (strcmp(argv[i], "--help") == 0) {
            Usage_Print(stdout);
            return EXIT_SUCCESS;
        }
        if (!(taken = Options_Take(&options, argv + i, argc - i))) {
            fprintf(stderr, "scene: %s is unknown, or its value is wrong or missing\n\n", argv[i]);
            Usage_Print(stderr);
            return EXIT_USAGE;
        }
    }
    RpDevice *device = options.scene.device = RpDevice_Create(&options.config, NULL);
    if (!device) {
        return EXIT_FAILURE;
    }
    const RpResult result = Scene_Run(&options.scene, options.events);
    if (result == RP_OK) {
        printf("digest %016" PRIx64 "\n", RpDevice_Digest(device));
    }
    return RpDevice_Destroy(device) == RP_OK && result == RP_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
