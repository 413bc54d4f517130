// Messages, colour and progress. Colour and progress appear only on a terminal.
#ifndef CLI_SUPPORT_TERMINAL_H
#define CLI_SUPPORT_TERMINAL_H

#include "format/base/error.h"

#include <stdio.h>

// Prints "error: ..." to standard error and returns EXIT_UNABLE.
int Terminal_Fail(const RpError *error);

// Print "warning: ..." and "note: ..." to standard error.
void Terminal_Warn(const char *format, ...) PRINTF_LIKE(1, 2);
void Terminal_Note(const char *format, ...) PRINTF_LIKE(1, 2);

typedef enum Style {
    STYLE_PLAIN,
    STYLE_BOLD,
    STYLE_DIM,
    STYLE_RED,
    STYLE_GREEN,
    STYLE_YELLOW
} Style;

bool Terminal_HasColor(FILE *stream);

// The escape that selects a style, or "" where the stream has no colour.
const char *Terminal_Style(FILE *stream, Style style);

// Shows a bar on standard error once work has taken a moment. Cheap enough to call for each frame.
void Progress_Update(const char *activity, uint64_t done, uint64_t total);

// Takes the bar away. Messages do so themselves.
void Progress_Clear(void);

#endif
