// What /proc tells about a process.
#ifndef CAPTURE_WRITER_PROCESS_H
#define CAPTURE_WRITER_PROCESS_H

#include "format/base/bytes.h"

#include <sys/types.h>

typedef struct Process {
    pid_t id;
    pid_t parent;      // 0: none, or unknown
    uint64_t identity; // never 0, and not that of an earlier process with the same id
} Process;

Process Process_Describe(pid_t id);

// Appends the NUL-terminated strings of "cmdline" or "environ", as many as fit in `most` bytes.
void Process_ReadStrings(pid_t id, const char *entry, size_t most, Bytes *strings);

#endif
