// The comparison of two images, which skips equal bytes and decodes the rest.
#include "format/image/compare.h"

#include "format/texel/number.h"

#include <stdlib.h>

enum { RUN_TEXELS = 64, ALPHA = 3 };

#define LEVELS 255.0

typedef struct Comparison {
    const Image *a;
    const Image *b;
    const FormatInfo *format;
    uint32_t channel_count;
    ImageDifference *difference;
    double tolerance;
    double squared_sum;
    uint32_t last_x; // of the differing pixels
} Comparison;

static double Real_Error(double a, double b) {
    if (a == b || (isnan(a) && isnan(b))) {
        return 0;
    }
    if (!isfinite(a) || !isfinite(b)) {
        return COMPARE_WORST_ERROR;
    }
    const double scale = MAX(MAX(fabs(a), fabs(b)), 1.0);
    return fabs(a - b) / scale * LEVELS;
}

// Decoding narrows 64-bit channels, so they are compared as they are stored.
static double WideChannel_Error(Numeric numeric, const uint8_t *a, const uint8_t *b) {
    union {
        uint64_t whole;
        double real;
    } first, second;
    memcpy(&first, a, sizeof first);
    memcpy(&second, b, sizeof second);
    if (numeric == NUMERIC_FLOAT) {
        return Real_Error(first.real, second.real);
    }
    const uint64_t sign = numeric == NUMERIC_SINT ? 1ULL << 63 : 0;
    const uint64_t x = first.whole ^ sign;
    const uint64_t y = second.whole ^ sign;
    return (double)(MAX(x, y) - MIN(x, y));
}

static double Channel_Error(const FormatInfo *format, const RpColor *a, const RpColor *b,
                            uint32_t c) {
    switch (format->numeric) {
    case NUMERIC_UINT:
        return fabs((double)a->u32[c] - b->u32[c]);
    case NUMERIC_SINT:
        return fabs((double)a->i32[c] - b->i32[c]);
    case NUMERIC_USCALED:
    case NUMERIC_SSCALED:
        return fabs((double)a->f32[c] - b->f32[c]);
    case NUMERIC_FLOAT:
    case NUMERIC_UFLOAT:
        return Real_Error(a->f32[c], b->f32[c]);
    default:
        break;
    }
    // Counting whole steps keeps rounding from pushing an error past its tolerance.
    const FormatInfo *plain = Format_IsCompressed(format) ? Block_ExpandedFormat(format) : format;
    const double steps = Bits_Max(plain->channels[c].bits) >> (plain->numeric == NUMERIC_SNORM);
    return fabs(rint(a->f32[c] * steps) - rint(b->f32[c] * steps)) * LEVELS / steps;
}

static void Comparison_AddPixel(Comparison *comparison, uint32_t x, uint32_t y, double error) {
    ImageDifference *difference = comparison->difference;
    difference->max_error = MAX(difference->max_error, error);
    if (error <= comparison->tolerance) {
        return;
    }
    if (difference->differing++ == 0) {
        difference->x = x;
        difference->y = y;
    }
    difference->x = MIN(difference->x, x);
    comparison->last_x = MAX(comparison->last_x, x);
    difference->width = comparison->last_x - difference->x + 1;
    difference->height = y - difference->y + 1;
}

// `errors` is NULL or gets one for each pixel.
static void Comparison_AddRun(Comparison *comparison, uint32_t x, uint32_t y, uint32_t count,
                              float *errors) {
    const FormatInfo *format = comparison->format;
    const size_t start = Format_RowBytes(format, x);
    const uint8_t *a = Image_Row(comparison->a, y) + start;
    const uint8_t *b = Image_Row(comparison->b, y) + start;
    if (memcmp(a, b, Format_RowBytes(format, count)) == 0) {
        return;
    }
    const bool has_bytes = Format_HasUnormBytes(format);
    RpColor colors[2][RUN_TEXELS];
    if (!has_bytes) {
        Image_ReadRow(comparison->a, x, y, count, colors[0]);
        Image_ReadRow(comparison->b, x, y, count, colors[1]);
    }
    for (uint32_t i = 0; i < count; i++) {
        double largest = 0;
        double squared = 0;
        for (uint32_t c = 0; c < comparison->channel_count; c++) {
            const uint32_t at = i * format->bytes + format->channels[c].shift / 8U;
            const double error = has_bytes ? abs(a[at] - b[at])
                                 : format->channels[c].bits == 64
                                     ? WideChannel_Error(format->numeric, a + at, b + at)
                                     : Channel_Error(format, &colors[0][i], &colors[1][i], c);
            largest = MAX(largest, error);
            squared += error * error;
        }
        comparison->squared_sum += squared;
        Comparison_AddPixel(comparison, x + i, y, largest);
        if (errors) {
            errors[i] = (float)largest;
        }
    }
}

bool Image_Compare(const Image *a, const Image *b, const CompareOptions *options,
                   ImageDifference *difference, RpError *error) {
    *difference = (ImageDifference){0};
    if (!Image_Validate(a, error) || !Image_Validate(b, error)) {
        return false;
    }
    if (a->format != b->format || a->width != b->width || a->height != b->height) {
        return Error_Set(error, RP_ERROR_INVALID,
                         "a %ux%u %s image cannot be compared with a %ux%u %s one", a->width,
                         a->height, Format_Name(a->format), b->width, b->height,
                         Format_Name(b->format));
    }
    const FormatInfo *format = Format_Info(a->format);
    Comparison comparison = {
        .a = a,
        .b = b,
        .format = format,
        .channel_count =
            options->ignore_alpha ? MIN(format->channel_count, ALPHA) : format->channel_count,
        .difference = difference,
        .tolerance = MAX(options->tolerance, 0.0),
    };
    difference->pixels = (uint64_t)a->width * a->height;
    if (options->errors) {
        memset(options->errors, 0, difference->pixels * sizeof *options->errors);
    }
    for (uint32_t y = 0; y < a->height; y++) {
        for (uint64_t x = 0; x < a->width; x += RUN_TEXELS) {
            float *errors = options->errors ? options->errors + (size_t)y * a->width + x : NULL;
            Comparison_AddRun(&comparison, (uint32_t)x, y, (uint32_t)MIN(a->width - x, RUN_TEXELS),
                              errors);
        }
    }
    difference->mean_squared_error =
        comparison.squared_sum / ((double)difference->pixels * comparison.channel_count);
    return true;
}
