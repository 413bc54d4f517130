// A rectangle of texels in any format.
#ifndef FORMAT_IMAGE_IMAGE_H
#define FORMAT_IMAGE_IMAGE_H

#include "format/base/error.h"
#include "format/texel/format.h"

// Borrowed texels of one aspect: see Format_OfAspect. Layers and slices may follow as further rows.
typedef struct Image {
    RpFormat format;
    uint32_t width;
    uint32_t height;
    RpBytes texels;
    uint64_t row_pitch; // bytes from one row of blocks to the next; 0: tight
} Image;

// Fails unless the format is that of one aspect, the size is not zero and `texels` holds every row.
bool Image_Validate(const Image *image, RpError *error);

// The row of texels or blocks that holds row `y` of a valid image.
const uint8_t *Image_Row(const Image *image, uint32_t y);

// `count` texels from (x, y) on, all within one row of a valid image. They are the stored values:
// as Texel_Decode gives them, except that sRGB stays encoded.
void Image_ReadRow(const Image *image, uint32_t x, uint32_t y, uint32_t count, RpColor *colors);

#endif
