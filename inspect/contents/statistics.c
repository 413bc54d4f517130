// The range and spread of an image's values, and pictures that stretch them.
#include "inspect/contents/contents.h"

#include <math.h>

typedef void TexelVisitor(void *context, const Numbers *texel);

// In rows from the top down.
static void Image_Visit(const Image *image, TexelVisitor *visit, void *context) {
    enum { RUN = 256 };
    const FormatInfo *format = Format_Info(image->format);
    for (uint32_t y = 0; y < image->height; y++) {
        for (uint32_t x = 0, count; x < image->width; x += count) {
            RpColor colors[RUN];
            count = MIN(image->width - x, RUN);
            Image_ReadRow(image, x, y, count, colors);
            for (uint32_t i = 0; i < count; i++) {
                const Numbers texel = Numbers_FromTexel(format, colors[i]);
                visit(context, &texel);
            }
        }
    }
}

static void Statistics_AddToRange(void *context, const Numbers *texel) {
    for (uint32_t i = 0; i < texel->count; i++) {
        ChannelStatistics *channel = &((Statistics *)context)->channels[i];
        const double value = Numbers_Real(texel, i);
        channel->nans += isnan(value) != 0;
        channel->infinities += isinf(value) != 0;
        if (isfinite(value)) {
            channel->least = channel->finite == 0 ? value : MIN(channel->least, value);
            channel->most = channel->finite == 0 ? value : MAX(channel->most, value);
            channel->mean += value;
            channel->finite++;
        }
    }
}

static void Statistics_AddToHistogram(void *context, const Numbers *texel) {
    for (uint32_t i = 0; i < texel->count; i++) {
        ChannelStatistics *channel = &((Statistics *)context)->channels[i];
        const double value = Numbers_Real(texel, i);
        const double span = channel->most - channel->least;
        if (isfinite(value)) {
            const double bin = span > 0 ? (value - channel->least) / span * HISTOGRAM_BINS : 0;
            channel->histogram[MIN((size_t)bin, HISTOGRAM_BINS - 1U)]++;
        }
    }
}

Statistics Image_Measure(const Image *image) {
    Statistics statistics = {Format_Info(image->format)->channel_count};
    Image_Visit(image, Statistics_AddToRange, &statistics);
    Image_Visit(image, Statistics_AddToHistogram, &statistics);
    for (uint32_t i = 0; i < statistics.channel_count; i++) {
        statistics.channels[i].mean /= (double)MAX(statistics.channels[i].finite, 1);
    }
    return statistics;
}

Levels Statistics_FitLevels(const Statistics *statistics, RpChannelFlags channel) {
    const RpChannelFlags shown = OR_DEFAULT(channel, RP_CHANNEL_R | RP_CHANNEL_G | RP_CHANNEL_B);
    Levels levels = {LEVELS_FITTED, INFINITY, -INFINITY};
    for (uint32_t i = 0; i < statistics->channel_count; i++) {
        if (shown >> i & 1 && statistics->channels[i].finite > 0) {
            levels.black = MIN(levels.black, statistics->channels[i].least);
            levels.white = MAX(levels.white, statistics->channels[i].most);
        }
    }
    return levels.black < levels.white ? levels : (Levels){LEVELS_FITTED, 0, 1};
}

typedef struct Painter {
    const Levels *levels;
    RpChannelFlags channel;
    uint8_t *next;
} Painter;

static void Painter_Add(void *context, const Numbers *texel) {
    Painter *painter = context;
    const Levels *levels = painter->levels;
    const bool grey = painter->channel != 0 || texel->count == 1;
    const uint32_t only = painter->channel != 0 ? (uint32_t)__builtin_ctz(painter->channel) : 0;
    bool nan = false;
    for (uint32_t i = 0; i < PICTURE_CHANNELS; i++) {
        const uint32_t source = grey ? only : i;
        const double value = source < texel->count ? Numbers_Real(texel, source) : levels->black;
        const double share = (value - levels->black) / (levels->white - levels->black);
        painter->next[i] = (uint8_t)(share > 0 ? MIN(share, 1) * UINT8_MAX + 0.5 : 0);
        nan |= isnan(value);
    }
    if (nan) {
        painter->next[0] = painter->next[2] = UINT8_MAX;
        painter->next[1] = 0;
    }
    painter->next += PICTURE_CHANNELS;
}

bool Picture_FromLevels(Picture *picture, const Image *image, const Levels *levels,
                        RpChannelFlags channel, RpError *error) {
    if (!Picture_Create(picture, image->width, image->height, error)) {
        return false;
    }
    Image_Visit(image, Painter_Add, &(Painter){levels, channel, picture->rgb});
    return true;
}
