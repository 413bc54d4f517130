// Binary PPM.
#include "format/image/ppm.h"

#include <string.h>

bool Ppm_Encode(const Picture *picture, Bytes *out, RpError *error) {
    const RpBytes pixels = Picture_AsImage(picture).texels;
    Bytes_Format(out, "P6\n%u %u\n255\n", picture->width, picture->height);
    Bytes_Append(out, pixels.data, pixels.size);
    return !out->failed || Error_OutOfMemory(error);
}

static bool Byte_IsSpace(uint8_t byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

// Reads a number, the spaces and comments before it and the one space after it. 0 without one.
static uint32_t Header_TakeNumber(const uint8_t **cursor, const uint8_t *end) {
    const uint8_t *at = *cursor;
    for (bool comment = false; at < end && (comment || *at == '#' || Byte_IsSpace(*at)); at++) {
        comment = (comment || *at == '#') && *at != '\n' && *at != '\r';
    }
    uint64_t number = 0;
    for (; at < end && *at >= '0' && *at <= '9' && number <= UINT32_MAX; at++) {
        number = number * 10 + (uint64_t)(*at - '0');
    }
    if (at == end || !Byte_IsSpace(*at) || number > UINT32_MAX) {
        return 0;
    }
    *cursor = at + 1;
    return (uint32_t)number;
}

bool Ppm_Decode(Picture *picture, RpBytes file, RpError *error) {
    *picture = (Picture){0};
    if (file.size < 2 || memcmp(file.data, "P6", 2) != 0) {
        return Error_Set(error, RP_ERROR_DAMAGED, "not a binary PPM file, which starts with P6");
    }
    const uint8_t *at = (const uint8_t *)file.data + 2;
    const uint8_t *end = (const uint8_t *)file.data + file.size;
    const uint32_t width = Header_TakeNumber(&at, end);
    const uint32_t height = Header_TakeNumber(&at, end);
    const uint32_t largest = Header_TakeNumber(&at, end);
    if (width == 0 || height == 0 || largest == 0) {
        return Error_Set(error, RP_ERROR_DAMAGED,
                         "the PPM header lacks a width, a height or a largest value");
    }
    if (largest != UINT8_MAX) {
        return Error_Set(error, RP_ERROR_UNSUPPORTED,
                         "the PPM's largest value is %u, and only 255 is supported", largest);
    }
    const uint64_t size = Size_Multiply((uint64_t)width * height, PICTURE_CHANNELS);
    if (size > (uint64_t)(end - at)) {
        return Error_Set(error, RP_ERROR_TRUNCATED, "the PPM ends before its %ux%u pixels do",
                         width, height);
    }
    if (!Picture_Create(picture, width, height, error)) {
        return false;
    }
    memcpy(picture->rgb, at, size);
    return true;
}
