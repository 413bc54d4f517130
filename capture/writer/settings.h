// What a live capture is asked to do, and how its manifest tells of that and of this process.
#ifndef CAPTURE_WRITER_SETTINGS_H
#define CAPTURE_WRITER_SETTINGS_H

#include "capture/writer/writer.h"

typedef struct Settings {
    const char *path;
    Observe observe;
    uint64_t stop_after; // frames; 0: no end
    uint64_t run;        // 0: the file is `path` exactly, from the start
} Settings;

// A variable that makes no sense gets a warning and its default.
Settings Settings_FromEnvironment(void);

// Fills in the program, its arguments and the options, where the manifest has none. False when
// memory runs out.
bool Settings_CompleteManifest(const Settings *settings, Manifest *manifest, Arena *arena);

#endif
