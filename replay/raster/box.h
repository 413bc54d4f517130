// Four-element vectors, and rectangles of pixels held in one.
#ifndef REPLAY_RASTER_BOX_H
#define REPLAY_RASTER_BOX_H

#include "format/base/macros.h"

#include <reprise/pipeline.h>

#if defined(__SSE4_1__)
#include <smmintrin.h>
#endif

typedef float Float4 __attribute__((vector_size(16)));
typedef int32_t Int4 __attribute__((vector_size(16)));
typedef uint32_t Unsigned4 __attribute__((vector_size(16)));

ALWAYS_INLINE Int4 Int4_Select(Int4 mask, Int4 yes, Int4 no) {
    return (mask & yes) | (~mask & no);
}

ALWAYS_INLINE Int4 Int4_Min(Int4 a, Int4 b) {
#if defined(__SSE4_1__)
    return (Int4)_mm_min_epi32((__m128i)a, (__m128i)b);
#else
    return Int4_Select(a < b, a, b);
#endif
}

ALWAYS_INLINE Int4 Int4_Max(Int4 a, Int4 b) {
#if defined(__SSE4_1__)
    return (Int4)_mm_max_epi32((__m128i)a, (__m128i)b);
#else
    return Int4_Select(a > b, a, b);
#endif
}

// The right and bottom sides are just outside it.
typedef Int4 Box;
enum { LEFT, TOP, RIGHT, BOTTOM };

// Far beyond any pass, and small enough that sizes do not overflow.
enum { BOX_REACH = 1 << 29 };

ALWAYS_INLINE Box Box_Intersect(Box a, Box b) {
    return __builtin_shufflevector(Int4_Max(a, b), Int4_Min(a, b), 0, 1, 6, 7);
}

ALWAYS_INLINE bool Box_IsEmpty(Box box) {
    const Int4 size = __builtin_shufflevector(box, box, 2, 3, 2, 3) - box;
    return MIN(size[0], size[1]) <= 0;
}

static inline bool Box_Equals(Box a, Box b) {
    return a[LEFT] == b[LEFT] && a[TOP] == b[TOP] && a[RIGHT] == b[RIGHT] && a[BOTTOM] == b[BOTTOM];
}

static inline Box Box_OfPixel(uint32_t x, uint32_t y) {
    const int32_t left = (int32_t)MIN(x, (uint32_t)BOX_REACH);
    const int32_t top = (int32_t)MIN(y, (uint32_t)BOX_REACH);
    return (Box){left, top, left + 1, top + 1};
}

static inline Box Box_FromRect(RpRect rect) {
    const int64_t right = (int64_t)rect.x + rect.width;
    const int64_t bottom = (int64_t)rect.y + rect.height;
    const Box box = {rect.x, rect.y, (int32_t)MIN(right, BOX_REACH),
                     (int32_t)MIN(bottom, BOX_REACH)};
    return Int4_Min(Int4_Max(box, (Int4){0} - BOX_REACH), (Int4){0} + BOX_REACH);
}

// `box` is not empty.
static inline RpRect Box_ToRect(Box box) {
    return (RpRect){box[LEFT], box[TOP], (uint32_t)(box[RIGHT] - box[LEFT]),
                    (uint32_t)(box[BOTTOM] - box[TOP])};
}

#endif
