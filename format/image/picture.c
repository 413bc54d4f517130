// Images to pictures, and pictures to and from files.
#include "format/image/picture.h"

#include "format/files/files.h"
#include "format/files/output.h"
#include "format/image/png.h"
#include "format/image/ppm.h"
#include "format/texel/number.h"

#include <stdlib.h>
#include <strings.h>

enum { RUN_TEXELS = 256 };

#define PICTURE_MAX_BYTES (1ULL << 32)

bool Picture_Create(Picture *picture, uint32_t width, uint32_t height, RpError *error) {
    *picture = (Picture){0};
    const uint64_t size = Size_Multiply((uint64_t)width * height, PICTURE_CHANNELS);
    if (size == 0 || size > PICTURE_MAX_BYTES) {
        return Error_Set(error, size == 0 ? RP_ERROR_INVALID : RP_ERROR_LIMIT,
                         "a picture of %ux%u is %s", width, height,
                         size == 0 ? "empty" : "past the limit of 4 GiB");
    }
    uint8_t *rgb = calloc(size, 1);
    if (!rgb) {
        return Error_OutOfMemory(error);
    }
    *picture = (Picture){width, height, rgb};
    return true;
}

void Picture_Free(Picture *picture) {
    free(picture->rgb);
    *picture = (Picture){0};
}

static uint8_t Channel_Level(const FormatInfo *info, const RpColor *color, uint32_t channel) {
    switch (info->numeric) {
    case NUMERIC_UINT:
        return (uint8_t)MIN(color->u32[channel], UINT8_MAX);
    case NUMERIC_SINT:
        return (uint8_t)MAX(MIN(color->i32[channel], UINT8_MAX), 0);
    case NUMERIC_USCALED:
    case NUMERIC_SSCALED:
        return (uint8_t)Float_Clamp(color->f32[channel], 0.0F, UINT8_MAX);
    default:
        return (uint8_t)Unorm_FromFloat(color->f32[channel], 8);
    }
}

static void Row_ShowColors(const Image *image, uint32_t y, uint8_t *rgb) {
    const FormatInfo *info = Format_Info(image->format);
    for (uint32_t x = 0; x < image->width; x += RUN_TEXELS) {
        RpColor colors[RUN_TEXELS];
        const uint32_t count = MIN(image->width - x, RUN_TEXELS);
        Image_ReadRow(image, x, y, count, colors);
        for (uint32_t i = 0; i < count; i++) {
            for (uint32_t c = 0; c < PICTURE_CHANNELS; c++) {
                *rgb++ = Channel_Level(info, &colors[i], info->channel_count == 1 ? 0 : c);
            }
        }
    }
}

// For formats of bytes with one, three or four channels.
static void Row_ShowBytes(const Image *image, uint32_t y, uint8_t *rgb) {
    const FormatInfo *info = Format_Info(image->format);
    const size_t red = info->channels[0].shift / 8;
    const size_t green = info->channels[1].shift / 8;
    const size_t blue = info->channels[2].shift / 8;
    const size_t step = info->bytes;
    const uint8_t *texel = Image_Row(image, y);
    uint32_t left = image->width;
    // Whole words are quicker, and the next pixel overwrites each one's fourth byte.
    for (; step == 4 && left > 1; left--, texel += 4, rgb += PICTURE_CHANNELS) {
        uint32_t word;
        memcpy(&word, texel, sizeof word);
        word = red == 0 ? word : __builtin_bswap32(word) >> 8;
        memcpy(rgb, &word, sizeof word);
    }
    for (; left > 0; left--, texel += step) {
        *rgb++ = texel[red];
        *rgb++ = texel[green];
        *rgb++ = texel[blue];
    }
}

bool Picture_FromImage(Picture *picture, const Image *image, RpError *error) {
    *picture = (Picture){0};
    if (!Image_Validate(image, error) ||
        !Picture_Create(picture, image->width, image->height, error)) {
        return false;
    }
    const FormatInfo *info = Format_Info(image->format);
    for (uint32_t y = 0; y < image->height; y++) {
        uint8_t *rgb = picture->rgb + (size_t)y * image->width * PICTURE_CHANNELS;
        if (Format_HasUnormBytes(info) && info->channel_count != 2) {
            Row_ShowBytes(image, y, rgb);
        } else {
            Row_ShowColors(image, y, rgb);
        }
    }
    return true;
}

Image Picture_AsImage(const Picture *picture) {
    const size_t size = (size_t)picture->width * picture->height * PICTURE_CHANNELS;
    return (Image){RP_FORMAT_RGB8_UNORM, picture->width, picture->height, {picture->rgb, size}};
}

bool Picture_Save(const Picture *picture, const char *path, RpError *error) {
    const char *extension = strrchr(path, '.');
    const bool is_ppm = extension && strcasecmp(extension, ".ppm") == 0;
    Bytes file = {0};
    const bool saved = (is_ppm ? Ppm_Encode : Png_Encode)(picture, &file, error) &&
                       Output_Save(path, Bytes_View(&file), error);
    Bytes_Free(&file);
    return saved;
}

bool Picture_Load(Picture *picture, const char *path, RpError *error) {
    *picture = (Picture){0};
    Bytes file = {0};
    bool loaded = File_Read(path, PICTURE_MAX_BYTES, &file, error);
    if (loaded) {
        const bool is_ppm = file.size > 0 && file.data[0] == 'P';
        loaded = (is_ppm ? Ppm_Decode : Png_Decode)(picture, Bytes_View(&file), error) ||
                 Error_Prefix(error, "%s", path);
    }
    Bytes_Free(&file);
    return loaded;
}
