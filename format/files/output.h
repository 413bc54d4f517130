// An output file that appears whole or not at all.
//
// It has no name until Output_Commit, so a failure, Ctrl-C or a kill leaves nothing behind. A path
// that is no regular file, such as /dev/stdout or a FIFO, is written in place; so is "-", which
// means standard output. A symbolic link to a file is followed. Not thread-safe; two outputs are
// independent.
#ifndef FORMAT_FILES_OUTPUT_H
#define FORMAT_FILES_OUTPUT_H

#include "format/base/error.h"

#include <stdio.h>

typedef struct Output Output;

// Notes that this process reads the file open as `descriptor`, so that no output replaces it by any
// path. The capture reader, TextInput and File_Read do this themselves. Safe on any thread.
void Output_ProtectInput(int descriptor);

// Lifts that protection, for a caller that means to replace a file that it has read.
void Output_AllowReplacing(const char *path);

// Whether the path is "-" or /dev/stdout, so that a report should go elsewhere.
bool Path_IsStandardOutput(const char *path);

// Fails if `path` is an input or a folder, or if its folder is missing or cannot be written.
Output *Output_Open(const char *path, RpError *error);

// False for an output that is written in place, which has no folder to put other files in.
bool Output_IsFile(const Output *output);

// Write to this freely: Output_Commit reports any failure.
FILE *Output_Stream(Output *output);

// For long work that should stop at a full disk or a closed pipe.
bool Output_Write(Output *output, const void *data, size_t size, RpError *error);
bool Output_Check(Output *output, RpError *error);

// Each frees the output. Commit gives it its name, or on failure discards it. Discard takes NULL.
bool Output_Commit(Output *output, RpError *error);
void Output_Discard(Output *output);

// Open, write and commit in one.
bool Output_Save(const char *path, RpBytes contents, RpError *error);

#endif
