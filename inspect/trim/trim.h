// Cuts a range of frames out of a capture, with a snapshot of only what they need before them.
#ifndef INSPECT_TRIM_TRIM_H
#define INSPECT_TRIM_TRIM_H

#include "format/base/frame_set.h"
#include "replay/replayer/replayer.h"

typedef struct Trim {
    Reader *reader;
    ExecutorOptions executor;
    FrameRange frames; // resolved; the last may be the one that never ends
    void (*progress)(const char *activity, uint64_t done, uint64_t total); // may be NULL
} Trim;

// The frames keep their numbers, commands and observations, and replay to the same outputs. The
// same frames of the result give the same bytes again. Those before the range must replay.
bool Trim_Write(const Trim *trim, const char *path, RpError *error);

#endif
