// Pictures to and from PNG, in memory. Picture_Save and Picture_Load work on files.
#ifndef FORMAT_IMAGE_PNG_H
#define FORMAT_IMAGE_PNG_H

#include "format/base/bytes.h"
#include "format/image/picture.h"

// Appends the file to `out`. Tuned for speed over size; safe on any thread.
bool Png_Encode(const Picture *picture, Bytes *out, RpError *error);

bool Png_Decode(Picture *picture, RpBytes file, RpError *error);

#endif
