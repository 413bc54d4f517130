// Where tests find the tree and put their files. The strings last until the test's process ends.
#ifndef TESTS_SUPPORT_PATHS_H
#define TESTS_SUPPORT_PATHS_H

#include "format/base/bytes.h"

const char *Path_InSource(const char *relative);
const char *Path_InBuild(const char *relative);

// In a folder of this test's own, which goes when the test ends unless REPRISE_KEEP_SCRATCH is set.
const char *Path_InScratch(const char *relative);

// A formatted string that needs no freeing.
const char *Test_Format(const char *format, ...) PRINTF_LIKE(1, 2);

// These fail the test when they cannot do it. What is read has a NUL after it.
RpBytes Test_ReadFile(const char *path);
void Test_WriteFile(const char *path, const void *data, size_t size);

#endif
