// Filling in an RpError. A function that can fail returns false or NULL and takes one last.
#ifndef FORMAT_BASE_ERROR_H
#define FORMAT_BASE_ERROR_H

#include "format/base/macros.h"

#include <reprise/base.h>

void Error_Write(RpError *error, RpResult code, const char *format, ...) PRINTF_LIKE(3, 4);
void Error_WritePrefix(RpError *error, const char *format, ...) PRINTF_LIKE(2, 3);

static inline bool Error_False(void) {
    return false;
}

// These yield false, so that a failing path is one line: `return Error_Set(error, ...);`.
// `error` may be NULL. A message starts in lower case and has no final full stop.
#define Error_Set(error, code, ...) (Error_Write(error, code, __VA_ARGS__), Error_False())
#define Error_OutOfMemory(error) Error_Set(error, RP_ERROR_OUT_OF_MEMORY, "out of memory")

// Puts "<place>: " before the message.
#define Error_Prefix(error, ...) (Error_WritePrefix(error, __VA_ARGS__), Error_False())

// Adds an indented line below the message, such as "fix: ...".
void Error_AddLine(RpError *error, const char *format, ...) PRINTF_LIKE(2, 3);

// "cannot <action> <path>: <what errno says>". Returns false.
bool Error_System(RpError *error, const char *action, const char *path);

#endif
