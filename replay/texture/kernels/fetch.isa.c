// Reading and writing single texels by their integer coordinates.
#include "replay/texture/kernels/load.h"
#include "replay/texture/kernels/shape.h"
#include "replay/texture/kernels/swizzle.h"
#include "replay/texture/pack.h"

// A footprint of one tap and the lanes that it points to.
typedef struct Places {
    Footprint footprint; // its mask has only the lanes in range
    Lanes x;
    Lanes y;
    Lanes slice;
    Lanes level;
} Places;

// Moves coordinates that are out of range to 0, and returns the lanes that are in range.
ALWAYS_INLINE LaneMask Axis_Check(const TextureRequest *request, uint32_t axis, const Lanes *given,
                                  const uint32_t *sizes, const Lanes *level, Lanes *checked) {
    const bool has_offset = axis < ViewType_Axes(request->type);
    const uint32_t offset = has_offset ? (uint32_t)request->offset[axis] : 0;
    const Lanes *offsets = Lanes_OrZero(has_offset ? request->offsets[axis] : NULL);
    LaneMask inside = 0;
    EACH_VECTOR(lane) {
        const VecU place = LANES_U(given, lane) + offset + LANES_U(offsets, lane);
        const VecI is_inside = place < Levels_Lookup(sizes, level, lane);
        LANES_U(checked, lane) = place & (VecU)is_inside;
        inside |= LaneMask_FromVector(is_inside, lane);
    }
    return inside;
}

static void Places_SetLevel(Places *places, const Lanes *lod, uint32_t count) {
    LaneMask inside = 0;
    LaneMask above_first = 0;
    EACH_VECTOR(lane) {
        const VecI is_inside = LANES_U(lod, lane) < count;
        LANES_U(&places->level, lane) = LANES_U(lod, lane) & (VecU)is_inside;
        inside |= LaneMask_FromVector(is_inside, lane);
        above_first |= LaneMask_FromVector(LANES_U(lod, lane) != 0, lane);
    }
    places->footprint.mask &= inside;
    places->footprint.level = (above_first & places->footprint.mask) != 0 ? &places->level : NULL;
}

// The samples of a layer are slices of their own.
static void Places_AddSample(Places *places, const Lanes *sample, uint32_t count) {
    const Lanes *layer = Lanes_OrZero(places->footprint.slice);
    LaneMask inside = 0;
    EACH_VECTOR(lane) {
        const VecI is_inside = LANES_U(sample, lane) < count;
        LANES_U(&places->slice, lane) =
            LANES_U(layer, lane) * count + (LANES_U(sample, lane) & (VecU)is_inside);
        inside |= LaneMask_FromVector(is_inside, lane);
    }
    places->footprint.slice = &places->slice;
    places->footprint.mask &= inside;
}

static void Places_Init(Places *places, const TextureRequest *request) {
    const TextureView *view = request->view;
    Footprint *footprint = &places->footprint;
    *footprint = (Footprint){.x = {&places->x}, .y = {&places->y}, .mask = request->mask};
    if (request->lod) {
        Places_SetLevel(places, request->lod, view->range.mip_count);
    }
    footprint->mask &= Axis_Check(request, 0, Lanes_OrZero(request->coordinates[0]),
                                  view->levels.width, footprint->level, &places->x);
    footprint->mask &= Axis_Check(request, 1, Lanes_OrZero(Request_Row(request)),
                                  view->levels.height, footprint->level, &places->y);
    if (Request_Slice(request)) {
        footprint->slice = &places->slice;
        footprint->mask &= Axis_Check(request, 2, Request_Slice(request), view->levels.depth,
                                      footprint->level, &places->slice);
    }
    if (view->samples > 1) {
        Places_AddSample(places, Lanes_OrZero(request->sample), view->samples);
    }
}

// For an uncompressed view.
static void Places_Offsets(const Places *places, const TextureView *view, Lanes *offsets) {
    const Footprint *footprint = &places->footprint;
    EACH_VECTOR(lane) {
        const VecU pitch = Levels_Lookup(view->levels.row_pitch, footprint->level, lane);
        LANES_U(offsets, lane) = Footprint_SliceOffsets(footprint, view, lane) +
                                 LANES_U(&places->y, lane) * pitch +
                                 LANES_U(&places->x, lane) * view->format->bytes;
    }
}

static void Places_Fetch(const Places *places, const TextureRequest *request,
                         Lanes *const channels[4]) {
    const TextureView *view = request->view;
    const FormatInfo *format = View_TapFormat(view);
    const LaneMask inside = places->footprint.mask;
    Taps taps;
    ISA_NAME(Taps_Load)(view, &places->footprint, &taps);
    for (uint32_t w = 0; inside != request->mask && w < Texel_WordCount(format->bytes); w++) {
        EACH_VECTOR_OF(lane, request->mask) {
            LANES_I(&taps.words[w][0], lane) &= Mask_FromBits(inside >> lane);
        }
    }
    ISA_NAME(Channels_Unpack)(format, taps.words[0], TAP_COUNT, request->mask, channels);
}

void ISA_NAME(Texture_Fetch)(const TextureRequest *request) {
    const TextureView *view = request->view;
    if (!view || !view->data) {
        Results_Splat(request->results, 0);
        return;
    }
    Places places;
    Lanes *channels[4];
    Places_Init(&places, request);
    const uint32_t left = Swizzle_Begin(view, request->results, channels);
    if (view->texture) {
        Places_Fetch(&places, request, channels);
    } else {
        Lanes offsets;
        Places_Offsets(&places, view, &offsets);
        ISA_NAME(Texels_Unpack)
        (view->format, view->data, &offsets, places.footprint.mask, channels);
    }
    Swizzle_Finish(view, request->results, channels, left);
}

LaneMask ISA_NAME(Texture_Offsets)(const TextureRequest *request, Lanes *offsets) {
    const TextureView *view = request->view;
    if (!view || !view->data || Format_IsCompressed(view->format)) {
        return 0;
    }
    Places places;
    Places_Init(&places, request);
    Places_Offsets(&places, view, offsets);
    return places.footprint.mask;
}

void ISA_NAME(Texture_Write)(const TextureRequest *request) {
    Lanes offsets;
    const LaneMask inside = ISA_NAME(Texture_Offsets)(request, &offsets);
    if (inside == 0) {
        return;
    }
    const Lanes *const channels[4] = {
        Lanes_OrZero(request->texel[0]), Lanes_OrZero(request->texel[1]),
        Lanes_OrZero(request->texel[2]), Lanes_OrZero(request->texel[3])};
    ISA_NAME(Texels_Pack)(request->view->format, request->view->data, &offsets, inside, channels);
}
