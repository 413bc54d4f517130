// A file that has no name until it is published, so that no death of the process leaves it behind.
//
// A draft holds an exclusive lock from the start, by which others can tell that it is being
// written.
#ifndef FORMAT_FILES_DRAFT_H
#define FORMAT_FILES_DRAFT_H

#include "format/base/error.h"

// Returns the descriptor of a new draft in the folder that holds `path`, or -1.
int Draft_Open(const char *path, RpError *error);

// The same in the folder for temporary files. It is for the caller alone, and has no lock.
int Draft_OpenScratch(RpError *error);

// Gives the draft a name in that folder, in one step replacing what has it. The descriptor stays
// open on the named file. Nothing else may use it meanwhile.
bool Draft_Publish(int descriptor, const char *path, RpError *error);

// Whether the file open as `descriptor` is a draft that another descriptor still has open.
bool Draft_IsInUse(int descriptor);

#endif
