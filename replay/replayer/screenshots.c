#include "replay/replayer/screenshots.h"

#include "format/image/picture.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ENCODERS = 8 };

// One picture, and the thread that saves it.
typedef struct Encoder {
    pthread_t thread;
    bool running;
    Picture picture;
    char *path;
    RpError error;
} Encoder;

struct Screenshots {
    Encoder encoders[MOST_ENCODERS];
    uint32_t count;
    uint32_t next;
};

Screenshots *Screenshots_Create(uint32_t threads, RpError *error) {
    Screenshots *screenshots = calloc(1, sizeof *screenshots);
    if (!screenshots) {
        Error_OutOfMemory(error);
        return NULL;
    }
    screenshots->count = MIN(MAX(threads, 1), MOST_ENCODERS);
    return screenshots;
}

static void *Encoder_Run(void *argument) {
    Encoder *encoder = argument;
    Picture_Save(&encoder->picture, encoder->path, &encoder->error);
    Picture_Free(&encoder->picture);
    free(encoder->path);
    return NULL;
}

static bool Encoder_Join(Encoder *encoder, RpError *error) {
    if (encoder->running) {
        pthread_join(encoder->thread, NULL);
        encoder->running = false;
    }
    return encoder->error.code == RP_OK ||
           Error_Set(error, encoder->error.code, "%s", encoder->error.message);
}

bool Screenshots_Save(Screenshots *screenshots, const Image *image, const char *path,
                      RpError *error) {
    Encoder *encoder = &screenshots->encoders[screenshots->next++ % screenshots->count];
    if (!Encoder_Join(encoder, error) || !Picture_FromImage(&encoder->picture, image, error)) {
        return false;
    }
    encoder->path = strdup(path);
    if (!encoder->path) {
        Picture_Free(&encoder->picture);
        return Error_OutOfMemory(error);
    }
    encoder->running =
        screenshots->count > 1 && pthread_create(&encoder->thread, NULL, Encoder_Run, encoder) == 0;
    if (!encoder->running) {
        Encoder_Run(encoder);
    }
    return encoder->running || Encoder_Join(encoder, error);
}

bool Screenshots_Finish(Screenshots *screenshots, RpError *error) {
    bool saved = true;
    for (uint32_t i = 0; screenshots && i < screenshots->count; i++) {
        saved &= Encoder_Join(&screenshots->encoders[i], error);
    }
    free(screenshots);
    return saved;
}
