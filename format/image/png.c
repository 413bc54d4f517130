// PNG, through libpng but for the compression.
#include "format/image/png.h"

#include "format/image/deflate.h"

#include <png.h>

enum { CHUNK_BYTES = 1 << 20 };

static void Png_OnError(png_structp png, png_const_charp message) {
    Error_Write(png_get_error_ptr(png), RP_ERROR_INVALID, "cannot make a PNG: %s", message);
    png_longjmp(png, 1);
}

static void Png_OnWarning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void Png_OnWrite(png_structp png, png_bytep data, size_t size) {
    Bytes_Append(png_get_io_ptr(png), data, size);
}

static void Png_OnFlush(png_structp png) {
    (void)png;
}

static bool Png_WritePicture(png_structp png, png_infop info, const Picture *picture,
                             RpBytes pixels) {
    if (setjmp(png_jmpbuf(png))) {
        return false;
    }
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, picture->width, picture->height, 8, PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    for (size_t at = 0; at < pixels.size; at += CHUNK_BYTES) {
        png_write_chunk(png, (png_const_bytep) "IDAT", (const uint8_t *)pixels.data + at,
                        MIN(pixels.size - at, CHUNK_BYTES));
    }
    png_write_chunk(png, (png_const_bytep) "IEND", NULL, 0);
    return true;
}

bool Png_Encode(const Picture *picture, Bytes *out, RpError *error) {
    png_structp png =
        png_create_write_struct(PNG_LIBPNG_VER_STRING, error, Png_OnError, Png_OnWarning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    Bytes pixels = {0};
    bool written = (info && Deflate_Picture(picture, &pixels)) || Error_OutOfMemory(error);
    if (written) {
        png_set_write_fn(png, out, Png_OnWrite, Png_OnFlush);
        written = Png_WritePicture(png, info, picture, Bytes_View(&pixels)) &&
                  (!out->failed || Error_OutOfMemory(error));
    }
    png_destroy_write_struct(&png, &info);
    Bytes_Free(&pixels);
    return written;
}

bool Png_Decode(Picture *picture, RpBytes file, RpError *error) {
    *picture = (Picture){0};
    png_image png = {.version = PNG_IMAGE_VERSION};
    Bytes rgba = {0};
    bool decoded = false;
    if (file.size == 0 || !png_image_begin_read_from_memory(&png, file.data, file.size)) {
        return Error_Set(error, RP_ERROR_DAMAGED, "not a PNG file: %s",
                         file.size == 0 ? "it is empty" : png.message);
    }
    // Asking for RGB would have libpng blend transparent pixels with a background.
    png.format = PNG_FORMAT_RGBA;
    png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
    const uint64_t size = Size_Multiply((uint64_t)png.width * png.height, 4);
    if (size > UINT32_MAX) {
        Error_Write(error, RP_ERROR_LIMIT, "a PNG of %ux%u is past the limit of 4 GiB", png.width,
                    png.height);
    } else if (!Bytes_Extend(&rgba, size)) {
        decoded = Error_OutOfMemory(error);
    } else if (!png_image_finish_read(&png, NULL, rgba.data, 0, NULL)) {
        Error_Write(error, RP_ERROR_DAMAGED, "the PNG is damaged: %s", png.message);
    } else {
        const Image image = {RP_FORMAT_RGBA8_UNORM, png.width, png.height, Bytes_View(&rgba)};
        decoded = Picture_FromImage(picture, &image, error);
    }
    png_image_free(&png);
    Bytes_Free(&rgba);
    return decoded;
}
