// Saves pictures on threads of its own, so that the replay does not wait for the encoder.
#ifndef REPLAY_REPLAYER_SCREENSHOTS_H
#define REPLAY_REPLAYER_SCREENSHOTS_H

#include "format/image/image.h"

typedef struct Screenshots Screenshots;

// With one thread or none, pictures are saved by the caller, each before the next.
Screenshots *Screenshots_Create(uint32_t threads, RpError *error);

// Copies both arguments. Waits while every thread is busy. Fails if an earlier picture has.
bool Screenshots_Save(Screenshots *screenshots, const Image *image, const char *path,
                      RpError *error);

// Waits for the rest, and frees. Takes NULL.
bool Screenshots_Finish(Screenshots *screenshots, RpError *error);

#endif
