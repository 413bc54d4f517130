// Copies and formats into an arena.
#include "diff/report/strings.h"

#include <stdarg.h>
#include <stdio.h>

const char *Strings_Copy(Strings *strings, const char *text) {
    const char *copy = Arena_CopyString(&strings->arena, text);
    strings->failed |= text && !copy;
    return text && !copy ? "" : copy;
}

const char *Strings_Format(Strings *strings, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length >= 0 ? Arena_AllocAligned(&strings->arena, (size_t)length + 1, 1) : NULL;
    if (!text) {
        strings->failed = true;
        return "";
    }
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

const char *Strings_Take(Strings *strings, Bytes *text) {
    const char *copy = Strings_Copy(strings, Bytes_String(text));
    strings->failed |= text->failed;
    Bytes_Free(text);
    return copy;
}
