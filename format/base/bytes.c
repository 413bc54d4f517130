#include "format/base/bytes.h"

#include "format/base/array.h"

#include <stdio.h>
#include <string.h>

bool Bytes_Reserve(Bytes *bytes, size_t extra) {
    if (LIKELY(bytes->data && extra <= bytes->capacity - bytes->size)) {
        return true;
    }
    if (!Array_Grow(&bytes->data, &bytes->capacity, Size_Add(bytes->size, extra), 1)) {
        bytes->failed = true;
        return false;
    }
    return true;
}

uint8_t *Bytes_Extend(Bytes *bytes, size_t size) {
    if (!Bytes_Reserve(bytes, size)) {
        return NULL;
    }
    bytes->size += size;
    return bytes->data + bytes->size - size;
}

void Bytes_Append(Bytes *bytes, const void *data, size_t size) {
    uint8_t *room = size > 0 ? Bytes_Extend(bytes, size) : NULL;
    if (room) {
        memcpy(room, data, size);
    }
}

void Bytes_AppendString(Bytes *bytes, const char *string) {
    Bytes_Append(bytes, string, strlen(string));
}

void Bytes_FormatList(Bytes *bytes, const char *format, va_list arguments) {
    size_t needed = 64;
    while (Bytes_Reserve(bytes, needed)) {
        const size_t room = bytes->capacity - bytes->size;
        va_list attempt;
        va_copy(attempt, arguments);
        const int length = vsnprintf((char *)bytes->data + bytes->size, room, format, attempt);
        va_end(attempt);
        if (length < 0 || (size_t)length < room) {
            bytes->size += (size_t)MAX(length, 0);
            return;
        }
        needed = (size_t)length + 1;
    }
}

void Bytes_Format(Bytes *bytes, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Bytes_FormatList(bytes, format, arguments);
    va_end(arguments);
}

const char *Bytes_String(Bytes *bytes) {
    if (!Bytes_Reserve(bytes, 1)) {
        return "";
    }
    bytes->data[bytes->size] = '\0';
    return (const char *)bytes->data;
}

void Bytes_Free(Bytes *bytes) {
    free(bytes->data);
    *bytes = (Bytes){0};
}
