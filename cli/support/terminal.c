#include "cli/support/terminal.h"

#include "cli/support/arguments.h"
#include "format/base/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { PROGRESS_DELAY_MS = 500, PROGRESS_INTERVAL_MS = 100, PROGRESS_WIDTH = 24 };

static struct {
    uint64_t next_ms; // 0 before the first update
    bool shown;
} progress;

static bool Stream_IsTerminal(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

bool Terminal_HasColor(FILE *stream) {
    const char *refusal = getenv("NO_COLOR");
    return !(refusal && refusal[0]) && Stream_IsTerminal(stream);
}

const char *Terminal_Style(FILE *stream, Style style) {
    static const char *const escapes[] = {
        [STYLE_PLAIN] = "\x1B[0m",  [STYLE_BOLD] = "\x1B[1m",     [STYLE_DIM] = "\x1B[2m",
        [STYLE_RED] = "\x1B[1;31m", [STYLE_GREEN] = "\x1B[1;32m", [STYLE_YELLOW] = "\x1B[1;33m",
    };
    return Terminal_HasColor(stream) ? escapes[style] : "";
}

// A message may quote a capture, so only its line breaks act on the terminal.
static void Terminal_Say(const char *kind, Style style, char *message) {
    Bytes shown = {0};
    for (const char *line; (line = strsep(&message, "\n"));) {
        Text_AppendEscaped(&shown, line);
        Bytes_AppendString(&shown, "\n");
    }
    Progress_Clear();
    fflush(stdout);
    fprintf(stderr, "%s%s:%s %s", Terminal_Style(stderr, style), kind,
            Terminal_Style(stderr, STYLE_PLAIN), Bytes_String(&shown));
    Bytes_Free(&shown);
}

int Terminal_Fail(const RpError *error) {
    RpError copy = *error;
    Terminal_Say("error", STYLE_RED, copy.message);
    return EXIT_UNABLE;
}

void Terminal_Warn(const char *format, ...) {
    char message[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    Terminal_Say("warning", STYLE_YELLOW, message);
}

void Terminal_Note(const char *format, ...) {
    char message[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    Terminal_Say("note", STYLE_BOLD, message);
}

void Progress_Update(const char *activity, uint64_t done, uint64_t total) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    const uint64_t now_ms = (uint64_t)time.tv_sec * 1000 + (uint64_t)time.tv_nsec / 1000000;
    if (progress.next_ms == 0) {
        progress.next_ms = Stream_IsTerminal(stderr) ? now_ms + PROGRESS_DELAY_MS : UINT64_MAX;
    }
    if (now_ms < progress.next_ms || total == 0) {
        return;
    }
    const double share = (double)MIN(done, total) / (double)total;
    char bar[PROGRESS_WIDTH + 1] = "";
    memset(bar, '#', (size_t)(share * PROGRESS_WIDTH));
    fprintf(stderr, "\r%s [%-*s] %3d%%\x1B[K", activity, PROGRESS_WIDTH, bar, (int)(share * 100));
    progress.next_ms = now_ms + PROGRESS_INTERVAL_MS;
    progress.shown = true;
}

void Progress_Clear(void) {
    if (progress.shown) {
        fputs("\r\x1B[K", stderr);
        progress.shown = false;
    }
}
