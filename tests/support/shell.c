#include "tests/support/shell.h"

#include "tests/support/paths.h"

#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static ShellResult Shell_RunLine(const char *line) {
    // Criterion's own variable would make a test program that the line starts act as a worker.
    const char *script = Test_Format(
        "cd '%s' && unset BXFI_MAP && PATH='%s':'%s':$PATH && { %s\n} </dev/null >.out 2>.err",
        Path_InScratch(""), Path_InBuild(""), Path_InBuild("samples"), line);
    const char *const arguments[] = {"sh", "-c", script, NULL};
    pid_t child;
    int status;
    cr_assert_eq(posix_spawnp(&child, "sh", NULL, NULL, (char *const *)arguments, environ), 0);
    cr_assert_eq(waitpid(child, &status, 0), child);
    return (ShellResult){
        .status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status),
        .out = Test_ReadFile(Path_InScratch(".out")).data,
        .err = Test_ReadFile(Path_InScratch(".err")).data,
    };
}

ShellResult Shell_Run(const char *format, ...) {
    char line[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    return Shell_RunLine(line);
}

ShellResult Shell_Expect(int status, const char *format, ...) {
    char line[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    const ShellResult result = Shell_RunLine(line);
    cr_assert_eq(result.status, status, "`%s` exits %d, not %d:\n%s%s", line, result.status, status,
                 result.out, result.err);
    return result;
}
