#include "format/base/frame_set.h"

#include "format/base/text.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

static const char *Text_SkipBlanks(const char *text) {
    return text + strspn(text, " \t\r\n");
}

static bool Frame_Parse(const char **text, uint64_t *frame) {
    const char *at = Text_SkipBlanks(*text);
    *frame = 0;
    if (strncasecmp(at, "last", 4) == 0) {
        *frame = FRAME_LAST;
        at += 4;
    }
    for (; *at >= '0' && *at <= '9' && *frame < UINT64_MAX / 100; at++) {
        *frame = *frame * 10 + (uint64_t)(*at - '0');
    }
    *text = Text_SkipBlanks(at);
    return *frame > 0;
}

static bool FrameSet_ParseRanges(const char *text, FrameSet *set, RpError *error) {
    for (const char *at = text;; at++) {
        FrameRange range;
        bool valid = Frame_Parse(&at, &range.first);
        range.last = range.first;
        if (valid && *at == '-') {
            at++;
            valid = Frame_Parse(&at, &range.last);
        }
        if (!valid || (*at != ',' && *at != '\0')) {
            return Error_Set(
                error, RP_ERROR_INVALID,
                "%s is not a set of frames: they count from 1, as in 1,5,10-20 or last",
                Text_Quoted(text).text);
        }
        if (range.first > range.last) {
            return Error_Set(error, RP_ERROR_INVALID, "a range in %s runs backwards",
                             Text_Quoted(text).text);
        }
        if (!ARRAY_PUSH(&set->ranges, range)) {
            return Error_OutOfMemory(error);
        }
        if (*at == '\0') {
            return true;
        }
    }
}

bool FrameSet_Parse(const char *text, FrameSet *set, RpError *error) {
    *set = (FrameSet){0};
    const bool parsed = FrameSet_ParseRanges(text, set, error);
    if (!parsed) {
        FrameSet_Free(set);
    }
    return parsed;
}

bool FrameSet_Resolve(FrameSet *set, uint64_t first_frame, uint64_t last_frame, RpError *error) {
    for (size_t i = 0; i < set->ranges.count; i++) {
        FrameRange *range = &set->ranges.items[i];
        if (last_frame < first_frame) {
            return Error_Set(error, RP_ERROR_INVALID, "the capture has no frames to choose from");
        }
        range->first = range->first == FRAME_LAST ? last_frame : range->first;
        if (range->first > last_frame || range->last < first_frame) {
            return Error_Set(error, RP_ERROR_INVALID,
                             "there is no frame %" PRIu64 ": the capture has frames %" PRIu64
                             " to %" PRIu64,
                             range->first, first_frame, last_frame);
        }
        range->first = MAX(range->first, first_frame);
        range->last = MIN(range->last, last_frame);
    }
    return true;
}

bool FrameSet_Contains(const FrameSet *set, uint64_t frame) {
    for (size_t i = 0; i < set->ranges.count; i++) {
        if (frame >= set->ranges.items[i].first && frame <= set->ranges.items[i].last) {
            return true;
        }
    }
    return set->ranges.count == 0;
}

uint64_t FrameSet_Highest(const FrameSet *set) {
    uint64_t highest = 0;
    for (size_t i = 0; i < set->ranges.count; i++) {
        highest = MAX(highest, set->ranges.items[i].last);
    }
    return OR_DEFAULT(highest, FRAME_LAST);
}

void FrameSet_Free(FrameSet *set) {
    ARRAY_FREE(&set->ranges);
}
