// Which file a capture gets. A run is one start of a program, with all the processes that it
// starts. Each capture records its run, by which a later writer tells a sibling's file from a stale
// one.
#ifndef CAPTURE_WRITER_NAMING_H
#define CAPTURE_WRITER_NAMING_H

#include "format/base/error.h"

// The launcher's number for this run, or else that of the oldest process in the line of parents
// that was started with this process's REPRISE_CAPTURE.
uint64_t Run_Current(void);

// Name 1 is `path` itself, and name 2 of "a.reprise" is "a.2.reprise". The caller frees it.
char *Naming_Numbered(const char *path, uint32_t number);

typedef struct NamedFile {
    bool exists;
    bool is_capture;
    bool in_use;    // a writer has it open
    bool abandoned; // its writer failed
    uint64_t run;
} NamedFile;

NamedFile Naming_Examine(const char *path);

// Publishes a draft under the first of the numbered names that no writer is using and that this run
// has not used. With a run of 0, only `path` itself will do. Returns the name, which the caller
// frees, or NULL.
char *Naming_Claim(int draft, const char *path, uint64_t run, RpError *error);

#endif
