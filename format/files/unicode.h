// The arithmetic of UTF-8 and UTF-16.
#ifndef FORMAT_FILES_UNICODE_H
#define FORMAT_FILES_UNICODE_H

#include "format/base/text.h"

enum { UNICODE_REPLACEMENT = 0xFFFD, UTF8_LONGEST = 4 };

static inline bool Utf16_IsHigh(uint32_t unit) {
    return (unit & 0xFC00) == 0xD800;
}

static inline bool Utf16_IsLow(uint32_t unit) {
    return (unit & 0xFC00) == 0xDC00;
}

static inline uint32_t Utf16_Join(uint32_t high, uint32_t low) {
    return 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
}

// Returns how many bytes it wrote. Half of a surrogate pair becomes the replacement character.
static inline size_t Utf8_Encode(uint32_t code_point, uint8_t *out) {
    static const uint8_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    uint32_t rest = code_point >> 11 == 0xD800 >> 11 ? UNICODE_REPLACEMENT : code_point;
    const size_t length = rest < 0x80 ? 1 : rest < 0x800 ? 2 : rest < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--) {
        out[i] = (uint8_t)(0x80 | (rest & 0x3F));
        rest >>= 6;
    }
    out[0] = (uint8_t)(lead[length] | rest);
    return length;
}

static inline bool Text_IsUtf8(const char *text, size_t size) {
    for (size_t at = 0, length; at < size; at += length) {
        uint32_t code_point;
        length = Text_DecodeUtf8(text + at, size - at, &code_point);
        if (length == 0) {
            return false;
        }
    }
    return true;
}

#endif
