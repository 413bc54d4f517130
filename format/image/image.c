// Checking an image and reading its rows.
#include "format/image/image.h"

#include <inttypes.h>
#include <string.h>

bool Image_Validate(const Image *image, RpError *error) {
    const FormatInfo *info = Format_Info(image->format);
    if (!info || info->packing == PACKING_PLANES) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "an image needs the format of one aspect, which %s is not",
                         Format_Name(image->format));
    }
    if (image->width == 0 || image->height == 0) {
        return Error_Set(error, RP_ERROR_INVALID, "an image of %ux%u is empty", image->width,
                         image->height);
    }
    const uint64_t row_bytes = Format_RowBytes(info, image->width);
    const uint64_t pitch = OR_DEFAULT(image->row_pitch, row_bytes);
    if (pitch < row_bytes) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "the row pitch is %" PRIu64 " bytes, but a row takes %" PRIu64, pitch,
                         row_bytes);
    }
    const uint64_t needed =
        Size_Add(Size_Multiply(pitch, Format_Blocks(info, image->height) - 1), row_bytes);
    if (!image->texels.data || needed > image->texels.size) {
        return Error_Set(error, RP_ERROR_OUT_OF_BOUNDS,
                         "a %ux%u image of format %s takes %" PRIu64 " bytes, but there are %zu",
                         image->width, image->height, info->name, needed,
                         image->texels.data ? image->texels.size : 0);
    }
    return true;
}

const uint8_t *Image_Row(const Image *image, uint32_t y) {
    const FormatInfo *info = Format_Info(image->format);
    const uint64_t pitch = OR_DEFAULT(image->row_pitch, Format_RowBytes(info, image->width));
    return (const uint8_t *)image->texels.data + y / info->block_side * pitch;
}

void Image_ReadRow(const Image *image, uint32_t x, uint32_t y, uint32_t count, RpColor *colors) {
    const FormatInfo *info = Format_WithoutSrgb(Format_Info(image->format));
    const uint8_t *row = Image_Row(image, y);
    if (!Format_IsCompressed(info)) {
        for (size_t i = 0; i < count; i++) {
            colors[i] = Texel_Decode(info, row + (x + i) * info->bytes);
        }
        return;
    }
    for (uint32_t done = 0; done < count;) {
        const uint32_t column = (x + done) % BLOCK_SIDE;
        const uint32_t run = MIN(BLOCK_SIDE - column, count - done);
        RpColor block[BLOCK_TEXELS];
        Block_Decode(info, row + (size_t)((x + done) / BLOCK_SIDE) * info->bytes, block);
        memcpy(&colors[done], &block[y % BLOCK_SIDE * BLOCK_SIDE + column], run * sizeof *colors);
        done += run;
    }
}
