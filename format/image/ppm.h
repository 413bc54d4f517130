// Pictures to and from binary PPM (P6), in memory. Picture_Save and Picture_Load work on files.
#ifndef FORMAT_IMAGE_PPM_H
#define FORMAT_IMAGE_PPM_H

#include "format/base/bytes.h"
#include "format/image/picture.h"

// Appends the file to `out`.
bool Ppm_Encode(const Picture *picture, Bytes *out, RpError *error);

// Reads files whose largest value is 255.
bool Ppm_Decode(Picture *picture, RpBytes file, RpError *error);

#endif
