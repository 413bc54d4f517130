// Runs a program under capture, and finds the files that it leaves.
#ifndef CAPTURE_LAUNCHER_LAUNCHER_H
#define CAPTURE_LAUNCHER_LAUNCHER_H

#include "format/base/array.h"
#include "format/base/error.h"

typedef struct LaunchOptions {
    char *const *command; // the program and its arguments, then NULL
    const char *path;
    const char *observe; // "none", "sparse" or "all"
    uint64_t stop_after; // frames; 0: let the program end by itself
} LaunchOptions;

typedef ARRAY(char *) PathList;

typedef struct Launch {
    int status;        // the program's, or 128 + its signal; 0 if it was ended at the last frame
    int signal_number; // that ended it against everybody's wish, or 0
    PathList files;    // of this run, by number
    RpError warning;   // RP_OK, or why a file of an interrupted program could not be finished
} Launch;

// Changes this process's environment, and takes its SIGINT, SIGTERM and SIGHUP until it returns.
// After one of those the program's files are finished for it. Fails if the program cannot start.
bool Launch_Run(const LaunchOptions *options, Launch *launch, RpError *error);

void Launch_Free(Launch *launch);

#endif
