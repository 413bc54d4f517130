// Runs command lines as a user would.
#ifndef TESTS_SUPPORT_SHELL_H
#define TESTS_SUPPORT_SHELL_H

#include "format/base/macros.h"

#include <criterion/criterion.h>
#include <string.h>

typedef struct ShellResult {
    int status; // 128 + the signal if one ended it
    const char *out;
    const char *err;
} ShellResult;

// Runs a line of sh in the test's scratch folder, with the built `reprise` and samples on PATH.
ShellResult Shell_Run(const char *format, ...) PRINTF_LIKE(1, 2);

// The same, failing the test with the line's output unless it exits with `status`.
ShellResult Shell_Expect(int status, const char *format, ...) PRINTF_LIKE(2, 3);

#define ASSERT_CONTAINS(text, part)                                                                \
    cr_assert_not_null(strstr(text, part), "no \"%s\" in:\n%s", part, text)

#endif
