// Pixel counts, PSNR and SSIM.
#include "diff/compare/measure.h"

#include "format/base/text.h"
#include "format/image/picture.h"
#include "replay/runtime/spread.h"

#include <math.h>
#include <string.h>

#define PEAK 255.0

enum { WINDOW = 8, TILE_WIDTH = 4 * WINDOW }; // of SSIM, and of what is decoded for it at once
enum { CHANNELS = 4, ALPHA = 3, BAND_ROWS = 32 };
enum { MOST_IMAGES = 6, MOST_KEPT_BYTES = 128 << 20 };

typedef uint8_t ByteVector __attribute__((vector_size(16)));
typedef int32_t PixelVector __attribute__((vector_size(16)));

// Counts the 4-byte pixels with a byte that is off by more than its own of `allowed`.
static uint64_t Row_CountDiffering(const uint8_t *a, const uint8_t *b, size_t size,
                                   ByteVector allowed) {
    PixelVector counts = {0};
    for (size_t at = 0; at < size; at += sizeof allowed) {
        ByteVector x = {0};
        ByteVector y = {0};
        if (LIKELY(size - at >= sizeof x)) {
            memcpy(&x, a + at, sizeof x);
            memcpy(&y, b + at, sizeof y);
        } else {
            memcpy(&x, a + at, size - at);
            memcpy(&y, b + at, size - at);
        }
        const ByteVector below = (ByteVector)(x < y);
        const ByteVector distance = ((x - y) ^ below) - below;
        counts -= (PixelVector)(distance > allowed) != 0;
    }
    return (uint64_t)counts[0] + (uint64_t)counts[1] + (uint64_t)counts[2] + (uint64_t)counts[3];
}

typedef struct Count {
    const Image *images;
    ByteVector allowed;
    _Atomic uint64_t differing;
} Count;

static void Count_AddBand(void *context, uint32_t band, uint32_t thread) {
    Count *count = context;
    const Image *images = count->images;
    (void)thread;
    uint64_t differing = 0;
    for (uint32_t y = band * BAND_ROWS; y < MIN((band + 1) * BAND_ROWS, images->height); y++) {
        differing +=
            Row_CountDiffering(Image_Row(&images[SIDE_A], y), Image_Row(&images[SIDE_B], y),
                               (size_t)images->width * CHANNELS, count->allowed);
    }
    count->differing += differing;
}

bool Images_CountDiffering(const Image images[SIDE_COUNT], const CompareOptions *options,
                           Pool *pool, uint64_t *differing, RpError *error) {
    const FormatInfo *format = Format_Info(images->format);
    if (!Format_HasUnormBytes(format) || format->bytes != CHANNELS ||
        format->channel_count != CHANNELS) {
        ImageDifference difference;
        const bool ok =
            Image_Compare(&images[SIDE_A], &images[SIDE_B], options, &difference, error);
        *differing = difference.differing;
        return ok;
    }
    Count count = {images};
    for (uint32_t i = 0; i < sizeof count.allowed; i++) {
        const bool ignored =
            options->ignore_alpha && i % CHANNELS == format->channels[ALPHA].shift / 8U;
        count.allowed[i] = ignored ? UINT8_MAX : (uint8_t)MIN(options->tolerance, PEAK);
    }
    Pool_Spread(pool, (uint32_t)Size_DivideUp(images->height, BAND_ROWS), Count_AddBand, &count);
    *differing = count.differing;
    return true;
}

// Rec. 601 weights, in 256ths.
static uint32_t Pixel_Luma(const uint8_t *rgb) {
    return (77U * rgb[0] + 150U * rgb[1] + 29U * rgb[2] + 128) >> 8;
}

// The structural similarity (Wang, Bovik, Sheikh and Simoncelli, 2004) of one window's luma.
static double Window_Ssim(const Picture pictures[], uint32_t left, uint32_t width) {
    uint32_t sums[SIDE_COUNT] = {0};
    uint32_t squares = 0;
    uint32_t products = 0;
    for (uint32_t y = 0; y < pictures->height; y++) {
        for (uint32_t x = left; x < left + width; x++) {
            const size_t at = ((size_t)y * pictures->width + x) * PICTURE_CHANNELS;
            const uint32_t a = Pixel_Luma(pictures[SIDE_A].rgb + at);
            const uint32_t b = Pixel_Luma(pictures[SIDE_B].rgb + at);
            sums[SIDE_A] += a;
            sums[SIDE_B] += b;
            squares += a * a + b * b;
            products += a * b;
        }
    }
    const double count = width * pictures->height;
    const double mean_a = sums[SIDE_A] / count;
    const double mean_b = sums[SIDE_B] / count;
    const double variances = squares / count - mean_a * mean_a - mean_b * mean_b;
    const double covariance = products / count - mean_a * mean_b;
    const double c1 = 0.01 * PEAK * 0.01 * PEAK;
    const double c2 = 0.03 * PEAK * 0.03 * PEAK;
    return (2 * mean_a * mean_b + c1) * (2 * covariance + c2) /
           ((mean_a * mean_a + mean_b * mean_b + c1) * (variances + c2));
}

// The part of an image from (x, y) on, which is the corner of a block.
static Image Image_Tile(const Image *image, uint32_t x, uint32_t y) {
    const FormatInfo *format = Format_Info(image->format);
    const uint8_t *start = Image_Row(image, y) + Format_RowBytes(format, x);
    const size_t skipped = (size_t)(start - (const uint8_t *)image->texels.data);
    return (Image){image->format,
                   MIN(image->width - x, (uint32_t)TILE_WIDTH),
                   MIN(image->height - y, (uint32_t)WINDOW),
                   {start, image->texels.size - skipped},
                   OR_DEFAULT(image->row_pitch, Format_RowBytes(format, image->width))};
}

// Adds how far each of its windows falls short of 1, times the window's pixels.
static bool Tiles_AddLoss(const Image tiles[], double *loss, RpError *error) {
    const uint64_t row_bytes = Format_RowBytes(Format_Info(tiles->format), tiles->width);
    bool equal = true;
    for (uint32_t y = 0; equal && y < tiles->height; y++) {
        equal = memcmp(Image_Row(&tiles[SIDE_A], y), Image_Row(&tiles[SIDE_B], y), row_bytes) == 0;
    }
    Picture pictures[SIDE_COUNT] = {0};
    const bool ok = equal || (Picture_FromImage(&pictures[SIDE_A], &tiles[SIDE_A], error) &&
                              Picture_FromImage(&pictures[SIDE_B], &tiles[SIDE_B], error));
    for (uint32_t x = 0; ok && !equal && x < tiles->width; x += WINDOW) {
        const uint32_t width = MIN(tiles->width - x, (uint32_t)WINDOW);
        *loss += (1 - Window_Ssim(pictures, x, width)) * width * tiles->height;
    }
    Picture_Free(&pictures[SIDE_A]);
    Picture_Free(&pictures[SIDE_B]);
    return ok;
}

// SSIM is the mean over windows that tile the image.
bool Images_Measure(const Image images[SIDE_COUNT], const CompareOptions *options, Figures *figures,
                    RpError *error) {
    bool ok = Image_Compare(&images[SIDE_A], &images[SIDE_B], options, &figures->difference, error);
    double loss = 0;
    for (uint32_t y = 0; ok && y < images->height; y += WINDOW) {
        for (uint32_t x = 0; ok && x < images->width; x += TILE_WIDTH) {
            ok = Tiles_AddLoss(
                (Image[]){Image_Tile(&images[SIDE_A], x, y), Image_Tile(&images[SIDE_B], x, y)},
                &loss, error);
        }
    }
    const double squared_error = figures->difference.mean_squared_error;
    figures->psnr = squared_error > 0 ? 10 * log10(PEAK * PEAK / squared_error) : INFINITY;
    figures->ssim = 1 - loss / ((double)images->width * images->height);
    return ok;
}

void Figures_Print(const Figures *figures, Bytes *out) {
    const ImageDifference *difference = &figures->difference;
    if (difference->differing > 0) {
        const double percent = 100.0 * (double)difference->differing / (double)difference->pixels;
        Bytes_Format(out, "%s pixel%s (%s%%) in %ux%u at (%u, %u); ",
                     Text_Count(difference->differing).text, Plural(difference->differing),
                     percent < 0.01 ? "<0.01" : Text_Fixed(percent, 2).text, difference->width,
                     difference->height, difference->x, difference->y);
    }
    const double worst = difference->max_error;
    Bytes_Format(out, "max error %s, PSNR %s dB, SSIM %s",
                 worst > 0 && worst < 0.01 ? "<0.01"
                                           : Text_Fixed(worst, worst == floor(worst) ? 0 : 2).text,
                 Text_Fixed(figures->psnr, 1).text, Text_Fixed(figures->ssim, 4).text);
}

void DiffReport_KeepImages(DiffReport *report, const DiffOptions *options, ImagePair pair) {
    if (!options->for_page || report->images.count == MOST_IMAGES ||
        pair.images[SIDE_A].texels.size + pair.images[SIDE_B].texels.size > MOST_KEPT_BYTES) {
        return;
    }
    for (Side side = SIDE_A; side < SIDE_COUNT; side++) {
        RpBytes *texels = &pair.images[side].texels;
        if (texels->size > 0) {
            texels->data = Arena_Copy(&report->strings.arena, texels->data, texels->size);
            report->strings.failed |= !texels->data;
        }
    }
    pair.title = Strings_Copy(&report->strings, pair.title);
    report->strings.failed |= !ARRAY_PUSH(&report->images, pair);
}
