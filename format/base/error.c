#include "format/base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void Error_Append(RpError *error, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
static void Error_Append(RpError *error, const char *format, va_list arguments) {
    const size_t used = strlen(error->message);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
}

static void Error_AppendText(RpError *error, const char *text) {
    strncat(error->message, text, sizeof error->message - strlen(error->message) - 1);
}

void Error_Write(RpError *error, RpResult code, const char *format, ...) {
    if (!error) {
        return;
    }
    // Built apart, because an argument may be the old message.
    RpError fresh = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    Error_Append(&fresh, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void Error_WritePrefix(RpError *error, const char *format, ...) {
    if (!error) {
        return;
    }
    RpError fresh = {.code = error->code};
    va_list arguments;
    va_start(arguments, format);
    Error_Append(&fresh, format, arguments);
    va_end(arguments);
    Error_AppendText(&fresh, ": ");
    Error_AppendText(&fresh, error->message);
    *error = fresh;
}

void Error_AddLine(RpError *error, const char *format, ...) {
    if (!error) {
        return;
    }
    Error_AppendText(error, "\n  ");
    va_list arguments;
    va_start(arguments, format);
    Error_Append(error, format, arguments);
    va_end(arguments);
}

bool Error_System(RpError *error, const char *action, const char *path) {
    char buffer[128];
    const char *reason = strerror_r(errno, buffer, sizeof buffer);
    return Error_Set(error, RP_ERROR_IO, "cannot %s %s: %s", action, path, reason);
}

const char *RpResult_Name(RpResult result) {
    static const char *const names[] = {
        [RP_OK] = "ok",
        [RP_ERROR_INVALID] = "invalid",
        [RP_ERROR_OUT_OF_MEMORY] = "out_of_memory",
        [RP_ERROR_IO] = "io",
        [RP_ERROR_NOT_A_CAPTURE] = "not_a_capture",
        [RP_ERROR_TRUNCATED] = "truncated",
        [RP_ERROR_DAMAGED] = "damaged",
        [RP_ERROR_UNSUPPORTED] = "unsupported",
        [RP_ERROR_LIMIT] = "limit",
        [RP_ERROR_STALE_HANDLE] = "stale_handle",
        [RP_ERROR_OUT_OF_BOUNDS] = "out_of_bounds",
        [RP_ERROR_WRONG_STATE] = "wrong_state",
        [RP_ERROR_SHADER] = "shader",
        [RP_ERROR_DEADLOCK] = "deadlock",
        [RP_ERROR_CANCELLED] = "cancelled",
        [RP_ERROR_INDETERMINATE] = "indeterminate",
        [RP_ERROR_TIMEOUT] = "timeout",
        [RP_ERROR_HAZARD] = "hazard",
        [RP_ERROR_DIFFERENT] = "different",
    };
    return (size_t)result < COUNT_OF(names) ? names[result] : "unknown";
}
