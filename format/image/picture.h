// An image as a person sees it: opaque, 8 bits each of red, green and blue.
#ifndef FORMAT_IMAGE_PICTURE_H
#define FORMAT_IMAGE_PICTURE_H

#include "format/image/image.h"

enum { PICTURE_CHANNELS = 3 };

// All zero is empty.
typedef struct Picture {
    uint32_t width;
    uint32_t height;
    uint8_t *rgb; // owned; tightly packed rows from the top down
} Picture;

// A black picture.
bool Picture_Create(Picture *picture, uint32_t width, uint32_t height, RpError *error);
void Picture_Free(Picture *picture);

// Shows the stored values with no change of colour space and without alpha. Floats are clamped to
// 0..1 and integers to 0..255. A format with one channel, depth and stencil too, is grey.
bool Picture_FromImage(Picture *picture, const Image *image, RpError *error);

// The picture as an RGB8_UNORM image that borrows its pixels.
Image Picture_AsImage(const Picture *picture);

// Writes a binary PPM if `path` ends in ".ppm" in any letter case, and a PNG otherwise. The file
// appears whole or not at all.
bool Picture_Save(const Picture *picture, const char *path, RpError *error);

// Reads a PNG or a binary PPM, whatever its name. Alpha is dropped.
bool Picture_Load(Picture *picture, const char *path, RpError *error);

#endif
