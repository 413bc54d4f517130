// A choice of frames, written like "1,5,10-20" or "last".
#ifndef FORMAT_BASE_FRAME_SET_H
#define FORMAT_BASE_FRAME_SET_H

#include "format/base/array.h"
#include "format/base/error.h"

// Stands for "last" until FrameSet_Resolve.
#define FRAME_LAST UINT64_MAX

typedef struct FrameRange {
    uint64_t first;
    uint64_t last;
} FrameRange;

// All zero holds every frame.
typedef struct FrameSet {
    ARRAY(FrameRange) ranges;
} FrameSet;

bool FrameSet_Parse(const char *text, FrameSet *set, RpError *error);

// Gives "last" its number, and fails if a range starts outside the capture's frames.
bool FrameSet_Resolve(FrameSet *set, uint64_t first_frame, uint64_t last_frame, RpError *error);

bool FrameSet_Contains(const FrameSet *set, uint64_t frame);

// The highest frame in the set; FRAME_LAST if it holds every frame.
uint64_t FrameSet_Highest(const FrameSet *set);

void FrameSet_Free(FrameSet *set);

#endif
