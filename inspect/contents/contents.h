// A resource's contents as an image, whether it is a texture or a buffer, and what they amount to.
#ifndef INSPECT_CONTENTS_CONTENTS_H
#define INSPECT_CONTENTS_CONTENTS_H

#include "format/image/picture.h"
#include "inspect/question/target.h"

typedef struct Contents {
    const Resource *resource;
    Image image; // borrows the resource's memory
    RpAspectFlags aspect;
    uint64_t offset; // of a buffer's first texel
    RpBytes bytes;   // a buffer's, from there
    bool is_picture; // not just one long row
    bool is_typed;   // the format is more than a guess
} Contents;

// Picks out the mip, layer and sample of a texture, or lays out the bytes of a buffer.
bool Contents_Open(Contents *contents, const Resource *resource, const Target *target,
                   const Question *question, RpError *error);

// The part of a valid image that covers `*region`, which grows to whole blocks. A zero size reaches
// to the edge.
bool Image_Crop(const Image *image, RpRect *region, Image *part, RpError *error);

enum { HISTOGRAM_BINS = 16 };

// Infinities and NaNs are counted, and left out of the rest.
typedef struct ChannelStatistics {
    double least;
    double most;
    double mean;
    uint64_t finite;
    uint64_t nans;
    uint64_t infinities;
    uint64_t histogram[HISTOGRAM_BINS]; // of equal width, from `least` to `most`
} ChannelStatistics;

typedef struct Statistics {
    uint32_t channel_count;
    ChannelStatistics channels[NUMBERS_MOST];
} Statistics;

Statistics Image_Measure(const Image *image);

// The levels that span the finite values of the channels that a picture shows.
Levels Statistics_FitLevels(const Statistics *statistics, RpChannelFlags channel);

// Shows the levels as black to white, and NaN as magenta. One `channel`, if given, is grey.
bool Picture_FromLevels(Picture *picture, const Image *image, const Levels *levels,
                        RpChannelFlags channel, RpError *error);

#endif
