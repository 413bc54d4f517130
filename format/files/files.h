// Whole files, folders and paths.
#ifndef FORMAT_FILES_FILES_H
#define FORMAT_FILES_FILES_H

#include "format/base/bytes.h"
#include "format/base/error.h"

#include <sys/uio.h>

// Appends a file's contents. Fails with RP_ERROR_LIMIT if it has more than `most` bytes.
bool File_Read(const char *path, uint64_t most, Bytes *contents, RpError *error);

// The same for a name from an untrusted source. It must lead to a regular file within `folder`,
// through no symbolic link and no "..".
bool File_ReadWithin(const char *folder, const char *name, uint64_t most, Bytes *contents,
                     RpError *error);

// Reads exactly `size` bytes of an open file. On failure errno is 0 if the file ends first.
bool File_ReadAt(int descriptor, void *data, size_t size, uint64_t offset);

// Writes all of the parts, one after another, and uses up the array. A failure sets errno.
bool File_WriteAt(int descriptor, struct iovec *parts, int count, uint64_t offset);

// Makes a folder and those above it. One that exists is no error.
bool Folder_Make(const char *path, RpError *error);

// What follows the last slash.
const char *Path_Name(const char *path);

// The last dot of the name and what follows it, or the empty end of the path.
const char *Path_Extension(const char *path);

// The folder that holds `path`, which is "." for a bare name. The caller frees it. NULL when memory
// runs out.
char *Path_Folder(const char *path);

// An absolute path to the same place, through any symbolic link to a file that exists. The caller
// frees it. NULL when memory runs out.
char *Path_Resolve(const char *path);

// A formatted path that the caller frees, or NULL when memory runs out.
char *Path_Format(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
