// The compressed pixels of a PNG, made several times as fast as zlib's quickest setting makes them.
#ifndef FORMAT_IMAGE_DEFLATE_H
#define FORMAT_IMAGE_DEFLATE_H

#include "format/base/bytes.h"
#include "format/image/picture.h"

// Appends a zlib stream of the picture's rows under PNG's Up filter. False when memory runs out.
bool Deflate_Picture(const Picture *picture, Bytes *out);

#endif
