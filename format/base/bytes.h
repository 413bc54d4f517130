// A growable run of bytes or text. It remembers a failure to grow, so callers check once at the
// end.
#ifndef FORMAT_BASE_BYTES_H
#define FORMAT_BASE_BYTES_H

#include "format/base/macros.h"

#include <reprise/base.h>
#include <stdarg.h>

// All zero is empty. Setting `size` to 0 clears it and keeps the memory.
typedef struct Bytes {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool failed; // memory ran out, and some appended bytes are missing
} Bytes;

// Makes room for `extra` more bytes.
bool Bytes_Reserve(Bytes *bytes, size_t extra);

// Appends `size` bytes for the caller to fill, and returns them or NULL.
uint8_t *Bytes_Extend(Bytes *bytes, size_t size);

void Bytes_Append(Bytes *bytes, const void *data, size_t size);
void Bytes_AppendString(Bytes *bytes, const char *string);
void Bytes_Format(Bytes *bytes, const char *format, ...) PRINTF_LIKE(2, 3);
void Bytes_FormatList(Bytes *bytes, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

// The contents with a NUL after them, valid until the next change. Never NULL.
const char *Bytes_String(Bytes *bytes);

void Bytes_Free(Bytes *bytes);

static inline RpBytes Bytes_View(const Bytes *bytes) {
    return (RpBytes){bytes->data, bytes->size};
}

#endif
